"""The defects that will be open: those open now that outlast the wait, and those still to come that do."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted
from srm_widgets.data import speech
from srm_widgets.data.base import origin_of
from srm_widgets.forecasting import paths
from srm_widgets.forecasting.answers import Answer, Count, FurtherTesting
from srm_widgets.forecasting.constants import CLOSING
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.laws import dispersed
from srm_widgets.forecasting.scenarios import COUNT, Scenarios, count_quantiles

_PACES = CLOSING.pace * np.exp(CLOSING.doubt * paths.deviates(2 * COUNT)[0])
"""Each scenario of arrivals meets two of these."""
_AGE_GROUPS = 40
_ARRIVALS = np.linspace(0, 1, 25) ** 2
"""How long before the horizon, as shares of it. The latest arrivals matter most."""


@dataclass(frozen=True, eq=False)
class Backlog:
    """`fixing` multiplies the pace of closing, and `arrivals` the failures to come."""

    lives: Lives
    scenarios: Scenarios
    recent_pace: float = 1.0
    fixing: float = 1.0
    arrivals: float = 1.0

    @cached_property
    def _open(self) -> tuple[Array, Array]:
        """The open defects in groups of like age: each group's mean age, and its size."""
        ages = np.sort(self.lives.ages[~self.lives.is_closed])
        groups = np.array_split(ages, min(len(ages), _AGE_GROUPS)) if len(ages) else []
        return np.array([group.mean() for group in groups]), np.array([len(group) for group in groups])

    def at(self, wait: Num) -> tuple[Array, Callable[[Array], Array]]:
        """Each scenario's mean along a last axis, and what gives its chance of at most so many."""
        wait, (ages, sizes), wear = np.asarray(wait, float)[..., None], self._open, self.lives.wear
        paces = self.fixing * self.recent_pace * _PACES[:, None]
        stays = np.exp(-paces * (wear(ages + wait) - wear(ages))[..., None, :])
        ago = wait * _ARRIVALS
        coming = -np.diff(np.tile(self.scenarios.expected(wait - ago), 2).mT)
        lasting = np.exp(-paces * wear((ago[..., 1:] + ago[..., :-1]) / 2)[..., None, :])
        means = stays @ sizes + self.arrivals * (coming * lasting).sum(axis=-1)
        ratios = (1 - stays**2 @ sizes / np.maximum(means, 1e-300)).clip(0, 1)
        return means, partial(_at_most, means, ratios)

    def quantiles(self, wait: Num, levels: Array) -> Array:
        means, at_most = self.at(wait)
        return count_quantiles(at_most, means, levels)

    def first_down_to(self, most: int) -> Array:
        """The waits at which the chance of at most so many being open first reaches 5%, 50% and 95%."""
        waits = self.lives.end * np.append(0, np.geomspace(0.002, 20, 120))
        chances = np.maximum.accumulate(self.at(waits)[1](np.array(most)).mean(axis=-1))
        found = []
        for level in (0.05, 0.5, 0.95):
            k = int(np.searchsorted(chances, level))
            near = slice(max(k - 1, 0), k + 1)
            found.append(np.interp(level, chances[near], waits[near]) if k < len(waits) else math.inf)
        return np.array(found)


def _at_most(means: Array, ratios: Array, counts: Num) -> Array:
    return dispersed(np.asarray(counts, float)[..., None], means, ratios)


def cautious_case(future: Future, backlog: Backlog, most: int) -> Backlog | None:
    """The backlog with no slowing of new defects, if a limit is judged on that and not on the median forecast."""
    if future.grows or not backlog.arrivals or (~backlog.lives.is_closed).sum() <= most:
        return None
    return replace(backlog, scenarios=future.cautious)


def backlog_doubts(future: Future) -> list[str]:
    data, doubts = future.data, []
    if (share := future.slowdown) < 1:
        period = speech.period(data, speech.usual_period(data))
        doubts.append(
            f"In the last {period}, closing fell to {share:.0%} of its usual pace. The backlog allows for it."
        )
    if data.n_failures and not data.n_open:
        doubts.append("Every defect here is closed. If the export left out the open ones, the backlog is hidden.")
    if origin_of(data).starts_late:
        doubts.append("Defects found before the chosen range are not counted, even if they are open.")
    return doubts


