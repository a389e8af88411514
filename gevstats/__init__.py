"""Fit the generalized extreme value distribution, for maxima and minima."""

from gevstats._distributions.gev import genextreme_kappa, gevmin
from gevstats._grid import fit_grid
from gevstats._records import annual_maxima, annual_minima, read_record
from gevstats._warnings import FitWarning, RecordWarning

__version__ = "0.1.0"

__all__ = [
    "FitWarning",
    "RecordWarning",
    "annual_maxima",
    "annual_minima",
    "fit_grid",
    "genextreme_kappa",
    "gevmin",
    "read_record",
]
