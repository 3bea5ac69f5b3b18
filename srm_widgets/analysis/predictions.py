"""One model's predictions in a backtest, and the statistics of their errors."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array
from srm_widgets.data.records import Record
from srm_widgets.models.base import Model


class Predictions(NamedTuple):
    model: Model
    data: Record
    table: pd.DataFrame

    @property
    def u(self) -> Array:
        return self.table["u"].dropna().to_numpy()

    @property
    def y(self) -> Array:
        return y_values(self.u)

    def ratio(self, other: "Predictions") -> pd.Series:
        both = pd.concat([self.table["log_likelihood"], other.table["log_likelihood"]], axis=1).dropna()
        with np.errstate(invalid="ignore"):
            return (both.iloc[:, 0] - both.iloc[:, 1]).cumsum().rename("log ratio")


def y_values(u: Array) -> Array:
    totals: Array = np.cumsum(-np.log(np.maximum(1 - u, 1e-16)))
    return totals / totals[-1] if totals.any() else totals


def prequential(log_likelihoods: Array) -> float:
    """Their sum, in which a prediction that could not be made counts as one that missed."""
    return float(np.where(np.isnan(log_likelihoods), -np.inf, log_likelihoods).sum())


def kolmogorov(values: Array) -> float:
    """The greatest distance of the values' distribution from the uniform one; 1 if there are none."""
    above = np.arange(1, len(values) + 1) / max(len(values), 1) - np.sort(values)
    return float(max(above.max(), 1 / len(values) - above.min())) if len(values) else 1.0
