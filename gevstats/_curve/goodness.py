"""Goodness of fit, with p-values simulated under the same estimator."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import FitError

from gevstats._curve.record_model import RecordModel
from gevstats._display.table import Result, Table
from gevstats._fitting.batch import progress_bar
from gevstats._intervals.options import as_resamples, as_seed
from gevstats._messages import curve_notes
from gevstats._messages.notes import Note
from gevstats._messages.wording import Message, try_method
from gevstats._record.positions import position_name
from gevstats._record.values import heavily_tied
from gevstats._report.sections import Content, Section, attempted, shown
from gevstats._types import Array

TESTS_OF_FIT = "Tests of fit"  # the heading in a report
REPORT_SIMULATIONS = 999
_LONGEST_HISTORY = 20_000  # years
SIGNIFICANT = 0.05  # the p-value below which a report warns


class FitTest(NamedTuple):
    """A test's statistic, and the chance of one as extreme if the model is right."""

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
    notes: tuple[Note, ...]

    def _tables(self) -> list[Table]:
        names = ["SEF", "MARD (%)", "Anderson-Darling", "Kolmogorov-Smirnov", "chi-square"]
        rows = [(self.sef, np.nan), (self.mard, np.nan), self.ad, self.ks, self.chi2]
        statistic, pvalue = zip(*rows, strict=True)
        return [
            Table({"measure": names, "statistic": statistic, "pvalue": pvalue}, {"pvalue": 0.1})
        ]


def _statistics(probabilities: Array) -> Array:
    """Return Anderson-Darling, Kolmogorov-Smirnov and chi-square for each row."""
    p = np.sort(probabilities)
    rows, n = p.shape
    ranks = np.arange(1, n + 1)
    ks = np.maximum(ranks / n - p, p - (ranks - 1) / n).max(axis=1)
    # One value beyond the end point would make Anderson-Darling infinite, and the test powerless.
    p = p.clip(0.5 / n, 1 - 0.5 / n)
    ad = -n - (np.log(p) + np.log1p(-p[:, ::-1])) @ (2 * ranks - 1) / n
    bins = round(2 * n**0.4)  # equally likely classes, by Moore's rule
    classes = (p * bins).astype(int) + bins * np.arange(rows)[:, None]
    counts = np.bincount(classes.ravel(), minlength=rows * bins).reshape(rows, bins)
    return np.array([ad, ks, (counts * counts).sum(axis=1) * bins / n - n])


def _test_notes(model: RecordModel, position: str, count: int, n_failed: int) -> list[Note]:
    record = model.record
    if record.censored:
        of_scores = curve_notes.CENSORED_SCORES()
    else:
        of_scores = curve_notes.SCORES_MEANING(position=position.capitalize())
    notes = [
        of_scores,
        curve_notes.PVALUE_MEANING(count=count),
        *record.all_notes(),
        *model.test_notes(),
    ]
    if not record.censored and not model.observations.fitted.all():
        notes.append(curve_notes.NO_MARD())
    exact = record.values if record.censored else record.fitted
    if record.n_exact and heavily_tied(exact):
        notes.append(curve_notes.TIED_TESTS())
    if n_failed:
        notes.append(curve_notes.REFITS_LEFT_OUT(failed=n_failed, count=count))
    return notes


@np.errstate(all="ignore")
def goodness_of_fit(
    model: RecordModel, n_resamples: int, plotting_position: str, rng: Any, progress: bool
) -> GoodnessOfFit:
    """Return the scores, and the tests against records that are simulated and refitted."""
    observed = _statistics(model.probabilities()[None])
    count = as_resamples(n_resamples)
    position = position_name(plotting_position)
    generator = np.random.default_rng(as_seed(rng))

    n_exceeding = np.zeros(3)
    n_fitted = 0
    with progress_bar(progress, count, "refits") as advance:
        for tried, probabilities in model.simulated(count, generator):
            # Chi-square takes few values. Counting its ties by half keeps the test's size.
            sides = np.sign((_statistics(probabilities) - observed).round(10))
            n_exceeding += (1 + sides).sum(axis=1) / 2
            n_fitted += len(probabilities)
            advance(tried)
    if not n_fitted:
        finding = f"All {count} refits failed, so there are no p-values."
        raise FitError(Message(finding, try_method("pwm"), scope=model.scope))

    pvalues = (1 + n_exceeding) / (1 + n_fitted)
    ad, ks, chi2 = map(FitTest, observed[:, 0].tolist(), pvalues.tolist())
    sef, mard = model.scores(position)
    return GoodnessOfFit(
        sef=sef,
        mard=mard,
        ad=ad,
        ks=ks,
        chi2=chi2,
        plotting_position=position,
        n_failed=count - n_fitted,
        title=f"{model.title}\nGoodness of fit",
        notes=tuple(_test_notes(model, position, count, count - n_fitted)),
    )


def goodness_section(model: RecordModel, *more: Content) -> Section:
    """Return a report's tests of fit, followed by any `more`."""

    def make() -> Section:
        if model.record.history and model.record.n > _LONGEST_HISTORY:
            raise ValueError(
                f"A report tests a history of up to {_LONGEST_HISTORY:,} years, since each is "
                f"simulated {REPORT_SIMULATIONS} times; this one has {model.record.n:,}."
            )
        tests = goodness_of_fit(model, REPORT_SIMULATIONS, "weibull", rng=0, progress=False)
        pvalue = tests.ad.pvalue
        warnings = [curve_notes.POOR_FIT(pvalue=pvalue)] if pvalue < SIGNIFICANT else []
        return Section(TESTS_OF_FIT, [*shown(tests), *more], warnings)

    return attempted(TESTS_OF_FIT, make)
