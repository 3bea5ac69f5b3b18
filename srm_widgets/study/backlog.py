"""A study's answers about its open defects, under its "what if". The Decide tab and the report both ask here."""

from dataclasses import dataclass
from functools import cached_property

from srm_widgets._text import listed
from srm_widgets.charts.chart import Chart
from srm_widgets.forecasting import charts, fixing
from srm_widgets.forecasting.answers import Answer, sentence
from srm_widgets.forecasting.backlog import cautious_case
from srm_widgets.forecasting.forecast import Forecast, backlog_of, clearing, closing, future_of
from srm_widgets.study.state import State

VIEWS = {"open": "Open defects", "totals": "Found, closed and open", "fixing": "Time to fix"}
WHAT_IFS = {"fixing": "fixing at {:.0%} of its pace", "arrivals": "{:.0%} of the new defects"}


@dataclass(frozen=True, eq=False)
class Outlook:
    state: State
    forecast: Forecast

    @property
    def factors(self) -> dict[str, float]:
        return {name: self.state.targets[name] for name in WHAT_IFS if name in self.state.targets}

    def worded(self, answer: Answer) -> str:
        """The answer's sentence, after any "what if"."""
        words, changes = sentence(answer), [WHAT_IFS[name].format(factor) for name, factor in self.factors.items()]
        return f"With {listed(changes)}: {words[0].lower()}{words[1:]}" if changes else words

    @property
    def horizon(self) -> float:
        return self.state.horizon_for(self.forecast.data)

    @cached_property
    def answers(self) -> list[Answer]:
        """The one that matters most comes first."""
        ahead, count = backlog_of(self.forecast, **self.factors), self.forecast.backlog(self.horizon, **self.factors)
        if (most := self.state.targets.get("open_defects")) is None:
            return [count]
        return [clearing(future_of(self.forecast), ahead, most), count, closing(self.forecast, ahead, most, count)]

    def chart(self, view: str) -> Chart:
        data, most = self.forecast.data, self.state.targets.get("open_defects")
        if view == "fixing":
            return fixing.chart(self.forecast.time_to_fix, future_of(self.forecast).lives, data)
        # The reach is that of things going on as they are, so that the axis stays still while a slider moves.
        reach = charts.reach(
            data, self.horizon, None if most is None else self.forecast.testing_needed(open_defects=most)
        )
        ahead = backlog_of(self.forecast, **self.factors)
        chart = charts.backlog(data, ahead, reach, most, totals=view == "totals")
        if view == "open" and most is not None and (cautious := cautious_case(future_of(self.forecast), ahead, most)):
            return charts.with_cautious_case(chart, cautious, reach)
        return chart
