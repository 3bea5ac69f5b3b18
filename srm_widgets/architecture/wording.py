"""An architecture's answers in words."""

import math
from typing import Any

import numpy as np

from srm_widgets._text import counted, duration, number
from srm_widgets.architecture import measuring, uncertainty
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, shortened, some
from srm_widgets.architecture.profile import Profile
from srm_widgets.architecture.recording import in_words
from srm_widgets.data import speech
from srm_widgets.data.records import Record

MOST_ROWS = 15
_PROVEN = 0.99
_SAMPLING = "Sampling that favours errors would make this too gloomy."


def chance(reliability: float, failure: float, digits: int = 4, like: float = 0) -> str:
    """A reliability with enough digits to show how far it is from 1: 0.8299, 0.999877 or 1 − 1.23e-12.

    It takes the same form as a reliability whose failure probability is `like`, where that form can show it.
    """
    if failure == 0 or reliability < 0.9:
        return number(reliability, digits)
    if (like or failure) < 1e-5 or failure < 1e-10:
        return f"1 − {number(failure, digits - 1)}"
    return f"{reliability:.{digits - 2 - math.floor(math.log10(failure))}f}".rstrip("0")


def module_value(analysis: Analysis, k: int) -> str:
    """A module's reliability. One that has never failed shows the low end of its interval, and not a perfect 1."""
    if np.isnan(analysis.known[0, k]):
        return "?"
    least = _least(analysis.graph.modules[analysis.arrays.names[k]])
    return chance(*analysis.known[:, k]) if least is None else f"≥ {chance(least, 1 - least, 3)}"


def described(analysis: Analysis, name: Name) -> str:
    """The same, with a word if the module is unproven."""
    return module_value(analysis, analysis.arrays.index[name]) + ", unproven" * is_unproven(
        analysis.graph.modules[name]
    )


def never_failed(module: Module) -> bool:
    return bool(module.runs) and module.passes == module.runs


def is_unproven(module: Module) -> bool:
    """Whether it has never failed, but in too few runs to show that it is reliable."""
    return (least := _least(module)) is not None and least < _PROVEN


def tags(graph: Graph, name: Name) -> list[str]:
    """What is written under a module in a drawing."""
    tally = graph.recording.tallies.get(name) if graph.recording else None
    handled = [f"{tally.handled:,} handled"] if tally and tally.handled else []
    return ["unproven"] * is_unproven(graph.modules[name]) + handled


def _least(module: Module) -> float | None:
    """The low end of Clopper and Pearson's 95% interval, if every run passed."""
    return float(0.025 ** (1 / module.runs)) if module.runs and never_failed(module) else None


def source(module: Module) -> str:
    """Where a module's reliability comes from; nothing for a plain number."""
    if module.fit is not None:
        data = module.fit.data
        return f"{module.fit.model.title} on {data.name or 'its record'}, {counted(data.n_failures, 'failure')}"
    return f"{module.passes:,} of {counted(module.runs, 'run')} passed" if module.runs else ""


def headline(analysis: Analysis) -> str:
    """The answer in one sentence, or the first thing in its way."""
    if blocking := analysis.blocking:
        cause, more = blocking[0].cause, f" (and {len(blocking) - 1:,} more to settle)" if blocking[1:] else ""
        return f"No reliability yet: {cause[0].lower()}{cause[1:]}{more}."
    outcome, modules = analysis.outcome, analysis.graph.modules
    opening = "If the fits are right, reliability" if rests_on_fits(analysis) else "Reliability"
    answer, aside = f"{opening} is {chance(*outcome[:2])}", ""
    if interval := interval_text(analysis):
        aside = f" (95%: {interval})"
    elif 0 < outcome.failure < 0.5:
        aside = f" (1 in {number(1 / outcome.failure, 3)} fails)"
    if mission := analysis.setup.mission:
        unit = next(module.fit.data.unit for module in modules.values() if module.fit)
        worst = analysis.arrays.names[int(analysis.chances[1].argmax())]
        return f"{answer} over {duration(mission, unit)}{aside}; {shortened(worst)!r} fails most."
    if analysis.graph.recording:
        return _on_measured(analysis, answer, aside)
    # A module that never fails cannot be improved, however much depends on it.
    slopes = np.where(analysis.chances[1] > 0, outcome.sensitivity, 0)
    if analysis.used.sum() < 2 or not slopes.any():
        return f"{answer} per run{aside}."
    return f"{answer} per run{aside}, most sensitive to {shortened(analysis.arrays.names[int(slopes.argmax())])!r}."


def _on_measured(analysis: Analysis, answer: str, aside: str) -> str:
    """With the gain against what was measured, if anything has been changed, and the module to mend first."""
    recording, failure, change = analysis.graph.recording, analysis.outcome.failure, ""
    assert recording is not None
    if gain := _gain_on_measured(analysis):
        assert analysis.baseline is not None
        before = chance(*analysis.baseline.outcome[:2])
        answer = answer.replace("eliability is", "eliability would be")
        change = f", {'up' if gain > 0 else 'down'} {number(abs(gain), 3)} from {before}"
    # A slope cannot tell what mending a module would bring if no run got past it. The runs that it stopped can.
    gains, index = analysis.gains.copy(), analysis.arrays.index
    for name in (name for name in recording.impassable if name in index and analysis.chances[1][index[name]]):
        gains[index[name]] = max(gains[index[name]], recording.tallies[name].culprit / recording.used)
    words = f"{answer}{aside}{change}." if change else f"{answer} per run{aside}."
    if failure and gains.any():
        first = analysis.arrays.names[int(gains.argmax())]
        return f"{words} Mend {shortened(first)!r} first."
    if failure or change or not aside:
        return words
    return f"No run failed, so reliability is at least {interval_text(analysis).partition(' to ')[0]} per run (95%)."


