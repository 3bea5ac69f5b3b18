"""Finds a model by any name that it goes by."""

from collections.abc import Callable
from typing import Any

from srm_widgets.models.aliases import Alias
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import find
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import ButtonPool, button, on_value, styled

_MOST_FOUND = 6


class ModelFinder(w.VBox):  # type: ignore[misc]
    """What is typed brings up a button for each match among the `models`. A click on one calls `choose`."""

    def __init__(self, choose: Callable[[Alias], object]) -> None:
        self.models: dict[str, Model] = {}
        self._choose = choose
        self._words = w.Text(
            description="Find", placeholder="Gompertz, Duane, S-shaped…", tooltip="Find a model by a name or a word"
        )
        self._buttons, self._remark = ButtonPool(self._make_button), w.HTML()
        on_value(self._words, self._search)
        super().__init__([self._words])
        styled(self, "finder")

    def _make_button(self, alias: Alias) -> Any:
        def pick() -> None:
            self._words.value = ""
            self._choose(alias)

        return button("", "", pick)

    def _search(self, words: str) -> None:
        found = find(words, self.models.values())
        buttons, remarks = self._buttons.take(found[:_MOST_FOUND]), []
        for each, alias in zip(buttons, found, strict=False):
            model = self.models[alias.model]
            each.description = model.title if alias.name == model.title else f"{alias.name}: {model.title}"
            each.tooltip = model.assumptions
            remarks += [f"For {alias.name}, use {model.title}{alias.how}."] * bool(alias.how)
        if len(found) > _MOST_FOUND:
            remarks.append(f"And {len(found) - _MOST_FOUND} more: type on to narrow them down.")
        elif words.strip() and not found:
            remarks.append("No model for these data goes by that name.")
        self._remark.value = markup.text(" ".join(remarks), "muted")
        self.children = [self._words, *buttons, self._remark]
