"""A native select with groups of options, which ipywidgets' own lacks."""

from collections.abc import Iterable

import traitlets as t

from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class Choice(Scripted):
    """`value` is "" when nothing is chosen."""

    _esm = script("parts/choice.js")

    label = t.Unicode().tag(sync=True)
    hint = t.Unicode().tag(sync=True)
    placeholder = t.Unicode().tag(sync=True)
    options: t.List[dict[str, str]] = t.List().tag(sync=True)
    value = t.Unicode().tag(sync=True)

    def offer(self, options: Iterable[tuple[str, str, str, str]]) -> None:
        """Sets the options: each is a group, a value, a label and a tooltip."""
        self.options = [dict(zip(("group", "value", "label", "hint"), option, strict=True)) for option in options]
