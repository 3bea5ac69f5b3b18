import math

import numpy as np
import pytest
from scipy import stats

import srm_widgets as srm
from srm_widgets.analysis.goodness import goodness, poisson_excess
from srm_widgets.fitting.fit import solution_of
from srm_widgets.models.base import REGISTRY


@pytest.fixture(scope="module")
def comparison(s1):
    return srm.compare(s1)


def test_the_table_holds_each_fits_own_figures_in_order(comparison, s1):
    table = comparison.table
    assert table.loc["goel_okumoto", ["log_likelihood", "aic"]].tolist() == pytest.approx(
        [-974.8065, 1953.613], abs=1e-3
    )
    assert table[table.same_as == ""].aic.is_monotonic_increasing
    assert [fit.model.name for fit in comparison.best(2)] == ["geometric", "weibull"]
    assert table.loc["musa_basic", ["rank", "same_as"]].tolist() == [table.loc["goel_okumoto", "rank"], "goel_okumoto"]
    assert not {"hgdm", "enhanced_nhpp"} & set(table.index)


def test_held_out_error_comes_from_a_true_refit(comparison, s1):
    past, t = s1.between(0, 0.8 * s1.end), s1.end * np.linspace(0.8, 1, 21)[1:]
    errors = srm.fit("weibull", past).mean(t) - np.searchsorted(s1.times, t, side="right")
    assert comparison.table.loc["weibull", "holdout_error"] == pytest.approx(np.sqrt(np.mean(errors**2)))


def test_what_does_not_compare_is_not_ranked():
    log = srm.FailureTimes([0, 1, 2, 4, 7, 9, 15, 30], 50, fault_ids=list("abacdefg"))
    table = srm.compare(log, ["weibull", "shanthikumar", "hgdm", "goel_okumoto"]).table
    assert table["rank"].dropna().index.tolist() == ["goel_okumoto"]
    assert table.aic.count() == 1
    assert table.loc[["weibull", "hgdm"], "status"].tolist() == ["failed", "failed"]
    by_squares = srm.compare(log, ["weibull", "goel_okumoto"], "ls").table
    assert (by_squares.aic.count(), by_squares.sse.is_monotonic_increasing) == (0, True)


@pytest.mark.parametrize("data", [srm.FailureTimes([], 5), srm.FailureTimes([1, 2]), srm.FailureCounts([7])])
def test_too_little_data_ranks_nothing(data):
    comparison = srm.compare(data)
    assert comparison.best() == []
    assert "No model can be ranked" in comparison._repr_html_()


@pytest.mark.parametrize(
    ("name", "truth", "intervals"),
    [
        ("goel_okumoto", {"a": 120, "b": 0.03}, None),
        ("weibull", {"a": 150, "shape": 1.5, "scale": 40}, 15),
        ("jelinski_moranda", {"N": 120, "phi": 0.02}, None),
        ("geometric", {"D": 14, "k": 0.977}, None),
    ],
)
def test_p_values_are_uniform_when_the_fitted_model_is_true(name, truth, intervals):
    records = (srm.simulate(name, truth, 70, intervals=intervals, seed=seed) for seed in range(400))
    values = [goodness(srm.fit(name, data)._solution, seed)[1] for seed, data in enumerate(records)]
    for level in (0.05, 0.2):
        assert stats.binomtest(sum(value <= level for value in values), 400, level).pvalue > 0.01
    assert stats.kstest(values, "uniform").statistic < 0.09


def test_the_draws_are_poisson_and_independent_at_any_mean():
    means = np.array([1e-9, 0.02, 0.7, 3, 40, 900, 2e6])
    counts = np.hstack([poisson_excess(means, seed) for seed in range(20)]) + means[:, None]
    for mean, row in zip(means, counts, strict=True):
        points = np.unique(stats.poisson.ppf([0.01, 0.3, 0.5, 0.9, 0.99], mean))
        shares = (row[:, None] < points + 0.5).mean(axis=0)
        assert shares == pytest.approx(stats.poisson.cdf(points, mean), abs=0.001 if mean < 50 else 0.03)
    assert (counts.mean(axis=1) - means) / np.sqrt(means) == pytest.approx(0, abs=0.01)
    assert counts[2:].var(axis=1) == pytest.approx(means[2:], rel=0.01)
    assert np.corrcoef(counts[1:]) == pytest.approx(np.eye(6), abs=0.03)


def test_the_distance_is_from_the_curve_that_is_drawn_and_a_p_value_is_shown_only_where_it_holds():
    data = srm.datasets.load("musa_ss4")
    comparison = srm.compare(data, ["littlewood_verrall"])
    row, short = comparison.table.iloc[0], 1 - comparison.best(1)[0].mean(data.end) / data.n_failures
    assert row.distance == pytest.approx(short, abs=0.01)
    assert math.isnan(row.p_value)
    assert math.isnan(srm.compare(srm.datasets.load("tohma"), ["hgdm"]).table.p_value.item())


def test_a_wrong_model_is_found_out(comparison):
    assert comparison.table.loc[["weibull", "goel_okumoto", "delayed_s"], "shape"].tolist() == ["yes", "no", "no"]
    assert comparison.table.loc["delayed_s", "p_value"] < 0.005 < 0.2 < comparison.table.loc["weibull", "p_value"]


