"""`ModuleGraphEditor`: draw a system's modules, and see its reliability as you go."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import traitlets as t

from srm_widgets._cancel import Cancelled
from srm_widgets.architecture import layout, wording
from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.system import Architecture, from_graph, solved
from srm_widgets.data import catalogue
from srm_widgets.models.base import REGISTRY
from srm_widgets.study.graph_questions import EMPTY, GraphQuestions
from srm_widgets.study.graph_settings import DEFAULTS, GraphSettings, choices
from srm_widgets.study.state import State
from srm_widgets.study.study import Study, state_of
from srm_widgets.widgets.modules import graph_actions
from srm_widgets.widgets.modules.graph_actions import Action, Change
from srm_widgets.widgets.modules.graph_canvas import GraphCanvas
from srm_widgets.widgets.modules.graph_scene import scene
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import explained
from srm_widgets.widgets.parts.download import csv_button, picture_buttons
from srm_widgets.widgets.parts.hand import by_hand
from srm_widgets.widgets.parts.keeper import keeper_of, openings_of
from srm_widgets.widgets.parts.panel import StudyPanel, inside, is_inside
from srm_widgets.widgets.share_panel import SharePanel

_MOST_UNDONE = 200
_MOST_UNDONE_LARGE = 10


class _Step(NamedTuple):
    """What Undo brings back."""

    system: Architecture | None
    mix: Mapping[str, float] | None

    @classmethod
    def of(cls, state: State) -> _Step:
        return cls(state.architecture, state.graph_settings.mix)


class _Setting(t.TraitType[Any, Any]):
    """A trait that is a window on one of the study's graph settings."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return getattr(state_of(obj.study).graph_settings, str(self.name))

    def set(self, obj: Any, value: Any) -> None:
        obj.study.update(graph_settings={**state_of(obj.study).graph_settings, str(self.name): value})


