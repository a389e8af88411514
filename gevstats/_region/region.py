"""`pool_sites`, and the region that it returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gevstats import _cautions
from gevstats._analysis import estimates
from gevstats._analysis.estimates import ReturnLevels, ReturnPeriods, as_levels, parameter_table
from gevstats._display.table import Result, Table
from gevstats._distributions.gev import GEV, sign_of
from gevstats._distributions.levels import FrozenGEV
from gevstats._model.periods import RETURN_PERIODS, asked_periods
from gevstats._record.record import Record
from gevstats._region import plots
from gevstats._region.correlation import checked_correlation, mean_correlation
from gevstats._region.homogeneity import RegionTests, region_tests
from gevstats._region.pool import Pool, make_pool
from gevstats._region.ratios import FEWEST_FOR_DISCORDANCY, discordancy, discordancy_limit
from gevstats._region.sites import FEWEST_VALUES, site_records
from gevstats._region.source import RegionSource
from gevstats._types import Array
from gevstats._uncertainty.limits import make_question
from gevstats._warnings import RecordWarning, warn
from gevstats._wording import listing

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

_TEST_REGIONS = 500
_MOST_REMARKS = 5  # on single records, so that a large region's tables stay short
_SITE_COLUMNS = ("site", "n", "mean", "l_cv", "l_skewness", "l_kurtosis", "discordancy")


@dataclass(frozen=True, eq=False, repr=False)
class Sites(Result):
    """A row for each pooled site.

    Attributes
    ----------
    site : tuple
        The names.
    n, mean, l_cv, l_skewness, l_kurtosis : ndarray
    discordancy : ndarray
        How far the site's three ratios lie from the others'. NaN with under five sites.
    """

    site: tuple[Any, ...]
    n: Array
    mean: Array
    l_cv: Array
    l_skewness: Array
    l_kurtosis: Array
    discordancy: Array
    title: str
    notes: tuple[str, ...]

    def _tables(self) -> list[Table]:
        units = {**dict.fromkeys(_SITE_COLUMNS[3:6], 0.1), "discordancy": 1.0}
        units["mean"] = self.mean.min() / 10
        return [Table({name: getattr(self, name) for name in _SITE_COLUMNS}, units)]


@dataclass(frozen=True, eq=False, repr=False)
class Region(Result):
    """Sites that share a growth curve, as `pool_sites` returns them.

    Attributes
    ----------
    params : tuple
        kappa, loc and scale of the growth curve: the GEV of a site's values over its mean.
    distribution : frozen distribution
    sites : Sites
    correlation : float
        Between any two sites in one year, as the intervals take it.
    """

    params: tuple[float, float, float]
    sites: Sites
    correlation: float
    title: str
    notes: tuple[str, ...]
    _pool: Pool

    @property
    def distribution(self) -> FrozenGEV:
        return self._pool.dist.freeze(*self.params)

    def _tables(self) -> list[Table]:
        return [parameter_table(self.params)]

    def _source(self, site: Any = None, mean: float | None = None) -> RegionSource:
        return RegionSource(self._pool, self.tests(), self.notes, site, mean)

    def tests(self, n_resamples: int = _TEST_REGIONS, rng: Any = 0) -> RegionTests:
        """Test whether the sites are alike, and whether the GEV suits them.

        Parameters
        ----------
        n_resamples : int
            How many regions to simulate.
        rng : int, numpy.random.Generator or None
            The only source of randomness.

        Returns
        -------
        RegionTests

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, pool_sites
        >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(30, 6), random_state=1)
        >>> table = pd.DataFrame(simulated, index=range(1991, 2021), columns=list("ABCDEF"))
        >>> region = pool_sites(genextreme_kappa, table)
        >>> region.tests().h1.verdict
        'homogeneous'
        """
        return region_tests(self._pool, n_resamples, rng)

    def return_levels(
        self,
        return_periods: ArrayLike = RETURN_PERIODS,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        site: Any = None,
        mean: float | None = None,
        n_resamples: int | None = None,
        aep: ArrayLike | None = None,
        ari: ArrayLike | None = None,
        predictive: bool = False,
    ) -> ReturnLevels:
        """Return the growth factors, or the design table of one site.

        Parameters
        ----------
        site : optional
            The name of a pooled site.
        mean : float, optional
            In its place, the mean annual extreme of an ungauged site, which is taken as exact.
        return_periods, confidence_level, interval, rng, n_resamples, aep, ari, predictive
            As in `Analysis.return_levels`. The only interval is "fiducial".

        Returns
        -------
        ReturnLevels

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, pool_sites
        >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(30, 6), random_state=1)
        >>> table = pd.DataFrame(simulated, index=range(1991, 2021), columns=list("ABCDEF"))
        >>> region = pool_sites(genextreme_kappa, table)
        >>> region.return_levels(100, site="A").estimate.round()
        array([99.])
        """
        periods, asked = asked_periods(return_periods, aep, ari)
        question = make_question(periods, confidence_level, interval, rng, n_resamples)
        return estimates.return_levels(self._source(site, mean), question, asked, predictive)

    def return_periods(
        self,
        levels: ArrayLike,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
        *,
        site: Any = None,
        mean: float | None = None,
        n_resamples: int | None = None,
    ) -> ReturnPeriods:
        """Say how rare some levels are at one site, or some growth factors.

        Parameters
        ----------
        levels : array_like
        confidence_level, interval, rng, site, mean, n_resamples
            As in `return_levels`.

        Returns
        -------
        ReturnPeriods

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, pool_sites
        >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(30, 6), random_state=1)
        >>> table = pd.DataFrame(simulated, index=range(1991, 2021), columns=list("ABCDEF"))
        >>> region = pool_sites(genextreme_kappa, table)
        >>> region.return_periods(90, site="A").estimate.round()
        array([57.])
        """
        question = make_question(None, confidence_level, interval, rng, n_resamples)
        return estimates.return_periods(self._source(site, mean), question, as_levels(levels))

    def plot(
        self,
        *,
        confidence_level: float = 0.9,
        interval: str | None = None,
        rng: Any = 0,
    ) -> Figure:
        """Draw the sites' L-moment ratios, and the growth curve. Needs the ``plot`` extra.

        Parameters
        ----------
        confidence_level, interval, rng
            For the band, as in `return_levels`.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import pandas as pd
        >>> from gevstats import genextreme_kappa, pool_sites
        >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(30, 6), random_state=1)
        >>> table = pd.DataFrame(simulated, index=range(1991, 2021), columns=list("ABCDEF"))
        >>> region = pool_sites(genextreme_kappa, table)
        >>> figure = region.plot()
        """
        return plots.plot(self._source(), make_question(None, confidence_level, interval, rng))


def _doubts(records: Mapping[Any, Record], left_out: list[Any]) -> list[str]:
    doubts = []
    if left_out:
        doubts.append(_cautions.SITES_LEFT_OUT(fewest=FEWEST_VALUES, names=listing(left_out, 100)))
    if dry := [name for name, record in records.items() if record.n_zero]:
        doubts.append(_cautions.DRY_SITES(names=listing(dry)))
    if len(records) < FEWEST_FOR_DISCORDANCY:
        doubts.append(_cautions.FEW_SITES(count=len(records)))
    return doubts


def _correlation(records: Mapping[Any, Record], given: float | None) -> tuple[float, str]:
    """Return it with a note that says where it came from."""
    undated = sum(not record.dated for record in records.values())
    overlap = " Records without years are taken to end in the same year." * bool(undated)
    if given is not None:
        value = checked_correlation(given)
        return value, f"Correlation between sites: {value:g}, as given.{overlap * (value > 0)}"
    if (found := mean_correlation(list(records.values()))) is not None:
        return found, f"Correlation between sites: {found:.2f}, from their common years.{overlap}"
    return 0.0, (
        "No common years are known, so independence of the sites is assumed. If they share storms, "
        "the intervals are too narrow: index the records by year, or pass correlation=."
    )


def _site_table(pool: Pool) -> Sites:
    limit, notes = discordancy_limit(pool.means.size), []
    if not np.isnan(limit):
        notes.append(f"Discordant sites, above {limit:.2f}: {listing(pool.discordant) or 'none'}.")
    l_cv, l_skewness, l_kurtosis = pool.ratios
    return Sites(
        site=tuple(pool.records),
        n=pool.lengths,
        mean=pool.means,
        l_cv=l_cv,
        l_skewness=l_skewness,
        l_kurtosis=l_kurtosis,
        discordancy=discordancy(pool.ratios),
        title=f"{pool.describe()}\nSites",
        notes=tuple(notes),
    )


def pool_sites(dist: GEV, sites: Any, *, correlation: float | None = None) -> Region:
    """Fit one growth curve to similar sites, by their L-moments.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
        The distribution.
    sites : pandas.DataFrame or mapping
        A column of annual values for each site, indexed by year; or a record for each name. They
        may differ in length, but none may be negative.
    correlation : float, optional
        The mean correlation between sites. By default it is estimated from their common years.

    Returns
    -------
    Region

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import genextreme_kappa, pool_sites
    >>> simulated = genextreme_kappa.rvs(-0.1, 40, 12, size=(30, 6), random_state=1)
    >>> table = pd.DataFrame(simulated, index=range(1991, 2021), columns=list("ABCDEF"))
    >>> region = pool_sites(genextreme_kappa, table)
    >>> region
    Growth curve: genextreme_kappa pooled over 6 sites, n = 180
    parameter  estimate
    kappa        -0.078
    loc           0.822
    scale         0.269
    Correlation between sites: 0.00, from their common years.
    """
    sign_of(dist)  # Before the data, in case the two were swapped.
    records, left_out = site_records(sites)
    correlation, source = _correlation(records, correlation)
    pool, doubts = make_pool(dist, records, correlation), _doubts(records, left_out)
    if doubts:
        warn(" ".join(doubts), RecordWarning)
    table = _site_table(pool)
    remarks = [
        f"Site {name}: {remark}" for name, each in records.items() for remark in each.remarks
    ]
    return Region(
        params=pool.params,
        sites=table,
        correlation=correlation,
        title=f"Growth curve: {pool.describe()}",
        notes=(
            source,
            *(table.notes if pool.discordant else ()),
            *doubts,
            *remarks[:_MOST_REMARKS],
        ),
        _pool=pool,
    )
