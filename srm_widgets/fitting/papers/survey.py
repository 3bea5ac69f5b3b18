"""What Pai's survey adds to Musa's basic model and to the enhanced NHPP."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import plain, positive
from srm_widgets._text import number, one_unit
from srm_widgets.charts.chart import Axis, Chart
from srm_widgets.data.base import details_of
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.papers.drawing import fitted, observed
from srm_widgets.models.coverage import EnhancedNhpp
from srm_widgets.models.exponential import MusaBasic


class MusaFit(Fit, of=MusaBasic):
    """A fit of Musa's basic model, with his quantities for planning."""

    def plan(self, objective: float | None = None, frequency: float | None = None) -> pd.Series:
        """Give Musa's quantities for planning, such as the inherent faults and the hazard of each.

        Parameters
        ----------
        objective : float, optional
            A failure rate to reach. It adds the further failures and the further time that this
            takes.
        frequency : float, optional
            The linear execution frequency f, in passes through the program per unit of time. It
            adds the fault exposure ratio K = φ/f.

        Returns
        -------
        pandas.Series
        """
        hazard = self._point.shape["b"] / self.params["B"]
        plan = {
            "inherent faults": self.params["B"] * self.params["nu0"],
            "hazard per fault": hazard,
            "present intensity": self.intensity(self.data.end),
        }
        if frequency is not None:
            plan["fault exposure ratio"] = hazard / positive(frequency, "The execution frequency")
        if objective is not None:
            plan["further time"], plan["further failures"] = self.to_reach(objective)
        return pd.Series(plan, name="plan")

    def _own_rows(self) -> list[tuple[str, str]]:
        faults, hazard, _ = self.plan()
        return [
            ("Inherent faults", number(faults)),
            ("Hazard per fault", f"{number(hazard)} per {one_unit(self.data.unit)}"),
        ]


class CoverageFit(Fit, of=EnhancedNhpp):
    """A fit of the enhanced NHPP, in which failures follow test coverage. It has the view "coverage"."""

    _own_views: ClassVar[Mapping[str, str]] = {"coverage": "Failures against coverage"}

    def failures_at(self, coverage: ArrayLike) -> Any:
        """Give the failures that are expected, from the start of the record, by the time of some coverage.

        Parameters
        ----------
        coverage : float or array
            The share of the program that is covered, from 0 to 1.

        Returns
        -------
        float or numpy.ndarray
        """
        start, shares = cast(EnhancedNhpp, self.model).track.values[0], np.asarray(coverage)
        if shares.dtype.kind not in "iuf" or not ((start <= shares) & (shares <= 1)).all():
            raise ValueError(f"The coverage must be a share from {number(start)} to 1; got {coverage!r}.")
        return plain(self.params["N"] * self.params["K"] * (shares - start))

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        track = details_of(self.data).coverage
        assert track is not None
        times, totals = self.data.cumulative()
        shares = np.linspace(track.values[0], 1, 50)
        layers = [
            observed("Observed", 100 * track.at(times), totals),
            fitted(self, self.model.title, 100 * shares, self.failures_at(shares)),
        ]
        note = "If faults are spread evenly over the code, the points lie along the line."
        x = Axis("Coverage (%)", 0.0, 100.0)
        return Chart.around(
            self._own_views[view], x, "Cumulative failures", layers, note, future=100 * track.values[-1]
        )
