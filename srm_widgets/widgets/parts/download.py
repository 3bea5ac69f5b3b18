"""A button that makes the browser save a file."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import traitlets as t

from srm_widgets.data.export import safe_csv
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted
from srm_widgets.widgets.parts.controls import styled

_PIECE = 4_000_000


class Download(Scripted):
    """`make` gives the file's name and its bytes, and is called at each click. If it fails, the button says why."""

    _esm = script("parts/download.js")

    label = t.Unicode().tag(sync=True)
    hint = t.Unicode().tag(sync=True)

    def __init__(self, label: str, tooltip: str, make: Callable[[], tuple[str, bytes]]) -> None:
        super().__init__(label=label, hint=tooltip)
        self._make = make
        self.on_msg(self._clicked)

    def _clicked(self, _: object, message: dict[str, Any], buffers: object) -> None:
        # Every view of the widget gets the reply, so it carries the ticket of the one that asked.
        ticket = message.get("ticket")
        try:
            name, content = self._make()
        except Exception as error:
            self.send({"ticket": ticket, "error": f"Nothing was saved. {error}"})
            return
        for start in range(0, len(content) or 1, _PIECE):
            last = start + _PIECE >= len(content)
            self.send({"ticket": ticket, "name": name, "last": last}, [content[start : start + _PIECE]])


def csv_button(name: str, table: Callable[[], pd.DataFrame]) -> Download:
    """A small link that saves a table, with its index."""
    hint = f"Download the {name.replace('_', ' ')} as CSV"
    return styled(Download("CSV", hint, lambda: (f"{name}.csv", safe_csv(table(), index=True))), "link")


def picture_buttons(figure: Callable[[], tuple[str, Any]]) -> list[Download]:
    """Small links that save a figure as PNG and as SVG. `figure` gives the files' name, and the figure."""

    def file(kind: str) -> tuple[str, bytes]:
        from srm_widgets.charts.static import picture

        name, drawn = figure()
        return f"{name}.{kind}", picture(drawn, kind)

    return [
        styled(Download(kind.upper(), "Download this picture", partial(file, kind)), "link") for kind in ("png", "svg")
    ]
