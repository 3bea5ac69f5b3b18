"""The kinds of thing that a report is made of."""

from typing import NamedTuple, TypeAlias

import pandas as pd
from matplotlib.figure import Figure

from srm_widgets.charts.chart import Chart
from srm_widgets.charts.static import draw


class Words(NamedTuple):
    """`role` is "title", "part", "heading", "answer", "caution" or "text"."""

    role: str
    text: str


class Picture(NamedTuple):
    title: str
    figure: Figure


class Table(NamedTuple):
    """`shown` is text for the page, and may be empty; `frame` has every digit, for the CSV file."""

    title: str
    shown: pd.DataFrame
    frame: pd.DataFrame


class Contents(NamedTuple):
    headings: list[str]


Block: TypeAlias = Words | Picture | Table | Contents


def picture_of(chart: Chart) -> Picture:
    return Picture(chart.title, draw(chart))


def facts(rows: list[tuple[str, str]], *headers: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=list(headers or ("Quantity", "Value")))
