"""One parameter's name, typed value, lock and slider."""

import math
from collections.abc import Callable
from html import escape

from srm_widgets._text import number
from srm_widgets.fitting.slider_range import Reach
from srm_widgets.models.base import Parameter
from srm_widgets.models.symbols import symbol
from srm_widgets.study.state import State
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.controls import TextBox, editable, on_value, styled, typed

_NOTCHES = 400


class ParameterRow(w.VBox):  # type: ignore[misc]
    """Shows whichever parameter it is told to, and hands the user's changes to `change`."""

    def __init__(self, change: Callable[[Callable[[State], State]], None], retyped: Callable[[], object]) -> None:
        self._change = change
        self._name = ""
        self._reach: Reach | None = None
        self._basis: tuple[object, ...] = ()
        """What the reach was worked out from."""
        self._shown: tuple[int, bool] = (0, False)
        """The notch and lock that the study agrees with."""
        self._label = styled(w.HTML(), "label")
        self._entry = TextBox(self._type, retyped)
        self._lock = styled(w.ToggleButton(icon="unlock-alt"), "lock")
        self._slider = w.IntSlider(max=_NOTCHES, readout=False)
        self._ends = [styled(w.Label(), "end") for _ in "lh"]
        on_value(self._slider, self._slide)
        on_value(self._lock, self._toggle)
        top = w.HBox([self._label, self._entry, self._lock])
        super().__init__([top, w.HBox([self._ends[0], self._slider, self._ends[1]])])
        styled(self, "parameter")

    @property
    def share(self) -> float:
        """How far along its slider the handle stands."""
        return self._shown[0] / _NOTCHES

    def render(self, parameter: Parameter, state: State) -> None:
        best, fit, name = state.shown.best, state.shown, parameter.name
        value, given = fit.params[name], parameter.default is not None
        # An input changes the best fit as it is dragged, and must not have its slider rescaled under the pointer.
        basis = (parameter, id(state.subject)) if given else (parameter, best)
        if self._reach is None or basis != self._basis or (fit is best and not given):
            self._reach, self._basis = Reach.around(best, parameter), basis
        if name in state.moved or given:
            self._reach = self._reach.including(value)
        self._name, locked = name, name in state.locked
        self._shown = (round(_NOTCHES * self._reach.share(value)), locked)
        self._slider.value, self._lock.value = self._shown
        self._entry.agree(editable(value))
        for end, share in zip(self._ends, (0, 1), strict=True):
            end.value = number(self._reach.value(share), 3)

        called, letter = parameter.called, symbol(name)
        remarks = [parameter.unit(fit.data.unit), "an input" * given, "at a limit" * (name in fit.runaways)]
        beside = "" if name in parameter.label.lower().split() and len(name) > 1 else letter.partition("(")[0]
        self._label.value = (
            f'<span class="tex2jax_ignore mathjax_ignore">{escape(parameter.label)} <var>{escape(beside)}</var> '
            f"<small>{escape(', '.join(filter(None, remarks)))}</small></span>"
        )
        self._slider.description, self._entry.description = called, f"Value of {letter}"
        self._slider.tooltip = f"{called}: drag, or use the arrow keys"
        self._entry.tooltip = f"{called}: type a value, then press Enter. In Python it is {name!r}"
        self._slider.disabled = self._entry.disabled = locked
        self._lock.description = f"Lock {letter}"
        self._lock.icon = "lock" if locked else "unlock-alt"
        self._lock.tooltip = f"Unlock {letter}" if locked else f"Lock {letter}, so that refitting leaves it alone"
        self._lock.disabled = not math.isfinite(value)
        (self.add_class if given else self.remove_class)("srm-input")

    def _slide(self, notch: int) -> None:
        if self._reach and notch != self._shown[0]:
            self._shown = (notch, self._shown[1])
            values = {self._name: self._reach.value(notch / _NOTCHES)}
            self._change(lambda state: state.with_params(values))

    def _type(self, entry: str) -> None:
        self._change(lambda state: state.with_params({self._name: typed(entry)}))

    def _toggle(self, locked: bool) -> None:
        if locked != self._shown[1]:
            self._change(lambda state: state.updated({"locked": state.locked ^ {self._name}}))
