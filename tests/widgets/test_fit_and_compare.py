import pytest

import srm_widgets as srm
from srm_widgets.widgets.compare.compare_panel import ComparePanel
from srm_widgets.widgets.fit.fit_summary import FitHeadline
from srm_widgets.widgets.parts import activity


@pytest.fixture(autouse=True)
def _wait_for_all_work(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", 60)


def test_the_headline_is_bold_only_once_the_better_model_is_taken():
    panel = FitHeadline(study := srm.Study("musa_sys1"))
    assert "srm-unsure" in panel._answer.value
    assert "Wrong shape" in panel._cautions.value
    assert panel._better.description == "Use Weibull"
    panel._better.click()
    assert "If Weibull is right" in panel._answer.value
    assert "srm-unsure" not in panel._answer.value
    study.set_params(a=500)
    assert "srm-unsure" in panel._answer.value


def test_compare_draws_its_winner_and_a_click_shows_the_very_fit_that_was_ranked():
    panel = ComparePanel(study := srm.Study("tropico"))
    drawn = {layer.key: layer.label for layer in panel._plot._chart.chart.layers}
    assert drawn["fit"] == panel._result.best(1)[0].model.title
    assert (study.model.name, study.overlays) == ("goel_okumoto", ())
    panel._choose("hgdm_linear")
    panel._tick("hgdm_imperfect")
    assert [study.fit, *study.overlay_fits] == [panel._result.fits[name] for name in ("hgdm_linear", "hgdm_imperfect")]
    assert study.fit.remaining_faults == pytest.approx(1860, rel=0.01)
    assert 'method="ml"' in study.to_code()


def test_the_selector_finds_rayleigh_and_offers_effort_only_with_effort():
    selector = srm.ModelSelector(study := srm.Study("tohma"))
    assert "logit" not in [option["value"] for option in selector._model.options]
    selector._finder._words.value = "rayl"
    selector._finder.children[1].click()
    same = srm.fit("weibull", study.data, {"shape": 2})
    assert (dict(study.fit.params), study.locked) == (pytest.approx(dict(same.params)), {"shape"})
    study.data = "printer1"
    assert "logit" in [option["value"] for option in selector._model.options]
