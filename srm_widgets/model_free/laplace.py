"""Whether reliability is growing, by the Laplace test. Everything that speaks of growth reads `course`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import scipy

from srm_widgets._numeric import Array, spread_indices
from srm_widgets.data import clock, speech
from srm_widgets.data.records import FailureCounts, FailureTimes, Record

Verdict: TypeAlias = Literal["growth", "decay", "no trend", "too little data"]

CRITICAL = 1.959964
CLEAR_STEP = 2
"""The counts of two periods differ clearly if they are this many standard errors apart."""
_LATELY = {0.125: 3.1, 0.25: 2.8, 0.5: 2.3}
"""The last stretches in which a turn is looked for, as shares of the record, and how clear it must be in each."""
_MOST_CELLS = 60
_USUAL_WEIGHT = 2
"""How many residuals the usual scatter counts for, so that a short table is not judged by two or three."""
_FEWEST = 4


@dataclass(frozen=True, eq=False, repr=False)
class LaplaceTest:
    """The test of a constant failure rate on a record, or on a part of one."""

    data: Record
    _usual_scatter: float = 1.0
    """For a part of a record, the dispersion of the whole. It stands in where the part is too short to show its own."""

    @cached_property
    def statistic(self) -> float:
        """The classical Laplace statistic, which takes failures to be Poisson. It is negative if they slow down.

        It is standard normal under a constant rate, and 0 if there is nothing to test.
        """
        return float(running(self.data)[1][-1])

    @cached_property
    def adjusted(self) -> float:
        """The statistic after allowing for bursts, by the scatter of the counts or of the gaps."""
        dispersion, freedom = _scatter(self.data, self._usual_scatter)
        if dispersion <= 1 or not self.statistic:
            return self.statistic
        chance = max(scipy.special.stdtr(freedom, -abs(self.statistic) / math.sqrt(dispersion)), 1e-300)
        return math.copysign(scipy.special.ndtri(chance), self.statistic)

    @property
    def verdict(self) -> Verdict:
        """What the test shows: "growth", "decay", "no trend" or "too little data".

        It is growth if `adjusted` is below −1.96, and decay if it is above 1.96.
        """
        if self.data.n_failures < _FEWEST or np.ptp(self.data.cumulative()[0]) == 0:
            return "too little data"
        return "growth" if self.adjusted < -CRITICAL else "decay" if self.adjusted > CRITICAL else "no trend"


class Course(NamedTuple):
    """A record's trend: over the whole of it, and lately."""

    overall: Verdict
    latest: Verdict
    """The verdict on the shortest last stretch that has a clear one, or else on the whole record."""
    has_ended: bool
    """Whether the latest trend has stopped: its own last half goes the other way, or its last period clearly does."""
    last_step: float
    """How far the last period's count has moved in the latest trend's direction, in standard errors."""

    @property
    def now(self) -> Verdict:
        """The trend that still holds at the record's end."""
        return "no trend" if self.has_ended else self.latest

    @property
    def grows(self) -> bool:
        """Whether the record gives a ground to expect that testing brings failures down."""
        return "growth" in (self.overall, self.latest)


def course(data: Record) -> Course:
    """Tests the whole record, and then its last eighth, quarter and half."""
    usual = local_scatter(data)
    whole = found = LaplaceTest(data)
    for share, critical in _LATELY.items():
        part = LaplaceTest(_last(data, share), usual)
        if abs(part.statistic) > critical and part.verdict != "too little data" and abs(part.adjusted) > critical:
            found = part
            break
    before, last = np.diff(clock.seen_by(data, data.end - speech.usual_period(data) * np.array([2, 1, 0]))).tolist()
    step = (before - last) / math.sqrt(before + last or 1) * (1 if found.verdict == "growth" else -1)
    ended = found.verdict in ("growth", "decay") and (
        LaplaceTest(_last(found.data, 0.5)).statistic * found.statistic < 0 or (found is whole and step < -CLEAR_STEP)
    )
    return Course(whole.verdict, found.verdict, ended, step)


def growth_evidence(data: Record) -> float:
    """The clearest sign of growth in the record or in one of its last stretches. At 1 it is just significant."""
    usual = local_scatter(data)
    tests = [(LaplaceTest(_last(data, share), usual), critical) for share, critical in _LATELY.items()]
    tests.append((LaplaceTest(data), CRITICAL))
    return max((-test.adjusted / critical for test, critical in tests if test.verdict != "too little data"), default=0)


