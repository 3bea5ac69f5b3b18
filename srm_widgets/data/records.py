"""The two immutable kinds of failure record: times and counts."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import counted, exact, html_table, units
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError, numbered

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROUNDING = 1e-12
_MOST_ROWS = 10_000_000


class Record(ABC):
    """What both kinds of record share. Observation runs from time 0 to `end`."""

    kind: ClassVar[str]
    n_failures: int
    end: float
    unit: str | None
    name: str | None = None
    credit: str | None = None
    note: str | None = None
    """What the record is, and how it was read or derived."""

    @abstractmethod
    def cumulative(self) -> tuple[Array, Array]:
        """The times at which the running total is known, and the total at each."""

    @abstractmethod
    def between(self, start: float = 0, stop: float | None = None) -> Record:
        """The part after `start`, up to and including `stop`, with the clock restarted at `start`."""

    @abstractmethod
    def to_times(self) -> FailureTimes:
        """The record as failure times."""

    @abstractmethod
    def to_counts(self, ends: int | Iterable[float] | None = None) -> FailureCounts:
        """The record as counts, empty intervals included. `ends` lists the intervals' ends, or says how many."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """A table with a row for each failure or interval."""

    def plot(self) -> Figure:
        """A static figure of the cumulative failures."""
        from srm_widgets.charts.static import draw
        from srm_widgets.data.observed import record_chart

        return draw(record_chart(self))

    def _labelled(self, **labels: str | None) -> Self:
        """A copy with another name, credit or note."""
        copy = object.__new__(type(self))
        copy.__setstate__(self.__dict__ | labels)
        return copy

    def _derived_from(self, parent: Record, how: str) -> Self:
        return self._labelled(name=parent.name, credit=parent.credit, note=f"{parent.note or ''} {how}".strip())

    def _range(self, start: float, stop: float | None) -> tuple[float, float, str]:
        start = checks.amount(start, "The start of the range")
        stop = self.end if stop is None else checks.amount(stop, "The stop of the range")
        if not start < min(stop, self.end) or stop > self.end * (1 + _ROUNDING):
            raise DataError(
                f"The range {exact(start)} to {exact(stop)} is not a part of this record. "
                f"Choose a start before the stop, both from 0 to {exact(self.end)}."
            )
        return start, min(stop, self.end), f"Cut to the range {exact(start)} to {exact(stop)}."

    def _interval_ends(self, ends: int | Iterable[float]) -> Array:
        if isinstance(ends, int | np.integer):
            if not 1 <= int(ends) <= _MOST_ROWS:
                raise DataError(f"The number of intervals must be from 1 to {_MOST_ROWS:,}, not {ends}.")
            return np.linspace(0, self.end, int(ends) + 1)[1:]
        array = _checked_ends(ends)
        if not len(array) or not math.isclose(array[-1], self.end, rel_tol=_ROUNDING):
            raise DataError(
                f"The last interval must end where observation ends, at {exact(self.end)}. "
                "To count only a part, cut the record with between() first."
            )
        array[-1] = self.end
        return array

    def _summary(self) -> str:
        return f"{counted(self.n_failures, 'failure')} in {exact(self.end)} {units(self.unit)}"

    def _caption(self) -> str:
        return f"{self.name}: {self._summary()}" if self.name else self._summary()

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        self.__dict__.update(state)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"A record cannot be changed. Build a new {type(self).__name__} with another {name}.")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Record):
            return NotImplemented
        same_frame = (self.kind, self.end, self.unit) == (other.kind, other.end, other.unit)
        return same_frame and all(map(np.array_equal, self.cumulative(), other.cumulative()))

    def __hash__(self) -> int:
        return hash((self.kind, self.n_failures, self.end, self.unit))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' {self.name}' if self.name else ''}: {self._summary()}>"

    def _repr_html_(self) -> str:
        rows = {f"Failure {self.kind}": self._summary(), "About": self.note, "Credit": self.credit}
        return html_table(self.name or type(self).__name__, [(key, text) for key, text in rows.items() if text])


