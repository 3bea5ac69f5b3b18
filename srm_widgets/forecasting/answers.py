"""The answers that a forecast gives. Each has a sentence, and a `caution` where there is reason to doubt it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, is_number, plain
from srm_widgets._text import counted, number
from srm_widgets.analysis.result import Result
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.cautions import verdict
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.scenarios import TRUSTED, count_quantiles

_FEW = 5


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Result):
    _future: Future

    @property
    def _data(self) -> Record:
        return self._future.data

    @property
    def _reach(self) -> float:
        """How far ahead the answer looks."""
        raise NotImplementedError

    @property
    def _sentence(self) -> str:
        raise NotImplementedError

    @property
    def caution(self) -> str:
        """Any reason to doubt the answer, such as its looking more than half the record's length ahead; or empty."""
        return " ".join(self._doubts())

    def _doubts(self) -> list[str]:
        fit, n, trusted = self._future.fit, self._data.n_failures, TRUSTED * self._data.end
        doubts = list(verdict(fit).cautions[:1]) if fit else []
        if n < _FEW:
            few = f"only {counted(n, 'failure')}" if n else "no failures"
            doubts.append(f"With {few} to go on, this is a rough guess.")
        if trusted * (1 + 1e-9) < self._reach < math.inf:
            half = speech.roughly(self._data, trusted)
            doubts.append(f"More than half the record's length ({half}) is too far ahead to trust.")
        return doubts

    def __str__(self) -> str:
        return f"{self._sentence} {self.caution}".strip()


class Distribution(Answer):
    def quantile(self, q: ArrayLike) -> Any:
        """The least value that has at least this chance of not being passed."""
        levels = np.asarray(q)
        if levels.dtype.kind not in "iuf" or not ((levels > 0) & (levels < 1)).all():
            raise ValueError(f"A quantile's level must be between 0 and 1, such as 0.95; got {q!r}.")
        found = self._quantile(levels)
        return found if levels.ndim else found.item()

    def _quantile(self, levels: Array) -> Array:
        raise NotImplementedError

    @property
    def median(self) -> Any:
        return self.quantile(0.5)

    def interval(self, level: float = 0.9) -> tuple[Any, Any]:
        """The central range that holds the outcome with at least this chance."""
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
        return float(self._means.mean())

    def cdf(self, count: ArrayLike) -> Any:
        """The chance of at most this many."""
        counts = np.floor(np.asarray(count, float))
        return plain(np.where(counts < 0, 0, self._at_most(counts.clip(0, 1e18)).mean(axis=-1)))

    def pmf(self, count: ArrayLike) -> Any:
        """The chance of exactly this many."""
        counts = np.asarray(count, float)
        return plain(np.where(counts % 1 == 0, np.maximum(self.cdf(counts) - self.cdf(counts - 1), 0), 0))

    def _quantile(self, levels: Array) -> Array:
        return count_quantiles(self._at_most, self._means, levels)

    @property
    def _reach(self) -> float:
        return self.horizon

    @cached_property
    def _points(self) -> list[int]:
        return list(self.quantile([0.05, 0.5, 0.95]).tolist())

    def _figures(self) -> tuple[int, str]:
        """The median and the range, with no more digits than the range supports."""
        low, median, high = self._points
        low, median, high = (rounded_within(each, high - low) for each in (low, median, high))
        return median, f"{low:,} to {high:,}"


class NewFailures(Count):
    """The number of failures in the `horizon` after the record's end."""

    @property
    def _sentence(self) -> str:
        median, spread = self._figures()
        expected = f"about {counted(median, 'failure')}" if median else "no failure"
        return speech.ranged(f"Expect {expected} {speech.ahead(self._data, self.horizon)}", spread) + "."


@dataclass(frozen=True, eq=False, repr=False)
class Wait(Distribution):
    """The time from the record's end until so many more `failures`. Beyond 100 record lengths it counts as infinite."""

    failures: int

    def cdf(self, wait: ArrayLike) -> Any:
        """The chance that they have all come within this time."""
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
    def _sentence(self) -> str:
        what = "The next failure" if self.failures == 1 else f"The next {self.failures:,} failures"
        if (median := self.median) == math.inf:
            come = "come" if self.failures == 1 else "all come"
            return f"{what} will probably never {come} (the chance is {percent(self.cdf(math.inf))})."
        usual, spread = speech.about(self._data, median), speech.between(self._data, *self.interval())
        return f"{what} should take {usual}" + ("." if spread == usual else f" (90% range {spread}).")


