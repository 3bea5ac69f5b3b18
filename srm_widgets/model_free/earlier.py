"""How a young release borrows from those before it.

Its paths are drawn towards what its predecessors did at the same age. A predecessor weighs more the more recent it
is, and the more its early counts resemble the release's own; all weigh less as the release's own failures add up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.records import Record
from srm_widgets.model_free.constants import Constants
from srm_widgets.model_free.paths import Paths

MOST_USED = 4
_QUARTERS = np.linspace(0, 1, 5)[1:]
_SMOOTHING = 0.25
"""A predecessor's rate at an age is its average from this share of that age before it to as much after."""


class Predecessors(NamedTuple):
    """A row for each of the latest MOST_USED, newest first. The learning script stacks many along a first axis."""

    own_counts: Array
    counts: Array
    """In each quarter of the release's life so far."""
    log_rates: Array
    """At each wait, in failures per length of the release."""
    reach: Array
    """How many of the waits it is known for; 0 if it cannot be used."""


def predecessors(data: Record, earlier: Sequence[Record], waits: Array) -> Predecessors:
    """`earlier` is oldest first. One that is no longer than the release says nothing of what comes next."""
    counts, log_rates = np.zeros((MOST_USED, len(_QUARTERS))), np.zeros((MOST_USED, len(waits)))
    reach, ages = np.zeros(MOST_USED, int), data.end * (1 + waits)
    for row, old in enumerate(usable(data, earlier)):
        counts[row] = np.diff(clock.seen_by(old, _QUARTERS * data.end), prepend=0)
        first, last = (np.minimum(ages, old.end) * (1 - _SMOOTHING), np.minimum(ages * (1 + _SMOOTHING), old.end))
        log_rates[row] = np.log(
            (clock.seen_by(old, last) - clock.seen_by(old, first) + 0.5) * data.end / (last - first)
        )
        reach[row] = np.searchsorted(ages, old.end) + 1
    own = np.diff(clock.seen_by(data, _QUARTERS * data.end), prepend=0)
    return Predecessors(own[None], counts, log_rates, reach)


def usable(data: Record, earlier: Sequence[Record]) -> list[Record]:
    """Newest first."""
    return [old for old in reversed(earlier) if old.end > data.end][:MOST_USED]


def weights(known: Predecessors, constants: Constants) -> Array:
    """Each predecessor's share in the forecast. The release itself has the rest."""
    own, theirs = known.own_counts + 1, known.counts + 1
    unlike = (np.log(own / theirs) ** 2 / (constants.likeness**2 + 1 / own + 1 / theirs)).sum(axis=-1) / 2
    grown = constants.outgrowing * np.log1p(known.own_counts.sum(axis=-1))
    odds = (known.reach > 0) * np.exp(constants.borrowing - grown - unlike - constants.ageing * np.arange(MOST_USED))
    return np.asarray(odds / (1 + odds.sum(axis=-1, keepdims=True)))


def borrow(paths: Paths, known: Predecessors, waits: Array, constants: Constants) -> Paths:
    """Past a predecessor's end, the difference that it had made by then stays."""
    middle, shares = np.median(paths.log_rates, axis=-1, keepdims=True), weights(known, constants)[..., None]
    last_known = np.minimum(np.arange(waits.shape[-1]), np.maximum(known.reach - 1, 0)[..., None])
    gaps = np.take_along_axis(known.log_rates - middle.mT, last_known, axis=-1)
    pull, narrowing = (shares * gaps).sum(axis=-2), constants.narrowing * shares.sum(axis=-2)
    change = pull[..., None] - narrowing[..., None] * (paths.log_rates - middle)
    return paths._replace(log_rates=paths.log_rates + change * (waits / (waits + constants.settling))[..., None])
