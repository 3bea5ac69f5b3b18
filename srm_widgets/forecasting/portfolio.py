"""`portfolio`: many records assessed in one call."""

from __future__ import annotations

import datetime
import inspect
import math
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import pandas as pd

from srm_widgets._numeric import positive
from srm_widgets._text import unknown
from srm_widgets.analysis.parallel import run_all
from srm_widgets.analysis.trend import laplace
from srm_widgets.data.base import labelled
from srm_widgets.data.records import Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.fit import fit, solution_of
from srm_widgets.forecasting.assessment import assess
from srm_widgets.forecasting.wording import sentences
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import ModelLike, resolve
from srm_widgets.reading.read import read

_COLUMNS = ["status", "direction", "horizon", "low", "median", "high", "at_least", "n_open"]
_COLUMNS += ["n_failures", "end", "unit", "laplace", "remaining_faults", "mttf", "answer", "message"]
_WHOLE = ["low", "median", "high", "at_least", "n_open", "n_failures"]
_BATCH = 25
"""The most records that go to a worker at once."""


def portfolio(
    records: Mapping[Any, Any] | pd.DataFrame,
    by: str | list[str] | None = None,
    model: ModelLike = "goel_okumoto",
    *,
    horizon: Horizon | None = None,
    executor: Executor | None = None,
    progress: bool | Callable[[int, int], object] = True,
    **read_options: Any,
) -> pd.DataFrame:
    """Assess many records at once, and fit one model to each.

    Parameters
    ----------
    records : mapping or DataFrame
        Records by name, or anything that `srm.read` takes in their place. Or one long
        table, with `by`.
    by : str or list of str, optional
        The columns of a long table that tell the records apart.
    model : str or Model
        The model to fit.
    horizon : float, str or date, optional
        How far ahead to forecast. The default is a fifth of each record's length.
    executor : concurrent.futures.Executor, optional
        Workers to share the records among, such as Dask's `client.get_executor()`. The
        results are the same.
    progress : bool or callable
        Whether to print the progress; or a function of the number done and the number in
        all.
    **read_options
        Any keywords of `srm.read`.

    Returns
    -------
    pandas.DataFrame
        A row for each record. `direction`, `horizon`, `low`, `median`, `high`, `at_least`,
        `n_open` and `answer` are its assessment. `n_failures`, `end`, `unit` and `laplace`
        describe it. `remaining_faults` and `mttf` hold only if the model is right. `status`
        is the fit's, and `message` has the cautions. A record that cannot be read gets the
        status "error", with the reason, and the others go on.

    Examples
    --------
    >>> records = {name: srm.datasets.load(name) for name in ("printer1", "printer2")}
    >>> srm.portfolio(records, horizon=5, progress=False).index.tolist()
    ['printer1', 'printer2']
    """
    for name in read_options.keys() - (known := inspect.signature(read).parameters).keys():
        raise TypeError(unknown("keyword", name, [*known, "by", "model", "horizon", "executor", "progress"]))
    if isinstance(records, pd.DataFrame):
        keys: list[Any] = by if isinstance(by, list) else [by]
        for key in keys:
            if key not in records.columns:
                hint = "Say which column tells the records apart, as in by='component'."
                raise ValueError(hint if key is None else unknown("column", key, map(str, records.columns)))
        groups = records.groupby(keys if len(keys) > 1 else keys[0], sort=False, dropna=False)
        records = {name: group.drop(columns=keys) for name, group in groups}
    elif not isinstance(records, Mapping) or by is not None:
        raise TypeError("Give a mapping from names to records, or a DataFrame and the column to group it by.")
    else:
        keys = ["record"]
    if not isinstance(horizon, str | datetime.date | datetime.timedelta | None):  # Those are read on each one's clock.
        horizon = positive(horizon, "The horizon")
    step = partial(_summarise, resolve(model), horizon, read_options)
    tell = progress if callable(progress) else _print_progress if progress else None
    index = pd.Index(list(records))
    rows = run_all(step, list(records.values()), executor, tell, batch=min(max(len(index) // 16, 1), _BATCH))
    table = pd.DataFrame(rows, index, _COLUMNS).astype(dict.fromkeys(_WHOLE, "Int64"))
    return table.rename_axis(keys) if index.nlevels == len(keys) else table


def _summarise(model: Model, horizon: Horizon | None, read_options: dict[str, Any], source: Any) -> dict[str, Any]:
    row: dict[str, Any] = {}
    try:
        # On a copy, so that what is worked out from thousands of records is not kept with them.
        data = labelled(source) if isinstance(source, Record) else read(source, **read_options)
        row |= {"n_failures": data.n_failures, "n_open": data.n_open, "end": data.end, "unit": data.unit}
        view = assess(data, horizon=data.end / 5 if horizon is None else horizon)
        row |= dict(zip(["low", "median", "high"], view.coming.points, strict=True))
        row |= {"direction": view.direction, "horizon": view.horizon, "at_least": view.at_least}
        row |= {"answer": view.headline, "laplace": laplace(data).statistic}
        fitted = fit(model, data)
        usable = solution_of(fitted).usable
        row["remaining_faults"], row["mttf"] = (fitted.remaining_faults, fitted.mttf) if usable else (math.nan,) * 2
        cautions = dict.fromkeys([*data.warnings, *(fitted.cautions or [fitted.message])])
        cautions |= dict.fromkeys(sentences(view.coming.reasons, data))
        return row | {"status": fitted.status, "message": " ".join(cautions)}
    except Exception as error:
        return row | {"status": "error", "message": str(error) if isinstance(error, ValueError) else repr(error)}


def _print_progress(done: int, count: int) -> None:
    """One line that rewrites itself, at most a hundred times."""
    if done * 100 // count != (done - 1) * 100 // count:
        print(f"\r{done:,} of {count:,} records", end="\n" * (done == count), file=sys.stdout, flush=True)
