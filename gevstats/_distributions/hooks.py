"""The hooks through which `rv_continuous` evaluates a distribution."""

from typing import Any

import numpy as np
from scipy.stats import CensoredData, rv_continuous
from scipy.stats._distn_infrastructure import _ShapeInfo

from gevstats._distributions.keywords import accepts_c, by_label
from gevstats._estimators.likelihood import likelihood_problem, pwm_start
from gevstats._fitting.censoring import bounds_of, censored_batch
from gevstats._formulas import gev
from gevstats._formulas.moments import (
    expected_maximum,
    raw_moment,
    standardized_moment,
    variance_and_skewness,
)
from gevstats._formulas.standardized import standardized
from gevstats._input.values import as_floats
from gevstats._types import Estimate, Fixed, Values


def _double(values: Values) -> Values:
    return np.asarray(values, dtype=float)


class ScipyHooks(rv_continuous):  # type: ignore[misc]
    """The GEV for maxima, or with `_sign` = -1 its mirror image, the GEV for minima."""

    _sign: float

    pdf = by_label(rv_continuous.pdf)
    logpdf = by_label(rv_continuous.logpdf)
    cdf = by_label(rv_continuous.cdf)
    logcdf = by_label(rv_continuous.logcdf)
    sf = by_label(rv_continuous.sf)
    logsf = by_label(rv_continuous.logsf)
    ppf = by_label(rv_continuous.ppf)
    isf = by_label(rv_continuous.isf)
    rvs = by_label(rv_continuous.rvs)
    stats = by_label(rv_continuous.stats)
    moment = by_label(rv_continuous.moment)
    entropy = by_label(rv_continuous.entropy)
    support = by_label(rv_continuous.support)

    def _attach_argparser_methods(self) -> None:
        """Make the three parsers, through which scipy's methods read parameters, accept ``c``."""
        super()._attach_argparser_methods()
        for name in ("_parse_args", "_parse_args_rvs", "_parse_args_stats"):
            setattr(self, name, accepts_c(getattr(self, name)))

    def _argcheck(self, kappa: Values) -> Values:
        return np.isfinite(kappa)

    def _shape_info(self) -> list[Any]:
        domain = (-np.inf, np.inf)
        return [_ShapeInfo("kappa", integrality=False, domain=domain, inclusive=(False, False))]

    def _get_support(self, kappa: Values) -> tuple[Values, Values]:
        low, high = gev.support(_double(kappa))
        return (low[()], high[()]) if self._sign > 0 else (-high, -low)

    def _mirrored(self, for_maxima: Any, for_minima: Any, x: Values, kappa: Values) -> Values:
        """Return one of two functions of the GEV for maxima, at the mirrored `x` for minima."""
        function = for_maxima if self._sign > 0 else for_minima
        return function(self._sign * _double(x), _double(kappa))

    def _logpdf(self, x: Values, kappa: Values) -> Values:
        return self._mirrored(gev.logpdf, gev.logpdf, x, kappa)

    @np.errstate(over="ignore")
    def _pdf(self, x: Values, kappa: Values) -> Values:
        return np.exp(self._logpdf(x, kappa))

    def _cdf(self, x: Values, kappa: Values) -> Values:
        return self._mirrored(gev.cdf, gev.sf, x, kappa)

    def _sf(self, x: Values, kappa: Values) -> Values:
        return self._mirrored(gev.sf, gev.cdf, x, kappa)

    def _logcdf(self, x: Values, kappa: Values) -> Values:
        return self._mirrored(gev.logcdf, gev.logsf, x, kappa)

    def _logsf(self, x: Values, kappa: Values) -> Values:
        return self._mirrored(gev.logsf, gev.logcdf, x, kappa)

    @np.errstate(all="ignore")
    def _quantile(self, q: Values, kappa: Values, lower_tail: bool) -> Values:
        """Return the level with the chance `q` in its lower tail, or else in its upper one."""
        lower_as_maxima = lower_tail if self._sign > 0 else not lower_tail
        variate = gev.reduced_from_cdf if lower_as_maxima else gev.reduced_from_sf
        return self._sign * gev.quantile(variate(_double(q)), _double(kappa))

    def _ppf(self, q: Values, kappa: Values) -> Values:
        return self._quantile(q, kappa, lower_tail=True)

    def _isf(self, q: Values, kappa: Values) -> Values:
        return self._quantile(q, kappa, lower_tail=False)

    def _stats(self, kappa: Values, moments: str = "mv") -> tuple[Values, Values, Values, Values]:
        kappa = _double(kappa)
        variance, skew = variance_and_skewness(kappa)
        kurtosis = standardized_moment(4, kappa) - 3 if "k" in moments else None
        mean = expected_maximum(1, kappa)
        return self._sign * mean, variance, self._sign * skew, kurtosis

    def _munp(self, n: Values, kappa: Values) -> Values:
        return self._sign ** int(n) * raw_moment(int(n), kappa)

    def _entropy(self, kappa: Values) -> Values:
        return gev.entropy(_double(kappa))

    @np.errstate(all="ignore")
    def _fitstart(self, data: Any, args: Any = None) -> tuple[float, float, float]:
        """Return the PWM fit, moved so that its support covers every observation."""
        if isinstance(data, CensoredData):
            batch = censored_batch(*bounds_of(data), self._sign)
        else:
            mirrored = self._sign * np.ravel(as_floats(data, "data"))
            batch = standardized(np.sort(mirrored), self._sign)
        objective, bounds = likelihood_problem(batch)
        fixed = Fixed() if args is None else Fixed(kappa=np.float64(args[0]))
        start = Estimate(*pwm_start(batch, fixed, bounds, objective))
        kappa, loc, scale, _ = batch.restore(start)
        return float(kappa), float(loc), float(scale)
