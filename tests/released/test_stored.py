"""What a release stored opens and works today. The release is unpacked from git."""

import io
import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import FitWarning, fit_grid, genextreme_kappa, grid_levels
from gevstats.__main__ import main
from tests.support import FLOODS, cautions_ignored

RELEASES = ["3358479"]
HERE = Path(__file__).parent

# netCDF4's wheels warn on import that numpy's array has grown, which numpy itself silences.
pytestmark = [pytest.mark.released, pytest.mark.filterwarnings("ignore:numpy.ndarray size")]


@pytest.fixture(scope="module", params=RELEASES)
def folder(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    command = ["git", "archive", request.param, "gevstats", "tests/public-interface.txt"]
    try:
        archive = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"The git history does not reach {request.param}")
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    subprocess.run([sys.executable, HERE / "store.py"], cwd=folder, env=environment, check=True)
    return folder


@pytest.fixture(scope="module")
def stored(folder):
    return pickle.loads((folder / "stored.pickle").read_bytes())


def test_distributions_work(stored):
    maxima, minima = stored["distributions"]
    assert_allclose(maxima.ppf(0.99, -0.1), stats.genextreme.ppf(0.99, -0.1))
    assert_allclose(minima.ppf(0.01, 0.5), -stats.genextreme.ppf(0.99, 0.5))
    floods, low_flows = stored["frozen"]
    assert_allclose(floods.return_level(100), stats.genextreme.isf(0.01, -0.1, 1000, 300))
    assert_allclose(low_flows.return_level(10), -stats.genextreme.isf(0.1, 0.5, -240, 75))
    assert stored["fit"](FLOODS) == genextreme_kappa.fit(FLOODS)


def test_results_keep_their_tables_and_still_draw(stored):
    for name, result in stored["results"].items():
        before = stored["tables"][name]
        pd.testing.assert_frame_equal(result.to_pandas()[before.columns].head(len(before)), before)
        assert repr(result).startswith(before.attrs["title"])
        assert "<table>" in result._repr_html_()
        if hasattr(result, "plot"):
            with cautions_ignored():
                assert result.plot().figure.axes
            plt.close("all")


def test_analyses_give_their_levels_and_intervals(stored):
    for name, before in stored["levels"].items():
        analysis = stored["results"][name]
        with cautions_ignored():
            levels = analysis.return_levels()
        assert_allclose(levels.estimate, before, rtol=1e-12)
        assert name == "quantile" or (levels.low <= levels.high).all()
    assert 0 < stored["results"]["gmle"].goodness_of_fit(19).ad.pvalue <= 1


def test_cautions_keep_their_meaning(stored):
    with cautions_ignored():
        notes = stored["results"]["fixed"].return_levels().notes
    assert any("not an end point" in note for note in notes)


def test_a_grid_keeps_its_variables_and_status_codes(folder):
    before = xr.load_dataset(folder / "grid.nc")
    with cautions_ignored():
        now = fit_grid(genextreme_kappa, xr.load_dataarray(folder / "rain.nc"), "year")
    xr.testing.assert_allclose(now[list(before)], before)
    codes = before.status.flag_values
    assert np.array_equal(now.status.flag_values[: codes.size], codes)
    assert now.status.flag_meanings.startswith(before.status.flag_meanings)


def test_a_grid_gives_levels_and_then_limits(folder):
    before = xr.load_dataset(folder / "grid.nc")
    with pytest.warns(FitWarning, match="which parameters were fixed"):
        levels = grid_levels(before, 100)
    assert_allclose(
        levels.estimate[0], stats.genextreme.isf(0.01, before.kappa, before["loc"], before.scale)
    )
    assert levels.high.isnull().all()
    assert grid_levels(before.assign_attrs(fixed="none"), 100).high.count() == 4


def test_the_command_line_keeps_its_fields(folder, capsys):
    def report(form):
        assert main(["maxima", str(folder / "floods.csv"), "--format", form]) == 0
        return capsys.readouterr().out

    before, now = pd.read_csv(folder / "report.csv"), pd.read_csv(io.StringIO(report("csv")))
    assert list(now)[: before.shape[1]] == list(before)
    exact = before.columns.drop(["low", "high"])  # The limits come from random draws.
    pd.testing.assert_frame_equal(now[exact], before[exact])

    before, now = json.loads((folder / "report.json").read_text()), json.loads(report("json"))
    assert set(before.pop("levels")[0]) <= set(now["levels"][0])
    for key, value in before.items():
        assert now[key] == (pytest.approx(value) if isinstance(value, float) else value)


def test_each_released_line_of_the_interface_has_only_grown(folder):
    def words(path):
        lines = path.read_text().splitlines()
        return [
            line.replace("(", " ").replace(")", " ").replace(",", " ").split() for line in lines
        ]

    now = words(HERE.parent / "public-interface.txt")
    for line in words(folder / "tests" / "public-interface.txt"):
        assert any([word for word in other if word in line] == line for other in now), line
