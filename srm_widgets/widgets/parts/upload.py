"""Takes files or pasted text from the browser in pieces, since the server drops any message past 10 MiB."""

import itertools
from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class Upload(Scripted):
    """The browser sends a piece only when it is asked for it, so its progress bar shows what has really arrived.

    Several files come one after the other, as if they were one. `arrived` is given the name and the content of each.
    """

    _esm = script("parts/upload.js")

    label = t.Unicode("Upload a file").tag(sync=True)
    hint = t.Unicode().tag(sync=True)

    def __init__(
        self, hint: str, arrived: Callable[[list[tuple[str, bytes]]], object], failed: Callable[[DataError], object]
    ) -> None:
        super().__init__(hint=hint)
        self._arrived, self._failed = arrived, failed
        self._file: dict[str, Any] = {}
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: list[Any]) -> None:
        ticket = message.get("ticket")
        if "files" in message:
            self._file, self._content = message, bytearray()
        if ticket != self._file.get("ticket"):
            self.send({"ticket": ticket, "next": None})
            return
        names, sizes = zip(*self._file["files"], strict=True)
        name, size = names[0] if len(names) == 1 else f"One of the {len(names)} files", sum(sizes)
        try:
            limits.check(size, limits.BYTES, "bytes")
            if message.get("unreadable") or message.get("at") not in (None, len(self._content)):
                raise DataError(f"{name} did not arrive whole. It may be a folder, or have changed. Choose it again.")
        except DataError as error:
            self._finish()
            self._failed(error)
            return
        for buffer in buffers:
            self._content += buffer
        if message.get("cancelled"):
            self._finish()
        elif len(self._content) < size:
            self.send({"ticket": ticket, "next": len(self._content)})
        else:
            content, edges = self._finish(), itertools.pairwise(itertools.accumulate(sizes, initial=0))
            self._arrived([(each, content[start:stop]) for each, (start, stop) in zip(names, edges, strict=True)])

    def _finish(self) -> bytes:
        self.send({"ticket": self._file["ticket"], "next": None})
        content, self._file, self._content = bytes(self._content), {}, bytearray()
        return content
