"""A record's name as a person would say it. Only the data sets' names differ from their titles."""

import re

_TITLES = {
    "musa_evolving": "Musa's evolving program",
    "ntds": "NTDS",
    "tohma": "Tohma's data",
    "tropico": "TROPICO-R",
    "simulated_tracker": "A simulated tracker",
}


def title(name: str | None) -> str | None:
    if found := re.fullmatch(r"musa_(?:sys)?(\d+c?|ss\d[abc]?)(?:_(daily|hourly))?", name or ""):
        return f"Musa's System {found[1].upper()}" + f", {found[2]}" * bool(found[2])
    if found := re.fullmatch(r"(printer|tandem|tomcat)(\d)(?:_([a-z]+))?", name or ""):
        return " ".join(word.capitalize() for word in found.groups() if word)
    return _TITLES.get(name or "", name)
