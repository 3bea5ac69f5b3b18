"""The columns of a comparison, as people read them."""

import math
from typing import Any

import pandas as pd

from srm_widgets._text import number
from srm_widgets.fitting.solution import UNBOUNDED_RATIO
from srm_widgets.fitting.summary import FAR_MORE
from srm_widgets.fitting.wording import tally

HEADINGS = {
    "rank": ("Rank", "By AIC, or by squared error for least squares. Models with the same curve share a rank"),
    "aic": ("AIC (low is good)", "How well it fits, less a charge for each parameter. A gap under 2 means little"),
    "shape": (
        "Follows the data?",
        "No: it has the wrong shape, as the Fit tab explains. Roughly: a usual curve fits clearly better",
    ),
    "remaining_faults": (
        "Faults left",
        "If the model is right; models that fit alike may differ widely here. A dash is for one that does "
        f"not follow the data, and very many is over {FAR_MORE} times those found",
    ),
    "holdout_error": ("Forecast miss (failures)", "The RMS error on the end of the record after a refit to the rest"),
    "prequential": ("Backtest score (higher is better)", "The prequential log-likelihood of one-step predictions"),
    "u_distance": ("Bias (u-plot)", "The u-plot's distance: bias in one-step predictions. Lower is better"),
    "y_distance": ("Drift (y-plot)", "The y-plot's distance: trend in the errors of predictions. Lower is better"),
    "distance": ("Largest gap (share)", "Between observed and expected failures, as a share of them all"),
    "p_value": ("Fit test (p)", "Below 0.05, that gap is more than the model's own scatter would explain"),
    "bic": ("BIC", "Like AIC, with a heavier charge for each parameter"),
    "log_likelihood": ("Log-likelihood", "Higher is better"),
    "sse": ("Squared error", "Of the cumulative failures. Lower is better"),
    "mse": ("MSE", "The squared error, divided by the observations less the parameters. Lower is better"),
    "prr": ("PRR", "Predictive ratio risk: the squared errors as shares of the curve's values. Lower is better"),
    "pp": ("PP", "Predictive power: the squared errors as shares of the observed totals. Lower is better"),
    "r2": ("R²", "The share of the variance of the cumulative failures that the curve explains. Higher is better"),
    "status": ("Search", "ok; limit, at the edge of the family; or failed"),
}
"""For each column, a heading and what it means. The most telling come first."""


def shown(column: str, row: pd.Series, found: int) -> Any:
    """A row's value, or words in place of a number of faults left that could only mislead after so many `found`."""
    value = row[column]
    if column != "remaining_faults":
        return value
    if row["shape"] == "no":
        return "—"
    if value > UNBOUNDED_RATIO * max(found, 1):
        return "no bound"
    return "very many" if value > FAR_MORE * found else value


def cell(column: str, row: pd.Series, found: int) -> str:
    """What is `shown`, as text."""
    value = shown(column, row, found)
    if isinstance(value, str) or pd.isna(value):
        return value if isinstance(value, str) else ""
    if column in ("log_likelihood", "aic", "bic", "prequential"):
        return f"{value:,.2f}".replace("-", "−") if math.isfinite(value) else "missed"
    if column in ("distance", "p_value", "u_distance", "y_distance"):
        return f"{value:.3f}"
    if column == "r2":
        return f"{value:.4f}".replace("-", "−")
    if column == "remaining_faults":
        return tally(value)
    return number(value, 3 if column == "holdout_error" else 4)
