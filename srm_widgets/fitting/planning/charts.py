"""Charts of the failures in each interval."""

from collections.abc import Sequence

import numpy as np

from srm_widgets._text import number
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.data.base import details_of
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.lookup import rank


def by_interval(title: str, fit: Solution, others: Sequence[Layer], note: str = "", ahead: int = 0) -> Chart:
    """The counts as bars and the fit as a line, with other layers between, and room for so many intervals ahead."""
    data = fit.data.to_counts()
    i, expected = np.arange(1, len(data.ends) + 1), np.diff(fit.mean(data.ends), prepend=0)
    layers = [
        Layer.of("Observed failures", "bars", i, data.counts, palette.DATA, opacity=0.4),
        *others,
        Layer.of(fit.model.title, "line", i, expected, palette.colour(rank(fit.model)), key="fit", width=2.5),
    ]
    x = Axis("Interval", 0.4, len(i) + ahead + 0.6)
    return Chart.around(title, x, "Failures in the interval", layers, note, future=len(i) + 0.5 if ahead else None)


def effort_beside_failures(title: str, fit: Solution) -> Chart:
    """Each of the record's efforts, on a scale of its own."""
    data, tracks = fit.data.to_counts(), details_of(fit.data).effort
    colours = palette.distinct([rank(fit.model), *range(len(tracks))])[1:]
    layers = []
    for (name, track), colour in zip(tracks.items(), colours, strict=True):
        spent = np.diff(track.at(np.append(0.0, data.ends)))
        scale = float(f"{spent.max() / max(data.counts.max(), 1):.2g}") or 1.0
        label = f"{name} ÷ {number(scale)}" + ", not in the model" * (name not in fit.model.covariates)
        layers.append(
            Layer.of(label, "line", np.arange(1, len(spent) + 1), spent / scale, colour, dash="dashed", width=1.5)
        )
    return by_interval(title, fit, layers, "Each effort is scaled so that its peak is level with the greatest count.")
