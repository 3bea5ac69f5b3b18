"""The data sets by name. A bundled set is one JSON file, with its unit, description and credit."""

from __future__ import annotations

import functools
import json
import math
import re
from importlib.resources import files
from pathlib import Path

import pandas as pd

from srm_widgets._text import unknown
from srm_widgets.data.base import labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.downloads import SETS, address, fetch, is_kept
from srm_widgets.data.records import FailureCounts, FailureTimes, Record

_FOLDER = files("srm_widgets.data") / "bundled"


@functools.cache
def names(*, downloads: bool = False) -> tuple[str, ...]:
    """The bundled sets' names, with musa_sys2 before musa_sys14c, and then the downloads' if they are asked for."""
    found = (entry.name.removesuffix(".json") for entry in _FOLDER.iterdir() if entry.name.endswith(".json"))
    bundled = sorted(found, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(4), name))
    return (*bundled, *(SETS if downloads else ()))


def load(name: str) -> Record:
    """Load a data set by its name. A set that is not bundled is downloaded the first time, and kept.

    Parameters
    ----------
    name : str
        One of the names in `catalog(downloads=True)`.

    Returns
    -------
    FailureTimes or FailureCounts
        The record, with its description as its `note`, and its `credit`.

    Raises
    ------
    DataError
        If there is no such set, or if it cannot be downloaded. The message then gives the
        file's address and the folder to put it in.

    Notes
    -----
    The environment variable SRM_WIDGETS_DATA names that folder, and SRM_WIDGETS_OFFLINE=1
    forbids downloads.

    Examples
    --------
    >>> srm.datasets.load("musa_sys1").n_failures
    136
    """
    if name not in names(downloads=True):
        raise DataError(unknown("data set", name, names(downloads=True)))
    if remote := SETS.get(name):
        return labelled(remote.read(pd.read_csv(fetch(name))), name=name, note=remote.description, credit=remote.credit)
    entry = json.loads((_FOLDER / f"{name}.json").read_text(encoding="utf-8"))
    record: Record
    if "gaps" in entry:
        record = FailureTimes.from_gaps(entry["gaps"], entry["tail"], entry["unit"])
    elif "export" in entry:
        record = _tracker(path(name))
    else:
        record = FailureCounts(entry["counts"], entry.get("ends"), entry["unit"])
    if "cumulative_coverage" in entry:
        record = record.with_details(coverage=entry["cumulative_coverage"], effort={"test cases": entry["test_cases"]})
    return labelled(record, name=name, note=entry["description"], credit=entry["credit"])


def is_data_set(data: Record) -> bool:
    """Whether `load` gives this very record for its name, with no download. Asking never makes a request."""
    name = data.name or ""
    try:
        return (is_kept(name) if name in SETS else name in names()) and data == load(name)
    except DataError:  # The file that is kept is damaged.
        return False


def path(name: str) -> Path:
    """Give the CSV file that a data set comes from, for the sets that have one.

    Parameters
    ----------
    name : str
        "simulated_tracker", whose export is there to try `srm.read` or the loader on, or a
        set that is downloaded. That is fetched as `load` fetches it. The four Tandem
        releases share one file.

    Returns
    -------
    pathlib.Path
        The file on this computer.
    """
    with_files = [*(each for each in names() if (_FOLDER / f"{each}.csv").is_file()), *SETS]
    if name not in with_files:
        raise DataError(unknown("CSV file for the data set", name, with_files))
    return fetch(name) if name in SETS else Path(str(_FOLDER / f"{name}.csv"))


def _tracker(export: Path) -> Record:
    """Whole days are observed, from that of the first report to that of the last event."""
    table = pd.read_csv(export, dtype=str)
    moments = table[["Created", "Resolved"]].apply(pd.to_datetime)
    start = moments["Created"].min().normalize()
    days = (moments - start) / pd.Timedelta(days=1)
    classes, end = table[["Component/s", "Priority", "Affects Version/s"]], math.ceil(days.max().max())
    return FailureTimes(days["Created"], end, "days", start=start, closed=days["Resolved"], classes=classes)


def catalog(*, downloads: bool = False) -> pd.DataFrame:
    """List the data sets. It never downloads one.

    Parameters
    ----------
    downloads : bool, default False
        Whether to list the sets that `load` downloads too. The table then has one more
        column, `address`, which is empty for a bundled set.

    Returns
    -------
    pandas.DataFrame
        A row for each set, indexed by name, with its `kind`, `failures`, `end`, `unit`,
        `description` and `credit`.

    Examples
    --------
    >>> srm.datasets.catalog(downloads=True).loc["tandem1", "unit"]
    'weeks'
    """
    rows = [(r.name, r.kind, r.n_failures, r.end, r.unit, r.note, r.credit, "") for r in map(load, names())]
    rows += [
        (name, r.kind, r.failures, r.end, r.unit, r.description, r.credit, address(r.file)) for name, r in SETS.items()
    ]
    columns = ["name", "kind", "failures", "end", "unit", "description", "credit", "address"]
    table = pd.DataFrame(rows, columns=columns).set_index("name")
    return table if downloads else table.drop(index=list(SETS), columns="address")
