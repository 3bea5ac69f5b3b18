"""What a research paper adds to the words and the charts of its model's fits."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from srm_widgets.charts.chart import Chart
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.base import Model


class Paper(NamedTuple):
    """`chart` draws one of the `views`, given the k of "time_to_k". `rows` are labelled headline quantities."""

    views: Mapping[str, str]
    chart: Callable[[Solution, str, int | None], Chart]
    rows: Callable[[Solution], list[tuple[str, str]]]


PAPERS: dict[type, Paper] = {}
"""By class of model. Each subclass of Fit enters itself."""


def paper_of(model: Model) -> Paper | None:
    return next((PAPERS[kind] for kind in type(model).__mro__ if kind in PAPERS), None)
