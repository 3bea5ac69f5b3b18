"""Runs a widget's work, and shows its progress or its trouble in words."""

import asyncio
import contextlib
import contextvars
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from srm_widgets._cancel import Cancelled, stop_signal
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import button, show, styled
from srm_widgets.widgets.parts.drafts import cell_loop
from srm_widgets.widgets.parts.hand import by_hand

_Result = TypeVar("_Result")

PATIENCE = 0.4
"""Seconds for which a handler waits. Longer work carries on in the background, where it can be cancelled."""


class Activity(w.HBox):  # type: ignore[misc]
    """Takes no room while all is well. `settle` puts the controls back when work fails or is cancelled."""

    children: Any
    _loop: asyncio.AbstractEventLoop | None = None

    def __init__(self, settle: Callable[[], object]) -> None:
        self._settle = settle
        self._stop = threading.Event()
        self._lock = threading.RLock()
        self.trouble = self.doing = ""
        self.unhindered = threading.Event()
        """While this is clear, work that was left until after the cell waits on."""
        self.unhindered.set()
        super().__init__()

    def run(self, doing: str, work: Callable[[], _Result], finish: Callable[[_Result], object]) -> None:
        """Does the work, then calls `finish` with its result, unless newer work or a cancellation came first."""
        with self._lock:
            self._stop.set()
            stop = self._stop = threading.Event()
        outcome: dict[str, Any] = {}
        left_behind = False

        def conclude() -> None:
            if not stop.is_set():
                stop.set()
                self._conclude(outcome, finish)

        def job() -> None:
            stop_signal.set(stop)
            try:
                found: dict[str, Any] = {"result": work()}
            except Cancelled:
                return
            except Exception as error:
                found = {"error": error}
            stop_signal.set(None)
            with self._lock:
                outcome.update(found)
                if left_behind:
                    conclude()

        def job_when_unhindered() -> None:
            self.unhindered.wait()
            if not stop.is_set():
                job()

        if self._loop:
            self._loop.call_soon(_launch, job_when_unhindered, 0)
        else:
            _launch(job, PATIENCE)
        with self._lock:
            if outcome:
                conclude()
            elif not stop.is_set():
                left_behind = True
                self._display("", f"{doing}…")

    @contextlib.contextmanager
    def after_the_cell(self) -> Iterator[None]:
        """Work that is asked for in here starts when the running cell is done, so that it holds up no first plot."""
        self._loop = cell_loop()
        try:
            yield
        finally:
            self._loop = None

    def tell(self, doing: str) -> None:
        """Called by work that is under way, to say how far it has got."""
        with self._lock:
            if stop_signal.get() is self._stop and not self._stop.is_set():
                self._display("", f"{doing}…")

    def cancel(self) -> None:
        self.clear()
        self._settle()

    def clear(self) -> None:
        """Drops any work in hand, and any message."""
        with self._lock:
            self._stop.set()
            self._display("", "")

    def forget_trouble(self) -> None:
        self._display("", self.doing)

    def report(self, error: Exception) -> None:
        self._display(explained(error), "")

    def _conclude(self, outcome: dict[str, Any], finish: Callable[[Any], object]) -> None:
        self._display("", "")
        try:
            if "error" in outcome:
                raise outcome["error"]
            by_hand(lambda: finish(outcome["result"]))
        except Exception as error:
            self._settle()
            self.report(error)

    def _display(self, trouble: str, doing: str) -> None:
        if (trouble, doing) == (self.trouble, self.doing):
            return
        self.trouble, self.doing = trouble, doing
        if not self.children:
            self.children = [w.HTML(), button("Cancel", "Stop this work", self.cancel)]
            styled(self, "progress")
        self.children[0].value = markup.text(trouble, "error") + markup.text(doing, "busy")
        show(self.children[1], doing)


def _launch(job: Callable[[], None], patience: float) -> None:
    worker = threading.Thread(target=job, daemon=True)
    try:
        worker.start()
    except RuntimeError:
        # There are no threads, as under WebAssembly. The work is done here, and cannot be cancelled.
        contextvars.copy_context().run(job)
    else:
        worker.join(patience)


def explained(error: Exception) -> str:
    """Our errors are written for users; any other gets its type as well."""
    ours = isinstance(error, ValueError | TypeError | OSError)
    return str(error) if ours else f"That did not work ({type(error).__name__}: {error})."
