"""Save asks, unless the file still holds what this study last wrote for these data."""

from pathlib import Path

import pytest

import srm_widgets as srm
from srm_widgets.widgets.share_panel import SharePanel

STUDY = ".srm.json"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def asks(panel, suffix=STUDY):
    panel._write(suffix)
    return "already there" in panel._said.value


def held():
    return {path.name.removesuffix(STUDY): srm.Study.load(path).data.name for path in Path().glob(f"*{STUDY}")}


def test_other_data_get_a_file_of_their_own_or_a_question():
    panel = SharePanel(srm.Study("ntds"))
    assert not asks(panel)
    panel.study.model = "gamma"
    assert not asks(panel)
    panel.study.data = "tohma"
    assert not asks(panel)
    panel._name.value = "ntds"
    assert asks(panel)
    assert held() == {"ntds": "ntds", "tohma": "tohma"}
    panel._answers[0].click()
    assert held() == {"ntds": "ntds", "tohma": "tohma", "ntds-2": "tohma"}


@pytest.mark.parametrize("suffix", [STUDY, ".html"])
def test_two_workbenches_ask_before_replacing_each_others_file(suffix):
    one, other = (SharePanel(srm.Study(architecture=srm.Architecture({"a": r}, {}, "a", "a"))) for r in (0.9, 0.8))
    assert not asks(one, suffix)
    first = Path(f"modules{suffix}").read_bytes()
    assert asks(other, suffix)
    assert Path(f"modules{suffix}").read_bytes() == first
    other._answers[1].click()
    assert Path(f"modules{suffix}").read_bytes() != first
    assert asks(one, suffix)


def test_a_study_is_saved_where_it_was_opened_from():
    srm.Study("ntds").save(f"release 2{STUDY}")
    panel = SharePanel(srm.Study.load(f"release 2{STUDY}"))
    assert not asks(panel)
    other = SharePanel(srm.Study("tohma"))
    other._opener.click()
    assert not asks(other)
    assert held() == {"release 2": "ntds"}
    # An upload is some other study, even on the same data.
    other._open_uploaded([("up", srm.Study("ntds", "gamma").save("up.json").read_bytes())])
    other._name.value = "release 2"
    assert asks(other)


def test_not_even_a_yes_replaces_a_file_of_another_kind():
    Path("ntds.md").write_text("My notes")
    panel = SharePanel(srm.Study(architecture=srm.Architecture({"a": 0.9}, {}, "a", "a")))
    panel._name.value = "ntds"
    assert asks(panel, ".md")
    panel._answers[1].click()
    assert "is not a report" in panel._activity.trouble
    assert Path("ntds.md").read_text() == "My notes"


def test_trouble_with_one_name_goes_when_another_is_typed():
    panel = SharePanel(srm.Study("ntds"))
    panel._name.value = "nowhere/ntds"
    panel._write(STUDY)
    assert "nowhere" in panel._activity.trouble
    panel._name.value = "ntds"
    assert panel._activity.trouble == ""
