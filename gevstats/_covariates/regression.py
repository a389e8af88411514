"""`regress`, and the fit that it returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from scipy.stats import CensoredData

from gevstats._analysis.estimates import ParameterIntervals, parameter_intervals
from gevstats._analysis.goodness import FitTest, GoodnessOfFit, goodness_of_fit
from gevstats._covariates import plots
from gevstats._covariates.attribution import Attribution, attribution
from gevstats._covariates.climate import Climate, make_climate
from gevstats._covariates.design_life import DesignLife, design_life
from gevstats._covariates.fit import CovariateFit, describe_climate, likelihood_request, make_fit
from gevstats._covariates.form import Names, make_form
from gevstats._covariates.matching import matched_covariates
from gevstats._covariates.residuals import at_reference, gumbel_residuals, refitted
from gevstats._covariates.source import CovariateSource
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV
from gevstats._fitting.single import uncensored
from gevstats._model.sample import with_historic_doubts
from gevstats._record.record import make_record
from gevstats._types import Array
from gevstats._uncertainty.limits import make_question
from gevstats._warnings import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False, repr=False)
class Regression(Result):
    """A GEV that changes with covariates, as `regress` returns it.

    Attributes
    ----------
    coefficients : mapping
        "kappa", "loc" and "scale", then a slope for each covariate, such as "loc_year",
        "logscale_year" or "logfactor_gmst", for one unit of it.
    reference : mapping
        The covariates' means, at which loc and scale are stated.
    log_likelihood, aic : float
        Of two models of the same years, that with the lower Akaike criterion (AIC) is the better.
    lr_test : tuple
        The ``statistic`` and ``pvalue`` of the likelihood-ratio test against no covariates.
    residuals : ndarray
        In the order of time. They are standard Gumbel if the model is right, and large for
        extreme years, whether those are maxima or minima.
    n, n_missing : int
        The years used, and those left out.
    """

    log_likelihood: float
    aic: float
    lr_test: FitTest
    residuals: Array
    n: int
    n_missing: int
    title: str
    notes: tuple[str, ...]
    _fit: CovariateFit

    @property
    def coefficients(self) -> Mapping[str, float]:
        values = self._fit.fits.theta[:, 0].tolist()
        return dict(zip(self._fit.form.coefficients, values, strict=True))

    @property
    def reference(self) -> Mapping[str, float]:
        return dict(zip(self._fit.form.terms, self._fit.fits.reference[:, 0].tolist(), strict=True))

    def _tables(self) -> list[Table]:
        found, scale = self.coefficients, self._fit.model.params[2]
        units = [0.1, scale, scale, *[None] * len(self._fit.form.terms)]
        measures = {
            "log_likelihood": [self.log_likelihood],
            "aic": [self.aic],
            "lr_statistic": [self.lr_test.statistic],
            "lr_pvalue": [self.lr_test.pvalue],
        }
        return [
            Table({"parameter": found.keys(), "estimate": found.values()}, {"estimate": units}),
            Table(measures, dict.fromkeys(list(measures)[:3], 1.0)),
        ]

    def _columns(self) -> Mapping[str, Iterable[Any]]:
        return self._tables()[0].columns

    def at(self, covariates: Mapping[str, float] | None = None, /, **named: float) -> Climate:
        """Return the GEV in one climate, for its return levels and periods.

        Parameters
        ----------
        covariates : mapping, optional
            The value of every covariate, unless given by keyword.
        **named : float

        Returns
        -------
        Climate

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> model.at(year=2020).return_levels(100)
        genextreme_kappa by mle with loc by year, n = 60, at year = 2020
        Return levels with 90% fiducial intervals
        period  estimate    low  high
           100     269.6  259.3   296
        If the model is right, low to high holds the true value for 90% of records.
        """
        if named and (covariates is None or hasattr(covariates, "keys")):
            covariates = dict(**({} if covariates is None else covariates), **named)
        return make_climate(self._fit, {} if covariates is None else covariates)

    def attribution(
        self,
        event: float,
        factual: Mapping[str, float],
        counterfactual: Mapping[str, float],
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        n_resamples: int | None = None,
    ) -> Attribution:
        """Say how much likelier and more intense one climate makes an event than another.

        Parameters
        ----------
        event : float
            Its level.
        factual, counterfactual : mapping
            Every covariate's value in the climate as it is, and as it would have been.
        confidence_level, interval, rng, n_resamples
            As in `Analysis.return_levels`. The interval is "fiducial" or "posterior".

        Returns
        -------
        Attribution

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> result = model.attribution(260, {"year": 2020}, {"year": 1961})
        >>> result.ratio.low > 1
        True
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        return attribution(self._fit, question, event, factual, counterfactual)

    def design_life(
        self,
        years: Mapping[str, ArrayLike],
        *,
        risk: ArrayLike | None = None,
        level: ArrayLike | None = None,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        n_resamples: int | None = None,
    ) -> DesignLife:
        """Return the level for a risk over a structure's life, or the risk of a level.

        Parameters
        ----------
        years : mapping or pandas.DataFrame
            Every covariate's value in each year of the life. One number stands for all years.
        risk : array_like, optional
            The chance that the level is passed in at least one of the years.
        level : array_like, optional
            In place of `risk`.
        confidence_level, interval, rng, n_resamples
            As in `attribution`.

        Returns
        -------
        DesignLife

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> model.design_life({"year": range(2030, 2080)}, risk=0.05).estimate.round()
        array([301.])
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        return design_life(self._fit, question, years, risk, level)

    def parameter_intervals(
        self,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        n_resamples: int | None = None,
    ) -> ParameterIntervals:
        """Return the coefficients with confidence intervals.

        Parameters
        ----------
        confidence_level, interval, rng, n_resamples
            As in `attribution`. With ``interval="delta"`` there are standard errors too.

        Returns
        -------
        ParameterIntervals

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> model.parameter_intervals().parameter
        ('kappa', 'loc', 'scale', 'loc_year')
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        form = self._fit.form
        free = (*self._fit.model.free, *[True] * len(form.terms))
        return parameter_intervals(CovariateSource(self._fit), question, free, form.coefficients)

    def goodness_of_fit(
        self,
        n_resamples: int = 999,
        plotting_position: str = "weibull",
        rng: Any = 0,
        *,
        progress: bool = False,
    ) -> GoodnessOfFit:
        """Test the residuals against those of records simulated from the fit, and refitted.

        Parameters
        ----------
        n_resamples, plotting_position, rng, progress
            As in `Analysis.goodness_of_fit`.

        Returns
        -------
        GoodnessOfFit

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> model.goodness_of_fit(99).ad.pvalue > 0.05
        True
        """
        fit = self._fit
        return goodness_of_fit(
            at_reference(fit),
            n_resamples,
            plotting_position,
            rng,
            progress,
            simulate=partial(refitted, fit),
            n_slopes=len(fit.form.terms),
        )

    def plot(
        self,
        *,
        factual: Mapping[str, float] | None = None,
        counterfactual: Mapping[str, float] | None = None,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
    ) -> Figure:
        """Draw the moving levels, two climates and the residuals. Needs the ``plot`` extra.

        Parameters
        ----------
        factual, counterfactual : mapping, optional
            The two climates. By default, those at the two ends of the first panel.
        confidence_level, interval, rng
            For the bands, as in `attribution`.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, regress
        >>> years = pd.RangeIndex(1961, 2021)
        >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
        >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
        >>> figure = model.plot()
        """
        question = make_question(None, confidence_level, interval, rng)
        return plots.plot(self._fit, question, factual, counterfactual)


