"""Keeps Python's search for garbage out of the wait for a first plot."""

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """For brief work that makes many objects and almost no garbage. Looking for some would add a sixth to its time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
