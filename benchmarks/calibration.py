"""How often does the 90% interval for the 100-year level hold the truth?

    python benchmarks/calibration.py [method ...]

Records are simulated maxima; minima mirror them. A record whose fit or interval raises an error
is counted apart. The width is the median, in units of the scale.
"""

import sys
import warnings

import numpy as np
from scipy import stats

from gevstats import FitWarning, analyze, genextreme_kappa

SHAPES = (-0.3, -0.1, 0.1, 0.3, 0.6, 1.0)


def cell(method, interval, n, kappa, samples):
    rng = np.random.default_rng([n, round(10 * kappa) + 10])
    truth = stats.genextreme.isf(0.01, kappa)
    limits = []
    for record in stats.genextreme.rvs(kappa, size=(samples, n), random_state=rng):
        try:
            levels = analyze(genextreme_kappa, record, method).return_levels(
                100, 0.9, interval, rng
            )
            limits.append((levels.low[0], levels.high[0]))
        except (ValueError, stats.FitError):
            pass
    low, high = np.transpose(limits)
    below, above = 100 * np.mean(high < truth), 100 * np.mean(low > truth)
    print(
        f"{method:6}{levels.interval:10}{n:4}{kappa:7}"
        f"{100 - below - above:8.1f}{below:7.1f}{above:7.1f}"
        f"{np.median(high - low):8.2f}{np.isinf(high - low).sum():9}{samples - len(limits):7}",
        flush=True,
    )


def main(methods):
    warnings.simplefilter("ignore", FitWarning)
    print("method interval    n  kappa  covers  below  above   width infinite errors")
    for method in methods or ("pwm", "hpwm", "mom", "mle", "mps"):
        others = [] if method == "mps" else [(None, 15), (None, 30), (None, 60)]
        for interval, n in [*others, ("bootstrap", 30)]:
            for kappa in SHAPES:
                cell(method, interval, n, kappa, 2000 if (method, n) == ("pwm", 30) else 500)


if __name__ == "__main__":
    main(sys.argv[1:])
