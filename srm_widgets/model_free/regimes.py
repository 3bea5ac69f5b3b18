"""What a record says about its failure rate, under each of several regimes.

The record is counted in up to 24 periods, on a clock that ends at 1. In a regime, the log of the rate is a level, plus
a smooth trend of one shape, plus a wandering part (an Ornstein-Uhlenbeck process), and the counts scatter about that
rate as a negative binomial. All of the unknowns are normal in logs, so Laplace's approximation gives each regime's
evidence, and where it leaves the rate at the record's end.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.records import Record

PERIODS = 24
_EDGES = 1 - np.linspace(1, 0, PERIODS + 1) ** 1.4
"""The periods shorten towards the end, where the rate matters most."""
_RAMP = np.log(np.arange(0.5, 64) / np.arange(63.5, 0, -1))
"""Quantiles of a logistic curve, by which the failures near an edge are shared."""
_RAMP_SCALES = np.interp(np.arange(1, PERIODS), [PERIODS - 12, PERIODS - 6], [0.15, 0.35])
"""For each inner edge, in periods. If the last were steeper, a quiet day could add a fifth to the forecast."""


class Shape(NamedTuple):
    """A trend: two of the `curves`, and the mean and the spread of their coefficients before any data."""

    title: str
    curves: tuple[int, int]
    mean: tuple[float, float]
    spread: tuple[float, float]


SHAPES = (
    Shape("No trend", (0, 1), (0, 0), (0, 0)),
    Shape("Exponential decline", (0, 1), (-1.5, 0), (2.5, 0)),
    Shape("Slow decline", (1, 2), (-0.35, -0.25), (0.4, 0.7)),
    Shape("Peak, then exponential decline", (0, 1), (-4, 1), (4, 1)),
    Shape("Peak, then slow decline", (1, 3), (-1.5, -0.5), (1.5, 0.4)),
    Shape("Peak, then fast decline", (0, 4), (-4, -4), (4, 4)),
)
WANDERS = (0.0, 0.3, 0.9, 1.8)
"""The standard deviation of the wandering part."""
SCATTERS = (1e-5, 0.1, 0.45)
"""The squared coefficient of variation that bursts add to the count of an average period."""
_MEMORY = 0.5
"""The time in which the wandering part forgets all but 1/e of itself."""
_LEVEL_VARIANCE = 25.0
_FIRST_PERIOD_VARIANCE = 0.1
"""Curves are steepest at the start, where no trend is asked to be exact."""
_PRIOR_FAILURES = 1.5
_STEPS = 5
_log_gamma = np.vectorize(math.lgamma)  # A first plot need not wait for scipy.special to load.

SHAPE, WANDER, SCATTER = np.array(list(itertools.product(*map(range, map(len, (SHAPES, WANDERS, SCATTERS)))))).T
"""For each regime, its place in each of the three lists."""
CURVES, _MEAN, _SPREAD = (np.array([shape[field] for shape in SHAPES])[SHAPE] for field in (1, 2, 3))
_VARIANCE = np.array(WANDERS)[WANDER] ** 2


class Evidence(NamedTuple):
    """A regime's state at the end is four numbers: the log rate, its wandering part, and the trend's coefficients.

    The learning script stacks many records along a first axis.
    """

    log_likelihood: Array
    state: Array
    cholesky: Array
    """The Cholesky factor of the state's covariance."""
    failures: Array


def curves(t: Array) -> Array:
    """The terms of which trends are made, along a last axis. Each is 0 at the record's end."""
    log = np.log((t + 0.01) / 1.01)
    return np.stack([t - 1, log, np.log((t + 0.15) / 1.15), log**2, (t - 1) ** 2], axis=-1)


