"""What is missing or wrong in a graph, module by module."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed, units
from srm_widgets.architecture.chain import Chain
from srm_widgets.architecture.module import Module
from srm_widgets.architecture.names import Name, some
from srm_widgets.architecture.profile import TOLERANCE
from srm_widgets.architecture.recording import FAULTS, REMARKS, Recording
from srm_widgets.fitting.fit import solution_of
from srm_widgets.models.nhpp import NHPP

_MOST_TOLD = 5
_LEAST_ENDING = 1e-14


class Problem(NamedTuple):
    """`blocks` is whether it stands in the way of an answer. `modules` is empty if it concerns the whole graph."""

    kind: str
    modules: tuple[Name, ...]
    cause: str
    cure: str
    blocks: bool = True

    def __str__(self) -> str:
        return f"{self.cause}. {self.cure}."


def message_for(problems: Sequence[Problem]) -> str:
    """The first few problems, as one message."""
    rest = len(problems) - _MOST_TOLD
    return " ".join([*map(str, problems[:_MOST_TOLD]), *([f"problems() lists {rest:,} more."] if rest > 0 else [])])


def of_chain(names: Sequence[Name], chain: Chain, used: Array) -> Iterator[Problem]:
    """Faults in a profile's structure. Those of modules that are not `used` block nothing."""

    def each(kind: str, where: Array, cause: str, cure: str) -> Iterator[Problem]:
        for k in np.flatnonzero(where).tolist():
            words = cause.format(name=repr(names[k]), total=f"{chain.total[k]:.7g}")
            yield Problem(kind, (names[k],), words, cure, bool(used[k]))

    total, is_exit = chain.total, chain.is_exit
    if not chain.start.any():
        yield Problem("entry", (), "There is no entry", "Mark the module where a run starts")
    elif abs(chain.start.sum() - 1) > TOLERANCE:
        entries = [names[k] for k in np.flatnonzero(chain.start).tolist()]
        cause = f"The chances of entering at {some(entries)} sum to {chain.start.sum():.7g}, not 1"
        yield Problem("entry", tuple(entries), cause, "Correct them")
    if not is_exit.any():
        yield Problem("exit", (), "There is no exit", "Mark the module where a run ends")
    yield from each("sum", np.isnan(total), "A transition out of module {name} has no probability", "Give it one")
    yield from each(
        "sum",
        ~is_exit & (total > 0) & (np.abs(total - 1) > TOLERANCE),
        "The probabilities out of module {name} sum to {total}, not 1",
        "Correct them, or normalise them",
    )
    yield from each(
        "sum",
        is_exit & (total > 1 - _LEAST_ENDING),
        "Module {name} is an exit, but the probabilities out of it sum to {total}, so no run ends there",
        "Lower them to leave the chance of ending, or choose another exit",
    )
    yield from each(
        "dead end", ~is_exit & (total == 0), "Module {name} is a dead end", "Give it a transition, or make it an exit"
    )
    for loop in chain.closed_classes():
        members = [names[k] for k in loop]
        cause = f"The loop through {some(members)} has no way out"
        cure = "Add a transition that leaves it, or an exit inside it"
        yield Problem("loop", tuple(members), cause, cure, bool(used[loop[0]]))


def unreachable(names: Sequence[Name], reached: Array, by_traces: bool) -> Iterator[Problem]:
    """The modules that no profile uses."""
    how = "is in no trace" if by_traces else "cannot be reached from the entry"
    cure = "Load traces that go through it, or remove it" if by_traces else "Add a transition to it, or remove it"
    for k in np.flatnonzero(~reached).tolist():
        yield Problem("unreachable", (names[k],), f"Module {names[k]!r} {how}, so it counts for nothing", cure, False)


def of_left_out(recording: Recording) -> Iterator[Problem]:
    """The traces that were not counted, by their fault."""
    for fault, (count, ids) in recording.broken.items():
        which = listed([*ids[:3], *[f"{count - 3:,} more"] * (count > 3)])
        cause = f"{counted(count, 'trace')} could not be counted, since {FAULTS[fault]}: {which}"
        yield Problem("left out", (), cause, "If such traces fail more often, the reliability is too high", False)


def of_recording(recording: Recording, modules: Mapping[Name, Module]) -> Iterator[Problem]:
    """What was wrong with the traces, and what they could not show."""
    yield from of_left_out(recording)
    for kind, count in recording.remarks.items():
        yield Problem(kind, (), REMARKS[kind][0].format(counted(count, "trace")), REMARKS[kind][1], False)
    for name in (name for name in recording.impassable if name in modules):
        cause = f"Every run that came to module {name!r} failed, so the gain from mending it is rough"
        yield Problem("impassable", (name,), cause, "Record again once it is mended", False)


def of_modules(modules: Mapping[Name, Module], known: Array, used: Array) -> Iterator[Problem]:
    """Modules whose reliability in one visit is not known, or not to be trusted."""
    for (name, module), is_known, is_used in zip(modules.items(), known.tolist(), used.tolist(), strict=True):
        if module.fit is not None:
            yield from _of_fit(name, module, is_used)
            if module.visit_time is None:
                cure = f"Say how long a visit takes, in {units(module.fit.data.unit)}"
                yield Problem("reliability", (name,), f"Module {name!r} has no time per visit", cure, is_used)
            elif not is_known and module.fit.status != "failed":
                cause = f"The fit of module {name!r} says nothing about the time after its record"
                yield Problem("fit", (name,), cause, "Choose another model", is_used)
        elif not is_known:
            cure = "Give it a number, passes out of runs, or a fit to its failures"
            yield Problem("reliability", (name,), f"Module {name!r} has no reliability", cure, is_used)


def of_additive(modules: Mapping[Name, Module]) -> Iterator[Problem]:
    """Intensities add only if every module is a Poisson process, and all are timed in the same unit."""
    first = None
    for name, module in modules.items():
        if module.fit is None:
            cause = f"Module {name!r} has no growth fit, which the additive model needs"
            yield Problem("fit", (name,), cause, "Give it a fit to its own failures")
            continue
        yield from _of_fit(name, module, True)
        if not isinstance(module.fit.model, NHPP):
            cause = f"Module {name!r} is fitted with {module.fit.model.title}, which is not a Poisson process"
            yield Problem("fit", (name,), cause, "Fit it with one, such as Goel-Okumoto")
        first = first or (name, module.fit.data.unit)
        if (unit := module.fit.data.unit) != first[1]:
            cause = f"Module {name!r} is timed in {units(unit)}, but {first[0]!r} in {units(first[1])}"
            yield Problem("fit", (name,), cause, "Give all the records the same unit")


def _of_fit(name: Name, module: Module, used: bool) -> Iterator[Problem]:
    if module.fit is not None and module.fit.status == "failed":
        yield Problem("fit", (name,), f"The fit of module {name!r} failed", module.fit.message.rstrip("."), used)
    elif module.fit is not None and solution_of(module.fit).shortage:
        cause = f"The fit of module {name!r} rests on too few failures to predict from"
        yield Problem("fit", (name,), cause, "Test it for longer, or give passes out of runs", False)
