"""A type checker accepts a user's correct script, and catches each slip on its own line."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gevstats
from gevstats import analyze, genextreme_kappa
from tests.support import FLOODS

CORRECT = """\
import datetime
from pathlib import Path
from typing import assert_type

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats  # type: ignore

import gevstats as gs
from gevstats import genextreme_kappa as gev
from gevstats import results

daily: "pd.Series[float]" = pd.Series([1.0, 2.0])
table = pd.DataFrame({"a": [1.0, 2.0]})
cube = xr.DataArray([1.0, 2.0], dims="time")
floods = [709.0, 1005.0, 1099.0]

assert_type(gs.annual_maxima(daily), "pd.Series[float]")
assert_type(gs.annual_maxima(daily, window="3D", statistic="sum"), "pd.Series[float]")
assert_type(gs.annual_maxima(table, absent="zero", label="end"), pd.DataFrame)
assert_type(gs.annual_maxima(cube, dim="time"), xr.DataArray)
assert_type(gs.annual_maxima(daily, window=["1h", "6h"]), pd.DataFrame)
assert_type(gs.annual_minima(daily, window=7), "pd.Series[float]")
assert_type(gs.annual_minima(daily, window=[7, 30]), pd.DataFrame)
gs.read_record(Path("flows.csv"), column="flow")

assert_type(gev.fit(floods, method="pwm"), tuple[float, float, float])
assert_type(gev.return_level(100, -0.1, 1000, 300), float)
gev.fit(np.ones((3, 30)), axis=1, nan_policy="omit")[0].mean()
gs.gevmin.fit(floods, method="mle", kappa_bounds=(-0.5, 0.5))

analysis = gs.analyze(gev, floods, "hpwm", eta=2, nan_policy="raise")
assert_type(analysis, results.Analysis)
assert_type(analysis.return_levels([10, 100], interval="profile"), results.ReturnLevels)
assert_type(analysis.return_periods(2000, rng=np.random.default_rng(0)), results.ReturnPeriods)
assert_type(analysis.design_life(50, risk=0.1), results.DesignLife)
assert_type(analysis.goodness_of_fit(plotting_position="cunnane").ad.pvalue, float)
assert_type(analysis.report("a.html", aep=[0.01], confidence_level=0.95), Path)
assert_type(analysis.notes[0].name, str)
assert_type(gs.screen(daily).trend.flagged, bool)
gs.analyze(gev, gs.with_history(gev, daily, {1910: (2800, None)}, [(1850, 1990, 2600)]), "mle")
gs.with_history(gev, daily, censor="mgbt")
gs.with_history(gev, daily, censor=700)
gs.compare(gev, floods, ["pwm", {"method": "hpwm", "eta": 2}], rivals=["lp3", stats.norm()])
gs.simulate(gev, gev(-0.1), 30, methods=["mle", "mom"], fkappa=0).plot()
gs.analyze(gev, gs.peaks_over(daily, per_year=3, separation="5D", statistic="sum"))

trend = gs.regress(gev, daily, table, loc=["year", "a"], scale="a")
trend.at(year=2020, a=1.0).return_levels(100)
assert_type(trend.attribution(260, {"a": 1.2}, {"a": 0}).ratio.low, float)
trend.design_life({"year": range(2030, 2080), "a": 1.5}, risk=0.05)
region = gs.pool_sites(gev, table)
assert_type(region.at("a"), results.Curve)
assert_type(region.tests().h1.verdict, str)

curves = gs.fit_durations(table, unit="min", step=datetime.timedelta(hours=1))
curves.at(pd.Timedelta("2h"), intensity=True).return_levels()
curves.return_levels(durations=["90min", np.timedelta64(2, "h")])
curves.report("a.html", durations=["1h"], intensity=True, return_periods=[10, 100])

grid = gs.fit_grid(gev, cube, "time", method="lmom")
assert_type(grid, xr.Dataset)
gs.grid_levels(grid, [10, 100], interval="delta")
"""

SLIPS = {
    "method of fit": 'gev.fit(floods, method="pmw")',
    "method of analyze": 'gs.analyze(gev, floods, method="mel")',
    "method of compare": 'gs.compare(gev, floods, ["pwm", "moments"])',
    "method of a grid": 'gs.fit_grid(gev, cube, "time", method="lmoms")',
    "interval": 'analysis.return_levels(interval="boostrap")',
    "interval of a report": 'analysis.report("a.html", interval="profil")',
    "statistic": 'gs.annual_maxima(daily, statistic="total")',
    "statistic of peaks": 'gs.peaks_over(daily, 5.0, statistic="total")',
    "nan_policy of fit": 'gev.fit(floods, nan_policy="drop")',
    "nan_policy of analyze": 'gs.analyze(gev, floods, nan_policy="propagate")',
    "plotting position": 'analysis.plot(plotting_position="weibul")',
    "absent": 'gs.annual_minima(daily, absent="zeros")',
    "censor": 'gs.with_history(gev, daily, censor="mgtb")',
    "unit": 'gs.fit_durations(table, unit="minuets")',
    "duration without a unit": "curves.at(60)",
    "keyword of fit": "gev.fit(floods, fkapa=0)",
    "keyword of analyze": "gs.analyze(gev, floods, kappa_bound=(-0.5, 0.5))",
    "keyword of report": 'analysis.report("a.html", confidence=0.95)',
    "keyword of the report of durations": 'curves.report("a.html", intensities=True)',
    "windows as a Series": 'one: "pd.Series[float]" = gs.annual_maxima(daily, window=[1, 3])',
}
LINE_OF = {name: line for line, name in enumerate(SLIPS, CORRECT.count("\n") + 1)}


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """Return what mypy says of the script followed by the slips, by the number of the line."""
    pytest.importorskip("mypy")
    folder = tmp_path_factory.mktemp("typing")
    (folder / "script.py").write_text(CORRECT + "\n".join(SLIPS.values()) + "\n")
    run = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "script.py"],
        cwd=folder,
        # On this path the package counts as installed, so mypy needs its py.typed.
        env={**os.environ, "PYTHONPATH": str(Path(gevstats.__file__).parents[1])},
        capture_output=True,
        text=True,
        check=False,
    )
    by_line = re.findall(r"^script\.py:(\d+): error: (.*)", run.stdout, re.MULTILINE)
    assert by_line, run.stdout + run.stderr
    return {int(line): message for line, message in by_line}


@pytest.mark.clients
def test_correct_uses_pass(errors):
    assert {line: text for line, text in errors.items() if line not in LINE_OF.values()} == {}


@pytest.mark.clients
@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_caught(errors, slip):
    assert LINE_OF[slip] in errors


def test_a_choice_may_be_any_str_at_run_time():
    method, interval = "mle delta".split()  # noqa: SIM905
    levels = analyze(genextreme_kappa, FLOODS, method).return_levels(100, interval=interval)
    assert "by mle" in levels.title
    assert "delta" in levels.title
