"""Return levels and return periods, on a distribution and on a frozen one."""

from __future__ import annotations

from typing import Unpack, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats._distn_infrastructure import rv_continuous_frozen

from gevstats._distributions.keywords import accepts_c, by_label
from gevstats._estimators import variance
from gevstats._fitting.request import Request, make_request, period_variate
from gevstats._formulas import gev
from gevstats._input.values import as_floats, as_parameters, require_all
from gevstats._messages import input_notes
from gevstats._messages.raising import warn_each
from gevstats._types import MethodName, OrderOptions, Values


def _shapes_with_variance(request: Request, kappa: Values, n: Values) -> Values:
    """Return kappa with NaN, and a warning, wherever the estimator has no standard error."""
    shape_allowed = ~(abs(kappa) > 0) | (not request.method.gumbel)
    gumbel_rule = f"method={request.name!r} is for the Gumbel only: kappa must be 0"
    shape_free = request.fixed.kappa is None
    has_variance, variance_rule = variance.where_variance_exists(request.name, kappa, shape_free)
    rules = [
        (kappa, shape_allowed, gumbel_rule),
        (n, ~(n < 2), "n, the length of the record, must be 2 or more"),
        (kappa, has_variance, variance_rule),
    ]
    notes = []
    for values, good, rule in rules:
        if not np.ndim(values):
            require_all(good, values, rule)
        elif not good.all():  # One cell must not stop a map.
            count = np.count_nonzero(~good)
            notes.append(input_notes.NO_STANDARD_ERROR(rule=rule, count=count, size=good.size))
            kappa = np.where(good, kappa, np.nan)
    warn_each(notes)
    return kappa