class ModuleGraphEditor(StudyPanel):
    """A widget in which you draw a system's modules, and see its reliability as you go.

    Whatever is still missing is marked on the drawing and listed beside it. The ? button
    lists the mouse actions and the keys. The settings below belong to the study, so they
    are saved, reported and written as code. A setting that you leave as None keeps the
    study's value, which at first is the one named here.

    Parameters
    ----------
    source : Architecture or Study, optional
        The module graph to edit, or a study that holds one. By default the canvas starts
        empty.
    method : {"cheung", "gokhale", "path", "additive"}, optional
        How the system's reliability is worked out. At first it is "cheung".
    independence : float, optional
        For the method "path", the most times that a module counts in one trace. At first
        there is no limit.
    mission : float, optional
        For the method "additive", the length of time that the system must run without a
        failure. At first it is 1.
    rank_by : {"sensitivity", "gain", "cost", "budget"}, optional
        What the colours and the bars show: how much the system's reliability depends on
        each module, what it would gain if the module never failed, the module's penalty
        cost, or its share of the budget. At first it is "sensitivity".
    budget : float, optional
        The test budget to share among the modules. At first it is 10.
    mix : mapping of str to float, optional
        A weight for each profile, to answer for those profiles together. At first only the
        profile in use counts.

    Attributes
    ----------
    architecture : Architecture
        The graph as it is drawn now, with its positions. An Architecture never changes, so
        each edit makes a new one. You can set it. It is the same as `study.architecture`,
        which you can observe.
    study : Study
        The study that holds the graph and the settings.
    method, independence, mission, rank_by, budget, mix
        The settings above, which you can read and set. Set `independence` or `mix` to None
        to clear it.

    Examples
    --------
    >>> editor = srm.ModuleGraphEditor(srm.Architecture(traces="hotrod"), method="gokhale")
    >>> editor.architecture = editor.architecture.with_modules({"mysql": {"x": 400, "y": 80}})
    >>> editor.undo()
    """

    method = _Setting(help='"cheung", "gokhale", "path" or "additive".')
    rank_by = _Setting(help='"sensitivity", "gain", "cost" or "budget".')
    independence = _Setting(help="The most times that a module counts in one trace.")
    mission = _Setting(help="The additive model's length of time.")
    budget = _Setting(help="The test budget to be shared out.")
    mix = _Setting(help="A weight for each profile, to answer for them together; or None for the profile in use.")

    def __init__(
        self,
        source: Architecture | Study | None = None,
        *,
        method: str | None = None,
        independence: float | None = None,
        mission: float | None = None,
        rank_by: str | None = None,
        budget: float | None = None,
        mix: Mapping[str, float] | None = None,
    ) -> None:
        given = {
            "method": method,
            "independence": independence,
            "mission": mission,
            "rank_by": rank_by,
            "budget": budget,
            "mix": mix,
        }
        settings = {name: value for name, value in given.items() if value is not None}
        if not isinstance(source, Architecture | Study | None):
            raise TypeError(f"Expected an srm.Architecture or an srm.Study, not {type(source).__name__}.")
        GraphSettings(settings)  # Any that is wrong is refused before there is a widget to close.
        super().__init__(source if isinstance(source, Study) else None, "graph")
        if isinstance(source, Architecture):
            self.architecture = source
        self._study.update(graph_settings={**self._state.graph_settings, **settings})
        self._lock = threading.RLock()
        self._present = _Step.of(self._state)
        self._past: deque[_Step] = deque(maxlen=_MOST_UNDONE)
        self._future: deque[_Step] = deque()
        self._openings: int | None = None
        """The keeper's count of opened studies, as it was when the graph was last drawn."""
        self._sought = ""
        self._acting = False
        self._reply: dict[str, Any] = {}
        """The answer to the browser's last action."""
        self._drawn: tuple[Any, ...] = ()
        self._picture: dict[str, Any] = {}
        self._headline = w.HTML()
        self._canvas = GraphCanvas(self._act)
        links = picture_buttons(lambda: ("modules", GraphQuestions(self._state).figure()))
        saves = w.HBox([*links, csv_button("module_table", self._module_table)])
        # In the workbench, Save and share does this.
        files = [] if is_inside.get() else [inside(lambda: SharePanel(self._study, reports=False))]
        self._start(self._headline, self._canvas, saves, self._activity, *files)

    @property
    def architecture(self) -> Architecture:
        """The graph as it is drawn now. It is the study's `architecture`."""
        return self._study.architecture or EMPTY

    @architecture.setter
    def architecture(self, system: Architecture) -> None:
        self._study.architecture = system

    def undo(self) -> None:
        """Take back the last change to the graph, whether it was made here or in Python.

        The last 200 changes are kept, or 10 for a graph that is too large to draw. Opening
        another study clears them.
        """
        self._travel(self._past, self._future)

    def redo(self) -> None:
        """Make the last change that was undone again."""
        self._travel(self._future, self._past)

    def _module_table(self) -> Any:
        return solved(self.architecture).table(GraphQuestions(self._state).analysis())

    def _figure(self) -> Any:
        return GraphQuestions(self._state).figure() if self.architecture.modules else None

    def __repr__(self) -> str:
        return f"<ModuleGraphEditor on {self.architecture!r}>"

    def _study_changed(self, change: Any) -> None:
        super()._study_changed(change)
        for name in DEFAULTS:
            old, new = (getattr(state.graph_settings, name) for state in (change.old, change.new))
            if old != new:
                self.notify_change(t.Bunch(name=name, old=old, new=new, owner=self, type="change"))

    def _travel(self, source: deque[_Step], sink: deque[_Step]) -> None:
        with self._lock:
            if source:
                sink.append(self._present)
                self._present = source.pop()
                settings = {**self._state.graph_settings, "mix": self._present.mix}
                arrive = partial(self._study.update, architecture=self._present.system, graph_settings=settings)
                # A step through changes that were made by hand is one of them, even if a cell takes it.
                if keeper_of(self._study, self._style).unsaved:
                    by_hand(arrive)
                else:
                    arrive()

    # From the browser.

    def _act(self, action: Action, content: bytes) -> None:
        kind, shown = action["do"], self._state.fit
        if kind == "attach":
            self._slowly(action, "Fitting", lambda: graph_actions.attaching(action, content, shown))
        elif kind == "load":
            self._slowly(action, "Loading", lambda: self._tried(graph_actions.loading(action, content)))
        else:
            self._answer(action, lambda: self._quickly(action))

    def _quickly(self, action: Action) -> str:
        match action["do"]:
            case "undo":
                self.undo()
            case "redo":
                self.redo()
            case "find":
                self._sought = action["text"].strip()
            case "share":
                self.mix = graph_actions.mix_with(GraphQuestions(self._state).shares, action["profile"], action["text"])
            case "profile" | "as measured":
                note = self._apply(lambda graph: graph_actions.edited(_pinned(graph), action))
                self.mix = None
                return note
            case "choose" if (name := action["field"]) in DEFAULTS:
                value = action["text"] if name in choices() else graph_actions.optional(action["text"])
                if value is None and name != "independence":
                    raise ValueError(f"The {name} must be a number above 0.")
                setattr(self, name, value)
            case _:
                return self._apply(lambda graph: graph_actions.edited(_pinned(graph), action))
        return ""

    def _slowly(self, action: Action, doing: str, prepare: Callable[[], Change]) -> None:
        """Works in the background. The change is made to the graph as it is by then, so no edit is lost."""

        def work() -> Change | Exception:
            try:
                return prepare()
            except Cancelled:
                raise
            except Exception as error:
                return error

        def finish(change: Change | Exception) -> str:
            if isinstance(change, Exception):
                raise change
            return self._apply(change)

        self._activity.run(doing, work, lambda change: self._answer(action, lambda: finish(change)))

    def _tried(self, change: Change) -> Change:
        """Works a change out now, and again later only if the graph has moved on."""
        before = solved(self.architecture).graph
        result = change(before)
        return lambda graph: result if graph is before else change(graph)

    def _apply(self, change: Change) -> str:
        before = solved(self.architecture).graph
        graph, note = change(before)
        if graph != before and graph != _pinned(before):
            self.architecture = from_graph(graph)
        return note

    def _answer(self, action: Action, step: Callable[[], str]) -> None:
        """Takes the step, then draws once, with the reply. A step that fails leaves the graph as it was."""
        with self._lock:
            self._acting = True
            try:
                said = {"note": by_hand(step)}
            except Exception as error:
                said = {"error": explained(error)}
            finally:
                self._acting = False
            self._reply = {"view": action.get("view"), "number": action.get("number"), **said}
            self._refresh()

    # To the browser.

    def _render(self, state: State) -> None:
        with self._lock:
            if not self._acting:
                self._remember(_Step.of(state))
                self._draw(state)

    def _remember(self, step: _Step) -> None:
        system = step.system
        if (openings := openings_of(self._study)) != self._openings:
            # The graphs of the study before are no part of this one's history.
            self._past.clear()
            self._future.clear()
            self._present, self._openings = step, openings
        elif system is not self._present.system or step.mix != self._present.mix:
            self._past.append(self._present)
            self._future.clear()
            self._present = step
            while system and not layout.drawable(solved(system).graph) and len(self._past) > _MOST_UNDONE_LARGE:
                self._past.popleft()

    def _draw(self, state: State) -> None:
        asked = GraphQuestions(state)
        system, settings = asked.system, {name: getattr(asked.settings, name) for name in DEFAULTS}
        wanted = (solved(system).arrays, settings, self._sought)
        if wanted != self._drawn:
            analysis = asked.analysis()
            self._picture = scene(analysis, asked.ranking, self._sought)
            self._picture["profiles"] = [_profile(asked, name) for name in system.profiles]
            self._picture["mixed"] = bool(asked.mix)
            words = (
                wording.headline(analysis)
                if solved(system).graph.modules
                else "Draw the modules to get the reliability."
            )
            style = "headline srm-unsure" if wording.rests_on_fits(analysis) else "headline"
            notes = [*wording.premises(analysis), *[asked.basis] * bool(asked.mix)]
            premises = "".join(markup.text(each, "muted") for each in notes)
            # The side panel shows these, but a saved notebook has only the words and the drawing.
            premises += markup.text(
                f"{asked.basis * (not asked.mix)} {asked.plan.note if asked.plan else ''}" * bool(system.modules),
                "hidden",
            )
            self._headline.value, self._drawn = markup.text(words, style) + premises, wanted
        shown = state.fit and f"{state.fit.model.title} on {state.fit.data.name or 'its data'}"
        self._canvas.scene = self._picture | {
            "settings": {
                name: f"{value:.12g}" if isinstance(value, float) else value for name, value in settings.items()
            },
            "profile": system.profile,
            "choices": choices() | {"model": {name: model.title for name, model in REGISTRY.items()}},
            "datasets": list(catalogue.names()),
            "study": shown,
            "undo": bool(self._past),
            "redo": bool(self._future),
            "reply": self._reply,
        }


def _profile(asked: GraphQuestions, name: str) -> dict[str, str | None]:
    analysis, recording, shares = asked.analysis(name), asked.system.recording, asked.shares
    kinds = {recording.mix: (recording.used, recording.failed), **recording.kinds} if recording else {}
    return {
        "name": name,
        "value": "unfinished" if analysis.blocking else wording.chance(*analysis.outcome[:2]),
        "seen": f"{kinds[name][1]:,} of {kinds[name][0]:,}" if name in kinds else "",
        "share": f"{100 * shares[name]:.3g}%" if name in shares and len(shares) > 1 else None,
    }


def _pinned(graph: Graph) -> Graph:
    """With every module given the position at which it is drawn, so that an edit moves nothing else."""
    return layout.placed(graph, layout.positions(graph)) if layout.drawable(graph) else graph
