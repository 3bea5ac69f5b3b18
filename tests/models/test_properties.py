"""Properties of every model on seeded random records of many shapes."""

import math

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.fitting.slider_range import Reach

SEEDS = range(6)
NESTED = {
    "goel_okumoto": [
        *("musa_basic", "goel_okumoto_imperfect", "chang_leu", "shanthikumar", "gamma", "weibull", "pareto"),
        *("inflection_s", "truncated_normal", "truncated_gumbel_max", "truncated_gumbel_min"),
    ],
    "delayed_s": ["gamma"],
    "musa_okumoto": ["pareto"],
    "power_law": ["weibull", "log_logistic", "gamma"],
    "jelinski_moranda": ["shanthikumar", "shanthikumar_constant"],
    "hgdm": ["hgdm_linear", "hgdm_imperfect"],
}


def random_record(seed, unit=1.0):
    rng = np.random.default_rng(seed)
    n = rng.integers(12, 150)
    shapes = [
        rng.weibull(rng.uniform(0.5, 3), n),
        rng.uniform(0, 1, n) ** rng.uniform(0.4, 2),
        rng.lognormal(0, rng.uniform(0.3, 2), n),
        np.abs(np.r_[rng.normal(1, 0.2, n // 2), rng.normal(3, 0.5, n // 2)]),
        np.ceil(rng.exponential(4, n)),
    ]
    times = np.sort(shapes[seed % len(shapes)]) * unit
    data = srm.FailureTimes(times, times[-1] * rng.uniform(1, 1.6))
    return data.to_counts(rng.integers(6, 40)) if seed % 3 == 2 else data


@pytest.mark.parametrize("seed", SEEDS)
def test_the_unit_changes_nothing_else(model, suited, seed):
    fit, scaled = (
        srm.fit(model, suited(random_record(seed, unit)), method="ml") for unit in (1, 1e6 if seed % 2 else 1e-6)
    )
    factor = scaled.data.end / fit.data.end
    shift = fit.data.n_failures * math.log(factor) if fit.data.kind == "times" else 0
    assert scaled.status == fit.status
    assert scaled.log_likelihood + shift == pytest.approx(fit.log_likelihood, abs=1e-4)
    assert scaled.mean(0.5 * scaled.data.end) == pytest.approx(fit.mean(0.5 * fit.data.end), rel=2e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_fixing_a_parameter_never_helps(model, suited, seed):
    data, rng = suited(random_record(100 + seed)), np.random.default_rng(seed)
    free = srm.fit(model, data, method="ml")
    for parameter in free.model.parameters:
        # A break may be fixed nearer to an end than one is looked for.
        if parameter.default is None and parameter.name != model.break_name:
            value = Reach.around(free._solution, parameter).value(rng.uniform())
            assert srm.fit(model, data, {parameter.name: value}, "ml").log_likelihood <= free.log_likelihood + 1e-3


@pytest.mark.parametrize("seed", range(200, 215))
def test_a_model_is_never_worse_than_one_nested_in_it(seed):
    table = srm.compare(random_record(seed)).table.log_likelihood
    for inner in set(NESTED) & set(table.index):
        assert (table[table.index.intersection(NESTED[inner])] >= table[inner] - 5e-3).all(), inner
