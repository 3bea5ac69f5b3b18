"""One cell, header or row of a good table is damaged. The reader must give the true record, the record that the file
now holds, or an error that names the place; and the same again when Windows or a spreadsheet has saved the file."""

import csv
import datetime
import io
import itertools
import random
import re

import numpy as np
import openpyxl
import pytest

import srm_widgets as srm
from srm_widgets.reading.question import Question

DAY_ONE = datetime.datetime(2024, 3, 13)
TRIALS = 30


def simulated(seed):
    """Each column of every layout, as text."""
    chance = random.Random(seed)
    n = chance.randint(7, 12)
    gaps = [31, 12, 44, *(chance.randint(10, 90) for _ in range(n - 3))]
    counts = [5, 2, 7, 1, *(chance.randint(0, 9) for _ in range(n - 4))]
    when = [DAY_ONE + datetime.timedelta(hours=hours, minutes=30) for hours in itertools.accumulate(gaps)]
    types = ["Bug", "Task", "Bug", *(chance.choice(["Bug", "Bug", "Story"]) for _ in range(n - 4)), "Bug"]
    columns = {
        "number": range(1, n + 1),
        "gap": gaps,
        "time": itertools.accumulate(gaps),
        "count": counts,
        "total": itertools.accumulate(counts),
        "end": range(1, n + 1),
        "day": [f"{DAY_ONE + datetime.timedelta(k):%Y-%m-%d}" for k in range(n)],
        "key": [f"K-{k + 1}" for k in range(n)],
        "type": types,
        "tipo": [{"Bug": "Error", "Task": "Tarea", "Story": "Historia"}[name] for name in types],
        "iso": [f"{at:%Y-%m-%d %H:%M}" for at in when],
        "us": [f"{at:%m/%d/%Y %H:%M}" for at in when],
        "jira": [f"{at:%d/%b/%y %I:%M %p}" for at in when],
        "text": [f"Simulated café, case {k}" for k in range(n)],
    }
    return {name: list(map(str, cells)) for name, cells in columns.items()}


LAYOUTS = [
    {"FN": "number", "IF": "gap", "FT": "time"},
    {"FN": "number", "IF": "gap"},
    {"Failure number": "number", "Failure time": "time"},
    {"gap": "gap"},
    {"Time between failures": "gap", "Note": "text"},
    {"T": "end", "FC": "count", "CFC": "total"},
    {"Week": "end", "Failures": "count"},
    {"Woche": "end", "Fehler kumuliert": "total"},
    {"Date": "day", "Bugs found": "count"},
    {"Created": "iso"},
    {"Type": "type", "Created": "iso"},
    {"Type": "type", "Key": "key", "Created": "us"},
    {"Summary": "text", "Issue key": "key", "Issue Type": "type", "Created": "jira"},
    {"Creada": "iso", "Tipo de Incidencia": "tipo", "Clave": "key"},
]
FORMATS = {"iso": "%Y-%m-%d %H:%M", "us": "%m/%d/%Y %H:%M", "jira": "%d/%b/%y %I:%M %p", "day": "%Y-%m-%d"}


def meant(roles, rows):
    """The times and running totals that the rows say, worked out without the reader; None if they say nothing."""
    try:
        table = {role: [row[k] for row in rows] for k, role in enumerate(roles)}
        dated = next((role for role in FORMATS if role in table), None)
        if dated and dated != "day":
            kinds = table.get("type") or table.get("tipo") or ["Bug"] * len(rows)
            issues = zip(table.get("key", range(len(rows))), table[dated], kinds, strict=True)
            found = {(key, cell) for key, cell, kind in issues if kind in ("Bug", "Error")}
            when = sorted(datetime.datetime.strptime(cell, FORMATS[dated]) for _, cell in found)
            zero = when[0].replace(hour=0, minute=0)
            return [(at - zero) / datetime.timedelta(1) for at in when], range(1, len(when) + 1)
        if "gap" in table and float(table["gap"][-1]) < 0:
            return meant(roles, rows[:-1])  # A negative last gap is failure-free time.
        if "time" in table or "gap" in table:
            times = np.array(table["time"], float) if "time" in table else np.array(table["gap"], float).cumsum()
            return sorted(times), range(1, len(rows) + 1)
        if dated:
            ends = np.array(table["day"], "datetime64[D]").astype(int)
            grid = np.arange(ends.min(), ends.max() + 1)
        else:
            grid = np.unique(ends := np.array(table["end"], int))
        if "total" in table:
            return grid - grid[0] + 1, sorted(set(zip(ends, np.array(table["total"], int), strict=True)))
        return grid - grid[0] + 1, [np.array(table["count"], int)[ends <= end].sum() for end in grid]
    except (ValueError, IndexError):
        return None


