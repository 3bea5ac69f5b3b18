"""Finds the column of failures by its values, where no header names it."""

import re

import numpy as np

from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import headers
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import OF_COUNTS, OF_TIMES, RUNNING, TIME_LIKE, Guess
from srm_widgets.reading.options import KINDS
from srm_widgets.reading.question import Question, some


def find(guess: Guess) -> None:
    """No header names the failures."""
    timed, unknown = guess.free(*TIME_LIKE), guess.free(None)
    others = guess.free(*KINDS) if guess.kind else []
    for name in timed + unknown if len(timed + unknown) < 3 else timed[:1]:
        guess.values.numbers(name)
    counted = [n for n in unknown if {*OF_COUNTS} & {*guess.kinds(n)}]
    groups = (
        [others, unknown, timed] if guess.kind in OF_COUNTS else [others, timed + counted * (not guess.kind), unknown]
    )
    names = next(filter(None, ([n for n in group if guess.kinds(n)] for group in groups)), (timed + unknown)[-1:])
    if not names:
        raise DataError(
            f"No column holds failure times, counts or dates. The columns are {some(guess.table.columns, 8)}. "
            "Head one 'time', 'gap', 'count' or 'date', or name it, as in columns={'gaps': 'my header'}."
        )
    pair = next(((a, b) for a in names[:8] for b in names[:8] if a != b and guess.sums(a, b)), None)
    if pair:
        name = pair[0]
        countable = guess.meanings[pair[1]] != "clock" and patterns.is_whole(guess.values.numbers(name))
        kinds = [kind for kind in RUNNING if kind in _hinted(guess, name) and (kind == "gaps" or countable)]
        if not guess.kind and len(kinds) > 1:
            total = headers.cited(pair[1])
            guess.ask(f"Column {total} is the running total of {name!r}, which could be either of two things.", kinds)
        step = "counts" if (guess.kind or [*kinds, "gaps"][0]) in OF_COUNTS else "gaps"
        guess.found |= {step: name, RUNNING[step]: pair[1]}
        return
    if guess.kind:
        guess.take(guess.kind, [name for name in names if guess.kind in guess.kinds(name)] or names)
        return
    choices = [(kind, name) for name in names[:6] for kind in _narrowed(guess, name, alone=len(names) == 1)]
    if len(choices) == 1 and not _is_vouched_for(guess, choices[0][1]):
        doubt = f"No header names failure data, but column {headers.cited(choices[0][1])} could be some."
        raise Question(doubt, "Should it be read?", [guess.answer(*choices[0])])
    if len(choices) == 1:
        guess.found[choices[0][0]] = choices[0][1]
    elif len(names) == 1:
        column = "The column" if len(guess.table.columns) == 1 else f"Column {headers.cited(names[0])}"
        guess.ask(f"{column} can be read in {len(choices)} ways.", [kind for kind, _ in choices])
    else:
        cause = "No header says which column holds the failures."
        raise Question(cause, "Which does?", [guess.answer(*each) for each in choices])


def _is_vouched_for(guess: Guess, name: str) -> bool:
    """A bare list is failure data, or it would not be here. A column headed "Price" or "Failure rate" is not."""
    named = not headers.is_unnamed(name) and guess.meanings[name] is None
    return not named or _is_said_to_be_time(guess, name)


def _is_said_to_be_time(guess: Guess, name: str) -> bool:
    return name in guess.values.cell_units or "between" in guess.table.prose.lower()


def _hinted(guess: Guess, name: str) -> tuple[str, ...]:
    """The kinds that the words on and around a column allow."""
    prose, meaning = re.sub(r"[\W_]+", " ", guess.table.prose.lower()), guess.meanings[name]
    if meaning in ("to_failure", "clock", "calendar") or "between failure" in prose:
        return OF_TIMES
    if "failure count" in prose or (meaning is None and guess.free("calendar", "interval")):
        return OF_COUNTS
    return OF_TIMES if guess.free("number") and re.search("fn|fail", guess.free("number")[0].lower()) else tuple(KINDS)


def _narrowed(guess: Guess, name: str, *, alone: bool) -> list[str]:
    allowed = guess.kinds(name) or list(KINDS)
    kinds = [kind for kind in allowed if kind in _hinted(guess, name)] or allowed
    column, meaning = guess.values.numbers(name), guess.meanings[name]
    if meaning in ("clock", "calendar") and not guess.table.unit_line and column[-1] >= 0:
        # A column headed "time" holds times if it can. If it is jumbled, they are gaps or they are out of order.
        if patterns.rises(column) >= 0 or not patterns.is_jumbled(column) or guess.is_shuffled():
            return ["times"]
        in_order = any(map(patterns.is_numbering, guess.numeric("number", *OF_COUNTS, None).values()))
        if alone and not (in_order or guess.indicators() or _is_said_to_be_time(guess, name)):
            index = int(np.argmax(np.diff(column) < 0)) + 1
            cause = f"{guess.table.place(name)(index)} is less than the one before it."
            advice = "If these are failure times, sort the rows. Or are they times between failures?"
            answers = [(KINDS["gaps"], {"kind": "gaps"})]
            raise Question(cause, advice, answers, row=guess.table.rows[index])
    return kinds
