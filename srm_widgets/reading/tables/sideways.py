"""Turns a table that runs across the sheet, with a column for each day or failure and its headers down the side."""

from dataclasses import replace

from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import is_broken_value, is_empty, is_value, text_of
from srm_widgets.reading.cells.dates import is_date
from srm_widgets.reading.sheets.grid import Row, Sheet

_MOST_ROWS = 60
_FAILURES = ("counts", "cumulative", "gaps", "times", "to_failure")


def upright(sheet: Sheet) -> Sheet:
    """The sheet itself, unless it runs across. A list typed along one line does."""
    if len(sheet.rows) > _MOST_ROWS and sum(not all(map(is_empty, row)) for row in sheet.rows) > _MOST_ROWS:
        return sheet
    filled = [row for row in sheet.rows if not all(map(is_empty, row))]
    if len(filled) == 1 and len(filled[0]) > 1 and all(is_value(cell) or is_empty(cell) for cell in filled[0][1:]):
        return replace(sheet, rows=[[cell] for cell in filled[0]], noun="Column", lines=())
    wide = [k for k, row in enumerate(filled) if sum(not is_empty(cell) for cell in row) > 2]
    if not wide:
        return sheet
    rows = [_with_one_label(row) if sheet.separator == " " else row for row in filled[wide[0] : wide[-1] + 1]]
    first = min((k for row in rows for k, cell in enumerate(row) if is_value(cell)), default=0)
    labels = [next((text_of(cell) for cell in reversed(row[:first]) if not is_empty(cell)), "") for row in rows]
    if not first or not _runs_across(labels, [row[first:] for row in rows]):
        return sheet
    turned = [[row[k] if k < len(row) else "" for row in rows] for k in range(first, max(map(len, rows)))]
    around = [" ".join(map(text_of, row)).strip() for row in filled[: wide[0]] + filled[wide[-1] + 1 :]]
    prose = "\n".join([sheet.prose, *around]).strip()
    return replace(sheet, rows=[*[[]] * (first - 1), labels, *turned], noun="Column", lines=(), prose=prose)


def _with_one_label(row: Row) -> Row:
    """Where blanks part the cells, "Bugs found" has come as two."""
    first = next((k for k, cell in enumerate(row) if is_value(cell)), 0)
    return [" ".join(row[:first]), *row[first:]] if first else row


def _runs_across(labels: list[str], rows: list[Row]) -> bool:
    """Each row is values of one sort, and the top one is dates or every label is a header."""
    cells = [[cell for cell in row if not is_empty(cell)] for row in rows]
    if len(cells[0]) < 3 or len(set(labels)) < len(labels):
        return False
    meanings = [headers.meaning(label) if label else None for label in labels]
    dated = [_mostly(list(map(is_date, row))) for row in cells]
    valued = [_mostly([is_value(cell) or is_broken_value(cell) for cell in row]) for row in cells]
    if any(dated):
        return valued[0] and sum(dated) <= 2 and any(v and not d for v, d in zip(valued, dated, strict=True))
    # The top row may name the periods, as "Sprint 1" or "Jan" does. Then its label must say so.
    timed = meanings[0] in ("calendar", "interval", "clock", "number") and any(each in _FAILURES for each in meanings)
    return all(valued[1:]) and (timed or (valued[0] and all(meanings)))


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) > 0.6 * len(flags)
