"""A sortable table with a row to click and a box to tick."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets as t

from srm_widgets.widgets.parts.assets import script


class RankingTable(anywidget.AnyWidget):
    """Each of `columns` has a `heading` and a `hint`. Each of `rows` has a `name`, a `title`, a `hint`, its `cells`
    as text, and their sort `keys`, of which None sorts last. `drawn` has the colour of each row that is ticked."""

    _esm = script("compare/ranking_table.js")

    columns: t.List[dict[str, Any]] = t.List().tag(sync=True)
    rows: t.List[dict[str, Any]] = t.List().tag(sync=True)
    chosen = t.Unicode().tag(sync=True)
    drawn: "t.Dict[str, str]" = t.Dict().tag(sync=True)

    def __init__(self, choose: Callable[[str], object], tick: Callable[[str], object]) -> None:
        super().__init__()
        self.on_msg(lambda _, message, buffers: (tick if message["tick"] else choose)(message["name"]))
