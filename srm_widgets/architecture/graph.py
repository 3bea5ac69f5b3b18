"""Modules and profiles together, and how they are built from what users give and turned back into it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from srm_widgets._text import unknown
from srm_widgets.architecture import tables
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, Names, checked_name
from srm_widgets.architecture.profile import DEFAULT_PROFILE, Profile
from srm_widgets.architecture.recording import Recording

_PARTS = ("transitions", "counts", "traces", "entry", "exit")
_BLANK = Module()


@dataclass(frozen=True)
class Graph:
    """Every name in a profile is one of the modules. Beyond that, anything may be missing."""

    modules: Mapping[Name, Module] = field(default_factory=dict)
    profiles: Mapping[str, Profile] = field(default_factory=lambda: {DEFAULT_PROFILE: Profile()})
    profile: str = DEFAULT_PROFILE
    recording: Recording | None = None
    """The traces from which it was measured, however it has been changed since."""

    @property
    def current(self) -> Profile:
        return self.profiles[self.profile]

    def names(self) -> Names:
        return Names(self.modules)

    def profile_named(self, name: object) -> str:
        """The name of a profile that exists."""
        if (found := str(checked_name(name, "profile"))) not in self.profiles:
            raise ValueError(unknown("profile", name, self.profiles))
        return found

    def with_current(self, **changes: Any) -> "Graph":
        """The graph with some fields of the profile in use replaced."""
        return replace(self, profiles={**self.profiles, self.profile: replace(self.current, **changes)})

    def with_modules(self, source: Any) -> "Graph":
        """The graph with these modules added or changed."""
        names, modules, seen = self.names(), dict(self.modules), set()
        for given, value in _module_items(source):
            if (name := names.admit(given)) in seen:
                raise ValueError(f"Module {given!r} is given twice. Keep one, or rename the other.")
            seen.add(name)
            modules[name] = modules.get(name, _BLANK).changed(name, value)
        return replace(self, modules=modules)

    def with_profile(self, name: object, parts: Mapping[str, Any], base: Profile | None = None) -> "Graph":
        """The graph with a profile made of these of _PARTS, and otherwise like `base`; it becomes the one in use.

        With no name, a table may name several profiles. Counts and traces may bring in new modules.
        """
        transitions, counts, traces, entry, exit = map(parts.get, _PARTS)
        if transitions is not None and counts is not None:
            raise ValueError("Give transitions or counts, not both.")
        own = None if name is None else str(checked_name(name, "profile"))
        source = counts if transitions is None else transitions
        found: Mapping[str | None, tables.Links | None]
        found = {None: None} if source is None else tables.links(source, counts is not None)
        if own is not None and None not in found:
            if len(found) > 1 and own not in found:
                raise ValueError(unknown("profile in the table called", own, map(str, found)))
            found = {own: found.get(own) or next(iter(found.values()))}
        names, made = self.names(), {}
        for key, links in found.items():
            key = key or own or self.profile
            profile = base or self.profiles.get(key, self.current)
            if traces is not None:
                profile = profile.with_traces(traces, names, estimate=links is None)
            elif links is not None:
                profile = replace(profile, traces=())  # They were runs of the transitions that are now replaced.
            profile = profile if links is None else profile.with_links(links, names)
            made[key] = profile.with_ends(entry, exit, names)
        modules = {**self.modules, **dict.fromkeys(names.added, _BLANK)}
        return Graph(modules, {**self.profiles, **made}, next(iter(made)), self.recording)

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments from which `build` makes an equal graph, but for its recording."""
        modules = {name: module.argument() for name, module in self.modules.items()}
        profiles = {name: self._parts(profile) for name, profile in self.profiles.items()}
        if list(profiles) == [DEFAULT_PROFILE]:
            return {"modules": modules, **profiles[DEFAULT_PROFILE]}
        return {"modules": modules, "profiles": profiles, "profile": self.profile}

    def exits(self, profile: Profile) -> tuple[Name, ...]:
        """A profile's exits, in the order of the modules."""
        return tuple(name for name in self.modules if name in profile.exit)

    def frames(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A table of the modules and one of the transitions. A blank `from` marks an entry; a blank `to`, an exit."""
        given = [module.given() for module in self.modules.values()]
        used = [name for name in Module._fields if name == "reliability" or any(name in each for each in given)]
        modules = pd.DataFrame(given, columns=used).astype(
            {name: "Int64" for name in ("passes", "runs") if name in used}
        )
        modules.insert(0, "module", pd.Series(list(self.modules), dtype=object))
        rows: list[tuple[Any, ...]] = []
        for name, profile in self.profiles.items():
            rows += [(name, None, target, share) for target, share in profile.entry.items()]
            rows += [(name, *pair, value) for pair, value in profile.transitions.items()]
            rows += [(name, source, None, None) for source in self.exits(profile)]
        links = pd.DataFrame(rows, columns=["profile", "from", "to", "probability"], dtype=object)
        links = links.astype({"probability": float})
        return modules, links.drop(columns="profile") if list(self.profiles) == [DEFAULT_PROFILE] else links

    def _parts(self, profile: Profile) -> dict[str, Any]:
        parts: dict[str, Any] = {"transitions": dict(profile.transitions)}
        if profile.entry:
            parts["entry"] = next(iter(profile.entry)) if list(profile.entry.values()) == [1] else dict(profile.entry)
        if exits := self.exits(profile):
            parts["exit"] = exits[0] if len(exits) == 1 else exits
        return parts | ({"traces": profile.traces} if profile.traces else {})


def build(modules: Any, parts: Mapping[str, Any], profiles: Any, profile: object) -> Graph:
    """The graph for the arguments of `Architecture`."""
    graph = Graph({}, {}).with_modules({} if modules is None else modules)
    if not profiles or any(parts[part] is not None for part in _PARTS[:3]):
        graph = graph.with_profile(None if profiles else _first_name(parts, profile), parts, Profile())
    return with_profiles(graph, parts, profiles, profile)


def with_profiles(graph: Graph, parts: Mapping[str, Any], profiles: Any, profile: object) -> Graph:
    """The graph with these further profiles, which share the entry and the exit among `parts`."""
    if not isinstance(profiles, Mapping | None):
        raise TypeError("profiles maps each profile's name to its transitions.")
    shared = Profile().with_ends(parts["entry"], parts["exit"], graph.names()) if profiles else None
    for name, own in (profiles or {}).items():
        if str(checked_name(name, "profile")) in graph.profiles:
            raise ValueError(f"The profile {name!r} is given twice. Rename one.")
        in_parts = isinstance(own, Mapping) and own and all(isinstance(key, str) for key in own)
        for key in own if in_parts else ():
            if key not in _PARTS:
                raise ValueError(unknown("part of a profile called", key, _PARTS))
        graph = graph.with_profile(name, own if in_parts else {"transitions": own}, shared)
    return replace(graph, profile=next(iter(graph.profiles)) if profile is None else graph.profile_named(profile))


def _first_name(parts: Mapping[str, Any], profile: object) -> object:
    """`profile` names the only profile, unless a table brings names of its own to choose among."""
    for source in (parts["transitions"], parts["counts"]):
        if profile is not None and tables.is_table(source) and None not in tables.links(source, False):
            return None
    return profile


def _module_items(source: Any) -> Iterable[tuple[Any, Any]]:
    if tables.is_table(source):
        return tables.modules(tables.as_frame(source))
    if isinstance(source, Mapping | pd.Series):
        return source.items()
    raise TypeError("Modules are a mapping such as {'ui': 0.999, 'db': 0.99}, a DataFrame or a CSV file's path.")
