"""Fit the generalized extreme value distribution, for maxima and minima."""

from gevstats._warnings import FitWarning, RecordWarning

__version__ = "0.1.0"

__all__ = ["FitWarning", "RecordWarning"]
