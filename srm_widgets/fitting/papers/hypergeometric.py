"""Hou, Kuo and Chang's quantities. Equation numbers are theirs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import ClassVar, cast

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number, positive
from srm_widgets._text import number
from srm_widgets.charts.chart import Axis, Chart
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.papers.drawing import beside, chance_axis, count_axis, fitted, likely, observed
from srm_widgets.models import distributions
from srm_widgets.models.hypergeometric import GoelOkumotoImperfect, Hypergeometric


class HypergeometricFit(Fit, of=Hypergeometric):
    """A fit of a hyper-geometric model. Numbers in brackets are the equations of Hou, Kuo and Chang.

    Each interval of the record is a test instance, and they are numbered from 1. Its views
    are "theta", "removal", "introduced" and "next_instance".
    """

    _own_views: ClassVar[Mapping[str, str]] = {
        "theta": "Fault introduction rate θ",
        "removal": "Share removed, R1 and R2",
        "introduced": "Faults introduced",
        "next_instance": "New faults in the next instance",
    }

    def instances(self) -> pd.DataFrame:
        """Give the paper's quantities for each test instance.

        Returns
        -------
        pandas.DataFrame
            The faults found `x` and their total `C`, the expected total `EC`, the sensitivity
            `p`, the chance `theta` that a fix adds a fault, the faults `introduced` so far, and
            the shares of m that are removed, observed `R1` and expected `R2`.
        """
        model, data, m = cast(Hypergeometric, self.model), self.data.to_counts(), self.params["m"]
        i, expected = np.arange(1.0, len(data.counts) + 1), self.mean(data.ends)
        theta = model.introduction(i, self._point.shape)
        columns = {
            "x": data.counts,
            "C": np.cumsum(data.counts),
            "EC": expected,
            "p": model.sensitivity(i, self._point.shape),
            "theta": theta,
            "introduced": np.cumsum(theta * data.counts),
            "R1": np.cumsum((1 - theta) * data.counts) / m,
            "R2": np.cumsum((1 - theta) * np.diff(expected, prepend=0)) / m,
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, len(i) + 1, name="instance"))

    @property
    def introduced(self) -> pd.Series:
        """Two counts of the faults that fixes added: the model's Σθᵢxᵢ, and the paper's failures seen less m.

        The paper's count leaves out those that have not been found yet.
        """
        by_model, by_paper = self.instances()["introduced"].iloc[-1], max(self.data.n_failures - self.params["m"], 0)
        return pd.Series({"sum of theta times x": by_model, "failures seen less m": by_paper}, name="faults introduced")

    @property
    def failures_bound(self) -> float:
        """The most failures that can ever be expected, which by Theorem 1 is m / (1 − θ₁)."""
        with np.errstate(divide="ignore"):
            return float(self.params["m"] / (1 - self.instances()["theta"].iloc[0]))

    @property
    def removal_shape(self) -> str:
        """Whether the expected share of faults removed, R2, is "S-shaped" or "exponential".

        For a constant p this is Theorem 3: the second instance removes at least as much as the
        first exactly when p ≤ e^−(2a+b)·(eᵃ − 1).
        """
        model, i = cast(Hypergeometric, self.model), np.array([1.0, 2.0])
        first, second = model.sensitivity(i, self._point.shape) * (1 - model.introduction(i, self._point.shape))
        return "S-shaped" if second * (1 - first) >= first else "exponential"

    def new_fault_distribution(self, instance: int | None = None) -> pd.Series:
        """Give the distribution of the new faults that an instance finds, given those before it: (1) and (4).

        The faults that are present, and the number that are sensed, are rounded to whole
        numbers.

        Parameters
        ----------
        instance : int, optional
            The number of the instance. The default is the next one.

        Returns
        -------
        pandas.Series
            The chance of each number.
        """
        table = self.instances()
        i = len(table) + 1 if instance is None else instance
        if not is_number(i) or i not in range(1, len(table) + 2):
            raise ValueError(f"The instance must be a whole number from 1 to {len(table) + 1}, not {instance!r}.")
        if not self.params["m"] < 1e7:
            raise ValueError("These data put no useful bound on m, so there is no such distribution. Give m a value.")
        found, added = table[["C", "introduced"]].to_numpy()[int(i) - 2] if i > 1 else (0, 0.0)
        faults = max(round(self.params["m"] + added), int(found))
        p = cast(Hypergeometric, self.model).sensitivity(np.array([float(i)]), self._point.shape).item()
        chances = distributions.hypergeometric(faults - int(found), int(found), round(p * faults))
        return pd.Series(chances, pd.RangeIndex(len(chances), name="new faults"), name="probability")

    def to_goel_okumoto(self) -> dict[str, float]:
        """Give the parameters of `goel_okumoto_imperfect` that draw the same curve: (18), read backwards.

        The model's p and θ must be constant.
        """
        table = self.instances()
        if np.ptp(table["p"]) > 1e-9 or np.ptp(table["theta"]) > 1e-6:
            raise ValueError("Only a fit with a constant p and a constant θ has the curve of a Goel-Okumoto model.")
        p, beta = table[["p", "theta"]].iloc[-1]
        phi = -math.log1p(-(1 - beta) * p) / (1 - beta) * len(table) / self.data.end
        return {"m": self.params["m"], "phi": phi, "beta": beta}

    def _own_rows(self) -> list[tuple[str, str]]:
        if "a" not in self.params:
            return []
        by_model, by_paper = (number(round(value, 1), 3) for value in self.introduced)
        return [
            ("Faults introduced, Σθx", by_model),
            ("Failures seen less m (the paper's count)", by_paper),
            ("Bound on all failures", number(self.failures_bound)),
            ("Shape of R2", self.removal_shape),
        ]

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        title, table = self._own_views[view], self.instances()
        i, x = table.index, Axis("Test instance", 0.0, len(table))
        perfect = "" if table["theta"].max() > 1e-4 else "Debugging is perfect in this fit: no fix brings a new fault."
        if view == "theta":
            y = chance_axis("Chance that a fix brings a fault, θ")
            return Chart.around(title, x, y, [fitted(self, "θ", i, table["theta"])], perfect)
        if view == "removal":
            layers = [observed("R1, observed", i, table["R1"]), fitted(self, "R2, expected", i, table["R2"])]
            note = f"R2 is {self.removal_shape}. The paper calls these reliability; they are not probabilities."
            return Chart.around(title, x, "Net faults removed, as a share of m", layers, note)
        if view == "introduced":
            layers = [
                beside(self, 1, "Failures seen less m", i, np.maximum(table["C"] - self.params["m"], 0)),
                fitted(self, "By the model, Σθx", i, table["introduced"].round(6)),
            ]
            note = "The paper counts failures seen less m, which leaves out the faults that are not yet found."
            return Chart.around(title, x, "Faults introduced so far", layers, perfect or note)
        law = likely(self.new_fault_distribution())
        layers = [fitted(self, "Hyper-geometric", law.index, law, "bars")]
        return Chart.around(title, count_axis(f"New faults in instance {len(table) + 1}", law), "Probability", layers)


class GoelOkumotoImperfectFit(Fit, of=GoelOkumotoImperfect):
    """A fit of Goel-Okumoto with imperfect debugging, which is (16) of Hou, Kuo and Chang."""

    def to_hgdm(self, length: float = 1.0) -> dict[str, float]:
        """Give the parameters of the hyper-geometric model that draws the same curve: (18).

        Parameters
        ----------
        length : float
            The length of a test instance.

        Returns
        -------
        dict
            The faults m, the sensitivity p, and the constant chance θ that a fix adds a fault.
        """
        length = positive(length, "An instance's length")
        m, phi, beta = self.params.values()
        if (p := -math.expm1(-(1 - beta) * phi * length) / (1 - beta)) > 1:
            raise ValueError(
                f"An instance so long would need a sensitivity of {number(p)}, above 1. Use a shorter one."
            )
        return {"m": m, "p": p, "theta": beta}
