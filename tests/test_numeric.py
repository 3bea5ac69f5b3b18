import numpy as np
import pytest

from srm_widgets._numeric import product


@pytest.mark.parametrize(
    ("left", "right"), [((2, 3), (3, 4)), ((120, 120), (120, 1000)), ((81, 5), (3, 5, 816)), ((600, 600), (600, 2))]
)
def test_a_product_in_pieces_is_the_whole_product(left, right):
    rng = np.random.default_rng(0)
    left, right = rng.normal(size=left), rng.normal(size=right)
    assert product(left, right) == pytest.approx(left @ right, abs=1e-10)
