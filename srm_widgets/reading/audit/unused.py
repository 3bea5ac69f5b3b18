"""No column that was passed over is better than one that was used."""

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.reading.cells import dates, headers, numbers, words
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import ROLES
from srm_widgets.reading.question import Answer, Question, some
from srm_widgets.reading.records.draft import Built

_FEWEST_RISES = 4


def none_is_better(values: Values, roles: Roles, built: Built) -> None:
    """A column that rises all the way may be the real clock, or the real running total of failures.

    The reader asks where it had only guessed the clock or the failures, and otherwise warns.
    """
    options = values.options
    if "dates" in roles and values.table.meaning(roles["dates"]) in headers.LATER:
        values.warn(f"The defects are dated by {roles['dates']}, which is later than when they were found.")
    if built.counts is not None and not roles.keys() & {"ends", "lengths", "dates"} and not values.given("ends"):
        efforts = [name for name, use in values.uses.items() if use == "effort" and not options.effort]
        for name, column in _rising(values, [*values.unused(roles), *efforts * (not values.given("effort"))]).items():
            if patterns.rises(column) == len(values) - 1:
                answers = [(f"{name} as {ROLES['ends']}", options.with_columns(ends=name))]
                answers.append(("equal intervals, one a row", options.with_columns(ends=None)))
                raise Question(f"Does {name} say when each interval ends?", answers=answers)
    rising = _rising(values, values.unused(roles)) if not values.table.stock.tracker else {}
    totals = [name for name, column in rising.items() if patterns.is_whole(column)]
    if not totals or roles.keys() & {"gaps", "numbers"}:
        return
    clock = {"dates": roles["dates"]} if "dates" in roles else {"ends": roles.get("times") or roles.get("ends")}
    offers: list[Answer] = [
        (f"{name} as {ROLES['cumulative']}", {"columns": {"cumulative": name, **clock}}) for name in totals[:6]
    ]
    doubt = f"{some(totals, 3)} {'rise' if totals[1:] else 'rises'} like a running total of failures"
    if headers.meaning(roles.get("times", "")) in ("calendar", "interval") and not (
        values.given("times") or options.kind
    ):
        each = "each row as one failure", options.with_columns(times=roles["times"])
        raise Question(f"{doubt}.", "What should be counted?", [*offers, each])
    values.warn(f"{doubt}, but {'are' if totals[1:] else 'is'} not used.", *offers)


def no_count_is_ignored(values: Values, roles: Roles, built: Built) -> None:
    """One row for each day or week, with none missed or repeated, is a table of counts and no list of failures."""
    role = "dates" if "dates" in roles else "times"
    if role not in roles or values.given(role) or values.options.kind or roles.keys() & {"gaps", "numbers"}:
        return
    steps = np.diff(built.at if built.moments is None else built.moments / dates.DAY)
    if len(steps) < 3 or steps.min() < 1 or (steps % 1).any() or values.headed("id", "type", "labels"):
        return
    # Months differ by up to three days.
    if np.ptp(steps) > (3 if role == "dates" and steps.min() >= 28 else 0):
        return
    known = ("number", *headers.CLASSES)
    columns = {n: values.if_numbers(n) for n in values.table.columns if values.meaning(n) not in known}
    whole = {n: c for n, c in columns.items() if c is not None and n not in roles.values() and patterns.is_whole(c)}
    if names := [name for name, column in whole.items() if not patterns.is_numbering(column)]:
        options, clock = values.options, {"dates" if role == "dates" else "ends": roles[role]}
        answers = [(f"{name} as counts", options.with_columns(counts=name, **clock)) for name in names[:6]]
        answers.append(("each row as one failure", options.with_columns(**{role: roles[role]})))
        raise Question(f"{roles[role]} goes up in equal steps.", f"Does {some(names, 3)} count the failures?", answers)


def _rising(values: Values, names: list[str]) -> dict[str, Array]:
    """The numbers in those of the columns that have no known purpose and never fall, though they may have gaps."""
    found = {}
    for name in names:
        unknown = values.meaning(name) in (None, "effort", "clock", "counts", "cumulative")
        if unknown and values.sort_of(name) == "number" and not words.mentions(headers.words(name), "id", "number"):
            cells = values.table.sample(name, 1000)
            column = np.array([numbers.parse(cell, ".")[0] for cell in cells if numbers.is_number(cell)])
            # Row numbers and ids go up in steps that are all alike, or that are tiny beside the first of them.
            steps = np.diff(column)
            if (
                patterns.rises(column) >= max(3, min(_FEWEST_RISES, len(values) - 2))
                and np.ptp(steps) > (len(cells) < len(values))
                and column[0] < 20 * steps.max()
            ):
                found[name] = column
    return found
