import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.forecasting import backlog
from srm_widgets.forecasting.fixing import Lives
from srm_widgets.forecasting.forecast import future_of

NAN = math.nan


def tracker(opened, lives, end):
    closed = (opened + lives)[opened <= end]
    return srm.FailureTimes(opened[opened <= end], end, "weeks", closed=np.where(closed <= end, closed, NAN))


def simulated(seed, faults=400):
    rng = np.random.default_rng(seed)
    return np.sort(rng.gamma(2, 12, faults)), rng.lognormal(1.5, 1.2, faults)


def test_kaplan_meier_by_hand():
    """The ages are 1, 2, 2+, 4, 5+ and 7, where + is still open."""
    data = srm.FailureTimes([0, 1, 2, 3, 5, 8], 10, closed=[7, 5, 4, 4, NAN, NAN])
    times = srm.forecast(data).time_to_fix
    assert times.still_open([0.5, 1, 2, 4, 7]) == pytest.approx([1, 0.833333, 0.666667, 0.444444, 0], abs=1e-6)
    assert times.median == 4


def test_goel_okumoto_arrivals_with_exponential_fixing(monkeypatch):
    class Exponential:
        ages, is_closed = np.empty(0), np.empty(0, bool)
        cumulative_hazard = staticmethod(lambda age: 0.2 * age)

    monkeypatch.setattr(backlog, "_PACES", np.ones_like(backlog._PACES))
    arrivals = srm.forecast(srm.fit("goel_okumoto", srm.FailureTimes([0.5], 1), {"a": 100 * math.exp(0.05), "b": 0.05}))
    means = backlog.Backlog(Exponential, future_of(arrivals).scenarios).at([10, 30, 60])[0].mean(axis=1)
    assert means == pytest.approx([15.706513, 7.355047, 1.659364], rel=0.01)


def test_the_closing_rate_needed():
    data = srm.FailureCounts([10] * 200, unit="weeks", closed=[0] * 10 + [10] * 190)
    needed = srm.forecast(data).closing_needed(0, 10)
    assert (data.n_open, needed.recent) == (100, 10)
    assert needed.low < needed.rate == pytest.approx(20, abs=0.2)
    assert str(needed).startswith("To have no open defects in 10 weeks, close about 20 every week")


def test_the_range_holds_and_beats_no_change_in_simulation():
    held, ours, theirs = [], [], []
    for seed in range(40):
        opened, lives = simulated(seed)
        data, then = (tracker(opened, lives, end) for end in (35, 47))
        count = srm.forecast(data).backlog(12)
        held.append(count.interval()[0] <= then.n_open <= count.interval()[1])
        ours.append(abs(count.median - then.n_open))
        theirs.append(abs(data.n_open - then.n_open))
    assert np.mean(held) >= 0.85
    assert np.mean(ours) < 0.7 * np.mean(theirs)


@pytest.mark.parametrize("as_counts", [False, True])
def test_the_date_of_a_limit_agrees_with_the_distribution(as_counts):
    data = tracker(*simulated(0), 45).with_details(start="2024-01-01")
    forecast = srm.forecast(data.to_counts(45) if as_counts else data)
    answer = forecast.testing_needed(open_defects=30)
    assert answer.low < answer.time < answer.high
    assert forecast.backlog(answer.time).cdf(30) == pytest.approx(0.5, abs=0.02)
    assert f"by {answer.date.day} {answer.date:%B %Y}" in str(answer)
    assert forecast.testing_needed(open_defects=data.n_open).status == "already met"
    assert forecast.testing_needed(open_defects=data.n_open - 1).status != "already met"
    assert forecast.backlog(1e-9).interval(0.99) == (data.n_open, data.n_open)


