"""Every learnt constant of the forecast. `benchmarks/learn_forecast.py` finds them, and docs/forecast_method.md
credits the records that they come from."""

from typing import NamedTuple


class Constants(NamedTuple):
    """Times are in record lengths, and changes of rate in natural logs."""

    # Which regime holds: log odds before any data, and how much the data count.
    no_trend: float = 2.45
    slow_decline: float = 0.177
    peak: float = 2.17
    wandering: float = 2.06
    """For the middling amount of wander that most real records show."""
    bursts: float = -1.28
    """For the heaviest scatter."""
    sharpness: float = 1.53

    # How the rate goes on. Those marked "rough" act in proportion to the regime's wander.
    settling: float = 0.171
    """The time in which half of each change below has come about."""
    reversion: float = 0.437
    """The share of the present wander that is undone."""
    drift: float = 0.567
    """Rough: the fall that comes with no trend."""
    rise_damping: float = 5.24
    """Rough: how much less of a rising trend is kept. A falling one is kept whole."""
    spread: float = 0.506
    spread_if_few: float = 0.958
    """What may yet happen to the rate, in any record, and in one with few failures."""

    # Earlier releases.
    borrowing: float = 2.36
    """The log odds of a like predecessor against a release with one failure of its own."""
    outgrowing: float = 0.404
    """The power of its own failures by which those odds fall."""
    likeness: float = 1.04
    """How far two releases' rates may differ, and the two still be alike."""
    ageing: float = 0.651
    """How much less each older release counts."""
    narrowing: float = 0.495
    """The share of the spread that would go if the predecessors had all of the weight."""


LEARNT = Constants()


class Closing(NamedTuple):
    """For the backlog. These were chosen by trial on the corpus's releases, nearly all of them Hadoop's."""

    half_life: float = 0.4
    """In record lengths: the team's pace that long ago counts for half."""
    slowing: float = 0.67
    """With little to go on, a band of age is closed at this share of the pace of the band before it."""
    pace: float = 0.9
    log_spread: float = 0.45
    """The median of the coming pace of closing over the past one, and the standard deviation of its log."""


CLOSING = Closing()
