"""The roles found so far for a table's columns, and the evidence that the next is found from."""

import contextlib
import re
from typing import TypeAlias

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import dates, headers
from srm_widgets.reading.cells.content import folded
from srm_widgets.reading.columns import patterns
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import KINDS, LISTS, ROLES
from srm_widgets.reading.question import Answer, Question

Roles: TypeAlias = dict[str, str]
"""The header for each role."""

OF_TIMES, OF_COUNTS = ("gaps", "times"), ("counts", "cumulative")
RUNNING = {"gaps": "times", "counts": "cumulative"}
TIME_LIKE = ("to_failure", "clock", "calendar", "interval", "lengths")
MARKS = {"1": 1, "true": 1, "yes": 1, "y": 1, "0": 0, "false": 0, "no": 0, "n": 0}
_SURELY_RUNNING = 8
"""A column that rises this often and never falls is not taken to do so by chance."""


class Guess:
    """It begins with the roles that the user gave. A role given as None is barred: no column gets it."""

    def __init__(self, values: Values) -> None:
        self.values, self.table, self.options = values, values.table, values.options
        given = {role: name for role, name in (self.options.columns or {}).items() if role not in LISTS}
        self.barred = {role for role, name in given.items() if name is None}
        self.found = {role: self.table.header(name) for role, name in given.items() if name is not None}
        self.kind = self.options.kind
        self.meanings = {name: values.meaning(name) for name in self.table.columns}
        # "Opened" or "Found" heads a count as readily as a date.
        self.meanings |= dict.fromkeys(self.free("counts", sorts=("date",)), "created")
        self.meanings |= dict.fromkeys(filter(self._holds_counts, self.numeric("number")), "counts")
        if not self.kind and not self.has(*KINDS):
            self.meanings |= dict.fromkeys(self.epochs(), "date")

    def _holds_counts(self, name: str) -> bool:
        """ "Fault number" may head a count, which shows by its zeros, or by its repeats beside an even clock."""
        column = self.values.numbers(name)
        if not headers.has_idea(name, "failure") or not patterns.is_jumbled(column) or self.free(*KINDS):
            return False
        even = any(len(clock) > 3 and np.ptp(np.diff(clock)) == 0 for clock in self.numeric(*TIME_LIKE).values())
        return bool(np.count_nonzero(column == 0) > 1 or even)

    def free(self, *meanings: str | None, sorts: tuple[str, ...] = ("number",)) -> list[str]:
        """The columns with no role yet whose headers have these meanings, in that order."""
        unused = [name for name in self.meanings if name not in self.found.values()]
        return [n for m in meanings for n in unused if self.meanings[n] == m and self.values.sort_of(n) in sorts]

    def numeric(self, *meanings: str | None) -> dict[str, Array]:
        """The free columns with these meanings that hold nothing but numbers."""
        return {name: column for name in self.free(*meanings) if (column := self.values.if_numbers(name)) is not None}

    def has(self, *roles: str) -> bool:
        return any(role in self.found for role in roles)

    def take(self, role: str, names: list[str]) -> None:
        if role in self.found or role in self.barred or not names:
            return
        if len(names) > 1:
            cause = f"Which column holds the {ROLES[role].removeprefix('a ')}?"
            raise Question(cause, answers=[self.answer(role, n) for n in names[:12]])
        self.found[role] = names[0]

    def take_total(self, step: str, *meanings: str | None) -> None:
        """Takes a column that is the running total of the gaps or of the counts, if there is one."""
        self.take(RUNNING[step], [name for name in self.free(*meanings) if self.sums(self.found[step], name)][:1])

    def answer(self, role: str, name: str) -> Answer:
        return f"{name} as {ROLES[role]}", self.options.with_columns(**{role: name})

    def indicators(self) -> list[str]:
        named = self.free("indicator", sorts=("number", "text"))
        if self.is_srats():
            named += self.free("indicator", sorts=("empty",)) + self.free("type")
        return [name for name in named if all(folded(cell) in MARKS for cell in self.table.sample(name))][:1]

    def is_srats(self) -> bool:
        return {"time", "fault"} <= {headers.words(name) for name in self.table.columns}

    def date_columns(self) -> list[str]:
        """The best group of candidates: creation dates, then any other, and last dates such as "closed"."""

        def is_dated(name: str) -> bool:
            if self.values.sort_of(name) == "number":
                return (column := self.values.if_numbers(name)) is not None and bool(dates.from_serials(column))
            if self.values.sort_of(name) == "text" and self.meanings[name] == "created":
                return bool(re.search(r"\d\D\d", str(self.table.sample(name)[0])))
            return self.values.sort_of(name) == "date"

        named = [list(filter(is_dated, self.free(m, sorts=("date", "number", "text")))) for m in ("created", "date")]
        others = self.free(*set(self.meanings.values()) - {*headers.LATER, "class", *headers.CLASSES}, sorts=("date",))
        others.sort(key=list(self.meanings).index)
        opening = [n for n in others if re.search(r"\b(start|begin|from)", headers.words(n))]
        periods = opening if self.has(*OF_COUNTS) else []
        stamps = [n for n in self.free("clock") if headers.words(n) == "timestamp" and is_dated(n)]
        found = named[0] or periods or named[1] or others or stamps or self.free(*headers.LATER, sorts=("date",))
        return [name for name in found if len(set(self.table.sample(name))) > 1 or not self._has_other_clock()]

    def _has_other_clock(self) -> bool:
        """A date that never changes is no clock, if some other column moves on."""
        columns = self.numeric(None, *TIME_LIKE).values()
        return any(patterns.rises(column) > 1 and not patterns.is_numbering(column) for column in columns)

    def epochs(self) -> list[str]:
        """The columns of times that can only be counted from 1970."""
        named = self.numeric("clock", "times")
        # Under any other header they might be ids or amounts, so they are taken only for want of anything else.
        if not self.free(*KINDS, *TIME_LIKE) and "date" not in map(self.values.sort_of, self.meanings):
            named |= self.numeric(None)
        return [name for name, column in named.items() if dates.is_since_1970(column)]

    def sums(self, steps: str, totals: str) -> bool:
        """Whether one column is the running total of another, in most rows."""
        a, b = self.values.if_numbers(steps), self.values.if_numbers(totals)
        if a is None or b is None or len(a) < 3 or not b.any():
            return False
        a, b = (a[::-1], b[::-1]) if b[0] > b[-1] else (a, b)
        return bool(patterns.disagreement(a[:1000], b[:1000]).sum() < 0.2 * np.count_nonzero(a[:1000]))

    def in_order(self, name: str) -> Array:
        """A column's numbers from the earliest row to the latest, as far as another column tells."""
        keys = list(self.numeric("number", "interval", "calendar", "ends").values())
        keys += [key for key in self.numeric("clock").values() if not patterns.is_jumbled(key)]
        for other in [] if keys else self.free(*dict.fromkeys(self.meanings.values()), sorts=("date",))[:1]:
            with contextlib.suppress(DataError):
                keys.append(Values(self.table, self.options).moments(other))
        key, column = next(iter(keys), None), self.values.numbers(name)
        return column if key is None or patterns.rises(key) >= 0 else column[np.argsort(key, kind="stable")]

    def is_shuffled(self) -> bool:
        return any(patterns.rises(column) < 0 for column in self.numeric("number").values())

    def ask(self, doubt: str, kinds: list[str]) -> None:
        raise Question(doubt, "What does it hold?", [(KINDS[kind], {"kind": kind}) for kind in kinds])

    def kinds(self, name: str) -> list[str]:
        """What a column's values allow it to be."""
        column = self.values.if_numbers(name)
        if column is None or (
            len(column) > 2 and len(self.table.columns) > 1 and (patterns.is_numbering(column) or np.ptp(column) == 0)
        ):
            return []
        if column[-1] < 0:
            return ["gaps"]
        steps, whole = patterns.rises(column), patterns.is_whole(column) and name not in self.values.cell_units
        kinds = ["times", "cumulative"] if not patterns.is_jumbled(column) else []
        if steps < _SURELY_RUNNING or self.table.unit_line:
            kinds += ["gaps", "counts"]
        return [kind for kind in kinds if whole or kind in OF_TIMES]
