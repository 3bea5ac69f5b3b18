"""A box that takes a length of time as the answers say it."""

import math
from collections.abc import Callable
from typing import Any

from srm_widgets._text import one_unit
from srm_widgets.data import speech, typed_times
from srm_widgets.data.records import Record
from srm_widgets.widgets.parts.controls import Entry, Typed, editable, typed

_HINT = "A number in the record's unit, or a length such as 5 hours"


class TimeEntry(Entry):
    """A bare number is in the unit of `data`, which must be set before anything is displayed."""

    data: Record | None = None

    def __init__(
        self, label: str, tooltip: str, take: Callable[[Typed], object], retyped: Callable[[], object]
    ) -> None:
        super().__init__(label, f"{tooltip}. {_HINT}", take, retyped)

    def read(self, entry: str) -> Any:
        if self.data is None or not has_words(entry):
            return typed(entry)
        if (length := typed_times.length_of(self.data, entry)) is None:
            why, how = typed_times.why_not(self.data, entry), typed_times.how_to_type(self.data)
            raise ValueError(f"{entry!r} is not a length of time.{why} Type {how}, with no comma.")
        return length

    def _written(self, value: float) -> str:
        """The answers on a record with dates do not give its own unit, so there the box has their words."""
        if self.data and self.data.start:
            words = speech.stated(self.data, value)
            if one_unit(self.data.unit) not in words and math.isclose(
                typed_times.length_of(self.data, words) or 0, value
            ):
                return words
        return editable(value)


def has_words(entry: str) -> bool:
    """Whether there is more to it than a number, such as 3e-5, has."""
    return any(letter.isalpha() and letter not in "eE" for letter in entry)
