"""Ranks the modules by their claims to be tested next."""

from typing import NamedTuple

from srm_widgets._numeric import Array
from srm_widgets._text import counted, number
from srm_widgets.architecture.budget import allocate
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.names import shortened

RANKINGS = {"sensitivity": "Sensitivity", "gain": "Room to gain", "cost": "Penalty cost", "budget": "Test budget"}


class Ranking(NamedTuple):
    """A value for each module, or None if there are none to be had; and what the values mean, or what they need."""

    values: Array | None
    note: str
    title: str


def ranking(analysis: Analysis, kind: str = "sensitivity", budget: float = 0) -> Ranking:
    """The modules' claims to be tested next, by one of RANKINGS."""
    return Ranking(*_claims(analysis, kind, budget), RANKINGS[kind])


def _claims(analysis: Analysis, kind: str, budget: float) -> tuple[Array | None, str]:
    if analysis.blocking:
        return None, ""
    slopes, failure = analysis.outcome.sensitivity, analysis.chances[1]
    if kind == "sensitivity":
        note, roomiest = "The system's gain for each unit of reliability added.", int(analysis.gains.argmax())
        # The module that counts most may already be nearly perfect.
        if failure.any() and slopes[roomiest] < slopes.max():
            note += f" But there is most room to gain in {shortened(analysis.arrays.names[roomiest])!r}."
        return slopes, note
    if kind == "gain":
        return analysis.gains, "About what the system would gain if a module never failed."
    try:
        if kind == "cost":
            expected, by_cost = analysis.penalty(analysis.costs())
            meaning = "Each figure is the saving for a unit of reliability added."
            return -by_cost, f"A run costs {number(expected)} on average. {meaning}"
        plan = allocate(analysis, budget, None, "reliability")
    except ValueError as error:
        return None, str(error)
    note = plan.summary
    if unpriced := len(analysis.arrays.names) - len(plan.table):
        note += f" That leaves out {counted(unpriced, 'module')} with no test cost."
    return plan.table["spend"].reindex(analysis.arrays.names, fill_value=0).to_numpy(), note
