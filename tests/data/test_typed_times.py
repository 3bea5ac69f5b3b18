import numpy as np
import pytest

import srm_widgets as srm
from srm_widgets.data import speech, typed_times

DATED = srm.FailureTimes([1], 2000, "days", start="2020-01-01")
SECONDS = srm.FailureTimes([1], 91_208, "seconds")
PLAIN = srm.FailureTimes([0.5], 1)


def test_what_is_said_can_be_typed():
    lengths = ("5 hours", "5h", "1.5 min", ".5 Hours", "30 s", "2 days", "5 x", "-5 hours")
    read = [typed_times.length_of(SECONDS, text) for text in lengths]
    assert read == [18_000, 18_000, 90, 1800, 30, None, None, None]
    assert [typed_times.length_of(DATED, text) for text in ("4 weeks", "1 Day", "3 moons", "28")] == [28, 1, None, None]
    assert (typed_times.length_of(DATED, "3 m"), typed_times.length_of(PLAIN, "2 time units")) == (None, 2)
    for text in ("2 an hour", "2 per hour", "2/h", "one every 30 minutes", "4 per 2 hours"):
        assert typed_times.rate_of(SECONDS, text) == pytest.approx(2 / 3600)
    assert [typed_times.rate_of(SECONDS, text) for text in ("2 a moon", "1 per 0 hours", "2 hours")] == [None] * 3


def test_a_unit_is_known_by_its_spellings_and_never_by_its_first_letters():
    lengths = ("500 ms", "1.5 hrs", "2 secs", "5 m", "5 mi", "3 mo", "2 ho")
    assert [typed_times.length_of(SECONDS, text) for text in lengths] == [0.5, 5400, 2, None, None, None, None]
    assert (typed_times.rate_of(SECONDS, "1/ms"), typed_times.rate_of(DATED, "7 failures per week")) == (1000, 1)
    assert typed_times.horizon_of(DATED, np.timedelta64(4, "W")) == 28
    assert typed_times.horizon_of(DATED, "12 March 2026") == typed_times.horizon_of(DATED, "2026-03-12")


def test_a_chosen_rate_is_said_as_it_was_typed():
    for data, words in [(DATED, "2 a week"), (DATED, "1 a month"), (DATED, "0.5 per day"), (SECONDS, "2 an hour")]:
        assert speech.chosen_pace(data, typed_times.rate_of(data, words)) == words
