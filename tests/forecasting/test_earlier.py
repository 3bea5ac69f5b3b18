import numpy as np
import pytest

import srm_widgets as srm

WEEKS = np.arange(78)
HUMP = 1 + 30 * np.exp(-(((WEEKS - 30) / 10) ** 2))


def release(seed, scale=1, weeks=78):
    return srm.FailureCounts(np.random.default_rng(seed).poisson(scale * HUMP)[:weeks], unit="weeks")


def borrowed(forecast):
    return forecast.weights.filter(like="Earlier").sum()


def test_a_young_release_learns_of_the_peak_to_come():
    errors = []
    for seed in range(10):
        young, earlier = release(seed, weeks=12), [release(100 + seed), release(200 + seed)]
        medians = [srm.forecast(young, earlier=each).failures(39).median for each in ([], earlier)]
        errors.append(np.abs(np.log(np.array(medians) / HUMP[12:51].sum())))
    alone, helped = np.mean(errors, axis=0)
    assert helped < 0.6 * alone


def test_it_borrows_less_as_its_own_data_come_in():
    forecasts = [srm.forecast(release(0, weeks=weeks), earlier=[release(1)]) for weeks in (8, 25, 60)]
    assert borrowed(forecasts[0]) > borrowed(forecasts[1]) > borrowed(forecasts[2])
    assert forecasts[0].weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("scale", [0.02, 40])
def test_an_unlike_predecessor_does_no_lasting_harm(scale):
    data = release(0, weeks=40)
    misled, alone = srm.forecast(data, earlier=[release(1, scale)]), srm.forecast(data)
    assert misled.failures(15).median == pytest.approx(alone.failures(15).median, rel=0.1)
    assert "too differently" in misled._repr_html_()


def test_units_are_converted_and_a_short_predecessor_is_passed_over():
    young, old = release(0, weeks=12), release(1)
    in_days = srm.FailureCounts(old.counts, 7 * old.ends, "days")
    means = [
        srm.forecast(young, earlier=each).failures(20).mean for each in ([old], [in_days], [old.between(0, 9)], [])
    ]
    assert means[0] == pytest.approx(means[1])
    assert means[2] == means[3] != means[0]


def test_mistakes_are_named():
    young, old = release(0, weeks=12), release(1)
    with pytest.raises(TypeError, match="a list of records"):
        srm.forecast(young, earlier=old)
    with pytest.raises(srm.DataError, match="Earlier release 1 is in builds, but this one in weeks"):
        srm.forecast(young, earlier=[srm.FailureCounts([1], unit="builds")])
    with pytest.raises(ValueError, match="not a fit"):
        srm.forecast(srm.fit("goel_okumoto", young), earlier=[old])
