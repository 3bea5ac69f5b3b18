"""Maximises a function of a few coordinates in a box: a coarse scan, then damped Newton steps.

The faces of the box are searched too: that is where the limits of a family lie.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.fitting.climb import FACE_WINS_WITHIN, STILL_RISING, Objective, Range, climb

_STARTS, _PROFILED = 3, 24
_ON_FACE = 1e-3
"""Rounding in a user's formula can lift a point just inside a face above the face itself."""
_ASIDE = (-3.0, -1.0, -0.3, 0.3, 1.0, 3.0)


class Optimum(NamedTuple):
    """The best point. `edges` is −1 or +1 for each coordinate on a face of the box, and 0 for the others."""

    x: Array
    value: float
    edges: Array
    settled: bool
    rivals: Array
    """The other tops, faces included, that come within 2 of the best."""


class Search(NamedTuple):
    """Where one coordinate is searched. A `usual` of None starts it at 0. `limits` are the faces to start from too."""

    box: Range
    usual: Range | None
    limits: tuple[int, ...] = (-1, 1)


class _Plan(NamedTuple):
    """The points to scan: first a lattice of the given shape, then a stretch for each face."""

    points: Array
    shape: tuple[int, ...]
    faces: list[tuple[int, slice]]
    starts: int

    @property
    def lattice(self) -> Array:
        return self.points[: math.prod(self.shape)]


def maximise(
    stages: Sequence[Objective],
    searches: tuple[Search, ...],
    near: Optimum | None = None,
    favoured: tuple[int, int] | None = None,
    rugged: bool = False,
    after: Optimum | None = None,
    aside: bool = False,
) -> Optimum:
    """`stages` are ever finer versions of one function: the first is scanned, the last is exact.

    With `near`, there is no scan: the climb starts there, and keeps to the same faces.
    With `after`, the top of a function much like this one, the climb starts there, and little else is tried. That
    finds the best curve, but may stop short of the face that it tends to.
    `favoured` is a coordinate and a side, −1 or +1: the face that wins a tie.
    A `rugged` function, with several tops, gets a finer scan and more starts.
    With `aside`, the scan is repeated on either side of each coordinate that it leaves at 0.
    """
    if not (boxes := tuple(each.box for each in searches)):
        return Optimum(np.empty(0), float(stages[-1](np.empty((1, 0)))[0]), np.empty(0, int), True, np.empty((0, 0)))
    if near:
        x, frozen = near.x[None], near.edges[None] != 0
    elif after:
        x, frozen = _resumed(stages[0], after, searches, rugged)
    else:
        plan = _plan(searches, rugged)
        x, frozen = _starts(stages[0](plan.points), plan)
        if aside and not all(each.usual for each in searches):
            more = _aside(stages[0], searches, plan)
            x, frozen = np.concatenate([x, more]), np.pad(frozen, ((0, len(more)), (0, 0)))
    for objective in stages[1:] or stages:
        x, values, settled = climb(objective, x, frozen, boxes, STILL_RISING if after else 0.0)
        contenders = values >= values.max() - 2
        x, values, frozen, settled = x[contenders], values[contenders], frozen[contenders], settled[contenders]
    if not after and frozen[leader := values.argmax()].any():
        # A face may lead only because it is the start nearest to a top that lies just inside it.
        free = np.zeros((1, len(boxes)), bool)
        loosened = (*climb(stages[-1], x[leader, None], free, boxes), free)
        x, values, settled, frozen = map(np.concatenate, zip((x, values, settled, frozen), loosened, strict=True))
    scanned = np.array([each.usual is not None for each in searches])
    if not (near or scanned.all()) and (np.abs(top := x[values.argmax(), None]) > 3)[:, scanned].any():
        # The scan held some coordinates at 0. With them moved, the top may lie off the plateau that it chose.
        free = np.zeros((1, len(boxes)), bool)
        inward = (*climb(stages[-1], np.where(scanned, top.clip(-3, 3), top), free, boxes), free)
        x, values, settled, frozen = map(np.concatenate, zip((x, values, settled, frozen), inward, strict=True))
    (low, high), highest = np.array(boxes).T, values.max()
    edges = (x >= high - _ON_FACE).astype(int) - (x <= low + _ON_FACE)
    # A plateau that runs to a face is a limit, wherever on it the climb happened to stop.
    good = values >= highest - FACE_WINS_WITHIN - 1e-11 * abs(highest)
    merit = np.where(good & frozen.any(axis=1), 2, values == highest)
    if favoured:
        merit[good & (edges[:, favoured[0]] == favoured[1])] = 3
    best = merit.argmax()
    others = (values >= highest - 2) & (np.arange(len(x)) != best)
    return Optimum(x[best], float(values[best]), edges[best], bool((settled & good).any()), x[others])


