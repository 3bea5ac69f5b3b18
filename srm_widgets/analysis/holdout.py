"""A fit to a whole record, and how well a refit to its first part predicts the rest."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from srm_widgets._numeric import Array, spread_indices
from srm_widgets.data import clock
from srm_widgets.data.records import Record
from srm_widgets.fitting import beginnings
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.solution import Solution, likeliest_of, shortage, solve, solve_with_beginnings
from srm_widgets.models.base import Model


def with_holdout(model: Model, data: Record, method: str, share: float) -> tuple[Solution, Callable[[], float]]:
    """The fit, and a function that gives the root mean square error on this last share of the record."""
    past = _first_part(id(data), data, share) if data.kind == "counts" else None
    if past is not None and past.n_failures and beginnings.suits(whole := pose(model, data, None, method)):
        fitted, (expected,) = solve_with_beginnings(whole, length := len(past.to_counts().counts))
        if shortage(past.n_failures, length, len(whole.free)):
            return fitted, lambda: math.nan
        return fitted, partial(_size, np.cumsum((expected - data.to_counts().counts)[length:]))
    fitted = likeliest_of(model, data) if method == "ml" else solve(pose(model, data, None, method))
    return fitted, partial(_error, fitted, share)


def _error(fitted: Solution, share: float) -> float:
    model, data, past = fitted.model, fitted.data, _first_part(id(fitted.data), fitted.data, share)
    if past is None or model.refusal(past):
        return math.nan
    refit, cut = solve(pose(model, past, None, fitted.problem.method)), past.end
    if not refit.usable:
        return math.nan
    times = data.cumulative()[0] if data.kind == "counts" else np.linspace(cut, data.end, 21)
    times = times[times > cut][spread_indices(int((times > cut).sum()), 100)]
    with np.errstate(all="ignore"):
        expected = refit.model.continued(data).ahead(times - cut, refit.point, past)[0]
    return _size(past.n_failures + expected - clock.seen_by(data, times))


def _size(errors: Array) -> float:
    with np.errstate(all="ignore"):
        return math.sqrt(errors @ errors / len(errors))


@lru_cache(maxsize=1)
def _first_part(identity: int, data: Record, share: float) -> Record | None:
    """Kept for the next model. The identity spares comparing one record with another."""
    cut = clock.cut_before(data, (1 - share) * data.end)
    return data.between(0, cut) if cut else None
