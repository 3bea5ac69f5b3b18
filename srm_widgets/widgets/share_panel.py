"""Saving and opening a study, its report, and its code."""

import itertools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from srm_widgets.study import code, saved
from srm_widgets.study.ledger import ledger_of
from srm_widgets.study.sources import SAVED_SUFFIX
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Fold, button, offer, on_value, show, styled
from srm_widgets.widgets.parts.download import Download
from srm_widgets.widgets.parts.keeper import keeper_of
from srm_widgets.widgets.parts.panel import StudyPanel
from srm_widgets.widgets.parts.upload import Upload

_MOST_CODE = 20_000
_MOST_LISTED = 200


class SharePanel(StudyPanel):
    """Nothing is lost by a click: a file that is not this study's own is asked about, and an opening can be undone."""

    def __init__(self, study: Study, *, reports: bool = True) -> None:
        super().__init__(study, "share")
        self._ledger = ledger_of(study)
        self._suggested = ""
        """The name that the study last gave itself. One that is typed stands until this changes."""
        self._name = w.Text(description="File name", tooltip="A name beside the notebook, or a path, with no ending")
        self._studies = w.Dropdown(description="Saved study", tooltip="The studies in the folder of the file name")
        self._opener = button("Open", "Open this study in place of the one on show", self._open_listed)
        self._said, self._code = w.HTML(), w.HTML()
        self._actions: list[Callable[[], object]] = []
        self._answers = [button("", "Go ahead", lambda k=k: self._actions[k]()) for k in range(2)]  # type: ignore[misc]
        script = self._download("the code", ".py", lambda state: code.code(state).encode())
        self._fold = Fold("Show as code", w.VBox([self._code, script]), self._refresh)
        upload = Upload("Open a saved study from your computer", self._open_uploaded, self._activity.report)
        upload.label = "Upload a study"
        save = button("Save", "Save the data, the settings and the module graph", lambda: self._write(SAVED_SUFFIX))
        save.button_style = "primary"
        rows = [
            _row(
                "Save",
                self._name,
                save,
                self._download("the study", SAVED_SUFFIX, lambda state: saved.dumps(state, self._folder)),
            ),
            _row("Open", self._studies, self._opener, upload),
        ]
        if reports:
            html = button("Save as HTML", "One file, with every chart inside", lambda: self._write(".html"))
            markdown = button("Save as Markdown", "With a folder of pictures", lambda: self._write(".md"))
            rows.append(_row("Report", html, markdown, self._download("the report", ".html", _html)))
        on_value(self._name, self._renamed)
        self._start(*rows, styled(w.HBox([self._said, *self._answers]), "said"), self._activity, self._fold)

    def _renamed(self, _: str) -> None:
        """Any trouble on show was with a file of another name."""
        self._activity.forget_trouble()
        self._list_studies()

    def _path(self, suffix: str) -> Path:
        stem = self._name.value.strip().strip('"')
        for ending in (SAVED_SUFFIX, ".html", ".md"):
            stem = stem.removesuffix(ending)
        return Path(os.path.expanduser((stem or self._suggested) + suffix))

    @property
    def _folder(self) -> Path:
        """A study that is downloaded or uploaded names its source from here, as if it were saved here."""
        return self._path(SAVED_SUFFIX).parent

    def _download(self, what: str, suffix: str, content: Callable[[State], bytes]) -> Download:
        def make() -> tuple[str, bytes]:
            return self._path(suffix).name, content(self._state)

        return styled(Download(f"Download {what}", "Save it on your own computer", make), "link")

    def _say(self, words: str, actions: dict[str, Callable[[], object]] | None = None) -> None:
        self._said.value, self._actions = markup.text(words), list((actions or {}).values())
        labels = [*(actions or ()), "", ""]
        for answer, label in zip(self._answers, labels, strict=False):
            answer.description = label
            show(answer, label)

    def _write(self, suffix: str, *, asked: bool = False) -> None:
        path, state = self._path(suffix), self._state

        def write() -> None:
            if suffix == SAVED_SUFFIX:
                self._ledger.saved_as(saved.save(state, path), state)
            else:
                from srm_widgets.study.report import writing

                self._ledger.wrote(writing.write(state, path), state)

        def written(_: object) -> None:
            self._say(f"Saved {path}.")
            self._list_studies()

        def keep_both() -> None:
            stem = str(path).removesuffix(suffix)
            names = (f"{stem}-{count}" for count in itertools.count(2))
            self._name.value = next(name for name in names if not os.path.lexists(name + suffix))
            self._write(suffix)

        def replace() -> None:
            # The name may have been changed since the question was put.
            self._write(suffix, asked=self._path(suffix) == path)

        if asked or self._ledger.may_replace(path, state):
            self._say("")
            self._activity.run("Saving", write, written)
        else:
            self._activity.clear()
            self._say(f"{path} is already there, from earlier work.", {"Keep both": keep_both, "Replace it": replace})

    def _list_studies(self) -> None:
        own = self._path(SAVED_SUFFIX)
        try:
            paths = sorted(own.parent.glob(f"*{SAVED_SUFFIX}"))[:_MOST_LISTED]
        except (OSError, ValueError):
            paths = []
        options = [(path.name.removesuffix(SAVED_SUFFIX), path) for path in paths]
        chosen = next((path for path in (own, self._studies.value, *paths) if path in paths), "")
        offer(self._studies, options or [("None in this folder", "")], chosen)
        self._opener.disabled = not paths

    def _open_listed(self) -> None:
        if path := self._studies.value:
            self._open(lambda: saved.load(path), path)

    def _open_uploaded(self, files: list[tuple[str, bytes]]) -> None:
        (name, content), *others = files
        if others:
            self._activity.report(ValueError(f"{len(files)} files came together. Open one study at a time."))
        else:
            self._open(lambda: saved.loads(content, name, self._folder), None)

    def _open(self, load: Callable[[], State], path: Path | None) -> None:
        def take(state: State, path: Path | None) -> None:
            keeper_of(self._study, self._style).open(self._study, state, path)

        def opened(state: State) -> None:
            before = self._state
            take(state, path)
            self._say("Opened.", {"Go back to the study before": lambda: take(before, None)})

        self._say("")
        self._activity.run("Opening", load, opened)

    def _render(self, state: State) -> None:
        self._say("")
        if (name := self._ledger.name_for(state)) != self._suggested:
            self._suggested = self._name.value = name
        self._list_studies()
        if self._fold.is_open:
            text = code.code(state)
            self._code.value = markup.code(
                text[:_MOST_CODE] + "\n… Download it to see the rest." * (len(text) > _MOST_CODE)
            )


def _row(heading: str, *controls: Any) -> Any:
    return styled(w.HBox([styled(w.Label(heading), "heading"), *controls]), "share-row")


def _html(state: State) -> bytes:
    from srm_widgets.study.report import writing

    return writing.html(state)
