"""Bishop and Bloomfield's bound, which holds whatever the faults' rates are."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, is_number, plain, positive
from srm_widgets._text import html_table, number
from srm_widgets.data.records import Record


def worst_case(faults: float, failures_per_fix: float = 1) -> "WorstCase":
    """The worst that a program can be after some use, if it began with this many faults.

    `faults` may be a fraction below 1: the chance that there is one. `failures_per_fix` is the number of times
    that a fault must fail before it is fixed.
    """
    if not is_number(failures_per_fix) or failures_per_fix < 1:
        raise ValueError(f"The failures needed for a fix must be 1 or more, not {failures_per_fix!r}.")
    return WorstCase(positive(faults, "The number of faults"), float(failures_per_fix))


@dataclass(frozen=True)
class WorstCase:
    """`use` is the time that the program has already run, with its faults being fixed."""

    faults: float
    failures_per_fix: float

    def intensity(self, use: ArrayLike) -> Any:
        """The most that the expected intensity can be: N·d / (e·use)."""
        return plain(self.faults * self.failures_per_fix / (math.e * _positive(use, "use")))

    def failure_chance(self, mission: ArrayLike, use: ArrayLike) -> Any:
        """The most that one fault's chance can be of outlasting the use, and then failing in the mission."""
        if self.failures_per_fix != 1:
            raise ValueError("The bound on reliability holds only if each fault is fixed at its first failure.")
        ratio = _positive(mission, "mission") / _positive(use, "use")
        return plain(ratio / (1 + ratio) * np.exp(-np.log1p(ratio) / ratio))

    def reliability(self, mission: ArrayLike, use: ArrayLike) -> Any:
        """The least that the chance of no failure in the mission can be."""
        chance = self.failure_chance(mission, use)
        return 1 - self.faults * chance if self.faults < 1 else (1 - chance) ** self.faults

    def holds_for(self, data: Record) -> bool:
        """False once the record shows more faults than were assumed, which voids the bound."""
        found = data.n_failures / self.failures_per_fix if data.fault_ids is None else len(set(data.fault_ids))
        return found <= math.ceil(self.faults)

    def _repr_html_(self) -> str:
        rows = [("Faults at the start", number(self.faults)), ("Failures per fix", number(self.failures_per_fix))]
        return html_table("Worst case", [*rows, ("Intensity after use T", f"at most {number(self.intensity(1))} / T")])


def _positive(given: ArrayLike, what: str) -> Array:
    values = np.asarray(given)
    if values.dtype.kind not in "iuf" or not (np.isfinite(values) & (values > 0)).all():
        raise ValueError(f"The {what} must be a length of time above 0; got {given!r}.")
    return values
