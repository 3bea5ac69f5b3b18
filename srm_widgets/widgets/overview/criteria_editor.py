"""The one place where a study's exit criteria are edited."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import traitlets as t

from srm_widgets._text import one_unit, units
from srm_widgets.data import speech
from srm_widgets.data.base import details_of
from srm_widgets.data.defects import level_of
from srm_widgets.data.records import Record
from srm_widgets.forecasting.criterion import KINDS, Criterion, span_of
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.story import Story
from srm_widgets.study.targets import GOALS
from srm_widgets.widgets.overview.entries import LimitEntry
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.controls import Typed, button, offer, on_value, show, styled
from srm_widgets.widgets.parts.form import Field, Form
from srm_widgets.widgets.parts.time_entry import TimeEntry

_MOST_VALUES = 100
_SPANS = {"new_defects": ("within", "In the last"), "reliability": ("mission", "Over a mission of")}


class CriteriaTable(w.Scripted):
    """Each of `rows` has a criterion's words, its figure now, its chance, and whether it is the hardest."""

    _esm = script("overview/criteria_table.js")

    rows: t.List[Any] = t.List().tag(sync=True)
    edited = t.Unicode(None, allow_none=True).tag(sync=True)

    @property
    def lines(self) -> list[str]:
        """The rows as plain text, for a saved notebook."""
        return [f"{words}: {now} now, chance {chance}." for words, now, chance, _ in self.rows]


