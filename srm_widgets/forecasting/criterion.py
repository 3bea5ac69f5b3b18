"""`Criterion`: one thing that must hold before a release."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from srm_widgets._numeric import Array, is_number, positive, whole
from srm_widgets._text import counted, listed, unknown
from srm_widgets.data import speech, typed_times
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.defects import is_unused_level
from srm_widgets.data.records import Record
from srm_widgets.forecasting.forecast import checked_reliability

KINDS = ("open_defects", "new_defects", "intensity", "mttf", "reliability")


@dataclass(frozen=True, kw_only=True, repr=False)
class Criterion:
    """An exit criterion: one limit that must hold on the day of release.

    Parameters
    ----------
    open_defects : int, optional
        The most defects that may be open.
    new_defects : int, optional
        The most defects that may have been found in the time `within`.
    within : float or str, optional
        The time up to the day in which new defects count: a number in the record's unit, or
        a length such as "2 weeks".
    intensity, mttf : float, optional
        The highest failure rate, or the lowest mean time to failure, in the record's unit.
    reliability : float, optional
        The lowest chance of no failure in a `mission`.
    mission : float or str, optional
        The length of use that the reliability is for, given as `within` is.
    where : mapping, optional
        The defects that count, by the record's classes. By default all do. A misspelt value
        would always pass, so it must be in the record, or be a level of a usual scale that
        the record uses, such as Blocker beside Major.

    Examples
    --------
    >>> no_blockers = srm.Criterion(open_defects=0, where={"Priority": ["Blocker", "Critical"]})
    >>> calm = srm.Criterion(new_defects=5, within="2 weeks")
    """

    open_defects: int | None = None
    new_defects: int | None = None
    within: float | str | timedelta | None = None
    intensity: float | None = None
    mttf: float | None = None
    reliability: float | None = None
    mission: float | str | timedelta | None = None
    where: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        if sum(getattr(self, name) is not None for name in KINDS) != 1:
            raise ValueError(f"A criterion has one of {listed((f'{name}=' for name in KINDS), 'or')}.")
        checked: dict[str, Any] = {
            self.kind: _checked_limit(self.kind, self.limit),
            "where": _checked_where(self.where),
        }
        for length, owner in (("within", "new_defects"), ("mission", "reliability")):
            if ((given := getattr(self, length)) is None) == (self.kind == owner):
                raise ValueError(f"{owner}= and {length}= go together, as in {length}='2 weeks'. Give both or neither.")
            checked[length] = None if given is None else _checked_length(length, given)
        vars(self).update(checked)

    @property
    def kind(self) -> str:
        """The name of the keyword that gives its limit."""
        return next(name for name in KINDS if getattr(self, name) is not None)

    @property
    def limit(self) -> Any:
        """That keyword's value."""
        return getattr(self, self.kind)

    def __hash__(self) -> int:
        return hash((self.kind, self.limit))

    def __repr__(self) -> str:
        return f"Criterion({', '.join(f'{name}={value!r}' for name, value in keywords_of(self).items())})"


def keywords_of(criterion: Criterion) -> dict[str, Any]:
    """The keywords that make it, as plain values."""
    return {name: value for name, value in asdict(criterion).items() if value is not None}


def checked_criteria(given: Any) -> tuple[Criterion, ...]:
    """From one criterion or several."""
    found = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str | Mapping) else (given,)
    if not all(isinstance(each, Criterion) for each in found):
        raise TypeError("Give the criteria as a list, as in [srm.Criterion(open_defects=0)].")
    return tuple(dict.fromkeys(found))