def refuse_zeros(zeros: bool) -> None:
    if zeros:
        raise ValueError("zeros=True cannot go with covariates. Fit dry records without them.")


def regress(
    dist: GEV,
    data: Any,
    covariates: Any = None,
    *,
    loc: Names = None,
    scale: Names = None,
    proportional: Names = None,
    fkappa: float | None = None,
    zeros: bool = False,
) -> Regression:
    """Fit a GEV whose location or scale changes with covariates, by maximum likelihood.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    data : array_like
        One value for each year, and five years for each free coefficient.
    covariates : pandas.DataFrame, named pandas.Series or mapping, optional
        They are matched to the record by year if both have years, and otherwise by position.
        "year" comes from the record's index unless it is given here.
    loc, scale : str or list of str, optional
        The covariates that shift the location, and the logarithm of the scale, in a straight line.
    proportional : str or list of str, optional
        In place of those, the covariates that multiply both by one factor. It is for data with a
        true zero, such as rainfall.
    fkappa : float, optional
        A fixed shape.
    zeros : bool
        Must be false: dry years cannot go with covariates.

    Returns
    -------
    Regression

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import genextreme_kappa, regress
    >>> years = pd.RangeIndex(1961, 2021)
    >>> simulated = genextreme_kappa.rvs(0, 200 + 0.4 * (years - 1961), 12, random_state=0)
    >>> model = regress(genextreme_kappa, pd.Series(simulated, years), loc="year")
    >>> model
    genextreme_kappa by mle with loc by year, n = 60
    parameter  estimate
    kappa         0.039
    loc           213.0
    scale          11.6
    loc_year     0.2675
    <BLANKLINE>
    log_likelihood     aic  lr_statistic  lr_pvalue
           -239.95  487.91          7.69    0.00555
    loc and scale are those at year = 1990.5. The test (lr) is against no covariates.
    """
    request, form = likelihood_request(dist, fkappa), make_form(loc, scale, proportional)
    refuse_zeros(zeros)
    if isinstance(data := uncensored(data), CensoredData):
        raise ValueError("Censored data cannot go with covariates. Give the gauged values alone.")
    record = with_historic_doubts(data, make_record(data, takes_blocks=False))
    fit = make_fit(dist, request, form, *matched_covariates(form, covariates, data, record))
    if cautions := fit.cautions():
        warn(" ".join(cautions))

    fits, sample = fit.fits, fit.model.sample
    means = describe_climate(dict(zip(form.terms, fits.reference[:, 0], strict=True)))
    stated = f"loc and scale are those at {means}. The test (lr) is against no covariates."
    return Regression(
        log_likelihood=fits.log_likelihood.item(),
        aic=2 * (request.n_free + len(form.terms) - fits.log_likelihood.item()),
        lr_test=FitTest(fits.lr_statistic.item(), fits.pvalue.item()),
        residuals=gumbel_residuals(fit),
        n=sample.n,
        n_missing=sample.record.n_missing,
        title=fit.model.describe(),
        notes=(stated, *sample.notes(), *cautions),
        _fit=fit,
    )
