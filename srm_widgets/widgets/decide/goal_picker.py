"""The study's one target, and how far it looks ahead."""

from collections.abc import Callable
from functools import partial
from typing import Any

from srm_widgets._text import one_unit, units
from srm_widgets.data import speech, typed_times
from srm_widgets.data.records import Record
from srm_widgets.study.state import State
from srm_widgets.study.targets import GOALS
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import editable, offer, on_value, styled, typed
from srm_widgets.widgets.parts.time_entry import TimeEntry, has_words

Aim = Callable[[str, Callable[[], object]], None]


class _GoalEntry(TimeEntry):
    """A length of time, a rate or a plain number, by the kind of target."""

    kind: str | None = None

    def _read(self, entry: str) -> Any:
        if self.kind == "mttf":
            return super()._read(entry)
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


class GoalPicker(w.HBox):  # type: ignore[misc]
    """A number means something else under another kind of target, so each kind has its own.

    The study's target stands until one of another kind is typed.
    """

    def __init__(self, aim: Aim, retyped: Callable[[], object]) -> None:
        self._goal: dict[str, Any] = {}
        self._kind = w.Dropdown(description="Target", tooltip="What kind of target must be met before release")
        self._entry = _GoalEntry("Value of the target", "", lambda typed: aim(self._kind.value, typed), retyped)
        self._entry.tooltip = "The target: a number, an MTTF such as 5 hours, or a rate such as 2 an hour"
        self._entry.blank = "type one"

        def change_kind(kind: str | None) -> None:
            self._entry.kind = kind
            self._entry.display(self._goal.get(kind or ""))

        on_value(self._kind, change_kind)
        super().__init__([self._kind, self._entry])
        styled(self, "goal")

    def render(self, state: State, data: Record) -> None:
        self._entry.data, unit = data, data.unit
        is_new, self._goal = state.targets.goal != self._goal, state.targets.goal
        titles = [f"Failures per {one_unit(unit)}", f"MTTF ({units(unit)})", "Mission reliability"]
        titles += ["Open defects"] if state.data and state.data.n_open is not None else []
        chosen = next(iter(self._goal)) if is_new and self._goal else self._kind.value
        offer(self._kind, zip(titles, GOALS, strict=False), chosen if chosen in GOALS[: len(titles)] else GOALS[0])
        self._entry.display(state.targets.get(self._kind.value))


class HorizonEntry(TimeEntry):
    """A length of time or, for dated data, a date. Each stays as it is when the record's end moves."""

    def __init__(self, aim: Aim, retyped: Callable[[], object]) -> None:
        super().__init__("Look ahead", "How far ahead to look", partial(aim, "horizon"), retyped)
        self.tooltip += ", or a date such as 2025-03-31"

    def render(self, state: State, data: Record) -> None:
        self.data, horizon = data, state.targets.horizon
        self.description = f"Look ahead ({units(data.unit)}{' or a date' * bool(data.start)})"
        if isinstance(horizon, str):
            self.display(horizon, form=str)
            if state.horizon_on(data) is None:
                self.description = "Look ahead (this date has passed)"
        else:
            self.display(horizon, speech.usual_period(data))

    def _read(self, entry: str) -> Any:
        return typed_times.typed_horizon(self.data, entry) if self.data else typed(entry)
