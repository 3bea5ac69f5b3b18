"""Gitea, and Forgejo, which has the same API. Their issues have the form of GitHub's."""

from collections.abc import Iterator

import pandas as pd

from srm_widgets.reading.address import Address
from srm_widgets.reading.trackers.github import kept
from srm_widgets.reading.trackers.project import Page, Project, has_filter, linked, repository, stamp, url
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Web

HOSTS = r"gitea\.com|codeberg\.org"
_GITEA_TOKEN = Token(("GITEA_TOKEN", "GITEA_SERVER_TOKEN"), ("GITEA_URL", "GITEA_SERVER_URL", "GITEA_HOST"))
_FORGEJO_TOKEN = Token(("FORGEJO_TOKEN",), ("FORGEJO_URL",))


def projects(address: Address) -> Iterator[Project]:
    if not (path := repository(address)):
        return
    # The server may be in a folder of its site.
    api = url(address.site, *path[:-2], "api", "v1")

    def pages(web: Web, since: pd.Timestamp | None) -> Iterator[Page]:
        first = url(api, "repos", *path[-2:], "issues", state="all", type="issues", limit=50, since=stamp(since))
        return linked(web, first, "X-Total-Count")

    token = _FORGEJO_TOKEN if _FORGEJO_TOKEN.header_for(address) else _GITEA_TOKEN
    is_filtered = has_filter(address, address.path[len(path) :])
    yield Project(
        url(address.site, *path), "/".join(path[-2:]), token, api, pages, "number", kept, is_filtered=is_filtered
    )
