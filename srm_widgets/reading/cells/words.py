"""Looks words up in `words.toml`, which files the words of every language under a few ideas."""

import functools
import re
import tomllib
import unicodedata
from pathlib import Path

from srm_widgets.data.time_units import UNIT

_ACCENT = re.compile("[\u0300-\u036f]")
_UNSPACED = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
_LONGEST_PHRASE = 30
_SHORTEST_PART = 3
"""Of a compound in a language that is written with spaces."""


def bare(text: str) -> str:
    """In lower case, without accents, and with one space in place of any punctuation or colour code."""
    return re.sub(r"(?:\x1b\[[\d;]*m|[\W_])+", " ", _unaccented(text).casefold()).strip()


def says(text: str, *ideas: str) -> bool:
    """Whether the whole text is a word for one of these ideas."""
    return not _dictionary().get(bare(text[:80]).replace(" ", ""), frozenset()).isdisjoint(ideas)


def mentions(text: str, *ideas: str) -> bool:
    """Whether a word for one of these ideas stands anywhere in the text."""
    return bool(_pattern(ideas).search(bare(text[:200])))


def phrase(text: str, *, loosely: bool = False) -> str | None:
    """The name of the first English phrase that the text is."""
    patterns = _phrases("loose_phrases" if loosely else "phrases")
    return next((name for name, pattern in patterns.items() if pattern.fullmatch(text)), None)


def without(text: str, idea: str) -> str:
    """Lower-case text with the words for an idea taken out, and its punctuation left in."""
    return _pattern((idea,)).sub("", _unaccented(text))


def ideas_in(text: str) -> list[frozenset[str]]:
    """For each word of the text, the ideas that it may stand for; nothing if a word is unknown."""
    text, known = bare(text), _dictionary()
    # From the right, so that each place knows how the rest is cut. The longest word that leaves a sound rest wins.
    cuts: dict[int, list[frozenset[str]]] = {len(text): []}
    for start in reversed(range(len(text))):
        if text[start] == " " and start + 1 in cuts:
            cuts[start] = cuts[start + 1]
        for stop in range(min(len(text), start + _LONGEST_PHRASE), start, -1):
            if stop in cuts and text[start:stop] in known and _can_stand(text, start, stop):
                cuts[start] = [known[text[start:stop]], *cuts[stop]]
                break
    return cuts.get(0, [])


def _unaccented(text: str) -> str:
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text)))


def _can_stand(text: str, start: int, stop: int) -> bool:
    """A short word must stand alone. The exception is the s that joins a German compound."""
    word, neighbours = text[start:stop], text[max(start - 1, 0) : start] + text[stop : stop + 1]
    joint = word == "s" and len(neighbours.strip()) == 2
    return len(word) >= _SHORTEST_PART or joint or not neighbours.strip() or bool(_UNSPACED.search(word + neighbours))


@functools.cache
def _table() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@functools.cache
def _phrases(section: str) -> dict[str, re.Pattern[str]]:
    parts = {"unit": UNIT}
    for name, part in _table()["parts"].items():
        parts[name] = part.format_map(parts)
    return {name: re.compile(pattern.format_map(parts)) for name, pattern in _table()[section].items()}


@functools.cache
def _dictionary() -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}
    for language in _table().keys() - {"phrases", "loose_phrases", "parts"}:
        for idea, listed in _table()[language].items():
            spaced = list(map(bare, listed.split(",")))
            for word in (*spaced, *(each.replace(" ", "") for each in spaced)):
                found[word] = found.get(word, frozenset()) | {idea}
    return found


@functools.cache
def _pattern(ideas: tuple[str, ...]) -> re.Pattern[str]:
    found = sorted((word for word, own in _dictionary().items() if not own.isdisjoint(ideas)), key=len, reverse=True)
    spaced = "|".join(word for word in found if not _UNSPACED.search(word))
    whole = rf"(?<![^\W\d_\u3040-\ud7af])(?:{spaced})(?![^\W\d_\u3040-\ud7af])"
    return re.compile("|".join([whole, *filter(_UNSPACED.search, found)]))