def test_what_if():
    data = tracker(*simulated(0), 30)
    forecast = srm.forecast(data)
    assert forecast.backlog(8, fixing=2).median < forecast.backlog(8).median > forecast.backlog(8, arrivals=0.5).median
    assert forecast.backlog(8, fixing=0, arrivals=0).median == data.n_open
    assert forecast.backlog(8, fixing=0).mean == pytest.approx(data.n_open + forecast.failures(8).mean)
    with pytest.raises(ValueError, match="fixing is a factor of 0 or more"):
        forecast.backlog(8, fixing=-1)


def test_a_team_that_has_stopped_closing_is_not_expected_to_keep_up():
    opened = np.r_[np.linspace(1, 150, 600), np.linspace(151, 208, 30)]
    data = tracker(opened, np.where(opened > 150, 999, 0.5), 208)
    count = srm.forecast(data).backlog(52)
    assert count.median > data.n_open == 30
    assert "Closing has slowed lately" in count.caution


def test_the_recent_pace_of_closing_is_worked_out_once(monkeypatch):
    calls, closed_since = [], Lives.closed_since
    monkeypatch.setattr(Lives, "closed_since", lambda *given: calls.append(given) or closed_since(*given))
    forecast = srm.forecast(tracker(*simulated(0), 30))
    for answer in (forecast.backlog(4), forecast.backlog(8, fixing=2), forecast.testing_needed(open_defects=5)):
        str(answer)
    assert len(calls) == 1


def test_a_hidden_backlog_is_told():
    closed_only = srm.FailureTimes([1, 2, 3, 4, 5], 9, closed=[2, 4, 6, 8, 9])
    assert "the backlog is hidden" in srm.forecast(closed_only).backlog(2).caution
    ranged = srm.Study(tracker(*simulated(0), 30), range=(10, 30)).fit.data
    assert "before the chosen range" in srm.forecast(ranged).backlog(2).caution


@settings(max_examples=20)
@given(st.lists(st.tuples(st.floats(0, 10), st.floats(0, 15)), min_size=1, max_size=20), st.sampled_from([1, 1024]))
def test_any_tracker_gets_a_coherent_backlog_in_any_unit(rows, unit):
    opened, lives = np.array(sorted(rows)).T
    counts = [srm.forecast(tracker(k * opened, k * lives, k * 10)).backlog(k * 3) for k in (1, unit)]
    assert counts[0].mean == pytest.approx(counts[1].mean, rel=1e-3)
    assert (np.diff(counts[0].cdf(np.arange(-1, 60))) >= -1e-12).all()
    assert "nan" not in str(srm.assess(tracker(opened, lives, 10), open_defects=0))


def test_the_closing_needed_has_one_unit_and_promises_nothing():
    needed = srm.forecast(srm.datasets.load("simulated_tracker")).closing_needed(5, 28)
    assert f"{needed.rate:.2g} every day, or {needed.high:.2g} to be safe. Lately it was {needed.recent:.2g}." in str(
        needed
    )


def test_a_limit_beyond_the_forecast_s_reach_gets_a_chance_and_no_date():
    steady = srm.FailureCounts([10] * 200, unit="weeks", closed=[0] * 10 + [10] * 190)
    assert "not in sight. The chance of meeting it within 23 months is under 1%" in str(
        srm.forecast(steady).testing_needed(open_defects=5)
    )
    far = srm.forecast(srm.datasets.load("simulated_tracker")).testing_needed(open_defects=13)
    assert (far.status, far.time > 224, 0 < far.chance_in_sight < 0.5) == ("needs testing", True, True)
    assert "not in sight" in str(far)
    assert str(far.date.year) not in str(far)


def test_a_fix_that_takes_an_instant_is_given_no_length():
    opened = np.arange(1.0, 7)
    data = srm.FailureTimes(opened, 10, "days", start="2024-01-01", closed=opened + 1e-9)
    assert str(srm.forecast(data).time_to_fix).endswith("being closed as soon as it is found.")


def test_a_backlog_that_is_sure_to_stay_empty_has_no_range():
    data = tracker(np.linspace(0.1, 10, 300), 0.5, 100)
    assert srm.forecast(data).backlog(1).sentence == "Expect none open in 1 week, against 0 now."
