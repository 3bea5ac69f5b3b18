"""Builds failure times from columns of numbers."""

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import exact
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureTimes
from srm_widgets.reading.columns.evidence import Roles
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.records import draft
from srm_widgets.reading.records.draft import Built


def build(values: Values, roles: Roles) -> Built:
    """From gaps, from cumulative times or from both, in which case the cumulative ones rule."""
    failing = draft.kept_rows(values, roles)
    if "indicator" in roles:
        failing &= draft.marks(values, roles["indicator"])
    gaps = None
    if header := roles.get("gaps"):
        gaps = signed = values.numbers(header)
        cure = "Only a last gap may be, to mark failure-free time."
        values.refuse(header, np.append(gaps[:-1] < 0, False), lambda k: f"is negative ({exact(signed[k])}).", cure)
        if gaps[-1] < 0:
            gaps, failing[-1] = np.abs(gaps), False
    if header := roles.get("times"):
        times = values.amounts(header)
        as_gaps = [("read it as times between failures", values.options.with_columns(gaps=header))] * (gaps is None)
        draft.check_rising(values, header, times, "Correct it, or sort the rows by time.", *as_gaps)
        if gaps is not None:
            draft.check_agreement(values, roles, "gaps", "times", gaps, times)
    else:
        assert gaps is not None
        times = np.cumsum(gaps)
        values.tell("a gap that is left out takes its time with it" if values.options.skip else "")
    if "numbers" in roles and values.numbers(roles["numbers"])[0] == 0 and times[0] == 0:
        failing[0] = False
        values.tell("failure 0, at time 0, taken as the start")
    return finish(values, times, failing, draft.unit(values, [roles[r] for r in ("times", "gaps") if r in roles]))


def finish(values: Values, times: Array, failing: Array, unit: str | None) -> Built:
    """Observation runs to the last row, whether that is a failure or not."""
    if times[-1] == 0:
        raise DataError("Every time is 0, so no time was observed.", "Check that the right column is being read.")
    record = FailureTimes(times if failing.all() else times[failing], times[-1], unit)
    if record.tail and values.options.end is None:
        values.tell(f"the last {exact(record.tail)} taken as failure-free time")
    return Built(record, times, failing)
