"""The refits behind a backtest and a held-out error."""

import math

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.models.base import REGISTRY

PRINTER = srm.datasets.load("printer1")


@pytest.mark.parametrize("name", ["goel_okumoto", "weibull", "inflection_s", "hgdm", "cox_geometric", "logit"])
def test_later_counts_change_no_earlier_prediction(name):
    counts = np.append(PRINTER.counts[:12], [40, 0, 0, 90, 3, 0, 7, 55])
    changed = srm.FailureCounts(counts, effort=PRINTER.effort)
    one, other = (srm.backtest(name, data, method="ml").table["predicted"].loc[:13] for data in (PRINTER, changed))
    assert one.tolist() == pytest.approx(other.tolist(), rel=2e-3)


def test_a_ranking_holds_the_very_fits_that_are_made_one_by_one():
    for name, ranked in srm.compare(PRINTER).fits.items():
        alone = srm.fit(name, PRINTER, method="ml")
        assert (ranked.params, ranked.aic, ranked.message) == (alone.params, alone.aic, alone.message)


@pytest.mark.parametrize("name", ["goel_okumoto", "weibull", "truncated_normal", "hgdm"])
def test_the_held_out_error_of_counts_is_that_of_a_true_refit(name):
    data = srm.FailureCounts([9, 14, 12, 8, 9, 5, 6, 2, 4, 1], np.array([2, 3, 5, 6, 8, 9, 11, 12, 14, 16]))
    past = srm.fit(name, data.between(0, 12), method="ml")
    ahead = past.mean([13.5, 15] if name == "hgdm" else [14, 16])  # Its later instances are of the mean length.
    expected = math.dist(ahead, data.counts.cumsum()[-2:]) / math.sqrt(2)
    assert srm.compare(data, [name]).table["holdout_error"].item() == pytest.approx(expected, rel=1e-3)


def test_too_short_a_past_predicts_nothing():
    data = srm.FailureCounts([0, 0, 0, 1, 0, 1, 0, 0, 6, 9])
    assert math.isnan(srm.compare(data, ["goel_okumoto"]).table["holdout_error"].item())
    predicted = srm.backtest("goel_okumoto", data, warm_up=2).table["predicted"]
    assert predicted.isna().tolist() == [True] * 2 + [False] * 6


def test_fixed_values_are_held_in_every_refit():
    held, plain = srm.backtest("weibull", PRINTER, {"shape": 1}).table, srm.backtest("goel_okumoto", PRINTER).table
    assert held["predicted"].tolist() == pytest.approx(plain["predicted"].tolist(), rel=1e-3)


def test_a_users_curve_need_not_use_every_parameter(monkeypatch):
    monkeypatch.setitem(REGISTRY, "steady", None)
    del REGISTRY["steady"]

    class Steady(srm.NHPP):
        name = "steady"
        parameters = (srm.Parameter("a", "Level", "intensity"), srm.Parameter("idle", "Unused"))

        def log_curve(self, t, idle):
            return np.log(t)

        def log_slope(self, t, idle):
            return 0 * t

    means = PRINTER.counts.cumsum() / PRINTER.ends
    assert srm.backtest("steady", PRINTER, warm_up=6).table["predicted"].tolist() == pytest.approx(means[5:-1])
    assert srm.compare(PRINTER, ["steady"]).fits["steady"].params["a"] == pytest.approx(means[-1])


@pytest.mark.parametrize("seed", range(12))
def test_no_fixed_total_beats_the_free_fit_to_a_short_record_of_effort(seed):
    effort = dict(zip("EFC", np.random.default_rng(seed).gamma(2, 2, (3, 9)), strict=True))
    truth = {"omega": 150, "b": 0.01, "beta_E": 0.1, "beta_F": 0.1, "beta_C": 0.05}
    data = srm.simulate("cox_geometric", truth, 9, effort=effort, seed=seed)
    held = [srm.fit("cox_geometric", data, {"omega": k * data.n_failures}).log_likelihood for k in (1.5, 3, 6, 20)]
    assert srm.fit("cox_geometric", data).log_likelihood >= max(held) - 1e-5
