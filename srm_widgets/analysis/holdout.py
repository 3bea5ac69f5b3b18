"""How well a refit to the first part of a record predicts the rest."""

import math

import numpy as np

from srm_widgets._numeric import spread_indices
from srm_widgets.data import clock
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.solution import Solution, solve


def holdout_error(fitted: Solution, share: float) -> float:
    """The root mean square error, in failures, on this last share of the record. It is NaN if there is no refit."""
    model, data = fitted.model, fitted.data
    if not (cut := clock.cut_before(data, (1 - share) * data.end)) or model.refusal(past := data.between(0, cut)):
        return math.nan
    if not (refit := solve(pose(model, past, None, fitted.problem.method))).usable:
        return math.nan
    times = data.cumulative()[0] if data.kind == "counts" else np.linspace(cut, data.end, 21)
    times = times[times > cut][spread_indices(int((times > cut).sum()), 100)]
    with np.errstate(all="ignore"):
        expected = refit.model.continued(data).ahead(times - cut, refit.point, past)[0]
        errors = past.n_failures + expected - clock.seen_by(data, times)
        return math.sqrt(errors @ errors / len(errors))
