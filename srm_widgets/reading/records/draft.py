"""What the builders of times, of counts and of dated records have in common."""

import re
from dataclasses import dataclass

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import exact, listed
from srm_widgets.data import time_units
from srm_widgets.data.checks import DataError, first
from srm_widgets.data.records import Record
from srm_widgets.reading import limits
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import MARKS, Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import ROLES
from srm_widgets.reading.question import Answer, Question
from srm_widgets.reading.records import row_filter

_UNIT_IN_PROSE = re.compile(
    r"\b(?:units?|times?(?: is| are)?(?: measured| given)?(?= in))\W+(?:(?:of time|is|are|in)\W+)*(?:cpu )?"
    rf"({time_units.UNIT})\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Built:
    """A bare record, and how the table's rows, as they now stand, map on to it."""

    record: Record
    at: Array
    """For each row, the time of its failure or the end of its interval."""
    failing: Array | None = None
    """Which rows are the record's failures, if each is one."""
    origin: float = 0
    """What the file's clock reads at the record's time 0."""
    counts: Array | None = None
    """The failures in each row, if the rows are intervals."""
    moments: Array | None = None
    """Each row's date, if it has one."""

    def starts(self) -> Array:
        """For each row, the time of the row before it. Rows that share an interval share its start."""
        before = np.append(0, self.at)
        return before[:-1] if self.counts is None else before[np.searchsorted(self.at, self.at)]

    def by_failure(self, column: Array) -> Array:
        """A value for each failure, from one for each row."""
        if self.failing is not None:
            return np.asarray(column[self.failing])
        assert self.counts is not None
        limits.check(self.record.n_failures, limits.ROWS, "failures with classes or closings", "Leave those out.")
        return np.repeat(column, self.counts.astype(np.intp))

    def by_interval(self, amounts: Array) -> Array:
        """The sum in each of the record's intervals, from an amount for each row."""
        ends = self.record.cumulative()[0]
        return np.bincount(np.searchsorted(ends, self.at * (1 - 1e-12)), amounts, len(ends))


def kept_rows(values: Values, roles: Roles) -> Array:
    """Puts the rows in order, and gives those that the filter keeps. The others still move the clock on."""
    kept = row_filter.wanted(values)
    key = next((roles[role] for role in ("numbers", "ends", "times", "cumulative") if role in roles), None)
    if key is None:
        return kept
    column = values.numbers(key)
    if not kept.all():
        repeated = "cumulative" in roles and len(np.unique(column)) < len(column)
        restarts = (np.diff(column) < 0)[kept[1:] != kept[:-1]].any() and patterns.rises(column[::-1]) < 0
        if (repeated or restarts) and patterns.rises(column[kept]) >= 0:
            # The table holds several series, each with a clock of its own.
            values.keep(kept)
            return kept[kept]
    if patterns.rises(column) >= 0:
        return kept
    if patterns.rises(column[::-1]) > 0 and (len(column) > 2 or key == roles.get("numbers")):
        order = np.arange(len(column))[::-1]
    elif (
        key in (roles.get("numbers"), roles.get("ends"))
        and (np.diff(np.unique(column)) == 1).all()
        and not (headers.words(key) == "time" and len(np.unique(column)) < len(column))
    ):
        order = np.argsort(column, kind="stable")
    else:
        return kept
    values.keep(order, f"rows put in order of {key}")
    ordered: Array = kept[order]
    return ordered


def check_rising(
    values: Values, header: str, column: Array, cure: str, *answers: Answer, strictly: bool = False
) -> None:
    """Names the first value that is out of order.

    If it is a single slip, the way round is to leave its row out. Otherwise the `answers` are offered.
    """
    if (index := first(column[1:] <= column[:-1] if strictly else column[1:] < column[:-1])) is not None:
        place, relation = values.table.place(header)(index + 1), "not after" if strictly else "less than"
        before, value = map(exact, column[index : index + 2])
        cause = f"{place} is {value}, which is {relation} the one before it ({before})."
        slips = [values.table.rows[[k]].tolist() for k in patterns.slips(column, (len(column) - 2) * strictly)]
        skips = [(f"leave out {values.table.named(row)}", values.skipping(row)) for row in slips]
        is_otherwise = not skips or strictly or len(column) < 6
        raise Question(cause, cure, [*skips, *answers * is_otherwise], fault=True, row=values.table.rows[index + 1])


def check_agreement(values: Values, roles: Roles, step: str, total: str, steps: Array, totals: Array) -> None:
    """Redundant columns are evidence."""
    if (index := first(patterns.disagreement(steps, totals, exactly=step == "counts"))) is not None:
        place, rise = values.table.place(roles[step])(index), exact(np.diff(totals, prepend=0)[index])
        cause = f"{place} is {exact(steps[index])}, but column {headers.cited(roles[total])} rises by {rise} there."
        answers = [
            (f"trust {roles[one]}, as {ROLES[one]}", values.options.with_columns(**{other: None, one: roles[one]}))
            for one, other in ((total, step), (step, total))
        ]
        raise Question(cause, "Correct one of them.", answers, fault=True, row=values.table.rows[index])


def marks(values: Values, header: str) -> Array:
    """Which rows end in a failure, by an indicator column."""
    cells = values.table.columns[header]
    if values.sort_of(header) == "number":
        column = values.numbers(header)
    else:
        column = np.array([MARKS.get(folded(cell), -1) for cell in cells])
    values.refuse(header, (column != 0) & (column != 1), "must be 1 or 0.")
    failed: Array = column == (0 if headers.words(header) == "censored" else 1)
    return failed


def unit(values: Values, names: list[str]) -> str | None:
    """The unit of the clock columns: as asked for, or from their cells, their headers or the text above them."""
    table, asked = values.table, values.options.unit
    named = list(dict.fromkeys(filter(None, (values.cell_units.get(n) or headers.unit_of(n) for n in names))))
    if len(named) > 1 and not asked:
        raise DataError(f"Columns {listed(map(repr, names))} name different units.", "Use just one, or pass unit=.")
    told = _UNIT_IN_PROSE.search(table.prose[-5000:])
    lines = [found for line in table.prose[-5000:].split("\n") if (found := time_units.unit_named(line))]
    stated = (
        next(iter(named), None)
        or table.unit_line
        or (told and time_units.unit_named(told[1]))
        or next(iter(lines), None)
    )
    if asked:
        asked = time_units.unit_named(asked) or asked
        values.tell(
            f"the unit is {asked} as asked, though the file says {stated}" if stated not in (None, asked) else ""
        )
    return asked or stated
