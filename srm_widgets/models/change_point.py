"""Goel-Okumoto with one change of pace."""

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num, log1mexp, spread_indices
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.models.axes import Known, Positive
from srm_widgets.models.base import Parameter, Terms
from srm_widgets.models.exponential import TOTAL
from srm_widgets.models.nhpp import NHPP

_MARGIN = 3
"""The intervals, or the failures, that lie on each side of a break at the least."""
_MOST_BREAKS, _MOST_WIDTHS = 2000, 8
_RATE = Positive(lambda size, known: 1 / size.time, box=(-20.0, 18.0), usual=(-5.0, 3.0))


class ChangePoint(NHPP):
    name = "change_point"
    title = "Change point"
    family = "Change of pace"
    parameters = (
        TOTAL,
        Parameter("b1", "Rate before", "rate", _axis=_RATE),
        Parameter("b2", "Rate after", "rate", _axis=_RATE),
        Parameter("tau", "Time of the change", "time", _axis=Positive(lambda size, known: size.time, span=1.1)),
    )
    break_name = "tau"
    equation = r"\mu(t) = a\,(1 - e^{-u}) \\ u = b_1 \min(t, \tau) + b_2 \max(t - \tau, 0)"
    assumptions = "Goel-Okumoto, but the pace of testing changes once, as when a team grows or a new phase begins."
    source = "Extends Goel and Okumoto (1979)"

    def log_curve(self, t: Num, b1: Num, b2: Num, tau: Num) -> Num:
        return log1mexp(-_clock(t, b1, b2, tau))

    def log_slope(self, t: Num, b1: Num, b2: Num, tau: Num) -> Num:
        return np.log(np.where(t <= tau, b1, b2)) - _clock(t, b1, b2, tau)

    def breaks(self, data: Record) -> Array:
        rows = data.cumulative()[0]
        if isinstance(data, FailureCounts):
            found = rows[_MARGIN - 1 : -_MARGIN]
        else:
            # Between two failures the likelihood is best at one end: just after the first, or just before the second.
            found = np.union1d(rows[_MARGIN - 1 : -_MARGIN], rows[_MARGIN : 1 - _MARGIN] * (1 - 1e-9))
        found = found[(found > 0) & (found < (1 - 1e-6) * data.end)]
        return found[spread_indices(len(found), _MOST_BREAKS)] if len(found) else np.array([data.end / 2])

    def terms(self, data: Record, most: int | None) -> Terms:
        # Running sums make the cost of a member nearly independent of the record's length, so every break can be tried.
        if isinstance(data, FailureTimes):
            return _time_terms(data)
        general, at_edges = super().terms(data, most), _edge_terms(data)
        return lambda shape: (at_edges if at_edges and _are_edges(shape["tau"], data) else general)(shape)


def _clock(t: Num, b1: Num, b2: Num, tau: Num) -> Num:
    return b1 * np.minimum(t, tau) + b2 * np.maximum(t - tau, 0)


def _time_terms(data: FailureTimes) -> Terms:
    n, sums = data.n_failures, np.append(0.0, np.cumsum(data.times))

    def terms(shape: Known) -> tuple[Array, Array]:
        b1, b2, tau = shape["b1"], shape["b2"], shape["tau"]
        k = np.searchsorted(data.times, tau, side="right")
        before = sums[k] + (n - k) * tau
        exposure = log1mexp(-_clock(data.end, b1, b2, tau))
        fit = k * np.log(b1) + (n - k) * np.log(b2) - b1 * before - b2 * (sums[-1] - before)
        return np.ravel(fit - n * exposure), np.ravel(exposure)

    return terms


def _are_edges(tau: Num, data: FailureCounts) -> bool:
    return bool(np.all(data.ends.take(np.searchsorted(data.ends, tau), mode="clip") == tau))


def _edge_terms(data: FailureCounts) -> Terms | None:
    """For a break at an interval's end. There are none if the intervals have many different widths."""
    n, starts = data.n_failures, np.append(0.0, data.ends[:-1])
    shares, kinds = np.unique(((data.ends - starts) / data.end).round(13), return_inverse=True)
    if len(shares) > _MOST_WIDTHS:
        return None
    by_width = np.cumsum(data.counts[:, None] * (kinds[:, None] == np.arange(len(shares))), axis=0)
    totals, sums = np.cumsum(data.counts), np.cumsum(data.counts * starts)
    log_factorials = scipy.special.gammaln(data.counts + 1).sum()

    def terms(shape: Known) -> tuple[Array, Array]:
        b1, b2, tau = (np.ravel(shape[name]) for name in ("b1", "b2", "tau"))
        k = np.searchsorted(data.ends, tau)
        first, second = (np.log(-np.expm1(-b[:, None] * data.end * shares)) for b in (b1, b2))
        within = (by_width[k] * first + (by_width[-1] - by_width[k]) * second).sum(axis=1)
        before = sums[k] + (n - totals[k]) * tau
        exposure = log1mexp(-_clock(data.end, b1, b2, tau))
        return within - b1 * before - b2 * (sums[-1] - before) - log_factorials - n * exposure, exposure

    return terms
