"""Whether a stream runs dry."""

import numpy as np

from gevstats import _cautions
from gevstats._types import Array, Values


def runs_dry(values: Array) -> Values:
    """Is there a zero, and nothing below it? Beside negative values a zero is a temperature.

    Each series runs along the last axis.
    """
    return values.shape[-1] > 0 and np.fmin.reduce(values, axis=-1) == 0


def dry_caution(count: int, n: int, remedy: str) -> str:
    return _cautions.DRY(count=count, n=n, verb="is" if count == 1 else "are", remedy=remedy)
