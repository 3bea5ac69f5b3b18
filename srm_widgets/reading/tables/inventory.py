"""From a source to the tables in it, and from those to the one that is meant."""

from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from srm_widgets._text import counted, unknown
from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, is_value
from srm_widgets.reading.options import Options
from srm_widgets.reading.question import Question, some
from srm_widgets.reading.sheets import delimited, json_tables, workbook
from srm_widgets.reading.sheets.grid import Sheet, Table, from_frame
from srm_widgets.reading.sheets.source import FORMATS, Source, decode
from srm_widgets.reading.tables import boundaries, headerless
from srm_widgets.reading.tables.stray_rows import trimmed

_FAILURE_DATA = {"gaps", "to_failure", "times", "cumulative", "counts", "created", "date", "clock"}


@dataclass(frozen=True)
class Contents:
    """The tables of a source. `sheets` names a workbook's sheets, and `faults` says why some gave no table."""

    tables: list[Table]
    sheets: list[str]
    faults: dict[int, DataError]
    encoding: str | None = None


def contents(source: Source, options: Options) -> Contents:
    """Everything that could be a table of failures."""
    content, guessed, sheets = source.content, None, []
    parts: list[Table | Sheet]
    if isinstance(content, pd.DataFrame):
        parts = [from_frame(content)]
    elif isinstance(content, bytes) and workbook.is_workbook(content):
        parts = [*workbook.sheets(content)]
        sheets = [part.name for part in parts]
    else:
        text, guessed = decode(content, options.encoding)
        opening = text[:2000].lstrip()[:20].lower()
        if not text or text.isspace():
            raise DataError(f"{source.name or 'The source'} is empty. It needs a row for each failure or interval.")
        if opening.startswith(("<!doctype", "<html", "<?xml", "<table", "{\\rtf")):
            raise DataError(
                f"The file is a web page, XML or rich text, whatever its name. Save the table as {FORMATS}."
            )
        parts = json_tables.parts(text) if json_tables.is_json(text) else [delimited.split(text, options)]
    tables, faults = [], {}
    for position, part in enumerate(parts):
        try:
            found = [part] if isinstance(part, Table) else boundaries.find(part)
        except DataError as error:
            faults[position] = error
            continue
        found = [headerless.named(trimmed(table)) for table in found if len(table) and table.columns]
        scraps = [table for table in found if not _promise(table)]
        found = [table for table in found if _promise(table)] or scraps[:1]
        apart = [f"a separate scrap in {t.named(t.rows)} passed over" for t in scraps[:5] if t is not found[0]]
        for k, table in enumerate(found, 1):
            name = f"{table.name}, table {k}" if table.name and len(found) > 1 else table.name or f"table {k}"
            notes = [f"text decoded as {guessed}"] if guessed else []
            tables.append(replace(table, name=name, sheet=position).noting(*notes, *apart))
    return Contents(tables, sheets, faults, guessed)


def choose(found: Contents, sheet: str | int | None) -> Table:
    """The table that was asked for, or the only one with failure data."""
    tables = found.tables
    if sheet is not None:
        tables = _asked_for(found, sheet)
    elif found.faults:
        raise next(iter(found.faults.values()))
    elif not tables:
        raise DataError("No rows of numbers or dates were found. Give a row for each failure or interval.")
    elif len(tables) > 1:
        # Sheets with no sign of failure data give way, but two tables on one sheet are always a question.
        best = max(map(_promise, tables))
        likely = Counter(table.sheet for table in tables if _promise(table) == best)
        tables = [table for table in tables if table.sheet in likely]
    if len(tables) > 1:
        answers = [
            (f"{t.name}: {counted(len(t), 'row')} of {some(t.columns, 3)}", {"sheet": t.name}) for t in tables[:100]
        ]
        raise Question(f"There are {len(tables)} tables. Which holds the failures that you want?", answers)
    others = [table.name for table in found.tables if table is not tables[0]]
    return tables[0].noting(f"{tables[0].name} read, and not {some(others)}" if others else "")


def _asked_for(found: Contents, sheet: str | int) -> list[Table]:
    if named := [table for table in found.tables if isinstance(sheet, str) and folded(table.name) == folded(sheet)]:
        return [table for table in named if table.name == sheet][:1] or named[:1]
    names = found.sheets or [table.name for table in found.tables]
    if not names and found.faults:
        raise next(iter(found.faults.values()))
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        position = sheet
    elif folded(sheet) in map(folded, names):
        position = list(map(folded, names)).index(folded(sheet))
    else:
        raise DataError(unknown("sheet or table", sheet, names))
    if not found.sheets:
        return [found.tables[position]]
    if tables := [table for table in found.tables if table.sheet == position]:
        return tables
    raise found.faults.get(position) or DataError(
        f"Sheet {names[position]!r} has no rows of numbers or dates. Choose another with sheet=."
    )


def _promise(table: Table) -> int:
    """2 if a header speaks of failure data, 1 if there is merely a column of values, and 0 for a note or a label."""
    valued = [
        name
        for name in table.columns
        if (cells := table.sample(name, 12)) and 2 * sum(map(is_value, cells)) >= len(cells)
    ]
    if table.unit_line or any(headers.meaning(name) in _FAILURE_DATA for name in valued):
        return 2
    return int(bool(valued) and len(table) > 1)