def check_against(criterion: Criterion, data: Record) -> None:
    """Raises unless the record can answer it. A misspelt class would have no defects, and so would always pass."""
    if criterion.kind == "open_defects" and data.n_open is None:
        cure = "Read a tracker's export with its resolved dates, or set a limit on new defects instead."
        raise DataError("These data do not say when defects were closed, so none is known to be open.", cure)
    span_of(criterion, data)
    classes = details_of(data).classes
    for name, values in (criterion.where or {}).items():
        if name not in classes:
            raise DataError(unknown("class", name, classes) if classes else "These data have no classes for where=.")
        present = details_of(data).class_values[name].union(origin_of(data).class_values.get(name, ()))
        kept = read.filters.get(name) if (read := origin_of(data).read_from) else None
        for value in values:
            if kept and value not in present and value.casefold() not in map(str.casefold, kept):
                raise DataError(f"The filter on {name} leaves {value} out, so none would count.", "Widen the filter.")
            if value not in present and not is_unused_level(value, present):
                raise DataError(unknown(name, value, sorted(present)))


def members(criterion: Criterion, data: Record) -> Array | None:
    """Which of the record's failures count; None if all do."""
    if not criterion.where:
        return None
    masks = [details_of(data).having(name, kept) for name, kept in criterion.where.items()]
    return np.asarray(np.all(masks, axis=0))


def span_of(criterion: Criterion, data: Record) -> float:
    """Its `within` or its `mission`, in the record's unit; 0 if it has neither."""
    given = criterion.within or criterion.mission
    return typed_times.horizon_of(data, given) if given else 0.0


def highest_rate(criterion: Criterion, data: Record) -> float | None:
    """The failure rate that just meets it; None if it is a limit on a count."""
    if criterion.reliability:
        return -math.log(criterion.reliability) / span_of(criterion, data)
    return 1 / criterion.mttf if criterion.mttf else criterion.intensity


def in_words(criterion: Criterion, data: Record) -> str:
    """ "no open Blocker or Critical defects", "at most 5 new defects in 2 weeks"."""
    which = ", ".join(listed(values, "or") for values in (criterion.where or {}).values())
    limit, span = criterion.limit, span_of(criterion, data)
    if criterion.kind in ("open_defects", "new_defects"):
        what = " ".join(filter(None, [criterion.kind.partition("_")[0], which, speech.noun(data)]))
        words = f"at most {counted(limit, what)}" if limit else f"no {what}s"
        return f"{words} in {speech.stated(data, span)}" if span else words
    if criterion.reliability:
        words = f"a reliability of at least {limit:g} over {speech.stated(data, span)}"
    else:
        words = (
            f"an MTTF of at least {speech.stated(data, limit)}"
            if criterion.mttf
            else f"a rate of at most {speech.chosen_pace(data, limit)}"
        )
    return f"{words} for {which}" if which else words


def _checked_limit(kind: str, value: Any) -> float:
    if kind in ("open_defects", "new_defects"):
        return whole(value, f"The limit on {kind.replace('_', ' ')}", 0)
    if kind == "reliability":
        return checked_reliability(value)
    return positive(value, f"The target {'MTTF' if kind == 'mttf' else kind}")


def _checked_length(name: str, given: Any) -> float | str:
    if isinstance(given, np.timedelta64 | timedelta):
        days = given / np.timedelta64(1, "D") if isinstance(given, np.timedelta64) else given / timedelta(days=1)
        return f"{positive(24 * days, f'{name}='):.12f} hours".replace(".000000000000", "")
    if isinstance(given, str) and not typed_times.is_date(given):
        return given
    if not is_number(given):
        raise ValueError(f"{name}= takes a number, or a length such as '2 weeks'; not {given!r}.")
    return positive(given, f"{name}=")


def _checked_where(given: Any) -> dict[str, list[str]] | None:
    if not isinstance(given, Mapping | None):
        raise TypeError("where= takes a mapping, as in where={'Priority': ['Blocker', 'Critical']}.")
    found = {}
    for name, values in (given or {}).items():
        values = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        if not (kept := list(dict.fromkeys(map(str, values)))):
            raise ValueError(f"where= lists no value of {name}, so nothing would count. List at least one.")
        found[str(name)] = kept
    return found or None
