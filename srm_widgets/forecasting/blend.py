"""The combined forecast: four simple members, and what their past errors on this record say about them.

The members' intensities are pooled by a weighted mean. The true rate is taken to differ from the pool by a
log-normal factor whose spread grows with the horizon. The weights and the spread start from defaults, and move
towards the record's own past errors. `benchmarks/forecast.py` scores the constants, leaving whole projects out.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data import clock
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import fit, solution_of
from srm_widgets.forecasting.scenarios import DEVIATES, TRUSTED, WAITS, Scenarios, integrated

MEMBERS = {
    "goel_okumoto": "Goel-Okumoto",
    "log_logistic": "Log-logistic",
    "last_half": "Rate in the last half",
    "last_tenth": "Rate in the last tenth",
}
_WINDOWS = np.array([0.5, 0.1])
_ORIGINS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_TRIAL_HORIZON = 0.2
_FEWEST = 5
_WORST_ERROR = 2.0


class Design(NamedTuple):
    """The constants."""

    shrink: float = 1.8
    """The median outcome is 1 − shrink/√(n + 10) times the pool: short records tend to end in a burst."""
    spread: float = 0.5
    """The default spread of the log factor, over a horizon of a third of the record."""
    weight_learning: float = 0.15
    spread_prior: float = 6.0
    """How many past errors the default spread counts for."""

    def bias(self, failures: int) -> float:
        return 1 - self.shrink / math.sqrt(failures + 10)


@dataclass(frozen=True, eq=False)
class Outlook:
    """The members' intensities after a record of this length, at WAITS, in failures per record length."""

    end: float
    failures: int
    rates: Array

    @classmethod
    def of(cls, data: Record) -> "Outlook":
        n, end = data.n_failures, data.end
        recent = (n - clock.seen_by(data, end * (1 - _WINDOWS)) + 0.5) / _WINDOWS
        rates = np.repeat(np.r_[recent[0], recent[0], recent][:, None], len(WAITS), axis=1)
        for row, name in enumerate(list(MEMBERS)[:2] if n >= _FEWEST else ()):
            if not solution_of(fitted := fit(name, data)).shortage:
                curve = np.nan_to_num(end * fitted.intensity(end * (1 + WAITS)))
                rates[row] = curve.clip(1e-300, 4 * recent.max())  # A rising curve is kept from soaring.
        # A recent rate says nothing of the far future, where it would be a floor under every target. So from the
        # furthest horizon that has been scored, it falls in step with the slower of the two curves.
        far = int(np.searchsorted(WAITS, TRUSTED))
        rates[2:, far:] *= np.minimum((rates[:2, far:] / rates[:2, far, None]).max(axis=0), 1)
        return cls(end, n, rates)

    def expected(self, horizon: float, weights: Array) -> float:
        return float(np.interp(horizon / self.end, WAITS, integrated(weights @ self.rates)))


class Trial(NamedTuple):
    """A forecast that could have been made earlier in the record, and what then happened."""

    outlook: Outlook
    horizon: float
    outcome: float


def trials(data: Record) -> list[Trial]:
    found = []
    for origin in sorted({clock.cut_before(data, share * data.end) for share in _ORIGINS}):
        if origin and clock.seen_by(data, origin) >= _FEWEST:
            stop = min(origin + _TRIAL_HORIZON * data.end, data.end)
            stop = cut if (cut := clock.cut_before(data, stop)) > origin else stop
            outcome = float(clock.seen_by(data, stop) - clock.seen_by(data, origin))
            found.append(Trial(Outlook.of(data.between(0, origin)), stop - origin, outcome))
    return found


def blend(now: Outlook, past: list[Trial], design: Design) -> tuple[Scenarios, Array]:
    """The scenarios, and the members' weights. Only trials that had ended by the outlook's time are used."""
    past = [trial for trial in past if trial.outlook.end + trial.horizon <= now.end * (1 + 1e-9)]
    alone, even = np.eye(len(MEMBERS)), np.full(len(MEMBERS), 1 / len(MEMBERS))
    recency = np.array([(trial.outlook.end / now.end) ** 2 for trial in past])
    outcomes = np.array([trial.outcome for trial in past])
    forecasts = np.array([[trial.outlook.expected(trial.horizon, w) for w in (*alone, even)] for trial in past])
    bias = design.bias(now.failures)
    forecasts = bias * forecasts.reshape(len(past), len(MEMBERS) + 1)
    errors = np.log((outcomes[:, None] + 1) / (forecasts + 1)).clip(-_WORST_ERROR, _WORST_ERROR)

    weights = np.exp(-design.weight_learning * recency @ errors[:, :-1] ** 2)
    weights /= weights.sum()
    # Part of each error is Poisson noise. A trial with few failures is mostly that, and so says little.
    noise = forecasts[:, -1] / (forecasts[:, -1] + 1) ** 2
    clarity = 1 / (1 + noise / design.spread**2)
    reach = _widening(np.array([trial.horizon / trial.outlook.end / 2 for trial in past]))
    say, drifts = recency * clarity**2, (errors[:, -1] ** 2 - noise) / reach**2
    variance = design.spread**2 + say @ (drifts - design.spread**2) / (design.spread_prior + say.sum())
    spread = np.sqrt(max(variance, 0.02) * _widening(WAITS) ** 2 + 1 / (now.failures + 1))

    rates = bias * (weights @ now.rates) * np.exp(DEVIATES[:, None] * spread)
    return Scenarios(now.end * WAITS, integrated(rates), rates / now.end), weights


def _widening(waits: Array) -> Array:
    """The spread at a wait, relative to that at a sixth of the record. A drift grows like a random walk, for a time."""
    result: Array = np.sqrt((np.minimum(waits, 1) + 0.2) / (1 / 6 + 0.2))
    return result
