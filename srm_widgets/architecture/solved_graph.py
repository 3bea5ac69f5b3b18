"""A graph, with what has been worked out about it so far."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets.architecture.evaluation import Analysis, Arrays, Setup, setup_for
from srm_widgets.architecture.graph import Graph

OPTIONS = ("profile", "independence", "mission")
_MOST_KEPT = 16


class SolvedGraph:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.arrays = graph, Arrays(graph)
        self._analyses: dict[Setup, Analysis] = {}

    def analysis(self, method: str = "cheung", **options: Any) -> Analysis:
        for option in options.keys() - OPTIONS:
            raise TypeError(f"There is no option {option!r}. Choose from: {', '.join(OPTIONS)}.")
        setup = setup_for(self.graph, method, **options)
        if len(self._analyses) > _MOST_KEPT:
            self._analyses.clear()
        return self._analyses.setdefault(setup, Analysis(self.arrays, setup))

    def table(self, analysis: Analysis) -> pd.DataFrame:
        slopes = analysis.outcome.sensitivity
        columns = {"reliability": analysis.known[0], "failure_probability": analysis.known[1]}
        if analysis.setup.method == "additive":
            columns["intensity"] = np.array(self.intensities(None))
        else:
            columns["visits"] = analysis.visits()
        columns |= {"sensitivity": slopes, "gain": analysis.gains}
        return pd.DataFrame(columns, self.arrays.labels(), copy=True)

    def intensities(self, t: ArrayLike | None) -> list[Any]:
        Analysis.require(self.analysis("additive").blocking)
        fits = [module.fit for module in self.graph.modules.values() if module.fit]
        return [fit.intensity(fit.data.end if t is None else t) for fit in fits]
