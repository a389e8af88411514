"""`analyze_sites`: the same analysis at many sites."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from gevstats._distributions.gev import GEV, sign_of
from gevstats._fitting.batch import progress_bar
from gevstats._fitting.methods import require_observations
from gevstats._fitting.request import make_request, with_fixed
from gevstats._input.values import as_choice
from gevstats._messages.wording import option
from gevstats._record.site_table import site_columns
from gevstats._record.spacing import as_block_years
from gevstats._studies.gauge.analysis import analyze
from gevstats._studies.sites.attempts import Attempt, attempt, warn_of_sites
from gevstats._studies.sites.model import ShrunkModel
from gevstats._studies.sites.network import require_plain_fit, with_shrinkage
from gevstats._studies.sites.result import SiteAnalyses
from gevstats._studies.sites.tables import failure_notes
from gevstats._types import EstimatorOptions, MethodName

_MOST_IN_LONG_TABLE = 7  # columns. Among more, one of text is rather a faulty site.


def _require_wide(columns: Mapping[Hashable, Any]) -> None:
    """Refuse a long table, in which a column names each row's site."""
    for heading, column in columns.items():
        holds_names = column.map(lambda cell: isinstance(cell, str)).all()
        if (
            holds_names
            and 1 < column.nunique() <= len(column) / 3
            and len(columns) <= _MOST_IN_LONG_TABLE
        ):
            raise ValueError(
                f"The column {heading!r} seems to name the sites. Give each site a column, as by "
                f"table.pivot(index='year', columns={heading!r}, values=...)."
            )


def _by_site(sites: Any) -> Mapping[Hashable, Any]:
    if hasattr(sites, "columns"):
        sites = site_columns(sites)
        _require_wide(sites)
    elif isinstance(sites, np.ndarray) and sites.ndim == 2:
        sites = dict(enumerate(sites.T))
    if not isinstance(sites, Mapping):
        raise TypeError(
            "sites must be a DataFrame with a column for each site, or a mapping from names to "
            f"records; got {type(sites).__name__}. For one record use analyze, and for a "
            "DataArray fit_grid."
        )
    if not sites:
        raise ValueError("There are no sites. Check how they were read or selected.")
    return sites


def sites_of(attempts: Mapping[Hashable, Attempt]) -> SiteAnalyses:
    """Return the result for some attempts whose values are curves."""
    models = [outcome.value._model for outcome in attempts.values() if outcome.value]
    title = f"{len(attempts)} sites"
    if models:
        title += ": annual maxima" if models[0].sign > 0 else ": annual minima"
    if any(isinstance(model, ShrunkModel) for model in models):
        title += ", shrunk"
    return SiteAnalyses(title, tuple(failure_notes(attempts)), dict(attempts))


def analyze_sites(
    dist: GEV,
    sites: Any,
    method: MethodName = "pwm",
    *,
    shrink: bool = False,
    relative: bool = False,
    positions: Any = None,
    progress: bool = False,
    zeros: bool = False,
    nan_policy: Literal["omit", "raise"] = "omit",
    block_years: float | None = None,
    fkappa: float | None = None,
    floc: float | None = None,
    fscale: float | None = None,
    **kwds: Unpack[EstimatorOptions],
) -> SiteAnalyses:
    """Fit many gauges, each by itself or borrowing strength from the others.

    A site that cannot be fitted gets NaN and its cause, and stops no other. All share one warning.

    Parameters
    ----------
    dist : genextreme_kappa or gevmin
    sites : pandas.DataFrame or mapping
        A row for each year and a column for each site; or by name, anything that `analyze` takes.
    method : str
        The estimator, as in ``fit``.
    shrink : bool
        Move each site's spread and skewness towards the others', by as much as chance explains.
        It needs 8 sites with ten years each, and a plain fit of annual values by "pwm".
    relative : bool
        With `shrink`, compare spreads as shares of the mean. It is for values with a true zero,
        such as floods and rain.
    positions : pandas.DataFrame, optional
        With `shrink`: ``lon`` and ``lat`` in degrees, indexed by site. From 32 sites on, each is
        then also held against its 16 nearest.
    progress : bool
        Show a progress bar. Needs the ``progress`` extra.
    zeros, nan_policy, block_years, fkappa, floc, fscale, **kwds
        As in `analyze`, for every site.

    Returns
    -------
    SiteAnalyses

    See Also
    --------
    pool_sites : One growth curve for a homogeneous region, also for sites without a gauge.
    fit_grid : The same for the cells of a map.

    Notes
    -----
    The share that chance explains is measured by leaving out one year at all sites at once, so
    storms that they share need no model. A site whose neighbourhood stands out is shrunk less.

    Examples
    --------
    >>> import pandas as pd
    >>> from gevstats import analyze_sites, genextreme_kappa
    >>> simulated = genextreme_kappa.rvs(-0.1, 1000, 300, size=(30, 12), random_state=0)
    >>> floods = pd.DataFrame(simulated, index=range(1991, 2021))
    >>> sites = analyze_sites(genextreme_kappa, floods, shrink=True, relative=True)
    >>> levels = sites.return_levels(100)
    >>> print(levels.estimate.std() < levels.own.std())
    True
    """
    records = _by_site(sites)
    # A mistake in the options is no fault of any site.
    fit_options = with_fixed(kwds, fkappa, floc, fscale)
    require_observations(method)
    request = make_request(sign_of(dist), method, (), fit_options)
    as_choice(nan_policy, "nan_policy", ("omit", "raise"))
    block_length = as_block_years(block_years)
    if shrink:
        require_plain_fit(request, zeros, block_length)
    elif relative or positions is not None:
        raise ValueError(
            f"relative and positions are for shrinkage. Pass {option:shrink=True} too."
        )

    options = {"zeros": zeros, "nan_policy": nan_policy, "block_years": block_years, **fit_options}
    attempts = {}
    with progress_bar(progress, len(records), "sites") as advance:
        for site, data in records.items():
            attempts[site] = attempt(partial(analyze, dist, data, method, **options))
            advance(1)
    if shrink:
        rows_shared = not isinstance(sites, Mapping)
        attempts = with_shrinkage(attempts, bool(relative), positions, rows_shared)
    warn_of_sites(attempts)
    return sites_of(attempts)
