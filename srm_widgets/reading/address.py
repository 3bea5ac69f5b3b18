"""The address of a project's page, as a person copies it from the browser."""

import ipaddress
import re
from typing import NamedTuple, TypeGuard
from urllib.parse import parse_qsl, unquote, urlsplit

from srm_widgets.data.checks import DataError

_ADDRESS = re.compile(
    r"https?://|(www\.)?(github\.com|gitlab\.com|codeberg\.org|[\w-]+\.atlassian\.net)/", re.IGNORECASE
)


def is_address(given: object) -> TypeGuard[str]:
    """As against a path or a table. The best-known hosts need no scheme."""
    return isinstance(given, str) and bool(_ADDRESS.match(given.strip())) and "\n" not in given.strip()


def without_secrets(text: str) -> str:
    """An address without any name, password or token that came with it."""
    return re.sub(r"(^|(?<=://))[^/?#]*@|(?<=[?&])\w*(token|jwt|password)=[^&#]*&?", "", text, flags=re.IGNORECASE)


class Address(NamedTuple):
    """Any name and password that stood before the host are dropped."""

    scheme: str
    host: str
    port: int
    path: tuple[str, ...]
    query: dict[str, str]

    @classmethod
    def of(cls, text: str) -> "Address":
        """Raises DataError, which does not quote the text, since that may hold a token."""
        try:
            parts = urlsplit(text.strip() if "://" in text[:10] else f"https://{text.strip()}")
            host = (parts.hostname or "").encode("idna").decode()
            port = parts.port or {"http": 80, "https": 443}[parts.scheme]
            # Libraries disagree on where the host begins after a backslash.
            if not re.fullmatch(r"[\w.:-]+", host) or "\\" in parts.netloc:
                raise ValueError
        except (ValueError, KeyError):
            raise DataError("That is not a valid address.", "Copy it again from the browser's address bar.") from None
        path = tuple(unquote(each) for each in parts.path.split("/") if each)
        return cls(parts.scheme, host, port, path, dict(parse_qsl(parts.query)))

    @property
    def site(self) -> str:
        """The scheme, the host, and the port if that is not the usual one."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        is_usual = (self.scheme, self.port) in (("http", 80), ("https", 443))
        return f"{self.scheme}://{host}" if is_usual else f"{self.scheme}://{host}:{self.port}"

    @property
    def is_local(self) -> bool:
        """Whether it is on this machine."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"