class OpenDefects(Count):
    """The number of defects that are open at the `horizon` after the record's end."""

    def _doubts(self) -> list[str]:
        return [*backlog_doubts(self._future), *super()._doubts()]

    @property
    def _sentence(self) -> str:
        data, (median, spread) = self._data, self._figures()
        day = speech.day(data, data.end + self.horizon)
        when = f"on {day}" if day else f"in {speech.chosen(data, self.horizon)}"
        expected = f"about {median:,}" if median else "none"
        return speech.ranged(f"{data.n_open:,} open now; expect {expected} {when}", spread) + "."


@dataclass(frozen=True, eq=False, repr=False)
class Clearing(FurtherTesting):
    """The `time` until it is as likely as not that few enough defects are open."""

    _median_time: float | None
    """The time by the median forecast, where this answer is that of the cautious case instead."""

    @property
    def _reach(self) -> float:
        return self.time if self.time < math.inf else self._median_time or math.inf

    def _doubts(self) -> list[str]:
        return [*self._other_case(), *backlog_doubts(self._future), *Answer._doubts(self)]  # noqa: SLF001 - skips the trend

    def _other_case(self) -> list[str]:
        if self._median_time is None:
            return []
        outcome = "but does not meet the target either"
        if self._median_time < math.inf:
            outcome = f"and meets the target in {speech.about(self._data, self._median_time)}"
        median = f"The median forecast lets new defects slow down, {outcome}."
        return [f"With no clear growth, plan on the cautious case. {median}"]

    @property
    def _sentence(self) -> str:
        data, aim = self._data, self._aim
        if self.status == "already met":
            return f"{aim} is already met: {data.n_open:,} now."
        if self._median_time is not None:
            aim = f"In the cautious case, where new defects do not slow down, {aim[0].lower()}{aim[1:]}"
        if self.status == "not reached":
            return f"{aim} is not reached unless fewer defects are found, or each is fixed sooner: {data.n_open:,} now."
        by = f", by {day}" if (day := speech.day(data, data.end + self.time)) else ""
        spread = speech.between(data, self.low, self.high)
        return speech.ranged(f"{aim} should be met in {speech.wait(data, self.time)}{by}", spread) + "."


@dataclass(frozen=True, eq=False, repr=False)
class ClosingNeeded(Answer):
    """The `rate` of closing that leaves `open_defects` at the `horizon`, if the median number arrive. `low` and
    `high` are for the ends of their 90% range, and `recent` is the rate in the period just past."""

    open_defects: int
    horizon: float
    rate: float
    low: float
    high: float
    recent: float
    _expected: float
    """The rate that the forecast of the backlog implies: it leaves the median open, if the median number arrive."""

    @property
    def _reach(self) -> float:
        return self.horizon

    def __float__(self) -> float:
        return self.rate

    def _doubts(self) -> list[str]:
        return [*backlog_doubts(self._future), *super()._doubts()]

    @property
    def _sentence(self) -> str:
        data, day = self._data, speech.day(self._data, self._data.end + self.horizon)
        aim = f"To have {limit(self.open_defects)} " + (
            f"by {day}" if day else f"in {speech.chosen(data, self.horizon)}"
        )
        if not self.rate:
            return f"{aim}, none need be closed, unless more arrive than expected."
        rate, high, recent = (speech.pace(data, each, closely=True) for each in (self.rate, self.high, self.recent))
        enough = ", which should do if it is kept up" * (self.recent >= self.rate)
        expected = speech.pace(data, self._expected, closely=True)
        slower = ", so closing slows when fewer or older ones are left" * (self._expected < self.recent)
        return (
            f"{aim}, close about {rate} ({high} to be safe). Lately it has been {recent}{enough}. "
            f"The forecast expects {expected}: it goes by the time that each takes to fix{slower}."
        )


def limit(open_defects: int) -> str:
    return f"at most {counted(open_defects, 'open defect')}" if open_defects else "no open defects"