def _gain_on_measured(analysis: Analysis) -> float:
    """What the user's changes add to the reliability of a measured graph. Mere rounding counts as 0."""
    if analysis.blocking or analysis.baseline is None:
        return 0
    before, now = analysis.baseline.outcome.failure, analysis.outcome.failure
    return 0 if math.isclose(before, now, rel_tol=1e-9) else before - now


def news(before: Graph, after: Graph) -> str:
    """What a recording has brought to a graph, and what the user had set that it has left alone."""
    old, new = before.recording, after.recording
    assert new is not None
    sentences = [str(new)]
    if old:
        sentences.append(f"Before, {old.failed:,} of {old.used:,} failed.")
    lists: dict[str, list[Any]] = {
        "New modules:": [name for name in after.modules if before.modules and name not in before.modules],
        "No longer seen:": [name for name in old.modules if name not in new.modules] if old else [],
        "Your own reliability stays for": [name for name in measuring.own_values(after) if name in new.modules],
        "Your own transitions stay for": list(measuring.own_profiles(after)),
    }
    return " ".join(sentences + [f"{what} {some(names)}." for what, names in lists.items() if names])


def rests_on_fits(analysis: Analysis) -> bool:
    """Whether a growth model gives the reliability of any module that takes part."""
    return any(each.fit and used for each, used in zip(analysis.graph.modules.values(), analysis.used, strict=True))


def premises(analysis: Analysis) -> list[str]:
    """What the answer rests on."""
    recording = analysis.graph.recording
    return [*([f"{recording} {_SAMPLING}"] if recording else []), *_of_fits(analysis)]


def _of_fits(analysis: Analysis) -> list[str]:
    """What failure records cannot tell, and a graph of fitted modules takes as given: what a run is, and its route."""
    modules = analysis.graph.modules.values()
    times = {_visit(each.fit.data, each.visit_time) for each in modules if each.fit and each.visit_time}
    if not times or analysis.setup.method == "additive":
        return []
    time = times.pop() if len(times) == 1 else "its own time per visit"
    which = "module" if all(each.fit for each in modules) else "fitted module"
    run = f"A run is one pass from entry to exit, using each {which} on the way for {time}."
    profiles = [analysis.graph.profiles[name] for name, _ in analysis.setup.mix]
    if any(each.traces for each in profiles):
        return [run]
    route = "chain is" if all(map(_is_chain, profiles)) else "arrows are"
    return [run, f"The {route} assumed: failure records give no call order. Check that this is how your system runs."]


def _visit(data: Record, time: float) -> str:
    """Among dated failures, a fraction of the record's unit is rounded: "about 5 hours", not "288 minutes"."""
    return speech.about(data, time) if data.start and data.kind != "counts" and time < 1 else speech.stated(data, time)


def _is_chain(profile: Profile) -> bool:
    return len(profile.entry) == 1 and set(profile.transitions.values()) == {1}


def interval_text(analysis: Analysis) -> str:
    """The 95% interval, if any module is uncertain and none is without an interval."""
    used = [module for module, is_used in zip(analysis.graph.modules.values(), analysis.used, strict=True) if is_used]
    fits = [each.fit for each in used if each.fit]
    lacking = any(each.method != "ml" or each.fixed.keys() == each.params.keys() for each in fits)
    if lacking or not (fits or any(each.runs for each in used)):
        return ""
    return " to ".join(
        chance(*end[:2], digits=3, like=analysis.outcome.failure) for end in uncertainty.extremes(analysis, 0.95)
    )


def rows(analysis: Analysis) -> list[tuple[str, str]]:
    """The problems, the premises, then the modules from the most sensitive down, or by gain if they were measured."""
    found = [("To do" if each.blocks else "Note", str(each)) for each in analysis.problems[:MOST_ROWS]]
    if analysis.blocking:
        return found
    found += [("Note", each) for each in premises(analysis)]
    slopes, items = analysis.outcome.sensitivity, list(analysis.graph.modules.items())
    tallies = analysis.graph.recording.tallies if analysis.graph.recording else {}
    measure, values = ("gain", analysis.gains) if tallies else ("sensitivity", slopes)
    order = [k for k in np.argsort(-values, kind="stable") if analysis.used[k]]
    for k in order[:MOST_ROWS]:
        name, module = items[k]
        origin = f"measured: {in_words(tallies[name])}" if name in tallies else source(module)
        value = described(analysis, name) + f" ({origin})" * bool(origin)
        found.append((str(name), f"{measure} {number(values[k])}, reliability {value}"))
    return found + ([("…", f"{len(order) - MOST_ROWS:,} more in table()")] if len(order) > MOST_ROWS else [])
