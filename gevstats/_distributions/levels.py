"""Return levels and return periods, on a distribution and on a frozen one."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats._distn_infrastructure import rv_continuous_frozen

from gevstats._distributions.keywords import accepts_c, by_label
from gevstats._estimators import variance
from gevstats._fitting.request import make_request, period_variate
from gevstats._formulas import gev
from gevstats._input.values import as_floats, as_parameters, require_all
from gevstats._messages.raising import warn_each
from gevstats._types import Values


class LevelMethods:
    _sign: float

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

        Examples
        --------
        >>> from gevstats import gevmin
        >>> gevmin.return_level([2, 10, 100], 0.4534, 0.3687, 0.1561).round(3)
        array([0.316, 0.149, 0.067])
        """
        k, u, a = as_parameters(kappa, loc, scale)
        return u + self._sign * a * gev.quantile(period_variate(period), k)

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

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa.return_period(140, -0.08884, 64.524, 18.456):.1f}")
        33.2
        """
        k, u, a = as_parameters(kappa, loc, scale)
        return 1 / gev.sf(self._sign * (as_floats(level, "level") - u) / a, k)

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
        method: str = "pwm",
        kappa_known: bool = False,
        **options: Any,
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
            In an array that entry is NaN instead, with one warning.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> print(f"{genextreme_kappa.return_level_se(100, -0.1, 1000, 300, n=50):.0f}")
        486
        """
        if strays := set(options) - {"eta", "orders"}:
            raise TypeError(f"Unknown arguments: {sorted(strays)}. The options are eta and orders.")
        k, _, a = as_parameters(kappa, loc, scale)
        request = make_request(1.0, method, (), {"fkappa": 0 if kappa_known else None, **options})
        count, reasons = as_floats(n, "n"), []
        gumbel_rule = f"method={request.name!r} is for the Gumbel only: kappa must be 0"
        for values, (good, rule) in [
            (k, (~(abs(k) > 0) | (not request.method.gumbel), gumbel_rule)),
            (count, (~(count < 2), "n, the length of the record, must be 2 or more")),
            (k, variance.where_variance_exists(request.name, k, request.fixed.free[0])),
        ]:
            if not np.ndim(values):
                require_all(good, values, rule)
            elif not good.all():  # One cell must not stop a map.
                reasons.append(f"{rule}: {np.count_nonzero(~good)} of {good.size} are NaN.")
                k = np.where(good, k, np.nan)
        if reasons:
            warn_each(reasons)
        matrix = variance.covariance(request.name, request.orders, k, count, request.fixed.free)
        return a * variance.level_error(matrix, period_variate(period), k)


class FrozenGEV(rv_continuous_frozen):  # type: ignore[misc]
    """A GEV with its parameters set. It has scipy's methods, and these."""

    def __repr__(self) -> str:
        given = [*map(str, self.args), *(f"{key}={value}" for key, value in self.kwds.items())]
        return f"{self.dist.name}({', '.join(given)})"

    def return_level(self, period: ArrayLike) -> Values:
        """Return the level that is passed once in `period` years, on average.

        Examples
        --------
        >>> from gevstats import gevmin
        >>> print(f"{gevmin(0.4534, 0.3687, 0.1561).return_level(10):.4f}")
        0.1485
        """
        return self.dist.return_level(period, *self.args, **self.kwds)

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
