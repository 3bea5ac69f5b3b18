"""A few other shapes of curve on the same record, to learn whether a fit's answer hangs on its own shape."""

import functools
from typing import NamedTuple

import numpy as np

from srm_widgets.data.records import Record
from srm_widgets.fitting.confidence_region import envelope
from srm_widgets.fitting.misfit import misfit
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.solution import Solution, solve
from srm_widgets.models.base import Model, Point

_SHAPES = ("goel_okumoto", "musa_okumoto", "delayed_s", "weibull", "log_logistic", "inflection_s")
_CLEARLY_BETTER, _AS_GOOD = 3.0, -2.0
"""Leads in AIC, once divided by the dispersion."""


class Rival(NamedTuple):
    """`lead` is by how much its AIC is lower, allowing for scatter. `ahead` is the failures that it expects in as much
    testing again: unlike the faults that remain, every model has a finite figure for that."""

    fit: Solution
    suits: bool
    lead: float
    ahead: float

    @property
    def is_better(self) -> bool:
        return self.lead > _CLEARLY_BETTER

    @property
    def is_as_good(self) -> bool:
        return self.suits and self.lead > _AS_GOOD


def rivals(fit: Solution, dispersion: float) -> list[Rival]:
    """The rivals of a maximum-likelihood fit: first those that suit the data, and among them the best first."""
    own = fit.criterion("AIC") or 0.0
    found = [
        Rival(other, suits, (own - (other.criterion("AIC") or 0.0)) / dispersion, failures_ahead(other))
        for other, suits in _fitted(fit.data)
        if other.model != fit.model
    ]
    return sorted(found, key=lambda rival: (not rival.suits, -rival.lead))


def dissenter(fit: Solution, others: list[Rival], dispersion: float) -> Rival | None:
    """A rival that fits clearly better and expects something else, or one that fits as well and expects far more."""
    own = failures_ahead(fit)
    for rival in others:
        if rival.is_better and max(rival.ahead, own) > 1.5 * min(rival.ahead, own) + 2:
            return rival
    gloomy = [rival for rival in others if rival.is_as_good and rival.ahead > 2 * own + 1]
    if not gloomy or (members := fit.widened(dispersion)) is None:
        return None
    most = envelope(members, lambda point: _ahead(fit.model, point, fit.data))[1].item()
    return next((rival for rival in gloomy if rival.ahead > 2 * most + 1), None)


def failures_ahead(fit: Solution) -> float:
    """The failures expected in as much testing again."""
    with np.errstate(all="ignore"):
        return float(_ahead(fit.model, fit.point, fit.data).item())


def _ahead(model: Model, point: Point, data: Record) -> np.ndarray:
    return np.asarray(model.ahead(np.array([data.end]), point, data)[0])


@functools.lru_cache(maxsize=2)
def _fitted(data: Record) -> list[tuple[Solution, bool]]:
    """Kept, so that going from model to model on one record costs nothing more."""
    fits = (solve(pose(name, data, None, None)) for name in _SHAPES)
    return [(fit, misfit(fit).suits) for fit in fits if fit.usable]
