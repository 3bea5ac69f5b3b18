"""`assess`: where a project stands, with no model to choose. The Overview, the report and `portfolio` lead with it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from srm_widgets._text import html_table, unknown
from srm_widgets.analysis.result import Result, figure
from srm_widgets.charts.chart import Chart
from srm_widgets.data import speech, typed_times
from srm_widgets.data.base import caption
from srm_widgets.data.records import Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import charts, past
from srm_widgets.forecasting.answers import FurtherTesting, NewFailures, doubts, points, rounded_within, sentence
from srm_widgets.forecasting.backlog import OpenDefects
from srm_widgets.forecasting.forecast import Forecast, backlog_of, forecast, future_of, target_rate
from srm_widgets.forecasting.scenarios import TRUSTED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VIEWS = {"total": "Failures so far and ahead", "rate": "Failures in each period", "open": "Open defects"}
_DIRECTIONS = {"growth": "slowing", "decay": "speeding up", "no trend": "no clear trend", "too little data": "unknown"}
_PERIODS_DRAWN = 20


def assess(
    data: Record,
    *,
    horizon: Horizon | None = None,
    intensity: float | None = None,
    mttf: float | None = None,
    reliability: float | None = None,
    mission: float | None = None,
    open_defects: int | None = None,
    earlier: Iterable[Record] = (),
) -> Assessment:
    """The trend, what to expect in the `horizon`, and how many faults remain. A target is optional, and is given as to
    a forecast's `testing_needed`. `horizon` and `earlier` are as for a forecast."""
    goal = {"intensity": intensity, "mttf": mttf, "reliability": reliability, "open_defects": open_defects}
    return assessed(forecast(checked_record(data), earlier=earlier), horizon, goal, mission)


