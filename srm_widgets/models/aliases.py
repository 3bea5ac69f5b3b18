"""The other names by which people know the models."""

import difflib
import re
from typing import NamedTuple


class Alias(NamedTuple):
    """`how` ends the sentence "For <name>, use <model>". `fixed` are the values that make it that very model."""

    name: str
    model: str
    how: str = ""
    fixed: tuple[tuple[str, float], ...] = ()
    is_listed: bool = True
    """Whether the selector shows it beside the model's title."""

    def answers_to(self, words: str) -> bool:
        """Whether this is the name, or a near miss."""
        asked = re.sub(r" (model|curve)$", "", folded(words))
        return difflib.SequenceMatcher(None, asked, folded(self.name)).ratio() > 0.8


_JAPANESE = ": that curve less its value at time 0. It is customary to fit it by least squares"
_INITIALS = {
    "GO": "goel_okumoto",
    "MO": "musa_okumoto",
    "JM": "jelinski_moranda",
    "LV": "littlewood_verrall",
    "LVQ": "littlewood_verrall_quadratic",
    "DSS": "delayed_s",
    "ISS": "inflection_s",
    "ENHPP": "enhanced_nhpp",
    "PZ": "pham_zhang",
}
ALIASES = (
    Alias("Gompertz", "truncated_gumbel_max", _JAPANESE),
    Alias("Logistic", "inflection_s", _JAPANESE),
    Alias("Schneidewind", "goel_okumoto", ", with α = a·b and β = b. His method 2 is a fit to a later range"),
    Alias("Duane", "power_law"),
    Alias("Crow-AMSAA", "power_law", is_listed=False),
    Alias("Rayleigh", "weibull", " with its shape fixed at 2", (("shape", 2.0),)),
    Alias("Exponential", "goel_okumoto", is_listed=False),
    Alias("Logarithmic Poisson", "musa_okumoto", is_listed=False),
    Alias("Yamada", "delayed_s", is_listed=False),
    Alias("Ohba", "inflection_s", is_listed=False),
    Alias("Testing effort", "goel_okumoto", " with an effort as the record's clock", is_listed=False),
    *(Alias(initials, model, is_listed=False) for initials, model in _INITIALS.items()),
    Alias("GM", "cox_geometric"),
    Alias("NB2", "cox_negative_binomial"),
    Alias("DW2", "cox_weibull2"),
    Alias("DW3", "cox_weibull3"),
    Alias("S", "cox_s", is_listed=False),
    Alias("TL", "cox_truncated_logistic"),
    Alias("IFRSB", "cox_salvia_bollinger"),
    Alias("IFRGSB", "cox_generalised_salvia_bollinger"),
)


def folded(text: str) -> str:
    """In lower case, with one space for anything but letters and digits."""
    return re.sub(r"[\W_]+", " ", text.casefold()).strip()
