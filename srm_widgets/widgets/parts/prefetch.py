"""Lets the browser fetch its libraries while the kernel is still importing and fitting, and not afterwards."""

from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.assets import script


class _Prefetch(w.Scripted):
    _esm = script("parts/prefetch.js")


def prefetch() -> None:
    """Sends two widgets that are never shown. The browser fetches ipywidgets' controls when it hears of the first.

    They stay open: anywidget takes one that is closed while it loads for a failure.
    """
    _ = w.Box().model_id, _Prefetch().model_id
