"""The editor's Python half, driven by the messages that the browser sends."""

import json
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ipywidgets.widgets.widget import _instances

import srm_widgets as srm
from srm_widgets.widgets.modules import graph_actions
from srm_widgets.widgets.parts import activity
from srm_widgets.widgets.parts.keeper import keeper_of

PAIR = srm.Architecture({"ui": 0.9, "db": 0.8}, {("ui", "db"): 1}, "ui", "db")


@pytest.fixture
def editor():
    editor = srm.ModuleGraphEditor(PAIR)
    yield editor
    editor.close()


def act(editor, do, *pieces, edge=None, **action):
    """Sends an action, after the pieces of its file, and gives the error in the reply."""
    for number, piece in enumerate(pieces):
        editor._canvas._handle_custom_msg({"view": "v", "piece": number}, [memoryview(piece)])
    ends = dict(zip(("from", "to"), edge or (), strict=False))
    editor._canvas._handle_custom_msg({"view": "v", "number": 1, "do": do, **ends, **action}, [])
    return editor._canvas.scene["reply"].get("error")


def drawn(editor):
    return {box["name"]: box for box in editor._canvas.scene["modules"]}


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("0.95", {"reliability": 0.95}),
        ("99.9%", {"reliability": 0.999}),
        ("98 / 100", {"passes": 98, "runs": 100}),
        ("1 - 1e-12", {"failure_probability": 1e-12}),
        ("1e-3", {"reliability": 0.001}),
        ("", {}),
    ],
)
def test_a_reliability_is_typed_in_any_of_its_forms(editor, text, fields):
    for _ in ("as typed", "as it is offered for editing again"):
        assert not act(editor, "set", name="db", field="reliability", text=text)
        text = drawn(editor)["db"]["reliability"]
        assert {key: value for key, value in editor.architecture.modules["db"].items() if key not in "xy"} == fields


def test_a_refused_edit_changes_nothing(editor):
    assert "not a number" in act(editor, "set", name="db", field="reliability", text="0,9")
    assert "from 0 to 1" in act(editor, "set", edge=("ui", "db"), field="probability", text="1/0")
    assert "already a module 'ui'" in act(editor, "set", name="db", field="name", text=" ui")
    assert "above 0" in act(editor, "choose", field="mission", text="-1")
    assert editor.architecture is PAIR
    assert not editor._canvas.scene["undo"]


def test_a_second_way_out_takes_its_share_from_the_first(editor):
    act(editor, "connect", edge=("ui", "ui"))
    assert drawn(editor)["ui"]["sum"] == "?"
    act(editor, "set", edge=("ui", "ui"), field="probability", text="0.7")
    assert dict(editor.architecture.transitions) == {("ui", "db"): 0.3, ("ui", "ui"): 0.7}
    act(editor, "set", edge=("ui", "ui"), field="probability", text="0.9")
    assert drawn(editor)["ui"]["sum"] == "1.2"
    act(editor, "normalise", name="ui")
    assert list(editor.architecture.transitions.values()) == pytest.approx([0.25, 0.75])


def test_an_edit_moves_no_other_module_and_python_can_move_any(editor):
    before = {name: (box["x"], box["y"]) for name, box in drawn(editor).items()}
    act(editor, "remove", edge=("ui", "db"))
    assert {name: (each["x"], each["y"]) for name, each in editor.architecture.modules.items()} == before
    editor.architecture = editor.architecture.with_modules({"db": {"x": 7, "y": 9}})
    assert (drawn(editor)["db"]["x"], drawn(editor)["db"]["y"]) == (7, 9)
    editor.undo()
    assert drawn(editor)["db"]["x"] == before["db"][0]


def test_two_editors_on_one_study_agree():
    study = srm.Study("ntds")
    first, second = srm.ModuleGraphEditor(study), srm.Workbench(study).editor
    act(first, "add", name="a", x=0, y=0)
    assert list(drawn(second)) == list(study.architecture.modules) == ["a"]
    study.model = "gamma"
    first.undo()
    assert (study.architecture, drawn(second), study.model.name) == (None, {}, "gamma")


