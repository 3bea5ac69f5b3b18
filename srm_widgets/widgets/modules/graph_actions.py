"""Turns what a user does in the module-graph editor into a changed graph."""

import math
import re
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from srm_widgets._text import counted
from srm_widgets.architecture import editing, files, layout, measuring, tables, wording
from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, Pair, some
from srm_widgets.architecture.recording import Recording
from srm_widgets.architecture.spans.reading import BUNDLED, recording_in
from srm_widgets.architecture.system import Architecture, solved
from srm_widgets.data.checks import DataError
from srm_widgets.fitting.fit import Fit, fit
from srm_widgets.reading.read import read
from srm_widgets.reading.sheets.source import Source, uploaded
from srm_widgets.study.sources import as_record
from srm_widgets.widgets.parts.controls import typed

Action = dict[str, Any]
Change = Callable[[Graph], tuple[Graph, str]]
"""Gives the new graph, and a note on what was done."""

_RATIO = re.compile(r"(.+?)(?:/| of )(.+)")
_NEARLY_ONE = re.compile(r"1\s*[-−](.+)")


def optional(entry: str) -> float | None:
    """The number in a text box, or None if it is empty."""
    return typed(entry.strip()) if entry.strip() else None


def edited(graph: Graph, action: Action) -> tuple[Graph, str]:
    """The graph after a quick edit, and a note on anything that the edit did unasked."""
    find = graph.names().find

    def pair() -> Pair:
        return find(action["from"]), find(action["to"])

    match action["do"]:
        case "add":
            graph = editing.added(graph, action["name"], {"x": action["x"], "y": action["y"]})
            if action.get("from") is not None:
                graph = editing.connected(graph, (find(action["from"]), graph.names().find(action["name"])))
        case "example":
            if not graph.modules:
                return _example(), "A made-up web shop. Change any number, or undo to start afresh."
        case "recording":
            if not graph.modules:
                return solved(
                    Architecture(traces=BUNDLED)
                ).graph, "Requests to HotROD, the Jaeger project's demo system."
        case "as measured":
            graph = measuring.as_measured(graph)
        case "move":
            graph = layout.placed(graph, {find(action["name"]): (action["x"], action["y"])})
        case "arrange":
            graph = layout.placed(graph, layout.arranged(graph, graph.modules))
        case "remove":
            graph = editing.without(graph, [action["name"] if "name" in action else pair()])
        case "connect":
            graph = editing.connected(graph, pair())
        case "set" if "name" in action:
            graph = _with_field(graph, find(action["name"]), action["field"], action["text"])
        case "set":
            before, graph = graph, editing.with_probability(graph, pair(), _share(action["text"]))
            for other, value in graph.current.leaving(pair()[0]).items():
                if other != pair() and value != before.current.transitions[other]:
                    return graph, f"That leaves {value:.6g} for {other[0]!r} → {other[1]!r}."
        case "normalise":
            graph = editing.normalised(graph, find(action["name"]))
        case "entry":
            graph = editing.with_entry(graph, find(action["name"]), action["on"])
        case "exit":
            graph = editing.with_exit(graph, find(action["name"]), action["on"])
        case "profile":
            graph = replace(graph, profile=graph.profile_named(action["text"]))
        case "copy profile":
            graph = editing.profile_copied(graph, action["text"])
        case "rename profile":
            graph = editing.profile_renamed(graph, action["text"])
        case "remove profile":
            graph = editing.profile_removed(graph)
        case other:
            raise ValueError(f"The editor cannot {other!r}. Reload the page.")
    return graph, ""


def mix_with(shares: Mapping[str, float], profile: str, entry: str) -> dict[str, float]:
    """With this share of the runs for one profile. The others keep their proportions."""
    if (share := _share(entry)) is None or not 0 <= share <= 1:
        raise ValueError("A share of the runs is from 0% to 100%, such as 25% or 0.25.")
    others = editing.scaled({name: each for name, each in shares.items() if name != profile}, 1 - share)
    return {str(name): round(each, 12) for name, each in {**shares, **others, profile: share}.items()}


def loading(action: Action, content: bytes) -> Change:
    """Takes in traces or a table, from files or from pasted text."""
    name, source = action["profile"].strip() or None, _arrived(action, content)
    if action["kind"] == "traces":
        if recording := recording_in(source, action.get("by", "service")):
            return lambda graph: _measured(graph, recording, name)
    elif not isinstance(source.content, bytes):
        raise ValueError("Only traces can come in several files. Load the tables one at a time.")

    def change(graph: Graph) -> tuple[Graph, str]:
        if action["kind"] == "traces":
            new = graph.with_profile(name, {"traces": source})
            what = counted(len(new.current.traces), "trace")
        else:
            new, what = _with_table(graph, files.table(files.decoded(content, action["file"])), action["kind"], name)
        added = len(new.modules) - len(graph.modules)
        return new, f"Loaded {what}" + (f", with {counted(added, 'new module')}." if added else ".")

    return change


