"""Small changes to a graph, each giving a new one. Transitions, entries and exits are those of the profile in use."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.names import Name, Pair, checked_name
from srm_widgets.architecture.profile import TOLERANCE, Profile
from srm_widgets.architecture.tables import links


def added(graph: Graph, name: object, fields: Mapping[str, Any]) -> Graph:
    """With a new module."""
    return graph.with_modules({_unused(graph, name): fields})


def renamed(graph: Graph, old: Name, new: object) -> Graph:
    """With a module called something else, in every profile and trace, and in any later recording."""
    if str(checked_name(new)) == str(old):
        return graph
    name = _unused(graph, new)
    if recording := graph.recording:
        now = {str(each): each for each in recording.modules if each not in recording.renamed.values()}
        own = {recorded: name for recorded, each in {**now, **recording.renamed}.items() if each == old}
        graph = replace(graph, recording=replace(recording, renamed={**recording.renamed, **own}))
    return _mapped(graph, lambda each: name if each == old else each)


def without(graph: Graph, things: Iterable[Any]) -> Graph:
    """Without these transitions, and without these modules in any profile or trace."""
    names, modules, transitions = graph.names(), set(), dict(graph.current.transitions)
    for thing in things:
        if not isinstance(thing, tuple):
            modules.add(names.find(thing))
        elif (pair := tuple(map(names.find, thing))) in transitions:
            del transitions[pair[0], pair[1]]
        else:
            raise ValueError(f"There is no transition {' → '.join(map(repr, thing))} in the profile {graph.profile!r}.")
    return _mapped(graph.with_current(transitions=transitions), lambda each: None if each in modules else each)


def with_transitions(graph: Graph, source: Any) -> Graph:
    """With these transitions added or changed, and the others as they were."""
    found = links(source, False)
    if None not in found or found[None].counted:
        raise ValueError("Counts, and tables that name profiles, replace a whole profile. Use with_profile().")
    new = graph.current.with_links(found[None], graph.names())
    return graph.with_current(
        transitions={**graph.current.transitions, **new.transitions}, entry=new.entry, exit=new.exit
    )


def connected(graph: Graph, pair: Pair) -> Graph:
    """With a new transition, which takes the probability that its module has to spare, if that is clear."""
    leaving = graph.current.leaving(pair[0])
    if pair in leaving:
        return graph
    spare = _spare(leaving)
    unclear = None in leaving.values() or pair[0] in graph.current.exit or (pair[0] == pair[1] and not leaving)
    return with_transitions(graph, {pair: None if unclear or spare <= TOLERANCE else spare})


def with_probability(graph: Graph, pair: Pair, value: float | None) -> Graph:
    """With one probability set. A module's second way out takes its first value from the one that had it all."""
    leaving = graph.current.leaving(pair[0])
    graph = with_transitions(graph, {pair: value})
    if value is not None and leaving.pop(pair, 0) is None and list(leaving.values()) == [1]:
        return with_transitions(graph, dict.fromkeys(leaving, _spare({pair: value})))
    return graph


def normalised(graph: Graph, name: Name) -> Graph:
    """With a module's ways out summing to 1. Blanks share what is spare or, if nothing is, count as average ways."""
    leaving: dict[Any, float | None] = {**graph.current.leaving(name)}
    if name in graph.current.exit:
        leaving["end"] = None
    known = [value for value in leaving.values() if value is not None]
    spare, blanks = _spare(leaving), len(leaving) - len(known)
    filler = spare / blanks if blanks and spare > TOLERANCE else math.fsum(known) / max(len(known), 1)
    weights = {pair: filler if value is None else value for pair, value in leaving.items()}
    total = math.fsum(weights.values())
    shares = {pair: weight / total if total else 1 / len(weights) for pair, weight in weights.items() if pair != "end"}
    return with_transitions(graph, shares)


def with_entry(graph: Graph, name: Name, wanted: bool) -> Graph:
    """With a module marked as an entry or not. The other entries keep their proportions."""
    if wanted == (name in graph.current.entry):
        return graph
    others = {each: share for each, share in graph.current.entry.items() if each != name}
    own = {name: 1 / (len(others) + 1)} if wanted else {}
    return graph.with_current(entry=scaled(others, 1 - own.get(name, 0)) | own)


def with_entry_share(graph: Graph, name: Name, share: float | None) -> Graph:
    """With this share of the runs starting at one entry, and the rest at the others."""
    own = graph.current.with_ends({name: share}, None, graph.names()).entry
    others = {each: share for each, share in graph.current.entry.items() if each != name}
    return graph.with_current(entry={**graph.current.entry, **scaled(others, 1 - own[name]), **own})


def with_exit(graph: Graph, name: Name, wanted: bool) -> Graph:
    """With a module marked as an exit or not."""
    return graph.with_current(exit=graph.current.exit | {name} if wanted else graph.current.exit - {name})


def profile_copied(graph: Graph, name: object) -> Graph:
    """With a copy of the profile in use, which takes over from it."""
    new = _unused_profile(graph, name)
    return replace(graph, profiles={**graph.profiles, new: graph.current}, profile=new)


def profile_renamed(graph: Graph, name: object) -> Graph:
    """With the profile in use called something else."""
    new = graph.profile if name == graph.profile else _unused_profile(graph, name)
    profiles = {new if key == graph.profile else key: profile for key, profile in graph.profiles.items()}
    return replace(graph, profiles=profiles, profile=new)


def profile_removed(graph: Graph) -> Graph:
    """Without the profile in use."""
    profiles = {key: profile for key, profile in graph.profiles.items() if key != graph.profile}
    if not profiles:
        raise ValueError("This is the only profile, so it stays. Add another first.")
    return replace(graph, profiles=profiles, profile=next(iter(profiles)))


def _unused(graph: Graph, name: object) -> Name:
    if (new := checked_name(name)) in graph.names():
        raise ValueError(f"There is already a module {new!r}. Choose another name.")
    return new


def _unused_profile(graph: Graph, name: object) -> str:
    if (new := str(checked_name(name, "profile"))) in graph.profiles:
        raise ValueError(f"There is already a profile {new!r}. Choose another name.")
    return new


def _spare(leaving: Mapping[Any, float | None]) -> float:
    """What the probabilities leave of 1, rounded so that 0.7 leaves 0.3."""
    return round(1 - math.fsum(value or 0 for value in leaving.values()), 15)


def scaled(shares: Mapping[Any, float], total: float) -> dict[Any, float]:
    """The shares in the same proportions, with this sum."""
    now = math.fsum(shares.values())
    return {name: total * (share / now if now else 1 / len(shares)) for name, share in shares.items()}


def _mapped(graph: Graph, new: Callable[[Name], Any]) -> Graph:
    """With every name replaced. Whatever belongs to a module that becomes None is dropped."""

    def kept(names: Iterable[Name]) -> tuple[Name, ...]:
        return tuple(name for name in map(new, names) if name is not None)

    def profile(old: Profile) -> Profile:
        entry = {new(name): share for name, share in old.entry.items() if new(name) is not None}
        return Profile(
            {(ends[0], ends[1]): value for pair, value in old.transitions.items() if len(ends := kept(pair)) == 2},
            entry if len(entry) == len(old.entry) else scaled(entry, 1),
            frozenset(kept(old.exit)),
            tuple(filter(None, map(kept, old.traces))),
        )

    modules = {new(name): module for name, module in graph.modules.items() if new(name) is not None}
    return replace(graph, modules=modules, profiles={name: profile(each) for name, each in graph.profiles.items()})