def evidence(data: Record) -> Evidence:
    edges, counts = _periods(data)
    widths = np.diff(edges)
    middles = edges[1:] - widths / 2
    # These give a record with none a rate all the same, and keep a sparse one from reading much into a gap.
    counts = counts + _PRIOR_FAILURES * widths
    terms = np.mean([curves(middles + side * widths / 3) for side in (-1, 0, 1)], axis=0).T[CURVES]
    trend, spread = (_MEAN[..., None] * terms).sum(axis=1), _SPREAD[..., None] * terms
    level = np.log(counts.sum()) - trend @ widths
    prior, kinship = spread.mT @ spread, np.exp(-np.abs(middles[:, None] - middles) / _MEMORY)
    by_wander = prior.reshape(len(SHAPES), len(WANDERS), len(SCATTERS), *kinship.shape)
    by_wander += np.square(WANDERS)[:, None, None, None] * kinship + _LEVEL_VARIANCE
    prior[:, 0, 0] += _FIRST_PERIOD_VARIANCE
    log_likelihood, pull, total = _laplace(counts, widths, level[:, None] + trend, prior)

    # The state and the periods' log rates are jointly normal, so the one follows from the other.
    now = _VARIANCE[:, None, None] * np.exp((middles - 1) / _MEMORY)
    linked = np.concatenate([_LEVEL_VARIANCE + now, now, _SPREAD[..., None] * spread], axis=1)
    before = np.zeros((len(SHAPE), 4, 4))
    before[:, :2, :2] = _VARIANCE[:, None, None]
    before[:, 0, 0] += _LEVEL_VARIANCE
    before[:, [2, 3], [2, 3]] = _SPREAD**2
    state = np.column_stack([level, 0 * level, _MEAN]) + (linked @ pull[..., None])[..., 0]
    cholesky = np.linalg.cholesky(before - linked @ np.linalg.solve(total, linked.mT) + 1e-7 * np.eye(4))
    return Evidence(log_likelihood - log_likelihood.max(), state, cholesky, np.array(float(data.n_failures)))


def _periods(data: Record) -> tuple[Array, Array]:
    """Edges from 0 to 1, and the counts between them. No period is shorter than one of the record's own intervals.

    The edges move as the record grows. So that no failure jumps from one period to the next, those near an edge are
    shared between the two, by a smooth ramp that is narrower than the shorter of them.
    """
    edges, resolution = _EDGES * data.end, 0.0
    if data.kind == "counts":
        own = np.append(0.0, data.cumulative()[0])
        places = np.minimum(np.interp(edges, own, np.arange(len(own))), np.arange(len(own) - len(edges), len(own)))
        places = np.arange(len(own)) if len(own) <= len(edges) else np.append(0, places[1:])
        edges = np.interp(places, np.arange(len(own)), own)
        resolution = np.diff(edges) / np.diff(places)
    room = np.diff(edges) - resolution
    ramps = edges[1:-1, None] + (np.minimum(room[:-1], room[1:]) * _RAMP_SCALES[: len(room) - 1])[:, None] * _RAMP
    return edges / data.end, np.diff(np.r_[0, clock.seen_by(data, ramps).mean(axis=1), data.n_failures])


def _laplace(counts: Array, widths: Array, mean: Array, prior: Array) -> tuple[Array, Array, Array]:
    """By Fisher scoring: each regime's log evidence; the prior's precision times the likeliest log rates' distance
    from its mean; and the covariance of the prior and the scatter together, which takes the prior's place."""
    excess = np.array(SCATTERS)[SCATTER, None] / (PERIODS * widths)
    log_rates = np.log((counts + 0.5) / widths) + 0 * mean
    total, each = prior, np.arange(len(counts))
    variances = prior[:, each, each]
    for _ in range(_STEPS):
        expected = widths * np.exp(log_rates)
        noise = excess + 1 / expected
        aim = log_rates + np.minimum(counts / expected - 1, 3)
        total[:, each, each] = variances + noise
        pull = np.linalg.solve(total, (aim - mean)[..., None])[..., 0]
        log_rates = np.clip(aim - noise * pull, -15, 40)
    odds, sizes = excess * widths * np.exp(log_rates), PERIODS * widths / np.array(SCATTERS)[:, None]
    ways = _log_gamma(counts + sizes) - _log_gamma(sizes)
    fit = ways[SCATTER] + counts * np.log(odds) - (counts + sizes[SCATTER]) * np.log1p(odds)
    freedom = np.linalg.slogdet(total)[1] - np.log(noise).sum(axis=1)
    return (fit - pull * (log_rates - mean) / 2).sum(axis=1) - freedom / 2, pull, total
