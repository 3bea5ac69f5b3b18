"""The loader's logic, with messages sent as the browser would send them."""

import inspect
from types import SimpleNamespace

import pandas as pd
import pytest
from IPython.core.events import EventManager, available_events
from ipywidgets.widgets.widget import _instances as LIVE

import srm_widgets as srm
from srm_widgets import FailureCounts, FailureTimes
from srm_widgets.reading import again, limits
from srm_widgets.widgets.data import loader_sources
from srm_widgets.widgets.parts import download

ISSUES = "Type,Priority,Created\nBug,High,2024-03-01 06:00\nTask,High,2024-03-02 06:00\nBug,Low,2024-03-04 12:00\n"
EFFORT = "T,FC,E\n1,4,2.5\n2,0,1\n3,1,6\n"


@pytest.fixture
def loader():
    loader = srm.DatasetLoader("ntds")
    yield loader
    loader.close()


def tell(widget, message, *buffers):
    """Gives the widget's replies."""
    replies = []
    widget.send = lambda content, buffers=(): replies.append((content, buffers))
    widget._handle_custom_msg(message, list(buffers))
    return replies


def upload(loader, text, name="log.csv"):
    content, widget = text.encode(), loader._sources.upload
    reply = tell(widget, {"ticket": "t", "files": [[name, len(content)]]})
    while (at := reply[0][0]["next"]) is not None:
        reply = tell(widget, {"ticket": "t", "at": at}, memoryview(content[at : at + 16]))


def fields(loader):
    forms = (loader._period, loader._reading, loader._columns, loader._rows, loader._statuses)
    return {field["key"]: field for form in forms for field in form.fields}


def put(loader, key, value):
    assert key in fields(loader)
    tell(loader._reading, {"key": key, "value": value})


def answer(loader, label):
    (key,) = [field["key"] for field in loader._answers.fields if field["label"].startswith(label)]
    tell(loader._answers, {"key": key, "value": ""})


def trouble(loader):
    return loader._activity.trouble


def test_an_ambiguity_is_a_question_and_the_study_waits(loader):
    before = loader.study.data
    upload(loader, "gap,gap\n7,1\n2,5\n\nWeek,Bugs\n1,4\n2,0\n")
    assert "2 tables" in loader._question.value
    answer(loader, "Table 1")
    assert "Which column" in loader._question.value
    assert (loader.study.data, trouble(loader)) == (before, "")
    answer(loader, "Gap #2")
    assert loader.study.data == FailureTimes([1, 6])
    assert (loader._question.value, loader._answers.fields) == ("", [])


def test_a_bad_cell_is_shown_and_can_be_left_out(loader):
    before = loader.study.data
    upload(loader, "gap\n" + "3\n1\n" * 40 + "<b>\n2\n")
    assert "Line 82" in trouble(loader)
    assert '"srm-faulty"><th>82</th><td>&lt;b&gt;' in loader._table.value
    loader.study.model = "gamma"
    assert "Line 82" in trouble(loader)
    assert loader.study.data is before
    answer(loader, "Leave out")
    assert (loader.study.data.n_failures, trouble(loader), fields(loader)["skip"]["value"]) == (81, "", "82")


def test_every_keyword_has_a_control(loader):
    upload(loader, f"{EFFORT}\n{ISSUES}")
    offered = set()
    for sheet in ("table 1", "table 2"):
        put(loader, "sheet", sheet)
        offered |= {key.partition(":")[0].replace("column", "columns") for key in fields(loader)}
    upload(loader, "Created,Status\n2024-03-01,Open")
    offered |= {key.partition(":")[0] for key in fields(loader)}
    assert set(inspect.signature(srm.read).parameters) - offered == {"source"}


def test_columns_clock_and_undo(loader):
    upload(loader, EFFORT)
    first = loader.study.data
    put(loader, "effort", "E")
    assert fields(loader)["end"]["value"] == "9.5"
    put(loader, "reset", "")
    assert loader.study.data == first
    put(loader, "column:lengths", "E")
    assert loader.study.data == FailureCounts([4, 0, 1], [2.5, 3.5, 9.5])


