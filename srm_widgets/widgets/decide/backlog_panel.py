"""The backlog page of the Decide tab: how many will be open, and what if fixing or finding changed pace."""

from functools import partial

from srm_widgets.data import speech
from srm_widgets.forecasting.answers import rough_percent
from srm_widgets.forecasting.forecast import Forecast
from srm_widgets.forecasting.gate_wording import pace_needed
from srm_widgets.forecasting.readiness import FIXING_NOTCHES
from srm_widgets.study import decisions
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import ViewMenu, button, columns, on_value, show, styled
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

_SLIDERS = {
    "fixing": (
        "Pace of fixing",
        "What if defects were closed faster, or more slowly?",
        FIXING_NOTCHES[0],
        FIXING_NOTCHES[-1],
    ),
    "arrivals": ("New defects", "What if fewer were found from now on, or more?", 0, 200),
}


class BacklogPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "backlog", "Forecasting")
        self._sliders, self._labels = {}, {name: w.HTML() for name in _SLIDERS}
        for name, (label, hint, low, high) in _SLIDERS.items():
            options = {"min": low, "max": high, "step": 5, "readout": False, "description": label, "tooltip": hint}
            self._sliders[name] = styled(w.IntSlider(100, **options), "what-if")
            on_value(self._sliders[name], partial(self._slide, name))
        self._reset = button("As things are", "Put both back to 100%", self._as_things_are)
        self._views, self._chart, self._answers = ViewMenu(self._refresh), LiveChart(320), w.HTML()
        what_if = [each for name in _SLIDERS for each in (self._labels[name], self._sliders[name])]
        controls = [w.VBox(what_if), self._reset, self._answers]
        self._start(columns(controls, [self._views, self._chart]))

    def _basis(self, state: State) -> tuple[object, ...]:
        return (state.fit,) if Questions(state).by_model else ()

    def _compute(self, state: State) -> Forecast:
        return Questions(state).forecast

    def _slide(self, name: str, percent: int) -> None:
        if percent != _percent(self._state, name):
            self._aim(name, lambda: None if percent == 100 else percent / 100)

    def _as_things_are(self) -> None:
        self._change(lambda state: state.updated({"targets": state.targets | dict.fromkeys(_SLIDERS)}))

    def _show(self, state: State, result: Forecast) -> None:
        if result.data.n_open is None:
            return
        asked = Questions(state, result)
        backlog, others = asked["backlog"], [str(result.time_to_fix)]
        subject = f"{speech.subject(asked.data)}."
        if (gate := asked.gate) is None:
            answer = (
                backlog.sentence
                if state.targets.what_if or asked.by_model
                else "Drag a slider to see what would change the backlog."
            )
            self._say(answer, subject, "Set criteria on the Overview to see their chance here.", sure=backlog.is_sure)
        else:
            changed = asked["what_if"] if state.targets.what_if else gate
            needed, others = pace_needed(changed), [backlog.sentence] * (changed is not gate or asked.by_model) + others
            if changed is gate:
                now = f"As things are, the chance is {rough_percent(gate.chance)}. {needed}"
                self._say(now, subject, "Drag a slider, and watch the chance.", sure=gate.is_sure)
            else:
                answer = f"{changed.conditions[0]}, the chance is {rough_percent(changed.chance)}."
                self._say(answer, f"As things are, it is {rough_percent(gate.chance)}.", needed, sure=changed.is_sure)
        self._answers.value = "".join(map(markup.text, others))
        for name, slider in self._sliders.items():
            slider.value = _percent(state, name)
            self._labels[name].value = markup.text(f"{slider.description}: {state.targets.get(name, 1):.0%}")
        show(self._reset, state.targets.what_if)
        self._chart.draw(decisions.chart(asked, self._views.offer(decisions.BACKLOG_VIEWS)))


def _percent(state: State, name: str) -> int:
    """The slider's notch for the study's factor."""
    return int(min(max(round(100 * state.targets.get(name, 1)), _SLIDERS[name][2]), _SLIDERS[name][3]))
