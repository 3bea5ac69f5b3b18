"""A study's saved form: one JSON file in UTF-8.

A file written by any release must open in every later one. So a change of form raises VERSION, and brings a function
that turns the form before into the new one, and a file of that form among the tests.

Version 3 has these keys. A file of version 1 or 2 opens with the defaults for those that it lacks, and with no source.

format, version, written_by
    `"srm-widgets study"`, 3, and the release.
data
    The record with its details, and the one that it was converted from, if any. Effort is cumulative, `closed` has
    a time or null for each failure, `keys` has the tracker's key for each, and `rejections` any status that closed
    it as no defect. A failure with several values in a class has a list of them.
model, overlays, method, range, locked, refit_others, mission, worst_case, targets
    The study's attributes. A `horizon` that is a date is ISO text.
part, release, covariates, subsets, literature, plan
    Likewise. `covariates` has an entry for the model and for each overlay: names, or null for all.
source
    Null, or how the data were read: `paths`, relative to the study so that a folder can be sent; the content's
    `digest`; and `srm.read`'s `options`. `seen` and `skipped` have checksums of the filtered columns' values and of
    the rows left out. `is_whole` says that the record holds all that the source did. `download` is null, or has a
    tracker's address and its issues.
criteria, predecessors
    Each criterion's keywords; and the chosen releases' names, or null.
waiting
    A release or a part that was chosen, and that the data do not have at present.
graph_settings
    The editor's `method`, `independence`, `mission`, `rank_by`, `budget` and `mix`, where they are not the
    defaults.
inputs
    By model, the inputs that were set, and any parameter that is held, as for Rayleigh.
set_by_hand, moved
    The values held in a hand-set fit, or null; and those moved last.
architecture
    `modules`, `profiles`, the `profile` in use, and the `fits` that modules refer to by position. A measured graph
    also has its `recording`: the counts of its routes, and a `source` as above. A profile's `traces` are then
    `"recorded"` if they are those routes.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from srm_widgets import __version__
from srm_widgets._files import write_whole
from srm_widgets._text import listed
from srm_widgets.analysis.worst_case import worst_case
from srm_widgets.architecture.recording import Recording
from srm_widgets.architecture.system import Architecture, from_graph, solved
from srm_widgets.data.base import labelled
from srm_widgets.data.checks import DataError
from srm_widgets.data.continuation import observed
from srm_widgets.data.saved import record_from, record_to
from srm_widgets.fitting.fit import Fit, as_fit, fit, solution_of
from srm_widgets.fitting.problem import checked_values
from srm_widgets.forecasting.criterion import Criterion, keywords_of
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.lookup import resolve
from srm_widgets.reading.provenance import Provenance
from srm_widgets.study.state import State
from srm_widgets.study.targets import Targets

FORMAT, VERSION = "srm-widgets study", 3
_KEYS = ["format", "version", "written_by", "model", "overlays", "method", "inputs", "set_by_hand", "moved", "locked"]
_KEYS += ["refit_others", "range", "mission", "worst_case", "targets", "architecture", "data"]
_ADDED_IN_2: dict[str, Any] = {"part": None, "release": None, "covariates": None, "subsets": False, "plan": {}}
"""The settings that version 1 did not have, with the values that leave its studies as they were."""
_ADDED_IN_3: dict[str, Any] = {
    "source": None,
    "literature": False,
    "waiting": {},
    "graph_settings": {},
    "criteria": [],
    "predecessors": None,
}
_MOST_BYTES = 1_000_000_000


def save(state: State, path: str | os.PathLike[str]) -> Path:
    return write_whole(path, dumps(state, Path(os.path.expanduser(path)).parent))


def dumps(state: State, folder: Path) -> bytes:
    """The content of a file in this folder, to which its paths are relative."""
    content = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": __version__,
        "model": state.model.name,
        "overlays": [model.name for model in state.overlays],
        "covariates": [model.chosen for model in (state.model, *state.overlays)],
        "subsets": state.subsets,
        "literature": state.literature,
        "method": state.method,
        "inputs": state.inputs,
        "set_by_hand": state.fit and solution_of(state.fit).by_hand,
        "moved": sorted(state.moved),
        "locked": sorted(state.locked),
        "refit_others": state.refit_others,
        "range": state.range,
        "part": state.part,
        "release": state.release,
        "waiting": state.waiting,
        "mission": state.mission,
        "worst_case": state.worst_case and vars(state.worst_case),
        "targets": dict(state.targets),
        "criteria": list(map(keywords_of, state.criteria)),
        "predecessors": state.predecessors,
        "plan": dict(state.plan),
        "source": state.source and state.source.saved(folder),
        "graph_settings": dict(state.graph_settings),
        "architecture": state.architecture and _architecture_to(state.architecture, folder),
        "data": state.data and record_to(state.data),
    }
    return f"{_readable(content, '')}\n".encode("utf-8", "backslashreplace")


def load(path: str | os.PathLike[str]) -> State:
    """The state in a file."""
    file = Path(os.path.expanduser(path))
    try:
        if file.stat().st_size > _MOST_BYTES:
            raise DataError(f"{file.name} is too large to be a saved study.")
        return loads(file.read_bytes(), file.name, file.parent)
    except OSError as error:
        raise DataError(f"Cannot open {str(file)!r}: {error.strerror}. Give the path of a saved study.") from None


def loads(content: bytes, name: str, folder: Path) -> State:
    """The state in a file's content. It is all there, or the file is refused."""
    damaged = f"{name} is damaged"
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{damaged}, or is not a saved study: it is not valid JSON ({error}). Use a backup.") from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise DataError(f"{name} is not a saved study. If it holds failure data, load it as data.")
    if type(version := saved.get("version")) is not int or version < 1:
        raise DataError(f"{damaged}: it has no valid format version. Use a backup.")
    if version > VERSION:
        raise DataError(f"{name} has format version {version}, from a newer srm-widgets. Upgrade to open it.")
    saved = (_ADDED_IN_2 if version < 2 else {}) | _ADDED_IN_3 | saved
    if odd := set(saved) ^ {*_KEYS, *_ADDED_IN_2, *_ADDED_IN_3}:
        raise DataError(f"{damaged}: {listed(map(repr, sorted(odd)))} should not be missing or added. Use a backup.")
    try:
        return _state(saved, folder)
    except _UnknownModel as error:
        raise DataError(f"{name} uses the model {error.args[0]!r}. Run the code that defines it, or upgrade.") from None
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        reason = f"{error} is missing." if isinstance(error, KeyError) else error
        raise DataError(f"{damaged}: {reason}") from None


