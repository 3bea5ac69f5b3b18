"""Finds a tracker's token in the environment, and the one site that it is meant for.

The site comes from the environment too, and never from an address, so no address can draw a token out.
"""

import base64
import os
from typing import NamedTuple

from srm_widgets.data.checks import DataError
from srm_widgets.reading.address import Address


class Token(NamedTuple):
    """The names of the variables that may hold a token, and of those that may name its site."""

    names: tuple[str, ...]
    site_names: tuple[str, ...] = ()
    usual_site: str = ""
    """The site if no variable names one."""
    user_names: tuple[str, ...] = ()
    """The variables that may hold a user's name, where the tracker wants one with the token."""

    def header_for(self, address: Address) -> str | None:
        """The Authorization header, if there is a token and it may be sent there."""
        name, secret = _first(self.names)
        if not (secret and self._is_meant_for(address) and _is_safe(address)):
            return None
        if not (secret.isascii() and secret.isprintable()):
            raise DataError(f"{name} has characters that no token has.", "Copy the token into it again.")
        if user := _first(self.user_names)[1]:
            return f"Basic {base64.b64encode(f'{user}:{secret}'.encode(errors='replace')).decode()}"
        return f"Bearer {secret}"

    def cure(self, address: Address) -> str:
        """What to do when the site refuses, or does not show a project."""
        name, secret = _first(self.names)
        if not _is_safe(address):
            return "A private project needs an address with https://, since a token is never sent unencrypted."
        if secret and self._is_meant_for(address):
            user = f" For Jira Cloud, {self.user_names[0]} must be your email address." if self.user_names else ""
            return f"Check that the token in {name} has not expired, and may read this project's issues.{user}"
        site = "" if self._is_meant_for(address) else f"{self.site_names[0]} to {address.site}"
        if secret:
            return f"The token in {name} goes only to its own site. If it is for this one, set {site}."
        user = f" For Jira Cloud, also set {self.user_names[0]} to your email address." if self.user_names else ""
        return f"To sign in, set the environment variable {name} to a token{f', and {site}' * bool(site)}.{user}"

    def hidden_in(self, text: str) -> str:
        """A server's words, which may repeat what it was sent."""
        secret = _first(self.names)[1]
        return text.replace(secret, "…") if secret else text

    def _is_meant_for(self, address: Address) -> bool:
        name, site = _first(self.site_names)
        if not (site := site or self.usual_site):
            return False
        try:
            own = Address.of(site if "://" in site else f"{address.scheme}://{site}")
        except DataError:
            raise DataError(f"{name} is not an address.", "Set it to one such as https://example.org.") from None
        return own.site == address.site


def _is_safe(address: Address) -> bool:
    return address.scheme == "https" or address.is_local


def _first(names: tuple[str, ...]) -> tuple[str, str]:
    """The first of these variables that is set, and its value; or else the first of all, and nothing."""
    found = ((name, os.environ.get(name, "").strip()) for name in names)
    return next((each for each in found if each[1]), (names[0] if names else "", ""))
