"""What a record may carry beside its failures: dates, fault ids, closings, classes, coverage, effort and size.

Coverage, effort and size are kept against time and not against rows, so a conversion leaves them as they are.
"""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted, exact, listed, unknown
from srm_widgets.data import checks, defects
from srm_widgets.data.checks import DataError, numbered
from srm_widgets.data.defects import Closings

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
"""The units in which a time can be turned into a date."""


class DetailOptions(TypedDict, total=False):
    """Coverage, each effort and size take a value for each row (failure or interval), or a mapping from time."""

    start: str | datetime.date | None
    """The date and time of time 0."""
    fault_ids: Iterable[object] | None
    """For each failure, the fault that caused it."""
    closed: Iterable[float | None] | None
    """For times, when each defect was closed, or nan while it is open. For counts, how many in each interval."""
    classes: Any
    """A DataFrame, or a mapping from names such as "Component": for each failure, the class that it is in. A failure
    that is in several has a list of them, with its main one first."""
    coverage: Any
    """The share covered so far, from 0 to 1."""
    effort: Any
    """A DataFrame, or a mapping from names: the effort spent since the row or time before."""
    size: Any
    """The program's size during each row, or from each time on. Or a DataFrame with the columns `size`, either `time`
    or `after_failure`, and, if it differs from the size, `developed`."""


