"""Fits to several beginnings of a short record of counts, all in one search.

Each has the coordinates, the starts and the likelihood that it would have alone, so it owes nothing to later counts.
"""

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num, steps
from srm_widgets.data.records import FailureCounts
from srm_widgets.fitting.climb import STILL_RISING
from srm_widgets.fitting.optimiser import Optimum, maximise_each
from srm_widgets.fitting.problem import Problem, batched
from srm_widgets.models.axes import Known, Size
from srm_widgets.models.base import Point
from srm_widgets.models.nhpp import NHPP

_MOST_INTERVALS = 60
"""On a longer record the points cost more than the calls to numpy do, and nothing is gained."""


def suits(problem: Problem) -> bool:
    """Whether its beginnings can be fitted together. A model with no shape may take its curve from the record."""
    short = isinstance(problem.data, FailureCounts) and problem.observations <= _MOST_INTERVALS
    smooth = isinstance(problem.model, NHPP) and bool(problem.axes) and not problem.seeks_break
    return short and smooth and problem.method == "ml" and problem.level_is_free and problem.data.n_failures > 0


def expected_counts(problem: Problem, lengths: Array) -> Array:
    """For each of these rising lengths, a row of the counts that every interval is expected to have, by the fit to
    that many intervals; NaN if there is no such fit."""
    return _Search(problem, lengths).run(np.full(len(lengths), STILL_RISING))[-1]


def solve(problem: Problem, *lengths: int) -> tuple[Optimum, Point, Array]:
    """The whole record's optimum and member, which are the same to the last digit whatever beginnings are fitted
    beside it, and `expected_counts` for those."""
    search = _Search(problem, np.array([*lengths, problem.observations]))
    optima, (levels, shape), expected = search.run(np.array([STILL_RISING] * len(lengths) + [0.0]))
    point = Point(levels.item(-1), {name: np.asarray(value).item(-1) for name, value in shape.items()})
    return optima[-1], point, expected[:-1]


class _Search:
    def __init__(self, problem: Problem, lengths: Array) -> None:
        assert isinstance(problem.model, NHPP)
        data = problem.data.to_counts()
        self.problem, self.log_rises, self.ends, self.last = problem, problem.model.log_rises, data.ends, lengths - 1
        self.counts = np.where(np.arange(len(data.ends)) < lengths[:, None], data.counts, 0.0)
        self.totals = n = self.counts.sum(axis=1)
        self.constants = scipy.special.xlogy(n, n) - n - scipy.special.gammaln(self.counts + 1).sum(axis=1)
        times = np.vecdot(self.counts, data.ends - steps(data.ends) / 2) / np.maximum(n, 1)
        self.sizes = np.array([np.maximum(n, 1), np.where(n > 0, times, data.ends[self.last]), lengths])[..., None]

    def run(self, enough: Array) -> tuple[list[Optimum], Point, Array]:
        """The optima, the column of members that they stand for, and the counts that those expect."""
        problem, which = self.problem, np.arange(len(enough))
        objective = batched(self._likelihood, len(self.ends))
        with np.errstate(all="ignore"):
            optima = maximise_each(objective, enough, problem.searches, problem.favoured, problem.model.rugged)
            shape = self._shape(np.array([optimum.x for optimum in optima]), which)
            rises, exposures = self.log_rises(self.ends, shape, self.last)
            levels = (np.log(self.totals) - exposures)[:, None]
            found = np.array([each.settled and np.isfinite(each.value) for each in optima]) & (self.totals > 0)
            return optima, Point(levels, shape), np.where(found[:, None], np.exp(levels + rises), np.nan)

    def _shape(self, x: Array, which: Array) -> Known:
        sizes, shape = self.sizes.take(which, axis=1), dict[str, Num](self.problem.held)
        size = Size(sizes[0], sizes[1], sizes[2])
        for k, (name, axis) in enumerate(self.problem.axes.items()):
            shape[name] = axis.value(x[:, k : k + 1], size, shape)
        return shape

    def _likelihood(self, x: Array) -> Array:
        """The last coordinate says which beginning is meant, and never falls from one row to the next."""
        which = x[:, -1].astype(int)
        last = self.last.take(which)
        rises, exposures = self.log_rises(self.ends[: last[-1] + 1], self._shape(x, which), last)
        counts = self.counts[:, : last[-1] + 1].take(which, axis=0)
        shares = np.where(counts, rises - exposures[:, None], 0.0)
        return np.asarray(np.vecdot(shares, counts) + self.constants.take(which))
