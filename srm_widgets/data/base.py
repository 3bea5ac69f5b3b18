"""What both kinds of failure record share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, NoReturn, Self, TypeVar, Unpack

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._signatures import keywords
from srm_widgets._text import counted, exact, html_table, listed, unknown
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import checks, clock, defects
from srm_widgets.data.checks import DataError, numbered
from srm_widgets.data.clock import ROUNDING
from srm_widgets.data.details import DetailOptions, Details
from srm_widgets.data.observed import record_chart
from srm_widgets.data.titles import title

MOST_ROWS = 10_000_000
FINDINGS = "_findings"
"""The attribute under which a record keeps what has been worked out from it."""


_Record = TypeVar("_Record", bound="BaseRecord")


class Origin(NamedTuple):
    """Where a record came from."""

    part: str | None = None
    """The range, release or part that a study has cut it from its data."""
    release: str | None = None
    """The release that it is, among a tracker's."""
    starts_late: bool = False
    """Whether it was cut from a record that has earlier failures."""
    is_selection: bool = False
    """Whether it has only some of the failures in its time."""
    class_values: Mapping[str, frozenset[str]] = {}
    """The values of each class in the record that it was cut from. It may have none of the defects of some."""
    converted_from: Any = None
    """The observed record of the other kind that it was made from."""
    read_from: Any = None
    """Its `Provenance`, if it is just as the reader gave it."""


