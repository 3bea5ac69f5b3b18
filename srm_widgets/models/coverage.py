"""The enhanced NHPP: faults are spread evenly over the code, so failures follow the measured test coverage."""

import copy
from collections.abc import Mapping
from typing import Self

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted
from srm_widgets.data.base import details_of
from srm_widgets.data.details import Track
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.nhpp import NHPP

_RECENT = 0.25


class EnhancedNhpp(NHPP):
    name = "enhanced_nhpp"
    title = "Enhanced NHPP"
    family = "Measured coverage"
    parameters = (Parameter("N", "Total faults", "count"), Parameter("K", "Detection coverage", "share", default=1.0))
    equation = r"\mu(t) = N K\,c(t)"
    assumptions = (
        "Faults are spread evenly over the code, and one that is covered is detected with probability K, an input. "
        "In the future, uncovered code is taken to be covered at its recent pace."
    )
    source = "Gokhale and others (1996), as in Pai (2002)"
    leaves_faults = True
    track: Track
    pace: float
    """The rate at which uncovered code was being covered near the end."""
    unexplained: int
    """Failures that came with no gain in coverage."""

    def refusal(self, data: Record) -> str | None:
        track = details_of(data).coverage
        if track is None or track.values[-1] == track.values[0]:
            return f"{self.title} needs the test coverage, and it must grow. Load a record with a coverage column."
        return None

    def on(self, data: Record, method: str) -> Self:
        bound, measured = copy.copy(self), details_of(data).coverage
        assert measured is not None
        measured = measured.cut(0, data.end)
        bound.track, bound.unexplained = _bridged(measured, data)
        # The last quarter of the record or, if coverage stood still throughout that, since it last began to rise.
        rose = measured.times[np.flatnonzero(np.diff(measured.values))[-1]]
        since = min((1 - _RECENT) * data.end, rose)
        uncovered = np.maximum(1 - measured.at(np.array([since, data.end])), 1e-12)
        bound.pace = float(np.log(uncovered[0] / uncovered[1]) / (data.end - since))
        return bound

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        if not self.unexplained:
            return None
        return (
            f"{counted(self.unexplained, 'failure')} came with no gain in coverage, which this model rules out, "
            "so the nearest gain is spread over that time too."
        )

    def coverage(self, t: Num) -> Num:
        """c(t)."""
        later = np.maximum(t - self.track.times[-1], 0)
        return self.track.at(t) - (1 - self.track.values[-1]) * np.expm1(-self.pace * later)

    def log_curve(self, t: Num, K: Num) -> Num:
        return np.log(K * (self.coverage(t) - self.track.values[0]))

    def log_slope(self, t: Num, K: Num) -> Num:
        times, values = self.track.times, self.track.values
        measured = (np.diff(values) / np.diff(times))[np.searchsorted(times, t).clip(1, len(times) - 1) - 1]
        return np.log(K * np.where(t <= times[-1], measured, self.pace * (1 - self.coverage(t))))

    def remaining(self, t: Num, point: Point) -> Num:
        return np.exp(point.log_level) * (1 - point.shape["K"] * self.coverage(t))

    def mttf(self, point: Point, data: Record) -> Num:
        return 1 / self.intensity(np.nextafter(data.end, np.inf), point)


def _bridged(track: Track, data: Record) -> tuple[Track, int]:
    """The coverage with no level stretch that holds a failure, and the failures that such stretches held."""
    times, totals = data.cumulative()
    new = np.diff(totals, prepend=0)
    starts = np.append(0.0, times[:-1]) if isinstance(data, FailureCounts) else np.nextafter(times, -np.inf)
    first, last = np.searchsorted(track.times, starts, side="right") - 1, np.searchsorted(track.times, times)
    first, last = first.clip(0), last.clip(1)
    stuck = (new > 0) & (track.values[first] == track.values[last])
    kept: Array = np.ones(len(track.times), bool)
    for low, high in set(zip(first[stuck], last[stuck], strict=True)):
        level, index = track.values == track.values[low], np.arange(len(kept))
        kept &= ~(level & ((index > low) if level[0] else (index < high)))
    return Track(track.times[kept], track.values[kept]), int(new[stuck].sum())
