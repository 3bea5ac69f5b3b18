"""Small, awkward trackers go through everything that a user can do with them, and nothing breaks."""

import datetime
import json
import pickle
import re

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.study.report.blocks import Table, Words
from srm_widgets.study.report.content import blocks
from srm_widgets.study.study import state_of
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.panel import Pages

MINUTE, DAY = 1, 1440
SHAPES = ("spread", "ties", "batch", "late batch", "one minute", "midnight", "whole days")
CLOSINGS = ("no column", "none closed", "some closed", "all closed", "closed at once")


def export(seed):
    """A made-up export. The seeds from 0 to 34 give each shape with each kind of closings."""
    rng = np.random.default_rng(seed)
    shape, closings = SHAPES[seed % len(SHAPES)], CLOSINGS[seed % len(CLOSINGS)]
    count = rng.choice([1, 2, 3, 4, 6, 9, 14, 25])
    found = np.sort(rng.integers(0, rng.choice([60 * MINUTE, 3 * DAY, 90 * DAY]), count))
    if shape == "ties":
        found = np.sort(rng.choice(found[::3], count))
    elif shape == "batch":
        found[count // 3 : count // 3 + 3] = found[count // 3]
    elif shape == "late batch":
        found[count // 2 :] = found[-1]
    elif shape in ("one minute", "midnight"):
        found[:] = found[0] if shape == "one minute" else 0
    closed = found + rng.integers(0, 5 * DAY, count) * (closings != "closed at once")
    is_open = rng.random(count) < {"none closed": 1, "some closed": 0.5}.get(closings, 0)

    def date(minutes):
        moment = datetime.datetime(2024, 1, 1) + datetime.timedelta(minutes=int(minutes))
        return f"{moment:%Y-%m-%d}" if shape == "whole days" else f"{moment:%Y-%m-%d %H:%M}"

    rows = [["Issue key", "Priority", "Affects Version/s", "Created", "Resolved"]]
    for k in range(count):
        classes = rng.choice(["Major", "Minor"]), "1.0" if k < count / 2 else "2.0"
        rows.append([f"A-{k}", *classes, date(found[k]), "" if is_open[k] else date(closed[k])])
    return "\n".join(",".join(row[: 4 if closings == "no column" else 5]) for row in rows)


def study_of(seed):
    data, rng = srm.read(export(seed)), np.random.default_rng(seed)
    goals = [{}, {"intensity": 0.5}, {"mttf": 10, "test_cost": 1, "failure_cost": 20}]
    goals += [{"open_defects": 0}] * 2 * (data.n_open is not None)
    study = srm.Study(data, targets=goals[rng.integers(len(goals))])
    if fits := srm.compare(data).best(4):
        study.model = fits[rng.integers(len(fits))].model.name
    for setting, name in (("release", "Affects Version/s"), ("part", "Priority")):
        if data.classes is not None and name in data.classes and rng.random() < 0.3:
            study.update(**{setting: (name, rng.choice(data.classes[name]))})
    return study


def inside(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from inside(child)


def assert_readable(text):
    assert not re.search(r"\b(nan|inf|undefined|NaT)\b", text), text


def tour(seed, tmp_path):
    study = study_of(seed)
    view = srm.assess(study.fit.data)
    assert_readable(str(view))
    assert pickle.loads(pickle.dumps(view)).to_dict() == view.to_dict()

    bench = srm.Workbench(study)
    for title in bench._tabs.titles:
        bench.tab = title
        open_tab = bench._tabs.children[bench._tabs.selected_index]
        for pages in [each for each in inside(open_tab) if isinstance(each, Pages)]:
            for index in range(len(pages.titles)):
                pages.selected_index = index
    assert [each.trouble for each in inside(bench) if getattr(each, "trouble", "")] == []
    assert_readable(" ".join(each.value for each in inside(bench._tabs) if type(each).__name__ == "HTML"))
    bench.close()

    for block in blocks(state_of(study)):
        if isinstance(block, Words | Table):
            assert_readable(block.text if isinstance(block, Words) else block.shown.to_csv())
    again = srm.Study.load(study.save(tmp_path / "a.srm.json"))
    assert (again.data, again.fit.data, again.targets) == (study.data, study.fit.data, study.targets)
    first, second = (json.loads(each.report(tmp_path / "a.json").read_text()) for each in (study, again))
    assert first == second


@pytest.mark.parametrize("seed", range(len(SHAPES) * len(CLOSINGS)))
def test_a_small_tracker_goes_through_every_tab_the_report_and_a_save(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(activity, "PATIENCE", None)
    tour(seed, tmp_path)


@pytest.mark.parametrize(
    ("created", "words"),
    [
        (["01-13 04:41", "01-20 11:55", *["01-31 00:00"] * 3, "02-18 08:57"], "Expect"),
        (["01-01 12:00"] * 3, "too soon"),
    ],
)
def test_bugs_filed_in_one_minute_get_a_report(created, words, tmp_path):
    file, report = tmp_path / "bugs.csv", tmp_path / "a.html"
    file.write_text("\n".join(["Issue key,Created", *(f"A-{k},2024-{each}" for k, each in enumerate(created))]))
    assert cli.main(["report", str(file), "-o", str(report)]) == 0
    assert words in report.read_text("utf-8")
