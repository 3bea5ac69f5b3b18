"""Building, checking, changing, saving and showing a graph."""

import copy
import csv
import itertools
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import srm_widgets as srm
from srm_widgets.architecture import editing, layout
from srm_widgets.architecture.solved_graph import SolvedGraph

ABC = dict.fromkeys("abc", 0.9)
NAMES = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1, max_size=5)


@st.composite
def half_drawn(draw):
    awkward = st.sampled_from(["=1+1", "'=a", "-", "NA", "007", "a,b", 'say "x"', "from"])
    names = draw(st.lists((NAMES | awkward).map(str.strip).filter(bool), min_size=1, max_size=5, unique=True))
    name, share = st.sampled_from(names), st.none() | st.floats(0, 1)
    module = (
        share | st.just((3, 4)) | st.fixed_dictionaries({"cost": st.floats(0, 9), "x": st.just(-5), "y": st.just(1)})
    )
    parts = {
        "transitions": st.dictionaries(st.tuples(name, name), share, min_size=1, max_size=6),
        "entry": st.lists(name, max_size=2),
        "exit": st.lists(name, max_size=2),
    }
    profiles = draw(st.dictionaries(st.sampled_from(["default", "=x"]), st.fixed_dictionaries(parts), min_size=1))
    return srm.Architecture({each: draw(module) for each in names}, profiles=profiles)


@pytest.mark.parametrize(
    ("transitions", "message"),
    [
        ({"ab": 0.5, "ac": 0.3, "bc": 1}, "out of module 'a' sum to 0.8, not 1"),
        ({"ab": 0.5, "ac": 0.5}, "'b' is a dead end"),
        ({"ab": 0.5, "ac": 0.5, "bb": 1}, "loop through 'b' has no way out"),
        ({"ab": 1, "ba": 1, "bc": 0}, "loop through 'a' and 'b' has no way out"),
        ({"ab": 1, "bc": None}, "out of module 'b' has no probability"),
        ({"ab": 1, "bc": 1, "ca": 1}, "'c' is an exit, but"),
    ],
)
def test_a_fault_in_the_graph_names_its_module(transitions, message):
    system = srm.Architecture(ABC, {tuple(pair): p for pair, p in transitions.items()}, "a", "c")
    for method in ("cheung", "gokhale"):
        with pytest.raises(ValueError, match=message):
            system.reliability(method)
    assert message in system.problems()["message"][0]
    assert system._headline().startswith("No reliability yet")


def test_an_unreachable_module_is_warned_of_and_blocks_nothing():
    system = srm.Architecture(ABC | {"b": None}, {("a", "c"): 1, ("b", "b"): 1}, "a", "c")
    with pytest.warns(UserWarning, match="'b' cannot be reached"):
        assert system.reliability() == pytest.approx(0.81)
    assert not system.problems()["blocks"].any()


