"""What a column's header suggests. The words are in `words.toml`, and the values have the last word."""

import functools
import itertools
import re

from srm_widgets.data.time_units import UNIT, unit_named
from srm_widgets.reading.cells import words as vocabulary
from srm_widgets.reading.cells.numbers import tidy

VERSIONS = ("version", "planned")
CLASSES = ("component", "category", "severity", "priority", *VERSIONS)
DESCRIPTIONS = ("text", "person", "project", "other")
LATER = ("closed", "updated", "moved", "later")
"""Dates that are not when a defect was found."""

_UNITS = ("seconds", "minutes", "hours", "days", "weeks", "months")
_NAMES_OF_UNITS = (None, "clock", "calendar", "effort", "interval", *CLASSES, *DESCRIPTIONS)
_WHEN = "date time days failure issue"
# A header in any language and any order of words: a meaning, the ideas that it needs, and those that it may also have.
_RECIPES = [
    (meaning, [set(choice.split("/")) for choice in needed.split()], {"link", *re.split("[ /]", f"{needed} {spare}")})
    for meaning, needed, spare in (
        ("number", "number", ""),
        ("type", "type", "issue"),
        ("id", "id", "failure issue"),
        ("id", "issue number", ""),
        ("closed", "closed", f"{_WHEN} count running weeks"),
        ("created", "created", _WHEN),
        ("created", "found date/time/days", _WHEN),
        ("gaps", "between/interval failure", "found time seconds minutes hours days"),
        ("gaps", "between time", ""),
        ("times", "failure time", "running found"),
        ("cumulative", "running", "failure count found issue total"),
        ("counts", "failure/count", "found created issue total"),
        ("counts", "failure count/link", "found days weeks months"),
        ("number", "failure number", ""),
        ("effort", "effort", "test running"),
        ("effort", "test count", "running"),
        ("interval", "interval", "number test time"),
        ("calendar", "days/weeks/months", "number test"),
        ("clock", "time/seconds/minutes/hours", "test running"),
        ("labels", "labels", ""),
        ("status", "status", "failure issue"),
        ("resolution", "resolution", ""),
        ("severity", "severity", "failure"),
        ("priority", "priority", "failure severity"),
        ("component", "component", "failure"),
        ("other", "failure type/category", ""),
        ("category", "category", ""),
        ("planned", "planned", "version"),
        ("version", "version", "found project"),
    )
]
_SUBSCRIPT = re.compile(r"(?<=[A-Za-z]) ?[(\[][ijkn][)\]]")
_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)[)\]]\s*$")
_REPEAT = re.compile(r" #\d+$")
_AZURE = re.compile(r"^(System|Microsoft\.VSTS\.\w+)\.")


@functools.lru_cache(maxsize=4096)
def meaning(header: str) -> str | None:
    """The name of a phrase or of a recipe, or None. The letter case never matters."""
    header = _plain(header)
    aside = match[1].strip().lower() if (match := _BRACKETED.search(header)) else ""
    if aside in ("effort", "class"):
        return aside
    for text in dict.fromkeys((words(header), words(header.lower()), words(header).replace(" ", ""), aside)):
        text = re.sub(rf" in ({UNIT})$", "", text)
        # "Component name" is no person's.
        if (named := re.fullmatch("(.+?) ?names?", text)) and (found := _by_recipe(named[1])) in (*CLASSES, "status"):
            return found
        for name in dict.fromkeys((text, re.sub(rf" ({UNIT})$", "", text))) if text else ():
            if found := vocabulary.phrase(name) or _by_recipe(name) or _by_one_word(name):
                return "cumulative" if found == "counts" and vocabulary.says(aside, "running") else found
    return None


def _by_recipe(text: str) -> str | None:
    # Alone, this is more likely the English word than a date.
    ideas = [] if text == "data" else vocabulary.ideas_in(text)
    for name, needed, allowed in _RECIPES if 0 < len(ideas) <= 8 else ():
        for chosen in itertools.product(*(each & allowed for each in ideas)):
            if all(choice.intersection(chosen) for choice in needed):
                return name
    return None


def _by_one_word(text: str) -> str | None:
    """For headers of which one word tells enough."""
    ideas = set().union(*vocabulary.ideas_in(text))
    if "updated" in ideas and not ideas & {"status", "resolution", "person"}:
        return "updated"
    if found := vocabulary.phrase(text, loosely=True):
        return found
    for name, idea in (("later", "due"), ("later", "updated"), *zip(DESCRIPTIONS, DESCRIPTIONS, strict=True)):
        if idea in ideas or vocabulary.mentions(text, idea):
            return name
    return "date" if "date" in ideas and text != "data" else None


def _plain(header: str) -> str:
    return _SUBSCRIPT.sub("", _AZURE.sub("", _REPEAT.sub("", tidy(header[:120]))))


def words(header: str) -> str:
    """ "created at" for "createdAt"; "failure no" for "Failure #"."""
    text = _BRACKETED.sub("", _plain(header)).replace("#", " no ").replace("°", "o")
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()).strip()


def is_running(header: str) -> bool:
    """Whether a header says that its values are added up."""
    return vocabulary.mentions(header, "running") or has_idea(header, "running")


def is_version(header: str) -> bool:
    """Whether a header names the product's own versions: "Fix Version/s" or "Firmware release", not "OS version"."""
    if meaning(header) in VERSIONS:
        return True
    text, others = words(header), [idea for idea in (*CLASSES, "other") if idea not in VERSIONS]
    return (vocabulary.mentions(text, *VERSIONS) or has_idea(header, *VERSIONS)) and not vocabulary.mentions(
        text, *others
    )


def is_plain_failure(header: str) -> bool:
    """Whether a header is just "Defect" or "Fehler", which may number, count or describe the failures."""
    if vocabulary.phrase(text := words(header)):
        return text in ("failure", "fault", "defect", "bug", "error", "incident", "issue")
    return vocabulary.says(text, "failure")


def has_idea(header: str, *ideas: str) -> bool:
    """Whether a header is all known words, and one of them may stand for one of these ideas."""
    return any(not each.isdisjoint(ideas) for each in vocabulary.ideas_in(words(header)))


def unit_of(header: str) -> str | None:
    """The unit that a header names: "gap (h)", "days_between", "week" or "Woche"."""
    if (bracketed := _BRACKETED.search(_plain(header))) and (text := bracketed[1].strip().removeprefix("in ")):
        if unit := unit_named(text.rpartition(" in ")[2]):
            return unit
        if meaning(text) in _NAMES_OF_UNITS and text.lower() != "t":
            return text
    named = [unit for word in words(header).split() if (unit := unit_named(word))]
    if not named and meaning(header) in ("calendar", "clock", "gaps"):
        named = [unit for unit in _UNITS if has_idea(header, unit)]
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


def cited(header: str) -> str:
    """What follows the word "column" in a message: the header in quotes, or the number of a column that has none."""
    return header.split()[1] if is_unnamed(header.lower()) else repr(header)


def as_written(header: str) -> str:
    """A header as it was before `distinct`."""
    return "" if is_unnamed(header) else _REPEAT.sub("", header)


_OF_PEOPLE = re.compile(r"\b(by|e ?mail|submitter|reviewer|approver|engineer|developer|customer|contact|user ?name)s?$")


def is_private(header: str) -> bool:
    """Whether the column holds free text or people's names, which are never kept."""
    return meaning(header) in ("text", "person") or bool(_OF_PEOPLE.search(words(header)))
