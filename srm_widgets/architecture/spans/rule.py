"""The rule that turns one trace's spans into a run: its visits, whether it failed, and which visit is to blame."""

from collections import defaultdict
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from srm_widgets.architecture.spans.span import Span


class Broken(Exception):
    """A trace that cannot be counted. Its argument is the kind of fault."""


class Run(NamedTuple):
    """`visits` has a service and an operation for each, and ends at the culprit if the run `failed`.

    `handled` has those whose errors did no harm, and `mended` the kinds of fault that could be put right.
    """

    visits: list[tuple[str, str]]
    failed: bool
    handled: list[tuple[str, str]]
    mended: set[str]


def run_of(spans: list[Span]) -> Run:
    """A visit is a span that enters a service, or a call to something that has no spans of its own.

    A run fails if its first visit does. The blame goes down from there, each time to the last callee that failed.
    """
    root, children, mended = _tree(spans)
    # Each visit is its start, its number, its caller's number, whether it failed, and where it went.
    visits: list[tuple[Any, int, int | None, bool, tuple[str, str]]] = []
    stack: list[tuple[Span, Any, int | None, str, str]] = [(root, root.start, None, "", "")]
    while stack:
        span, earliest, caller, outer_service, outer_peer = stack.pop()
        _, key, _, service, operation, start, failed, peer, link = span
        if start < earliest:
            start = earliest
            mended.add("clock")
        if link == "detached":
            caller = None
        below = children.pop(key, ())
        if service != outer_service:
            visits.append((start, len(visits), caller, failed, (service, operation)))
            caller = len(visits) - 1
        # A client span that has a service to itself stands for its peer already, and so does one inside another.
        is_call = peer and peer != outer_peer and (service == outer_service or (span is root and peer != service))
        if is_call and all(each.service == service for each in below):
            visits.append((start, len(visits), caller, failed, (peer, operation)))
            caller = len(visits) - 1
        for child in below:
            stack.append((child, start, caller, service, peer))
    if children:
        raise Broken("loop")
    visits.sort(key=itemgetter(0))
    route = [visit[4] for visit in visits]
    if not root.failed:
        return Run(route, False, [visit[4] for visit in visits if visit[3]], mended)
    last_to_fail = {caller: place for place, (_, _, caller, failed, _) in enumerate(visits) if failed}
    culprit = 0
    while (number := visits[culprit][1]) in last_to_fail:
        culprit = last_to_fail[number]
    return Run(route[: culprit + 1], True, [], mended)


def _tree(spans: list[Span]) -> tuple[Span, dict[str, list[Span]], set[str]]:
    """The root; each span's children by its id, with the latest first; and what had to be mended."""
    mended = set()
    if "shared" in map(attrgetter("link"), spans):
        spans = _unshared(spans)
    if len(ids := set(map(attrgetter("id"), spans))) < len(spans):
        spans = list(dict.fromkeys(spans))
        if len(ids) < len(spans):
            raise Broken("clash")
        mended.add("twice")
    if "" in ids or "" in map(attrgetter("service"), spans) or None in map(attrgetter("start"), spans):
        raise Broken("blank")
    children = defaultdict(list)
    for span in sorted(spans, key=attrgetter("start"))[::-1]:
        children[span.parent].append(span)
    # Some tools write an id of zeros where there is no parent.
    absent = children.keys() - ids
    if any(parent.strip("0") for parent in absent):
        raise Broken("orphan")
    roots = [span for parent in absent for span in children.pop(parent)]
    if len(roots) != 1:
        raise Broken("roots" if roots else "loop")
    return roots[0], children, mended


def _unshared(spans: list[Span]) -> list[Span]:
    """Gives the server's half of a shared span an id of its own, below the client's half and above its own spans."""
    clients = {span.id for span in spans if span.link != "shared"}
    halves = {(span.id, span.service) for span in spans if span.link == "shared" and span.id in clients}

    def linked(span: Span) -> Span:
        if span.link == "shared" and span.id in clients:
            return span._replace(id=f"{span.id} {span.service}", parent=span.id)
        return span._replace(parent=f"{span.parent} {span.service}") if (span.parent, span.service) in halves else span

    return list(map(linked, spans))
