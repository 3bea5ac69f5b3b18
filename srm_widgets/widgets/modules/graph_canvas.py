"""The browser's half of the module-graph editor: it draws a scene, and sends back what the user does."""

from collections.abc import Callable
from typing import Any

import traitlets as t

from srm_widgets.widgets.parts.assets import script
from srm_widgets.widgets.parts.bare_widgets import Scripted


class GraphCanvas(Scripted):
    """`act` takes each action, with the bytes of the file that came with it, if one did.

    A file arrives in pieces ahead of its action, since one large message would be lost without a word.
    """

    _esm = script("modules/graph_editor.js")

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
