"""Maximises a function of a few coordinates in a box: a coarse scan, then damped Newton steps.

The function takes many points at once, and every step works on all starts together, because a call to numpy costs
far more than a point does. The faces of the box are searched too: that is where the limits of a family lie.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from srm_widgets._numeric import Array, within

Objective: TypeAlias = Callable[[Array], Array]
"""Maps points, one a row, to values on the scale of a log-likelihood; −∞ where there is none."""
Range: TypeAlias = tuple[float, float]

_STARTS, _PROFILED = 3, 24
_MOST_STEPS = 80
_STENCIL = 2e-4
_SETTLED, _STILL_RISING, _LAST_STEP = 1e-10, 1e-4, 1e-3
_CRAWLING_FROM, _SETTLED_CRAWL = 12, 2e-7
_PATIENCE = (1000, 300, 100, 100, 50, 50, 20, 20, 20, 20, 8)
_FACE_WINS_WITHIN = 2e-6
# Each Newton step is tried at these (length, damping) pairs. Long steps cross plateaus; damped ones follow bends.
_TRIALS = np.array(
    [(1, 0), (2, 0), (6, 0), (0.5, 0), (0.15, 0), (1, 1), (1, 8), (1, 100), (1, 1e4)],
    dtype=float,
)
_LONGEST_STEP = 3.0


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


def maximise(
    stages: Sequence[Objective],
    searches: tuple[Search, ...],
    near: Optimum | None = None,
    favoured: tuple[int, int] | None = None,
    rugged: bool = False,
    after: Optimum | None = None,
) -> Optimum:
    """`stages` are ever finer versions of one function: the first is scanned, the last is exact.

    With `near`, there is no scan: the climb starts there, and keeps to the same faces.
    With `after`, the top of a function much like this one, the climb starts there, and little else is tried. That
    finds the best curve, but may stop short of the face that it tends to.
    `favoured` is a coordinate and a side, −1 or +1: the face that wins a tie.
    A `rugged` function, with several tops, gets a finer scan and more starts.
    """
    if not (boxes := tuple(each.box for each in searches)):
        return Optimum(np.empty(0), float(stages[-1](np.empty((1, 0)))[0]), np.empty(0, int), True, np.empty((0, 0)))
    if near:
        x, frozen = near.x[None], near.edges[None] != 0
    elif after:
        x, frozen = _resumed(stages[0], after, searches, rugged)
    else:
        x, frozen = _starts(stages[0], _plan(searches, rugged))
    for objective in stages[1:] or stages:
        x, values, settled = climb(objective, x, frozen, boxes, _STILL_RISING if after else 0.0)
        contenders = values >= values.max() - 2
        x, values, frozen, settled = x[contenders], values[contenders], frozen[contenders], settled[contenders]
    if not after and frozen[leader := values.argmax()].any():
        # A face may lead only because it is the start nearest to a top that lies just inside it.
        loose = np.zeros((1, len(boxes)), bool)
        inner = (*climb(stages[-1], x[leader, None], loose, boxes), loose)
        x, values, settled, frozen = map(np.concatenate, zip((x, values, settled, frozen), inner, strict=True))
    low, high = np.array(boxes).T
    edges = (x >= high).astype(int) - (x <= low)
    # A plateau that runs to a face is a limit, wherever on it the climb happened to stop.
    good = values >= values.max() - _FACE_WINS_WITHIN - 1e-11 * abs(values.max())
    on_face = good & frozen.any(axis=1)
    if favoured and (on_favoured := good & (edges[:, favoured[0]] == favoured[1])).any():
        on_face = on_favoured
    best = int(on_face.argmax() if on_face.any() else values.argmax())
    return Optimum(x[best], float(values[best]), edges[best], bool(settled[good].any()), x[np.arange(len(x)) != best])


def profile(objective: Objective, boxes: tuple[Range, ...], count: int) -> Array:
    """The greatest value for each of so many whole numbers, which the objective takes as a last coordinate.

    The tops move smoothly with the number. So a few climb, closest together at the ends, and the others are tried
    at and between their tops; the best of those then climb too.
    """
    frozen, boxes = np.arange(len(boxes) + 1) == len(boxes), (*boxes, (-1.0, count))
    x = np.zeros((count, len(boxes)))
    x[:, -1] = np.arange(count)

    def raised(rows: Array) -> Array:
        x[rows], values, _ = climb(objective, x[rows], np.tile(frozen, (len(rows), 1)), boxes, _STILL_RISING)
        return values

    if count <= 2 * _PROFILED:
        return raised(np.arange(count))
    few = np.unique(((count - 1) * np.sin(np.linspace(0, np.pi / 2, _PROFILED)) ** 2).round().astype(int))
    raised(few)
    right = np.searchsorted(few, x[:, -1]).clip(1)
    sides = x[few[right - 1]], x[few[right]]
    guesses = np.stack([*sides, (sides[0] + sides[1]) / 2])
    guesses[..., -1] = x[:, -1]
    heights = objective(guesses.reshape(-1, len(boxes))).reshape(3, count)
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


def _starts(objective: Objective, plan: _Plan) -> tuple[Array, Array]:
    """The highest peaks of the lattice, and the best point of each face with the coordinate that pins it there."""
    values = objective(plan.points)
    chosen = _peaks(values[: math.prod(plan.shape)], plan.shape)[: plan.starts]
    frozen = np.zeros((len(chosen) + len(plan.faces), len(plan.shape)), bool)
    for k, stretch in plan.faces:
        frozen[len(chosen), k] = True
        chosen.append(stretch.start + values[stretch].argmax())
    return plan.points[chosen], frozen


def _resumed(objective: Objective, last: Optimum, searches: tuple[Search, ...], rugged: bool) -> tuple[Array, Array]:
    """The last top and, where it may have been overtaken, the peaks of a coarse scan. A top that lay far out always
    may have been, as there is often no slope to lead back from there."""
    plan = _plan(searches, False)
    lattice = plan.points[: math.prod(plan.shape)]
    values = objective(np.concatenate([lattice, last.x[None]]))
    usual = all(
        each.usual is None or each.usual[0] <= x <= each.usual[1] for each, x in zip(searches, last.x, strict=True)
    )
    safe = usual and not rugged and not last.edges.any() and values[-1] >= values.max()
    peaks = [] if safe else _peaks(values[:-1], plan.shape)[: _STARTS if rugged else 1]
    frozen = np.zeros((1 + len(peaks), len(last.x)), bool)
    frozen[0] = last.edges != 0
    return np.concatenate([last.x[None], lattice[peaks]]), frozen


def _peaks(values: Array, shape: tuple[int, ...]) -> list[int]:
    """The places in a lattice that are higher than their neighbours, the highest first."""
    lattice, peak = values.reshape(shape), np.ones(shape, bool)
    for k in range(lattice.ndim):
        heights, peaks = lattice.swapaxes(0, k), peak.swapaxes(0, k)
        peaks[1:] &= heights[1:] > heights[:-1]
        peaks[:-1] &= heights[:-1] >= heights[1:]
    found = np.flatnonzero(peak)
    return list(found[np.argsort(-values[found], kind="stable")])


@functools.cache
def _stencil(d: int) -> tuple[Array, Array]:
    """Offsets around a point, and the matrix that turns the values there into a gradient and a flattened Hessian."""
    unit = np.eye(d)
    half = np.array([*unit, *(unit[i] + unit[j] for i, j in itertools.combinations(range(d), 2))])
    offsets = np.concatenate([half, -half])
    gradient = np.zeros((len(offsets), d))
    gradient[:d], gradient[len(half) : len(half) + d] = unit / 2, -unit / 2
    hessian = np.linalg.pinv(0.5 * np.einsum("pi,pj->pij", offsets, offsets).reshape(len(offsets), -1)).T
    return _STENCIL * offsets, np.hstack([gradient / _STENCIL, hessian / _STENCIL**2])


def climb(
    objective: Objective, x: Array, frozen: Array, boxes: tuple[Range, ...], enough: float = 0.0
) -> tuple[Array, Array, Array]:
    """Climbs from each row of x. Gives the tops, their values, and whether each had stopped rising.

    With `enough`, the values are only that exact: a smaller gain ends a crawl along a ridge, and the last short step
    to a round top is taken unchecked.
    """
    x, d = x.copy(), x.shape[1]
    low, high = np.array(boxes).T
    offsets, differences = _stencil(d)
    first = objective(np.concatenate([x, (x[:, None] + offsets).reshape(-1, d)]))
    values = first[: len(x)]
    gains = np.zeros(len(x))
    pinned = np.asarray(frozen.any(axis=1))
    active = (np.isfinite(values) & ~frozen.all(axis=1)).nonzero()[0]
    for step in range(_MOST_STEPS):
        if not len(active):
            break
        here, height = x[active], values[active]
        if step:
            around = objective((here[:, None] + offsets).reshape(-1, d)).reshape(len(active), -1)
        else:
            around = first[len(x) :].reshape(len(x), -1)[active]
        derivatives = within(around - height[:, None], -1e100, 1e100) @ differences
        gradient = derivatives[:, :d]
        free = ~(frozen[active] | np.where(gradient < 0, here <= low, (here >= high) & (gradient > 0)))
        hessian = derivatives[:, d:].reshape(-1, d, d) * (free[:, :, None] & free[:, None, :])
        trials = within(here[:, None] + _steps(gradient * free, hessian) * free[:, None], low, high)
        short = np.abs(trials[:, 0] - here).max(axis=1) < _LAST_STEP
        if enough and short.all():
            x[active], gains[active] = trials[:, 0], 0.0
            break
        reached = objective(trials.reshape(-1, d)).reshape(len(active), -1)
        rows, best = np.arange(len(active)), reached.argmax(axis=1)
        top = values[active] = np.maximum(reached[rows, best], height)
        gain = gains[active] = top - height
        there = x[active] = np.where(gain[:, None] > 0, trials[rows, best], here)
        # After a short, plain Newton step, what is left of the way is about the square of its length.
        settled = _SETTLED if step < _CRAWLING_FROM else _SETTLED_CRAWL
        least = np.where(best, max(settled, enough), np.where(short, _STILL_RISING, settled))
        rising, leader = gain > least + 1e-14 * np.abs(height), values.argmax()
        if len(active) > 1 or active[0] != leader:
            # A start is given up when, at its present pace, it would not catch the leader; or when it has joined it.
            on_face, patience = pinned[active], _PATIENCE[min(step, len(_PATIENCE) - 1)]
            rising &= values[leader] - top <= patience * gain + _FACE_WINS_WITHIN * on_face
            rising &= on_face | (active == leader) | (np.abs(there - x[leader]).max(axis=1) >= 0.02)
        active = active[rising]
    return x, values, gains < _STILL_RISING


def _steps(gradient: Array, hessian: Array) -> Array:
    """Trial steps for each start. Curvatures count by their size alone, so that every step leads uphill."""
    curvature, basis = np.linalg.eigh(hessian) if hessian.shape[1] > 1 else (hessian[:, 0], np.ones(hessian.shape))
    slope = gradient[:, None] @ basis
    curvature = np.abs(curvature)[:, None] + 1e-12
    # Damping is measured against the steepest slope, so that damping k keeps a step shorter than 1/k.
    damping = np.abs(slope).max(axis=2, keepdims=True) * _TRIALS[:, 1:]
    along = within(slope / (curvature + damping), -_LONGEST_STEP, _LONGEST_STEP) * _TRIALS[:, :1]
    steps: Array = along @ basis.swapaxes(1, 2)
    return steps
