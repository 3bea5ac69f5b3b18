"""The questions that a study asks of its forecast."""

import copy
import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from srm_widgets._numeric import is_number
from srm_widgets._text import listed, unknown
from srm_widgets.data import clock, typed_times

# Each number's name in words, and the open range that it must lie in.
_NUMBERS = {
    "horizon": ("The horizon", 0, math.inf),
    "failures": ("The number of failures", 0, math.inf),
    "intensity": ("The target failure rate", 0, math.inf),
    "mttf": ("The target MTTF", 0, math.inf),
    "reliability": ("The target reliability", 0, 1),
    "open_defects": ("The limit on open defects", -1, math.inf),
    "fixing": ("The factor on the pace of fixing", 0, math.inf),
    "arrivals": ("The factor on new defects", 0, math.inf),
    "test_cost": ("The cost of testing", 0, math.inf),
    "failure_cost": ("The cost of a field failure", 0, math.inf),
    "lifetime": ("The time in the field", 0, math.inf),
    "ratio": ("The discrimination ratio", 1, math.inf),
    "supplier_risk": ("The supplier's risk", 0, 0.5),
    "customer_risk": ("The customer's risk", 0, 0.5),
}
_WHOLE = ("failures", "open_defects")
_CHOICES = {
    "source": ("forecast", "model"),
    "field": ("fixes", "no_fixes"),
    "rule": ("never_rejected", "last_accepted", "ever_accepted"),
}
GOALS = ("intensity", "mttf", "reliability", "open_defects")


class Entries(Mapping[str, Any]):
    """A read-only mapping of what the user has entered on a page."""

    _values: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return copy.copy(self._values[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

    def given(self, *names: str) -> dict[str, Any]:
        """Those of these entries that have been made."""
        return {name: self[name] for name in names if name in self}


class Targets(Entries):
    """The entries of the Decide tab. Each is also an attribute, whose value is None if the entry is left out.

    Only `questions.py` says what they mean.
    """

    horizon: float | str | None
    failures: int | None
    reliability: float | None
    open_defects: int | None
    test_cost: float | None
    failure_cost: float | None
    source: str | None
    rule: str | None

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        if not isinstance(given, Mapping | None):
            raise TypeError("Targets are a mapping, as in {'intensity': 0.5, 'horizon': 10}.")
        self._values = {name: _checked(name, value) for name, value in (given or {}).items() if value is not None}
        vars(self).update(dict.fromkeys([*_NUMBERS, *_CHOICES]) | self._values)
        if len(self.goal) > 1:
            raise ValueError(f"Give one target, not {listed(self.goal)}.")

    def __or__(self, changes: Mapping[str, Any]) -> "Targets":
        """With these changes. A new goal takes the place of the old one, and None removes an entry."""
        return Targets(self._values | (dict.fromkeys(GOALS) if changes.keys() & set(GOALS) else {}) | dict(changes))

    @property
    def goal(self) -> dict[str, Any]:
        """The one target that must be met before release, if there is one."""
        return self.given(*GOALS)

    @property
    def what_if(self) -> dict[str, float]:
        """The factors on the pace of fixing and on new defects that have been set."""
        return self.given("fixing", "arrivals")

    @property
    def field_fixes(self) -> bool:
        return self.get("field") != "no_fixes"


def _checked(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if value not in _CHOICES[name]:
            raise ValueError(unknown(name, value, _CHOICES[name]))
        return value
    if name not in _NUMBERS:
        raise ValueError(unknown("target", name, [*_NUMBERS, *_CHOICES]))
    if name == "horizon" and typed_times.is_date(value):
        return clock.iso_date(value)
    words, low, high = _NUMBERS[name]
    if (
        not is_number(value)
        or not (low < value < high or (name, value) == ("arrivals", 0))
        or (name in _WHOLE and value % 1)
    ):
        kind = f"a whole number, {low + 1} or more" if name in _WHOLE else f"a number above {low}"
        cure = " A study takes it in the record's unit, or as a date such as '2025-03-31'."
        raise ValueError(
            f"{words} must be {kind}{f' and below {high}' * (high < math.inf)}, not {value!r}."
            + cure * (name == "horizon" and not isinstance(value, Real))
        )
    return int(value) if name in _WHOLE else float(value)
