"""One module: what is known of its reliability, what it costs, and where it is drawn."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from srm_widgets._numeric import is_number
from srm_widgets._text import listed, unknown
from srm_widgets.architecture import growth
from srm_widgets.architecture.names import Name
from srm_widgets.fitting.fit import Fit

_SOURCES = (("reliability",), ("failure_probability",), ("passes", "runs"), ("fit",))
_NO_SOURCE = {field: None for source in _SOURCES for field in source}
_RULES: dict[str, tuple[str, Callable[[float], bool]]] = {
    "reliability": ("a number from 0 to 1", lambda value: 0 <= value <= 1),
    "failure_probability": ("a number from 0 to 1", lambda value: 0 <= value <= 1),
    "passes": ("a whole number, 0 or more", lambda value: value >= 0 and value == int(value)),
    "runs": ("a whole number, 1 or more", lambda value: value >= 1 and value == int(value)),
    "visit_time": ("a number above 0", lambda value: value > 0),
    "cost": ("a number, 0 or more", lambda value: value >= 0),
    "test_cost": ("a number above 0", lambda value: value > 0),
    "x": ("a number between -1e7 and 1e7", lambda value: abs(value) <= 1e7),
    "y": ("a number between -1e7 and 1e7", lambda value: abs(value) <= 1e7),
}


class Module(NamedTuple):
    """Any field may be missing. At most one source of reliability is present."""

    reliability: float | None = None
    failure_probability: float | None = None
    passes: int | None = None
    runs: int | None = None
    fit: Fit | None = None
    visit_time: float | None = None
    cost: float | None = None
    test_cost: float | None = None
    x: float | None = None
    y: float | None = None

    def chances(self) -> tuple[float, float]:
        """That one visit succeeds, and that it fails, each to full precision; NaN if they are not known."""
        if self.reliability is not None:
            # Whoever writes 0.999999999999 means 1e-12, which subtracting the nearest float gets wrong by 2e-5.
            return self.reliability, float(1 - Decimal(repr(self.reliability)))
        if self.failure_probability is not None:
            return 1 - self.failure_probability, self.failure_probability
        if self.passes is not None and self.runs is not None:
            return self.passes / self.runs, (self.runs - self.passes) / self.runs
        if self.fit is not None and self.visit_time is not None and self.fit.status != "failed":
            return growth.chances(growth.hazard(self.fit, self.visit_time))
        return math.nan, math.nan

    def given(self) -> dict[str, Any]:
        """The fields that are present."""
        return {field: value for field, value in zip(self._fields, self, strict=True) if value is not None}

    def argument(self) -> Any:
        """The shortest value from which `changed` rebuilds the module."""
        fields = self.given()
        return self.reliability if fields.keys() <= {"reliability"} else fields

    def with_source(self, other: "Module") -> "Module":
        """The module with another's reliability, in whatever form that has it."""
        return self._replace(**{field: getattr(other, field) for field in _NO_SOURCE})

    def changed(self, name: Name, value: object) -> "Module":
        """The module with a new reliability, or with some fields set. A new source of reliability ousts the old."""
        if isinstance(value, float) and 0 <= value <= 1:
            return Module(float(value), None, None, None, None, *self[5:])
        fields = {field: _checked(name, field, each) for field, each in _fields(name, value).items()}
        sources = [source for source in _SOURCES if any(fields.get(field) is not None for field in source)]
        if len(sources) > 1:
            raise ValueError(f"Module {name!r} is given {listed(source[0] for source in sources)}. Keep one of them.")
        ousted = {field: None for field in _NO_SOURCE if sources and field not in sources[0]}
        module = self._replace(**(ousted | fields))
        for first, second in (("passes", "runs"), ("x", "y")):
            if (getattr(module, first) is None) != (getattr(module, second) is None):
                raise ValueError(f"Module {name!r} needs both {first} and {second}, or neither.")
        if (module.passes or 0) > (module.runs or 0):
            raise ValueError(f"Module {name!r} has {module.passes} passes in {module.runs} runs. Give passes first.")
        return module


def _fields(name: Name, value: object) -> Mapping[str, Any]:
    if isinstance(value, Mapping):
        return value
    if value is None:
        return _NO_SOURCE
    if isinstance(value, Fit):
        return {"fit": value}
    if not isinstance(value, tuple | list):
        return {"reliability": value}
    if len(value) != 2:
        raise ValueError(f"Module {name!r} is given {len(value)} values. A pair is (passes, runs) or (fit, time).")
    return dict(zip(("fit", "visit_time") if isinstance(value[0], Fit) else ("passes", "runs"), value, strict=True))


def _checked(name: Name, field: str, value: Any) -> Any:
    if field not in Module._fields:
        raise ValueError(f"In module {name!r}: {unknown('field', field, Module._fields)}")
    if value is None or (field == "fit" and isinstance(value, Fit)):
        return value
    if field == "fit":
        raise TypeError(f"The fit of module {name!r} must come from srm.fit(model, data), not be {value!r}.")
    rule, holds = _RULES[field]
    if not is_number(value) or not holds(value):
        cure = " Fit it first, and give (fit, time per visit)." if hasattr(value, "n_failures") else ""
        raise ValueError(f"The {field.replace('_', ' ')} of module {name!r} must be {rule}, not {value!r}.{cure}")
    return int(value) if field in ("passes", "runs") else float(value)
