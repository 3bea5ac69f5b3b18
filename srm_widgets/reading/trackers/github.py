"""GitHub, and GitHub Enterprise Server."""

from collections.abc import Iterator

import pandas as pd

from srm_widgets.reading.address import Address
from srm_widgets.reading.trackers.project import (
    Issue,
    Page,
    Project,
    has_filter,
    linked,
    name,
    names,
    repository,
    stamp,
    url,
)
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Web

HOSTS = r"(www\.|api\.)?github\.com"
_API = "https://api.github.com"
_TOKEN = Token(("GH_TOKEN", "GITHUB_TOKEN"), usual_site=_API)
_ENTERPRISE_TOKEN = Token(("GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"), ("GH_HOST",))


def projects(address: Address) -> Iterator[Project]:
    if address.host == "api.github.com":
        address = address._replace(path=address.path[1:])
    if len(path := repository(address._replace(path=address.path[:2]))) < 2:
        return
    is_hosted = address.host.removeprefix("www.").removeprefix("api.") == "github.com"
    site, api = ("https://github.com", _API) if is_hosted else (address.site, f"{address.site}/api/v3")

    def pages(web: Web, since: pd.Timestamp | None) -> Iterator[Page]:
        query = {"state": "all", "per_page": 100, "sort": "created", "direction": "asc", "since": stamp(since)}
        return linked(web, url(api, "repos", *path, "issues", **query))

    token, is_filtered = _TOKEN if is_hosted else _ENTERPRISE_TOKEN, has_filter(address, address.path[2:])
    yield Project(url(site, *path), "/".join(path), token, api, pages, "number", kept, is_filtered=is_filtered)


def kept(issue: Issue) -> Issue | None:
    if issue.get("pull_request") is not None:
        return None
    found = {field: issue[field] for field in ("number", "created_at", "state")}
    found |= {field: issue.get(field) for field in ("closed_at", "updated_at", "state_reason")}
    found |= {"type": name(issue.get("type")), "labels": names(issue.get("labels"))}
    found["milestone"] = name(issue.get("milestone"), "title")
    for each in issue.get("issue_field_values") or ():
        if (field := str(each.get("issue_field_name")).lower()) in ("priority", "severity"):
            found[field] = name(each.get("single_select_option")) or each.get("value")
    return found
