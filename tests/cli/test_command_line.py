"""The `gevstats` command."""

import csv
import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import gevstats
from gevstats.__main__ import main
from gevstats._types import PARAMETERS
from tests.support import FLOODS

TABLE = "year,peak\n" + "".join(f"{2000 + i},{value:.0f}\n" for i, value in enumerate(FLOODS))


@pytest.fixture
def run(capsys, tmp_path):
    def run(command, *flags, text=TABLE, file=None):
        if file is None:
            file = tmp_path / "record.csv"
            file.write_text(text)
        status = main([command, str(file), *map(str, flags)])
        return status, *capsys.readouterr()

    return run


def test_tippecanoe(run, data_dir):
    file = data_dir / "raw" / "usgs_03331500_tippecanoe_daily.rdb"
    status, out, err = run("minima", "--window", 7, "--year-start", 4, file=file)
    assert status == 0
    assert ["10", "135.3"] in [line.split()[:2] for line in out.splitlines()]
    assert "1943, 2019" in out and "SEF" in out and "left out" not in err


def test_wabash(run, data_dir):
    file = data_dir / "raw" / "usgs_03335500_wabash_peaks.rdb"
    _, out, err = run("maxima", file=file)
    assert out.splitlines()[-1].split()[:2] == ["100", "119826"] and "regulation" in err
    assert "has no minima" in run("minima", file=file)[2]


def test_formats_agree_with_the_library(run):
    flags = [
        "--method",
        "hpwm",
        "--eta",
        2,
        "--return-periods",
        "10,50",
        100,
        "--confidence-level",
        0.8,
        "--seed",
        3,
    ]
    analysis = gevstats.analyze(gevstats.genextreme_kappa, FLOODS, "hpwm", eta=2)
    truth = analysis.return_levels([10, 50, 100], 0.8, rng=3).to_pandas()
    frame = pd.read_csv(io.StringIO(run("maxima", *flags, "--format", "csv")[1]))
    assert_allclose(frame[truth.columns], truth)
    result = json.loads(run("maxima", *flags, "--format", "json")[1])
    assert_allclose(pd.DataFrame(result["levels"]), truth)
    assert (result["kappa"], result["years_used"]) == (analysis.params[0], list(range(2000, 2024)))


def test_only_the_seed_changes_the_output(run):
    assert run("maxima") == run("maxima") != run("maxima", "--seed", 1)


def test_json_with_an_infinite_limit(run):
    _, out, err = run("maxima", "--method", "mle", "--format", "json", text="117\n175\n185\n358\n")
    result = json.loads(out, parse_constant=pytest.fail)
    assert result["levels"][-1]["high"] is None
    assert "infinite" in err and "infinite" in result["warnings"][1]


@pytest.mark.parametrize("heading", ["=SUM(A1)", "+flow", "@flow", "-flow"])
def test_headings_stay_text_in_a_spreadsheet(run, heading):
    out = run("maxima", "--format", "csv", text=TABLE.replace("peak", heading))[1]
    assert next(csv.DictReader(io.StringIO(out)))["column"] == f"'{heading}"


def test_daily_rain_with_codes_and_gaps(run):
    days = pd.date_range("2000", "2009-12-31")
    rain = pd.Series(np.random.default_rng(0).exponential(5, len(days)).round(1), days, name="mm")
    text = rain.mask(days == "2003-05-05", -9999).to_csv()
    assert "--missing -9999" in run("maxima", text=text)[2]
    flags = [
        "--missing",
        -9999,
        "--window",
        "2D",
        "--statistic",
        "sum",
        "--fkappa",
        0,
        "--format",
        "json",
    ]
    result = json.loads(run("maxima", *flags, text=text)[1])
    depths = rain.groupby(days.year).apply(lambda year: year.rolling(2).sum().max()).drop(2003)
    assert result["years_left_out"] == [2003]
    assert_allclose(result["loc"], gevstats.genextreme_kappa.fit(depths, method="pwm", fkappa=0)[1])
    assert json.loads(run("maxima", *flags, "--min-coverage", 0.9, text=text)[1])["n"] == 10


def test_zeros_and_screening(run):
    text = "\n".join(map(str, [0, 0, 0, *range(1, 20)]))
    assert "pass --zeros" in run("minima", text=text)[2]
    _, out, err = run("minima", "--zeros", text=text)
    assert "Zero years:    3" in out and "rising trend" in err and "--zeros" not in err


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [
        (["--method", "pmw"], TABLE, "Did you mean 'pwm'"),
        (["--eta", 2], TABLE, "does not apply to --method 'pwm'"),
        (["--confidence-level", 90], TABLE, "--confidence-level 90.0 must lie between"),
        (["--return-periods", 1], TABLE, "greater than 1"),
        (["--column", "flow"], TABLE, "--column 'flow' is not in the file"),
        (["--window", 7], TABLE, "already one value a year"),
        (["--window", 7], "1\n2\n5\n", "no dates, so --window cannot apply"),
        (["--plot", "figure.doc"], TABLE, "not supported"),
        ([], "3\n3\n3\n", "constant"),
    ],
)
def test_a_mistake_gives_one_message(run, flags, text, message):
    status, out, err = run("maxima", *flags, text=text)
    assert (status, out, len(err.splitlines())) == (1, "", 1)
    assert message in err


