"""The browser's half of the module-graph editor: it draws a scene, and sends back what the user does."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets as t

# Each comes after those that it imports.
_SCRIPTS = ("dom", "geometry", "viewport", "edits", "drawing", "pointer", "keys", "panels", "side", "dialogs", "editor")


def _bundle() -> str:
    """The scripts as one module, since one that is sent as text has no folder to import from."""
    texts = (Path(__file__).with_name(f"graph_{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return re.sub(r'^import .* from "\./graph_\w+\.js";$', "", "\n".join(texts), flags=re.MULTILINE)


class GraphCanvas(anywidget.AnyWidget):
    """`act` takes each action, with the bytes of the file that came with it, if one did.

    A file arrives in pieces ahead of its action, since one large message would be lost without a word.
    """

    _esm = _bundle()

    scene = t.Dict().tag(sync=True)

    def __init__(self, act: Callable[[dict[str, Any], bytes], object]) -> None:
        super().__init__()
        uploads: dict[str, list[bytes]] = {}

        def receive(_: object, message: dict[str, Any], buffers: list[Any]) -> None:
            if "piece" not in message:
                act(message, b"".join(uploads.pop(message["view"], ())) if message.get("file") else b"")
            elif message["piece"] == 0:
                uploads[message["view"]] = [bytes(buffers[0])]
            else:
                uploads[message["view"]].append(bytes(buffers[0]))

        self.on_msg(receive)
