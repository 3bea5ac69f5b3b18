"""What the results of analysis share: words, a table for notebooks, and a static figure."""

from srm_widgets._text import html_table


class Result:
    """`str()` is the answer in a sentence, and `_rows` are the facts behind it."""

    def _rows(self) -> list[tuple[str, str]]:
        return []

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def _repr_html_(self) -> str:
        return html_table(str(self), self._rows())
