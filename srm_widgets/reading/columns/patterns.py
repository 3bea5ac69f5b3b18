"""What a column's values say about it, whatever its header says."""

import numpy as np

from srm_widgets._numeric import Array


def rises(values: Array) -> int:
    """How often a column rises, if it never falls; otherwise −1."""
    return -1 if (values[1:] < values[:-1]).any() else int(np.count_nonzero(values[1:] > values[:-1]))


def is_jumbled(values: Array) -> bool:
    """Whether a column goes up and down, more than a slip or two in a sorted one would explain."""
    ups, downs = np.count_nonzero(values[1:] > values[:-1]), np.count_nonzero(values[1:] < values[:-1])
    return bool(downs and downs >= 0.2 * (ups + downs) and (ups or downs < 4))


def is_whole(values: Array) -> bool:
    """Whether the values could count failures."""
    return bool(((values == np.round(values)) & (values >= 0)).all())


def is_numbering(values: Array) -> bool:
    """Whether a column merely counts the rows, up from 0 or 1 or down to it."""
    ordered = values if values[0] <= values[-1] else values[::-1]
    return ordered[0] in (0, 1) and ordered[-1] - ordered[0] == len(values) - 1 and bool((np.diff(ordered) == 1).all())


def disagreement(steps: Array, totals: Array, *, exactly: bool = False) -> Array:
    """The rows at which a running total does not rise by the step beside it, beyond what rounding explains."""
    miss = totals - steps
    miss[1:] -= totals[:-1]
    np.abs(miss, out=miss)
    if exactly or not miss.any():
        return np.asarray(miss > 0)
    apart: Array = miss > _rounding(steps) + 2 * _rounding(totals) + 1e-9 * np.abs(totals)
    if (
        apart.any()
        and is_whole(steps)
        and is_whole(totals)
        and miss.max() == 1
        and apart.sum() >= 3
        and np.median(steps) > 10
    ):
        # Both columns were rounded to whole numbers: several rows are out by one, and none by more.
        return np.asarray(miss > 1)
    return apart


def _rounding(values: Array) -> float:
    """How far rounding can have moved the values: half of their last decimal place. Whole numbers count as exact."""
    places = next((k for k in range(10) if np.array_equal(np.round(values, k), values)), 0)
    return 0.5 * 10.0**-places if places else 0.0


def slips(values: Array, least: int = 0) -> list[int]:
    """The places of the values without any one of which a column would rise so often, and never fall."""
    if not len(falls := np.flatnonzero(values[1:] < values[:-1])):
        return []
    rests = {k: np.delete(values, k) for k in (int(falls[0]), int(falls[0]) + 1)}
    leaps = {k: np.diff(rest).max(initial=0) for k, rest in rests.items() if rises(rest) >= least}
    # If either of two could be the slip, it is not the one whose loss leaves a far greater leap.
    return [k for k, leap in leaps.items() if leap <= 3 * min(leaps.values())]
