"""Use a result through its public names, and describe what comes out as plain data.

A release runs this when it stores, and today's code runs it on what was stored.
"""

import contextlib
import datetime
import io
import re
from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import gevstats
from gevstats import results
from gevstats.__main__ import main

SAMPLE = [709, 1005, 1099, 577, 727, 1789, 646, 710, 1933, 1121, 901, 1015]
FEW = {"rng": 1, "n_resamples": 200}


def typical(fit):
    return fit.distribution.return_level([5, 30])


def climate(regression, shift):
    return {name: mean + shift for name, mean in regression.reference.items()}


def event(regression):
    return typical(regression.at(regression.reference))[1]


def life(regression):
    return climate(regression, np.arange(3))


def dist_of(data):
    return gevstats.gevmin if data.title.startswith("low") else gevstats.genextreme_kappa


def fit_history(history):
    return gevstats.analyze(dist_of(history), history, "mle")


LEVELS = {
    "return_levels": lambda x: x.return_levels([2, 100], predictive=True, **FEW),
    "return_periods": lambda x: x.return_periods(typical(x), **FEW),
}
FITS = {
    "parameter_intervals": lambda x: x.parameter_intervals(**FEW),
    "goodness_of_fit": lambda x: x.goodness_of_fit(19, rng=1),
}
PLOT = {"plot": lambda x: x.plot()}

# By the name of a type in `gevstats.results`. A key's first word is the verb that it calls.
VERBS = {
    "GEV": {
        "fit": lambda x: x.fit(SAMPLE),
        "from_lmoments": lambda x: x.from_lmoments(1000, 200, 0.1),
        "from_moments": lambda x: x.from_moments(1000, 90000, 0.5),
        "from_pwms": lambda x: x.from_pwms(x.sample_pwms(SAMPLE)),
        "from_quantiles": lambda x: x.from_quantiles([70, 110, 160], p=[0.5, 0.9, 0.99]),
        "lmom_fit": lambda x: x.lmom_fit(SAMPLE),
        "lmoments": lambda x: x.lmoments(0.1),
        "ppf": lambda x: x.ppf(0.9, 0.1),
        "pwm": lambda x: x.pwm(2, 0.1),
        "return_level": lambda x: x.return_level(100, 0.1),
        "return_level_se": lambda x: x.return_level_se(100, 0.1, n=40),
        "return_period": lambda x: x.return_period(1, 0.1),
        "sample_pwms": lambda x: x.sample_pwms(SAMPLE),
    },
    "FrozenGEV": {
        "lmoments": lambda x: x.lmoments(),
        "pwm": lambda x: x.pwm(2),
        "return_level": lambda x: x.return_level(100),
        "return_period": lambda x: x.return_period(x.median()),
        "rvs": lambda x: x.rvs(3, random_state=1),
    },
    "Analysis": {
        **LEVELS,
        **FITS,
        **PLOT,
        "return_levels aep": lambda x: x.return_levels(aep=0.01, **FEW),
        "return_levels delta": lambda x: x.return_levels(100, interval="delta"),
        "plot_density": lambda x: x.plot_density(),
        "plot_history": lambda x: x.plot_history(),
        "plot_probabilities": lambda x: x.plot_probabilities(),
        "plot_quantiles": lambda x: x.plot_quantiles(),
        "plot_return_levels": lambda x: x.plot_return_levels(interval="delta"),  # for speed
    },
    "History": {
        "analyze": fit_history,
        "num_censored": lambda x: (x.num_censored(), len(x)),
    },
    "Regression": {
        **FITS,
        **PLOT,
        "at": lambda x: x.at(climate(x, 1)),
        "attribution": lambda x: x.attribution(event(x), climate(x, 1), climate(x, 0), **FEW),
        "design_life risk": lambda x: x.design_life(life(x), risk=0.1, **FEW),
        "design_life level": lambda x: x.design_life(life(x), level=event(x), **FEW),
    },
    "Climate": LEVELS,
    "Region": {
        **LEVELS,
        **PLOT,
        "return_levels site": lambda x: x.return_levels(100, site=x.sites.site[0], **FEW),
        "tests": lambda x: x.tests(50, rng=1),
    },
    "Comparison": PLOT,
    "Screening": PLOT,
    "Study": PLOT,
}