def test_what_else_may_be_missing(sys1):
    failed = srm.fit("weibull", srm.FailureTimes([], end=5))
    system = srm.Architecture({"a": None, "b": srm.fit("gamma", sys1), "c": (failed, 1)})
    told = " ".join(system.problems()["message"])
    for words in ("no entry", "no exit", "'a' has no reliability", "'b' has no time per visit", "'c' failed"):
        assert words in told
    with pytest.raises(ValueError, match="no traces"):
        system.reliability("path")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"login": 1}, {("login", "logn"): 1}), "no module 'logn'. Did you mean 'login'"),
        ((ABC, {}, "z"), "no module 'z'"),
        (({"a": 99},), "reliability of module 'a' must be a number from 0 to 1"),
        (({"a": float("nan")},), "module 'a' must be a number"),
        (({"a": True},), "module 'a' must be a number"),
        (({"a": (10, 9)},), "'a' has 10 passes in 9 runs"),
        (({"a": (0.9, 2)},), "passes of module 'a' must be a whole number"),
        (({"a": {"costs": 1}},), "Did you mean 'cost'"),
        (({"a": {"reliability": 1, "passes": 1, "runs": 1}},), "Keep one"),
        (({1: 0.9, "1": 0.8},), "given twice"),
        (({" ": 0.9},), "name must be"),
        ((ABC, {("a", "b"): 1.5}), "'a' → 'b' must be a number from 0 to 1"),
        ((ABC, {"ab": 1}), "pair of modules"),
        ((ABC, {("a", "b"): 0.5, ("a", None): 0.2}), "'a', with that of ending there, sum to 0.7"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(ValueError, match=message):
        srm.Architecture(*arguments)


def test_a_question_that_makes_no_sense_is_refused(ten):
    for options, message in [
        ({"method": "gokale"}, "Did you mean 'gokhale'"),
        ({"profile": "defalt"}, "Did you mean 'default'"),
        ({"profile": {"default": -1}}, "weight"),
        ({"mission": 3}, "belongs to the method 'additive'"),
        ({"method": "path", "independence": 0}, "above 0"),
    ]:
        with pytest.raises(ValueError, match=message):
            ten.reliability(**options)


@given(half_drawn())
def test_any_graph_is_rebuilt_from_its_arguments_and_can_be_shown(system):
    assert srm.Architecture(**system._graph.arguments()) == system == copy.deepcopy(system)
    assert system._headline() in repr(system)
    assert system.problems()["blocks"].any() == system._headline().startswith("No reliability yet")


@given(half_drawn())
def test_any_graph_survives_frames_and_csv(tmp_path_factory, system):
    paths = [tmp_path_factory.getbasetemp() / name for name in ("modules.csv", "transitions.csv")]
    system.to_csv(*paths)
    assert srm.Architecture(*system.to_frames()) == system == srm.Architecture(*paths)
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells = {cell for row in csv.reader(file) for cell in row} - {"-5.0"}
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_fits_traces_and_the_profile_in_use_are_in_the_arguments(sys1, tmp_path):
    system = srm.Architecture({1: (srm.fit("gamma", sys1), 5), 2: 0.9}, traces=[[1, 2, 1]], profile="old")
    system = system.with_profile("new", counts={(1, 2): 4}, exit=2)
    assert (system.profiles, system.profile) == (("old", "new"), "new")
    assert srm.Architecture(**system._graph.arguments()) == system
    system.to_csv(tmp_path / "m.csv", tmp_path / "t.csv")
    again = srm.Architecture(tmp_path / "m.csv", tmp_path / "t.csv", profile="new")
    assert again.failure_probability() == system.failure_probability()


def test_it_cannot_be_changed(ten):
    before = ten._graph.arguments()
    with pytest.raises(AttributeError):
        ten.entry = 2
    with pytest.raises(TypeError):
        ten.transitions[1, 2] = 0
    ten._graph.arguments()["transitions"].clear()
    slopes = ten.sensitivity()
    slopes[5] = 0
    assert ten.without(5, (1, 2)).with_modules({1: 0.5}).with_transitions({(1, 3): 0.8}) != ten
    assert (ten._graph.arguments(), ten.sensitivity().idxmax()) == (before, 5)


@pytest.mark.parametrize(
    "text",
    [
        "a b a c\n\na c\n",
        "a, b, a, c\na, c,,\n",
        "a -> b -> a -> c\r\na→c",
        "a\tb\ta\tc\na\tc",
        "Run,Module\n1,a\n2,a\n1,b\n2,c\n1,a\n1,c",
        "trace;step;component\nx;10;c\nx;1;a\nx;2;b\nx;3;a\ny;1;a\ny;2;c",
    ],
)
def test_traces_are_read_from_a_file(tmp_path, text):
    (tmp_path / "runs.txt").write_bytes(text.encode())
    system = srm.Architecture(ABC, traces=tmp_path / "runs.txt")
    assert system == srm.Architecture(ABC, traces=[list("abac"), list("ac")])
    assert dict(system.transitions) == {("a", "b"): 1 / 3, ("a", "c"): 2 / 3, ("b", "a"): 1}


def test_a_run_that_ends_midway_makes_an_exit_that_others_pass_through():
    log = pd.DataFrame(
        {"run": [1, 1, 2], "module": list("baa"), "time": ["2024-01-02", "2024-01-01 09:00", "2024-01-01"]}
    )
    system = srm.Architecture({"a": 0.9, "b": 0.5}, traces=log)
    assert (system.exit, system.reliability()) == (("a", "b"), pytest.approx(0.9 * (0.5 + 0.5 * 0.5)))


def test_counts_come_as_a_mapping_as_rows_or_as_a_square(tmp_path):
    counts = {("a", "b"): 30, ("a", "c"): 10, ("b", "c"): 30}
    rows = pd.DataFrame([(*pair, count) for pair, count in counts.items()], columns=["Source", "Target", "Count"])
    square = pd.Series(counts).unstack()
    square.to_csv(tmp_path / "square.csv")
    expected = srm.Architecture(ABC, {("a", "b"): 0.75, ("a", "c"): 0.25, ("b", "c"): 1}, "a", "c")
    for source in (counts, pd.Series(counts), rows, square, tmp_path / "square.csv"):
        assert srm.Architecture(ABC, counts=source, entry="a", exit="c") == expected


@pytest.mark.parametrize(
    ("argument", "text", "message"),
    [
        ("modules", "module,reliability\na,high", "Line 2 has 'high' for a number"),
        ("modules", "module,reliabilty\na,1", "Head it 'reliability'"),
        ("modules", "module,reliability\na,0,9", "Line 2 has 3 cells"),
        ("modules", "what,reliability\na,1", "column headed 'module'"),
        ("modules", "", "empty"),
        ("transitions", "from,to,probability\na,b,1\na,b,1", "Line 3 repeats 'a' → 'b'"),
        ("transitions", "from,to\na,b", "'probability' or 'count'"),
        ("transitions", "a,b,1\nb,c,1", "columns 'from', 'to'"),
        ("counts", "from,to,count\na,b,-1", "count of 'a' → 'b'"),
        ("traces", "a,b\na,,b", "Line 2 has a gap"),
        ("traces", "from,to,count\na,b,1", "not traces"),
        ("traces", "run,module,time\n1,a,noon", "in order by 'noon'"),
    ],
)
def test_a_bad_file_says_where(tmp_path, argument, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        srm.Architecture(**{"modules": ABC, argument: tmp_path / "bad.csv"})


@given(half_drawn())
def test_normalising_leaves_no_bad_sum(system):
    graph = system._graph
    for name in graph.modules:
        graph = editing.normalised(graph, name)
    assert "sum" not in [problem.kind for problem in SolvedGraph(graph).analysis().problems]


@pytest.mark.parametrize("shape", ["chain", "star", "loose"])
def test_the_layout_keeps_modules_apart_and_suits_a_screen(shape):
    names = [f"module {k}" * (1 + k % 2) for k in range(200)]
    pairs = {"chain": itertools.pairwise(names), "star": ((names[0], name) for name in names), "loose": ()}[shape]
    where = layout.positions(srm.Architecture(dict.fromkeys(names), dict.fromkeys(pairs), names[0])._graph)
    for (a, (ax, ay)), (b, (bx, by)) in itertools.combinations(where.items(), 2):
        assert abs(ay - by) > 60 or abs(ax - bx) > (layout.width(a) + layout.width(b)) / 2
    across, down = (max(axis) - min(axis) for axis in zip(*where.values(), strict=True))
    assert 1 < across / down < 3


def test_names_stay_text_in_the_table_and_the_picture():
    name = r"<b>$\oops$"
    system = srm.Architecture({name: 0.9, "b": 0.9}, traces=[[name, name, "b", name]])
    assert "<b>" not in system._repr_html_() + system.allocate(1, 1)._repr_html_()
    for each in (system, system.with_modules({"b": None})):
        figure = each.plot()
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert r"<b>\$\oops\$" in [text.get_text() for text in figure.axes[0].texts]


def test_the_import_leaves_sparse_matrices_until_they_are_needed():
    script = "import sys, srm_widgets as srm; srm.Architecture({'a': 1}); print('scipy.sparse' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