def agrees(data, expected):
    if expected is None:
        return False
    times, totals = expected[0], [each[1] if isinstance(each, tuple) else each for each in expected[1]]
    ours = data.cumulative()
    return len(ours[0]) == len(times) and np.allclose(ours[0], times) and list(ours[1]) == totals


def damaged(header, rows, chance):
    """The lines, what was done, and the number of the line to which it was done."""
    header, rows = list(header), [list(row) for row in rows]
    at, column = (
        chance.choice([0, len(rows) - 2, len(rows) - 1, chance.randrange(len(rows))]),
        chance.randrange(len(header)),
    )
    cell = rows[at][column]
    slips = {
        "word": "oops",
        "blank": "",
        "error": "#REF!",
        "stand-in": "n/a",
        "letter": re.sub(r"\d", "l", cell, count=1),
        "impossible": re.sub(r"(?<=[-/])\d\d(?=[ /]|$)|^\d\d(?=/[A-Z])", "39", cell, count=1),
        "sign": f"-{cell}",
    }
    how = chance.choice([*slips, "header", "no header", "lost", "doubled", "swapped", "cut", "gap", "remark", "page"])
    if how in slips:
        rows[at][column] = slips[how]
    elif "header" in how:
        header[column], at = "Xyzzy" if how == "header" else "", -1
    elif how == "swapped":
        at = max(at, 1)
        rows[at - 1], rows[at] = rows[at], rows[at - 1]
    else:
        row = rows[at]
        changes = {"lost": [], "doubled": [row, row], "cut": [row[:-1]], "gap": [[], row]}
        rows[at : at + 1] = (changes | {"remark": [["see the log"], row], "page": [header, row]})[how]
    return [header, *rows], how, at + 2


def text(lines, pad=False, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows([*line, *[""] * (len(lines[0]) - len(line)) * pad] for line in lines)
    return file.getvalue()


def xlsx(lines):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in lines:
        book.active.append([int(cell) if re.fullmatch(r"-?\d+", cell) else cell or None for cell in line])
    book.save(file)
    return file.getvalue()


SAVED = [
    lambda lines: text(lines, pad=True).encode("utf-8-sig"),
    lambda lines: text(lines, pad=True, delimiter="\t").encode("utf-16"),
    lambda lines: text(lines, pad=True, delimiter=";").encode("cp1252"),
    xlsx,
]


def outcome(source):
    try:
        return srm.read(source)
    except srm.DataError as error:
        return error


def names(message, line):
    """A row that is lost, doubled or swapped shows in the row after it."""
    places = re.findall(r"(?i)\b(?:line|row)s? \(?(\d+(?:, \d+)*)", message)
    return any(line - 1 <= int(number) <= line + 1 for place in places for number in place.split(", "))


def fault(layout, seed):
    """What is wrong with the reading of one damaged table, or None."""
    chance, columns, roles = random.Random(seed), simulated(seed), list(layout.values())
    rows = [list(row) for row in zip(*(columns[role] for role in roles), strict=True)]
    lines, how, line = damaged(layout, rows, chance)
    body = [row for row in lines[1:] if any(row) and row not in (list(layout), ["see the log"])]
    plain, saved = outcome(text(lines, lineterminator="\n").encode()), outcome(chance.choice(SAVED)(lines))
    for result in (plain, saved):
        if isinstance(result, srm.DataError):
            asks = isinstance(result, Question) and not result.fault and result.answers
            about_column = re.search("(?i)column", str(result))
            fine = names(str(result), line) or ("header" in how and (asks or about_column))
        else:
            # What the reader leaves out on a damaged cell's word, it must name.
            told = how not in ("word", "sign", "letter") or names(" ".join(result.warnings), line)
            told = told or "failure-free" in result.note
            fine = agrees(result, meant(roles, rows)) or (agrees(result, meant(roles, body)) and told)
        if not fine:
            return f"{how} in line {line} of\n{text(lines)}gave {result!r} {getattr(result, 'note', '')}"
    # In a lone column, some forms cannot tell an empty cell from an empty row.
    refused = [isinstance(result, srm.DataError) for result in (plain, saved)]
    if plain != saved and not all(refused) and not (any(refused) and len(roles) == 1):
        return f"{how} in line {line} of\n{text(lines)}gave {plain!r}, but saved {saved!r}"
    return None


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: ",".join(layout))
def test_the_undamaged_table_reads_with_no_doubt(layout):
    columns, roles = simulated(0), list(layout.values())
    rows = [list(row) for row in zip(*(columns[role] for role in roles), strict=True)]
    for save in SAVED:
        data = srm.read(save([list(layout), *rows]))
        assert agrees(data, meant(roles, rows))
        assert data.warnings == ()


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: ",".join(layout))
def test_damage_is_harmless_true_to_the_file_or_named(layout):
    first = TRIALS * LAYOUTS.index(layout)
    assert [found for seed in range(first, first + TRIALS) if (found := fault(layout, seed))] == []
