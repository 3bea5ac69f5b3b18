"""ipywidgets' controls, without the Layout and Style widgets that each would otherwise bring.

The stylesheet does their work. Every widget costs a message and a model in the browser, and these were three in five.
"""

from typing import Any

import ipywidgets as w
import traitlets as t


def _none() -> Any:
    return t.Instance(w.Widget, allow_none=True).tag(sync=True, **w.widget_serialization)


def _light(kind: Any) -> Any:
    traits = {name: _none() for name in ("layout", "style") if name in kind.class_trait_names()}
    return type(kind)(kind.__name__, (kind,), traits | {"__module__": __name__})


Box, HBox, Tab, VBox = map(_light, (w.Box, w.HBox, w.Tab, w.VBox))
HTML, HTMLMath, Label, Text = map(_light, (w.HTML, w.HTMLMath, w.Label, w.Text))
Button, Checkbox, Dropdown = map(_light, (w.Button, w.Checkbox, w.Dropdown))
IntSlider, ToggleButton = map(_light, (w.IntSlider, w.ToggleButton))
