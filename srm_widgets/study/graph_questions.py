"""What a study asks of its module graph. The editor and the report show the answers, and `to_code` prints the calls."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from srm_widgets._text import listed, number
from srm_widgets.architecture import measuring
from srm_widgets.architecture.evaluation import METHODS, Analysis
from srm_widgets.architecture.picture import diagram
from srm_widgets.architecture.ranking import Ranking, ranking
from srm_widgets.architecture.recording import Recording
from srm_widgets.architecture.spans.reading import can_be_read_again
from srm_widgets.architecture.system import Architecture, solved
from srm_widgets.charts.figure import Figure
from srm_widgets.study.questions import Call, call
from srm_widgets.study.state import State

EMPTY = Architecture()


class GraphQuestions:
    def __init__(self, state: State) -> None:
        self.system, self.settings = state.architecture or EMPTY, state.graph_settings

    def analysis(self, profile: str | None = None) -> Analysis:
        """By the study's method, for this profile or else for the study's mix or the profile in use."""
        return solved(self.system).analysis(self.settings.method, profile=profile or self.mix, **self.settings.options)

    @cached_property
    def mix(self) -> dict[str, float] | None:
        """The weights that were set, for those profiles that the graph still has."""
        mix = {name: weight for name, weight in (self.settings.mix or {}).items() if name in self.system.profiles}
        return mix if any(mix.values()) else None

    @property
    def shares(self) -> dict[str, float]:
        """Each kind of request's share of the runs: as it was set, or else as it was measured."""
        kinds = self.system.recording.kinds if self.system.recording else {}
        measured = {name: runs for name, (runs, _) in kinds.items() if name in self.system.profiles}
        weights = dict.fromkeys(measured, 0) | self.mix if self.mix else measured
        return {name: weight / sum(weights.values()) for name, weight in weights.items()}

    def making(self) -> tuple[Recording | None, dict[str, Any]]:
        """The arguments that make the graph: its recording and the user's changes, if those do; or else all of it."""
        graph = solved(self.system).graph
        if (recording := graph.recording) is None:
            return None, graph.arguments()
        if (changes := measuring.changes(graph)) is not None and can_be_read_again(recording):
            return recording, {"modules": changes, "profile": None if graph.profile == recording.mix else graph.profile}
        if self.settings.method != "path":
            graph = replace(graph, profiles={name: replace(each, traces=()) for name, each in graph.profiles.items()})
        return None, graph.arguments()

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
        if not self.mix:
            return f"The method is {method}, and the usage profile is {self.system.profile!r}."
        mix = listed(f"{number(100 * share, 3)}% {name!r}" for name, share in self.shares.items() if share)
        return f"The method is {method}, and the mix is {mix}. The arrows are those of {self.system.profile!r}."

    @property
    def calls(self) -> dict[str, Call]:
        """The calls on the variable `system` that give the answers on show. There are none for an unfinished graph."""
        if self.analysis().blocking:
            return {}
        how = {"method": self.settings.get("method"), "profile": self.mix, **self.settings.options}
        calls = {"reliability": call("system.reliability", **how), "modules": call("system.table", **how)}
        if self.settings.rank_by == "cost" and self.ranking.values is not None:
            calls["cost_sensitivity"] = call("system.cost_sensitivity", profile=self.mix)
        if self.plan and self.plan.values is not None:
            calls["test_plan"] = call("system.allocate", self.settings.budget, **how)
        return calls

    def figure(self) -> Figure:
        """The graph, coloured by the study's ranking."""
        from srm_widgets.charts.static_diagram import draw

        return draw(diagram(self.analysis(), self.ranking))
