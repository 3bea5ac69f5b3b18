"""The first screen, and its criteria."""

import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets import Criterion
from srm_widgets.data.defects import level_of
from srm_widgets.widgets.overview.overview_panel import OverviewPanel

RELEASE = ("Affects Version/s", "2.0")


def click(panel, action, index):
    table = panel._criteria._table
    table._handle_custom_msg({"do": action, "words": table.rows[index][0]}, [])


def test_criteria_are_added_changed_and_removed_and_a_saved_target_is_one_of_them():
    panel = OverviewPanel(study := srm.Study("simulated_tracker", targets={"open_defects": 30, "horizon": 28}))
    editor = panel._criteria
    editor._add.click()
    editor._kind.value = "new_defects"
    editor._span.value = "3 weeks"
    editor._limit.value = "9"
    editor._choose("class", "Priority")
    editor._choose("values", ["Major"])
    new = Criterion(new_defects=9, within=21, where={"Priority": "Major"})
    assert (study.criteria, dict(study.targets)) == ((Criterion(open_defects=30), new), {"horizon": 28})
    assert f"{srm.gate(study.data, study.criteria, by=28).chance:.0%}" in panel._headline.value
    click(panel, "edit", 0)
    editor._limit.value = "2.5"
    assert "whole number" in panel._activity.trouble
    editor._limit.value = "25"
    editor._kind.value = "mttf"
    assert study.criteria == (Criterion(open_defects=25), new)
    click(panel, "remove", 0)
    assert study.criteria == (new,)
    assert "At most 9 new Major defects in 3 weeks:" in panel._in_words()
    click(panel, "edit", 0)
    click(panel, "remove", 0)
    editor._limit.value = "4"
    assert study.criteria == (Criterion(new_defects=4, within=14),), "the class went with its criterion"
    study.data = "ntds"
    assert (study.criteria, editor._table.rows, panel._activity.trouble) == ((), [], "")


def test_the_replay_and_the_predecessors_are_on_the_overview():
    panel = OverviewPanel(study := srm.Study("simulated_tracker", release=RELEASE, targets={"open_defects": 30}))
    panel._views.value = "replay"
    assert panel._chart.chart.layers[-1].y[-1] == pytest.approx(
        100 * srm.gate(study.fit.data, Criterion(open_defects=30), by=28, earlier=panel._state.earlier).chance
    )
    panel._replaying.cancel()
    assert panel._views.value == "periods"
    panel._more.toggle()
    assert panel._predecessors.fields[0]["value"] == ["1.0", "1.1"]
    panel._choose_predecessors("predecessors", ["1.0"])
    assert "for 1.0 at the same age" in panel._details.value


@pytest.mark.parametrize("settings", [{}, {"release": RELEASE}, {"release": RELEASE, "targets": {"open_defects": 10}}])
def test_a_tracker_s_first_screen_is_short_and_names_no_trend_and_no_total(settings):
    words = OverviewPanel(srm.Study("simulated_tracker", **settings))._in_words()
    assert len(words.split()) <= 65
    assert not any(each in words for each in ("slowing", "speeding", "In all", "failure"))


def test_a_list_of_gaps_sees_nothing_of_trackers():
    panel = OverviewPanel(srm.Study("musa_sys1"))
    shown = panel._in_words() + repr([panel._criteria._kind.options, panel._views.options, panel._horizon.description])
    assert not any(each in shown.lower().replace("_defects", "") for each in ("defect", "open", "release"))


@pytest.mark.parametrize("typed", ["30 Apr 2025", "30/Apr/25", "April 30, 2025", "30-Apr-2025"])
def test_the_release_date_is_taken_as_people_type_it(typed):
    panel = OverviewPanel(srm.Study("simulated_tracker"))
    panel._horizon.value = typed
    assert panel.study.targets["horizon"] == "2025-04-30"


def test_a_criterion_outside_the_chosen_part_is_pointed_out():
    criteria = [Criterion(open_defects=0, where={"Priority": "Critical"})]
    panel = OverviewPanel(srm.Study("simulated_tracker", part=("Priority", "Major"), criteria=criteria))
    assert "Nothing in Priority Major counts" in panel._lines.value


def test_the_chart_marks_a_release_only_when_its_day_has_been_set():
    panel = OverviewPanel(study := srm.Study("simulated_tracker", criteria=[Criterion(open_defects=30)]))
    assert "Release 20" not in repr(panel._chart.chart)
    study.update(targets={"horizon": "2025-04-30"})
    assert "Release 2025-04-30" in repr(panel._chart.chart)


def test_defects_that_name_no_release_are_not_offered_as_a_predecessor():
    days = pd.date_range("2024-01-01", periods=90)
    table = pd.DataFrame({"Created": days, "Affects Version/s": ["1.0", None] * 30 + ["2.0"] * 30})
    panel = OverviewPanel(study := srm.Study(table, release=RELEASE))
    assert "(none)" in study.data.classes["Affects Version/s"].tolist()
    panel._more.toggle()
    assert panel._predecessors.fields[0]["options"] == [("1.0", "1.0")]


def test_the_eve_of_a_release_still_shows_whole_weeks():
    study = srm.Study("simulated_tracker", targets={"open_defects": 30, "horizon": 1})
    found = (study.data.times > study.data.end - 7).sum()
    assert f"{found} found in the last week" in OverviewPanel(study)._in_words()


def test_predecessors_that_are_too_young_to_be_a_guide_are_named():
    panel = OverviewPanel(srm.Study("simulated_tracker", release=(RELEASE[0], "1.1"), predecessors=["2.0"]))
    panel._more.toggle()
    assert "None of its predecessors (2.0) is known for longer than this release" in panel._details.value


def test_several_criteria_leave_the_other_figures_behind_the_fold():
    criteria = [Criterion(open_defects=10), Criterion(new_defects=5, within="2 weeks"), Criterion(intensity=0.5)]
    panel = OverviewPanel(srm.Study("simulated_tracker", release=RELEASE, criteria=criteria))
    assert len(panel._in_words().split()) <= 70
    assert panel._criteria._table.rows[2][1].endswith(" per day"), "the rate now is in its target's unit"
    panel._more.toggle()
    assert all(words in panel._in_words() for words in ("open now", "In the way"))


@pytest.mark.parametrize(
    ("data", "criteria", "tab"),
    [("simulated_tracker", [], "Overview"), ("ntds", [Criterion(mttf=90)], "Overview"), ("ntds", [], "Fit")],
)
def test_a_saved_study_opens_where_its_work_is_done(data, criteria, tab, tmp_path):
    assert srm.Workbench(srm.Study(data, criteria=criteria).save(tmp_path / "a.srm.json")).tab == tab


def test_a_scale_of_priorities_is_offered_from_the_gravest_down():
    assert sorted(["Low", "ui", "Highest", "Medium", "db", "High"], key=level_of) == [
        *("Highest", "High", "Medium", "Low"),
        *("db", "ui"),
    ]
