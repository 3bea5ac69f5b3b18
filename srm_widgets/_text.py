"""Numbers, durations and names as people read them."""

import difflib
import math
import re
from collections.abc import Iterable
from html import escape

# Seconds of testing never become days: a day of execution is not a calendar day.
_LARGER_UNIT = {"seconds": "minutes", "minutes": "hours"}
_PLURALS = {"seconds", "minutes", "hours", "days", "working days", "weeks", "months", "years", "periods", "time units"}
_PLAIN_PLURAL = re.compile(r"([\w-]+ )?[A-Za-z][a-z]+([bdgklmnprtwy]|[bcdgklmnprt]e)s")
_SINGULARS = [[word] for word in ("interval", "unit", "period", "run", "cycle", "sprint", "iteration", "test", "case")]


def number(value: float, digits: int = 4) -> str:
    """An estimate, to a few significant digits: 142.9, 12,350, 3.42e-5 or "unbounded"."""
    if math.isnan(value):
        return "undefined"
    if math.isinf(value):
        return "unbounded" if value > 0 else "unbounded below"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0:
        return "0"
    if 1e-3 <= abs(rounded) < 1e10:
        return f"{rounded:,.{max(digits, 10)}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}"


def exact(value: float) -> str:
    """A value from the user's data, with all the digits that they are likely to have typed."""
    return f"{value:,.12g}"


def counted(count: int, noun: str) -> str:
    """ "1 failure", "1,200 failures"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def units(unit: str | None) -> str:
    """The unit's name, or a neutral one for a record without."""
    return f"{unit}s" if unit and unit.split()[-1:] in _SINGULARS else unit or "time units"


def one_unit(unit: str | None) -> str:
    """The singular, as in "failures per hour". A unit that is no plain plural stays as it was written."""
    name = units(unit)
    is_known = name in _PLURALS or name[:-1].split()[-1:] in _SINGULARS
    return name[:-1] if is_known or _PLAIN_PLURAL.fullmatch(name) else name


def duration(value: float, unit: str | None) -> str:
    """A length of time, in the unit that reads best: 4,630 seconds is "1.29 hours"."""
    while unit in _LARGER_UNIT and value >= 60:
        value, unit = value / 60, _LARGER_UNIT[unit]
    text = number(value, 3)
    return f"{text} {one_unit(unit) if text == '1' else units(unit)}"


def listed(words: Iterable[str], joint: str = "and") -> str:
    """ "a, b and c"."""
    *first, last = words
    return f"{', '.join(first)} {joint} {last}" if first else last


def unknown(what: str, name: object, known: Iterable[str], otherwise: str = "") -> str:
    """The message for a misspelt name, with the nearest right ones. If none is near, `otherwise` or all of them."""
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_folded, n=3, cutoff=0.55)
    if nearest:
        return f"There is no {what} {name!r}. Did you mean {listed((repr(by_folded[n]) for n in nearest), 'or')}?"
    return f"There is no {what} {name!r}. " + (otherwise or f"Choose from: {', '.join(by_folded.values())}.")


def rounded(value: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that is at most the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((factor * power for factor in (1, 2, 5) if factor * power <= value), default=power)


def html_table(title: str, rows: Iterable[tuple[str, str]]) -> str:
    """Labelled facts for a notebook's output. All of the text is escaped, and kept away from MathJax."""
    left = ' style="text-align:left"'
    body = "".join(f"<tr><th{left}>{escape(label)}</th><td{left}>{escape(text)}</td></tr>" for label, text in rows)
    head = f'<thead><tr><th colspan="2"{left}>{escape(title)}</th></tr></thead>'
    return f'<table class="tex2jax_ignore mathjax_ignore">{head}<tbody>{body}</tbody></table>'
