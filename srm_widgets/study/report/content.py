"""What a report says, as blocks that either form can write."""

import datetime
import itertools
import platform
from collections.abc import Iterator
from dataclasses import replace

import matplotlib
import numpy as np
import pandas as pd
import scipy

from srm_widgets import __version__
from srm_widgets._cancel import checkpoint
from srm_widgets._text import listed, number
from srm_widgets.analysis import trend as trends
from srm_widgets.analysis.goodness import CLOSENESS
from srm_widgets.analysis.headings import HEADINGS, cell
from srm_widgets.analysis.trend import laplace
from srm_widgets.architecture.system import solved
from srm_widgets.architecture.wording import described, headline, never_failed, premises, rests_on_fits
from srm_widgets.data import clock, speech, titles
from srm_widgets.data.base import caption, own_note
from srm_widgets.data.export import record_table
from srm_widgets.data.observed import record_chart
from srm_widgets.data.records import Record
from srm_widgets.fitting import summary, wording
from srm_widgets.fitting.planning.plan import Plan
from srm_widgets.fitting.views import VIEWS, view_titles
from srm_widgets.forecasting import demonstration
from srm_widgets.forecasting.answers import Release, caution_on
from srm_widgets.forecasting.forecast import future_of
from srm_widgets.forecasting.wording import basis
from srm_widgets.study import decisions
from srm_widgets.study.graph_questions import GraphQuestions
from srm_widgets.study.narrowing import in_words
from srm_widgets.study.questions import DEMONSTRATIONS, Questions
from srm_widgets.study.report import standing
from srm_widgets.study.report.blocks import Block, Contents, Picture, Table, Words, facts, picture_of
from srm_widgets.study.state import State
from srm_widgets.study.story import Story

_MOST_ROWS = 40
_MOST_RANKED = 5
"""On a tracker, whose answers use no model."""
_PREMISES = {
    "cheung": "Control passes between them as a Markov chain (Cheung).",
    "gokhale": "Control passes between them as a Markov chain, and each is visited its expected number of times.",
    "path": "Runs take the paths in the traces.",
    "additive": "All of them run throughout the mission, and their failure intensities add up.",
}
_EFFORT_TABLES = {"plan": "Plan", "allocation": "Best use of the budget", "least_effort": "Least effort"}


def blocks(state: State) -> list[Block]:
    """The answers first, then the evidence."""
    if state.data is None and state.architecture is None:
        raise ValueError("There is nothing to report yet. Give the study some data, or a module graph.")
    chosen = in_words(state.release, state.part)
    name = ", ".join(filter(None, [titles.title(state.data.name) if state.data else None, chosen]))
    sections: list[Iterator[Block]] = []
    appendix: list[Iterator[Block]] = []
    if state.data and state.subject:
        asked = Questions(state)
        sections += [standing.summary(Story(asked)), standing.history(asked), standing.backlog(asked)]
        sections += [standing.by_part(state), _release(asked), _effort(asked)]
        appendix += [iter([Words("part", "Appendix: the statistics")]), _data(state, state.data, state.subject)]
        appendix += [_forecast(asked), _ranking(asked), _fit(state), _demonstration(asked)]
    if state.architecture:
        sections.append(_modules(GraphQuestions(state), chosen))
    found: list[Block] = [Words("title", f"Reliability report: {name}" if name else "Reliability report")]
    for block in itertools.chain(*sections, *appendix, _assumptions(state), _versions()):
        checkpoint()
        if not isinstance(block, Words) or block.text:
            found.append(block)
    headings = {
        index: each.text for index, each in enumerate(found) if isinstance(each, Words) and each.role == "heading"
    }
    found.insert(min(headings), Contents(list(headings.values())))
    return found


def _data(state: State, whole: Record, subject: Record) -> Iterator[Block]:
    """A release or a part is shown alone. A mere range is marked on the whole record."""
    data, marked = (subject, None) if state.release or state.part else (whole, state.range)
    source = "" if data is whole else f" They are taken from {caption(whole)}."
    yield Words("heading", "Data")
    yield Words("text", f"{caption(data)}.{source} {own_note(whole)}".strip())
    yield Words("text", f"Credit: {whole.credit}" if whole.credit else "")
    yield picture_of(replace(record_chart(data), title="Cumulative failures"))
    yield Table("The record", pd.DataFrame(), record_table(data))
    trend = laplace(data)
    yield Words("heading", "Trend")
    yield Words("answer", str(trend))
    yield Words("text", trends.advice(trend))
    if marked:
        yield Words("text", f"The rest of this report uses {caption(subject)}. {laplace(subject)}")
    yield picture_of(trends.chart(trend, "laplace", marked))


