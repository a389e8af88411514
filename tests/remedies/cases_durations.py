"""The remedies of the notes on rainfall by duration. The data are simulated."""

import numpy as np
import pandas as pd

from gevstats import analyze, annual_maxima, fit_durations, genextreme_kappa
from gevstats._messages.raising import warn_each
from gevstats._studies.durations import duration_notes
from gevstats._studies.durations.tables import shape_warnings
from tests.remedies.support import ByCommand, InPython
from tests.support import simulated

YEARS = pd.RangeIndex(1981, 2021, name="year")
HOUR = pd.Series(simulated(kappa=-0.1, size=40, loc=20, scale=6), YEARS)
TABLE = pd.DataFrame({"1h": HOUR, "2h": 1.3 * HOUR, "6h": 1.8 * HOUR})
RATES = TABLE / [1, 2, 6]
SLIPPED = TABLE.copy()
SLIPPED.loc[1990, "6h"] /= 10
CHANCES = (HOUR.rank() - 0.5) / HOUR.size
UNLIKE = pd.DataFrame(
    {
        "1h": genextreme_kappa.ppf(CHANCES, 0.5, 20, 6),
        "24h": genextreme_kappa.ppf(CHANCES, -0.4, 70, 12),
    },
    YEARS,
)
# Both tails are bounded, but for one year.
BOUNDED = pd.DataFrame(
    np.outer(genextreme_kappa.ppf(CHANCES, 0.7, 20, 4), [1, 2]), YEARS, ["1h", "6h"]
)
BOUNDED.loc[HOUR.idxmax(), "6h"] = 58
PERIODS = np.array([2, 5, 10, 20, 25, 50, 100, 200, 500, 1000])
PUBLISHED = {"1h": 20 + 6 * np.log(PERIODS), "24h": 50 + 18 * np.log(PERIODS)}
DECADE = TABLE.iloc[:10]


def of_half_hours(**how):
    times = pd.date_range("2001", "2013", freq="30min", inclusive="left")
    rain = pd.Series(np.random.default_rng(0).exponential(1, times.size), times)
    return annual_maxima(rain, window=["1h", "6h"], **how)


def warned_of_shapes(table):
    warn_each(shape_warnings(fit_durations(table).goodness_of_fit(199)))


CASES = [
    InPython(
        duration_notes.REORDERED,
        lambda: fit_durations(TABLE.assign(**{"2h": TABLE["2h"] / 1.9})),
        lambda: fit_durations(TABLE),
    ),
    InPython(
        duration_notes.BEYOND_CURVES,
        lambda: fit_durations(BOUNDED),
        lambda: fit_durations(BOUNDED, fkappa=-0.1),
    ),
    ByCommand(duration_notes.BEYOND_CURVES, BOUNDED.to_csv, "durations", "--fkappa -0.1"),
    InPython(
        duration_notes.SHRINKING_DEPTH,
        lambda: fit_durations(SLIPPED),
        lambda: fit_durations(SLIPPED.where(SLIPPED == TABLE)),
    ),
    InPython(
        duration_notes.MEANS_AS_HOURLY,
        lambda: fit_durations(of_half_hours(), intensity=True),
        lambda: fit_durations(of_half_hours(statistic="sum")),
    ),
    InPython(
        duration_notes.MAYBE_NOT_HOURLY,
        lambda: fit_durations(RATES.add_suffix(" (mm)"), intensity=True),
        lambda: fit_durations(RATES.add_suffix(" (mm/h)"), intensity=True),
    ),
    InPython(
        duration_notes.MAYBE_NOT_DEPTHS,
        lambda: fit_durations({"1h (mm)": HOUR, "6h (points)": 1.8 * HOUR / 0.254}),
        lambda: fit_durations({"1h (mm)": HOUR, "6h (mm)": 1.8 * HOUR}),
    ),
    InPython(
        duration_notes.SORTED_ROWS,
        lambda: fit_durations(DECADE.sort_values("1h").to_dict("list")),
        lambda: fit_durations(DECADE.sort_values("1h")),
    ),
    InPython(
        duration_notes.SORTED_ROWS,
        lambda: fit_durations(PUBLISHED),
        lambda: genextreme_kappa.from_quantiles(PUBLISHED["1h"], ari=PERIODS),
    ),
    InPython(
        duration_notes.SHAPES_DIFFER,
        lambda: warned_of_shapes(UNLIKE),
        lambda: [analyze(genextreme_kappa, depths) for _, depths in UNLIKE.items()],
    ),
    InPython(
        duration_notes.MAYBE_CLOCK_INTERVALS,
        lambda: fit_durations(TABLE),
        lambda: fit_durations(TABLE, step="1h"),
    ),
    ByCommand(duration_notes.MAYBE_CLOCK_INTERVALS, TABLE.to_csv, "durations", "--step 1h"),
]
