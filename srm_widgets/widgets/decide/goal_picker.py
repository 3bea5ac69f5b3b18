"""The study's one target, and how far it looks ahead."""

from collections.abc import Callable

from srm_widgets._text import one_unit, units
from srm_widgets.data import clock, speech
from srm_widgets.data.records import Record
from srm_widgets.study.state import State
from srm_widgets.study.targets import GOALS
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import Entry, Typed, editable, offer, on_value, styled

Aim = Callable[[str, Callable[[], object]], None]


class GoalPicker(w.HBox):  # type: ignore[misc]
    """A number means something else under another kind of target, so choosing a kind clears it."""

    def __init__(self, aim: Aim) -> None:
        self._set: str | None = None
        self._kind = w.Dropdown(description="Target", tooltip="What kind of target must be met before release")
        self._entry = Entry("Value of the target", "The target", lambda typed: aim(self._kind.value, typed))
        self._entry.blank = "type one"

        def change_kind(kind: str | None) -> None:
            if kind and self._set and kind != self._set:
                aim(self._set, lambda: None)

        on_value(self._kind, change_kind)
        super().__init__([self._kind, self._entry])
        styled(self, "goal")

    def render(self, state: State, unit: str | None) -> None:
        self._set = next((name for name in GOALS if name in state.targets), None)
        titles = [f"Failures per {one_unit(unit)}", f"MTTF ({units(unit)})", "Mission reliability"]
        titles += ["Open defects"] if state.data and state.data.n_open is not None else []
        chosen = self._set or self._kind.value
        offer(self._kind, zip(titles, GOALS, strict=False), chosen if chosen in GOALS[: len(titles)] else GOALS[0])
        self._entry.display(state.targets.get(self._kind.value))


class HorizonEntry(Entry):
    """A length of time or, for dated data, a date."""

    def __init__(self, aim: Aim) -> None:
        self._data: Record | None = None
        hint = "How far ahead to look: a number, a length such as 4 weeks, or a date such as 2025-03-31"
        super().__init__("Look ahead", hint, lambda typed: aim("horizon", lambda: self._read(typed)))

    def render(self, state: State, data: Record) -> None:
        self._data, horizon = data, state.targets.get("horizon")
        self.description = f"Look ahead ({units(data.unit)}{' or a date' * bool(data.start)})"
        if horizon and speech.ahead(data, horizon).startswith("by "):
            self.display(horizon, form=lambda value: clock.until(data, data.end + value))
        else:
            self.display(horizon, speech.usual_period(data), editable)

    def _read(self, typed: Typed) -> float | None:
        if self._data and (length := speech.length_of(self._data, self.value)):
            return length
        if not (self._data and self._data.start and self.value.count("-") > 1):
            return typed()
        if (wait := clock.time_of(self._data, self.value.strip(), inclusive=True) - self._data.end) <= 0:
            raise ValueError(f"The record runs to {clock.until(self._data, self._data.end)}. Give a later date.")
        return wait
