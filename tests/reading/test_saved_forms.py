"""The same small made-up tables, saved in the ways that people save them, give the same record."""

import csv
import datetime
import io

import openpyxl
import pandas as pd
import pytest
import xlwt

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes
from srm_widgets.reading import limits

WHEN = [datetime.datetime(2024, 3, day, hour) for day, hour in ((2, 6), (9, 18), (14, 0), (31, 12))]
TABLES = {
    "times": (
        [["FN", "IF", "FT", "Note"], [1, 7.5, 7.5, "é"], [2, 1200, 1207.5, "a, b"], [3, 0.25, 1207.75, "c; d"]],
        FailureTimes([7.5, 1207.5, 1207.75]),
    ),
    "gaps": ([["gap"], [7.5], [1200], [0.25]], FailureTimes([7.5, 1207.5, 1207.75])),
    "counts": (
        [["Week", "Failures", "Note"], [1, 4, "Prüfung"], [2, 0, ""], [3, 1, "x"], [4, 2, "y"]],
        FailureCounts([4, 0, 1, 2], unit="weeks"),
    ),
    "tracker": (
        [["Summary", "Type", "Created"], ["Löschen", "Task", WHEN[0]], *(['"a"\nb, c', "Bug", at] for at in WHEN)],
        FailureTimes([0.25, 7.75, 12, 29.5], unit="days", start="2024-03-02"),
    ),
}


def each(rows, kind, change):
    return [[change(cell) if isinstance(cell, kind) else cell for cell in row] for row in rows]


