"""Remedies for a rising sea, sectors and causes."""

from gevstats import analyze, combine, peaks_over
from gevstats import genextreme_kappa as GEV
from gevstats._messages import curve_notes
from gevstats._studies.peaks import peak_notes
from tests.remedies.support import ByCommand, InPython
from tests.studies.test_coast import SEA, SURGE, WEST
from tests.studies.test_sites import network

CAUSES = network(3)
CASES = [
    InPython(peak_notes.TREND, lambda: peaks_over(SEA), lambda: peaks_over(SEA, baseline="linear")),
    ByCommand(peak_notes.TREND, SEA.to_csv, "maxima --peaks", "--baseline linear"),
    InPython(
        peak_notes.LOOKS_MASKED,
        lambda: peaks_over(SURGE.where(WEST)),
        lambda: peaks_over(SURGE).select(WEST),
    ),
    InPython(
        peak_notes.ROUGH_BASELINE,
        lambda: peaks_over(SEA, baseline=SEA.rolling(365, center=True, min_periods=1).mean()),
        lambda: peaks_over(SEA, baseline=SEA.rolling(7305, center=True, min_periods=1).mean()),
    ),
    InPython(
        curve_notes.MANY_PARTS,
        lambda: combine({name: analyze(GEV, values) for name, values in CAUSES.items()}),
        lambda: combine(
            {"one": analyze(GEV, CAUSES.S0), "alike": analyze(GEV, CAUSES.iloc[:, 1:].max(axis=1))}
        ),
    ),
]
