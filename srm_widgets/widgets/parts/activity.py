"""Runs a widget's work, and shows its progress or its trouble in words."""

import contextlib
import contextvars
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from srm_widgets._cancel import stop_signal, watcher
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import button, show, styled
from srm_widgets.widgets.parts.hand import by_hand

_Result = TypeVar("_Result")
_PACKAGE = Path(__file__).parents[2]

PATIENCE = 0.4
"""Seconds for which a handler waits. Longer work carries on in the background, where it can be cancelled."""


class Activity(w.HBox):  # type: ignore[misc]
    """Takes no room while all is well. `settle` puts the controls back when work fails or is cancelled."""

    children: Any

    def __init__(self, settle: Callable[[], object]) -> None:
        self._settle = settle
        self._stop = threading.Event()
        self._lock = threading.RLock()
        self._worker: threading.Thread | None = None
        self.trouble = self.doing = ""
        self._progress = ""
        """The latest words on the work in hand, which it may have told before they are first shown."""
        super().__init__()

    def run(self, doing: str, work: Callable[[], _Result], finish: Callable[[_Result], object]) -> None:
        """Does the work, then calls `finish` with its result, unless newer work or a cancellation came first.

        If either of them fails, the error is shown.
        """
        with self._lock:
            self._stop.set()
            stop = self._stop = threading.Event()
            self._progress = doing
        outcome: dict[str, Any] = {}
        left_behind = False
        caller = contextvars.copy_context()

        def conclude() -> None:
            if not stop.is_set():
                stop.set()
                try:
                    self._conclude(outcome, finish)
                except BaseException as error:
                    # Some kernels let a thread reach the browser only in the context of the cell or the handler.
                    caller.run(self._fail, error)

        def job() -> None:
            stop_signal.set(stop)
            watcher.set(self.tell)
            try:
                found: dict[str, Any] = {"result": work()}
            except BaseException as error:  # Even SystemExit, with which a thread would end without a word.
                found = {"error": error}
            stop_signal.set(None)
            with self._lock:
                outcome.update(found)
                if left_behind:
                    conclude()

        self._worker = _launch(job)
        with self._lock:
            if outcome:
                conclude()
            elif not stop.is_set():
                left_behind = True
                self._display("", f"{self._progress}…")

    def tell(self, doing: str) -> None:
        """Called by work that is under way, to say how far it has got."""
        with self._lock:
            if stop_signal.get() is self._stop and not self._stop.is_set():
                self._progress = doing
                self._display("", f"{doing}…")

    def wait(self) -> None:
        """Returns when the work in hand is done."""
        if self._worker:
            self._worker.join()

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

    def report(self, error: BaseException) -> None:
        self._display(explained(error), "")

    def _conclude(self, outcome: dict[str, Any], finish: Callable[[Any], object]) -> None:
        self._display("", "")
        if "error" in outcome:
            raise outcome["error"]
        by_hand(lambda: finish(outcome["result"]))

    def _fail(self, error: BaseException) -> None:
        # If the controls cannot be put back either, the first error is still the one to show.
        with contextlib.suppress(Exception):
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


def _launch(job: Callable[[], None]) -> threading.Thread | None:
    worker = threading.Thread(target=job, daemon=True)
    try:
        worker.start()
    except RuntimeError:
        # There are no threads, as under WebAssembly. The work is done here, and cannot be cancelled.
        contextvars.copy_context().run(job)
        return None
    worker.join(PATIENCE)
    return worker


def explained(error: BaseException) -> str:
    """Gives our own errors as they are, since they are written for users. Any other gets its type, and advice."""
    if str(error) and (isinstance(error, OSError) or (isinstance(error, ValueError | TypeError) and _is_ours(error))):
        return str(error)
    what = ": ".join(filter(None, (type(error).__name__, str(error))))
    return (
        f"That did not work ({what}). Try it again, or with other settings. "
        "If it keeps failing, save the study, restart the kernel and run the cell again."
    )


def _is_ours(error: BaseException) -> bool:
    """Whether this package raised it on purpose. Python and numpy raise errors of the same types."""
    frames = traceback.extract_tb(error.__traceback__)
    return not frames or (_PACKAGE in Path(frames[-1].filename).parents and (frames[-1].line or "").startswith("raise"))
