"""Lets the standard streams take any text. Redirected on Windows, they use a code page with no λ and no minus sign."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "srm_widgets.spell_out"
_SIGNS = {"−": "-", "–": "-", "→": "->", "≤": "<=", "≥": ">=", "∞": "inf", "√": "sqrt", "′": "'", "×": "x"}


def spare_the_streams() -> None:
    """What could be printed before is printed as before. Only what would have raised an error is spelt out."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if (
            isinstance(stream, io.TextIOWrapper)
            and not stream.closed
            and stream.errors in ("strict", "surrogateescape")
        ):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    if "\udc80" <= letter <= "\udcff":
        # A byte of a file's name that Python could not decode.
        return letter.encode("ascii", "surrogateescape"), error.start + 1
    return _spelt(letter), error.start + 1


def _spelt(letter: str) -> str:
    plain = unicodedata.normalize("NFKC", letter)
    plain = _SIGNS.get(plain, plain)
    if plain.isascii():
        return plain
    if "α" <= letter <= "ω":
        return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return letter.encode("ascii", "backslashreplace").decode()
