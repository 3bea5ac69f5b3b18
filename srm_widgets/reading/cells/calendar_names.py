"""The names of months, weekdays and halves of the day, from CLDR. Other languages load only once English fails."""

import functools
from typing import NamedTuple

from srm_widgets.reading.cells import words

_ENGLISH = ("en",)
# Croatian is left out: its names for June, July and October are Polish or Czech names for other months.
_OTHERS = (
    *("es", "pt", "fr", "de", "de_AT", "it", "pl", "ru", "ja", "zh", "ko"),
    *("bg", "ca", "cs", "da", "el", "et", "fi", "hu", "id", "nb", "nl", "ro", "sk", "sv", "tr", "uk"),
)
_HALVES = {"am": "am", "morning": "am", "pm": "pm", "afternoon": "pm", "evening": "pm"}


class _Names(NamedTuple):
    months: set[tuple[str, int]]
    weekdays: set[str]
    halves: dict[str, str]


@functools.lru_cache(maxsize=4096)
def month(text: str) -> int:
    """The number of the month that has this name, or whose name begins so; or 0."""
    key = _key(text)
    for languages in (_ENGLISH, _OTHERS):
        months = _names(languages).months
        found = {number for name, number in months if name == key}
        found = found or {number for name, number in months if name.startswith(key) and len(key) > 2}
        if len(found) == 1:
            return found.pop()
    return 3 if words.says(text, "march") else 0


def is_weekday(text: str) -> bool:
    """Whether this is a weekday's name, or the start of one."""
    key = _key(text)
    return bool(key) and any(
        name == key or (name.startswith(key) and len(key) > 1)
        for languages in (_ENGLISH, _OTHERS)
        for name in _names(languages).weekdays
    )


def half_of_day(text: str) -> str | None:
    """ "am" or "pm", if the text means either."""
    return _names(_ENGLISH).halves.get(_key(text)) or _names(_OTHERS).halves.get(_key(text))


def _key(text: str) -> str:
    return words.bare(text).replace(" ", "")


@functools.cache
def _names(languages: tuple[str, ...]) -> _Names:
    from babel import Locale

    found = _Names(set(), set(), {})
    for locale in map(Locale.parse, languages):
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                found.months.update((_key(name), number) for number, name in locale.months[context][width].items())
                found.weekdays.update(map(_key, locale.days[context][width].values()))
                for period, name in locale.day_periods[context][width].items():
                    if half := _HALVES.get(period.rstrip("12")):
                        found.halves.setdefault(_key(name), half)
    return found
