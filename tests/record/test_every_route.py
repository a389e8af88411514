"""Each unsound record against each entry point. The records are simulated.

A cell of the table expects that row's note, as a warning or as a grid's status, unless the row
says why it does not apply there.
"""

import re
import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gevstats
from gevstats import annual_minima
from gevstats import genextreme_kappa as GEV
from gevstats.__main__ import main
from gevstats._messages import record_notes
from gevstats._messages.notes import WarningEntry
from gevstats._record.peak_codes import PeakCodes
from tests.support import simulated

YEARS = pd.RangeIndex(1961, 2021, name="year")
SOUND = pd.Series(simulated(size=60, loc=100, scale=25), YEARS, name="flow")


def as_grid(record, lazy):
    values = np.tile(record.to_numpy(), (2, 1)).T
    grid = xr.DataArray(values, {"t": record.index.to_numpy()}, ("t", "x"), attrs=record.attrs)
    return grid.chunk(t=25, x=1) if lazy else grid


def trend(record, covariate):
    index = np.arange(len(record)) % 7.0
    return {"c": index if covariate is None else covariate}


def command_line(record, covariate=None, block_years=None):
    record.rename_axis("date").to_csv("record.csv", na_rep="NA")
    flags = [f"--block-years={block_years}"] if block_years else []
    main(["maxima", "record.csv", *flags])


def fit_grid(lazy):
    return lambda x, covariate=None, **kw: gevstats.fit_grid(GEV, as_grid(x, lazy), "t", **kw)


def regress_grid(lazy):
    def call(x, covariate=None, **kw):
        return gevstats.regress_grid(GEV, as_grid(x, lazy), "t", trend(x, covariate), loc="c", **kw)

    return call


def two_durations(record):
    table = record.to_frame("1h").assign(**{"2h": 1.5 * record.to_numpy()})
    table.attrs = record.attrs
    return table


OTHERS = {i: pd.Series(simulated(size=60, seed=i, loc=100, scale=25), YEARS) for i in range(1, 5)}
FEW = {"n_resamples": 200}
ENTRIES = {
    "analyze": lambda x, **kw: gevstats.analyze(GEV, x, **kw).return_levels(10, **FEW),
    "screen": gevstats.screen,
    "compare": lambda x, **kw: gevstats.compare(GEV, x, ["pwm"], **kw),
    "regress": lambda x, covariate=None, **kw: (
        gevstats.regress(GEV, x, trend(x, covariate), loc="c", **kw)
        .at(c=1)
        .return_levels(10, **FEW)
    ),
    "with_history": lambda x: gevstats.analyze(GEV, gevstats.with_history(GEV, x)).return_levels(
        10, **FEW
    ),
    "pool_sites": lambda x: gevstats.pool_sites(GEV, {"A": x, **OTHERS}),
    "fit_durations": lambda x: gevstats.fit_durations(two_durations(x)).return_levels(10, **FEW),
    "fit_grid": fit_grid(False),
    "fit_grid, lazy": fit_grid(True),
    "regress_grid": regress_grid(False),
    "regress_grid, lazy": regress_grid(True),
    "command line": command_line,
    "peaks_over": lambda x, threshold=-1e3: gevstats.analyze(
        GEV, gevstats.peaks_over(x, threshold, years=60)
    ),
    "peaks_under": lambda x, threshold=1e9: gevstats.peaks_under(x, threshold, years=60),
}
TAKE_NO_ANNUAL_RECORD = {
    *("FitWarning", "RecordWarning", "results", "simulate", "grid_levels", "grid_periods"),
    *("grid_attribution", "fit_low_flows", "combine", "evaluate_models", "synthesize"),
    "analyze_sites",  # Each site goes through analyze.
    *("read_record", "annual_maxima", "annual_minima"),  # tests/files and tests/series have them.
    *("genextreme_kappa", "gevmin"),  # Their fit takes any sample, as scipy's does.
}
GRIDS = [name for name in ENTRIES if "grid" in name]
TREND_GRIDS = GRIDS[2:]
ANNUAL_ONLY = ["with_history", "pool_sites", "fit_durations", *TREND_GRIDS]
NO_COVARIATES = [name for name in ENTRIES if "regress" not in name]


