"""Lays a recording under a graph. Whatever differs from the recording is the user's own, and stays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from srm_widgets.architecture import editing
from srm_widgets.architecture.graph import Graph
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name
from srm_widgets.architecture.profile import DEFAULT_PROFILE, Profile
from srm_widgets.architecture.recording import Recording


def measured(graph: Graph, recording: Recording) -> Graph:
    """The graph with this recording in place of any earlier one."""
    old, values, profiles = graph.recording, own_values(graph), own_profiles(graph)
    if old:
        recording = replace(recording, mix=old.mix, renamed=old.renamed)
    else:
        profiles = {name: each for name, each in profiles.items() if name != recording.mix and each != Profile()}
        recording = replace(recording, renamed={str(name): name for name in graph.modules if isinstance(name, int)})
    dropped = old.profiles.keys() - graph.profiles.keys() if old else set()
    kept = {name: each for name, each in recording.profiles.items() if name not in dropped} | profiles
    in_use = {name for each in profiles.values() for name in each.names()}
    modules = dict(recording.modules)
    for name, module in graph.modules.items():
        if name in modules and name not in values:
            modules[name] = module.with_source(modules[name])
        elif name in modules or name in values or name in in_use or not (old and name in old.modules):
            modules[name] = module
    kept = kept or {recording.mix: recording.profiles[recording.mix]}
    new = Graph(modules, kept, graph.profile if old and graph.profile in kept else next(iter(kept)), recording)
    removed = [name for name in old.modules if name not in graph.modules and name in modules] if old else []
    return editing.without(new, removed) if removed else new


def with_recording(graph: Graph, recording: Recording, name: str, parts: Mapping[str, Any]) -> Graph:
    """The graph with all of the recorded runs as this profile. Any transitions, entry or exit among `parts` win."""
    if graph.recording and graph.recording.mix != name:
        raise ValueError(
            f"The graph has a recording already, as the profile {graph.recording.mix!r}. Give that name to replace "
            "it, or give the files of both together."
        )
    graph = measured(graph, replace(recording, mix=name))
    assert graph.recording is not None
    if all(part is None for key, part in parts.items() if key != "traces"):
        return replace(graph, profile=name) if name in graph.profiles else graph
    is_redrawn = parts.get("transitions") is not None or parts.get("counts") is not None
    traces = graph.recording.profiles[name].traces if is_redrawn else None
    return graph.with_profile(name, {**parts, "traces": traces})


def as_measured(graph: Graph) -> Graph:
    """The graph with the recording's reliabilities and profiles again. Costs and positions stay."""
    if (recording := graph.recording) is None:
        return graph
    modules = {name: graph.modules.get(name, Module()).with_source(each) for name, each in recording.modules.items()}
    profile = graph.profile if graph.profile in recording.profiles else recording.mix
    return Graph(modules, recording.profiles, profile, recording)


def changes(graph: Graph) -> dict[Name, Any] | None:
    """The `modules` that make this graph from the traces of its recording; None if more than that has changed."""
    recording = graph.recording
    if not recording or recording.mix != DEFAULT_PROFILE or graph.profiles != recording.profiles or recording.renamed:
        return None
    own = set(own_values(graph))
    found = {name: each if name in own else each.with_source(Module()) for name, each in graph.modules.items()}
    if any(name not in own and graph.modules[name].runs != each.runs for name, each in recording.modules.items()):
        return None
    return {name: each.argument() for name, each in found.items() if each.given() or name not in recording.modules}


def own_values(graph: Graph) -> list[Name]:
    """The modules whose reliability the user gave."""
    found = graph.recording.modules if graph.recording else {}
    blank = Module()
    return [
        name for name, each in graph.modules.items() if blank.with_source(each) not in (blank, found.get(name, blank))
    ]


def own_profiles(graph: Graph) -> dict[str, Profile]:
    """The profiles that the user drew or changed."""
    found = graph.recording.profiles if graph.recording else {}
    return {name: each for name, each in graph.profiles.items() if each != found.get(name)}


def is_same_system(one: Recording, other: Recording) -> bool:
    """Whether they share over half of the modules of the one that has fewer."""
    first, second = ({name for route in each.routes for name in route.modules} for each in (one, other))
    return 2 * len(first & second) > min(len(first), len(second))
