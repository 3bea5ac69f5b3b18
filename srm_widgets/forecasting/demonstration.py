"""The reliability demonstration chart: Wald's sequential test of a target MTTF."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, Num, is_number, positive
from srm_widgets._text import unknown
from srm_widgets.analysis.result import Result
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import clock, speech
from srm_widgets.data.base import all_of
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.problem import checked_record

RULES = {
    "never_rejected": "Never rejected",
    "last_accepted": "Accepted at the end",
    "ever_accepted": "Accepted at some point",
}
USUAL_RULE = "never_rejected"
_ROUNDING = 1e-12
_MOST_LISTED = 100_000
_VERDICTS = {"accept": "is demonstrated", "reject": "is rejected", "continue": "is neither shown nor rejected yet"}
_ON_AVERAGE = {"accept": "passes the test", "reject": "fails the test", "continue": "is undecided"}
_TRENDS = {"decay": "speeding up", "growth": "slowing down"}


def demonstration(
    data: Record, mttf: float, ratio: float = 2, supplier_risk: float = 0.1, customer_risk: float = 0.1
) -> Demonstration:
    """Test whether software meets a target mean time to failure, by Wald's sequential test.

    The test assumes a constant failure rate. Counts are spread evenly over their intervals.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The record of the test.
    mttf : float
        The target, in the record's unit.
    ratio : float
        The discrimination ratio: software that fails this many times as often as the target
        is to be rejected.
    supplier_risk : float
        The highest chance of rejecting software that meets the target.
    customer_risk : float
        The highest chance of accepting software that fails `ratio` times as often.

    Returns
    -------
    Demonstration

    Examples
    --------
    >>> srm.demonstration(srm.FailureTimes([80, 250], end=600), mttf=100).verdict
    'accept'
    """
    if not is_number(ratio) or ratio <= 1:
        raise ValueError(f"The discrimination ratio must be a number above 1, such as 2, not {ratio!r}.")
    risks = (supplier_risk, customer_risk)
    if not all(is_number(risk) and risk > 0 for risk in risks) or sum(risks) >= 1:
        raise ValueError(f"Each risk must be above 0, such as 0.1, and together below 1; got {risks}.")
    return Demonstration(checked_record(data), positive(mttf, "The target MTTF"), float(ratio), *map(float, risks))


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration(Result):
    """A reliability demonstration test. Get one from `srm.demonstration`.

    The record is judged at each failure, and at its end. A point on a boundary counts in
    the software's favour.

    Attributes
    ----------
    data : FailureTimes or FailureCounts
        The record.
    mttf, ratio, supplier_risk, customer_risk : float
        The terms of the test.
    """

    data: Record
    mttf: float
    ratio: float
    supplier_risk: float
    customer_risk: float

    @property
    def table(self) -> pd.DataFrame:
        """A table of each point's `time`, `failures` so far, `x` (time / MTTF), boundaries and `region`."""
        times, failures = _points(self.data)
        x, reject, accept = times / self.mttf, _reject_below(self, failures), _accept_from(self, failures)
        region = np.select(
            [x >= accept * (1 - _ROUNDING), x < reject * (1 - _ROUNDING)], ["accept", "reject"], "continue"
        )
        columns = {"time": times, "failures": failures, "x": x, "reject_below": reject, "accept_from": accept}
        return pd.DataFrame(columns | {"region": region})

    @property
    def verdict(self) -> Literal["accept", "reject", "continue"]:
        """The verdict at the record's end: "accept", "reject" or "continue"."""
        return self.table["region"].iloc[-1]  # type: ignore[no-any-return]

    @property
    def first_decision(self) -> Literal["accept", "reject", "continue"]:
        """The verdict at the first boundary that was crossed, where a strict sequential test would have stopped."""
        return next((region for region in self.table["region"] if region != "continue"), "continue")

    def largest_mttf(self, rule: str = USUAL_RULE) -> float:
        """Find the largest target that the record passes.

        Parameters
        ----------
        rule : {"never_rejected", "last_accepted", "ever_accepted"}
            What it means to pass: no point is rejected, the last point is accepted, or some
            point is accepted.

        Returns
        -------
        float
            It is solved exactly. With too few failures for any target to be rejected, the first
            rule gives infinity.
        """
        if rule not in RULES:
            raise ValueError(unknown("rule", rule, RULES))
        times, failures = _points(self.data)
        if rule == "never_rejected":
            boundary = _reject_below(self, failures)
            return float(np.min(times[boundary > 0] / boundary[boundary > 0], initial=math.inf))
        accepted = times / _accept_from(self, failures)
        return float(accepted[-1] if rule == "last_accepted" else accepted.max())

    def at(self, mttf: float) -> Demonstration:
        """Make the same test of another target.

        Parameters
        ----------
        mttf : float
            The other target.

        Returns
        -------
        Demonstration
        """
        return replace(self, mttf=positive(mttf, "The target MTTF"))

    def plot(self, *, ax: OwnAxes = None) -> Figure:
        """Draw the failures across the three zones: reject in orange, continue in grey, and accept in blue.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(chart(self), ax)

    def __str__(self) -> str:
        earlier = self.first_decision not in (self.verdict, "continue")
        aside = f", though a strict sequential test would have {self.first_decision}ed it earlier" * earlier
        aim = f"An MTTF of {speech.chosen(self.data, self.mttf)}"
        if trend := _trend(self.data):
            return f"{aim} {_ON_AVERAGE[self.verdict]} over {all_of(self.data)}, but {trend}."
        return f"{aim} {_VERDICTS[self.verdict]}{aside}."

    def _rows(self) -> list[tuple[str, str]]:
        return [(f"Largest MTTF that is {words.lower()}", mttf) for words, mttf in largest_by_rule(self)]


def _trend(data: Record) -> str:
    """Why the test does not speak for the present, if failures are changing pace."""
    if (course := findings_of(data).course).latest not in _TRENDS:
        return ""
    # The shortest last stretch with enough failures to give a figure.
    periods = [speech.natural(data, share * data.end) for share in (1 / 7, 1 / 4, 1 / 2)]
    counts = [data.n_failures - float(clock.seen_by(data, data.end - period)) for period in periods]
    period, count = next(
        (pair for pair in zip(periods, counts, strict=True) if pair[1] >= 5), (periods[-1], counts[-1])
    )
    now = "nothing failed"
    if count:
        now = f"the MTTF was {speech.measured(data, period / count)}"
    trend = "this one has changed" if course.has_ended else f"failures have been {_TRENDS[course.latest]}"
    return f"the test assumes a constant rate and {trend}: in the last {speech.period(data, period)} {now}"


def _accept_from(test: Demonstration, failures: Num) -> Num:
    return (failures * math.log(test.ratio) - math.log(test.customer_risk / (1 - test.supplier_risk))) / (
        test.ratio - 1
    )


def _reject_below(test: Demonstration, failures: Num) -> Num:
    return (failures * math.log(test.ratio) - math.log((1 - test.customer_risk) / test.supplier_risk)) / (
        test.ratio - 1
    )


def under(test: Demonstration, rule: str | None) -> str:
    """Whether the test's target passes a rule, in a sentence."""
    rule = rule or USUAL_RULE
    verdict = "passes" if test.mttf <= test.largest_mttf(rule) * (1 + _ROUNDING) else "fails"
    but = f", but {trend}" if (trend := _trend(test.data)) else ""
    return f"An MTTF of {speech.chosen(test.data, test.mttf)} {verdict} the rule “{RULES[rule].lower()}”{but}."