def assessed(ahead: Forecast, horizon: Horizon | None, goal: dict[str, Any], mission: float | None) -> Assessment:
    data, goal = ahead.data, {name: value for name, value in goal.items() if value is not None}
    horizon = speech.usual_period(data) if horizon is None else typed_times.horizon_of(data, horizon)
    target, most, rate = ahead.testing_needed(**goal, mission=mission) if goal else None, goal.get("open_defects"), None
    if goal and most is None:
        rate = target_rate(data, goal.get("intensity"), goal.get("mttf"), goal.get("reliability"), mission)[0]
    return Assessment(data, ahead, horizon, target, rate, most)


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """`target` is the answer to the target, or None if none was given."""

    data: Record
    forecast: Forecast
    horizon: float
    target: FurtherTesting | None
    _rate: float | None
    _most_open: int | None

    @property
    def direction(self) -> Literal["slowing", "speeding up", "no clear trend", "unknown"]:
        """Lately, if that is clear, or else over the whole record. A change that has levelled off is no trend."""
        course = future_of(self.forecast).course
        return _DIRECTIONS["no trend" if course.has_ended else course.verdict]  # type: ignore[return-value]

    @cached_property
    def coming(self) -> NewFailures:
        """The failures in the horizon."""
        return self.forecast.failures(self.horizon)

    @cached_property
    def backlog(self) -> OpenDefects | None:
        """The defects open at the horizon, if the record has closings."""
        return None if self.data.n_open is None else self.forecast.backlog(self.horizon)

    @cached_property
    def at_least(self) -> int:
        """A floor under the faults that remain: with a chance of 95%, this many come in half the record's length."""
        return int(self.forecast.failures(TRUSTED * self.data.end).quantile(0.05))

    @property
    def remaining(self) -> tuple[int, int] | None:
        """The faults that remain, across the models that suit the data; None if these data cannot say."""
        return future_of(self.forecast).remaining.ends

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The reasons to doubt the answers that are particular to this record."""
        answers = filter(None, [self.coming, self.target, self.backlog])
        found = [*self.data.warnings, *(doubt for answer in answers for doubt in doubts(answer))]
        held = self.forecast.track_record["held"]
        if (missed := len(held) - held.sum()) >= 3:
            found.append(f"This record changes pace abruptly: {missed} of {len(held)} earlier forecasts on it missed.")
        return tuple(dict.fromkeys(found))

    def to_dict(self) -> dict[str, Any]:
        """The answers as plain values, for JSON. A time that is never reached is None."""
        data, target = self.data, self.target

        def spread(count: NewFailures | OpenDefects) -> dict[str, int]:
            return dict(zip(("low", "median", "high"), points(count), strict=True))

        aim: dict[str, Any] | None = None
        if target:
            aim = {
                name: time if (time := getattr(target, name)) < math.inf else None for name in ("time", "low", "high")
            }
            aim |= {"status": target.status, "date": target.date and target.date.isoformat()}
        return {
            "data": {"name": data.name, "failures": data.n_failures, "end": data.end, "unit": data.unit},
            "answer": headline(self),
            "direction": self.direction,
            "horizon": self.horizon,
            "coming": spread(self.coming),
            "target": aim,
            "open": self.backlog and {"now": data.n_open, **spread(self.backlog)},
            "faults": {"at_least": self.at_least, "range": self.remaining and list(self.remaining)},
            "cautions": list(self.cautions),
        }

    def plot(self, view: str = "total") -> Figure:
        """A static figure of the past and the fan: "total", "rate" or, for a record with closings, "open"."""
        return figure(chart(self, view))

    def __str__(self) -> str:
        return "\n".join([headline(self), *(f"{label}: {words}" for label, words in self._rows())])

    def __repr__(self) -> str:
        return f"<Assessment: {headline(self)}>"

    def _repr_html_(self) -> str:
        return html_table(headline(self), [("Data", caption(self.data)), *self._rows()])

    def _rows(self) -> list[tuple[str, str]]:
        return [*lines(self, faults_left(self)), *(("Caution", each) for each in self.cautions)]


def headline(view: Assessment) -> str:
    return f"{past.opening(view.data, future_of(view.forecast).course)} {sentence(view.coming)}"


def lines(view: Assessment, faults: str) -> list[tuple[str, str]]:
    """What follows the headline, with labels. The words on the faults are handed in, since they take longer."""
    future = future_of(view.forecast)
    found = {
        "Lately": past.lately(view.data, future.course),
        "Last release": past.against_last(future),
        "Backlog": view.backlog and f"{sentence(view.backlog)} {view.forecast.time_to_fix}",
        "Target": view.target and sentence(view.target),
        "Faults left": faults,
        "Wrong if": past.assumption(view.data),
    }
    return [(label, words) for label, words in found.items() if words]


def floor(view: Assessment) -> str:
    if not view.at_least:
        return "Possibly none."
    least, span = rounded_within(view.at_least, view.at_least), speech.roughly(view.data, TRUSTED * view.data.end)
    return f"At least {least:,}: that many are 95% likely to be found within {span.removeprefix('less than ')}."


def rounded_remaining(view: Assessment) -> str:
    """ "5 to 60", or nothing if these data cannot say."""
    ends = view.remaining
    return " to ".join(f"{rounded_within(end, ends[1]):,}" for end in ends) if ends else ""


def faults_left(view: Assessment) -> str:
    if (found := future_of(view.forecast).remaining).ends is None:
        return f"{floor(view)} How many in all, these data cannot say: {found.why_not}."
    models = "the one growth curve that suits" if found.models == 1 else f"the {found.models} growth curves that suit"
    return f"{floor(view)} In all, {rounded_remaining(view)}, if the rest follows {models} these data."


def views(view: Assessment) -> dict[str, str]:
    """The charts that this record has. The first is the one that bears on its target."""
    first = "open" if view._most_open is not None else "rate" if view.target else "total"  # noqa: SLF001 - its own module
    return {name: VIEWS[name] for name in (first, *VIEWS) if name != "open" or view.backlog}


def chart(view: Assessment, name: str) -> Chart:
    if name not in views(view):
        raise ValueError(unknown("view", name, views(view)))
    data, future, reach = view.data, future_of(view.forecast), charts.reach(view.data, view.horizon, view.target)
    rate, most = view._rate, view._most_open  # noqa: SLF001 - its own module
    if name == "open":
        return charts.backlog(data, backlog_of(view.forecast), reach, most, totals=False)
    if name == "total":
        return charts.fan(future, max(reach, TRUSTED * data.end), since=0)
    period = speech.natural(data, data.end / min(max(data.n_failures / 5, 4), _PERIODS_DRAWN))
    return charts.rates(future, period, reach, rate)