def hold_the_same(one: Path, other: Path) -> bool:
    """Whether two files hold the same study. In different folders, they name its source by different paths."""
    try:
        both = [json.loads(each.read_bytes()) for each in (one, other)]
        for saved in both:
            (saved.get("source") or {}).pop("paths", None)
            (saved.get("architecture") or {}).get("recording", {}).get("source", {}).pop("paths", None)
    except (OSError, ValueError, AttributeError, TypeError, RecursionError):
        return False
    return bool(both[0] == both[1])


class _UnknownModel(Exception):
    pass


def _model(name: Any) -> str:
    if not isinstance(name, str):
        raise TypeError(f"A model's name must be text, not {name!r}.")
    if name not in REGISTRY:
        raise _UnknownModel(name)
    return name


def _names(given: Any) -> tuple[str, ...] | None:
    """They are not checked, since the data may have lost a release after it was chosen."""
    return None if given is None else tuple(map(str, given))


def _state(saved: dict[str, Any], folder: Path) -> State:
    if not isinstance(saved["refit_others"], bool):
        raise TypeError("refit_others must be true or false.")
    data = None if saved["data"] is None else record_from(saved["data"])
    if data and saved["source"] is not None:
        read = labelled(observed(data), read_from=Provenance.loaded(saved["source"], folder))
        data = read if observed(data) is data else labelled(data, converted_from=read)
    inputs = {name: dict(values) for name, values in saved["inputs"].items()}
    for name, values in inputs.items():
        if name in REGISTRY and data:
            # Those of a model that is not on show would otherwise go unchecked until it is chosen.
            known = {each.name for each in REGISTRY[name].parameters}
            checked_values(REGISTRY[name], data, {key: value for key, value in values.items() if key in known})
    names = [saved["model"], *saved["overlays"]]
    choices = zip(names, saved["covariates"] or [None] * len(names), strict=True)
    model, *overlays = (resolve(_model(name), covariates) for name, covariates in choices)
    # The inputs must be in place before the first fit, and a change of data would clear them. So must the
    # targets, since a date that has passed is refused if it is new.
    subject = {"data": data} | {name: saved[name] for name in ("range", "part", "release")}
    start = replace(State(model).with_data(subject), predecessors=_names(saved["predecessors"]), subject=None)
    state = replace(start.with_data({}), inputs=inputs, targets=Targets(saved["targets"]))
    state = state.updated(
        {
            name: saved[name]
            for name in (
                "method",
                "mission",
                "targets",
                "refit_others",
                "subsets",
                "literature",
                "plan",
                "graph_settings",
            )
        }
        | {
            "model": model,
            "overlays": overlays,
            "criteria": [Criterion(**each) for each in saved["criteria"]],
            "worst_case": None if saved["worst_case"] is None else worst_case(**saved["worst_case"]),
            "architecture": None
            if saved["architecture"] is None
            else _architecture_from(saved["architecture"], folder),
        }
    )
    if saved["set_by_hand"] is not None:
        state = replace(state, fit=as_fit(state.shown.holding(saved["set_by_hand"])))
    waiting = {name: (str(kind), str(value)) for name, (kind, value) in saved["waiting"].items()}
    locked, moved = state.lockable(saved["locked"]), state.lockable(saved["moved"])
    return replace(state, waiting=waiting, locked=locked, moved=moved, notice=None)


