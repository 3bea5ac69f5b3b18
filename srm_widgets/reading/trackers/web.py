"""Asks a tracker for one page of JSON, through redirects, rate limits and passing faults."""

import json
import math
import re
import time
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from http.cookiejar import DefaultCookiePolicy
from typing import Any, NamedTuple
from urllib.parse import urljoin

import pandas as pd
import requests

from srm_widgets import __version__
from srm_widgets._cancel import checkpoint, pause
from srm_widgets._text import counted
from srm_widgets.data.checks import DataError
from srm_widgets.data.downloads import is_offline
from srm_widgets.reading import limits
from srm_widgets.reading.address import Address
from srm_widgets.reading.trackers.tokens import Token

TIMEOUT = 10, 60
"""Seconds to connect, and seconds of silence."""
RETRIES = 1, 3
"""The seconds before each further try at a page that did not come whole."""
LONGEST_WAIT, MOST_WAITING = 90, 300
"""Seconds for one rate limit, and for all of them in one download."""
_MOST_REDIRECTS = 5
_AGAIN = "Nothing was loaded. Try again in a while."


class Reply(NamedTuple):
    url: str
    status: int
    headers: Any
    body: Any
    """None if it is not JSON."""
    next: str | None


class Refusal(DataError):
    """The server answered, but not with what was asked for. If it did so in JSON, the refusal `is_its_own`."""

    def __init__(self, cause: str = "", advice: str = "", status: int = 0, is_its_own: bool = False) -> None:
        super().__init__(cause, advice)
        self.status, self.is_its_own = status, is_its_own


class Web:
    """`tell` is given a remark while a rate limit is waited out."""

    def __init__(self, token: Token, tell: Callable[[str], None]) -> None:
        self.token, self._tell, self._waited = token, tell, 0.0
        self.session = requests.Session()
        self.session.headers.update({"Accept": "application/json", "User-Agent": f"srm-widgets/{__version__}"})
        # A cookie may stand for the token, and would go to any port of its host, encrypted or not.
        self.session.cookies.set_policy(DefaultCookiePolicy(allowed_domains=()))
        self.clock: list[pd.Timestamp] = []
        """The server's time at each reply."""

    def get(self, url: str) -> Reply:
        """A page that came whole, or a DataError."""
        retries, redirects, address = list(RETRIES), 0, Address.of(url)
        while True:
            try:
                reply = self._once(url)
            except requests.RequestException as error:
                if not (retries and self.clock):
                    raise _unreachable(Address.of(url), error) from None
                pause(retries.pop(0))
                continue
            if reply.status in (301, 302, 303, 307, 308) and redirects < _MOST_REDIRECTS:
                url, redirects = urljoin(url, reply.headers.get("Location", "")), redirects + 1
            elif (seconds := _asked_to_wait(reply, self.clock[-1])) is not None:
                self._wait(max(seconds, 1), address)
            elif retries and (reply.status >= 500 or (reply.body is None and _is_json(reply))):
                pause(retries.pop(0))
            else:
                return self._checked(reply, address)

    def _once(self, url: str) -> Reply:
        checkpoint()
        address = Address.of(url)
        if is_offline() and not address.is_local:
            raise DataError(
                f"SRM_WIDGETS_OFFLINE forbids a download from {address.host}.", "Unset it, or use an export."
            )

        def authorise(request: requests.PreparedRequest) -> requests.PreparedRequest:
            """Being given, this also keeps requests from sending a password out of .netrc."""
            if header := self.token.header_for(Address.of(str(request.url))):
                request.headers["Authorization"] = header
            return request

        # A proxy would see a token that is sent to this machine unencrypted.
        proxies = {"no_proxy": address.host, "http": "", "https": "", "all": ""} if address.is_local else None
        with self.session.get(
            url, auth=authorise, proxies=proxies, timeout=TIMEOUT, stream=True, allow_redirects=False
        ) as response:
            content = bytearray()
            for piece in response.iter_content(1 << 16):
                checkpoint()
                content += piece
                limits.check(len(content), limits.PAGE_BYTES, "bytes in one page", "Check the address.")
        now = _moment(response.headers.get("Date", ""))
        self.clock.append(pd.Timestamp(now or int(time.time()), unit="s"))
        try:
            body = json.loads(content)
        except (ValueError, RecursionError):
            body = None
        return Reply(url, response.status_code, response.headers, body, response.links.get("next", {}).get("url"))

    def _wait(self, seconds: float, address: Address) -> None:
        self._waited += seconds
        if seconds > LONGEST_WAIT or self._waited > MOST_WAITING:
            more = "" if self.token.header_for(address) else f" A token raises the limit. {self.token.cure(address)}"
            later = f"Try again in {counted(math.ceil(seconds / 60), 'minute')}."
            raise DataError(f"The rate limit of {address.host} has been reached, so nothing was loaded.", later + more)
        self._tell(f"waiting {seconds:.0f} s for the tracker's rate limit")
        pause(seconds)

    def _checked(self, reply: Reply, address: Address) -> Reply:
        # Jira takes a request with a bad token for an anonymous one, and says so only in this header.
        status = 401 if re.search("FAILED|DENIED", reply.headers.get("X-Seraph-LoginReason", "")) else reply.status
        if status == 200 and reply.body is not None:
            return reply
        cure, said, host = self.token.cure(address), self._said(reply, address), address.host
        if status in (401, 403):
            what = "the token" if self.token.header_for(address) else "to show the project without a token"
            words = f"{host} refused {what}{said}.", cure
        elif status == 404 or (status == 200 and not _is_json(reply)):
            status, words = 404, (f"{host} shows no such project. Either the address is wrong, or it is private.", cure)
        elif status == 200:
            words = f"A page from {host} was empty or cut short.", _AGAIN
        else:
            words = (
                f"{host} answered with error {status}{said}.",
                _AGAIN if status >= 500 else f"Check the address. {cure}",
            )
        raise Refusal(*words, status, reply.body is not None)

    def _said(self, reply: Reply, address: Address) -> str:
        body = reply.body if isinstance(reply.body, dict) else {}
        said = (
            body.get("message") or body.get("errorMessages") or body.get("error_description") or body.get("error") or ""
        )
        words = self.token.hidden_in(" ".join(map(str, said)) if isinstance(said, list) else str(said))
        if header := self.token.header_for(address):
            words = words.replace(header.split()[-1], "…")
        return f" ({' '.join(words.split())[:200].rstrip('.')})" if words.strip() else ""


