"""Lets the browser fetch its libraries while the kernel is still importing and fitting, and not afterwards."""

from typing import Any

from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.assets import script


class _Prefetch(w.Scripted):
    _esm = script("parts/prefetch.js")


def announce(widget: Any) -> None:
    """Sends a widget that is never shown, since the browser fetches a library when it hears of its first widget.

    It stays open: anywidget takes one that is closed while it loads for a failure.
    """
    _ = widget.model_id


def announce_controls() -> None:
    announce(w.Box())
    announce(_Prefetch())
