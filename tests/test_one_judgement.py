"""Every place that gives a verdict on a fit gives the judge's."""

import html
import json
import re

import pytest

import srm_widgets as srm
from srm_widgets.data import clock
from srm_widgets.fitting import wording
from srm_widgets.fitting.fit import solution_of
from srm_widgets.fitting.judge import Kind, judge
from srm_widgets.study.questions import Questions
from srm_widgets.study.report import content, standing
from srm_widgets.study.report.blocks import Words
from srm_widgets.study.study import state_of
from srm_widgets.widgets.compare.compare_panel import ComparePanel
from srm_widgets.widgets.decide.forecast_panel import ForecastPanel
from srm_widgets.widgets.fit.fit_summary import FitHeadline
from srm_widgets.widgets.parts import activity

load = srm.datasets.load
WRONG_SHAPE = {Kind.MISSES, Kind.REFUTED}
TREND = {Kind.NO_GROWTH, Kind.SPEEDING_UP}


@pytest.fixture(autouse=True)
def _wait_for_work_and_draw_no_pictures(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", None)
    monkeypatch.setattr(content, "picture_of", lambda chart: None)


def kinds(fit):
    return {each.kind for each in judge(solution_of(fit)).cautions}


def paragraphs(widget, style):
    return " ".join(map(html.unescape, re.findall(rf'<p class="srm-{style} [^>]*>(.*?)</p>', widget.value)))


def is_bold(widget):
    return "srm-unsure" not in widget.value


def words_of(blocks, role):
    return [each.text for each in blocks if isinstance(each, Words) and each.role == role]


def assert_one_verdict(study, fit_page, decide_page):
    """`fit.cautions`, Fit, Decide, the report and the JSON say the same of the curve on show."""
    fit, state = study.fit, state_of(study)
    cautions = " ".join(wording.sentences(judge(state.shown).cautions, fit.data))
    assert " ".join(fit.cautions) == cautions
    assert paragraphs(fit_page._cautions, "stated") == cautions
    assert is_bold(fit_page._answer) == (not cautions and fit is study.best_fit)
    assert words_of(content._fit(state), "caution") == [cautions]
    assert " ".join(json.loads(standing.as_json(state))["fit"]["cautions"]) == cautions
    if fit.status != "failed":
        on_decide = {each.kind for each in Questions(state)["coming"].reasons}
        assert on_decide - {Kind.TOO_FAR} == kinds(fit)
        assert paragraphs(decide_page._headline, "caution").startswith(cautions)
        assert not is_bold(decide_page._headline)


@pytest.mark.parametrize("share", [1, 0.5], ids=["whole", "halved"])
@pytest.mark.parametrize("name", srm.datasets.catalog().index)
def test_every_place_gives_the_same_cautions(name, share):
    whole = load(name).with_details(classes=None)
    study = srm.Study(whole, range=(0, clock.cut_before(whole, share * whole.end)), targets={"source": "model"})
    data, pages = study.fit.data, (FitHeadline(study), ForecastPanel(study))
    assert_one_verdict(study, *pages)
    view = srm.assess(data, mttf=data.end)
    row = srm.portfolio({name: data}, horizon=view.horizon, progress=False).iloc[0]
    assert row.message.startswith(" ".join(study.fit.cautions) or study.fit.message)
    assert (row.low, row.high, row.direction, row.at_least) == (*view.coming.interval(), view.direction, view.at_least)

    # Each row of Compare says what Fit would, and so do the headline and the report's ranking.
    compare = ComparePanel(study)
    ranking = compare._result
    for key, shape in ranking.table["shape"][ranking.table["shape"] != ""].items():
        found = kinds(ranking.fits[key])
        assert shape == ("no" if found & WRONG_SHAPE else "roughly" if Kind.BETTERED in found else "yes")
    if ranking.table["aic"].get("change_point") == ranking.table["aic"].min():
        is_unranked = ranking.table["rank"].isna()["change_point"]
        assert is_unranked == (Kind.NOISY_BREAK in kinds(ranking.fits["change_point"]))
    for winner in ranking.best(1):
        assert ranking.table["shape"].iloc[0] != "roughly"
        assert paragraphs(compare._headline, "caution") == " ".join(winner.cautions)
        assert is_bold(compare._headline) == (not winner.cautions)
        assert html.escape(view.faults_left) in compare._headline.value
        compare._choose(winner.model.key)
        assert study.fit is winner
        assert_one_verdict(study, *pages)

    # Growth is one verdict: on the Overview, under a target, on the Trend page and under every curve.
    trend = {each.kind for each in view.target.reasons} & TREND
    assert (Kind.SPEEDING_UP in trend) == (view.direction == "speeding up")
    assert not (trend and view.direction == "slowing")
    assert view.direction not in ("slowing", "speeding up") or view.direction in str(srm.laplace(data))
    for fit in ranking.fits.values():
        assert fit.model.covariates or not solution_of(fit).usable or kinds(fit) & TREND == trend

    # A fit with no caution lies within the Overview's ranges.
    low, high = view.coming.interval()
    for fit in (each for each in ranking.fits.values() if not each.cautions):
        assert low <= round(solution_of(fit).failures_within(view.horizon)) <= high
        assert fit.remaining_faults >= view.at_least - 0.5

    # Set by hand, near the best fit and far from it, the verdict is on the curve that is drawn.
    study.update(model="goel_okumoto", method=None)
    rate = study.fit.params["b"]
    for factor in (1.01, 6):
        study.set_params(b=factor * rate)
        assert_one_verdict(study, *pages)
        assert "95% range" not in pages[0]._facts.value
        is_far = study.fit.log_likelihood < study.best_fit.log_likelihood - 1.921
        assert (Kind.UNLIKELY in kinds(study.fit)) == is_far
    for panel in (*pages, compare):
        assert not panel._activity.trouble
        panel.close()


def test_the_reports_ranking_carries_the_winners_cautions():
    state = state_of(srm.Study("musa_sys4_daily"))
    (winner,) = Questions(state).comparison().best(1)
    blocks = list(content._ranking(Questions(state)))
    assert Kind.NO_GROWTH in kinds(winner)
    assert (words_of(blocks, "caution"), words_of(blocks, "answer")) == ([" ".join(winner.cautions)], [])


def test_a_curve_set_by_hand_is_told_what_it_misses_itself(sys1):
    best = srm.fit("weibull", sys1)
    low = best.with_params(a=60)
    assert (kinds(best), kinds(low)) == (set(), {Kind.UNLIKELY, Kind.MISSES})
    miss = solution_of(low).misfit.miss
    assert miss.expected == pytest.approx(low.mean(miss.stop) - low.mean(miss.start))
