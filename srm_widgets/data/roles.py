"""Decides what each column of a table holds. Where that is in doubt it asks, and never guesses."""

import re
from collections.abc import Mapping

import numpy as np

from srm_widgets._text import exact, listed, unknown
from srm_widgets.data import checks
from srm_widgets.data.checks import DataError
from srm_widgets.data.table import Table

MEANINGS = {
    "times": "failure times",
    "gaps": "times between failures",
    "counts": "failures per interval",
    "cumulative": "a running total of failures",
    "ends": "ends of intervals",
    "lengths": "lengths of intervals",
}

_UNITS = "second|minute|hour|day|week|month|year|period"
_FAILURES = "(failure|fault|defect|bug|error)"
# Headers in lower case, without punctuation or a bracketed unit. A "clock" holds times or ends, as the rest decides.
_HEADERS = {
    "times": "ft|(cumulative )?failure times?|time of failure",
    "gaps": f"if|tbf|gaps?|inter ?failure times?|(time|{_UNITS})s? between( failures?)?",
    "counts": f"fc|counts?|{_FAILURES}s|fault|{_FAILURES} counts?|(number|no|n) (of )?{_FAILURES}s",
    "cumulative": f"cfc|cumulative( {_FAILURES}s?)?( counts?)?",
    "ends": "(interval )?ends?|end time",
    "lengths": "(interval )?lengths?|duration",
    "clock": f"t|(cumulative |test |execution )?(time|{_UNITS})s?",
    "number": "interval( number)?",
}
_SPELLINGS = {"seconds": "s|secs?|seconds?", "minutes": "mins?|minutes?", "hours": "h|hrs?|hours?", "days": "d|days?"}
_USUAL_HEADER = {"times": "time", "cumulative": "cumulative"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_SUSPICIOUS_RISES = 4


def assign(table: Table, chosen: Mapping[str, str] | None) -> dict[str, str]:
    """The header for each role. If the user has `chosen` columns, only those are used."""
    if chosen is not None:
        return _checked(table, chosen)
    found: dict[str, list[str]] = {}
    for header in table.columns:
        words = _words(header)
        if words in ("indicator", "censored", "event"):
            raise DataError(
                f"Column {header!r} suggests that some rows are not failures. Remove that column and those rows, "
                "and give the time at which observation stopped as end=."
            )
        if role := next((role for role, pattern in _HEADERS.items() if re.fullmatch(pattern, words)), None):
            found.setdefault(role, []).append(header)
    counted = "counts" in found or "cumulative" in found
    if "clock" in found:
        found.setdefault("ends" if counted else "times", []).extend(found.pop("clock"))
    if (numbers := found.pop("number", None)) and counted and not found.keys() & {"ends", "lengths"}:
        found["ends"] = numbers
    for role, headers in found.items():
        if len(headers) > 1:
            raise DataError(
                f"Columns {listed(map(repr, headers))} could each hold {MEANINGS[role]}. "
                f"Remove all but one, or name the columns to use, as in columns={{{role!r}: {headers[0]!r}}}."
            )
    roles = {role: headers[0] for role, headers in found.items()}
    _check_combination(table, roles)
    _check_plausible(table, roles)
    return roles


def unit_of(header: str) -> str | None:
    """The unit that a header names: "gap (h)", "days_between" or "week"."""
    if bracketed := _BRACKETED.search(header):
        text = bracketed[1].strip()
        return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, text.lower())), text)
    named = re.search(rf"\b({_UNITS})s?\b", _words(header))
    return f"{named[1]}s" if named else None


def _words(header: str) -> str:
    return re.sub(r"[\W_]+", " ", _BRACKETED.sub("", header).lower()).strip()


def _checked(table: Table, chosen: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(chosen, Mapping):
        raise DataError("columns= maps a role to a header, as in columns={'gaps': 'hours'}.")
    roles = {role: str(header).strip() for role, header in chosen.items()}
    for role, header in roles.items():
        if role not in MEANINGS:
            raise DataError(unknown("column role", role, MEANINGS))
        if header not in table.columns:
            raise DataError(unknown("column", header, table.columns))
    _check_combination(table, roles)
    return roles


def _check_combination(table: Table, roles: dict[str, str]) -> None:
    of_times = [role for role in roles if role in ("times", "gaps")]
    others = [role for role in roles if role not in of_times]
    if of_times and others:
        one, other = of_times[0], others[0]
        raise DataError(
            f"Column {roles[one]!r} ({MEANINGS[one]}) has a row for each failure, but {roles[other]!r} "
            f"({MEANINGS[other]}) has one for each interval. Remove one, or choose with columns={{{one!r}: "
            f"{roles[one]!r}}}."
        )
    if not of_times and not roles.keys() & {"counts", "cumulative"}:
        headers = list(table.columns)
        raise DataError(
            f"No column is headed as failure data: the header has {', '.join(repr(h[:30]) for h in headers[:8])}. "
            "Head one column 'time' (of each failure), 'gap' (between failures) or 'count' (per interval), "
            "or say which it is, as in columns={'gaps': 'my header'}."
        )


def _check_plausible(table: Table, roles: dict[str, str]) -> None:
    """Headers mislead, so the values must look like what the header says."""

    def ask(role: str, doubt: str, other: str) -> DataError:
        instead = {(other if key == role else key): header for key, header in roles.items()}
        return DataError(
            f"Column {roles[role]!r} {doubt}. If it holds {MEANINGS[other]}, head it {_USUAL_HEADER[other]!r} "
            f"or pass columns={instead}. If it does hold {MEANINGS[role]}, pass columns={roles}."
        )

    values = {role: checks.amounts(table.columns[header], table.place(header)) for role, header in roles.items()}
    for role, running in (("gaps", "times"), ("counts", "cumulative")):
        if role in values and running not in values:
            steps = np.diff(values[role])
            if (steps >= 0).all() and (steps > 0).sum() >= _SUSPICIOUS_RISES:
                raise ask(role, "never falls, so it may be cumulative", running)
    if "ends" in values and "lengths" not in values and len(ends := values["ends"]) > 1:
        steps = np.diff(ends)
        if steps.min() > 0 and ends[0] > (1.5 if np.ptp(steps) == 0 and len(ends) > 2 else 20) * steps.max():
            raise DataError(
                f"Column {roles['ends']!r} starts at {exact(ends[0])}, so the first interval would run from 0 to "
                f"there, far longer than the others. Count time from the start of the first interval, or confirm "
                f"with columns={roles}."
            )
    if roles.keys() <= {"counts", "cumulative"}:
        _check_no_hidden_clock(table, roles)


def _check_no_hidden_clock(table: Table, roles: dict[str, str]) -> None:
    """Equal intervals are assumed only if no unused column could say otherwise."""
    for header, cells in table.columns.items():
        if header not in roles.values() and not _numbers_rows(cells):
            raise DataError(
                f"It is not clear whether column {header!r} says when the intervals end. If it does, make it a number "
                f"headed 'end'. If the intervals are equal and none is missing, remove it or pass columns={roles}."
            )


def _numbers_rows(cells: object) -> bool:
    try:
        return bool((np.diff(np.asarray(cells).astype(str).astype(float)) == 1).all())
    except ValueError:
        return False
