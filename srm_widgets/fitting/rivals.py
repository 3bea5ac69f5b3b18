"""A few other shapes of curve on the same record, to learn whether a fit's answer hangs on its own shape."""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from srm_widgets.data.records import Record
from srm_widgets.fitting.confidence_region import envelope
from srm_widgets.fitting.misfit import misfit
from srm_widgets.fitting.solution import Solution, likeliest_of, solve
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import resolve

_SHAPES = ("goel_okumoto", "musa_okumoto", "delayed_s", "weibull", "log_logistic", "inflection_s")
_WITH_EFFORT = ("cox_geometric", "weighted_effort")
CLEARLY_BETTER, _AS_GOOD, _REAL_BREAK = 4.0, -1.2, 6.0
"""Leads in AIC, once divided by the dispersion. They keep cautions on a model's own records under a fifth."""


class Rival(NamedTuple):
    """`lead` is by how much its AIC is lower, allowing for scatter. `ahead` is the failures that it expects in as much
    testing again: unlike the faults that remain, every model has a finite figure for that."""

    fit: Solution
    suits: bool
    lead: float
    ahead: float

    @property
    def is_better(self) -> bool:
        return self.lead > CLEARLY_BETTER

    @property
    def is_as_good(self) -> bool:
        return self.suits and self.lead > _AS_GOOD


def rivals(fit: Solution, dispersion: float) -> list[Rival]:
    """The rivals of a maximum-likelihood fit: first those that suit the data, and among them the best first."""
    own = fit.criterion("AIC") or 0.0
    found = [
        Rival(other, suits, (own - (other.criterion("AIC") or 0.0)) / dispersion, failures_ahead(other))
        for other, suits in _fitted(fit.data)
        if (other.model.name, other.model.covariates) != (fit.model.name, fit.model.covariates)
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


def smooth_match(others: list[Rival]) -> Rival | None:
    """For a fit with a break: a rival that does without one. The best of many breaks gains much even by chance."""
    matches = (
        rival for rival in others if rival.lead > (-_REAL_BREAK if rival.fit.model.name == "goel_okumoto" else 0)
    )
    return next(matches, None)


def ranks_fairly(fit: Solution) -> bool:
    """False for a fit with a break, unless it leads every rival by more than chance would give it."""
    if not fit.problem.seeks_break or not fit.usable:
        return True
    return all(rival.lead < -_REAL_BREAK for rival in rivals(likeliest(fit), misfit(fit).dispersion))


def likeliest(fit: Solution) -> Solution:
    """The same problem, solved by maximum likelihood."""
    return fit if fit.problem.method == "ml" else solve(replace(fit.problem, method="ml"))


def failures_ahead(fit: Solution) -> float:
    """The failures expected in as much testing again."""
    with np.errstate(all="ignore"):
        return float(_ahead(fit.model, fit.point, fit.data).item())


def _ahead(model: Model, point: Point, data: Record) -> np.ndarray:
    return np.asarray(model.ahead(np.array([data.end]), point, data)[0])


@functools.lru_cache(maxsize=2)
def _fitted(data: Record) -> list[tuple[Solution, bool]]:
    """Kept, so that going from model to model on one record costs nothing more."""
    models = (resolve(name) for name in (*_SHAPES, *_WITH_EFFORT))
    fits = (likeliest_of(model, data) for model in models if model.suits(data))
    return [(fit, misfit(fit).suits) for fit in fits if fit.usable]
