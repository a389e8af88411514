"""What the tests of series share."""

import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd

from gevstats import RecordWarning


@contextmanager
def warns_of(*names):
    """Expect one RecordWarning of each name and no other. Yield a dict that gains their texts."""
    texts = {}
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield texts
    assert all(warning.category is RecordWarning for warning in caught)
    raised = [warning.message.name for warning in caught]
    assert sorted(raised) == sorted(names), f"raised {raised}"
    texts.update({warning.message.name: str(warning.message) for warning in caught})


def filled_by_hand(series, sign, longest=np.inf):
    """Return a series with each gap filled by the rule's own words, one gap at a time."""
    filled = series.copy()
    runs = series.notna().cumsum()[series.isna()]
    for _, gap in runs.groupby(runs):
        start, length = series.index.get_loc(gap.index[0]), len(gap)
        sides = series.iloc[max(start - length, 0) : start], series.iloc[start + length :][:length]
        if length <= longest:
            filled[gap.index] = sign * pd.Series([sign * side.mean() for side in sides]).min()
    return filled
