"""The trend of the whole record, and the choice of a range."""

from functools import partial

from srm_widgets.analysis.trend import TREND_VIEWS, Trend, advice, chart, laplace
from srm_widgets.charts.chart import Zoom
from srm_widgets.data import clock, speech, typed_times
from srm_widgets.data.base import origin_of
from srm_widgets.study.narrowing import NARROWED_TABS, in_words
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Typed, button, columns, editable, on_value, styled
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel
from srm_widgets.widgets.parts.time_entry import TimeEntry


class TrendPanel(ResultPanel):
    """Dragging across the plot chooses the range to which everything is fitted."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "trend", "Testing the trend")
        self._views = w.Dropdown(
            options=[(title, name) for name, title in TREND_VIEWS.items()], description="Show", tooltip="What to plot"
        )
        self._ends = [
            TimeEntry(
                "From",
                "Where the range starts: a date for dated data",
                lambda typed: self._type(0, typed),
                self._dismiss,
            ),
            TimeEntry("to", "Where the range stops", lambda typed: self._type(1, typed), self._dismiss),
        ]
        self._suggest = button("Use the suggestion", "Fit to the range in which growth holds", self._take_suggestion)
        self._whole = button("Use it all", "Fit to the whole record", lambda: self._update(range=None))
        self._advice, self._in_range = w.HTML(), w.HTML()
        self._chart = LiveChart(320, self._brush)
        on_value(self._views, lambda _: self._refresh())
        hint = styled(w.HTML(markup.text("Drag across the plot to choose a range", "muted")), "hint")
        controls = [
            self._advice,
            styled(w.HBox(self._ends), "bar"),
            w.HBox([self._suggest, self._whole]),
            self._in_range,
        ]
        self._start(columns(controls, [styled(w.HBox([self._views, hint]), "bar"), self._chart]))

    def _compute(self, state: State) -> Trend:
        assert state.data is not None
        trend = laplace(state.data)
        _ = trend.suggested_range
        return trend

    def _brush(self, zoom: Zoom | None) -> None:
        if (data := self._state.data) is None or zoom is None:
            self._update(range=None)
            return
        start, stop = (clock.cut_near(data, t) for t in zoom[:2])
        if start < stop:
            self._update(range=(start, stop))

    def _type(self, side: int, typed: Typed) -> None:
        def step(state: State) -> State:
            ends: list[float | None] = list(state.range or (0, None))
            entry = self._ends[side].value.strip()
            if (data := state.data) and data.start and entry and typed_times.length_of(data, entry) is None:
                t = min(max(clock.time_of(data, entry, inclusive=bool(side)), 0.0), data.end)
                ends[side] = clock.cut_near(data, t) if data.kind == "counts" else t
            else:
                ends[side] = typed()
            return state.updated({"range": (ends[0] or 0, ends[1])})

        self._change(step)

    def _take_suggestion(self) -> None:
        if self._result:
            self._update(range=self._result.suggested_range)

    def _show(self, state: State, result: Trend) -> None:
        data, part, chosen = result.data, state.range, in_words(state.release, state.part)
        if chosen:
            why = "The plot and the range are of all of these."
            self._say(f"All of the data, not only {chosen}: {result}", f"{speech.subject(data)}.", why, sure=False)
        else:
            self._say(str(result), f"{speech.subject(data)}.")
        self._advice.value = markup.text("Range to analyse", "name") + markup.text(advice(result))
        for entry, end, whole in zip(self._ends, part or (None, None), (0, data.end), strict=True):
            entry.data = data
            entry.display(end, whole, partial(clock.until if whole else clock.when, data) if data.start else editable)
        self._suggest.disabled = result.suggested_range in (None, part or (0, data.end))
        self._whole.disabled = part is None
        self._in_range.value = markup.text(f"{NARROWED_TABS} use the whole record.", "muted")
        if (part or chosen) and (subject := state.subject):
            uses = f"{NARROWED_TABS} use {origin_of(subject).part}: {clock.extent(subject, speech.noun(subject))}."
            where = f"In {chosen}{', within that range' * bool(part)}" if chosen else "In that range"
            self._in_range.value = markup.text(uses) + markup.text(f"{where}: {laplace(subject)}")
        self._chart.draw(chart(result, self._views.value, part))
