"""`Study`: what is being looked at, as traits that widgets and users can set and observe."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from traitlets import Bunch, HasTraits, TraitType

from srm_widgets._signatures import keywords
from srm_widgets._text import html_table
from srm_widgets.analysis.worst_case import WorstCase
from srm_widgets.data import clock
from srm_widgets.data.continuation import Difference
from srm_widgets.data.records import Record
from srm_widgets.fitting import summary
from srm_widgets.fitting.fit import Fit
from srm_widgets.forecasting.criterion import Criterion
from srm_widgets.models.base import Model
from srm_widgets.models.lookup import ModelLike, resolve
from srm_widgets.study.ledger import ledger_of
from srm_widgets.study.plan import EffortQuestions
from srm_widgets.study.sources import Source, is_saved_study
from srm_widgets.study.state import DEFAULT_MODEL, SETTINGS, Notice, State
from srm_widgets.study.targets import Targets

if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture

_Value = TypeVar("_Value")
_COMMITTING = threading.Lock()
# The graph's settings are set through its editor.
_KEYWORDS = [name for name in SETTINGS if name != "graph_settings"]


class _Field(TraitType[_Value, Any], Generic[_Value]):
    """A trait that is a window on the study's current State, so that all of them change at once."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return getattr(state_of(obj), str(self.name))

    def set(self, obj: Any, value: Any) -> None:
        obj.update(**{str(self.name): value})


