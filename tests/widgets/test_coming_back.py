"""A user changes a study at random, and saves, reopens, restores and refreshes it. Its answers must always be those
of a fresh study with the same settings."""

import itertools
import shutil
from dataclasses import dataclass, field, replace
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

import srm_widgets as srm
from srm_widgets.reading import again
from srm_widgets.study.graph_questions import GraphQuestions
from srm_widgets.study.questions import Questions
from srm_widgets.study.study import state_of
from srm_widgets.widgets.parts import keeper, kernel

SYSTEMS = [
    srm.Architecture(
        {"a": {"reliability": r, "test_cost": 5}, "b": {"reliability": 0.95, "test_cost": 9}},
        {("a", "a"): 0.4, ("a", "b"): 0.6},
        "a",
        "b",
    )
    for r in (0.8, 0.9)
]
CHANGES = {
    "model": ["goel_okumoto", "musa_okumoto", "delayed_s"],
    "release": [None, ("Affects Version/s", "2.0")],
    "part": [None, ("Priority", "Major")],
    "targets": [{}, {"open_defects": 2, "fixing": 2}, {"intensity": 0.1, "horizon": 14}],
    "criteria": [[], [srm.Criterion(open_defects=4, where={"Priority": "Major"})]],
    "architecture": SYSTEMS,
    "graph_settings": [{}, {"method": "gokhale", "budget": 25}, {"rank_by": "gain"}],
}


@dataclass(frozen=True)
class Expected:
    """What the user has asked for, kept apart from the product."""

    week: int = 8
    priorities: list | None = None
    end: str | None = None
    settings: dict = field(default_factory=dict)


def answers(study):
    state = state_of(study)
    asked, graph = Questions(state), GraphQuestions(state)
    found = [study.data, dict(study.fit.params), asked["coming"].sentence, str(asked["backlog"]), str(asked.gate)]
    return [*found, dict(study.targets), graph.calls, graph.ranking.note, graph.system]


class User(RuleBasedStateMachine):
    def __init__(self, tracker, folder, patch):
        super().__init__()
        self.tracker, self.root, self.patch, self.names = tracker, folder, patch, itertools.count()
        self.expected, self.before_refresh, self.bench = Expected(), None, None
        self.enter(folder / "start", make=True)
        self.own_file = self.newest = tracker.export("jira.csv", 8)
        self.weeks, self.cell = {"jira.csv": 8}, "jira.csv"
        self.run()

    def enter(self, folder, make=False):
        folder.mkdir(parents=True) if make else shutil.move(Path.cwd(), folder)
        self.patch.chdir(folder)
        self.patch.setattr(kernel, "running_notebook", lambda: folder / "a.ipynb")

    def run(self):
        """Restarts the kernel, and runs the cell."""
        self.teardown()
        self.bench, self.before_refresh = srm.DatasetLoader(self.cell), None

    def teardown(self):
        if self.bench:
            keeper.keeper_of(self.bench.study, "").flush()
            self.bench.close()
        keeper._KEEPERS.clear()
        again._RECENT.clear()

    def press(self, action):
        (bar,) = [bar for bar in self.bench._frame.bars if action in [each[2] for each in bar["buttons"]]]
        self.bench._frame._receive(None, {"do": action, "bar": bar["words"]}, [])

    def took(self, name):
        """The study has taken the data in this file."""
        self.own_file, week = name, self.weeks[name]
        if week != self.expected.week:
            self.before_refresh, self.expected = self.expected, replace(self.expected, week=week, end=None)

    def file_is_at_hand(self):
        return self.weeks[self.own_file] == self.expected.week

    @rule(change=st.sampled_from([{name: value} for name, values in CHANGES.items() for value in values]))
    def change(self, change):
        self.bench._update(**change)
        self.expected = replace(self.expected, settings=self.expected.settings | change)
        self.before_refresh = None

    @precondition(file_is_at_hand)
    @rule(priorities=st.sampled_from([["Major"], ["Blocker", "Major"]]), days=st.sampled_from([None, 5, 12]))
    def filter_and_end(self, priorities, days):
        end = days and str(self.tracker.monday(self.expected.week - 2 + days / 7).date())
        self.bench._set("where:Priority", priorities)
        self.bench._set("end", end or "")
        self.expected, self.before_refresh = replace(self.expected, priorities=priorities, end=end), None

    @precondition(lambda self: max(self.weeks.values()) < 14)
    @rule(same_name=st.booleans())
    def export(self, same_name):
        self.newest = self.own_file if same_name else f"export {next(self.names)}.csv"
        self.weeks[self.newest] = max(self.weeks.values()) + 1
        self.tracker.export(self.newest, self.weeks[self.newest])
        self.bench._frame.look()

    @rule(how=st.sampled_from(["button", "path", "upload"]))
    def refresh(self, how):
        self.before_refresh, self.file_before = None, self.own_file
        if how == "button":
            self.press("refresh")
        elif how == "path":
            self.bench._sources.path.value = self.newest
            self.bench._sources.load_path()
        else:
            self.bench._sources.upload._arrived([(self.newest, Path(self.newest).read_bytes())])
        self.took(self.own_file if how == "button" else self.newest)

    @precondition(lambda self: self.before_refresh)
    @rule()
    def undo(self):
        self.press("back")
        self.expected, self.own_file, self.before_refresh = self.before_refresh, self.file_before, None

    @rule()
    def save_send_and_reopen(self):
        self.cell = str(self.bench.study.save(f"study {next(self.names)}.srm.json"))
        self.teardown()
        shutil.rmtree(".ipynb_checkpoints", ignore_errors=True)
        self.bench = None
        self.enter(self.root / f"sent {next(self.names)}")
        self.run()

    @rule()
    def restart_and_restore(self):
        read_before = self.bench._frame._keeper.draft.given
        self.run()
        for offer in self.bench._frame.offers[:1]:
            self.bench._frame._receive(None, {"do": "restore", "drafts": [offer["name"]]}, [])
        assert not self.bench._frame.offers
        if self.bench._frame._keeper.draft.given != read_before:
            self.took(self.cell)
        self.before_refresh = None

    @invariant()
    def gives_the_answers_of_a_fresh_study(self):
        expected = self.expected
        assert not self.bench._activity.trouble + self.bench._frame.activity.trouble + self.bench._frame.trouble
        path = self.tracker.export(self.root / "fresh.csv", expected.week)
        data = srm.read(path, where=expected.priorities and {"Priority": expected.priorities}, end=expected.end)
        assert answers(self.bench.study) == answers(srm.Study(data, **expected.settings))
        is_told = any(bar["kind"] == "source" for bar in self.bench._frame.bars)
        assert is_told != self.file_is_at_hand()


def test_a_study_always_answers_as_a_fresh_one_with_its_settings(made_up_tracker, tmp_path_factory, monkeypatch):
    # Shrinking a failure would take minutes.
    run_state_machine_as_test(
        lambda: User(made_up_tracker, tmp_path_factory.mktemp("user"), monkeypatch),
        settings=settings(max_examples=20, stateful_step_count=16, phases=[Phase.generate]),
    )
