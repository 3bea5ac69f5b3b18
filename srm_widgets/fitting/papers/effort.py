"""What a fit of a model of effort adds: its chart, and the planning of further effort."""

from collections.abc import Mapping
from typing import Any, ClassVar

from srm_widgets.charts.chart import Chart
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.planning.allocation import Allocation, for_budget, for_faults
from srm_widgets.fitting.planning.charts import effort_beside_failures
from srm_widgets.fitting.planning.plan import Plan, planned
from srm_widgets.models.effort import EffortModel


class EffortFit(Fit, of=EffortModel):
    """`costs` maps a covariate to the cost of one unit of it, which is 1 if left out. With `within_seen`, no activity
    gets more than it has ever had in one interval."""

    _own_views: ClassVar[Mapping[str, str]] = {"effort": "Effort beside failures"}

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the efforts that it uses."""
        return self.model.covariates

    def what_if(self, effort: Any = None, intervals: int | None = None, *, intensity: float | None = None) -> Plan:
        """The outcome of a plan for the next intervals, and when it meets a target `intensity`.

        `effort` maps a covariate to a number, or to one for each interval; the last goes on to the end of the plan.
        A covariate that is left out keeps its recent effort.
        """
        return planned(self._solution, effort, intervals, intensity)

    def allocate(
        self, budget: float, costs: Mapping[str, float] | None = None, *, within_seen: bool = False
    ) -> Allocation:
        """The way to spend a budget on the next interval that finds the most faults."""
        return for_budget(self._solution, budget, costs, within_seen)

    def effort_to_find(
        self, faults: float, costs: Mapping[str, float] | None = None, *, within_seen: bool = False
    ) -> Allocation:
        """The cheapest effort with which the next interval is expected to find so many faults."""
        return for_faults(self._solution, faults, costs, within_seen)

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        return effort_beside_failures(self._own_views[view], self._solution)
