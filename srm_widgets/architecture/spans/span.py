"""The little that is taken from a span, whatever its format."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

Link = Literal["called", "detached", "shared"]
"""Whether a span's parent waits for it, or does not; or whether it is the server's half of a client's span."""

PEER_KEYS = ("peer.service", "db.system.name", "db.system", "db.type", "messaging.system")


class Span(NamedTuple):
    """Text that is missing is empty. `start` is in nanoseconds, and `peer` is what a client span says that it calls."""

    trace: str
    id: str
    parent: str
    service: str
    operation: str
    start: float | None
    failed: bool
    peer: str = ""
    link: Link = "called"


def peer_in(attributes: Mapping[str, Any]) -> str:
    """The database, queue or service that a client span's attributes name."""
    for key in PEER_KEYS:
        if name := attributes.get(key):
            return str(name).strip()
    return ""
