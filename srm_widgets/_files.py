"""Writes files so that a crash or a full disk never leaves half of one."""

import os
import secrets
import shutil
from pathlib import Path


def write_whole(path: str | os.PathLike[str], content: bytes) -> Path:
    """The content goes to a new file beside the target, which then takes the target's place in one step."""
    named = Path(os.path.expanduser(path))
    target = Path(os.path.realpath(named))
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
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