def test_a_backtest_predicts_from_the_past_alone(sys1):
    row = srm.backtest("goel_okumoto", sys1).table.loc[101]
    fit, gap = srm.fit("goel_okumoto", srm.FailureTimes(sys1.times[:100])), sys1.gaps[100]
    assert row.u == pytest.approx(1 - fit.reliability(gap))
    assert row.log_likelihood == pytest.approx(math.log(fit.intensity(sys1.times[100]) * fit.reliability(gap)))
    assert fit.reliability(row.predicted) == pytest.approx(0.5, abs=1e-4)


def test_a_backtest_of_counts_randomises_within_each_jump():
    data = srm.datasets.load("musa_sys1_hourly")
    test = srm.backtest("goel_okumoto", data)
    mean, count = np.diff(srm.fit("goel_okumoto", data.between(0, 12)).mean([12, 13]))[0], data.counts[12]
    row = test.table.loc[13]
    assert [row.predicted, row.log_likelihood] == pytest.approx([mean, stats.poisson.logpmf(count, mean)])
    assert stats.poisson.cdf(count - 1, mean) <= row.u <= stats.poisson.cdf(count, mean)
    assert test.u_distance == pytest.approx(stats.kstest(test.table.u, "uniform").statistic)
    assert test.u_distance != srm.backtest("goel_okumoto", data, seed=1).u_distance


@pytest.mark.parametrize("intervals", [None, 400])
def test_the_true_model_wins_the_backtest(intervals):
    data = srm.simulate("musa_okumoto", {"lambda0": 300, "theta": 0.01}, 100, intervals=intervals)
    true, wrong = (srm.backtest(name, data, refits=25) for name in ("musa_okumoto", "delayed_s"))
    assert max(true.u_distance, true.y_distance) < 0.08 < wrong.u_distance
    difference = true.prequential_log_likelihood - wrong.prequential_log_likelihood
    assert true.ratio(wrong).iloc[-1] == pytest.approx(difference)
    assert difference > 20
    for view in ("predictions", "u_plot", "y_plot", "prequential_ratio"):
        assert true.plot(view, wrong).axes[0].lines


@pytest.mark.parametrize("dataset", ["printer1", "tropico"], ids=["in one search", "each from the last"])
@pytest.mark.parametrize("name", ["goel_okumoto", "weibull", "inflection_s", "change_point", "cox_weibull3", "logit"])
def test_refits_predict_as_fresh_fits_do(name, dataset):
    data = srm.datasets.load(dataset)
    if data.effort is None:
        data = data.with_details(effort={"work": np.arange(len(data.ends)) * 7 % 5})
    predicted = srm.backtest(name, data).table["predicted"][:14]
    fresh = [srm.backtest(name, data, warm_up=row - 1, refits=1).table["predicted"][row] for row in predicted.index]
    assert predicted.tolist() == pytest.approx(fresh, rel=0.005)


def test_the_table_of_backtests_holds_each_backtests_own_scores():
    data = srm.datasets.load("musa_sys1_hourly")
    test, table = srm.backtest("weibull", data, refits=20), srm.compare(data, ["weibull"]).backtests()
    assert table.loc["weibull"].tolist() == [test.prequential_log_likelihood, test.u_distance, test.y_distance]


def test_a_backtest_needs_something_to_predict():
    with pytest.raises(srm.DataError, match="too little data"):
        srm.backtest("weibull", srm.FailureTimes([1, 2, 3]))


def test_a_ranking_reuses_the_records_fits_but_never_those_of_a_users_model(monkeypatch):
    monkeypatch.setitem(REGISTRY, "powered", None)
    del REGISTRY["powered"]
    settings = {"power": 1.0}

    class Powered(srm.NHPP):
        name = "powered"
        parameters = (srm.Parameter("a", "Level", "intensity"),)

        def log_curve(self, t):
            return settings["power"] * np.log(t)

        def log_slope(self, t):
            return np.log(settings["power"]) + (settings["power"] - 1) * np.log(t)

    data = srm.datasets.load("ntds")
    before = srm.compare(data, ["weibull", "powered"]).fits
    settings["power"] = 0.5
    after = srm.compare(data, ["weibull", "powered"]).fits
    assert solution_of(after["weibull"]) is solution_of(before["weibull"])
    assert after["powered"].params["a"] == pytest.approx(data.n_failures / math.sqrt(data.end))


@pytest.mark.parametrize("method", ["ml", "ls"])
@pytest.mark.parametrize("intervals", [20, 80])
def test_the_length_of_a_test_instance_changes_no_prediction(method, intervals):
    counts = srm.datasets.load("tohma").counts[:intervals]
    records = srm.FailureCounts(counts), srm.FailureCounts(counts, np.cumsum(1 + np.arange(intervals) * 7 % 5))
    even, uneven = (srm.backtest("hgdm", data, method=method, refits=5).table["predicted"] for data in records)
    assert uneven.tolist() == pytest.approx(even.tolist(), rel=1e-4)
