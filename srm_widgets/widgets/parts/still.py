"""The picture that follows a widget's output, for viewers that have no kernel."""

from collections.abc import Callable
from typing import Any

from IPython.display import display

from srm_widgets.widgets.parts.activity import explained
from srm_widgets.widgets.parts.drafts import cell_loop
from srm_widgets.widgets.parts.frame import Frame

_LATEST = 8
"""Seconds after which it is made anyway, since a cell that is out of view may never be painted."""


def display_still(make: Callable[[], dict[str, Any]], frame: Frame) -> None:
    """`make` gives the output's bundle. It takes longer than the widget does, so a browser is let paint first."""
    if (loop := cell_loop()) is None:
        if bundle := make():
            display(bundle, raw=True)  # type: ignore[no-untyped-call]
        return
    output = display({"text/plain": ""}, raw=True, display_id=True)  # type: ignore[no-untyped-call]
    waiting = [make]

    def fill() -> None:
        try:
            if waiting and (bundle := waiting.pop()()):
                output.update(bundle, raw=True)
        except Exception as error:
            frame.trouble = f"The saved notebook will have no picture of this widget. {explained(error)}"

    # On the cells' own loop, so that matplotlib is never in use here and in a cell at once.
    frame.after_painting.append(lambda: loop.call_soon_threadsafe(fill))
    loop.call_later(_LATEST, fill)