class LevelMethods:
    """The methods of a distribution that deal in return periods."""

    _sign: float

    @overload
    def return_level(
        self, period: float, kappa: float, loc: float = ..., scale: float = ...
    ) -> float: ...

    @overload
    def return_level(
        self, period: ArrayLike, kappa: ArrayLike, loc: ArrayLike = ..., scale: ArrayLike = ...
    ) -> Values: ...

    @accepts_c
    @by_label
    @np.errstate(over="ignore")
    def return_level(
        self, period: ArrayLike, kappa: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values:
        """Return the level that is passed once in `period` years, on average.

        It is ``isf(1 / period)`` for maxima and ``ppf(1 / period)`` for minima.

        Parameters
        ----------
        period : array_like
            Return periods, greater than 1. They broadcast with the parameters.
        kappa, loc, scale : array_like
            The parameters.

        Returns
        -------
        float or ndarray

        See Also
        --------
        return_period : Its inverse.
        from_quantiles : The parameters that have given levels.
        gevstats.analyze : Return levels with confidence intervals.

        Notes
        -----
        With ``w = -ln(1 - 1 / period)``, the T-year level (or design value) of maxima is::

            loc + scale (1 - w^kappa) / kappa

        and ``loc - scale ln(w)`` at ``kappa = 0``. For minima the term in `scale` changes sign.
        Its annual exceedance probability (AEP) is ``1 / period``.

        Examples
        --------
        >>> from gevstats import gevmin
        >>> gevmin.return_level([2, 10, 100], 0.4534, 0.3687, 0.1561).round(3)
        array([0.316, 0.149, 0.067])
        """
        k, u, a = as_parameters(kappa, loc, scale)
        return u + self._sign * a * gev.quantile(period_variate(period), k)

    @overload
    def return_period(
        self, level: float, kappa: float, loc: float = ..., scale: float = ...
    ) -> float: ...

    @overload
    def return_period(
        self, level: ArrayLike, kappa: ArrayLike, loc: ArrayLike = ..., scale: ArrayLike = ...
    ) -> Values: ...

    @accepts_c
    @by_label
    @np.errstate(divide="ignore", over="ignore")
    def return_period(
        self, level: ArrayLike, kappa: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values:
        """Return the mean number of years between maxima above a level, or minima below it.

        Parameters
        ----------
        level : array_like
            Levels. They broadcast with the parameters.
        kappa, loc, scale : array_like
            The parameters.

        Returns
        -------
        float or ndarray
            Infinite beyond the distribution's end point.

        See Also
        --------
        return_level : Its inverse.

        Notes
        -----
        It is ``1 / sf(level)`` for maxima, and ``1 / cdf(level)`` for minima.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa.return_period(140, -0.08884, 64.524, 18.456):.1f}")
        33.2
        """
        k, u, a = as_parameters(kappa, loc, scale)
        z = self._sign * (as_floats(level, "level") - u) / a
        return 1 / gev.sf(z, k)

    @accepts_c
    @by_label
    def return_level_se(
        self,
        period: ArrayLike,
        kappa: ArrayLike,
        loc: ArrayLike = 0,
        scale: ArrayLike = 1,
        *,
        n: ArrayLike,
        method: MethodName = "pwm",
        kappa_known: bool = False,
        **options: Unpack[OrderOptions],
    ) -> Values:
        """Return the delta-method standard error of a return level, from parameters alone.

        Parameters
        ----------
        period : array_like
            Return periods, greater than 1. They broadcast with the parameters and `n`.
        kappa, loc, scale : array_like
            The fitted parameters.
        n : array_like
            The length of the record that was fitted.
        method : str
            Its estimator: a PWM or moment method, "mle", "entropy" or "cml".
        kappa_known : bool
            Whether the shape was fixed. The Gumbel-only methods imply it.
        **options
            ``eta`` or ``orders``, as in `fit`.

        Returns
        -------
        float or ndarray

        Raises
        ------
        ValueError
            Where the variance does not exist: PWMs need ``kappa > -1/2``, moments
            ``kappa > -1/6`` (``-1/4`` with a known shape), and the likelihood ``kappa < 1/2``.
            In an array that entry is NaN instead, with a warning.

        See Also
        --------
        gevstats.analyze : Intervals from the record, which allow for their skewness.

        Notes
        -----
        It is ``sqrt(g' V g)``, where V is the large-sample covariance of the estimated parameters
        from `n` values, and g is the gradient of `return_level` with respect to them.

        References
        ----------
        Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*. Springer.

        Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized
        extreme-value distribution by the method of probability-weighted moments.
        *Technometrics* 27(3), 251-261.

        Kite, G. W. (1977). *Frequency and Risk Analysis in Hydrology*. Water Resources
        Publications.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa.return_level_se(100, -0.1, 1000, 300, n=50):.0f}")
        486
        """
        unknown = set(options) - {"eta", "orders"}
        if unknown:
            raise TypeError(
                f"Unknown arguments: {sorted(unknown)}. The options are eta and orders."
            )
        k, _, a = as_parameters(kappa, loc, scale)
        # Mirroring leaves a standard error as it is. Any fixed value marks the shape as known.
        fkappa = 0 if kappa_known else None
        request = make_request(1.0, method, (), {"fkappa": fkappa, **options})
        count = as_floats(n, "n")
        k = _shapes_with_variance(request, k, count)
        matrix = variance.covariance(request.name, request.orders, k, count, request.fixed.free)
        return a * variance.level_error(matrix, period_variate(period), k)


class FrozenGEV(rv_continuous_frozen):  # type: ignore[misc]
    """A GEV with its parameters set. It has scipy's methods, and these."""

    def __repr__(self) -> str:
        given = [str(value) for value in self.args]
        given += [f"{key}={value}" for key, value in self.kwds.items()]
        return f"{self.dist.name}({', '.join(given)})"

    @overload
    def return_level(self, period: float) -> float: ...

    @overload
    def return_level(self, period: ArrayLike) -> Values: ...

    def return_level(self, period: ArrayLike) -> Values:
        """Return the level that is passed once in `period` years, on average.

        Examples
        --------
        >>> from gevstats import gevmin
        >>> print(f"{gevmin(0.4534, 0.3687, 0.1561).return_level(10):.4f}")
        0.1485
        """
        return self.dist.return_level(period, *self.args, **self.kwds)

    @overload
    def return_period(self, level: float) -> float: ...

    @overload
    def return_period(self, level: ArrayLike) -> Values: ...

    def return_period(self, level: ArrayLike) -> Values:
        """Return the mean number of years between maxima above a level, or minima below it.

        Examples
        --------
        >>> from gevstats import gevmin
        >>> print(f"{gevmin(0.4534, 0.3687, 0.1561).return_period(0.1485):.1f}")
        10.0
        """
        return self.dist.return_period(level, *self.args, **self.kwds)

    def lmoments(self) -> tuple[Values, Values, Values, Values]:
        """Return l1, l2, t3 and t4.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa(0).lmoments()[2]:.4f}")
        0.1699
        """
        l1, l2, t3, t4 = self.dist.lmoments(*self.args, **self.kwds)
        return l1, l2, t3, t4

    def pwm(self, order: ArrayLike) -> Values:
        """Return a probability weighted moment.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa(0).pwm(0):.4f}")
        0.5772
        """
        return self.dist.pwm(order, *self.args, **self.kwds)
