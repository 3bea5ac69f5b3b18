"""The words and the picture that follow a widget's output, for viewers that have no kernel.

They are two outputs of their own, which the stylesheet hides for as long as the widget is there.
"""

import asyncio
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

from IPython.display import display

from srm_widgets.study.state import State
from srm_widgets.study.study import Study, state_of
from srm_widgets.widgets.parts.activity import Activity, explained
from srm_widgets.widgets.parts.frame import Frame
from srm_widgets.widgets.parts.hand import is_by_hand
from srm_widgets.widgets.parts.kernel import cell_loop

_LATEST = 8
"""Seconds after a cell's change at which they are made anyway, since a widget that is out of view is not drawn."""
_NOTHING = {"text/plain": ""}


class OnShow(NamedTuple):
    words: str
    drawn_from: tuple[object, ...]
    """The picture is made again only when one of these is replaced."""
    busy: list[Activity]


class Still:
    """Shows them, and renews them whenever the frame says that the user has paused. `picture` gives a bundle."""

    def __init__(
        self,
        study: Study,
        widget: str,
        frame: Frame,
        on_show: Callable[[], OnShow],
        picture: Callable[[], dict[str, Any]],
    ) -> None:
        self._widget, self._frame, self._on_show, self._picture = widget, frame, on_show, picture
        self._last: OnShow | None = None
        self._timer: asyncio.TimerHandle | None = None
        if (loop := cell_loop()) is None:
            # A batch tool, such as nbconvert, takes the outputs as soon as the cell ends.
            while busy := on_show().busy:
                busy[0].wait()
            for bundle in self._bundles(on_show()):
                display(bundle, raw=True)  # type: ignore[no-untyped-call]
            return
        # The work is done on the cells' own loop, so that matplotlib is never in use here and in a cell at once.
        self._loop = loop
        self._outputs = [display(_NOTHING, raw=True, display_id=True) for _ in range(2)]  # type: ignore[no-untyped-call]
        frame.at_rest.append(lambda: loop.call_soon_threadsafe(self._rested, study, state_of(study)))
        study.observe(lambda _: loop.call_soon_threadsafe(self._plan, not is_by_hand.get()), "_state", type="state")
        self._plan(True)

    def _rested(self, study: Study, state: State) -> None:
        """The pause may be over by the time that the loop gets here."""
        if state_of(study) is state:
            self._renew()

    def _plan(self, is_wanted: bool) -> None:
        """A change by hand may be part of a drag, whose end only the browser knows."""
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_later(_LATEST, self._renew) if is_wanted else None

    def _renew(self) -> None:
        try:
            if self._frame.is_closed:
                return
            now, last = self._on_show(), self._last
            if now.busy:
                self._plan(self._timer is not None)
            elif not last or now.words != last.words or [*map(id, now.drawn_from)] != [*map(id, last.drawn_from)]:
                self._last, bundles = now, self._bundles(now)
                for output, bundle in zip(self._outputs, bundles, strict=True):
                    output.update(bundle, raw=True)
                # A page that has been reloaded no longer knows the outputs by their ids.
                self._frame.send({"widget": self._widget, "outputs": bundles})
        except Exception as error:
            self._frame.trouble = f"The saved notebook will not show this widget as it is now. {explained(error)}"

    def _bundles(self, shown: OnShow) -> list[dict[str, Any]]:
        words = "\n".join(textwrap.fill(line, 110) for line in shown.words.splitlines() if line)
        return [{"text/plain": words}, self._picture() or _NOTHING]
