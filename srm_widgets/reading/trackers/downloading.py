"""Finds which tracker an address is of, and downloads all of a project's issues or else none."""

import contextlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd

from srm_widgets._cancel import progress
from srm_widgets._text import listed
from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.reading.address import Address
from srm_widgets.reading.download import Download
from srm_widgets.reading.trackers import gitea, github, gitlab, jira
from srm_widgets.reading.trackers.project import Issue, Project
from srm_widgets.reading.trackers.tokens import Token
from srm_widgets.reading.trackers.web import Refusal, Web

_TRACKERS = (jira, gitea, gitlab, github)
_OVERLAP = pd.Timedelta(minutes=10)
_MOST_EMPTY_PAGES, _MOST_STARTS = 5, 3
_PAGES = "Open the project's list of issues in GitHub, GitLab, Gitea, Forgejo or Jira, and copy that address."
_FILE = re.compile(r"\.(csv|tsv|txt|dat|xlsx?|ods|json|xml|parquet|zip|gz)$", re.IGNORECASE)


def download(text: str, earlier: Download | None = None) -> tuple[Download, list[str]]:
    """The issues, and any warnings. With an `earlier` download of them, only what has changed since is fetched."""
    address = Address.of(text)
    if len(address.path) != 2 and _FILE.search("".join(address.path[-1:])):
        raise DataError("That is the address of a file, and not of a tracker.", "Download it, and give its path.")
    own = [each for each in _TRACKERS if re.fullmatch(each.HOSTS, address.host)]
    own = own or [gitlab] * ("-" in address.path) or [jira] * "".join(address.path).endswith(".jspa")
    refusals: list[tuple[Refusal, Token]] = []
    with progress() as tell:
        for project in (project for tracker in own or _TRACKERS for project in tracker.projects(address)):
            attempt = _Downloading(project, tell)
            try:
                with contextlib.closing(attempt.web.session):
                    found = attempt.run(earlier)
            except Refusal as refusal:
                if attempt.has_begun:
                    raise DataError(f"The download stopped part-way. {refusal.cause}", refusal.advice) from None
                refusals.append((refusal, project.token))
            else:
                unused = (
                    f"All of the issues of {project.name} are read, not only those that the address's filter shows."
                )
                return found, [unused] * project.is_filtered
    if not refusals:
        raise DataError(f"That address on {address.host} names no project.", _PAGES)
    raise _likeliest(refusals, address)


def _likeliest(refusals: list[tuple[Refusal, Token]], address: Address) -> DataError:
    """Each tracker that the site might be has been tried. The one that it is answers in JSON, or has its token."""

    def weight(refusal: Refusal, token: Token) -> tuple[bool, ...]:
        return refusal.is_its_own, refusal.status not in (404, 410), bool(token.header_for(address))

    most = max(weight(*each) for each in refusals)
    best = [each for each in refusals if weight(*each) == most]
    (refusal, _), tokens = best[0], dict.fromkeys(token for _, token in best)
    if len(tokens) == 1 or refusal.status not in (401, 403, 404):
        return DataError(refusal.cause, refusal.advice)
    pairs = listed((f"{token.names[0]} and {token.site_names[0]}" for token in tokens), "or")
    return DataError(refusal.cause, f"{_PAGES} To sign in, set the environment variables {pairs}.")


class _Shifted(Exception):
    pass


class _Downloading:
    def __init__(self, project: Project, tell: Callable[[str], None]) -> None:
        self._project, self._tell, self._so_far = project, tell, ""
        self.web = Web(project.token, lambda remark: tell(f"Downloading {project.name}{self._so_far}, {remark}"))
        self.has_begun = False

    def run(self, earlier: Download | None) -> Download:
        project, api = self._project, Address.of(self._project.api)
        with_token = bool(project.token.header_for(api))
        issues: dict[object, Issue] = {}
        # An issue may leave a search unseen, and a token may show issues that are hidden without it.
        if earlier and project.is_whole and (earlier.address, earlier.with_token) == (project.address, with_token):
            known, since = _known(earlier, project.key)
            if changed := self._steady(since):
                issues = known | changed
        # Even a refresh must bring the latest known issue back. If none comes, that may be a bad token's doing.
        if not (issues := issues or self._steady(None)):
            raise DataError(
                f"{api.host} shows no issues in {project.name}.", f"It may be private. {project.token.cure(api)}"
            )
        # A proxy may date its replies by a clock that lags.
        last = max(*self.web.clock, _latest(issues.values()) or self.web.clock[0]).floor("s")
        began, ended = str(min(self.web.clock)), str(last + pd.Timedelta(seconds=1))
        content = json.dumps(list(issues.values()), separators=(",", ":"))
        return Download(project.address, project.name, began, ended, project.is_whole, with_token, content)

    def _steady(self, since: pd.Timestamp | None) -> dict[object, Issue]:
        """An issue that is deleted meanwhile moves the later pages up, which hides another. So it all begins again."""
        for _ in range(_MOST_STARTS):
            with contextlib.suppress(_Shifted):
                return dict(self._issues(since))
        raise DataError("The tracker's issues keep being deleted or moved.", "Nothing was loaded. Try again later.")

    def _issues(self, since: pd.Timestamp | None) -> Iterator[tuple[object, Issue]]:
        project, seen, totals, idle = self._project, set[object](), list[int](), 0
        again = "Nothing was loaded. Try again."
        try:
            for page in project.pages(self.web, since):
                self.has_begun, before = True, len(seen)
                seen.update(each[project.key] for each in page.issues)
                limits.check(len(seen), limits.ISSUES, "issues", "Read an export of the defects alone.")
                idle = (idle + 1) * (len(seen) == before)
                if idle > (0 if page.issues else _MOST_EMPTY_PAGES):
                    raise DataError("The tracker repeats a page, so issues may be missing.", again)
                totals += [] if page.total is None else [page.total]
                if totals[1:] and totals[-1] < totals[-2]:
                    raise _Shifted
                self._so_far = f", {len(seen):,}{f' of {totals[-1]:,}' if totals else ''} issues"
                self._tell(f"Downloading {project.name}{self._so_far}")
                yield from ((each[project.key], kept) for each in page.issues if (kept := project.kept(each)))
        except DataError:
            raise
        except (LookupError, TypeError, AttributeError, ValueError):
            raise DataError(
                "The tracker's issues are not in the form that was expected.", "Read an export instead."
            ) from None
        if totals and len(seen) < totals[0]:
            raise DataError(f"The tracker sent only {len(seen):,} of its {totals[0]:,} issues.", again)


def _known(earlier: Download, key: str) -> tuple[dict[object, Issue], pd.Timestamp | None]:
    """The earlier issues, and a moment before which none has changed, though one has changed after it."""
    try:
        issues = {each[key]: each for each in json.loads(earlier.issues)}
        return issues, min(pd.Timestamp(earlier.began), _latest(issues.values())) - _OVERLAP
    except (ValueError, LookupError, TypeError, AttributeError):
        return {}, None


def _latest(issues: Iterable[Issue]) -> Any:
    """When any of the issues last changed, in UTC; None if none of them says."""
    updates: list[Any] = [each.get("updated_at") or each.get("updated") for each in issues]
    latest = pd.to_datetime(updates, format="ISO8601", utc=True, errors="coerce").max()
    return None if pd.isna(latest) else latest.tz_localize(None)
