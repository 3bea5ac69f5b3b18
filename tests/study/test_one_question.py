"""The pages, the report and the generated code give the same numbers, whatever a study's settings are."""

import html
import json

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.data.base import all_of
from srm_widgets.study.questions import Questions
from srm_widgets.study.report import content, standing
from srm_widgets.study.report.blocks import Table, Words
from srm_widgets.study.study import state_of
from srm_widgets.widgets.compare.compare_panel import ComparePanel
from srm_widgets.widgets.decide.backlog_panel import BacklogPanel
from srm_widgets.widgets.decide.demonstration_panel import DemonstrationPanel
from srm_widgets.widgets.decide.effort_panel import EffortPanel
from srm_widgets.widgets.decide.forecast_panel import ForecastPanel
from srm_widgets.widgets.overview.overview_panel import OverviewPanel
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.controls import Fold

ANSWERS = {"coming", "wait", "chance", "backlog", "testing", "closing", "release", "gate", "what_if"}


@pytest.fixture(autouse=True)
def _wait_for_work_and_draw_no_pictures(monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", None)
    for module in (content, standing):
        monkeypatch.setattr(module, "picture_of", lambda chart: None)


def random_study(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    name = ("simulated_tracker", "ntds", "simulated_tracker", "printer1", "musa_sys3_daily")[seed % 5]
    study = srm.Study(name, pick("goel_okumoto", "weibull", "musa_okumoto"), method=pick(None, None, "ls"))
    end, gap = study.data.end, study.data.end / study.data.n_failures
    study.update(
        range=pick(None, (pick(0, round(0.1 * end)), round(0.9 * end))),
        mission=pick(None, gap),
        refit_others=pick(False, True),
    )
    goals = [{}, {"intensity": 0.3 / gap}, {"mttf": 2 * gap}, {"reliability": 0.7}]
    targets = {
        "horizon": pick(None, round(0.1 * end), round(0.7 * end)),
        "failures": pick(None, 3),
        "source": pick(None, "forecast", "model", "model"),
        "rule": pick(None, "last_accepted"),
        "ratio": pick(None, 3),
        "supplier_risk": pick(None, 0.05),
        **pick(
            {}, {"test_cost": 1, "failure_cost": 9 * gap, "lifetime": pick(None, end), "field": pick(None, "no_fixes")}
        ),
    }
    if name == "simulated_tracker":
        study.update(release=pick(None, ("Affects Version/s", "2.0")), part=pick(None, ("Component/s", "Sync")))
        goals = [*goals[:2], {"open_defects": 10}, {"open_defects": 0}]
        targets |= {"fixing": pick(None, 3, 0.5), "arrivals": pick(None, 0, 1.5)}
        targets["horizon"] = pick(targets["horizon"], "2025-06-30")
    if name == "printer1":
        study.model = pick(study.model.name, "cox_geometric")
        study.plan = {"effort": {"test cases": pick(20, [60, 10])}, "budget": pick(None, 50), "faults": pick(None, 1)}
    study.targets = targets | pick(*goals)
    study.criteria = pick([], [srm.Criterion(new_defects=3, within=0.05 * end)])
    if pick(False, True):
        last = study.fit.model.parameters[1].name
        study.set_params(**{last: 1.1 * study.fit.params[last]})
    return study


def text_of(panel):
    def inside(widget):
        if isinstance(widget, Fold) and not widget.is_open:
            widget.toggle()
        yield html.unescape(widget.value) if type(widget).__name__ == "HTML" else ""
        for child in getattr(widget, "children", ()):
            yield from inside(child)

    text, trouble = " ".join(inside(panel)), panel._activity.trouble + panel._computing.trouble
    panel.close()
    assert not trouble
    return text


def report_of(study):
    blocks = content.blocks(state_of(study))
    tables = [" ".join(map(str, each.shown.to_numpy().ravel())) for each in blocks if isinstance(each, Table)]
    return " ".join([each.text for each in blocks if isinstance(each, Words)] + tables)


def run_code(study):
    names = {}
    exec(study.to_code(), names)
    return names


@pytest.mark.parametrize("seed", range(30))
def test_the_page_the_report_and_the_code_agree(seed):
    study = random_study(seed)
    code, report, asked = run_code(study), report_of(study), Questions(state_of(study))

    view = code["assessment"]
    assert json.loads(standing.as_json(state_of(study))).items() >= view.to_dict().items()
    lines = [words for label, words in view.lines if label not in ("Lately", "Target")]
    names = [
        name for name in ANSWERS & asked.calls.keys() if any(asked[name] is each for each in asked.forecast_answers)
    ]
    expected = {
        OverviewPanel: [view.headline, *lines, *view.data.warnings],
        ComparePanel: [str(code["comparison"])],
        ForecastPanel: [code[name].words for name in names],
    }
    assert ("gate" in code) == bool(study.criteria or study.targets.goal)
    if "gate" in code:
        expected[OverviewPanel].append(code["gate"].sentence)
        assert json.loads(standing.as_json(state_of(study)))["gate"]["chance"] == pytest.approx(code["gate"].chance)
        assert str(code["replay"]) in report
    if "backlog" in code and (study.targets.what_if or asked.by_model):
        expected[BacklogPanel] = [code["backlog"].words]
    if study.targets.keys() & {"intensity", "mttf", "reliability"}:
        expected[DemonstrationPanel] = [str(code["test"])]
    if "plan" in code:
        expected[EffortPanel] = [str(code[name]) for name in ("plan", "allocation", "least_effort") if name in code]
    for page, sentences in expected.items():
        shown = text_of(page(study))
        # A study has a name for the part that it looks at.
        sentences = [each.replace("the whole record", all_of(study.fit.data)) for each in sentences]
        # After a condition, a sentence begins with a small letter.
        assert [each for each in sentences if each[1:] not in shown or each[1:] not in report] == []

    # Sentences are rounded, so the numbers behind them are compared too.
    for name in asked.calls.keys() & ANSWERS:
        assert code[name].sentence == asked[name].sentence
        for member in ("mean", "median", "chance", "time", "low", "high", "rate", "cost"):
            assert getattr(code[name], member, 0) == pytest.approx(getattr(asked[name], member, 0), rel=1e-4)
    assert code["largest_mttf"] == asked["largest_mttf"]


def test_a_what_if_reaches_the_code_and_is_named_wherever_it_applies():
    study = srm.Study("simulated_tracker", targets={"open_defects": 10, "fixing": 3})
    code, as_things_are = run_code(study), srm.forecast(study.data).testing_needed(open_defects=10)
    assert code["testing"].time < 30 < 365 < as_things_are.time == code["assessment"].target.time
    assert code["testing"].sentence.startswith("If fixing goes at 300% of its pace")
    assert code["what_if"].chance > code["gate"].chance
    assert code["what_if"].sentence in report_of(study)
    assert f"300% of its pace, the chance is {code['what_if'].chance:.0%}" in text_of(BacklogPanel(study))
    with pytest.raises(ValueError, match="Give them with open_defects="):
        srm.forecast(study.data).testing_needed(mttf=3, fixing=2)


def test_one_models_backlog_is_that_of_the_code_and_says_whose_it_is():
    study = srm.Study("simulated_tracker", targets={"source": "model", "horizon": 56})
    backlog = run_code(study)["backlog"]
    assert backlog.median == srm.forecast(study.fit).backlog(56).median
    assert backlog.sentence.startswith("If Goel-Okumoto is right")
    assert backlog.sentence in text_of(BacklogPanel(study))
