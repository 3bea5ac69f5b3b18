"""Where the project stands: one answer, a few figures and a chart."""

from typing import Any

from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.defects import UNCLASSIFIED
from srm_widgets.forecasting.replay import Replay
from srm_widgets.study.questions import Questions
from srm_widgets.study.releases import in_order
from srm_widgets.study.state import State
from srm_widgets.study.story import Story
from srm_widgets.study.study import Study
from srm_widgets.widgets.overview.criteria_editor import CriteriaEditor
from srm_widgets.widgets.overview.entries import HorizonEntry
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import Fold, ViewMenu, button, columns, show, styled
from srm_widgets.widgets.parts.form import Field, Form
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

_MOST_RELEASES = 100


class OverviewPanel(ResultPanel):
    """The study's story. Its cautions, whose length is not known, stand beside the plot and not above it."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "overview", "Forecasting")
        self._chart, self._figures, self._lines, self._details = LiveChart(330), w.HTML(), w.HTML(), w.HTML()
        self._criteria = CriteriaEditor(self._change, self._dismiss)
        self._horizon, self._predecessors = HorizonEntry(self._aim, self._dismiss), Form(self._choose_predecessors)
        self._views = ViewMenu(self._refresh)
        self._replaying = Activity(self._leave_the_replay)
        self._replayed: tuple[object, Replay | None] = None, None
        """The question that was last replayed, and its answer once that is ready."""
        hint = "Count no report that was closed as a duplicate, as invalid or as not reproducible"
        self._rejected, self._folded_rejected = (
            styled(w.HBox([w.HTML(), button("Leave out", hint, self._leave_out_rejected)]), "rejected") for _ in "12"
        )
        rest = w.VBox([self._details, self._folded_rejected, self._predecessors])
        self._more = Fold("More", rest, self._refresh, "The rest of the story")
        form = styled(w.VBox([self._horizon]), "form")
        beside = [self._figures, self._criteria, form, self._lines, self._rejected, self._more]
        self._start(columns(beside, [styled(w.HBox([self._views, self._replaying]), "bar"), self._chart]))

    def _arranged(self) -> tuple[Any, ...]:
        """The headline always has the same room, so that the plot stays put when the answer changes."""
        return styled(w.VBox([self._headline, *self._progress]), "lead"), self._body

    def _compute(self, state: State) -> object:
        # The slow part, which no criterion or horizon changes.
        return Questions(state).assessment.forecast.track_record

    def _show(self, state: State, result: object) -> None:
        story = Story(Questions(state))
        self._say(story.headline, story.subject, sure=story.is_sure)
        figures, lines, folded = markup.figures(story.figures), story.lines, ""
        if is_crowded := len(story.criteria) > 1:
            # The table has figures of its own, and takes most of the words that a first screen can bear.
            figures, lines, folded = "", lines[:1], figures + markup.facts(lines[1:])
        self._figures.value = figures
        self._lines.value = markup.facts(lines) + markup.text("".join(story.cautions[:1]), "caution")
        for row, is_wanted in ((self._rejected, not is_crowded), (self._folded_rejected, is_crowded)):
            row.children[0].value = markup.text(story.rejected, "muted")
            show(row, story.rejected and is_wanted)
        self._criteria.render(story)
        self._horizon.render(state, story.data)
        self._more.retitle(story.fold_title)
        if self._more.is_open:
            cautions = markup.text(" ".join(story.cautions[1:]), "caution")
            self._details.value = cautions + folded + markup.facts(story.details)
            self._predecessors.fields = _predecessor_fields(state)
            self._predecessors.restore()
        if (view := self._views.offer(story.views)) == "replay":
            self._show_replay(story.asked)
        else:
            self._leave_the_replay(self._views.value)
            self._chart.draw(story.chart(view))

    def _show_replay(self, asked: Questions) -> None:
        def progress(done: int, count: int) -> None:
            self._replaying.tell(f"Replaying, {done} of {count}")

        def take(replay: Replay) -> None:
            self._replayed = question, replay
            show(self._chart, True)
            self._chart.draw(replay.chart())

        if (question := (id(asked.data), asked.data, asked.criteria, asked.horizon)) != self._replayed[0]:
            self._replayed = question, None
            show(self._chart, False)
            self._replaying.run("Replaying", lambda: asked.replay(progress), take)
        elif self._replayed[1]:
            take(self._replayed[1])

    def _leave_the_replay(self, view: str | None = None) -> None:
        """Stops any replay. With no other view to go to, as after Cancel, this turns to the first."""
        if self._replayed[1] is None:
            self._replayed = None, None
        show(self._chart, True)
        if view:
            self._replaying.clear()
        else:
            self._views.index = 0

    def _leave_out_rejected(self) -> None:
        from srm_widgets.study.refresh import without_rejected  # A first plot need not wait for the reader.

        self._change(without_rejected)

    def _choose_predecessors(self, key: str, names: Any) -> None:
        self._update(predecessors=names if key == "predecessors" else None)


def _predecessor_fields(state: State) -> list[Field]:
    if not (state.data and state.release):
        return []
    named = details_of(state.data).members[state.release[0]]
    names = in_order([name for name in named if name not in (state.release[1], UNCLASSIFIED)])
    used = [str(origin_of(each).release) for each in state.earlier]
    options = [(name, name) for name in dict.fromkeys([*used[::-1], *names[::-1][:_MOST_RELEASES]])]
    hint = "The earlier releases that guide this one's forecast. Of those that began before it, the last four count"
    fields = [Field(key="predecessors", type="checks", label="Predecessors", hint=hint, value=used, options=options)]
    back = Field(key="by version", type="button", label="Go by version", hint="Let their version numbers choose them")
    return fields + [back] * (state.predecessors is not None)
