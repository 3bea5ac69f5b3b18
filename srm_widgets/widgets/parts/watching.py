"""Looks at the files of the studies on show every few seconds, in one thread for all of them."""

import contextlib
import threading
import time
from typing import Protocol
from weakref import WeakSet

_INTERVAL = 2


class Watcher(Protocol):
    def look(self) -> None: ...


_WATCHERS: WeakSet[Watcher] = WeakSet()


def _watch() -> None:
    while True:
        time.sleep(_INTERVAL)
        # A file that cannot be looked at now, or a set that has just grown, is tried again the next time.
        with contextlib.suppress(OSError, RuntimeError):
            for watcher in list(_WATCHERS):
                watcher.look()


_THREAD = threading.Thread(target=_watch, daemon=True, name="srm-widgets watcher")


def watch(watcher: Watcher) -> None:
    """Has it look for as long as it exists, unless there are no threads, as under WebAssembly."""
    _WATCHERS.add(watcher)
    if not _THREAD.is_alive():
        with contextlib.suppress(RuntimeError):
            _THREAD.start()
