"""Draw coverage.csv, which benchmarks/calibration.py writes."""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

PANELS = {
    "Fiducial, pwm": ["pwm"],
    "Fiducial, mle and mps": ["mle", "mps"],
    "Fiducial, hpwm and mom": ["hpwm", "mom"],
    "Profile (mle), bootstrap (pwm)": ["mle profile", "pwm bootstrap"],
}

table = pd.read_csv(Path(__file__).with_name("coverage.csv"))
figure, axes = plt.subplots(1, 4, figsize=(11, 3.6), sharey=True, layout="constrained")
for ax, (title, cases) in zip(axes, PANELS.items(), strict=True):
    ax.axhspan(87, 93, color="0.9")
    for case, colour, marker in zip(cases, ("#0072B2", "#D55E00"), "os", strict=False):
        rows = table[table.case == case]
        ax.plot(rows.kappa, rows.covers, marker, color=colour, fillstyle="none", label=case)
    ax.set(title=title, xlabel="True kappa", ylim=(74, 98))
    ax.legend(loc="lower left", fontsize="small")
axes[0].set_ylabel("Intervals that hold the truth (%)")
