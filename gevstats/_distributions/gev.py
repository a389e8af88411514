"""The two distributions, and `fit`."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from gevstats._distributions.hooks import ScipyHooks
from gevstats._distributions.keywords import rename_c
from gevstats._distributions.levels import FrozenGEV, LevelMethods
from gevstats._distributions.summaries import SummaryMethods
from gevstats._fitting.batch import fit_batch
from gevstats._fitting.censoring import uncensored
from gevstats._fitting.from_summaries import Params
from gevstats._fitting.request import make_request, with_fixed
from gevstats._fitting.shortcut import quick_l_moment_fit
from gevstats._fitting.single import fit_single
from gevstats._fitting.status_words import scope_of, warn_batch, warn_single
from gevstats._input.labelled import along_series, without_fills
from gevstats._input.values import as_choice, as_numbers
from gevstats._messages.wording import remedies_within
from gevstats._types import PARAMETERS

NAN_POLICIES = ("raise", "omit", "propagate")


class GEV(LevelMethods, SummaryMethods, ScipyHooks):
    """What the two distributions have in common."""

    def __repr__(self) -> str:
        return f"gevstats.{self.name}"

    def freeze(self, *args: Any, **kwds: Any) -> FrozenGEV:
        """Return the distribution with its parameters set, as calling it does."""
        rename_c(kwds)
        return FrozenGEV(self, *args, **kwds)

    def fit(
        self,
        data: Any,
        *args: float,
        method: str = "mle",
        axis: int | None = None,
        nan_policy: str = "raise",
        progress: bool = False,
        fkappa: ArrayLike | None = None,
        floc: ArrayLike | None = None,
        fscale: ArrayLike | None = None,
        **kwds: Any,
    ) -> Params:
        """Estimate kappa, loc and scale.

        The shape `kappa` has the sign of scipy's ``c`` and of Hosking's ``k`` (R's ``lmom``): it
        is negative for a heavy tail and positive for a bounded one. The shape of R's ``evd`` and
        ``extRemes``, of MATLAB's ``gevfit`` and of Coles (2001) is ``-kappa``.

        Parameters
        ----------
        data : array_like or scipy.stats.CensoredData
            Block maxima for `genextreme_kappa`, block minima for `gevmin`. Masked entries are
            left out. Only "mle" and "gmle" take censored values.
        *args : float
            A starting value for kappa; ``loc=`` and ``scale=`` give the others. The likelihood
            and spacing methods try it, and search further in any case.
        method : str
            The estimator, in any letter case.

            ============== =================================================== ===============
            Name           Estimator                                           Options
            ============== =================================================== ===============
            mle            maximum likelihood                                  kappa_bounds
            gmle           likelihood with priors on kappa or on levels        prior
            mps            maximum product of spacings, also for kappa above 1 kappa_bounds
            pwm, lmom      probability weighted moments: the L-moment fit      orders
            pwm-raynal     the closed form on orders 0, 1, 3
            hpwm           higher PWMs, of orders eta to eta + 2               eta (default 3)
            mom            moments: n - 1 variance, adjusted skewness
            mm             moments with divisor n: scipy's "MM", unless
                           floc or fscale is given
            pwm-hosking    Hosking's approximation
            pwm-approx     Bhunya's approximation to the L-moment fit
            mom-approx     Bhunya's approximation to the moment fit
            hpwm-approx    Wang's approximation                                eta (0 to 4)
            quantile       `data` are quantiles; see `from_quantiles`          p, aep, ari or
                                                                               return_period
            entropy        Gumbel: maximum entropy
            cml            Gumbel: likelihood corrected for bias
            mix            Gumbel: mixed moments, to reproduce old studies
            ============== =================================================== ===============
        axis : int, optional
            Fit each series along this axis, and return three arrays. By default the data are
            flattened into one series.
        nan_policy : {"raise", "omit", "propagate"}
            Whether NaN is an error, is left out, or makes its series' result NaN.
        progress : bool
            With `axis`, show a progress bar. Needs the ``progress`` extra.
        fkappa, floc, fscale : optional
            Fixed parameters; with `axis` they broadcast. ``fkappa=0`` fits the Gumbel distribution.
        **kwds
            ``f0``, ``fix_kappa``, ``fc`` and ``fix_c`` are scipy's other names for `fkappa`.
            ``optimizer`` is as in scipy, and its result is checked. ``prior`` is a frozen
            distribution of kappa, or a mapping of them by "kappa" and by return period. Other
            options are in the table; one that does not apply is an error.

        Returns
        -------
        kappa, loc, scale : float or ndarray
            With `axis`, a series that has no fit is NaN.

        Raises
        ------
        ValueError
            If one series is too short, constant or degenerate, or has a summary that no GEV has.
        scipy.stats.FitError
            If the search for one series does not converge.

        Warns
        -----
        FitWarning
            If a fit needs care. A batch gives one warning, with counts by cause.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> floods = [709, 1005, 1099, 577, 727, 1789, 646, 710, 1933, 1121, 901, 1015,
        ...           1166, 830, 718, 1348, 1175, 1016, 1405, 1049, 2409, 775, 1053, 992]
        >>> print("{:.3f} {:.1f} {:.1f}".format(*genextreme_kappa.fit(floods)))
        -0.225 877.7 254.2
        >>> print("{:.3f} {:.1f} {:.1f}".format(*genextreme_kappa.fit(floods, method="pwm")))
        -0.201 874.5 262.3
        """
        kwds = with_fixed(kwds, fkappa, floc, fscale)
        as_choice(nan_policy, "nan_policy", NAN_POLICIES)
        if hasattr(data, "variable"):
            data = without_fills(data)
        plain = axis is None and not (args or kwds or isinstance(data, CensoredData))
        if plain and method in ("pwm", "lmom") and (quick := quick_l_moment_fit(data, self._sign)):
            return quick
        if axis is not None and hasattr(data, "attrs"):
            kwds |= {key: along_series(kwds[key], data, axis) for key in kwds if key[0] == "f"}
        scope = scope_of(method, data if axis is None else None)
        with remedies_within(scope):
            request = make_request(self._sign, method, args, kwds)
            if axis is None:
                estimate = fit_single(request, data, nan_policy)
                warn_single(estimate, scope)
                return estimate[:3]
        data = uncensored(data)
        if isinstance(data, CensoredData):
            raise ValueError("Censored data are one series. Leave axis out.")
        estimate, _ = fit_batch(request, *as_numbers(data), axis, nan_policy, progress)
        warn_batch(estimate.status, scope)
        return estimate[:3]

    def lmom_fit(self, data: ArrayLike) -> dict[str, float]:
        """Return the L-moment fit as a mapping, which is how xclim and pyextremes ask for it.

        Parameters
        ----------
        data : array_like
            One series.

        Returns
        -------
        dict
            With the keys "kappa", "loc" and "scale", in that order.

        Examples
        --------
        >>> from gevstats import genextreme_kappa
        >>> list(genextreme_kappa.lmom_fit([709, 1005, 1099, 577, 727, 1789]))
        ['kappa', 'loc', 'scale']
        """
        return dict(zip(PARAMETERS, self.fit(data, method="pwm"), strict=True))


class MaximaGEV(GEV):
    """The generalized extreme value distribution for maxima.

    Its distribution function is ``exp(-(1 - kappa (x - loc) / scale)^(1 / kappa))``, and Gumbel's
    at ``kappa = 0``. A positive kappa bounds the upper tail at ``loc + scale / kappa``. It has
    the parameters and methods of `scipy.stats.genextreme`, whose ``c`` is kappa.

    Examples
    --------
    >>> from gevstats import genextreme_kappa
    >>> print(f"{genextreme_kappa(-0.1, loc=1000, scale=300).return_level(100):.0f}")
    2752
    """

    _sign = 1.0


class MinimaGEV(GEV):
    """The generalized extreme value distribution for minima.

    X follows ``gevmin(kappa, loc, scale)`` when -X follows
    ``genextreme_kappa(kappa, -loc, scale)``. A positive kappa bounds the lower tail at
    ``loc - scale / kappa``. It has the methods of `scipy.stats.rv_continuous`.

    Examples
    --------
    >>> from gevstats import gevmin
    >>> print(f"{gevmin(0.5, loc=240, scale=75).return_level(10):.1f}")
    138.7
    """

    _sign = -1.0


genextreme_kappa = MaximaGEV(name="genextreme_kappa")
gevmin = MinimaGEV(name="gevmin")


def sign_of(dist: object) -> float:
    """Return 1 for maxima and -1 for minima."""
    if not isinstance(dist, GEV):
        raise TypeError(
            "The first argument must be gevstats.genextreme_kappa (for maxima) or "
            f"gevstats.gevmin (for minima), without parameters; got {dist!r:.60}."
        )
    return dist._sign
