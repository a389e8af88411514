"""The windows of many series are found a step at a time, and must be those of one alone."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gevstats import annual_maxima, annual_minima


@pytest.mark.filterwarnings("ignore::gevstats.RecordWarning")
@pytest.mark.parametrize(("take", "extreme"), [(annual_maxima, "max"), (annual_minima, "min")])
def test_a_wide_table_agrees_with_pandas(take, extreme):
    days = pd.date_range("2001", "2002-12-31")
    table = pd.DataFrame(np.random.default_rng(0).gamma(2, size=(days.size, 600)), days)
    table[0] = np.nan
    expected = [year.rolling(5).mean().agg(extreme) for _, year in table.groupby(days.year)]
    assert_allclose(take(table, window=5), expected)
