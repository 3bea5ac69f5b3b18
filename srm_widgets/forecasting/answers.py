"""The answers that a forecast gives. Each has a sentence, and a `caution` where there is reason to doubt it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, is_number, plain
from srm_widgets._text import counted, number
from srm_widgets.analysis.result import Result
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.judge import Caution, Kind
from srm_widgets.fitting.wording import premise
from srm_widgets.forecasting import wording
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.release import Policy
from srm_widgets.model_free.scenarios import LEVELS, TRUSTED, count_quantiles


class Goal(NamedTuple):
    """A target in `words`: a failure `rate` to get down to, or the `most_open` defects that are allowed."""

    words: str = ""
    rate: float | None = None
    most_open: int | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Result):
    """The answer to one question about a forecast."""

    _future: Future

    @property
    def data(self) -> Record:
        return self._future.data

    @property
    def _reach(self) -> float:
        """How far ahead the answer looks."""
        raise NotImplementedError

    @property
    def words(self) -> str:
        """The answer, without the conditions on which it rests and without its caution."""
        raise NotImplementedError

    @property
    def conditions(self) -> list[str]:
        """What the answer takes for granted, such as that one model is right."""
        return [premise(self._future.fit)] if self._future.fit else []

    @property
    def sentence(self) -> str:
        """The answer after its conditions."""
        first, *others = [*self.conditions, self.words]
        return ", ".join([first, *(each[0].lower() + each[1:] for each in others)])

    @property
    def reasons(self) -> list[Caution]:
        """The reasons to doubt the answer, as data."""
        too_far = TRUSTED * self.data.end * (1 + 1e-9) < self._reach < math.inf
        return [*self._future.cautions, *([Caution(Kind.TOO_FAR)] if too_far else [])]

    @property
    def caution(self) -> str:
        """Any reason to doubt the answer, such as its looking more than half the record's length ahead; or empty."""
        return caution_on([self])

    @property
    def is_sure(self) -> bool:
        """Whether the answer can be relied on: it has no caution, and does not take one model to be right."""
        return not (self.reasons or self._future.fit)

    def __str__(self) -> str:
        return f"{self.sentence} {self.caution}".strip()


class Distribution(Answer):
    def quantile(self, q: ArrayLike) -> Any:
        """Give the least value that has at least some chance of not being passed.

        Parameters
        ----------
        q : float or array
            The chance, between 0 and 1.

        Returns
        -------
        number or numpy.ndarray
        """
        levels = np.asarray(q)
        if levels.dtype.kind not in "iuf" or not ((levels > 0) & (levels < 1)).all():
            raise ValueError(f"A quantile's level must be between 0 and 1, such as 0.95; got {q!r}.")
        found = self._quantile(levels)
        return found if levels.ndim else found.item()

    def _quantile(self, levels: Array) -> Array:
        raise NotImplementedError

    @property
    def median(self) -> Any:
        """The value that is as likely to be passed as not."""
        return self.quantile(0.5)

    def interval(self, level: float = 0.9) -> tuple[Any, Any]:
        """Give the central range that holds the outcome with at least some chance.

        Parameters
        ----------
        level : float
            The chance, between 0 and 1.

        Returns
        -------
        tuple
            The low end and the high end.
        """
        if not is_number(level) or not 0 < level < 1:
            raise ValueError(f"The level must be between 0 and 1, such as 0.9, not {level!r}.")
        low, high = self.quantile([(1 - level) / 2, (1 + level) / 2]).tolist()
        return low, high


