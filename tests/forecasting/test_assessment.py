import datetime
import json

import numpy as np
import pandas as pd
import pytest

import srm_widgets as srm


def test_the_first_answer_on_system_1(sys1):
    view = srm.assess(sys1, mttf=20_000)
    assert view.coming.median == srm.forecast(sys1).failures(5 * 3600).median
    assert view.target.time == srm.forecast(sys1).testing_needed(mttf=20_000).time
    assert (view.direction, view.remaining, view.backlog) == ("slowing", None, None)
    headline, lately, target, faults, assumption = str(view).splitlines()[:5]
    assert headline.startswith("Expect about")
    assert lately == "Lately: 7 in the last 5 hours, after 12 in the 5 hours before."
    assert target.startswith("Target: An MTTF of 20,000 seconds")
    assert "these data cannot say" in faults
    assert assumption.startswith("Wrong if:")
    assert all(view.plot(name).axes for name in ("total", "rate"))


def test_a_tracker_that_has_gone_quiet_is_not_told_of_thousands():
    """Simulated: an S-shaped life, with a trickle in its last years."""
    weeks = np.arange(360)
    counts = np.random.default_rng(0).poisson(0.3 + 14 * np.exp(-(((weeks - 170) / 55) ** 2)))
    view = srm.assess(srm.FailureCounts(counts, unit="weeks"))
    assert view.horizon == 52
    assert 0.4 < view.coming.median / (0.3 * 52) < 1.2
    assert view.coming.interval()[0] < 0.3 * 52 < view.coming.interval()[1]
    assert "dried up" in str(view)


@pytest.mark.parametrize(
    ("rates", "right", "share"),
    [
        (np.full(60, 4.0), "no clear trend", 0.85),
        (np.linspace(9, 1, 60), "slowing", 0.9),
        (np.linspace(1, 9, 60), "speeding up", 0.9),
        (np.r_[np.linspace(1, 16, 40), np.linspace(16, 2, 20)], "slowing", 0.85),
    ],
)
def test_the_direction_is_usually_right_despite_bursts(rates, right, share):
    rng = np.random.default_rng(0)
    records = [srm.FailureCounts(rng.negative_binomial(8, 8 / (8 + rates))) for _ in range(50)]
    assert np.mean([srm.assess(data).direction == right for data in records]) >= share


def test_a_fall_is_not_announced_above_a_period_that_doubled():
    view = srm.assess(srm.datasets.load("simulated_tracker").split("Component/s")["Sync"])
    assert "after 16 in the 13 weeks before" in str(view)
    assert view.direction != "slowing"


def test_the_floor_and_the_range_hold_the_faults_that_remain():
    floors, ranges = [], []
    for seed in range(20):
        whole = srm.simulate("delayed_s", {"a": 300, "b": 6}, 9, seed=seed)
        view = srm.assess(whole.between(0, 1))
        left = whole.n_failures - view.data.n_failures
        floors.append(view.at_least <= left)
        ranges += [view.remaining[0] <= left <= view.remaining[1]] if view.remaining else []
    assert np.mean(floors) >= 0.9
    assert len(ranges) >= 8
    assert np.mean(ranges) >= 0.85


@pytest.mark.parametrize(
    "data",
    [
        srm.FailureTimes([], 5),
        srm.FailureTimes([0, 0], 3),
        srm.FailureCounts([7]),
        srm.FailureCounts([0, 0, 0], unit="weeks", closed=[0, 0, 0], start="2024-01-01"),
        srm.FailureCounts([10**9, 10**6, 3], [1e-3, 5, 1e6]),
    ],
)
def test_awkward_records_get_words_a_picture_and_json(data):
    view = srm.assess(data, intensity=0.01)
    assert not any(word in view._repr_html_() for word in ("nan", "undefined", "unbounded"))
    assert view.plot().axes and view.plot("rate").axes  # noqa: PT018
    assert json.loads(json.dumps(view.to_dict(), allow_nan=False))["data"]["failures"] == data.n_failures


def test_an_answer_in_hours_gives_the_seconds_of_the_axis_too(sys1):
    view = srm.assess(sys1, horizon="5 hours", mttf=7200)
    assert view.horizon == 18_000
    assert "in the next 5 hours (18,000 seconds), with a 90% range of" in str(view.coming)
    more = f"about {view.target.time / 3600:.0f} hours ({round(view.target.time, -4):,.0f} seconds) more"
    assert str(view.target).startswith(f"An MTTF of 2 hours (7,200 seconds) needs {more}")


@pytest.mark.parametrize(
    ("horizon", "days"),
    [
        ("2024-03-12", 12),
        (datetime.date(2024, 3, 12), 12),
        (pd.Timestamp("2024-03-12"), 12),
        (np.datetime64("2024-03-12"), 12),
        ("2024-03-12 12:00", 11.5),
        (datetime.datetime(2024, 3, 12, 12), 11.5),
        (datetime.timedelta(days=12), 12),
        ("2 weeks", 14),
    ],
)
def test_a_horizon_may_be_a_date_or_a_length(horizon, days):
    """The record runs to the end of 29 February."""
    times = np.arange(1.0, 51)
    data = srm.FailureTimes(times, 60, "days", start="2024-01-01", closed=np.where(times < 40, times + 3, np.nan))
    forecast = srm.forecast(data)
    answers = srm.assess(data, horizon=horizon), forecast.failures(horizon), forecast.backlog(horizon)
    assert [each.horizon for each in answers] == [days] * 3
    assert forecast.closing_needed(2, horizon).rate == forecast.closing_needed(2, days).rate
    assert days == 14 or "on 12 March 2024" in str(answers[-1])


def test_a_horizon_that_cannot_be_used_is_told_the_cure(sys1):
    dated = srm.FailureTimes([1, 2, 3], 60, "days", start="2024-01-01")
    for data, horizon, cure in [
        (dated, "2024-02-29", "runs to 2024-02-29. Give a later date"),
        (dated, "12/03/2024", "Type it like 2024-03-31"),
        (dated, "soon", "a number of days, or a length such as '2 weeks' .* or a date such as"),
        (dated, "0 days", "above 0"),
        (sys1, "4 weeks", "does not say how many seconds of testing go into a week"),
        (sys1, datetime.date(2024, 3, 12), "has no dates.* Give a number of seconds, or a length such as '5 hours'"),
    ]:
        with pytest.raises(ValueError, match=cure):
            srm.assess(data, horizon=horizon)
    with pytest.raises(ValueError, match="in the record's unit, or as a date such as"):
        srm.Study(dated, targets={"horizon": "soon"})
    with pytest.raises(ValueError, match="Give a later date"):
        srm.Study(dated, targets={"horizon": "2024-02-12"})


@pytest.mark.parametrize(
    ("lull", "before", "last", "words"),
    [
        (4, 14, 9, "but falling unevenly"),
        (4, 10, 9, "but no longer clearly falling"),
        (9, 9, 10, "but no longer falling"),
    ],
)
def test_the_trend_words_an_ended_fall_and_the_assessment_gives_only_the_counts(lull, before, last, words):
    data = srm.FailureCounts([40] * 20 + [lull] * 4 + [before] * 8 + [last] * 8, unit="weeks")
    headline, lately = str(srm.assess(data)).splitlines()[:2]
    assert lately.startswith(f"Lately: {8 * last} in the last 8 weeks")
    assert f"after {8 * before} in" in lately
    assert headline.startswith("Expect about")
    assert f"failures are down on earlier in the record, {words} (Laplace" in str(srm.laplace(data))
