"""Times on a record's clock: what had been seen by then, where it can be cut, and how a time is said."""

import contextlib
import datetime
import re
from typing import Any, ClassVar, Protocol

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted, exact, one_unit, units
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError
from srm_widgets.data.details import SECONDS_IN

ROUNDING = 1e-12
_NUMBERED = ("days", "working days", "weeks", "months", "periods")


class Timeline(Protocol):
    """As much of a record as its clock and its charts need."""

    kind: ClassVar[str]
    n_failures: int
    end: float
    unit: str | None
    name: str | None

    @property
    def start(self) -> pd.Timestamp | None: ...
    def cumulative(self) -> tuple[Array, Array]: ...
    def date(self, t: float) -> pd.Timestamp | None: ...


def checked_range(data: Timeline, start: float, stop: float | None) -> tuple[float, float, str]:
    start = checks.amount(start, "The start of the range")
    stop = data.end if stop is None else checks.amount(stop, "The stop of the range")
    if not start < min(stop, data.end) or stop > data.end * (1 + ROUNDING):
        raise DataError(
            f"The range {exact(start)} to {exact(stop)} is not a part of this record.",
            f"Choose a start before the stop, both from 0 to {exact(data.end)}.",
        )
    return start, min(stop, data.end), f"Cut to the range {exact(start)} to {exact(stop)}."


def seen_by(data: Timeline, t: Num) -> Any:
    """The failures up to time t. Within an interval, its count is spread evenly."""
    times, totals = data.cumulative()
    if data.kind == "counts":
        return np.interp(t, np.append(0.0, times), np.append(0, totals))
    return np.searchsorted(times, t, side="right")


def cut_before(data: Timeline, t: float) -> float:
    """The latest time, up to t, at which the record can be cut."""
    if data.kind == "times":
        return t
    edges = np.append(0.0, data.cumulative()[0])
    return float(edges[np.searchsorted(edges, t * (1 + ROUNDING), side="right") - 1])


def cut_near(data: Timeline, t: float) -> float:
    """A time near t at which the record can be cut: an interval's edge, or a round number."""
    if data.kind == "times":
        return 0.0 if t < 0.01 * data.end else data.end if t > 0.99 * data.end else float(f"{t:.3g}")
    edges = np.append(0.0, data.cumulative()[0])
    return float(edges[np.abs(edges - t).argmin()])


def when(data: Timeline, t: float) -> str:
    """A time on the record's clock, as a date if it has dates."""
    if (date := data.date(t)) is None:
        name = one_unit(data.unit) if data.unit in _NUMBERED else "time"
        return f"{name} {exact(float(f'{t:.6g}'))}"
    return date.strftime("%Y-%m-%d" if data.unit in ("days", "weeks") else "%Y-%m-%d %H:%M")


def until(data: Timeline, t: float) -> str:
    """`when` for the end of a stretch: one that ends at midnight is said to end on the day before."""
    return when(data, t * (1 - 1e-9) if data.start and data.unit in ("days", "weeks") else t)


def span(data: Timeline, start: float, stop: float) -> str:
    return f"{when(data, start)} to {until(data, stop)}"


def spelt_date(given: object) -> str | None:
    """ "2024-12-31" for 20241231, as a whole number or as text. None for anything that does not spell a date."""
    if re.fullmatch(r"(19[789]|20\d)\d{5}", digits := str(given).strip()):
        with contextlib.suppress(ValueError):
            return datetime.date.fromisoformat(digits).isoformat()
    return None


def iso_date(date: str | datetime.date | np.datetime64) -> str:
    """A date as "2024-03-31", with any time of day after it. Text may be written so, or with its month in words."""
    if not isinstance(date, str):
        return pd.Timestamp(date).isoformat(" ", "seconds")[:19].removesuffix(" 00:00:00")
    for form in ("%d %B %Y", "%d %b %Y", "%d %b %y", "%B %d %Y", "%b %d %Y"):
        with contextlib.suppress(ValueError):
            return datetime.datetime.strptime(" ".join(re.split(r"[\s,./-]+", date.strip())), form).date().isoformat()
    try:
        datetime.datetime.fromisoformat(date.strip())
    except ValueError:
        raise DataError(f"{date!r} is not a date.", "Type it like 2024-03-31, or 2024-03-31 09:00.") from None
    return spelt_date(date) or date.strip()


def time_of(data: Timeline, date: str | datetime.date | np.datetime64, *, inclusive: bool) -> float:
    """The time of a date. If `inclusive`, a date alone stands for the end of that day."""
    assert data.start is not None
    moment = datetime.datetime.fromisoformat(date := iso_date(date)).replace(tzinfo=None)
    seconds = (moment - data.start.tz_localize(None)).total_seconds() + 86_400 * (inclusive and len(date) <= 10)
    return seconds / SECONDS_IN[str(data.unit)]


def extent(data: Timeline, noun: str = "failure") -> str:
    """So many failures in so long."""
    digits = max(len(f"{data.end:.0f}"), 2) if data.start else 5
    end = float(f"{data.end:.{digits}g}") if data.end % 1 else data.end
    words = f"{counted(data.n_failures, noun)} in {exact(end)} {one_unit(data.unit) if end == 1 else units(data.unit)}"
    return f"{words}, counted in {counted(len(data.cumulative()[0]), 'interval')}" if data.kind == "counts" else words
