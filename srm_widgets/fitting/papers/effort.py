"""What a fit of a model of effort adds: its chart, and the planning of further effort."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

from srm_widgets.charts.chart import Chart
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.planning.allocation import Allocation, for_budget, for_faults
from srm_widgets.fitting.planning.charts import effort_beside_failures
from srm_widgets.fitting.planning.plan import Plan, planned
from srm_widgets.models.effort import EffortModel


class EffortFit(Fit, of=EffortModel):
    """A fit of a model of effort, which can plan further testing. It has the view "effort"."""

    _own_views: ClassVar[Mapping[str, str]] = {"effort": "Effort beside failures"}

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the efforts that it uses."""
        return self.model.covariates

    def what_if(self, effort: Any = None, intervals: int | None = None, *, intensity: float | None = None) -> Plan:
        """Find what a plan for the next intervals would bring.

        Parameters
        ----------
        effort : mapping, optional
            For each covariate, a number or a list with one for each interval, whose last value
            goes on. A covariate that is left out keeps its recent effort.
        intervals : int, optional
            The number of intervals in the plan.
        intensity : float, optional
            A target failure rate, for the result's `met_after`.

        Returns
        -------
        Plan

        Examples
        --------
        >>> fit = srm.fit("cox_geometric", srm.datasets.load("printer1"))
        >>> len(fit.what_if({"test cases": 60}, intervals=5).table)
        5
        """
        return planned(self._solution, effort, intervals, intensity)

    def allocate(
        self, budget: float, costs: Mapping[str, float] | None = None, *, within_seen: bool = False
    ) -> Allocation:
        """Find the way to spend a budget on the next interval that finds the most faults.

        Parameters
        ----------
        budget : float
            What may be spent.
        costs : mapping, optional
            The cost of one unit of each covariate, which is 1 if it is left out.
        within_seen : bool
            Whether each activity stops at the most that it has ever had in one interval.

        Returns
        -------
        Allocation
        """
        return for_budget(self._solution, budget, costs, within_seen)

    def effort_to_find(
        self, faults: float, costs: Mapping[str, float] | None = None, *, within_seen: bool = False
    ) -> Allocation:
        """Find the cheapest effort with which the next interval is expected to find some faults.

        Parameters
        ----------
        faults : float
            How many faults are to be found.
        costs, within_seen : optional
            As for `allocate`.

        Returns
        -------
        Allocation
            Its `cost` is infinite if no effort would do.
        """
        return for_faults(self._solution, faults, costs, within_seen)

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        return effort_beside_failures(self._own_views[view], self._solution)
