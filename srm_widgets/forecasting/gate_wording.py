"""A gate's answers in words."""

import math

from srm_widgets._text import listed, number
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.forecasting.answers import rough_percent
from srm_widgets.forecasting.criterion import in_words
from srm_widgets.forecasting.readiness import Readiness

_MOST_NAMED = 3


def on_the_day(data: Record, wait: float) -> str:
    """ "on 30 April 2025", or "after 5 hours more"."""
    day = speech.day(data, data.end + wait)
    return f"on {day}" if day else f"after {speech.chosen(data, wait)} more"


def chance(gate: Readiness) -> str:
    count = len(gate.criteria)
    aim = {1: in_words(gate.criteria[0], gate.data), 2: "meeting both criteria"}.get(count)
    aim = aim or f"meeting all {count} criteria"
    if not gate.data.start:
        return (
            f"After {speech.chosen(gate.data, gate.horizon)} more, the chance of {aim} is {rough_percent(gate.chance)}."
        )
    return f"The chance of {aim} {on_the_day(gate.data, gate.horizon)} is {rough_percent(gate.chance)}."


def rows(gate: Readiness) -> list[tuple[str, str, str]]:
    """For each criterion: its words, its figure now, and its chance."""
    data, found = gate.data, []
    for asked, (words, row) in zip(gate.criteria, gate.table.iterrows(), strict=True):
        if asked.intensity:
            now = speech.pace_beside(data, row["now"], asked.intensity)
        elif asked.mttf:
            now = speech.roughly(data, row["now"])
        else:
            now = number(row["now"], 2) if asked.reliability else f"{row['now']:,.0f}"
        found.append((str(words)[0].upper() + str(words)[1:], now, rough_percent(row["chance"])))
    return found


def lines(gate: Readiness, *, with_hardest: bool = True) -> list[tuple[str, str]]:
    """What follows the chance, with labels."""
    found = {
        "Hardest": f"{rows(gate)[gate.criteria.index(gate.hardest)][0]}." * (with_hardest and is_held_back(gate)),
        "50% sure": sure_by(gate, 0.5),
        "80% sure": sure_by(gate, 0.8),
        "In the way": blocking(gate),
    }
    if found["50% sure"] == found["80% sure"]:
        del found["50% sure" if gate.chance >= 0.8 else "80% sure"]  # The other implies it.
    return [(label, words) for label, words in found.items() if words]


def is_held_back(gate: Readiness) -> bool:
    """Whether one of several criteria is worth naming as the hardest."""
    return len(gate.criteria) > 1 and gate.chance <= 0.9


def sure_by(gate: Readiness, level: float) -> str:
    data, wait = gate.data, gate.time_to(level)
    if wait == math.inf:
        return "Today, but not on the day." if gate.chance_now >= level else "Not in sight."
    if wait == 0:
        return "Today, and up to the day."
    day = speech.day(data, data.end + wait)
    return f"From {day}." if day else f"After {speech.about(data, wait)} more."


def blocking(gate: Readiness) -> str:
    """The oldest defects in the way of the criterion that counts fewest, since each of those matters most."""
    if not len(table := gate.blocking):
        return ""
    names = [words for words in gate.table.sort_values("now").index if words in set(table["criterion"])]
    keys = table["key"][table["criterion"] == names[0]].tolist()
    more = [f"{len(keys) - _MOST_NAMED:,} newer"] * (len(keys) > _MOST_NAMED)
    return listed([*keys[:_MOST_NAMED], *more]) + (f", for {names[0]}." if names[1:] else ".")


def pace_needed(gate: Readiness) -> str:
    """What the slider on the pace of fixing must reach. If closing has slowed, its 100% is not the usual pace."""
    if not any(each.kind == "open_defects" for each in gate.criteria):
        return "No criterion limits the open defects, so the pace of fixing makes no difference."
    if (needed := gate.fixing_needed) is None:
        return "Even fixing at 400% of its present pace would not make the chance 80%."
    if needed <= 0.25:
        return "Even with fixing at 25% of its present pace, the chance would be 80% or more."
    return f"A chance of 80% needs fixing at {needed:.0%} of its present pace."
