"""No column that was passed over is better than one that was used."""

import numpy as np

from srm_widgets.reading.cells import dates, headers, numbers, words
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import ROLES
from srm_widgets.reading.question import Answer, Question, some
from srm_widgets.reading.records.draft import Built

_FEWEST_RISES = 4


def none_is_better(values: Values, roles: Roles, built: Built) -> None:
    """A column that rises all the way may be the real running total of failures.

    The reader asks where it had only guessed at the failures, and otherwise warns.
    """
    options = values.options
    if "dates" in roles and values.table.meaning(roles["dates"]) in headers.LATER:
        values.warn(f"The defects are dated by {roles['dates']}, which is later than when they were found.")
    # Beside a tracker's issues, such a column is an id.
    is_tracker = built.failing is not None and "dates" in roles and values.headed("created", "type", "status")
    totals = [] if is_tracker else [name for name in values.unused(roles) if _is_like_a_total(values, name)]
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


def _is_like_a_total(values: Values, header: str) -> bool:
    """Whether a column with no known purpose has whole numbers that never fall, though it may have gaps."""
    is_free = values.meaning(header) in (None, "counts", "cumulative") and values.sort_of(header) == "number"
    if not is_free or words.mentions(headers.words(header), "id", "number"):
        return False
    column = np.array(
        [numbers.parse(cell, ".")[0] for cell in values.table.columns[header][:1000] if numbers.is_number(cell)]
    )
    if patterns.rises(column) < np.clip(len(values) - 2, 3, _FEWEST_RISES) or not patterns.is_whole(column):
        return False
    # Row numbers and ids go up in steps that are all alike, or that are tiny beside the first of them.
    return bool(np.ptp(np.diff(column)) and column[0] < 20 * np.diff(column).max())
