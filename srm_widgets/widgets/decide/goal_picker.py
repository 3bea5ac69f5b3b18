"""The study's one target: a failure rate, an MTTF or a reliability."""

from collections.abc import Callable

from srm_widgets._text import one_unit, units
from srm_widgets.study.state import State
from srm_widgets.study.targets import GOALS
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import Entry, offer, on_value, styled


class GoalPicker(w.HBox):  # type: ignore[misc]
    """A number means something else under another kind of target, so choosing a kind clears it."""

    def __init__(self, aim: Callable[[str, Callable[[], object]], None]) -> None:
        self._set: str | None = None
        self._kind = w.Dropdown(description="Target", tooltip="What kind of target must be met before release")
        self._entry = Entry("Value of the target", "The target", lambda typed: aim(self._kind.value, typed))

        def change_kind(kind: str | None) -> None:
            if kind and self._set and kind != self._set:
                aim(self._set, lambda: None)

        on_value(self._kind, change_kind)
        super().__init__([self._kind, self._entry])
        styled(self, "goal")

    def render(self, state: State, unit: str | None) -> None:
        self._set = next((name for name in GOALS if name in state.targets), None)
        titles = [f"Failures per {one_unit(unit)}", f"MTTF ({units(unit)})", "Mission reliability"]
        offer(self._kind, zip(titles, GOALS, strict=True), self._set or self._kind.value or GOALS[0])
        self._entry.display(state.targets.get(self._kind.value))
