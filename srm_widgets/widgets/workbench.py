"""`Workbench`: all the widgets on one study, in tabs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import traitlets as t

from srm_widgets._text import unknown
from srm_widgets.data.checks import DataError
from srm_widgets.study.state import Source, State
from srm_widgets.study.study import Study
from srm_widgets.widgets.base import Pages, StudyPanel
from srm_widgets.widgets.fit_summary import FitDetails, FitHeadline
from srm_widgets.widgets.model_selector import ModelSelector
from srm_widgets.widgets.parameter_sliders import ParameterSliders
from srm_widgets.widgets.parts import columns, styled
from srm_widgets.widgets.reliability_plot import ReliabilityPlot

# The other tabs are imported when they are opened, so that the first plot does not wait for them.
if TYPE_CHECKING:
    from srm_widgets.widgets.dataset_loader import DatasetLoader
    from srm_widgets.widgets.module_graph_editor import ModuleGraphEditor


class Workbench(StudyPanel):
    """The whole tool in one cell, on a study, a record, a DataFrame, a file's path or a bundled data set's name.

    With no source, or one that cannot be read, it opens on the Data tab. `tab` is the name of the open tab.
    """

    tab = t.Unicode()

    def __init__(self, source: Study | Source | None = None, tab: str | None = None) -> None:
        refusal = None
        try:
            study = source if isinstance(source, Study) else Study(source)
        except DataError as error:
            study, refusal = Study(), error
        super().__init__(study, "workbench")
        self._tabs = Pages(
            {
                "Data": lambda: _pages({"Load": lambda: [self._loader], "Trend and range": self._trend_page}),
                "Fit": self._fit_page,
                "Compare": self._compare_page,
                "Decide": self._decide_page,
                "Modules": lambda: [self.editor],
            }
        )
        self._tabs.observe(lambda change: self.set_trait("tab", self._tabs.titles[change.new or 0]), "selected_index")
        self.tab = tab or ("Fit" if study.data else "Data")
        self._tabs.wake(True)
        if refusal and not isinstance(source, Study):
            self._loader._refuse(source, refusal)
        self._start(self._tabs)

    @cached_property
    def plot(self) -> ReliabilityPlot:
        """The plot on the Fit tab."""
        return ReliabilityPlot(self.study)

    @cached_property
    def editor(self) -> ModuleGraphEditor:
        """The editor on the Modules tab."""
        from srm_widgets.widgets.module_graph_editor import ModuleGraphEditor

        return ModuleGraphEditor(self.study)

    @cached_property
    def _loader(self) -> DatasetLoader:
        from srm_widgets.widgets.dataset_loader import DatasetLoader

        return DatasetLoader(self.study)

    @t.validate("tab")
    def _check_tab(self, proposal: Any) -> Any:
        if proposal.value not in self._tabs.titles:
            raise ValueError(unknown("tab", proposal.value, self._tabs.titles))
        return proposal.value

    @t.observe("tab")
    def _open_tab(self, _: object) -> None:
        self._tabs.selected_index = self._tabs.titles.index(self.tab)

    def _fit_page(self) -> list[Any]:
        controls = [ModelSelector(self.study), ParameterSliders(self.study)]
        return [FitHeadline(self.study), columns(controls, [self.plot]), FitDetails(self.study)]

    def _trend_page(self) -> list[Any]:
        from srm_widgets.widgets.trend_panel import TrendPanel

        return [TrendPanel(self.study)]

    def _compare_page(self) -> list[Any]:
        from srm_widgets.widgets.compare_panel import ComparePanel

        return [ComparePanel(self.study)]

    def _decide_page(self) -> list[Any]:
        from srm_widgets.widgets.demonstration_panel import DemonstrationPanel
        from srm_widgets.widgets.forecast_panel import ForecastPanel

        study = self.study
        return _pages(
            {"Forecast": lambda: [ForecastPanel(study)], "Demonstration": lambda: [DemonstrationPanel(study)]}
        )

    def _render(self, state: State) -> None:
        """The tabs' widgets observe the study for themselves."""


def _pages(builders: dict[str, Callable[[], list[Any]]]) -> list[Any]:
    return [styled(Pages(builders), "pages")]
