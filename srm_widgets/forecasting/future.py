"""What a forecast rests on, and the reasons to doubt any answer that is read from it."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from srm_widgets._numeric import ramp
from srm_widgets.data import clock
from srm_widgets.data.base import origin_of
from srm_widgets.data.records import Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.judge import Caution, Kind, judge, trend_caution
from srm_widgets.fitting.solution import Solution
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.of_model import scenarios_of
from srm_widgets.forecasting.remaining import remaining
from srm_widgets.model_free.laplace import Course, growth_evidence
from srm_widgets.model_free.paths import Paths
from srm_widgets.model_free.prediction import draw, predict
from srm_widgets.model_free.regimes import Evidence
from srm_widgets.model_free.scenarios import LEVELS, TRUSTED, Scenarios

_TRIAL_ORIGINS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_TRIAL_HORIZON = 0.2
_FEWEST = 5
"""With fewer failures than this, a forecast is a rough guess."""
LATELY = 0.18
"""The last share of a record in which closing may have stalled."""
_GUIDING = 0.3, 0.7
"""The shares between which earlier releases become a ground to expect growth that this one has not yet shown."""
_CONVINCING = 0.6, 1.4
"""Likewise for the record's own evidence of growth, which is just significant at 1."""


@dataclass(frozen=True, eq=False)
class Future:
    """The scenarios of a record's own forecast or, if there is a `fit`, those of that one model."""

    data: Record
    scenarios: Scenarios
    weights: dict[str, float]
    borrowed: float = 0.0
    """The share of the weights that the earlier releases have."""
    evidence: Evidence | None = None
    earlier: tuple[Record, ...] = ()
    fit: Solution | None = None
    joints: dict[Any, Any] = field(default_factory=dict)
    """The workings of the latest gate, by its criteria."""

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

    @cached_property
    def growth(self) -> float:
        """How far a decision may count on the scenarios' fall, from 0 to 1: by a model's own account, on the evidence
        of a trend, or on that of earlier releases."""
        if self.fit:
            return 1.0
        return max(ramp(self.borrowed, *_GUIDING), ramp(growth_evidence(self.data), *_CONVINCING))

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
        return [found] if found and not (found.kind is Kind.NO_GROWTH and self.growth == 1) else []

    @property
    def backlog_cautions(self) -> list[Caution]:
        """The further reasons to doubt an answer about the open defects."""
        # Of a whole export the reader has warned already, and one part of it may well have none open.
        is_unchecked = not (self.data.warnings or origin_of(self.data).is_selection)
        applies = {
            Caution(Kind.CLOSING_SLOWED, figures=(self.slowdown,)): self.slowdown < 0.9,
            Caution(Kind.ALL_CLOSED): self.data.n_failures and not self.data.n_open and is_unchecked,
            Caution(Kind.NONE_CLOSED): self.data.n_failures and self.data.n_open == self.data.n_failures,
            Caution(Kind.STARTS_LATE): origin_of(self.data).starts_late,
        }
        return list(filter(applies.get, applies))

    @cached_property
    def cautious(self) -> Scenarios:
        """The scenarios for decisions. Most projects slow down in the end, but no target is passed on that alone."""
        return self.scenarios if self.growth == 1 else self.scenarios.with_growth(self.growth)

    @cached_property
    def remaining(self) -> tuple[int, int] | None:
        return remaining(self.data, *self.scenarios.quantiles(TRUSTED * self.data.end, LEVELS).tolist())

    @cached_property
    def lives(self) -> Lives:
        return Lives.of(self.data)

    @cached_property
    def slowdown(self) -> float:
        """The latest pace of closing as a share of the usual one, as far as it is clearly far less; otherwise 1."""
        closed, expected = self.lives.closed_since((1 - LATELY) * self.data.end)
        share, clearness = (closed + 1) / (expected + 1), (expected - closed) / math.sqrt(expected or 1)
        return float(share ** (ramp(clearness, 1.5, 3.5) * ramp(share, 0.65, 0.35)))

    @cached_property
    def paths(self) -> Paths:
        """The paths behind the scenarios of a record's own forecast, for a question about several things at once."""
        assert self.evidence is not None
        return draw(self.data, self.evidence, self.earlier)[0]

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
