"""The chance that several exit criteria hold together, worked out along whole paths of the failure rate.

Each path has its own rates and bursts, its own pace of closing, and its own share and pace for each class of defect.
Given a path, each criterion's count has a known mean and variance, and so a known chance of keeping to its limit.
The counts are still linked, because some of the same defects are in several. A normal copula with their correlations
allows for that. Nothing is drawn afresh, so a chance moves smoothly with the day and with a "what if".
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from srm_widgets._numeric import Array
from srm_widgets.forecasting import criterion as criteria
from srm_widgets.forecasting.backlog import AGO, age_groups
from srm_widgets.forecasting.criterion import Criterion
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.of_model import dispersed
from srm_widgets.model_free.constants import CLOSING
from srm_widgets.model_free.paths import burst_factors
from srm_widgets.model_free.scenarios import MOST_EXPECTED, PATH_COUNT, PATH_WAITS, along, integrated

_DRAWS = 4
"""The copula's draws on each path."""
_HALF_LIFE = 0.15
"""In record lengths: a defect that was found that long ago counts for half in its class's share."""
_ENOUGH = 10
"""The half-life is no longer than the time in which a class has had this many defects."""
_SHARE_LEANING = 10
"""The recent defects that a class's share over the whole record counts for."""
_CLASS_DRIFT = 0.25
"""The standard deviation of the log of a class's share, and of its pace, however many defects it has."""


class Chances(NamedTuple):
    together: float
    each: Array


class _Count(NamedTuple):
    """A criterion on one day."""

    holds: Array
    """Its chance on each path."""
    old_variance: float = 0.0
    """The variance, given the path, that comes from the defects open now; on average over the paths."""
    new_counted: Array | float = 0.0
    """For each stretch of time before the day, the chance that a defect of its class that is found then counts."""


@dataclass(frozen=True, eq=False)
class _Class:
    """The defects that a criterion counts, with their share of the new ones and their pace of closing on each path."""

    members: Array
    shares: Array
    paces: Array
    lives: Lives | None

    @functools.cached_property
    def open_groups(self) -> tuple[Array, Array]:
        assert self.lives is not None
        return age_groups(self.lives)


