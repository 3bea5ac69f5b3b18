"""Writes tables as CSV that a spreadsheet opens safely, and records as tables that `read` takes back."""

import re
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets.data.base import details_of
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.records import FailureTimes, Record

# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one, even inside quotes.
_FORMULA = r"(^|[;\t\r\n]){}(?='*[ \"]*[-=+@＝＋－＠])"
_BARE, _GUARDED = re.compile(_FORMULA.format("")), re.compile(_FORMULA.format("'"))


def safe_csv(frame: pd.DataFrame, *, index: bool = False) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    table = frame.reset_index(allow_duplicates=True) if index else frame
    columns = [table.iloc[:, k] for k in range(table.shape[1])]
    safe = {
        k: c.array if c.dtype.kind in "biufmM" else np.array([*map(_inert, c)], object) for k, c in enumerate(columns)
    }
    names = [
        _inert(" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)) for name in table.columns
    ]
    return pd.DataFrame(safe).to_csv(index=False, header=names, lineterminator="\r\n").encode("utf-8-sig", "replace")


def unguarded(cell: str) -> str:
    """Text as it was before `safe_csv` wrote it."""
    return _GUARDED.sub(r"\1", cell) if "'" in cell else cell


def record_table(record: Record) -> pd.DataFrame:
    """A row for each failure or interval. Failure-free time at the end is a last row, whose `indicator` is 0.

    An interval whose defects differ in class or in closing has a row for each run of like ones.
    """
    unit, details = f" ({record.unit})" if record.unit else "", details_of(record)
    at, totals = record.cumulative()
    each: dict[str, Any] = {}
    for name, main in details.classes.items():
        each[f"{name} (class)"] = np.array(main, object)
        for k, further in enumerate(zip_longest(*details.also.get(name, ()), fillvalue=""), 2):
            each[f"{name} (class) #{k}"] = np.array(further, object)
    if details.closed and (details.closed.paired or record.kind == "times"):
        each[f"closed at{unit}"] = details.closed.times
    columns: dict[str, Any]
    if isinstance(record, FailureTimes):
        at = dated = np.append(at, record.end) if record.tail else at
        columns = {f"failure time{unit}": at, f"gap{unit}": [float(f"{gap:.12g}") for gap in np.diff(at, prepend=0)]}
        if record.tail or at[0] == 0:
            columns["indicator"] = (np.arange(len(at)) < record.n_failures).astype(int)
        if record.fault_ids is not None:
            columns["fault id"] = [*record.fault_ids, ""][: len(at)]
    else:
        dated = np.append(0, at[:-1])
        columns = {f"end{unit}": at, "count": np.diff(totals, prepend=0), "cumulative": totals}
        if details.closed and not details.closed.paired:
            columns["closed"] = record.closed
    if record.start is not None and record.date(record.end):
        since = np.round(dated * SECONDS_IN[str(record.unit)] * 1000).astype("timedelta64[ms]")
        columns["date" if record.kind == "times" else "from"] = record.start.tz_localize(None).to_datetime64() + since
    for name, values in details.columns(at).items():
        columns[f"{name} (effort)" if name in details.effort else name] = np.round(values, 10)
    table = pd.DataFrame(columns)
    if not each:
        return table
    return table.join(pd.DataFrame(each)) if record.kind == "times" else _in_runs(table, pd.DataFrame(each))


def _in_runs(intervals: pd.DataFrame, failures: pd.DataFrame) -> pd.DataFrame:
    """An interval's amounts, such as its effort, stand in its first row only."""
    failures = failures.set_axis(np.repeat(intervals.index, intervals["count"]))
    keys = failures.fillna(-1).reset_index()
    firsts = np.flatnonzero(keys.ne(keys.shift()).any(axis=1))
    runs = failures.iloc[firsts].assign(count=np.diff(firsts, append=len(failures)))
    table = intervals.drop(columns="count").join(runs)
    table["count"] = table["count"].fillna(0).astype(int)
    table["cumulative"] = table["count"].cumsum()
    amounts = [name for name in intervals if name == "closed" or str(name).endswith(" (effort)")]
    table.loc[table.index.duplicated(), amounts] = 0
    return table[[*intervals, *failures]].reset_index(drop=True)


def _inert(cell: Any) -> Any:
    if isinstance(cell, int | float | np.number) or pd.isna(cell) is True:
        return cell
    return _BARE.sub(r"\1'", str(cell))
