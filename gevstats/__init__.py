"""Flood, storm and low-flow frequency analysis with the generalized extreme value distribution.

`genextreme_kappa` is the GEV for maxima, and `gevmin` the GEV for minima. Both are `scipy.stats`
distributions with more estimators, such as L-moments. `analyze` turns a fit into return levels
with confidence intervals.

The shape `kappa` is negative for a heavy tail and positive for a bounded one, as are scipy's ``c``
and Hosking's ``k``. The shape xi of Coles (2001), R's ``evd`` and MATLAB is ``-kappa``.

Examples
--------
The 100-year flood from 24 annual maxima, by L-moments:

>>> from gevstats import analyze, genextreme_kappa
>>> floods = [709, 1005, 1099, 577, 727, 1789, 646, 710, 1933, 1121, 901, 1015,
...           1166, 830, 718, 1348, 1175, 1016, 1405, 1049, 2409, 775, 1053, 992]
>>> kappa, loc, scale = genextreme_kappa.fit(floods, method="pwm")
>>> print(f"{genextreme_kappa.return_level(100, kappa, loc, scale):.0f}")
2860

The same fit as a design table with intervals, and as a figure:

>>> analysis = analyze(genextreme_kappa, floods)
>>> table = analysis.return_levels([10, 100])
>>> figure = analysis.plot()

See Also
--------
read_record : Read a gauge's file.
annual_maxima, annual_minima : Block maxima and minima of a time series, such as 7-day low flows.
analyze : One record's return levels, intervals, figures and report.
screen, compare, simulate : Check a record, and choose between estimators.
with_history : Historic floods, censored values and low outliers.
regress : Non-stationary fits with a trend or other covariates, and event attribution.
evaluate_models, synthesize : Judge climate models, and join their attributions with observed ones.
peaks_over, peaks_under : Peaks over a threshold (partial-duration series), with declustering.
combine : One curve for independent causes, such as snowmelt and rain.
fit_low_flows : The 7Q10 and other low-flow statistics, from a daily record.
fit_durations : Intensity-duration-frequency (IDF) curves.
analyze_sites : Many gauges in one call, with or without shrinkage towards one another.
pool_sites : Regional frequency analysis, by the index-flood method.
fit_grid, regress_grid : A fit for each cell of an xarray grid.
grid_levels, grid_periods, grid_attribution : Maps from those fits.
FitWarning, RecordWarning : The warnings. Each ends with the name of its entry in the manual.

Notes
-----
In a terminal, ``gevstats demo`` shows worked examples, and ``gevstats --help`` lists the commands.
"""

from gevstats import results
from gevstats._curve.combination import combine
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
from gevstats._studies.low_flows.fit import fit_low_flows
from gevstats._studies.peaks.entry import peaks_over, peaks_under
from gevstats._studies.region.result import pool_sites
from gevstats._studies.simulation.study import simulate
from gevstats._studies.sites.analysis import analyze_sites
from gevstats._studies.synthesis.evaluation import evaluate_models
from gevstats._studies.synthesis.result import synthesize
from gevstats._version import __version__ as __version__

__all__ = [
    "FitWarning",
    "RecordWarning",
    "analyze",
    "analyze_sites",
    "annual_maxima",
    "annual_minima",
    "combine",
    "compare",
    "evaluate_models",
    "fit_durations",
    "fit_grid",
    "fit_low_flows",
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
    "synthesize",
    "with_history",
]
