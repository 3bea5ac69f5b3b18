"""The keywords of `read`, checked once."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from srm_widgets._text import listed, unknown
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError

Moment: TypeAlias = float | str | datetime.date

KINDS = {
    "gaps": "times between failures",
    "times": "failure times",
    "counts": "counts",
    "cumulative": "a running total",
}
CLOCKS = {"dates": "dates", "ends": "interval ends", "lengths": "interval lengths", "numbers": "row numbers"}
EXTRAS = {
    "indicator": "the mark of a failure",
    "fault_ids": "fault ids",
    "coverage": "coverage",
    "size": "program size",
    "effort": "effort",
    "ids": "issue ids",
    "closed": "closings",
    "status": "statuses",
    "classes": "classes",
}
ROLES = KINDS | CLOCKS | EXTRAS
LISTS = ("effort", "classes")
"""The roles that several columns can have."""
OPEN, CLOSED, NO_DEFECT = VERDICTS = ("open", "closed", "no defect")
"""What a status may mean."""
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DECIMALS = {".": "point", ",": "comma"}
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", "": "one column", " ": "blanks"}


@dataclass(frozen=True)
class Options:
    """None leaves a matter to the reader."""

    sheet: str | int | None = None
    kind: str | None = None
    columns: Mapping[str, Any] | None = None
    where: Mapping[str, Any] | None = None
    skip: Iterable[Any] | None = None
    unit: str | None = None
    start: Moment | None = None
    end: Moment | None = None
    effort: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    statuses: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        for name, known in (("kind", KINDS), ("date_order", DATE_ORDERS), ("decimal", DECIMALS)):
            if (value := getattr(self, name)) is not None and str(value) not in known:
                raise DataError(unknown(name, value, known))
        for name in ("unit", "effort", "encoding"):
            object.__setattr__(self, name, checks.label(getattr(self, name), name))
        examples = {"columns": {"gaps": "hours"}, "where": {"severity": [1, 2]}, "statuses": {"Tested": CLOSED}}
        for name, example in examples.items():
            if not isinstance(getattr(self, name), Mapping | None):
                raise DataError(f"{name}= takes a mapping, as in {name}={example}.")
        for role in self.columns or ():
            if role not in ROLES:
                raise DataError(unknown("column role", role, ROLES))
        said = {str(status): str(verdict).lower() for status, verdict in (self.statuses or {}).items()}
        for status, verdict in said.items():
            if verdict not in VERDICTS:
                raise DataError(f"The status {status!r} can be {listed(map(repr, VERDICTS), 'or')}, not {verdict!r}.")
        object.__setattr__(self, "statuses", said or None)
        mark = self.separator
        if mark is not None and not (
            isinstance(mark, str) and len(mark) < 2 and mark.isascii() and mark not in ("\r", "\n", '"')
        ):
            raise DataError(f"separator= takes one character, such as ';', or '' for a single column; not {mark!r}.")
        if self.skip is not None:
            object.__setattr__(self, "skip", several(self.skip))

    def with_columns(self, **roles: Any) -> dict[str, Any]:
        """The keyword that adds these roles to those already given."""
        kept = {role: name for role, name in (self.columns or {}).items() if not name or name not in roles.values()}
        return {"columns": kept | roles}

    def with_where(self, header: str, allowed: list[str] | None) -> dict[str, Any]:
        """The keyword that adds this filter to those already given."""
        return {"where": {**(self.where or {}), header: allowed}}

    def with_statuses(self, statuses: Iterable[str], verdict: str) -> dict[str, Any]:
        """The keyword that adds this meaning of these statuses to those already given."""
        return {"statuses": {**(self.statuses or {}), **dict.fromkeys(statuses, verdict)}}


def several(given: Any) -> list[Any]:
    """A list, from one value or from many."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
