"""The charts of backtests."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from srm_widgets._numeric import Num
from srm_widgets._text import listed, units, unknown
from srm_widgets.analysis.predictions import Predictions, kolmogorov
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import colours

BACKTEST_VIEWS = {
    "predictions": "Predicted against actual",
    "u_plot": "u-plot",
    "y_plot": "y-plot",
    "prequential_ratio": "Prequential likelihood ratio",
}
_REFITTED = "Each prediction comes from a fit to the earlier data alone."
_READING = {
    "u_plot": "Above the diagonal, {above}; below it, {below}.",
    "y_plot": "A bend away from the diagonal shows a trend in the errors: growth is faster or slower than predicted.",
}


def chart(view: str, main: Predictions, others: Sequence[Predictions]) -> Chart:
    """One view of a backtest, with others beside it or, for the ratio, against it."""
    if view not in BACKTEST_VIEWS:
        raise ValueError(unknown("view", view, BACKTEST_VIEWS))
    title, counts = BACKTEST_VIEWS[view], main.data.kind == "counts"
    index = main.table.index
    x = Axis("Interval" if counts else "Failure number", float(index[0] - 1), float(index[-1]))
    models = [test.model for test in (main, *others)]
    line = partial(_line, dict(zip(models, colours(models), strict=True)))
    if view == "prequential_ratio":
        return _ratios(title, x, main, others, line)
    tests = [*others, main]
    if view == "predictions":
        seen = Layer.of("Observed", "points", index, main.table["observed"], palette.DATA)
        lines = [
            line(test, test is main, test.model.title, test.table.index, test.table["predicted"]) for test in tests
        ]
        label = "Failures in the interval" if counts else f"Time between failures ({units(main.data.unit)})"
        what = "mean counts" if counts else main.model.predicts
        y = Axis(label, 0.0, 1.2 * float(main.table["observed"].max()) or 1.0)
        told = "A model of effort is told each interval's effort." * any(model.covariates for model in models)
        return Chart.around(title, x, y, [seen, *lines], f"The lines are {what}. {_REFITTED}", told)
    layers = [Layer.of("Perfect predictions", "line", [0, 1], [0, 1], palette.GREY, width=1)]
    for test in tests:
        distance = kolmogorov(values := test.u if view == "u_plot" else test.y)
        steps = np.r_[0, np.sort(values), 1], np.r_[0, np.arange(1, len(values) + 1) / max(len(values), 1), 1]
        layers.append(line(test, test is main, f"{test.model.title}, distance {distance:.3f}", *steps, kind="steps"))
    sides = ["the model is too gloomy", "too hopeful"] if counts else ["the model is too hopeful", "too gloomy"]
    note = _READING[view].format(above=sides[0], below=sides[1])
    axes = Axis(view[0], 0.0, 1.0), Axis("Share of the predictions", 0.0, 1.0)
    return Chart.around(title, *axes, layers, note, _REFITTED)


def _ratios(title: str, x: Axis, main: Predictions, others: Sequence[Predictions], line: Callable[..., Layer]) -> Chart:
    if not others:
        raise ValueError("The prequential ratio compares models. Give the backtest of another one too.")
    layers, broken = [Layer.of("No difference", "line", [x.low, x.high], [0, 0], palette.GREY, width=1)], set()
    for other in others:
        ratio = main.ratio(other)
        layers.append(line(other, True, f"Against {other.model.title}", ratio.index, ratio))
        broken |= {test.model.title for test in (main, other) if np.isinf(test.table["log_likelihood"]).any()}
    note = f"A line rises while {main.model.title} predicts better. {_REFITTED}"
    stop = f"A line stops where {listed(sorted(broken), 'or')} called the next failure impossible." if broken else ""
    return Chart.around(title, x, "Log of the ratio", layers, note, stop)


def _line(
    paints: Mapping[Model, str], test: Predictions, solid: bool, label: str, x: Num, y: Num, kind: str = "line"
) -> Layer:
    dash = "solid" if solid else palette.dash(list(paints).index(test.model) - 1)
    return Layer.of(label, kind, x, y, paints[test.model], width=2, dash=dash)
