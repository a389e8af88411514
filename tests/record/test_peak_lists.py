"""Simulated lists and records whose length or threshold is not what the caller says."""

import numpy as np
import pandas as pd
import pytest

from gevstats import RecordWarning, peaks_over

DAYS = pd.date_range("1981", "2020-12-31")
DAILY = pd.Series(np.random.default_rng(1).exponential(6, len(DAYS)), DAYS).round(2)
LISTED = DAILY[DAILY > 30]


def test_a_sound_list_is_quiet():
    assert peaks_over(LISTED, 30, years=40).rate == len(LISTED) / 40


@pytest.mark.parametrize(
    ("threshold", "years", "text"), [(29, 40, "No listed value lies"), (30, 10, "different years")]
)
def test_a_list_shows_a_wrong_threshold_or_length(threshold, years, text):
    with pytest.warns(RecordWarning, match=text):
        peaks_over(LISTED, threshold, years=years)


def test_an_outage_of_zeros_warns():
    with pytest.warns(RecordWarning, match="stays at 0"):
        peaks_over(DAILY.mask((DAYS.year > 1990) & (DAYS.year < 2003), 0), 30)
