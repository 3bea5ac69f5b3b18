"""A record as plain values, and back, with nothing lost. It is part of a study's saved form."""

import math
import zoneinfo
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets.data import checks
from srm_widgets.data.base import details_of, labelled, origin_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.defects import Closings, closing_times
from srm_widgets.data.details import Track
from srm_widgets.data.records import FailureCounts, FailureTimes, Record

_LABELS = ("name", "note", "credit")
_OPTIONAL = {*_LABELS, "unit", "start", "zone", "fault_ids", "coverage", "effort", "size", "converted_from"}
_OPTIONAL |= {"closed", "closed_paired", "classes", "warnings", "keys", "rejections"}


def record_to(data: Record) -> dict[str, Any]:
    """What the record does not have is left out."""
    details = details_of(data)
    saved: dict[str, Any] = {"kind": data.kind, "unit": data.unit} | {name: getattr(data, name) for name in _LABELS}
    if isinstance(data, FailureCounts):
        saved |= {"counts": data.counts.tolist(), "ends": _plain(data.ends)}
    else:
        saved |= {"times": _plain(data.to_times().times), "end": data.end}
    saved |= {
        "start": details.start and details.start.isoformat(),
        "zone": getattr(details.start and details.start.tzinfo, "key", None),
        "fault_ids": details.fault_ids,
        **_closings_to(data),
        "keys": details.keys,
        "rejections": details.rejections,
        "classes": details.listed_classes() or None,
        "warnings": data.warnings or None,
        "coverage": details.coverage and _track(details.coverage),
        "effort": {name: _track(track) for name, track in details.effort.items()} or None,
        "size": details.size and _track(details.size),
        "converted_from": origin_of(data).converted_from and record_to(origin_of(data).converted_from),
    }
    return {key: value for key, value in saved.items() if value is not None}


def record_from(saved: dict[str, Any]) -> Record:
    """Everything goes through the checks that a user's own values get."""
    kind, needed = saved["kind"], {"times": ("times", "end"), "counts": ("counts", "ends")}
    if kind not in needed or (odd := saved.keys() - _OPTIONAL - {"kind", *needed[kind]}):
        raise DataError(f"A record holds times or counts, with no {sorted(odd) if kind in needed else kind!r}.")
    if (second := saved[needed[kind][1]]) is None:
        raise KeyError(needed[kind][1])
    data: Record = (FailureTimes if kind == "times" else FailureCounts)(saved[kind], second, saved.get("unit"))
    data = data.with_details(start=saved.get("start"), fault_ids=saved.get("fault_ids"), classes=saved.get("classes"))
    if "zone" in saved and data.start:
        data = data.with_details(start=data.start.tz_convert(zoneinfo.ZoneInfo(saved["zone"])))
    if "coverage" in saved:
        data = data.with_details(coverage=_series(saved["coverage"]))
    if "size" in saved:
        sizes = pd.DataFrame(saved["size"]["values"], columns=["size", "developed"])
        data = data.with_details(size=sizes.assign(time=saved["size"]["times"]))
    effort = {}
    for name, track in saved.get("effort", {}).items():
        # The running totals are kept as they are, since taking differences and adding them up would round them.
        totals = _series(track)
        data.with_details(effort={name: totals.diff().fillna(totals)})
        effort[name] = Track(totals.index.to_numpy(float), totals.to_numpy(float))
    labels = {name: checks.label(saved.get(name), name) and saved[name] for name in _LABELS}
    if not isinstance(warnings := saved.get("warnings", ()), list | tuple):
        raise DataError("A record's warnings must be a list of sentences.")
    labels["warnings"] = tuple(filter(None, (checks.label(each, "warning") for each in warnings)))
    of_each: dict[str, Any] = {name: tuple(map(str, saved.get(name, ()))) or None for name in ("keys", "rejections")}
    if any(each and len(each) != data.n_failures for each in of_each.values()):
        raise DataError("A record's keys and rejections must be one for each failure.")
    details = replace(details_of(data), effort=effort, closed=_closings_from(saved, data), **of_each)
    origin = record_from(saved["converted_from"]) if "converted_from" in saved else None
    return labelled(data, **labels, details=details, converted_from=origin)


def _closings_to(data: Record) -> dict[str, Any]:
    if (closed := details_of(data).closed) is None:
        return {}
    times = [None if math.isnan(time) else time for time in closed.times.tolist()]
    return {"closed": times, "closed_paired": closed.paired and None}


def _closings_from(saved: dict[str, Any], data: Record) -> Closings | None:
    if "closed" not in saved:
        return None
    closed = closing_times(saved["closed"], data.to_times().times, data.end)
    return replace(closed, paired=saved.get("closed_paired", True) is True)


def _plain(values: np.ndarray[Any, Any]) -> Any:
    """Whole numbers are written without a decimal point."""
    return (values.astype(np.int64) if (values % 1 == 0).all() and (values < 1e15).all() else values).tolist()


def _track(track: Track) -> dict[str, Any]:
    return {"times": _plain(track.times), "values": _plain(track.values)}


def _series(track: dict[str, Any]) -> pd.Series:
    values = checks.amounts(track["values"], checks.numbered("Value"))
    return pd.Series(values, pd.Index(track["times"], name="time"))
