"""What a forecast rests on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data.records import Record
from srm_widgets.fitting.solution import Solution
from srm_widgets.forecasting.answers import count_quantiles
from srm_widgets.forecasting.blend import MEMBERS, Design, Outlook, Trial, blend, trials
from srm_widgets.forecasting.scenarios import Scenarios


@dataclass(frozen=True, eq=False)
class Future:
    data: Record
    scenarios: Scenarios
    weights: dict[str, float]
    trials: list[Trial]
    fit: Solution | None

    @classmethod
    def of_fit(cls, fit: Solution) -> "Future":
        return cls(fit.data, Scenarios.of_fit(fit), {fit.model.title: 1.0}, [], fit)

    @classmethod
    def of_record(cls, data: Record) -> "Future":
        scenarios, weights = blend(Outlook.of(data), past := trials(data), Design())
        return cls(data, scenarios, dict(zip(MEMBERS.values(), weights, strict=True)), past, None)

    @cached_property
    def cautious(self) -> Scenarios:
        """The scenarios for decisions. They go without the shrink, which could pass a target that was never met."""
        scenarios, bias = self.scenarios, 1 if self.fit else Design().bias(self.data.n_failures)
        return Scenarios(scenarios.waits, scenarios.failures / bias, scenarios.intensity / bias)

    def costs(self, test_cost: float, failure_cost: float, lifetime: float | None) -> Array:
        """For each scenario, the cost of releasing after each wait."""
        waits, failures = self.cautious.waits, self.cautious.failures
        in_field = self.cautious.expected(waits + (lifetime or self.data.end)).T - failures
        return np.asarray(test_cost * waits + failure_cost * in_field)

    @cached_property
    def track_record(self) -> pd.DataFrame:
        rows = []
        for outlook, horizon, outcome in self.trials:
            means = blend(outlook, self.trials, Design())[0].expected(horizon)
            low, median, high = count_quantiles(means, np.array([0.05, 0.5, 0.95]))
            rows.append((outlook.end, horizon, low, median, high, outcome, low <= outcome <= high))
        return pd.DataFrame(rows, columns=["origin", "horizon", "low", "median", "high", "observed", "held"])

    @property
    def basis(self) -> str:
        """What the forecast rests on, and how far that has been borne out."""
        if self.fit:
            how = "for the doubt in its parameters" if self.fit.plausible and not self.fit.origin else "only for chance"
            return (
                f"This takes {self.fit.model.title} to be right, and allows {how}. "
                "Such ranges are usually too narrow: prefer the combined forecast."
            )
        if self.track_record.empty:
            return "The record is too short to check this forecast on, so it rests on the recent rate and on defaults."
        held = self.track_record["held"]
        return f"Earlier in this record, the 90% range held in {held.sum()} of {len(held)} trials."
