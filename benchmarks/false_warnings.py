"""How often sound simulated records get a warning, and how well `screen` finds an outlier."""

import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from gevstats import analyze, genextreme_kappa, gevmin, screen
from gevstats._distributions.gev import sign_of
from gevstats._record.intake import make_record

COUNT = 400
SHAPES = (-0.2, -0.1, 0.1, 0.3)


def floods(kappa, seed, count=COUNT):
    """Records of 30 to 100 years."""
    rng = np.random.default_rng(seed)
    for n in rng.integers(30, 101, count):
        yield stats.genextreme.rvs(kappa, 1000, 300, size=n, random_state=rng)


def is_quiet(record, method):
    with warnings.catch_warnings(record=True, action="always") as caught:
        analyze(genextreme_kappa, record, method).return_levels()
    return not caught


NEW = {"value_far_from_rest", "selected_values"}


def is_doubted(dist, record):
    """Is a sound record said to have a value that is far out, or selected for its size?"""
    with warnings.catch_warnings(record=True, action="always") as caught:
        make_record(record, sign_of(dist))
    return any(warning.message.name in NEW for warning in caught)


def real_records(folder):
    for path in folder.glob("series/*.csv"):
        dist = genextreme_kappa if path.name.startswith("max") else gevmin
        yield "series", dist, pd.read_csv(path, index_col=0).iloc[:, 0]
    for path in [*folder.glob("many/*.csv"), *folder.glob("durations/*.csv")]:
        for _, column in pd.read_csv(path, index_col=0).items():
            yield path.parent.name, gevmin if "min" in path.name else genextreme_kappa, column


def doubted():
    for n in (10, 20, 50):
        rng = np.random.default_rng(n)
        records = (stats.genextreme.rvs(k, size=(2000, n), random_state=rng) for k in SHAPES)
        row(
            f"a far value, n = {n}",
            ([is_doubted(genextreme_kappa, x) for x in each] for each in records),
        )
    if folder := os.environ.get("GEVSTATS_DATA"):
        found = [(kind, is_doubted(*rest)) for kind, *rest in real_records(Path(folder))]
        print(
            pd.DataFrame(found, columns=["real", "doubted"]).groupby("real").agg(["sum", "count"])
        )


def row(name, shares):
    print(f"{name:28}" + "".join(f"{100 * np.mean(share):7.1f}" for share in shares), flush=True)


def main():
    print(f"Percent of {COUNT} records; kappa " + ", ".join(map(str, SHAPES)))
    for method in ("pwm", "mle"):
        quiet = ([is_quiet(x, method) for x in floods(kappa, 0)] for kappa in SHAPES)
        row(f"no warning, {method}", quiet)

    doubted()
    warnings.simplefilter("ignore")
    for name, change in {
        "outlier, as drawn": lambda x: x,
        "outlier, rounded to 100": lambda x: x.round(-2),
        "outlier, one value times 10": lambda x: np.append(10 * x[0], x[1:]),
    }.items():
        row(name, ([screen(change(x)).outliers.flagged for x in floods(k, 1)] for k in SHAPES))


if __name__ == "__main__":
    main()
