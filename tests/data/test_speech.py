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


def test_a_length_in_another_unit_than_the_axis_is_given_in_both():
    weekly = srm.FailureCounts([1] * 300, unit="weeks")
    assert speech.ahead(SECONDS, 18_000) == "in the next 5 hours (18,000 seconds)"
    assert speech.ahead(weekly, 52) == "in the next year (52 weeks)"
    assert speech.chosen(SECONDS, 500) == "500 seconds"
    assert speech.wait(SECONDS, 97_400) == "about 27 hours (97,000 seconds)"
    assert speech.stretch(SECONDS, 11_000) == "3 hours (11,000 seconds)"
    assert (speech.chosen(DATED, 28), speech.wait(DAILY, 9.4)) == ("4 weeks", "about 9 days")


def test_less_than_one_unit_is_a_part_of_it():
    days = srm.FailureTimes([1], 100, "days")
    assert [speech.ahead(days, length).removeprefix("in the next ") for length in (0.5, 0.25, 0.2, 0.3, 1.5)] == [
        "half day",
        "quarter of a day",
        "fifth of a day",
        "0.3 of a day",
        "1.5 days",
    ]
    assert (speech.stated(days, 0.5), speech.about(days, 0.249)) == ("half a day", "about a quarter of a day")
    assert speech.stated(days, 0.5293) == "0.5293 days"
    assert speech.ahead(srm.FailureTimes([1], 9, "working days"), 0.5) == "in the next half working day"
    assert [speech.between(days, *ends) for ends in ((0.2, 0.5), (0.5, 1), (0, math.inf), (0.5, math.inf))] == [
        "0.2 to 0.5 days",
        "0.5 to 1 day",
        "0 to never",
        "half a day to never",
    ]


def test_a_range_of_rates_has_one_unit():
    assert speech.paces(DATED, 4 / 30.4, 1.1 / 7) == "4 to 5 a month"
    assert speech.paces(DATED, 3 / 7, 2) == "3 to 14 a week"
    assert speech.paces(DATED, 3 / 7, 3.1 / 7) == "about 3 a week"
    assert speech.paces(SECONDS, 1 / 20_000, 1 / 100) == ""


def test_a_length_is_not_stated_in_a_unit_that_is_too_small_for_it():
    said = [speech.stated(DATED, days) for days in (0.2, 0.405, 1 / 16, 1.1, 1.5, 45.5)]
    assert said == ["4.8 hours", "9.72 hours", "90 minutes", "1.1 days", "36 hours", "45.5 days"]
    assert speech.stated(DAILY, 0.405) == "0.405 days"


def test_a_round_length_is_round_in_the_unit_in_which_it_is_said():
    cases = [(DATED, 0.438), (DATED, 1.47), (DATED, 17), (SECONDS, 670), (SECONDS, 0.3), (DAILY, 0.23)]
    said = [speech.stated(data, speech.round_length(data, most)) for data, most in cases]
    assert said == ["10 hours", "1 day", "2 weeks", "10 minutes", "a fifth of a second", "a fifth of a day"]


@pytest.mark.parametrize(("unit", "one"), [("visits", "visit"), ("page loads", "page load"), ("ms", "ms")])
def test_one_of_a_plain_plural_is_singular(unit, one):
    assert speech.ahead(srm.FailureTimes([1, 2], 4, unit), 1) == f"in the next {one}"
