"""Software reliability modelling inside Jupyter.

>>> import srm_widgets as srm
>>> srm.Workbench(srm.datasets.load("musa_sys1"))
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from srm_widgets import classroom, datasets, models
    from srm_widgets.analysis.backtest import backtest
    from srm_widgets.analysis.comparison import compare
    from srm_widgets.analysis.demonstration import demonstration
    from srm_widgets.analysis.forecast import forecast
    from srm_widgets.analysis.portfolio import portfolio
    from srm_widgets.analysis.trend import laplace
    from srm_widgets.analysis.worst_case import worst_case
    from srm_widgets.architecture.system import Architecture
    from srm_widgets.data.checks import DataError
    from srm_widgets.data.reader import read
    from srm_widgets.data.records import FailureCounts, FailureTimes
    from srm_widgets.fitting.fit import Fit, fit
    from srm_widgets.fitting.simulation import simulate
    from srm_widgets.models.base import Model, Parameter
    from srm_widgets.models.nhpp import NHPP
    from srm_widgets.study.study import Study
    from srm_widgets.widgets.dataset_loader import DatasetLoader
    from srm_widgets.widgets.model_selector import ModelSelector
    from srm_widgets.widgets.module_graph_editor import ModuleGraphEditor
    from srm_widgets.widgets.parameter_sliders import ParameterSliders
    from srm_widgets.widgets.reliability_plot import ReliabilityPlot
    from srm_widgets.widgets.workbench import Workbench

__version__ = "0.1.0"

__all__ = [
    "NHPP",
    "Architecture",
    "DataError",
    "DatasetLoader",
    "FailureCounts",
    "FailureTimes",
    "Fit",
    "Model",
    "ModelSelector",
    "ModuleGraphEditor",
    "Parameter",
    "ParameterSliders",
    "ReliabilityPlot",
    "Study",
    "Workbench",
    "backtest",
    "classroom",
    "compare",
    "datasets",
    "demonstration",
    "fit",
    "forecast",
    "laplace",
    "models",
    "portfolio",
    "read",
    "simulate",
    "worst_case",
]

# Each name is imported when it is first used. So a script loads no widget library, and a first plot comes sooner.
_HOMES = {
    "Architecture": "architecture.system",
    "DataError": "data.checks",
    "DatasetLoader": "widgets.dataset_loader",
    "FailureCounts": "data.records",
    "FailureTimes": "data.records",
    "Fit": "fitting.fit",
    "Model": "models.base",
    "ModelSelector": "widgets.model_selector",
    "ModuleGraphEditor": "widgets.module_graph_editor",
    "NHPP": "models.nhpp",
    "Parameter": "models.base",
    "ParameterSliders": "widgets.parameter_sliders",
    "ReliabilityPlot": "widgets.reliability_plot",
    "Study": "study.study",
    "Workbench": "widgets.workbench",
    "backtest": "analysis.backtest",
    "compare": "analysis.comparison",
    "demonstration": "analysis.demonstration",
    "fit": "fitting.fit",
    "forecast": "analysis.forecast",
    "laplace": "analysis.trend",
    "portfolio": "analysis.portfolio",
    "read": "data.reader",
    "simulate": "fitting.simulation",
    "worst_case": "analysis.worst_case",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(f"{__name__}.{_HOMES.get(name, name)}")
        globals()[name] = getattr(module, name) if name in _HOMES else module
        return globals()[name]


def load_ipython_extension(shell: Any) -> None:
    """Called by `%load_ext srm_widgets`."""
    importlib.import_module(f"{__name__}.magic").register(shell)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
