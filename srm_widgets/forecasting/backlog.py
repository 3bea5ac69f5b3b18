"""The defects that will be open: those open now that outlast the wait, and those still to come that do."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted, number
from srm_widgets.data import speech
from srm_widgets.fitting.judge import Caution, Kind
from srm_widgets.forecasting import wording
from srm_widgets.forecasting.answers import Answer, Count, FurtherTesting
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.of_model import dispersed
from srm_widgets.model_free import paths
from srm_widgets.model_free.constants import CLOSING
from srm_widgets.model_free.scenarios import COUNT, TRUSTED, Scenarios, count_quantiles

_PACES = CLOSING.pace * np.exp(CLOSING.log_spread * paths.deviates(2 * COUNT)[0])
"""Each scenario of arrivals meets two of these."""
_AGE_GROUPS = 40
AGO = np.linspace(0, 1, 25) ** 2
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
        return age_groups(self.lives)

    def at(self, wait: Num) -> tuple[Array, Callable[[Array], Array]]:
        """Each scenario's mean along a last axis, and what gives its chance of at most so many."""
        wait, (ages, sizes), hazard = np.asarray(wait, float)[..., None], self._open, self.lives.cumulative_hazard
        paces = self.fixing * self.recent_pace * _PACES[:, None]
        stays = np.exp(-paces * (hazard(ages + wait) - hazard(ages))[..., None, :])
        ago = wait * AGO
        coming = -np.diff(np.tile(self.scenarios.expected(wait - ago), 2).mT)
        lasting = np.exp(-paces * hazard((ago[..., 1:] + ago[..., :-1]) / 2)[..., None, :])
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


def age_groups(lives: Lives) -> tuple[Array, Array]:
    """The open defects in groups of like age: each group's mean age, and its size."""
    ages = np.sort(lives.ages[~lives.is_closed])
    groups = np.array_split(ages, min(len(ages), _AGE_GROUPS)) if len(ages) else []
    return np.array([group.mean() for group in groups]), np.array([len(group) for group in groups])


def _at_most(means: Array, ratios: Array, counts: Num) -> Array:
    return dispersed(np.asarray(counts, float)[..., None], means, ratios)


@dataclass(frozen=True, eq=False, repr=False)
class _AboutBacklog(Answer):
    """An answer that is read from a backlog, under any "what if" that it has."""

    backlog: Backlog = field(kw_only=True)

    @property
    def conditions(self) -> list[str]:
        return [*super().conditions, *wording.what_if(self.backlog.fixing, self.backlog.arrivals, self.data)]

    @property
    def reasons(self) -> list[Caution]:
        return [*self._future.backlog_cautions, *super().reasons]


@dataclass(frozen=True, eq=False, repr=False)
class OpenDefects(_AboutBacklog, Count):
    """The distribution of the number of defects that will be open."""

    @property
    def words(self) -> str:
        data, (median, spread) = self.data, self._figures()
        day = speech.day(data, data.end + self.horizon)
        when = f"on {day}" if day else f"in {speech.chosen(data, self.horizon)}"
        expected = f"about {median:,}" if median else "none"
        if data.n_failures and data.n_open == data.n_failures:
            return f"With {data.n_open:,} open and none closed yet, there may be {spread} open {when}."
        words = f"Expect {expected} open {when}"
        return f"{speech.ranged(words, spread) if self.points[2] else words}, against {data.n_open:,} now."


@dataclass(frozen=True, eq=False, repr=False)
class Clearing(_AboutBacklog, FurtherTesting):
    """The wait until few enough defects are open.

    Attributes
    ----------
    time : float
        When that first becomes as likely as not.
    low, high : float
        When its chance reaches 5% and 95%.
    failures : float
        The new defects that are expected by then.
    """

    cautious: Backlog | None
    """The backlog with no slowing of new defects, if the answer is that of this case and not of the median forecast."""

    @cached_property
    def _median_time(self) -> float:
        return float(self.backlog.first_down_to(self.goal.most_open or 0)[1]) if self.cautious else self.time

    @property
    def reasons(self) -> list[Caution]:
        # A limit can be met by fixing alone, so the trend counts only through the cautious case.
        others = [each for each in super().reasons if each not in self._future.trend_cautions]
        differs = self._median_time <= TRUSTED * self.data.end and self._median_time < 0.8 * self.time
        return [Caution(Kind.CAUTIOUS_CASE, figures=(self._median_time,)), *others] if differs else others

    @property
    def words(self) -> str:
        data, aim = self.data, self.goal.words
        if self.status == "already met":
            return f"{aim} is met today, with {data.n_open:,} open. New defects may undo that."
        if self.status == "not reached" or not self._is_told:
            return self._not_in_sight
        by = f", by {day}" if self._is_in_sight and (day := speech.day(data, data.end + self.time)) else ""
        spread = speech.between(data, self.low, self.high)
        return speech.ranged(f"{aim} should be met in {speech.wait(data, self.time)}{by}", spread) + "."


@dataclass(frozen=True, eq=False, repr=False)
class ClosingNeeded(_AboutBacklog):
    """The rate of closing that leaves few enough defects open at a horizon.

    Attributes
    ----------
    rate : float
        The closings per unit of time, if the median number of defects arrive.
    low, high : float
        The same for the two ends of the 90% range of arrivals.
    recent : float
        The rate of closing in the period just past.
    """

    open_defects: int
    horizon: float
    rate: float
    low: float
    high: float
    recent: float

    @property
    def _reach(self) -> float:
        return self.horizon

    def __float__(self) -> float:
        return self.rate

    @property
    def words(self) -> str:
        data, day = self.data, speech.day(self.data, self.data.end + self.horizon)
        aim = f"To have {limit(self.open_defects)} " + (
            f"by {day}" if day else f"in {speech.chosen(data, self.horizon)}"
        )
        if not self.rate:
            return f"{aim}, none need be closed, unless more arrive than expected."
        unit = speech.pace_unit(data, self.rate) or self.horizon
        rate, high, recent = (number(unit * each, 2) for each in (self.rate, self.high, self.recent))
        span = speech.period(data, unit)
        return f"{aim}, close about {rate} every {span}, or {high} to be safe. Lately it was {recent}."


def limit(open_defects: int) -> str:
    return f"at most {counted(open_defects, 'open defect')}" if open_defects else "no open defects"
