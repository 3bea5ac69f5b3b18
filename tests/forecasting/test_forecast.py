import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import srm_widgets as srm

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
A, B = 150, 3e-5


@pytest.fixture(scope="module")
def known(sys1):
    """A forecast with no doubt in it, for which every answer has a closed form."""
    return srm.forecast(srm.fit("goel_okumoto", sys1, {"a": A, "b": B}))


def test_the_forecast_meets_its_targets_on_musas_records():
    cases = pd.read_csv(Path(__file__).parents[2] / "benchmarks" / "forecast_cases.csv")
    pasts = [srm.datasets.load(case.case.split("@")[0]).between(0, case.cut) for case in cases.itertuples()]
    ours = np.array(
        [srm.forecast(past).failures(h).quantile(LEVELS) for past, h in zip(pasts, cases.horizon, strict=True)]
    )

    def loss(quantiles):
        errors = cases[["failures_after"]].to_numpy() - quantiles
        pinball = np.maximum(LEVELS * errors, (LEVELS - 1) * errors).mean(axis=1)
        return (pinball / (cases.failures_before * cases.horizon / cases.cut)).mean()

    assert 0.85 <= cases.failures_after.between(ours[:, 0], ours[:, -1]).mean() <= 0.95
    assert loss(ours) <= 0.103
    assert loss(ours) <= 0.8 * loss(stats.poisson.ppf(LEVELS, cases[["recent_rate_mean"]].to_numpy()))


def test_answers_match_goel_and_okumotos_closed_forms(known, sys1):
    left = A * math.exp(-B * sys1.end)
    coming, mean = known.failures(20_000), left * -math.expm1(-B * 20_000)
    assert list(coming.quantile(LEVELS)) == list(stats.poisson.ppf(LEVELS, mean))
    assert [coming.mean, coming.pmf(3), coming.cdf(3)] == pytest.approx(
        [mean, stats.poisson.pmf(3, mean), stats.poisson.cdf(3, mean)], 1e-3
    )
    assert known.time_to(4).median == pytest.approx(-math.log1p(-stats.gamma.median(4) / left) / B, 1e-3)
    assert known.time_to(30).median == math.inf
    assert known.reliability(500).chance == pytest.approx(math.exp(left * math.expm1(-B * 500)), 1e-4)
    needed = math.log(B * left * 20_000) / B
    for target in ({"mttf": 20_000}, {"intensity": 5e-5}, {"reliability": math.exp(-0.05), "mission": 1000}):
        assert known.testing_needed(**target).time == pytest.approx(needed)
    release = known.release(test_cost=1, failure_cost=20_000, lifetime=50_000)
    assert release.time == pytest.approx(math.log(20_000 * B * left * -math.expm1(-B * 50_000)) / B, 2e-3)


def test_a_release_states_its_assumption_and_gives_the_other_answer(sys1):
    fit = srm.fit("goel_okumoto", sys1)
    fixed, unfixed = (srm.forecast(fit).release(1, 3000, 912_080, field_fixes=each) for each in (True, False))
    closed_form = math.log(3000 * 912_080 * fit.params["b"] * fit.intensity(sys1.end)) / fit.params["b"]
    assert (fixed.time, unfixed.time, closed_form) == pytest.approx((0, 85_586, 85_586), abs=1)
    assert str(fixed).startswith(
        "If Goel-Okumoto is right, with fixing going on in the field, releasing now costs least. "
        "With no fixes there, test for about 24 hours (86,000 seconds) more."
    )
    assert str(unfixed).startswith(
        "If Goel-Okumoto is right, with no fixes in the field, the cost is least after about 24 hours (86,000 seconds)"
    )


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("goel_okumoto", (140, 3)),
        ("delayed_s", (200, 5)),
        ("log_normal", (350, -1.19, 0.7)),
        ("musa_okumoto", (1000, 0.02)),
    ],
)
def test_the_testing_needed_is_about_right_where_the_curve_is_known(model, values):
    params = dict(zip(srm.fit(model, srm.datasets.load("ntds")).params, values, strict=True))
    records = [srm.simulate(model, params, 1, seed=seed) for seed in range(40)]
    target = srm.fit(model, records[0], params).intensity(1.25)
    answers = [srm.forecast(data).testing_needed(intensity=target) for data in records]
    assert 0.125 <= np.median([answer.time for answer in answers]) <= 0.5
    assert np.mean([answer.low <= 0.25 <= answer.high for answer in answers]) >= 0.8


