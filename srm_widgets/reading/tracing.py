"""Notes a reading's provenance, and finds its filter and its skipped rows again in another issue of the table."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from srm_widgets._text import counted
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, text_of
from srm_widgets.reading.columns.tags import tags_of
from srm_widgets.reading.options import Options, several
from srm_widgets.reading.provenance import Provenance, mark
from srm_widgets.reading.question import some
from srm_widgets.reading.sheets.grid import Table
from srm_widgets.reading.sheets.source import Source


class Found(NamedTuple):
    """An earlier reading's options, as they apply to a table."""

    options: Options
    absent: dict[str, list[str]]
    """The filters' values that the table does not have. They stay in the filter, since a later export may."""
    remarks: list[str]


def provenance(
    source: Source, table: Table, options: Options, absent: Mapping[str, list[str]], is_whole: bool
) -> Provenance:
    """Of a reading of this table, before any rows were skipped."""
    where: dict[str, Any] = {}
    seen = {}
    for name, allowed in (options.where or {}).items():
        where[header := table.header(name)] = None
        if allowed is not None:
            kept = _marks(several(allowed)) if headers.is_private(header) else map(text_of, several(allowed))
            where[header] = list(dict.fromkeys([*kept, *absent.get(header, ())]))
            seen[header] = sorted(_marks(tags_of(table, header).counts()))
    places = np.flatnonzero(np.isin(table.rows, [int(row) for row in options.skip or ()]))
    plain = Options(**{name: _plain(value) for name, value in vars(options).items() if name != "where"})
    plain = replace(plain, where=where or None, skip=table.rows[places].tolist() or None)
    return Provenance(source.paths, source.digest, plain, seen, _row_marks(table, places), is_whole, source.download)


def found_again(earlier: Provenance, table: Table) -> Found:
    """Raises DataError if the table lacks a filtered column."""
    where, absent, remarks = dict(earlier.options.where or {}), {}, []
    for name, kept in earlier.filters.items():
        values = list(tags_of(table, header := table.header(name)).counts())
        present = dict(zip(_marks(values), values, strict=True))
        wanted = dict(zip(kept if headers.is_private(name) else _marks(kept), kept, strict=True))
        where[name] = [present[each] for each in wanted if each in present]
        absent[header] = [value for each, value in wanted.items() if each not in present]
        known = {*wanted, *earlier.seen.get(name, ())}
        if new := [value or "(empty)" for each, value in present.items() if each not in known]:
            named = "" if headers.is_private(name) else f": {some(new)}"
            remarks.append(f"{header} has {counted(len(new), 'new value')} that the filter leaves out{named}.")
    skip = _rows_marked(table, dict(zip(earlier.options.skip or (), earlier.skipped, strict=False)))
    if skip:
        remarks.append(f"As before, {table.named(np.array(skip))} {'are' if skip[1:] else 'is'} left out.")
    if lost := len(earlier.skipped) - len(skip):
        remarks.append(f"Of the rows that were left out, {lost:,} could not be found again, and may now be counted.")
    return Found(replace(earlier.options, where=where or None, skip=skip or None), absent, remarks)


def _marks(values: Iterable[Any]) -> list[str]:
    return [mark(folded(value)) for value in values]


def _row_marks(table: Table, places: Iterable[int]) -> list[str]:
    """An issue is known by its id, since its other cells change. Any other row is known by all of its cells."""
    names = [name for name in table.columns if headers.meaning(name) == "id"] or list(table.columns)
    return [mark("\t".join(text_of(table.columns[name][place]) for name in names)) for place in places]


def _rows_marked(table: Table, wanted: Mapping[int, str]) -> list[int]:
    """The row with each mark: the one at its old number, or else the only one that has it.

    A lone number may well recur, so it is never looked for elsewhere.
    """
    rows: dict[str, list[int]] = {each: [] for each in wanted.values()}
    for row, each in zip(table.rows.tolist(), _row_marks(table, range(len(table) * bool(wanted))), strict=False):
        rows.get(each, []).append(row)
    return [
        row if row in rows[each] else rows[each][0]
        for row, each in wanted.items()
        if row in rows[each] or len(rows[each]) == 1 < len(table.columns)
    ]


def _plain(value: Any) -> Any:
    """An option as JSON would give it back."""
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, datetime.date | np.datetime64):
        return str(value)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, str | int | float | None):
        return value
    return list(map(_plain, value)) if isinstance(value, Iterable) else str(value)
