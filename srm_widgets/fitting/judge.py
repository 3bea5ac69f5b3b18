"""The one judge of a fit. It gives each reason for doubt as data; `wording.py` puts that into a sentence."""

import enum
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from srm_widgets.data import speech
from srm_widgets.fitting.confidence_region import BAND_LEVEL, allowed_drop, envelope
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.solution import Solution
from srm_widgets.model_free.laplace import Course

_CLEAR_LEAD = 4.0
"""One model fits clearly better than another if its AIC is lower by this many times the dispersion. Two that are
closer fit about as well."""
_BREAK_CHARGE = 2.0
"""The best of many breaks gains much even by chance, so a fit with a break needs this much more of a lead."""
_DISPUTING_LEAD = -1.2
"""A rival that is further behind than this cannot dispute a fit. Otherwise a third of the records simulated from some
models would be disputed."""
FEW_FAILURES = 10


class Kind(enum.Enum):
    """A reason for doubt. Those of a fit come first, and then those that only a forecast's answers have."""

    UNUSABLE = "there is no fit, or too little data"
    UNLIKELY = "the values are far less likely than the best ones"
    MISSES = "the curve misses the data"
    REFUTED = "a rival fits clearly better, and expects something else"
    BETTERED = "a rival fits clearly better, and expects much the same"
    DISPUTED = "a rival fits as well, and expects far more"
    OFF_FORECAST = "the fit lies outside the forecast's range"
    NOISY_BREAK = "a smooth curve fits about as well"
    LIMIT = "the curve is a step or a constant rate, or takes every fault to be found"
    NOT_FALLING = "the curve's intensity has not come down"
    SPEEDING_UP = "the record's failures are speeding up"
    NO_GROWTH = "the record shows no growth"
    FEW = "there are few failures"
    UNFINDABLE = "most of the faults left would never be found"
    SCATTER = "failures come in bursts"

    TOO_FAR = "the answer looks too far ahead"
    ABRUPT = "earlier forecasts on the record missed"
    CAUTIOUS_CASE = "the median forecast gives another answer"
    CLOSING_SLOWED = "defects are being closed more slowly"
    ALL_CLOSED = "no defect is open"
    NONE_CLOSED = "no defect has been closed"
    STARTS_LATE = "defects before the range are left out"


class Caution(NamedTuple):
    """A reason for doubt and its facts: the fit that it is about, a rival fit, and any further numbers."""

    kind: Kind
    fit: Solution | None = None
    rival: Solution | None = None
    figures: tuple[float, ...] = ()


def trend_caution(course: Course) -> Caution | None:
    """The reason, if there is one, not to expect that testing brings a record's failures down."""
    return Caution(Kind.SPEEDING_UP) if course.now == "decay" else None if course.grows else Caution(Kind.NO_GROWTH)


def judge(fit: Solution) -> "Judgement":
    """Judges the very curve that the fit draws, also if it was set by hand, on its record alone."""
    return Judgement(fit)


