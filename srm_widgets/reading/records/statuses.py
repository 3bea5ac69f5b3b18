"""What each issue's status and resolution say: that it is open, that it is closed, or that it is no defect."""

import difflib
import functools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.data.checks import DataError
from srm_widgets.data.defects import rejected_in_words
from srm_widgets.reading.cells import words
from srm_widgets.reading.cells.content import folded, is_stand_in
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.tags import Tags
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import CLOSED, NO_DEFECT, OPEN
from srm_widgets.reading.question import Question, some

IS_OPEN, IS_CLOSED = -1, 1
_STATES = {OPEN: IS_OPEN, CLOSED: IS_CLOSED}
_ENDED = ("closed", "done", "dismissed")
_MOST = 100
"""A column with more values than this holds no statuses, whatever its header."""


class Status(NamedTuple):
    """A status or a resolution, how many defects have it, and what most of them were taken as, if anything."""

    name: str
    defects: int
    verdict: str | None


class Statuses:
    """The user has the first word, then the tracker's status category, then the status, and then the resolution."""

    def __init__(self, values: Values, roles: Roles) -> None:
        self._values = values
        self._said = {folded(name): verdict for name, verdict in (values.options.statuses or {}).items()}
        own = values.headed("status") if not values.given("status") else [roles["status"]] if "status" in roles else []
        self._stages, self._resolutions = values.headed("stage"), self._few(values.headed("resolution"))
        self._own = self._few(own)
        self.columns = [*self._own, *self._resolutions]
        self.found: list[Status] = []

    def states(self, *, of_all: bool = False) -> Array:
        """For each row, IS_OPEN or IS_CLOSED; or 0 if none of its words is known."""
        own = self._by(self._said_of, self._words(of_all) if self._said else [], of_all)
        known = [self._values.tags(name, of_all=of_all) for name in self._stages + self.columns]
        return np.where(own, own, self._by(self._known, known, of_all))

    def defects(self, failing: Array) -> Array:
        """Those of the rows that have no status which the user has called no defect."""
        unwanted = [name for name, verdict in self._said.items() if verdict == NO_DEFECT]
        out = failing & np.any([tags.having(unwanted) for tags in self._words()] * bool(unwanted), axis=0)
        if out.any():
            if (out == failing).all():
                raise DataError("Every row has a status that means no defect.", "Call some of them open or closed.")
            self._values.tell(f"{counted(int(out.sum()), 'row')} left out, whose status means no defect")
        return np.asarray(failing & ~out)

    def account(self, rows: Array, defects: Array, is_open: Array | None) -> None:
        """Lists what each status was taken as, and doubts those that are not known.

        `defects` are the `rows` that count. `is_open` is None if nothing dates the closings.
        """
        states = self.states()
        taken = states if is_open is None else np.where(states, states, np.where(is_open, IS_OPEN, IS_CLOSED))
        every = self._words()
        for name in {folded(name): name for tags in every for name in tags.take(rows).counts()}.values():
            if name and not is_stand_in(name):
                own = rows & np.any([tags.having([name]) for tags in every], axis=0)
                most = {IS_OPEN: OPEN, IS_CLOSED: CLOSED}.get(int(np.sign(taken[own].sum(dtype=int))))
                self.found.append(Status(name, int(own.sum()), self._said.get(folded(name), most)))
        self._check_spelling()
        if is_open is not None and self.columns:
            self._values.consulted.update([*self.columns, *self._stages, *self._values.headed("reason")])
        if is_open is not None and self._own:
            telling = map(self._values.tags, self._stages + self._own)
            is_told = (self._by(self._surely_known, telling, False) | self._by(self._said_of, every, False)) != 0
            self._doubt(defects & ~is_told, taken == IS_OPEN, defects)

    def rejections(self, defects: Array) -> tuple[str, ...] | None:
        """For each defect, the status that closed it as no defect, unless the user has ruled on that status."""

        def rejection(items: list[str]) -> str:
            return items[0] if _dismisses(items[0]) and folded(items[0]) not in self._said else ""

        found = np.full(len(defects), "", object)
        for tags in self._words():
            found = np.where(found == "", tags.mapped(rejection), found)
        if not (which := rejected_in_words(kept := tuple(found[defects]))):
            return None
        self._values.tell(f"duplicate or rejected reports counted ({which}) unless their status is set to {NO_DEFECT}")
        return kept

    def _few(self, names: list[str]) -> list[str]:
        return [name for name in names if len(set(self._values.whole_table.sample(name, 500))) <= _MOST]

    def _words(self, of_all: bool = False) -> list[Tags]:
        """A word for each row, from each column. Of a reason or of labels, only one that rejects a report counts.

        An issue that is open by its status may still have an old resolution, which is passed over.
        """
        tags = functools.partial(self._values.tags, of_all=of_all)
        is_open = self._by(self._known, map(tags, self._stages + self._own), of_all) == IS_OPEN
        dismisses = functools.cache(_dismisses)
        marks = [
            Tags(each.codes, [[next(filter(dismisses, items), "")] for items in each.lists])
            for each in map(tags, self._values.headed("reason", "labels"))
        ]
        later = [*map(tags, self._resolutions), *marks]
        return [
            *map(tags, self._own),
            *(Tags(np.where(is_open, 0, each.codes + 1), [[""], *each.lists]) for each in later),
        ]

    def _by(self, state: Callable[[str], int], columns: Iterable[Tags], of_all: bool) -> Array:
        """For each row, the state that the first of these columns to have one gives."""
        found = np.zeros(len(self._values.whole_table if of_all else self._values.table), np.int8)
        for tags in columns:
            found = np.where(found, found, tags.mapped(lambda items: state(items[0]), np.int8))
        return found

    def _said_of(self, status: str) -> int:
        return _STATES.get(self._said.get(folded(status), ""), 0)

    def _known(self, status: str) -> int:
        """By the whole status, or else by its first word unless the rest says otherwise."""
        first, _, rest = status.partition(" ")
        for text, more in ((status, ""), (first, rest)):
            if (words.says(text, "open") or text in self._values.table.stock.open) and not words.mentions(
                more, *_ENDED
            ):
                return IS_OPEN
            if words.says(text, *_ENDED) and not words.mentions(more, "open"):
                return IS_CLOSED
        return 0

    def _surely_known(self, status: str) -> int:
        """The first word is not enough if others follow, as in "Active in production", unless they are set apart."""
        rest = status.partition(" ")[2]
        is_whole = words.says(status, "open", *_ENDED) or status in self._values.table.stock.open
        return self._known(status) if is_whole or not rest[:1].isalpha() or words.says(rest, "open", *_ENDED) else 0

    def _check_spelling(self) -> None:
        """A status may well be absent from one week's export, so only one that looks like a slip is doubted."""
        present = {folded(each.name): each.name for each in self.found}
        for name in self._values.options.statuses or ():
            near = difflib.get_close_matches(folded(name), present.keys() - self._said.keys(), 1, 0.8)
            if folded(name) not in present and (near or not present):
                cure = f"Did you mean {present[near[0]]!r}?" if near else "Name the column of statuses in columns=."
                self._values.warn(f"No defect has the status {name!r}. {cure}")

    def _doubt(self, unknown: Array, is_open: Array, defects: Array) -> None:
        """Only its resolution and its date of closing speak for an issue whose status is not known."""
        values, options, tags = self._values, self._values.options, self._values.tags(self.columns[0])
        sides = {OPEN: unknown & is_open, CLOSED: unknown & ~is_open}
        names = {side: [name for name in tags.take(rows).counts() if _is_given(name)] for side, rows in sides.items()}
        # Jira dates a closing only if the workflow sets a resolution, and many do not.
        is_unsettled = values.table.stock.tracker == "Jira" and not self._resolutions
        if is_unsettled and 2 * (sides[OPEN] & tags.having(names[OPEN])).sum() > (defects & is_open).sum():
            answers = [(f"they are {side}", options.with_statuses(names[OPEN], side)) for side in sides]
            cause = f"Most of the defects with no date of closing have the status {listed(names[OPEN][:6], 'or')}."
            raise Question(cause, "Are they open or closed?", answers)
        if taken := [f"{some(dict.fromkeys(map(_short, each)))} as {side}" for side, each in names.items() if each]:
            meant = {name: side for side, each in names.items() for name in each}
            is_clear = len(meant) == sum(map(len, names.values()))
            confirm = "the statuses are right", {"statuses": {**(options.statuses or {}), **meant}}
            values.warn(
                f"Some statuses are not known, so the reader has guessed: {' and '.join(taken)}. "
                "Confirm or correct that under Statuses on the Data tab, or with read's statuses argument.",
                *[confirm] * is_clear,
            )


def _short(status: str) -> str:
    """A warning is saved with the record, so it does not quote what may be free text."""
    return status if len(status.split()) <= 3 else "a longer text"


def _is_given(word: str) -> bool:
    return bool(word) and not is_stand_in(word)


def _dismisses(word: str) -> bool:
    """ "Duplicate", "Closed - Duplicate" or "Reviewed/Duplicate"; but not "Fix rejected"."""
    first, _, rest = words.bare(word).partition(" ")
    return words.says(word.replace(":", "/").rpartition("/")[2], "dismissed") or (
        words.says(first, "closed") and words.says(rest, "dismissed")
    )
