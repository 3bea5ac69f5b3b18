"""The report's first sections, which are the Overview's: where the project stands, its backlog and its parts."""

import json
from collections.abc import Iterator

import pandas as pd

from srm_widgets import __version__
from srm_widgets.data import speech
from srm_widgets.data.base import caption, details_of
from srm_widgets.forecasting import assessment
from srm_widgets.forecasting.answers import sentence
from srm_widgets.study import parts, results
from srm_widgets.study.backlog import Outlook
from srm_widgets.study.forecasts import own_forecast
from srm_widgets.study.report.blocks import Block, Table, Words, facts, picture_of
from srm_widgets.study.state import State


def summary(state: State) -> Iterator[Block]:
    view = results.assessed(state, own_forecast(state))
    yield Words("answer", assessment.headline(view))
    yield Words("answer", sentence(view.target) if view.target else "")
    yield from (Words("caution", each) for each in view.cautions)
    lines = [row for row in assessment.lines(view, assessment.faults_left(view)) if row[0] != "Target"]
    yield Table("Summary", *[facts([("Data", f"{caption(view.data)}."), *lines], "", "Where the project stands")] * 2)
    yield picture_of(assessment.chart(view, "total"))


def backlog(state: State) -> Iterator[Block]:
    if state.subject is None or state.subject.n_open is None:
        return
    outlook = Outlook(state, own_forecast(state))
    yield Words("heading", "Backlog")
    yield from (Words("text", outlook.worded(answer)) for answer in outlook.answers)
    yield picture_of(outlook.chart("totals"))
    yield Words("text", str(outlook.forecast.time_to_fix))
    yield picture_of(outlook.chart("fixing"))


def by_part(state: State) -> Iterator[Block]:
    for name in details_of(state.data).classes if state.data else ():
        if _is_chosen_from(state, name):
            continue
        data, _, horizon, rows = _standings(state, name)
        table = parts.table(rows, name).reset_index()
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
    found = results.assessed(state, own_forecast(state)).to_dict()
    for key, choice in (("release", state.release), ("part", state.part)):
        found[key] = choice and dict(zip(("class", "value"), choice, strict=True))
    found["parts"] = {
        name: parts.table(_standings(state, name)[-1], name).to_dict("index") for name in details_of(state.data).classes
    }
    return f"{json.dumps(answers | found, indent=2, allow_nan=False)}\n".encode()


def _standings(state: State, name: str) -> parts.Standings:
    """Within the chosen release and part, except for the class that either was chosen from."""
    setting = "release" if parts.holds_releases(state, name) else "part"
    return parts.standings(state, name, setting, keep_choice=not _is_chosen_from(state, name))


def _is_chosen_from(state: State, name: str) -> bool:
    return any(choice and choice[0] == name for choice in (state.release, state.part))
