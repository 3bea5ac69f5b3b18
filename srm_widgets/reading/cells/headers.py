"""What a column's header suggests. A new spelling is one more alternative here; the values have the last word."""

import functools
import re

from srm_widgets.reading.cells.numbers import UNIT, tidy, unit_named

_FAILURE = "(failure|fault|defect|bug|error|incident|issue|crash(e(?=s))?)"
_PERIOD = "(day|week|month|year|quarter|sprint)"
_TIME = rf"((cpu|test|testing|exec|execution|calendar|operating|run|elapsed) )?(time|{UNIT})"
_TOTAL = "(cum|cumul|cumulative|cumulated|accumulated|running|running total)"
_HOW_MANY = "(number|num|no|nr|n|count|total)( of)?"
_FOUND = "(new|found|detected|observed|reported|discovered|opened|daily|weekly|monthly)"
_COUNT = rf"({_HOW_MANY} )?({_FOUND} )?{_FAILURE}s?( {_FOUND})?( counts?)?( (per|in|by|this) (the )?\w+)?"

# Matched in order against the header in lower case, without punctuation or a bracketed ending.
_MEANINGS = {
    "fault_ids": "fault (id|key|name)s?|root cause( id)?",
    "id": rf"(({_FAILURE}|work item) )?(id|iid|key)|unnamed 0|index",
    "number": rf"fn|{_FAILURE} (number|num|no|nr|index)|number|no|nr|num|row|i|s no|serial( no| number)?",
    "gaps": rf"if|tbfs?|gaps?|inter ?(failure|arrival)( {_TIME}s?| intervals?)?|{_FAILURE} intervals?( length)?"
    rf"|{_TIME}s? (between|since (the )?(last|previous|prior))( \w+)?",
    "to_failure": rf"ttf|{_TIME}s? (to|until) (next )?{_FAILURE}",
    "times": rf"ft|({_TOTAL} )?{_FAILURE} {_TIME}s?|{_TIME}s? (of|at) {_FAILURE}s?|{_TOTAL} (tbf|ttf|time to failure)",
    "cumulative": rf"cfc|{_TOTAL}( of)?( {_COUNT}| counts?| total| fc)?|{_COUNT} ({_TOTAL}|so far|to date)",
    "counts": rf"fc|counts?|{_COUNT}|{_FOUND}",
    "ends": rf"((interval|period) )?ends?( {_TIME})?|end of (interval|period)",
    "starts": rf"((interval|period) )?(start|begin|from)( {_TIME})?",
    "lengths": r"((test )?(interval|period) )?(length|duration)s?|length of (interval|period)",
    "interval": r"((test|time) )?(interval|period)s?( (number|no|nr|index))?",
    "calendar": rf"((test|calendar|working|work) )?{_PERIOD}s?( (number|no|nr))?",
    "clock": rf"t|time ?stamp|(({_TOTAL}|total) )?{_TIME}s?",
    "indicator": "indicator|event|failed|censored",
    "coverage": rf"({_TOTAL} )?(\w+ )?coverage",
    "size": "((program|code) )?size|[ks]?loc|lines of code",
    "effort": rf"({_TOTAL} )?(.*effort.*|(person|man|staff|tester) (hours|days)|test cases|tests( run)?)",
    "created": rf"(({_FAILURE}|date|time) )?(created?|creation|open(ed)?|reported|submit(ted)?|filed|raised|logged"
    r"|detect(ed|ion)|found|discover(ed|y)|occurred)( ?(at|on|date|time|ts))*( utc)?|erstellt|créé|creada",
    "later": r".*\b(closed?|resol(ved|ution)|updated?|modified|changed?|changeddate|due|fix(ed)?|viewed|merged)\b.*",
    "date": r".*\b(date|datum|fecha|datetime)s?\b.*|when|week (ending|starting|beginning|commencing|of)",
    "type": "((issue|work item|ticket) ?)?type( name)?|kind|tracker|vorgangstyp",
    "labels": "labels?( names?)?|tags?|keywords",
    "severity": rf"({_FAILURE} )?(severity|sev|priority)( level| class)?",
}
_PATTERNS = {meaning: re.compile(pattern) for meaning, pattern in _MEANINGS.items()}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_REPEAT = re.compile(r" #\d+$")


@functools.lru_cache(maxsize=4096)
def meaning(header: str) -> str | None:
    """A key of the table above, or None. The letter case never matters."""
    header = _REPEAT.sub("", tidy(header[:120]))
    aside = match[1].strip().lower() if (match := _BRACKETED.search(header)) else ""
    if aside == "effort":
        return "effort"
    for text in (words(header), words(header.lower()), words(header).replace(" ", ""), aside):
        text = re.sub(rf" in ({UNIT})$", "", text)
        for name in (text, re.sub(rf" ({UNIT})$", "", text)):
            if found := next((key for key, pattern in _PATTERNS.items() if pattern.fullmatch(name)), None):
                return "cumulative" if found == "counts" and re.fullmatch(_TOTAL, aside) else found
    return None


def words(header: str) -> str:
    """ "created at" for "createdAt"; "failure no" for "Failure #"."""
    text = _BRACKETED.sub("", tidy(_REPEAT.sub("", header))).replace("#", " no ").removeprefix("System.")
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()).strip()


def is_running(header: str) -> bool:
    """Whether a header says that its values are added up."""
    return bool(re.search(rf"\b{_TOTAL}\b", header.lower().replace("_", " ")))


def unit_of(header: str) -> str | None:
    """The unit that a header names: "gap (h)", "days_between" or "week"."""
    if (bracketed := _BRACKETED.search(tidy(header))) and (text := bracketed[1].strip().removeprefix("in ")):
        if unit := unit_named(text):
            return unit
        if meaning(text) in (None, "clock", "calendar", "effort", "interval") and text.lower() != "t":
            return text
    named = [unit for word in words(header).split() if (unit := unit_named(word))]
    return named[-1] if named else None


def distinct(names: list[str]) -> list[str]:
    """Headers with none empty and none the same: Jira repeats "Labels", which become "Labels" and "Labels #2"."""
    found: dict[str, None] = {}
    repeats: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        base = name = " ".join(name.split()) or f"column {position}"
        while name in found:
            repeats[base] = repeats.get(base, 1) + 1
            name = f"{base} #{repeats[base]}"
        found[name] = None
    return list(found)


def is_unnamed(header: str) -> bool:
    """Whether `distinct` made the header up."""
    return bool(re.fullmatch(r"column \d+", header))


def as_written(header: str) -> str:
    """A header as it was before `distinct`."""
    return "" if is_unnamed(header) else _REPEAT.sub("", header)
