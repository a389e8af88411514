"""The checks of `screen`."""

import numpy as np
from scipy import special, stats

from gevstats._record.observations import Record
from gevstats._record.values import heavily_tied, runs_dry
from gevstats._studies.gauge.outliers import find_outlier
from gevstats._types import Array, Check

SIZE = 0.05
OUTLIER_SIZE = 0.03  # Its p-value is approximate, and must flag at most 5% of GEV samples.


NOT_TESTED = Check(np.nan, np.nan, False, "cannot be tested")


def _test(statistic: float, pvalue: float, warning: bool, calm: str, low: str, high: str) -> Check:
    if np.isnan(pvalue):
        return NOT_TESTED
    significant = bool(pvalue < SIZE)
    verdict = (high if statistic > 0 else low) if significant else calm
    return Check(float(statistic), float(pvalue), warning and significant, verdict)


def _two_sided(z: float) -> float:
    return float(2 * special.ndtr(-abs(z)))


def time_checks(x: Array, record: Record) -> list[Check]:
    n, years = x.size, record.years
    tau, p_tau = stats.kendalltau(years, x, method="asymptotic")
    early, late = x[: n // 2], x[n // 2 :]
    t, p_t = stats.ttest_ind_from_stats(
        late.mean(), late.std(ddof=1), late.size, early.mean(), early.std(ddof=1), early.size
    )
    deviations, successive = x - x.mean(), record.successive()
    pairs = successive.sum()
    r = (deviations[1:] * deviations[:-1])[successive].sum() / (pairs * x.var() * n / (n - 1))
    # For independent years r has mean -1/n and a variance of about 1 / pairs.
    p_r = _two_sided((r + 1 / n) * np.sqrt(pairs))
    return [
        _test(tau, p_tau, True, "no trend", "falling trend", "rising trend"),
        _test(
            t,
            p_t,
            True,
            "the halves agree",
            "the second half is lower",
            "the second half is higher",
        ),
        _test(r, p_r, True, "years look independent", "years alternate", "years persist"),
    ]


def shape_checks(x: Array) -> list[Check]:
    """A departure from the normal shape is expected of extremes, so it is never flagged."""
    n = x.size
    se1 = np.sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    se2 = 2 * se1 * np.sqrt((n * n - 1) / ((n - 3) * (n + 5)))
    z1, z2 = stats.skew(x, bias=False) / se1, stats.kurtosis(x, bias=False) / se2
    return [
        _test(
            z1, _two_sided(z1), False, "near symmetric", "skewed to the left", "skewed to the right"
        ),
        _test(
            z2,
            _two_sided(z2),
            False,
            "tails near normal",
            "tails lighter than normal",
            "tails heavier than normal",
        ),
    ]


def count_checks(record: Record) -> list[Check]:
    values, missing = record.values, record.n_missing
    ties, zeros = values.size - np.unique(values).size, int((values == 0).sum())
    rounded, dry = heavily_tied(values), bool(runs_dry(values))
    gappy = missing > 0.1 * (values.size + missing)
    return [
        Check(count, np.nan, flagged, warning if flagged else calm if count else "none")
        for count, flagged, calm, warning in [
            (
                ties,
                rounded,
                "no value repeats often",
                "a value repeats often: tests of fit will reject too much",
            ),
            (
                zeros,
                dry,
                "no sign of dry years",
                f"{'one' if zeros == 1 else 'several'}: if the stream runs dry, pass zeros=True",
            ),
            (missing, gappy, "few", "over a tenth of the years: check that no extremes were lost"),
        ]
    ]


def outlier_check(record: Record) -> Check:
    kept = record.values > 0 if runs_dry(record.values) else slice(None)
    values, years = record.values[kept], record.years[kept]
    position, pvalue = find_outlier(values)
    if np.isnan(pvalue):
        return NOT_TESTED
    value, flagged = float(values[position]), pvalue < OUTLIER_SIZE
    which = f"{int(years[position])}" if record.dated else f"value {int(years[position])}"
    side = "above" if value == values.max() else "below"
    verdict = f"{which} is far {side} the rest: check it" if flagged else "none stands apart"
    return Check(value, pvalue, flagged, verdict)