@dataclass(frozen=True, eq=False)
class Track:
    """Values at rising times, of which the first is 0."""

    times: Array
    values: Array

    def __post_init__(self) -> None:
        self.times.setflags(write=False)
        self.values.setflags(write=False)

    @classmethod
    def of(cls, times: Array, values: Array) -> "Track":
        """Where several values share a time, the last one stands."""
        last = np.append(np.diff(times) > 0, True)
        return cls(times[last], values[last])

    def changes(self) -> "Track":
        """Without the rows of values that repeat the one before."""
        changed = np.append(True, np.diff(self.values, axis=0).any(axis=1))
        return Track(self.times[changed], self.values[changed])

    def at(self, t: Num) -> Any:
        """Joined by straight lines."""
        return np.interp(t, self.times, self.values)

    def in_force(self, t: Num) -> Any:
        """As steps."""
        return self.values[np.searchsorted(self.times, t, side="right") - 1]

    def cut(self, start: float, stop: float, *, steps: bool = False) -> "Track":
        inside = self.times[(self.times > start) & (self.times < stop)]
        times = np.r_[start, inside] if steps else np.r_[start, inside, stop]
        return Track(times - start, self.in_force(times) if steps else self.at(times))

    def __eq__(self, other: object) -> bool:
        same_times = isinstance(other, Track) and np.array_equal(self.times, other.times)
        return same_times and np.array_equal(self.values, other.values)  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Details:
    """`effort` is cumulative, and each of `size`'s values is a pair: the whole program, and its developed part."""

    start: pd.Timestamp | None = None
    fault_ids: tuple[str, ...] | None = None
    coverage: Track | None = None
    effort: Mapping[str, Track] = field(default_factory=dict)
    size: Track | None = None
    closed: Closings | None = None
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each failure's main value in each class."""
    also: Mapping[str, tuple[tuple[str, ...], ...]] = field(default_factory=dict)
    """Each failure's further values, for those classes in which some failure has several."""
    keys: tuple[str, ...] | None = field(default=None, compare=False)
    """What a tracker calls each defect. No figure depends on them, so records that differ only in these are equal."""
    rejections: tuple[str, ...] | None = field(default=None, compare=False)
    """For each defect, the status such as "Duplicate" by which the tracker says that it is none; or else ""."""

    @cached_property
    def members(self) -> dict[str, dict[str, Array]]:
        """For each value of each class, the places of all the failures that list it, in order of the first."""
        return {name: defects.members(values, self.also.get(name, ())) for name, values in self.classes.items()}

    @cached_property
    def class_values(self) -> dict[str, frozenset[str]]:
        return {name: frozenset(values) for name, values in self.members.items()}

    def having(self, name: str, values: Iterable[str]) -> Array:
        """Which failures list one of these values of a class."""
        found = np.zeros(len(self.classes[name]), bool)
        for value in self.members[name].keys() & values:
            found[self.members[name][value]] = True
        return found

    def listed_classes(self) -> dict[str, list[str | list[str]]]:
        """The classes in the form in which they are given."""
        return {
            name: [[main, *more] if more else main for main, more in zip_longest(values, self.also.get(name, ()))]
            for name, values in self.classes.items()
        }

    def updated(
        self, options: DetailOptions, kind: str, rows: Array, totals: Array, end: float, unit: str | None
    ) -> "Details":
        """With the options that a user gave, for a record whose rows end at these times with these running totals."""
        failures = int(totals[-1]) if len(totals) else 0
        readers: dict[str, Callable[[Any], Any]] = {
            "start": lambda given: _start(given, unit),
            "fault_ids": lambda given: _fault_ids(given, failures),
            "closed": lambda given: (
                defects.closing_times(given, rows, end)
                if kind == "times"
                else defects.closing_counts(given, rows, totals)
            ),
            "classes": lambda given: defects.classes(given, failures),
            "coverage": lambda given: _coverage(given, rows, end),
            "effort": lambda given: _effort(given, rows, end),
            "size": lambda given: _size(given, rows, totals, end),
        }
        changes: dict[str, Any] = {}
        for name, given in options.items():
            if name not in readers:
                raise TypeError(unknown("detail of a record", name, readers))
            changes[name] = getattr(Details(), name) if given is None else readers[name](given)
        if "classes" in changes:
            changes["classes"], changes["also"] = changes["classes"] or ({}, {})
        return replace(self, **changes)

    def date(self, t: float, unit: str | None) -> pd.Timestamp | None:
        """None if there is no start, or if the date lies beyond the calendar."""
        try:
            seconds = round(float(t) * SECONDS_IN[str(unit)], 6)
            return self.start and pd.Timestamp(self.start.to_pydatetime(warn=False) + datetime.timedelta(0, seconds))
        except (KeyError, OverflowError, ValueError):
            return None

    def of_failures(self, chosen: slice | Array) -> "Details":
        """For only these of the failures, on the same clock."""

        def taken(values: tuple[Any, ...]) -> tuple[Any, ...]:
            return values[chosen] if isinstance(chosen, slice) else tuple(values[index] for index in chosen.tolist())

        return replace(
            self,
            fault_ids=self.fault_ids and taken(self.fault_ids),
            keys=self.keys and taken(self.keys),
            closed=self.closed and self.closed.moved(self.closed.times[chosen]),
            rejections=self.rejections and taken(self.rejections),
            classes={name: taken(values) for name, values in self.classes.items()},
            also={name: more for name, values in self.also.items() if any(more := taken(values))},
        )

    def cut(self, start: float, stop: float, failures: slice, unit: str | None) -> "Details":
        """For a range that holds this slice of the failures. What was closed after it is still open."""
        closed = (kept := self.of_failures(failures)).closed
        return replace(
            kept,
            start=self.date(start, unit),
            coverage=self.coverage and self.coverage.cut(start, stop),
            effort={name: track.cut(start, stop) for name, track in self.effort.items()},
            size=self.size and self.size.cut(start, stop, steps=True),
            closed=closed and closed.moved(np.where(closed.times <= stop, closed.times - start, np.nan)),
        )

    def counted_to(self, ends: Array) -> "Details":
        """For counts in intervals with these ends."""
        return replace(self, closed=self.closed and self.closed.at_ends(ends))

    def reclocked(self, clock: Callable[[Array], Array], without: str) -> "Details":
        """On another clock, which has no dates."""

        def moved(track: Track) -> Track:
            return Track.of(clock(track.times), track.values)

        effort = {name: moved(track) for name, track in self.effort.items() if name != without}
        coverage, size = self.coverage and moved(self.coverage), self.size and moved(self.size)
        closed = self.closed and self.closed.moved(clock(self.closed.times))
        return replace(self, start=None, coverage=coverage, effort=effort, size=size, closed=closed)

    def columns(self, rows: Array) -> dict[str, Array]:
        """Coverage, effort and size for rows that end at these times."""
        found = {name: np.diff(track.at(rows), prepend=track.at(0)) for name, track in self.effort.items()}
        if self.coverage:
            found["coverage"] = self.coverage.at(rows)
        if self.size:
            found["size"] = self.size.in_force(np.append(0, rows)[:-1])[:, 0]
        return found

    def names(self) -> list[str]:
        """What is carried, in words."""
        held = {
            "dates": self.start,
            "fault ids": self.fault_ids,
            "closings": self.closed,
            f"classes ({', '.join(self.classes)})": self.classes,
            "coverage": self.coverage,
            "program size": self.size,
            f"effort ({', '.join(self.effort)})": self.effort,
        }
        return [name for name, value in held.items() if value]


