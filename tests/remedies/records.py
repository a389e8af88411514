"""Simulated records that the cases share. Each function returns a fresh one."""

import io

import numpy as np
import pandas as pd

from gevstats import read_record
from tests.support import simulated

YEARS = pd.RangeIndex(1981, 2021, name="year")
DAYS = pd.date_range("2001", "2012-12-31", name="date")
MONTHS = pd.date_range("2001", periods=240, freq="MS", name="date")


def floods(years=YEARS, kappa=0.0, seed=0):
    values = simulated(kappa=kappa, size=len(years), seed=seed, loc=100, scale=25)
    return pd.Series(values.round(2), pd.Index(years, name="year"), name="flow")


def daily(days=DAYS, seed=0):
    values = np.random.default_rng(seed).gamma(4, 5, len(days))
    return pd.Series(values.round(2), days, name="flow")


def monthly():
    return floods(range(len(MONTHS))).set_axis(MONTHS)


def rising(years=YEARS):
    return floods(years) + np.linspace(0, 200, len(years)).round(2)


def changed(record, where, value):
    """Return a copy with other values at some labels."""
    record = record.copy()
    record.loc[where] = value
    return record


def dry():
    return changed(floods(), [1985, 1990, 2003], 0.0)


def with_attrs(record, **attrs):
    record = record.copy()
    record.attrs = attrs
    return record


def as_file(make):
    """Return a function that gives the text of a file with the record that `make` returns."""
    return lambda: make().to_csv(na_rep="NA")


def isolated():
    """Return floods, of which two early ones stand alone."""
    return (
        pd.concat([pd.Series({1913: 320.0, 1937: 290.0}), floods()])
        .rename_axis("year")
        .rename("flow")
    )


def seasonal():
    return monthly() + 100 * MONTHS.month.isin([6, 7, 8])


def like_days():
    return daily().rolling(10, min_periods=1).mean()


def historic_peaks_file(flow="320"):
    """Return a file in the form of the USGS's peaks, with a historic peak in 1913."""
    lines = [
        "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht",
        "5s\t15s\t10d\t6s\t8s\t33s\t8s",
        f"USGS\t01000001\t1913-03-26\t\t{flow}\t7\t30.0",
    ]
    lines += [f"USGS\t01000001\t{year}-04-10\t\t{peak}\t\t9.0" for year, peak in floods().items()]
    return "\n".join(lines) + "\n"


def historic_peaks(flow="320"):
    return read_record(io.StringIO(historic_peaks_file(flow)))


def with_lost_extreme():
    """Return days of which the largest lies in a year with a gap."""
    record = changed(daily(), "2005-05-31", 120.0)
    return changed(record, slice("2005-06-01", "2005-06-20"), np.nan)


def running_totals():
    return daily().groupby(DAYS.year).cumsum()


def differences():
    """Return the steps of the running totals, with the value itself after each reset."""
    steps = running_totals().diff()
    return steps.where(steps >= 0, running_totals())
