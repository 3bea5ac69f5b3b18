"""What both kinds of failure record share."""

from __future__ import annotations

import datetime
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, Unpack

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted, exact, html_table, listed, units, unknown
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError, numbered
from srm_widgets.data.details import SECONDS_IN, DetailOptions, Details

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from srm_widgets.data.records import FailureCounts, FailureTimes

ROUNDING = 1e-12
MOST_ROWS = 10_000_000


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
    _details = Details()
    _part: str | None = None
    """The range that a study has cut this from its data."""
    _converted_from: Record | None = None
    """The observed record of the other kind that this one was made from."""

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

    @property
    def start(self) -> pd.Timestamp | None:
        """The date and time of time 0, for dated data."""
        return self._details.start

    @property
    def fault_ids(self) -> tuple[str, ...] | None:
        """For each failure in order, the fault that caused it."""
        return self._details.fault_ids

    @property
    def coverage(self) -> pd.Series | None:
        """The share covered so far, by time."""
        track = self._details.coverage
        return (
            None
            if track is None
            else pd.Series(track.values, pd.Index(track.times, name="time"), name="coverage", copy=True)
        )

    @property
    def effort(self) -> pd.DataFrame | None:
        """A column for each kind of effort: the amount spent up to each time, since the time before."""
        if not (tracks := self._details.effort):
            return None
        times = np.unique(np.concatenate([track.times for track in tracks.values()]))
        spent = {name: np.diff(track.at(times)) for name, track in tracks.items()}
        return pd.DataFrame(spent, pd.Index(times[1:], name="time"))

    @property
    def size(self) -> pd.DataFrame | None:
        """The size of the whole program, and of its developed part, from each time on."""
        track = self._details.size
        return (
            None
            if track is None
            else pd.DataFrame(track.values, pd.Index(track.times, name="time"), ["size", "developed"], copy=True)
        )

    def date(self, t: float) -> pd.Timestamp | None:
        """The date at time t; None if the record has no dates, or if t lies beyond the calendar."""
        return self._details.date(t, self.unit)

    def with_details(self, **details: Unpack[DetailOptions]) -> Self:
        """A copy with this start, fault_ids, coverage, effort or size. None removes one."""
        return self._labelled(_details=self._details.updated(details, *self.cumulative(), self.end, self.unit))

    def on_effort(self, name: str) -> Record:
        """The record with one kind of effort as its clock, and as its unit."""
        tracks = self._details.effort
        if name not in tracks:
            raise DataError(unknown("effort", name, tracks) if tracks else "This record carries no effort.")
        track = tracks[name]
        if track.values[-1] == track.values[0]:
            raise DataError(f"No effort {name!r} was spent, so it cannot be the clock. Choose another.")

        def clock(t: Any) -> Any:
            return track.at(t) - track.values[0]

        how = f"The clock is the effort {name!r}."
        return self._on_clock(clock, name)._derived_from(self, how, self._details.reclocked(clock, name))

    @abstractmethod
    def _on_clock(self, clock: Callable[[Any], Any], unit: str) -> Record:
        """The failures alone, with every time put through a clock that never runs backwards."""

    def plot(self) -> Figure:
        """A static figure of the cumulative failures."""
        from srm_widgets.charts.static import draw
        from srm_widgets.data.observed import record_chart

        return draw(record_chart(self))

    def _labelled(self, **labels: object) -> Self:
        """A copy with another name, credit, note or details."""
        copy = object.__new__(type(self))
        copy.__setstate__(self.__dict__ | labels)
        return copy

    def _derived_from(self, parent: Record, how: str, details: Details | None = None) -> Self:
        note = f"{parent.note or ''} {how}".strip()
        return self._labelled(name=parent.name, credit=parent.credit, note=note, _details=details or parent._details)

    def _carry(self, details: DetailOptions) -> None:
        if details:
            self.__setstate__(vars(self.with_details(**details)))

    def _frame(self, noun: str, columns: dict[str, Any]) -> pd.DataFrame:
        rows = self.cumulative()[0]
        extra = {f"{name} (effort)" if name in columns else name: v for name, v in self._details.columns(rows).items()}
        return pd.DataFrame(columns | extra, index=pd.RangeIndex(1, len(rows) + 1, name=noun))

    def _range(self, start: float, stop: float | None) -> tuple[float, float, str]:
        start = checks.amount(start, "The start of the range")
        stop = self.end if stop is None else checks.amount(stop, "The stop of the range")
        if not start < min(stop, self.end) or stop > self.end * (1 + ROUNDING):
            raise DataError(
                f"The range {exact(start)} to {exact(stop)} is not a part of this record. "
                f"Choose a start before the stop, both from 0 to {exact(self.end)}."
            )
        return start, min(stop, self.end), f"Cut to the range {exact(start)} to {exact(stop)}."

    def _seen_by(self, t: Num) -> Any:
        """The failures up to time t. Within an interval, its count is spread evenly."""
        times, totals = self.cumulative()
        if self.kind == "counts":
            return np.interp(t, np.append(0.0, times), np.append(0, totals))
        return np.searchsorted(times, t, side="right")

    def _cut_before(self, t: float) -> float:
        """The latest time, up to t, at which the record can be cut."""
        if self.kind == "times":
            return t
        edges = np.append(0.0, self.cumulative()[0])
        return float(edges[np.searchsorted(edges, t * (1 + ROUNDING), side="right") - 1])

    def _cut_near(self, t: float) -> float:
        """A time near t at which the record can be cut: an interval's edge, or a round number."""
        if self.kind == "times":
            return 0.0 if t < 0.01 * self.end else self.end if t > 0.99 * self.end else float(f"{t:.3g}")
        edges = np.append(0.0, self.cumulative()[0])
        return float(edges[np.abs(edges - t).argmin()])

    def _when(self, t: float) -> str:
        """A time on the record's clock, as a date if it has dates."""
        if (date := self.date(t)) is None:
            return f"time {exact(float(f'{t:.6g}'))}"
        return date.strftime("%Y-%m-%d" if self.unit in ("days", "weeks") else "%Y-%m-%d %H:%M")

    def _until(self, t: float) -> str:
        """`_when` for the end of a stretch: one that ends at midnight is said to end on the day before."""
        return self._when(t * (1 - 1e-9) if self.start and self.unit in ("days", "weeks") else t)

    def _span(self, start: float, stop: float) -> str:
        return f"{self._when(start)} to {self._until(stop)}"

    def _time_of(self, date: str, *, inclusive: bool) -> float:
        """The time of a date written like 2024-03-31. If `inclusive`, a date alone stands for the end of that day."""
        assert self.start is not None
        try:
            moment = datetime.datetime.fromisoformat(date).replace(tzinfo=None)
        except ValueError:
            raise DataError(f"{date!r} is not a date. Type it like 2024-03-31, or 2024-03-31 09:00.") from None
        seconds = (moment - self.start.tz_localize(None)).total_seconds() + 86_400 * (inclusive and len(date) <= 10)
        return min(max(seconds / SECONDS_IN[str(self.unit)], 0.0), self.end)

    def _interval_ends(self, ends: int | Iterable[float]) -> Array:
        if isinstance(ends, int | np.integer):
            if not 1 <= int(ends) <= MOST_ROWS:
                raise DataError(f"The number of intervals must be from 1 to {MOST_ROWS:,}, not {ends}.")
            return np.linspace(0, self.end, int(ends) + 1)[1:]
        array = checked_ends(ends)
        if not len(array) or not math.isclose(array[-1], self.end, rel_tol=ROUNDING):
            raise DataError(
                f"The last interval must end where observation ends, at {exact(self.end)}. "
                "To count only a part, cut the record with between() first."
            )
        array[-1] = self.end
        return array

    def _summary(self) -> str:
        end = float(f"{self.end:.5g}") if self.end % 1 else self.end
        return f"{counted(self.n_failures, 'failure')} in {exact(end)} {units(self.unit)}"

    def _caption(self) -> str:
        name = ", ".join(filter(None, [self.name, self._part]))
        return f"{name}: {self._summary()}" if name else self._summary()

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
        same_frame = all(getattr(self, name) == getattr(other, name) for name in ("kind", "end", "unit", "_details"))
        return same_frame and all(map(np.array_equal, self.cumulative(), other.cumulative()))

    def __hash__(self) -> int:
        return hash((self.kind, self.n_failures, self.end, self.unit))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' {self.name}' if self.name else ''}: {self._summary()}>"

    def _repr_html_(self) -> str:
        rows = {f"Failure {self.kind}": self._summary(), "About": self.note, "Credit": self.credit}
        if carried := self._details.names():
            rows["Also holds"] = listed(carried)
        return html_table(self.name or type(self).__name__, [(key, text) for key, text in rows.items() if text])


def checked_ends(ends: Iterable[float]) -> Array:
    place = numbered("Interval end")
    cure = "Give the time at which each interval ends, in order; if these are lengths, add them up first."
    return checks.rising(checks.amounts(ends, place), place, cure, strictly=True)
