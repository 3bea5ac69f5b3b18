"""The gate's chances against simulations that know the truth, and its answers against each other."""

import json
import math
import pickle

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets import Criterion
from srm_widgets.forecasting.forecast import future_of
from srm_widgets.forecasting.gate_wording import pace_needed
from srm_widgets.model_free.constants import CLOSING
from srm_widgets.model_free.paths import burst_factors
from srm_widgets.model_free.scenarios import PATH_WAITS

URGENT = {"Priority": ["Blocker", "Critical"]}
THREE = [
    Criterion(open_defects=2, where=URGENT),
    Criterion(open_defects=28),
    Criterion(new_defects=8, within="2 weeks"),
]


@pytest.fixture(scope="module")
def tracker():
    return srm.datasets.load("simulated_tracker")


def project(seed, end=60, weeks=66):
    """Six defects a week, each fixed in 4 weeks on average. A tenth are blockers, fixed four times as fast."""
    rng = np.random.default_rng(seed)
    opened = np.sort(rng.uniform(0, weeks, rng.poisson(6 * weeks)))
    is_blocker = rng.random(len(opened)) < 0.1
    closed, known = opened + rng.exponential(np.where(is_blocker, 1, 4)), opened <= end
    details = {"closed": np.where(closed <= end, closed, np.nan)[known]}
    details["classes"] = {"Priority": np.where(is_blocker, "Blocker", "Major")[known]}
    return srm.FailureTimes(opened[known], end, "weeks", **details)


def test_a_small_class_gets_the_chance_of_its_own_pace():
    """The open blockers are a Poisson count with the mean 0.6 × 1. At the others' pace the chance would be 0.09.

    The gate is on the low side here, since it expects fixing to slow a little, as it does in real projects.
    """
    no_blockers = Criterion(open_defects=0, where={"Priority": "Blocker"})
    chances = [srm.gate(project(seed), no_blockers, by=6).chance for seed in range(80)]
    assert np.mean(chances) == pytest.approx(math.exp(-0.6), abs=0.13)


@pytest.mark.parametrize(("most_open", "most_new", "within"), [(22, 22, 4), (18, 10, 2), (30, 40, 8)])
def test_the_chance_of_both_is_that_of_a_simulation_of_each_defect(most_open, most_new, within):
    data, wait, rng = project(0), 6, np.random.default_rng(0)
    future, grid = future_of(srm.forecast(data)), np.linspace(0, wait, 61)
    hazard, paths, ages = future.lives.cumulative_hazard, future.paths, data.end - data.times[np.isnan(data.closed)]
    outcomes = []
    for path in np.tile(np.arange(paths.log_rates.shape[1]), 5):
        rates = np.interp(grid[1:] - 0.05, data.end * PATH_WAITS, np.exp(paths.log_rates[:, path]) / data.end)
        bursts = burst_factors(paths.scatter[0, path], paths.burst_deviates[path], wait / data.end)
        found = np.repeat(grid[1:] - 0.05, rng.poisson(0.1 * rates * bursts))
        pace = future.slowdown * CLOSING.pace * rng.lognormal(0, CLOSING.log_spread)
        faced = np.r_[hazard(ages + wait) - hazard(ages), hazard(wait - found)]
        new = (np.r_[data.times - data.end, found] > wait - within).sum()
        outcomes.append([(rng.exponential(size=len(faced)) > pace * faced).sum() <= most_open, new <= most_new])
    criteria = [Criterion(open_defects=most_open), Criterion(new_defects=most_new, within=within)]
    gate = srm.gate(data, criteria, by=wait)
    assert list(gate.table["chance"]) == pytest.approx(np.mean(outcomes, axis=0), abs=0.03)
    assert gate.chance == pytest.approx(np.all(outcomes, axis=1).mean(), abs=0.03)


def test_one_criterion_has_the_chance_that_the_forecast_gives(tracker):
    ahead = srm.forecast(tracker)
    for limit in (20, 30, 45):
        for criterion, count in [
            (Criterion(open_defects=limit), ahead.backlog(56)),
            (Criterion(new_defects=limit, within=56), ahead.failures(56)),
        ]:
            assert srm.gate(tracker, criterion, by=56).chance == pytest.approx(count.cdf(limit), abs=0.03)
    log = srm.datasets.load("musa_sys1")
    needed = srm.forecast(log).testing_needed(mttf=3300)
    assert srm.gate(log, Criterion(mttf=3300), by=9000).time_to(0.5) == pytest.approx(needed.time, rel=0.1)


@pytest.mark.parametrize("by", [1, 14, 60, 200])
def test_chances_keep_to_the_laws_of_probability(tracker, by):
    gate = srm.gate(tracker, THREE, by=by)
    each = gate.table["chance"]
    assert max(each.sum() - 2, 0) - 0.01 <= gate.chance <= each.min()
    assert list(each) == pytest.approx([srm.gate(tracker, one, by=by).chance for one in THREE], abs=1e-3)
    assert srm.gate(tracker, THREE[::-1], by=by).chance == pytest.approx(gate.chance, abs=0.02)
    nested = [Criterion(open_defects=28), Criterion(open_defects=29)]
    assert srm.gate(tracker, nested, by=by).chance == pytest.approx(each.iloc[1], abs=1e-3)
    everything = Criterion(open_defects=28, where={"Priority": set(tracker.classes["Priority"])})
    assert srm.gate(tracker, everything, by=by).chance == pytest.approx(each.iloc[1], abs=0.04)


