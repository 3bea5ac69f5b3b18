"""Projects read from their addresses. Every server is on this machine."""

import base64
import contextvars
import io
import json
import socket
import threading
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
import requests
from mock_trackers import KINDS

import srm_widgets as srm
from srm_widgets import _cancel, cli
from srm_widgets.data.saved import record_to
from srm_widgets.reading.trackers import jira, web

TOKEN = "made-up-token"


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that a download would have waited."""
    monkeypatch.setattr(web, "pause", (waited := []).append)
    return waited


@pytest.fixture(params=list(KINDS))
def tracker(request, mock_tracker):
    return mock_tracker(request.param)


def sign_in(monkeypatch, tracker, token=TOKEN):
    tracker.token = TOKEN
    monkeypatch.setenv(tracker.token_name, token)
    monkeypatch.setenv(tracker.site_name, tracker.site)


def counts(data):
    return data.n_failures, data.n_open


def refusal(address):
    with pytest.raises(srm.DataError) as caught:
        srm.read(address)
    assert TOKEN not in str(caught.value)
    return str(caught.value)


def tokens_sent(tracker):
    return {header for _, header in tracker.requests} - {None}


def emptied(status, headers, body):
    if isinstance(body, list):
        return 200, {}, []
    return 200, {}, {"issues": [], "total": 0, "isLast": True}


def test_every_page_is_read_and_the_record_ends_with_the_download(tracker):
    data = srm.read(tracker.address)
    assert (counts(data), data.warnings) == (tracker.truth, ())
    assert abs(data.date(data.end) - pd.Timestamp.now("UTC").tz_localize(None)) < pd.Timedelta(minutes=5)
    first = tracker.issues[0]
    assert [data.date(t).round("s") for t in (data.times[0], data.closed[0])] == [
        first[name].replace(tzinfo=None) for name in ("created", "closed")
    ]
    assert len(data.classes.columns)


def test_an_address_gives_what_the_export_of_the_same_issues_gives(mock_tracker):
    for kind, query in (("github", "state=all"), ("jira_cloud", f"jql=x&fields={jira._FIELDS}")):
        tracker = mock_tracker(kind, page=99)
        live, export = srm.read(tracker.address), json.dumps(tracker.answer(f"{tracker.api}?{query}", None)[2])
        assert srm.read(export, end=live.date(live.end)) == live


def test_a_refresh_of_a_saved_study_fetches_only_the_changes(tracker, tmp_path, monkeypatch):
    sign_in(monkeypatch, tracker)
    study = srm.Study(tracker.address, criteria=[srm.Criterion(open_defects=3)])
    study.save(path := tmp_path / "live.srm.json")
    asked, tracker.sent = len(tracker.requests), 0
    reopened = srm.Study.load(path)
    everything = [path.read_text(), reopened.to_code(), reopened.report(tmp_path / "a.html").read_text("utf-8")]
    assert (reopened.data, len(tracker.requests)) == (study.data, asked)
    assert not any(word in text for text in everything for word in (TOKEN, "Secret", "secret-person"))

    tracker.close(3)
    tracker.close(6, duplicate=True)
    tracker.file()
    del tracker.issues[0]
    change = reopened.refresh()
    assert (change.new, change.closed, change.removed) == (1, 2, 0)
    assert tracker.sent <= 5
    assert "1 duplicate" in reopened.data.note.lower()
    assert reopened.refresh(full=True).removed == 1
    assert counts(reopened.data) == tracker.truth
    assert reopened.criteria == study.criteria


def test_a_refresh_that_fails_changes_nothing(tracker):
    study = srm.Study(tracker.address)
    before, tracker.faults = study.data, {-1: emptied}
    with pytest.raises(srm.DataError, match=tracker.token_name):
        study.refresh()
    assert study.data is before


@pytest.mark.parametrize(
    "fault",
    [
        lambda status, headers, body: (200, headers, json.dumps(body).encode()[:200]),
        lambda status, headers, body: (200, headers | {"Content-Length": "999999"}, body),
        lambda status, headers, body: (200, {}, b""),
        lambda status, headers, body: (502, {}, b"Bad gateway"),
        lambda status, headers, body: (429, {"Retry-After": "7"}, {}),
    ],
    ids=["cut page", "hung up", "no body", "502", "429"],
)
def test_a_passing_fault_is_outlasted_and_a_lasting_one_gives_no_record(tracker, fault, waits):
    tracker.faults = {3: fault}
    assert counts(srm.read(tracker.address)) == tracker.truth
    assert len(waits) == 1
    tracker.faults = {-(tracker._asked + 3): fault}
    assert "othing was loaded" in refusal(tracker.address)
    assert sum(waits) <= web.MOST_WAITING + 7


@pytest.mark.parametrize(
    "fault",
    [emptied, lambda *_: (200, {"Content-Type": "text/html"}, b"<html>Sign in</html>"), lambda *_: (200, {}, [{}])],
    ids=["empty", "web page", "no issues"],
)
def test_a_download_that_stops_part_way_is_an_error(tracker, fault):
    tracker.faults = {-3: fault}
    assert refusal(tracker.address)


def test_a_repeated_page_ends_in_an_error(tracker):
    replies = []
    tracker.faults = {-2: lambda *reply: replies.append(reply) or replies[0]}
    assert refusal(tracker.address)
    assert len(tracker.requests) < 15


def test_a_page_that_repeats_the_last_but_leads_on_gives_no_record(mock_tracker):
    tracker, bodies = mock_tracker("github"), []
    tracker.faults = dict.fromkeys(
        (1, 2), lambda status, headers, body: bodies.append(body) or (status, headers, bodies[0])
    )
    assert "repeats a page" in refusal(tracker.address)


@pytest.mark.parametrize("kind", ["gitlab", "jira_own"])
def test_a_deletion_during_the_download_hides_no_other_issue(mock_tracker, kind):
    tracker = mock_tracker(kind)
    tracker.faults = {1: lambda *reply: tracker.issues.pop(2) and reply}
    assert counts(srm.read(tracker.address)) == tracker.truth


def test_counts_by_day_and_a_lagging_clock_lose_nothing_of_today(mock_tracker):
    tracker = mock_tracker("github")
    study = srm.Study(srm.read(tracker.address, kind="counts"))
    tracker.file()
    assert study.refresh().new == 1
    tracker.file(tracker.issues[-1]["created"] + pd.Timedelta(hours=3))
    assert counts(srm.read(tracker.address)) == tracker.truth


def test_a_lost_link_is_noticed_by_the_total(mock_tracker):
    tracker = mock_tracker("gitlab")
    tracker.faults = {2: lambda status, headers, body: (status, {"x-total": headers["x-total"]}, body)}
    assert "20 of its 45" in refusal(tracker.address)


def test_paging_goes_past_the_cap_on_numbered_pages(mock_tracker, monkeypatch):
    monkeypatch.setattr(jira, "_DEEPEST", 200)
    for kind in ("gitlab", "jira_own"):
        tracker = mock_tracker(kind, 500, 100)
        tracker.cap = 200
        assert counts(srm.read(tracker.address)) == tracker.truth


def test_a_rate_limit_is_waited_out_only_if_it_ends_soon(mock_tracker, waits):
    def limited(seconds):
        reset = str(int(pd.Timestamp.now("UTC").timestamp()) + seconds)
        return lambda *_: (403, {"x-ratelimit-remaining": "0", "x-ratelimit-reset": reset}, {})

    tracker = mock_tracker("github")
    tracker.faults = {2: limited(60)}
    assert counts(srm.read(tracker.address)) == tracker.truth
    assert 30 < waits.pop() <= 61
    tracker.faults = {-1: limited(3000)}
    assert all(words in refusal(tracker.address) for words in ("minutes", tracker.token_name))
    assert not waits


def test_progress_is_told_and_a_download_can_be_stopped(mock_tracker):
    tracker, stop, told = mock_tracker("gitlab"), threading.Event(), []

    def watch(words):
        told.append(words)
        if len(told) == 2:
            stop.set()

    def work():
        _cancel.stop_signal.set(stop)
        _cancel.watcher.set(watch)
        with pytest.raises(_cancel.Cancelled):
            srm.read(tracker.address)

    contextvars.copy_context().run(work)
    assert "20 of 45" in told[-1]
    assert len(tracker.requests) == 2


def test_each_refusal_names_its_cure(tracker, monkeypatch):
    tracker.token = TOKEN
    assert all(name in refusal(tracker.address) for name in (tracker.token_name, tracker.site_name))
    sign_in(monkeypatch, tracker, f"{TOKEN}-expired")
    assert all(words in refusal(tracker.address) for words in ("refused the token", tracker.token_name))
    assert "copy that address" in refusal(tracker.site)
    assert "address is wrong" in refusal(f"{tracker.site}/no/such")
    monkeypatch.setenv(tracker.token_name, f"{TOKEN}\nmore")
    assert tracker.token_name in refusal(tracker.address)


def test_no_network():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "cannot be reached" in refusal(f"http://me:{TOKEN}@127.0.0.1:{unused.getsockname()[1]}/a/b")


def test_jira_may_answer_a_bad_token_with_200(mock_tracker):
    tracker = mock_tracker("jira_cloud")
    tracker.faults = {-1: lambda status, headers, body: (200, {"X-Seraph-LoginReason": "AUTHENTICATED_FAILED"}, body)}
    assert tracker.token_name in refusal(tracker.address)


def test_a_token_goes_only_to_its_own_site(tracker, mock_tracker, monkeypatch, tmp_path):
    other = mock_tracker(tracker.kind)
    (netrc := tmp_path / "netrc").write_text("default login me password made-up")
    monkeypatch.setenv("NETRC", str(netrc))
    monkeypatch.setenv("HTTP_PROXY", other.site)
    monkeypatch.delenv("no_proxy", raising=False)
    monkeypatch.delenv("NO_PROXY", raising=False)
    sign_in(monkeypatch, tracker)

    def link_elsewhere(status, headers, body):
        return status, {name: value.replace(tracker.site, other.site) for name, value in headers.items()}, body

    tracker.faults = {-1: link_elsewhere}
    assert (counts(srm.read(tracker.address)), other.requests) == (tracker.truth, [])
    tracker.faults = {-1: lambda *_: (302, {"Location": other.site + tracker.requests[-1][0]}, {})}
    assert counts(srm.read(tracker.address)) == counts(srm.read(other.address)) == other.truth
    assert (tokens_sent(tracker), tokens_sent(other)) == ({f"Bearer {TOKEN}"}, set())


def test_a_token_in_an_address_is_neither_sent_nor_kept(tracker, tmp_path):
    study = srm.Study(tracker.address.replace("//", f"//me:{TOKEN}@") + f"?private_token={TOKEN}")
    assert TOKEN not in study.save(tmp_path / "a.srm.json").read_text() + study.to_code() + str(tracker.requests)
    assert not tokens_sent(tracker)


@pytest.fixture
def requests_made(monkeypatch):
    """The address and the Authorization header of each request. None is sent: each gets a 404 on the spot."""
    made = []

    def send(_, request, **keywords):
        made.append((request.url, request.headers.get("Authorization")))
        reply = requests.Response()
        reply.status_code, reply.raw, reply.request, reply.url = 404, io.BytesIO(b"{}"), request, request.url
        return reply

    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", send)
    monkeypatch.setenv("SRM_WIDGETS_OFFLINE", "0")
    return made


@pytest.mark.parametrize(
    ("address", "api", "search"),
    [
        ("https://github.com/o/r", "https://api.github.com/repos/o/r/issues", None),
        ("github.com/o/r.git", "https://api.github.com/repos/o/r/issues", None),
        (" https://www.github.com/o/r/issues?q=is%3Aopen#top", "https://api.github.com/repos/o/r/issues", None),
        ("https://github.com/o/r/milestone/3", "https://api.github.com/repos/o/r/issues", None),
        ("https://gitlab.com/g/s/p/-/work_items", "https://gitlab.com/api/v4/projects/g%2Fs%2Fp/issues", None),
        ("https://x.test/lab/g/p/-/issues/4", "https://x.test/lab/api/v4/projects/g%2Fp/issues", None),
        ("https://codeberg.org/o/r/src/branch/main", "https://codeberg.org/api/v1/repos/o/r/issues", None),
        ("https://x.test/git/o/r/issues/4", "https://x.test/git/api/v1/repos/o/r/issues", None),
        ("https://x.atlassian.net/browse/AB-1", "https://x.atlassian.net/rest/api/3/search/jql", 'project = "AB"'),
        ("https://x.atlassian.net/issues/?filter=7", "https://x.atlassian.net/rest/api/3/search/jql", "(filter = 7)"),
        ("https://x.test/projects/AB/list?jql=a=b", "https://x.test/rest/api/2/search", '(project = "AB" AND (a=b))'),
        ("https://x.test/jira/projects/AB/issues", "https://x.test/jira/rest/api/2/search", 'project = "AB"'),
        ("https://x.test/issues/?jql=a~'order by' order by b", "https://x.test/rest/api/2/search", "(a~'order by')"),
    ],
)
def test_the_addresses_that_people_copy(address, api, search, requests_made):
    refusal(address)
    (query,) = (urlsplit(url).query for url, _ in requests_made if url.startswith(f"{api}?"))
    assert dict(parse_qsl(query)).get("jql", "").partition(" ORDER BY")[0] == (search or "")


def test_the_hosted_trackers_tokens_go_nowhere_else_and_never_unencrypted(requests_made, monkeypatch):
    settings = {"GITHUB_TOKEN": "hub", "GITLAB_TOKEN": "lab", "GITEA_TOKEN": "tea", "GITEA_URL": "http://tea.test"}
    settings |= {"JIRA_API_TOKEN": "key", "JIRA_EMAIL": "me@example.org", "JIRA_URL": "ours.atlassian.net"}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    hosts = ["github.com", "github.com.x.test", "github.com@x.test", "gitlab.com", "gitlab.com:444", "tea.test"]
    addresses = [f"{host}/o/r" for host in hosts] + [f"{site}.atlassian.net/browse/A" for site in ("ours", "theirs")]
    for address in addresses:
        for scheme in ("http", "https"):
            refusal(f"{scheme}://{address}")
    assert {("/".join(url.split("/")[:3]), header) for url, header in requests_made if header} == {
        ("https://api.github.com", "Bearer hub"),
        ("https://gitlab.com", "Bearer lab"),
        ("https://ours.atlassian.net", f"Basic {base64.b64encode(b'me@example.org:key').decode()}"),
    }


def test_the_switch_forbids_any_other_machine(requests_made, monkeypatch):
    monkeypatch.setenv("SRM_WIDGETS_OFFLINE", "1")
    assert "SRM_WIDGETS_OFFLINE" in refusal("https://x.test/o/r")
    assert not requests_made


def test_a_filter_in_the_address_is_not_dropped_silently(mock_tracker):
    tracker = mock_tracker("github")
    for query, is_warned in (("?q=is:issue is:open", False), ("?q=label:crash", True), ("/../labels/crash", True)):
        address = (tracker.address + query).replace("/issues/..", "")
        assert bool(srm.read(address).warnings) == is_warned


def test_a_search_is_downloaded_whole_each_time(mock_tracker):
    tracker = mock_tracker("jira_own")
    study = srm.Study(f"{tracker.site}/jira/issues/?jql=priority%3DHigh")
    del tracker.issues[0]
    assert study.refresh().removed == 1


def test_the_code_for_a_large_project_reads_it_again(mock_tracker):
    tracker = mock_tracker("gitlab", 900, 100)
    study = srm.Study(tracker.address)
    code = study.to_code()
    tracker.file(study.data.date(study.data.end + 1e-4))
    exec(code.partition("\nfit = ")[0], names := {})
    assert tracker.site in code
    assert names["data"] == study.data


def test_the_command_line(tracker, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limit = ["--check", "--open-defects", str(tracker.truth[1] - 1), "-o", "a.json"]
    assert cli.main(["report", tracker.address, *limit]) == 3
    srm.Study(tracker.address).save("a.srm.json")
    tracker.close(3)
    assert cli.main(["report", "a.srm.json", "--refresh", *limit]) == 0


def test_a_real_gitea(gitea, monkeypatch):
    repository = gitea.repository(14, private=True)
    for number in (1, 2, repository.file("Kind/Bug", "Reviewed/Duplicate")):
        repository.close(number)
    assert "GITEA_TOKEN" in refusal(repository.address)
    monkeypatch.setenv("GITEA_URL", gitea.url)
    monkeypatch.setenv("GITEA_TOKEN", TOKEN)
    assert "refused the token" in refusal(repository.address)
    monkeypatch.setenv("GITEA_TOKEN", gitea.token)
    assert "address is wrong" in refusal(f"{gitea.url}/team/other")

    study = srm.Study(repository.address)
    assert (counts(study.data), study.data.warnings) == ((15, 12), ())
    assert study.data.classes["Priority"].value_counts().to_dict() == {"High": 9, "Low": 5, "(none)": 1}
    assert "1 Reviewed/Duplicate" in study.data.note
    assert "Secret" not in json.dumps(record_to(study.data))
    repository.close(3)
    repository.file("Kind/Bug")
    repository.delete(4)
    change = study.refresh()
    assert (change.new, change.closed, change.removed) == (1, 1, 0)
    assert study.refresh(full=True).removed == 1
