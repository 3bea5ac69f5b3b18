"""What a study asks of its module graph. The editor and the report show the answers, and `to_code` prints the calls."""

from functools import cached_property

from srm_widgets.architecture.evaluation import METHODS, Analysis
from srm_widgets.architecture.picture import diagram
from srm_widgets.architecture.ranking import Ranking, ranking
from srm_widgets.architecture.system import Architecture, solved
from srm_widgets.charts.figure import Figure
from srm_widgets.study.questions import Call, call
from srm_widgets.study.state import State

EMPTY = Architecture()


class GraphQuestions:
    def __init__(self, state: State) -> None:
        self.system, self.settings = state.architecture or EMPTY, state.graph_settings

    def analysis(self, profile: str | None = None) -> Analysis:
        """By the study's method, for this profile or else the one in use."""
        return solved(self.system).analysis(self.settings.method, profile=profile, **self.settings.options)

    @cached_property
    def ranking(self) -> Ranking:
        return ranking(self.analysis(), self.settings.rank_by, self.settings.budget)

    @cached_property
    def plan(self) -> Ranking | None:
        """The shares of the test budget, if the user has set one or asked for them."""
        if self.settings.rank_by == "budget":
            return self.ranking
        return ranking(self.analysis(), "budget", self.settings.budget) if "budget" in self.settings else None

    @property
    def basis(self) -> str:
        """The method and the profile, in a sentence."""
        options = [f"{name} {value:g}" for name, value in self.settings.options.items() if value is not None]
        method = ", with ".join([METHODS[self.settings.method], *options])
        return f"The method is {method}, and the usage profile is {self.system.profile!r}."

    @property
    def calls(self) -> dict[str, Call]:
        """The calls on the variable `system` that give the answers on show. There are none for an unfinished graph."""
        if self.analysis().blocking:
            return {}
        how = {"method": self.settings.get("method"), **self.settings.options}
        calls = {"reliability": call("system.reliability", **how), "modules": call("system.table", **how)}
        if self.settings.rank_by == "cost" and self.ranking.values is not None:
            calls["cost_sensitivity"] = call("system.cost_sensitivity")
        if self.plan and self.plan.values is not None:
            calls["test_plan"] = call("system.allocate", self.settings.budget, **how)
        return calls

    def figure(self) -> Figure:
        """The graph, coloured by the study's ranking."""
        from srm_widgets.charts.static_diagram import draw

        return draw(diagram(self.analysis(), self.ranking))