def _is_json(reply: Reply) -> bool:
    """Whether it was meant to be. A site may answer any address with a web page."""
    return reply.status == 200 and "html" not in reply.headers.get("Content-Type", "")


def _asked_to_wait(reply: Reply, now: pd.Timestamp) -> float | None:
    """Seconds, if the reply is a rate limit."""
    if reply.status not in (403, 429, 503):
        return None
    if after := reply.headers.get("Retry-After"):
        return (
            int(after)
            if re.fullmatch("[0-9]{1,9}", after)
            else (_moment(after) or now.timestamp() + 60) - now.timestamp()
        )
    for prefix in ("X-RateLimit", "RateLimit"):
        if reply.headers.get(f"{prefix}-Remaining") == "0" and (
            reset := _moment(reply.headers.get(f"{prefix}-Reset", ""))
        ):
            return reset - now.timestamp() + 1
    return 60 if reply.status == 429 or "rate limit" in str(reply.body).lower() else None


def _moment(text: str) -> float | None:
    """Seconds since 1970, from such seconds or from a date."""
    try:
        if re.fullmatch("[0-9]{1,11}", text):
            return int(text)
        return (pd.Timestamp(text) if text[:1].isdigit() else parsedate_to_datetime(text)).timestamp()
    except (ValueError, OverflowError):
        return None


def _unreachable(address: Address, error: requests.RequestException) -> DataError:
    """The error's own words are not quoted, since they may hold a header."""
    if isinstance(error, requests.exceptions.SSLError):
        cure = "Check the address. If the site has its own certificate, name that file in REQUESTS_CA_BUNDLE."
        return DataError(f"No secure connection to {address.host} could be made.", cure)
    if isinstance(error, requests.exceptions.ChunkedEncodingError | requests.exceptions.ContentDecodingError):
        return DataError(f"A page from {address.host} was cut short.", _AGAIN)
    cure = "Check the address, the network and any proxy (HTTPS_PROXY), or read an export instead."
    return DataError(f"{address.site} cannot be reached, or stopped answering, so nothing was loaded.", cure)
