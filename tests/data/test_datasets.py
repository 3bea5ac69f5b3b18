import pytest

import srm_widgets as srm


def test_every_set_has_a_unit_a_description_and_a_credit():
    catalog = srm.datasets.catalog()
    assert len(catalog) == 46
    assert catalog[["unit", "description", "credit"]].map(bool).all(axis=None)


@pytest.mark.parametrize(
    ("name", "failures", "end"),
    [
        ("musa_sys1", 136, 91_208),
        ("musa_sys1_hourly", 136, 25),
        ("musa_sys1_daily", 136, 96),
        ("ntds", 34, 849),
        ("tohma", 481, 111),
        ("tropico", 461, 81),
    ],
)
def test_published_sizes(name, failures, end):
    data = srm.datasets.load(name)
    assert (data.n_failures, data.end) == (failures, end)


def test_the_hourly_counts_are_system_1_but_for_one_failure(sys1):
    recounted = sys1.between(0, 90_000).to_counts(25).counts
    difference = srm.datasets.load("musa_sys1_hourly").counts - recounted
    assert {hour + 1: change for hour, change in enumerate(difference) if change} == {9: 1, 10: -1}


def test_a_misspelt_name_gets_the_nearest():
    with pytest.raises(srm.DataError, match="Did you mean 'tropico'"):
        srm.datasets.load("tropic")
