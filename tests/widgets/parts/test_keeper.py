"""Drafts of what was changed by hand. Making a widget again stands for running its cell again."""

import json
import os
import shutil
import threading
from pathlib import Path

import pytest

import srm_widgets as srm
from srm_widgets.widgets.parts import keeper, kernel
from srm_widgets.widgets.parts.hand import by_hand

SYSTEM = srm.Architecture({"a": 0.9}, {}, "a", "a")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a cell that makes a widget, and gives the widget."""

    def run(make, cell="one", notebook="a.ipynb"):
        if not (tmp_path / notebook).exists():
            save(tmp_path / notebook, cell)
        monkeypatch.setattr(kernel, "running_cell", lambda: cell)
        monkeypatch.setattr(kernel, "running_notebook", lambda: tmp_path / notebook)
        return make()

    monkeypatch.chdir(tmp_path)
    yield run
    restart()


def save(notebook, *cells):
    notebook.write_text(json.dumps({"cells": [{"id": cell} if cell else {} for cell in cells]}))


def restart():
    for each in keeper._KEEPERS.values():
        each.flush()
    keeper._KEEPERS.clear()


def bench(source="ntds"):
    return lambda: srm.Workbench(source, tab="Fit")


def change(widget, **settings):
    by_hand(lambda: widget.study.update(**settings))


def offers(widget):
    return [offer["words"] for offer in widget._frame.offers]


def answer(widget, action, index=0):
    widget._frame._receive(None, {"do": action, "drafts": [widget._frame.offers[index]["name"]]}, [])


def test_a_draft_is_offered_and_never_applied_unasked(run):
    first = run(bench())
    first._update(model="weibull", targets={"horizon": 9})
    second = run(bench())
    assert (first._frame.unsaved, second._frame.unsaved, second.study.model.name) == (True, False, "goel_okumoto")
    assert offers(second) == ["changes to the fit and the targets"]
    answer(second, "restore")
    assert (second.study.model.name, dict(second.study.targets), offers(second)) == ("weibull", {"horizon": 9}, [])
    answer(run(bench()), "discard")
    assert offers(run(bench())) == []


def test_what_a_cell_sets_and_what_is_taken_back_leave_no_draft(run):
    first = run(bench())
    first.study.model = "gamma"
    by_hand(lambda: first.study.set_params(a=99))
    first._frame._keeper.flush()
    by_hand(first.study.reset)
    assert not first._frame.unsaved
    assert offers(run(bench())) == []


def test_no_draft_is_lost_to_new_work_to_a_restore_or_to_a_cell(run):
    change(run(bench()), architecture=SYSTEM)
    second = run(bench())
    change(second, architecture=(other := SYSTEM.with_modules({"a": 0.5})))
    answer(second, "restore")
    assert (second.study.architecture, len(offers(second))) == (SYSTEM, 1)
    second.study.architecture = None
    for system in (other, SYSTEM):
        answer(second, "restore", index=-1)
        assert second.study.architecture == system


def test_two_cells_keep_their_own_drafts_even_in_a_notebook_that_was_never_saved(run):
    systems = {"one": SYSTEM, "two": SYSTEM.with_modules({"a": 0.5})}
    for cell, system in systems.items():
        change(run(srm.Workbench, cell), architecture=system)
    restart()
    first, second = (run(srm.Workbench, cell) for cell in systems)
    assert len(offers(first)) == len(offers(second)) == 1
    answer(first, "discard")
    answer(second, "restore")
    assert (second.study.architecture, second.tab) == (systems["two"], "Modules")


def test_a_draft_follows_a_rename_and_not_a_copy_or_a_new_notebook_of_the_old_name(run, tmp_path):
    change(run(bench()), model="gamma")
    restart()
    assert offers(run(bench("tohma"))), "its cell was edited"
    assert not offers(run(bench(), notebook="copy.ipynb"))
    (tmp_path / "a.ipynb").rename(tmp_path / "renamed.ipynb")
    assert not offers(run(bench(), cell="new"))
    assert offers(run(bench(), notebook="renamed.ipynb"))


@pytest.mark.parametrize(("cells", "seconds"), [(["typed again"], 9), ([None], -9)], ids=["deleted", "no ids"])
def test_a_draft_whose_cell_is_gone_is_offered_to_the_same_widget(run, tmp_path, cells, seconds):
    change(run(bench()), model="gamma")
    restart()
    save(notebook := tmp_path / "a.ipynb", *cells)
    os.utime(notebook, (when := notebook.stat().st_mtime + seconds, when))
    assert offers(run(bench(), cell="typed again"))
    assert not offers(run(bench("tohma"), cell="typed again"))


@pytest.mark.parametrize("note", [None, "", '{"notebook": "a.ip', "[1]", '{"notebook": 3, "written": "x"}'])
def test_a_draft_that_has_lost_its_note_is_still_its_own_cell_s(run, tmp_path, note):
    change(run(bench()), model="gamma", architecture=SYSTEM)
    restart()
    (path,) = tmp_path.rglob("*.note")
    path.unlink() if note is None else path.write_text(note)
    assert not offers(run(bench(), cell="two"))
    answer(again := run(bench()), "restore")
    assert (again.study.model.name, again.study.architecture) == ("gamma", SYSTEM)


@pytest.mark.parametrize("has_note", [True, False])
def test_a_draft_of_the_release_with_format_2_opens(run, tmp_path, has_note):
    (folder := tmp_path / ".ipynb_checkpoints" / "srm-drafts").mkdir(parents=True)
    shutil.copy(Path(__file__).parents[2] / "study" / "version_2.srm.json", folder / "0123456789ab.srm.json")
    note = {"notebook": "a.ipynb", "cell": "one", "start": "workbench None 0", "name": "0123456789ab"}
    note |= {"changed": ["data", "model", "release"], "saved_as": None, "written": 1.7e9}
    if has_note:
        (folder / "0123456789ab.note").write_text(json.dumps(note))
    answer(widget := run(srm.Workbench), "restore")
    assert (widget.study.model.name, widget.study.release) == ("cox_geometric", ("Version", "2"))


def test_work_that_unrelated_data_replace_is_offered_on_the_next_run(run):
    change(first := run(bench()), targets={"horizon": 9})
    change(first, data="tohma")
    restart()
    answer(second := run(bench()), "restore", index=-1)
    assert (second.study.data.name, dict(second.study.targets)) == ("ntds", {"horizon": 9})


def test_a_refresh_from_a_cell_keeps_the_draft_of_a_filter_that_was_set_by_hand(run, made_up_tracker):
    first = run(bench(made_up_tracker.export("a.csv", 9)))
    first._loader._set("where:Priority", ["Major"])
    first.study.refresh(made_up_tracker.export("b.csv", 10))
    restart()
    answer(second := run(bench("a.csv")), "restore")
    assert (second.study.data, offers(second)) == (srm.read("b.csv", where={"Priority": "Major"}), [])


def test_the_editor_s_settings_are_drafted(run):
    editor = run(lambda: srm.ModuleGraphEditor(SYSTEM))
    editor._act({"do": "choose", "field": "method", "text": "gokhale"}, b"")
    answer(again := run(lambda: srm.ModuleGraphEditor(SYSTEM)), "restore")
    assert again.method == "gokhale"


def test_restoring_keeps_a_file_that_has_grown_since(run, tmp_path):
    (path := tmp_path / "log.csv").write_text("gap\n1\n3\n2\n9\n")
    change(run(bench(path)), targets={"horizon": 9})
    path.write_text("gap\n1\n3\n2\n9\n20\n")
    again = run(bench(path))
    answer(again, "restore")
    assert (again.study.data.n_failures, dict(again.study.targets)) == (5, {"horizon": 9})


def test_saved_work_is_offered_until_the_cell_opens_that_file(run):
    first = run(bench())
    change(first, model="gamma")
    first.study.save("mine.srm.json")
    assert not first._frame.unsaved
    assert offers(run(bench())) == ["changes to the fit, saved as mine.srm.json"]
    assert offers(run(bench("mine.srm.json"))) == []


def test_a_damaged_draft_and_a_folder_that_takes_none_are_told_of(run, tmp_path):
    change(run(bench()), model="gamma")
    restart()
    (draft,) = tmp_path.rglob("*.srm.json")
    draft.write_text("{")
    draft.with_name("odd.note").write_text("[1]")
    second = run(bench())
    answer(second, "restore")
    assert "damaged" in second._frame.activity.trouble
    draft.parent.rename(tmp_path / "moved")
    draft.parent.touch()
    change(second, model="weibull")
    restart()
    assert "No draft of your changes could be kept" in second._frame.trouble


def test_with_no_threads_the_work_and_the_draft_are_done_inline(run, tmp_path, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    widget = run(bench())
    widget._update(model="gamma")
    (draft,) = tmp_path.rglob("*.srm.json")
    assert srm.Study.load(draft).model.name == widget.study.model.name == "gamma"


def test_restoring_never_takes_older_data_than_the_draft_s(run, made_up_tracker):
    first = run(bench(made_up_tracker.export("a.csv", 8)))
    first._loader._sources.upload._arrived([("c.csv", made_up_tracker.table(12).to_csv().encode())])
    made_up_tracker.export("a.csv", 9)
    answer(second := run(bench("a.csv")), "restore")
    assert second.study.data == first.study.data


def test_a_draft_that_knows_no_source_says_that_the_file_is_newer(run, made_up_tracker):
    first = run(bench(made_up_tracker.export("a.csv", 8)))
    change(first, data=first.study.data.between(0, 50))
    made_up_tracker.export("a.csv", 10)
    answer(second := run(bench("a.csv")), "restore")
    assert "older data than a.csv" in second._frame.bars[0]["words"]
