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
    borrowed: float = 0.0
    """The share of the weights that the earlier releases have."""


def predict(data: Record, earlier: tuple[Record, ...] = (), constants: Constants = LEARNT) -> Prediction:
    """Draws paths of the failure rate from the record, and pulls them towards those of its earlier releases."""
    known = regimes.evidence(data)
    drawn, theirs = paths.draw(known, PATH_WAITS, constants, _DEVIATES), {}
    if used := len(borrowing.usable(data, earlier)):
        before = borrowing.predecessors(data, earlier, PATH_WAITS)
        drawn, shares = borrowing.borrow(drawn, before, PATH_WAITS, constants), borrowing.weights(before, constants)
        theirs = {f"Earlier release {k + 1} back": float(share) for k, share in enumerate(shares[:used])}
    borrowed = sum(theirs.values())
    shares = (1 - borrowed) * np.bincount(regimes.SHAPE, paths.weights(known, constants))
    own = {shape.title: float(share) for shape, share in zip(regimes.SHAPES, shares, strict=True)}
    return Prediction(Scenarios.of_paths(drawn, data.end), own | theirs, borrowed)