@dataclass(frozen=True, eq=False, repr=False)
class Count(Distribution):
    """A number at the `horizon` after the record's end."""

    horizon: float
    _means: Array
    _at_most: Callable[[Array], Array]

    @property
    def mean(self) -> float:
        """The expected number."""
        return float(self._means.mean())

    def cdf(self, count: ArrayLike) -> Any:
        """Give the chance that there are at most so many.

        Parameters
        ----------
        count : int or array
            How many.

        Returns
        -------
        float or numpy.ndarray
        """
        counts = np.floor(np.asarray(count, float))
        return plain(np.where(counts < 0, 0, self._at_most(counts.clip(0, 1e18)).mean(axis=-1)))

    def pmf(self, count: ArrayLike) -> Any:
        """Give the chance that there are exactly so many.

        Parameters
        ----------
        count : int or array
            How many.

        Returns
        -------
        float or numpy.ndarray
        """
        counts = np.asarray(count, float)
        return plain(np.where(counts % 1 == 0, np.maximum(self.cdf(counts) - self.cdf(counts - 1), 0), 0))

    def _quantile(self, levels: Array) -> Array:
        return count_quantiles(self._at_most, self._means, levels)

    @property
    def _reach(self) -> float:
        return self.horizon

    @cached_property
    def points(self) -> list[int]:
        """The 5%, 50% and 95% points."""
        return list(self.quantile(LEVELS).tolist())

    def _figures(self) -> tuple[int, str]:
        """The median and the range, with no more digits than the range supports."""
        low, median, high = self.points
        low, median, high = (rounded_within(each, high - low) for each in (low, median, high))
        return median, f"{low:,} to {high:,}"


class NewFailures(Count):
    """The distribution of the number of failures to come.

    Attributes
    ----------
    horizon : float
        The time after the record's end in which they are counted.
    """

    @property
    def words(self) -> str:
        (median, spread), noun = self._figures(), "new " * speech.is_tracked(self.data) + speech.noun(self.data)
        expected = f"about {counted(median, noun)}" if median else f"no {noun}"
        words = f"Expect {expected} {speech.ahead(self.data, self.horizon)}"
        return f"{speech.ranged(words, spread) if self.points[2] else words}."


@dataclass(frozen=True, eq=False, repr=False)
class Wait(Distribution):
    """The distribution of the time until some more failures. Beyond 100 record lengths, it is infinite.

    Attributes
    ----------
    failures : int
        How many failures are waited for.
    """

    failures: int

    def cdf(self, wait: ArrayLike) -> Any:
        """Give the chance that all of the failures have come within some time.

        Parameters
        ----------
        wait : float or array
            The time after the record's end.

        Returns
        -------
        float or numpy.ndarray
        """
        scenarios = self._future.scenarios
        fewer = scenarios.at_most(np.clip(np.asarray(wait, float), 0, scenarios.waits[-1]))(self.failures - 1)
        return plain(1 - fewer.mean(axis=-1))

    def _quantile(self, levels: Array) -> Array:
        longest = self._future.scenarios.waits[-1]
        low, high = (np.full(levels.shape, math.log(longest) + side) for side in (-60.0, 0.0))
        for _ in range(30):
            middle = (low + high) / 2
            short = self.cdf(np.exp(middle)) < levels
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(self.cdf(longest) < levels, np.inf, np.exp(high))

    @property
    def _reach(self) -> float:
        return float(self.median)

    @property
    def words(self) -> str:
        noun = speech.noun(self.data)
        what = f"The next {noun}" if self.failures == 1 else f"The next {self.failures:,} {noun}s"
        if (median := self.median) == math.inf:
            come = "come" if self.failures == 1 else "all come"
            return f"{what} may never {come}. The chance of that is {percent(1 - self.cdf(math.inf))}."
        usual, spread = speech.about(self.data, median), speech.between(self.data, *self.interval())
        return f"{what} should take {usual}" + ("." if spread == usual else f" (90% range {spread}).")


@dataclass(frozen=True, eq=False, repr=False)
class MissionChance(Answer):
    """The chance of no failure in a mission that starts now.

    Attributes
    ----------
    chance : float
        The chance.
    low, high : float
        Its 90% range.
    mission : float
        The length of the mission.
    """

    mission: float
    chance: float
    low: float
    high: float

    @property
    def _reach(self) -> float:
        return self.mission

    def __float__(self) -> float:
        return self.chance

    @property
    def words(self) -> str:
        chance, low, high = map(percent, (self.chance, self.low, self.high))
        spread = f" (90% range {low} to {high})" * (low != high)
        return f"The chance of no failure {speech.ahead(self.data, self.mission)} is {chance}{spread}."


