"""How many faults remain: the range across the rival models that follow a record, if they allow one."""

import math

from srm_widgets._cancel import checkpoint
from srm_widgets.data.records import Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.judge import FEW_FAILURES, judge
from srm_widgets.models.base import REGISTRY

_MORE_TAILS = ("log_normal", "truncated_normal")
"""With the rivals alone, real projects went on to find more faults than the range allowed nearly twice as often."""


def remaining(data: Record, least: int, likely: int, most: int) -> tuple[int, int] | None:
    """The three counts are the 5%, 50% and 95% points of the failures that the forecast expects within its reach."""
    if data.n_failures < FEW_FAILURES:
        return None
    found = findings_of(data)
    fits = [*found.rivals, *(found.fit(REGISTRY[name]) for name in _MORE_TAILS)]
    if not (suited := [fit for fit in fits if fit.usable and judge(fit).follows == "yes"]):
        return None
    # The two gloomiest and the most hopeful set the ends.
    ranges, ordered = [], sorted(suited, key=lambda each: -each.remaining_faults)
    for each in ordered[:2] + ordered[2:][-1:]:
        checkpoint()
        ends = each.remaining_range(each.widened) if each.remaining_faults < math.inf else None
        if ends is None or ends[1] == math.inf:
            return None
        ranges.append(ends)
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    if high < likely:
        return None
    return max(math.floor(low), least), max(math.ceil(high), most)
