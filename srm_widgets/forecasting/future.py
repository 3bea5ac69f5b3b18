"""What a forecast rests on, and the reasons to doubt any answer that is read from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from srm_widgets.data import clock, speech
from srm_widgets.data.base import origin_of
from srm_widgets.data.records import Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.judge import Caution, Kind, judge, trend_caution
from srm_widgets.fitting.solution import Solution
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.of_model import scenarios_of
from srm_widgets.forecasting.remaining import Remaining, remaining
from srm_widgets.model_free.laplace import Course
from srm_widgets.model_free.prediction import predict
from srm_widgets.model_free.scenarios import LEVELS, TRUSTED, Scenarios

_TRIAL_ORIGINS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_TRIAL_HORIZON = 0.2
_FEWEST = 5
"""With fewer failures than this, a forecast is a rough guess."""
_STALLED = 0.5
_GUIDING = 0.5
"""The share at which earlier releases are a ground to expect growth that this one has not yet shown."""


@dataclass(frozen=True, eq=False)
class Future:
    """The scenarios of a record's own forecast or, if there is a `fit`, those of that one model."""

    data: Record
    scenarios: Scenarios
    weights: dict[str, float]
    borrowed: float = 0.0
    """The share of the weights that the earlier releases have."""
    earlier: tuple[Record, ...] = ()
    fit: Solution | None = None

    @classmethod
    def of_fit(cls, fit: Solution) -> "Future":
        return cls(fit.data, scenarios_of(fit), {fit.model.title: 1.0}, fit=fit)

    @classmethod
    def of_record(cls, data: Record, earlier: tuple[Record, ...] = ()) -> "Future":
        """It is kept with the record, so that all who ask share what has been worked out."""
        found = findings_of(data)
        if earlier not in found.forecasts:
            found.forecasts[earlier] = cls(data, *(predict(data, earlier) if earlier else found.prediction), earlier)
        future: Future = found.forecasts[earlier]
        return future

    @property
    def course(self) -> Course:
        return findings_of(self.data).course

    @property
    def grows(self) -> bool:
        """Whether the scenarios may be taken to fall: by a model's own account, or on the evidence of a trend."""
        return bool(self.fit) or self.borrowed > _GUIDING or self.course.grows

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """The reasons to doubt every answer. Those of one model's forecast are the judge's on its fit."""
        if self.fit:
            return judge(self.fit).cautions
        return (Caution(Kind.FEW),) if self.data.n_failures < _FEWEST else ()

    @property
    def trend_cautions(self) -> list[Caution]:
        """The further reason to doubt an answer that counts on testing to bring failures down."""
        found = None if self.fit else trend_caution(self.course)
        return [found] if found and not (found.kind is Kind.NO_GROWTH and self.grows) else []

    @property
    def backlog_cautions(self) -> list[Caution]:
        """The further reasons to doubt an answer about the open defects."""
        applies = {
            Caution(Kind.CLOSING_SLOWED, figures=(self.slowdown,)): self.slowdown < 1,
            Caution(Kind.ALL_CLOSED): self.data.n_failures and not self.data.n_open,
            Caution(Kind.STARTS_LATE): origin_of(self.data).starts_late,
        }
        return list(filter(applies.get, applies))

    @cached_property
    def cautious(self) -> Scenarios:
        """The scenarios for decisions. Most projects slow down in the end, but no target is passed on that alone."""
        return self.scenarios if self.grows else self.scenarios.without_growth()

    @cached_property
    def remaining(self) -> Remaining:
        return remaining(self.data, *self.scenarios.quantiles(TRUSTED * self.data.end, LEVELS).tolist())

    @cached_property
    def lives(self) -> Lives:
        return Lives.of(self.data)

    @cached_property
    def slowdown(self) -> float:
        """The last period's pace of closing as a share of the usual one, if it is clearly far less; otherwise 1."""
        closed, expected = self.lives.closed_since(self.data.end - speech.usual_period(self.data))
        is_clear = closed < _STALLED * expected and expected - closed > 2.5 * math.sqrt(expected)
        return (closed + 1) / (expected + 1) if is_clear else 1.0

    @cached_property
    def track_record(self) -> pd.DataFrame:
        data, rows = self.data, []
        for origin in (
            () if self.fit else sorted({clock.cut_before(data, share * data.end) for share in _TRIAL_ORIGINS})
        ):
            if origin and clock.seen_by(data, origin) >= _FEWEST:
                stop = min(origin + _TRIAL_HORIZON * data.end, data.end)
                stop = cut if (cut := clock.cut_before(data, stop)) > origin else stop
                outcome = float(clock.seen_by(data, stop) - clock.seen_by(data, origin))
                # The earlier releases may hold what was not yet known then, so a trial goes without them.
                then = predict(data.between(0, origin)).scenarios
                low, median, high = then.quantiles(stop - origin, LEVELS)
                rows.append((origin, stop - origin, low, median, high, outcome, low <= outcome <= high))
        return pd.DataFrame(rows, columns=["origin", "horizon", "low", "median", "high", "observed", "held"])