@dataclass(frozen=True, eq=False, repr=False)
class MissionChance(Answer):
    """The `chance` of no failure in a `mission` that starts now. The true chance lies from `low` to `high` (90%)."""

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
    def _sentence(self) -> str:
        chance, low, high = map(percent, (self.chance, self.low, self.high))
        spread = f" (90% range {low} to {high})" * (low != high)
        return f"The chance of no failure {speech.ahead(self._data, self.mission)} is {chance}{spread}."


@dataclass(frozen=True, eq=False, repr=False)
class FurtherTesting(Answer):
    """The `time` of further testing in the central scenario, its 90% range, and the `failures` expected during it."""

    time: float
    low: float
    high: float
    failures: float
    _aim: str

    @property
    def status(self) -> Literal["already met", "needs testing", "not reached"]:
        return "already met" if self.time == 0 else "not reached" if self.time == math.inf else "needs testing"

    @property
    def date(self) -> pd.Timestamp | None:
        """When that testing ends, if the record has dates."""
        return self._data.date(self._data.end + self.time)

    @property
    def _reach(self) -> float:
        return self.time

    def _doubts(self) -> list[str]:
        doubts, course = super()._doubts(), self._future.course
        if course.verdict == "decay" and not course.has_ended:
            doubts.append("Failures have been speeding up, so do not rely on testing to bring them down.")
        elif not self._future.grows or (self._future.fit and course.verdict != "growth"):
            doubts.append("This record shows no clear growth, so do not rely on testing to bring failures down.")
        return doubts

    @property
    def _more(self) -> str:
        data = self._data
        until = f", until {day}" if (day := speech.day(data, data.end + self.time)) else ""
        spread = f" (90% range {speech.between(data, self.low, self.high)})" * (self.low < self.high)
        return f"{speech.wait(data, self.time)} more testing{until}{spread}"

    @property
    def _sentence(self) -> str:
        low, high = (speech.roughly(self._data, each) for each in (self.low, self.high))
        if self.status == "needs testing":
            return f"{self._aim} needs {self._more}."
        if self.status == "not reached":
            hope = f" Only on a hopeful view would {low} more be enough." * (0 < self.low < math.inf)
            hope = hope or " It is close enough that it may be met already." * (self.low == 0)
            return f"{self._aim} is not reached, however long testing goes on like this.{hope}"
        if not self.high:
            return f"{self._aim} is already met."
        doubt = f"it may yet take {high} more" if self.high < math.inf else "that is not certain"
        return f"{self._aim} is probably already met, though {doubt}."


@dataclass(frozen=True, eq=False, repr=False)
class Release(FurtherTesting):
    """The further testing that costs least. `cost` is that of the testing and of the failures in the field."""

    cost: float
    field_fixes: bool
    _otherwise: float
    """The time under the other assumption."""

    @property
    def _sentence(self) -> str:
        high, other = speech.roughly(self._data, self.high), speech.wait(self._data, self._otherwise)
        if self.time == 0:
            best = "releasing now costs least" + f", though up to {high} more testing may pay" * (
                0 < self.high < math.inf
            )
        else:
            best = f"the cost is least after {self._more}" if self.time < math.inf else "more testing always pays"
        instead = {0: "release now", math.inf: "keep testing"}.get(self._otherwise, f"test for {other} more")
        if self.field_fixes:
            return f"If fixing goes on in the field, {best}. With no fixes there, {instead}."
        return f"With no fixes in the field, {best}. If fixing goes on there, {instead}."


def sentence(answer: Answer) -> str:
    """Without its caution."""
    return answer._sentence  # noqa: SLF001 - the package's way behind this front


def points(count: Count) -> list[int]:
    """Its 5%, 50% and 95% points."""
    return count._points  # noqa: SLF001 - the package's way behind this front


def doubts(answer: Answer) -> list[str]:
    """Its caution, a reason at a time."""
    return answer._doubts()  # noqa: SLF001 - the package's way behind this front


def rounded_within(count: int, width: int) -> int:
    """To two digits, or to as many more as a range of this width can tell apart."""
    return round(count, -max(min(len(str(count)) - 2, len(str(width)) - 1), 0))


def percent(chance: float) -> str:
    """With enough digits that a small risk does not read as none."""
    if chance < 0.001:
        return "under 0.1%"
    return "over 99.99%" if chance > 0.9999 else f"{number(100 * chance, 2 if chance < 0.985 else 4)}%"
