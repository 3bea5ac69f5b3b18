import itertools

import numpy as np
import pytest
import scipy

import srm_widgets as srm

load = srm.datasets.load


def test_the_check_values():
    fit = srm.fit("change_point", load("tohma"))
    assert dict(fit.params) == pytest.approx({"a": 481.390, "b1": 0.0243440, "b2": 0.0824495, "tau": 35}, rel=1e-5)
    assert fit.log_likelihood == pytest.approx(-292.704148, abs=1e-5)
    daily = srm.fit("change_point", load("musa_sys1_daily"))
    assert [daily.log_likelihood, daily.params["tau"]] == pytest.approx([-171.206077, 52], abs=1e-5)


def test_no_time_for_the_break_does_better():
    data = load("ntds")
    held = [srm.fit("change_point", data, {"tau": tau}) for tau in np.linspace(data.times[2], data.times[-4], 40)]
    assert srm.fit("change_point", data).log_likelihood >= max(fit.log_likelihood for fit in held) - 1e-6


@pytest.mark.parametrize("intervals", [None, 40])
def test_a_real_break_is_found_marked_and_ranked(intervals):
    data = srm.simulate("change_point", {"a": 400, "b1": 0.01, "b2": 0.08, "tau": 20}, 60, intervals=intervals)
    fit = srm.fit("change_point", data)
    _, low, high = fit.intervals().loc["tau"]
    assert 17 < low <= fit.params["tau"] <= high < 23
    assert not any("noise" in caution for caution in fit.cautions)
    assert any(line.get_label().startswith("Change of pace") for line in fit.plot().axes[0].lines)
    assert srm.compare(data).table.index[0] == "change_point"


def test_a_break_in_a_smooth_record_is_doubted_and_does_not_win():
    records = [srm.simulate("goel_okumoto", {"a": 200, "b": 0.04}, 60, intervals=30, seed=k) for k in range(20)]
    assert sum("mere noise" in " ".join(srm.fit("change_point", data).cautions) for data in records) >= 18
    by_luck = srm.compare(records[0]).table
    assert by_luck.aic.idxmin() == "change_point"
    assert "change_point" not in by_luck["rank"].dropna()


def brute_force_profile(counts, tau):
    """The best log-likelihood of counts in unit intervals with the break at tau, by a grid and then a simplex."""
    edges = np.arange(len(counts) + 1)

    def loss(log_rates):
        b1, b2 = np.exp(log_rates)
        shares = -np.diff(np.exp(-b1 * np.minimum(edges, tau) - b2 * np.maximum(edges - tau, 0)))
        return -scipy.stats.poisson.logpmf(counts, sum(counts) * shares / shares.sum()).sum()

    start = min(itertools.product(np.linspace(-7, 0, 8), repeat=2), key=loss)
    return -scipy.optimize.minimize(loss, start, method="Nelder-Mead", bounds=[(-15, 2)] * 2).fun


@pytest.mark.parametrize(
    "counts", [[6, 5, 6, 4, 5, 38, 27, 18, 13, 8, 6, 4, 2, 2], [90, 80, 73, 62, 57, 50, 28, 9, 8, 9, 7, 8, 6, 7]]
)
def test_the_interval_of_the_break_ends_where_the_profile_has_fallen_by_the_drop(counts):
    fit = srm.fit("change_point", srm.FailureCounts(counts))
    _, low, high = fit.intervals().loc["tau"]
    floor = fit.log_likelihood + np.log(1 - np.sqrt(0.95))
    assert [brute_force_profile(counts, tau) for tau in (low, high)] == pytest.approx([floor, floor], abs=1e-3)
    inside = [tau for tau in np.arange(3, len(counts) - 3, 0.25) if brute_force_profile(counts, tau) > floor]
    assert low < min(inside) < low + 0.25
    assert high - 0.25 < max(inside) < high
