"""What every widget on a study shares."""

import base64
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, TypeVar

import ipywidgets
from IPython.display import display
from traitlets import Bunch

from srm_widgets.charts.figure import figure
from srm_widgets.study.sources import Source
from srm_widgets.study.state import State
from srm_widgets.study.study import Study, as_study, state_of
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.assets import stylesheet
from srm_widgets.widgets.parts.changing import change
from srm_widgets.widgets.parts.controls import close_all, is_hidden, styled
from srm_widgets.widgets.parts.frame import Frame
from srm_widgets.widgets.parts.still import OnShow, Still

_Built = TypeVar("_Built")

NO_DATA = "No data yet. Load some with the data loader, or set study.data."
is_inside = ContextVar("is_inside", default=False)
"""A panel that is built inside another relies on the stylesheet and the frame of that one."""


class StudyPanel(w.Deferred, ipywidgets.VBox):  # type: ignore[misc]
    """A subclass builds its controls, calls `_start`, and draws each new state in `_render`.

    `_render` sets the controls, which calls their handlers. So a handler does nothing if the study already agrees
    with it, and no flag is needed to tell a user's change from an echo.
    """

    def __init__(self, study: Study | Source | None, style: str) -> None:
        super().__init__()
        styled(self, "panel", style)
        self._study = as_study(study)
        self._activity = Activity(self._refresh)
        self._awake, self._style = True, style
        self._frame: Frame | None = None
        self.observe(self._page_turned, "shown", type="page")

    @property
    def study(self) -> Study:
        """The study that this widget shows and changes."""
        return self._study

    @property
    def _state(self) -> State:
        return state_of(self._study)

    def _start(self, *children: Any) -> None:
        self.children = children
        self._study.observe(self._study_changed, "_state", type="state")
        self._refresh()
        if not is_inside.get():
            self._framed()

    def _framed(self) -> Frame:
        """Gives the panel what it needs to stand alone."""
        if self._frame is None:
            self._frame = Frame(self._study, self._style)
            sheet = styled(w.HTML(f"<style>{stylesheet()}</style>"), "hidden")
            self.children = (sheet, self._frame, self._frame.activity, *self.children)
        return self._frame

    def close(self) -> None:
        """Closes all that it holds, too."""
        close_all([self])

    def _render(self, state: State) -> None:
        raise NotImplementedError

    def _study_changed(self, _: object) -> None:
        if self.is_closed:
            self._study.unobserve(self._study_changed, "_state", type="state")
            return
        self._activity.forget_trouble()
        if self._awake:
            self._refresh()

    def _page_turned(self, turn: Bunch) -> None:
        slept, self._awake = not self._awake, turn.new
        if slept and self._awake:
            self._refresh()

    def _refresh(self) -> None:
        try:
            self._render(self._state)
        except Exception as error:
            self._activity.report(error)

    def _dismiss(self) -> None:
        """Takes away the trouble on show, once the user has gone back to what the study holds."""
        if self._activity.trouble:
            self._activity.forget_trouble()
            self._refresh()

    def _change(self, step: Callable[[State], State], doing: str = "Fitting") -> None:
        change(self._study, self._activity, step, doing)

    def _update(self, **settings: Any) -> None:
        self._change(lambda state: state.updated(settings))

    def _aim(self, name: str, value: Callable[[], object]) -> None:
        """Sets one of the study's targets."""
        self._change(lambda state: state.updated({"targets": state.targets | {name: value()}}))

    def __repr__(self) -> str:
        # It is sent ahead of the first plot, so it leaves out the fit, whose cautions take several fits to find.
        return f"<{type(self).__name__} on {repr(data) if (data := self._state.data) else 'no data yet'}>"

    def _figure(self) -> Any:
        """A still picture of what is on show, if there is anything. This one is of the first chart in view."""
        return figure(chart) if (chart := first_chart(self)) else None

    def _in_words(self) -> str:
        """The answer on show, as plain text."""
        found = (
            markup.answer_in(each.value) if isinstance(each, w.HTML) else getattr(each, "lines", ())
            for each in in_view(self)
        )
        return "\n".join(line for lines in found for line in lines)

    def _live_bundle(self) -> dict[str, Any]:
        # ipywidgets would cut the text short.
        return dict(super()._repr_mimebundle_()) | {"text/plain": repr(self)}

    def _still_bundle(self) -> dict[str, Any]:
        from srm_widgets.charts.static import picture

        if not (drawn := self._figure()):
            return {}
        return {"image/png": base64.b64encode(picture(drawn, "png")).decode(), "text/plain": repr(self)}

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The widget, and a picture of it for viewers that have no kernel."""
        return self._live_bundle() | self._still_bundle()

    def _ipython_display_(self) -> None:
        frame = self._framed()
        styled(self, "pictured")
        # This text is never renewed, so it says nothing about the study.
        display(self._live_bundle() | {"text/plain": f"<{type(self).__name__}>"}, raw=True)  # type: ignore[no-untyped-call]
        Still(self._study, self.model_id, frame, self._on_show, self._still_bundle)

    def _on_show(self) -> OnShow:
        notices = [bar["words"] for bar in self._framed().bars if bar["kind"] == "scope"]
        busy = [each for each in in_view(self) if isinstance(each, Activity) and each.doing]
        return OnShow("\n".join([*notices, self._in_words()]), (self._state, first_chart(self)), busy)


def inside(build: Callable[[], _Built]) -> _Built:
    """Builds panels that are to stand inside another."""
    token = is_inside.set(True)
    try:
        return build()
    finally:
        is_inside.reset(token)


class Pages(w.Tab):  # type: ignore[misc]
    """Tabs that are built when they are first opened. The panels on a hidden one do no work until it is shown again."""

    titles: Any
    selected_index: Any

    def __init__(self, builders: dict[str, Callable[[], list[Any]]]) -> None:
        self._builders, self._pages = builders, {title: w.VBox() for title in builders}
        super().__init__(list(self._pages.values()), titles=list(builders), selected_index=0)
        self.observe(lambda _: self.wake(True), "selected_index")

    def leave_out(self, *titles: str) -> None:
        """Offers all of the pages but these."""
        if (kept := tuple(title for title in self._pages if title not in titles)) != self.titles:
            was_open = self.titles[self.selected_index or 0]
            for title in titles:
                _wake(self._pages[title], False)
            with self.hold_sync(), self.hold_trait_notifications():
                self.children = [self._pages[title] for title in kept]
                self.selected_index = kept.index(was_open) if was_open in kept else 0
            self.titles = kept

    def wake(self, shown: bool) -> None:
        for title, page in self._pages.items():
            if (is_open := shown and page is self.children[self.selected_index or 0]) and not page.children:
                page.children = inside(self._builders[title])
            _wake(page, is_open)


def _wake(widget: Any, shown: bool) -> None:
    if isinstance(widget, Pages):
        widget.wake(shown)
        return
    widget.notify_change(Bunch(name="shown", type="page", new=shown))
    for child in getattr(widget, "children", ()):
        _wake(child, shown)


def in_view(widget: Any) -> Iterator[Any]:
    """The widget and all that it holds, except for what is hidden or on a closed tab."""
    if not is_hidden(widget):
        yield widget
        children = getattr(widget, "children", ())
        for child in [children[widget.selected_index]] if isinstance(widget, Pages) else children:
            yield from in_view(child)


def first_chart(widget: Any) -> Any:
    return next(filter(None, (getattr(each, "chart", None) for each in in_view(widget))), None)
