"""The forecast that needs no growth model, as scenarios."""

from typing import NamedTuple

import numpy as np

from srm_widgets.data.records import Record
from srm_widgets.model_free import earlier as borrowing
from srm_widgets.model_free import paths, regimes
from srm_widgets.model_free.constants import LEARNT, Constants
from srm_widgets.model_free.scenarios import PATH_COUNT, PATH_WAITS, Scenarios

_DEVIATES = paths.deviates(PATH_COUNT)


class Prediction(NamedTuple):
    """Scenarios, and the weight in them of each shape of trend and each earlier release."""

    scenarios: Scenarios
    weights: dict[str, float]
    borrowed: float
    """The share of the weights that the earlier releases have."""
    evidence: regimes.Evidence
    """It is far smaller than the paths, which can be drawn from it again."""


def predict(data: Record, earlier: tuple[Record, ...] = (), constants: Constants = LEARNT) -> Prediction:
    """Ranks the paths of the failure rate into scenarios."""
    known = regimes.evidence(data)
    drawn, of_earlier = draw(data, known, earlier, constants)
    theirs = {f"Earlier release {k + 1} back": share for k, share in enumerate(of_earlier)}
    borrowed = sum(of_earlier)
    shares = (1 - borrowed) * np.bincount(regimes.SHAPE, paths.weights(known, constants))
    own = {shape.title: float(share) for shape, share in zip(regimes.SHAPES, shares, strict=True)}
    return Prediction(Scenarios.of_paths(drawn, data.end), own | theirs, borrowed, known)


def draw(
    data: Record, known: regimes.Evidence, earlier: tuple[Record, ...], constants: Constants = LEARNT
) -> tuple[paths.Paths, list[float]]:
    """Paths of the record's failure rate, pulled towards those of its earlier releases; and each release's share."""
    drawn = paths.draw(known, PATH_WAITS, constants, _DEVIATES)
    if not (used := len(borrowing.usable(data, earlier))):
        return drawn, []
    before = borrowing.predecessors(data, earlier, PATH_WAITS)
    return borrowing.borrow(drawn, before, PATH_WAITS, constants), borrowing.weights(before, constants)[:used].tolist()
