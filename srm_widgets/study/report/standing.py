"""The report's first sections, which are the Overview's: where the project stands, its backlog and its parts."""

import json
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from srm_widgets import __version__
from srm_widgets.data import speech
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.fitting import wording
from srm_widgets.forecasting.gate_wording import pace_needed
from srm_widgets.forecasting.wording import period_for
from srm_widgets.study import decisions, standings
from srm_widgets.study.questions import Questions
from srm_widgets.study.report.blocks import Block, Table, Words, facts, picture_of
from srm_widgets.study.state import State
from srm_widgets.study.story import Story

_MOST_BLOCKING, _MOST_PARTS = 10, 10


def summary(story: Story) -> Iterator[Block]:
    """The first page, which tells the Overview's story."""
    source = story.asked.state.source
    only = f" It counts only those whose {source.filter_in_words}." if source and source.filter_in_words else ""
    until = f" It runs to {day}." if (day := speech.day(story.data, story.data.end)) else ""
    yield Words("answer" if story.is_sure else "text", story.headline)
    yield Words("text", f"{story.subject}{until}{only} {story.rejected}".strip())
    yield Words("text", "; ".join(f"{value} {label}" for value, label in story.figures) + ".")
    if gate := story.gate:
        rows = [(words + " (hardest)" * hardest, *others) for words, *others, hardest in story.criteria]
        shown = pd.DataFrame(rows, columns=["Criterion", "Now", "Chance on the day"])
        yield Table("Exit criteria", shown, gate.table.reset_index())
    yield from (Words("caution", each) for each in story.cautions)
    yield picture_of(story.chart(next(iter(story.views))))
    yield Table("Summary", *[facts([*story.lines, *story.details], "", "Where the project stands")] * 2)


def history(asked: Questions) -> Iterator[Block]:
    if asked.criteria:
        replay = asked.replay()
        yield Words("heading", "The chance over time")
        yield Words("text", str(replay))
        yield picture_of(replace(replay.chart(), notes=()))


def backlog(asked: Questions) -> Iterator[Block]:
    if "backlog" not in asked.calls:
        return
    yield Words("heading", "Backlog")
    if gate := asked.gate:
        yield Words("text", pace_needed(gate))
    yield from (
        Words("text", each.sentence)
        for each in asked.answers("what_if", "backlog")
        if asked.targets.what_if or asked.by_model
    )
    yield picture_of(decisions.chart(asked, "open"))
    if gate and len(blocking := gate.blocking):
        shown = {"Key": blocking["key"], "Open for": [speech.roughly(asked.data, age) for age in blocking["age"]]}
        shown["In the way of"] = blocking["criterion"]
        yield Table("The oldest defects in the way", pd.DataFrame(shown).head(_MOST_BLOCKING), blocking)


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
            f"Last {speech.period(data, period_for(data, horizon))}": pd.Series(
                [f"{row.lately[1]:,}, after {row.lately[0]:,}" for row in rows]
            ),
            "Open": table.get("n_open"),
        }
        shown[f"Expected (90% range) {speech.ahead(data, horizon)}"] = pd.Series(
            [f"{median:,} ({low:,} to {high:,})" for low, median, high in (row.coming for row in rows)]
        )
        yield Words("heading", f"By {name}")
        yield Table(
            f"By {name}",
            pd.DataFrame({key: each for key, each in shown.items() if each is not None}).head(_MOST_PARTS),
            table,
        )
        if rows[_MOST_PARTS:]:
            yield Words("text", f"These are the {_MOST_PARTS} that expect the most, of {len(rows)} that were forecast.")


def as_json(state: State) -> bytes:
    """The answers, for a program to read."""
    if state.data is None:
        raise ValueError("There are no answers to write yet. Give the study some data.")
    answers = {"format": "srm-widgets answers", "written_by": __version__}
    asked = Questions(state)
    found = asked.assessment.to_dict() | {"gate": asked.gate and asked.gate.to_dict()}
    found["earlier"] = [origin_of(each).release for each in state.earlier]
    found["cautions"] = [*Story(asked).slips, *asked.assessment.cautions]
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
