"""Parameters' names as they are printed: λ₀ for lambda0."""

import re

_GREEK = {"alpha": "α", "beta": "β", "theta": "θ", "lambda": "λ", "mu": "μ", "nu": "ν", "pi": "π", "sigma": "σ"}
_GREEK |= {"gamma": "γ", "tau": "τ", "phi": "φ", "psi": "ψ", "omega": "ω"}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol(name: str) -> str:
    """A letter's name becomes the letter, its digits are lowered, and a covariate goes in brackets: β(E)."""
    parts = re.fullmatch(rf"({'|'.join(_GREEK)}|[a-zA-Z])([0-9]*)|(beta|w)_(.+)", name)
    if parts is None:
        return name
    letter, digits, coefficient, covariate = parts.groups()
    if coefficient:
        return f"{_GREEK.get(coefficient, coefficient)}({covariate})"
    return _GREEK.get(letter, letter) + digits.translate(_LOWERED)
