"""The bundled data sets: one JSON file each, with its unit, description and credit."""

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
from srm_widgets.data.records import FailureCounts, FailureTimes, Record

_FOLDER = files("srm_widgets.data") / "bundled"


@functools.cache
def names() -> tuple[str, ...]:
    """Every name, with musa_sys2 before musa_sys14c."""
    found = (entry.name.removesuffix(".json") for entry in _FOLDER.iterdir() if entry.name.endswith(".json"))
    return tuple(sorted(found, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(4), name)))


def load(name: str) -> Record:
    """The bundled record of this name. `catalog()` lists them."""
    if name not in names():
        raise DataError(unknown("data set", name, names()))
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


def path(name: str) -> Path:
    """The file of a bundled tracker's export, to try `srm.read` or the loader on."""
    exports = [each for each in names() if (_FOLDER / f"{each}.csv").is_file()]
    if name not in exports:
        raise DataError(unknown("bundled export", name, exports))
    return Path(str(_FOLDER / f"{name}.csv"))


def _tracker(export: Path) -> Record:
    """Whole days are observed, from that of the first report to that of the last event."""
    table = pd.read_csv(export, dtype=str)
    moments = table[["Created", "Resolved"]].apply(pd.to_datetime)
    start = moments["Created"].min().normalize()
    days = (moments - start) / pd.Timedelta(days=1)
    classes, end = table[["Component/s", "Priority", "Affects Version/s"]], math.ceil(days.max().max())
    return FailureTimes(days["Created"], end, "days", start=start, closed=days["Resolved"], classes=classes)


def catalog() -> pd.DataFrame:
    """A row for each bundled data set, indexed by name."""
    rows = [(r.name, r.kind, r.n_failures, r.end, r.unit, r.note, r.credit) for r in map(load, names())]
    columns = ["name", "kind", "failures", "end", "unit", "description", "credit"]
    return pd.DataFrame(rows, columns=columns).set_index("name")
