"""Describes an architecture's static picture."""

import numpy as np

from srm_widgets._text import number
from srm_widgets.architecture import layout, wording
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.names import shortened
from srm_widgets.architecture.ranking import Ranking, ranking
from srm_widgets.charts.diagram import Arrow, Bar, Box, Diagram, shades


def diagram(analysis: Analysis, ranked: Ranking | None = None) -> Diagram:
    """The graph, unless it is too large to read, beside its leading modules: by default, as `plot` ranks them."""
    if ranked is None or ranked.values is None:
        ranked = ranking(analysis, "gain" if analysis.graph.recording else "sensitivity")
    graph, names, index = analysis.graph, analysis.arrays.names, analysis.arrays.index
    values = np.zeros(len(names)) if ranked.values is None else ranked.values
    shade, profile = shades(values), graph.current
    order = [] if analysis.blocking else np.argsort(-values, kind="stable")[: wording.MOST_ROWS].tolist()
    bars = tuple(Bar(shortened(names[k], 20), number(values[k], 3), shade[k]) for k in order)
    if not layout.drawable(graph):
        return Diagram(wording.headline(analysis), (), (), bars, ranked.title)
    faulty = {name for problem in analysis.blocking for name in problem.modules}
    boxes = []
    for k, (name, (x, y)) in enumerate(layout.positions(graph).items()):
        value, remark = wording.module_value(analysis, k), ", ".join(wording.tags(graph, name))
        role = ", ".join(word for word, ends in (("entry", profile.entry), ("exit", profile.exit)) if name in ends)
        boxes.append(Box(shortened(name, 18), value, role, x, y, layout.width(name), shade[k], name in faulty, remark))
    traffic = analysis.traffic()
    arrows = tuple(
        Arrow(index[source], index[target], "?" if value is None else number(value, 3), traffic.get((source, target)))
        for (source, target), value in profile.transitions.items()
    )
    return Diagram(wording.headline(analysis), tuple(boxes), arrows, bars, ranked.title)
