"""Builds a failure record from a clean table."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import exact, listed
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError
from srm_widgets.data.record import Record
from srm_widgets.data.records import FailureCounts, FailureTimes
from srm_widgets.data.roles import MEANINGS, assign, unit_of
from srm_widgets.data.table import Table, from_file, from_frame

_SUMMARY_ROW = re.compile(r"\s*(grand )?(totals?|sum|average|mean)\W*", re.IGNORECASE)
_IF_FALLING = {
    "times": "Sort the rows by time, or head the column 'gap' if it holds times between failures.",
    "ends": "Each row needs the time at which its interval ends, in order. Head the column 'length' if it holds "
    "the intervals' lengths, and add 1 if it numbers them from 0.",
    "cumulative": "A running total cannot fall. Head the column 'count' if it holds failures per interval.",
}


def read(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    end: float | None = None,
) -> Record:
    """Reads failure times or counts from a CSV file or a DataFrame. The record's `note` tells how.

    `columns` maps roles ("times", "gaps", "counts", "cumulative", "ends", "lengths") to headers, where the headers
    do not speak for themselves. `end` is when observation stopped, if that is after the last row.
    Raises DataError for anything that is wrong or ambiguous.
    """
    if isinstance(source, pd.DataFrame):
        table, name = from_frame(source), None
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        table, name = from_file(path), path.name
    else:
        raise DataError(
            f"Cannot read a {type(source).__name__}. Give a CSV file's path or a DataFrame; "
            "for a list of numbers, use srm.FailureTimes or srm.FailureCounts."
        )
    _refuse_summary_row(table)
    roles = assign(table, columns)
    if unit is None:
        unit = _unit(roles)
    notes = [f"Read {listed(f'{header!r} as {MEANINGS[role]}' for role, header in roles.items())}."]
    if unused := [repr(header) for header in table.columns if header not in roles.values()]:
        notes.append(f"Not used: {', '.join(unused)}.")
    record: Record
    if (times := _running(table, roles, "times", "gaps")) is not None:
        record = FailureTimes(times, end, unit)
        if end is None:
            notes.append("Observation is taken to end at the last failure.")
    else:
        record = _counts(table, roles, unit, end)
    return record._labelled(name=name, note=" ".join(notes))


def _counts(table: Table, roles: dict[str, str], unit: str | None, end: float | None) -> FailureCounts:
    totals = _running(table, roles, "cumulative", "counts")
    assert totals is not None
    record = FailureCounts(np.diff(totals, prepend=0), _running(table, roles, "ends", "lengths"), unit)
    if end is None or np.isclose(checks.amount(end, "The end of observation"), record.end, rtol=1e-12, atol=0):
        return record
    if end < record.end:
        raise DataError(
            f"Observation ends at {exact(end)}, before the last interval does, at {exact(record.end)}. "
            "Give a later end, or cut the record with between()."
        )
    return FailureCounts(np.append(record.counts, 0), np.append(record.ends, end), unit)


def _running(table: Table, roles: dict[str, str], total_role: str, step_role: str) -> Array | None:
    """A cumulative column, or the sum of a column of steps. If the table has both, they must agree."""
    parse = checks.whole if step_role == "counts" else checks.amounts
    totals = steps = None
    if header := roles.get(total_role):
        place = table.place(header)
        totals = parse(table.columns[header], place)
        checks.rising(totals, place, _IF_FALLING[total_role], strictly=total_role == "ends")
    if header := roles.get(step_role):
        steps = parse(table.columns[header], table.place(header))
        if step_role == "lengths" and (index := checks.first(steps == 0)) is not None:
            raise DataError(
                f"{table.place(header)(index)} is 0. Give the interval a length, or merge it into the next."
            )
    if totals is None:
        return None if steps is None else np.cumsum(steps)
    if steps is not None:
        implied = np.diff(totals, prepend=0)
        slack = 0 if step_role == "counts" else _rounding(steps) + 2 * _rounding(totals) + 1e-9 * totals
        if (index := checks.first(np.abs(implied - steps) > slack)) is not None:
            raise DataError(
                f"{table.place(roles[step_role])(index)} is {exact(steps[index])}, but column "
                f"{roles[total_role]!r} rises by {exact(implied[index])} there. Correct one, or use just one with "
                f"columns={{{total_role!r}: {roles[total_role]!r}}}."
            )
    return totals


def _rounding(values: Array) -> float:
    """How far rounding can have moved the values: half of their last decimal place. Whole numbers count as exact."""
    places = next((k for k in range(10) if np.array_equal(np.round(values, k), values)), 0)
    return 0.5 * 10.0**-places if places else 0.0


def _unit(roles: dict[str, str]) -> str | None:
    clocks = [header for role, header in roles.items() if role not in ("counts", "cumulative")]
    named = {unit for header in clocks if (unit := unit_of(header))}
    if len(named) > 1:
        raise DataError(f"Columns {listed(map(repr, clocks))} name different units. Remove one, or pass unit=.")
    return named.pop() if named else None


def _refuse_summary_row(table: Table) -> None:
    for header, cells in table.columns.items():
        for cell in (cells[-1], table.rows[-1]):
            if isinstance(cell, str) and _SUMMARY_ROW.fullmatch(cell):
                raise DataError(f"{table.place(header)(-1)} starts a summary row ({cell!r}). Remove that row.")
