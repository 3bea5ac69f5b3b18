"""Decides what each column holds, from its header and its values. Where those leave a doubt, it asks."""

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import listed
from srm_widgets.reading.cells import dates, headers, words
from srm_widgets.reading.cells.content import is_value
from srm_widgets.reading.columns import clock_column, failure_column, patterns, series
from srm_widgets.reading.columns.evidence import OF_COUNTS, OF_TIMES, RUNNING, TIME_LIKE, Guess, Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import KINDS, ROLES
from srm_widgets.reading.question import Answer, Question, some


def assign(values: Values) -> Roles:
    """The roles that make the record. Those that the user gave stand, and the reader finds the rest."""
    guess = Guess(values)
    counts = [role for role in OF_COUNTS if role not in guess.barred]
    if not guess.has(*KINDS) and not (guess.has("dates") and not guess.free(*counts)):
        _failures(guess)
    if guess.has(*OF_TIMES) and (guess.has(*OF_COUNTS, "ends", "lengths")):
        one, other = (
            next(r for r in group if r in guess.found) for group in (OF_TIMES, (*OF_COUNTS, "ends", "lengths"))
        )
        found, column = guess.found, headers.cited(guess.found[one])
        cause = f"Column {column} suggests a row for each failure, but {found[other]!r} a row for each interval."
        answers = [(f"{found[r]} as {ROLES[r]}", {"columns": {r: found[r]}}) for r in (one, other) if r in KINDS]
        raise Question(cause, "Which should be read?", answers)
    if guess.has(*OF_COUNTS):
        clock_column.find(guess)
    elif guess.has(*OF_TIMES):
        from_zero = [n for n, c in guess.numeric(None).items() if _counts_from_origin(guess, n, c)]
        guess.take("numbers", [*guess.numeric("number"), *from_zero][:1])
    if guess.has(*OF_TIMES, "lengths"):
        guess.take("indicator", guess.indicators())
    return guess.found


def _counts_from_origin(guess: Guess, name: str, column: Array) -> bool:
    """Whether a column is 0, 1, 2 and no index: pandas writes one with no header, beside columns that have them."""
    index = headers.is_unnamed(name) and not all(map(headers.is_unnamed, guess.table.columns))
    return not index and len(column) > 2 and column[0] == 0 and patterns.is_numbering(column)


def _failures(guess: Guess) -> None:
    """Finds the column that holds the failures: by its header, as dates, or by its values."""
    tracker = bool(guess.free("created", sorts=("date",)))
    for role in KINDS:
        names = guess.free(role)
        if not names and not tracker and not guess.has(*KINDS) and not guess.free(*KINDS):
            # The column is there but holds no numbers. Words under "Failure" or "Defect" merely describe it.
            names = [n for n in guess.free(role, sorts=("empty", "text")) if not _describes(guess, n)]
        names = [name for name in names if not _numbers_failures(guess, name)] if role in OF_COUNTS else names
        if guess.kind in (None, *(OF_TIMES if role in OF_TIMES else OF_COUNTS)):
            guess.take(role, names)
    if (
        guess.has(*OF_TIMES)
        and headers.words(guess.found.get("counts", "")) == "fault"
        and guess.values.numbers(guess.found["counts"]).all()
    ):
        del guess.found["counts"]
    if guess.has("gaps") and not guess.has("times"):
        guess.take_total("gaps", "to_failure", "clock", "calendar")
    if guess.has("counts") and not guess.has("cumulative"):
        guess.take_total("counts", None)
    if guess.has("counts") and not guess.has("cumulative") and not guess.kind:
        _check_not_issues(guess)
    named = [role for role in KINDS if role in guess.found]
    if len(named) == 1:
        _check_header(guess, named[0])
    elif not named and not _dated(guess):
        failure_column.find(guess)


def _check_not_issues(guess: Guess) -> None:
    """Beside a date, "Bug" is likely the issue's number; and in a tracker, "Count" may be anything."""
    name = guess.found["counts"]
    dated = guess.free("created", "date", sorts=("date",))
    if dated and not guess.has(*OF_TIMES):
        column = guess.values.numbers(name)
        numbering = headers.is_plain_failure(name) and len(np.unique(column)) == len(column) and column.all()
        if numbering or (guess.meanings[dated[0]] == "created" and len(guess.table.columns) > 2):
            each = ("each row as one failure", guess.options.with_columns(dates=dated[0], counts=None))
            cause = f"Is each row one failure, or does {name} count them?"
            raise Question(cause, answers=[each, guess.answer("counts", name)])


def _describes(guess: Guess, name: str) -> bool:
    cells = guess.table.sample(name)
    singular = headers.is_plain_failure(name) or headers.words(name) in ("found", "new") or guess.date_columns()
    return bool(singular and cells) and not any(map(is_value, cells))


