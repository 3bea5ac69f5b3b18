"""The six models from the literature, and the measures by which papers rank models."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import srm_widgets as srm

BEST_KNOWN = pd.read_csv(Path(__file__).with_name("literature_best.csv"))
NAMES = list(BEST_KNOWN.model.unique())
VALUES = {"a": 100, "b": 0.3, "alpha": 0.05, "beta": 2, "c": 30}


def with_values(name, **values):
    names = srm.models.catalog().loc[name, "parameters"].split(", ")
    return srm.fit(name, srm.FailureTimes([1, 2, 3]), {key: (VALUES | values)[key] for key in names})


@pytest.mark.parametrize("row", list(BEST_KNOWN.itertuples()), ids=lambda row: f"{row.data}-{row.model}")
def test_each_reaches_the_best_that_an_independent_search_found(row):
    assert srm.fit(row.model, srm.datasets.load(row.data)).log_likelihood > row.best_log_likelihood - 0.005


@pytest.mark.parametrize(
    ("name", "expected"), list(zip(NAMES, [111.138096, 108.128631, 86.856385, 35.514827], strict=False))
)
def test_known_values(name, expected):
    assert with_values(name).mean(7) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("alpha", [0.3, 0.3 + 1e-12, 0.9])
def test_pham_zhang_solves_its_differential_equation_also_at_equal_rates(alpha):
    def slope(t, found):
        return 0.3 / (1 + 2 * np.exp(-0.3 * t)) * (130 - 100 * np.exp(-alpha * t) - found)

    fit = with_values("pham_zhang", alpha=alpha)
    assert fit.mean(7) == pytest.approx(integrate.solve_ivp(slope, (0, 7), [0], rtol=1e-10, atol=1e-10).y[0, -1])
    assert fit.remaining_faults == pytest.approx(130 - fit.mean(3))


@pytest.mark.parametrize(("name", "effort"), [("yamada_exponential", 0.6), ("yamada_rayleigh", 0.9)])
def test_only_the_faults_that_the_effort_will_find_are_left(name, effort):
    fit = with_values(name, r=1.5, beta=0.2)
    assert fit.mean(3) == pytest.approx(100 * (1 - np.exp(-1.5 * (1 - np.exp(-effort)))))
    assert fit.remaining_faults == pytest.approx(100 * (1 - np.exp(-1.5)) - fit.mean(3))


def test_they_are_ranked_only_on_request(tmp_path):
    study = srm.Study("ntds", literature=True)
    usual, more = (set(srm.compare(study.data, literature=asked).table.index) for asked in (False, True))
    assert more - usual == set(NAMES)
    assert list(srm.compare(study.data, ["weibull"], literature=True).fits) == ["weibull", *NAMES]
    assert "literature=True" in srm.Study.load(study.save(tmp_path / "a.srm.json")).to_code()


def test_a_program_may_define_its_own_model_under_one_of_their_names(sys1):
    class Pnz(srm.NHPP):
        name = "pnz"
        parameters = (srm.Parameter("a", "Total", "count"), srm.Parameter("h", "Half-way time", "time"))

        def curve(self, t, h):
            return t / (t + h)

    assert list(srm.fit("pnz", sys1).params) == ["a", "h"]


@pytest.mark.parametrize("method", ["ml", "ls"])
def test_the_measures_of_papers(method):
    counts = [0, 9, 6, 4, 2, 1]
    comparison = srm.compare(srm.FailureCounts(counts), ["delayed_s"], method)
    y, means = np.cumsum(counts), comparison.fits["delayed_s"].mean(np.arange(1, 7))
    expected = [
        sum((means - y) ** 2) / (6 - 2),
        sum((1 - y / means) ** 2),
        sum((means[1:] / y[1:] - 1) ** 2),
        1 - sum((means - y) ** 2) / sum((y - 86 / 6) ** 2),
    ]
    assert comparison.table[["mse", "prr", "pp", "r2"]].iloc[0].tolist() == pytest.approx(expected)
