"""Shanthikumar's performance measures and predictions. Equation numbers are his."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, Literal, TypeAlias, cast

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, Num, is_number, plain
from srm_widgets._text import counted, exact, number, units
from srm_widgets.charts.chart import Axis, Chart
from srm_widgets.data.observed import time_axis
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.papers.drawing import beside, chance_axis, count_axis, fitted, likely
from srm_widgets.models import distributions
from srm_widgets.models.shanthikumar import Binomial

Given: TypeAlias = Literal["data", "approximate", "start"] | int

_MOST_FAULTS = 1_000_000
_EXACT, _APPROXIMATE, _BEFORE = "Given the data", "Binomial approximation", "Before the data"


class BinomialFit(Fit, of=Binomial):
    """A fit of Shanthikumar's model, in which a fix may fail. Numbers in brackets are the paper's equations.

    Its distributions take the parameters as known. Its views are "fault_distribution",
    "time_to_k" and "next_failure".
    """

    _own_views: ClassVar[Mapping[str, str]] = {
        "fault_distribution": "Distribution of remaining faults",
        "time_to_k": "Time to k faults left",
        "next_failure": "Reliability, exact and approximate",
    }

    @property
    def whole_faults(self) -> int:
        """The number of faults N, rounded to a whole number as the distributions need."""
        if not self.params["N"] <= _MOST_FAULTS:
            raise ValueError("These data put no useful bound on N, so it has no distribution. Give N a value.")
        return round(self.params["N"])

    @property
    def fix_probability(self) -> pd.Series:
        """Two estimates of the chance that a fix works: the paper's (22), and n/Σuᵢ. Both are too high."""
        if self.data.fault_ids is None:
            raise ValueError("Estimating p needs a log with fault ids. Give the record fault_ids, or set p by hand.")
        failures = self._binomial.history["failures"]
        return pd.Series({"mean of 1/u": (1 / failures).mean(), "n / sum of u": 1 / failures.mean()}, name="p")

    @property
    def fixed_chances(self) -> pd.Series:
        """For each fault that was seen, the chance βᵢ that it is gone, given that it has been quiet since."""
        return pd.Series(1 - self._unfixed, self._binomial.history.index.rename("fault"), name="beta")

    def detected_distribution(self, t: float | None = None) -> pd.Series:
        """Give the distribution of the distinct faults that are detected by a time, before any data: (7).

        Parameters
        ----------
        t : float, optional
            The time, on the record's clock. The default is its end.

        Returns
        -------
        pandas.Series
            The chance of each number.
        """
        seen = -math.expm1(-self._exposure(0.0, self._waits(t, "start").item()))
        return _series(distributions.binomial(self.whole_faults, seen), "faults detected")

    def remaining_distribution(self, t: float | None = None, given: Given = "data") -> pd.Series:
        """Give the distribution of the faults that are left at a time: (8), (23), (27), (29) and (33).

        Parameters
        ----------
        t : float, optional
            The time, on the record's clock. The default is its end.
        given : {"data", "approximate", "start"} or int
            What is known of the faults left. "data" is the exact law (27) at the record's end,
            and "approximate" is (33). A whole number means that exactly so many were left then.
            "start" means N faults at time 0, before any data.

        Returns
        -------
        pandas.Series
            The chance of each number.
        """
        survival = self._survival(self._waits(t, given), given).item()
        return _series(self._law(given, survival), "faults left")

    def time_to_remaining(self, k: int, t: ArrayLike, given: Given = "data") -> Any:
        """Give the chance that few enough faults are left by a time: (10), (11), (24), (25), (30) and (31).

        Parameters
        ----------
        k : int
            The most faults that may be left.
        t : float or array
            The time, on the record's clock. It may be infinite.
        given : str or int
            What is known of the faults left, as for `remaining_distribution`.

        Returns
        -------
        float or numpy.ndarray
        """
        faults, chances = self._support(given)
        survival = self._survival(self._waits(t, given), given)[..., None]
        result = scipy.special.bdtr(np.minimum(whole_number(k, "k"), faults), faults, survival) @ chances
        return plain(np.minimum(result, 1.0))

    def never_debugged(self, k: int = 0, given: Given = "data") -> float:
        """Give the chance that some faults stay for ever, however long testing goes on.

        Parameters
        ----------
        k : int
            The chance is that more than this many stay.
        given : str or int
            What is known of the faults left, as for `remaining_distribution`.

        Returns
        -------
        float
        """
        faults, chances = self._support(given)
        survival = self._survival(np.array(math.inf), given)
        return float(scipy.special.bdtrc(np.minimum(whole_number(k, "k"), faults), faults, survival) @ chances)

    def next_failure(self, mission: ArrayLike, given: Given = "data", t: float | None = None) -> Any:
        """Give the chance of no failure in a mission: (13), (26) and (32).

        Parameters
        ----------
        mission : float or array
            The length of the mission.
        given : str or int
            What is known of the faults left, as for `remaining_distribution`. A whole number
            means that exactly so many are left when the mission starts.
        t : float, optional
            When the mission starts. The default is the record's end.

        Returns
        -------
        float or numpy.ndarray
        """
        start = self.data.end if t is None else self._waits(t, "start").item()
        if isinstance(given, str):
            faults, chances = self._support(given, self._survival(self._waits(start, given), given).item())
        else:
            faults, chances = np.array([whole_number(given, "given")]), np.ones(1)
        return self._at(mission, "mission", lambda x, _: np.exp(-self._exposure(start, x)[:, None] * faults) @ chances)

    @property
    def _binomial(self) -> Binomial:
        return cast(Binomial, self.model)

    @cached_property
    def _unfixed(self) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(self._binomial.still_there(self._binomial.history["last"], self._point, self.data))

    def _exposure(self, start: float, wait: Num) -> Any:
        return self._binomial.exposure(start, wait, self._point)

    def _waits(self, t: ArrayLike | None, given: Given) -> Array:
        """The time from when `given` holds until t."""
        origin, times = 0.0 if given == "start" else self.data.end, np.asarray(self.data.end if t is None else t)
        if times.dtype.kind not in "iuf" or not (times >= origin).all():
            hint = " For an earlier time, use given='start'." if origin else ""
            raise ValueError(f"t must be a time on the record's clock, from {exact(origin)} on; got {t!r}.{hint}")
        return np.asarray(times - origin)

    def _survival(self, waits: Array, given: Given) -> Array:
        """The chance that a fault outlasts each wait, as in (3)."""
        return np.asarray(np.exp(-self.params["p"] * self._exposure(0.0 if given == "start" else self.data.end, waits)))

    def _law(self, given: Given, survival: float) -> Array:
        if not isinstance(given, str):
            return distributions.binomial(whole_number(given, "given"), survival)
        if given == "start":
            return distributions.binomial(self.whole_faults, survival)
        n, unfixed = self.data.n_failures, survival * self._unfixed
        if given == "data":
            seen = distributions.poisson_binomial(unfixed) if unfixed.any() else distributions.binomial(n, 0.0)
        elif given == "approximate":
            seen = distributions.binomial(n, unfixed.sum() / max(n, 1))
        else:
            raise ValueError(f"given is 'data', 'approximate', 'start' or a number of faults, not {given!r}.")
        return distributions.total(seen, distributions.binomial(self.whole_faults - n, survival))

    def _support(self, given: Given, survival: float = 1.0) -> tuple[Array, Array]:
        law = self._law(given, survival)
        faults = np.flatnonzero(law > 1e-18)
        return faults, law[faults]

    def _own_rows(self) -> list[tuple[str, str]]:
        rows = []
        if self.data.fault_ids:
            biased, pooled = self.fix_probability
            others = f"n/Σu gives {number(pooled, 3)} and (22) gives {number(biased, 3)}, both biased upward"
            rows.append(("p from the log", f"{number(self._binomial.likeliest_p, 3)}; {others}"))
        if self.params["N"] <= _MOST_FAULTS and self.status != "failed":
            rows.append(("Chance of never being fully debugged", number(self.never_debugged(), 3)))
        return rows

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        title, end = self._own_views[view], self.data.end
        whole = f"N is taken as {self.whole_faults:,}."
        givens: dict[str, Given] = {_EXACT: "data", _APPROXIMATE: "approximate", _BEFORE: "start"}
        if view == "fault_distribution":
            laws = {label: likely(self.remaining_distribution(given=given)) for label, given in givens.items()}
            exactly, approximate, before = ((label, law.index, law) for label, law in laws.items())
            layers = [fitted(self, *exactly, "bars"), beside(self, 1, *approximate, "points"), beside(self, 2, *before)]
            return Chart.around(title, count_axis("Faults left now", *laws.values()), "Probability", layers, whole)
        if view == "next_failure":
            x = Axis(f"Length of a mission that starts now ({units(self.data.unit)})", 0.0, min(4 * self.mttf, 2 * end))
            grid = np.linspace(0, x.high, 120)
            curves = [(label, grid, self.next_failure(grid, given)) for label, given in givens.items()]
            y, notes = chance_axis("Chance of no failure"), whole
        else:
            # Unless told, take a k that testing has a fair chance of reaching.
            final = self.remaining_distribution(4 * end).cumsum()
            k = int(np.searchsorted(final, 0.75)) if faults_left is None else faults_left
            x = time_axis(self.data, 4 * end)
            grids = [np.linspace(0 if given == "start" else end, x.high, 160) for given in givens.values()]
            curves = [
                (label, t, self.time_to_remaining(k, t, givens[label])) for label, t in zip(givens, grids, strict=True)
            ]
            y = chance_axis(f"Chance of at most {counted(k, 'fault')} left" if k else "Chance of no fault left")
            notes = f"{whole} The chance of never being fully debugged is {self.never_debugged():.1%}"
            notes += f", and of never getting down to {k:,}, {self.never_debugged(k):.1%}." if k else "."
        layers = [beside(self, 2, *curves[2]), fitted(self, *curves[0]), beside(self, 1, *curves[1])]
        return Chart.around(title, x, y, layers, notes, future=end if view == "time_to_k" else None)


def whole_number(value: Any, what: str) -> int:
    """A number of faults."""
    if not is_number(value) or value != int(value) or not 0 <= value <= _MOST_FAULTS:
        raise ValueError(f"{what} must be a whole number of faults, from 0 to {_MOST_FAULTS:,}, not {value!r}.")
    return int(value)


def _series(chances: Array, name: str) -> pd.Series:
    return pd.Series(chances, pd.RangeIndex(len(chances), name=name), name="probability")
