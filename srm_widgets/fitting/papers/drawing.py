"""Layers that the papers' views share."""

from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Num
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Layer
from srm_widgets.fitting.fit import Fit
from srm_widgets.models.lookup import rank


def fitted(fit: Fit, label: str, x: Num, y: Num, kind: Any = "line") -> Layer:
    """The view's main layer, in the model's colour. It is the one that leaves a ghost."""
    opacity = 0.6 if kind == "bars" else 1.0
    return Layer.of(label, kind, x, y, palette.colour(rank(fit.model)), key="fit", width=2.5, opacity=opacity)


def beside(fit: Fit, place: int, label: str, x: Num, y: Num, kind: Any = "line") -> Layer:
    """The first, second or third layer that is set against the main one."""
    dash = palette.dash(place - 1)
    return Layer.of(label, kind, x, y, palette.colour(rank(fit.model) + place), dash=dash)


def observed(label: str, x: Num, y: Num, kind: Any = "points") -> Layer:
    return Layer.of(label, kind, x, y, palette.DATA, width=1.5)


def likely(distribution: pd.Series) -> pd.Series:
    """The part of a distribution that is tall enough to see."""
    seen = np.flatnonzero(distribution.to_numpy() > 1e-3 * distribution.max())
    return distribution.iloc[max(seen[0] - 1, 0) : seen[-1] + 2]


def count_axis(label: str, *distributions: pd.Series) -> Axis:
    """Wide enough that its ticks are whole numbers."""
    low, high = min(each.index[0] for each in distributions), max(each.index[-1] for each in distributions)
    return Axis(label, low - 0.6, max(high, low + 4) + 0.6)


def chance_axis(label: str) -> Axis:
    return Axis(label, 0.0, 1.04)