class BaseRecord(ABC):
    """What both kinds of record share. Observation runs from time 0 to `end`."""

    kind: ClassVar[str]
    n_failures: int
    end: float
    unit: str | None
    name: str | None = None
    credit: str | None = None
    note: str | None = None
    """What the record is, and how it was read or derived."""
    warnings: tuple[str, ...] = ()
    """Doubts about how it was read, none of which stopped the reading."""
    _details = Details()
    _origin = Origin()

    @abstractmethod
    def cumulative(self) -> tuple[Array, Array]:
        """Give two arrays: the times at which the running total of failures is known, and the total at each."""

    @abstractmethod
    def between(self, start: float = 0, stop: float | None = None) -> Self:
        """Cut out a part of the record, and restart the clock at its start.

        Parameters
        ----------
        start, stop : float
            The part lies after `start`, up to and including `stop`, which is the record's end by default. Counts can be
            cut only at the edge of an interval.

        Returns
        -------
        FailureTimes or FailureCounts
            A defect that was closed after `stop` is open in it.
        """

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Give a table with a row for each failure or interval."""

    @property
    def start(self) -> pd.Timestamp | None:
        """The date and time at which the clock starts; None if the record has no dates."""
        return self._details.start

    @property
    def fault_ids(self) -> tuple[str, ...] | None:
        """The fault that caused each failure; None if that is not known."""
        return self._details.fault_ids

    @property
    @abstractmethod
    def closed(self) -> Array | None:
        """For times, when each defect was closed, or nan while it is open. For counts, how many in each interval."""

    @property
    def n_open(self) -> int | None:
        """The number of defects that are still open at the end; None if the record has no closings."""
        return None if self._details.closed is None else int(np.isnan(self._details.closed.times).sum())

    @property
    def classes(self) -> pd.DataFrame | None:
        """A table with a row for each failure and a column for each class, such as its component; or None."""
        classes = self._details.classes
        return pd.DataFrame(dict(classes), pd.RangeIndex(1, self.n_failures + 1, name="failure")) if classes else None

    def split(self, name: str, *, restart: bool = False, overlap: bool = False) -> dict[str, Self]:
        """Split the record by one of its classes, such as the component or the version.

        Parameters
        ----------
        name : str
            The name of the class.
        restart : bool
            Whether each record's clock starts just before its first failure, as suits releases.
        overlap : bool
            Whether a defect that lists several values counts under each of them. Otherwise it
            counts only under its main value, and the other records have a warning.

        Returns
        -------
        dict
            A record for each value, in the order of their first failures.

        Examples
        --------
        >>> list(srm.datasets.load("simulated_tracker").split("Affects Version/s"))
        ['1.0', '1.1', '2.0']
        """
        classes = self._details.classes
        if name not in classes:
            cure = "Read it from a tracker with a column such as Component, or give it classes=."
            raise DataError(unknown("class", name, classes) if classes else f"This record has no classes. {cure}")
        parts, members = {}, self._details.members[name]
        for value, chosen in (members if overlap else defects.members(classes[name])).items():
            part = only(self, chosen, f"{name} {value}")
            if more := len(members[value]) - len(chosen):
                left_out = f"This leaves out {counted(more, 'defect')} with {name} {value} listed after another."
                part = labelled(part, warnings=(*part.warnings, f"{left_out} To count those, split with overlap=True."))
            parts[value] = labelled(part._restarted(), release=value) if restart else part  # noqa: SLF001 - a record of this same class
        return parts

    @abstractmethod
    def _only(self, chosen: Array) -> Self:
        """These failures alone, by their places in order."""

    @abstractmethod
    def _restarted(self) -> Self:
        """Without the quiet time before the first failure."""

    @property
    def coverage(self) -> pd.Series | None:
        """The share of the program that tests had covered at each time; None if that is not known."""
        track = self._details.coverage
        return (
            None
            if track is None
            else pd.Series(track.values, pd.Index(track.times, name="time"), name="coverage", copy=True)
        )

    @property
    def effort(self) -> pd.DataFrame | None:
        """A table of the effort that was spent in each interval, with a column for each kind; or None."""
        if not (tracks := self._details.effort):
            return None
        times = np.unique(np.concatenate([track.times for track in tracks.values()]))
        spent = {name: np.diff(track.at(times)) for name, track in tracks.items()}
        return pd.DataFrame(spent, pd.Index(times[1:], name="time"))

    @property
    def size(self) -> pd.DataFrame | None:
        """A table of the size of the program, and of its developed part, from each time on; or None."""
        track = self._details.size
        return (
            None
            if track is None
            else pd.DataFrame(track.values, pd.Index(track.times, name="time"), ["size", "developed"], copy=True)
        )

    def date(self, t: float) -> pd.Timestamp | None:
        """Give the date at a reading of the record's clock.

        Parameters
        ----------
        t : float
            The time, in the record's unit.

        Returns
        -------
        pandas.Timestamp or None
            It is None if the record has no dates, or if the time lies beyond the calendar.
        """
        return self._details.date(t, self.unit)

    @keywords(DetailOptions.__annotations__)
    def with_details(self, **details: Unpack[DetailOptions]) -> Self:
        """Give a copy of the record that carries more, or less, about its failures.

        Each detail becomes an attribute, and is carried through ranges and conversions. None
        removes one. Coverage, effort and size take a value for each row (failure or interval),
        or a mapping from time to value. Between those times, coverage and effort grow evenly,
        and size stays the same.

        Parameters
        ----------
        start : str or date, optional
            The date of time 0. The unit must be seconds, minutes, hours, days or weeks.
        fault_ids : list, optional
            The fault that caused each failure. Shanthikumar's model uses it.
        closed : list of float, optional
            For times, when each defect was closed, or nan while it is open. For counts, how
            many were closed in each interval. The backlog uses it.
        classes : mapping or DataFrame, optional
            Under a name such as "Component", each failure's class, or a list of them with the
            main one first.
        coverage : list or mapping, optional
            The share of the program that is covered so far, from 0 to 1. The enhanced NHPP uses
            it.
        effort : mapping or DataFrame, optional
            Under a name such as "test hours", the effort that was spent in each row. The models
            of effort use it.
        size : list, mapping or DataFrame, optional
            The program's size, for Chang and Leu's evolving model. A DataFrame has the columns
            `size`, either `time` or `after_failure`, and `developed` if that differs from the
            size.

        Returns
        -------
        FailureTimes or FailureCounts
        """
        updated = self._details.updated(details, self.kind, *self.cumulative(), self.end, self.unit)
        return labelled(self, details=updated, read_from=None)

    def on_effort(self, name: str) -> Self:
        """Give the record with one kind of effort as its clock.

        Parameters
        ----------
        name : str
            The name of the effort, which becomes the unit.

        Returns
        -------
        FailureTimes or FailureCounts
            An interval with no effort joins the one before it.

        Examples
        --------
        >>> srm.FailureCounts([5, 0, 3], effort={"hours": [30, 12, 55]}).on_effort("hours").ends.tolist()
        [30.0, 42.0, 97.0]
        """
        tracks = self._details.effort
        if name not in tracks:
            raise DataError(unknown("effort", name, tracks) if tracks else "This record carries no effort.")
        track = tracks[name]
        if track.values[-1] == track.values[0]:
            raise DataError(f"No effort {name!r} was spent, so it cannot be the clock.", "Choose another.")

        def spent(t: Any) -> Any:
            return track.at(t) - track.values[0]

        how = f"The clock is the effort {name!r}."
        moved, details = self._on_clock(spent, name), self._details.reclocked(spent, name)
        return derived(
            moved, self, how, details.counted_to(moved.cumulative()[0]) if self.kind == "counts" else details
        )

    @abstractmethod
    def _on_clock(self, clock: Callable[[Any], Any], unit: str) -> Self:
        """The failures alone, with every time put through a clock that never runs backwards."""

    def plot(self, *, ax: OwnAxes = None) -> Figure:
        """Draw the running total of failures.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(record_chart(self), ax)

    def _carry(self, details: DetailOptions) -> None:
        if details:
            self.__setstate__(vars(self.with_details(**details)))

    def _frame(self, noun: str, columns: dict[str, Any]) -> pd.DataFrame:
        rows = self.cumulative()[0]
        columns |= {} if self.closed is None else {"closed": self.closed}
        classes = self._details.classes if self.kind == "times" else {}
        columns |= {f"{name} (class)" if name in columns else name: values for name, values in classes.items()}
        extra = {f"{name} (effort)" if name in columns else name: v for name, v in self._details.columns(rows).items()}
        return pd.DataFrame(columns | extra, index=pd.RangeIndex(1, len(rows) + 1, name=noun))

    def _interval_ends(self, ends: int | Iterable[float]) -> Array:
        if isinstance(ends, int | np.integer):
            if not 1 <= int(ends) <= MOST_ROWS:
                raise DataError(f"The number of intervals must be from 1 to {MOST_ROWS:,}, not {ends}.")
            return np.linspace(0, self.end, int(ends) + 1)[1:]
        array = checked_ends(ends)
        if not len(array) or not math.isclose(array[-1], self.end, rel_tol=ROUNDING):
            raise DataError(
                f"The last interval must end where observation ends, at {exact(self.end)}.",
                "To count only a part, cut the record with between() first.",
            )
        array[-1] = self.end
        return array

    def __getstate__(self) -> dict[str, Any]:
        # What has been worked out from this record does not go with a copy, which may be changed, or with a pickle.
        return {name: value for name, value in vars(self).items() if name != FINDINGS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
        self.__dict__.update(state)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"A record cannot be changed. Build a new {type(self).__name__} with another {name}.")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseRecord):
            return NotImplemented
        same_frame = all(getattr(self, name) == getattr(other, name) for name in ("kind", "end", "unit", "_details"))
        return same_frame and all(map(np.array_equal, self.cumulative(), other.cumulative()))

    def __hash__(self) -> int:
        return hash((self.kind, self.n_failures, self.end, self.unit))

    def __repr__(self) -> str:
        doubts = "".join(f". Warning: {each.removesuffix('.')}" for each in self.warnings)
        return f"<{type(self).__name__}{f' {self.name}' if self.name else ''}: {clock.extent(self)}{doubts}>"

    def _repr_html_(self) -> str:
        rows = {f"Failure {self.kind}": clock.extent(self), "About": own_note(self), "Credit": self.credit}
        if carried := self._details.names():
            rows["Also holds"] = listed(carried)
        rows["Warnings"] = " ".join(self.warnings)
        return html_table(self.name or type(self).__name__, [(key, text) for key, text in rows.items() if text])