def test_filter_and_end_of_a_tracker(loader):
    upload(loader, ISSUES)
    assert fields(loader)["where:Type"]["value"] == ["Bug"]
    assert fields(loader)["end"]["value"] == "2024-03-04 12:00"
    assert loader._table.value.count("srm-left-out") == 1
    put(loader, "where:Type", ["Bug", "Task"])
    put(loader, "filter", "Priority")
    put(loader, "where:Priority", ["High"])
    put(loader, "end", "2024-03-10")
    assert loader.study.data == FailureTimes(
        [0.25, 1.25], 10, "days", start="2024-03-01", classes={"Priority": ["High"] * 2}
    )
    assert loader._chart.chart.x.calendar
    assert "2 defects from 1 Mar 2024 to 10 Mar 2024" in loader._headline.value


def test_warnings_are_shown_once_and_closings_and_classes_can_be_chosen(loader):
    rows = "".join(f"2024-03-0{day} 06:00,2024-03-09,{team}\n" for day, team in enumerate(["<a>", "b", "b"], 1))
    upload(loader, f"Found,Closed,Team\n{rows}")
    assert "hides the backlog" in loader._warnings.value
    assert "hides the backlog" not in loader._about.value
    put(loader, "column:classes", ["Team"])
    assert list(loader.study.data.split("Team")) == ["<a>", "b"]
    put(loader, "column:closed", "\t\tnone")
    assert (loader.study.data.closed, loader._warnings.value) == (None, "")


@pytest.mark.parametrize(("key", "wrong", "right"), [("end", "soon", ""), ("skip", "3x", "")])
def test_a_wrong_entry_changes_nothing_and_can_be_put_right(loader, key, wrong, right):
    upload(loader, ISSUES)
    before = loader.study.data
    put(loader, key, wrong)
    assert wrong in trouble(loader)
    assert loader.study.data is before
    put(loader, key, right)
    assert (loader.study.data, trouble(loader)) == (before, "")


def test_the_end_of_a_record_from_elsewhere_can_be_edited(loader):
    put(loader, "end", "250")
    assert loader.study.data == srm.datasets.load("ntds").between(0, 250)
    assert "8 failures after the end left out" in loader.study.data.note
    put(loader, "end", "")
    assert loader.study.data == srm.datasets.load("ntds")


def test_data_set_in_python_replace_a_waiting_question(loader):
    upload(loader, "7\n2\n11")
    loader.study.data = "tohma"
    assert (loader._answers.fields, loader._sources.bundled.value) == ([], "tohma")


def test_a_file_read_in_python_gets_its_table_and_controls(tmp_path):
    (path := tmp_path / "log.csv").write_text(ISSUES)
    data = srm.read(path, end="2024-03-10")
    loader = srm.DatasetLoader(data)
    assert loader.study.data is data
    put(loader, "where:Type", ["Task"])
    assert (list(loader.study.data.times), loader.study.data.end) == ([0.25], 9)
    path.write_text(EFFORT)
    again._RECENT.clear()
    assert "where:Type" not in fields(srm.DatasetLoader(data))


@pytest.mark.parametrize("source", ["7\n2\n11", pd.DataFrame([7, 2, 11])])
def test_the_workbench_opens_on_the_question(source):
    bench = srm.Workbench(source)
    answer(bench._loader, "Counts")
    assert bench.study.data == FailureCounts([7, 2, 11])


def test_the_workbench_keeps_the_advice_on_a_misspelt_data_set():
    assert "Did you mean 'tohma" in trouble(srm.Workbench("thoma")._loader)


def test_uploads_that_are_too_large_broken_or_overtaken(loader):
    widget, before = loader._sources.upload, loader.study.data
    assert tell(widget, {"ticket": "a", "files": [["x", limits.BYTES + 1]]})[0][0]["next"] is None
    assert "past the limit" in trouble(loader)
    tell(widget, {"ticket": "b", "files": [["x", 8]]})
    tell(widget, {"ticket": "b", "at": 4}, b"3\n4\n")
    assert "did not arrive whole" in trouble(loader)
    assert loader.study.data is before
    for ticket in "cd":
        tell(widget, {"ticket": ticket, "files": [["x", 8]]})
    tell(widget, {"ticket": "c", "at": 0}, b"gap\n9\n9\n")
    tell(widget, {"ticket": "d", "at": 0}, b"gap\n3\n1\n")
    assert loader.study.data == FailureTimes([3, 4])


