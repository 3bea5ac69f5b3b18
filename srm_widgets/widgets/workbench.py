"""`Workbench`: all the widgets on one study, in tabs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import traitlets as t

from srm_widgets._text import unknown
from srm_widgets.data.checks import DataError
from srm_widgets.data.speech import is_tracked
from srm_widgets.models.effort import carries_effort
from srm_widgets.study.sources import Source, is_saved_study
from srm_widgets.study.state import State
from srm_widgets.study.study import Study, as_study
from srm_widgets.widgets.parts.controls import Fold, columns, styled
from srm_widgets.widgets.parts.panel import Pages, StudyPanel, inside

# A tab is imported when it is opened, so that the first plot does not wait for the others.
if TYPE_CHECKING:
    from srm_widgets.architecture.system import Architecture
    from srm_widgets.widgets.data.dataset_loader import DatasetLoader
    from srm_widgets.widgets.fit.reliability_plot import ReliabilityPlot
    from srm_widgets.widgets.modules.module_graph_editor import ModuleGraphEditor


class Workbench(StudyPanel):
    """The whole tool in one notebook cell, with a tab for each step of the work.

    Overview says what to expect, or gives the chance of meeting your exit criteria. Data
    loads a record and tests its trend. Fit has the model, its sliders and its plot. Compare
    ranks the models. Decide answers further questions about the future. Modules draws a
    system's module graph. A tab does its work only when you open it.

    "Save and share" saves the study, and gives its report and its Python code. The button
    in the corner makes the workbench fill the window, and Esc brings the notebook back.

    Parameters
    ----------
    source : Study, record, Architecture, DataFrame, path, list of paths or str, optional
        What to work on. A path may lead to failure data or to a saved study. A string may
        also be a data set's name or a tracker's address. If data cannot be read, the Data
        tab says why and lets you try again.
    tab : {"Overview", "Data", "Fit", "Compare", "Decide", "Modules"}, optional
        The tab to open first. By default that is Overview for data, and for a study of a
        tracker or with exit criteria. It is Fit for any other study, Modules for a module
        graph alone, and Data if there is nothing to show yet.

    Attributes
    ----------
    study : Study
        The study behind all of the tabs. Python can set there whatever a click can, and the
        tabs follow.
    tab : str
        The name of the open tab. Set it to open another.
    plot : ReliabilityPlot
        The plot on the Fit tab.
    editor : ModuleGraphEditor
        The editor on the Modules tab.

    Examples
    --------
    A widget appears when it is the last line of a cell, so end the cell with `bench`.

    >>> bench = srm.Workbench("musa_sys1")
    >>> bench.study.model = "weibull"
    >>> bench.tab = "Fit"
    """

    tab = t.Unicode()

    def __init__(self, source: Study | Architecture | Source | None = None, tab: str | None = None) -> None:
        refusal = None
        try:
            study = _study_of(source)
        except DataError as error:
            if is_saved_study(source):
                raise
            study, refusal = Study(), error
        super().__init__(study, "workbench")
        self._refusal = refusal and (source, refusal)
        self._was_empty = not (study.data or study.architecture)
        self._decisions: Pages | None = None
        self._tabs = Pages(
            {
                "Overview": self._overview_page,
                "Data": lambda: _pages({"Load": lambda: [self._loader], "Trend and range": self._trend_page}),
                "Fit": self._fit_page,
                "Compare": self._compare_page,
                "Decide": self._decide_page,
                "Modules": lambda: [self.editor],
            }
        )
        self._tabs.observe(lambda change: self.set_trait("tab", self._tabs.titles[change.new or 0]), "selected_index")
        self.tab = tab or _first_tab(study, is_new=not (isinstance(source, Study) or is_saved_study(source)))
        self._tabs.wake(True)
        self._sharing = Fold("Save and share", self._share_panel, hint="Save or open the study; its report and code")
        self._start(styled(self._sharing, "sharing"), self._activity, self._tabs)

    @cached_property
    def plot(self) -> ReliabilityPlot:
        """The plot on the Fit tab."""
        from srm_widgets.widgets.fit.reliability_plot import ReliabilityPlot

        return ReliabilityPlot(self.study)

    @cached_property
    def editor(self) -> ModuleGraphEditor:
        """The editor on the Modules tab."""
        from srm_widgets.widgets.modules.module_graph_editor import ModuleGraphEditor

        return ModuleGraphEditor(self.study)

    @cached_property
    def _loader(self) -> DatasetLoader:
        from srm_widgets.widgets.data.dataset_loader import DatasetLoader, RefusedLoader

        # Data that were set in the meantime stand.
        refused = None if self.study.data else self._refusal
        return RefusedLoader(self.study, *refused) if refused else DatasetLoader(self.study)

    @t.validate("tab")
    def _check_tab(self, proposal: Any) -> Any:
        if proposal.value not in self._tabs.titles:
            raise ValueError(unknown("tab", proposal.value, self._tabs.titles))
        return proposal.value

    @t.observe("tab")
    def _open_tab(self, _: object) -> None:
        self._tabs.selected_index = self._tabs.titles.index(self.tab)

    def _share_panel(self) -> Any:
        from srm_widgets.widgets.share_panel import SharePanel

        return inside(lambda: SharePanel(self.study))

    def _figure(self) -> Any:
        return self.editor._figure() if self.tab == "Modules" else super()._figure()  # noqa: SLF001 - a panel of its own

    def _overview_page(self) -> list[Any]:
        from srm_widgets.widgets.overview.overview_panel import OverviewPanel
        from srm_widgets.widgets.overview.parts_panel import PartsPanel

        return [OverviewPanel(self.study), PartsPanel(self.study)]

    def _fit_page(self) -> list[Any]:
        from srm_widgets.widgets.fit.fit_summary import FitDetails, FitHeadline
        from srm_widgets.widgets.fit.model_selector import ModelSelector
        from srm_widgets.widgets.fit.parameter_sliders import ParameterSliders

        plot = self.plot  # Made first, it hears of a change first, and its curve is sent ahead of the words.
        controls, headline = [ModelSelector(self.study), ParameterSliders(self.study)], FitHeadline(self.study)
        return [headline, columns([*controls, headline.doubts], [plot]), FitDetails(self.study)]

    def _trend_page(self) -> list[Any]:
        from srm_widgets.widgets.data.trend_panel import TrendPanel

        return [TrendPanel(self.study)]

    def _compare_page(self) -> list[Any]:
        from srm_widgets.widgets.compare.compare_panel import ComparePanel

        return [ComparePanel(self.study)]

    def _decide_page(self) -> list[Any]:
        from srm_widgets.widgets.decide.backlog_panel import BacklogPanel
        from srm_widgets.widgets.decide.demonstration_panel import DemonstrationPanel
        from srm_widgets.widgets.decide.effort_panel import EffortPanel
        from srm_widgets.widgets.decide.forecast_panel import ForecastPanel

        panels = {
            "Forecast": ForecastPanel,
            "Backlog": BacklogPanel,
            "Effort": EffortPanel,
            "Demonstration": DemonstrationPanel,
        }
        [self._decisions] = _pages({title: partial(self._page_of, panel) for title, panel in panels.items()})
        self._render(self._state)
        return [self._decisions]

    def _page_of(self, panel: Callable[[Study], Any]) -> list[Any]:
        return [panel(self.study)]

    def _render(self, state: State) -> None:
        """The tabs' widgets observe the study for themselves."""
        if self._was_empty and self.tab == "Data" and state.architecture and not state.data:
            self.tab = "Modules"
        self._was_empty = not (state.data or state.architecture)
        if self._decisions:
            data = state.data
            offered = {"Backlog": data and data.n_open is not None, "Effort": data and carries_effort(data)}
            self._decisions.leave_out(*(title for title, wanted in offered.items() if not wanted))


def _pages(builders: dict[str, Callable[[], list[Any]]]) -> list[Any]:
    return [styled(Pages(builders), "pages")]


def _study_of(source: Any) -> Study:
    if not hasattr(type(source), "with_modules"):  # An Architecture, which is not worth importing just to ask.
        return as_study(source)
    study = Study()
    study.architecture = source
    return study


def _first_tab(study: Study, *, is_new: bool) -> str:
    """Where the work on this study is done. That on a tracker or on exit criteria needs no model."""
    if not study.data:
        return "Modules" if study.architecture else "Data"
    return "Overview" if is_new or study.criteria or is_tracked(study.data) else "Fit"
