"""Controls and work that follow a cell's first plot by a moment.

JupyterLab typesets every control's label, and would load MathJax for that just as the plot is being drawn. And work in
the background slows the kernel's thread that sends the plot, and takes a core from the browser that draws it.
"""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any, TypeVar

from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import is_styled, styled
from srm_widgets.widgets.parts.drafts import running_cell
from srm_widgets.widgets.parts.frame import Frame

_Box = TypeVar("_Box")

_LATEST = 1.5
"""Seconds after which they follow anyway, since a cell that is out of view may never be painted."""


def late(box: _Box) -> _Box:
    """The box, marked as holding such controls. It should take its room while it is empty."""
    return styled(box, "late")


def withhold(panel: Any, frame: Frame) -> None:
    """Keeps back what a panel's marked boxes hold, and the work left until after the cell, when it is first sent."""
    parts = list(_unsent(panel)) if running_cell() else []
    if not (boxes := [part for part in parts if is_styled(part, "late")]):
        return
    gates = [part.unhindered for part in parts if isinstance(part, Activity)]
    lock = threading.Lock()

    def release() -> None:
        timer.cancel()
        with lock:
            while boxes:
                box = boxes.pop()
                box.withheld = False
                box.send_state("children")
            while gates:
                gates.pop().set()

    # Not on the cells' own loop, which the next cell may hold for long.
    timer = threading.Timer(_LATEST, release)
    timer.daemon = True
    with lock, contextlib.suppress(RuntimeError):  # Where there are no threads, nothing is kept back.
        timer.start()
        for box in boxes:
            box.withheld = True
        for gate in gates:
            gate.clear()
        frame.after["plotted"].append(release)


def _unsent(widget: Any) -> Iterator[Any]:
    if widget.comm is None:
        yield widget
    for child in getattr(widget, "children", ()):
        yield from _unsent(child)
