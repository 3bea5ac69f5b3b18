"""Parts the tables that stand side by side, and joins the blocks of one table that was set in columns to save paper."""

import itertools
from dataclasses import replace

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data.checks import DataError, first
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers, numbers
from srm_widgets.reading.sheets.grid import Table, blank_rows, empties


def separate(table: Table) -> list[Table]:
    """The table, or the tables that it turns out to be."""
    names = list(table.columns)
    spacers = {name for name in names if headers.is_unnamed(name) and empties(table.columns[name]).all()}
    groups = [list(group) for spacer, group in itertools.groupby(names, spacers.__contains__) if not spacer]
    names = [name for group in groups for name in group]
    if len(table) <= limits.SEARCHED_ROWS and names:
        for width in (width for width in range(1, min(len(names) // 2, 12) + 1) if len(names) % width == 0):
            blocks = [names[k : k + width] for k in range(0, len(names), width)]
            if found := _as_blocks(table, blocks):
                return found
        parts = [_part(table, group) for group in groups]
        if len({len(part) for part in parts}) > 1:
            return parts
    return [_renamed(table, names)]


def check_even(table: Table) -> None:
    """Where blanks part the cells, a missing cell moves the later ones to the wrong columns."""
    if table.separator == " " and len(table.columns) > 1:
        short = empties(list(table.columns.values())[-1])
        if (index := first(short != (short.mean() > 0.5))) is not None:
            row, amount = table.rows[index], "fewer" if short[index] else "more"
            cause = f"{table.noun} {row} has {amount} cells than the others, so it is not clear which is which."
            raise DataError(cause, "Fill in what is missing, or part the cells with tabs or commas.", row=row)


def _renamed(table: Table, names: list[str]) -> Table:
    """Only these columns, with those that have no header numbered afresh."""
    fresh = headers.distinct(list(map(headers.as_written, names)))
    return replace(table, columns={new: table.columns[old] for new, old in zip(fresh, names, strict=True)})


def _part(table: Table, names: list[str]) -> Table:
    part = _renamed(table, names)
    filled = np.flatnonzero(~blank_rows(part.columns.values()))
    return part.take(slice(filled[0], filled[-1] + 1) if len(filled) else slice(0))


def _as_blocks(table: Table, blocks: list[list[str]]) -> list[Table] | None:
    stems = [[headers.as_written(name).casefold() for name in block] for block in blocks]
    repeated = all(stems[0]) and all(each == stems[0] for each in stems)
    if len(blocks[0]) == 1 or not (repeated or not any(map(any, stems[1:]))):
        return None
    parts = [_part(table, block) for block in blocks]
    columns = [np.concatenate([list(part.columns.values())[k] for part in parts]) for k in range(len(blocks[0]))]
    joined = replace(
        table, columns=dict(zip(parts[0].columns, columns, strict=True)), rows=np.concatenate([p.rows for p in parts])
    ).noting(f"{len(parts)} blocks that stand side by side joined")
    for cells in columns:
        key = _keys(cells)
        if len(key) > len(parts) and (np.diff(np.sort(key)) == 1).all():
            order = np.argsort(key)
            down = (np.diff(key) == 1).all()
            if down or (np.diff(joined.rows[order]) >= 0).all():
                return [joined.take(order)]
    key = _keys(columns[0])
    # A bad cell does not part the blocks. It is named once they are one table.
    if all(stems[0]) and np.isnan(key).mean() < 0.2 and (np.diff(key[~np.isnan(key)]) >= 0).all():
        return [joined]
    return parts if repeated else None


def _keys(cells: Array) -> Array:
    values = np.array([numbers.parse(cell, ".")[0] for cell in cells], float)
    return np.where(np.isfinite(values), values, np.nan)
