"""How often sound simulated records get a warning, and how well `screen` finds an outlier."""

import warnings

import numpy as np
from scipy import stats

from gevstats import analyze, genextreme_kappa, screen

COUNT = 400
SHAPES = (-0.3, -0.1, 0.1, 0.3)


def floods(kappa, seed, count=COUNT):
    """Records of 30 to 100 years."""
    rng = np.random.default_rng(seed)
    for n in rng.integers(30, 101, count):
        yield stats.genextreme.rvs(kappa, 1000, 300, size=n, random_state=rng)


def is_quiet(record, method):
    with warnings.catch_warnings(record=True, action="always") as caught:
        analyze(genextreme_kappa, record, method).return_levels()
    return not caught


def row(name, shares):
    print(f"{name:28}" + "".join(f"{100 * np.mean(share):7.1f}" for share in shares), flush=True)


def main():
    print(f"Percent of {COUNT} records; kappa " + ", ".join(map(str, SHAPES)))
    for method in ("pwm", "mle"):
        quiet = ([is_quiet(x, method) for x in floods(kappa, 0)] for kappa in SHAPES)
        row(f"no warning, {method}", quiet)

    warnings.simplefilter("ignore")
    for name, change in {
        "outlier, as drawn": lambda x: x,
        "outlier, rounded to 100": lambda x: x.round(-2),
        "outlier, one value times 10": lambda x: np.append(10 * x[0], x[1:]),
    }.items():
        row(name, ([screen(change(x)).outliers.flagged for x in floods(k, 1)] for k in SHAPES))


if __name__ == "__main__":
    main()
