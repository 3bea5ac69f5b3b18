"""The sentences on what a record has shown so far, on what its forecast rests on, and on the reasons for doubt."""

from collections.abc import Iterable

from srm_widgets._text import counted, listed
from srm_widgets.data import clock, speech
from srm_widgets.data.base import origin_of
from srm_widgets.data.observed import in_periods
from srm_widgets.data.records import Record
from srm_widgets.fitting import wording
from srm_widgets.fitting.judge import Caution, Kind
from srm_widgets.forecasting.future import Future
from srm_widgets.model_free.earlier import usable
from srm_widgets.model_free.scenarios import TRUSTED

_QUIET = 0.15
"""The share of an average period's failures under which reports have all but stopped."""


def sentences(cautions: Iterable[Caution], data: Record) -> tuple[str, ...]:
    """A sentence or two for each of the cautions on some answers about this record, with no repeats."""
    return tuple(_caution(each, data) for each in dict.fromkeys(cautions))


def _caution(caution: Caution, data: Record) -> str:
    match caution.kind:
        case Kind.TOO_FAR:
            half = speech.roughly(data, TRUSTED * data.end)
            return f"More than half the record's length ({half}) is too far ahead to trust."
        case Kind.FEW if caution.fit is None and data.n_failures:
            return f"With {counted(data.n_failures, speech.noun(data))}, it is too soon for more than a rough guess."
        case Kind.ABRUPT:
            missed, made = caution.figures
            return f"This record changes pace abruptly: {missed} of {made} forecasts from its own past missed."
        case Kind.CAUTIOUS_CASE:
            (wait,) = caution.figures
            return (
                "With no clear growth, this does not count on new defects slowing down. "
                f"If they do, the target is met in {speech.about(data, wait)}."
            )
        case Kind.CLOSING_SLOWED:
            (share,) = caution.figures
            return f"Closing has slowed lately, so it is taken to go on at {share:.0%} of its usual pace."
        case Kind.ALL_CLOSED:
            return "Every defect here is closed. If the export left out the open ones, the backlog is hidden."
        case Kind.NONE_CLOSED:
            return "No defect has been closed yet, so the pace of fixing is a guess."
        case Kind.STARTS_LATE:
            return "Defects found before the chosen range are not counted, even if they are open."
    return wording.sentences([caution], data)[0]


def basis(future: Future) -> str:
    """What a forecast rests on, and how far that has been borne out."""
    if fit := future.fit:
        how = "for the doubt in its parameters" if fit.plausible else "only for chance"
        return (
            f"This takes {fit.model.title} to be right, and allows {how}. "
            "Such ranges are usually too narrow: prefer the forecast that needs no model."
        )
    tried, held = "The record is too short to check this forecast on.", future.track_record["held"]
    if len(held):
        alone = ", with no help from earlier releases" if future.borrowed else ""
        tried = f"Earlier in this record{alone}, the 90% range held in {held.sum()} of {counted(len(held), 'trial')}."
    return f"{tried} {_borrowing(future)}".strip()


def _borrowing(future: Future) -> str:
    if not future.earlier:
        return ""
    if not (used := len(usable(future.data, future.earlier))):
        names = [origin_of(each).release for each in future.earlier]
        which = f" ({listed(map(str, names))})" * all(names)
        return f"None of its predecessors{which} is known for longer than this release, so none is used."
    if future.borrowed < 0.05:
        return "The earlier releases began too differently from this one to be a guide."
    return f"The forecast rests {future.borrowed:.0%} on how {counted(used, 'earlier release')} went from here."


def period_for(data: Record, horizon: float) -> float:
    """The period of the past that is set beside a forecast: a natural one, of which the record has two.

    A tracker's is no shorter than its usual step, or the eve of a release would show only a weekend.
    """
    least = speech.usual_step(data) if data.start and speech.is_tracked(data) else data.end / 1000
    return speech.natural(data, min(max(horizon, least), data.end / 2))


def last_two(data: Record, period: float) -> list[int]:
    """The failures in the period before the last, and in the last."""
    return [0, *map(round, in_periods(data, period)[1].tolist())][-2:]


def lately(data: Record, period: float) -> str:
    """The failures in the last two periods. They are facts, and no sign of what is to come."""
    (before, last), span, day = last_two(data, period), speech.period(data, period), speech.day(data, data.end)
    words = f"{last:,}" if last else "None"
    words += f" in the {span} to {day}" if day else f" in the last {span}"
    if data.end >= 2 * period:
        then = f"after {before:,}" if before else "after none" if last else "or"
        words += f", {then} in the {span} before"
    return f"{words}."


def assumption(data: Record) -> str:
    """What would make the forecast wrong."""
    period = speech.usual_period(data)
    if in_periods(data, period)[1][-1] + 0.5 < _QUIET * data.n_failures * period / data.end:
        return "Reports have dried up because fewer people test or use it, or a new release brings new faults."
    return "Testing, use or the code changes pace. A new release, more testers or a pause is not foreseen."


def against_last(future: Future) -> str:
    """This release beside the one before it; nothing if there is none."""
    data = future.data
    if not future.earlier or (last := future.earlier[-1]).end < data.end:
        return _borrowing(future)
    name, then = origin_of(last).release or last.name or "the last", round(float(clock.seen_by(last, data.end)))
    found = counted(data.n_failures, speech.noun(data))
    return f"{found} so far, against {then:,} for {name} at the same age. {_borrowing(future)}"


def what_if(fixing: float, arrivals: float, data: Record) -> list[str]:
    """The condition on an answer to a "what if"."""
    changes = [f"fixing goes at {fixing:.0%} of its pace"] * (fixing != 1)
    changes += [f"new {speech.noun(data)}s come at {arrivals:.0%} of the forecast"] * (arrivals != 1)
    return [f"If {listed(changes)}"] if changes else []
