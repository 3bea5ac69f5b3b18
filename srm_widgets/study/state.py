"""One immutable snapshot of a study, and the rules that lead from one snapshot to the next."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from srm_widgets._numeric import positive
from srm_widgets._text import listed, unknown
from srm_widgets.analysis.worst_case import WorstCase, worst_case
from srm_widgets.data import speech, typed_times
from srm_widgets.data.base import details_of
from srm_widgets.data.continuation import Difference, same_project
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, as_fit, fit, solution_of
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.views import Scene
from srm_widgets.forecasting.criterion import Criterion, checked_criteria
from srm_widgets.models.base import Model
from srm_widgets.models.effort import EffortModel
from srm_widgets.models.lookup import resolve, resolve_all
from srm_widgets.study import carrying
from srm_widgets.study.graph_settings import GraphSettings
from srm_widgets.study.narrowing import checked_choice, checked_range, narrowed, within
from srm_widgets.study.plan import EffortQuestions
from srm_widgets.study.releases import checked_predecessors
from srm_widgets.study.sources import as_record
from srm_widgets.study.targets import Targets

# The module graph is imported where it is needed, to keep it off the way to a first plot.
if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture
    from srm_widgets.reading.provenance import Provenance

DEFAULT_MODEL = "goel_okumoto"
SETTINGS = (
    *("data", "range", "part", "release", "model", "overlays", "method", "locked", "refit_others"),
    *("mission", "worst_case", "targets", "architecture", "covariates", "subsets", "plan", "graph_settings"),
    *("criteria", "predecessors", "literature"),
)
_CHOICES = ("release", "part")


class Notice(NamedTuple):
    """What a change brought, or did that was not asked for; and the state before it, to which the user can go back."""

    words: str
    before: "State"
    difference: Difference | None = None
    """Set if the change brought a newer issue of the same project's data."""
    is_undoing: bool = False
    can_go_back: bool = True
    """False if nothing has changed."""
    is_of_graph: bool = False
    """Whether the change was to the module graph, which then goes back with the rest."""