def test_defects_already_found_count_towards_a_near_day(tracker):
    found = int((tracker.times > tracker.end - 13).sum())
    chances = [srm.gate(tracker, Criterion(new_defects=found + k, within=14), by=1).chance for k in (-1, 0, 9)]
    assert chances == pytest.approx([0, srm.forecast(tracker).reliability(1).chance, 1], abs=0.02)


def test_a_what_if_moves_the_chance_one_way_and_the_pace_needed_is_where_it_gets_there(tracker):
    def chance(**what_if):
        return srm.gate(tracker, THREE[:2], by=30, **what_if).chance

    assert np.diff([chance(fixing=each) for each in (0.5, 1, 1.5, 2, 4)]).min() > 0
    assert np.diff([chance(arrivals=each) for each in (0, 0.5, 1, 2)]).max() < 0
    needed = srm.gate(tracker, THREE[:2], by=30).fixing_needed
    assert chance(fixing=round(needed - 0.05, 2)) < 0.8 <= chance(fixing=needed)


def test_a_date_has_its_chance_and_none_is_given_out_of_sight(tracker):
    gate = srm.gate(tracker, Criterion(open_defects=28), by=7)
    assert srm.gate(tracker, gate.criteria, by=gate.time_to(0.5)).chance == pytest.approx(0.5, abs=0.03)
    assert gate.date(0.5) == tracker.date(tracker.end + gate.time_to(0.5))
    hopeless = srm.gate(tracker, Criterion(open_defects=0), by=7)
    assert (hopeless.time_to(0.5), hopeless.date(0.5), hopeless.to_dict()["sure_50"]) == (math.inf, None, None)


def test_a_limit_that_is_met_today_is_not_thereby_met_on_the_day(tracker):
    young = tracker.between(0, 348).split("Affects Version/s", restart=True)["2.0"]
    gate = srm.gate(young, Criterion(open_defects=young.n_open), by="2025-01-31")
    assert (gate.table["met_now"].item(), gate.chance < 0.5, gate.time_to(0.5)) == (True, True, math.inf)


def test_the_defects_in_the_way_are_named_by_their_keys_oldest_first(made_up_tracker, tmp_path):
    table = made_up_tracker.table(10).assign(**{"Issue id": lambda rows: 90_000 + rows.index})
    data = srm.Study.load(srm.Study(table).save(tmp_path / "a.srm.json")).data.split("Affects Version/s")["2.0"]
    criteria = [Criterion(open_defects=0, where={"Priority": "Blocker"}), Criterion(open_defects=999)]
    left = table[table["Resolved"].isna() & (table["Priority"] == "Blocker") & (table["Affects Version/s"] == "2.0")]
    gate = srm.gate(data, criteria, by="1 week")
    assert list(gate.blocking["key"]) == list(left.sort_values("Created")["Key"]) != []
    assert gate.hardest == criteria[0]
    assert json.loads(json.dumps(gate.to_dict(), allow_nan=False))["criteria"][0]["now"] == len(left)
    assert str(pickle.loads(pickle.dumps(gate))) == str(gate)


def test_a_class_with_no_defects_yet_may_still_get_some():
    data = project(1).split("Priority")["Major"]
    for value in ("Blocker", "Critical"):
        assert 0.8 < srm.gate(data, Criterion(open_defects=0, where={"Priority": value}), by=6).chance < 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "has one of"),
        ({"open_defects": 1, "mttf": 2}, "has one of"),
        ({"open_defects": -1}, "whole number"),
        ({"new_defects": 3}, "go together"),
        ({"open_defects": 3, "within": 2}, "go together"),
        ({"reliability": 2, "mission": 1}, "between 0 and 1"),
        ({"new_defects": 3, "within": "2025-04-30"}, "a length"),
        ({"new_defects": 3, "within": "2 moons"}, "not a time ahead"),
        ({"open_defects": 0, "where": {"Priority": "Majro"}}, "Did you mean"),
        ({"open_defects": 0, "where": {"Prio": "Blocker"}}, "Did you mean 'Priority'"),
        ({"open_defects": 0, "where": {"Priority": []}}, "lists no value"),
    ],
)
def test_a_bad_criterion_is_refused(tracker, keywords, message):
    with pytest.raises(ValueError, match=message):
        srm.gate(tracker, [Criterion(**keywords)], by=7)


