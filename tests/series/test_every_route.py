"""Each unsound raw series against blocks and peaks, in each form. The series are simulated.

A cell of the table expects that row's name, as a warning or as a grid's status, unless the row says
why it does not apply there.
"""

import io
import re
import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gevstats import analyze, annual_maxima, fit_grid, peaks_over, read_record
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from tests.series.support import warns_of

DAYS = pd.date_range("1991", "2020-12-31", name="date")
RNG = np.random.default_rng(5)
SOUND = pd.Series((RNG.random(len(DAYS)) < 0.4) * RNG.exponential(6, len(DAYS)), DAYS, name="rain")


def as_frame(record):
    table = record.to_frame().assign(other=record.to_numpy())
    table.attrs = record.attrs
    return table


def as_lazy_grid(record):
    values = np.outer(record, [1, 1])
    times = {"time": record.index.to_numpy()}
    return xr.DataArray(values, times, ("time", "x"), attrs=record.attrs).chunk(time=3000, x=1)


def by_command(*flags):
    def call(record, **options):
        table = record.to_frame()
        if "units" in record.attrs:
            table.columns = [f"rain ({record.attrs['units']})"]
        if "flags" in record.attrs:
            table["flag"] = np.where(record.index.astype(str) == "2000-06-15", "X", "")
        table.to_csv("record.csv")
        words = [f"--{name}={value}" for name, value in options.items()]
        main(["maxima", "record.csv", *flags, *words])

    return call


ROUTES = {
    "blocks of a Series": lambda x, **how: analyze(GEV, annual_maxima(x, **how)),
    "blocks of a DataFrame": lambda x, **how: analyze(GEV, annual_maxima(as_frame(x), **how).rain),
    "blocks of a lazy grid": lambda x, **how: fit_grid(
        GEV, annual_maxima(as_lazy_grid(x), **how), "year"
    ),
    "blocks by the command": by_command(),
    "peaks of a Series": peaks_over,
    "peaks of a DataArray": lambda x, **how: peaks_over(as_lazy_grid(x)[:, 0], **how),
    "peaks by the command": by_command("--peaks"),
}
MANY = ["blocks of a DataFrame", "blocks of a lazy grid"]
COMMANDS = ["blocks by the command", "peaks by the command"]


class Row(NamedTuple):
    name: str
    record: pd.Series
    options: Mapping = MappingProxyType({})
    not_there: Mapping = MappingProxyType({})  # by reason, the routes to which it does not apply


def changed(when, value, **attrs):
    record = SOUND.copy()
    record[when] = value
    record.attrs = attrs
    return record


DAY, YEARS = "2000-06-15", slice("2003", "2005")
WET = SOUND[SOUND > 0]
FLAGS = {f"{DAY} 00:00:00": "'X' in 'flag'"}
ROWS = {
    "a listed code": Row("code_for_no_value", changed(DAY, 9999)),
    "an agency's own code": Row("code_for_no_value", changed(slice("2000-03", "2000-05"), -777.7)),
    "a far value": Row("value_far_from_rest", changed(DAY, 8888)),
    "an invalid value": Row(
        "outside_valid_range",
        changed(DAY, 85, valid_range=[0.0, 80.0]),
        not_there={"a file of numbers has no such attribute": COMMANDS},
    ),
    "running totals": Row(
        "running_totals", SOUND.groupby(DAYS.year).cumsum(), {"statistic": "sum"}
    ),
    "a summed rate": Row(
        "sum_of_rates", changed(DAY, 1, units="m3/s"), {"statistic": "sum", "window": 3}
    ),
    "a marked extreme": Row(
        "flagged_extreme",
        changed(DAY, 70, flags=FLAGS),
        not_there={"marks come with one series from a file": MANY},
    ),
    "a stuck gauge": Row(
        "stuck_gauge",
        changed(YEARS, 0),
        not_there={"in a desert or at sea it is the truth": ["blocks of a lazy grid"]},
    ),
    "an outage among wet steps": Row(
        "possible_outage", WET.drop(WET["2003-02":"2003-11"].index), {"absent": "zero"}
    ),
    "only wet steps": Row(
        "only_wet_steps",
        (SOUND + 1)[np.random.default_rng(0).random(len(DAYS)) < 0.85],
        not_there={"a lazy grid's values are not known": ["blocks of a lazy grid"]},
    ),
}
CELLS = [
    (name, route)
    for name, row in ROWS.items()
    for route in ROUTES
    if not any(route in routes for routes in row.not_there.values())
]


@pytest.fixture
def warnings_of(capsys, tmp_path, monkeypatch):
    """Return the names of the warnings and statuses that a route gives, up to any refusal."""
    monkeypatch.chdir(tmp_path)

    def names(route, record, **options):
        statuses = set()
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                result = ROUTES[route](record, **options)
            except ValueError:
                result = None
            if isinstance(result, xr.Dataset):
                meanings = result.status.flag_meanings.split()
                statuses = {meanings[code] for code in np.unique(result.status) if code}
        printed = re.findall(r"\[(\w+)\]$", capsys.readouterr().err, re.MULTILINE)
        return {*printed, *statuses, *(warning.message.name for warning in caught)}

    return names