@dataclass(frozen=True, eq=False, repr=False)
class FurtherTesting(Answer):
    """The further testing that a target needs.

    Attributes
    ----------
    time : float
        Its length, at the median. It is 0 if the target is met, and infinite if it is not
        reached.
    low, high : float
        The 90% range of that time.
    failures : float
        The failures that are expected during it.
    """

    time: float
    low: float
    high: float
    failures: float
    goal: Goal
    chance_in_sight: float = field(default=math.nan, kw_only=True)
    """The chance that the target is met within the forecast's reach."""

    @property
    def status(self) -> Literal["already met", "needs testing", "not reached"]:
        """Whether the target is "already met", "needs testing" or is "not reached"."""
        return "already met" if self.time == 0 else "not reached" if self.time == math.inf else "needs testing"

    @property
    def date(self) -> pd.Timestamp | None:
        """The date on which that testing ends; None if the record has no dates."""
        return self.data.date(self.data.end + self.time)

    @property
    def _reach(self) -> float:
        return self.time if self._is_told else 0

    @property
    def _is_in_sight(self) -> bool:
        return self.time <= TRUSTED * self.data.end

    @property
    def _is_told(self) -> bool:
        """Beyond the forecast's reach, only an undated or a model's answer is given, and that with a caution."""
        return self._is_in_sight or bool(self._future.fit) or not self.data.start

    @property
    def _not_in_sight(self) -> str:
        span, chance = speech.roughly(self.data, TRUSTED * self.data.end), rough_percent(self.chance_in_sight)
        return f"{self.goal.words} is not in sight. The chance of meeting it within {span} is {chance}."

    @property
    def reasons(self) -> list[Caution]:
        return [*super().reasons, *self._future.trend_cautions]

    @property
    def _more(self) -> str:
        data = self.data
        until = f", until {day}" if self._is_in_sight and (day := speech.day(data, data.end + self.time)) else ""
        spread = f" (90% range {speech.between(data, self.low, self.high)})" * (self.low < self.high)
        return f"{speech.wait(data, self.time)} more testing{until}{spread}"

    @property
    def words(self) -> str:
        high = speech.roughly(self.data, self.high)
        if self.status == "not reached" or not self._is_told:
            return self._not_in_sight
        if self.status == "needs testing":
            return f"{self.goal.words} needs {self._more}."
        if not self.high:
            return f"{self.goal.words} is already met."
        doubt = f"it may yet take {high} more" if self.high < math.inf else "that is not certain"
        return f"{self.goal.words} is probably already met, though {doubt}."


@dataclass(frozen=True, eq=False, repr=False)
class Release(FurtherTesting):
    """The further testing that costs least.

    Attributes
    ----------
    time, low, high : float
        Its length, and the 90% range of that.
    failures : float
        The failures that are expected during it.
    cost : float
        The cost of that testing and of the failures in the field.
    """

    cost: float
    policy: Policy
    _otherwise: float
    """The time under the other assumption."""

    @property
    def _reach(self) -> float:
        return self.time

    @property
    def field_fixes(self) -> bool:
        return self.policy.field_fixes

    @property
    def words(self) -> str:
        high, other = speech.roughly(self.data, self.high), speech.wait(self.data, self._otherwise)
        if self.time == 0:
            best = "releasing now costs least" + f", though up to {high} more testing may pay" * (
                0 < self.high < math.inf
            )
        else:
            best = f"the cost is least after {self._more}" if self.time < math.inf else "more testing always pays"
        instead = {0: "release now", math.inf: "keep testing"}.get(self._otherwise, f"test for {other} more")
        if self.policy.field_fixes:
            return f"With fixing going on in the field, {best}. With no fixes there, {instead}."
        return f"With no fixes in the field, {best}. If fixing goes on there, {instead}."


def caution_on(answers: Sequence[Answer]) -> str:
    """All the reasons to doubt some answers from one forecast, each said once."""
    return " ".join(wording.sentences((each for answer in answers for each in answer.reasons), answers[0].data))


def rounded_within(count: int, width: int) -> int:
    """To two digits, or to as many more as a range of this width can tell apart."""
    return round(count, -max(min(len(str(count)) - 2, len(str(width // 4)) - 1), 0))


def percent(chance: float) -> str:
    """With enough digits that a small risk does not read as none."""
    if chance < 0.001:
        return "under 0.1%"
    return "over 99.99%" if chance > 0.9999 else f"{number(100 * chance, 2 if chance < 0.985 else 4)}%"


def rough_percent(chance: float) -> str:
    """A chance about a project's future, which is never given more finely than the forecast has been checked."""
    return "under 1%" if chance < 0.01 else "over 99%" if chance > 0.99 else f"{chance:.0%}"
