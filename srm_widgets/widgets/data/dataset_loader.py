"""`DatasetLoader`: gets failure data into a study, and shows how it was understood."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as w

from srm_widgets._text import counted
from srm_widgets.data import speech
from srm_widgets.data.base import details_of, origin_of, own_note
from srm_widgets.data.checks import DataError
from srm_widgets.data.export import record_table, safe_csv
from srm_widgets.data.observed import record_chart
from srm_widgets.data.records import Record
from srm_widgets.reading import again
from srm_widgets.reading.address import is_address, without_secrets
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.options import Options
from srm_widgets.reading.question import Answer, Question
from srm_widgets.reading.sheets.source import fetch
from srm_widgets.study.refresh import refreshed
from srm_widgets.study.sources import Source
from srm_widgets.study.state import State
from srm_widgets.study.study import Study, commit
from srm_widgets.widgets.data import loader_fields
from srm_widgets.widgets.data.loader_preview import preview
from srm_widgets.widgets.data.loader_sources import Getter, Sources
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Fold, columns, show, styled
from srm_widgets.widgets.parts.download import Download
from srm_widgets.widgets.parts.form import Field, Form
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.panel import StudyPanel

_WELCOME = "Upload, paste or choose your failure data."
_HELP = (
    "Give times between failures, failure times, counts per interval, or a tracker's export or address. "
    "Spreadsheets, text, Word, JSON, XML and the files of CASRE, SFRAT and SRATS are read as they are. "
    "If something could be read in two ways, you are asked."
)
_RESET = Field(key="reset", type="button", label="Undo my changes", hint="Read the source afresh, with no overrides")


class DatasetLoader(StudyPanel):
    """A widget that loads failure data into a study, and shows how they were read.

    You can upload a file, paste a table, type a path or a tracker's address, or choose a
    DataFrame or a data set. You can then correct the columns, filter the rows, and set when
    observation began and ended. If the data could be read in two ways, the widget asks you.
    A load that fails, or that waits for your answer, leaves the study as it was.

    Parameters
    ----------
    study : Study, record, DataFrame, path or str, optional
        The study to show and change. Given failure data, a path or a data set's name, the
        widget makes a study of its own. By default it makes an empty one.

    Attributes
    ----------
    study : Study
        The study that gets the data. The loaded record is `study.data`.

    Examples
    --------
    >>> loader = srm.DatasetLoader("ntds")
    >>> data = loader.study.data
    """

    def __init__(self, study: Study | Source | None = None) -> None:
        super().__init__(study, "loader")
        self._held: Record | None = None
        """The study's data when it was last seen."""
        self._loaded: Attempt | None = None
        """The attempt that gave those data."""
        self._attempt: Attempt | None = None
        """The attempt on show, which may have failed."""
        self._problem: DataError | None = None
        self._filter_column: str | None = None
        self._is_out_of_reach = False
        """Whether the source of the study's data has been looked for in vain."""
        self._drawn: tuple[object, ...] = ()

        self._sources = Sources(self._open)
        self._period, self._reading, self._columns, self._rows, self._statuses = (Form(self._set) for _ in range(5))
        self._answers = styled(Form(self._answer), "answers")
        self._headline, self._question, self._warnings, self._about, self._table = (w.HTML() for _ in range(5))
        self._chart, self._out_of_reach = LiveChart(165), w.HTML()
        self._saving = styled(
            w.HBox([w.Label("Download"), self._download("times"), self._download("counts")]), "saving"
        )
        self._folds = [
            self._section("Source", "Where the data come from", self._sources),
            self._section("How it is read", "The sheet, the kind of data, the unit and the clock", self._reading),
            self._section("Columns", "What each column holds", self._columns),
            self._section("Rows", "Filter the rows, or leave some out", self._rows),
            self._section("Statuses", "Which statuses are open, closed or no defect", self._statuses),
        ]
        self._folds[0].toggle()
        styled(self._about, "about")
        outcome = [self._activity, self._question, self._answers, self._about, self._chart, self._table]
        self._start(
            self._headline,
            self._warnings,
            columns([w.VBox(self._folds), self._period, self._out_of_reach, self._saving], outcome),
        )

    def _section(self, title: str, hint: str, content: Any) -> Fold:
        def close_the_others() -> None:
            for other in self._folds:
                if fold.is_open and other.is_open and other is not fold:
                    other.toggle()

        fold = Fold(title, w.VBox([content]), close_the_others, hint)
        return fold

    def _open(self, get: Getter, doing: str = "Reading") -> None:
        self._filter_column = None
        self._try(lambda: Attempt(get()), doing=doing)

    def _set(self, key: str, value: Any) -> None:
        attempt = self._attempt
        if key == "filter":
            self._filter_column = value
            self._refresh()
        elif attempt:
            self._try(lambda: attempt.again(loader_fields.changed(attempt, key, value)), attempt)

    def _answer(self, key: str, _: object) -> None:
        if attempt := self._attempt:
            for words, keywords in _choices(attempt, self._problem):
                if key == repr((words, keywords)):
                    self._try(lambda chosen=keywords: attempt.again(replace(attempt.options, **chosen)))  # type: ignore[misc]

    def _try(self, make: Callable[[], Attempt], otherwise: Attempt | None = None, doing: str = "Reading") -> None:
        """Reads and fits. If not even an attempt can be made, `otherwise` stays on show."""
        before, loaded = self._state, self._loaded

        def work() -> tuple[Attempt | None, State | DataError]:
            attempt = otherwise
            try:
                attempt = make()
                if not isinstance(source := attempt.source, Record) and not (loaded and source is loaded.source):
                    again.remember(source)
                    # A source that is new here may continue the study's, and is otherwise read afresh.
                    with contextlib.suppress(DataError):
                        if before.source:
                            return refreshed(before, source, attempt.options)
                return attempt, before.updated({"data": attempt.run()})
            except DataError as error:
                return attempt, error

        def finish(outcome: tuple[Attempt | None, State | DataError]) -> None:
            attempt, result = outcome
            if isinstance(result, DataError):
                self._attempt, self._problem = attempt or self._loaded, result
            else:
                kept = self._held, self._loaded, self._attempt, self._problem
                self._held, self._loaded, self._attempt, self._problem = result.data, attempt, attempt, None
                if not commit(self._study, result, only_after=before):
                    self._held, self._loaded, self._attempt, self._problem = kept
                    raise ValueError("The study changed while this was being read, so it was dropped. Try it again.")
            self._refresh()

        self._activity.run(doing, work, finish)

    def _adopt(self, data: Record | None) -> None:
        """Takes up data that the study got by other means. If their source is at hand, its table is shown too."""
        self._held, self._problem, self._is_out_of_reach = data, None, False
        self._loaded = self._attempt = (
            Attempt(data, record=data, efforts=list(details_of(data).effort)) if data else None
        )

        def show_file(attempt: Attempt | None) -> None:
            if self._held is data and self._attempt is self._loaded:
                self._loaded = self._attempt = attempt or self._loaded
                self._is_out_of_reach = attempt is None
                self._refresh()

        if data and origin_of(data).read_from:
            self._activity.run("Reading", lambda: again.retraced(data, from_memory=True), show_file)

    def _download(self, kind: str) -> Download:
        def make() -> tuple[str, bytes]:
            data = self._state.data
            if data is None:
                raise DataError("The study has no data.")
            stem = re.sub(r"\W+", "_", re.sub(r"\.\w{2,5}(?=,|$)", "", data.name or "failures")).strip("_")
            return f"{stem}_{kind}.csv", safe_csv(
                record_table(data.to_times() if kind == "times" else data.to_counts())
            )

        made_up = {"times": "Counts are spread evenly over their intervals", "counts": "Times are put in 20 intervals"}
        return Download(f"As {kind}", f"Save the cleaned record as CSV. {made_up[kind]}", make)

    def _render(self, state: State) -> None:
        if state.data is not self._held:
            self._adopt(state.data)
        attempt, problem = self._attempt, self._problem
        self._sources.mark(attempt.source if attempt else None)
        self._sources.offer_address(state.data is None or speech.is_tracked(state.data))
        if problem and not _is_ambiguity(problem):
            self._activity.report(DataError(problem.words) if isinstance(problem, Question) else problem)
        now = (attempt, problem, self._filter_column, self._is_out_of_reach)
        if not self._drawn or any(old is not new for old, new in zip(self._drawn, now, strict=True)):
            self._drawn = now
            self._draw(state.data, attempt, problem)
        for form in (self._period, self._reading, self._columns, self._rows, self._statuses):
            form.restore()

    def _draw(self, data: Record | None, attempt: Attempt | None, problem: DataError | None) -> None:
        pending = attempt is not None and attempt is not self._loaded
        if attempt and pending:
            name = attempt.source.name or "The table"
            verdict = "needs an answer before it is loaded" if _is_ambiguity(problem) else "is not loaded"
            if self._loaded and attempt.source is self._loaded.source and not _is_ambiguity(problem):
                verdict = "cannot be read that way"
            headline = f"{name} {verdict}."
            about = markup.text(f"The study keeps {_caption(data)}." if data else "", "muted")
        elif data:
            headline = f"{_caption(data)}."
            about = markup.text(own_note(data)) + markup.text(f"Credit: {data.credit}" if data.credit else "", "muted")
            chart = record_chart(data)
            self._chart.draw(replace(chart, y=replace(chart.y, label=f"Cumulative {speech.noun(data)}s")))
        else:
            headline, about = _WELCOME, markup.text(_HELP, "empty")
        self._headline.value, self._about.value = markup.text(headline, "headline"), about
        warnings = data.warnings if data and not pending else ()
        self._warnings.value = "".join(markup.text(warning, "caution") for warning in warnings)
        show(self._warnings, warnings)
        self._table.value = preview(attempt, problem.row if problem else None) if attempt else ""
        asking = problem if isinstance(problem, Question) else None
        self._question.value = markup.text(asking.words if asking and _is_ambiguity(asking) else "", "question")
        self._answers.fields = [
            Field(
                key=repr(answer), type="button", label=answer[0][:1].upper() + answer[0][1:], hint=_as_code(answer[1])
            )
            for answer in _choices(attempt, problem)
        ]
        for part in (self._chart, self._saving):
            show(part, data and not pending)
        self._draw_controls(attempt)

    def _draw_controls(self, attempt: Attempt | None) -> None:
        words = _without_its_source(attempt.source) if attempt and isinstance(attempt.source, Record) else ""
        self._out_of_reach.value = markup.text(words * self._is_out_of_reach, "muted")
        attempt = None if words else attempt
        reset = [_RESET] if attempt and attempt.options != Options() else []
        self._period.fields = loader_fields.period(attempt) + reset if attempt else []
        self._reading.fields = loader_fields.reading(attempt) if attempt else []
        self._columns.fields = loader_fields.columns(attempt) if attempt else []
        self._rows.fields = loader_fields.rows(attempt, self._filter_column) if attempt else []
        self._statuses.fields = loader_fields.statuses(attempt) if attempt else []
        for fold, form in zip(self._folds[1:], (self._reading, self._columns, self._rows, self._statuses), strict=True):
            show(fold, form.fields)
            if fold.is_open and not form.fields:
                self._folds[0].toggle()


