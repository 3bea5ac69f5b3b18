"""Drafts of what was changed by hand. Making a widget again stands for running its cell again."""

import threading

import pytest

import srm_widgets as srm
from srm_widgets.widgets.parts import drafts, keeper
from srm_widgets.widgets.parts.hand import by_hand

SYSTEM = srm.Architecture({"a": 0.9}, {}, "a", "a")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a cell that makes a widget, and gives the widget."""

    def run(make, cell="one", notebook="a.ipynb"):
        (tmp_path / notebook).touch()
        monkeypatch.setattr(drafts, "running_cell", lambda: cell)
        monkeypatch.setattr(drafts, "running_notebook", lambda: tmp_path / notebook)
        return make()

    monkeypatch.chdir(tmp_path)
    yield run
    restart()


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


def test_a_draft_follows_its_cell_and_its_notebook_and_no_other(run, tmp_path):
    change(run(bench()), model="gamma")
    assert not offers(run(bench(), cell="two")), "its own widget is still there"
    restart()
    assert offers(run(bench(), cell="typed again"))
    assert offers(run(bench("tohma")))
    assert not offers(run(bench("tohma"), cell="two"))
    assert not offers(run(bench(), notebook="b.ipynb"))
    (tmp_path / "a.ipynb").unlink()
    assert offers(run(bench(), notebook="renamed.ipynb"))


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
