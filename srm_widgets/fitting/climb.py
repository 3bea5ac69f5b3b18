"""Damped Newton steps towards the tops of a function in a box, from many starts at once.

The function takes many points at a time, because a call to numpy costs far more than a point does.
"""

import functools
import itertools
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from srm_widgets._numeric import Array, within

Objective: TypeAlias = Callable[[Array], Array]
"""Maps points, one a row, to values on the scale of a log-likelihood; −∞ where there is none."""
Range: TypeAlias = tuple[float, float]

STILL_RISING = 1e-4
FACE_WINS_WITHIN = 2e-6
_MOST_STEPS = 80
_STENCIL = 2e-4
_SETTLED, _LAST_STEP = 1e-10, 1e-3
_CRAWLING_FROM, _SETTLED_CRAWL = 12, 2e-7
_PATIENCE = (1000, 300, 100, 100, 50, 50, 20, 20, 20, 20, 8)
# Each Newton step is tried at these (length, damping) pairs. Long steps cross plateaus; damped ones follow bends.
_TRIALS = np.array(
    [(1, 0), (2, 0), (6, 0), (0.5, 0), (0.15, 0), (1, 1), (1, 8), (1, 100), (1, 1e4)],
    dtype=float,
)
_LENGTHS, _DAMPINGS = _TRIALS.T.copy()[..., None]
_LONGEST_STEP = 3.0


def climb(
    objective: Objective, x: Array, frozen: Array, boxes: tuple[Range, ...], enough: float = 0.0
) -> tuple[Array, Array, Array]:
    """Climbs from each row of x. Gives the tops, their values, and whether each had stopped rising.

    Columns of x beyond the boxes never move: they tell the objective which function is meant.
    With `enough`, the values are only that exact: a smaller gain ends a crawl along a ridge, and the last short step
    to a round top is taken unchecked.
    """
    x, d, width = x.copy(), len(boxes), x.shape[1]
    low, high = np.array(boxes).T
    offsets, differences = _stencil(d, width)
    first = objective((x[:, None] + offsets).reshape(-1, width)).reshape(len(x), -1)
    values, offsets = first[:, 0].copy(), offsets[1:]
    gains = np.zeros(len(x))
    pinned = np.asarray(frozen.any(axis=1))
    bonus = FACE_WINS_WITHIN * pinned
    active = (np.isfinite(values) & ~frozen.all(axis=1)).nonzero()[0]
    for step in range(_MOST_STEPS):
        if not (count := len(active)):
            break
        start, height = x[active], values[active]
        here = start[:, :d]
        if step:
            around = objective((start[:, None] + offsets).reshape(-1, width)).reshape(count, -1)
        else:
            around = first[active, 1:]
        # Row by row, so that no row's rounding depends on how many others there are.
        derivatives = (within(around - height[:, None], -1e100, 1e100)[:, None] @ differences)[:, 0]
        gradient = derivatives[:, :d]
        free = ~(frozen[active] | np.where(gradient < 0, here <= low, (here >= high) & (gradient > 0)))
        hessian = derivatives[:, d:].reshape(-1, d, d) * (free[:, :, None] & free[:, None, :])
        trials = start[:, None].repeat(len(_TRIALS), axis=1)
        trials[..., :d] = within(here[:, None] + _steps(gradient * free, hessian) * free[:, None], low, high)
        short = np.abs(trials[:, 0] - start).max(axis=1) < _LAST_STEP
        if enough and short.all():
            x[active], gains[active] = trials[:, 0], 0.0
            break
        reached = objective(trials.reshape(-1, width)).reshape(count, -1)
        rows, best = np.arange(count), reached.argmax(axis=1)
        top = values[active] = np.maximum(reached[rows, best], height)
        gain = gains[active] = top - height
        there = x[active] = np.where(gain[:, None] > 0, trials[rows, best], start)
        # After a short, plain Newton step, what is left of the way is about the square of its length.
        settled = _SETTLED if step < _CRAWLING_FROM else _SETTLED_CRAWL
        least = np.where(best, max(settled, enough), np.where(short, STILL_RISING, settled))
        rising = gain > least + 1e-14 * np.abs(height)
        leader = values.argmax()
        if count > 1 or active[0] != leader:
            # A start is given up when it has joined the leader, or when at its present pace it would not win.
            on_face, patience = pinned[active], _PATIENCE[min(step, len(_PATIENCE) - 1)]
            apart = on_face | (np.abs(there - x[leader]).max(axis=1) >= 0.02)
            hopeful = values[leader] - top + np.where(on_face, -FACE_WINS_WITHIN, bonus[leader]) <= patience * gain
            rising &= (apart & hopeful) | (active == leader)
        active = active[rising]
    return x, values, gains < STILL_RISING


@functools.cache
def _stencil(d: int, width: int) -> tuple[Array, Array]:
    """Offsets from a point, of which the first is none, and the matrix that turns the rises to the others into a
    gradient and a flattened Hessian."""
    unit = np.eye(d)
    half = np.array([*unit, *(unit[i] + unit[j] for i, j in itertools.combinations(range(d), 2))])
    offsets = np.concatenate([half, -half])
    gradient = np.zeros((len(offsets), d))
    gradient[:d], gradient[len(half) : len(half) + d] = unit / 2, -unit / 2
    hessian = np.linalg.pinv(0.5 * np.einsum("pi,pj->pij", offsets, offsets).reshape(len(offsets), -1)).T
    return np.pad(_STENCIL * offsets, ((1, 0), (0, width - d))), np.hstack([gradient / _STENCIL, hessian / _STENCIL**2])


def _steps(gradient: Array, hessian: Array) -> Array:
    """Trial steps for each start. Curvatures count by their size alone, so that every step leads uphill."""
    curvature, basis = np.linalg.eigh(hessian) if hessian.shape[1] > 1 else (hessian[:, 0], np.ones(hessian.shape))
    slope = gradient[:, None] @ basis
    curvature = np.abs(curvature)[:, None] + 1e-12
    # Damping is measured against the steepest slope, so that damping k keeps a step shorter than 1/k.
    damping = np.abs(slope).max(axis=2, keepdims=True) * _DAMPINGS
    along = within(slope / (curvature + damping), -_LONGEST_STEP, _LONGEST_STEP) * _LENGTHS
    steps: Array = along @ basis.swapaxes(1, 2)
    return steps
