"""The JavaScript and the CSS that lie beside the widgets."""

import functools
import re
from pathlib import Path

_WIDGETS = Path(__file__).parents[1]
_IMPORT = re.compile(r'^import .* from "(\..*)";$', re.MULTILINE)


def script(name: str) -> str:
    """A script and all that it imports as one module, since one that is sent as text has no folder to import from."""
    texts: dict[Path, str] = {}

    def gather(path: Path) -> None:
        if path not in texts:
            text = path.read_text(encoding="utf-8")
            for imported in _IMPORT.findall(text):
                gather((path.parent / imported).resolve())
            texts[path] = _IMPORT.sub("", text)

    gather(_WIDGETS / name)
    return "\n".join(texts.values())


@functools.cache
def stylesheet() -> str:
    """The shared rules, then the others."""
    paths = sorted(_WIDGETS.glob("*/*.css"), key=lambda path: (path.name != "widgets.css", path))
    return "".join(path.read_text(encoding="utf-8") for path in paths)
