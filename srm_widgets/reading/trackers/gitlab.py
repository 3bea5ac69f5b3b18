"""GitLab, hosted or a team's own."""

import functools
import itertools
from collections.abc import Iterator

import pandas as pd

from srm_widgets.reading.address import Address
from srm_widgets.reading.trackers.project import Issue, Page, Project, has_filter, linked, name, names, stamp, url
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Refusal, Web

HOSTS = r"gitlab\.com"
_TOKEN = Token(("GITLAB_TOKEN", "GITLAB_PRIVATE_TOKEN"), ("GITLAB_URL", "GITLAB_HOST"), "https://gitlab.com")


def projects(address: Address) -> Iterator[Project]:
    """Groups may be nested, so the first part of the path is either a group or the server's folder."""
    path = list(itertools.takewhile(lambda each: each not in ("-", "issues"), address.path))
    if path[:1] == ["groups"]:
        return
    is_filtered = has_filter(address, address.path[len(path) + 1 :])
    for folders in range(min(len(path) - 1, 1 if address.host == "gitlab.com" else 2)):
        own, api = "/".join(path[folders:]).removesuffix(".git"), url(address.site, *path[:folders], "api", "v4")
        pages = functools.partial(_pages, url(api, "projects", own, "issues"))
        home = url(address.site, *path[:folders], *own.split("/"))
        yield Project(home, own, _TOKEN, api, pages, "iid", _kept, is_filtered=is_filtered)


def _pages(issues: str, web: Web, since: pd.Timestamp | None) -> Iterator[Page]:
    query = {"scope": "all", "per_page": 100, "order_by": "created_at", "sort": "asc", "updated_after": stamp(since)}
    pages = linked(web, url(issues, **query), "X-Total")
    first = next(pages)
    # Above 10,000 issues there is no total, and numbered pages may stop at a cap. An older server has no other kind.
    if first.total is None and len(first.issues) == query["per_page"]:
        try:
            first, pages = next(by_cursor := linked(web, url(issues, **query, pagination="keyset"))), by_cursor
        except Refusal as refusal:
            if refusal.status not in (400, 405):
                raise
    yield first
    yield from pages


def _kept(issue: Issue) -> Issue:
    found = {field: issue[field] for field in ("iid", "created_at", "state")}
    found |= {field: issue.get(field) for field in ("closed_at", "updated_at")}
    found |= {"labels": names(issue.get("labels")), "milestone": name(issue.get("milestone"), "title")}
    return found | {"state_reason": "duplicate" if (issue.get("_links") or {}).get("closed_as_duplicate_of") else None}
