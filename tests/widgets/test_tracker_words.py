"""On a tracker, each tab says what its answer is about and what it rests on."""

import pytest

import srm_widgets as srm
from srm_widgets.widgets.data.trend_panel import TrendPanel

RELEASE = ("Affects Version/s", "2.0")


@pytest.fixture
def study():
    return srm.Study("simulated_tracker")


@pytest.mark.parametrize("span", [None, (100, None)])
def test_the_trend_page_tells_the_whole_record_from_the_chosen_release(study, span):
    panel = TrendPanel(study)
    assert "use the whole record" in panel._in_range.value
    study.update(release=RELEASE, range=span)
    data, beside = study.fit.data, panel._in_range.value
    assert f"All of the data, not only Affects Version/s 2.0: {srm.laplace(study.data)}" in panel._headline.value
    assert "srm-unsure" in panel._headline.value
    assert f"Affects Version/s 2.0: {data.n_failures} failures" in beside
    assert str(srm.laplace(data)) in beside
    assert "whole record" not in beside


def test_the_banner_names_only_the_tabs_that_are_narrowed(study):
    study.release = RELEASE
    banner = srm.Workbench(study)._scope.value
    assert "Overview, Fit, Compare and Decide are about Affects Version/s 2.0 only." in banner