def profile(objective: Objective, boxes: tuple[Range, ...], count: int) -> Array:
    """The greatest value for each of so many whole numbers, which the objective takes as a last coordinate.

    The tops move smoothly with the number. So a few climb, closest together at the ends, and the others are tried
    at and between their tops; the best of those then climb too.
    """
    x = np.zeros((count, len(boxes) + 1))
    x[:, -1] = np.arange(count)

    def raised(rows: Array) -> Array:
        x[rows], values, _ = climb(objective, x[rows], np.zeros((len(rows), len(boxes)), bool), boxes, STILL_RISING)
        return values

    if count <= 2 * _PROFILED:
        return raised(np.arange(count))
    few = np.unique(((count - 1) * np.sin(np.linspace(0, np.pi / 2, _PROFILED)) ** 2).round().astype(int))
    raised(few)
    right = np.searchsorted(few, x[:, -1]).clip(1)
    sides = x[few[right - 1]], x[few[right]]
    guesses = np.stack([*sides, (sides[0] + sides[1]) / 2])
    guesses[..., -1] = x[:, -1]
    heights = objective(guesses.reshape(-1, x.shape[1])).reshape(3, count)
    values: Array = heights.max(axis=0)
    best = np.argsort(-values)[:_PROFILED]
    x[best, :-1] = guesses[heights.argmax(axis=0)[best], best, :-1].clip(-3, 3)  # Off any plateau.
    values[best] = np.maximum(raised(best), values[best])
    return values


@functools.cache
def _plan(searches: tuple[Search, ...], rugged: bool) -> _Plan:
    d = sum(each.usual is not None for each in searches)
    count = {1: 25, 2: 12}.get(d, 7)
    lines: list[Array] = [np.zeros(1)] * len(searches)
    wide = lines.copy()
    for k, (box, usual, _) in enumerate(searches):
        if usual:
            lines[k] = np.linspace(*usual, count * 3 // 2 if rugged else count)
            wide[k] = np.union1d(lines[k], np.linspace(max(box[0], -20), min(box[1], 20), 2 * count))
    if d == 1:
        lines = wide  # With other parameters fixed far out, the top may be anywhere, and a line is cheap to scan.
    blocks, faces = [list(itertools.product(*lines))], []
    for k, (box, _, limits) in enumerate(searches):
        for side in (box[limit > 0] for limit in limits):
            start = sum(map(len, blocks))
            blocks.append(list(itertools.product(*wide[:k], [side], *wide[k + 1 :])))
            faces.append((k, slice(start, start + len(blocks[-1]))))
    return _Plan(np.concatenate(blocks), tuple(map(len, lines)), faces, _STARTS * (3 if rugged else 1))


def _starts(values: Array, plan: _Plan) -> tuple[Array, Array]:
    """From the values at the plan's points: the highest peaks of the lattice, and the best point of each face.
    Also, for each of those starts, the coordinate that pins it to its face."""
    peaks = _peaks(values[: len(plan.lattice)], plan.shape, plan.starts)
    frozen = np.zeros((len(peaks) + len(plan.faces), len(plan.shape)), bool)
    for row, (k, _) in enumerate(plan.faces, len(peaks)):
        frozen[row, k] = True
    return plan.points[[*peaks, *(stretch.start + values[stretch].argmax() for _, stretch in plan.faces)]], frozen


def _aside(objective: Objective, searches: tuple[Search, ...], plan: _Plan) -> Array:
    """The peaks of the lattice, as it is moved along each coordinate that it does not span."""
    unspanned = np.eye(len(searches))[[each.usual is None for each in searches]]
    moves = np.multiply.outer(_ASIDE, unspanned).reshape(-1, 1, len(searches))
    lattices = plan.lattice + moves
    values = objective(lattices.reshape(-1, len(searches))).reshape(len(moves), -1)
    peaks = [points[_peaks(heights, plan.shape, _STARTS)] for points, heights in zip(lattices, values, strict=True)]
    return np.unique(np.concatenate(peaks), axis=0)


def _resumed(objective: Objective, last: Optimum, searches: tuple[Search, ...], rugged: bool) -> tuple[Array, Array]:
    """The last top and, where it may have been overtaken, the peaks of a coarse scan. A top that lay far out always
    may have been, as there is often no slope to lead back from there."""
    plan = _plan(searches, False)
    values = objective(np.concatenate([plan.lattice, last.x[None]]))
    usual = all(
        each.usual is None or each.usual[0] <= x <= each.usual[1] for each, x in zip(searches, last.x, strict=True)
    )
    safe = usual and not rugged and not last.edges.any() and values[-1] >= values.max()
    peaks = [] if safe else list(_peaks(values[:-1], plan.shape, _STARTS if rugged else 1))
    frozen = np.zeros((1 + len(peaks), len(last.x)), bool)
    frozen[0] = last.edges != 0
    return np.concatenate([last.x[None], plan.lattice[peaks]]), frozen


def _peaks(values: Array, shape: tuple[int, ...], most: int) -> Array:
    """The places on a lattice whose values are higher than their neighbours', the highest first."""
    lattice = values.reshape(shape)
    peak = np.ones(shape, bool)
    for k in range(len(shape)):
        heights, peaks = lattice.swapaxes(0, k), peak.swapaxes(0, k)
        peaks[1:] &= heights[1:] > heights[:-1]
        peaks[:-1] &= heights[:-1] >= heights[1:]
    found = np.flatnonzero(peak)
    return found[np.argsort(-values[found], kind="stable")[:most]]
