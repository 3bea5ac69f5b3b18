"""A tracker's parts side by side. A click narrows the study to one."""

from typing import Any

import pandas as pd
import traitlets as t

from srm_widgets.data import speech
from srm_widgets.data.base import details_of
from srm_widgets.forecasting.wording import period_for
from srm_widgets.study import standings
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.controls import button, offer, on_value, show, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.result_panel import ResultPanel


class PartsTable(w.Scripted):
    """Each of `rows` has the fields of a `Standing`. `chosen` is the name of the row that the study is narrowed to."""

    _esm = script("overview/parts_table.js")

    rows: t.List[dict[str, Any]] = t.List().tag(sync=True)
    title = t.Unicode().tag(sync=True)
    period = t.Unicode().tag(sync=True)
    lately = t.Unicode().tag(sync=True)
    chosen = t.Unicode(None, allow_none=True).tag(sync=True)


class PartsPanel(ResultPanel):
    """It is hidden unless the data have classes. Its rows are of the whole data, so choosing one leaves them be."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "parts", "Forecasting each part")
        self._by = w.Dropdown(description="By", tooltip="The column by which to split the defects")
        self._releases = w.Checkbox(
            description="These are releases",
            tooltip="Put the chosen one on its own clock, and forecast it with the help of those before it",
            indent=False,
        )
        self._modules = button("Make these the modules", "Put each part in the module graph", self._make_modules)
        self._table, self._remark = PartsTable(), w.HTML()
        self._set_for: object = None
        self._narrowed_by: list[str] = []
        self._table.on_msg(lambda _, message, buffers: self._choose(message["by"], message["name"]))
        on_value(self._by, lambda name: self._refresh() if name else None)
        on_value(self._releases, self._recast)
        bar = [self._by, self._releases, csv_button("parts", self._frame_of_rows), self._modules]
        self._content = (styled(w.HBox(bar), "bar"), *self._progress, self._body)
        self._start(self._table, self._remark)

    def _arranged(self) -> tuple[Any, ...]:
        """Nothing is sent until there are classes."""
        return ()

    @property
    def _setting(self) -> str:
        return "release" if self._releases.value else "part"

    def _render(self, state: State) -> None:
        names = list(details_of(state.data).classes) if state.data else []
        show(self, names)
        if not (state.data and names):
            return
        self.children = self._content
        # A choice that is made elsewhere, as by a restored draft, brings its class into view.
        known, self._narrowed_by = self._narrowed_by, [choice[0] for choice in (state.part, state.release) if choice]
        new = [each for each in self._narrowed_by if each not in known]
        name = next(each for each in [*new, self._by.value, *self._narrowed_by, names[0]] if each in names)
        if self._set_for != (id(state.data), name):
            self._set_for = id(state.data), name
            offer(self._by, zip(names, names, strict=True), name)
            self._releases.value = standings.holds_releases(state, name)
        chosen = getattr(state, self._setting)
        self._table.chosen = chosen[1] if chosen and chosen[0] == name else None
        show(self._modules, not self._releases.value)
        if (basis := self._basis(state)) != self._computed_for:
            self._work_out(state, basis)

    def _basis(self, state: State) -> tuple[object, ...]:
        other = state.part if self._releases.value else state.release
        return (
            id(state.data),
            state.range,
            other,
            self._by.value,
            self._setting,
            state.targets.horizon,
            state.predecessors,
        )

    def _compute(self, state: State) -> standings.Standings:
        return standings.standings(state, self._by.value, self._setting)

    def _show(self, state: State, result: standings.Standings) -> None:
        data, name, horizon, rows = result
        with self._table.hold_sync():
            self._table.rows, self._table.title = [row._asdict() for row in rows], name
            self._table.period = speech.ahead(data, horizon)
            self._table.lately = f"Last {speech.period(data, period_for(data, horizon))}"
        words = [
            f"The rows split {speech.subject(data)}.",
            "Click the current release: its own forecast is the better guide."
            if self._releases.value and not state.release
            else "Click a row to look at it alone, and again to go back.",
            "Each row is forecast by itself, so they need not add up to the whole.",
            f"Only the {standings.MOST_LISTED} largest are listed." * (len(rows) == standings.MOST_LISTED),
        ]
        self._remark.value = markup.text(" ".join(words).strip(), "muted")

    def _stopped(self) -> None:
        """The old rows answer another question, so they go."""
        super()._stopped()
        self._table.rows, self._remark.value = [], ""
        self._body.remove_class("srm-stale")

    def _choose(self, name: str, value: str) -> None:
        """The row may be one of the last class's, which stay on show until the next are ready."""
        if name == self._by.value:
            self._update(**{self._setting: None if value == self._table.chosen else (name, value)})

    def _recast(self, as_releases: bool) -> None:
        """The chosen row stays chosen, as the other kind of thing."""
        old = "part" if as_releases else "release"
        if (choice := getattr(self._state, old)) and choice[0] == self._by.value:
            self._update(**{old: None, self._setting: choice})
        else:
            self._refresh()

    def _make_modules(self) -> None:
        name = self._by.value

        def step(state: State) -> State:
            return state.updated({"architecture": standings.as_modules(state, name)})

        self._change(step, "Forecasting each part")
        words = (
            "See the Modules tab. The modules share out the forecast's risk of a failure in the mission of the Decide "
            "tab. Redraw the arrows to match how your system runs."
        )
        self._remark.value = markup.text(words * (not self._activity.trouble))

    def _frame_of_rows(self) -> pd.DataFrame:
        return standings.table([standings.Standing(**row) for row in self._table.rows], self._table.title)