def _arrived(action: Action, content: bytes) -> Source:
    """The browser sends the files one after the other."""
    names, sizes = zip(*action.get("files") or [(action["file"], len(content))], strict=True)
    return uploaded(
        zip(names, (content[start:stop] for start, stop in pairwise(accumulate(sizes, initial=0))), strict=True)
    )


def _measured(graph: Graph, recording: Recording, profile: str | None) -> tuple[Graph, str]:
    old, note = graph.recording, ""
    if old and not (old.by == recording.by and measuring.is_same_system(old, recording)):
        graph, note = Graph(), "These are other modules, so they replace the graph. Undo brings it back. "
    # The sheet offers the profile on show, which may be one kind of request among those that are to be replaced.
    if old and profile in (None, *old.profiles):
        profile = graph.recording.mix if graph.recording else None
    new = measuring.with_recording(graph, recording, profile or graph.profile, {})
    return new, note + wording.news(graph, new)


def _with_table(graph: Graph, table: pd.DataFrame, kind: str, profile: str | None) -> tuple[Graph, str]:
    if kind == "modules":
        unused = [header for header in table.columns if tables.role(header) not in ("module", *Module._fields)]
        new = graph.with_modules(table)
        if unused and len(unused) == table.shape[1] - 1:
            raise DataError(
                f"Nothing was loaded, since no value is known as {some(unused)}.",
                "Head a column reliability, failure_probability, passes, runs, cost or test_cost.",
            )
        return new, counted(len(table), "row") + (f", but not {some(unused)}" if unused else "")
    # On a canvas the modules may well come after their transitions.
    named = (name for each in tables.links(table, kind == "counts").values() for pair in each.values for name in pair)
    known = graph.names()
    graph = graph.with_modules({name: None for name in named if name is not None and name not in known})
    # A table that names its profiles loads them all.
    new = graph.with_profile(None if tables.columns(table, ["profile"]) else profile, {kind: table})
    return new, counted(len(new.current.transitions), "transition")


def attaching(action: Action, content: bytes, shown: Fit | None) -> Change:
    """Fits a module's failure data, or takes the fit that the study has on show."""
    time = optional(action["time"])
    if action["source"] == "study":
        found = shown
    else:
        data = _uploaded(action["file"], content) if action.get("file") else as_record(action["source"].strip('" '))
        found = None if data is None else fit(action["model"], data)
    if not found:
        raise ValueError("The study has no data now. Choose a file or a bundled data set.")
    if found.status == "failed":
        raise ValueError(found.message)
    fields = {"fit": found, "visit_time": time}
    return lambda graph: (graph.with_modules({graph.names().find(action["name"]): fields}), found.message)


def _example() -> Graph:
    modules = {"browse": 0.999, "search": 0.99, "basket": 0.995, "payment": 0.98, "receipt": 0.999}
    transitions = {
        ("browse", "search"): 0.7,
        ("browse", "basket"): 0.3,
        ("search", "browse"): 0.6,
        ("search", "basket"): 0.4,
        ("basket", "payment"): 1.0,
        ("payment", "payment"): 0.1,
        ("payment", "receipt"): 0.9,
    }
    return solved(Architecture(modules, transitions, "browse", "receipt")).graph


def _uploaded(name: str, content: bytes) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, re.sub(r"[^\w .-]", "_", name).lstrip(".")[-100:] or "upload")
        try:
            path.write_bytes(content)
        except OSError as error:
            raise DataError(f"Could not take in {name}: {error.strerror}. Give its path instead.") from None
        return read(path)


def _with_field(graph: Graph, name: Name, field: str, entry: str) -> Graph:
    if field == "name":
        return editing.renamed(graph, name, entry)
    if field == "entry":
        return editing.with_entry_share(graph, name, _share(entry))
    if field != "reliability":
        return graph.with_modules({name: {field: optional(entry)}})
    if ratio := _RATIO.fullmatch(entry):
        return graph.with_modules({name: tuple(map(optional, ratio.groups()))})
    if small := _NEARLY_ONE.fullmatch(entry.strip()):
        return graph.with_modules({name: {"failure_probability": optional(small[1])}})
    return graph.with_modules({name: _share(entry)})


def _share(entry: str) -> float | None:
    """From 0.25, 25% or 1/4."""
    if ratio := _RATIO.fullmatch(entry):
        part, whole = map(typed, ratio.groups())
        return part / whole if whole else math.inf
    if entry.strip().endswith("%"):
        return float(Decimal(repr(typed(entry.strip()[:-1]))) / 100)
    return optional(entry)
