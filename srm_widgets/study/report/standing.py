"""The report's first sections, which are the Overview's: where the project stands, its backlog and its parts."""

import json
from collections.abc import Iterator

import pandas as pd

from srm_widgets import __version__
from srm_widgets.data import speech
from srm_widgets.data.base import caption, details_of
from srm_widgets.fitting import wording
from srm_widgets.forecasting.assessment import Assessment
from srm_widgets.study import decisions, standings
from srm_widgets.study.questions import Questions
from srm_widgets.study.report.blocks import Block, Table, Words, facts, picture_of
from srm_widgets.study.state import State


def summary(view: Assessment, filter_in_words: str) -> Iterator[Block]:
    yield Words("answer" if view.is_sure else "text", view.headline)
    if view.target:
        yield Words("answer" if view.target.is_sure else "text", view.target.sentence)
    yield from (Words("caution", each) for each in view.cautions)
    lines = [("Filter", f"{filter_in_words}.")] if filter_in_words else []
    lines += [row for row in view.lines if row[0] != "Target"]
    yield Table("Summary", *[facts([("Data", f"{caption(view.data)}."), *lines], "", "Where the project stands")] * 2)
    yield picture_of(view.chart("total"))


def backlog(asked: Questions) -> Iterator[Block]:
    if "backlog" not in asked.calls:
        return
    yield Words("heading", "Backlog")
    yield from (Words("text", answer.sentence) for answer in asked.backlog_answers)
    yield picture_of(decisions.chart(asked, "totals"))
    yield Words("text", str(asked.forecast.time_to_fix))
    yield picture_of(decisions.chart(asked, "fixing"))


def by_part(state: State) -> Iterator[Block]:
    for name in details_of(state.data).classes if state.data else ():
        if _is_chosen_from(state, name):
            continue
        data, _, horizon, rows = _standings(state, name)
        if not rows:
            continue
        table = standings.table(rows, name).reset_index()
        shown = {
            name: table[name],
            "Found": table["n_failures"],
            "Trend": table["direction"],
            "Open": table.get("n_open"),
        }
        shown[f"Expected (90% range) {speech.ahead(data, horizon)}"] = pd.Series(
            [f"{median:,} ({low:,} to {high:,})" for low, median, high in (row.coming for row in rows)]
        )
        yield Words("heading", f"By {name}")
        yield Table(f"By {name}", pd.DataFrame({key: each for key, each in shown.items() if each is not None}), table)


def as_json(state: State) -> bytes:
    """The answers, for a program to read."""
    if state.data is None:
        raise ValueError("There are no answers to write yet. Give the study some data.")
    answers = {"format": "srm-widgets answers", "written_by": __version__}
    found = Questions(state).assessment.to_dict()
    found["fit"] = {"model": state.model.name, "cautions": wording.cautions(state.shown)}
    for key, choice in (("release", state.release), ("part", state.part)):
        found[key] = choice and dict(zip(("class", "value"), choice, strict=True))
    rows = {name: _standings(state, name).rows for name in details_of(state.data).classes}
    found["parts"] = {name: standings.table(each, name).to_dict("index") for name, each in rows.items()}
    return f"{json.dumps(answers | found, indent=2, allow_nan=False)}\n".encode()


def _standings(state: State, name: str) -> standings.Standings:
    """Within the chosen release and part, except for the class that either was chosen from."""
    setting = "release" if standings.holds_releases(state, name) else "part"
    return standings.standings(state, name, setting, keep_choice=not _is_chosen_from(state, name))


def _is_chosen_from(state: State, name: str) -> bool:
    return any(choice and choice[0] == name for choice in (state.release, state.part))
