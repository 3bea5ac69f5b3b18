"""Chang and Leu's filter and predictions. Equation numbers are theirs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import Num
from srm_widgets._text import duration, listed, number
from srm_widgets.charts.chart import Chart
from srm_widgets.data.observed import time_axis
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.papers.drawing import beside, chance_axis, fitted, observed
from srm_widgets.models.state_space import ChangLeu, linex


class StateSpaceFit(Fit, of=ChangLeu):
    """A fit of Chang and Leu's state space model. Numbers in brackets are the paper's equations.

    Stage n is the gap after failure n. The quantities for now allow for the failure-free
    time at the end. Its views are "filtered", "no_fault" and "size".
    """

    _own_views: ClassVar[Mapping[str, str]] = {
        "filtered": "Filtered faults",
        "no_fault": "Chance that no fault is left",
        "size": "Program size",
    }

    def stages(self) -> pd.DataFrame:
        """Give the state of the filter at each stage.

        The parameters come from the whole record. To refit them at each stage, use
        `srm.backtest`.

        Returns
        -------
        pandas.DataFrame
            For each stage, its `start`, the expected `faults` λ and their hazard `phi`, the
            chance of `no_fault`, the `predicted` gap (2.4) and the actual `gap`.
        """
        stages = self._filter.stages
        with np.errstate(all="ignore"):
            faults, rates = np.exp(self._filter.log_filter(self._point.shape)), self.params["phi"] * stages.dilution
            columns = {"start": stages.starts, "faults": faults, "phi": rates, "no_fault": np.exp(-faults)}
            columns |= {"predicted": linex(faults, rates), "gap": np.append(stages.gaps[:-1], np.nan)}
        return pd.DataFrame(columns, pd.RangeIndex(len(faults), name="stage"))

    @property
    def no_fault_left(self) -> float:
        """The chance that no fault is left now, which is e^−λ."""
        return math.exp(-self.remaining_faults)

    @property
    def predicted_gap(self) -> float:
        """The LINEX prediction (2.4) of the time from now to the next failure, given that there is one."""
        with np.errstate(all="ignore"):
            return float(linex(self._faults, self._filter.rate_now(self._point)))

    def reliability_given_failure(self, mission: ArrayLike) -> Any:
        """Give the chance of no failure in a mission, given that another failure comes some time: (2.3).

        Parameters
        ----------
        mission : float or array
            The length of the mission, which starts now.

        Returns
        -------
        float or numpy.ndarray
        """

        def chance(length: Num, _: object) -> Num:
            rate, faults = self._filter.rate_now(self._point), np.maximum(self._faults, 1e-200)
            later = np.expm1(-faults * np.exp(-rate * length)) / np.expm1(-faults)
            return np.exp(faults * np.expm1(-rate * length)) * later

        return self._at(mission, "mission", chance)

    @property
    def roots(self) -> pd.DataFrame:
        """Every root φ of the paper's equation, with its log-likelihood, which is averaged over any prior."""
        if self.method != "posterior_mean":
            raise ValueError("Only a fit with method='posterior_mean' solves the paper's equation.")
        best = self._solution.best
        with np.errstate(all="ignore"):
            points = (
                self._filter.roots(self.fixed, best.point.shape["lambda0"]) if self.data.to_times().times.any() else []
            )
            rows = [
                (each.shape["phi"], each.shape["lambda0"], self._filter.root_likelihood(self.fixed, each))
                for each in points
            ]
        return pd.DataFrame(rows, columns=["phi", "lambda0", "log_likelihood"])

    @property
    def _filter(self) -> ChangLeu:
        return cast(ChangLeu, self.model)

    @property
    def _faults(self) -> Num:
        return self._filter.faults_left(self._point, self.data)

    def _own_rows(self) -> list[tuple[str, str]]:
        rows = [
            ("Chance that no fault is left", number(self.no_fault_left, 3)),
            ("Next gap, if there is one (LINEX)", duration(self.predicted_gap, self.data.unit)),
        ]
        if self.method == "posterior_mean" and len(roots := self.roots):
            rows.append(("Roots of the equation for φ", listed(map(number, roots["phi"]))))
        return rows

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        title, data = self._own_views[view], self.data
        x = time_axis(data, data.end)
        if view == "size":
            if (size := data.size) is None:
                raise ValueError("This record has no size history.")
            times, size = np.append(size.index, data.end), size.iloc[[*range(len(size)), -1]]
            layers = [observed("Whole program", times, size["size"], "steps")]
            if not size["size"].equals(size["developed"]):
                layers.append(beside(self, 1, "Developed code", times, size["developed"], "steps"))
            return Chart.around(title, x, "Program size", layers)
        table = self.stages()
        times = np.append(table["start"], data.end)
        with np.errstate(all="ignore"):
            faults = np.append(table["faults"], self._faults)
        if view == "no_fault":
            return Chart.around(
                title, x, chance_axis(title), [fitted(self, "After each fix", times, np.exp(-faults), "steps")]
            )
        if self._solution.unbounded:
            raise ValueError("These data put no bound on the faults, so there are none to filter.")
        note = "Each step is the mean of a Poisson number of faults, given the failures so far."
        return Chart.around(
            title, x, "Expected faults left, λ", [fitted(self, "After each fix", times, faults, "steps")], note
        )
