"""Bishop and Bloomfield's bound, which holds whatever the faults' rates are."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, is_number, plain, positive
from srm_widgets._text import html_table, number
from srm_widgets.data.records import Record


def worst_case(faults: float, failures_per_fix: float = 1) -> WorstCase:
    """Give Bishop and Bloomfield's bound on how bad a program can be after some use.

    It assumes steady use, independent faults and perfect fixes, and nothing about the
    faults' rates.

    Parameters
    ----------
    faults : float
        The number of faults at the start. A fraction below 1 is the chance that there is
        one.
    failures_per_fix : float
        How many times a fault must fail before it is fixed.

    Returns
    -------
    WorstCase

    Examples
    --------
    >>> round(srm.worst_case(faults=100).intensity(use=1000), 3)
    0.037
    """
    if not is_number(failures_per_fix) or failures_per_fix < 1:
        raise ValueError(f"The failures needed for a fix must be 1 or more, not {failures_per_fix!r}.")
    return WorstCase(positive(faults, "The number of faults"), float(failures_per_fix))


@dataclass(frozen=True)
class WorstCase:
    """A bound on a program's failure rate and reliability. Get one from `srm.worst_case`.

    Attributes
    ----------
    faults, failures_per_fix : float
        The number of faults N at the start, and the times d that each fails before it is
        fixed.
    """

    faults: float
    failures_per_fix: float

    def intensity(self, use: ArrayLike) -> Any:
        """Give the highest failure rate that can be expected, which is N·d / (e·use).

        Parameters
        ----------
        use : float or array
            How long the program has run, with its faults being fixed.

        Returns
        -------
        float or numpy.ndarray
        """
        return plain(self.faults * self.failures_per_fix / (math.e * _positive(use, "use")))

    def failure_chance(self, mission: ArrayLike, use: ArrayLike) -> Any:
        """Give the highest chance that one fault outlasts the use, and then fails in a mission.

        For a mission t after a use T, it is q = t/(t+T) · (T/(t+T))^(T/t). It needs
        `failures_per_fix` to be 1.

        Parameters
        ----------
        mission : float or array
            The length of the mission.
        use : float or array
            How long the program has run, with its faults being fixed.

        Returns
        -------
        float or numpy.ndarray
        """
        if self.failures_per_fix != 1:
            raise ValueError("The bound on reliability holds only if each fault is fixed at its first failure.")
        ratio = _positive(mission, "mission") / _positive(use, "use")
        return plain(ratio / (1 + ratio) * np.exp(-np.log1p(ratio) / ratio))

    def reliability(self, mission: ArrayLike, use: ArrayLike) -> Any:
        """Give the lowest chance of no failure in a mission.

        With q from `failure_chance`, it is (1 − q)^N, or 1 − Nq for a fractional N below 1.

        Parameters
        ----------
        mission : float or array
            The length of the mission.
        use : float or array
            How long the program has run, with its faults being fixed.

        Returns
        -------
        float or numpy.ndarray
        """
        chance = self.failure_chance(mission, use)
        return 1 - self.faults * chance if self.faults < 1 else (1 - chance) ** self.faults

    def holds_for(self, data: Record) -> bool:
        """Say whether a record leaves the bound standing.

        Parameters
        ----------
        data : FailureTimes or FailureCounts
            The record.

        Returns
        -------
        bool
            It is False once more faults are found than were assumed. The bound is then void,
            and is not drawn.
        """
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
