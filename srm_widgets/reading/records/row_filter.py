"""Which rows the user's filter keeps."""

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed, unknown
from srm_widgets.data.checks import DataError
from srm_widgets.reading.cells import headers
from srm_widgets.reading.cells.content import folded, text_of
from srm_widgets.reading.columns.values import Values
from srm_widgets.reading.options import several


def wanted(values: Values, only: str | None = None) -> Array:
    """The rows that `where` keeps, or that its filter on one column does."""
    kept = np.ones(len(values), bool)
    for header, allowed in values.filters().items():
        if allowed is None or only not in (None, header):
            continue
        names, present = [text_of(each) for each in several(allowed)], values.tags(header, of_all=True).counts()
        known, asked = set(map(folded, present)), set(map(folded, names))
        for name in names:
            # A level of severity may well have no failures, but a word that is nowhere is most likely a slip.
            is_known = folded(name) in known or values.tags(header, of_all=True).having([name]).any()
            if not is_known and not (name.isdigit() and asked & known):
                raise DataError(unknown(f"{header} value", name, list(present)[:50]))
        matching = values.tags(header).having(names)
        if not names or not (kept & matching).any():
            raise DataError(f"No row is left by the filter on {header!r}.", "Allow more values.")
        if left_out := int((kept & ~matching).sum()):
            chosen = "one of those chosen" if headers.is_private(header) else listed(names, "or")
            values.tell(f"{counted(left_out, 'row')} left out, whose {header} is not {chosen}")
        kept &= matching
    return kept