def text(rows, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue()


def xlsx(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *([dated] if isinstance(cell, datetime.datetime) else []))
    book.save(file)
    return file.getvalue()


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def ods(rows):
    frame(rows).to_excel(file := io.BytesIO(), engine="odf", index=False)
    return file.getvalue()


def commas(rows):
    return each(rows, float, lambda value: str(value).replace(".", ","))


def total(rows):
    return [*rows, ["Total", *(7 for _ in rows[0][1:2]), *("" for _ in rows[0][2:])]]


ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252", "mac_roman")
FORMS = {
    **{encoding: lambda rows, encoding=encoding: text(rows).encode(encoding) for encoding in ENCODINGS},
    "old Mac line ends": lambda rows: text(rows).replace("\r\n", "\r"),
    "tabs": lambda rows: text(rows, delimiter="\t"),
    "decimal commas": lambda rows: text(commas(rows), delimiter=";"),
    "quoted decimal commas": lambda rows: text(commas(rows)),
    "a sep line": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "thousands": lambda rows: text(each(rows, int | float, "{:,}".format)),
    "narrow spaces": lambda rows: text(
        each(rows, int | float, lambda v: f"{v:,}".replace(",", "\u202f")), delimiter=";"
    ),
    "exponents": lambda rows: text(each(rows, float, "{:.6E}".format)),
    "title rows": lambda rows: text([["Simulated test of release 2"], [], *rows]),
    "export details": lambda rows: text([["Project", "X"], ["Exported", "2024-05-01"], [], *rows]),
    "an empty row": lambda rows: text([*rows[:2], [], *rows[2:], [], [""] * len(rows[0])]),
    "a totals row": lambda rows: text(total(rows)),
    "a footnote": lambda rows: text([*rows, [], ["All of these are simulated"]]),
    "capitals": lambda rows: text(each(rows, str, str.upper)),
    "lower case and spaces": lambda rows: text(each(rows, str, lambda cell: f" {cell.lower()} ")),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "a code fence": lambda rows: f"```csv\n{text(rows)}```",
    "xlsx": lambda rows: xlsx({"Data": rows}),
    "xlsx with a margin, a title and a total": lambda rows: xlsx(
        {"Data": [[], ["Title"], *([None, *row] for row in total(rows))]}
    ),
    "xlsx after a sheet of notes": lambda rows: xlsx({"Read me": [["Made up"], ["Version", 2]], "Data": rows}),
    "xlsx with numbers as text": lambda rows: xlsx({"Data": each(rows, int | float, str)}),
    "xls": xls,
    "ods": ods,
    "JSON": lambda rows: frame(rows).to_json(orient="records", date_format="iso"),
    "DataFrame": frame,
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(form, table):
    rows, expected = TABLES[table]
    assert srm.read(FORMS[form](rows)) == expected


def zoned(hours):
    return lambda at: at.replace(tzinfo=datetime.UTC).astimezone(datetime.timezone(datetime.timedelta(hours=hours(at))))


@pytest.mark.parametrize(
    "spell",
    [
        *(
            f"{{:{form}}}".format
            for form in (
                "%Y-%m-%dT%H:%M:%S.000Z",
                "%Y-%m-%d %H:%M:%S UTC",
                "%Y/%m/%d %H:%M",
                "%d/%m/%Y %H:%M",
                "%m/%d/%y %I:%M %p",
                "%d.%m.%Y, %H:%M",
                "%d/%b/%y %I:%M %p",
                "%B %d, %Y at %I:%M%p",
                "%a, %d %b %Y %H:%M:%S +0000",
                "%Y. %m. %d. %p %I:%M",
                "%d. März %Y %H:%M",
            )
        ),
        lambda at: zoned(lambda _: 5.5)(at).isoformat(),
        lambda at: f"{zoned(lambda at: -4 if at.day > 10 else -5)(at):%d/%m/%Y %H:%M%z}",
        lambda at: (at - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1),
        lambda at: int(at.replace(tzinfo=datetime.UTC).timestamp()),
    ],
)
def test_spellings_of_dates(spell):
    rows, expected = TABLES["tracker"]
    assert srm.read(text(each(rows, datetime.datetime, spell))) == expected


def test_another_column_of_dates_settles_the_order():
    data = srm.read("Created,Updated\n03/04/2024,25/04/2024\n05/04/2024,06/04/2024")
    assert (data.start, data.end) == (pd.Timestamp("2024-04-03"), 3)


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    with pytest.raises(srm.DataError, match="both real dates and dates as text"):
        srm.read(xlsx({"Data": [["Created"], [datetime.datetime(2024, 12, 3)], ["13/03/2024"]]}))


@pytest.mark.parametrize(
    ("word", "encoding"), [("Критическая ошибка", "cp1251"), ("Größe", "cp1252"), ("重大な障害です", "cp932")]
)
def test_words_survive_a_code_page(word, encoding):
    content = f"gap,class\n3,{word}\n4,other\n1,{word}\n".encode(encoding)
    assert srm.read(content, where={"class": word}) == FailureTimes([3, 8])
    assert f"decoded as {encoding}" in srm.read(content).note


def test_a_workbook_of_several_sets_asks_which():
    book = xlsx({"Notes": [["Made up"]], "A": TABLES["times"][0], "B": TABLES["counts"][0]})
    with pytest.raises(srm.DataError, match=r"2 tables.*sheet='A'.*sheet='B'"):
        srm.read(book)
    assert srm.read(book, "b") == srm.read(book, sheet=3) == TABLES["counts"][1]
    with pytest.raises(srm.DataError, match="'Notes' has no rows of numbers"):
        srm.read(book, sheet="Notes")


def test_a_workbook_s_error_cell_is_named_by_its_row():
    with pytest.raises(srm.DataError, match="Row 4, column 'FC' is '#REF!'"):
        srm.read(xlsx({"Data": [[], ["T", "FC"], [1, 3], [2, "#REF!"], [3, 1]]}))
    with pytest.raises(srm.DataError, match="Row 2, column 'gap' is '#REF!'"):
        srm.read(xlsx({"Data": [["gap"], ["#REF!"], [3], [1]]}))


LONG = [["FN", "IF", "Note"], *([k, k * 37 % 101 * 20 + 0.5, "a, b"] for k in range(1, 401))]


@pytest.mark.parametrize("form", FORMS)
def test_a_long_table_is_read_at_speed_to_the_same_record(form, monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_ROWS", 350)
    assert srm.read(FORMS[form](LONG)) == FailureTimes.from_gaps([row[1] for row in LONG[1:]])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("380,oops,x", "Line 381, column 'IF' is 'oops'"),
        ("380,,x", "Line 381, column 'IF' is missing"),
        ("380,inf,x", "Line 381, column 'IF' is 'inf'"),
        ("380,1,5,x", "Line 381 has more cells"),
        ('380,1,"x', "381"),
    ],
)
def test_a_fault_far_down_a_long_table_is_named(line, message, monkeypatch):
    monkeypatch.setattr(limits, "SEARCHED_ROWS", 350)
    lines = text(LONG).replace('"a, b"', "a").splitlines()
    lines[380] = line
    with pytest.raises(srm.DataError, match=message):
        srm.read("\n".join(lines))
