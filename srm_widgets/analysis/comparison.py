"""`compare`: every suitable model on one record, side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import chain, combinations, islice
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import is_number
from srm_widgets._text import unknown
from srm_widgets.analysis.backtest import REFITS, scores
from srm_widgets.analysis.goodness import CLOSENESS, closeness, goodness
from srm_widgets.analysis.headings import cell, shown
from srm_widgets.analysis.holdout import holdout_error
from srm_widgets.analysis.parallel import run_all
from srm_widgets.analysis.result import Result
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import clock
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.fit import Fit, as_fit, solution_of
from srm_widgets.fitting.judge import judge
from srm_widgets.fitting.problem import checked_record, pose
from srm_widgets.fitting.solution import Solution, solve
from srm_widgets.fitting.views import Scene
from srm_widgets.fitting.wording import plural, tally
from srm_widgets.models.base import REGISTRY, Model, ModelError
from srm_widgets.models.effort import EffortModel
from srm_widgets.models.lookup import ModelLike, resolve, resolve_all

_MEASURES = ["log_likelihood", "aic", "bic", "sse", "distance", "p_value", "holdout_error", "remaining_faults"]
_RESTATED = {
    "musa_basic": "goel_okumoto",
    "goel_okumoto_imperfect": "goel_okumoto",
    "chang_leu": "goel_okumoto",
    "shanthikumar_constant": "jelinski_moranda",
}
"""With their default inputs these are another model exactly, so its tests and its backtest serve for them too."""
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
    literature: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Comparison:
    """Fit several models to one record, and rank them.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The record.
    models : list of str, optional
        The models to rank. The default is all that suit the record, your own included.
    method : {"ml", "ls"}, optional
        Maximum likelihood, the default, ranks by AIC. Least squares ranks by the squared
        error.
    holdout : float
        The share of the record's length that is held out, for a refit to the rest to
        predict.
    seed : int or None
        The seed for the simulations behind the test of fit.
    covariates : list of str, optional
        The efforts that the models of effort use. The default is all that the record has.
    subsets : bool
        Whether to rank each model of effort once for every subset of the covariates, up to
        32 subsets.
    literature : bool
        Whether to add six more models against which papers often rank a new one, such as
        "pnz".
    progress : callable, optional
        It is called with the number of fits that are done, and the number in all.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> ranking = srm.compare(srm.datasets.load("tohma"), ["goel_okumoto", "weibull"])
    >>> print(ranking)
    By AIC, Weibull fits best, then Goel-Okumoto.
    """
    checked_record(data)
    if method not in (None, "ml", "ls"):
        raise ValueError(unknown("method of comparison", method, ["ml", "ls"]))
    method = method or "ml"
    if not is_number(holdout) or not 0 < holdout < 1:
        raise ValueError(f"holdout is a share between 0 and 1, such as 0.2, not {holdout!r}.")
    usual = (each for each in REGISTRY.values() if each.ranked_by_default and each.suits(data))
    further = (each for each in REGISTRY.values() if literature and not each.ranked_by_default)
    chosen: Sequence[Model] = resolve_all([*(usual if models is None else resolve_all(models)), *further])
    if not chosen:
        raise ValueError("There are no models to compare. Name at least one, or leave models= out for all.")
    chosen, note = _variants(chosen, data, covariates, subsets)
    if models is None:
        chosen = [each for each in chosen if each.suits(data)]
    tested: dict[str, dict[str, Any]] = {}

    def tests(fitted: Solution) -> dict[str, Any]:
        if (key := _RESTATED.get(fitted.model.key, fitted.model.key)) not in tested:
            distance, p_value = goodness(fitted, seed)
            tested[key] = {"distance": distance, "p_value": p_value, "holdout_error": holdout_error(fitted, holdout)}
        return tested[key]

    results = run_all(lambda model: _row(model, data, method, tests, models is not None), chosen, None, progress)
    fits = {model.key: fitted for model, (fitted, _) in zip(chosen, results, strict=True) if fitted}
    rows = {model.key: row for model, (_, row) in zip(chosen, results, strict=True)}
    measure = "aic" if method == "ml" else "sse"
    merits = {key: row[measure] for key, row in rows.items() if not math.isnan(row[measure])}
    # A break that is picked from many flatters AIC, so it may come first only by a clear lead.
    leader = min(merits, key=merits.__getitem__, default="")
    if models is None and leader and judge(solution_of(fits[leader])).smooth_match:
        del merits[leader]
        rows[leader]["message"] = "Not ranked: its break may be mere noise."
    return Comparison(data, method, fits, _ranked(rows, merits, data, fits, method), note)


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


def _row(
    model: Model, data: Record, method: str, tests: Callable[[Solution], dict[str, Any]], is_named: bool
) -> tuple[Fit | None, dict[str, Any]]:
    row: dict[str, Any] = {"title": model.title, "status": "failed", "shape": ""}
    row |= dict.fromkeys([*_MEASURES, *CLOSENESS], math.nan)
    try:
        solution = findings_of(data).fit(model) if method == "ml" else solve(pose(model, data, None, method))
    except (DataError, ModelError) as refusal:
        if is_named and isinstance(refusal, ModelError):
            raise
        return None, row | {"message": str(refusal)}
    fitted = as_fit(solution)
    row |= {"title": fitted.model.title, "status": fitted.status, "message": fitted.message}
    if fitted.data.n_failures != data.n_failures:
        row["message"] = "Fitted to each fault's first failure only, so its figures do not compare with the others."
    elif solution.usable:
        if method == "ml":
            row |= {"log_likelihood": fitted.log_likelihood, "aic": fitted.aic, "bic": fitted.bic}
        row |= {"sse": fitted.sse, "remaining_faults": fitted.remaining_faults, "shape": judge(solution).follows}
        row |= tests(solution) | closeness(solution)
    return fitted, row


def _ranked(
    rows: Mapping[str, dict[str, Any]], merits: Mapping[str, float], data: Record, fits: Mapping[str, Fit], method: str
) -> pd.DataFrame:
    """In order of merit, with a rank, and with the name of any earlier model that draws the same curve."""
    # Rounding lets equal scores keep the order of the catalogue, where the plainest form of a model comes first.
    order = sorted(merits, key=lambda key: round(merits[key] if method == "ml" else math.log(merits[key] + 1e-9), 3))
    times = np.array([*(clock.cut_before(data, share * data.end) for share in (0.3, 0.7, 1)), 2 * data.end])
    firsts, drawn = list[str](), np.empty((len(order), len(_SAME_CURVE)))
    ranks: dict[str, int] = {}
    twins: dict[str, str] = {}
    for name in order:
        curve = np.append(solution_of(fits[name]).mean(times), np.exp(fits[name].log_likelihood / 1e4))
        if len(same := np.flatnonzero(np.isclose(curve, drawn[: len(firsts)], _SAME_CURVE, 0).all(axis=1))):
            ranks[name], twins[name] = same[0] + 1, firsts[same[0]]
        else:
            drawn[len(firsts)], ranks[name] = curve, len(firsts) + 1
            firsts.append(name)
    # Each distinct curve comes before any repeat, which would crowd the others out of sight.
    unranked = sorted(rows, key=lambda key: math.isnan(rows[key]["sse"]))
    names = list(dict.fromkeys([*firsts, *sorted(twins, key=ranks.__getitem__), *unranked]))
    columns = {key: [rows[name][key] for name in names] for key in ("title", "status", *_MEASURES, "shape")}
    columns["same_as"] = [twins.get(name, "") for name in names]
    columns["message"] = [rows[name]["message"] for name in names]
    columns |= {key: [rows[name][key] for name in names] for key in CLOSENESS}
    rank = pd.array([ranks.get(name) for name in names], "Int64")
    return pd.DataFrame({"rank": rank, **columns}, pd.Index(names, name="model"))


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """Several models that were fitted to one record, and ranked. Get one from `srm.compare`.

    Attributes
    ----------
    data : FailureTimes or FailureCounts
        The record.
    method : str
        The method by which all of them were fitted.
    """

    data: Record
    method: str
    _fits: dict[str, Fit]
    _table: pd.DataFrame
    _note: str = ""

    @property
    def fits(self) -> Mapping[str, Fit]:
        """Each model's fit, by name."""
        return MappingProxyType(self._fits)

    @property
    def table(self) -> pd.DataFrame:
        """A table with a row for each model, best first. A figure that would not compare is left empty.

        The manual's page on comparing models explains the columns.
        """
        return self._table.copy()

    def best(self, count: int = 2) -> list[Fit]:
        """Give the best fits, passing over any that draws the same curve as a better one.

        Parameters
        ----------
        count : int
            How many to give.

        Returns
        -------
        list of Fit
        """
        table = self._table
        return [self.fits[name] for name in table.index[table["rank"].notna() & (table["same_as"] == "")][:count]]

    def backtests(
        self,
        *,
        refits: int = REFITS,
        executor: Executor | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> pd.DataFrame:
        """Score how well each ranked model would have predicted the record, as `srm.backtest` does.

        Parameters
        ----------
        refits : int
            The most times that each model is refitted.
        executor : concurrent.futures.Executor, optional
            Workers to share the work among.
        progress : callable, optional
            It is called with the number of models that are done, and the number in all.

        Returns
        -------
        pandas.DataFrame
            For each model, its `prequential` log-likelihood, `u_distance` and `y_distance`.
        """
        names = self._table["rank"].dropna().index
        keys = [_RESTATED.get(name, name) for name in names]
        models = {key: self.fits.get(key, self.fits[name]).model for key, name in zip(keys, names, strict=True)}
        step = partial(scores, data=self.data, method=self.method, refits=refits)
        rows = dict(zip(models, run_all(step, list(models.values()), executor, progress), strict=True))
        return pd.DataFrame([rows[key] for key in keys], names, ["prequential", "u_distance", "y_distance"])

    def plot(self, view: str = "cumulative", *, count: int = 3, log_y: bool = False, ax: OwnAxes = None) -> Figure:
        """Draw the best few fits over the data.

        Parameters
        ----------
        view : str
            What to draw, as for `Fit.plot`.
        count : int
            How many fits to draw.
        log_y : bool
            Whether the vertical axis is logarithmic.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if not (best := [solution_of(each) for each in self.best(count)]):
            raise ValueError(f"There is nothing to plot. {self}")
        return figure(Scene(best[0], tuple(best[1:]), view, log_y=log_y).chart(best[0]), ax)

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

    @property
    def cautions(self) -> tuple[str, ...]:
        """The reasons not to rely on the best fit."""
        return best[0].cautions if (best := self.best(1)) else ()

    @property
    def advice(self) -> str:
        """What else the ranking shows, or why no model has a rank."""
        table = self._table[self._table["rank"].notna() & (self._table["same_as"] == "")]
        if table.empty:
            return str(self._table["message"].iloc[0])
        first, sentences = table.iloc[0], []
        for title in self._table["title"][self._table["rank"].isna() & self._table["sse"].notna()]:
            sentences.append(f"{title} scores better, but has no rank: its break may be mere noise.")
        if not isinstance(left := shown("remaining_faults", first, self.data.n_failures), str):
            sentences.append(f"{first['title']} leaves {plural(tally(left), 'fault')} only if it is right.")
        if (errors := table["holdout_error"].dropna()).size:
            sentences.append(f"On held-out data, {table['title'][str(errors.idxmin())]} predicts best.")
        return " ".join([*sentences, "The best fit to the past is often not the best forecast."])

    def _rows(self) -> list[tuple[str, str]]:
        return [("Caution", each) for each in self.cautions]
