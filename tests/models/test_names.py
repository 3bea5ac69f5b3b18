import pytest

import srm_widgets as srm
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.lookup import colours, find
from srm_widgets.models.symbols import symbol


@pytest.mark.parametrize(
    ("known_as", "name"),
    [
        ("Gompertz", "truncated_gumbel_max"),
        ("gompetz", "truncated_gumbel_max"),
        ("logistic", "inflection_s"),
        ("schneidewind", "goel_okumoto"),
        ("Duane model", "power_law"),
        ("rayleigh", "weibull"),
        ("DW3", "cox_weibull3"),
    ],
)
def test_a_familiar_name_leads_to_our_model(known_as, name, sys1):
    with pytest.raises(ValueError, match=f"use '{name}'"):
        srm.fit(known_as, sys1)
    assert find(known_as, REGISTRY.values())[0].model == name


def test_schneidewinds_second_method_is_goel_okumoto_on_a_range():
    a, b = srm.fit("goel_okumoto", srm.datasets.load("tohma").between(19)).params.values()
    assert [a * b, b] == pytest.approx([11.44358, 0.0402988], rel=1e-5)


def test_letters_are_printed_as_letters(sys1):
    assert list(map(symbol, ["lambda0", "phi", "b2", "beta_E", "scale"])) == ["λ₀", "φ", "b₂", "β(E)", "scale"]
    shown = srm.fit("chang_leu", sys1)._repr_html_()
    assert "(λ₀)" in shown
    assert "phi" not in shown


def test_models_on_show_together_never_share_a_colour():
    assert len(set(colours(REGISTRY.values()))) == len(REGISTRY)
