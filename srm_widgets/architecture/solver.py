"""Solves with I − Q, at a cost that grows little faster than the graph."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy

from srm_widgets._cancel import checkpoint
from srm_widgets._numeric import Array

_NEAR = 100
"""A transition that skips more modules than this, in the order in which they were given, is far."""
_MOST_FAR = 800
"""Far transitions leave a dense block in the factors. Beyond this many, iterating over them is quicker."""


class Solver:
    """Solves A·x = b, or the same with A transposed, for one sparse M-matrix A and any number of right sides b."""

    def __init__(self, matrix: Any) -> None:
        self._matrix, cells = matrix, matrix.tocoo()
        far = np.abs(cells.row - cells.col) > _NEAR
        self._far = None
        if min(len(np.unique(side[far])) for side in (cells.row, cells.col)) > _MOST_FAR and far.mean() < 0.5:
            self._far = scipy.sparse.csr_array((-cells.data[far], (cells.row[far], cells.col[far])), shape=matrix.shape)
            self._near = _factors(matrix + self._far)

    def solve(self, values: Array) -> Array:
        return self._solve(values, "N")

    def solve_transposed(self, values: Array) -> Array:
        return self._solve(values, "T")

    @cached_property
    def _whole(self) -> Any:
        return _factors(self._matrix)

    def _solve(self, values: Array, side: Literal["N", "T"]) -> Array:
        found = (
            None
            if self._far is None
            else self._iterate(self._far.T.tocsr() if side == "T" else self._far, values, side)
        )
        return np.asarray(self._whole.solve(values, side)) if found is None else found

    def _iterate(self, far: Any, values: Array, side: str) -> Array | None:
        """Solves the near transitions exactly, and finds the flow along the far ones by GMRES; None if that stalls."""
        rows = np.flatnonzero(np.diff(far.indptr))
        far, direct = far[rows], self._near.solve(values, side)

        def spread(flow: Array) -> Array:
            checkpoint()
            full = np.zeros(len(values))
            full[rows] = flow
            return np.asarray(self._near.solve(full, side))

        loop = scipy.sparse.linalg.LinearOperator((len(rows),) * 2, lambda flow: flow - far @ spread(flow), dtype=float)
        flow, stalled = scipy.sparse.linalg.gmres(loop, far @ direct, rtol=1e-12, restart=200, maxiter=3)
        return None if stalled else direct + spread(np.maximum(flow, 0))


def _factors(matrix: Any) -> Any:
    checkpoint()
    try:
        # An M-matrix needs no pivoting, and without it the solves only add terms of one sign.
        return scipy.sparse.linalg.splu(matrix.tocsc(), diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise ValueError(
            "A loop is so nearly closed that its way out is lost in rounding. Give that way a larger probability."
        ) from None