def test_traces_arrive_in_pieces_and_follow_a_rename(editor):
    assert not act(editor, "load", b"ui d", b"b\nui db ui db", kind="traces", profile="seen", file="runs.txt")
    act(editor, "set", name="db", field="name", text="store")
    act(editor, "choose", field="method", text="path")
    assert "0.6192" in editor._headline.value
    act(editor, "choose", field="independence", text="1")
    assert "0.72 " in editor._headline.value
    act(editor, "profile", text="default")
    assert "no traces" in editor._headline.value
    assert "not UTF-8" in act(editor, "load", b"\xff\x00\x01", kind="traces", profile="", file="runs.bin")


def test_failure_data_is_attached_from_a_file_a_bundled_set_or_the_study(editor):
    attach = {"name": "db", "model": "goel_okumoto", "time": "0.5"}
    assert not act(editor, "attach", b"gap\n2\n1\n9\n4\n30\n", source="file", file="../db.csv", **attach)
    assert editor.architecture.modules["db"]["fit"].data.n_failures == 5
    assert not act(editor, "attach", source="ntds", **attach)
    expected = srm.fit("goel_okumoto", srm.datasets.load("ntds")).reliability(0.5)
    assert editor.architecture.reliability() == pytest.approx(0.9 * expected)
    assert "95%" in editor._headline.value
    assert "no data" in act(editor, "attach", source="study", **attach)
    editor.study.data = "tohma"
    assert not act(editor, "attach", source="study", **attach)
    assert editor.architecture.modules["db"]["fit"] is editor.study.fit


def test_an_edit_made_during_a_slow_fit_is_kept(editor, monkeypatch):
    release, finished = threading.Event(), threading.Event()
    monkeypatch.setattr(activity, "PATIENCE", 0)
    monkeypatch.setattr(graph_actions, "fit", lambda *arguments: release.wait() and srm.fit(*arguments))
    act(editor, "attach", name="db", source="ntds", model="gamma", time="1")
    act(editor, "set", name="ui", field="reliability", text="0.5")
    editor.study.observe(lambda _: finished.set(), "architecture")
    release.set()
    assert finished.wait(60)
    assert editor.architecture.modules["ui"]["reliability"] == 0.5
    assert editor.architecture.modules["db"]["fit"].model.name == "gamma"


def test_the_rankings(editor):
    def bars():
        return {bar["name"]: bar["value"] for bar in editor._canvas.scene["bars"]}

    assert list(bars().items()) == [("db", "0.9"), ("ui", "0.8")]
    editor.rank_by = "gain"
    assert bars() == {"db": "0.18", "ui": "0.08"}
    editor.rank_by = "cost"
    assert "no penalty cost for 'ui' and 'db'" in editor._canvas.scene["note"]
    editor.architecture = PAIR.with_modules({"ui": {"cost": 10, "test_cost": 1}, "db": {"cost": 1}})
    assert bars() == {"ui": "9.8", "db": "0.9"}
    editor.rank_by = "budget"
    assert bars() == {"ui": "10", "db": "0"}


@pytest.mark.parametrize(("size", "is_drawn"), [(300, True), (301, False)])
def test_a_large_graph_is_listed_and_can_be_searched(editor, size, is_drawn):
    editor.architecture = srm.Architecture(dict.fromkeys(range(size), 0.999), traces=[range(size)])
    assert (editor._canvas.scene["drawn"], len(drawn(editor))) == (is_drawn, size if is_drawn else 100)
    act(editor, "find", text="299")
    assert editor._canvas.scene["listed"] == ["299"]
    act(editor, "set", name="299", field="reliability", text="0.5")
    assert editor.architecture.reliability() == pytest.approx(0.5 * 0.999 ** (size - 1))


