"""Goodness of fit, with p-values simulated under the same estimator."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._curve.record_model import RecordModel
from gevstats._display.table import Result, Table
from gevstats._fitting.batch import progress_bar
from gevstats._input.values import as_count
from gevstats._intervals.options import as_seed
from gevstats._messages.wording import Message, try_method
from gevstats._record.positions import position_name
from gevstats._record.values import heavily_tied
from gevstats._types import Array

SCORES_MEANING = (
    "The standard error of fit (SEF) and the mean absolute relative deviation (MARD, in percent) "
    "say how far the values lie from the curve."
)


class FitTest(NamedTuple):
    statistic: float
    pvalue: float


@dataclass(frozen=True, eq=False, repr=False)
class GoodnessOfFit(Result):
    """How well a fit matches its record.

    Attributes
    ----------
    sef : float
        The standard error of fit, in the units of the data.
    mard : float
        The mean absolute relative deviation in percent; NaN if a value is zero. Both are NaN for
        censored data.
    ad, ks, chi2 : tuple
        The Anderson-Darling, Kolmogorov-Smirnov and chi-square tests, each with a ``statistic``
        and a ``pvalue``.
    plotting_position : str
        The one behind `sef` and `mard`.
    n_failed : int
        How many refits failed.
    """

    sef: float
    mard: float
    ad: FitTest
    ks: FitTest
    chi2: FitTest
    plotting_position: str
    n_failed: int
    title: str
    notes: tuple[str, ...]

    def _tables(self) -> list[Table]:
        names = ["SEF", "MARD (%)", "Anderson-Darling", "Kolmogorov-Smirnov", "chi-square"]
        rows = [(self.sef, np.nan), (self.mard, np.nan), self.ad, self.ks, self.chi2]
        statistic, pvalue = zip(*rows, strict=True)
        return [
            Table({"measure": names, "statistic": statistic, "pvalue": pvalue}, {"pvalue": 0.1})
        ]


def _statistics(probabilities: Array) -> Array:
    """Return Anderson-Darling, Kolmogorov-Smirnov and chi-square for each row."""
    p, (rows, n) = np.sort(probabilities), probabilities.shape
    ranks = np.arange(1, n + 1)
    ks = np.maximum(ranks / n - p, p - (ranks - 1) / n).max(axis=1)
    # One value beyond the end point would make Anderson-Darling infinite, and the test powerless.
    p = p.clip(0.5 / n, 1 - 0.5 / n)
    ad = -n - (np.log(p) + np.log1p(-p[:, ::-1])) @ (2 * ranks - 1) / n
    bins = round(2 * n**0.4)  # equally likely classes, by Moore's rule
    classes = (p * bins).astype(int) + bins * np.arange(rows)[:, None]
    counts = np.bincount(classes.ravel(), minlength=rows * bins).reshape(rows, bins)
    return np.array([ad, ks, (counts * counts).sum(axis=1) * bins / n - n])


@np.errstate(all="ignore")
def goodness_of_fit(
    model: RecordModel, n_resamples: int, plotting_position: str, rng: Any, progress: bool
) -> GoodnessOfFit:
    observed, record = _statistics(model.probabilities()[None]), model.record
    count, name = as_count(n_resamples, "n_resamples", 1), position_name(plotting_position)
    exceeding, n_good = np.zeros(3), 0
    with progress_bar(progress, count, "refits") as advance:
        for tried, probabilities in model.simulated(count, np.random.default_rng(as_seed(rng))):
            # Chi-square takes few values. Counting its ties by half keeps the test's size.
            sides = np.sign((_statistics(probabilities) - observed).round(10))
            exceeding += (1 + sides).sum(axis=1) / 2
            n_good += len(probabilities)
            advance(tried)
    if not n_good:
        message = f"All {count} refits failed, so there are no p-values."
        raise FitError(Message(message, try_method("pwm")).within(model.scope))
    ad, ks, chi2 = map(FitTest, observed[:, 0].tolist(), ((1 + exceeding) / (1 + n_good)).tolist())

    notes = [
        f"{SCORES_MEANING} They use {name.capitalize()} plotting positions.",
        f"A small p-value speaks against the model. They come from {count} simulated records.",
        *record.all_notes(),
    ]
    if record.covariates:
        notes.append("All five measures are of the values moved to the covariates' means.")
    if record.zeros:
        notes.append("All five measures are of the years with flow.")
    if record.censored:
        notes[0] = (
            "The simulated records are censored as this one is. SEF and MARD need exact values."
        )
    elif not model.observations.fitted.all():
        notes.append("MARD is undefined, because a value is zero.")
    if record.n_exact and heavily_tied(record.values if record.censored else record.fitted):
        notes.append("Many values are tied. Heavy rounding makes the p-values too small.")
    if n_good < count:
        notes.append(f"Refits that failed and are left out: {count - n_good} of {count}.")
    sef, mard = model.scores(name)
    return GoodnessOfFit(
        sef=sef,
        mard=mard,
        ad=ad,
        ks=ks,
        chi2=chi2,
        plotting_position=name,
        n_failed=count - n_good,
        title=f"{model.title}\nGoodness of fit",
        notes=tuple(notes),
    )
