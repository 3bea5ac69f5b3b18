"""Where modules stand in a drawing: in columns by their distance from the entry, folded to suit a screen."""

import math
from collections import deque
from collections.abc import Iterable, Mapping

from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.names import Name

Position = tuple[float, float]

MOST_DRAWN = 300
MOST_DRAWN_TRANSITIONS = 1500
_GAP, _ROW, _LOOP, _ASPECT = 64, 116, 40, 1.7
_SWEEPS = 6


def drawable(graph: Graph) -> bool:
    """Whether the graph is small enough for a drawing to be of use."""
    return len(graph.modules) <= MOST_DRAWN and len(graph.current.transitions) <= MOST_DRAWN_TRANSITIONS


def width(name: Name) -> int:
    """Of the box that holds this name."""
    return min(max(round(7.4 * len(str(name))) + 20, 76), 156)


def positions(graph: Graph) -> dict[Name, Position]:
    """Each module's centre. Those that have none of their own are laid out below those that have."""
    fixed = {
        name: (each.x, each.y) for name, each in graph.modules.items() if each.x is not None and each.y is not None
    }
    loose = arranged(graph, [name for name in graph.modules if name not in fixed])
    if fixed and loose:
        left = min(x for x, _ in fixed.values()) - min(x for x, _ in loose.values())
        top = max(y for _, y in fixed.values()) + _ROW - min(y for _, y in loose.values())
        loose = {name: (x + left, y + top) for name, (x, y) in loose.items()}
    return {name: fixed.get(name) or loose[name] for name in graph.modules}


def placed(graph: Graph, where: Mapping[Name, Position]) -> Graph:
    """The graph with its modules at these positions."""
    moved = {name: {"x": x, "y": y} for name, (x, y) in where.items() if graph.modules[name][-2:] != (x, y)}
    return graph.with_modules(moved) if moved else graph


def arranged(graph: Graph, names: Iterable[Name]) -> dict[Name, Position]:
    """Fresh positions for these modules. All the profiles count, so that one drawing suits them all."""
    successors: dict[Name, list[Name]] = {name: [] for name in names}
    if not successors:
        return {}
    neighbours: dict[Name, list[Name]] = {name: [] for name in successors}
    for source, target in dict.fromkeys(pair for profile in graph.profiles.values() for pair in profile.transitions):
        # In traces, rare short cuts join nearly every module to the entry. The usual order of the visits shows more.
        recording = graph.recording
        is_rare = (
            recording and {source, target} <= recording.modules.keys() and (source, target) not in recording.approaches
        )
        if source != target and source in successors and target in successors and not is_rare:
            successors[source].append(target)
            neighbours[source].append(target)
            neighbours[target].append(source)
    entries = [name for profile in graph.profiles.values() for name in profile.entry if name in successors]
    layers = _layers(successors, entries)
    _untangle(layers, neighbours)
    tallest = max(4, math.ceil(math.sqrt(len(successors))))
    looped = {source for each in graph.profiles.values() for source, target in each.transitions if source == target}
    return _folded([layer[k : k + tallest] for layer in layers for k in range(0, len(layer), tallest)], looped)


def _layers(successors: Mapping[Name, list[Name]], entries: list[Name]) -> list[list[Name]]:
    entered = {target for targets in successors.values() for target in targets}
    depth: dict[Name, int] = {}
    for roots in (entries, *([name] for name in sorted(successors, key=entered.__contains__))):
        queue = deque(root for root in dict.fromkeys(roots) if root not in depth)
        depth |= dict.fromkeys(queue, 0)
        while queue:
            for target in successors[source := queue.popleft()]:
                if target not in depth:
                    depth[target] = depth[source] + 1
                    queue.append(target)
    layers: list[list[Name]] = [[] for _ in range(max(depth.values()) + 1)]
    for name, k in depth.items():
        layers[k].append(name)
    return layers


def _untangle(layers: list[list[Name]], neighbours: Mapping[Name, list[Name]]) -> None:
    """Sorts each layer by the mean height of its modules' neighbours, to and fro, which removes most crossings."""
    height = {name: k - (len(layer) - 1) / 2 for layer in layers for k, name in enumerate(layer)}
    for sweep in range(_SWEEPS):
        for layer in reversed(layers) if sweep % 2 else layers:
            layer.sort(key=lambda name: sum(map(height.__getitem__, neighbours[name])) / max(len(neighbours[name]), 1))
            height |= {name: k - (len(layer) - 1) / 2 for k, name in enumerate(layer)}


def _folded(columns: list[list[Name]], looped: set[Name]) -> dict[Name, Position]:
    """A long run of columns turns at the edge and comes back below itself."""
    widths = [max(map(width, column)) + _GAP for column in columns]
    tallest = max(map(len, columns))
    bands = max(1, round(math.sqrt(sum(widths) / (_ASPECT * _ROW * tallest)))) if len(columns) > 5 else 1
    across = math.ceil(len(columns) / bands)
    slots = [k % across if k // across % 2 == 0 else across - 1 - k % across for k in range(len(columns))]
    room = [max(each for each, own in zip(widths, slots, strict=True) if own == slot) for slot in range(across)]
    found, top = {}, 0.0
    for first in range(0, len(columns), across):
        band = columns[first : first + across]
        rows = max(map(len, band))
        # The arrow from the band above would otherwise have its label on a module's loop.
        top += _LOOP * (first > 0 and band[0][0] in looped)
        for column, slot in zip(band, slots[first:], strict=False):
            for k, name in enumerate(column):
                found[name] = (sum(room[:slot]) + room[slot] / 2, top + _ROW * (k + (rows - len(column)) / 2))
        top += _ROW * rows
    return found