def _numbers_failures(guess: Guess, name: str) -> bool:
    """Whether a column headed "Defect" or "Cumulative failures" is just 1, 2, 3 beside each failure's time."""
    column = guess.values.if_numbers(name)
    if column is None or guess.kind in OF_COUNTS or not patterns.is_numbering(column) or column.min() != 1:
        return False
    if guess.has(*OF_TIMES) or guess.free(*OF_TIMES, "to_failure", "created", sorts=("number", "date")):
        return True
    if len(guess.free(*OF_COUNTS)) > 1 or headers.words(name) in ("fc", "cfc") or len(column) < 2:
        return False
    singular = headers.is_plain_failure(name) and not guess.is_srats()
    timed = (
        _uneven_clocks(guess)
        or guess.free("date", "clock", None, sorts=("date",))
        or (singular and guess.free(None, "clock"))
    )
    return bool(timed) and (singular or len(column) >= 5)


def _uneven_clocks(guess: Guess) -> list[str]:
    columns = guess.numeric(*TIME_LIKE) | {n: c for n, c in guess.numeric(None).items() if headers.is_running(n)}
    return [name for name, c in columns.items() if len(c) > 2 and np.ptp(np.diff(c)) > 1e-9 * c.max()]


def _check_header(guess: Guess, role: str) -> None:
    """Headers mislead, so the values must look like what the header says."""
    name = guess.found[role]
    if guess.kind:
        guess.found[guess.kind] = guess.found.pop(role)
        return
    column = guess.in_order(name) if role in RUNNING else guess.values.numbers(name)
    plain = role == "gaps" or headers.words(name) == "fc"
    suspicious = 1 if headers.is_running(guess.table.prose) else 6 if plain else 4
    if (
        role == "counts"
        and not plain
        and patterns.rises(column) == len(column) - 1
        and (clocks := _uneven_clocks(guess))
        and (len(column) > 4 or patterns.is_numbering(column))
    ):
        answers: list[Answer] = [(KINDS[kind], {"kind": kind}) for kind in ("cumulative", "counts")]
        if np.median(np.diff(column)) == 1:
            answers.insert(0, ("each failure's number", guess.options.with_columns(times=clocks[0])))
        cause = f"Column {headers.cited(name)} rises in every row, so it may not hold counts."
        raise Question(cause, "What does it hold?", answers)
    if role in RUNNING and patterns.rises(column) >= suspicious and not guess.indicators():
        guess.ask(f"Column {headers.cited(name)} never falls, so it may be added up already.", [RUNNING[role], role])
    if (
        role == "counts"
        and words.mentions(name, "total")
        and series.looks_added_up(guess.values, guess.values.numbers(name))
    ):
        guess.ask(f"Column {headers.cited(name)} hardly falls, so it may be added up already.", ["cumulative", role])
    if role == "times" and patterns.is_jumbled(column) and not guess.is_shuffled() and not guess.options.where:
        cause = f"Column {headers.cited(name)} goes up and down, so it does not hold failure times in order."
        raise Question(cause, "If they are such times, sort the rows.", [(KINDS["gaps"], {"kind": "gaps"})])


def _dated(guess: Guess) -> bool:
    """A row for each failure, with its date."""
    # The time to the next failure was worked out from the dates, and the last row has none.
    timed = any("next" not in headers.words(name) for name in guess.free("to_failure"))
    names = [] if "dates" in guess.barred or guess.kind == "gaps" or timed else guess.date_columns()
    if not names:
        return False
    if guess.meanings[names[0]] in headers.LATER:
        doubt, advice = "No column says when each issue was created.", f"{some(names)} would date it later. Use that?"
        raise Question(doubt, advice, [guess.answer("dates", name) for name in names[:12]])
    guess.take("dates", names)
    if guess.meanings[guess.found["dates"]] != "created" and not guess.free("type", "labels", sorts=("text",)):
        unknown = [n for n in guess.free(None, "clock") if guess.kinds(n) and not _is_time_of_day(guess, n)]
        if guess.kind in OF_COUNTS and len(whole := [n for n in unknown if guess.kind in guess.kinds(n)]) == 1:
            guess.found[guess.kind] = whole[0]
        elif unknown and guess.kind != "times":
            answers = [
                guess.answer(kind, name)
                for name in unknown[:3]
                for kind in guess.kinds(name)
                if kind in OF_COUNTS or guess.meanings[name]
            ]
            if answers:
                each = ("each row as one failure", guess.options.with_columns(dates=guess.found["dates"]))
                cause = f"Is each row one failure, or does {listed(unknown[:3], 'or')} hold the failures?"
                raise Question(cause, answers=[*answers, each])
    return True


def _is_time_of_day(guess: Guess, name: str) -> bool:
    return dates.time_of_day(guess.table.sample(name)[0]) != dates.MISSING
