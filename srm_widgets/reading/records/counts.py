"""Builds failure counts from columns of numbers."""

import re

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number
from srm_widgets._text import exact
from srm_widgets.data import time_units
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts
from srm_widgets.reading.cells import headers, numbers
from srm_widgets.reading.columns import patterns, series
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.question import Question
from srm_widgets.reading.records import closings, draft, times
from srm_widgets.reading.records.draft import Built

_STATED_LENGTH = re.compile(
    rf"(?:interval|period) (?:length|size|width)\W+(?:is |of )?(\d[\d,]*(?:\.\d+)?) ?(?:cpu )?({time_units.UNIT})?\b",
    re.IGNORECASE,
)


def build(values: Values, roles: Roles) -> Built:
    """From counts or a running total, with the intervals' ends, lengths or numbers, or with none of those."""
    kept = draft.kept_rows(values, roles)
    clock = roles.get("ends") or roles.get("numbers")
    counts = per_row(values, roles, values.numbers(clock) if clock else None) * kept
    unit = draft.unit(
        values, [roles[r] for r in ("ends", "lengths") if r in roles] or [roles[r] for r in ("numbers",) if r in roles]
    )
    origin = 0.0
    if "lengths" in roles:
        ends = _from_lengths(values, roles)
    else:
        ends, origin = _from_ends(values, roles, clock, counts) if clock else (np.arange(1.0, len(counts) + 1), 0)
        stated = _STATED_LENGTH.search(values.table.prose[-5000:])
        if (
            stated
            and (np.diff(np.unique(ends), prepend=0)[1:] == 1).all()
            and (length := numbers.parse(stated[1], ".")[0]) > 0
        ):
            ends, unit = ends * length, values.options.unit or time_units.unit_named(stated[2] or "") or unit
            values.tell(f"each interval is {exact(length)} long, as the text says")
        elif not clock:
            values.tell("the intervals taken to be equal")
    if "indicator" in roles:
        failing = draft.marks(values, roles["indicator"]) & kept
        if failing.any() and not counts.any():
            return times.finish(values, ends, failing, unit)
        counts = counts + failing
        values.tell("failures with exact times counted in the intervals that they end" if failing.any() else "")
    if ends[-1] == 0:
        raise DataError("The intervals have no length, so no time was observed.", "Check which column is the clock.")
    return Built(merged(counts, ends, unit), ends, origin=origin, counts=counts)


def per_row(values: Values, roles: Roles, clock: Array | None) -> Array:
    """The failures in each row. Where rows share a reading of the `clock`, each may have a running total of its own."""
    if "cumulative" not in roles:
        return values.whole(roles["counts"])
    header = roles["cumulative"]
    totals = values.whole(header)
    is_shared = "counts" not in roles and clock is not None and len(np.unique(clock)) < len(clock)
    if is_shared and (found := series.steps_by_class(values, totals)):
        if patterns.rises(totals) < 0:
            values.tell(f"{header} taken as a running total for each {found[0]}")
            return found[1]
        values.warn(f"{header} is taken as one running total. If each {found[0]} has its own, choose one with where=.")
    as_counts = [] if "counts" in roles else [("read it as counts", values.options.with_columns(counts=header))]
    draft.check_rising(values, header, totals, "A running total cannot fall. Correct it.", *as_counts)
    if "counts" in roles:
        draft.check_agreement(values, roles, "counts", "cumulative", values.whole(roles["counts"]), totals)
    return np.diff(totals, prepend=0)


def merged(counts: Array, ends: Array, unit: str | None) -> FailureCounts:
    """Rows that end together are one interval, and a row that ends at 0 joins the next."""
    last = np.append(ends[1:] > ends[:-1], True) & (ends > 0)
    if last.all():
        return FailureCounts(counts, ends, unit)
    return FailureCounts(np.diff(np.cumsum(counts)[last], prepend=0), ends[last], unit)


