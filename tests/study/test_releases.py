"""A release's predecessors, and a study's criteria on the command line."""

import json

import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets import cli
from srm_widgets.study.study import state_of

# In the order of their first defects, with the size of each.
SIZES = {"3.3.0": 30, "3.4.0": 120, "2.10.1": 20, "3.3.5": 15, "tools-9.0": 30, "3.3.5.1": 2, "3.10.0-rc1": 12}
SIZES |= {"v3.3.6": 12, "3.4.1": 12, "3.10.0": 12, "Spring": 12, "Summer": 12}


@pytest.fixture(scope="module")
def data():
    found = sorted((10 * k + step, name) for k, (name, size) in enumerate(SIZES.items()) for step in range(1, size + 1))
    times, names = zip(*found, strict=True)
    return srm.FailureTimes(times, 200, "days", start="2024-01-01", classes={"V": names}, closed=np.add(times, 5))


def earlier(study, tmp_path):
    return json.loads(study.report(tmp_path / "a.json").read_text())["earlier"]


@pytest.mark.parametrize(
    ("release", "before"),
    [
        ("3.4.1", ["3.3.0", "3.3.5", "v3.3.6", "3.4.0"]),
        ("v3.3.6", ["2.10.1", "3.3.0", "3.3.5"]),
        ("3.10.0", ["v3.3.6", "3.4.0", "3.4.1", "3.10.0-rc1"]),
        ("3.4.0", ["2.10.1", "3.3.0", "3.3.5", "v3.3.6"]),
        ("tools-9.0", []),
        ("Summer", ["Spring"]),
    ],
)
def test_releases_go_by_version_and_strays_are_passed_over(data, release, before, tmp_path):
    assert earlier(srm.Study(data, release=("V", release)), tmp_path) == before


def test_chosen_predecessors_are_saved_written_as_code_and_last_until_another_release(data, tmp_path):
    study = srm.Study(data, release=("V", "3.4.1"), predecessors=["tools-9.0", "3.3.0"])
    back = srm.Study.load(study.save(tmp_path / "a.srm.json"))
    assert earlier(back, tmp_path) == ["3.3.0", "tools-9.0"]
    exec(back.to_code(), names := {})
    assert tuple(names["earlier"]) == state_of(study).earlier
    with pytest.raises(ValueError, match="Did you mean"):
        study.predecessors = ["3.3.00"]
    study.release = ("V", "v3.3.6")
    assert study.predecessors is None
    output = str(tmp_path / "b.json")
    assert cli.main(["report", str(tmp_path / "a.srm.json"), "--earlier", "2.10.1", "-o", output]) == 0
    assert json.loads((tmp_path / "b.json").read_text())["earlier"] == ["2.10.1"]


def test_a_nightly_job_refreshes_a_study_and_fails_below_a_chance(made_up_tracker, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    criteria = [srm.Criterion(open_defects=12), srm.Criterion(open_defects=4, where={"Priority": "Blocker"})]
    study = srm.Study(made_up_tracker.export("a.csv", 10), criteria=criteria, targets={"horizon": "2024-04-20"})
    saved = study.save("a.srm.json").read_bytes()
    chance = srm.gate(srm.read(made_up_tracker.export("a.csv", 12)), criteria, by="2024-04-20").chance
    command = ["report", "a.srm.json", "--refresh", "-o", "a.json", "--min-chance"]
    assert [cli.main([*command, each]) for each in (f"{chance - 0.01}", f"{100 * chance + 1}%")] == [0, 3]
    assert json.loads((tmp_path / "a.json").read_text())["gate"]["chance"] == chance
    assert ((tmp_path / "a.srm.json").read_bytes(), " new, " in capsys.readouterr().err) == (saved, True)
    made_up_tracker.export("a.csv", 20)
    assert cli.main([*command, "0"]) == 1
    assert "2024-04-20, has passed" in capsys.readouterr().err


def test_a_quiet_day_makes_no_stray_of_a_predecessor():
    found = [(1, "1.0"), (2, "1.0"), (5, "2.0"), *((3 + k / 2, "1.1") for k in range(40))]
    times, names = zip(*sorted(found), strict=True)
    data = srm.FailureTimes(times, 30, "days", classes={"V": names})
    for day in (6, 30):
        assert len(state_of(srm.Study(data.between(0, day), release=("V", "2.0"))).earlier) == 2
