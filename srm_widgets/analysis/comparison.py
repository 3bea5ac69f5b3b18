"""`compare`: every suitable model on one record, side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, combinations, islice
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number, spread_indices
from srm_widgets._text import number, unknown
from srm_widgets.analysis.backtest import scores
from srm_widgets.analysis.goodness import goodness
from srm_widgets.analysis.headings import cell
from srm_widgets.analysis.parallel import run_all
from srm_widgets.analysis.result import Result, figure
from srm_widgets.analysis.trend import course, laplace
from srm_widgets.data import clock
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, as_fit, fit, solution_of
from srm_widgets.fitting.misfit import misfit
from srm_widgets.fitting.problem import checked_record, pose
from srm_widgets.fitting.rivals import CLEARLY_BETTER, ranks_fairly
from srm_widgets.fitting.solution import Solution, likeliest_of, solve
from srm_widgets.fitting.views import Scene
from srm_widgets.models.base import REGISTRY, Model
from srm_widgets.models.effort import EffortModel
from srm_widgets.models.lookup import ModelLike, resolve, resolve_all

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MEASURES = ["log_likelihood", "aic", "bic", "sse", "distance", "p_value", "holdout_error", "remaining_faults"]
_RESTATED = {
    "musa_basic": "goel_okumoto",
    "goel_okumoto_imperfect": "goel_okumoto",
    "chang_leu": "goel_okumoto",
    "shanthikumar_constant": "jelinski_moranda",
}
"""With their default inputs these are another model exactly, so its tests and its backtest serve for them too."""
_NOT_RANKED = "Not ranked: a smooth curve fits about as well, so the break may be mere noise."
_MOST_SUBSETS = 32
_SAME_CURVE = np.array([1e-3] * 4 + [1e-6])


def compare(
    data: Record,
    models: Iterable[ModelLike] | None = None,
    method: str | None = None,
    *,
    holdout: float = 0.2,
    seed: int | None = 0,
    covariates: Iterable[str] | None = None,
    subsets: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Comparison:
    """Fits these models, or all that can take the record, by one method: "ml" (the default) or "ls".

    `holdout` is the share of the record's length that is held out, for a refit to the rest to predict.
    The models of effort use these `covariates`, or all that the record has. With `subsets`, each is ranked once for
    every subset of them, up to 32 subsets. `progress` is told how many fits are done, and of how many.
    """
    checked_record(data)
    if method not in (None, "ml", "ls"):
        raise ValueError(unknown("method of comparison", method, ["ml", "ls"]))
    if not is_number(holdout) or not 0 < holdout < 1:
        raise ValueError(f"holdout is a share between 0 and 1, such as 0.2, not {holdout!r}.")
    chosen = [each for each in REGISTRY.values() if each.suits(data)] if models is None else resolve_all(models)
    if not chosen:
        raise ValueError("There are no models to compare. Name at least one, or leave models= out for all.")
    chosen, note = _variants(chosen, data, covariates, subsets)
    if models is None:
        chosen = [each for each in chosen if each.suits(data)]
    tested: dict[str, dict[str, Any]] = {}

    def tests(fitted: Solution) -> dict[str, Any]:
        if (key := _RESTATED.get(fitted.model.key, fitted.model.key)) not in tested:
            tested[key] = _tests(fitted, holdout, seed)
        return tested[key]

    results = run_all(lambda model: _judge(model, data, method or "ml", tests), chosen, None, progress)
    fits = {model.key: fitted for model, (fitted, _) in zip(chosen, results, strict=True) if fitted}
    table = pd.DataFrame([row for _, row in results], pd.Index([model.key for model in chosen], name="model"))
    leader = table["sse" if method == "ls" else "aic"].dropna().nsmallest(1).index
    if len(leader) and method != "ls":
        lead = CLEARLY_BETTER * misfit(solution_of(fits[leader[0]])).dispersion
        table.loc[(table["shape"] == "yes") & (table["aic"] > table["aic"].min() + lead), "shape"] = "roughly"
    # A break that is picked from many flatters AIC, so it may come first only by a clear lead.
    doubtful = [key for key in leader if models is None and not ranks_fairly(solution_of(fits[key]))]
    table.loc[doubtful, "message"] = _NOT_RANKED
    return Comparison(
        data, method or "ml", MappingProxyType(fits), _ranked(table, data, fits, method or "ml", doubtful), note
    )


def _variants(
    models: Iterable[Model], data: Record, covariates: Iterable[str] | None, subsets: bool
) -> tuple[list[Model], str]:
    """Each model of effort with each choice of covariates, and a sentence on any choices that are left out."""
    if covariates is None and not subsets:
        return list(models), ""
    whole = resolve("cox_geometric", covariates)
    if reason := whole.refusal(data):
        raise DataError(reason)
    names, note = whole.on(data, "ml").covariates, ""
    choices = [names]
    if subsets:
        smallest_first = chain.from_iterable(combinations(names, size) for size in range(len(names)))
        choices = [*islice(smallest_first, _MOST_SUBSETS - 1), names]
        if len(choices) < 2 ** len(names):
            note = (
                f"Of the {2 ** len(names):,} subsets of the covariates, only the {_MOST_SUBSETS - 1} smallest and the "
                "whole set were tried."
            )
    each_way = (map(model.using, choices) if isinstance(model, EffortModel) else [model] for model in models)
    return list(dict.fromkeys(chain.from_iterable(each_way))), note


def _judge(
    model: Model, data: Record, method: str, tests: Callable[[Solution], dict[str, Any]]
) -> tuple[Fit | None, dict[str, Any]]:
    row: dict[str, Any] = {"title": model.title, "status": "failed", **dict.fromkeys(_MEASURES, math.nan), "shape": ""}
    try:
        fitted = as_fit(likeliest_of(model, data)) if method == "ml" else fit(model, data, None, method)
    except DataError as refusal:
        return None, row | {"message": str(refusal)}
    row |= {"title": fitted.model.title, "status": fitted.status, "message": fitted.message}
    if fitted.data.n_failures != data.n_failures:
        row["message"] = "Fitted to each fault's first failure only, so its figures do not compare with the others."
    elif fitted.status != "failed" and not solution_of(fitted).shortage:
        if method == "ml":
            row |= {"log_likelihood": fitted.log_likelihood, "aic": fitted.aic, "bic": fitted.bic}
        row |= {"sse": fitted.sse, "remaining_faults": fitted.remaining_faults} | tests(solution_of(fitted))
    return fitted, row


def _tests(fitted: Solution, holdout: float, seed: int | None) -> dict[str, Any]:
    distance, p_value = goodness(fitted, seed)
    shape = "yes" if misfit(fitted).suits else "no"
    return {"distance": distance, "p_value": p_value, "shape": shape, "holdout_error": _holdout_error(fitted, holdout)}


def _holdout_error(fitted: Solution, holdout: float) -> float:
    model, data = fitted.model, fitted.data
    cut = clock.cut_before(data, (1 - holdout) * data.end)
    if not cut or model.refusal(past := _until(data, cut)):
        return math.nan
    refit = solve(pose(model, past, None, fitted.problem.method))
    if not refit.usable:
        return math.nan
    times = data.cumulative()[0] if data.kind == "counts" else np.linspace(cut, data.end, 21)
    times = times[times > cut][spread_indices(int((times > cut).sum()), 100)]
    with np.errstate(all="ignore"):
        errors = refit.model.continued(data).ahead(times - cut, refit.point, past)[0] - (
            clock.seen_by(data, times) - past.n_failures
        )
        return float(np.sqrt(np.mean(errors**2)))


@lru_cache(maxsize=1)
def _until(data: Record, cut: float) -> Record:
    """Kept for the next model."""
    return data.between(0, cut)


def _ranked(
    table: pd.DataFrame, data: Record, fits: Mapping[str, Fit], method: str, unranked: list[str]
) -> pd.DataFrame:
    """In order of merit, with a rank, and with the name of any earlier model that draws the same curve."""
    score = table["aic"] if method == "ml" else table["sse"]
    # Rounding lets equal scores keep the order of the catalogue, where the plainest form of a model comes first.
    order = (score if method == "ml" else np.log(score + 1e-9)).round(3).sort_values(kind="stable").index
    table, firsts = table.loc[order], dict[str, Any]()
    times = np.array([*(clock.cut_before(data, share * data.end) for share in (0.3, 0.7, 1)), 2 * data.end])
    ranks: dict[str, int] = {}
    twins: dict[str, str] = {}
    for name in score[order].drop(unranked).dropna().index:
        fitted = fits[name]
        curve = np.append(solution_of(fitted).mean(times), np.exp(fitted.log_likelihood / 1e4))
        twin = next(
            (other for other, drawn in firsts.items() if (np.abs(curve - drawn) <= _SAME_CURVE * drawn).all()), None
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
    _note: str = ""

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
        names = self._table["rank"].dropna().index
        keys = [_RESTATED.get(name, name) for name in names]
        models = {key: self.fits.get(key, self.fits[name]).model for key, name in zip(keys, names, strict=True)}
        step = partial(scores, data=self.data, method=self.method, refits=refits)
        rows = dict(zip(models, run_all(step, list(models.values()), executor, progress), strict=True))
        return pd.DataFrame([rows[key] for key in keys], names, ["prequential", "u_distance", "y_distance"])

    def plot(self, view: str = "cumulative", *, count: int = 3, log_y: bool = False) -> Figure:
        """A static figure of the best few fits."""
        if not (best := [solution_of(each) for each in self.best(count)]):
            raise ValueError(f"There is nothing to plot. {self}")
        return figure(Scene(best[0], tuple(best[1:]), view, log_y=log_y).chart(best[0]))

    def __str__(self) -> str:
        if not (best := self.best(2)):
            return "No model can be ranked on these data."
        measure, titles = "AIC" if self.method == "ml" else "squared error", [each.model.title for each in best]
        note = f" {self._note}".rstrip()
        return f"By {measure}, {titles[0]} fits best" + (f", then {titles[1]}." if titles[1:] else ".") + note

    def _repr_html_(self) -> str:
        names = self._table.drop(columns=["title", "message"]).dropna(axis=1, how="all").columns
        cells = [[cell(name, row, self.data.n_failures) for name in names] for _, row in self._table.iterrows()]
        return super()._repr_html_() + pd.DataFrame(cells, self._table.index, names).to_html()


def advice(comparison: Comparison) -> str:
    whole = comparison.table
    table = whole[whole["rank"].notna() & (whole["same_as"] == "")]
    if table.empty:
        return str(whole["message"].iloc[0])
    sentences = []
    # Rising effort can hide growth from the trend test, but not from a model of it.
    if laplace(comparison.data).verdict in ("decay", "no trend") and not comparison.best(1)[0].model.covariates:
        if course(comparison.data).verdict == "growth":
            sentences.append("Failures slowed only later in this record, while most models assume growth throughout.")
        else:
            sentences.append("These data show no reliability growth, which most of the models assume.")
    if table["shape"].iloc[0] == "no":
        sentences.append("Even the best does not follow these data.")
    elif table["p_value"].iloc[0] < 0.05:
        sentences.append(
            f"The data scatter more than even the best allows (p = {number(table['p_value'].iloc[0], 2)})."
        )
    if (whole["message"] == _NOT_RANKED).any():
        sentences.append("A change point scores a little better, but its break may be mere noise, so it has no rank.")
    if (errors := table["holdout_error"].dropna()).size:
        sentences.append(f"On held-out data, {table['title'][str(errors.idxmin())]} predicts best.")
    return " ".join([*sentences, "The best fit to the past is often not the best forecast."])
