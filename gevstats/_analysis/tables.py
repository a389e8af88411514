"""The two questions that every fit to one climate answers: how high, and how rare."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gevstats._analysis import estimates
from gevstats._analysis.estimates import ReturnLevels, ReturnPeriods, as_levels
from gevstats._model.periods import RETURN_PERIODS, asked_periods
from gevstats._uncertainty.limits import make_question
from gevstats._uncertainty.source import Source

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class TableMethods:
    def _source(self) -> Source:
        raise NotImplementedError

    def return_levels(
        self,
        return_periods: ArrayLike = RETURN_PERIODS,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        n_resamples: int | None = None,
        aep: ArrayLike | None = None,
        ari: ArrayLike | None = None,
        predictive: bool = False,
    ) -> ReturnLevels:
        """Return the design table: levels with confidence intervals.

        Parameters
        ----------
        return_periods : array_like
            In years, each greater than 1.
        confidence_level : float
            Between 0 and 1.
        interval : {None, "fiducial", "posterior", "profile", "bootstrap", "delta"}
            None takes the first of these that applies: "posterior" for "gmle", and "fiducial" for
            nearly every other fit.
        rng : int, numpy.random.Generator or None
            The only source of randomness.
        n_resamples : int, optional
            How many draws to make. By default enough that the limits hardly depend on `rng`.
        aep : array_like, optional
            In place of periods, annual exceedance probabilities: 0.01 is the 100-year level. For
            minima, the yearly chance of a value below the level.
        ari : array_like, optional
            In place of periods, average recurrence intervals: the mean years between events,
            counting every event in a year. ``ari=r`` is the period ``1 / (1 - exp(-1 / r))``.
        predictive : bool
            Add the level that is passed once in each period when the uncertainty of the
            parameters is counted in. It is the same whatever `interval` says.

        Returns
        -------
        ReturnLevels
            With the arrays ``period``, ``estimate``, ``low`` and ``high``.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> floods = [709, 1005, 1099, 577, 727, 1789, 646, 710, 1933, 1121, 901, 1015,
        ...           1166, 830, 718, 1348, 1175, 1016, 1405, 1049, 2409, 775, 1053, 992]
        >>> analyze(genextreme_kappa, floods, method="mle").return_levels([10, 100])
        genextreme_kappa by mle, n = 24
        Return levels with 90% fiducial intervals
        period  estimate   low  high
            10      1622  1385  2310
           100      2928  2040  7600
        If the model is right, low to high holds the true value for 90% of records.
        """
        periods, asked = asked_periods(return_periods, aep, ari)
        question = make_question(periods, confidence_level, interval, rng, n_resamples)
        return estimates.return_levels(self._source(), question, asked, predictive)

    def return_periods(
        self,
        levels: ArrayLike,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        n_resamples: int | None = None,
    ) -> ReturnPeriods:
        """Say how rare some events are: their return periods, with confidence intervals.

        Parameters
        ----------
        levels : array_like
            In the units of the record.
        confidence_level, interval, rng, n_resamples
            As in `return_levels`.

        Returns
        -------
        ReturnPeriods
            With the arrays ``level``, ``estimate``, ``low`` and ``high``; the last three in years.

        Examples
        --------
        >>> from gevstats import analyze, genextreme_kappa
        >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=50, random_state=1)
        >>> analyze(genextreme_kappa, simulated).return_periods([1500, 2200])
        genextreme_kappa by pwm, n = 50
        Return periods with 90% fiducial intervals
        level  estimate    low  high
         1500     5.469   3.70   8.1
         2200     29.74  11.7   86
        If the model is right, low to high holds the true value for 90% of records.
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        return estimates.return_periods(self._source(), question, as_levels(levels))
