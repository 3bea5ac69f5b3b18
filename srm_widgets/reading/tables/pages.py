"""Joins the files or pages of one export into one table. Repeated issues are removed later, by their ids."""

import itertools
from dataclasses import replace

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.dates import is_date
from srm_widgets.reading.question import some
from srm_widgets.reading.sheets.grid import Extent, Table


def run_on(tables: list[Table]) -> bool:
    """Whether the tables of one text are pages that were pasted together, with no title to part them."""
    keyed = all("id" in map(headers.meaning, table.columns) for table in tables)
    one_sheet = len({table.sheet for table in tables}) == 1 < len(tables)
    below = all(upper.rows[-1] < lower.rows[0] and not lower.prose for upper, lower in itertools.pairwise(tables))
    return one_sheet and keyed and below and belong(tables, listed=False)


def belong(tables: list[Table], *, listed: bool) -> bool:
    """Lists of issues belong together if they are dated alike. Other tables do only if the user listed them."""
    names = [set(map(headers.as_written, table.columns)) for table in tables]
    shared = set.intersection(*names)
    meanings = {headers.meaning(name) for name in shared if name}
    dated = any(is_date(cell) for name in shared & tables[0].columns.keys() for cell in tables[0].sample(name, 3))
    if ("created" in meanings or dated) and not meanings & {"counts", "cumulative"}:
        return 2 * len(shared) >= min(map(len, names))
    return listed and all(list(table.columns) == list(tables[0].columns) for table in tables)


def joined(tables: list[Table]) -> Table:
    """The rows of all, numbered on from one file to the next."""
    names = list(dict.fromkeys(name for table in tables for name in table.columns))
    limits.check_shape(sum(map(len, tables)), len(names), limits.CELLS)
    apart = bool(tables[0].files)
    lasts = [max((int(table.rows.max()), *table.strays)) * apart for table in tables]
    placed = list(zip(itertools.accumulate(lasts, initial=0), tables, strict=False))
    return replace(
        tables[0],
        name="all together",
        columns={name: _column(tables, name) for name in names},
        rows=np.concatenate([before + table.rows for before, table in placed]),
        noun="Row" if apart and tables[0].noun == "Line" else tables[0].noun,
        blanks=tuple(before + row for before, table in placed for row in table.blanks),
        strays=tuple({before + row: None for before, table in placed for row in table.strays}),
        notes=(f"{some(table.name for table in tables)} joined", *dict.fromkeys(n for t in tables for n in t.notes)),
        warnings=tuple(dict.fromkeys(warning for table in tables for warning in table.warnings)),
        extent=sum((table.extent if table.extent.pages else Extent((len(table),)) for table in tables), Extent()),
        files=tuple((before, table.name) for before, table in placed) * apart,
    )


def _column(tables: list[Table], name: str) -> Array:
    parts = [table.columns[name] if name in table.columns else np.full(len(table), "", object) for table in tables]
    alike = len({part.dtype for part in parts}) == 1
    return np.concatenate(parts if alike else [part.astype(object) for part in parts])
