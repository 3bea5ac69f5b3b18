import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.architecture import solver

SEEDS = st.integers(0, 10**6)
COSTS = {k: k for k in range(1, 11)}


def test_the_check_values(ten):
    assert ten.reliability() == pytest.approx(0.829941, abs=5e-7)
    expected = [0.8308, 0.7291, 0.7292, 0.3330, 1.1195, 0.1983, 0.4830, 0.7320, 0.3266, 0.8426]
    assert ten.sensitivity().to_dict() == pytest.approx(dict(enumerate(expected, 1)), abs=5e-5)
    assert ten.expected_cost(COSTS) == pytest.approx(0.995226, abs=5e-7)


def test_a_simulated_walk_agrees(ten, walks):
    rng, reliability = np.random.default_rng(2), ten.table()["reliability"].to_dict()
    costs = np.array([next((k for k in walk if rng.random() > reliability[k]), 0) for walk in walks])
    for observed, expected in ((costs == 0, ten.reliability()), (costs, ten.expected_cost(COSTS))):
        assert observed.mean() == pytest.approx(expected, abs=4 * observed.std() / math.sqrt(len(walks)))


@given(SEEDS)
def test_several_entries_and_exits_are_perfect_virtual_modules(random_system, seed):
    system = random_system(seed)
    n = len(system.modules)
    q = np.zeros((n + 2, n + 2))
    for (source, target), p in system.transitions.items():
        q[source, target] = p
    q[list(system.exit), n + 1] = 1 - q[list(system.exit)].sum(axis=1)
    q[n, list(system.entry)] = list(system.entry.values())
    q[:n] *= np.array([[fields["reliability"]] for fields in system.modules.values()])
    assert system.reliability() == pytest.approx(np.linalg.inv(np.eye(n + 2) - q)[n, n + 1], rel=1e-11)
    assert system.expected_cost(1) == pytest.approx(1 - system.reliability(), rel=1e-11)


