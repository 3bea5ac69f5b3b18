"""Fits to many beginnings of a short record of counts, all in one search.

Each has the coordinates, the starts and the likelihood that it would have alone, so it owes nothing to later counts.
"""

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets.data.records import FailureCounts
from srm_widgets.fitting.optimiser import maximise_each
from srm_widgets.fitting.problem import Problem, batched
from srm_widgets.models.axes import Size
from srm_widgets.models.nhpp import NHPP

_MOST_INTERVALS = 60
"""On a longer record the points cost more than the calls do, and it is quicker to start each fit from the last."""


def expected_counts(problem: Problem, lengths: Array) -> Array | None:
    """For each of these rising lengths, a row of the counts that every interval is expected to have, by the fit to
    that many intervals; NaN if there is no such fit. None if the problem is not one that can be solved this way."""
    model, data = problem.model, problem.data
    if not isinstance(model, NHPP) or not isinstance(data, FailureCounts) or len(data.ends) > _MOST_INTERVALS:
        return None
    if problem.method != "ml" or problem.seeks_break or not (problem.axes and problem.level_is_free):
        return None
    known = np.where(np.arange(len(data.ends)) < lengths[:, None], data.counts, 0.0)
    totals = known.sum(axis=1)
    n = np.maximum(totals, 1)
    times = known @ (data.ends + np.append(0.0, data.ends[:-1])) / 2 / n
    sizes = np.array([n, np.where(totals > 0, times, data.ends[lengths - 1]), lengths])[..., None]

    def log_shares(x: Array, which: Array, stop: int) -> Array:
        size, shape = Size(*sizes[:, which]), dict[str, Num](problem.held)
        for k, (name, axis) in enumerate(problem.axes.items()):
            shape[name] = axis.value(x[:, k : k + 1], size, shape)
        rises, curve = model.log_steps(data.ends[:stop], shape)
        return rises - curve[np.arange(len(x)), lengths[which] - 1, None]

    def likelihood(x: Array) -> Array:
        which = x[:, -1].astype(int)
        counts = known[which, : lengths[which[-1]]]
        return np.einsum("ij,ij->i", np.where(counts > 0, log_shares(x, which, counts.shape[1]), 0.0), counts)

    with np.errstate(all="ignore"):
        tops, found = maximise_each(batched(likelihood, len(data.ends)), len(lengths), problem.searches, model.rugged)
        expected = totals[:, None] * np.exp(log_shares(tops, np.arange(len(tops)), len(data.ends)))
    return np.where((found & (totals > 0))[:, None], expected, np.nan)
