"""A graph of boxes and arrows, with ranked bars beside it, as plain data. Lengths are in pixels, with y downward."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array

BOX_HEIGHT = 42


class Box(NamedTuple):
    """`shade` runs from 0 to 1. `role` is written above the box, and `remark` below it."""

    label: str
    value: str
    role: str
    x: float
    y: float
    width: float
    shade: float
    faulty: bool
    remark: str


class Arrow(NamedTuple):
    """From one box to another, by their indices. `weight` runs from 0 to 2, if it is known."""

    source: int
    target: int
    label: str
    weight: float | None


class Bar(NamedTuple):
    """`shade` is its length as well as its colour."""

    label: str
    value: str
    shade: float


@dataclass(frozen=True)
class Diagram:
    title: str
    boxes: tuple[Box, ...]
    arrows: tuple[Arrow, ...]
    bars: tuple[Bar, ...]
    ranked_by: str


def is_minor(weight: float | None, arrows: int) -> bool:
    """Whether an arrow is so little used, among so many, that it is drawn faint and without its label."""
    return arrows > 30 and weight is not None and weight < 0.5


def shades(values: Array) -> list[float]:
    """Each value as a share of the largest finite one, between 0 and 1."""
    top = np.max(values[np.isfinite(values)], initial=0)
    return [float(share) for share in np.clip(values / (top or 1), 0, 1)]
