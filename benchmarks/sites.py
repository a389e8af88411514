"""Shrinkage: its coverage and error on simulated maps, its loss on real stations, and its memory.

    python benchmarks/sites.py [coverage] [stations] [speed] [million]

The stations are those of the US Historical Climatology Network, from GEVSTATS_DATA.
"""

import os
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from counting import generator
from scipy import ndimage, stats

from gevstats import analyze, analyze_sites, fit_grid, genextreme_kappa, gevmin, grid_levels

SIDE = 24
YEARS = 30
MAPS = 40
BOTH = ["lat", "lon"]
CONFIDENCE = (0.8, 0.9, 0.95)


def shapes():
    rows, columns = np.indices((SIDE, SIDE)) / SIDE
    in_patch = (abs(rows - 0.5) < 0.11) & (abs(columns - 0.5) < 0.11)
    return {
        "constant": np.full(rows.shape, -0.1),
        "smooth": -0.1 + 0.15 * np.sin(2 * np.pi * rows) * np.cos(np.pi * columns),
        "patchy": np.where(in_patch, -0.3, 0.0),
    }, in_patch


def chances(storm_width, rng):
    """Return each cell's chances by year. At a width of 3, neighbours correlate by 0.97."""
    noise = rng.normal(size=(YEARS, 2 * SIDE, 2 * SIDE))
    if storm_width:
        noise = ndimage.gaussian_filter(noise, (0, storm_width, storm_width), mode="wrap")
        noise *= 2 * np.sqrt(np.pi) * storm_width
    return stats.norm.cdf(noise[:, :SIDE, :SIDE])


def coverage():
    print("cells,shape,where,error over own,confidence,covers,truth above,truth below")
    kappas, in_patch = shapes()
    for cells, storm_width in [("independent", 0), ("correlated", 3)]:
        for shape, kappa in kappas.items():
            rng = generator(cells, shape)
            parent = stats.genextreme(kappa, 50, 15)
            values = [parent.ppf(chances(storm_width, rng)) for _ in range(MAPS)]
            grid = xr.DataArray(np.array(values), dims=["map", "year", *BOTH])
            params = fit_grid(genextreme_kappa, grid, "year", shrink=BOTH, relative=True)
            truth = xr.DataArray(parent.isf(0.01), dims=BOTH)
            areas = {"all": True, "patch": in_patch} if shape == "patchy" else {"all": True}
            for confidence in CONFIDENCE:
                levels = grid_levels(params, 100, confidence)
                for where, area in areas.items():
                    inside = truth.notnull() & area

                    def mean(values, inside=inside):
                        return float(values.where(inside).mean())

                    errors = [mean((levels[name] - truth) ** 2) for name in ("estimate", "own")]
                    ratio = np.sqrt(errors[0] / errors[1])
                    above, below = 100 * mean(truth > levels.high), 100 * mean(truth < levels.low)
                    print(
                        f"{cells},{shape},{where},{ratio:.2f},{confidence},"
                        f"{100 - above - below:.1f},{above:.1f},{below:.1f}",
                        flush=True,
                    )


def real_tables():
    folder = Path(os.environ["GEVSTATS_DATA"], "many")
    positions = pd.read_csv(folder / "ushcn_stations.csv", dtype={"station": str}, index_col=0)
    for dist, season in [(genextreme_kappa, "summer_max"), (gevmin, "winter_min")]:
        table = pd.read_csv(folder / f"ushcn_{season}_temperature_degF_wide.csv", index_col=0)
        yield dist, season, table, positions.loc[table.columns]


def stations():
    """Fit random years, and take the 100-year level's quantile score in the others."""
    print("season,years,positions,loss over own,years beyond own,years beyond shrunk")
    for dist, season, table, positions in real_tables():
        sign = 1 if dist is genextreme_kappa else -1
        grid = xr.DataArray(table, dims=["year", "site"])
        placed = grid.assign_coords({name: ("site", positions[name]) for name in BOTH})
        for n in (15, 30):
            for label, values in [("no", grid), ("yes", placed)]:
                rng = generator(season, n)
                excesses = []
                for _ in range(20):
                    order = rng.permutation(len(table))
                    params = fit_grid(dist, values[np.sort(order[:n])], "year", shrink="site")
                    levels = grid_levels(params, 100)[["own", "estimate"]].to_dataarray().values
                    excesses.append(sign * (grid.values[order[n:]] - levels))
                excess = np.hstack(excesses).reshape(2, -1)
                excess = excess[:, ~np.isnan(excess).any(axis=0)]
                own, shrunk = (excess * (0.99 - (excess < 0))).mean(axis=1)
                beyond = ",".join(f"{share:.1%}" for share in (excess > 0).mean(axis=1))
                print(f"{season},{n},{label},{shrunk / own:.2f},{beyond}", flush=True)


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def speed():
    values = stats.genextreme.rvs(-0.1, 50, 15, size=(YEARS, 45), random_state=0)
    table = pd.DataFrame(values, range(1991, 2021))

    def together():
        analyze_sites(genextreme_kappa, table).return_levels()

    def in_a_loop():
        for _, record in table.items():
            analyze(genextreme_kappa, record).return_levels()

    ours, loop = np.min([[seconds(together), seconds(in_a_loop)] for _ in range(3)], axis=0)
    print(f"45 sites take {ours / loop:.2f} times as long as a loop over analyze")


def million():
    import dask.array
    from distributed import Client

    with Client(n_workers=2, threads_per_worker=1, memory_limit="500MB", dashboard_address=None):
        rng = dask.array.random.default_rng(0)
        values = rng.gumbel(50, 15, (YEARS, 1000, 1000), chunks=(-1, 200, 200))
        grid = xr.DataArray(values, dims=["year", *BOTH])
        start = time.perf_counter()
        levels = grid_levels(fit_grid(genextreme_kappa, grid, "year", shrink=BOTH), 100)
        means = levels[["estimate", "low", "high"]].mean().compute()
        print(
            f"A million cells: {time.perf_counter() - start:.0f} s; {means.to_dataarray().values}"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (coverage, stations, speed, million)}
    for name in sys.argv[1:] or parts:
        parts[name]()