NAME, TEXT = st.sampled_from(["ui", "db", "<i>"]), st.sampled_from(["", "0", "1", "0.5", "3/4", "nan", "<i>"])
ACTIONS = st.one_of(
    st.fixed_dictionaries({"do": st.just(do), **fields})
    for does, fields in [
        (["add", "move"], {"name": NAME, "x": st.just(1), "y": st.integers(0, 9)}),
        (["remove", "normalise", "entry", "exit"], {"name": NAME, "on": st.booleans()}),
        (["connect", "set", "remove"], {"edge": st.tuples(NAME, NAME), "text": TEXT}),
        (["set"], {"name": NAME, "field": st.sampled_from(["name", "reliability", "cost", "entry"]), "text": TEXT}),
        (["profile", "copy profile", "rename profile", "remove profile", "arrange"], {"text": TEXT}),
        (["choose"], {"field": st.just("method"), "text": st.sampled_from(["gokhale", "path", "additive"])}),
    ]
    for do in does
)


@settings(max_examples=80)
@given(st.lists(ACTIONS, min_size=5, max_size=20))
def test_any_edits_can_be_drawn_saved_undone_and_redone(actions):
    editor = srm.ModuleGraphEditor(PAIR)
    for action in actions:
        assert "did not work" not in (act(editor, **action) or "")
        assert editor._activity.trouble == ""
        assert "<i>" not in editor._headline.value
        json.dumps(editor._canvas.scene, allow_nan=False)
    last = editor.architecture
    assert srm.Architecture(**last._graph.arguments()) == last
    for step, expected in (("undo", PAIR), ("redo", last)):
        for _ in actions:
            act(editor, step)
        assert editor.architecture is expected
    editor.close()


def test_it_leaks_no_widgets():
    before = set(_instances)
    editor = srm.ModuleGraphEditor(PAIR, method="gokhale")
    act(editor, "add", name="new", x=0, y=0)
    editor.close()
    editor.study.architecture = PAIR
    with pytest.raises(ValueError, match="Did you mean 'cheung'"):
        srm.ModuleGraphEditor(method="chung")
    assert set(_instances) == before


def test_the_method_the_profile_and_the_plan_are_saved_reported_and_written_as_code(tmp_path):
    modules = {"a": {"reliability": 0.8, "test_cost": 5}, "b": {"reliability": 0.95, "test_cost": 9}}
    system = srm.Architecture(modules, {("a", "b"): 1.0}, "a", "b")
    system = system.with_profile("night", {("a", "a"): 0.5, ("a", "b"): 0.5})
    editor, heard = srm.ModuleGraphEditor(system, method="gokhale"), []
    editor.observe(lambda change: heard.append(change.new), "budget")
    editor.rank_by, editor.budget = "budget", 25
    back = srm.ModuleGraphEditor(srm.Study.load(editor.study.save(tmp_path / "a.srm.json")))
    assert (back.method, back.rank_by, back.budget, heard) == ("gokhale", "budget", 25, [25])
    exec(back.study.to_code(), names := {})
    # Gokhale's model visits a twice on average. Cheung's gives 0.6333.
    assert names["reliability"] == pytest.approx(0.8**2 * 0.95)
    assert names["test_plan"].table["spend"].sum() == pytest.approx(25)
    report = back.study.report(tmp_path / "a.md").read_text()
    for shown in (report, back._on_show().words):
        assert all(each in shown for each in ("is 0.608 ", "Gokhale", "'night'", names["test_plan"].summary))


SPANS = b"trace,service,start,status,name\n1,ui,1,ok,get\n2,ui,1,ok,get\n3,ui,1,error,put\n3,db,2,error,put\n"
MORE_SPANS = b"trace,service,start,status,name\n4,ui,1,ok,put\n4,db,2,ok,put\n"


@pytest.fixture
def empty():
    editor = srm.ModuleGraphEditor()
    yield editor
    editor.close()


def load(editor, kind, *contents, **action):
    files = [[f"{k}.csv", len(content)] for k, content in enumerate(contents)]
    return act(editor, "load", b"".join(contents), kind=kind, profile="default", file="0.csv", files=files, **action)


