"""A study as plain Python. Users' text only ever goes in as a string literal."""

import datetime
import math
import os
import textwrap
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from srm_widgets.data import catalogue
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.data.saved import record_to
from srm_widgets.fitting.fit import Fit, as_fit, solution_of
from srm_widgets.forecasting.criterion import keywords_of
from srm_widgets.study.graph_questions import GraphQuestions
from srm_widgets.study.questions import Call, Code, Questions
from srm_widgets.study.state import State

_WIDTH = 100
_MOST_INLINE = 30


def code(state: State) -> str:
    """Defines `data` and `fit`, and whatever else the study holds."""
    lines = []
    if state.data and state.fit:
        lines.append(f"data = {_record(state.data)}")
        if state.range:
            lines.append(f"data = {_call('data.between', *state.range)}")
        lines += _narrowing(state)
        lines.append(f"fit = {_fit(state.fit, Code('data'))}")
        if state.overlay_fits:
            lines.append(f"overlays = {_literal([_fit(each, Code('data')) for each in state.overlay_fits])}")
        if bound := state.worst_case:
            lines.append(f"bound = {_call('srm.worst_case', bound.faults, bound.failures_per_fix)}")
        lines += _questions(Questions(state))
    if state.architecture:
        recording, arguments = GraphQuestions(state).making()
        names: dict[Fit, Code] = {}
        for fields in arguments["modules"].values():
            if isinstance(fields, dict) and (each := fields.get("fit")):
                if each not in names:
                    names[each] = Code(f"module_fit_{len(names) + 1}")
                    lines.append(f"{names[each]} = {_fit(each, _record(each.model.given or each.data))}")
                fields["fit"] = names[each]
        if recording:
            paths = list(map(_path, recording.source.paths)) or [recording.name]
            by = None if recording.by == "service" else recording.by
            arguments |= {"modules": arguments["modules"] or None, "traces": paths if paths[1:] else paths[0], "by": by}
        lines.append(f"system = {_call('srm.Architecture', **arguments)}")
        lines += _lines(GraphQuestions(state).calls)
    body = "\n".join(lines or ["data = fit = None"])
    imports = "import pathlib\n" * ("pathlib.Path(" in body) + "import pandas as pd\n" * ("pd.DataFrame(" in body)
    return f"{imports}import srm_widgets as srm\n\n{body}\n"


def _narrowing(state: State) -> list[str]:
    assert state.data is not None
    lines, overlap = [], dict.fromkeys(details_of(state.data).also, True)
    if state.release:
        name, value = state.release
        lines += [
            f"releases = {_call('data.split', name, restart=True, overlap=overlap.get(name))}",
            f"data = releases[{_literal(value)}]",
        ]
        names = [origin_of(each).release for each in state.earlier]
        lines.append(f"earlier = [releases[name] for name in {_literal(names)}]")
    if state.part:
        chosen = f"{_call('.split', state.part[0], overlap=overlap.get(state.part[0]))}[{_literal(state.part[1])}]"
        assert state.subject is not None
        own = f"data{chosen}" if state.subject.n_failures else _written(state.subject)
        lines += [f"data = {own}", *[f"earlier = [each{chosen} for each in earlier]"] * bool(state.release)]
    return lines


def _questions(asked: Questions) -> list[str]:
    criteria = [_call("srm.Criterion", **keywords_of(each)) for each in asked.criteria]
    lines = [f"criteria = {_literal(criteria)}"] * bool(criteria) + _lines(asked.calls)
    if not (asked.asks_about_effort and (fitted := asked.effort_fit)):
        return lines
    source = "fit" if fitted is asked.state.fit else _fit(fitted, Code("data"))
    return [*lines, f"effort_fit = {source}", *_lines(asked.effort_calls)]


def _lines(calls: Mapping[str, Call]) -> list[str]:
    return [f"{name} = {_call(each.function, *each.arguments, **each.keywords)}" for name, each in calls.items()]


def _fit(fit: Fit, data: Code) -> Code:
    defaults = fit.model.inputs()
    fixed = {name: value for name, value in fit.fixed.items() if defaults.get(name) != value}
    method = None if fit.method == fit.model.methods[0] else fit.method
    covariates = None if fit.model.chosen is None else list(fit.model.chosen)
    if (held := (shown := solution_of(fit)).by_hand) is None:
        return _call("srm.fit", fit.model.name, data, fixed=fixed or None, method=method, covariates=covariates)
    best = as_fit(shown.best)
    moved = {
        name: value for name, value in fit.params.items() if name not in shown.unset and value != best.params[name]
    }
    if not math.isclose(best.with_params(**moved).sse, fit.sse, rel_tol=1e-6):
        # Some parameters have run to a limit, and have no values to write down.
        return _call("srm.fit", fit.model.name, data, fixed=held, method=method, covariates=covariates)
    # A covariate's name may make one that is no Python name.
    call = _call(".with_params", **moved) if all(map(str.isidentifier, moved)) else f".with_params(**{_literal(moved)})"
    return Code(f"{_fit(best, data)}{call}")


