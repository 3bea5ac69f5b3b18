"""Lets long work be watched, and be stopped from another thread."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from threading import Event

stop_signal: ContextVar[Event | None] = ContextVar("stop_signal", default=None)
watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)
"""It is told in words how far the work has got."""


class Cancelled(Exception):
    """The result is no longer wanted."""


def checkpoint() -> None:
    """Call between the steps of a long computation."""
    signal = stop_signal.get()
    if signal is not None and signal.is_set():
        raise Cancelled


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Gives a way to say how far slow work has got: to the widget that watches it, or else on a passing line."""
    if tell := watcher.get():
        yield tell
        return
    # A notebook shows standard error as a fault. Elsewhere, only a terminal can take a line back.
    stream = sys.stdout if "ipykernel" in type(sys.stdout).__module__ else sys.stderr
    is_shown, width = stream is sys.stdout or bool(stream and stream.isatty()), 0

    def write(words: str) -> None:
        nonlocal width
        if is_shown:
            print(f"{words}…".ljust(width := max(width, len(words) + 1)), end="\r", file=stream, flush=True)

    try:
        yield write
    finally:
        if width:
            print(" " * width, end="\r", file=stream, flush=True)


def pause(seconds: float) -> None:
    """Waits, unless the work is stopped meanwhile."""
    (stop_signal.get() or Event()).wait(seconds)
    checkpoint()
