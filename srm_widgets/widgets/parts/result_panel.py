"""A panel that shows something which takes a while to work out."""

from typing import Any

from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import button, show, styled
from srm_widgets.widgets.parts.panel import StudyPanel


class ResultPanel(StudyPanel):
    """`_compute` runs again, in the background if it is slow, only when `_basis` changes. `_show` draws its result.

    Until a result is ready the body is dimmed, so that an old answer is not taken for the new one.
    """

    def __init__(self, study: Study, style: str, doing: str) -> None:
        super().__init__(study, style)
        self._doing = doing
        self._computed_for: object = None
        self._result: Any = None
        self._headline = w.HTML()
        self._computing = Activity(self._stopped)
        self._retry = button("Work it out", "Start again", self._refresh)
        self._progress = (self._activity, self._computing, self._retry)
        self._body = w.VBox()
        styled(self, "answer")

    def _basis(self, state: State) -> tuple[object, ...]:
        """What the result depends on, beside the record."""
        return ()

    def _compute(self, state: State) -> Any:
        raise NotImplementedError

    def _show(self, state: State, result: Any) -> None:
        raise NotImplementedError

    def _start(self, *children: Any) -> None:
        self._body.children = children
        super()._start(*self._arranged())

    def _arranged(self) -> tuple[Any, ...]:
        """The panel's children at the start."""
        return self._headline, *self._progress, self._body

    def _say(self, answer: str, *remarks: str, caution: str = "", sure: bool = True) -> None:
        """Only an answer that is `sure` is in bold."""
        facts = markup.text(" ".join(filter(None, remarks)), "muted")
        self._headline.value = (
            markup.text(answer, "headline" if sure else "headline srm-unsure") + facts + markup.text(caution, "caution")
        )

    def _stopped(self) -> None:
        self._computed_for = None
        show(self._retry, True)

    def _render(self, state: State) -> None:
        show(self._body, state.subject and self._headline.value and self._computed_for)
        if state.subject is None:
            self._computing.clear()
            show(self._retry, False)
            self._computed_for = None
            self._say("Load some data on the Data tab first.")
        elif (basis := (id(state.subject), state.subject, *self._basis(state))) != self._computed_for:
            self._work_out(state, basis)
        elif self._result is not None:
            self._show(state, self._result)

    def _work_out(self, state: State, basis: tuple[object, ...]) -> None:
        self._computed_for, self._result, self._headline.value = basis, None, ""
        show(self._retry, False)
        self._body.add_class("srm-stale")
        self._computing.run(self._doing, lambda: self._compute(state), self._take)

    def _take(self, result: Any) -> None:
        self._result = result
        self._body.remove_class("srm-stale")
        show(self._body, True)
        self._show(self._state, result)
