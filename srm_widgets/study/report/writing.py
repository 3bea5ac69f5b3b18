"""Writes a report as one self-contained HTML file, or as Markdown with its pictures and tables in a folder."""

import base64
import os
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from urllib.parse import quote

from srm_widgets._files import write_together, write_whole
from srm_widgets.charts.static import picture
from srm_widgets.data.export import safe_csv
from srm_widgets.study.report.blocks import Block, Contents, Picture, Table, Words
from srm_widgets.study.report.content import blocks
from srm_widgets.study.report.standing import as_json
from srm_widgets.study.state import State

_TYPES = {"png": "image/png", "svg": "image/svg+xml", "csv": "text/csv"}
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { background: #fff; color: #1f1f1f; font: 15px/1.5 system-ui, sans-serif; margin: 2em auto; max-width: 900px;
  overflow-wrap: anywhere; padding: 0 1em; }
h2 { border-bottom: 1px solid #ddd; margin-top: 1.8em; }
figure { break-inside: avoid; margin: 1.2em 0; overflow-x: auto; }
figcaption { color: #555; font-size: 13px; }
img { max-width: 100%; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { border-bottom: 1px solid #ddd; padding: 3px 14px 3px 0; text-align: left; vertical-align: top; }
td:first-child { white-space: nowrap; }
nav ol { columns: 3; margin: 0.3em 0; }
.answer { font-size: 17px; font-weight: 600; }
.caution { background: #fcf1db; border-left: 3px solid #e69f00; padding: 4px 10px; }
.download { color: #555; font-size: 13px; }
@media print {
  body { font-size: 13px; margin: 0; }
  figcaption, .download, nav { display: none; }
  figure { margin: 0.7em 0; }
  table { font-size: 11px; }
  h1 { font-size: 20px; margin-top: 0; }
  h2 { break-after: avoid; }
  img { max-height: 7cm; }
  .part, h2:first-of-type { break-before: page; }
}
"""


def write(state: State, path: str | os.PathLike[str]) -> Path:
    """The suffix chooses the form."""
    target = Path(os.path.expanduser(path))
    if target.suffix.lower() in (".html", ".htm"):
        return write_whole(target, html(state))
    if target.suffix.lower() == ".json":
        return write_whole(target, as_json(state))
    if target.suffix.lower() not in (".md", ".markdown"):
        raise ValueError(f"A report's name must end in .html, .md or .json; {target.name!r} does not.")
    _write_markdown(state, target)
    return target


def _write_markdown(state: State, target: Path) -> None:
    """The report and its files replace the last one's all together, or not at all."""
    folder = target.with_name(f"{target.stem}_files")
    text, files = _markdown(blocks(state), folder.name)
    old, is_new = target.read_text("utf-8", "replace") if target.is_file() else "", not folder.exists()
    if folder.parent.is_dir():
        folder.mkdir(exist_ok=True)
    try:
        write_together({target: text.encode("utf-8", "replace")} | {folder / name: files[name] for name in files})
    except (OSError, ValueError):
        if is_new and folder.is_dir():
            folder.rmdir()
        raise
    for name in set(re.findall(r"_files/(\d+_\w*\.(?:png|svg|csv))\)", old)) - files.keys():
        (folder / name).unlink(missing_ok=True)


def html(state: State) -> bytes:
    """It loads nothing and runs nothing."""
    parts = blocks(state)
    assert isinstance(parts[0], Words)
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=device-width">'
        f"<title>{escape(parts[0].text)}</title><style>{_STYLE}</style>"
    )
    body = "\n".join(map(_html_block, parts))
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'.encode(
        "utf-8", "replace"
    )


def _html_block(block: Block) -> str:
    if isinstance(block, Words):
        tag = {"title": "h1", "part": "h1", "heading": "h2"}.get(block.role, "p")
        anchor = f' id="{_slug(block.text)}"' * (block.role == "heading")
        return f'<{tag} class="{block.role}"{anchor}>{escape(block.text)}</{tag}>'
    if isinstance(block, Contents):
        entries = "".join(f'<li><a href="#{_slug(each)}">{escape(each)}</a></li>' for each in block.headings)
        return f'<nav aria-label="Contents"><b>Contents</b><ol>{entries}</ol></nav>'
    uris = {
        kind: f"data:{_TYPES[kind]};base64,{base64.b64encode(content).decode()}"
        for kind, content in _files(block).items()
    }
    links = " ".join(
        f'<a download="{_slug(block.title)}.{kind}" href="{uri}">{kind.upper()}</a>' for kind, uri in uris.items()
    )
    if isinstance(block, Picture):
        shown = f'<img alt="{escape(block.title)}" src="{uris["png"]}">'
    else:
        head, *rows = (
            "".join(f"<{tag}>{escape(str(each))}</{tag}>" for each in row)
            for tag, row in [("th", block.shown.columns), *(("td", row) for row in block.shown.to_numpy())]
        )
        if not rows:
            return f'<p class="download">{escape(block.title)}, to download: {links}</p>'
        shown = f"<table><tr>{'</tr><tr>'.join([head, *rows])}</tr></table>"
    return f"<figure>{shown}<figcaption>{escape(block.title)} {links}</figcaption></figure>"


def _markdown(parts: Iterable[Block], folder: str) -> tuple[str, dict[str, bytes]]:
    paragraphs, files = [], {}
    for number, block in enumerate(parts):
        if isinstance(block, Words):
            form = {"title": "# {}", "part": "# {}", "heading": "## {}", "answer": "**{}**", "caution": "> {}"}.get(
                block.role, "{}"
            )
            paragraphs.append(form.format(_inert(block.text)))
            continue
        if isinstance(block, Contents):
            paragraphs.append(f"Contents: {'; '.join(map(_inert, block.headings))}.")
            continue
        links = {}
        for kind, content in _files(block).items():
            files[name := f"{number:02}_{_slug(block.title)}.{kind}"] = content
            links[kind] = quote(f"{folder}/{name}")
        if isinstance(block, Picture):
            paragraphs.append(f"![{_inert(block.title)}]({links['png']})")
        elif len(block.shown):
            head, *rows = (
                f"| {' | '.join(map(_inert, row))} |" for row in [block.shown.columns, *block.shown.to_numpy()]
            )
            paragraphs.append("\n".join([head, "|---" * block.shown.shape[1] + "|", *rows]))
        paragraphs.append(
            f"{_inert(block.title)}: " + ", ".join(f"[{kind.upper()}]({link})" for kind, link in links.items())
        )
    return "\n\n".join(paragraphs) + "\n", files


def _files(block: Picture | Table) -> dict[str, bytes]:
    if isinstance(block, Table):
        return {"csv": safe_csv(block.frame)}
    return {kind: picture(block.figure, kind) for kind in ("png", "svg")}


def _slug(title: str) -> str:
    return re.sub(r"[^a-z0-9]+", "_", title.lower()).strip("_")[:40]


def _inert(text: object) -> str:
    """One line that Markdown takes as it is: no markup, HTML, mathematics or link."""
    line = escape(" ".join(str(text).split()), quote=False)
    return re.sub(r"[\\`*_\[\]|~$@]|^[#+=-]|(?<=^\d)[.)](?= )|:(?=//)|(?<=www)\.", lambda mark: f"\\{mark[0]}", line)