class FailureTimes(Record):
    """The cumulative time of each failure. Ties are normal.

    `end` is when observation stopped, by default the last failure. Failure-free time after the last failure is
    evidence, so give it. With an `end`, `times` may be empty: a test in which nothing failed.
    """

    kind = "times"
    times: Array
    _counted: FailureCounts | None = None
    """The counts that these times were made from, if they were not observed."""

    def __init__(self, times: Iterable[float], end: float | None = None, unit: str | None = None) -> None:
        place = numbered("Failure time")
        cure = "Sort the times, or use FailureTimes.from_gaps() if they are times between failures."
        array = checks.rising(checks.amounts(times, place), place, cure)
        if end is None and not len(array):
            raise DataError("There are no failure times. Give at least one, or give end= for a failure-free test.")
        last = float(array[-1]) if len(array) else 0.0
        end = last if end is None else checks.amount(end, "The end of observation")
        if end < last * (1 - _ROUNDING):
            raise DataError(
                f"Observation ends at {exact(end)}, before the last failure at {exact(last)}. "
                "Give a later end, or cut the record with between()."
            )
        if end == 0:
            raise DataError("No time was observed: the record ends at 0. Give end=, the time when observation stopped.")
        unit = checks.label(unit, "unit")
        self.__setstate__({"times": np.minimum(array, end), "n_failures": len(array), "end": end, "unit": unit})

    @classmethod
    def from_gaps(cls, gaps: Iterable[float], tail: float = 0, unit: str | None = None) -> Self:
        """From the times between failures. `tail` is the failure-free time after the last one."""
        times = np.cumsum(checks.amounts(gaps, numbered("Gap")))
        tail = checks.amount(tail, "The failure-free tail")
        if not len(times) and not tail:
            raise DataError("There are no gaps. Give at least one, or give tail= for a failure-free test.")
        return cls(times, tail + (times[-1] if len(times) else 0), unit)

    @property
    def gaps(self) -> Array:
        """The time before each failure, since the one before it."""
        return np.diff(self.times, prepend=0.0)

    @property
    def tail(self) -> float:
        """The failure-free time at the end."""
        return self.end - float(self.times[-1]) if self.n_failures else self.end

    def cumulative(self) -> tuple[Array, Array]:
        return self.times, np.arange(1, self.n_failures + 1)

    def between(self, start: float = 0, stop: float | None = None) -> FailureTimes:
        start, stop, how = self._range(start, stop)
        inside = ((self.times > start) | (start == 0)) & (self.times <= stop)
        return FailureTimes(self.times[inside] - start, stop - start, self.unit)._derived_from(self, how)

    def to_times(self) -> FailureTimes:
        return self

    def to_counts(self, ends: int | Iterable[float] | None = None) -> FailureCounts:
        if ends is None and self._counted:
            return self._counted
        array = self._interval_ends(20 if ends is None else ends)
        # An end worked out as 3 × 0.1 must still take in a failure at 0.3.
        totals = np.searchsorted(self.times, array * (1 + 4 * np.finfo(float).eps), side="right")
        how = f"Counted in {counted(len(array), 'interval')}."
        return FailureCounts(np.diff(totals, prepend=0), array, self.unit)._derived_from(self, how)

    def to_frame(self) -> pd.DataFrame:
        index = pd.RangeIndex(1, self.n_failures + 1, name="failure")
        return pd.DataFrame({"time": self.times, "gap": self.gaps}, index=index)


class FailureCounts(Record):
    """The number of failures in each interval. The first interval starts at 0; `ends` is 1, 2, 3, … if left out."""

    kind = "counts"
    counts: Array
    ends: Array

    def __init__(self, counts: Iterable[int], ends: Iterable[float] | None = None, unit: str | None = None) -> None:
        array = checks.whole(counts, numbered("Count"))
        if not len(array):
            raise DataError("There are no counts. Give the number of failures in at least one interval.")
        edges = np.arange(1.0, len(array) + 1) if ends is None else _checked_ends(ends)
        if len(edges) != len(array):
            raise DataError(
                f"There are {counted(len(array), 'count')} but {counted(len(edges), 'interval end')}. "
                "Give one end for each count; the first interval starts at 0."
            )
        totals = {"n_failures": int(array.sum()), "end": float(edges[-1])}
        self.__setstate__({"counts": array, "ends": edges, "unit": checks.label(unit, "unit"), **totals})

    def cumulative(self) -> tuple[Array, Array]:
        return self.ends, np.cumsum(self.counts)

    def between(self, start: float = 0, stop: float | None = None) -> FailureCounts:
        start, stop, how = self._range(start, stop)
        first, last = self._edges_at(np.array([start, stop]))
        ends = self.ends[first:last] - (self.ends[first - 1] if first else 0)
        return FailureCounts(self.counts[first:last], ends, self.unit)._derived_from(self, how)

    def to_times(self) -> FailureTimes:
        """Made-up times: the j-th of an interval's c failures is put j/c of the way through it."""
        if self.n_failures > _MOST_ROWS:
            raise DataError(f"{self.n_failures:,} failures are too many to list one by one. Keep them as counts.")
        interval = np.repeat(np.arange(len(self.counts)), self.counts)
        to_come = np.cumsum(self.counts)[interval] - np.arange(1, self.n_failures + 1)
        times = self.ends[interval] - to_come / self.counts[interval] * np.diff(self.ends, prepend=0)[interval]
        how = "These times were not observed: each interval's count is spread evenly over it."
        record = FailureTimes(times, self.end, self.unit)._derived_from(self, how)
        record.__setstate__({"_counted": self})
        return record

    def to_counts(self, ends: int | Iterable[float] | None = None) -> FailureCounts:
        if ends is None:
            return self
        last = self._edges_at(self._interval_ends(ends)) - 1
        merged = FailureCounts(np.diff(np.cumsum(self.counts)[last], prepend=0), self.ends[last], self.unit)
        return merged._derived_from(self, f"Merged into {counted(len(last), 'interval')}.")

    def to_frame(self) -> pd.DataFrame:
        index = pd.RangeIndex(1, len(self.counts) + 1, name="interval")
        return pd.DataFrame({"end": self.ends, "count": self.counts, "cumulative": np.cumsum(self.counts)}, index=index)

    def _edges_at(self, times: Array) -> Array:
        """How many intervals have ended at each time. A count cannot be split, so each must be an interval's edge."""
        edges = np.append(0.0, self.ends)
        found = np.searchsorted(edges, times - _ROUNDING * self.end)
        if (index := checks.first(edges[found] > times + _ROUNDING * self.end)) is not None:
            raise DataError(
                f"{exact(times[index])} lies inside an interval, whose count cannot be split. "
                f"Use {exact(edges[found[index] - 1])} or {exact(edges[found[index]])}."
            )
        return found

    def _summary(self) -> str:
        return f"{super()._summary()}, counted in {counted(len(self.counts), 'interval')}"


def _checked_ends(ends: Iterable[float]) -> Array:
    place = numbered("Interval end")
    cure = "Give the time at which each interval ends, in order; if these are lengths, add them up first."
    return checks.rising(checks.amounts(ends, place), place, cure, strictly=True)