@pytest.mark.parametrize("name", ["ntds", "tohma"])
def test_a_test_log_takes_criteria_on_its_rate_but_not_on_open_defects(name):
    data = srm.datasets.load(name)
    same = [Criterion(mttf=50), Criterion(intensity=0.02), Criterion(reliability=math.exp(-0.2), mission=10)]
    gate = srm.gate(data, same, by=20)
    assert list(gate.table["chance"]) == pytest.approx([gate.chance] * 3)
    assert "MTTF" in gate._repr_html_()
    with pytest.raises(srm.DataError, match="do not say when defects were closed"):
        srm.gate(data, Criterion(open_defects=0), by=20)


def test_a_replay_knows_only_what_was_known_then(tracker):
    def releases(end):
        *earlier, current = tracker.between(0, end).split("Affects Version/s", restart=True).values()
        return current, earlier

    (data, earlier), steps = releases(tracker.end), []
    replay = srm.replay(data, THREE, by="2025-04-30", earlier=earlier, progress=lambda *step: steps.append(step))
    table = replay.table
    assert steps[-1] == (len(table), len(table))
    for back in (0, 1, 5):
        then, known = releases(tracker.end - 7 * back)
        row = table.iloc[-1 - back]
        assert row["chance"] == pytest.approx(srm.gate(then, THREE, by="2025-04-30", earlier=known).chance, abs=1e-3)
        assert (row["found"], row["open"]) == (then.n_failures, then.n_open)
    assert list(table["observed"][:-1]) == list(np.diff(table["found"]))
    assert f"with {table['observed'].iloc[-2]:.0f} new defect" in str(replay)
    assert replay.plot().axes


def test_a_replay_of_a_day_that_has_passed_stops_before_it(tracker):
    table = srm.replay(tracker, THREE, by="2024-10-31", every="2 weeks", periods=3).table
    assert [str(each.date()) for each in table.index] == ["2024-09-06", "2024-09-20", "2024-10-04", "2024-10-18"]


@pytest.mark.parametrize("counted", [False, True])
def test_a_quiet_day_never_raises_the_forecast_by_a_tenth(tracker, counted):
    for stop in (120, 250, 380):
        times, ahead = tracker.times[tracker.times < stop], []
        for end in range(stop, stop + 60):
            data = srm.FailureTimes(times, end, "days")
            ahead.append(
                np.median(future_of(srm.forecast(data.to_counts(end) if counted else data)).scenarios.expected(28))
            )
        assert (np.array(ahead[1:]) / ahead[:-1]).max() < 1.1


def test_no_threshold_flips_the_trust_in_growth_or_in_the_pace_of_closing():
    """A steady project goes quiet, and stops closing. Both tests pass their thresholds on the way."""
    data = project(2)
    futures = [
        future_of(srm.forecast(srm.FailureTimes(data.times, end, "weeks", closed=data.closed)))
        for end in np.arange(60, 75, 1 / 7)
    ]
    for figures in np.array([(each.growth, 1 - each.slowdown) for each in futures]).T:
        assert (figures[0], figures[-1] > 0.8) == (0, True)
        assert np.abs(np.diff(figures)).max() < 0.25


def test_a_date_does_not_depend_on_how_far_off_the_day_is(tracker):
    *earlier, data = tracker.split("Affects Version/s", restart=True).values()
    waits = [srm.gate(data, Criterion(open_defects=20), by=by, earlier=earlier).time_to(0.5) for by in (7, 90, 3650)]
    assert waits == pytest.approx([waits[0]] * 3, abs=0.5)


def test_a_class_that_the_filter_leaves_out_is_refused(made_up_tracker):
    data = srm.read(made_up_tracker.table(10), where={"Priority": ["Blocker"]})
    with pytest.raises(srm.DataError, match="leaves Major out"):
        srm.gate(data, Criterion(open_defects=0, where={"Priority": "Major"}), by=7)


def test_a_release_s_clock_stays_put_and_its_last_day_is_no_day_ahead(tracker):
    cuts = [tracker.between(0, end) for end in range(347, 360)]
    releases = [each.split("Affects Version/s", restart=True)["2.0"] for each in cuts]
    assert len({each.start for each in releases if each.n_failures >= 10}) == 1
    for each in releases:
        with pytest.raises(ValueError, match="Give a later date"):
            srm.gate(each, Criterion(open_defects=9), by=each.date(each.end - 0.5).date())


def test_the_pace_needed_is_a_share_of_the_present_one_where_closing_has_slowed():
    opened = np.r_[np.linspace(1, 150, 600), np.linspace(151, 208, 30)]
    data = srm.FailureTimes(opened, 208, "weeks", closed=np.where(opened > 150, np.nan, opened + 0.5))
    gate = srm.gate(data, Criterion(open_defects=0), by=4)
    assert "of its usual pace" in gate.caution
    assert pace_needed(gate) == "Even fixing at 400% of its present pace would not make the chance 80%."


def test_an_easy_limit_does_not_ask_for_slower_fixing(tracker):
    words = pace_needed(srm.gate(tracker, Criterion(open_defects=500), by=7))
    assert words == "Even with fixing at 25% of its present pace, the chance would be 80% or more."
