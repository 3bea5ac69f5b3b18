"""Jira Cloud and Jira Data Center."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from srm_widgets.reading.address import Address
from srm_widgets.reading.cells.stock import STAGES
from srm_widgets.reading.trackers.project import Issue, Page, Project, has_filter, name, names, page, url
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Refusal, Web

HOSTS = r".+\.atlassian\.net"
_TOKEN = Token(
    ("JIRA_API_TOKEN", "JIRA_TOKEN"), ("JIRA_URL", "JIRA_SERVER", "JIRA_BASE_URL"), user_names=("JIRA_EMAIL",)
)
_DATES = ("created", "updated", "resolutiondate", "statuscategorychangedate")
_NAMED, _LISTS = ("issuetype", "status", "resolution", "priority"), ("labels", "components", "versions", "fixVersions")
_FIELDS = ",".join(_DATES + _NAMED + _LISTS)
_KEY = re.compile(r"([A-Za-z]\w*)(-\d+)?")
_PAGES = ("browse", "projects", "issues", "secure", "software")
_PAGE_SIZE, _DEEPEST = 1000, 10_000
"""Data Center may refuse to page further into one search."""


def projects(address: Address) -> Iterator[Project]:
    """A search is read as it stands. Any other page stands for its project."""
    is_cloud, path, query = bool(re.fullmatch(HOSTS, address.host)), address.path, address.query
    at = next((k for k, each in enumerate(path) if each in _PAGES), 0)
    keys = [path[k + 1] for k, each in enumerate(path[:-1]) if each in ("browse", "projects")]
    key = _KEY.fullmatch(next(iter(keys), query.get("projectKey", "")))
    search = query.get("jql", "")
    search = search or (f"filter = {query['filter']}" if query.get("filter", "").isdecimal() else "")
    # Quoted text is matched too, so that "order by" inside it is left alone.
    search = re.sub(r"""("(?:\\.|[^"])*"|'(?:\\.|[^'])*')|\border\s+by\b.*""", r"\1", search, flags=re.I | re.S).strip()
    if not (search or key):
        return
    # The filter on a project's own page leaves the project unsaid.
    search = f'project = "{key[1].upper()}" AND ({search})' if search and key and "projects" in path else search
    is_filtered = not search and (has_filter(address, ()) or query.get("filter", "allissues") != "allissues")
    for pages in (_cloud,) if is_cloud else (_data_center, _cloud):
        # In Cloud, "/jira" is part of a page's path, and no folder of the server.
        base = url(address.site, *(path[:at] if pages is _data_center else ()))
        if search:
            home, title, jql = url(base, "issues", "", jql=search), f"A search of {address.host}", f"({search})"
        else:
            assert key is not None
            home, title, jql = url(base, "browse", key[1].upper()), key[1].upper(), f'project = "{key[1].upper()}"'
        updated = functools.partial(_updated, pages, base, jql)
        yield Project(home, title, _TOKEN, base, updated, "id", _kept, not search, is_filtered)


def _updated(
    pages: Callable[[str, str, Web], Iterator[Page]], base: str, jql: str, web: Web, since: pd.Timestamp | None
) -> Iterator[Page]:
    """A date would be taken in the account's time zone, so the search counts days back from now."""
    days = since and max((pd.Timestamp.now("UTC").tz_localize(None) - since).days, 0) + 2
    return pages(base, f'{jql} AND updated >= "-{days}d"' if days else jql, web)


def _cloud(base: str, jql: str, web: Web) -> Iterator[Page]:
    query, token = {"jql": f"{jql} ORDER BY created ASC", "maxResults": 5000, "fields": _FIELDS}, None
    while True:
        body = _object(web.get(url(base, "rest", "api", "3", "search", "jql", **query, nextPageToken=token)).body)
        is_first, token = token is None, body.get("nextPageToken")
        yield page(body.get("issues"), None, is_first or bool(token))
        if not token:
            if body.get("isLast") is False:
                raise Refusal("Jira says that it has more issues, but gives no way to them.", "Try again in a while.")
            return


def _data_center(base: str, jql: str, web: Web) -> Iterator[Page]:
    search, start, before, last = jql, 0, 0, 0
    while True:
        query = {"jql": f"{search} ORDER BY id ASC", "startAt": start, "maxResults": _PAGE_SIZE, "fields": _FIELDS}
        try:
            body = _object(web.get(url(base, "rest", "api", "2", "search", **query)).body)
        except Refusal:
            if start + _PAGE_SIZE <= _DEEPEST:
                raise
            search, start, before = f"{jql} AND id > {last}", 0, before + start
            continue
        found = page(body.get("issues"), body.get("total"), not (start or before))
        yield found._replace(total=before + body["total"])
        if (start := start + len(found.issues)) >= body["total"] or not found.issues:
            return
        last = int(found.issues[-1]["id"])


def _object(body: Any) -> dict[str, Any]:
    return body if isinstance(body, dict) else {}


def _kept(issue: Issue) -> Issue:
    fields = issue["fields"]
    found = {"id": issue["id"], "key": issue["key"], "created": fields["created"]}
    found |= {field: fields.get(field) for field in _DATES} | {field: name(fields.get(field)) for field in _NAMED}
    stage = (fields.get("status") or {}).get("statusCategory") or {}
    return (
        found
        | {field: names(fields.get(field)) for field in _LISTS}
        | {"statusCategory": STAGES.get(stage.get("key", ""))}
    )