def test_a_missing_file_and_a_missing_extra(run, monkeypatch):
    assert "No such file" in run("maxima", file="absent.csv")[2]
    monkeypatch.setitem(sys.modules, "pandas", None)
    status, _, err = run("maxima")
    assert status == 1 and "'records' extra" in err


def test_standard_input_and_a_figure(tmp_path):
    figure = tmp_path / "floods.png"
    command = [sys.executable, "-m", "gevstats", "maxima", "-", "--plot", figure]
    done = subprocess.run(command, input=TABLE, capture_output=True, text=True, check=True)
    assert "kappa -0.201" in done.stdout
    assert figure.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flag", "text"), [("--version", gevstats.__version__), ("--help", "examples:")]
)
def test_help_and_version(flag, text, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([flag])
    assert text in capsys.readouterr().out


def test_the_demo_needs_only_numpy_and_scipy():
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['pandas', 'matplotlib', 'xarray', 'tqdm']));"
        "from gevstats.__main__ import main; sys.exit(main(['demo']))"
    )
    out = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "kappa 0.4516, loc 0.3703, scale 0.1567" in out and "150.6" in out and "simulated" in out


def test_chances_and_recurrence_intervals(run):
    by_chance = pd.read_csv(io.StringIO(run("maxima", "--aep", 0.01, "--format", "csv")[1]))
    by_period = json.loads(run("maxima", "--return-periods", 100, "--format", "json")[1])
    assert_allclose(
        by_chance.loc[0, ["aep", "estimate"]].tolist(), [0.01, by_period["levels"][0]["estimate"]]
    )
    assert "pass --ari 1" in run("maxima", "--return-periods", 1)[2]
    yearly = json.loads(run("maxima", "--ari", 1, "--format", "json")[1])
    assert_allclose(yearly["levels"][0]["estimate"], yearly["loc"])


@pytest.mark.parametrize(("step", "length"), [("6MS", "1/2"), ("5YS", "5")])
def test_blocks_of_other_lengths(run, step, length):
    text = pd.Series(FLOODS, pd.date_range("1900", periods=24, freq=step), name="peak").to_csv()
    assert f"--block-years {length}" in run("maxima", text=text)[2]
    status, out, err = run("maxima", "--block-years", length, "--format", "json", text=text)
    result = json.loads(out)
    block = stats.genextreme.cdf(result["levels"][-1]["estimate"], *(result[k] for k in PARAMETERS))
    assert_allclose(block ** (1 / result["block_years"]), 0.99)
    assert (status, err, result["years_left_out"]) == (0, "", [])


def test_a_doubtful_code_is_named_once(run):
    err = run("maxima", text=TABLE + "2024,99999\n")[2]
    assert err.count("looks like a code") == 1 and "--missing 99999" in err


def test_a_season_across_new_year(run):
    days = pd.date_range("1999-12", "2012-02-29")
    heat = pd.Series(np.random.default_rng(0).normal(25, 4, len(days)).round(1), days, name="heat")
    flags = ["--months", 12, 1, 2, "--year-start", 12, "--format", "json"]
    result = json.loads(run("maxima", *flags, text=heat.to_csv())[1])
    maxima = heat.resample("QS-DEC").max()[::4]
    assert_allclose(result["loc"], gevstats.genextreme_kappa.fit(maxima, method="pwm")[1])


def test_predictive_levels_and_periods(run):
    analysis = gevstats.analyze(gevstats.genextreme_kappa, FLOODS)
    table = pd.read_csv(io.StringIO(run("maxima", "--predictive", "--format", "csv")[1]))
    assert table.columns[-1] == "predictive"
    assert_allclose(table.predictive, analysis.return_levels(predictive=True).predictive)

    flags = ["--predictive", "--periods-of", 1500, 2000]
    expected = analysis.return_periods([1500, 2000]).to_pandas()
    report = json.loads(run("maxima", *flags, "--format", "json")[1])
    assert "predictive" in report["levels"][0]
    assert_allclose(pd.DataFrame(report["periods"]), expected)
    table = pd.read_csv(io.StringIO(run("maxima", *flags, "--format", "csv")[1]))
    assert_allclose(table[list(expected)], expected)
    assert "Return periods with 90%" in run("maxima", *flags)[1]
