"""Carries closings, classes, fault ids, coverage, program size and effort from the table into the record."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.export import unguarded
from srm_widgets.data.records import Record
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import EXTRAS, several
from srm_widgets.reading.question import some
from srm_widgets.reading.records import classes, closings, repeats
from srm_widgets.reading.records.draft import Built, check_rising
from srm_widgets.reading.sheets.grid import Table, empties

_MOST_EFFORTS = 20


def carry(values: Values, roles: Roles, built: Built) -> Record:
    """The record with its details. `values.uses` gains the role of each column that gave one.

    A flaw in a column that the user named is an error. A column that was only guessed is left behind, with the reason.
    """
    tracker = "dates" in roles and built.failing is not None
    record = built.record if tracker else closings.on_clock(values, roles, built)
    details: dict[str, Any] = {}
    if found := classes.found_in(values, roles, built):
        details["classes"] = found
    for role, header, asked in _candidates(values, roles, built):
        try:
            detail = _READERS[role](values, header, replace(built, record=record))
        except DataError as error:
            if asked:
                raise
            values.tell(f"{header} not kept as {EXTRAS[role]} ({error.cause.rstrip('.')})")
            continue
        values.uses[header] = role
        if role == "effort":
            details.setdefault(role, {})[effort_name(header)] = detail
        else:
            details[role] = detail
    for role in dict.fromkeys([*values.uses.values(), *details]):
        names = list(found) if role == "classes" else [name for name, use in values.uses.items() if use == role]
        values.tell(f"{some(names, _MOST_EFFORTS)} kept as {EXTRAS[role]}")
    record = record.with_details(**details) if details else record
    keys = repeats.keys_of(values, roles) if tracker and record.n_open is not None else None
    return (
        record
        if keys is None
        else labelled(record, details=replace(details_of(record), keys=tuple(built.by_failure(keys))))
    )


def effort_name(header: str) -> str:
    """What the record calls the effort in a column."""
    return header.removesuffix(" (effort)")


def clock_column(table: Table, effort: str) -> str:
    """The column that `effort=` names."""
    return table.header(next((name for name in table.columns if effort_name(name) == effort), effort))


def _candidates(values: Values, roles: Roles, built: Built) -> list[tuple[str, str, bool]]:
    table, options = values.table, values.options
    given = options.columns or {}
    free = {name: values.meaning(name) for name in table.columns if name not in (*roles.values(), *values.uses)}
    found: list[tuple[str, str, bool]]
    found = [(role, roles[role], True) for role in ("fault_ids", "coverage", "size") if role in roles]
    tracker = "dates" in roles and built.failing is not None
    for name, meaning in free.items():
        role = meaning
        if built.failing is not None and (
            headers.words(name) == "fault" or (not tracker and re.fullmatch("(bug|defect) id", headers.words(name)))
        ):
            role = "fault_ids"
        measured = role in ("coverage", "size") and values.sort_of(name) == "number"
        if tracker and headers.words(name) == "size":
            continue
        fits = built.failing is not None if role == "fault_ids" else measured
        if role and fits and role not in given and role not in [each[0] for each in found]:
            found.append((role, name, False))
    if "effort" in given:
        efforts = [(table.header(name), True) for name in several(given["effort"]) if name is not None]
    else:
        # In a table of counts, as C-SFRAT has it, any further column of numbers is effort.
        meanings = ("effort", "clock", None) if built.failing is None else () if tracker else ("effort",)
        numeric = [
            n for n in free if free[n] in meanings and not headers.is_unnamed(n) and values.sort_of(n) == "number"
        ]
        efforts = [(name, False) for name in numeric[:_MOST_EFFORTS] if headers.words(name) != "t"]
    if options.effort:
        clock = clock_column(table, options.effort)
        efforts = [(name, asked or name == clock) for name, asked in efforts]
        efforts += [] if (clock, True) in efforts else [(clock, True)]
    return found + [("effort", name, asked) for name, asked in efforts]


def _fault_ids(values: Values, header: str, built: Built) -> list[str]:
    if built.failing is None:
        raise DataError(
            "Fault ids need a row for each failure, but these rows are intervals.", f"Leave out {header!r}."
        )
    cells = values.table.columns[header]
    values.refuse(header, empties(cells) & built.failing, "is missing.", "Give that failure's fault a new id.")
    ids = [unguarded(text_of(cell)) for cell in cells[built.failing]]
    if headers.words(header) == "root cause" and not values.given("fault_ids") and any(n.count(" ") > 2 for n in ids):
        raise DataError("It holds free text.")
    return ids


def _coverage(values: Values, header: str, built: Built) -> Any:
    shares = values.amounts(header)
    signed = any("%" in str(cell) for cell in values.table.sample(header))
    if not signed and (shares.max() > 1 or re.search("%|percent", header.lower())):
        shares = shares / 100
        values.tell(f"{header} taken as percentages")
    values.refuse(header, shares > 1, "is more than 100%.", "Give the share covered so far.")
    check_rising(values, header, shares, "Give the coverage reached so far, not the gain in each row.")
    return shares if _row_for_row(built) else _by_time(shares, built.at)


def _size(values: Values, header: str, built: Built) -> Any:
    sizes = values.amounts(header)
    values.refuse(header, sizes == 0, "is 0.", "Give the size of the whole program.")
    return sizes if _row_for_row(built) else _by_time(sizes, built.starts())


def _effort(values: Values, header: str, built: Built) -> Any:
    spent = values.amounts(header)
    if headers.is_running(effort_name(header)) and patterns.rises(spent) >= 0 and header == effort_name(header):
        spent = np.diff(spent, prepend=0)
        values.tell(f"{header} taken as added up already")
    elif patterns.rises(spent) >= max(4, min(8, len(spent) - 1)) and header == effort_name(header):
        values.warn(
            f"{header} never falls, but is taken as the effort in each row. Head it 'cumulative' if it is added up."
        )
    if _row_for_row(built):
        return spent
    if built.record.kind == "times":
        return _by_time(spent, built.at)
    return built.by_interval(spent)


def _row_for_row(built: Built) -> bool:
    return np.array_equal(built.at, built.record.cumulative()[0])


def _by_time(column: Array, times: Array) -> pd.Series:
    return pd.Series(column, pd.Index(times, name="time"))


_READERS = {"fault_ids": _fault_ids, "coverage": _coverage, "size": _size, "effort": _effort}
