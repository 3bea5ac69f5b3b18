"""How a study evaluates its module graph: the settings of the editor."""

from collections.abc import Mapping
from typing import Any

from srm_widgets._numeric import is_number, positive
from srm_widgets._text import unknown
from srm_widgets.study.targets import Entries

DEFAULTS: Mapping[str, Any] = {
    "method": "cheung",
    "rank_by": "sensitivity",
    "independence": None,
    "mission": 1.0,
    "budget": 10.0,
    "mix": None,
}


class GraphSettings(Entries):
    """Those that differ from DEFAULTS. Each setting is also an attribute, whether it differs or not."""

    method: str
    rank_by: str
    budget: float
    mix: Mapping[str, float] | None

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        if not isinstance(given, Mapping | None):
            raise TypeError("The graph's settings are a mapping, as in {'method': 'gokhale', 'budget': 25}.")
        checked = {name: _checked(name, value) for name, value in (given or {}).items()}
        self._values = {name: checked[name] for name, usual in DEFAULTS.items() if checked.get(name, usual) != usual}
        vars(self).update({**DEFAULTS, **checked})

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that the method takes."""
        name = {"path": "independence", "additive": "mission"}.get(self.method)
        return {name: vars(self)[name]} if name else {}


def choices() -> dict[str, dict[str, str]]:
    """For each setting that is a choice, the title of each value."""
    from srm_widgets.architecture.evaluation import METHODS
    from srm_widgets.architecture.ranking import RANKINGS

    return {"method": METHODS, "rank_by": RANKINGS}


def _checked(name: str, value: Any) -> Any:
    if name not in DEFAULTS:
        raise TypeError(unknown("editor setting", name, DEFAULTS))
    if name == "mix" and value is not None:
        if not isinstance(value, Mapping) or not all(is_number(each) and each >= 0 for each in value.values()):
            raise ValueError(f"A mix gives each profile a weight, 0 or more, as in {{'staff': 0.1}}; got {value!r}.")
        return {str(profile): float(weight) for profile, weight in value.items()}
    if name not in (offered := choices()):
        return None if value is None and DEFAULTS[name] is None else positive(value, f"The {name}")
    if not isinstance(value, str) or value not in offered[name]:
        raise ValueError(unknown(name, value, offered[name]))
    return value
