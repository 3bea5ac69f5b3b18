"""HTML for the widgets. Every piece of text goes through here, so that users' text stays text."""

import re
from collections.abc import Iterable, Sequence
from html import escape, unescape

_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def text(words: str, style: str = "") -> str:
    """A paragraph in one of the stylesheet's styles, such as "muted"; nothing if there are no words."""
    role = ' role="alert"' if style == "error" else ""
    return f'<p class="srm-{style or "plain"} {_NO_MATHS}"{role}>{escape(words)}</p>' if words else ""


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table whose first column names its rows."""
    head = "".join(f"<th>{escape(header)}</th>" for header in headers)
    body = "".join(f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table class="srm-table {_NO_MATHS}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


def code(source: str) -> str:
    """Python, which one click selects."""
    return f'<pre class="srm-code {_NO_MATHS}" tabindex="0">{escape(source)}</pre>'


def equations(latex: str) -> str:
    """One displayed equation for each line of the LaTeX."""
    lines = (line.strip() for line in latex.split("\\\\ "))
    return "".join(rf'<div class="srm-equation">\(\displaystyle {escape(line)}\)</div>' for line in lines if line)


def facts(rows: Iterable[tuple[str, str]]) -> str:
    """Sentences, each beside its label."""
    body = "".join(f"<dt>{escape(label)}</dt><dd>{escape(words)}</dd>" for label, words in rows)
    return f'<dl class="srm-facts {_NO_MATHS}">{body}</dl>'


def figures(rows: Iterable[tuple[str, str]]) -> str:
    """Large figures, each over its label."""
    body = "".join(f"<div><dt>{escape(label)}</dt><dd>{escape(value)}</dd></div>" for value, label in rows)
    return f'<dl class="srm-figures {_NO_MATHS}">{body}</dl>'


def answer_in(html: str) -> list[str]:
    """The lines of plain text in HTML from this module, if it has a headline, facts, a caution or "stated" text."""
    if not re.search('class="srm-(headline|facts|figures|caution|stated) ', html):
        return []
    html = re.sub("<div><dt>([^<]*)</dt><dd>([^<]*)</dd>", r"<p >\2 \1", html)  # A figure reads ahead of its label.
    return [
        unescape(": ".join(filter(None, parts)))
        for parts in re.findall("<p [^>]*>([^<]*)|<dt>([^<]*)</dt><dd>([^<]*)", html)
    ]
