"""The mathematics: a system's reliability as a function of its modules'.

Every function takes the chances of success and of failure side by side, and never finds a small one from the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.architecture.chain import Chain

_LARGEST_HAZARD = 700.0


class Outcome(NamedTuple):
    """The system's chances, and the derivative of its reliability with respect to each module's."""

    reliability: float
    failure: float
    sensitivity: Array


class Method(Protocol):
    def at(self, reliability: Array, failure: Array) -> Outcome:
        """The outcome with modules of these chances."""


@dataclass(frozen=True)
class Cheung:
    """Each run follows one of the chains, by these shares, and stops at its first failure."""

    chains: Sequence[tuple[float, Chain]]

    def at(self, reliability: Array, failure: Array) -> Outcome:
        passed, failed, sensitivity = 0.0, 0.0, np.zeros(len(failure))
        for share, chain in self.chains:
            solver = chain.solver(reliability, failure)
            success = solver.solve(reliability * chain.ending)
            arrivals = share * solver.solve_transposed(chain.entering)
            passed += share * float(chain.entering @ success)
            failed += float(arrivals @ failure)
            sensitivity += arrivals * (chain.matrix @ success + chain.ending)
        return _outcome(passed, failed, sensitivity)

    def penalty(self, reliability: Array, failure: Array, costs: Array) -> tuple[float, Array]:
        """The expected penalty cost of a run, Cheung's (11), and its derivative by each module's reliability."""
        expected, slopes = 0.0, np.zeros(len(failure))
        for share, chain in self.chains:
            solver = chain.solver(reliability, failure)
            ahead = solver.solve(costs * failure)
            expected += share * float(chain.entering @ ahead)
            slopes += share * solver.solve_transposed(chain.entering) * (chain.matrix @ ahead - costs)
        return expected, slopes


@dataclass(frozen=True)
class Products:
    """A weighted mean of products Π Rᵢ^kᵢ, with a sparse row of exponents k for each.

    The rows are traces in the path-based model, expected visits in Gokhale's, and all ones in the additive.
    """

    shares: Array
    exponents: Any

    def at(self, reliability: Array, failure: Array) -> Outcome:
        hazards = hazard(reliability, failure)
        totals = self.exponents @ hazards
        # A finite stand-in for a module that always fails lets its own factor be divided out again.
        finite, terms = np.minimum(hazards, _LARGEST_HAZARD), self.exponents.tocoo()
        with np.errstate(over="ignore"):
            others = np.exp(finite[terms.col] - (self.exponents @ finite)[terms.row])
            slopes = np.where(np.isinf(hazards[terms.col]) & (terms.data < 1), np.inf, terms.data * others)
        sensitivity = np.bincount(terms.col, self.shares[terms.row] * slopes, len(failure))
        return _outcome(float(self.shares @ np.exp(-totals)), float(self.shares @ -np.expm1(-totals)), sensitivity)


def hazard(reliability: Array, failure: Array) -> Array:
    """−ln R, from whichever of the two chances has the digits."""
    with np.errstate(divide="ignore"):
        return np.where(failure < 0.5, -np.log1p(-failure), -np.log(reliability))


def _outcome(passed: float, failed: float, sensitivity: Array) -> Outcome:
    """The smaller chance has the digits, so the larger is found from it."""
    return Outcome(*((1 - failed, abs(failed)) if failed < passed else (abs(passed), 1 - passed)), sensitivity + 0.0)
