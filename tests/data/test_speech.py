import math

import pytest

import srm_widgets as srm
from srm_widgets.data import speech

DATED = srm.FailureTimes([1], 2000, "days", start="2020-01-01")
SECONDS = srm.FailureTimes([1], 91_208, "seconds")
DAILY = srm.FailureCounts([1] * 111, unit="days")
PLAIN = srm.FailureTimes([0.5], 1)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (DATED, "year"),
        (DATED.between(0, 130), "4 weeks"),
        (DATED.between(0, 2), "10 hours"),
        (SECONDS, "5 hours"),
        (SECONDS.between(0, 4000), "15 minutes"),
        (DAILY, "20 days"),
        (srm.FailureCounts([1, 2], unit="weeks"), "week"),
        (srm.FailureCounts([1] * 30, unit="months"), "6 months"),
        (PLAIN, "0.2 time units"),
    ],
)
def test_the_usual_period_is_one_that_people_use(data, words):
    assert speech.period(data, speech.usual_period(data)) == words


def test_lengths_rates_and_dates():
    assert [speech.about(DATED, days) for days in (0.249, 9.4, 45, 200, 1000)] == [
        "about 6 hours",
        "about 9 days",
        "about 6 weeks",
        "about 7 months",
        "about 3 years",
    ]
    assert (speech.about(DAILY, 0.249), speech.about(PLAIN, 0.249)) == ("less than a day", "about 0.25 time units")
    assert (speech.stated(SECONDS, 20_000), speech.stated(SECONDS, 7200)) == ("20,000 seconds", "2 hours")
    assert [speech.between(DAILY, *ends) for ends in ((5.9, 207), (0.1, 4), (3, math.inf))] == [
        "6 to 210 days",
        "up to 4 days",
        "3 days to never",
    ]
    assert [speech.pace(DATED, rate) for rate in (50, 0.3, 17 / 364)] == ["50 a day", "2 a week", "1.4 a month"]
    assert (speech.pace(SECONDS, 1 / 20_000), speech.pace(PLAIN, 1.46)) == ("one every 6 hours", "1.5 per time unit")
    assert (speech.day(DATED, 71.5), speech.day(DAILY, 3)) == ("12 March 2020", "")
    assert [speech.ahead(DATED, days) for days in (0.2, 28, 45.5)] == [
        "in the next 5 hours",
        "in the next 4 weeks",
        "by 7 August 2025",
    ]
    assert [speech.length_of(DATED, text) for text in ("4 weeks", "1 Day", "3 moons", "28")] == [28, 1, None, None]
