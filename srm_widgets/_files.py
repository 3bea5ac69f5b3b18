"""Writes files so that none is lost: not to a crash or a full disk, and not to a slip in a name."""

import os
import re
import secrets
import shutil
from pathlib import Path

_HEAD = 2**16
_MODULE_FIELDS = rb"reliability|failure_probability|passes|runs|visit_time|cost|test_cost|x|y"
# How each kind of file that we write begins.
_KINDS = {
    "a saved study": rb'(\xef\xbb\xbf)?\s*\{.*"format"\s*:\s*"srm-widgets study"',
    "a file of answers": rb'\{\s*"format": "srm-widgets answers"',
    "a report": rb"# Reliability report|<!DOCTYPE html>.*<title>Reliability report",
    "an exported table of modules": rb"\xef\xbb\xbfmodule(,(%s))+\r\n" % _MODULE_FIELDS,
    "an exported table of transitions": rb"\xef\xbb\xbf(profile,)?from,to,probability\r\n",
}


def check_replaceable(path: str | os.PathLike[str], content: bytes) -> None:
    """Raises unless the file is absent, or empty, or of the same kind as the content. So data are never replaced."""
    if not os.path.isfile(named := os.path.expanduser(path)):
        return
    with open(named, "rb") as file:
        old = file.read(_HEAD)
    if old and _kind(old) != (kind := _kind(content[:_HEAD])):
        raise ValueError(
            f"{os.fspath(path)!r} is already there, and is not {kind or 'of this kind'}, so it was left as it is. "
            "Choose another name."
        )


def _kind(head: bytes) -> str | None:
    return next((kind for kind, start in _KINDS.items() if re.match(start, head, re.DOTALL)), None)


def write_whole(path: str | os.PathLike[str], content: bytes) -> Path:
    """The content goes to a new file beside the target, which then takes the target's place in one step."""
    named = Path(os.path.expanduser(path))
    target = Path(os.path.realpath(named))
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        check_replaceable(named, content)
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        cure = "Choose a folder that exists and that you can write to."
        raise type(error)(f"Cannot write {str(named)!r}: {error.strerror or error}. {cure}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
    return named
