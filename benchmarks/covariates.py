"""Fits with a trend, on simulated records: coverage, the size of the test, and speed.

    python benchmarks/covariates.py [coverage] [history] [size] [speed]

The probability ratio is that of the last year's 20-year level, against the first year. The
comparison with R needs Rscript and its package evd.
"""

import shutil
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import xarray as xr
from counting import DRAWS, HEADER, attempt, ends, generator, report
from scipy import stats

from gevstats import analyze, fit_grid, genextreme_kappa, regress, regress_grid, with_history

GEV = genextreme_kappa
FORMS = {
    "trend in loc": ({"loc": "year"}, lambda t: (10 + t, 1)),
    "trend in loc and scale": (
        {"loc": "year", "scale": "year"},
        lambda t: (10 + t, np.exp(0.3 * t)),
    ),
    "proportional trend": (
        {"proportional": "year"},
        lambda t: (10 * np.exp(0.1 * t), np.exp(0.1 * t)),
    ),
}


def cell(name, n, kappa, records):
    (form, climate), rng, how = FORMS[name], generator(name, n, kappa), {"n_resamples": DRAWS}
    years = pd.RangeIndex(2025 - n, 2025)
    first, last = (stats.genextreme(kappa, *climate(t)) for t in (0, 1))
    event = last.isf(0.05)

    def limits(record):
        model = regress(GEV, pd.Series(record, years), **form)
        ratio = model.attribution(event, {"year": years[-1]}, {"year": years[0]}, rng=rng, **how)
        return (
            ends(model.at(year=years[-1]).return_levels(100, rng=rng, **how)),
            ends(model.parameter_intervals(rng=rng, **how), 3),
            ends(ratio),
        )

    parent = stats.genextreme(kappa, *climate(np.linspace(0, 1, n)))
    found = [attempt(limits, record) or [None] * 3 for record in parent.rvs((records, n), rng)]
    slope = (0.1 if "proportional" in form else 1) / (n - 1)
    truths = {"level": last.isf(0.01), "slope": slope, "ratio": 0.05 / first.sf(event)}
    for (what, truth), pairs in zip(truths.items(), zip(*found, strict=True), strict=True):
        report(f"{name}: {what}", n, kappa, truth, pairs)


def coverage():
    print(HEADER)
    for name in FORMS:
        for n in (30, 70):
            for kappa in (-0.2, 0.2):
                cell(name, n, kappa, 1000 if name == "trend in loc" else 500)


def history():
    """40 gauged years, after 100 whose threshold was passed once in 30 years at their middle."""
    print(HEADER)
    years = pd.RangeIndex(1885, 2025)
    for name in ("trend in loc", "proportional trend"):
        for kappa in (-0.2, 0.2):
            (form, climate), rng = FORMS[name], generator("history", name, kappa)
            threshold = stats.genextreme(kappa, *climate(50 / 140)).isf(1 / 30)

            def limits(values, form=form, rng=rng, threshold=threshold):
                record = pd.Series(values, years)
                old = record[:100]
                periods = [(years[0], years[99], threshold)]
                data = with_history(GEV, record[100:], old[old > threshold], periods)
                now = regress(GEV, data, **form).at(year=years[-1])
                return ends(now.return_levels(100, rng=rng, n_resamples=DRAWS))

            records = stats.genextreme(kappa, *climate(np.linspace(0, 1, 140))).rvs((500, 140), rng)
            truth = stats.genextreme(kappa, *climate(1)).isf(0.01)
            report(f"{name} with history", 140, kappa, truth, [attempt(limits, x) for x in records])


def grid(cells, n, kappa=-0.1, trend=0.0):
    values = stats.genextreme.rvs(
        kappa, 10 + np.linspace(0, trend, n), size=(cells, n), random_state=0
    )
    return xr.DataArray(values, {"year": range(2025 - n, 2025)}, ("cell", "year"))


def size():
    print("Percent of 4,000 records without a trend in which the test finds one, at 5%")
    for name, (form, _) in FORMS.items():
        rates = [
            (regress_grid(GEV, grid(4000, n), "year", **form).pvalue < 0.05).mean()
            for n in (30, 70)
        ]
        print(f"{name:25} n = 30: {100 * rates[0]:.1f}   n = 70: {100 * rates[1]:.1f}")


def seconds(work):
    return min(timeit.repeat(work, number=1, repeat=7))


def seconds_in_r(records):
    """R is given a centred and scaled year, without which it fails."""
    script = """library(evd); x <- as.matrix(read.table(commandArgs(TRUE)[1]))
    year <- data.frame(year = as.vector(scale(seq_len(ncol(x)))))
    fits <- function() for (i in seq_len(nrow(x))) fgev(x[i, ], nsloc = year)
    cat(min(replicate(7, system.time(fits())[["elapsed"]])))"""
    with tempfile.NamedTemporaryFile() as file:
        np.savetxt(file.name, records)
        return float(subprocess.check_output(["Rscript", "-e", script, file.name]))


def speed():
    batch = grid(20_000, 50, trend=1)
    records = [each.to_series() for each in batch[:100]]
    trend = seconds(lambda: [regress(GEV, x, loc="year") for x in records])
    print(f"One fit with a trend: {10 * trend:.2f} ms")
    for name, other, target in [
        ("analyze by mle", seconds(lambda: [analyze(GEV, x, "mle") for x in records]), 5),
        ("the bare fit by mle", seconds(lambda: [GEV.fit(x) for x in records]), 5),
        ("evd::fgev", seconds_in_r(records) if shutil.which("Rscript") else np.nan, 1),
    ]:
        print(f"  over {name}: {trend / other:.2f}   target {target}")
    plain = seconds(lambda: fit_grid(GEV, batch, "year", "mle"))
    for name, (form, _) in FORMS.items():
        ratio = seconds(lambda form=form: regress_grid(GEV, batch, "year", **form)) / plain
        print(f"A batch with a {name}, over the stationary one: {ratio:.2f}   target 5")
    for cells in (20_000, 200_000):
        values = grid(cells, 50, trend=1)
        tracemalloc.start()
        result = regress_grid(GEV, values, "year", loc="year")
        working = tracemalloc.get_traced_memory()[1] - result.nbytes
        tracemalloc.stop()
        print(f"{cells} cells: {working / 1e6:.0f} MB beside the input and the result")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (coverage, history, size, speed):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
