"""Rolling-origin backtests: fit to the past alone, predict the next gap or count, and see what happened."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from srm_widgets._numeric import Array, is_number, spread_indices
from srm_widgets._text import counted, number
from srm_widgets.analysis.backtest_charts import chart
from srm_widgets.analysis.parallel import run_all
from srm_widgets.analysis.predictions import Predictions, kolmogorov, prequential, y_values
from srm_widgets.analysis.result import Result
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data.base import details_of, labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.solution import Solution, solve
from srm_widgets.models.base import Model
from srm_widgets.models.distributions import log_poisson
from srm_widgets.models.lookup import ModelLike, resolve

REFITS = 20
"""The most refits in a ranking's backtests, and so in the workbench's plots of them."""
_FIRST_SHARE = 0.3
_LEAST_FAILURES = 5
_RUN = 20
"""So many refits make a run, in which each starts from the last. The first searches afresh."""
_COLUMNS = ["origin", "predicted", "observed", "log_likelihood", "u"]


def backtest(
    model: ModelLike,
    data: Record,
    fixed: Mapping[str, float] | None = None,
    method: str | None = None,
    *,
    warm_up: int | None = None,
    refits: int = 100,
    seed: int | None = 0,
    executor: Executor | None = None,
    covariates: Iterable[str] | None = None,
) -> Backtest:
    """Find how well a model would have predicted a record, one step at a time.

    Each gap, or each interval's count, is predicted from a fit to what came before it. A
    model of effort is told each interval's effort in advance, as a test plan would tell it.

    Parameters
    ----------
    model, data, fixed, method
        As for `srm.fit`.
    warm_up : int, optional
        How many rows (failures or intervals) are only learnt from. The default is 30% of
        them, with at least five failures.
    refits : int
        The most times that the model is refitted. On a long record, one fit serves several
        predictions.
    seed : int or None
        The seed that places each count's u within its jump.
    executor : concurrent.futures.Executor, optional
        Workers to share the refits among. The results are the same.
    covariates : list of str, optional
        As for `srm.fit`.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> test = srm.backtest("goel_okumoto", srm.datasets.load("ntds"), warm_up=14)
    >>> len(test.table)
    20
    """
    model = resolve(model, covariates)
    problem = pose(model, data, fixed, method)
    step = partial(_predict, model, problem.data, None if fixed is None else dict(fixed), method, True)
    rows = _with_u(run_all(step, _runs(problem.data, warm_up, refits), executor), seed)
    stop, noun = problem.observations + 1, "failure" if problem.data.kind == "times" else "interval"
    table = pd.DataFrame(rows, pd.RangeIndex(stop - len(rows), stop, name=noun), _COLUMNS)
    return Backtest(problem.model, problem.data, table)


def scores(model: Model, data: Record, method: str, refits: int) -> list[float]:
    """A backtest's prequential log-likelihood and its two distances, without the work that only its table needs."""
    problem = pose(model, data, None, method)
    runs = [_predict(model, problem.data, None, method, False, run) for run in _runs(problem.data, None, refits)]
    *_, log_likelihoods, u = _with_u(runs, 0).T
    known = u[~np.isnan(u)]
    return [prequential(log_likelihoods), kolmogorov(known), kolmogorov(y_values(known))]


def _runs(whole: Record, warm_up: int | None, refits: int) -> list[Array]:
    """The rows at which to refit, in runs. Each run also holds the row at which it stops."""
    totals = whole.cumulative()[1]
    if warm_up is None:
        times = whole.cumulative()[0]
        enough = np.flatnonzero((totals >= _LEAST_FAILURES) & (times > 0))
        warm_up = max(math.ceil(_FIRST_SHARE * len(totals)), 3, int(enough[0]) + 1 if len(enough) else len(totals))
        if warm_up >= len(totals):
            raise DataError("There is too little data for a backtest: it needs five failures before the last row.")
    elif not is_number(warm_up) or warm_up not in range(1, len(totals)) or not whole.cumulative()[0][int(warm_up) - 1]:
        raise ValueError(f"warm_up is a number of rows, from 1 to {len(totals) - 1} and past time 0, not {warm_up!r}.")
    if not is_number(refits) or refits < 1:
        raise ValueError(f"refits must be 1 or more, not {refits!r}.")
    edges = int(warm_up) + spread_indices(len(totals) - int(warm_up) + 1, int(refits) + 1)
    return [edges[k : k + _RUN + 1] for k in range(0, len(edges) - 1, _RUN)]


def _with_u(runs: list[Array], seed: int | None) -> Array:
    """The rows of the table. A count's distribution jumps, so its u is drawn within the jump. That keeps u uniform."""
    *columns, below, up_to = np.concatenate(runs).T
    return np.column_stack([*columns, below + (up_to - below) * np.random.default_rng(seed).uniform(size=len(below))])


def first_rows(data: Record, rows: int) -> Record:
    """The record as it stood after this many failures or intervals. A failure tied with the last is not yet known."""
    if not isinstance(data, FailureTimes):
        return data.between(0, data.cumulative()[0][rows - 1])
    end = float(data.times[rows - 1])
    details = details_of(data).cut(0, end, slice(rows), data.unit)
    return labelled(FailureTimes(data.times[:rows], end, data.unit), details=details)


