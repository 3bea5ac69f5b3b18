"""The column of failures makes sense beside its header and the other columns, whoever chose it."""

import numpy as np

from srm_widgets.reading.cells import headers, words
from srm_widgets.reading.columns import patterns, series
from srm_widgets.reading.columns.evidence import OF_TIMES, RUNNING, Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import KINDS
from srm_widgets.reading.question import some


def check(values: Values, roles: Roles) -> str | None:
    """Warns of anything odd. If the headers contradict the reading, this gives that warning too."""
    if len(kinds := roles.keys() & KINDS) != 1:
        return None
    (kind,) = kinds
    header = roles[kind]
    is_named = headers.meaning(header) == "gaps" or headers.words(header) == "fc"
    if (
        kind in RUNNING
        and "indicator" not in roles
        and patterns.rises(values.numbers(header)) >= (6 if is_named else 4)
    ):
        values.warn(
            f"Column {headers.cited(header)} never falls, so it may be added up already, and not {KINDS[kind]}."
        )
    elif kind == "counts" and "indicator" not in roles and series.looks_added_up(values, values.numbers(header)):
        doubt = f"Column {headers.cited(header)} hardly falls, so it may be added up already, and not counts."
        values.warn(doubt, (f"read it as {KINDS['cumulative']}", {"kind": "cumulative"}))
    elif kind == "counts" and (alike := _like_it(values, roles)):
        values.warn(f"Only {header} is counted. If {some(alike, 3)} count failures too, add the columns up first.")
    if headers.meaning(header) in (*KINDS, "to_failure") or not (contradiction := _contradiction(values, roles, kind)):
        return None
    values.warn(doubt := f"Column {headers.cited(header)} is read as {KINDS[kind]}, but {contradiction}.")
    return doubt


def _contradiction(values: Values, roles: Roles, kind: str) -> str | None:
    header = roles[kind]
    others = {name: column for name in values.table.columns if name != header for column in [values.if_numbers(name)]}
    numbers = {name: column for name, column in others.items() if column is not None and len(column) > 3}
    is_whole = patterns.is_whole(values.numbers(header))
    if _speaks_of_failures(header):
        is_timed = headers.meaning(header) or headers.unit_of(header) or words.mentions(headers.words(header), "time")
        return (
            "its header speaks of failures, and not of time" if kind in OF_TIMES and is_whole and not is_timed else None
        )
    counting = [
        name
        for name, column in numbers.items()
        if _speaks_of_failures(name) and headers.meaning(name) in (None, "counts", "cumulative")
        if patterns.is_whole(column) and np.ptp(np.diff(column)) > 0 and name not in roles.values()
    ]
    if counting:
        return f"the header {some(counting, 3)} speaks of failures"
    periods = [
        name for name in numbers if headers.meaning(name) in ("clock", "calendar") and name not in roles.values()
    ]
    if (
        kind in OF_TIMES
        and is_whole
        and (periods := [name for name in periods if patterns.is_numbering(numbers[name])])
    ):
        return f"{periods[0]} numbers the rows as periods of time"
    return None


def _like_it(values: Values, roles: Roles) -> list[str]:
    """The columns that could be the counts just as well, where no header says which is."""

    def could_be(name: str) -> bool:
        column = None if headers.meaning(name) or headers.is_unnamed(name) else values.if_numbers(name)
        return column is not None and patterns.is_whole(column) and patterns.rises(column) < 0

    if _speaks_of_failures(roles["counts"]) or not could_be(roles["counts"]):
        return []
    return [name for name in values.table.columns if name not in roles.values() and could_be(name)]


def _speaks_of_failures(header: str) -> bool:
    return words.mentions(headers.words(header), "failure")
