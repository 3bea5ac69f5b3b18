"""Controls that follow a cell's first plot by a moment.

JupyterLab typesets every control's label, and would load MathJax for that just as the plot is being drawn.
"""

from collections.abc import Iterator
from typing import Any, TypeVar

from srm_widgets.widgets.parts.controls import styled
from srm_widgets.widgets.parts.drafts import cell_loop
from srm_widgets.widgets.parts.frame import Frame

_Box = TypeVar("_Box")

_LATEST = 1.5
"""Seconds after which they are sent anyway, since a cell that is out of view may never be painted."""


def late(box: _Box) -> _Box:
    """The box, marked as holding such controls. It should take its room while it is empty."""
    box.is_late = True  # type: ignore[attr-defined]
    return styled(box, "late")


def withhold(panel: Any, frame: Frame) -> None:
    """Keeps back what the marked boxes of a panel hold, if they are about to be sent for the first time."""
    if (loop := cell_loop()) is None:
        return
    boxes = list(_unsent(panel))
    for box in boxes:
        box.withheld = True

    def release() -> None:
        while boxes:
            box = boxes.pop()
            box.withheld = False
            box.send_state("children")

    frame.after["plotted"].append(lambda: loop.call_soon_threadsafe(release))
    loop.call_later(_LATEST, release)


def _unsent(widget: Any) -> Iterator[Any]:
    if getattr(widget, "is_late", False) and widget.comm is None:
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _unsent(child)
