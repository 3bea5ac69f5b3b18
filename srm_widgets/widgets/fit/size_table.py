"""The editable history of the program's size, for the evolving model."""

from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import pandas as pd
import traitlets as t

from srm_widgets.data.records import Record
from srm_widgets.study.state import State
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.controls import typed


class SizeTable(anywidget.AnyWidget):
    """Each row is three texts: after which failure, the size, and the developed size if that differs.

    A draft stays in the table until the record's own history changes, so a refused edit can be put right.
    """

    _esm = script("fit/size_table.js")

    rows: t.List[list[str]] = t.List().tag(sync=True)

    def __init__(self, change: Callable[[Callable[[State], State]], None]) -> None:
        super().__init__()
        self._data: Record | None = None

        def edited(_: object, message: dict[str, Any], buffers: object) -> None:
            change(lambda state: state.updated({"data": state.data and _with_rows(state.data, message["rows"])}))

        self.on_msg(edited)

    def render(self, state: State) -> None:
        if state.data is self._data or state.data is None:
            return
        self._data, size = state.data, state.data.size
        if size is None:
            self.rows = [["0", "", ""]]
            return
        after = np.append(0, np.searchsorted(state.data.to_times().times, size.index[1:], side="right"))
        self.rows = [
            [str(failure), f"{whole:.12g}", f"{developed:.12g}" * (developed != whole)]
            for failure, (whole, developed) in zip(after, size.to_numpy().tolist(), strict=True)
        ]


def _with_rows(data: Record, rows: list[list[str]]) -> Record:
    numbers = [(typed(after), typed(size), typed(developed.strip() or size)) for after, size, developed in rows]
    history = pd.DataFrame(sorted(numbers), columns=["after_failure", "size", "developed"])
    if (repeated := history["after_failure"][history["after_failure"].duplicated()]).size:
        raise ValueError(f"Two rows give the size after failure {repeated.iloc[0]:g}. Remove one.")
    return data.with_details(size=history if numbers else None)
