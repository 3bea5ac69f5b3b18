"""A column of words, such as types, labels or components. Each distinct cell is looked at once."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import Listed, folded, text_of
from srm_widgets.reading.sheets.grid import Table, row_codes

_BETWEEN = re.compile(r"\s*[,;|\n，；、]\s*|(?<=\d)(?: +| ?[/&+] ?)(?=\d+\.\d)")


@dataclass(frozen=True)
class Tags:
    """Each row has a list of words, which is [""] if its cell is empty."""

    codes: Array
    lists: list[list[str]]

    def take(self, index: Any) -> "Tags":
        return Tags(self.codes[index], self.lists)

    def counts(self) -> dict[str, int]:
        """How many rows have each word, the commonest first. Spellings that differ only in case are one word."""
        exact: dict[str, int] = {}
        for items, count in zip(self.lists, np.bincount(self.codes).tolist(), strict=False):
            for item in items if count else ():
                exact[item] = exact.get(item, 0) + count
        spelt: dict[str, str] = {}
        found: dict[str, int] = {}
        for item, count in exact.items():
            name = spelt.setdefault(folded(item), item)
            found[name] = found.get(name, 0) + count
        return dict(sorted(found.items(), key=lambda pair: -pair[1]))

    def having(self, names: Iterable[str]) -> Array:
        """Which rows have one of these words, or just the words of one of these lists, such as "ui, db"."""
        asked = set(map(folded, names))
        matching = {item for item in {item for items in self.lists for item in items} if folded(item) in asked}
        lists = [parts for name in asked if len(parts := _BETWEEN.split(name)) > 1]
        return self.mapped(
            lambda items: not matching.isdisjoint(items) or (bool(lists) and list(map(folded, items)) in lists), bool
        )

    def mapped(self, function: Callable[[list[str]], Any], dtype: type = object) -> Array:
        """A value for each row, from its words."""
        return np.asarray(np.array(list(map(function, self.lists)), dtype)[self.codes])


def tags_of(table: Table, header: str) -> Tags:
    """From a column and its repeats, since Jira gives each label or component a column of its own."""
    # pandas calls them "Labels.1" and so on.
    repeat = re.compile(rf"{re.escape(header)}( #\d+|\.\d+)?")
    columns = [cells for name, cells in table.columns.items() if repeat.fullmatch(name)]
    codes = row_codes(columns)
    examples = np.zeros(codes.max() + 1, int)
    examples[codes] = np.arange(len(codes))
    lists = [[item for cells in columns for item in _items(header, cells[row]) if item] for row in examples.tolist()]
    if headers.meaning(header) in ("component", *headers.VERSIONS):
        lists = _parted(lists, are_versions=headers.meaning(header) != "component")
    return Tags(codes, [list(dict.fromkeys(items)) or [""] for items in lists])


def _items(header: str, cell: object) -> list[str]:
    if isinstance(cell, Listed):
        return cell.items
    if headers.meaning(header) == "labels":
        return [item.strip(" []'\"") for item in re.split("[,;]", text_of(cell))]
    return [text_of(cell)]


def _parted(lists: list[list[str]], *, are_versions: bool) -> list[list[str]]:
    """A name may have a comma of its own, so a cell is a list only if one of its parts is also in another cell.
    Among versions, only a number such as "1,5" needs that proof."""
    parts = {item: list(filter(None, _BETWEEN.split(item))) for items in lists for item in items}
    cells = Counter(part for each in parts.values() for part in set(map(folded, each)))
    spelt = {folded(item): item for item in parts}

    def is_list(item: str) -> bool:
        if re.fullmatch(r"\d+,\d+", item):
            return all(part in parts for part in parts[item])
        return are_versions or any(cells[folded(part)] > 1 for part in parts[item])

    parted = {
        item: [spelt.get(folded(part), part) for part in each]
        for item, each in parts.items()
        if each[1:] and is_list(item)
    }
    return [[part for item in items for part in parted.get(item, [item])] for items in lists]
