"""The backlog page of the Decide tab: how many will be open, and what if fixing or finding changed pace."""

from functools import partial

from srm_widgets.data.base import caption
from srm_widgets.forecasting.answers import caution_on
from srm_widgets.forecasting.forecast import Forecast
from srm_widgets.study import decisions
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.goal_picker import HorizonEntry
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Entry, Typed, ViewMenu, button, columns, on_value, show, styled
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

_SLIDERS = {
    "fixing": ("Pace of fixing", "What if defects were closed faster, or more slowly?", 25, 400),
    "arrivals": ("New defects", "What if fewer were found from now on, or more?", 0, 200),
}


class BacklogPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "backlog", "Forecasting")
        self._limit = Entry("Open defects, at most", "The study's one target", self._set_limit, self._dismiss)
        self._other_target, self._replaced = w.HTML(), ""
        self._limit.blank = "type one"
        self._horizon = HorizonEntry(self._aim, self._dismiss)
        self._sliders, self._labels = {}, {name: w.HTML() for name in _SLIDERS}
        for name, (label, hint, low, high) in _SLIDERS.items():
            options = {"min": low, "max": high, "step": 5, "readout": False, "description": label, "tooltip": hint}
            self._sliders[name] = styled(w.IntSlider(100, **options), "what-if")
            on_value(self._sliders[name], partial(self._slide, name))
        self._reset = button("As things are", "Put both back to 100%", self._as_things_are)
        self._views, self._chart, self._answers = ViewMenu(self._refresh), LiveChart(320), w.HTML()
        what_if = [each for name in _SLIDERS for each in (self._labels[name], self._sliders[name])]
        questions = styled(w.VBox([self._limit, self._other_target, self._horizon]), "form")
        controls = [questions, w.VBox(what_if), self._reset, self._answers]
        self._start(columns(controls, [self._views, self._chart]))

    def _basis(self, state: State) -> tuple[object, ...]:
        return (state.fit,) if Questions(state).by_model else ()

    def _compute(self, state: State) -> Forecast:
        return Questions(state).forecast

    def _set_limit(self, typed: Typed) -> None:
        self._replaced = _other_target(self._state)
        self._aim("open_defects", typed)

    def _tell_of_other_target(self, state: State) -> None:
        """Before a limit takes its place, and again just after."""
        if other := _other_target(state):
            words = markup.text(f"A study has one target. A limit here replaces {other}.", "muted")
        elif self._replaced:
            words = markup.text(f"A study has one target, so this replaced {self._replaced}.", "caution")
        else:
            words = ""
        self._other_target.value, self._replaced = words, ""
        show(self._other_target, words)

    def _slide(self, name: str, percent: int) -> None:
        if percent != _percent(self._state, name):
            self._aim(name, lambda: None if percent == 100 else percent / 100)

    def _as_things_are(self) -> None:
        self._change(lambda state: state.updated({"targets": state.targets | dict.fromkeys(_SLIDERS)}))

    def _show(self, state: State, result: Forecast) -> None:
        if result.data.n_open is None:
            return
        asked = Questions(state, result)
        first, *others = answers = asked.backlog_answers
        self._say(first.sentence, f"{caption(result.data)}.", caution=caution_on(answers), sure=first.is_sure)
        self._answers.value = "".join(map(markup.text, [*(each.words for each in others), str(result.time_to_fix)]))
        self._limit.display(state.targets.open_defects)
        self._tell_of_other_target(state)
        self._horizon.render(state, result.data)
        for name, slider in self._sliders.items():
            slider.value = _percent(state, name)
            self._labels[name].value = markup.text(f"{slider.description}: {state.targets.get(name, 1):.0%}")
        show(self._reset, state.targets.what_if)
        self._chart.draw(decisions.chart(asked, self._views.offer(decisions.BACKLOG_VIEWS)))


def _other_target(state: State) -> str:
    """The study's target in words, if it is on the failure rate."""
    words = Questions(state).rate_goal.words
    return words[:1].lower() + words[1:]


def _percent(state: State, name: str) -> int:
    """The slider's notch for the study's factor."""
    return int(min(max(round(100 * state.targets.get(name, 1)), _SLIDERS[name][2]), _SLIDERS[name][3]))