@dataclass(frozen=True, eq=False)
class Judgement:
    """Whether a fit can be relied on. Each member is worked out when it is first wanted."""

    fit: Solution

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """Every reason not to rely on the fit, the gravest first."""
        fit = self.fit
        if not fit.usable:
            return (Caution(Kind.UNUSABLE, fit),) if fit.failure or fit.shortage else (Caution(Kind.FEW),)
        if self._is_unlikely:
            # The rivals' leads and the scatter belong to the best fit, from which this curve is too far.
            misses = [Caution(Kind.MISSES, fit)] if fit.misfit.miss else []
            return Caution(Kind.UNLIKELY, fit), *misses, *self.own_cautions()
        first = self._wrong_shape or self._disputed or self._bettered or self._off_forecast
        noise = Caution(Kind.NOISY_BREAK, fit, self.smooth_match) if self.smooth_match else None
        bursty = fit.misfit.bursty and not fit.misfit.miss and fit.model.scatter != "more"
        scatter = Caution(Kind.SCATTER, fit) if bursty else None
        return tuple(filter(None, [first, noise, *self.own_cautions(), scatter]))

    @property
    def follows(self) -> Literal["yes", "roughly", "no"]:
        """Whether a usable fit has the right shape for the data. It is "roughly" if a rival is clearly better."""
        return "no" if self._wrong_shape else "roughly" if self._bettered else "yes"

    @property
    def better(self) -> Solution | None:
        """The rival to turn to, if a caution names one."""
        return next((each.rival for each in self.cautions if each.rival), None)

    @property
    def gloomiest(self) -> Solution | None:
        """For a fit whose cautions name no rival: the one that fits as well and leaves most faults, if those lie
        beyond the fit's own range."""
        own = None if self.better or not self.fit.usable else self.fit.remaining_range(self.fit.plausible)
        beyond = [rival for rival in self._as_good if rival.remaining_faults > own[1]] if own else []
        return max(beyond, key=lambda rival: rival.remaining_faults, default=None)

    @property
    def smooth_match(self) -> Solution | None:
        """For a fit whose break was searched for: a rival that fits about as well without one."""
        return next(iter(self._leads), None) if self.fit.best.problem.seeks_break else None

    @cached_property
    def _leads(self) -> dict[Solution, float]:
        """By how many times the dispersion each rival's AIC is lower, for those that are not far behind. Those that do
        not miss the data come first, and among them the best."""
        own = self.fit.best.likeliest
        leads = {
            rival: ((own.criterion("AIC") or 0) - (rival.criterion("AIC") or 0)) / self.fit.misfit.dispersion
            for rival in (findings_of(own.data).rivals if own.usable else ())
            if (rival.model.name, rival.problem.free) != (own.model.name, own.problem.free)
        }
        near = [(rival, lead) for rival, lead in leads.items() if lead > -_CLEAR_LEAD - _BREAK_CHARGE]
        return dict(sorted(near, key=lambda pair: (bool(pair[0].misfit.miss), -pair[1])))

    @property
    def _clearly_better(self) -> list[Solution]:
        return [rival for rival, lead in self._leads.items() if lead > _CLEAR_LEAD + 1e-3]

    @property
    def _as_good(self) -> list[Solution]:
        # A curve with two idle parameters is exactly on the line, and rounding must not decide its side.
        return [rival for rival, lead in self._leads.items() if lead > -_CLEAR_LEAD - 1e-3 and not rival.misfit.miss]

    @property
    def _is_unlikely(self) -> bool:
        fit = self.fit
        own_method = fit.problem.method not in ("ml", "ls")
        value = fit.log_likelihood if own_method else fit.optimum.value
        return bool(fit.origin or own_method) and value < fit.best.optimum.value - allowed_drop(BAND_LEVEL)

    @property
    def _wrong_shape(self) -> Caution | None:
        fit = self.fit
        if fit.misfit.miss:
            return Caution(Kind.MISSES, fit, next(iter(self._as_good + self._clearly_better), None))
        for rival in self._clearly_better:
            if max(rival.ahead, fit.ahead) > 1.5 * min(rival.ahead, fit.ahead) + 2:
                return Caution(Kind.REFUTED, fit, rival)
        return None

    @property
    def _bettered(self) -> Caution | None:
        return next((Caution(Kind.BETTERED, self.fit, rival) for rival in self._clearly_better), None)

    @property
    def _disputed(self) -> Caution | None:
        """A rival disputes the fit if it expects over twice as many failures as the fit's whole band allows."""
        fit, best = self.fit, self.fit.best.likeliest
        close = [rival for rival in self._as_good if self._leads[rival] > _DISPUTING_LEAD]
        gloomy = [rival for rival in close if rival.ahead > 2 * fit.ahead + 1]
        if not gloomy or self._clearly_better or best.widened is None:
            return None
        most = envelope(best.widened, lambda point: best.model.ahead(np.array([fit.data.end]), point, fit.data)[0])[1]
        return next((Caution(Kind.DISPUTED, fit, rival) for rival in gloomy if rival.ahead > 2 * most.item() + 1), None)

    @property
    def _off_forecast(self) -> Caution | None:
        fit = self.fit
        low, high, floor = findings_of(fit.data).forecast_range
        expected = fit.failures_within(speech.usual_period(fit.data))
        if not expected < high + 0.5:
            return Caution(Kind.OFF_FORECAST, fit, figures=(1,))
        too_few = expected < low - 0.5 or fit.remaining_faults < floor - 0.5
        return Caution(Kind.OFF_FORECAST, fit, figures=(-1,)) if too_few else None

    def own_cautions(self) -> Iterator[Caution]:
        """Those of a usable fit's cautions that take no rival fit and no forecast to find."""
        fit, data = self.fit, self.fit.data
        limit = fit.limit and fit.limit.kind
        with np.errstate(all="ignore"):
            rising = fit.model.still_rising(fit.point, data)
        if limit in ("step", "all found"):
            yield Caution(Kind.LIMIT, fit)
        # Rising effort can hide growth from the trend test, but not from a model of effort that the data settle.
        sees_more = fit.model.covariates and not fit.unbounded and limit != "unknown"
        if not sees_more and (trend := trend_caution(findings_of(data).course)):
            yield trend
        elif limit == "no growth":
            yield Caution(Kind.LIMIT, fit)
        elif rising or data.n_failures * fit.mttf <= data.end:
            yield Caution(Kind.NOT_FALLING, fit)
        if data.n_failures < FEW_FAILURES and fit.best.problem.free:
            yield Caution(Kind.FEW)
        if not fit.model.leaves_faults and fit.findable is not None:
            yield Caution(Kind.UNFINDABLE, fit)
