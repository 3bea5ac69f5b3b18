"""Lets long computations be stopped from another thread."""

from contextvars import ContextVar
from threading import Event

stop_signal: ContextVar[Event | None] = ContextVar("stop_signal", default=None)


class Cancelled(Exception):
    """The result is no longer wanted."""


def checkpoint() -> None:
    """Call between the steps of a long computation."""
    signal = stop_signal.get()
    if signal is not None and signal.is_set():
        raise Cancelled
