"""Numbers of faults and failures, as the sentences about a fit give them."""

import math

from srm_widgets._text import number


def tally(value: float) -> str:
    """An expected number: with a decimal below 10, and with three digits at most."""
    return f"{value:.1f}".removesuffix(".0") if value < 10 else number(round(min(value, 1e300)), 3)


def fault_range(ends: tuple[float, float] | None) -> str:
    """ "2.7 to 13 faults", or nothing if the range has no finite end."""
    if ends is None or ends[0] == math.inf:
        return ""
    low, high = ends
    if high == math.inf:
        return f"at least {tally(low)} faults, with no upper bound"
    return f"{tally(low)} to {tally(high)} faults"


def plural(figure: str, noun: str) -> str:
    """ "1 fault", "0.3 faults"."""
    return f"{figure} {noun}{'s' * (figure != '1')}"
