"""The remedies for a record's values and years, and for labels. The data are simulated."""

import io

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import CensoredData

from gevstats import (
    analyze,
    annual_maxima,
    annual_minima,
    gevmin,
    peaks_over,
    peaks_under,
    read_record,
    regress,
    with_history,
)
from gevstats import genextreme_kappa as gev
from gevstats._messages import command_notes, input_notes
from gevstats._messages import record_notes as notes
from tests.remedies.records import (
    DAYS,
    MONTHS,
    YEARS,
    as_file,
    changed,
    daily,
    dry,
    floods,
    historic_peaks,
    historic_peaks_file,
    isolated,
    like_days,
    monthly,
    seasonal,
    with_attrs,
)
from tests.remedies.support import ByCommand, InPython, Unfollowed

SCATTERED = [1900, 1901, 1905, 1908, 1909, 1914, 1918, 1919, 1923, 1927, 1931, 1932, 1937, 1940]
PERIOD = [(1900, 1980, 260)]


def fitted(make, **options):
    return lambda: analyze(gev, make(), **options)


def in_1990(value):
    return lambda: changed(floods(), 1990, value)


def flagged_file():
    flags = changed(pd.Series("", YEARS), 1990, "E")
    return floods().to_frame().assign(flag=flags).to_csv()


def water_years(**options):
    days = pd.date_range("1990-10-01", "2020-09-30")
    maxima = annual_maxima(daily(days), year_start=10, **options)
    warming = pd.Series(np.linspace(0, 1, 41), range(1981, 2022), name="warming")
    return regress(gev, maxima, warming, loc="warming")


def scattered():
    return floods(SCATTERED)


def every_fifth_year():
    return floods(range(1900, 2020, 5))


def members(count=5):
    return floods(np.tile(YEARS, count))


def labelled_members():
    return members().set_axis(pd.MultiIndex.from_product([range(5), YEARS], names=["run", "year"]))


def list_of_peaks():
    record = daily()
    return record[record > 55]


def with_copies():
    return pd.concat([floods(), floods().iloc[:4]])


def with_total():
    return pd.concat([floods(), pd.Series({"Mean": floods().mean()})])


def rounded():
    return 40 * (floods() / 40).round()


def as_intervals():
    return CensoredData.interval_censored(rounded() - 20, rounded() + 20)


def dry_days():
    record = daily()
    return changed(record, DAYS[[400, 1500, 3000]], 0.0)


def low_flows():
    """Return lows that are never zero, but whose curve goes below it."""
    return pd.Series(np.linspace(1, 100, 30).round(1), YEARS[:30], name="flow")


def in_units(units):
    return xr.DataArray([150.0], attrs={"units": units})


def labelled(labels):
    return pd.Series([1.0, 2.0], labels)


def at_sites(*sites):
    return xr.DataArray(np.arange(1.0, len(sites) + 1), {"site": list(sites)})


