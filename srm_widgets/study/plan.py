"""The questions that a study asks about further effort."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from srm_widgets._numeric import is_number, positive
from srm_widgets._text import unknown
from srm_widgets.data import checks
from srm_widgets.fitting.planning.plan import MOST_INTERVALS
from srm_widgets.study.targets import Entries

_AMOUNTS = {"budget": "The budget", "faults": "The number of faults"}
_KEYS = ("effort", "intervals", "costs", "within_seen", *_AMOUNTS)
_USUAL_INTERVALS = 5


class EffortQuestions(Entries):
    """The entries of the Effort page. Those for a covariate are kept even while the model does not use it."""

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        if not isinstance(given, Mapping | None):
            raise TypeError("A plan is a mapping, as in {'effort': {'test cases': 40}, 'intervals': 5}.")
        checked = {name: _checked(name, value) for name, value in (given or {}).items() if value is not None}
        self._values = {name: value for name, value in checked.items() if value}

    def __or__(self, changes: Mapping[str, Any]) -> "EffortQuestions":
        """With these changes. None removes an entry."""
        return EffortQuestions(self._values | dict(changes))

    def calls(self, covariates: tuple[str, ...], intensity: float | None) -> dict[str, dict[str, Any]]:
        """The methods of a fit that answer the questions, each with its arguments. `what_if` is always there."""
        effort, costs = ({k: v for k, v in self.get(key, {}).items() if k in covariates} for key in ("effort", "costs"))
        intervals = max([self.get("intervals", _USUAL_INTERVALS), *map(len, effort.values())])
        calls = {"what_if": {"effort": effort, "intervals": intervals, "intensity": intensity}}
        for method, name in (("allocate", "budget"), ("effort_to_find", "faults")):
            if name in self:
                calls[method] = {name: self[name], "costs": costs, "within_seen": "within_seen" in self}
        return calls


def _checked(name: str, value: Any) -> Any:
    if name not in _KEYS:
        raise ValueError(unknown("part of a plan", name, _KEYS))
    if name in _AMOUNTS:
        return positive(value, _AMOUNTS[name])
    if name == "within_seen":
        return bool(value)
    if name == "intervals":
        if not is_number(value) or value not in range(1, MOST_INTERVALS + 1):
            raise ValueError(f"A plan covers a whole number of intervals, from 1 to {MOST_INTERVALS}, not {value!r}.")
        return int(value)
    if not isinstance(value, Mapping):
        raise TypeError(f"A plan's {name} must map covariates to numbers, not be {value!r}.")
    read = _efforts if name == "effort" else _cost
    return {str(key): read(key, each) for key, each in value.items() if each is not None}


def _efforts(covariate: str, given: Any) -> tuple[float, ...]:
    values = checks.amounts(np.atleast_1d(given), checks.numbered(f"Planned {covariate}, value"))
    if not 1 <= len(values) <= MOST_INTERVALS:
        raise ValueError(f"Plan {covariate} for 1 to {MOST_INTERVALS} intervals, not {len(values):,}.")
    return tuple(values.tolist())


def _cost(covariate: str, given: Any) -> float:
    return positive(given, f"The cost of {covariate}")