@pytest.mark.parametrize("mean", [1, 5, 50])
def test_a_steady_record_is_promised_no_improvement(mean):
    rng = np.random.default_rng(mean)
    forecasts = [srm.forecast(srm.FailureCounts(counts)) for counts in rng.poisson(mean, (40, 40))]
    assert np.mean([each.testing_needed(intensity=0.6 * mean).status == "not reached" for each in forecasts]) >= 0.9
    assert np.median([each.failures(20).median for each in forecasts]) == pytest.approx(20 * mean, rel=0.12)


def test_counts_waits_and_targets_agree():
    forecast = srm.forecast(srm.simulate("goel_okumoto", {"a": 3000, "b": 2}, 1))
    assert forecast.time_to(forecast.failures(0.2).median).median == pytest.approx(0.2, rel=0.02)
    needed = forecast.testing_needed(intensity=500)
    before, after = (forecast.failures(needed.time + side).median for side in (-0.05, 0.05))
    assert (after - before) / 0.1 == pytest.approx(500, rel=0.08)
    assert needed.failures == pytest.approx(forecast.failures(needed.time).median, rel=0.02)


def test_a_model_that_is_not_poisson_is_not_forecast_as_one():
    sys4, ntds = map(srm.datasets.load, ("musa_sys4", "ntds"))
    verrall = srm.fit("littlewood_verrall", sys4)
    assert srm.forecast(verrall).reliability(1250).chance == pytest.approx(0.9125, abs=0.01)
    pool = srm.forecast(srm.fit("jelinski_moranda", ntds, {"N": 44, "phi": 0.004})).failures(200)
    assert pool.pmf(range(12)) == pytest.approx(stats.binom.pmf(range(12), 10, -math.expm1(-0.8)), abs=2e-3)


@pytest.mark.parametrize("name", ["littlewood_verrall", "geometric", "shanthikumar", "chang_leu", "jelinski_moranda"])
def test_one_models_forecast_has_that_models_reliability(name, sys1):
    fit = srm.fit(name, sys1, {"p": 0.7} if name == "shanthikumar" else None)
    held = srm.fit(name, sys1, dict(fit.params))
    assert srm.forecast(held).reliability(3000).chance == pytest.approx(held.reliability(3000), rel=2e-3)


def test_later_failures_follow_the_model_of_gaps(sys1):
    held = srm.fit("geometric", srm.FailureTimes([1, 2]), {"D": 4, "k": 0.5})
    # The next two gaps are exponential, with rates 1 and 0.5.
    assert srm.forecast(held).time_to(2).cdf(3) == pytest.approx(1 - 2 * math.exp(-1.5) + math.exp(-3), abs=0.04)


def test_already_met_and_not_reached_are_answers(known):
    assert known.testing_needed(mttf=10).status == known.release(1, 1).status == "already met"
    flat = srm.forecast(srm.FailureTimes(np.arange(1, 200)))
    assert str(flat.testing_needed(mttf=50)).startswith("An MTTF of 50 time units is not in sight")
    assert flat.failures(40).interval()[0] < 40 < flat.failures(40).interval()[1]


def test_no_target_is_passed_on_hope_and_doubts_are_printed():
    assert srm.forecast(srm.FailureCounts([5] * 20)).testing_needed(intensity=4.5).status == "not reached"
    rising = srm.forecast(srm.FailureCounts([1, 2, 2, 4, 5, 7, 8, 11, 12, 15]))
    assert rising.testing_needed(intensity=11).status == "not reached"
    assert "speeding up" in str(rising.release(1, 50))
    assert "too far ahead" in str(rising.reliability(99))
    assert "no failures to go on" in str(srm.forecast(srm.FailureTimes([], 10)))


