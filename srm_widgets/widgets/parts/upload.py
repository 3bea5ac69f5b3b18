"""Takes a file or pasted text from the browser in pieces, since the server drops any message past 10 MiB."""

from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets.data.checks import DataError
from srm_widgets.reading import limits
from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class Upload(Scripted):
    """The browser sends a piece only when it is asked for it, so its progress bar shows what has really arrived."""

    _esm = script("parts/upload.js")

    label = t.Unicode("Upload a file").tag(sync=True)
    hint = t.Unicode().tag(sync=True)

    def __init__(
        self, hint: str, arrived: Callable[[str, bytes], object], failed: Callable[[DataError], object]
    ) -> None:
        super().__init__(hint=hint)
        self._arrived, self._failed = arrived, failed
        self._file: dict[str, Any] = {}
        self._content = bytearray()
        self.on_msg(self._receive)

    def _receive(self, _: object, message: dict[str, Any], buffers: list[Any]) -> None:
        ticket = message.get("ticket")
        if "size" in message:
            self._file, self._content = message, bytearray()
        if ticket != self._file.get("ticket"):
            self.send({"ticket": ticket, "next": None})
            return
        name, size = self._file["name"], self._file["size"]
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
            self._arrived(name, self._finish())

    def _finish(self) -> bytes:
        self.send({"ticket": self._file["ticket"], "next": None})
        content, self._file, self._content = bytes(self._content), {}, bytearray()
        return content