class Row(NamedTuple):
    name: str
    record: pd.Series
    # By reason, the entry points to which it does not apply.
    not_there: Mapping = MappingProxyType({})
    options: Mapping = MappingProxyType({})


def changed(values):
    record = SOUND.copy()
    record[list(values)] = list(values.values())
    return record


def with_attrs(record, **attrs):
    record = record.copy()
    record.attrs = attrs
    return record


def coded_peaks():
    record = SOUND.copy()
    PeakCodes([1961], [], [], []).store(record)
    return record


MONTHS = pd.date_range("1991", periods=360, freq="MS")
MONTHLY = pd.Series(simulated(size=360), MONTHS)
DAYS = pd.date_range("1961", "2020-12-31")
LOWS = annual_minima(pd.Series(np.random.default_rng(0).gamma(9, 5, len(DAYS)), DAYS))
DATED = SOUND.set_axis(pd.to_datetime([f"{year}-03-10" for year in YEARS]))
SCATTERED = np.random.default_rng(0).choice(range(1901, 2021), 40, replace=False)
TAKES_ITS_OWN = {"it takes annual extremes itself": ["command line"]}
NO_ATTRS = {"a file of numbers has no such attribute": ["command line"]}
READER = "the reader speaks first, with the line"
ROWS = {
    "a listed code": Row("code_for_no_value", changed({1990: 9999}), {READER: ["command line"]}),
    "a code on no list": Row("value_far_from_rest", changed({1990: 88888832})),
    "a low code on no list": Row(
        "value_far_from_rest",
        changed({1990: -777, 1991: -778}),
        {"it refuses negative values": ["pool_sites", "fit_durations"]},
    ),
    "outside valid_range": Row(
        "outside_valid_range", with_attrs(SOUND, valid_max=SOUND.max() - 1), NO_ATTRS
    ),
    "minima": Row(
        "other_tail",
        LOWS,
        {**NO_ATTRS, "it refuses them": ["fit_durations"], "it fits nothing": ["screen"]},
    ),
    "months": Row("other_blocks", MONTHLY, {**TAKES_ITS_OWN, "it says not_annual": ANNUAL_ONLY}),
    "weeks": Row(
        "not_annual", MONTHLY.set_axis(pd.date_range("1991", periods=360, freq="W")), TAKES_ITS_OWN
    ),
    "five-year blocks": Row(
        "long_blocks", SOUND.set_axis(range(1700, 2000, 5)), {"it says not_annual": ANNUAL_ONLY}
    ),
    "seasons": Row(
        "seasonal_blocks",
        MONTHLY + 9 * (MONTHS.month > 6),
        {"it takes no block_years": ANNUAL_ONLY},
        {"block_years": 1 / 12},
    ),
    "repeated years": Row("repeated_years", pd.concat([SOUND, SOUND[:4] + 1])),
    "days without dates": Row(
        "not_independent",
        pd.Series(100 + np.convolve(simulated(size=420), np.ones(9) / 9, "valid")),
        {"the reader refuses a column of dates that are none": ["command line"]},
    ),
    "a row of totals": Row(
        "label_is_no_year", SOUND.rename({2020: "Mean"}), {READER: ["command line"]}
    ),
    "a missing date": Row(
        "label_is_no_year",
        DATED.set_axis(DATED.index.where(YEARS != 1970)),
        {READER: ["command line"]},
    ),
    "old floods": Row("selected_values", pd.concat([pd.Series({1824: 260.0, 1882: 240.0}), SOUND])),
    "storms": Row("selected_values", SOUND[:40].set_axis(np.sort(SCATTERED))),
    "coded historic peaks": Row(
        "historic_peaks",
        coded_peaks(),
        {**NO_ATTRS, "a grid has no codes of peaks": GRIDS, "it refuses them": ["with_history"]},
    ),
    "a dry year": Row(
        "runs_dry",
        changed({1990: 0}),
        {"it counts the zeros": ["screen"], "it says dry_sites": ["pool_sites"]},
    ),
    "few years": Row(
        "short_record",
        SOUND[:8],
        {
            "it refuses so few": ["regress", *TREND_GRIDS],
            "it fits nothing": ["screen"],
            "short records are its purpose": ["pool_sites"],
        },
    ),
    "coarse rounding": Row(
        "coarse_values",
        (SOUND / 30).round(),
        {
            "it gives no limits": ["screen", "compare"],
            "its limits rest on many sites": ["pool_sites"],
        },
    ),
    "a gap in a covariate": Row(
        "year_without_covariate",
        SOUND,
        {"it takes no covariates": NO_COVARIATES},
        {"covariate": pd.Series(YEARS % 7.0, YEARS)[5:]},
    ),
    "winters": Row(
        "labelled_by_start",
        gevstats.annual_maxima(
            pd.Series(simulated(size=len(DAYS)), DAYS)["1961-12":"2020-02"],
            months=[12, 1, 2],
            year_start=12,
        ),
        {"it takes no covariates": NO_COVARIATES},
        {"covariate": pd.Series(YEARS % 7.0, YEARS)},
    ),
}
# These concern something other than one annual record, and are tested beside it.
ELSEWHERE = {
    "finer records": ["flagged_extreme"],
    "matching two inputs": ["other_units"],
    "a question or its answer": ["negative_level"],
}
# A list of peaks is no annual record: its spacing is free, and it has no blocks or covariates.
OF_PEAKS_TOO = ["code_for_no_value", "value_far_from_rest", "outside_valid_range"]
CELLS = [
    (name, entry)
    for name, row in ROWS.items()
    for entry in ENTRIES
    if not any(entry in entries for entries in row.not_there.values())
    and (not entry.startswith("peaks") or row.name in OF_PEAKS_TOO)
]


