"""The members of a family that the data cannot rule out.

The least and greatest value of any quantity over these members is its profile-likelihood interval, so one set of
members gives the band of every curve. The set is traced by rays from each top of the likelihood.
"""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np

from srm_widgets._cancel import checkpoint
from srm_widgets._numeric import Array, Num, is_number, spread_indices
from srm_widgets.fitting.climb import Objective
from srm_widgets.fitting.optimiser import Optimum
from srm_widgets.fitting.problem import SUMMARY_SIZE, Problem
from srm_widgets.models.base import Point

BAND_LEVEL = 0.95
_RAYS = 36
_ROUNDS = 3
_HALVINGS = 13
_MARGIN = 0.2
_MOST_TOPS = 4
_MOST_MEMBERS, _AT_A_TIME, _CELLS = 4000, 1000, 100_000
# Points along each ray, closest together at its far end, where the level's range changes fastest.
_ALONG = np.sin(np.linspace(0, np.pi / 2, 7)[1:])


def allowed_drop(level: float) -> float:
    """How far the log-likelihood may fall inside an interval of this level: half the χ²₁ quantile."""
    if not is_number(level) or not 0 < level < 1:
        raise ValueError(f"The level must be between 0 and 1, such as 0.95, not {level!r}.")
    return NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2


def plausible(problem: Problem, optimum: Optimum, dispersion: float = 1.0) -> Point:
    """A column of members whose log-likelihood is within the 95% limit of the best, widened for any dispersion."""
    with np.errstate(all="ignore"):
        objective = problem.objective(SUMMARY_SIZE)
        x = optimum.x[None]
        floor = objective(x)[0] - dispersion * allowed_drop(BAND_LEVEL)
        if x.size:
            tops = np.concatenate([x, optimum.rivals])
            tops = tops[objective(tops) >= floor]
            tops = tops[np.sort(np.unique(tops.round(1), axis=0, return_index=True)[1])][:_MOST_TOPS]
            box = np.array(problem.boxes).T
            x = np.concatenate([x, _trace(objective, tops, floor, box)])
            if x.shape[1] > 1:
                # Straight rays cannot see round a bend in the region, so look again from its far corners.
                well_inside = x[objective(x) >= floor + _MARGIN]
                corners = well_inside[np.union1d(well_inside.argmin(axis=0), well_inside.argmax(axis=0))]
                x = np.concatenate([x, _trace(objective, corners, floor, box)])
        x = x[spread_indices(len(x), _MOST_MEMBERS)]
        values, level, shape = _members(problem, x)
        inside = values >= floor
        level, shape = level[inside], {name: value[inside] for name, value in shape.items()}
        if not problem.level_is_free:
            return Point(level, shape)
        shifts = _level_shifts((values[inside, None] - floor) / problem.size.failures)
    return Point(np.concatenate(level + shifts), {name: np.tile(value, (2, 1)) for name, value in shape.items()})


def envelope(members: Point, quantity: Callable[[Point], Num]) -> tuple[Array, Array]:
    """The least and the greatest value of a quantity over the members."""
    ends = []
    with np.errstate(all="ignore"):
        # A few at a time, so that memory stays small and the work can be cancelled.
        for start in range(0, len(members.log_level), _AT_A_TIME):
            checkpoint()
            rows = slice(start, start + _AT_A_TIME)
            values = quantity(Point(members.log_level[rows], {name: v[rows] for name, v in members.shape.items()}))
            ends += [np.fmin.reduce(values, axis=0), np.fmax.reduce(values, axis=0)]
    return np.fmin.reduce(ends), np.fmax.reduce(ends)


def _members(problem: Problem, x: Array) -> tuple[Array, Array, dict[str, Array]]:
    """The objective, and columns of the level and the shape. A few rows at a time stay in the processor's cache."""
    evaluate, parts = problem.evaluator(SUMMARY_SIZE), []
    for rows in np.array_split(x, len(x) * min(problem.observations, SUMMARY_SIZE) // _CELLS + 1):
        values, (level, shape) = evaluate(rows)
        parts.append(np.broadcast_arrays(values[:, None], level, *shape.values()))
    values, level, *columns = map(np.concatenate, zip(*parts, strict=True))
    return values[:, 0], level, dict(zip(shape, columns, strict=True))


def _trace(objective: Objective, tops: Array, floor: float, box: Array) -> Array:
    """Points that fill the region above the floor. Each round spreads its rays to suit the outline of the last."""
    count, d = tops.shape
    if d <= 2:
        angles = np.linspace(0, 2 * np.pi, _RAYS if d == 2 else 2, endpoint=False)
        unit = np.column_stack([np.cos(angles), np.sin(angles)])[:, :d]
    else:
        unit = np.random.default_rng(0).normal(size=(_RAYS * d, d))
    centres, stretch = tops[:, None], np.broadcast_to(np.eye(d), (count, d, d))
    found = [tops]
    for _ in range(_ROUNDS if d > 1 else 1):
        rays = unit @ stretch
        rays /= np.linalg.norm(rays, axis=2, keepdims=True)
        # Halving the logarithm of the length finds the outline to 0.2%, from 1e-5 out to the far side of any box.
        short, long = np.full((*rays.shape[:2], 1), -12.0), np.full((*rays.shape[:2], 1), 6.0)
        for _ in range(_HALVINGS):
            middle = (short + long) / 2
            ends = np.clip(centres + np.exp(middle) * rays, *box)
            inside = objective(ends.reshape(-1, d)).reshape(middle.shape) >= floor
            short, long = np.where(inside, middle, short), np.where(inside, long, middle)
        reach = np.clip(centres + np.exp(short) * rays, *box) - centres
        # A ray that runs out along a plateau also needs points near its start, where the curves still change.
        shares = _ALONG if d > 1 else np.union1d(np.sin(np.linspace(0, np.pi / 2, 40)), np.geomspace(1e-3, 1, 60))
        found.append((centres + reach * shares[:, None, None, None]).reshape(-1, d))
        spread, axes = np.linalg.eigh(reach.swapaxes(1, 2) @ reach)
        stretch = np.sqrt(np.maximum(spread, 1e-12))[:, :, None] * axes.swapaxes(1, 2)
    return np.concatenate(found)


def _level_shifts(slack: Array) -> Array:
    """The two changes u of the log level that use up this slack per failure: the roots of eᵘ − 1 − u = slack."""
    slack = np.maximum(slack, 1e-12)
    u = np.stack([-np.sqrt(2 * slack) - slack, np.log1p(np.sqrt(2 * slack) + slack)])
    for _ in range(6):
        u -= (np.expm1(u) - u - slack) / np.expm1(u)
    return u