def _check_repeats(values: Values, roles: Roles, header: str, column: Array) -> None:
    """An interval may have several rows only if some other column tells them apart, as severity does."""
    table = values.table
    as_lengths = (
        [] if "lengths" in roles else [("read it as interval lengths", values.options.with_columns(lengths=header))]
    )
    classes = [
        n
        for n in table.columns
        if n not in roles.values() and (values.sort_of(n) == "text" or headers.meaning(n) == "severity")
    ]
    # A record that was downloaded has a row for each run of like defects.
    apart = "counts" not in roles or bool(values.headed("class") or closings.paired_column(values))
    if patterns.rises(column) < len(column) - 1 and classes and not apart:
        apart = not pd.DataFrame({k: table.columns[n] for k, n in enumerate(classes)} | {-1: column}).duplicated().any()
    cure = "Each row needs the time at which its interval ends, in order."
    draft.check_rising(values, header, column, cure, *as_lengths, strictly=not apart)
    values.tell(f"rows with the same {header} added up" if patterns.rises(column) < len(column) - 1 else "")


def _from_lengths(values: Values, roles: Roles) -> Array:
    header = roles["lengths"]
    lengths = values.amounts(header)
    if key := roles.get("numbers"):
        numbering = values.numbers(key)
        _check_repeats(values, roles, key, numbering)
        again = np.append(False, np.diff(numbering) == 0)
        values.refuse(header, again & (lengths != np.roll(lengths, 1)), "gives the same interval another length.")
        lengths = np.where(again, 0, lengths)
    else:
        again = np.zeros(len(lengths), bool)
    if "indicator" not in roles and ((lengths == 0) & ~again).any():
        values.tell("each interval of no length joined to its neighbour")
    if "ends" not in roles:
        return np.cumsum(lengths)
    ends = values.amounts(roles["ends"])
    draft.check_agreement(values, roles, "lengths", "ends", lengths, ends)
    return ends


def _from_ends(values: Values, roles: Roles, header: str, counts: Array) -> tuple[Array, float]:
    """The ends, counted from the start of the first interval, and what the column reads there."""
    ends = values.amounts(header)
    _check_repeats(values, roles, header, ends)
    steps = np.diff(ends)
    steps, start = steps[steps > 0], values.options.start
    if not len(steps):
        return ends, 0
    step, even = float(steps.min()), bool(np.ptp(steps) <= 1e-9 * steps[0])
    counting = step == 1 and (header == roles.get("numbers") or headers.meaning(header) in ("calendar", "interval"))
    if isinstance(start, int | float) and is_number(start) and 0 <= start < ends[0]:
        origin = float(start)
    elif ends[0] == 0 and not counts[0] and not counting:
        values.tell("the row at time 0 taken as the start")
        origin = 0
    elif counting or (ends[0] == 0 and even):
        origin = 0 if ends[0] == 0 and not counts[0] and "cumulative" in roles else float(ends[0]) - step
        values.tell(f"the clock starts with {header} {ends[0]:.12g}" if origin else "")
    elif ends[0] == 0:
        cause = f"{values.table.place(header)(0)} is 0, but has failures."
        raise DataError(cause, "Give the time at which each interval ends.", row=values.table.rows[0])
    elif (
        ends[0] > (1.5 if even and len(steps) > 1 else 20) * steps.max()
        and headers.meaning(header) != "ends"
        and not is_number(start)
    ):
        later = float(f"{ends[0] - steps[0]:.12g}")
        cause = f"Column {headers.cited(header)} begins at {ends[0]:.12g}, far more than its steps."
        like_the_others = (f"at {later:.12g}, so that it is like the others", {"start": later})
        raise Question(cause, "When did the first interval start?", [like_the_others, ("at 0", {"start": 0})])
    else:
        starts = [values.if_numbers(name) for name in values.table.columns if headers.meaning(name) == "starts"]
        origin = next(
            (float(c[0]) for c in starts if c is not None and np.array_equal(c[1:], ends[:-1]) and 0 <= c[0] < ends[0]),
            0,
        )
    return ends - origin, origin
