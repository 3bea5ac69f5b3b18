"""Writes files so that none is lost: not to a crash or a full disk, and not to a slip in a name."""

import functools
import hashlib
import os
import re
import secrets
import shutil
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

_HEAD = 2**16
_SETTLED = 2
"""The seconds in the coarsest tick with which a file system stamps its files."""
_MODULE_FIELDS = rb"reliability|failure_probability|passes|runs|visit_time|cost|test_cost|x|y"
# How each kind of file that we write begins.
_KINDS = {
    "a saved study": rb'(\xef\xbb\xbf)?\s*\{.*"format"\s*:\s*"srm-widgets study"',
    "a file of answers": rb'\{\s*"format": "srm-widgets answers"',
    "a hand-in": rb'\{\s*"format": "srm-widgets hand-in"',
    "a gradebook": rb"\xef\xbb\xbfstudent,[^\r]*,total,slips,file\r\n",
    "a report": rb"# Reliability report|<!DOCTYPE html>.*<title>Reliability report",
    "an exported table of modules": rb"\xef\xbb\xbfmodule(,(%s))+\r\n" % _MODULE_FIELDS,
    "an exported table of transitions": rb"\xef\xbb\xbf(profile,)?from,to,probability\r\n",
}


def _check_replaceable(path: str | os.PathLike[str], content: bytes) -> None:
    """Raises unless the file is absent, or empty, or of the same kind as the content. So data are never replaced."""
    if not os.path.isfile(named := os.path.expanduser(path)):
        return
    # Replacing a file needs only the folder's permission, and an administrator needs none.
    if not (os.access(named, os.W_OK) and os.stat(named).st_mode & 0o222):
        raise PermissionError("it is read-only")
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
    """Writes one file, whole or not at all."""
    write_together({path: content})
    return Path(os.path.expanduser(path))


def write_together(files: Mapping[Any, bytes]) -> None:
    """Each content goes to a new file beside its path. Only when all are written do they take their places."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(named := Path(os.path.expanduser(path))))
            _check_replaceable(named, content)
            staged[target] = target.with_name(f".{secrets.token_hex(6)}.part")
            with open(staged[target], "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, staged[target])
        for target, part in staged.items():
            os.replace(part, target)
    except OSError as error:
        cure = "Choose another name, or a folder that exists and that you can write to."
        raise type(error)(f"Cannot write {str(named)!r}: {error.strerror or error}. {cure}") from None
    finally:
        for part in filter(os.path.lexists, staged.values()):
            part.unlink()


def checksum(path: str | os.PathLike[str]) -> str:
    """The SHA-256 of an ordinary file; empty if there is none to read. It is cheap to ask again and again."""
    try:
        found = os.stat(path)
        # A file can change twice within one tick of the clock that stamps it, so a fresh stamp proves nothing.
        work_out = _checksum if abs(time.time() - found.st_ctime) > _SETTLED else _checksum.__wrapped__
        stamp = found.st_size, found.st_mtime_ns, found.st_ctime_ns
        return work_out(os.path.abspath(path), *stamp) if os.path.isfile(path) else ""
    except (OSError, ValueError):
        return ""


@functools.lru_cache(2048)
def _checksum(path: str, *stamp: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