def test_a_measured_graph_shows_what_is_unproven_what_is_busy_and_what_a_change_gains(empty):
    act(empty, "recording")
    assert (empty.rank_by, empty._canvas.scene["bars"][0]["name"]) == ("gain", "customer")
    shown = {name: (box["label"], box["tags"]) for name, box in drawn(empty).items()}
    assert (shown["mysql"], shown["redis"]) == (("≥ 0.966", ["unproven"]), ("≥ 0.9975", ["270 handled"]))
    weights = {(edge["from"], edge["to"]): edge["weight"] for edge in empty._canvas.scene["edges"]}
    assert weights["redis", "redis"] > weights["redis", "route"]
    act(empty, "move", name="redis", x=0, y=0)
    assert not empty._canvas.scene["changed"]
    act(empty, "set", name="customer", field="reliability", text="0.95")
    assert "up 0.05 from 0.9" in empty._headline.value
    act(empty, "as measured")
    assert (empty.architecture.reliability(), empty.architecture.modules["redis"]["x"]) == (pytest.approx(0.9), 0)


def test_spans_come_in_several_files_and_their_mix_can_be_changed(empty, tmp_path):
    assert not load(empty, "traces", SPANS, MORE_SPANS)
    assert [each["share"] for each in empty._canvas.scene["profiles"]] == [None, "50%", "50%"]
    assert "0% to 100%" in act(empty, "share", profile="put", text="80")
    act(empty, "share", profile="put", text="80%")
    assert "down 0.15 from 0.75" in empty._headline.value
    exec(srm.Study.load(empty.study.save(tmp_path / "a.srm.json")).to_code(), names := {})
    assert names["reliability"] == pytest.approx(0.2 + 0.8 * 0.5)
    mix = empty.mix
    for leaving in ({"do": "as measured"}, {"do": "profile", "text": "get"}):
        act(empty, leaving.pop("do"), **leaving)
        assert empty.mix is None
        act(empty, "undo")
        assert (empty.mix, empty.architecture.profile) == (mix, "default")


def test_a_budget_says_that_it_passes_over_modules_with_no_test_cost():
    system = srm.Architecture({"a": {"reliability": 0.99, "test_cost": 1}, "b": 0.9}, {("a", "b"): 1}, "a", "b")
    assert "1 module with no test cost" in srm.ModuleGraphEditor(system, rank_by="budget")._canvas.scene["note"]


def test_newer_spans_follow_a_rename_and_those_of_other_modules_start_afresh(empty, tmp_path):
    load(empty, "traces", SPANS)
    for old, new in (("db", "store"), ("ui", "db"), ("store", "disk")):
        act(empty, "set", name=old, field="name", text=new)
    empty.architecture = srm.Study.load(empty.study.save(tmp_path / "a.srm.json")).architecture
    load(empty, "traces", SPANS, MORE_SPANS)
    assert {name: box["reliability"] for name, box in drawn(empty).items()} == {"db": "4/4", "disk": "1/2"}
    load(empty, "traces", SPANS, by="operation")
    assert list(drawn(empty)) == ["ui get", "ui put", "db put"]


def test_tables_are_loaded_onto_an_empty_canvas_or_refused_with_the_reason(empty):
    assert not load(empty, "transitions", b"from,to,probability\n,ui,1\nui,db,100%\ndb,,")
    assert "'Availability'" in load(empty, "modules", b"Module,Availability\nui,0.9\ndb,0.9")
    assert not load(empty, "modules", b"module,reliability,owner\nui,99.9%,a\ndb,0.5,b")
    assert "'owner'" in empty._canvas.scene["reply"]["note"]
    assert empty.architecture.reliability() == pytest.approx(0.999 * 0.5)


def test_undo_does_not_reach_into_the_study_that_was_open_before(editor):
    act(editor, "set", name="db", field="reliability", text="0.5")
    other = srm.Study(architecture=srm.Architecture({"x": 0.9}))
    keeper_of(editor.study, "graph").open(editor.study, other._state, None)
    act(editor, "undo")
    assert (list(drawn(editor)), editor._canvas.scene["undo"]) == (["x"], False)


def test_the_picture_of_forty_modules_can_be_read():
    runs = [["gateway", *(f"service {(k * step) % 39}" for step in (1, 2, 5))] for k in range(39)]
    figure = srm.Architecture(dict.fromkeys({name for run in runs for name in run}, 0.99), traces=runs).plot()
    assert min(text.get_fontsize() for text in figure.axes[0].texts) > 6.5
