"""Gets the issues out of the XML of Jira, Bugzilla or Redmine. A file that declares entities is refused."""

import re
from typing import Any

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.cells.stock import STAGES
from srm_widgets.reading.sheets.grid import Extent, Table, items_table
from srm_widgets.reading.sheets.source import FORMATS

_OPENING = re.compile(r"\s*+(?:<\?xml|<!--|<!doctype (?!html)|<(?:rss|bugzilla|issues)\b)", re.IGNORECASE)
_ISSUE_IN = {"channel": "item", "bugzilla": "bug", "issues": "issue"}
_LONGEST_FIELD, _LONGEST_TAG = 200, 100_000
_LONG_TAG = re.compile(rf"<\w[^<>]{{{_LONGEST_TAG}}}")


def is_xml(text: str) -> bool:
    """By how it opens."""
    return bool(_OPENING.match(text))


def parts(text: str) -> list[Table]:
    """The one table, with a column for each field of an issue."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, XMLParser

    limits.spend(text.count("<") + text.count("="), limits.SHEET_CELLS, "tags and attributes")
    if _LONG_TAG.search(text):
        limits.check(_LONGEST_TAG + 1, _LONGEST_TAG, "letters in a tag", "Export it again.")
    issues = _Issues()
    try:
        parser = XMLParser(target=issues, forbid_entities=True, forbid_external=True)
        parser.feed(text.lstrip())
        parser.close()
    except DefusedXmlException:
        raise DataError("The XML declares entities, which no tracker's export does. Export it again.") from None
    except ParseError as error:
        raise DataError(f"The XML is broken ({error}). Correct it there, or export it again.") from None
    if not issues.items:
        raise DataError(f"The XML holds no issues from Jira, Bugzilla or Redmine. Save the table as {FORMATS}.")
    return [items_table("XML", issues.items, Extent((len(issues.items),), issues.total))]


class _Issues:
    """Takes the parser's events, so that no tree is built and long texts are not kept."""

    def __init__(self) -> None:
        self.items: list[dict[str, list[str]]] = []
        self.total: int | None = None
        self._path: list[str] = []
        self._depth = 0
        """That of the issue being read, or 0 between issues."""
        self._field = self._text = ""

    def start(self, tag: str, attributes: dict[str, Any]) -> None:
        self._path.append(tag)
        limits.check(len(self._path), limits.JSON_DEPTH, "levels of nesting", "Export it again.")
        self._text = (
            STAGES.get(attributes.get("key", ""), "") if tag == "statusCategory" else attributes.get("name", "")
        )
        if self._depth:
            return
        if len(self._path) > 1 and _ISSUE_IN.get(self._path[-2]) == tag:
            self._depth = len(self._path)
            self.items.append({})
            limits.check(len(self.items), limits.ISSUES, "issues")
        elif re.fullmatch("[0-9]{1,15}", total := attributes.get("total") or attributes.get("total_count", "")):
            self.total = int(total)

    def data(self, text: str) -> None:
        if len(self._text) < _LONGEST_FIELD:
            self._text += text[:_LONGEST_FIELD]

    def end(self, tag: str) -> None:
        inside, text = self._path[self._depth :] if self._depth else [], self._text.strip()
        if tag == "customfieldname":
            self._field = f"Custom field ({text})"
        elif text and inside and (len(inside) == 1 or tag in ("label", "customfieldvalue")):
            self.items[-1].setdefault(self._field if tag == "customfieldvalue" else inside[0], []).append(text)
        if len(self._path) == self._depth:
            self._depth = 0
        self._path.pop()
        self._text = ""

    def close(self) -> None:
        """The parser calls this last."""