@settings(max_examples=20)
@given(SEEDS)
def test_sensitivities_match_finite_differences(random_system, seed):
    system = random_system(seed)
    for name, fields in system.modules.items():
        up, down = (system.with_modules({name: fields["reliability"] + step}) for step in (1e-6, -1e-6))
        for method in ("cheung", "gokhale"):
            slope = (up.reliability(method) - down.reliability(method)) / 2e-6
            assert system.sensitivity(method)[name] == pytest.approx(slope, rel=1e-5, abs=1e-8)
        slope = (up.expected_cost() - down.expected_cost()) / 2e-6
        assert system.cost_sensitivity()[name] == pytest.approx(slope, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("module", [0.999999999999, 1 - 1e-12, {"failure_probability": 1e-12}, (10**12 - 1, 10**12)])
def test_a_failure_probability_of_1e_12_keeps_its_digits(module):
    system = srm.Architecture(
        dict.fromkeys("abc", module), {("a", "b"): 1, ("b", "a"): 0.75, ("b", "c"): 0.25}, "a", "c"
    )
    r = 1 - Fraction(1, 10**12)
    assert system.failure_probability() == pytest.approx(float(1 - r**3 / 4 / (1 - r**2 * 3 / 4)), rel=1e-13, abs=0)
    assert system.failure_probability("gokhale") == pytest.approx(float(1 - r**9), rel=1e-13, abs=0)
    assert "1 − 9e-12" in repr(system)


def test_rounded_probabilities_do_not_leak_into_a_small_failure_probability():
    third = 0.3333333
    modules = {"a": {"failure_probability": 1e-12}, "b": 1, "c": 1}
    system = srm.Architecture(modules, {("a", "a"): third, ("a", "b"): third, ("a", "c"): third}, "a", ["b", "c"])
    assert system.failure_probability() == pytest.approx(1.5e-12, rel=1e-10, abs=0)


def test_a_tight_self_loop_loses_no_digits():
    modules = {"a": {"failure_probability": 1e-15}, "b": 1}
    system = srm.Architecture(modules, {("a", "a"): 1 - 1e-12, ("a", "b"): 1e-12}, "a", "b")
    assert system.failure_probability() == pytest.approx(1e-15 / (1e-15 + 1e-12), rel=1e-10)


@pytest.mark.parametrize("method", ["cheung", "gokhale", "path"])
def test_a_module_that_always_fails(method):
    system = srm.Architecture({"a": 0.9, "b": 0}, traces=[["a", "b"]])
    assert (system.reliability(method), system.failure_probability(method)) == (0, 1)
    assert list(system.sensitivity(method)) == pytest.approx([0, 0.9])


def test_a_mix_weighs_the_runs_and_not_the_transitions():
    modules = {"a": 0.9, "b": 0.8, "c": 1}
    profiles = {"brief": {("a", "c"): 1}, "long": {("a", "b"): 0.9, ("a", "c"): 0.1, ("b", "a"): 1}}
    system = srm.Architecture(modules, entry="a", exit="c", profiles=profiles)
    long, mix = 0.09 / (1 - 0.9 * 0.72), {"brief": 3, "long": 1}
    table = system.compare_profiles(mix)
    assert list(table["reliability"]) == pytest.approx([0.9, long, 0.75 * 0.9 + 0.25 * long])
    assert system.with_profile("long").reliability() == pytest.approx(long)
    assert system.sensitivity(profile=mix)["b"] == pytest.approx(0.25 * system.sensitivity(profile="long")["b"])
    assert system.problems().empty


def test_iterating_over_far_transitions_agrees_with_factorising(monkeypatch):
    rng, n = np.random.default_rng(0), 4000
    transitions = {(k, k + 1): 0.6 for k in range(n - 1)}
    for k in range(n - 1):
        target = int(rng.integers(n)) if k % 2 else max(k - 3, 0)
        transitions[k, target] = transitions.get((k, target), 0) + 0.4
    arguments = ({k: {"failure_probability": 1e-12 * (1 + k % 7)} for k in range(n)}, transitions, 0, n - 1)
    with monkeypatch.context() as patched:
        patched.setattr(solver.Solver, "_whole", None)
        iterated = srm.Architecture(*arguments)
        found = iterated.failure_probability(), iterated.sensitivity().to_numpy()
    monkeypatch.setattr(solver, "_MOST_FAR", n)
    direct = srm.Architecture(*arguments)
    assert found[0] == pytest.approx(direct.failure_probability(), rel=1e-9, abs=0)
    assert found[1] == pytest.approx(direct.sensitivity().to_numpy(), rel=1e-7)


def test_a_long_chain_is_the_product_of_its_modules():
    n = 30_000
    system = srm.Architecture(
        dict.fromkeys(range(n), 0.99999), dict.fromkeys(itertools.pairwise(range(n)), 1), 0, n - 1
    )
    assert system.reliability() == pytest.approx(0.99999**n, rel=1e-9)


def test_a_budget_in_series_has_a_closed_form():
    modules = {"a": {"failure_probability": 8e-12}, "b": {"failure_probability": 2e-12}, "c": 1}
    plan = srm.Architecture(modules, traces=[list("abc")]).allocate(40, 10)
    assert plan.table["spend"].to_dict() == pytest.approx({"a": 30, "b": 10, "c": 0})
    assert list(plan.table["failure_after"]) == pytest.approx([1e-12, 1e-12, 0], rel=1e-6, abs=0)


@settings(max_examples=8)
@given(SEEDS, st.sampled_from(["reliability", "cost"]))
def test_a_general_optimiser_does_not_beat_the_allocation(random_system, seed, objective):
    system = random_system(seed)
    test_costs = np.random.default_rng(seed).uniform(1, 5, len(system.modules))
    plan = system.allocate(6, dict(enumerate(test_costs)), objective=objective)

    fields, p = system.to_frames()[0], np.zeros((len(test_costs),) * 2)
    p[tuple(zip(*system.transitions, strict=True))] = list(system.transitions.values())

    def loss(spend):
        q = (1 - fields["reliability"].to_numpy()) * 0.5 ** (np.asarray(spend) / test_costs)
        paid = q * fields["cost"].to_numpy() if objective == "cost" else (q - 1) * (1 - p.sum(axis=1))
        return np.linalg.solve(np.eye(len(q)) - (1 - q)[:, None] * p, paid)[[0, 2]] @ [0.8, 0.2]

    rival = scipy.optimize.minimize(
        loss,
        np.full(len(test_costs), 6 / len(test_costs)),
        method="SLSQP",
        bounds=[(0, 6)] * len(test_costs),
        constraints={"type": "ineq", "fun": lambda spend: 6 - spend.sum()},
    )
    spend = plan.table["spend"].sort_index()
    assert spend.min() >= 0
    assert spend.sum() <= 6 + 1e-9
    assert abs(loss(spend)) == pytest.approx(plan.after)
    assert loss(spend) <= rival.fun + 1e-6


def test_a_budget_backs_one_branch_where_sharing_is_worse():
    system = srm.Architecture(dict.fromkeys("abcdef", 0.05), traces=[list("abc"), list("def")])
    plan = system.allocate(3, 1)
    assert sorted(plan.table["spend"]) == pytest.approx([0, 0, 0, 1, 1, 1], abs=1e-3)


def test_a_module_with_no_test_cost_is_left_alone(ten):
    plan = ten.allocate(5, {1: 1, 6: 1})
    assert (set(plan.table.index), plan.table["spend"].sum()) == ({1, 6}, pytest.approx(5))
    assert ten.allocate(0, 1).after == ten.reliability()
    with pytest.raises(ValueError, match="No module has a test cost"):
        ten.allocate(5)
    with pytest.raises(ValueError, match="no penalty cost for 2, 3"):
        ten.expected_cost({1: 4})
