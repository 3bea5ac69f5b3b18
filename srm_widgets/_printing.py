"""Lets standard output take any text. Redirected on Windows, it uses a code page with no λ and no minus sign."""

import codecs
import io
import sys

_SPELLINGS = {"−": "-", "–": "-", "→": "->", "≤": "<=", "≥": ">=", "∞": "inf", "√": "sqrt", "′": "'", "×": "x"}
_SPELLINGS |= {"α": "alpha", "β": "beta", "γ": "gamma", "θ": "theta", "λ": "lambda", "μ": "mu", "ν": "nu", "π": "pi"}
_SPELLINGS |= {"σ": "sigma", "τ": "tau", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "…": "..."}
_SPELLINGS |= dict(zip("₀₁₂₃₄₅₆₇₈₉ᵢₙ²", "0123456789in2", strict=True)) | {"Δ": "Delta", "Σ": "Sigma"}


def spare_stdout() -> None:
    """If standard output would raise an error at a letter that it cannot encode, makes it spell the letter out."""
    if not isinstance(stream := sys.stdout, io.TextIOWrapper) or stream.closed:
        return
    if stream.errors in ("strict", "surrogateescape") and not codecs.lookup(stream.encoding).name.startswith("utf"):
        codecs.register_error("srm_widgets.spell_out", _spell_out)
        stream.reconfigure(errors="srm_widgets.spell_out")


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    """Spells the signs that results use, since an escaped minus would hide a number. Any other letter is escaped."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    if "\udc80" <= letter <= "\udcff":  # A byte of a file's name that Python could not decode.
        return letter.encode("ascii", "surrogateescape"), error.start + 1
    return _SPELLINGS.get(letter, ascii(letter)[1:-1]), error.start + 1