def _architecture_to(system: Architecture, folder: Path) -> dict[str, Any]:
    graph, fits = solved(system).graph, list[Fit]()
    modules = []
    for name, fields in system.modules.items():
        modules.append({"name": name, **fields})
        if "fit" in fields:
            # Modules that share a fit share its error, so it is saved once.
            fits += [fields["fit"]] * (fields["fit"] not in fits)
            modules[-1]["fit"] = fits.index(fields["fit"])
    recorded = {name: each.traces for name, each in graph.recording.profiles.items()} if graph.recording else {}
    profiles = [
        {
            "name": name,
            "entry": list(profile.entry.items()),
            "exit": graph.exits(profile),
            "transitions": [[*pair, chance] for pair, chance in profile.transitions.items()],
            "traces": "recorded" if profile.traces == recorded.get(name) else profile.traces,
        }
        for name, profile in graph.profiles.items()
    ]
    described = [
        {
            "model": each.model.name,
            "covariates": each.model.chosen,
            "method": each.method,
            "fixed": dict(each.fixed),
            "set_by_hand": solution_of(each).by_hand,
        }
        | {"data": record_to(each.model.given or each.data)}
        for each in fits
    ]
    recording = {"recording": graph.recording.saved(folder)} if graph.recording else {}
    return {"modules": modules, "profile": graph.profile, "profiles": profiles, "fits": described, **recording}


def _architecture_from(saved: dict[str, Any], folder: Path) -> Architecture:
    recording = Recording.loaded(saved["recording"], folder) if "recording" in saved else None
    fits = {}
    for index, each in enumerate(saved["fits"]):
        best = fit(
            resolve(_model(each["model"]), each.get("covariates")),
            record_from(each["data"]),
            each["fixed"],
            each["method"],
        )
        fits[index] = best if each["set_by_hand"] is None else as_fit(solution_of(best).holding(each["set_by_hand"]))
    modules = {
        each["name"]: {key: fits[value] if key == "fit" else value for key, value in each.items() if key != "name"}
        for each in saved["modules"]
    }
    profiles = {
        each["name"]: {
            "transitions": {(source, target): chance for source, target, chance in each["transitions"]},
            "entry": dict(each["entry"]) or None,
            "exit": list(each["exit"]) or None,
            "traces": recording.profiles[each["name"]].traces
            if recording and each["traces"] == "recorded"
            else [list(run) for run in each["traces"] or ()] or None,
        }
        for each in saved["profiles"]
    }
    system = Architecture(modules, profiles=profiles, profile=saved["profile"])
    return from_graph(replace(solved(system).graph, recording=recording))


def _readable(value: Any, indent: str) -> str:
    """JSON with a line for each setting, module and transition, and one line for a list of plain values."""
    inner = indent + "  "
    parts = list(value.values()) if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else []
    if not any(isinstance(part, Mapping | list | tuple) for part in parts):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    if isinstance(value, Mapping):
        lines, ends = [f"{_readable(key, '')}: {_readable(part, inner)}" for key, part in value.items()], "{}"
    else:
        lines, ends = [_readable(part, inner) for part in value], "[]"
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{ends[1]}"
