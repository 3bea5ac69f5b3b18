"""The boxes for a criterion's limit, and for the release date."""

from collections.abc import Callable
from functools import partial
from typing import Any

from srm_widgets._text import one_unit, units
from srm_widgets.data import speech, typed_times
from srm_widgets.data.records import Record
from srm_widgets.study.state import State
from srm_widgets.widgets.parts.controls import editable, typed
from srm_widgets.widgets.parts.time_entry import TimeEntry, has_words

Aim = Callable[[str, Callable[[], object]], None]


class LimitEntry(TimeEntry):
    """A length of time, a rate or a plain number, by the kind of target."""

    kind: str | None = None

    def read(self, entry: str) -> Any:
        if self.kind == "mttf":
            return super().read(entry)
        if self.kind == "reliability" and entry.rstrip().endswith("%"):
            return typed(entry.rstrip()[:-1]) / 100
        if self.kind != "intensity" or self.data is None or not has_words(entry):
            return typed(entry)
        if (rate := typed_times.rate_of(self.data, entry)) is None:
            example = speech.pace(self.data, 2 / speech.usual_period(self.data))
            unit, why = one_unit(self.data.unit), typed_times.why_not(self.data, entry)
            raise ValueError(
                f"{entry!r} is not a rate.{why} Type the failures per {unit}, or a rate such as {example!r}."
            )
        return rate

    def _written(self, value: float) -> str:
        return super()._written(value) if self.kind == "mttf" else editable(value)


class HorizonEntry(TimeEntry):
    """A length of time or, for dated data, a date. Each stays as it is when the record's end moves."""

    def __init__(self, aim: Aim, retyped: Callable[[], object]) -> None:
        super().__init__("Look ahead", "How far ahead to look", partial(aim, "horizon"), retyped)
        self.tooltip += ", or a date such as 2025-03-31"

    def render(self, state: State, data: Record) -> None:
        self.data, horizon = data, state.targets.horizon
        self.description = "Release date, or look ahead" if data.start else f"Look ahead ({units(data.unit)})"
        if isinstance(horizon, str):
            self.display(horizon, form=str)
        else:
            self.display(horizon, state.horizon_for(data))

    def read(self, entry: str) -> Any:
        return typed_times.typed_horizon(self.data, entry) if self.data else typed(entry)