@dataclass(frozen=True, eq=False)
class State:
    """Everything that a study shows. A change builds a whole new State first, so a failed one leaves no trace."""

    model: Model
    data: Record | None = None
    range: tuple[float, float] | None = None
    part: tuple[str, str] | None = None
    release: tuple[str, str] | None = None
    predecessors: tuple[str, ...] | None = None
    overlays: tuple[Model, ...] = ()
    method: str | None = None
    mission: float | None = None
    locked: frozenset[str] = frozenset()
    refit_others: bool = False
    worst_case: WorstCase | None = None
    targets: Targets = field(default_factory=Targets)
    criteria: tuple[Criterion, ...] = ()
    architecture: "Architecture | None" = None
    subsets: bool = False
    literature: bool = False
    plan: EffortQuestions = field(default_factory=EffortQuestions)
    graph_settings: GraphSettings = field(default_factory=GraphSettings)

    subject: Record | None = None
    """The data within the range, the release and the part."""
    earlier: tuple[Record, ...] = ()
    """The same part of each release before that one."""
    best_fit: Fit | None = None
    fit: Fit | None = None
    overlay_fits: tuple[Fit, ...] = ()
    inputs: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """The values that are fixed in each model's best fit. Its inputs describe the project, so they outlast a change
    of model. Any other is a parameter that is held, as Weibull's shape is for the Rayleigh model."""
    moved: frozenset[str] = frozenset()
    """The parameters last set by hand, which stay put when the others are refitted."""
    waiting: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """A release or a part that was chosen, and that the data do not have at present."""
    notice: "Notice | None" = None
    """It stands until there is another, or until the data next change."""

    @property
    def source(self) -> "Provenance | None":
        """Where the data came from and how they were read, filter included."""
        return carrying.source_of(self.data)

    def updated(self, changes: Mapping[str, Any]) -> "State":
        """The state after setting these of SETTINGS."""
        for name in changes:
            if name not in SETTINGS:
                raise ValueError(unknown("study setting", name, SETTINGS))
        state = self._with_subject(changes)
        if "mission" in changes:
            mission = changes["mission"]
            state = replace(state, mission=None if mission is None else positive(mission, "The mission"))
        if "worst_case" in changes:
            bound = changes["worst_case"]
            state = replace(state, worst_case=bound if isinstance(bound, WorstCase | None) else worst_case(bound))
        if "targets" in changes:
            state = replace(state, targets=Targets(changes["targets"]))
            if state.subject and state.targets.horizon not in (None, self.targets.horizon):
                typed_times.horizon_of(state.subject, state.targets.horizon)  # A new date must lie ahead.
            if "open_defects" in state.targets and state.data and state.data.n_open is None:
                raise ValueError("These data do not say when defects were closed, so none is known to be open.")
        if "criteria" in changes:
            state = replace(state, criteria=checked_criteria(changes["criteria"] or ()))
            for each in state.criteria if state.data else ():
                carrying.check_criterion(each, state.data)
        if "plan" in changes:
            state = replace(state, plan=EffortQuestions(changes["plan"]))
        if "graph_settings" in changes:
            state = replace(state, graph_settings=GraphSettings(changes["graph_settings"]))
        for name in changes.keys() & {"subsets", "literature"}:
            switch: dict[str, Any] = {name: bool(changes[name])}
            state = replace(state, **switch)
        if "architecture" in changes:
            from srm_widgets.architecture.system import Architecture

            if not isinstance(system := changes["architecture"], Architecture | None):
                raise TypeError(f"Expected an srm.Architecture, not {type(system).__name__}.")
            was_measured = self.architecture and self.architecture.recording
            if system and system.recording and not was_measured and "graph_settings" not in changes:
                # By sensitivity the busiest module leads, even if it has never failed.
                state = replace(state, graph_settings=GraphSettings({"rank_by": "gain", **state.graph_settings}))
            state = replace(state, architecture=system)
        if "locked" in changes:
            locked = state.lockable(changes["locked"])
            state = replace(state.fixing(dict.fromkeys(state.held - locked)), locked=locked)
        if "refit_others" in changes:
            state = replace(state, refit_others=bool(changes["refit_others"]))
        if state.refit_others and state.moved and (not self.refit_others or self.locked - state.locked):
            state = state.refitted({name: state.shown.params[name] for name in state.moved})
        return state

    def with_params(self, values: Mapping[str, float]) -> "State":
        """The state after setting parameters or inputs by hand."""
        input_names = self.shown.best.problem.fixed
        inputs = {name: value for name, value in values.items() if name in input_names}
        state = self.fixing(inputs)
        if moved := {name: value for name, value in values.items() if name not in input_names}:
            state = replace(state, moved=frozenset(moved))
            assert state.fit is not None
            return state.refitted(moved) if self.refit_others else replace(state, fit=state.fit.with_params(**moved))
        return state

    def fixing(self, values: Mapping[str, float | None]) -> "State":
        """The state with these values fixed in the model's best fit. None frees one. What was set by hand stays."""
        if not values:
            return self
        fixed = {**self.inputs.get(self.model.name, {}), **values}
        kept = {name: value for name, value in fixed.items() if value is not None}
        state = replace(self, inputs={**self.inputs, self.model.name: kept})
        best, shown = state.fit_of(self.model), self.shown
        state = replace(state, best_fit=best, fit=best)
        if shown.origin:
            still = self.moved | self.locked if self.refit_others else shown.params.keys() - shown.unset
            by_hand = {name: shown.params[name] for name in still} | dict(best.fixed)
            state = replace(state, fit=as_fit(solution_of(best).holding(by_hand)))
        return replace(state, locked=self.locked | state.held)

    @property
    def held(self) -> frozenset[str]:
        """The parameters that are fixed in the best fit and are not inputs. They show as locked."""
        return frozenset(solution_of(self.best_fit).problem.held_fixed if self.best_fit else ())

    @property
    def overridden(self) -> dict[str, float]:
        """The record's own estimate of each input that it can estimate, but that has been set to something else."""
        model, fixed = self.shown.model, self.shown.best.problem.fixed
        estimates = model.inputs().items() - {(each.name, each.default) for each in model.parameters}
        return {name: value for name, value in estimates if fixed[name] != value}

    def _unheld(self) -> dict[str, Mapping[str, float]]:
        """The inputs without the held parameters, which last only until a model is next chosen."""
        own = self.inputs.get(self.model.name, {})
        return {**self.inputs, **({self.model.name: {k: own[k] for k in own.keys() - self.held}} if self.held else {})}

    def horizon_for(self, data: Record, *, of_release: bool | None = None) -> float:
        """How far ahead the study looks on this record.

        A release doubles in length within weeks, so a share of its length would give a new period all the time.
        """
        is_dated_release = (bool(self.release) if of_release is None else of_release) and data.start
        usual = typed_times.length_of(data, "4 weeks") if is_dated_release else None
        return self.horizon_on(data) or usual or speech.usual_period(data)

    def horizon_on(self, data: Record) -> float | None:
        """The time to the horizon that was set; None if there is none, or the record has passed its date."""
        try:
            return typed_times.horizon_of(data, self.targets.horizon)
        except ValueError:
            return None

    def scene(self, *looks: Any, **more: Any) -> Scene:
        """The best fit and the overlays, to be drawn."""
        return Scene(self.shown.best, tuple(map(solution_of, self.overlay_fits)), *looks, **more)

    def showing(self, fits: Sequence[Fit], method: str | None) -> "State":
        """The state with these very fits on show, the first in front. They are by this method, with default inputs."""
        best, *others = fits
        names = {each.model.name for each in fits}
        inputs = {name: values for name, values in self._unheld().items() if name not in names}
        model, *overlays = (each.model.using(each.model.chosen) for each in fits)
        state = replace(self, model=model, overlays=tuple(overlays), method=method, inputs=inputs)
        return replace(state, best_fit=best, overlay_fits=tuple(others)).reset()

    @property
    def covariates(self) -> tuple[str, ...] | None:
        return self.model.chosen

    def reset(self) -> "State":
        """The state at the best fit, with any input that the record can estimate back at that estimate."""
        state = self.at_best()
        return state.fixing(dict.fromkeys(state.overridden)) if state.fit else state

    def at_best(self) -> "State":
        """The state at the best fit as it stands, with only the held parameters locked."""
        return replace(self, fit=self.best_fit, locked=self.held, moved=frozenset())

    @property
    def shown(self) -> Solution:
        """What stands behind the fit on show."""
        if self.fit is None:
            raise ValueError("There are no parameters yet. Give the study some data first.")
        return solution_of(self.fit)

    def refitted(self, values: Mapping[str, float]) -> "State":
        shown = self.shown
        held = {name: shown.params[name] for name in self.locked.union(shown.best.problem.fixed)}
        return replace(self, fit=as_fit(shown.holding(held | dict(values))))

    def lockable(self, names: str | Iterable[str]) -> frozenset[str]:
        locked = frozenset([names] if isinstance(names, str) else names)
        for name in locked:
            if name not in self.shown.params:
                raise ValueError(unknown(f"{self.model.title} parameter", name, self.shown.params))
            if self.shown.params[name] == float("inf"):
                raise ValueError(f"{name} is unbounded, so it has no value to lock. Give it one first.")
        return locked

    def _with_subject(self, changes: Mapping[str, Any]) -> "State":
        """Takes up new data, range, models or method, and fits whatever has not been fitted yet."""
        state = replace(self, notice=None).with_data(changes)._with_models(changes)  # noqa: SLF001 - the next State
        if (subject := state.subject) is None:
            return replace(state, best_fit=None, overlay_fits=()).reset()
        reusable = (
            (self.best_fit, *self.overlay_fits) if subject is self.subject and state.method == self.method else ()
        )
        done = {each.model: each for each in reusable if each}
        if self.held and (changes.keys() & {"model", "covariates"} or state.model != self.model):
            state = replace(state, inputs=self._unheld() if state.inputs else {})
            done.pop(self.model, None)
        best, *overlay_fits = (done.get(each) or state.fit_of(each) for each in (state.model, *state.overlays))
        if best is not self.best_fit:
            state = replace(state, best_fit=best).at_best()
            if subject is not self.subject and self.fit is not self.best_fit:
                state = state.telling(["The parameters that were set by hand are back at the best fit."])
        if state.notice:
            state = replace(state, notice=state.notice._replace(before=replace(self, notice=None)))
        elif state.data is self.data:
            state = replace(state, notice=self.notice)
        return replace(state, overlay_fits=tuple(overlay_fits))

    def telling(self, remarks: Iterable[str]) -> "State":
        """The state with these sentences added to its notice."""
        notice = self.notice or Notice("", self)
        words = " ".join([notice.words, *remarks]).strip()
        return replace(self, notice=notice._replace(words=words)) if words else self

    def gone_back(self, notice: "Notice") -> "State":
        """The state before the change that the notice is about, with the graph as it is now. This can be undone too."""
        words = "That was done again." if notice.is_undoing else "That was undone."
        back = Notice(words, replace(self, notice=None), is_undoing=not notice.is_undoing)
        if notice.is_of_graph:
            return replace(notice.before, notice=back._replace(is_of_graph=True))
        return replace(notice.before, architecture=self.architecture, graph_settings=self.graph_settings, notice=back)

    def with_data(self, changes: Mapping[str, Any]) -> "State":
        """Takes up new data, a range, a release or a part, and fits nothing."""
        data = as_record(changes["data"]) if "data" in changes else self.data
        state = self if data is self.data or self.data is None else self._carried(self.data, data, changes)
        span = checked_range(changes["range"], data) if "range" in changes else state.range
        choices: dict[str, Any] = {
            name: checked_choice(changes[name], data) if name in changes else getattr(state, name) for name in _CHOICES
        }
        state = replace(state, waiting={name: each for name, each in state.waiting.items() if name not in changes})
        release = choices["release"]
        if "predecessors" in changes:
            releases = list(details_of(data).members[release[0]]) if data and release else ()
            choices["predecessors"] = checked_predecessors(
                changes["predecessors"], release[1] if release else None, releases
            )
        else:
            choices["predecessors"] = (
                state.predecessors if "release" not in changes or release == self.release else None
            )
        is_as_before = (span, *choices.values()) == (self.range, self.release, self.part, self.predecessors)
        if self.subject and data is self.data and is_as_before:
            return state
        if data and data is not self.data and "criteria" not in changes:
            criteria, remarks = carrying.kept_criteria(state.criteria, data)
            state = replace(state, criteria=criteria).telling(remarks)
        if data and data.n_open is None and "open_defects" in state.targets:
            state = replace(state, targets=Targets({**state.targets, "open_defects": None}))
            state = state.telling(["These data have no closings, so the limit on open defects is dropped."])
        subject, earlier = narrowed(within(data, span), **choices) if data else (None, ())
        return replace(state, data=data, range=span, subject=subject, earlier=earlier, **choices)

    def _carried(self, old: Record, new: Record | None, changes: Mapping[str, Any]) -> "State":
        """The state with those of its settings that go on to the new data."""
        if new is None or not same_project(old, new):
            lost = {name: getattr(self, name) for name in carrying.AFRESH if name not in changes}
            return replace(self, **carrying.AFRESH).telling(carrying.started_afresh(old, new, lost) if new else ())
        found, remarks = carrying.news(old, new)
        state = replace(self, notice=Notice(" ".join(remarks), self, found)) if found else self
        if self.range and "range" not in changes:
            span, remarks = carrying.kept_range(self.range, old, new)
            state = replace(state, range=span).telling(remarks)
        chosen = {name: getattr(self, name) for name in _CHOICES if name not in changes}
        kept, remarks = carrying.kept_choices(chosen, self.waiting, new)
        return replace(state, **kept).telling(remarks)

    def _with_models(self, changes: Mapping[str, Any]) -> "State":
        model = resolve(changes.get("model", self.model))
        if "covariates" in changes:
            model = model.using(changes["covariates"])
        elif isinstance(model, EffortModel) and isinstance(changes.get("model"), str) and self.subject:
            # From one model of effort to the next the covariates stay, where they can.
            model = model if (kept := model.using(self.covariates)).refusal(self.subject) else kept
        overlays = resolve_all(changes.get("overlays", self.overlays))
        # A model that was asked for must fit or raise. One that was merely left over gives way to the new data.
        unable = [each for each in (model, *overlays) if self.subject and each.refusal(self.subject)]
        dropped = []
        if not changes.keys() & {"model", "covariates"} and model in unable:
            dropped, model = [model], resolve(DEFAULT_MODEL)
        if "overlays" not in changes:
            dropped += [each for each in overlays if each in unable]
        overlays = tuple(each for each in overlays if each.key != model.key and each not in dropped)
        method = changes.get("method", self.method if self.method in model.methods else None)
        if method is not None and method not in model.methods:
            raise ValueError(unknown(f"{model.title} method", method, model.methods))
        remarks = [f"Set aside, as not for these data: {listed(each.title for each in dropped)}."] if dropped else []
        return replace(self, model=model, overlays=overlays, method=method).telling(remarks)

    def options_of(self, model: Model) -> tuple[dict[str, float], str | None]:
        """The inputs and the method with which a model is fitted here."""
        method = self.method if self.method in model.methods else None
        names = model.input_names(method) | {each.name for each in model.parameters if each.default is None}
        return {name: value for name, value in self.inputs.get(model.name, {}).items() if name in names}, method

    def fit_of(self, model: Model) -> Fit:
        assert self.subject is not None
        return fit(model, self.subject, *self.options_of(model))
