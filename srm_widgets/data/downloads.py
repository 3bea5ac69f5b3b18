"""The data sets that are downloaded on first use. Their source states no licence, so the package cannot hold them."""

import functools
import hashlib
import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._files import write_whole
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts, FailureTimes, Record

# The address names one commit, so the files behind it never change.
ADDRESS = "https://raw.githubusercontent.com/Derek-Jones/Reliability-data/cf20f6eea609007183f32f4e11acb9aec97326c7/"
CHECKSUMS = {
    "Musa-15_5.csv": "ad803522f57108d82ada621c4d77d9245c37a04e33c8c2fc7962645806fafb49",
    "Wood_T3-1.csv": "989a5d22b588c81ee9e475d08d0d9dc70303dbb787c1334bc188b5ea9b11ee3c",
}
"""The SHA-256 of each file."""
TIMEOUT = 15
"""A server that is silent for this many seconds is given up."""

_COLLECTION = "Numbers from Derek Jones's Reliability-data collection."
_OTHER_FOLDER = "set SRM_WIDGETS_DATA to a folder that you can read and write."


class RemoteSet(NamedTuple):
    """How a set is read from its file, and what the catalogue says of it without the file."""

    file: str
    read: Callable[[pd.DataFrame], Record]
    kind: str
    failures: int
    end: float
    unit: str
    description: str
    credit: str


def _musa(table: pd.DataFrame) -> Record:
    return FailureTimes.from_gaps(table["CPU_sec"], unit="seconds")


def _tandem(release: int, table: pd.DataFrame) -> Record:
    """The file holds all four releases, with running totals of the defects and of the hours."""
    rows = table[table["Release"] == f"R{release}"]
    counts, hours = (np.diff(rows[column], prepend=0) for column in ("Defects", "Execution_hrs"))
    return FailureCounts(counts, rows["Test_Week"], "weeks", effort={"execution hours": hours})


SETS = {
    "musa_evolving": RemoteSet(
        "Musa-15_5.csv",
        _musa,
        kind="times",
        failures=163,
        end=35_591_645,
        unit="seconds",
        description="A military system that grew while it was tested: CPU time between failures. Chang and Leu's data.",
        credit=f"Musa, Iannino and Okumoto (1987), Table 15.5. {_COLLECTION}",
    ),
    **{
        f"tandem{release}": RemoteSet(
            "Wood_T3-1.csv",
            functools.partial(_tandem, release),
            kind="counts",
            failures=failures,
            end=weeks,
            unit="weeks",
            description=f"Tandem software, release {release}: weekly defects and execution hours, as Wood scaled them.",
            credit=f"Wood, Tandem Technical Report 96.1 (1996). {_COLLECTION}",
        )
        for release, failures, weeks in [(1, 100, 20), (2, 120, 19), (3, 61, 12), (4, 42, 19)]
    },
}


def folder() -> Path:
    """The folder in which the files are kept, each under its own name."""
    if chosen := os.environ.get("SRM_WIDGETS_DATA"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    import pooch

    return Path(pooch.os_cache("srm-widgets"))


def address(file: str) -> str:
    """Where a file is downloaded from."""
    return ADDRESS + file


def is_offline() -> bool:
    return os.environ.get("SRM_WIDGETS_OFFLINE", "") not in ("", "0")


def is_kept(name: str) -> bool:
    """Whether the set's file is in the folder, so that loading the set makes no request."""
    return os.path.lexists(folder() / SETS[name].file)


def fetch(name: str) -> Path:
    """The set's file, which is downloaded if it is missing. A file that is there is checked, and never replaced."""
    path = folder() / SETS[name].file
    if not os.path.lexists(path):
        _keep(_download(name, path), path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Move it away, or {_OTHER_FOLDER}") from None
    if not _is_published(content, path):
        raise DataError(
            f"{path} is damaged or has been edited: it does not have the checksum of {address(path.name)} and was "
            f"left as it is. Rename or delete it, then load {name} again."
        )
    return path


def _is_published(content: bytes, path: Path) -> bool:
    return hashlib.sha256(content).hexdigest() == CHECKSUMS[path.name]


def _download(name: str, path: Path) -> bytes:
    def failure(cause: str) -> DataError:
        cure = f"You can fetch {address(path.name)} yourself, and put it in the folder {path.parent}"
        return DataError(f"Cannot download {name}: {cause}. {cure} under the name {path.name}.")

    if is_offline():
        raise failure("SRM_WIDGETS_OFFLINE forbids downloads")
    import pooch

    # pooch.retrieve would log to the notebook and make a file that only its owner can read, so we use its downloader.
    received = io.BytesIO()
    try:
        pooch.HTTPDownloader(timeout=TIMEOUT)(address(path.name), received, None)
    except OSError as error:
        if (response := getattr(error, "response", None)) is not None:
            response.close()
            raise failure(f"the server answered with error {response.status_code}. Try again later") from None
        raise failure("the connection failed or was cut. Check the network, and try again") from error
    if not _is_published(received.getvalue(), path):
        raise failure(
            "what came has the wrong checksum, so it was not kept. It may be incomplete, or a network's sign-in page"
        )
    return received.getvalue()


def _keep(content: bytes, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, content)
    except OSError as error:
        # write_whole puts advice of its own in place of the system's reason.
        reason = error.strerror or getattr(error.__context__, "strerror", str(error))
        raise DataError(
            f"Cannot keep {path.name} in the folder {path.parent}: {reason}. Mend that, or {_OTHER_FOLDER}"
        ) from None