def _predict(
    model: Model, data: Record, fixed: Mapping[str, float] | None, method: str | None, medians: bool, edges: Array
) -> Array:
    """The predictions of a run of fits. Where there is no usable fit, they are NaN."""
    blocks, origins = [], np.append(0.0, data.cumulative()[0])
    fitted: Solution | None = None
    for first, stop in pairwise(edges):
        done = np.arange(first, stop)
        try:
            fitted = solve(pose(model, first_rows(data, first), fixed, method), fitted)
        except DataError:
            fitted = None
        with np.errstate(all="ignore"):
            if fitted is None or fitted.failure:
                observed = data.counts[done] if isinstance(data, FailureCounts) else data.gaps[done]
                outcomes: tuple[Array, ...] = (np.nan * done, observed, *[np.nan * done] * 3)
            elif isinstance(data, FailureCounts):
                outcomes = _counts(fitted, data, done)
            else:
                outcomes = _gaps(fitted, data, done, medians)
        blocks.append(np.column_stack([origins[done], *outcomes]))
    return np.concatenate(blocks)


def _gaps(fitted: Solution, data: FailureTimes, done: Array, medians: bool) -> tuple[Array, ...]:
    model, point, gaps = fitted.model, fitted.point, data.gaps[done]
    log_hazard, exposure = model.gap_hazard(done, gaps, point, data)
    u = -np.expm1(-exposure)
    return model.predicted_gap(done, point, data) if medians else np.nan * done, gaps, log_hazard - exposure, u, u


def _counts(fitted: Solution, data: FailureCounts, done: Array) -> tuple[Array, ...]:
    waits = np.append(fitted.data.end, data.ends[done]) - fitted.data.end
    means = np.maximum(np.diff(fitted.model.continued(data).ahead(waits, fitted.point, fitted.data)[0]), 0)
    counts = data.counts[done]
    chance, up_to = log_poisson(counts, means), scipy.special.pdtr(counts, means)
    return means, counts, chance, np.maximum(up_to - np.exp(chance), 0), up_to


@dataclass(frozen=True, eq=False, repr=False)
class Backtest(Result):
    """How well a model would have predicted a record. Get one from `srm.backtest`.

    Attributes
    ----------
    model : Model
        The model.
    data : FailureTimes or FailureCounts
        The record.
    """

    model: Model
    data: Record
    _table: pd.DataFrame

    @property
    def table(self) -> pd.DataFrame:
        """A table with a row for each prediction.

        It has the prediction's `origin` in time, the `predicted` median gap or mean count, the
        `observed` one, its `log_likelihood`, and `u`, which is the predicted chance of an
        outcome no greater.
        """
        return self._table.copy()

    @property
    def prequential_log_likelihood(self) -> float:
        """The sum of the predictions' log-likelihoods; −∞ if an outcome was called impossible."""
        return prequential(self._table["log_likelihood"].to_numpy())

    @property
    def u_distance(self) -> float:
        """Kolmogorov's distance of the u-plot from the diagonal. A large one shows bias."""
        return kolmogorov(predictions(self).u)

    @property
    def y_distance(self) -> float:
        """Kolmogorov's distance of the y-plot from the diagonal. A large one shows a trend that the model misses."""
        return kolmogorov(predictions(self).y)

    def ratio(self, other: Backtest) -> pd.Series:
        """Compare this model's predictions with another's, by the prequential likelihood ratio.

        Parameters
        ----------
        other : Backtest
            Another model's backtest on the same record.

        Returns
        -------
        pandas.Series
            The running logarithm of the ratio. It rises while this model predicts better.
        """
        if not isinstance(other, Backtest) or not _same_failures(self.data, other.data):
            raise ValueError("A ratio needs two backtests of the same failures.")
        return predictions(self).ratio(predictions(other))

    def plot(self, view: str = "u_plot", *others: Backtest, log_y: bool = False, ax: OwnAxes = None) -> Figure:
        """Draw the predictions, or a check on them.

        Parameters
        ----------
        view : {"u_plot", "y_plot", "predictions", "prequential_ratio"}
            What to draw. The ratio needs another backtest.
        *others : Backtest
            Backtests of other models, to draw beside this one.
        log_y : bool
            Whether the vertical axis is logarithmic.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(chart(view, predictions(self), list(map(predictions, others))).seen(log_y, None), ax)

    def _rows(self) -> list[tuple[str, str]]:
        missing, total = int(self._table["u"].isna().sum()), self.prequential_log_likelihood
        return [
            ("Predictions", f"{len(self._table):,}" + (f", of which {missing:,} had no usable fit" if missing else "")),
            ("Prequential log-likelihood", f"{total:,.2f}" if math.isfinite(total) else "none: an outcome was missed"),
            ("u-plot distance", number(self.u_distance, 3)),
            ("y-plot distance", number(self.y_distance, 3)),
        ]

    def __str__(self) -> str:
        size = counted(len(self._table), "prediction")
        return f"In {size} by {self.model.title}, the u-plot's distance is {number(self.u_distance, 3)}."


def predictions(test: Backtest) -> Predictions:
    return Predictions(test.model, test.data, test.table)


def _same_failures(one: Record, other: Record) -> bool:
    return one.kind == other.kind and all(map(np.array_equal, one.cumulative(), other.cumulative()))
