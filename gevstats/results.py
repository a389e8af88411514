"""The types of what gevstats returns, for annotations. Do not construct them."""

from gevstats import _old_pickles, _pickles
from gevstats._distributions.gev import GEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._results.analysis import Analysis
from gevstats._results.attribution import Attribution, Limited
from gevstats._results.curve import Curve
from gevstats._results.design_life import DesignLife
from gevstats._results.duration_tables import DurationLevels, DurationTest
from gevstats._results.durations import Durations
from gevstats._results.goodness import FitTest, GoodnessOfFit
from gevstats._results.history import History
from gevstats._results.limits import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._results.observations import Observations
from gevstats._results.peaks import Peaks, Thresholds
from gevstats._results.region import Region
from gevstats._results.region_tables import RegionTests, Sites
from gevstats._results.regression import Climate, Regression
from gevstats._results.studies.comparison import Comparison
from gevstats._results.studies.screening import Screening
from gevstats._results.studies.simulation import Study
from gevstats._results.table import Result
from gevstats._types import Check

__all__ = [
    "GEV",
    "Analysis",
    "Attribution",
    "Check",
    "Climate",
    "Comparison",
    "Curve",
    "DesignLife",
    "DurationLevels",
    "DurationTest",
    "Durations",
    "FitTest",
    "FrozenGEV",
    "GoodnessOfFit",
    "History",
    "Limited",
    "Observations",
    "ParameterIntervals",
    "Peaks",
    "Region",
    "RegionTests",
    "Regression",
    "Result",
    "ReturnLevels",
    "ReturnPeriods",
    "Screening",
    "Sites",
    "Study",
    "Thresholds",
]


def _restore(name: str, fields: dict[str, object]) -> object:
    """Every pickle calls this, so it can never move."""
    return _pickles.restore(name, fields)


_pickles.pickle_through(_restore)
_old_pickles.keep_old_paths()