class Study(HasTraits):
    """A piece of work: the data, the model, the targets and everything else that bears on the answers.

    Every widget writes to a study and redraws from it, so Python can set whatever a click
    can. Each parameter below is also an attribute, and setting one refits at once. If that
    raises an error, the study stays as it was. The attributes are traitlets, so
    `study.observe(handler, "fit")` works.

    Parameters
    ----------
    data : record, DataFrame, path or str, optional
        The failure record, a file to read, or a data set's name.
    model : str or Model
        The model on show. One that cannot take new data gives way to Goel-Okumoto, with a
        notice.
    overlays : list of str
        Other models to draw beside it.
    method : str, optional
        The method of fitting, as for `srm.fit`.
    range : tuple, optional
        The (start, stop) of the part of the record to analyse. Its clock restarts.
    part, release : tuple, optional
        A class and one of its values to look at alone, such as ("Component", "ui"). A
        release has its own clock, and is forecast with the help of those before it.
    predecessors : list of str, optional
        The releases before the chosen one. By default they go by version.
    targets : mapping, optional
        The questions to ask. The target is one of `intensity`, `mttf`, `reliability` and
        `open_defects`. `horizon` is a number or a date, which is also the day of release.
        `failures`, `fixing`, `arrivals`, `test_cost`, `failure_cost` and `lifetime` are as
        for the methods of a forecast, and `field` is "fixes" or "no_fixes". `ratio`,
        `supplier_risk`, `customer_risk` and `rule` are for the demonstration. `source` says
        whether the Decide tab asks the "forecast" or the "model".
    criteria : list of Criterion, optional
        The exit criteria.
    mission : float, optional
        The length of a mission, for reliability. By default a round one is chosen.
    worst_case : WorstCase or float, optional
        A bound, or a number of faults, to lay over the intensity.
    locked : set of str, optional
        The parameters that keep their values when the others are refitted.
    refit_others : bool, optional
        Whether the parameters that are not locked follow the one that is moved.
    covariates, subsets, literature : optional
        As for `srm.compare`.
    plan : mapping, optional
        The entries of the Effort page: `effort`, `intervals`, `budget`, `faults`, `costs`
        and `within_seen`.
    architecture : Architecture, optional
        The system's module graph.

    Attributes
    ----------
    fit : Fit or None
        The fit on show, which may have been set by hand.
    best_fit : Fit or None
        The model's best fit.
    overlay_fits : tuple of Fit
        The best fit of each overlay.

    Examples
    --------
    >>> study = srm.Study("ntds", "weibull", targets={"mttf": 100})
    >>> study.set_params(shape=1.0)
    >>> study.fit.params["shape"]
    1.0
    """

    data = _Field[Record | None](help="The failure record.")
    range = _Field[tuple[float, float] | None](help="The part of the record that is analysed, or None for all of it.")
    part = _Field[tuple[str, str] | None](help='The one part that is analysed, such as ("Component", "ui"), or None.')
    release = _Field[tuple[str, str] | None](
        help="Likewise a release, on its own clock, forecast with those before it."
    )
    model = _Field[Model](help="The model whose parameters are on show. Set it by name or as a Model.")
    overlays = _Field[tuple[Model, ...]](help="Other models, drawn beside it.")
    method = _Field[str | None](help='"ml", "ls", one of the model\'s own, or None for its default.')
    mission = _Field[float | None](help="The mission length for reliability, or None for one that suits the record.")
    locked = _Field[frozenset[str]](help="Parameters that keep their values when the others are refitted.")
    refit_others = _Field[bool](help="Whether unlocked parameters follow when one is set by hand.")
    worst_case = _Field[WorstCase | None](help="A bound to lay over the intensity. Set it, or a number of faults.")
    targets = _Field[Targets](help="The questions on the Decide tab, as a mapping.")
    criteria = _Field[tuple[Criterion, ...]](help="What must hold on the day of release, which is the horizon.")
    predecessors = _Field[tuple[str, ...] | None](help="The releases before the chosen one, or None to go by version.")
    covariates = _Field[tuple[str, ...] | None](help="The efforts that a model of effort uses, or None for all.")
    literature = _Field[bool](help="Whether the comparison also ranks six more models from the literature.")
    subsets = _Field[bool](help="Whether the comparison ranks the models of effort with every subset of covariates.")
    plan = _Field[EffortQuestions](help="The questions about further effort on the Decide tab, as a mapping.")
    architecture: _Field[Architecture | None] = _Field(help="The system's module graph.")

    fit = _Field[Fit | None](read_only=True, help="The fit on show: the best one, or one set by hand.")
    best_fit = _Field[Fit | None](read_only=True, help="The model's best fit.")
    overlay_fits = _Field[tuple[Fit, ...]](read_only=True, help="The best fit of each overlay.")

    @keywords(_KEYWORDS)
    def __init__(
        self,
        data: Source | None = None,
        model: ModelLike = DEFAULT_MODEL,
        *,
        overlays: Iterable[ModelLike] = (),
        method: str | None = None,
        **settings: Any,
    ) -> None:
        changes = {"data": data, "model": model, "overlays": overlays, "method": method, **settings}
        self._state = State(resolve(model)).updated(changes)
        super().__init__()

    def update(self, **settings: Any) -> None:
        """Set several attributes in one step.

        Parameters
        ----------
        **settings
            Any of the keywords of `Study`, as in `update(data=counts.to_times(),
            model="geometric")`.
        """
        commit(self, self._state.updated(settings))

    def set_params(self, **values: float) -> None:
        """Set some parameters by hand, as the sliders do. With `refit_others` on, the unlocked ones follow.

        Parameters
        ----------
        **values : float
            The new values, by name.
        """
        commit(self, self._state.with_params(values))

    def reset(self) -> None:
        """Return to the best fit, and open the locks. An input that the record can estimate gets its estimate back."""
        commit(self, self._state.reset())

    def refresh(self, source: Any = None, *, full: bool = False) -> Refresh:
        """Bring in newer data, read in the same way, and keep everything else.

        The filter, the release, the part, the targets, the model and the module graph all stay.
        An end of observation that was set moves on to where the newer data end. A graph that
        was measured from distributed traces takes newer ones in the same way, and keeps the
        values that were set by hand.

        Parameters
        ----------
        source : path, list of paths, DataFrame or record, optional
            A newer export, under any name. By default, the study's own file is read again, or
            its tracker is asked for what has changed.
        full : bool, optional
            Whether to download all of a tracker's issues again. Only that shows which of them
            have been deleted.

        Returns
        -------
        Refresh
            What has changed. Its `undo()` takes the refresh back.

        Raises
        ------
        DataError
            If the source cannot be read in the same way, or does not continue the study's data.
            The study is then left as it was.

        Examples
        --------
        >>> study = srm.Study(srm.FailureCounts([9, 7, 4, 2]))
        >>> study.refresh(srm.FailureCounts([9, 7, 4, 2, 3])).new
        3
        """
        from srm_widgets.study.remeasuring import all_refreshed

        state = all_refreshed(self._state, source, full=full)
        commit(self, state)
        assert state.notice is not None
        return Refresh(self, state.notice)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the whole study, with its data, to one JSON file.

        Parameters
        ----------
        path : str or path
            The file, whose name should end in ".srm.json". An older study there is replaced
            whole or not at all.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Raises
        ------
        ValueError
            If a file of any other kind is there. It is left as it is.
        """
        from srm_widgets.study import saved

        state = self._state
        written = saved.save(state, path)
        ledger_of(self).saved_as(written, state)
        return written

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Open a study that `save` wrote.

        Parameters
        ----------
        path : str or path
            The file.

        Returns
        -------
        Study

        Raises
        ------
        DataError
            If the file is damaged, or comes from a newer release.
        """
        from srm_widgets.study import saved

        study = cls()
        commit(study, saved.load(path))
        ledger_of(study).saved_as(path, state_of(study))
        return study

    def to_code(self) -> str:
        """Give plain Python that makes the same calls as the screen and the report, and so gives their numbers.

        It defines `data`, `fit`, `assessment`, `comparison`, `forecast` with a variable for
        each of its answers, and the demonstration `test`. If the study has them, it also
        defines `criteria`, `gate`, `replay`, `earlier`, `overlays`, `bound`, `effort_fit`, and
        `system` with its `reliability`, `modules` and `test_plan`.

        Returns
        -------
        str
        """
        from srm_widgets.study.code import code

        return code(self._state)

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write a report on the study.

        Parameters
        ----------
        path : str or path
            The file. Its ending chooses the form: ".html" is one self-contained page, ".md" has
            a folder of pictures beside it, and ".json" holds the answers alone.

        Returns
        -------
        pathlib.Path
            The file that was written.
        """
        from srm_widgets.study.report.writing import write

        return write(self._state, path)

    def __repr__(self) -> str:
        return f"<Study of {self.data!r}: {self.fit!r}>" if self.fit else "<Study with no data yet>"

    def _repr_html_(self) -> str:
        if self.fit is None:
            return html_table("Study", [("Data", "none yet"), ("Model", self.model.title)])
        rows = [("Data", clock.extent(self.fit.data)), ("Model", self.model.title), *summary.rows(self._state.shown)]
        return html_table(summary.headline(self._state.shown), rows)


class Refresh:
    """What `Study.refresh` has changed. It prints as a few sentences, which also name anything that needs a look.

    Attributes
    ----------
    new, removed : int
        The failures that were not in the study before, and those that are no longer
        counted.
    closed, reopened : int
        The defects that have been closed since, and those that are open again.
    """

    def __init__(self, study: Study, notice: Notice) -> None:
        self._study, self._notice = study, notice
        self.new, self.closed, self.reopened, self.removed = notice.difference or Difference()

    def undo(self) -> None:
        """Put the study back as it was before the refresh. A graph that it did not change stays as it is now."""
        commit(self._study, state_of(self._study).gone_back(self._notice))

    def __str__(self) -> str:
        return self._notice.words

    def __repr__(self) -> str:
        return f"<Refresh of {self}>"

    def _repr_html_(self) -> str:
        return html_table(str(self), [])


def state_of(study: Study) -> State:
    return study._state  # noqa: SLF001 - the package's one way behind this front


def commit(study: Study, state: State, only_after: State | None = None) -> bool:
    """Takes up a state, unless it was worked out from one that has since been replaced."""
    with _COMMITTING:
        if only_after not in (None, before := state_of(study)):
            return False
        study._state = state  # noqa: SLF001 - the one place where a study changes
    # The widgets watch the whole state, so that they draw once however many traits changed.
    study.notify_change(Bunch(name="_state", old=before, new=state, owner=study, type="state"))
    for name in study.trait_names():
        old, new = getattr(before, name), getattr(state, name)
        if old is not new and (name == "data" or old != new):
            study.notify_change(Bunch(name=name, old=old, new=new, owner=study, type="change"))
    return True


def as_study(source: Study | Source | None) -> Study:
    """The study itself, the one saved at a path, or a new one on these data."""
    if isinstance(source, Study):
        return source
    return Study.load(source) if is_saved_study(source) else Study(source)