def largest_by_rule(test: Demonstration) -> list[tuple[str, str]]:
    largest = {words: test.largest_mttf(rule) for rule, words in RULES.items()}
    return [(words, speech.stated(test.data, mttf) if mttf < math.inf else "any") for words, mttf in largest.items()]


def chart(test: Demonstration) -> Chart:
    times, failures = _points(test.data)
    top = 1.08 * max(test.data.n_failures, 8)
    reached = times[-1] / test.mttf
    right = 1.08 * max(reached, _accept_from(test, 2), min(_accept_from(test, top / 2), 2.5 * reached))
    x = np.array([0, right])
    # The failures at which each boundary passes x.
    accept, reject = ((x - line(test, 0)) / (line(test, 1) - line(test, 0)) for line in (_accept_from, _reject_below))
    x = np.linspace(0, right, 200)
    accept, reject = (np.interp(x, [0, right], side).clip(0, top) for side in (accept, reject))
    # Each zone's name says where it lies, so that none is known by its colour alone.
    layers = [
        Layer.of("Reject (upper left)", "band", x, reject, palette.colour(4), 0 * x + top, key="unread", opacity=0.4),
        Layer.of("Continue testing (between)", "band", x, accept, palette.GREY, reject, opacity=0.2),
        Layer.of("Accept (lower right)", "band", x, 0 * x, palette.MAIN, accept, key="unread", opacity=0.4),
        Layer.of("Failures", "steps", np.append(0, times / test.mttf), np.append(0, failures), palette.DATA),
    ]
    title = f"Demonstration of an MTTF of {speech.chosen(test.data, test.mttf)}"
    note = "The test assumes a constant failure rate. To judge the present, choose a range in which it is steady."
    return Chart.around(title, Axis("Test time / target MTTF", 0.0, right), Axis("Failures", 0.0, top), layers, note)


def _points(data: Record) -> tuple[Array, Array]:
    if isinstance(data, FailureCounts) and data.n_failures > _MOST_LISTED:
        # Within an interval the path is straight, so only its first and last failures can decide anything.
        counts, ends, totals = (each[data.counts > 0] for each in (data.counts, *data.cumulative()))
        firsts = ends - np.diff(data.ends, prepend=0)[data.counts > 0] * (1 - 1 / counts)
        times, failures = np.ravel([firsts, ends], "F"), np.ravel([totals - counts + 1, totals], "F")
    else:
        times, failures = data.to_times().cumulative()
    if not len(times) or times[-1] < (1 - _ROUNDING) * data.end:
        return np.append(times, data.end), np.append(failures, data.n_failures)
    return times, failures
