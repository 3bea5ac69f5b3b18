"""Controls that follow a cell's first plot by a moment.

JupyterLab typesets every control's label, and would load MathJax for that just as the plot is being drawn.
"""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any, TypeVar

from srm_widgets.widgets.parts.controls import is_styled, styled
from srm_widgets.widgets.parts.drafts import running_cell
from srm_widgets.widgets.parts.frame import Frame

_Box = TypeVar("_Box")

_LATEST = 1.5
"""Seconds after which they are sent anyway, since a cell that is out of view may never be painted."""


def late(box: _Box) -> _Box:
    """The box, marked as holding such controls. It should take its room while it is empty."""
    return styled(box, "late")


def withhold(panel: Any, frame: Frame) -> None:
    """Keeps back what the marked boxes of a panel hold, if they are about to be sent for the first time."""
    if not running_cell() or not (boxes := list(_unsent(panel))):
        return
    lock = threading.Lock()

    def release() -> None:
        timer.cancel()
        with lock:
            while boxes:
                box = boxes.pop()
                box.withheld = False
                box.send_state("children")

    # Not on the cells' own loop, which the next cell may hold for long.
    timer = threading.Timer(_LATEST, release)
    timer.daemon = True
    with lock, contextlib.suppress(RuntimeError):  # Where there are no threads, nothing is kept back.
        timer.start()
        for box in boxes:
            box.withheld = True
        frame.after["plotted"].append(release)


def _unsent(widget: Any) -> Iterator[Any]:
    if is_styled(widget, "late") and widget.comm is None:
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _unsent(child)
