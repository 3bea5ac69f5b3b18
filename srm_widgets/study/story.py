"""What the Overview and the report's first page say: one answer, a few figures and a chart, and then the rest."""

from functools import cached_property
from typing import NamedTuple

from srm_widgets._text import counted
from srm_widgets.charts.chart import Chart
from srm_widgets.data import clock, speech
from srm_widgets.data.base import details_of
from srm_widgets.forecasting import charts, gate_wording, wording
from srm_widgets.forecasting.criterion import in_words
from srm_widgets.forecasting.forecast import future_of
from srm_widgets.model_free.scenarios import TRUSTED
from srm_widgets.study.questions import Questions


class Figure(NamedTuple):
    value: str
    label: str


class Story:
    """It leads with the chance if the study has criteria, and otherwise with what to expect."""

    def __init__(self, asked: Questions) -> None:
        self.asked, self.data, self.view, self.gate = asked, asked.data, asked.assessment, asked.gate
        self._future = future_of(self.view.forecast)

    @property
    def headline(self) -> str:
        return (self.gate or self.view.coming).sentence

    @property
    def is_sure(self) -> bool:
        return (self.gate or self.view.coming).is_sure and not self.data.warnings

    @property
    def subject(self) -> str:
        """What it is about."""
        return f"{speech.subject(self.data)}."

    @cached_property
    def figures(self) -> list[Figure]:
        """Facts about the record."""
        data, period = self.data, wording.period_for(self.data, self.view.horizon)
        (before, last), span = wording.last_two(data, period), speech.period(data, period)
        found = [Figure(f"{last:,}", f"found in the last {span}")]
        found += [Figure(f"{before:,}", f"in the {span} before")] * (data.end >= 2 * period)
        return found if data.n_open is None else [Figure(f"{data.n_open:,}", "open now"), *found]

    @cached_property
    def lines(self) -> list[tuple[str, str]]:
        """What stands beside the figures, with labels."""
        if self.gate:
            return gate_wording.lines(self.gate, with_hardest=False)
        return [] if speech.is_tracked(self.data) else [("Faults left", self.view.faults_left)]

    @property
    def rejected(self) -> str:
        """How many of the defects the tracker itself closed as none; nothing if there are none."""
        count = sum(map(bool, details_of(self.data).rejections or ()))
        reports = "is a duplicate or rejected report" if count == 1 else "are duplicate or rejected reports"
        return f"Of those counted, {count:,} {reports}." if count else ""

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The reasons for doubt, of which the first matters most."""
        reasons = [*(self.gate.reasons if self.gate else ()), *self.view.forecast_reasons]
        own, warnings = wording.sentences(reasons, self.data), self.data.warnings
        # A warning on how the file was read may be about a time outside the range.
        return (*self.slips, *((*own, *warnings) if self.asked.state.range else (*warnings, *own)))

    @property
    def slips(self) -> list[str]:
        """What the study asks that cannot be meant: a date that has passed, or a class outside the chosen part."""
        state = self.asked.state
        found = [f"The release date, {state.targets.horizon}, has passed. Set a new one."] * self.asked.is_late
        for name, value in filter(None, (state.release, state.part)):
            outside = (each for each in state.criteria if value not in (each.where or {}).get(name, [value]))
            found += [f"Nothing in {name} {value} counts towards {in_words(each, self.data)}." for each in outside]
        return found

    @cached_property
    def details(self) -> list[tuple[str, str]]:
        """The rest, with labels."""
        coming = [("Expected", self.view.coming.sentence)] if self.gate else []
        said = ("Lately", "Target", *dict(self.lines))
        return [*coming, *(line for line in self.view.lines if line[0] not in said)]

    @property
    def views(self) -> dict[str, str]:
        """The titles of its charts. The first is the one that it opens on."""
        data, nouns = self.data, f"{speech.noun(self.data)}s"
        titles = {
            "periods": f"New {nouns} by {speech.period(data, speech.usual_step(data))}",
            "total": f"All {nouns}, so far and ahead",
            "open": "Open defects" * (data.n_open is not None),
            "rate": "Failure rate and target" * bool(self.asked.rate_goal.rate),
            "replay": "The chance over time" * bool(self.gate),
        }
        first = "periods" if speech.is_tracked(data) or data.start else "rate" if titles["rate"] else "total"
        return {name: titles[name] for name in (first, *titles) if titles[name]}

    def chart(self, view: str) -> Chart:
        """Any of the views but the replay, which takes a while."""
        data, horizon = self.data, self.view.horizon
        if view == "periods":
            day = "Release" if self.gate and self.asked.state.targets.horizon is not None else "Forecast to"
            return charts.by_period(self._future, horizon, f"{day} {clock.until(data, data.end + horizon)}")
        if view == "open" and self.view.backlog:
            limit = self.asked.goal.get("open_defects")
            return charts.backlog(data, self.view.backlog.backlog, horizon, limit, totals=False)
        if view == "rate":
            return charts.rates(self._future, max(horizon, TRUSTED * data.end), self.asked.rate_goal.rate)
        return charts.fan(self._future, horizon if data.start else max(horizon, TRUSTED * data.end), since=0)

    @property
    def criteria(self) -> list[tuple[str, str, str, bool]]:
        """For each criterion: its words, its figure now, its chance, and whether it holds the others back."""
        if not (gate := self.gate):
            return []
        hardest = gate.hardest if gate_wording.is_held_back(gate) else None
        return [(*row, each is hardest) for row, each in zip(gate_wording.rows(gate), gate.criteria, strict=True)]

    @property
    def fold_title(self) -> str:
        more = len(self.cautions) - 1
        return f"More, with {counted(more, 'further caution')}" if more > 0 else "More"