def _start(given: Any, unit: str | None) -> pd.Timestamp:
    if unit not in SECONDS_IN:
        raise DataError(f"A start date needs a unit of {listed(SECONDS_IN, 'or')}, not {unit!r}.")
    try:
        date = datetime.datetime.fromisoformat(given) if isinstance(given, str) else given
        if isinstance(date, datetime.date | np.datetime64) and not pd.isna(date):
            return pd.Timestamp(date)
    except ValueError:
        pass
    raise DataError(f"The start must be a date, written like '2024-03-31' or '2024-03-31 09:00', not {given!r}.")


def _fault_ids(given: Any, failures: int) -> tuple[str, ...]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise DataError(f"Expected a list of fault ids, one for each failure, not {type(given).__name__}.")
    ids = []
    for index, cell in enumerate(given):
        if pd.isna(cell) is True or not str(cell).strip():
            raise DataError(
                f"Fault id {index + 1} is missing.", "If that failure's fault is unknown, give it a new id."
            )
        ids.append(str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip())
    if len(ids) != failures:
        raise DataError(
            f"There are {counted(len(ids), 'fault id')} for {counted(failures, 'failure')}.", "Give one each."
        )
    return tuple(ids)


def _by_time(given: Any) -> bool:
    return isinstance(given, Mapping) or (isinstance(given, pd.Series) and given.index.name == "time")


def _timed(given: Any, what: str, rows: Array, end: float) -> tuple[Array, Array]:
    """Times and values, from a value for each row or from a mapping."""
    if not _by_time(given):
        values = checks.amounts(given, numbered(f"{what} value"))
        if len(values) != len(rows) or not len(rows):
            raise DataError(
                f"{what} has {counted(len(values), 'value')} for {counted(len(rows), 'row')}.",
                "Give one for each failure or interval, or a mapping from time to value.",
            )
        return rows, values
    place = numbered(f"{what} time")
    times = checks.rising(checks.amounts(list(given.keys()), place), place, "Put them in order of time.")
    if not len(times) or times[-1] > end:
        raise DataError(f"{what} needs at least one time, and none after the end of observation, {exact(end)}.")
    return times, checks.amounts([value for _, value in given.items()], numbered(f"{what} value"))


def _coverage(given: Any, rows: Array, end: float) -> Track:
    times, values = _timed(given, "Coverage", rows, end)
    place = numbered("Coverage value")
    if (index := checks.first(values > 1)) is not None:
        raise DataError(
            f"{place(index)} is {exact(values[index])}.", "Give a share from 0 to 1: divide percentages by 100."
        )
    checks.rising(values, place, "Give the coverage reached so far, not the gain in each row.")
    return Track.of(np.append(0.0, times), np.append(0.0, values))


def _effort(given: Any, rows: Array, end: float) -> dict[str, Track]:
    if not isinstance(given, Mapping | pd.DataFrame):
        raise DataError("Effort needs a name, as in effort={'test hours': [8, 6, 7]}.")
    tracks = {}
    for name, column in given.items():
        times, values = _timed(column, f"Effort {name!r}", rows, end)
        tracks[str(name)] = Track.of(np.append(0.0, times), np.append(0.0, np.cumsum(values)))
    return tracks


def _size(given: Any, rows: Array, totals: Array, end: float) -> Track:
    columns = [given, given]
    if isinstance(given, pd.DataFrame):
        table = given.reset_index() if given.index.name in ("time", "after_failure") else given
        if "size" not in table or ("time" in table) == ("after_failure" in table):
            raise DataError("A size history needs a column 'size', and either 'time' or 'after_failure'.")
        when = pd.Index(table["time"] if "time" in table else _failure_times(table["after_failure"], rows, totals))
        columns = [table.get(name, table["size"]).set_axis(when.rename("time")) for name in ("size", "developed")]
    (times, whole), (_, developed) = (_timed(column, "Size", rows, end) for column in columns)
    if not _by_time(columns[0]):
        times = np.append(0.0, times[:-1])
    if times[0] > 0:
        raise DataError("A size history must begin with the size at the start: at time 0, or after failure 0.")
    if (index := checks.first((whole == 0) | (developed == 0))) is not None:
        raise DataError(f"Size value {index + 1} is 0.", "Give the size of the whole program at that point.")
    return Track.of(times, np.column_stack([whole, developed])).changes()


def _failure_times(numbers: Any, rows: Array, totals: Array) -> Array:
    """The end of the row that holds each numbered failure; 0 for failure 0."""
    place = numbered("'After failure' in row")
    after = checks.rising(checks.whole(numbers, place), place, "Put the rows in order.")
    totals = np.append(0, totals)
    if (index := checks.first(after > totals[-1])) is not None:
        raise DataError(f"{place(index)} is {after[index]}, but the record has {counted(int(totals[-1]), 'failure')}.")
    return np.append(0.0, rows)[np.searchsorted(totals, after)]
