"""What the module-graph editor shows, as plain data for the browser. Every number but a position is sent as text."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import number, units
from srm_widgets.architecture import layout, wording
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, shortened
from srm_widgets.architecture.problems import Problem
from srm_widgets.architecture.ranking import Ranking
from srm_widgets.architecture.recording import in_words
from srm_widgets.charts.diagram import is_minor, shades

MOST_LISTED = 100
_MOST_BARS = 40
_MOST_PROBLEMS = 20


def scene(analysis: Analysis, ranked: Ranking, sought: str) -> dict[str, Any]:
    """A graph too large to draw sends only its leading modules, among those whose names hold the text `sought`."""
    graph, names, profile = analysis.graph, analysis.arrays.names, analysis.graph.current
    faults: dict[Name, list[Problem]] = defaultdict(list)
    for problem in analysis.problems:
        for name in problem.modules:
            faults[name].append(problem)
    values = np.zeros(len(names)) if ranked.values is None else ranked.values
    shade, order = shades(values), np.lexsort((-values, np.array([name not in faults for name in names]))).tolist()
    drawn = layout.drawable(graph)
    matches = [k for k in order if sought.casefold() in str(names[k]).casefold()]
    where = layout.positions(graph) if drawn else {}
    chain, visits = analysis.arrays.chains[graph.profile], None if analysis.blocking else _visits(analysis)
    tallies, traffic = graph.recording.tallies if graph.recording else {}, analysis.traffic() if drawn else {}

    def module(k: int) -> dict[str, Any]:
        name, ranks = names[k], ranked.values is not None and bool(analysis.used[k])
        x, y = where.get(name, (0, 0))
        spare = 1 - chain.total[k]
        return {
            "name": str(name),
            "x": x,
            "y": y,
            "width": layout.width(name),
            "label": wording.module_value(analysis, k),
            "tags": wording.tags(graph, name),
            "seen": in_words(tallies[name]) if name in tallies else "",
            **_fields(graph.modules[name]),
            "entry": _editable(profile.entry[name], 6) if name in profile.entry else None,
            "exit": (number(spare, 3) if 0 < spare < 1 else "") if name in profile.exit else None,
            "sum": _sum(chain.total[k]) if any(each.kind == "sum" for each in faults.get(name, ())) else None,
            "faults": [_problem(each) for each in faults.get(name, ())],
            "idle": not analysis.used[k],
            "shade": shade[k] if ranks else None,
            "value": number(values[k], 3) if ranks else "",
            "visits": "" if visits is None else number(visits[k], 3),
        }

    sent = range(len(names)) if drawn else matches[:MOST_LISTED]
    sources = {names[k] for k in sent}
    elsewhere = {pair: 0.0 for each in graph.profiles.values() for pair in each.transitions} if drawn else {}
    leaders = [] if ranked.values is None else [k for k in np.argsort(-values, kind="stable") if analysis.used[k]]
    return {
        "drawn": drawn,
        "size": len(names),
        "limit": f"{layout.MOST_DRAWN:,} modules or {layout.MOST_DRAWN_TRANSITIONS:,} transitions",
        "modules": [module(k) for k in sent],
        "listed": [str(names[k]) for k in matches[:MOST_LISTED]],
        "matches": len(matches),
        "edges": [
            {
                "from": str(pair[0]),
                "to": str(pair[1]),
                "label": "?" if value is None else number(value, 3),
                "probability": _editable(value, 7),
                "ghost": pair not in profile.transitions,
                "weight": traffic.get(pair),
                "minor": is_minor(traffic.get(pair), len(traffic)),
            }
            for pair, value in {**elsewhere, **profile.transitions}.items()
            if pair[0] in sources
        ],
        "problems": [_problem(each) for each in analysis.problems[:_MOST_PROBLEMS]],
        "moreProblems": max(len(analysis.problems) - _MOST_PROBLEMS, 0),
        "blocked": bool(analysis.blocking),
        "note": ranked.note,
        "bars": [
            {"name": str(names[k]), "value": number(values[k], 3), "shade": shade[k]} for k in leaders[:_MOST_BARS]
        ],
        "unit": next((units(each.fit.data.unit) for each in graph.modules.values() if each.fit), ""),
        "traces": len(profile.traces),
        "changed": graph.recording is not None and graph != analysis.arrays.as_measured.graph,
        "by": graph.recording.by if graph.recording else "service",
    }


def _visits(analysis: Analysis) -> Array | None:
    return None if analysis.setup.method == "additive" else analysis.visits()


def _fields(module: Module) -> dict[str, Any]:
    """The text that each field has when it is opened for editing."""
    if module.runs:
        reliability = f"{module.passes}/{module.runs}"
    elif module.failure_probability is not None:
        reliability = f"1 - {_editable(module.failure_probability)}"
    elif module.fit and not math.isnan(module.chances()[0]):
        reliability = wording.chance(*module.chances())
    else:
        reliability = "" if module.reliability is None else repr(module.reliability).removesuffix(".0")
    fit = module.fit and {
        "caption": shortened(wording.source(module), 90),
        "message": module.fit.message if module.fit.status == "limit" else "",
        "unit": units(module.fit.data.unit),
        "model": module.fit.model.name,
    }
    numbers = {field: _editable(getattr(module, field)) for field in ("cost", "test_cost", "visit_time")}
    return {"reliability": reliability, "fit": fit, **numbers}


def _editable(value: float | None, digits: int = 12) -> str:
    return "" if value is None else f"{value:.{digits}g}"


def _sum(total: float) -> str:
    return "?" if math.isnan(total) else number(total, 3 if abs(total - 1) > 0.01 else 7)


def _problem(problem: Problem) -> dict[str, Any]:
    name = str(problem.modules[0]) if problem.modules else None
    return {"kind": problem.kind, "name": name, "text": str(problem), "blocks": problem.blocks}
