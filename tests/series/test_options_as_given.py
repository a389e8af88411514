"""Options in messages, as the command line spells them."""

import numpy as np
import pandas as pd
import pytest

from gevstats import annual_maxima
from gevstats._messages.wording import for_command_line
from gevstats._studies.peaks.entry import peaks_over

SUMMER = pd.Series(1.0, pd.date_range("2001-06-01", "2001-08-31"))
ANNUAL = pd.Series([3.0, 1.0, 2.0], pd.Index([2001, 2002, 2003], name="year"))


@pytest.mark.parametrize(
    ("record", "options", "python", "flag"),
    [
        (SUMMER, {"months": [12, 1, 2]}, "months=[12, 1, 2];", "--months 12 1 2;"),
        (SUMMER, {"months": [0, 1]}, "months=[0, 1] must", "--months 0 1 must"),
        (ANNUAL, {"months": [6, 7]}, "months=[6, 7] cannot", "--months 6 7 cannot"),
        (ANNUAL, {"year_start": 10}, "year_start=10 cannot", "--year-start 10 cannot"),
        (SUMMER, {"window": "36h"}, "window='36h' is not", "--window '36h' is not"),
    ],
)
def test_an_option_is_repeated_as_it_was_given(record, options, python, flag):
    with pytest.raises(ValueError) as in_python:
        annual_maxima(record, **options)
    with for_command_line(), pytest.raises(ValueError) as on_command_line:
        annual_maxima(record, **options)
    assert python in str(in_python.value) and flag in str(on_command_line.value)


@pytest.mark.parametrize(
    ("take", "options", "cause"),
    [
        (annual_maxima, {"window": list(range(1, 300))}, "up to 200 windows"),
        (peaks_over, {"per_year": 1e308}, "up to 100,000"),
        (peaks_over, {"window": 10**10, "absent": "zero"}, "longer than the record"),
    ],
)
def test_a_size_past_its_limit_is_refused(take, options, cause):
    days = pd.date_range("2001", "2010-12-31")
    with pytest.raises(ValueError, match=cause):
        take(pd.Series(np.random.default_rng(0).gamma(2, size=days.size), days), **options)
