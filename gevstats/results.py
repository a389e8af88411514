"""The types of what gevstats returns, for annotations. Do not construct them."""

from gevstats._curve.amplification import Amplification
from gevstats._curve.combination import Combination
from gevstats._curve.curve import Curve
from gevstats._curve.design_life import DesignLife
from gevstats._curve.goodness import FitTest, GoodnessOfFit
from gevstats._curve.observations import Observations
from gevstats._curve.tables import ParameterIntervals, ReturnLevels, ReturnPeriods
from gevstats._display.table import Result
from gevstats._distributions.gev import GEV
from gevstats._distributions.levels import FrozenGEV
from gevstats._messages.notes import Note
from gevstats._storage import old_pickles, pickles
from gevstats._studies.attribution.result import Attribution, Limited
from gevstats._studies.covariates.dispersion import Dispersion
from gevstats._studies.covariates.regression import Climate, Regression
from gevstats._studies.durations.result import Durations
from gevstats._studies.durations.tables import DurationLevels, DurationTest
from gevstats._studies.gauge.analysis import Analysis
from gevstats._studies.gauge.comparison import Comparison
from gevstats._studies.gauge.history import History
from gevstats._studies.gauge.screening import Screening
from gevstats._studies.low_flows.days import FlowSummary
from gevstats._studies.low_flows.result import LowFlows
from gevstats._studies.low_flows.table import LowFlowLevels
from gevstats._studies.peaks.result import Peaks
from gevstats._studies.peaks.thresholds import Thresholds
from gevstats._studies.region.result import Region
from gevstats._studies.region.tables import RegionTests, Sites
from gevstats._studies.simulation.study import Study
from gevstats._studies.sites.result import SiteAnalyses
from gevstats._studies.sites.tables import SiteLevels, SiteSummary
from gevstats._studies.synthesis.evaluation import Evaluation
from gevstats._studies.synthesis.result import Synthesis
from gevstats._types import Check

__all__ = [
    "GEV",
    "Amplification",
    "Analysis",
    "Attribution",
    "Check",
    "Climate",
    "Combination",
    "Comparison",
    "Curve",
    "DesignLife",
    "Dispersion",
    "DurationLevels",
    "DurationTest",
    "Durations",
    "Evaluation",
    "FitTest",
    "FlowSummary",
    "FrozenGEV",
    "GoodnessOfFit",
    "History",
    "Limited",
    "LowFlowLevels",
    "LowFlows",
    "Note",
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
    "SiteAnalyses",
    "SiteLevels",
    "SiteSummary",
    "Sites",
    "Study",
    "Synthesis",
    "Thresholds",
]


def _restore(name: str, fields: dict[str, object]) -> object:
    """Every pickle calls this, so it can never move."""
    return pickles.restore(name, fields)


pickles.pickle_through(_restore)
old_pickles.keep_old_paths()
