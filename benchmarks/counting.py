"""Counting how often intervals hold the truth, for the calibration benchmarks."""

import warnings
import zlib

import numpy as np
from scipy import stats

HEADER = "case,n,kappa,records,covers,below,above,errors,verdict"
# Fewer draws than the default move a limit a little either way, which leaves coverage as it is.
DRAWS = 2048


def report(case, n, kappa, truth, limits):
    """Print a row. The aim is 87 to 93, and at most 8 on a side, give or take twice the error."""
    found = [pair for pair in limits if pair is not None]
    low, high = np.transpose(found)
    truth = np.broadcast_to(truth, len(limits))[[pair is not None for pair in limits]]
    below, above = 100 * np.mean(high < truth), 100 * np.mean(low > truth)
    covers, slack = 100 - below - above, 2 * 100 / np.sqrt(len(found))
    met = abs(covers - 90) <= 3 + 0.3 * slack and max(below, above) <= 8 + 0.27 * slack
    print(
        f"{case},{n},{kappa},{len(limits)},{covers:.1f},{below:.1f},{above:.1f},"
        f"{len(limits) - len(found)},{'met' if met else 'MISSED'}",
        flush=True,
    )


def generator(*cell):
    return np.random.default_rng(zlib.crc32(repr(cell).encode()))


def attempt(work, *args):
    """Return what the work gives, or None for a record whose fit or interval raises an error."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return work(*args)
        except (ValueError, stats.FitError):
            return None


def ends(result, row=0):
    return np.ravel(result.low)[row], np.ravel(result.high)[row]