def critical_value(data: Record) -> float:
    """The size beyond which the classical statistic shows a trend in a record with such bursts."""
    dispersion, freedom = _scatter(data)
    return math.sqrt(dispersion) * float(scipy.special.stdtrit(freedom, 0.975)) if dispersion > 1 else CRITICAL


def _last(data: Record, share: float) -> Record:
    """The failures alone in the last share of a record. Cutting all that it carries would take longer than the test."""
    start = clock.cut_before(data, (1 - share) * data.end)
    if isinstance(data, FailureCounts):
        return FailureCounts(data.counts[data.ends > start], data.ends[data.ends > start] - start)
    return FailureTimes(data.times[data.times > start] - start, data.end - start)


def _cells(data: Record) -> tuple[Array, Array]:
    """The record in cells: each one's share of its length, and its count."""
    if isinstance(data, FailureCounts):
        ends = data.ends[spread_indices(len(data.ends), _MOST_CELLS)] if len(data.ends) > 2 * _MOST_CELLS else data.ends
    else:
        ends = np.linspace(0, data.end, min(math.isqrt(2 * data.n_failures), _MOST_CELLS) + 1)[1:]
    return np.diff(ends, prepend=0) / data.end, np.diff(clock.seen_by(data, ends), prepend=0)


def local_scatter(data: Record) -> float:
    """The dispersion between neighbouring cells, to which the record's shape hardly adds. It is at least 1."""
    shares, counts = _cells(data)
    if len(counts) < 3 or not data.n_failures:
        return 1.0
    changes = np.diff(counts / shares) ** 2 / (1 / shares[1:] + 1 / shares[:-1])
    return max(float(changes.mean()) / data.n_failures, 1.0)


def _scatter(data: Record, usual: float = 1.0) -> tuple[float, int]:
    """The variance of the counts about a smooth curve, as a multiple of a Poisson process's, and its freedom."""
    shares, counts = _cells(data)
    if len(counts) < 3 or not data.n_failures:
        return usual, _USUAL_WEIGHT
    degree, weights = (1 if len(counts) < 4 else 2 if len(counts) < 16 else 3), np.sqrt(shares / data.n_failures)
    terms = np.vander(np.cumsum(shares) - shares / 2, degree + 1) * weights[:, None]
    rates = counts / shares * weights
    residuals = rates - terms @ np.linalg.lstsq(terms, rates)[0]
    freedom = len(counts) - degree - 1 + _USUAL_WEIGHT
    dispersion = float(residuals @ residuals + _USUAL_WEIGHT * usual) / freedom
    if isinstance(data, FailureTimes) and (gaps := data.gaps).any():
        # The gaps' own scatter, as in Lewis and Robinson's test, is the surer guide, unless bursts outlast many gaps.
        of_gaps = float(np.mean(np.diff(gaps) ** 2) / 2 / gaps.mean() ** 2)
        if dispersion < 2 * of_gaps:
            return of_gaps, len(gaps)
    return dispersion, freedom


def running(data: Record) -> tuple[Array, Array]:
    """Times, the last being the record's end, and the statistic of the record up to each."""
    times, totals = data.cumulative()
    with np.errstate(all="ignore"):
        if isinstance(data, FailureCounts):
            # The score test for a log-linear trend, which allows for unequal intervals.
            lengths = np.diff(times, prepend=0)
            middles = times - lengths / 2
            spread = times**2 / 12 - np.cumsum(lengths**3) / (12 * times)
            values = (np.cumsum(data.counts * middles) - totals * times / 2) / np.sqrt(totals * spread)
            values[0] = 0
        else:
            # A failure that ends the observation is not free to fall anywhere, so it is not counted.
            sums, free = np.cumsum(times) - times, totals - 1
            if not len(times) or times[-1] < data.end:
                sums, free = np.append(sums, times.sum()), np.append(free, len(times))
                times = np.append(times, data.end)
            values = (sums / free - times / 2) * np.sqrt(12 * free) / times
    return times, np.where(np.isfinite(values), values, 0.0)