def _record(data: Record) -> Code:
    if catalogue.is_data_set(data):
        return _call("srm.datasets.load", data.name)
    if (origin := origin_of(data).converted_from) and origin.name in catalogue.names(downloads=True):
        how = "to_times" if data.kind == "times" else "to_counts"
        if getattr(origin, how)() == data:
            return Code(f"{_record(origin)}.{how}()")
    if len(data.cumulative()[0]) > _MOST_INLINE and (reading := _reading(data)):
        return reading
    closings = details_of(data).closed
    if isinstance(data, FailureCounts) and closings and closings.paired:
        # Counts cannot say which defect was closed when, so they go by way of times.
        return Code(f"{_written(data.to_times())}{_call('.to_counts', data.ends.tolist())}")
    if closings and not closings.paired and (origin := origin_of(data).converted_from) and origin.to_times() == data:
        return Code(f"{_written(origin)}.to_times()")
    return _written(data)


def _written(data: Record) -> Code:
    """The call that builds the record from its values."""
    saved = record_to(data)
    details: dict[str, Any] = {"start": saved.get("start"), "fault_ids": data.fault_ids and list(data.fault_ids)}
    if data.closed is not None:
        details["closed"] = data.closed.tolist() if data.kind == "counts" else saved["closed"]
    details["classes"] = saved.get("classes")
    if data.coverage is not None:
        details["coverage"] = data.coverage.to_dict()
    if data.effort is not None:
        tracks = details_of(data).effort.items()
        details["effort"] = {
            name: dict(zip(each.times, np.diff(each.values, prepend=0), strict=True)) for name, each in tracks
        }
    if data.size is not None:
        details["size"] = _call("pd.DataFrame", data.size.reset_index().to_dict("list"))
    if isinstance(data, FailureCounts):
        ends = None if np.array_equal(data.ends, np.arange(1, len(data.ends) + 1)) else saved["ends"]
        return _call("srm.FailureCounts", saved["counts"], ends=ends, unit=data.unit, **details)
    return _call("srm.FailureTimes", saved["times"], end=data.end, unit=data.unit, **details)


def _reading(data: Record) -> Code | None:
    """The call that reads the record from its files, if they still give it; or from its tracker, up to the same end."""
    from srm_widgets.reading.again import retraced

    if not (attempt := retraced(data)):
        return None
    source = origin_of(data).read_from
    if source.download:
        options = replace(attempt.options, end=attempt.options.end or source.download.end_for(attempt.options.kind))
        return _call("srm.read", source.download.address, **vars(options))
    paths = list(map(_path, source.paths))
    return _call("srm.read", paths if paths[1:] else paths[0], **vars(attempt.options))


def _path(path: str) -> str:
    """From the working folder, if it is in there. The reader would take a string with a line break for a table."""
    shown = os.path.relpath(path) if path.startswith(os.path.join(os.getcwd(), "")) else path
    return shown if shown.isprintable() else _call("pathlib.Path", shown)


def _call(function: str, /, *arguments: Any, **keywords: Any) -> Code:
    """Keywords that are None are left out."""
    named = [f"{name}={_literal(value)}" for name, value in keywords.items() if value is not None]
    return _enclosed(f"{function}(", [*map(_literal, arguments), *named], ")")


def _literal(value: Any) -> str:
    if isinstance(value, Code):
        return value
    if isinstance(value, Mapping):
        return _enclosed("{", [f"{_literal(key)}: {_literal(each)}" for key, each in value.items()], "}")
    if isinstance(value, tuple) and len(value) == 2:
        return _enclosed("(", list(map(_literal, value)), ")")
    if isinstance(value, list | tuple | set | frozenset | range):
        return _enclosed("[", list(map(_literal, value)), "]")
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, str):
        text = repr(str(value))
        return f'"{text[1:-1]}"' if text[0] == "'" and '"' not in text else text
    return repr(value.item() if isinstance(value, np.generic) else value).removesuffix(".0")


def _enclosed(opening: str, parts: list[str], closing: str) -> Code:
    """On one line if that fits; otherwise indented, with short parts sharing lines."""
    if len(line := f"{opening}{', '.join(parts)}{closing}") <= _WIDTH and "\n" not in line:
        return Code(line)
    lines, short = [""], all(len(part) < 26 for part in parts)
    for part in parts:
        if lines[-1] and (not short or len(lines[-1]) + len(part) > _WIDTH - 12):
            lines.append("")
        lines[-1] += f"{' ' * bool(lines[-1])}{part},"
    return Code(f"{opening}\n{textwrap.indent(chr(10).join(lines), '    ')}\n{closing}")
