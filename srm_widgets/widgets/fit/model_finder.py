"""Finds a model by any name that it goes by."""

from collections.abc import Callable
from typing import Any

from srm_widgets.models.aliases import Alias, folded
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import find
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.controls import ButtonPool, button, styled
from srm_widgets.widgets.parts.hand import by_hand

_MOST_FOUND = 6


class SearchBox(w.Scripted):
    """It sends its `words` at each key, with `takeFirst` set by Enter. Any message to it empties it."""

    _esm = script("fit/search_box.js")


class ModelFinder(w.VBox):  # type: ignore[misc]
    """What is typed brings up a button for each match among the `models`. A click, or Enter, calls `choose`."""

    def __init__(self, choose: Callable[[Alias], object]) -> None:
        self.models: dict[str, Model] = {}
        self._choose = choose
        self._words = SearchBox()
        self._buttons, self._remark = ButtonPool(self._make_button), w.HTML()
        self._words.on_msg(self._typed)
        super().__init__([self._words])
        styled(self, "finder")

    def _make_button(self, alias: Alias) -> Any:
        return button("", "", lambda: self._pick(alias))

    def _pick(self, alias: Alias) -> None:
        self._words.send({})
        self._search("")
        self._choose(alias)

    def _typed(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if (found := self._search(message["words"])) and message["takeFirst"]:
            by_hand(lambda: self._pick(found[0]))

    def _search(self, words: str) -> list[Alias]:
        found = find(words, self.models.values())
        found.sort(key=lambda alias: not folded(alias.name).startswith(folded(words)))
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
        return found
