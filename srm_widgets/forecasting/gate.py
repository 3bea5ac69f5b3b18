"""`gate`: the chance of meeting a release's exit criteria on the day."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from srm_widgets.data import typed_times
from srm_widgets.data.records import Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import criterion, gate_wording
from srm_widgets.forecasting.criterion import Criterion, checked_criteria, keywords_of
from srm_widgets.forecasting.forecast import check_factors, forecast, future_of
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.joint import Joint
from srm_widgets.forecasting.readiness import SURE, Readiness


def gate(
    data: Record,
    criteria: Criterion | Iterable[Criterion],
    *,
    by: Horizon,
    earlier: Iterable[Record] = (),
    fixing: float = 1,
    arrivals: float = 1,
) -> Gate:
    """Find the chance that all of a release's exit criteria hold on its day.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The defects so far.
    criteria : list of Criterion
        What must hold.
    by : float, str or date
        The day of release: a date, a length from now such as "4 weeks", or a number in the
        record's unit.
    earlier : list of records, optional
        The releases before this one, oldest first, each on its own clock.
    fixing, arrivals : float, default 1
        These ask "what if". They multiply the pace of closing, and the defects to come.

    Returns
    -------
    Gate
        The `chance` of all together, and a `table` with that of each.

    Examples
    --------
    >>> criteria = [srm.Criterion(open_defects=15), srm.Criterion(new_defects=5, within="2 weeks")]
    >>> gate = srm.gate(srm.datasets.load("simulated_tracker"), criteria, by="2025-04-30")
    >>> gate.table["met_now"].tolist()
    [False, False]
    """
    asked = criteria_for(checked_record(data), criteria)
    check_factors(fixing, arrivals)
    future = future_of(forecast(data, earlier=earlier))
    return replace(gate_on(future, asked, typed_times.horizon_of(data, by)), fixing=fixing, arrivals=arrivals)


def criteria_for(data: Record, given: Any) -> tuple[Criterion, ...]:
    """At least one criterion, each of which the record can answer."""
    if not (asked := checked_criteria(given)):
        raise ValueError("A gate needs at least one criterion, such as srm.Criterion(open_defects=0).")
    for each in asked:
        criterion.check_against(each, data)
    return asked


def gate_on(future: Future, criteria: tuple[Criterion, ...], horizon: float) -> Gate:
    """The forecast keeps its latest gate's workings, so that a "what if" on that gate starts from them."""
    if criteria not in future.joints:
        future.joints.clear()
    joint = future.joints.get(criteria) or future.joints.setdefault(criteria, Joint(future, criteria))
    return Gate(future, criteria, horizon, joint)


class Gate(Readiness):
    """The chance of meeting some exit criteria on a day. Get one from `srm.gate`.

    Attributes
    ----------
    criteria : tuple of Criterion
        What must hold.
    horizon : float
        The time from the record's end to the day.
    """

    def to_dict(self) -> dict[str, Any]:
        """Give the answers as plain values, for JSON. A time or a date that is not in sight is None."""

        def when(wait: float) -> dict[str, Any] | None:
            date = self.data.date((self.data.end + wait) * (1 - 1e-12))
            return {"time": wait, "date": date and date.date().isoformat()} if wait < math.inf else None

        rows = self.table.reset_index().to_dict("records")
        return {
            "chance": self.chance,
            "answer": self.sentence,
            "by": when(self.horizon),
            "criteria": [row | {"asked": keywords_of(each)} for row, each in zip(rows, self.criteria, strict=True)],
            "hardest": criterion.in_words(self.hardest, self.data),
            "sure_50": when(self.time_to(0.5)),
            "sure_80": when(self.time_to(SURE)),
            "fixing_needed": self.fixing_needed,
            "blocking": self.blocking["key"].tolist(),
        }

    @property
    def words(self) -> str:
        return gate_wording.chance(self)

    def _rows(self) -> list[tuple[str, str]]:
        each = [(words, f"{now} now; {chance} on the day.") for words, now, chance in gate_wording.rows(self)]
        return [*each, *gate_wording.lines(self)]
