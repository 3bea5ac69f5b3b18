"""Takes out of a table the rows that are not data, and says which."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import counted
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.cells.content import is_broken_value, is_empty, is_value, text_of
from srm_widgets.reading.cells.dates import is_date
from srm_widgets.reading.question import quoted
from srm_widgets.reading.sheets.grid import Row, Table, blank_rows

_SUMMARY = re.compile(
    r"\W*((grand |sub ?-?)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|std ?dev|count|overall|all"
    r"|Σ)( (of )?[a-z]+( \d+)?)?\W*(\d[\d,.]*( \w+)?)?",
    re.IGNORECASE,
)
_LONGEST_FOOT = 30


def is_summary(row: Row) -> bool:
    """Whether a row opens with a word such as "Total", and has nothing else but numbers."""
    label, *others = [cell for cell in row if not is_empty(cell)] or [""]
    labelled = (
        isinstance(label, str) and len(label) < 60 and bool(_SUMMARY.fullmatch(label) or words.says(label, "total"))
    )
    return (
        labelled
        and not any(map(is_date, others))
        and all(is_value(c) or is_broken_value(c) or c == label for c in others)
    )


def trimmed(table: Table) -> Table:
    """Without totals, footnotes and empty rows."""
    if len(table.columns) > 1 and table.separator is None and (blank := blank_rows(table.columns.values())).any():
        table = table.take(~blank, f"empty {table.named(table.rows[blank])} passed over")
    stop = len(table)
    while stop > max(1, len(table) - _LONGEST_FOOT) and _is_foot(table, stop - 1):
        stop -= 1
    if stop < len(table):
        opening = next(cell for cell in _row(table, stop) if not is_empty(cell))
        if _may_be_cut_short(table, stop):
            table = replace(table, strays=(*table.strays, int(table.rows[stop])))
        table = table.take(
            slice(stop), f"{table.named(table.rows[stop:])} under the table left out, from {quoted(opening)}"
        )
    if (again := _headers_again(table)).any():
        table = table.take(~again, f"{counted(int(again.sum()), 'repeat')} of the header passed over")
    inner = _subtotals(table)
    if inner:
        table = table.take(
            np.delete(np.arange(len(table)), inner), f"totals in {table.named(table.rows[inner])} left out"
        )
    return replace(table, blanks=tuple(row for row in table.blanks if row < table.rows[-1]))


def skipped(table: Table, rows: list[object]) -> Table:
    """Without the rows that the user named."""
    unwanted = pd.Index(table.rows).isin(rows)
    if strays := set(map(str, rows)) - set(map(str, [*table.rows[unwanted], *table.blanks, *table.strays])):
        raise DataError(
            f"skip= names {table.noun.lower()} {min(strays)}, which is not among the data.",
            f"Give numbers from {table.rows.min()} to {table.rows.max()}.",
        )
    if unwanted.all():
        raise DataError("skip= leaves no rows.", "Name fewer.")
    return table.take(~unwanted, f"{table.named(table.rows[unwanted])} left out as asked") if unwanted.any() else table


def _row(table: Table, index: int) -> Row:
    return [cells[index] for cells in table.columns.values()]


def _is_foot(table: Table, index: int) -> bool:
    """A last row that might be a broken row of data is not a foot: it stays, to be named as such."""
    row = _row(table, index)
    filled = [cell for cell in row if not is_empty(cell)]
    if is_summary(row):
        return not _is_label(table, row)
    if not filled or is_value(filled[0]) or (is_broken_value(filled[0]) and not filled[0].startswith("---")):
        return False
    text = " ".join(map(text_of, filled))
    if text.startswith(("#", "*", "//", "```", "---", "===")) and not any(map(is_value, filled)):
        return True
    set_off = int(table.rows[index]) - 1 in table.blanks
    if table.separator == " " or len(table.columns) == 1:
        return len(re.findall(r"[^\W\d]{2,}", text)) >= (1 if set_off else 3) + any(map(is_value, filled))
    return len(filled) == 1 and (set_off or (not is_empty(row[0]) and (" " in text or text.lower() in ("end", "eof"))))


def _may_be_cut_short(table: Table, index: int) -> bool:
    """Whether a foot touches the table, and is words under a column of words."""
    label, above = (_row(table, k)[0] for k in (index, index - 1))
    touches = table.rows[index] == table.rows[index - 1] + 1 and len(table.columns) > 1
    return bool(touches and not is_summary(_row(table, index)) and not is_value(above) and text_of(label)[:1].isalpha())


def _is_label(table: Table, row: Row) -> bool:
    """Whether a word such as "All" or "Max" is just a value in a column of names."""
    header, label = next(pair for pair in zip(table.columns, row, strict=True) if not is_empty(pair[1]))
    names = [cell for cell in table.sample(header) if not is_value(cell) and not is_summary([cell])]
    full = not any(map(is_empty, row))
    return (
        full
        and len(names) > 1
        and not (re.search("(?i)total|sum|average|mean", label) or words.says(label, "total"))
        and not headers.is_unnamed(header)
    )


def _headers_again(table: Table) -> Array:
    """Where pages were pasted together far down a long sheet."""
    again = np.arange(len(table)) > 0
    for name, cells in table.columns.items():
        if again.any():
            again &= cells.dtype == object and cells == headers.as_written(name)
    return again


def _subtotals(table: Table) -> list[int]:
    found: set[int] = set()
    dated = any(is_date(cells[0]) for cells in table.columns.values()) if len(table) else False
    for cells in list(table.columns.values())[:2]:
        if cells.dtype == object and not (dated and len(table) > limits.SEARCHED_ROWS):
            short = (cell for cell in pd.unique(cells) if isinstance(cell, str) and len(cell) < 20)
            labels = [cell for cell in short if not cell[-1:].isdigit() and words.says(cell, "total")]
            if labels:
                found.update(
                    k for k in np.flatnonzero(pd.Index(cells).isin(labels)).tolist() if is_summary(_row(table, k))
                )
    return sorted(found) if len(found) < len(table) else []
