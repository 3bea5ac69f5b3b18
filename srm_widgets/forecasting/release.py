"""The cost of testing on, against that of the failures which reach the field."""

from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.model_free.scenarios import Scenarios


class Policy(NamedTuple):
    test_cost: float
    failure_cost: float
    lifetime: float
    field_fixes: bool
    """Whether the rate goes on falling after release as it would in test, or stays where testing left it."""

    def costs(self, scenarios: Scenarios) -> Array:
        """For each scenario, the cost of releasing after each wait."""
        in_field = self.lifetime * scenarios.intensity
        if self.field_fixes:
            in_field = scenarios.expected(scenarios.waits + self.lifetime).T - scenarios.failures
        return np.asarray(self.test_cost * scenarios.waits + self.failure_cost * in_field)

    def best_times(self, scenarios: Scenarios) -> Array:
        """For each scenario, the wait that costs least."""
        waits, rates, best = scenarios.waits, scenarios.intensity, self.costs(scenarios).argmin(axis=1)
        if self.field_fixes:
            change = np.array([np.interp(waits + self.lifetime, waits, row) for row in rates]) - rates
        else:
            change = self.lifetime * rates * np.gradient(np.log(np.maximum(rates, 1e-300)), waits, axis=1)
        # Between the points of the grid, the least cost is where the failures saved just pay for the testing.
        excess = np.log(self.test_cost / self.failure_cost) - np.log(np.maximum(-change, 1e-300))
        around = [slice(max(k - 1, 0), k + 2) for k in best]
        times = np.array([np.interp(0, row[near], waits[near]) for row, near in zip(excess, around, strict=True)])
        return np.where(best == 0, 0.0, np.where(best == len(waits) - 1, np.inf, times))
