"""Titled sections, of which one is open. The titles are buttons, so that a keyboard can reach them."""

import functools
from typing import Any

import ipywidgets as w

from srm_widgets.widgets.parts.controls import button, show, styled


class Sections(w.VBox):  # type: ignore[misc]
    """Each section is a title, a tooltip and a widget. The first is open to begin with."""

    def __init__(self, *sections: tuple[str, str, Any]) -> None:
        self._titles = [
            styled(button(title, hint, functools.partial(self._toggle, index)), "section-title")
            for index, (title, hint, _) in enumerate(sections)
        ]
        self._bodies = [styled(w.VBox([content]), "section") for _, _, content in sections]
        self._offered = [True] * len(sections)
        super().__init__([part for pair in zip(self._titles, self._bodies, strict=True) for part in pair])
        self._open(0)

    def offer(self, offered: list[bool]) -> None:
        """Hides the sections that do not apply."""
        self._offered = offered
        self._open(self._opened if self._opened is None or offered[self._opened] else 0)

    def _toggle(self, index: int) -> None:
        self._open(None if index == self._opened else index)

    def _open(self, opened: int | None) -> None:
        self._opened = opened
        for index, (title, body) in enumerate(zip(self._titles, self._bodies, strict=True)):
            title.icon = "caret-down" if index == opened else "caret-right"
            show(title, self._offered[index])
            show(body, index == opened)