def _ranking(asked: Questions) -> Iterator[Block]:
    comparison = asked.comparison()
    table = comparison.table
    # The rest would not fit the page, and are in the table's CSV.
    left_out = ("bic", "sse", "distance", *CLOSENESS, *["remaining_faults"] * speech.is_tracked(asked.data))
    columns = [name for name in HEADINGS if name in table and name not in left_out]
    rows, found = [row for _, row in table.iterrows()], comparison.data.n_failures
    shown = {HEADINGS[name][0]: [cell(name, row, found) for row in rows] for name in columns}
    shown["Rank"] = ["=" * bool(twin) + rank for twin, rank in zip(table["same_as"], shown["Rank"], strict=True)]
    yield Words("heading", "Ranking of the models")
    yield Words("text" if comparison.cautions else "answer", str(comparison))
    yield Words("caution", " ".join(comparison.cautions))
    advice = "" if speech.is_tracked(asked.data) else comparison.advice
    yield Words("text", f"{advice} For the faults left, go by the first page.".strip())
    ranking = pd.DataFrame({"Model": table["title"].to_list(), **shown})
    yield Table(
        "Ranking", ranking.head(_MOST_RANKED) if speech.is_tracked(asked.data) else ranking, table.reset_index()
    )
    yield Table("Key to the ranking", *[facts([HEADINGS[name] for name in columns], "Column", "Meaning")] * 2)


def _fit(state: State) -> Iterator[Block]:
    fit = state.shown
    yield Words("heading", f"The fit: {fit.model.title}" + ", set by hand" * bool(fit.origin))
    cautions = wording.cautions(fit)
    if cautions and speech.is_tracked(fit.data) and not (fit.origin or state.overlays):
        # A tracker's total is far less sure than its forecast, and least of all by a model that does not suit it.
        yield Words("caution", " ".join(cautions))
        yield Words("text", "So this report gives none of that model's figures. The Fit tab has them.")
        return
    yield Words("text" if cautions else "answer", summary.headline(fit))
    yield Words("text", summary.uncertainty(fit))
    yield Words("caution", " ".join(cautions))
    shown = facts(summary.rows(fit)[len(cautions) :])
    figures = dict(fit.params) | {
        name: getattr(state.fit, name) for name in ("remaining_faults", "mttf", "log_likelihood", "aic")
    }
    yield Table("Estimates", shown, pd.DataFrame(figures.items(), columns=["quantity", "value"]))
    said: set[str] = set()
    usual = ["cumulative"] if speech.is_tracked(fit.data) else ["cumulative", "intensity", "gaps", "reliability"]
    for view in (*usual, *(view for view in view_titles(fit.model) if view not in VIEWS)):
        chart = state.scene(view, state.mission, worst_case=state.worst_case).chart(fit)
        yield picture_of(replace(chart, notes=tuple(note for note in chart.notes if note not in said)))
        said.update(chart.notes)


def _forecast(asked: Questions) -> Iterator[Block]:
    forecast, answers = asked.forecast, [each for each in asked.forecast_answers if not isinstance(each, Release)]
    yield Words("heading", f"Forecast by {asked.state.model.title}" if asked.by_model else "Forecast")
    yield from (Words("text", answer.sentence) for answer in answers)
    yield Words("caution", caution_on(answers))
    if asked.by_model:
        yield picture_of(decisions.chart(asked, "fan"))
    yield Words("text", basis(future_of(forecast)))
    weights = forecast.weights.reset_index()
    yield Table(
        "Weights",
        facts([(name, f"{share:.0%}") for name, share in weights.to_numpy()], "Shape of the trend", "Weight"),
        weights,
    )
    if len(track := forecast.track_record):
        data = forecast.data
        shown = pd.DataFrame(
            {
                "Made at": [clock.until(data, origin) for origin in track["origin"]],
                "For the next": [speech.roughly(data, horizon) for horizon in track["horizon"]],
                "It expected": [f"{row['median']:,} ({row.low:,} to {row.high:,})" for _, row in track.iterrows()],
                "There were": track["observed"].map(number),
                "Within the range": track["held"].map({True: "yes", False: "no"}),
            }
        )
        yield Table("Track record", shown, track)


def _release(asked: Questions) -> Iterator[Block]:
    for answer in asked.answers("release"):
        yield Words("heading", "Release at least cost")
        yield Words("answer" if answer.is_sure else "text", answer.sentence)
        yield from (Words("caution", answer.caution), picture_of(decisions.chart(asked, "cost")))


