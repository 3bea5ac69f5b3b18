"""`compare`: every suitable model on one record, side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number, spread_indices
from srm_widgets._text import number, unknown
from srm_widgets.analysis.backtest import backtest
from srm_widgets.analysis.goodness import goodness
from srm_widgets.analysis.parallel import run_all
from srm_widgets.analysis.result import Result, figure
from srm_widgets.analysis.trend import laplace
from srm_widgets.data import clock
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, fit, solution_of
from srm_widgets.fitting.problem import checked_record
from srm_widgets.fitting.views import Scene
from srm_widgets.models.base import REGISTRY, Model
from srm_widgets.models.lookup import ModelLike, resolve_all

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HEADINGS = {
    "rank": ("Rank", "By AIC, or by squared error for least squares. Models with the same curve share a rank"),
    "status": ("Status", "ok; limit, at the edge of the family; or failed"),
    "log_likelihood": ("Log-lik.", "The log-likelihood: higher is better"),
    "aic": ("AIC", "Lower is better; a difference under 2 means little"),
    "bic": ("BIC", "Like AIC, with a heavier penalty for each parameter"),
    "sse": ("SSE", "The squared error of the cumulative failures"),
    "distance": ("Dist.", "The greatest gap between observed and expected failures, as a share of them all"),
    "p_value": ("p", "Goodness of fit, allowing for the fitted parameters. Below 0.05 the model does not fit"),
    "holdout_error": ("Held out", "The RMS error, in failures, on the end of the record after a refit to the rest"),
    "prequential": ("Preq.", "The prequential log-likelihood of one-step predictions: higher is better"),
    "u_distance": ("u", "The u-plot's distance: bias in one-step predictions"),
    "y_distance": ("y", "The y-plot's distance: trend in the errors of one-step predictions"),
}
"""For each column, a heading and what it means."""
_MEASURES = ["log_likelihood", "aic", "bic", "sse", "distance", "p_value", "holdout_error"]


def compare(
    data: Record,
    models: Iterable[ModelLike] | None = None,
    method: str | None = None,
    *,
    holdout: float = 0.2,
    seed: int | None = 0,
) -> Comparison:
    """Fits these models, or all that can take the record, by one method: "ml" (the default) or "ls".

    `holdout` is the share of the record's length that is held out, for a refit to the rest to predict.
    """
    checked_record(data)
    if method not in (None, "ml", "ls"):
        raise ValueError(unknown("method of comparison", method, ["ml", "ls"]))
    if not is_number(holdout) or not 0 < holdout < 1:
        raise ValueError(f"holdout is a share between 0 and 1, such as 0.2, not {holdout!r}.")
    chosen = [each for each in REGISTRY.values() if each.suits(data)] if models is None else resolve_all(models)
    if not chosen:
        raise ValueError("There are no models to compare. Name at least one, or leave models= out for all.")
    results = run_all(lambda model: _judge(model, data, method or "ml", holdout, seed), chosen, None)
    fits = {model.name: fitted for model, (fitted, _) in zip(chosen, results, strict=True) if fitted}
    table = pd.DataFrame([row for _, row in results], pd.Index([model.name for model in chosen], name="model"))
    return Comparison(data, method or "ml", MappingProxyType(fits), _ranked(table, fits, method or "ml"))


def _judge(
    model: Model, data: Record, method: str, holdout: float, seed: int | None
) -> tuple[Fit | None, dict[str, Any]]:
    row: dict[str, Any] = {"title": model.title, "status": "failed", **dict.fromkeys(_MEASURES, math.nan)}
    try:
        fitted = fit(model, data, None, method)
    except DataError as refusal:
        return None, row | {"message": str(refusal)}
    row |= {"status": fitted.status, "message": fitted.message}
    if fitted.data.n_failures != data.n_failures:
        row["message"] = "Fitted to each fault's first failure only, so its figures do not compare with the others."
    elif fitted.status != "failed" and not solution_of(fitted).shortage:
        if method == "ml":
            row |= {"log_likelihood": fitted.log_likelihood, "aic": fitted.aic, "bic": fitted.bic}
        row["distance"], row["p_value"] = goodness(solution_of(fitted), seed)
        row |= {"sse": fitted.sse, "holdout_error": _holdout_error(model, data, method, holdout)}
    return fitted, row


def _holdout_error(model: Model, data: Record, method: str, holdout: float) -> float:
    cut = clock.cut_before(data, (1 - holdout) * data.end)
    if not cut or model.refusal(past := data.between(0, cut)):
        return math.nan
    refit = fit(model, past, None, method)
    if refit.status == "failed" or solution_of(refit).shortage:
        return math.nan
    times = data.cumulative()[0] if data.kind == "counts" else np.linspace(cut, data.end, 21)
    times = times[times > cut][spread_indices(int((times > cut).sum()), 100)]
    with np.errstate(all="ignore"):
        errors = refit.model.ahead(times - cut, solution_of(refit).point, past)[0] - (
            clock.seen_by(data, times) - past.n_failures
        )
        return float(np.sqrt(np.mean(errors**2)))


def _ranked(table: pd.DataFrame, fits: Mapping[str, Fit], method: str) -> pd.DataFrame:
    """In order of merit, with a rank, and with the name of any earlier model that draws the same curve."""
    score = table["aic"] if method == "ml" else table["sse"]
    # Rounding lets equal scores keep the order of the catalogue, where the plainest form of a model comes first.
    order = (score if method == "ml" else np.log(score + 1e-9)).round(3).sort_values(kind="stable").index
    table, firsts = table.loc[order], dict[str, Any]()
    ranks: dict[str, int] = {}
    twins: dict[str, str] = {}
    for name in score[order].dropna().index:
        fitted = fits[name]
        times = [clock.cut_before(fitted.data, share * fitted.data.end) for share in (0.3, 0.7, 1)] + [
            2 * fitted.data.end
        ]
        curve = np.append(fitted.mean(times), np.exp(fitted.log_likelihood / 1e4))
        twin = next(
            (other for other, drawn in firsts.items() if np.allclose(curve, drawn, [1e-3] * 4 + [1e-6], 0)), None
        )
        if twin:
            ranks[name], twins[name] = ranks[twin], twin
        else:
            firsts[name] = curve
            ranks[name] = len(firsts)
    table.insert(0, "rank", pd.Series(ranks, dtype="Int64"))
    table.insert(len(table.columns) - 1, "same_as", [twins.get(name, "") for name in table.index])
    # Each distinct curve comes before any repeat, which would crowd the others out of sight.
    place = table["rank"] + len(table) * (table["same_as"] != "")
    return table.loc[place.sort_values(kind="stable").index]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """`fits` holds each model's fit, by name."""

    data: Record
    method: str
    fits: Mapping[str, Fit]
    _table: pd.DataFrame

    @property
    def table(self) -> pd.DataFrame:
        """A row for each model, best first. A figure that would not compare with the others is left empty."""
        return self._table.copy()

    def best(self, count: int = 2) -> list[Fit]:
        """The best fits that draw different curves."""
        table = self._table
        return [self.fits[name] for name in table.index[table["rank"].notna() & (table["same_as"] == "")][:count]]

    def backtests(
        self,
        *,
        refits: int = 20,
        executor: Executor | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> pd.DataFrame:
        """For each ranked model: the `prequential` log-likelihood, `u_distance` and `y_distance` of `srm.backtest`."""

        def row(name: str) -> list[float]:
            test = backtest(self.fits[name].model, self.data, None, self.method, refits=refits, executor=executor)
            return [test.prequential_log_likelihood, test.u_distance, test.y_distance]

        names = self._table["rank"].dropna().index
        return pd.DataFrame(
            run_all(row, list(names), None, progress), names, ["prequential", "u_distance", "y_distance"]
        )

    def plot(self, view: str = "cumulative", *, count: int = 3, log_y: bool = False) -> Figure:
        """A static figure of the best few fits."""
        if not (best := [solution_of(each) for each in self.best(count)]):
            raise ValueError(f"There is nothing to plot. {self}")
        return figure(Scene(best[0], tuple(best[1:]), view, log_y=log_y).chart(best[0]))

    def __str__(self) -> str:
        if not (best := self.best(2)):
            return "No model can be ranked on these data."
        measure, titles = "AIC" if self.method == "ml" else "squared error", [each.model.title for each in best]
        return f"By {measure}, {titles[0]} fits best" + (f", then {titles[1]}." if titles[1:] else ".")

    def _repr_html_(self) -> str:
        shown = self._table.drop(columns=["title", "message"]).dropna(axis=1, how="all")
        formats = {name: (lambda value, name=name: cell(name, value)) for name in shown}
        return super()._repr_html_() + shown.astype(object).to_html(formatters=formats, na_rep="")


def cell(column: str, value: Any) -> str:
    """A figure of the table, as text."""
    if isinstance(value, str) or pd.isna(value):
        return value if isinstance(value, str) else ""
    if column in ("log_likelihood", "aic", "bic", "prequential"):
        return f"{value:,.2f}".replace("-", "−") if math.isfinite(value) else "missed"
    if column in ("distance", "p_value", "u_distance", "y_distance"):
        return f"{value:.3f}"
    return number(value, 3 if column == "holdout_error" else 4)


def advice(comparison: Comparison) -> str:
    whole = comparison.table
    table = whole[whole["rank"].notna() & (whole["same_as"] == "")]
    if table.empty:
        return str(whole["message"].iloc[0])
    verdict = laplace(comparison.data).verdict
    sentences = ["These data show no reliability growth, which most of the models assume."] * (
        verdict in ("decay", "no trend")
    )
    if table["p_value"].iloc[0] < 0.05:
        sentences.append(
            f"Even the best does not describe these data well (p = {number(table['p_value'].iloc[0], 2)})."
        )
    if (errors := table["holdout_error"].dropna()).size:
        sentences.append(f"On held-out data, {table['title'][str(errors.idxmin())]} predicts best.")
    return " ".join([*sentences, "The best fit to the past is often not the best forecast."])
