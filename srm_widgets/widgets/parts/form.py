"""Labelled controls drawn from a description, for a set of controls that changes with the data."""

from collections.abc import Callable
from typing import Any, Literal, NotRequired, TypedDict

import traitlets as t

from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class Field(TypedDict):
    """`options` pairs values with labels. The value of "checks" is a list; that of the others is text."""

    key: str
    type: Literal["text", "select", "checks", "radios", "button"]
    label: str
    hint: str
    value: NotRequired[str | list[str]]
    options: NotRequired[list[tuple[str, str]]]
    placeholder: NotRequired[str]


class Form(Scripted):
    """Calls `changed` with a field's key and its new value. Only the user's changes do so, never Python's."""

    _esm = script("parts/form.js")

    fields: t.List[Field] = t.List().tag(sync=True)

    def __init__(self, changed: Callable[[str, Any], object]) -> None:
        super().__init__()
        self.on_msg(lambda _, message, buffers: changed(message["key"], message["value"]))

    def restore(self) -> None:
        """Puts back the values in `fields`, after a change that was not taken up."""
        self.send({})
