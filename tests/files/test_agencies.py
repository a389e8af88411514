"""Files in the layouts that agencies deliver, in Python and through the command line."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from gevstats import RecordWarning, annual_maxima, genextreme_kappa, read_record, screen
from gevstats.__main__ import main

# Each file, with all that reading it and taking its annual maxima may say.
WARNINGS = {
    "bom_accumulated.csv": r"180\.4 in 2002 \(2002-03-05 has '5' in 'Period",
    "camels_forcing.txt": "",
    "camels_streamflow_qc.txt": "",
    "dated_annual_peaks.csv": "",
    "ecad_suspect.txt": "4120 in 2003.*'1' in 'Q_RR'",
    "eccc_accumulated.csv": r"180\.4 in 2002.*'A' in 'Total Precip Flag'",
    "ehyd.csv": "",
    "header_styled_to_XFD.xlsx": "",
    "headerless_station_dmy.txt": "",
    "headerless_ymd.dat": "",
    "knmi_daily.txt": "",
    "knmi_hourly.txt": "",
    "nrfa.AM": "",
    "nrfa_gdf.csv": "",
    "nrfa_rejected.AM": "rejects the water years 1993, 1994, 1999",
    "nve_vardat.txt": "",
    "rain_wet_steps_only.csv": "absent='zero'",
    "stray_styled_cell.xlsx": "",
    "trace_T.csv": "",
    "two_stations_in_turn.csv": "",
    "usgs_api_daily.csv": "6 ICE, 3 ESTIMATED, 3 REGULATED",
    "usgs_api_peaks.csv": "Of 14 peaks, USGS marks 3 UNKNOWNREGULATION",
    "usgs_peaks_year_only.rdb": "",
    "wsc_flow_then_level.csv": "",
    "year_dayofyear.csv": "",
}


@pytest.fixture(scope="module")
def folder(data_dir):
    if not (data_dir.parent / "files").is_dir():
        pytest.skip("There is no folder of agency layouts beside GEVSTATS_DATA")
    return data_dir.parent / "files"


@pytest.fixture(scope="module")
def expected(folder):
    expected = json.loads((folder / "expected.json").read_text())
    assert set(expected) == set(WARNINGS)
    return expected


@pytest.mark.parametrize("name", WARNINGS)
def test_a_file_gives_its_series(folder, expected, name):
    truth = expected[name]
    with warnings.catch_warnings(record=True, action="always") as caught:
        series = read_record(folder / name, **truth.get("options", {}))
        maxima = annual_maxima(series, min_coverage=0)
    messages = " ".join(str(warning.message) for warning in caught)
    assert re.search(WARNINGS[name], messages) if WARNINGS[name] else not messages
    assert (len(series), series.count()) == (truth["rows"], truth["values"])
    assert_allclose([series.sum(), series.max()], [truth["sum"], truth["max"]])
    if "first" in truth:
        ends = (truth[end] for end in ("first", "last"))
        assert list(series.index[[0, -1]]) == [
            e if isinstance(e, int) else pd.Timestamp(e) for e in ends
        ]
    if "annual_maxima" in truth:
        assert maxima.rename(str).to_dict() == truth["annual_maxima"]
    assert json.loads(json.dumps(series.attrs)) == series.attrs
    assert len(pd.concat([series, series])) == 2 * len(series)


@pytest.mark.parametrize("name", sorted(set(WARNINGS) - {"knmi_hourly.txt"}))
def test_the_command_line_fits_the_same_maxima(folder, expected, name, capsys):
    options, flags = expected[name].get("options", {}), ["--min-coverage", "0.9"]
    for option, value in options.items():
        flags += [
            f"--{option}",
            "{}={}".format(*next(iter(value.items()))) if option == "where" else str(value),
        ]
    blocks = {"min_coverage": 0.9}
    if name == "rain_wet_steps_only.csv":
        blocks = {"window": "1h", "statistic": "sum", "absent": "zero"}
        flags = [word for key, value in blocks.items() for word in (f"--{key}", value)]
    assert main(["maxima", str(folder / name), *flags, "--fkappa", "0", "--format", "json"]) == 0
    result = json.loads(capsys.readouterr().out)
    with warnings.catch_warnings(action="ignore", category=RecordWarning):
        maxima = annual_maxima(read_record(folder / name, **options), **blocks).dropna()
    if "annual_1h_sums" in expected[name]:
        assert_allclose(maxima, list(expected[name]["annual_1h_sums"].values()))
    assert result["years_used"] == maxima.index.tolist() and maxima.index.is_unique
    assert_allclose(result["loc"], genextreme_kappa.fit(maxima, method="pwm", fkappa=0)[1])


@pytest.mark.parametrize(
    ("name", "message", "flag"),
    [
        ("two_stations_in_turn.csv", "'station' holds 'A1', 'B2'", "--where station=A1"),
        ("wsc_flow_then_level.csv", "'PARAM' holds '1', '2'", "--where PARAM=1"),
    ],
)
def test_two_series_in_one_file(folder, name, message, flag, capsys):
    with pytest.raises(ValueError, match=f"{message}.*where="):
        read_record(folder / name)
    assert main(["maxima", str(folder / name)]) == 1
    assert flag in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("ecad_suspect.txt", "0.1 mm"),
        ("knmi_hourly.txt", "0.1 mm"),
        ("camels_forcing.txt", "mm/day"),
        ("ehyd.csv", "m\xb3/s"),
        ("nrfa_gdf.csv", "m3/s"),
        ("nrfa.AM", "m3/s"),
        ("wsc_flow_then_level.csv", None),
    ],
)
def test_a_stated_unit_is_kept(folder, expected, name, units):
    series = read_record(folder / name, **expected[name].get("options", {}))
    assert series.attrs.get("units") == units


def test_the_unit_is_shown(folder, capsys):
    main(["maxima", str(folder / "nrfa.AM")])
    assert re.search("Unit: +m3/s", capsys.readouterr().out)
    peaks = read_record(folder / "nrfa.AM")
    assert "unit as m3/s" in str(screen(peaks))
    assert np.isclose(read_record(folder / "nrfa.AM", column="stage").iloc[0], 1.12)


def test_details_of_dry_streams_and_of_the_water_day(read):
    rows = ["2020-01-01,00060,2.5,NA", "2020-01-02,00060,NA,ZEROFLOW", "2020-01-03,00060,1.5,NA"]
    with pytest.warns(RecordWarning):
        assert read("\n".join(["time,parameter_code,value,qualifier", *rows])).tolist() == [
            2.5,
            0,
            1.5,
        ]
    rows = [f"USGS\t01\t2020-01-0{day}\t{value}" for day, value in enumerate([5.2, "Dry", 5.1], 1)]
    with pytest.warns(RecordWarning, match="Dry read as missing"):
        read("\n".join(["agency_cd\tsite_no\tdatetime\t100060_00065_00003", *rows]))
    text = "[AM Values]\n13 Jan 1966,10.5,1.1\n01 Oct 1967,29.1,2.1\n15 Jan 1968,20.5,1.2\n[END]\n"
    assert read(text).index.tolist() == [1965, 1966, 1967]


def test_dates_before_1677(read):
    assert read("date,t\n1659-01-01,3.5\n1659-01-02,4.5\n").index[0].year == 1659