@pytest.mark.parametrize(("name", "route"), CELLS)
def test_the_warning_is_raised(warnings_of, name, route):
    row = ROWS[name]
    assert row.name in warnings_of(route, row.record, **row.options)


@pytest.mark.parametrize("route", ROUTES)
def test_a_sound_series_is_quiet(route, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ROUTES[route](SOUND)
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("heading", "sound", "failed"),
    [
        ("qflag", "", "X"),
        ("rain_attributes", ",,7", ",O,7"),
        ("quality", "good", "Failed range check"),
        ("rain_qartod", "1", "4"),
    ],
)
@pytest.mark.parametrize("share", [0.2, 0.7])
@pytest.mark.parametrize("take", [annual_maxima, peaks_over])
def test_a_flag_that_means_failure_counts_however_common(heading, sound, failed, share, take):
    flags = np.where(np.random.default_rng(0).random(len(DAYS)) < share, failed, sound)
    text = SOUND.round(1).to_frame().assign(**{heading: flags}).to_csv()
    with warns_of("flagged_extreme") as texts:
        take(read_record(io.StringIO(text), column="rain"))
    assert failed[:4] in texts["flagged_extreme"]


@pytest.mark.parametrize("form", ["a list", "hours"])
def test_a_separation_in_days_ignores_summer_time(form):
    """The clocks go back between the last two peaks, which are a week and an hour apart."""
    hours = pd.date_range("2001", "2003-12-31", freq="h", tz="Europe/Berlin")
    record = pd.Series(np.random.default_rng(0).random(len(hours)), hours)
    days = ["2001-03-01", "2001-08-01", "2002-02-01", "2002-07-01", "2003-03-01"]
    noons = pd.DatetimeIndex([*days, "2003-10-22", "2003-10-29"]) + pd.Timedelta(hours=12)
    record[noons.tz_localize("Europe/Berlin")] = [2.2, 3.5, 2.1, 2.6, 4.0, 2.4, 2.9]
    if form == "a list":
        assert len(peaks_over(record[record > 2], 2, years=3, separation="7D")) == 6
    else:
        assert len(peaks_over(record, 2)) == 6


def packed(values, **attrs):
    """Return what xarray makes of a file's integers."""
    stored = xr.Dataset({"v": (("time", "x"), values, attrs)}, {"time": DAYS.to_numpy()})
    return xr.decode_cf(stored).v


def test_an_unsigned_valid_range():
    counts = np.random.default_rng(0).integers(100, 250, (len(DAYS), 2)).astype("u1")
    attrs = {"_Unsigned": "true", "valid_range": np.array([0, 250], "u1").view("i1")}
    annual_maxima(packed(counts.view("i1"), **attrs))
    counts[100] = 254
    for array in (
        packed(counts.view("i1"), **attrs),
        packed(counts.view("i1"), **attrs).where(True),
    ):
        with pytest.warns(match="valid_range, 0 to 250"):
            annual_maxima(array)


def test_the_remedy_for_an_invalid_value_leaves_no_warning():
    """`where` drops the encoding, after which the range's packed units are not known."""
    tenths = np.random.default_rng(0).integers(1, 800, (len(DAYS), 2)).astype("i2")
    tenths[100] = 950
    array = packed(tenths, scale_factor=0.1, valid_range=np.array([1, 900], "i2"))
    with pytest.warns(match="valid_range, 0.1 to 90"):
        annual_maxima(array)
    with warns_of():
        annual_maxima(array.where(array < 90), min_coverage=0.9)


@pytest.mark.parametrize(
    ("units", "amount"),
    [
        *((rate, "mm") for rate in ["mm/day", "mm d-1", "mm.day^-1", "mm per day", "mm/24h"]),
        ("mm d\u207b\xb9", "mm"),
        ("kg/day/m2", "kg/m2"),
        ("kg d-1 m-2", "kg m-2"),
        ("millimeter / day", "millimeter"),
        *((rate, None) for rate in ["kg/s/m2", "kg s**-1 m**-2", "l/(s\xb7ha)", "mm/month"]),
    ],
)
@pytest.mark.parametrize("route", ["blocks", "peaks"])
def test_the_unit_of_a_summed_rate(units, amount, route):
    how = {"window": 3, "statistic": "sum"}
    with warns_of(*([] if amount else ["sum_of_rates"])):
        record = changed(DAY, 1, units=units)
        taken = annual_maxima(record, **how) if route == "blocks" else peaks_over(record, 42, **how)
    assert (taken.attrs.get("units") if route == "blocks" else taken._record.units) == amount


def test_cell_methods_gain_what_was_done():
    grid = as_lazy_grid(changed(DAY, 1, cell_methods="time: mean"))
    assert annual_maxima(grid).cell_methods == "time: mean time: maximum"
    summed = annual_maxima(grid, window=5, statistic="sum").cell_methods
    assert summed == "time: mean time: sum (comment: over a window of 5) time: maximum"


def test_a_lazy_result_has_its_arrays_name():
    assert annual_maxima(as_lazy_grid(SOUND)).name is None
    assert annual_maxima(as_lazy_grid(SOUND).rename("pr")).name == "pr"