OF_A_CURVE = {
    **LEVELS,
    "parameter_intervals": FITS["parameter_intervals"],
    "design_life": lambda x: x.design_life(50, risk=0.1, **FEW),
    "plot_return_levels": lambda x: x.plot_return_levels(),
}
ADDED_IN_0_3 = {
    "Analysis": {"design_life": OF_A_CURVE["design_life"]},
    "Climate": OF_A_CURVE,
    "Curve": OF_A_CURVE,
    "Region": {**OF_A_CURVE, "at": lambda x: x.at(x.sites.site[0])},
    "Peaks": {
        **PLOT,
        "analyze": lambda x: gevstats.analyze(dist_of(x), x),
        "thresholds": lambda x: x.thresholds(**FEW),
    },
    "Thresholds": PLOT,
    "Durations": {
        **PLOT,
        "at": lambda x: x.at("2h", intensity=True),
        "goodness_of_fit": FITS["goodness_of_fit"],
        "return_levels": LEVELS["return_levels"],
    },
}


def verbs_of(kind, version=gevstats.__version__):
    """Return the verbs that a type had in a version."""
    return VERBS.get(kind, {}) | ({} if version == "0.2.0" else ADDED_IN_0_3.get(kind, {}))


def attributes(value):
    found = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {name: plain(each) for name, each in found.items() if not callable(each)}


def plain(value):
    """Return dicts and lists of numbers and text, which JSON can hold."""
    match value:
        case results.GEV():
            return value.name
        case results.FrozenGEV():
            return [value.dist.name, *plain(value.ppf([0.1, 0.5, 0.9]))]
        case results.Result():
            html = re.sub("<.*?>", " ", value._repr_html_())
            shown = {"repr": {"printed": repr(value)}, "html": {"printed": html}}
            return {**attributes(value), **shown, "to_pandas": plain(value.to_pandas())}
        case results.Check() | results.FitTest() | results.Limited():
            return {**attributes(value), "unpacked": plain(tuple(value))}
        case pd.DataFrame():
            return plain({**value.to_dict("list"), "attrs": value.attrs})
        case xr.Dataset():
            return plain({**value.variables, "attrs": value.attrs})
        case xr.DataArray() | xr.Variable():
            return plain({"dims": value.dims, "values": value.values, "attrs": value.attrs})
        case Figure():
            return plain(value.axes)
        case Axes():
            # A figure's style may change. The observations in it are part of what was stored.
            marked = [line for line in value.lines if line.get_marker() in "oDx"]
            return [sorted(line.get_xydata().tolist()) for line in marked]
        case Mapping():
            return {key: plain(each) for key, each in value.items()}
        case list() | tuple():
            return [plain(each) for each in value]
        case np.ndarray() | np.generic():
            return plain(value.tolist())
        case datetime.date() | datetime.timedelta():
            return str(value)
    return value


def outcome(verb, result):
    try:
        return plain(verb(result))
    finally:
        plt.close("all")


def use_grid(grid):
    at = {name.removeprefix("reference_"): 0.5 for name in grid if name.startswith("reference_")}
    levels = gevstats.grid_levels(grid, [10, 100], rng=1, at=at or None)
    periods = gevstats.grid_periods(grid, 45, at=at or None)
    maps = {"levels": levels, "periods": periods}
    if at and "kept_values" in grid:
        before = dict.fromkeys(at, 0.0)
        maps["attribution"] = gevstats.grid_attribution(grid, 70, at, before, rng=1)
    return plain(maps)


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(command.split()) == 0
    return output.getvalue()
