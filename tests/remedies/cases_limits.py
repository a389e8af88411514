"""Remedies for levels that are far out."""

import pandas as pd
from scipy import stats

from gevstats import analyze, with_history
from gevstats import genextreme_kappa as GEV
from gevstats._messages import curve_notes
from gevstats._studies.gauge import limit_notes
from tests.remedies.support import ByCommand, InPython
from tests.studies.gauge.test_far_out import SHORT, TEXAS

CASES = [
    InPython(
        limit_notes.SMALL_FLOODS,
        lambda: analyze(GEV, TEXAS, "mle"),
        lambda: analyze(GEV, with_history(GEV, TEXAS, censor="median"), "mle"),
    ),
    ByCommand(limit_notes.SMALL_FLOODS, TEXAS.to_csv, "maxima --method mle", "--censor median"),
    InPython(
        limit_notes.SMALL_FLOODS_UNCENSORABLE,
        lambda: analyze(GEV, [0, *TEXAS], "mle", zeros=True),
        lambda: analyze(GEV, [0, *TEXAS], "pwm", zeros=True),
    ),
    InPython(
        curve_notes.FAR_PREDICTIVE,
        lambda: analyze(GEV, SHORT).return_levels(100, predictive=True),
        lambda: analyze(GEV, SHORT, "gmle", prior=stats.norm(-0.1, 0.12)).return_levels(
            100, predictive=True
        ),
    ),
    ByCommand(
        curve_notes.FAR_PREDICTIVE,
        lambda: pd.Series(SHORT, name="flow").to_csv(index=False),
        "maxima --predictive",
        "--fkappa=-0.1",
    ),
]