class RefusedLoader(DatasetLoader):
    """Opens on why a source could not be read, or on what must be asked about it, ready for another try."""

    def __init__(self, study: Study, source: Any, error: DataError) -> None:
        super().__init__(study)
        if is_address(source):
            self._sources.address.value = without_secrets(source)
        elif isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source):
            self._sources.path.value = os.fspath(source)

        def get() -> Any:
            # A tracker that has just refused is not asked again.
            with contextlib.suppress(DataError):
                if isinstance(error, Question) or not is_address(source):
                    return fetch(source)
            raise error

        self._open(get)


def _without_its_source(data: Record) -> str:
    """Why the record alone cannot be changed here: its source had more, which a later end would pass over unseen."""
    source = origin_of(data).read_from
    if source is None or (source.is_whole and not source.paths):
        return ""
    cure = "Press Refresh, or load it or a newer export" if source.paths else "Give it here again, or a newer export"
    return (
        f"The filter and the dates can be changed only while the table that was read is at hand. {cure}; "
        "your settings will be kept."
    )


def _choices(attempt: Attempt | None, problem: DataError | None) -> list[Answer]:
    """The readings that are one click away."""
    return problem.answers if isinstance(problem, Question) else attempt.offers if attempt else []


def _is_ambiguity(problem: DataError | None) -> bool:
    return isinstance(problem, Question) and not problem.fault


def _as_code(keywords: dict[str, Any]) -> str:
    return "In Python: " + ", ".join(f"{name}={value!r}" for name, value in keywords.items())[:200]


def _caption(data: Record) -> str:
    """Dated data are placed by their dates."""
    last = data.date(data.end * (1 - 1e-9))
    if data.start is None or last is None:
        return speech.subject(data)
    found = counted(data.n_failures, speech.noun(data))
    span = f"{found} from {data.start.day} {data.start:%b %Y} to {last.day} {last:%b %Y}"
    return f"{data.name}: {span}" if data.name else span
