"""One profile as a Markov chain, in sparse matrices."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from srm_widgets._numeric import Array
from srm_widgets.architecture.names import Name
from srm_widgets.architecture.profile import Profile
from srm_widgets.architecture.solver import Solver


class Chain:
    """Arrays run over all the modules. The structure is there for any profile; the solves need a sound one."""

    def __init__(self, index: Mapping[Name, int], profile: Profile) -> None:
        n = self.size = len(index)
        pairs = np.fromiter((index[name] for pair in profile.transitions for name in pair), np.int32).reshape(-1, 2)
        values = np.array(list(profile.transitions.values()), float)
        self.source, self.target = pairs[values != 0].T
        self.probability = values[values != 0]
        """NaN where it has yet to be given."""
        self.total = np.bincount(self.source, self.probability, n).astype(float)
        self.start, self.is_exit = np.zeros(n), np.zeros(n, bool)
        self.start[[index[name] for name in profile.entry]] = list(profile.entry.values())
        self.is_exit[[index[name] for name in profile.exit]] = True

    @cached_property
    def reached(self) -> Array:
        """Whether a run can come to each module."""
        n, entries = self.size, np.flatnonzero(self.start)
        source, target = np.append(self.source, np.full(len(entries), n)), np.append(self.target, entries)
        links = _matrix(np.ones(len(source)), source, target, n + 1)
        found = np.zeros(n + 1, bool)
        found[scipy.sparse.csgraph.breadth_first_order(links, n, return_predecessors=False)] = True
        return found[:n]

    def closed_classes(self) -> list[Array]:
        """The chain's closed classes: loops that have no exit in them and no transition out of them."""
        links = _matrix(np.ones(len(self.source)), self.source, self.target, self.size)
        count, loop = scipy.sparse.csgraph.connected_components(links, connection="strong")
        closed = np.zeros(count, bool)
        closed[loop[self.source]] = True
        closed[loop[self.source[loop[self.source] != loop[self.target]]]] = False
        closed[loop[self.is_exit]] = False
        members = np.flatnonzero(closed[loop])
        members = members[np.argsort(loop[members], kind="stable")]
        return np.split(members, np.flatnonzero(np.diff(loop[members])) + 1) if len(members) else []

    @cached_property
    def entering(self) -> Array:
        """The chance that a run starts at each module."""
        return np.asarray(self.start / self.start.sum())

    @cached_property
    def ending(self) -> Array:
        """The chance that a run ends after a visit. A module that is never reached ends it, to keep I − Q regular."""
        return np.where(self.reached, np.where(self.is_exit, 1 - self.total, 0.0), 1.0)

    @cached_property
    def matrix(self) -> Any:
        """P. Rounding in a row's sum is scaled away, or it would swamp a small failure probability."""
        live = self.reached[self.source]
        source = self.source[live]
        values = self.probability[live] / np.where(self.is_exit, 1, self.total)[source]
        return _matrix(values, source, self.target[live], self.size)

    @cached_property
    def visits(self) -> Array:
        """The expected visits to each module in a run that does not fail."""
        return self.solver(np.ones(self.size), np.zeros(self.size)).solve_transposed(self.entering)

    def solver(self, reliability: Array, failure: Array) -> Solver:
        """Multiplies by Cheung's S = (I − Q)⁻¹, where Q = diag(R)·P."""
        onward = self.matrix - scipy.sparse.diags_array(self.matrix.diagonal())
        # 1 − RᵢPᵢᵢ as a sum of all the ways to leave, so that a tight self-loop cancels no digits.
        diagonal = failure + reliability * (onward.sum(axis=1) + self.ending)
        return Solver(scipy.sparse.diags_array(diagonal) - scipy.sparse.diags_array(reliability) @ onward)


def _matrix(values: Array, rows: Array, columns: Array, size: int) -> Any:
    return scipy.sparse.csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=(size, size))