@pytest.fixture
def warnings_of(capsys, tmp_path, monkeypatch):
    """Return the names of the warnings and statuses that a call gives."""
    monkeypatch.chdir(tmp_path)

    def warnings_of(entry, record, **options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = ENTRIES[entry](record, **options)
            codes = np.unique(result.status) if entry in GRIDS else []
        printed = re.findall(r"\[(\w+)\]$", capsys.readouterr().err, re.MULTILINE)
        names = {*printed, *(each.message.name for each in caught)}
        return names | {result.status.flag_meanings.split()[code] for code in codes if code}

    return warnings_of


@pytest.mark.parametrize(("name", "entry"), CELLS)
def test_the_warning_is_raised(warnings_of, name, entry):
    row = ROWS[name]
    assert row.name in warnings_of(entry, row.record, **row.options)


@pytest.mark.parametrize("entry", [name for name in ENTRIES if not name.startswith("peaks")])
def test_a_sound_record_is_quiet(warnings_of, entry):
    # In their own order the values happen to show a trend, of which the command line warns.
    without_trend = SOUND.sample(frac=1, random_state=1).set_axis(YEARS)
    assert not warnings_of(entry, without_trend)


@pytest.mark.parametrize(("entry", "sign"), [("peaks_over", 1), ("peaks_under", -1)])
def test_a_sound_list_of_peaks_is_quiet(warnings_of, entry, sign):
    excesses = pd.Series(np.random.default_rng(0).exponential(25, len(YEARS)), YEARS)
    assert not warnings_of(entry, 500 + sign * excesses, threshold=500)


def test_the_table_is_whole():
    entries = {name.split(",")[0] for name in ENTRIES} - {"command line"}
    assert entries | TAKE_NO_ANNUAL_RECORD == set(gevstats.__all__)
    named = {row.name for row in ROWS.values()}.union(*ELSEWHERE.values())
    of_records = vars(record_notes).values()
    assert named >= {each.name for each in of_records if isinstance(each, WarningEntry)}
