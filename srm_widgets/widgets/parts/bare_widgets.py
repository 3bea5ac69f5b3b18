"""ipywidgets' controls, made cheap: every widget costs a message and a model in the browser, and so does every change.

They come without Layout and Style widgets, whose work the stylesheet does. And each is sent once, as it is when
something that holds it is sent, so neither the steps of building it nor a part that is never shown cost anything.
"""

import threading
from typing import Any
from urllib.parse import quote

import anywidget
import ipywidgets as w
import traitlets as t

_SENDING = threading.RLock()


class Deferred(w.Widget):  # type: ignore[misc]
    """A widget that stays in the kernel until its id is first asked for, which is when its holder is sent."""

    is_closed = False

    def open(self) -> None:
        """ipywidgets calls this as a widget is made, which is too soon."""

    @property
    def model_id(self) -> Any:
        with _SENDING:
            if not self.is_closed:
                super().open()
        return super().model_id

    def notify_change(self, change: Any) -> None:
        # Work in the background may change a widget while it is being sent. That change must follow it.
        with _SENDING:
            pass
        super().notify_change(change)

    def close(self) -> None:
        self.is_closed = True
        super().close()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        _ = self.model_id
        return super()._repr_mimebundle_(**options)


def deferred(kind: Any, **traits: Any) -> Any:
    """The same kind of widget, sent when it is needed."""
    return type(kind)(kind.__name__, (Deferred, kind), traits | {"__module__": __name__})


def _none() -> Any:
    return t.Instance(w.Widget, allow_none=True).tag(sync=True, **w.widget_serialization)


def _carry_tooltip(self: Any, change: Any) -> None:
    """ipywidgets drops the tooltip of a control that has a label. So it travels as a class, which tips.js reads."""
    self.remove_class(f"srm-tip:{quote(change.old or '', errors='replace')}")
    if change.new:
        self.add_class(f"srm-tip:{quote(change.new, errors='replace')}")


def _bare(kind: Any, **traits: Any) -> Any:
    if kind in (w.Checkbox, w.Dropdown, w.IntSlider, w.Text):
        traits["_carry_tooltip"] = t.observe("tooltip")(_carry_tooltip)
    unwanted = {name: _none() for name in ("layout", "style") if name in kind.class_trait_names()}
    return deferred(kind, **unwanted, **traits)


def _chooser(kind: Any, index: str, entries: str) -> Any:
    """The browser gives a choice by its position. One beyond the end is from a longer list that has gone."""

    def set_state(self: Any, state: dict[str, Any]) -> None:
        if state.get(index) is not None and state[index] >= len(getattr(self, entries)):
            self.send_state(index)
        else:
            kind.set_state(self, state)

    return _bare(kind, set_state=set_state)


class Scripted(Deferred, anywidget.AnyWidget):
    """A widget whose view is a script of ours."""

    layout = _none()


HBox, VBox = map(_bare, (w.HBox, w.VBox))
Dropdown, Tab = _chooser(w.Dropdown, "index", "options"), _chooser(w.Tab, "selected_index", "children")
HTML, HTMLMath, Label, Text = map(_bare, (w.HTML, w.HTMLMath, w.Label, w.Text))
Box, Button, Checkbox = map(_bare, (w.Box, w.Button, w.Checkbox))
IntSlider, ToggleButton = map(_bare, (w.IntSlider, w.ToggleButton))