CASES = [
    InPython(notes.CODE, fitted(in_1990(9999)), fitted(in_1990(np.nan))),
    InPython(notes.FAR_VALUE, fitted(in_1990(4321)), fitted(in_1990(np.nan))),
    ByCommand(notes.FAR_VALUE, as_file(in_1990(4321)), "maxima", "--missing 4321"),
    InPython(
        notes.INVALID,
        lambda: analyze(gev, with_attrs(in_1990(300)(), valid_range=[0, 280])),
        lambda: analyze(gev, with_attrs(in_1990(np.nan)(), valid_range=[0, 280])),
    ),
    InPython(
        notes.FLAGGED,
        lambda: read_record(io.StringIO(flagged_file())),
        lambda: read_record(io.StringIO(flagged_file()), missing_flags="E"),
    ),
    InPython(
        notes.WRONG_TAIL,
        lambda: analyze(gev, annual_minima(daily())),
        lambda: analyze(gevmin, annual_minima(daily())),
    ),
    InPython(notes.LATE_BLOCKS, water_years, lambda: water_years(label="end")),
    InPython(notes.LATE_BLOCKS, water_years, lambda: water_years(label="start")),
    InPython(
        notes.ISOLATED,
        fitted(isolated),
        lambda: analyze(gev, with_history(gev, isolated(), thresholds=PERIOD), "mle"),
    ),
    ByCommand(notes.ISOLATED, as_file(isolated), "maxima", "--threshold 1900:1980:260"),
    ByCommand(
        notes.ISOLATED, as_file(isolated), "maxima --method pwm", "--threshold 1900:1980:260"
    ),
    InPython(notes.MOSTLY_EMPTY, fitted(scattered), fitted(scattered, block_years=1)),
    InPython(
        notes.MOSTLY_EMPTY,
        fitted(scattered),
        lambda: analyze(gev, with_history(gev, scattered(), thresholds=[(1900, 1940, 70)]), "mle"),
    ),
    InPython(
        notes.MOSTLY_EMPTY,
        fitted(scattered),
        lambda: analyze(gev, peaks_over(scattered(), 70, years=41)),
    ),
    ByCommand(notes.MOSTLY_EMPTY, as_file(scattered), "maxima", "--block-years 1"),
    ByCommand(notes.MOSTLY_EMPTY, as_file(scattered), "maxima", "--threshold 1900:1940:70"),
    ByCommand(notes.MOSTLY_EMPTY, as_file(scattered), "maxima", "--peak-threshold 70 --years 41"),
    InPython(
        notes.OTHER_UNITS,
        lambda: analyze(gev, with_attrs(floods(), units="m3/s")).return_periods(in_units("cfs")),
        lambda: analyze(gev, with_attrs(floods(), units="m3/s")).return_periods(in_units("m3/s")),
    ),
    InPython(notes.POOLED, fitted(labelled_members), fitted(labelled_members, block_years=1)),
    InPython(notes.MEMBERS_OR_BLOCKS, fitted(members), fitted(members, block_years=1)),
    InPython(
        notes.MEMBERS_OR_BLOCKS,
        lambda: analyze(gev, members(30)),
        lambda: analyze(gev, members(30), block_years=1),
    ),
    InPython(
        notes.MEMBERS_OR_BLOCKS,
        fitted(members),
        lambda: analyze(gev, members().groupby("year").max()),
    ),
    InPython(notes.NOT_ANNUAL, fitted(daily), lambda: analyze(gev, annual_maxima(daily()))),
    InPython(
        notes.NOT_ANNUAL,
        fitted(list_of_peaks),
        lambda: analyze(gev, peaks_over(list_of_peaks(), 55, years=12)),
    ),
    ByCommand(notes.NOT_ANNUAL, as_file(lambda: daily()[::7]), "maxima --block-years 1", ""),
    ByCommand(
        notes.NOT_ANNUAL,
        as_file(list_of_peaks),
        "maxima --block-years 1",
        "--peak-threshold 55 --years 12",
    ),
    InPython(notes.OTHER_BLOCKS, fitted(monthly), fitted(monthly, block_years=1 / 12)),
    InPython(notes.OTHER_BLOCKS, fitted(monthly), lambda: analyze(gev, annual_maxima(monthly()))),
    ByCommand(notes.OTHER_BLOCKS, as_file(monthly), "maxima --block-years 1", "--block-years 1/12"),
    ByCommand(notes.OTHER_BLOCKS, as_file(monthly), "maxima --block-years 1", ""),
    InPython(notes.LONG_BLOCKS, fitted(every_fifth_year), fitted(every_fifth_year, block_years=5)),
    InPython(notes.LONG_BLOCKS, fitted(every_fifth_year), fitted(every_fifth_year, block_years=1)),
    ByCommand(notes.LONG_BLOCKS, as_file(every_fifth_year), "maxima", "--block-years 5"),
    InPython(
        notes.SEASONAL,
        fitted(seasonal, block_years=1 / 12),
        lambda: analyze(gev, annual_maxima(seasonal())),
    ),
    InPython(
        notes.SEASONAL,
        fitted(seasonal, block_years=1 / 12),
        lambda: analyze(gev, seasonal()[MONTHS.month.isin([6, 7, 8])], block_years=1 / 3),
    ),
    ByCommand(notes.SEASONAL, as_file(seasonal), "maxima --block-years 1/12", ""),
    InPython(
        notes.REPEATED_YEARS,
        fitted(with_copies),
        lambda: analyze(gev, with_copies().drop_duplicates()),
    ),
    InPython(
        notes.NOT_INDEPENDENT,
        lambda: analyze(gev, like_days().to_numpy()),
        lambda: analyze(gev, annual_maxima(like_days())),
    ),
    InPython(
        notes.STRAY_LABELS, fitted(with_total), lambda: analyze(gev, with_total().drop("Mean"))
    ),
    InPython(
        notes.COARSE,
        lambda: analyze(gev, rounded()).return_levels(10),
        lambda: analyze(gev, as_intervals(), "mle").return_levels(10),
    ),
    InPython(
        notes.HISTORIC_PEAKS,
        fitted(historic_peaks),
        lambda: analyze(gev, historic_peaks().drop(1913)),
    ),
    InPython(
        notes.HISTORIC_PEAKS,
        fitted(historic_peaks),
        lambda: analyze(gev, with_history(gev, historic_peaks(), thresholds=PERIOD), "mle"),
    ),
    ByCommand(
        command_notes.HISTORIC_PEAKS_LEFT_OUT,
        historic_peaks_file,
        "maxima",
        "--threshold 1900:1980:260",
    ),
    InPython(
        notes.SHORT,
        lambda: analyze(gev, floods(YEARS[:4])),
        lambda: analyze(gev, floods(YEARS[:10])),
    ),
    InPython(
        notes.SHORT_FOR_FREE_SHAPE,
        lambda: analyze(gev, floods(YEARS[:5])),
        lambda: analyze(gev, floods(YEARS[:5]), fkappa=0),
    ),
    ByCommand(
        notes.SHORT_FOR_FREE_SHAPE, as_file(lambda: floods(YEARS[:5])), "maxima", "--fkappa 0"
    ),
    InPython(notes.DRY, fitted(dry), fitted(dry, zeros=True)),
    ByCommand(notes.DRY, as_file(dry), "minima", "--zeros"),
    InPython(
        notes.DRY_PEAKS,
        lambda: analyze(gevmin, peaks_under(dry_days())),
        lambda: analyze(gevmin, annual_minima(dry_days()), zeros=True),
    ),
    ByCommand(notes.DRY_PEAKS, as_file(dry_days), "minima --per-year 2", "--zeros"),
    InPython(
        notes.DRY_WITH_COVARIATES, lambda: regress(gev, dry(), loc="year"), fitted(dry, zeros=True)
    ),
    ByCommand(notes.DRY_WITH_COVARIATES, as_file(dry), "maxima --trend --at-year 2000", "--zeros"),
    InPython(
        notes.DRY_CENSORED,
        lambda: analyze(gev, CensoredData(dry(), right=[200]), "mle"),
        lambda: analyze(gev, CensoredData(dry()[dry() > 0], left=[1, 1, 1], right=[200]), "mle"),
    ),
    InPython(
        notes.DRY_WITH_FLOOD_HISTORY,
        lambda: analyze(gev, with_history(gev, dry(), {1913: 300}, PERIOD), "mle"),
        lambda: analyze(gev, with_history(gev, dry(), {1913: 300}, PERIOD, censor=1), "mle"),
    ),
    ByCommand(
        notes.DRY_WITH_FLOOD_HISTORY, as_file(dry), "maxima --threshold 1900:1980:260", "--censor 1"
    ),
    InPython(
        notes.DRY_WITH_LOW_FLOW_HISTORY,
        lambda: analyze(gevmin, with_history(gevmin, dry(), thresholds=[(1975, 1980, 5)]), "mle"),
        lambda: analyze(gevmin, dry(), zeros=True),
    ),
    ByCommand(
        notes.DRY_WITH_LOW_FLOW_HISTORY, as_file(dry), "minima --threshold 1975:1980:5", "--zeros"
    ),
    Unfollowed(notes.NEGATIVE, "It tells how to read the table, and changes no call."),
    InPython(
        notes.NEGATIVE_WITHOUT_ZEROS,
        lambda: analyze(gevmin, low_flows()).return_levels(100),
        lambda: analyze(gevmin, low_flows(), zeros=True).return_levels(100),
    ),
    ByCommand(notes.NEGATIVE_WITHOUT_ZEROS, as_file(low_flows), "minima", "--zeros"),
    InPython(notes.NO_ZERO_YEARS, fitted(floods, zeros=True), fitted(floods)),
    InPython(
        input_notes.BY_POSITION,
        lambda: gev.return_level(10, 0.1, labelled([1, 2]), labelled([7, 8])),
        lambda: gev.return_level(10, 0.1, labelled([1, 2]), labelled([7, 8]).values),
    ),
    InPython(
        input_notes.ONE_LABEL_FOR_ALL,
        lambda: gev.return_level(10, 0.1, at_sites("A", "B"), at_sites("A")),
        lambda: gev.return_level(10, 0.1, at_sites("A", "B"), at_sites("A").squeeze()),
    ),
]
