"""What the questions about effort share: their input, and the warnings on their answers."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets._text import listed, number, unknown
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.wording import message
from srm_widgets.models.effort import EffortModel


def effort_model(fit: Solution) -> EffortModel:
    """The model of a fit that can be planned with."""
    if not fit.usable:
        raise ValueError(f"There is no fit to plan with. {message(fit)}")
    if not fit.model.covariates:
        raise ValueError(f"{fit.model.title} has no covariates, so there is no effort to plan. Choose at least one.")
    return cast(EffortModel, fit.model)


def check_can_change(model: EffortModel, names: Iterable[str]) -> None:
    """Raises if one of these covariates has never changed, since the data then say nothing about changing it."""
    if steady := [name for name in names if name in model.steady]:
        raise ValueError(
            f"The effort in {listed(steady)} never changes, so the data cannot show what more or less of it would "
            "find. Leave it out of the covariates."
        )


def by_covariate(given: Any, model: EffortModel, what: str) -> dict[str, Any]:
    """A user's mapping, once each of its keys is known to be one of the fit's covariates."""
    if not isinstance(given, Mapping | pd.DataFrame | pd.Series | None):
        raise TypeError(f"{what}= maps covariates to numbers, as in {what}={{{model.covariates[0]!r}: 2}}.")
    values = {} if given is None else {str(name): value for name, value in given.items()}
    for name in values:
        if name not in model.covariates:
            raise ValueError(unknown("covariate in this fit called", name, model.covariates))
    return values


def warnings(fit: Solution, efforts: Array) -> list[str]:
    """The reasons to doubt what the model says of these rows of effort."""
    model, sentences = effort_model(fit), []
    most = model.efforts.max(axis=0)
    beyond = [
        f"{name} reaches {number(planned, 3)}, and was never above {number(seen, 3)}"
        for name, planned, seen in zip(model.covariates, efforts.max(axis=0), most, strict=True)
        if planned > seen * (1 + 1e-9)
    ]
    strongest, strongest_seen = (model.drive(rows, fit.point.shape).max() for rows in (efforts, model.efforts))
    if not beyond and strongest > strongest_seen + 1e-9 * abs(strongest_seen):
        beyond = ["no interval has had so much of them together"]
    if beyond:
        sentences.append(f"This goes beyond the efforts seen: {'; '.join(beyond)}.")
        sentences += [
            "In this model returns grow exponentially, so the answer may be wild."
        ] * model.finds_without_effort
    if model.finds_without_effort and not efforts.any(axis=1).all():
        sentences.append("This model finds faults even with no effort, which no real test does.")
    weights = coefficients(fit)
    sentences += [
        f"In this fit more {name} finds fewer faults, which is likely to be chance."
        for name, weight in zip(model.covariates, weights, strict=True)
        if weight < 0
    ]
    return sentences


def coefficients(fit: Solution) -> Array:
    return np.array([fit.point.shape[each.name] for each in effort_model(fit).coefficients])
