"""Saving and opening a study, its report, and its code."""

import os
from collections.abc import Callable
from pathlib import Path

from srm_widgets._files import write_whole
from srm_widgets.study import code, saved
from srm_widgets.study.report import writing
from srm_widgets.study.state import SAVED_SUFFIX, State
from srm_widgets.study.study import Study, commit
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Fold, button, show, styled
from srm_widgets.widgets.parts.download import Download
from srm_widgets.widgets.parts.panel import StudyPanel
from srm_widgets.widgets.parts.upload import Upload

_MOST_CODE = 20_000


class SharePanel(StudyPanel):
    """Nothing is lost by a click: a file that is already there is asked about, and an opening can be undone."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "share")
        self._ours: set[Path] = set()
        """The files that may be replaced without asking."""
        self._next: Callable[[], object] | None = None
        self._name = w.Text("study", description="Name", tooltip="The files' name, or a path, without the ending")
        self._said = w.HTML()
        self._confirm = button("", "Go ahead", lambda: self._next and self._next())
        self._code = w.HTML()
        script = Download(
            "Download the code", "Save it as a Python file", lambda: self._file(".py", code.code(self._state).encode())
        )
        self._fold = Fold("Show as code", w.VBox([self._code, script]), self._refresh)
        here = [
            self._name,
            button("Save", "Save the study beside the notebook", lambda: self._write(SAVED_SUFFIX, _save)),
            button(
                "Open", "Open the study of this name", lambda: self._open(lambda: saved.load(self._path(SAVED_SUFFIX)))
            ),
            button(
                "Write HTML report", "One file, with every chart inside", lambda: self._write(".html", writing.write)
            ),
            button("Write Markdown report", "With a folder of pictures", lambda: self._write(".md", writing.write)),
        ]
        upload = Upload("Open a saved study from your computer", self._arrived, self._activity.report)
        upload.label = "Upload a study"
        away = [
            Download(
                "Download the study",
                "Save it on your computer",
                lambda: self._file(SAVED_SUFFIX, saved.dumps(self._state)),
            ),
            Download(
                "Download the report",
                "Save it on your computer",
                lambda: self._file(".html", writing.html(self._state)),
            ),
            upload,
        ]
        rows = [styled(w.HBox(row), "bar") for row in (here, away, [self._said, self._confirm])]
        self._say("")
        self._start(*rows, self._activity, self._fold)

    def _path(self, suffix: str) -> Path:
        stem = self._name.value.strip().strip('"')
        for ending in (SAVED_SUFFIX, ".html", ".md"):
            stem = stem.removesuffix(ending)
        return Path(os.path.expanduser((stem or "study") + suffix))

    def _file(self, suffix: str, content: bytes) -> tuple[str, bytes]:
        return self._path(suffix).name, content

    def _say(self, words: str, label: str = "", action: Callable[[], object] | None = None) -> None:
        self._said.value, self._confirm.description, self._next = markup.text(words), label, action
        show(self._confirm, action)

    def _write(self, suffix: str, write: Callable[[State, Path], object]) -> None:
        path, state = self._path(suffix), self._state

        def written(_: object) -> None:
            self._ours.add(path)
            self._say(f"Wrote {path}.")

        def go() -> None:
            self._say("")
            self._activity.run("Writing", lambda: write(state, path), written)

        if os.path.lexists(path) and path not in self._ours:
            self._say(f"{path} is already there.", "Replace it", go)
        else:
            go()

    def _arrived(self, name: str, content: bytes) -> None:
        self._open(lambda: saved.loads(content, name))

    def _open(self, load: Callable[[], State]) -> None:
        before = self._state

        def opened(state: State) -> None:
            commit(self._study, state)
            self._say("Opened.", "Go back to the study before", lambda: commit(self._study, before))

        self._say("")
        self._activity.run("Opening", load, opened)

    def _render(self, state: State) -> None:
        self._say("")
        if self._fold.is_open:
            text = code.code(state)
            self._code.value = markup.code(
                text[:_MOST_CODE] + "\n… Download it to see the rest." * (len(text) > _MOST_CODE)
            )


def _save(state: State, path: Path) -> None:
    write_whole(path, saved.dumps(state))