def test_dated_data_gets_a_date():
    data = srm.datasets.load("tohma").with_details(start="2024-01-01")
    answer = srm.forecast(data).testing_needed(intensity=0.2)
    assert abs(answer.date - pd.Timestamp("2024-01-01") - pd.Timedelta(days=111 + answer.time)) < pd.Timedelta("1s")
    assert f"until {answer.date.day} {answer.date:%B %Y}" in str(answer)


def test_one_models_range_is_its_profile_likelihood(sys1):
    fit = srm.fit("goel_okumoto", sys1)
    answer = srm.forecast(fit).testing_needed(mttf=20_000)
    assert answer.low < answer.time == pytest.approx(fit.to_reach(1 / 20_000).time)
    assert answer.high > 1.2 * answer.time


def test_the_track_record_has_no_look_ahead(sys1):
    changed = srm.FailureTimes(np.r_[sys1.times[sys1.times < 0.7 * sys1.end], np.linspace(0.71, 1, 300) * sys1.end])
    one, other = (srm.forecast(data).track_record.iloc[:4, :5] for data in (sys1, changed))
    pd.testing.assert_frame_equal(one, other)


def test_the_spread_is_learnt_and_a_far_horizon_is_flagged():
    steady, bursty = (srm.forecast(srm.FailureCounts(counts)) for counts in ([100] * 40, ([20] * 5 + [180] * 5) * 4))
    widths = [np.ptp(np.log(each.failures(5).interval())) for each in (steady, bursty)]
    assert widths[0] < widths[1]
    assert steady.weights.sum() == pytest.approx(1)
    assert (steady.failures(20).caution, "too far ahead" in steady.failures(21).caution) == ("", True)


@settings(max_examples=25)
@given(st.lists(st.integers(0, 40) | st.sampled_from([0, 5000]), min_size=1, max_size=25), st.booleans())
def test_any_record_gets_a_coherent_forecast_in_any_unit(counts, as_times):
    records = [srm.FailureCounts(counts, unit * np.arange(1, len(counts) + 1)) for unit in (1, 2.0**20)]
    data, scaled = (each.to_times() for each in records) if as_times else records
    forecast = srm.forecast(data)
    quantiles = np.array([forecast.failures(share * data.end).quantile(LEVELS) for share in (0.01, 0.2, 3, 500)])
    assert (np.diff(quantiles, axis=0) >= 0).all()
    assert (np.diff(quantiles, axis=1) >= 0).all()
    assert quantiles[1, 2] <= 8 * (data.n_failures + 1)
    assert srm.forecast(scaled).failures(0.2 * scaled.end).mean == pytest.approx(
        forecast.failures(0.2 * data.end).mean, 1e-3
    )
    assert forecast.time_to(1).cdf(0.1) == pytest.approx(1 - forecast.reliability(0.1).chance)
    answers = [forecast, forecast.time_to(3), forecast.testing_needed(mttf=2), forecast.release(1, 5)]
    assert not any(word in answer._repr_html_() for answer in answers for word in ("nan", "undefined"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda forecast: forecast.failures(0), "horizon must be a number above 0"),
        (lambda forecast: forecast.failures(5).quantile(95), "between 0 and 1"),
        (lambda forecast: forecast.time_to(1.5), "whole number"),
        (lambda forecast: forecast.testing_needed(), "Give one target"),
        (lambda forecast: forecast.testing_needed(reliability=0.9), "The mission"),
        (lambda forecast: forecast.release(1, 5, field_fixes="no"), "True or False"),
        (lambda forecast: forecast.backlog(5), "does not say when its defects were closed"),
    ],
)
def test_mistakes_are_named(known, call, message):
    with pytest.raises(ValueError, match=message):
        call(known)
