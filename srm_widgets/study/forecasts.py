"""A study's one forecast, which every tab shares, and its check on the fit."""

import functools

import numpy as np

from srm_widgets.analysis.comparison import Comparison
from srm_widgets.analysis.headings import shown
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.cautions import Verdict, verdict
from srm_widgets.fitting.misfit import misfit
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.wording import plural, tally
from srm_widgets.forecasting import assessment
from srm_widgets.forecasting.answers import points, rounded_within
from srm_widgets.forecasting.forecast import Forecast, forecast, future_of
from srm_widgets.forecasting.scenarios import RANGE, TRUSTED
from srm_widgets.study.state import State


def own_forecast(state: State) -> Forecast:
    """The forecast that needs no model."""
    assert state.subject is not None
    return _forecast(id(state.subject), state.subject, state.earlier)


@functools.lru_cache(maxsize=2)
def _forecast(identity: int, data: Record, earlier: tuple[Record, ...]) -> Forecast:
    """Kept, so that the tabs share all that has been worked out. Equal records may still differ in their warnings."""
    return forecast(data, earlier=earlier)


def winners_faults(comparison: Comparison) -> str:
    """What the best model's figure for the faults left rests on; nothing if none is shown."""
    first = comparison.table.iloc[0]
    if not comparison.best(1) or isinstance(left := shown("remaining_faults", first, comparison.data.n_failures), str):
        return ""
    faults = plural(tally(left), "fault")
    return f"{first['title']} leaves {faults} only if it is right, which a good fit does not prove."


def faults_to_go_by(state: State, where: str) -> str:
    """The assessment's word on the faults left, to stand beside single models' figures. It is found in `where`."""
    view = assessment.assessed(own_forecast(state), None, {}, None)
    if ends := assessment.rounded_remaining(view):
        return f"Go by {where}'s range, which spans the curves that suit these data: {ends} faults left."
    least = rounded_within(view.at_least, view.at_least)
    floor = f"only that it is at least {least:,}" if least else "and there may be none"
    return f"As {where} says, these data cannot tell how many faults remain, {floor}."


def judged(state: State, fit: Solution) -> Verdict:
    """A fit's own verdict. One whose shape is not in doubt gets a caution if it lies outside the forecast's ranges."""
    found = verdict(fit)
    if not fit.usable or found.better or not misfit(fit).suits or not (against := _against_forecast(state, fit)):
        return found
    return found._replace(cautions=(against, *fit.doubts))


def _against_forecast(state: State, fit: Solution) -> str:
    view = assessment.assessed(own_forecast(state), None, {}, None)
    data, scenarios = view.data, future_of(view.forecast).scenarios
    if fit.data.n_failures != data.n_failures:
        return ""
    expected = float(np.diff(fit.mean(np.array([data.end, data.end + view.horizon])))[0])
    # The ranges of the means lie within those of the counts, and are quicker to read.
    (least, most), (floor, _) = scenarios.expected([view.horizon, TRUSTED * data.end])[:, RANGE]
    if not least <= expected <= most:
        low, _, high = points(view.coming)
        if not low <= round(expected) <= high:
            own = f"{speech.amount(expected)} {speech.ahead(data, view.horizon)}"
            says = f"says {low:,} to {high:,}"
            return f"This fit expects {own}, but the forecast, which is learnt from real projects, {says}."
    if fit.remaining_faults < floor and fit.remaining_faults < view.at_least - 0.5:
        return f"The forecast, which is learnt from real projects, expects at least {view.at_least:,} more failures."
    return ""
