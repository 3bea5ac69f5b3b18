"""The table as it was read, with each column's role."""

from html import escape

import numpy as np

from srm_widgets._text import counted
from srm_widgets.data.records import Record
from srm_widgets.reading.attempt import Attempt
from srm_widgets.reading.cells.content import text_of
from srm_widgets.reading.options import ROLES
from srm_widgets.reading.sheets.grid import Table, from_frame

_TOP, _BOTTOM, _COLUMNS, _LETTERS = 30, 3, 30, 40


def preview(attempt: Attempt, faulty_row: int | None) -> str:
    """The top and the bottom of the table. If a row is at fault, the rows round that one instead."""
    table = (
        from_frame(attempt.source.to_frame().rename_axis(None)) if isinstance(attempt.source, Record) else attempt.table
    )
    if not table:
        return ""
    culprits = np.flatnonzero(table.rows == faulty_row).tolist()
    top = max(culprits[0] - 3, 0) if len(culprits) else 0
    shown = sorted({*range(top, min(top + _TOP, len(table))), *range(max(len(table) - _BOTTOM, 0), len(table))})
    names = list(table.columns)
    if len(names) > 6:
        names.sort(key=lambda name: name not in attempt.uses and name not in attempt.where)
    names = names[:_COLUMNS]
    head = "".join(_heading(name, ROLES.get(attempt.uses.get(name, ""), "")) for name in names)
    body = ""
    for before, index in zip([-1, *shown], shown, strict=False):
        if index > before + 1:
            body += f'<tr><th>⋮</th><td colspan="{len(names)}">{counted(index - before - 1, "more row")}</td></tr>'
        left_out = attempt.counted is not None and not (attempt.counted == table.rows[index]).any()
        body += _row(table, names, index, "faulty" if index in culprits else "left-out" if left_out else "kept")
    more = f"<th>and {counted(extra, 'more column')}</th>" if (extra := len(table.columns) - len(names)) else ""
    return (
        '<div class="srm-sheet tex2jax_ignore mathjax_ignore" tabindex="0" role="region" aria-label="The table">'
        f"<table><thead><tr><th>{table.noun}</th>{head}{more}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _heading(name: str, role: str) -> str:
    return f'<th class="srm-used">{_short(name)} <small>{role}</small></th>' if role else f"<th>{_short(name)}</th>"


def _row(table: Table, names: list[str], index: int, style: str) -> str:
    cells = "".join(f"<td>{_short(text_of(table.columns[name][index]))}</td>" for name in names)
    hint = ' title="Not counted"' if style == "left-out" else ""
    return f'<tr class="srm-{style}"{hint}><th>{table.rows[index]}</th>{cells}</tr>'


def _short(text: str) -> str:
    return escape((text if len(text) <= _LETTERS else f"{text[: _LETTERS - 1]}…").encode(errors="replace").decode())
