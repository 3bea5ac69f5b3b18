import math

import numpy as np
import pytest

import srm_widgets as srm

EFFORT = dict(zip("EF", np.random.default_rng(2).uniform(0, [[4], [30]], (2, 20)), strict=True))
VALUES = {"omega": 300, "b": 0.02, "beta_E": 0.3, "beta_F": 0.02}
DATA = srm.simulate("cox_geometric", VALUES, 20, effort=EFFORT, unit="weeks")


@pytest.fixture(scope="module")
def fit():
    return srm.fit("cox_geometric", DATA)


def found(fit, e, f):
    """The share of the faults left that one interval finds."""
    return 1 - (1 - fit.params["b"]) ** math.exp(fit.params["beta_E"] * e + fit.params["beta_F"] * f)


def test_a_plan_goes_on_from_the_faults_left(fit):
    plan, left, expected = fit.what_if({"E": [1, 3], "F": 10}, 3), fit.remaining_faults, []
    for e in (1, 3, 3):
        expected.append(left * found(fit, e, 10))
        left -= expected[-1]
    assert plan.table["failures"].tolist() == pytest.approx(expected)
    assert plan.table["remaining_faults"].iloc[-1] == pytest.approx(left)
    assert plan.interval()[0] < plan.failures < plan.interval()[1]
    assert plan.plot().axes[0].lines


def test_a_target_is_met_sooner_with_more_effort_and_not_by_ceasing_to_test(fit):
    target = fit.intensity(20) / 2
    usual, hard, idle = (fit.what_if(each, intensity=target).met_after for each in ({}, {"E": 4}, {"E": 0, "F": 0}))
    assert hard < usual < idle
    assert usual == math.ceil(fit.to_reach(target).time - 1e-6)
    assert fit.what_if(intensity=4 * target).met_after == 0


def test_the_range_of_a_plan_holds_what_follows():
    held = []
    for seed in range(100):
        data = srm.simulate("cox_geometric", VALUES, 20, effort=EFFORT, seed=seed)
        low, high = srm.fit("cox_geometric", data.between(0, 16)).what_if(data.effort.iloc[16:]).interval()
        held.append(low <= data.counts[16:].sum() <= high)
    assert np.mean(held) >= 0.8


@pytest.mark.parametrize("name", ["cox_geometric", "logit", "weighted_effort"])
@pytest.mark.parametrize("within_seen", [False, True])
def test_no_other_use_of_a_budget_finds_more_and_the_least_effort_is_its_inverse(name, within_seen):
    fit, costs = srm.fit(name, DATA), {"E": 5, "F": 1}
    best = fit.allocate(30, costs, within_seen=within_seen)
    splits = [{"E": e, "F": 30 - 5 * e} for e in np.linspace(0.2, 3 if within_seen else 6, 8)]
    assert best.cost == pytest.approx(30)
    assert best.failures >= max(fit.what_if(split).failures for split in splits) - 1e-9
    assert best.failures == pytest.approx(fit.what_if(best.effort).failures)
    assert fit.effort_to_find(best.failures, costs, within_seen=within_seen).cost == pytest.approx(30)


def test_the_least_effort_has_a_closed_form(fit):
    needed = math.log(math.log1p(-20 / fit.remaining_faults) / math.log1p(-fit.params["b"])) / fit.params["beta_E"]
    assert fit.effort_to_find(20).effort.tolist() == pytest.approx([needed, 0])
    assert fit.effort_to_find(1.01 * fit.remaining_faults).cost == math.inf
    assert fit.effort_to_find(0.9 * fit.remaining_faults, within_seen=True).cost == math.inf


def test_it_warns_where_it_matters(fit):
    assert fit.what_if({"E": 2}).cautions == fit.cautions
    assert "E reaches 9, and was never above" in fit.what_if({"E": 9}).cautions[0]
    assert "even with no effort" in fit.effort_to_find(0.01).cautions[0]
    assert any("not a lever" in caution for caution in fit.allocate(1).cautions)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda fit: fit.what_if({"G": 1}), "no covariate"),
        (lambda fit: fit.what_if({"E": [1, -1]}), "Planned E, value 2 is negative"),
        (lambda fit: fit.what_if({"E": [1, 2, 3]}, 2), "from 3"),
        (lambda fit: fit.allocate(10, {"E": 0}), "cost of E"),
        (lambda fit: srm.fit("cox_s", DATA, covariates=[]).allocate(1), "no covariates"),
    ],
)
def test_a_bad_question_says_why(fit, ask, words):
    with pytest.raises(ValueError, match=words):
        ask(fit)


@pytest.mark.parametrize(
    ("name", "budget", "words"),
    [
        ("test cases", 100, "100 test cases"),
        ("test cases", 1, "1 unit of test cases"),
        ("E", 4, "4 units of E"),
        ("static analysis", 4, "4 units of static analysis"),
    ],
)
def test_an_effort_is_said_as_an_amount_of_its_activity(name, budget, words):
    fitted = srm.fit("cox_geometric", srm.FailureCounts(DATA.counts, effort={name: EFFORT["E"]}))
    assert str(fitted.allocate(budget)).startswith(f"A budget of {budget} is best spent on {words}. ")
