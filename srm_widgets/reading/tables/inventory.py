"""From a source to the tables in it, and from those to the one that is meant."""

from dataclasses import dataclass, field, replace

from srm_widgets._cancel import checkpoint
from srm_widgets._text import counted, unknown
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, is_value
from srm_widgets.reading.options import Options
from srm_widgets.reading.question import Question, some
from srm_widgets.reading.sheets import archive, formats
from srm_widgets.reading.sheets.grid import Table
from srm_widgets.reading.sheets.source import Source
from srm_widgets.reading.tables import boundaries, headerless, pages
from srm_widgets.reading.tables.stray_rows import trimmed

_FAILURE_DATA = {"gaps", "to_failure", "times", "cumulative", "counts", "created", "date", "clock"}


@dataclass
class Contents:
    """The tables of a source. `sheets` names a workbook's sheets, and `faults` says why some gave no table."""

    tables: list[Table] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    faults: dict[int, DataError] = field(default_factory=dict)
    encoding: str | None = None
    is_text: bool = False
    pages: list[Table] = field(default_factory=list)
    """The tables that were joined into the last. Each can still be asked for."""


@limits.shared()
def contents(source: Source, options: Options) -> Contents:
    """Everything that could be a table of failures."""
    files = archive.files(source)
    if len(files) == 1:
        found = _in_file(files[0], options)
        if found.is_text and pages.run_on(found.tables):
            found.pages = found.tables[:]
    else:
        found = _in_files(files, options)
        best = _likeliest(found.tables)
        if len(best) == len({table.files for table in best}) > 1 and pages.belong(
            best, listed=isinstance(source.content, tuple)
        ):
            found.pages = best
    if found.pages:
        found.tables.append(pages.joined(found.pages))
    return found


def choose(found: Contents, sheet: str | int | None) -> Table:
    """The table that was asked for, or the only one with failure data."""
    joined = set(map(id, found.pages if sheet is None else ()))
    offered = [table for table in found.tables if id(table) not in joined]
    if sheet is not None:
        tables = _asked_for(found, sheet)
    elif found.faults:
        raise next(iter(found.faults.values()))
    elif not (tables := _likeliest(offered)):
        raise DataError("No rows of numbers or dates were found.", "Give a row for each failure or interval.")
    if len(tables) > 1:
        answers = [
            (f"{t.name}: {counted(len(t), 'row')} of {some(t.columns, 3)}", {"sheet": t.name}) for t in tables[:100]
        ]
        raise Question(f"There are {len(tables)} tables.", "Which holds the failures that you want?", answers)
    (table,) = tables
    if table.hidden and sheet is None:
        table = replace(table, warnings=(*table.warnings, f"The sheet that was read, {table.name}, is hidden."))
    others = [f"{other.name} (hidden)" if other.hidden else other.name for other in offered if other is not table]
    return table.noting(f"{table.name} read, and not {some(others)}" if others else "")


def _likeliest(tables: list[Table]) -> list[Table]:
    """Hidden sheets give way, and so do those with no sign of failure data. Two tables on one sheet both stay."""
    if len(tables) < 2:
        return tables
    tables = [table for table in tables if not table.hidden and _promise(table)] or tables
    best = max(map(_promise, tables))
    likely = {table.sheet for table in tables if _promise(table) == best}
    return [table for table in tables if table.sheet in likely]


def _in_file(file: Source, options: Options) -> Contents:
    parts, is_workbook, is_text, guessed = formats.opened(file, options)
    found = Contents(sheets=[part.name for part in parts] * is_workbook, encoding=guessed, is_text=is_text)
    for position, part in enumerate(parts):
        try:
            tables = [part] if isinstance(part, Table) else boundaries.find(part)
        except DataError as error:
            if not part.hidden:
                found.faults[position] = error
            continue
        tables = [headerless.named(trimmed(table)) for table in tables if len(table) and table.columns]
        scraps = [table for table in tables if not _promise(table)]
        tables = [table for table in tables if _promise(table)] or scraps[:1]
        strays = [row for scrap in scraps if scrap is not tables[0] for row in scrap.rows.tolist()]
        for k, table in enumerate(tables, 1):
            name = f"{table.name}, table {k}" if table.name and len(tables) > 1 else table.name or f"table {k}"
            table = replace(table, name=name, sheet=position, strays=(*table.strays, *strays))
            found.tables.append(table.noting(f"text decoded as {guessed}" if guessed else ""))
    return found


def _in_files(files: list[Source], options: Options) -> Contents:
    """A fault in any file stops the reading, since its rows would be missing."""
    found, empty = Contents(), []
    formats.measure(files)
    names = headers.distinct([file.name or f"file {k}" for k, file in enumerate(files, 1)])
    for name, file in zip(names, files, strict=True):
        checkpoint()
        try:
            own = _in_file(file, options)
            for fault in own.faults.values():
                raise fault
        except Question as error:
            raise Question(f"In {name}: {error.cause}", error.advice, error.answers, error.fault) from None
        except DataError as error:
            raise DataError(f"In {name}: {error.cause}", error.advice) from None
        limits.spend(sum(len(table) * len(table.columns) for table in own.tables), limits.CELLS, "cells")
        found.encoding, found.is_text = found.encoding or own.encoding, found.is_text or own.is_text
        empty += [] if any(map(_promise, own.tables)) else [name]
        first = max((table.sheet + 1 for table in found.tables), default=0)
        for table in own.tables:
            title = f"{name}, {table.name}" if len(own.tables) > 1 else name
            found.tables.append(replace(table, name=title, sheet=first + table.sheet, files=((0, name),)))
    if empty:
        warning = f"No table of failures was found in {some(empty)}."
        found.tables = [replace(table, warnings=(*table.warnings, warning)) for table in found.tables]
    return found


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
        f"Sheet {names[position]!r} has no rows of numbers or dates.", "Choose another with sheet=."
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
