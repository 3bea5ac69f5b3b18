"""What each tracker's file must give, and what they have in common."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias
from urllib.parse import quote, urlencode, urljoin, urlsplit

import pandas as pd

from srm_widgets.data.checks import DataError
from srm_widgets.reading.address import Address
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Refusal, Web

Issue: TypeAlias = dict[str, Any]
_TABS = "issues|pulls?|labels|milestones?|projects|actions|wiki|releases|tags|branches|commits?|tree|blob|src|activity"


class Page(NamedTuple):
    issues: list[Issue]
    total: int | None = None
    """How many the tracker says that there are on all pages."""


class Project(NamedTuple):
    """A project that an address may stand for. Only its tracker's first answer shows whether it does."""

    address: str
    name: str
    token: Token
    api: str
    """Where its requests go."""
    pages: Callable[[Web, pd.Timestamp | None], Iterator[Page]]
    """All of its issues, or those that were updated since a moment in UTC."""
    key: str
    """The field that tells its issues apart."""
    kept: Callable[[Issue], Issue | None]
    """The fields that the reader uses, under their names in an export; None for what is no issue."""
    is_whole: bool = True
    is_filtered: bool = False
    """Whether the address had a filter that is not applied."""


def url(site: str, *path: str, **query: object) -> str:
    """Parts of the query that are None are left out."""
    asked = urlencode({name: value for name, value in query.items() if value is not None}, quote_via=quote)
    return "/".join([site, *(quote(each, safe="") for each in path)]) + f"?{asked}" * bool(asked)


def stamp(moment: pd.Timestamp | None) -> str | None:
    return None if moment is None else f"{moment:%Y-%m-%dT%H:%M:%SZ}"


def repository(address: Address) -> tuple[str, ...]:
    """The path as far as a repository's name, which follows its owner's, as on GitHub and Gitea. It may be empty."""
    stop = next((k for k, each in enumerate(address.path) if k > 1 and re.fullmatch(_TABS, each)), len(address.path))
    return (*address.path[: stop - 1], address.path[stop - 1].removesuffix(".git")) if stop > 1 else ()


def has_filter(address: Address, rest: Sequence[str]) -> bool:
    """Whether the page lists only some labels, milestones or people. `rest` is the path after the project's."""
    search = re.sub(r"\b(is|state|sort):\S+", "", address.query.get("q", "")).strip()
    chosen = (
        value for name, value in address.query.items() if re.search("label|milestone|assignee|author|search", name)
    )
    return bool(search or set(chosen) - {"0"} or (rest[1:] and re.fullmatch("labels|milestones?", rest[0])))


def linked(web: Web, first: str, total: str = "") -> Iterator[Page]:
    """Pages that each link to the next. `total` is the header that counts the issues."""
    link: str | None = first
    while link:
        reply = web.get(link)
        count = reply.headers.get(total, "")
        # Only a cursor of GitLab's may lead past the last issue.
        may_be_empty = link == first or ("pagination=keyset" in first and "cursor=" in link)
        yield page(reply.body, int(count) if count.isdecimal() else None, may_be_empty)
        # A server may not know its own name, so the link is followed at the site that answered, whatever it says.
        following = urlsplit(urljoin(reply.url, reply.next or ""))
        link = reply.next and f"{Address.of(reply.url).site}/{following.path.lstrip('/')}?{following.query}"


def page(issues: Any, total: Any, may_be_empty: bool) -> Page:
    if not isinstance(issues, list) or not all(isinstance(each, dict) for each in issues):
        raise Refusal("The site's answer is no list of issues.", "Check the address.", 404)
    if not (issues or may_be_empty):
        raise DataError("The tracker promised more issues, but sent an empty page.", "Nothing was loaded. Try again.")
    return Page(issues, total if isinstance(total, int) else None)


def names(items: Any) -> list[str]:
    """From a list of names, or of things that have names."""
    return [each if isinstance(each, str) else each["name"] for each in items or ()]


def name(thing: Any, field: str = "name") -> str | None:
    return thing[field] if thing else None