def checked_ends(ends: Iterable[float]) -> Array:
    place = numbered("Interval end")
    cure = "Give the time at which each interval ends, in order; if these are lengths, add them up first."
    return checks.rising(checks.amounts(ends, place), place, cure, strictly=True)


def details_of(data: BaseRecord) -> Details:
    return data._details  # noqa: SLF001 - the package's way behind this front


def origin_of(data: BaseRecord) -> Origin:
    return data._origin  # noqa: SLF001 - the package's way behind this front


def labelled(data: _Record, *, details: Details | None = None, **labels: Any) -> _Record:
    """A copy with other details, or with another name, credit, note, warnings, unit or field of its Origin."""
    origin = origin_of(data)._replace(**{name: labels.pop(name) for name in labels.keys() & Origin._fields})
    copy = object.__new__(type(data))
    copy.__setstate__(data.__getstate__() | labels | {"_details": details or details_of(data), "_origin": origin})
    return copy


def derived(
    data: _Record, parent: BaseRecord, how: str, details: Details | None = None, starts_late: bool = False
) -> _Record:
    """A new record, with the labels and the details of the one that it was made from."""
    note = f"{parent.note or ''} {how}".strip()
    labels = {"name": parent.name, "credit": parent.credit, "warnings": parent.warnings}
    kept: dict[str, Any] = {
        "release": origin_of(parent).release,
        "starts_late": starts_late or origin_of(parent).starts_late,
    }
    kept |= {"is_selection": origin_of(parent).is_selection, "class_values": _class_values(parent)}
    return labelled(data, **labels, **kept, note=note, details=details or details_of(parent))


def ended_sooner(data: _Record) -> _Record:
    """The record without the warnings about an end that has been cut off."""
    stale = [each for each in data.warnings if each.startswith((defects.ENDS_AT_FINDING, defects.ENDS_AT_CLOSING))]
    note = data.note or ""
    for each in stale:
        note = note.replace(f" {each}", "")
    return labelled(data, note=note, warnings=tuple(w for w in data.warnings if w not in stale)) if stale else data


def _class_values(data: BaseRecord) -> Mapping[str, frozenset[str]]:
    return origin_of(data).class_values or details_of(data).class_values


def only(data: _Record, chosen: Array, what: str) -> _Record:
    """A record of just these failures, by their places in order, on the same clock. There may be none."""
    part = derived(data._only(chosen), data, f"Only {what}.", details_of(data).of_failures(chosen))  # noqa: SLF001 - its own module
    return labelled(part, is_selection=True)


def own_note(data: BaseRecord) -> str:
    """The record's note without its warnings, which the note repeats, for a place that shows the two apart."""
    return (data.note or "").replace(" ".join(data.warnings), "", 1).strip()


def all_of(data: BaseRecord) -> str:
    """ "the whole record", unless it is a range, release or part of one, which is then named."""
    return f"all of {part}" if (part := origin_of(data).part) else "the whole record"


def caption(data: BaseRecord, noun: str = "failure") -> str:
    name = ", ".join(filter(None, [title(data.name), origin_of(data).part]))
    return f"{name}: {clock.extent(data, noun)}" if name else clock.extent(data, noun)
