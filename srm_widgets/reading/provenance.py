"""Where a record was read from, and how. It is plain data, with no free text and no person's name in it."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from srm_widgets._text import counted, listed
from srm_widgets.data.checks import DataError
from srm_widgets.reading.download import Download
from srm_widgets.reading.options import NO_DEFECT, Options
from srm_widgets.reading.question import some

_MARK = re.compile("#[0-9a-f]{12}")


@dataclass(frozen=True)
class Provenance:
    """What is needed to read the same source again, or a newer export of it, in the same way."""

    paths: tuple[str, ...]
    """The absolute paths of the files. There are none for an upload, a paste or a DataFrame."""
    digest: str
    """The checksum of what was read."""
    options: Options
    """A filter on free text or on people's names holds a `mark` in place of each value."""
    seen: Mapping[str, list[str]]
    """For each filtered column, the mark of every value that it had."""
    skipped: list[str]
    """The mark of each row in `options.skip`, by which it is found in a newer export."""
    is_whole: bool
    """Whether the record holds all that the source did, so that its start and end can be changed without the source."""
    download: Download | None = None
    """What came from a tracker's address, which has no paths."""

    @property
    def can_be_fetched(self) -> bool:
        """Whether it is known where to get newer data."""
        return bool(self.paths or self.download)

    @property
    def filters(self) -> dict[str, list[str]]:
        """The values that are kept, for each column on which any are left out."""
        return {header: kept for header, kept in (self.options.where or {}).items() if kept is not None}

    @property
    def filter_in_words(self) -> str:
        """ "Priority is Blocker or Critical"; nothing if there is no filter."""
        dismissed = [status for status, verdict in (self.options.statuses or {}).items() if verdict == NO_DEFECT]
        found = [f"{header} is {_either(kept)}" for header, kept in self.filters.items()]
        return "; ".join(
            [*found, f"status is {'none of' if dismissed[1:] else 'not'} {some(dismissed, 3)}"] if dismissed else found
        )

    def saved(self, folder: Path) -> dict[str, Any]:
        """The saved form, for a study in this folder."""
        options = {name: value for name, value in vars(self.options).items() if value is not None}
        return asdict(self) | {"paths": [_relative(path, folder) for path in self.paths], "options": options}

    @classmethod
    def loaded(cls, saved: Mapping[str, Any], folder: Path) -> "Provenance":
        """From the saved form, in a study that is now in this folder."""
        download = Download(**saved["download"]) if saved.get("download") else None
        found = cls(**{**saved, "options": Options(**saved["options"]), "download": download})
        texts = [found.paths, [found.digest], found.skipped, *found.seen.values(), *found.filters.values()]
        if not all(isinstance(each, list) and all(isinstance(text, str) for text in each) for each in texts):
            raise DataError("The source's paths, checksums and filters must be lists of text.")
        # An absolute path could name another computer, which merely opening a study must never reach.
        if any(PureWindowsPath(path).anchor for path in found.paths):
            raise DataError("The source's paths must be relative to the study.")
        return replace(found, paths=tuple(os.path.abspath(folder.resolve() / path) for path in found.paths))


def mark(text: str) -> str:
    """A short checksum, by which a text is recognised without being kept."""
    return f"#{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:12]}"


def _either(values: list[str]) -> str:
    if all(map(_MARK.fullmatch, values)):
        return f"one of {counted(len(values), 'value')} that you chose" if values[1:] else "the value that you chose"
    names = [value or "empty" for value in values]
    return some(names, 4) if names[5:] else listed(names, "or")


def _relative(path: str, folder: Path) -> str:
    try:
        relative = Path(os.path.relpath(Path(path).parent.resolve() / Path(path).name, folder.resolve())).as_posix()
    except ValueError:  # It is on another drive.
        relative = os.path.basename(path)
    return f"./{relative}" if PureWindowsPath(relative).anchor else relative
