"""The two immutable kinds of failure record: times and counts."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Self, TypeAlias, Unpack

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._signatures import keywords
from srm_widgets._text import counted, exact
from srm_widgets.data import checks, clock
from srm_widgets.data.base import MOST_ROWS, BaseRecord, checked_ends, derived, details_of, ended_sooner, labelled
from srm_widgets.data.checks import DataError, numbered
from srm_widgets.data.clock import ROUNDING
from srm_widgets.data.defects import ENDS_AT_CLOSING, believable_silence
from srm_widgets.data.details import DetailOptions

_LONG_SILENCE = (
    f"{ENDS_AT_CLOSING}, long after the last failure. If later failures are missing, "
    "that quiet time is not real: cut it off with between()."
)


class FailureTimes(BaseRecord):
    """A record of the time at which each failure happened.

    A record cannot be changed: each method gives a new one. Several failures may have the
    same time.

    Parameters
    ----------
    times : list of float
        The time of each failure since the start of testing, in order. It may be empty if
        `end` is given.
    end : float, optional
        When observation stopped. Give it, since failure-free time after the last failure is
        evidence. The default is the last failure or closing.
    unit : str, optional
        The unit of time, such as "hours".
    start, fault_ids, closed, classes, coverage, effort, size : optional
        What else is known about the failures, as for `with_details`.

    Attributes
    ----------
    times : numpy.ndarray
        The time of each failure.
    n_failures : int
        The number of failures.
    end : float
        When observation stopped.
    unit : str or None
        The unit of time.
    kind : str
        It is "times".
    name, credit, note : str or None
        What the record is called, who collected it, and how it was read or derived.
    warnings : tuple of str
        Any doubts about how it was read.

    Examples
    --------
    >>> srm.FailureTimes([3, 33, 146, 227], end=300, unit="hours").gaps.tolist()
    [3.0, 30.0, 113.0, 81.0]
    """

    kind = "times"
    times: Array

    @keywords(DetailOptions.__annotations__)
    def __init__(
        self,
        times: Iterable[float],
        end: float | None = None,
        unit: str | None = None,
        **details: Unpack[DetailOptions],
    ) -> None:
        place = numbered("Failure time")
        cure = "Sort the times, or use FailureTimes.from_gaps() if they are times between failures."
        array = checks.rising(checks.amounts(times, place), place, cure)
        if end is None and not len(array):
            raise DataError("There are no failure times.", "Give at least one, or give end= for a failure-free test.")
        last = float(array[-1]) if len(array) else 0.0
        if end is None and (closed := details.get("closed")) is not None:
            details["closed"] = closed = checks.amounts(closed, numbered("Closing time"), missing=True)
            end = float(np.nanmax(closed, initial=last))
            if end - last > believable_silence(array):
                self.__setstate__({"warnings": (_LONG_SILENCE,)})
        end = last if end is None else checks.amount(end, "The end of observation")
        if end < last * (1 - ROUNDING):
            raise DataError(
                f"Observation ends at {exact(end)}, before the last failure at {exact(last)}.",
                "Give a later end, or cut the record with between().",
            )
        if end == 0:
            raise DataError(
                "No time was observed: the record ends at 0.", "Give end=, the time when observation stopped."
            )
        unit = checks.label(unit, "unit")
        self.__setstate__({"times": np.minimum(array, end), "n_failures": len(array), "end": end, "unit": unit})
        self._carry(details)

    @classmethod
    @keywords(DetailOptions.__annotations__)
    def from_gaps(
        cls, gaps: Iterable[float], tail: float = 0, unit: str | None = None, **details: Unpack[DetailOptions]
    ) -> Self:
        """Make a record from the times between failures.

        Parameters
        ----------
        gaps : list of float
            The time before each failure, since the one before it.
        tail : float
            The failure-free time after the last failure.
        unit : str, optional
            The unit of time, such as "hours".
        start, fault_ids, closed, classes, coverage, effort, size : optional
            What else is known about the failures, as for `with_details`.

        Returns
        -------
        FailureTimes

        Examples
        --------
        >>> srm.FailureTimes.from_gaps([3, 30, 113, 81], tail=73).end
        300.0
        """
        times = np.cumsum(checks.amounts(gaps, numbered("Gap")))
        tail = checks.amount(tail, "The failure-free tail")
        if not len(times) and not tail:
            raise DataError("There are no gaps.", "Give at least one, or give tail= for a failure-free test.")
        return cls(times, tail + (times[-1] if len(times) else 0), unit, **details)

    @property
    def gaps(self) -> Array:
        """The time before each failure, since the one before it."""
        return np.diff(self.times, prepend=0.0)

    @property
    def tail(self) -> float:
        """The failure-free time at the end."""
        return self.end - float(self.times[-1]) if self.n_failures else self.end

    @property
    def closed(self) -> Array | None:
        """The time at which each defect was closed, or nan while it is open; None if that is not known."""
        return None if self._details.closed is None else self._details.closed.times

    def cumulative(self) -> tuple[Array, Array]:
        return self.times, np.arange(1, self.n_failures + 1)

    def between(self, start: float = 0, stop: float | None = None) -> FailureTimes:
        start, stop, how = clock.checked_range(self, start, stop)
        inside = slice(*np.searchsorted(self.times, [start or -1, stop], side="right"))
        details = self._details.cut(start, stop, inside, self.unit)
        part = FailureTimes(self.times[inside] - start, stop - start, self.unit)
        part = derived(part, self, how, details, starts_late=bool(inside.start))
        return ended_sooner(part) if stop < self.end else part

    def _only(self, chosen: Array) -> FailureTimes:
        return FailureTimes(self.times[chosen], self.end, self.unit)

    def _restarted(self) -> FailureTimes:
        # A failure at the very start would be cut off, so the clock starts one typical gap before the first.
        # Once there are ten failures, the record's end has no say in that gap, so that the clock stays put.
        last = self.end if self.n_failures < 10 else np.inf
        lead = np.median(np.diff(self.times[:10], append=last)) or 1e-6 * self.end
        return self.between(max(float(self.times[0] - lead), 0.0))

    def _on_clock(self, moved: Callable[[Any], Any], unit: str) -> FailureTimes:
        return FailureTimes(moved(self.times), moved(self.end), unit)

    def to_times(self) -> FailureTimes:
        """Give the record itself, since it holds failure times already."""
        return self

    def to_counts(self, ends: int | Iterable[float] | None = None) -> FailureCounts:
        """Count the failures in each of some intervals, the empty ones included.

        Parameters
        ----------
        ends : int or list of float, optional
            A number of equal intervals, or the time at which each one ends. The default is 20
            intervals, or the original ones if these times were made from counts.

        Returns
        -------
        FailureCounts
        """
        if ends is None and isinstance(counts := self._origin.converted_from, FailureCounts):
            details = self._details.counted_to(counts.ends)
            return counts if details_of(counts) == details else labelled(counts, details=details)
        array = self._interval_ends(20 if ends is None else ends)
        # An end worked out as 3 × 0.1 must still take in a failure at 0.3.
        totals = np.searchsorted(self.times, array * (1 + 4 * np.finfo(float).eps), side="right")
        how = f"Counted in {counted(len(array), 'interval')}."
        counts = FailureCounts(np.diff(totals, prepend=0), array, self.unit)
        counts = derived(counts, self, how, self._details.counted_to(array))
        return labelled(counts, converted_from=None if self._origin.converted_from else self)

    def to_frame(self) -> pd.DataFrame:
        ids = {} if self.fault_ids is None else {"fault_id": self.fault_ids}
        return self._frame("failure", {"time": self.times, "gap": self.gaps, **ids})


class FailureCounts(BaseRecord):
    """A record of the number of failures in each interval of time.

    A record cannot be changed: each method gives a new one.

    Parameters
    ----------
    counts : list of int
        The number of failures in each interval.
    ends : list of float, optional
        The time at which each interval ends. The first starts at 0, and they may differ in
        length. The default is 1, 2, 3 and so on.
    unit : str, optional
        The unit of time, such as "days".
    start, fault_ids, closed, classes, coverage, effort, size : optional
        What else is known about the failures, as for `with_details`.

    Attributes
    ----------
    counts, ends : numpy.ndarray
        The failures in each interval, and the time at which it ends.
    n_failures : int
        The number of failures in all.
    end : float
        When observation stopped.
    unit : str or None
        The unit of time.
    kind : str
        It is "counts".
    name, credit, note : str or None
        What the record is called, who collected it, and how it was read or derived.
    warnings : tuple of str
        Any doubts about how it was read.

    Examples
    --------
    >>> srm.FailureCounts([5, 0, 3], ends=[7, 14, 28], unit="days").n_failures
    8
    """

    kind = "counts"
    counts: Array
    ends: Array

    @keywords(DetailOptions.__annotations__)
    def __init__(
        self,
        counts: Iterable[int],
        ends: Iterable[float] | None = None,
        unit: str | None = None,
        **details: Unpack[DetailOptions],
    ) -> None:
        array = checks.whole(counts, numbered("Count"))
        if not len(array):
            raise DataError("There are no counts.", "Give the number of failures in at least one interval.")
        edges = np.arange(1.0, len(array) + 1) if ends is None else checked_ends(ends)
        if len(edges) != len(array):
            raise DataError(
                f"There are {counted(len(array), 'count')} but {counted(len(edges), 'interval end')}.",
                "Give one end for each count; the first interval starts at 0.",
            )
        totals = {"n_failures": int(array.sum()), "end": float(edges[-1])}
        self.__setstate__({"counts": array, "ends": edges, "unit": checks.label(unit, "unit"), **totals})
        self._carry(details)

    @property
    def closed(self) -> Array | None:
        """The number of defects that were closed in each interval; None if that is not known."""
        return None if self._details.closed is None else np.diff(self._details.closed.by(self.ends), prepend=0)

    def cumulative(self) -> tuple[Array, Array]:
        return self.ends, np.cumsum(self.counts)

    def between(self, start: float = 0, stop: float | None = None) -> FailureCounts:
        start, stop, how = clock.checked_range(self, start, stop)
        first, last = self._edges_at(np.array([start, stop]))
        start, stop = np.append(0.0, self.ends)[[first, last]]
        details = self._details.cut(start, stop, slice(self.counts[:first].sum(), self.counts[:last].sum()), self.unit)
        part = FailureCounts(self.counts[first:last], self.ends[first:last] - start, self.unit)
        part = derived(part, self, how, details, starts_late=bool(self.counts[:first].any()))
        return ended_sooner(part) if stop < self.end else part

    def _only(self, chosen: Array) -> FailureCounts:
        return FailureCounts(np.diff(np.searchsorted(chosen, np.cumsum(self.counts)), prepend=0), self.ends, self.unit)

    def _restarted(self) -> FailureCounts:
        return self.between(float(np.append(0.0, self.ends)[np.argmax(self.counts > 0)]))

    def _on_clock(self, moved: Callable[[Any], Any], unit: str) -> FailureCounts:
        # An interval with no effort has no length, so it joins the one before it, or at the start the one after.
        ends = moved(self.ends)
        kept = np.append(np.diff(ends) > 0, True) & (ends > 0)
        return FailureCounts(np.diff(np.cumsum(self.counts)[kept], prepend=0), ends[kept], unit)

    def to_times(self) -> FailureTimes:
        """Make up failure times by spreading each interval's failures evenly over it.

        The j-th of an interval's c failures is put j/c of the way through it. `to_counts()`
        undoes this.
        """
        if self.n_failures > MOST_ROWS:
            raise DataError(f"{self.n_failures:,} failures are too many to list one by one.", "Keep them as counts.")
        interval = np.repeat(np.arange(len(self.counts)), self.counts.astype(np.intp))
        to_come = np.cumsum(self.counts)[interval] - np.arange(1, self.n_failures + 1)
        times = self.ends[interval] - to_come / self.counts[interval] * np.diff(self.ends, prepend=0)[interval]
        how = "These times were not observed: each interval's count is spread evenly over it."
        return labelled(derived(FailureTimes(times, self.end, self.unit), self, how), converted_from=self)

    def to_counts(self, ends: int | Iterable[float] | None = None) -> FailureCounts:
        """Merge some of the intervals.

        Parameters
        ----------
        ends : int or list of float, optional
            A number of equal intervals, or the ends to keep. Each must be the end of an
            interval, since a count cannot be split. By default, nothing is merged.

        Returns
        -------
        FailureCounts
        """
        if ends is None:
            return self
        last = self._edges_at(self._interval_ends(ends)) - 1
        merged = FailureCounts(np.diff(np.cumsum(self.counts)[last], prepend=0), self.ends[last], self.unit)
        how = f"Merged into {counted(len(last), 'interval')}."
        return derived(merged, self, how, self._details.counted_to(merged.ends))

    def to_frame(self) -> pd.DataFrame:
        return self._frame("interval", {"end": self.ends, "count": self.counts, "cumulative": np.cumsum(self.counts)})

    def _edges_at(self, times: Array) -> Array:
        """How many intervals have ended at each time. A count cannot be split, so each must be an interval's edge."""
        edges = np.append(0.0, self.ends)
        found = np.searchsorted(edges, times - ROUNDING * self.end)
        if (index := checks.first(edges[found] > times + ROUNDING * self.end)) is not None:
            raise DataError(
                f"{exact(times[index])} lies inside an interval, whose count cannot be split.",
                f"Use {exact(edges[found[index] - 1])} or {exact(edges[found[index]])}.",
            )
        return found


Record: TypeAlias = FailureTimes | FailureCounts
