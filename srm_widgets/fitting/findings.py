"""What is worked out once for each record: its trend, its rival fits and its forecast."""

from functools import cached_property
from typing import Any

import numpy as np

from srm_widgets.data import speech
from srm_widgets.data.base import FINDINGS
from srm_widgets.data.records import Record
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.solution import Solution, solve
from srm_widgets.model_free import laplace
from srm_widgets.model_free.prediction import Prediction, predict
from srm_widgets.model_free.scenarios import TRUSTED
from srm_widgets.models.base import REGISTRY, Model, is_bundled

RIVALS = (
    *("goel_okumoto", "musa_okumoto", "delayed_s", "weibull", "log_logistic", "inflection_s"),
    *("cox_geometric", "weighted_effort"),
)
"""The models against which every fit is judged. Their tails run from light ones to one that never ends. The last
two take part only if the record has effort."""


class Findings:
    """Each member is worked out when it is first wanted, and lasts as long as the record does."""

    def __init__(self, data: Record) -> None:
        self.data = data
        self.forecasts: dict[tuple[Record, ...], Any] = {}
        """The forecasts that have been made of the record, by the earlier releases that each was given."""
        self._fits: dict[Model, Solution] = {}

    @cached_property
    def course(self) -> laplace.Course:
        return laplace.course(self.data)

    @cached_property
    def prediction(self) -> Prediction:
        """The forecast from this record alone."""
        return predict(self.data)

    @cached_property
    def forecast_range(self) -> list[int]:
        """That forecast's 5% and 95% points for the usual period, and its 5% point for as far as it can be trusted."""
        waits = np.array([*[speech.usual_period(self.data)] * 2, TRUSTED * self.data.end])
        return list(self.prediction.scenarios.quantiles(waits, np.array([0.05, 0.95, 0.05])).tolist())

    @cached_property
    def rivals(self) -> list[Solution]:
        """The usable fits of the rival models."""
        fits = (self.fit(REGISTRY[name]) for name in RIVALS if REGISTRY[name].suits(self.data))
        return [fit for fit in fits if fit.usable]

    def fit(self, model: Model) -> Solution:
        """A model's maximum-likelihood fit. A user's own model is fitted afresh, as it may read values that change."""
        fits = self._fits if is_bundled(type(model)) else {}
        if model not in fits:
            fits[model] = solve(pose(model, self.data, None, "ml"))
        return fits[model]


def findings_of(data: Record) -> Findings:
    """The record's one set of findings."""
    found: Findings = vars(data).setdefault(FINDINGS, Findings(data))
    return found