class Joint:
    """The criteria of a gate, on the paths of a record's own forecast."""

    def __init__(self, future: Future, given: Sequence[Criterion]) -> None:
        self._future, self._criteria, data = future, given, future.data
        self._rates = np.exp(future.paths.log_rates, dtype=float) / data.end
        self._totals = integrated(self._rates.T, data.end * PATH_WAITS).T
        self._spans = [criteria.span_of(each, data) for each in given]
        self._times = data.to_times().times if any(each.where or each.within for each in given) else np.empty(0)
        classes = {repr(each.where): each for each in given}
        made = {key: self._class_of(each, key) for key, each in classes.items()}
        self._classes = [made[repr(each.where)] for each in given]
        self._known: dict[tuple[float, float, float], Chances] = {}

    def now(self, index: int) -> float:
        """A criterion's figure today: a count, or the median failure rate."""
        asked, group, data = self._criteria[index], self._classes[index], self._future.data
        if asked.kind == "open_defects":
            return int(group.open_groups[1].sum())
        if asked.kind == "new_defects":
            return self._found_since(group, data.end - self._spans[index])
        return float(np.median(self._rates[0] * group.shares))

    def chances(self, wait: float, fixing: float = 1, arrivals: float = 1) -> Chances:
        """On the day that is this far ahead."""
        if (key := (wait, fixing, arrivals)) not in self._known:
            self._known[key] = self._work_out(*key)
        return self._known[key]

    def _work_out(self, wait: float, fixing: float, arrivals: float) -> Chances:
        end, ago = self._future.data.end, np.unique(np.append(wait * AGO, np.minimum(self._spans, wait)))
        coming = -arrivals * np.diff(along(self._totals, (wait - ago) / end), axis=0).clip(-MOST_EXPECTED, 0)
        middles = (ago[1:] + ago[:-1]) / 2
        counts = []
        for asked, group, span in zip(self._criteria, self._classes, self._spans, strict=True):
            if asked.kind == "open_defects":
                counts.append(self._open(asked.limit, group, wait, middles, coming, fixing))
            elif asked.kind == "new_defects":
                counts.append(self._new(asked.limit, group, wait, span, middles, coming))
            else:
                rates = arrivals * group.shares * along(self._rates, np.array([wait / end]))[0]
                counts.append(_Count(1.0 * (rates <= criteria.highest_rate(asked, self._future.data))))
        holds = np.array([count.holds for count in counts])
        return Chances(self._together(holds, counts, np.median(coming, axis=1)), holds.mean(axis=1))

    def _open(self, limit: int, group: _Class, wait: float, ago: Array, coming: Array, fixing: float) -> _Count:
        assert group.lives is not None
        (ages, sizes), hazard, paces = group.open_groups, group.lives.cumulative_hazard, fixing * group.paces
        stays = np.exp(-np.outer(hazard(ages + wait) - hazard(ages), paces))
        lasting = np.exp(-np.outer(hazard(ago), paces))
        old, squares = sizes @ stays, sizes @ stays**2
        means = old + (coming * lasting).sum(axis=0) * group.shares * self._bursts(wait, wait)
        holds = dispersed(limit, means, (1 - squares / np.maximum(means, 1e-300)).clip(0, 1))
        return _Count(holds, float((old - squares).mean()), lasting.mean(axis=1))

    def _new(self, limit: int, group: _Class, wait: float, span: float, ago: Array, coming: Array) -> _Count:
        """If the day is nearer than the criterion's span, some of the defects that count have been found already."""
        room = limit - self._found_since(group, self._future.data.end + wait - span)
        means = coming[ago < span].sum(axis=0) * group.shares * self._bursts(min(span, wait), wait)
        return _Count(scipy.special.pdtr(max(room, 0), means) * (room >= 0), 0.0, 1.0 * (ago < span))

    def _together(self, holds: Array, counts: list[_Count], coming: Array) -> float:
        """The least likely criterion's own chance, times the share of its draws in which the others hold too."""
        if len(counts) == 1:
            return float(holds.mean())
        share, overlap = self._overlaps
        old = np.sqrt([count.old_variance for count in counts])
        counted = np.array([count.new_counted + 0 * coming for count in counts])
        covariance = overlap * np.outer(old, old) + share * (np.minimum(counted[:, None], counted) @ coming)
        correlation = _cosines(covariance)
        np.fill_diagonal(correlation, 1)
        values, vectors = np.linalg.eigh(correlation)
        mixing = (vectors * np.sqrt(values.clip(0))) @ vectors.T
        noise = np.array([_deviates(f"copula {k}", _DRAWS * PATH_COUNT) for k in range(len(counts))])
        drawn = mixing @ noise / np.linalg.norm(mixing, axis=1, keepdims=True)
        held, hardest = drawn <= np.tile(scipy.special.ndtri(holds.clip(0, 1)), _DRAWS), holds.mean(axis=1).argmin()
        if not held[hardest].any():
            return float(holds.min(axis=0).mean())
        return float(holds[hardest].mean() * held.all(axis=0).sum() / held[hardest].sum())

    @functools.cached_property
    def _overlaps(self) -> tuple[Array, Array]:
        """For each pair of criteria: the share of new defects that is in both classes; and how far their open
        defects are the same ones, from 0 to 1."""
        data, size = self._future.data, len(self._classes)
        if not any(each.where for each in self._criteria):
            return np.ones((size, size)), np.ones((size, size))
        inside = np.array([np.broadcast_to(group.members, data.n_failures) for group in self._classes], float)
        both = inside @ inside.T + 0.5 * np.eye(size)
        shares = np.sqrt([np.median(group.shares) for group in self._classes])
        still_open = inside[:, ~self._future.lives.is_closed] if data.n_open is not None else inside
        return _cosines(both) * np.outer(shares, shares), _cosines(still_open @ still_open.T)

    def _class_of(self, asked: Criterion, key: str) -> _Class:
        future, data = self._future, self._future.data
        lives, paces = None if data.n_open is None else future.lives, np.ones(PATH_COUNT)
        if lives:
            paces = future.slowdown * CLOSING.pace * np.exp(CLOSING.log_spread * _deviates("pace"))
        if (members := criteria.members(asked, data)) is None:
            return _Class(np.ones(1, bool), np.ones(PATH_COUNT), paces, lives)
        # A class with many recent defects, such as a new version, shows its present share in less time.
        latest = self._times[members][-_ENOUGH:]
        since = 1 - latest[0] / data.end if len(latest) == _ENOUGH else 1
        weights = 0.5 ** ((1 - self._times / data.end) / np.clip(since, _HALF_LIFE / 10, _HALF_LIFE))
        overall = (members.sum() + 0.5) / (len(members) + 1)
        ours, all_ = weights[members].sum() + _SHARE_LEANING * overall, weights.sum() + _SHARE_LEANING
        # The doubt is in the log odds, so that a class which is nearly all of the defects has little.
        doubt = np.sqrt(_CLASS_DRIFT**2 + 1 / (ours + 0.5) + 1 / (all_ - ours + 0.5))
        shares = scipy.special.expit(scipy.special.logit(ours / all_) + doubt * _deviates(f"share {key}"))
        if lives:
            lives = lives.of_class(members)
            doubt = np.sqrt((1 - overall) * (_CLASS_DRIFT**2 + 1 / (lives.is_closed.sum() + 3)))
            paces = paces * np.exp(doubt * _deviates(f"pace {key}"))
        return _Class(members, shares, paces, lives)

    def _found_since(self, group: _Class, start: float) -> int:
        return int(((self._times > start * (1 + 1e-12) if start > 0 else self._times >= 0) & group.members).sum())

    def _bursts(self, span: float, wait: float) -> Array:
        """Each path's factor on the defects in the last `span` of a wait. It has its share in that of the whole."""
        paths, linked = self._future.paths, span / wait if wait else 1.0
        deviates = np.sqrt(linked) * paths.burst_deviates + np.sqrt(1 - linked) * _deviates("bursts")
        return burst_factors(paths.scatter[0], deviates, span / self._future.data.end)


def _cosines(products: Array) -> Array:
    lengths = np.sqrt(np.diag(products) + 1e-300)
    return np.asarray(products / np.outer(lengths, lengths))


@functools.lru_cache(256)
def _deviates(purpose: str, count: int = PATH_COUNT) -> Array:
    """Evenly spread normal deviates, in an order that is always the same for one purpose."""
    scores = scipy.special.ndtri((np.arange(count) + 0.5) / count)
    return np.random.default_rng(list(purpose.encode(errors="replace"))).permutation(scores)