def test_the_notebook_s_frames_are_listed_after_each_cell_until_it_closes(monkeypatch):
    shell = SimpleNamespace(user_ns={"_hidden": pd.DataFrame(), "x": 3})
    shell.events = EventManager(shell, available_events)
    monkeypatch.setattr(loader_sources, "get_ipython", lambda: shell)
    loader = srm.DatasetLoader()
    shell.user_ns["log"] = pd.DataFrame({"gap": [3, 1]})
    shell.events.trigger("post_run_cell", None)
    assert [option["label"] for option in loader._sources.frames.options] == ["log · 2 rows"]
    loader._sources.frames.value = "log"
    assert (loader.study.data, loader.study.data.name) == (FailureTimes([3, 4]), "log")
    loader.close()
    shell.events.trigger("post_run_cell", None)
    assert not shell.events.callbacks["post_run_cell"]


def test_use_makes_no_more_widgets_and_closing_leaves_none():
    before = len(LIVE)
    loader = srm.DatasetLoader()
    sizes = []
    for _ in range(2):
        for text in (ISSUES, EFFORT, "7\n2\n11"):
            upload(loader, text)
        sizes.append(len(LIVE))
    loader.study.data = None
    loader.close()
    assert (sizes[0], len(LIVE)) == (sizes[1], before)


def test_a_download_comes_in_pieces_or_says_why_not(monkeypatch):
    monkeypatch.setattr(download, "_PIECE", 4)
    replies = tell(download.Download("Save", "", lambda: ("a.txt", b"12345678")), {"ticket": "t"})
    assert [(reply["last"], buffers) for reply, buffers in replies] == [(False, [b"1234"]), (True, [b"5678"])]
    ((reply, _),) = tell(download.Download("Save", "", lambda: srm.read(b"")), {"ticket": "t"})
    assert "Nothing was saved. The source is empty" in reply["error"]


def test_the_later_end_of_a_tracker_is_one_click_away(loader):
    rows = [f"2024-03-{day} 06:00,{'2024-06-01 09:00' * (day == 20)}" for day in range(10, 30)]
    upload(loader, "\n".join(["Created,Closed", *rows]))
    assert (loader.study.data.end, loader.study.data.n_open) == (19.25, 20)
    answer(loader, "Observe until 2024-06-01")
    assert (loader.study.data.end, loader.study.data.n_open, loader.study.data.warnings) == (84, 19, ())
    assert loader._answers.fields == []


def test_a_download_is_marked_and_a_failed_one_keeps_the_data(loader, mirror):
    choice = loader._sources.bundled
    marked = [option["value"] for option in choice.options if option["label"].endswith("download")]
    assert (marked, mirror.requests) == (["musa_evolving", "tandem1", "tandem2", "tandem3", "tandem4"], [])
    mirror.cuts = True
    choice.value = "tandem2"
    assert mirror.address in loader._activity.trouble
    assert (loader.study.data.name, choice.value) == ("ntds", "ntds")
    mirror.cuts = False
    choice.value = "tandem2"
    assert (loader.study.data.name, choice.value, loader._activity.trouble) == ("tandem2", "tandem2", "")


def test_a_workbench_on_a_download_that_fails_opens_on_the_reason_and_tries_again(mirror):
    mirror.cuts = True
    bench = srm.Workbench("musa_evolving")
    assert (bench.tab, bench.study.data) == ("Data", None)
    assert str(mirror.folder) in bench._loader._activity.trouble
    mirror.cuts = False
    bench._loader._sources.load_path()
    assert bench.study.data.name == "musa_evolving"
    bench.close()


def test_showing_a_downloaded_record_never_downloads_it_again(mirror):
    data = srm.datasets.load("musa_evolving")
    srm.datasets.path("musa_evolving").unlink()
    loader = srm.DatasetLoader(data)
    assert (loader._sources.bundled.value, len(mirror.requests)) == ("", 1)
    loader.close()


def bar(loader, kind):
    loader._frame.look()
    return next((each for each in loader._frame.bars if each["kind"] == kind), {"words": ""})


def press(loader, kind, action):
    loader._frame._receive(None, {"do": action, "bar": bar(loader, kind)["words"]}, [])


def export(tracker, week):
    return tracker.table(week).to_csv(index=False)


def test_files_that_are_uploaded_together_are_one_export(loader, made_up_tracker):
    table = made_up_tracker.table(10)
    pages = [table[k::3].to_csv(index=False).encode() for k in range(3)]
    tell(loader._sources.upload, {"ticket": "t", "files": [[f"p{k}.csv", len(page)] for k, page in enumerate(pages)]})
    tell(loader._sources.upload, {"ticket": "t", "at": 0}, b"".join(pages))
    assert loader.study.data == srm.read(table)


