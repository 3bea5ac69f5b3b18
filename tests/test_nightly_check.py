"""`srm-widgets report --check` passes only when it should."""

import json

import pytest

import srm_widgets as srm
from srm_widgets import cli

PASSED, REFUSED, MISSED = 0, 1, 3


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command on a made-up tracker with a bug a day. Release 1.0 has the blockers, which are all closed, and
    2.0 has two critical bugs, which are open. The component db begins on 25 March."""
    monkeypatch.chdir(tmp_path)
    rows = ["Created,Resolved,Priority,Component,Version"]
    for day in range(1, 31):
        priority = {2: "Blocker", 3: "Blocker", 18: "Critical", 19: "Critical"}.get(day, "Major")
        closing = "" if day in (18, 19, 26) else f"2024-03-{day:02} 18:00"
        classes = f"{priority},{'ui' if day < 25 else 'db'},{'1.0' if day < 15 else '2.0'}"
        rows.append(f"2024-03-{day:02} 06:00,{closing},{classes}")
    (tmp_path / "bugs.csv").write_text("\n".join(rows))

    def run(flags):
        status = cli.main(["report", "bugs.csv", "-o", "a.json", *flags.split()])
        return status, status != REFUSED and json.loads((tmp_path / "a.json").read_text())

    return run


@pytest.mark.parametrize(
    ("flags", "n_open"),
    [
        ("--part Priority=Blocker", 0),
        ("--part Priority=Critical --part Priority=Blocker", 2),
        ("--part Priority=Blocker --part Priority=Critical", 2),
        ("--part Priority=Critical --part Priority=Critical", 2),
        ("--part Priority=Critical --part Component=db", 3),
        ("--release Version=2.0 --part Priority=Critical --part Priority=Blocker", 2),
        ("--release Version=2.0 --part Priority=Blocker", 0),
        ("--end 2024-03-10 --part Priority=Critical", 0),
        ("--end 2024-03-20 --part Component=db", 0),
        ("--part Priority=Trivial", 0),
        ("--part Priority=Trivial --part Priority=Critical", 2),
    ],
)
def test_parts_count_together_and_one_with_no_defects_passes(run, flags, n_open):
    status, answers = run(f"{flags} --open-defects 0 --check")
    assert (status, answers["open"]["now"]) == (MISSED if n_open else PASSED, n_open)


@pytest.mark.parametrize(
    "flags",
    [
        "--part Priority=Blokcer",
        "--part Priority=critical",
        "--part Priority=Highest",
        "--part Priority=Blocker --part Priority=Critcal",
        "--part Severity=Blocker",
        "--release Version=2.0 --release Version=1.0",
    ],
)
def test_a_choice_that_may_be_a_slip_is_refused(run, flags):
    assert run(f"{flags} --open-defects 0 --check")[0] == REFUSED


def test_a_study_of_a_part_with_no_defects_reopens_and_is_written_as_code(run, tmp_path):
    study = srm.Study("bugs.csv", release=("Version", "2.0"), part=("Priority", "Blocker"), targets={"open_defects": 0})
    names = {}
    exec(srm.Study.load(study.save("a.srm.json")).to_code(), names)
    assert (names["data"].n_failures, names["data"].end) == (0, study.fit.data.end)
    assert names["testing"].status == "already met"


@pytest.mark.parametrize("end", ["20240330", "2024-03-30"])
def test_an_end_in_digits_is_that_date(run, end):
    status, answers = run(f"--start 20240301 --end {end} --intensity 0.2 --check")
    assert (status, answers["data"]["end"]) == (MISSED, 30)


@pytest.mark.parametrize("end", ["2024", "202403", "240330", "30032024", "20240399", "45381", "1711756800"])
def test_any_other_number_that_looks_like_a_date_is_refused(run, end):
    assert run(f"--end {end} --intensity 0.2 --check")[0] == REFUSED
    with pytest.raises(srm.DataError, match="like 2024-03-31"):
        srm.read("bugs.csv", end=int(end))


def test_a_number_on_the_clock_is_still_one(run):
    assert run("--end 45")[1]["data"]["end"] == 45
    assert srm.read("gap\n9000000\n9000000", end=20240330).end == 20240330
    assert srm.read("gap\n9\n9", end="20240330.0").end == 20240330
    with pytest.raises(srm.DataError, match="has no dates"):
        srm.read("gap\n9\n9", end=20240330)


@pytest.mark.parametrize("horizon", ["14", "2weeks", "2024-04-13", "20240413"])
def test_the_horizon_is_a_number_a_length_or_a_date(run, horizon):
    assert run(f"--end 2024-03-30 --horizon {horizon}")[1]["horizon"] == 14
    assert srm.assess(srm.read("bugs.csv", end=20240330), horizon=20240413).horizon == 14
