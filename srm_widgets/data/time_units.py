"""How people spell the units of time, in a file or in a box."""

import re

_SPELLINGS = {
    "milliseconds": "ms|msecs?|milliseconds?",
    "seconds": "s|secs?|seconds?",
    "minutes": "mins?|minutes?",
    "hours": "h|hrs?|hours?",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "months?",
    "years": "yrs?|years?",
}
UNIT = "|".join(_SPELLINGS.values())


def unit_named(text: str) -> str | None:
    """ "hours" for "Hrs"."""
    word = text.strip(" ()[].:").lower()
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word)), None)
