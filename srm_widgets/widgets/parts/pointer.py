"""The sheet of glass over a live chart: it marks the future, reads out values, and takes zooms."""

from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class Pointer(Scripted):
    """Positions are shares of the plot area, from its bottom left corner.

    `read` gives the readout at a position. `zoom` takes left, right, bottom and top, or None for the whole chart.
    """

    _esm = script("parts/pointer.js")

    margin = t.Dict().tag(sync=True)
    label = t.Unicode().tag(sync=True)
    future = t.Float(None, allow_none=True).tag(sync=True)
    zoomable = t.Bool().tag(sync=True)

    def __init__(
        self,
        margin: dict[str, int],
        read: Callable[[float], dict[str, Any]],
        zoom: Callable[[list[float] | None], object] | None,
    ) -> None:
        super().__init__(margin=margin, zoomable=zoom is not None)

        def answer(_: object, message: dict[str, Any], buffers: object) -> None:
            if "read" in message:
                self.send(read(message["read"]))
            elif zoom:
                zoom(message["zoom"])

        self.on_msg(answer)