def _demonstration(asked: Questions) -> Iterator[Block]:
    if speech.is_tracked(asked.data) and not (asked.rate_goal.rate or asked.targets.rule):
        return
    yield Words("heading", "Demonstration")
    tests = asked.demonstrations
    if aimed := asked.rate_goal.rate:
        yield from (Words("answer", str(tests["target"])), picture_of(demonstration.chart(tests["target"])))
    else:
        yield Words(
            "text", "No target was set on the failure rate. These are the largest targets that the record demonstrates."
        )
    test = tests.pop("target")
    risks = f"supplier's risk {test.supplier_risk:g}, customer's risk {test.customer_risk:g}"
    yield Words("text", f"The demonstration test has a discrimination ratio of {test.ratio:g}; {risks}.")
    yield Table("Largest MTTF that passes", *[facts(demonstration.largest_by_rule(test), "Rule", "Largest MTTF")] * 2)
    for name, each in tests.items() if aimed or asked.targets.rule else ():
        yield Words("text", f"{DEMONSTRATIONS[name]}: {demonstration.under(each, asked.targets.rule)}")
        yield picture_of(demonstration.chart(each))


def _effort(asked: Questions) -> Iterator[Block]:
    if not (asked.asks_about_effort and asked.effort_fit):
        return
    yield Words("heading", "Effort")
    for name, answer in asked.effort_answers().items():
        yield from (Words("text", str(answer)), Words("caution", " ".join(answer.cautions)))
        if isinstance(answer, Plan):
            yield picture_of(answer.chart())
        if len(table := answer.table):
            yield Table(_EFFORT_TABLES[name], table.map(number).reset_index(), table.reset_index())


def _modules(asked: GraphQuestions, chosen: str) -> Iterator[Block]:
    system, analysis = asked.system, asked.analysis()
    yield Words("heading", "Modules")
    yield Words(
        "text", f"The modules have figures of their own, which choosing {chosen} does not change." * bool(chosen)
    )
    yield Words("text" if rests_on_fits(analysis) else "answer", headline(analysis))
    yield Words("text", " ".join([asked.basis, *premises(analysis)]))
    yield from (Words("caution", str(problem)) for problem in analysis.problems[:_MOST_ROWS])
    modules, transitions = system.to_frames()
    if system.modules:
        yield Picture("Module graph", asked.figure())
    if not analysis.blocking:
        table, kind = solved(system).table(analysis), asked.settings.rank_by
        extra = {"cost": asked.ranking if kind == "cost" else None, "budget": asked.plan}
        for name, ranked in extra.items():
            if ranked:
                yield Words("text", f"{ranked.title}: {ranked.note}")
            if ranked and ranked.values is not None:
                table[name] = ranked.values
        order = kind if kind in table else "sensitivity"
        table = table.sort_values(order, ascending=False)
        shown = table.head(_MOST_ROWS).map(lambda value: number(value, 6))
        for module in (name for name in shown.index if never_failed(analysis.graph.modules[name])):
            shown.loc[module, "reliability"] = described(analysis, module)
        yield Table(f"Modules by {order}", shown.reset_index().rename(columns=_as_heading), table.reset_index())
    else:
        yield Table("Modules", pd.DataFrame(), modules.drop(columns="fit", errors="ignore"))
    if recording := system.recording:
        for title, counts in (("Measured modules", recording.table), ("Kinds of request", recording.requests)):
            shown = counts.head(_MOST_ROWS).map(lambda value: number(value, 9 if value >= 1 else 3))
            yield Table(title, shown.reset_index().rename(columns=_as_heading), counts.reset_index())
    yield Table("Transitions", pd.DataFrame(), transitions)


def _as_heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _assumptions(state: State) -> Iterator[Block]:
    yield Words("heading", "Assumptions")
    if state.subject:
        for model in (state.model, *state.overlays):
            yield Words(
                "text", f"{model.title}: {model.assumptions}" + f" Source: {model.source}." * bool(model.source)
            )
        mission = speech.chosen(state.subject, Questions(state).mission)
        yield Words(
            "text", f"Testing and fixing go on as before, and the software does not change. A mission is {mission}."
        )
        if state.targets:
            values = {name: each if isinstance(each, str) else number(each, 6) for name, each in state.targets.items()}
            given = (f"{name.replace('_', ' ')} {value}" for name, value in values.items())
            yield Words("text", f"Targets and settings: {listed(given)}.")
    if state.architecture:
        yield Words("text", f"Modules fail independently. {_PREMISES[state.graph_settings.method]}")


def _versions() -> Iterator[Block]:
    libraries = [f"{each.__name__} {each.__version__}" for each in (np, scipy, pd, matplotlib)]
    tools = listed([f"srm-widgets {__version__}", f"Python {platform.python_version()}", *libraries])
    yield Words("heading", "Versions")
    yield Words("text", f"Written on {datetime.date.today()} with {tools}.")
