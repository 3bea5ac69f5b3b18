"""Made-up GitHub, GitLab and Jira servers on this machine, whose replies have the shapes that those document."""

import contextlib
import datetime
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest

KINDS = {
    "github": ("/acme/app/issues", "/api/v3/repos/acme/app/issues", "GH_ENTERPRISE_TOKEN", "GH_HOST"),
    "gitlab": ("/acme/web/app/-/issues", "/api/v4/projects/acme%2Fweb%2Fapp/issues", "GITLAB_TOKEN", "GITLAB_URL"),
    "jira_cloud": ("/jira/software/c/projects/APP/boards/1", "/rest/api/3/search/jql", "JIRA_API_TOKEN", "JIRA_URL"),
    "jira_own": ("/jira/browse/APP-7", "/jira/rest/api/2/search", "JIRA_API_TOKEN", "JIRA_URL"),
}
"""The page that a person would copy, the API's path, and the variables for the token and for its site."""
PROSE = {"title": "Secret title", "body": "Secret text", "user": {"login": "secret-person"}}


def now():
    return datetime.datetime.now(datetime.UTC).replace(microsecond=0)


def written(moment):
    return moment and f"{moment:%Y-%m-%dT%H:%M:%SZ}"


class MockTracker(ThreadingHTTPServer):
    """Of its issues, every fifth is no bug and every third is open. They end a month ago."""

    def __init__(self, kind, count=45, page=10):
        super().__init__(("127.0.0.1", 0), Handler)
        self.kind, self.page, self.site = kind, page, f"http://127.0.0.1:{self.server_port}"
        path, self.api, self.token_name, self.site_name = KINDS[kind]
        self.address, self.issues = self.site + path, []
        first, step = now() - datetime.timedelta(days=390), datetime.timedelta(days=360) / count
        for k in range(1, count + 1):
            created = (first + k * step).replace(microsecond=0)
            self.file(created, k % 5 > 0, created + datetime.timedelta(hours=5) if k % 3 else None)
        self.token = None
        """If it is set, the project is private."""
        self.cap = 10_000
        """How far numbered pages go. Above it, GitLab gives no total."""
        self.requests, self.sent = [], 0
        """Each request's path and Authorization header, and how many issues were sent."""
        self.faults = {}
        """For the number of a request to the API, from 1, or for all later ones too if negative: a function that
        turns the status, the headers and the body into others."""
        self._asked = 0

    def file(self, created=None, is_bug=True, closed=None):
        created, number = created or now(), self.issues[-1]["number"] + 1 if self.issues else 1
        self.issues.append(
            {"number": number, "is_bug": is_bug, "created": created, "closed": closed, "updated": closed or created}
        )

    def close(self, number, duplicate=False):
        (issue,) = (each for each in self.issues if each["number"] == number)
        issue |= {"closed": now(), "updated": now(), "duplicate": duplicate}

    @property
    def truth(self):
        """How many bugs there are, and how many of them are open."""
        bugs = [each for each in self.issues if each["is_bug"]]
        return len(bugs), sum(not each["closed"] for each in bugs)

    def answer(self, target, authorization):
        self.requests.append((target, authorization))
        path, query = urlsplit(target).path, dict(parse_qsl(urlsplit(target).query))
        if path != self.api:
            return 404, {"Content-Type": "text/html"}, b"<html>Not found</html>"
        self._asked += 1
        if self.token and authorization != f"Bearer {self.token}":
            reply = (401, {}, {"message": f"Bad credentials {authorization}"}) if authorization else (404, {}, {})
        else:
            reply = getattr(self, f"_{self.kind}")(query)
        faults = (each for k, each in self.faults.items() if k == self._asked or 0 < -k <= self._asked)
        return next(faults, lambda *same: same)(*reply)

    def _slice(self, start, since=None, after=0):
        found = self.issues
        if since or after:
            found = [each for each in found if each["number"] > after and (not since or each["updated"] >= since)]
        self.sent += len(part := found[start : start + self.page])
        return part, len(found), start + self.page < len(found)

    def _link(self, query, **changes):
        return {"Link": f'<{self.site}{self.api}?{urlencode(query | changes)}>; rel="next"'}

    def _github(self, query):
        assert query["state"] == "all"
        start, since = int(query.get("after", 0)), query.get("since")
        part, _, more = self._slice(start, since and datetime.datetime.fromisoformat(since))
        body = [
            PROSE
            | {
                "number": each["number"],
                "state": "closed" if each["closed"] else "open",
                "state_reason": each["closed"] and ("duplicate" if each.get("duplicate") else "completed"),
                "type": None,
                "labels": [{"name": "bug"}, {"name": "area/net"}, {"name": "area/ui"}],
                "milestone": {"title": "2.0", "creator": PROSE["user"]},
            }
            | {f"{name}_at": written(each[name]) for name in ("created", "closed", "updated")}
            | ({} if each["is_bug"] else {"pull_request": {"url": "made up"}})
            for each in part
        ]
        return 200, self._link(query, after=start + self.page) if more else {}, body

    def _gitlab(self, query):
        by_cursor, since = query.get("pagination") == "keyset", query.get("updated_after")
        start = int(query.get("cursor", 0)) if by_cursor else (int(query.get("page", 1)) - 1) * self.page
        if start >= self.cap and not by_cursor:
            return 405, {}, {"error": "Offset pagination has a maximum allowed offset"}
        part, total, more = self._slice(start, since and datetime.datetime.fromisoformat(since))
        body = [
            PROSE
            | {
                "iid": each["number"],
                "state": "closed" if each["closed"] else "opened",
                "type": "ISSUE",
                "labels": ["type::bug" if each["is_bug"] else "type::feature", "priority::high"],
                "milestone": None,
                "_links": {"closed_as_duplicate_of": "made up" if each.get("duplicate") else None},
            }
            | {f"{name}_at": written(each[name]) for name in ("created", "closed", "updated")}
            for each in part
        ]
        if by_cursor:
            return 200, self._link(query, cursor=start + self.page) if len(part) == self.page else {}, body
        headers = self._link(query, page=start // self.page + 2) if more else {}
        return 200, headers | ({"x-total": str(total)} if total <= self.cap else {}), body

    def _search(self, query, start):
        days, after = (re.search(form, query["jql"]) for form in (r'updated >= "-(\d+)d"', r"id > (\d+)"))
        since = days and now() - datetime.timedelta(int(days[1]))
        part, total, more = self._slice(start, since, int(after[1]) if after else 0)
        wanted = query["fields"].split(",")
        issues = [
            {"id": str(each["number"]), "key": f"APP-{each['number']}", "fields": {n: fields.get(n) for n in wanted}}
            for each, fields in zip(part, map(jira_fields, part), strict=True)
        ]
        return issues, total, more

    def _jira_cloud(self, query):
        issues, _, more = self._search(query, start := int(query.get("nextPageToken", 0)))
        return (
            200,
            {},
            {"issues": issues, "isLast": not more} | ({"nextPageToken": str(start + self.page)} if more else {}),
        )

    def _jira_own(self, query):
        if (start := int(query["startAt"])) >= self.cap:
            return 500, {}, {"errorMessages": ["Result window is too large"]}
        issues, total, _ = self._search(query, start)
        return 200, {}, {"startAt": start, "maxResults": self.page, "total": total, "issues": issues}


def jira_fields(issue):
    """Its statuses are in no known language, and only a duplicate gets a resolution."""
    stamps = {
        name: issue[name] and f"{issue[name]:%Y-%m-%dT%H:%M:%S}.000+0000" for name in ("created", "updated", "closed")
    }
    status, stage = ("Kész", "done") if issue["closed"] else ("Folyamatban", "indeterminate")
    return stamps | {
        "statuscategorychangedate": stamps["updated"],
        "issuetype": {"name": "Bug" if issue["is_bug"] else "Story", "description": "Secret text"},
        "status": {"name": status, "statusCategory": {"key": stage, "name": status}},
        "resolution": {"name": "Duplicate"} if issue.get("duplicate") else None,
        "priority": {"name": "High"},
        "components": [{"name": "net"}, {"name": "ui"}],
        "versions": [{"name": "2.0"}],
    }


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, headers, body = self.server.answer(self.path, self.headers["Authorization"] or self.headers["Cookie"])
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        with contextlib.suppress(ConnectionError):  # The client may have given up.
            self.send_response(status)
            usual = {"Content-Type": "application/json", "Content-Length": str(len(content)), "Set-Cookie": "id=1"}
            for name, value in (usual | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        """Keeps the tests' output clean."""


@contextlib.contextmanager
def serving(*arguments, **keywords):
    with MockTracker(*arguments, **keywords) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def mock_tracker():
    """Starts a `MockTracker`, which stops with the test."""
    with contextlib.ExitStack() as stack:
        yield lambda *given, **named: stack.enter_context(serving(*given, **named))
