"""What a forecast rests on."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from srm_widgets._text import counted
from srm_widgets.analysis.trend import Course, course, laplace
from srm_widgets.data import clock, speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.solution import Solution
from srm_widgets.forecasting import earlier as borrowing
from srm_widgets.forecasting import paths, regimes
from srm_widgets.forecasting.constants import LEARNT, Constants
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.remaining import Remaining, remaining
from srm_widgets.forecasting.scenarios import PATH_COUNT, PATH_WAITS, TRUSTED, Scenarios

_DEVIATES = paths.deviates(PATH_COUNT)
_LEVELS = np.array([0.05, 0.5, 0.95])
_TRIAL_ORIGINS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_TRIAL_HORIZON = 0.2
_FEWEST_FOR_A_TRIAL = 5
_STALLED = 0.5
_GUIDING = 0.5
"""The share at which earlier releases are a ground to expect growth that this one has not yet shown."""


@dataclass(frozen=True, eq=False)
class Future:
    data: Record
    scenarios: Scenarios
    weights: dict[str, float]
    fit: Solution | None = None
    earlier: tuple[Record, ...] = ()
    borrowed: float = 0.0
    """The share of the weights that the earlier releases have."""

    @classmethod
    def of_fit(cls, fit: Solution) -> "Future":
        return cls(fit.data, Scenarios.of_fit(fit), {fit.model.title: 1.0}, fit)

    @classmethod
    def of_record(cls, data: Record, earlier: tuple[Record, ...] = (), constants: Constants = LEARNT) -> "Future":
        known = regimes.evidence(data)
        drawn, theirs = paths.draw(known, PATH_WAITS, constants, _DEVIATES), {}
        if usable := borrowing.usable(data, earlier):
            before = borrowing.predecessors(data, earlier, PATH_WAITS)
            drawn, says = borrowing.borrow(drawn, before, PATH_WAITS, constants), borrowing.says(before, constants)
            theirs = {f"Earlier release {k + 1} back": float(say) for k, say in enumerate(says[: len(usable)])}
        borrowed = sum(theirs.values())
        shares = (1 - borrowed) * np.bincount(regimes.SHAPE, paths.weights(known, constants))
        own = {shape.title: float(share) for shape, share in zip(regimes.SHAPES, shares, strict=True)}
        return cls(data, Scenarios.of_paths(drawn, data.end), own | theirs, None, earlier, borrowed)

    @cached_property
    def course(self) -> Course:
        return course(self.data)

    @cached_property
    def grows(self) -> bool:
        """Whether there is a ground to expect the rate to fall."""
        return (
            bool(self.fit) or self.borrowed > _GUIDING or "growth" in (self.course.verdict, laplace(self.data).verdict)
        )

    @cached_property
    def cautious(self) -> Scenarios:
        """The scenarios for decisions. Most projects slow down in the end, but no target is passed on that alone."""
        return self.scenarios if self.grows else self.scenarios.without_growth()

    @cached_property
    def remaining(self) -> Remaining:
        return remaining(self.data, *self.scenarios.quantiles(TRUSTED * self.data.end, _LEVELS).tolist())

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
            if origin and clock.seen_by(data, origin) >= _FEWEST_FOR_A_TRIAL:
                stop = min(origin + _TRIAL_HORIZON * data.end, data.end)
                stop = cut if (cut := clock.cut_before(data, stop)) > origin else stop
                outcome = float(clock.seen_by(data, stop) - clock.seen_by(data, origin))
                # The earlier releases may hold what was not yet known then, so a trial goes without them.
                then = Future.of_record(data.between(0, origin)).scenarios
                low, median, high = then.quantiles(stop - origin, _LEVELS)
                rows.append((origin, stop - origin, low, median, high, outcome, low <= outcome <= high))
        return pd.DataFrame(rows, columns=["origin", "horizon", "low", "median", "high", "observed", "held"])

    @property
    def basis(self) -> str:
        """What the forecast rests on, and how far that has been borne out."""
        if self.fit:
            how = "for the doubt in its parameters" if self.fit.plausible and not self.fit.origin else "only for chance"
            return (
                f"This takes {self.fit.model.title} to be right, and allows {how}. "
                "Such ranges are usually too narrow: prefer the forecast that needs no model."
            )
        if self.track_record.empty:
            return f"The record is too short to check this forecast on. {self.borrowing}".strip()
        held = self.track_record["held"]
        tried = f"Earlier in this record, the 90% range held in {held.sum()} of {counted(len(held), 'trial')}."
        return f"{tried} {self.borrowing}".strip()

    @property
    def borrowing(self) -> str:
        """How much the earlier releases count, in words."""
        if not self.earlier:
            return ""
        if not (used := len(borrowing.usable(self.data, self.earlier))):
            return "No earlier release is known for longer than this one, so none is used."
        if self.borrowed < 0.05:
            return "The earlier releases began too differently from this one to be a guide."
        return f"The forecast rests {self.borrowed:.0%} on how {counted(used, 'earlier release')} went from here."
