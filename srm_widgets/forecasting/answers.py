"""The answers that a forecast gives. Each has a sentence, and a `caution` where it looks too far ahead."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, is_number, plain
from srm_widgets._text import counted, duration, durations, number
from srm_widgets.analysis.result import Result
from srm_widgets.analysis.trend import laplace
from srm_widgets.data import clock
from srm_widgets.data.records import Record
from srm_widgets.forecasting.scenarios import TRUSTED, Scenarios
from srm_widgets.models.distributions import log_poisson

_FEW = 5
_TRENDS = {
    "decay": "Over this record failures have been speeding up, so do not rely on testing to bring them down.",
    "no trend": "This record shows no clear growth, so do not rely on testing to bring failures down.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Result):
    _data: Record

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
        doubts, n, trusted = [], self._data.n_failures, TRUSTED * self._data.end
        if n < _FEW:
            few = f"only {counted(n, 'failure')}" if n else "no failures"
            doubts.append(f"With {few} to go on, this is a rough guess.")
        if trusted * (1 + 1e-9) < self._reach < math.inf:
            doubts.append(f"Beyond {self._span(trusted)}, half the record's length, is too far ahead to trust.")
        return doubts

    def __str__(self) -> str:
        return f"{self._sentence} {self.caution}".strip()

    def _span(self, wait: float) -> str:
        return duration(wait, self._data.unit) if math.isfinite(wait) else "never"


class _Distribution(Answer):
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
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)


@dataclass(frozen=True, eq=False, repr=False)
class NewFailures(_Distribution):
    """The number of failures in the `horizon` after the record's end."""

    horizon: float
    _means: Array

    @property
    def mean(self) -> float:
        return float(self._means.mean())

    def cdf(self, count: ArrayLike) -> Any:
        """The chance of at most this many."""
        counts = np.floor(np.asarray(count, float))
        return plain(np.where(counts < 0, 0, scipy.special.pdtr(counts[..., None], self._means).mean(axis=-1)))

    def pmf(self, count: ArrayLike) -> Any:
        """The chance of exactly this many."""
        counts = np.asarray(count, float)
        chances = np.exp(log_poisson(np.abs(counts)[..., None], self._means)).mean(axis=-1)
        return plain(np.where((counts >= 0) & (counts % 1 == 0), chances, 0))

    def _quantile(self, levels: Array) -> Array:
        return count_quantiles(self._means, levels)

    @property
    def _reach(self) -> float:
        return self.horizon

    @property
    def _sentence(self) -> str:
        low, high = self.interval()
        expected = f"about {counted(self.median, 'failure')}" if self.median else "no failure"
        return f"Expect {expected} in the next {self._span(self.horizon)} (90% range {low:,} to {high:,})."


@dataclass(frozen=True, eq=False, repr=False)
class Wait(_Distribution):
    """The time from the record's end until so many more `failures`. Beyond 100 record lengths it counts as infinite."""

    failures: int
    _scenarios: Scenarios

    def cdf(self, wait: ArrayLike) -> Any:
        """The chance that they have all come within this time."""
        means = self._scenarios.expected(np.clip(np.asarray(wait, float), 0, self._scenarios.waits[-1]))
        return plain(scipy.special.gammainc(self.failures, means).mean(axis=-1))

    def _quantile(self, levels: Array) -> Array:
        longest = self._scenarios.waits[-1]
        low, high = (np.full(levels.shape, math.log(longest) + side) for side in (-60.0, 0.0))
        for _ in range(40):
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
        if self.median == math.inf:
            come = "come" if self.failures == 1 else "all come"
            return f"{what} will probably never {come} (the chance is {_percent(self.cdf(math.inf))})."
        spread = durations(*self.interval(), self._data.unit)
        return f"{what} should take about {self._span(self.median)} (90% range {spread})."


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
        chance, low, high = map(_percent, (self.chance, self.low, self.high))
        spread = f" (90% range {low} to {high})" * (low != high)
        return f"The chance of no failure in {self._span(self.mission)} is {chance}{spread}."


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
        trend = _TRENDS.get(laplace(self._data).verdict)
        return [*super()._doubts(), *filter(None, [trend])]

    @property
    def _more(self) -> str:
        until = f", until {clock.when(self._data, self._data.end + self.time)}" if self.date else ""
        spread = durations(self.low, self.high, self._data.unit)
        return f"about {self._span(self.time)} more testing{until} (90% range {spread})"

    @property
    def _sentence(self) -> str:
        if self.status == "needs testing":
            return f"{self._aim} needs {self._more}."
        if self.status == "not reached":
            hope = f" Only on a hopeful view would {self._span(self.low)} more be enough." * (0 < self.low < math.inf)
            return f"{self._aim} is not reached, however long testing goes on like this.{hope}"
        doubt = f"it may yet take {self._span(self.high)} more" if self.high < math.inf else "that is not certain"
        return f"{self._aim} is already met" + (f", though {doubt}." if self.high else ".")


@dataclass(frozen=True, eq=False, repr=False)
class Release(FurtherTesting):
    """The further testing that costs least. `cost` is that of the testing and of the failures in the field."""

    cost: float

    @property
    def _sentence(self) -> str:
        if self.time == 0:
            doubt = f", though up to {self._span(self.high)} more testing may pay" if 0 < self.high < math.inf else ""
            return f"Releasing now costs least{doubt}."
        return f"The cost is least after {self._more}." if self.time < math.inf else "More testing always pays."


def sentence(answer: Answer) -> str:
    """Without its caution."""
    return str(answer).removesuffix(answer.caution).strip()


def count_quantiles(means: Array, levels: Array) -> Array:
    """Quantiles of an even mixture of Poisson laws, whose means lie along the last axis."""
    low = np.full(np.broadcast(means[..., 0], levels).shape, -1.0)
    high = low + np.ceil(1.5 * means.max(axis=-1) + 200)
    while (high - low > 1).any():
        middle = np.ceil((low + high) / 2)
        short = scipy.special.pdtr(middle[..., None], means).mean(axis=-1) < levels
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.asarray(high, np.int64)


def _percent(chance: float) -> str:
    """With enough digits that a small risk does not read as none."""
    if chance < 0.001:
        return "under 0.1%"
    return "over 99.99%" if chance > 0.9999 else f"{number(100 * chance, 2 if chance < 0.985 else 4)}%"
