"""Fit the generalized extreme value distribution, for maxima and minima."""

from gevstats import results
from gevstats._distributions.gev import genextreme_kappa, gevmin
from gevstats._files.read import read_record
from gevstats._grid.attribution import grid_attribution
from gevstats._grid.fit import fit_grid
from gevstats._grid.maps import grid_levels, grid_periods
from gevstats._grid.regress import regress_grid
from gevstats._messages.raising import FitWarning, RecordWarning
from gevstats._series.annual import annual_maxima, annual_minima
from gevstats._studies.covariates.regression import regress
from gevstats._studies.durations.result import fit_durations
from gevstats._studies.gauge.analysis import analyze
from gevstats._studies.gauge.comparison import compare
from gevstats._studies.gauge.history import with_history
from gevstats._studies.gauge.screening import screen
from gevstats._studies.peaks.entry import peaks_over, peaks_under
from gevstats._studies.region.result import pool_sites
from gevstats._studies.simulation.study import simulate
from gevstats._version import __version__ as __version__

__all__ = [
    "FitWarning",
    "RecordWarning",
    "analyze",
    "annual_maxima",
    "annual_minima",
    "compare",
    "fit_durations",
    "fit_grid",
    "genextreme_kappa",
    "gevmin",
    "grid_attribution",
    "grid_levels",
    "grid_periods",
    "peaks_over",
    "peaks_under",
    "pool_sites",
    "read_record",
    "regress",
    "regress_grid",
    "results",
    "screen",
    "simulate",
    "with_history",
]
