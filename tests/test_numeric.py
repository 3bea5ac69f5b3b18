from decimal import Decimal, localcontext

import numpy as np
import pytest

from srm_widgets._numeric import log1mexp, product


@pytest.mark.parametrize(
    ("left", "right"), [((2, 3), (3, 4)), ((120, 120), (120, 1000)), ((81, 5), (3, 5, 816)), ((600, 600), (600, 2))]
)
def test_a_product_in_pieces_is_the_whole_product(left, right):
    rng = np.random.default_rng(0)
    left, right = rng.normal(size=left), rng.normal(size=right)
    assert product(left, right) == pytest.approx(left @ right, abs=1e-10)


def test_log1mexp_keeps_its_digits_at_both_ends():
    x = -np.geomspace(1e-300, 700, 200)
    with localcontext(prec=400):
        exact = [float((1 - Decimal(each).exp()).ln()) for each in x]
    np.testing.assert_allclose(log1mexp(x), exact, rtol=1e-15)
    with np.errstate(all="ignore"):
        assert log1mexp(np.array([1e-9, 0.0, -0.0, -np.inf])).tolist() == [-np.inf, -np.inf, -np.inf, 0]
