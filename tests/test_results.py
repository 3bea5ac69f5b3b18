"""Results can be stored and sent to other processes, and take numpy's numbers wherever they take Python's."""

import copy
import pickle

import numpy as np
import pytest

import srm_widgets as srm

load = srm.datasets.load
TRACKER = load("simulated_tracker").between(0, 150)
SYSTEM = srm.Architecture({"a": {"passes": 9, "runs": 10, "test_cost": 1}, "b": 0.99}, {("a", "b"): 1}, "a", "b")
RESULTS = {
    "comparison": lambda: srm.compare(load("ntds")),
    "backtest": lambda: srm.backtest("weibull", load("ntds"), refits=2),
    "trend": lambda: srm.laplace(TRACKER),
    "assessment": lambda: srm.assess(TRACKER, open_defects=5),
    "failures": lambda: srm.forecast(TRACKER).failures(7),
    "wait": lambda: srm.forecast(TRACKER).time_to(3),
    "chance": lambda: srm.forecast(TRACKER).reliability(1),
    "release": lambda: srm.forecast(TRACKER).release(1, 9),
    "backlog": lambda: srm.forecast(TRACKER).backlog(7),
    "closing": lambda: srm.forecast(TRACKER).closing_needed(5, 7),
    "time to fix": lambda: srm.forecast(TRACKER).time_to_fix,
    "demonstration": lambda: srm.demonstration(TRACKER, 1),
    "plan": lambda: srm.fit("cox_geometric", load("printer1")).what_if(),
    "allocation": lambda: srm.fit("cox_geometric", load("printer1")).allocate(9),
    "system": lambda: SYSTEM,
    "budget": lambda: SYSTEM.allocate(3),
}


def assert_survives(result):
    words = repr(result)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(copy.deepcopy(result)) == words


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_survives_pickling_and_copying(name):
    assert_survives(RESULTS[name]())


def test_every_models_fit_and_forecast_survive_pickling(model, suited):
    fit = srm.fit(model, suited(load("ntds")))
    assert_survives(fit)
    assert_survives(srm.forecast(fit).failures(30))


@pytest.mark.parametrize("kind", [np.int64, np.int32, np.uint8, np.float32])
def test_numpys_numbers_give_what_pythons_do(kind):
    forecast, fit = srm.forecast(TRACKER), srm.fit("goel_okumoto", TRACKER)
    questions = [
        *(TRACKER.date, TRACKER.between, forecast.failures, forecast.time_to, forecast.reliability, forecast.backlog),
        *(fit.mean, fit.reliability, fit.to_reach, srm.worst_case, SYSTEM.allocate),
        lambda n: forecast.testing_needed(mttf=n),
        lambda n: forecast.testing_needed(intensity=n),
        lambda n: forecast.testing_needed(reliability=0.9, mission=n),
        lambda n: forecast.closing_needed(n, n),
        lambda n: forecast.backlog(n, fixing=n, arrivals=n),
        lambda n: forecast.release(n, 9 * int(n), n),
        lambda n: srm.demonstration(TRACKER, n, n),
        lambda n: srm.assess(TRACKER, horizon=n, open_defects=n).to_dict(),
        lambda n: srm.Study(TRACKER, range=(n, 100), mission=n, targets={"horizon": n}).to_code(),
    ]
    assert [repr(ask(kind(5))) for ask in questions] == [repr(ask(5)) for ask in questions]


def test_a_record_simulated_from_a_trackers_fit_is_whole(tmp_path):
    drawn = srm.fit("goel_okumoto", TRACKER).simulate()
    assert (drawn.start, drawn.closed, drawn.classes) == (TRACKER.start, None, None)
    assert srm.assess(drawn).backlog is None
    assert srm.Study.load(srm.Study(drawn).save(tmp_path / "a.srm.json")).data == drawn
