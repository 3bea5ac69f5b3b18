"""Finds the column that tells when each interval of counts ends."""

import numpy as np

from srm_widgets.reading.cells import headers
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.evidence import Guess
from srm_widgets.reading.options import CLOCKS
from srm_widgets.reading.question import Question


def find(guess: Guess) -> None:
    """Dates, ends, lengths or numbers; or nothing, if the intervals can only be equal."""
    if not guess.has(*CLOCKS):
        guess.take("lengths", guess.free("lengths"))
        guess.take("ends", guess.free("ends"))
        if guess.is_srats() and (name := next(iter(guess.free("clock")), None)) and _has_lengths(guess, name):
            guess.take("lengths", [name])
    if not guess.has("ends", "lengths", "dates"):
        _clock_by_values(guess)
    if not guess.has("ends", "dates"):
        guess.take("numbers", list(guess.numeric("interval", "calendar", "number"))[:1])
    if not guess.has("ends", "lengths", "dates") and not guess.barred & {"ends", "lengths"}:
        _check_no_hidden_clock(guess)


def _has_lengths(guess: Guess, name: str) -> bool:
    """Whether "time" holds lengths, as SRATS has it, and not 1, 2, 3 once for each severity or component."""
    column = guess.values.numbers(name)
    found, repeats = np.unique(column, return_counts=True)
    in_series = len(found) > 1 and (np.diff(found) == 1).all() and (found[0] <= 1 or np.ptp(repeats) == 0)
    in_series = in_series and bool(guess.free(*guess.meanings.values(), sorts=("text",)) or guess.free("severity"))
    irregular = repeats.max() > 1 and (patterns.is_jumbled(column) or len(found) == 1)
    return bool(guess.indicators() or (irregular and not in_series))


def _clock_by_values(guess: Guess) -> None:
    periods, clocks = guess.free("calendar", "interval"), guess.free("clock", "times")
    dated = (
        [] if "dates" in guess.barred else [n for n in guess.date_columns() if guess.meanings[n] not in headers.LATER]
    )
    rising = [n for n, c in guess.numeric("clock", "times").items() if patterns.rises(c) == len(c) - 1]
    usual = [n for n in clocks if headers.words(n) in ("t", "time")]
    calendar = [n for n in periods if guess.meanings[n] == "calendar"]
    if dated and not (usual and usual[0] in rising):
        guess.take("dates", dated)
    elif usual and (usual[0] in rising or not periods):
        guess.take("ends", usual[:1])
    elif calendar:
        # Of "week" and "day", the finer one tells the rows apart.
        guess.take("ends", [max(calendar, key=lambda name: len(set(guess.table.sample(name, 1000))))])
    else:
        guess.take("ends", rising or periods[:1] or clocks)


def _check_no_hidden_clock(guess: Guess) -> None:
    """Intervals are taken to be equal only if no unused column could say otherwise."""
    accounted = {"id", "severity", "coverage", "size", "closed", "class"}
    are_efforts_named = guess.options.effort or guess.values.given("effort")
    for name in guess.free(*dict.fromkeys(each for each in guess.meanings.values() if each not in accounted)):
        if (column := guess.values.if_numbers(name)) is None:
            continue
        # Effort, or a column beside the rows' own numbers, must rise in every row to be doubted.
        if guess.has("numbers") or guess.meanings[name] == "effort":
            may_be = (
                patterns.rises(column) == len(column) - 1 >= 4 and np.ptp(np.diff(column)) and not are_efforts_named
            )
        elif patterns.is_numbering(column):
            guess.take("numbers", [name])
            continue
        else:
            may_be = max(patterns.rises(column), patterns.rises(column[::-1])) >= min(len(column) - 1, 3)
        if may_be:
            equal = ("equal intervals, one a row", guess.options.with_columns(ends=None))
            raise Question(f"Does {name} say when each interval ends?", answers=[guess.answer("ends", name), equal])
