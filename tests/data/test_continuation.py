"""Whether one record continues another, against the truth of how the two were made."""

import itertools

import numpy as np
import pandas as pd
import pytest

import srm_widgets as srm
from srm_widgets.data.continuation import continues, difference

FORMS = {
    "times": lambda times, end: srm.FailureTimes(times, end),
    "whole numbers": lambda times, end: srm.FailureTimes(np.ceil(times), end),
    "dated": lambda times, end: srm.FailureTimes(times, end, "days", start="2024-01-01"),
    "counts": lambda times, end: srm.FailureTimes(times, end).to_counts(np.arange(2, end + 1, 2)),
    "dated counts": lambda times, end: srm.FailureTimes(times, end, "days", start="2024-01-01").to_counts(end),
}


def project(seed, form, end):
    times = np.sort(np.random.default_rng(seed).exponential(60, 80))
    return FORMS[form](times[times <= end], end)


@pytest.mark.parametrize("form", FORMS)
def test_a_project_continues_itself_and_no_other(form):
    for one, other in itertools.product(range(12), repeat=2):
        old, new = project(one, form, 60), project(other, form, 80)
        assert continues(old, new) == continues(new, old) == (one == other)
        if one == other:
            assert difference(old, new) == (new.n_failures - old.n_failures, 0, 0, 0)


def test_no_bundled_set_continues_another_project():
    sets = [srm.datasets.load(name) for name in srm.datasets.catalog().index]
    related = {(a.name, b.name) for a, b in itertools.combinations(sets, 2) if continues(a, b)}
    assert related == set()


def test_a_corrected_gap_and_a_failure_put_in_are_the_same_log():
    gaps = srm.datasets.load("musa_sys1").gaps
    log = srm.FailureTimes.from_gaps(gaps)
    assert continues(log, srm.FailureTimes.from_gaps([300, *gaps[1:]]))
    assert continues(log, srm.FailureTimes([1, *log.times]))


def test_an_export_from_another_time_zone_or_of_the_last_weeks_only():
    old, new = project(0, "dated", 60), project(0, "dated", 80)
    moved = new.with_details(start=new.start + pd.Timedelta(hours=5.5))
    added = new.n_failures - old.n_failures
    assert (continues(old, moved), difference(old, moved)) == (True, (added, 0, 0, 0))
    recent = new.between(30)
    assert (continues(old, recent), difference(old, recent)) == (True, (added, 0, 0, new.between(0, 30).n_failures))
    assert not continues(old, new.between(60))