def test_an_upload_that_has_gone_takes_no_later_end_until_it_comes_again(loader, made_up_tracker, tmp_path):
    upload(loader, text := export(made_up_tracker, 10))
    put(loader, "filter", "Priority")
    put(loader, "where:Priority", ["Major"])
    put(loader, "end", "2024-02-01")
    again._RECENT.clear()
    back = srm.DatasetLoader(loader.study.save(tmp_path / "a.srm.json"))
    assert (fields(back), "Give it here again" in back._out_of_reach.value) == ({}, True)
    assert "Priority is Major" in bar(back, "scope")["words"]
    upload(back, text)
    assert (back.study.data, fields(back)["where:Priority"]["value"]) == (loader.study.data, ["Major"])
    put(back, "end", "2024-03-01")
    assert back.study.data == srm.read(text, where={"Priority": "Major"}, end="2024-03-01")


def test_a_newer_export_with_a_bad_cell_keeps_the_filter(loader, made_up_tracker):
    upload(loader, export(made_up_tracker, 10))
    put(loader, "filter", "Priority")
    put(loader, "where:Priority", ["Major"])
    upload(loader, export(made_up_tracker, 11) + "APP-X,,,Major,2.0,soon,\n", "newer.csv")
    answer(loader, "Leave out")
    assert loader.study.data == srm.read(export(made_up_tracker, 11), where={"Priority": "Major"})


def test_an_unrelated_paste_starts_afresh_with_a_way_back_and_forth(loader):
    upload(loader, "gap\n3\n9\n4\n20\n", "Pasted table")
    loader.study.targets = {"mttf": 30}
    upload(loader, "gap\n3\n9\n4\n20\n31\n", "Pasted table")
    assert (dict(loader.study.targets), "1 new" in bar(loader, "notice")["words"]) == ({"mttf": 30}, True)
    upload(loader, "gap\n70\n2\n500\n", "Pasted table")
    for failures, targets in [(3, {}), (5, {"mttf": 30}), (3, {})]:
        assert (loader.study.data.n_failures, dict(loader.study.targets)) == (failures, targets)
        press(loader, "notice", "back")
    press(loader, "notice", "dismiss")
    assert not bar(loader, "notice")["words"]


def test_a_source_that_changes_or_goes_and_a_study_that_changes_are_told_of(made_up_tracker, tmp_path):
    path, file = made_up_tracker.export(tmp_path / "a.csv", 10), tmp_path / "a.srm.json"
    loader = srm.DatasetLoader(srm.Study(path).save(file))
    assert not bar(loader, "source")["words"] + bar(loader, "study")["words"]
    made_up_tracker.export(path, 11)
    assert "has changed" in bar(loader, "source")["words"]
    srm.Study(path, "gamma").save(file)
    press(loader, "study", "reopen")
    assert (loader.study.model.name, bar(loader, "source")["words"]) == ("gamma", "")
    path.unlink()
    assert "a.csv can no longer be found" in bar(srm.DatasetLoader(file), "source")["words"]


def test_back_to_all_leaves_the_part_first_and_then_the_release():
    release = ("Affects Version/s", "2.0")
    loader = srm.DatasetLoader(srm.Study("simulated_tracker", release=release, part=("Priority", "Major")))
    for expected in [(release, None), (None, None)]:
        press(loader, "scope", "widen")
        assert (loader.study.release, loader.study.part) == expected


def test_a_bad_cell_neither_loses_the_start_nor_lends_the_filter_to_another_tracker(loader, made_up_tracker):
    bad = "APP-X,,,Major,2.0,soon,\n"
    loader.study.data = srm.read(export(made_up_tracker, 10), start="2024-01-20", where={"Priority": "Major"})
    upload(loader, export(made_up_tracker, 11) + bad)
    answer(loader, "Leave out")
    assert loader.study.data == srm.read(export(made_up_tracker, 11), start="2024-01-20", where={"Priority": "Major"})
    upload(loader, (other := export(type(made_up_tracker)(seed=1), 11)) + bad)
    answer(loader, "Leave out")
    assert loader.study.data == srm.read(other)


def test_a_table_that_is_handed_to_the_loader_has_its_controls(made_up_tracker):
    assert {"end", "filter"} <= fields(srm.DatasetLoader(made_up_tracker.table(9))).keys()
