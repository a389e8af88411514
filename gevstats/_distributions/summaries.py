"""Each mapping from parameters to a summary, and its inverse."""

from __future__ import annotations

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from gevstats._distributions.keywords import accepts_c, by_label
from gevstats._fitting import from_summaries
from gevstats._fitting.from_summaries import Params
from gevstats._fitting.request import as_orders, with_fixed
from gevstats._formulas.moments import expected_maximum, l_moments
from gevstats._input.values import as_floats, as_parameters, require_all
from gevstats._types import Array, MomentMethod, PwmMethod, PwmOptions, ShapeAliases, Values


class SummaryMethods:
    """The methods of a distribution that deal in moments, L-moments, PWMs and quantiles."""

    _sign: float

    @accepts_c
    @by_label
    def lmoments(
        self, kappa: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> tuple[Values, Values, Values, Values]:
        """Return the first two L-moments, the L-skewness and the L-kurtosis.

        Parameters
        ----------
        kappa, loc, scale : array_like
            The parameters, which broadcast.

        Returns
        -------
        l1, l2, t3, t4 : float or ndarray
            For ``kappa <= -1`` they do not exist, and are infinite or NaN.

        See Also
        --------
        from_lmoments : Its inverse.
        pwm : Probability weighted moments, of which L-moments are linear combinations.

        Notes
        -----
        For maxima, with ``g = Gamma(1 + kappa)`` and ``d(m) = 1 - m^-kappa``::

            l1 = loc + scale (1 - g) / kappa
            l2 = scale g d(2) / kappa
            t3 = 2 d(3) / d(2) - 3
            t4 = (5 d(4) - 10 d(3)) / d(2) + 6

        For minima, t3 and the term of l1 in `scale` change sign.

        References
        ----------
        Hosking, J. R. M. and Wallis, J. R. (1997). *Regional Frequency Analysis: An Approach Based
        on L-Moments*. Cambridge University Press.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> [f"{value:.4f}" for value in genextreme_kappa.lmoments(0)]
        ['0.5772', '0.6931', '0.1699', '0.1504']
        """
        k, u, a = as_parameters(kappa, loc, scale)
        l1, l2, t3, t4 = l_moments(k)
        return u + self._sign * a * l1, a * l2, self._sign * t3, t4[()]

    @accepts_c
    @by_label
    def pwm(
        self, order: ArrayLike, kappa: ArrayLike, loc: ArrayLike = 0, scale: ArrayLike = 1
    ) -> Values:
        """Return a probability weighted moment.

        The weight goes to the tail of interest: ``E[X F^r]`` for maxima, and ``E[X (1 - F)^r]``
        for minima.

        Parameters
        ----------
        order : array_like
            The order r, zero or more. It broadcasts with the parameters.
        kappa, loc, scale : array_like
            The parameters.

        Returns
        -------
        float or ndarray
            Infinite for ``kappa <= -1``.

        See Also
        --------
        from_pwms : Its inverse.
        sample_pwms : Their estimates from a record.

        Notes
        -----
        For maxima, the PWM of order r is::

            (loc + scale (1 - Gamma(1 + kappa) (r + 1)^-kappa) / kappa) / (r + 1)

        For minima the term in `scale` changes sign.

        References
        ----------
        Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized
        extreme-value distribution by the method of probability-weighted moments.
        *Technometrics* 27(3), 251-261.

        Examples
        --------
        >>> from gevstats import gevmin
        >>> gevmin.pwm([0, 1, 3], 0.451593, 0.370282, 0.156709).round(4)
        array([0.3306, 0.124 , 0.0469])
        """
        r = as_floats(order, "order")
        require_all((r >= 0) & (r < np.inf), r, "The order of a PWM must be zero or more")
        k, u, a = as_parameters(kappa, loc, scale)
        return (u + self._sign * a * expected_maximum(r + 1, k)) / (r + 1)

    def sample_pwms(
        self, data: ArrayLike, orders: ArrayLike = (0, 1, 2), axis: int | None = None
    ) -> Array:
        """Return the unbiased sample PWMs that `fit` uses, ready for `from_pwms`.

        Parameters
        ----------
        data : array_like
            Observations. Masked entries are left out, and NaN is an error.
        orders : sequence of int
            The orders wanted. Order r needs more than r values.
        axis : int, optional
            The axis along which each series lies. By default the data are flattened.

        Returns
        -------
        ndarray
            One entry for each order, on the first axis.

        See Also
        --------
        pwm : The distribution's own PWMs.
        from_pwms : The parameters that have given PWMs.

        Notes
        -----
        With the n values in ascending order for maxima, and in descending order for minima, and
        C for the binomial coefficient::

            b_r = mean(x_i C(i - 1, r) / C(n - 1, r))

        References
        ----------
        Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized
        extreme-value distribution by the method of probability-weighted moments.
        *Technometrics* 27(3), 251-261.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> genextreme_kappa.sample_pwms([3, 12, 6])
        array([7., 5., 4.])
        """
        return from_summaries.pwms_of_sample(self._sign, data, as_orders(orders), axis)

    @by_label
    def from_moments(
        self,
        mean: ArrayLike,
        var: ArrayLike,
        skew: ArrayLike | None = None,
        method: MomentMethod = "mom",
        *,
        fkappa: ArrayLike | None = None,
        floc: ArrayLike | None = None,
        fscale: ArrayLike | None = None,
        **kwds: Unpack[ShapeAliases],
    ) -> Params:
        """Return the parameters that have a given mean, variance and skewness.

        Parameters
        ----------
        mean, var, skew : array_like
            Used as they are, with no adjustment for the sample size. They broadcast. `skew` may
            be left out when the shape is fixed.
        method : {"mom", "mm", "mom-approx", "mix"}
            The first two are the same here.
        fkappa, floc, fscale : optional
            Fixed parameters, as in ``fit``.
        **kwds
            scipy's other names for `fkappa`, as in `fit`.

        Returns
        -------
        kappa, loc, scale : float or ndarray
            One summary that no GEV has is a ValueError; in an array it is NaN, with a warning.

        See Also
        --------
        fit : The method of moments from a record, with ``method="mom"``.

        Notes
        -----
        It is the inverse of ``stats(kappa, loc, scale, moments="mvs")``. For maxima, with
        ``g_j = Gamma(1 + j kappa)``::

            mean = loc + scale (1 - g_1) / kappa
            var = scale^2 (g_2 - g_1^2) / kappa^2
            skew = sign(kappa) (3 g_1 g_2 - g_3 - 2 g_1^3) / (g_2 - g_1^2)^1.5

        The skewness falls steadily for ``kappa > -1/3``, so it decides the shape.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> kappa, loc, scale = genextreme_kappa.from_moments(919.6, 561.88**2, 0.6347)
        >>> print(f"{kappa:.4f} {loc:.1f} {scale:.1f}")
        0.1007 680.9 491.2
        """
        options = with_fixed(kwds, fkappa, floc, fscale)
        given = {"mean": mean, "var": var, "skew": skew}
        return from_summaries.from_moments(self._sign, given, method, options)

    @by_label
    def from_lmoments(
        self,
        l1: ArrayLike,
        l2: ArrayLike,
        t3: ArrayLike | None = None,
        method: PwmMethod = "pwm",
        *,
        fkappa: ArrayLike | None = None,
        floc: ArrayLike | None = None,
        fscale: ArrayLike | None = None,
        **kwds: Unpack[PwmOptions],
    ) -> Params:
        """Return the parameters that have given L-moments.

        Parameters
        ----------
        l1, l2, t3 : array_like
            The mean, the L-scale and the L-skewness of the data, for minima too. They broadcast.
            `t3` may be left out when the shape is fixed.
        method : str
            Any PWM method that needs only the orders 0, 1 and 2.
        fkappa, floc, fscale : optional
            Fixed parameters, as in ``fit``.
        **kwds
            ``eta``, and scipy's other names for `fkappa`, as in `fit`.

        Returns
        -------
        kappa, loc, scale : float or ndarray
            One summary that no GEV has is a ValueError; in an array it is NaN, with a warning.

        See Also
        --------
        lmoments : Its inverse, with the formulas.
        fit : The L-moment fit of a record, with ``method="pwm"``.

        Notes
        -----
        For maxima the shape solves ``t3 = 2 (1 - 3^-kappa) / (1 - 2^-kappa) - 3``, exactly unless
        `method` names an approximation. Then `l2` gives the scale, and `l1` the location.

        References
        ----------
        Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized
        extreme-value distribution by the method of probability-weighted moments.
        *Technometrics* 27(3), 251-261.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> kappa, loc, scale = genextreme_kappa.from_lmoments(919.6, 320.64, 0.14711)
        >>> print(f"{kappa:.3f} {loc:.0f} {scale:.0f}")
        0.036 660 478
        """
        options = with_fixed(kwds, fkappa, floc, fscale)
        given = {"l1": l1, "l2": l2, "t3": t3}
        return from_summaries.from_lmoments(self._sign, given, method, options)

    def from_pwms(
        self,
        values: ArrayLike,
        orders: ArrayLike | None = None,
        method: PwmMethod = "pwm",
        *,
        fkappa: ArrayLike | None = None,
        floc: ArrayLike | None = None,
        fscale: ArrayLike | None = None,
        **kwds: Unpack[PwmOptions],
    ) -> Params:
        """Return the parameters that have given probability weighted moments.

        Parameters
        ----------
        values : array_like
            The PWMs, as `pwm` defines them, on the first axis. The last may be left out when
            the shape is fixed.
        orders : sequence of int, optional
            Their orders: (0, 1, 2) unless given.
        method : str
            Any PWM method. One with orders of its own picks them from those given.
        fkappa, floc, fscale : optional
            Fixed parameters, as in ``fit``.
        **kwds
            ``eta``, and scipy's other names for `fkappa`, as in `fit`.

        Returns
        -------
        kappa, loc, scale : float or ndarray
            One summary that no GEV has is a ValueError; in an array it is NaN, with a warning.

        See Also
        --------
        pwm : Its inverse, with the formula.
        sample_pwms : The PWMs of a record.

        Notes
        -----
        With ``m_r = (r + 1) b_r`` and ``w_r = (r + 1)^-kappa``, the shape for the orders r, s and
        t solves::

            (m_s - m_r) / (m_t - m_r) = (w_s - w_r) / (w_t - w_r)

        Orders that start above 0 give higher PWMs, which weight the rare values more.

        References
        ----------
        Hosking, J. R. M., Wallis, J. R. and Wood, E. F. (1985). Estimation of the generalized
        extreme-value distribution by the method of probability-weighted moments.
        *Technometrics* 27(3), 251-261.

        Examples
        --------
        The one-day low flows at Villalba, from Raynal-Villasenor's PWMs:

        >>> from gevstats import gevmin
        >>> kappa, loc, scale = gevmin.from_pwms([0.3306, 0.1240, 0.0469], orders=(0, 1, 3))
        >>> print(f"{kappa:.4f} {loc:.4f} {scale:.4f}")
        0.4516 0.3703 0.1567
        """
        options = with_fixed(kwds, fkappa, floc, fscale)
        return from_summaries.from_pwms(self._sign, values, orders, method, options)

    def from_quantiles(
        self,
        values: ArrayLike,
        p: ArrayLike | None = None,
        aep: ArrayLike | None = None,
        return_period: ArrayLike | None = None,
        *,
        ari: ArrayLike | None = None,
        fkappa: ArrayLike | None = None,
        floc: ArrayLike | None = None,
        fscale: ArrayLike | None = None,
        **kwds: Unpack[ShapeAliases],
    ) -> Params:
        """Return the parameters that have given quantiles.

        One quantile for each free parameter is matched exactly. More are fitted by least squares
        on the values.

        Parameters
        ----------
        values : array_like
            The quantiles, on the first axis; or on the axis of a DataFrame or DataArray that is
            labelled by their probabilities or return periods.
        p, aep, return_period : array_like
            Exactly one of them, with an entry for each quantile: what `ppf`, `isf` or
            `return_level` would take.
        ari : array_like
            In their place, average recurrence intervals in years, as tables of partial-duration
            series give them.
        fkappa, floc, fscale : optional
            Fixed parameters, as in ``fit``.
        **kwds
            scipy's other names for `fkappa`, as in `fit`.

        Returns
        -------
        kappa, loc, scale : float or ndarray
            Quantiles that no GEV has, or that two have, are a ValueError; in a batch they are
            NaN, with a warning.

        See Also
        --------
        return_level : Its inverse, for return periods.

        Notes
        -----
        With ``w = -ln(p)`` for maxima, and ``w = -ln(1 - p)`` for minima, the shape for three
        quantiles solves::

            (x_2 - x_1) / (x_3 - x_1) = (w_2^kappa - w_1^kappa) / (w_3^kappa - w_1^kappa)

        An average recurrence interval stands for ``w = 1 / ari``.

        References
        ----------
        Ladson, T. Estimating parameters from quantiles, GEV distribution. A post on the blog
        *tonyladson*.

        Examples
        --------
        Ladson's 24-hour rainfall depths, in mm:

        >>> from gevstats import genextreme_kappa
        >>> params = genextreme_kappa.from_quantiles([71.4, 110.5, 169.4], aep=[0.5, 0.1, 0.01])
        >>> print(f"{genextreme_kappa.return_level(50, *params):.1f}")
        150.6
        """
        options = with_fixed(kwds, fkappa, floc, fscale)
        chances = {"p": p, "aep": aep, "return_period": return_period, "ari": ari}
        return from_summaries.from_quantiles(self._sign, values, {**chances, **options})
