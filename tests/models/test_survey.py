import math

import numpy as np
import pytest

import srm_widgets as srm


def test_coverage_on_the_printer_has_a_closed_form():
    data = srm.datasets.load("printer1")
    fit = srm.fit("enhanced_nhpp", data, {"K": 0.8})
    assert fit.params["N"] == pytest.approx(66 / (0.8 * 0.912))
    assert fit.mean(4) == pytest.approx(fit.failures_at(0.625)) == pytest.approx(66 * 0.625 / 0.912)
    assert fit.remaining_faults == pytest.approx(fit.params["N"] - 66)
    assert fit.mean(1e6) == pytest.approx(66 / 0.912)
    assert fit.reliability(2) == pytest.approx(math.exp(fit.mean(20) - fit.mean(22)))


def test_failures_with_no_gain_in_coverage_are_allowed_for_and_said():
    fit = srm.fit("enhanced_nhpp", srm.datasets.load("printer1"))
    assert (fit.status, math.isfinite(fit.log_likelihood)) == ("ok", True)
    assert "3 failures came with no gain in coverage" in fit.message
    for coverage in ([0, 0.2, 0.5], [0.2, 0.5, 0.5]):
        counts = srm.FailureCounts([2, 3, 4], coverage=coverage)
        for data in (counts, counts.to_times()):
            assert srm.fit("enhanced_nhpp", data).params["N"] == pytest.approx(18)


def test_a_range_estimates_the_whole_programs_faults():
    part = srm.datasets.load("printer1").between(2)
    assert srm.fit("enhanced_nhpp", part).params["N"] == pytest.approx(47 / (0.912 - 0.427))


def test_it_says_when_there_is_no_coverage(sys1):
    with pytest.raises(srm.DataError, match="needs the test coverage"):
        srm.fit("enhanced_nhpp", sys1)


def test_musas_plan(s1):
    plan = srm.fit("musa_basic", s1, {"B": 0.955}).plan(objective=1e-4, frequency=50)
    faults, phi = 0.955 * 142.881, 3.42038e-5 / 0.955
    now = faults * phi * math.exp(-3.42038e-5 * s1.end)
    further = [math.log(now / 1e-4) / 3.42038e-5, (now - 1e-4) / 3.42038e-5]
    assert list(plan) == pytest.approx([faults, phi, now, phi / 50, *further], 1e-4)


def test_the_worst_case_check_values():
    bound = srm.worst_case(10)
    found = [bound.intensity(1000), bound.failure_chance(100, 1000), bound.reliability(100, 1000)]
    assert found == pytest.approx([0.00367879, 0.0350494, 0.699924], 2e-6)
    assert srm.worst_case(10, 3).intensity(1000) == pytest.approx(3 * 0.00367879, 2e-6)
    assert srm.worst_case(0.2).reliability(100, 1000) == pytest.approx(1 - 0.2 * 0.0350494)


def test_the_worst_case_is_the_worst_over_all_rates():
    rates, bound = np.geomspace(1e-6, 1, 100_000), srm.worst_case(1)
    assert bound.intensity(70) == pytest.approx((rates * np.exp(-70 * rates)).max())
    assert bound.failure_chance(200, 70) == pytest.approx((np.exp(-70 * rates) * (1 - np.exp(-200 * rates))).max())


def test_the_bound_is_drawn_over_the_intensity_until_it_is_void(sys1):
    plot = srm.ReliabilityPlot(sys1, "intensity")
    plot.study.worst_case = 150
    assert plot._chart.chart.layers[0].label == "Worst case for 150 faults"
    plot.study.worst_case = 100
    assert "void" in plot._chart.chart.notes[-1]
