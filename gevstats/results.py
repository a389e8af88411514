"""The types of what gevstats returns, for annotations. Do not construct them."""

from gevstats._analysis.analysis import Analysis
from gevstats._analysis.checks import Check
from gevstats._analysis.comparison import Comparison
from gevstats._analysis.estimates import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._analysis.goodness import FitTest, GoodnessOfFit
from gevstats._analysis.history.history import History
from gevstats._analysis.screening import Screening
from gevstats._analysis.study import Study
from gevstats._covariates.attribution import Attribution, Limited
from gevstats._covariates.climate import Climate
from gevstats._covariates.design_life import DesignLife
from gevstats._covariates.regression import Regression
from gevstats._display.table import Result
from gevstats._distributions.gev import GEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._region.homogeneity import RegionTests
from gevstats._region.region import Region, Sites

__all__ = [
    "GEV",
    "Analysis",
    "Attribution",
    "Check",
    "Climate",
    "Comparison",
    "DesignLife",
    "FitTest",
    "FrozenGEV",
    "GoodnessOfFit",
    "History",
    "Limited",
    "ParameterIntervals",
    "Region",
    "RegionTests",
    "Regression",
    "Result",
    "ReturnLevels",
    "ReturnPeriods",
    "Screening",
    "Sites",
    "Study",
]