class CriteriaEditor(w.VBox):  # type: ignore[misc]
    """The criteria, and a form for one of them. The form makes a criterion as soon as it has a limit.

    Until then the kind, the span and the class that it shows bear on no answer, so they are kept here.
    """

    def __init__(self, change: Callable[[Callable[[State], State]], None], retyped: Callable[[], object]) -> None:
        self._change = change
        self._story: Story | None = None
        self._edited: Criterion | None = None
        """The criterion in the form, once it is among the study's."""
        self._is_open = False
        self._where: dict[str, list[str]] = {}
        self._class = ""
        self._typed_span: float | None = None
        self._is_drawing = False
        self._table, self._classes = CriteriaTable(), Form(self._choose)
        self._kind = w.Dropdown(description="Target", tooltip="What kind of limit must be met before release")
        self._limit = LimitEntry(
            "Value of the target", "", lambda typed: change(lambda state: self._with_form(state, typed())), retyped
        )
        self._limit.tooltip = "The limit: a number, an MTTF such as 5 hours, or a rate such as 2 an hour"
        self._limit.blank = "type one"
        self._span = TimeEntry("", "The time that the limit is for", self._type_span, retyped)
        self._add = button("Add a criterion", "Add another thing that must hold on the day", lambda: self._open(None))
        self._done = button("Done", "Close this form. What you have set is kept", self._close)
        self._form = styled(
            w.VBox([styled(w.HBox([self._kind, self._limit]), "goal"), self._span, self._classes]), "form"
        )
        self._table.on_msg(lambda _, message, buffers: self._act(message["do"], message["words"]))
        on_value(self._kind, self._choose_kind)
        super().__init__([self._table, self._form, w.HBox([self._add, self._done])])
        styled(self, "criteria")

    def render(self, story: Story) -> None:
        self._story, data, criteria = story, story.data, story.asked.criteria
        # With no criteria the form shows no class, so it must not keep one.
        if (self._edited is not None and self._edited not in criteria) or (self._where and not criteria):
            self._is_open, self._edited, self._where, self._class, self._typed_span = False, None, {}, "", None
        edited, rows = self._edited, story.criteria
        with self._table.hold_sync():
            self._table.rows, self._table.edited = rows, rows[criteria.index(edited)][0] if edited else None
        noun, unit = speech.noun(data), data.unit
        titles = [
            "Open defects" * (data.n_open is not None),
            f"New {noun}s",
            f"{noun.capitalize()}s per {one_unit(unit)}",
        ]
        options = [
            (title, kind)
            for title, kind in zip([*titles, f"MTTF ({units(unit)})", "Mission reliability"], KINDS, strict=True)
            if title
        ]
        usual = "open_defects" if data.n_open is not None else "intensity"
        kind = edited.kind if edited else self._kind.value if self._kind.value in dict(options).values() else usual
        self._is_drawing = True
        try:
            offer(self._kind, options, kind)
        finally:
            self._is_drawing = False
        self._limit.data, self._limit.kind, self._span.data = data, kind, data
        self._limit.display(edited.limit if edited else None)
        self._span.description = _SPANS.get(kind, ("", ""))[1]
        self._span.display(self._typed_span, self._usual_span(kind))
        # A first screen with no criteria stays plain.
        self._classes.fields = self._class_fields(story.asked.state, data) if criteria else []
        self._classes.restore()
        is_open = self._is_open or not criteria
        for part, wanted in ((self._span, kind in _SPANS), (self._form, is_open), (self._add, criteria)):
            show(part, wanted)
        show(self._done, criteria and is_open)

    def _class_fields(self, state: State, data: Record) -> list[Field]:
        classes, release = details_of(state.data).class_values if state.data else {}, state.release
        if not (names := [name for name in classes if not (release and name == release[0])]):
            return []
        chosen = self._class if self._class in names else ""
        options = [("", f"All {speech.noun(data)}s"), *((name, f"Only some, by {name}") for name in names)]
        fields = [Field(key="class", type="select", label="Count", hint="What counts", value=chosen, options=options)]
        if chosen:
            kept = self._where.get(chosen, [])
            values = [
                (value, value)
                for value in dict.fromkeys([*sorted(classes[chosen], key=level_of)[:_MOST_VALUES], *kept])
            ]
            hint = "The values that count. With none ticked, all do"
            fields.append(Field(key="values", type="checks", label=chosen, hint=hint, value=kept, options=values))
        return fields

    def _usual_span(self, kind: str) -> float:
        assert self._story is not None
        return self._story.asked.mission if kind == "reliability" else 2 * speech.usual_step(self._story.data)

    def _act(self, action: str, words: str) -> None:
        """A click on a row that has since gone does nothing."""
        story = self._story
        for criterion, row in zip(story.asked.criteria, story.criteria, strict=True) if story else ():
            if row[0] == words and action == "edit":
                self._open(criterion)
            elif row[0] == words:
                self._change(partial(_replacing, criterion, None))

    def _open(self, criterion: Criterion | None) -> None:
        self._is_open, self._edited = True, criterion
        self._where = dict(criterion.where or {}) if criterion else {}
        self._class = next(iter(self._where), "")
        self._typed_span = (span_of(criterion, self._story.data) or None) if criterion and self._story else None
        self._redraw()

    def _close(self) -> None:
        self._open(None)
        self._is_open = False
        self._redraw()

    def _redraw(self) -> None:
        if self._story:
            self.render(self._story)

    def _choose_kind(self, kind: str | None) -> None:
        """A number means something else under another kind, so that begins a new criterion, and the old one stays."""
        if kind and not self._is_drawing:
            self._edited = self._typed_span = None
            self._redraw()

    def _choose(self, key: str, value: Any) -> None:
        if key == "class":
            self._class, self._where = value, {name: kept for name, kept in self._where.items() if name == value}
        else:
            self._where = {name: kept for name, kept in (self._where | {self._class: value}).items() if kept}
        self._redraw()
        if edited := self._edited:
            self._change(lambda state: self._with_form(state, edited.limit))

    def _type_span(self, typed: Typed) -> None:
        def step(state: State) -> State:
            self._typed_span = typed()
            return self._with_form(state, self._edited.limit) if self._edited else replace(state)

        self._change(step)

    def _with_form(self, state: State, limit: float | None) -> State:
        """The state with the form's criterion, which has this limit. With none, the criterion is removed."""
        kind, new = self._kind.value, None
        if limit is not None:
            keywords: dict[str, Any] = {kind: limit}
            keywords |= {_SPANS[kind][0]: self._typed_span or self._usual_span(kind)} if kind in _SPANS else {}
            new = Criterion(**keywords, where=self._where)
        after = _replacing(self._edited, new, state)
        self._is_open, self._edited = True, new
        return after


def _replacing(old: Criterion | None, new: Criterion | None, state: State) -> State:
    """The study's single target, if it has one, becomes a criterion like the others."""
    criteria: list[Criterion | None] = list(Questions(state).criteria)
    criteria = [new if each == old else each for each in criteria] if old in criteria else [*criteria, new]
    targets = {name: value for name, value in state.targets.items() if name not in GOALS}
    return state.updated({"criteria": list(filter(None, criteria)), "targets": targets})
