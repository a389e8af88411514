"""The numbers behind the figures, and that each figure can be drawn."""

import io

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import analyze, compare, genextreme_kappa, gevmin, screen, simulate
from gevstats._curve import figure as curve_figure
from gevstats._intervals.options import interval_options
from gevstats._record.positions import DRY_YEAR
from tests.support import FLOODS, both, fit_warnings_ignored, sign, simulated


def level_plot(analysis, position="weibull"):
    return curve_figure.level_plot(analysis._model, interval_options(None, 0.9, None, 0), position)


def drawn(ax, label):
    return next(line.get_data() for line in ax.lines if line.get_label().startswith(label))


@both
def test_return_level_data(dist):
    analysis = analyze(dist, sign(dist) * FLOODS, "mle")
    plot = level_plot(analysis, "gringorten")
    order = np.argsort(-plot.points.x)
    assert_allclose(plot.points.x[order], 24.12 / (np.arange(1, 25) - 0.44))
    assert_allclose(sign(dist) * plot.points.lower[order], np.sort(FLOODS)[::-1])
    table = analysis.return_levels(plot.periods)
    assert_allclose([plot.curves[0][1], *plot.band[:2]], [table.estimate, table.low, table.high])
    assert plot.periods[0] <= plot.points.x.min() * 1.0001 and plot.end_point is None


def test_diagonal_and_density_data():
    x = np.sort(simulated(gevmin, 0.6))
    analysis = analyze(gevmin, x, "mle")
    fitted, p = analysis.distribution, np.arange(1, 51) / 51
    assert_allclose(drawn(analysis.plot_quantiles(), "Observed"), [fitted.ppf(p), x])
    assert_allclose(drawn(analysis.plot_probabilities(), "Observed"), [p, fitted.cdf(x)])
    ax = analysis.plot_density()
    assert_allclose(sum(bar.get_height() * bar.get_width() for bar in ax.patches), 1)
    assert_allclose(drawn(ax, "Fitted end point")[0], fitted.support()[0])


def test_each_bin_holds_as_many_rounded_values():
    bars = analyze(genextreme_kappa, np.round(simulated(size=90))).plot_density().patches
    assert_allclose([bar.get_x() % 1 for bar in bars], 0.5)


def test_zero_years():
    plot = level_plot(analyze(gevmin, [*simulated(gevmin, 0.4, 40, loc=12), *[0] * 10], zeros=True))
    assert (plot.points.kind == DRY_YEAR).sum() == 10
    assert ((plot.curves[0][1] == 0) == (plot.periods >= 5)).all()


def test_censored_values_take_kaplan_meier_ranks():
    censored = stats.CensoredData([1, 2, 4, 6], right=[3], left=[0.5])
    with fit_warnings_ignored():
        points = analyze(genextreme_kappa, censored, "mle", fkappa=0)._model.probability_points(
            "weibull"
        )
    # The value above 3 is shared equally between 4 and 6, which then weigh 1.5 each.
    assert_allclose(7 * points.x[[0, 1, 2, 4, 5]], [1, 2, 3, 4.25, 5.75], atol=0.01)
    assert points.lower[0] == -np.inf and points.upper[3] == np.inf


@both
def test_given_quantiles_lie_on_the_curve(dist):
    values = sign(dist) * np.array([71.4, 110.5, 169.4])
    plot = level_plot(analyze(dist, values, "quantile", return_period=[2, 10, 100]))
    assert_allclose([plot.points.x, plot.points.lower], [[2, 10, 100], values])
    assert plot.band is None


def test_history_breaks_at_gaps():
    years = np.array([2000, 2001, 2002, 2010, 2011])
    record, trend = screen(pd.Series(2.0 * years, years)).plot().lines
    assert np.isnan(record.get_ydata()).tolist() == [False] * 3 + [True] + [False] * 2
    assert_allclose(trend.get_ydata(), 2 * trend.get_xdata())


NAME = r"cost in $, or $\frac"
ANALYSES = {
    "named": lambda: analyze(genextreme_kappa, pd.Series(FLOODS, name=NAME)),
    "dry": lambda: analyze(gevmin, [*simulated(gevmin, 1.3, 30), 0, 0], zeros=True),
    "endless": lambda: analyze(genextreme_kappa, [117, 175, 185, 358], "mle"),
    "quantiles": lambda: analyze(genextreme_kappa, [71, 110, 169], "quantile", p=[0.5, 0.9, 0.99]),
    "censored": lambda: analyze(
        gevmin, stats.CensoredData(FLOODS, left=[600], right=[2000], interval=[[700, 900]]), "mle"
    ),
}


@pytest.mark.parametrize("kind", ANALYSES)
def test_four_panels_are_drawn_without_side_effects(kind, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: pytest.fail("show was called"))
    style = dict(matplotlib.rcParams)
    with fit_warnings_ignored():
        analysis = ANALYSES[kind]()
    figure = analysis.plot()
    figure.savefig(io.BytesIO(), dpi=40)
    assert len(figure.axes) == 4 and dict(matplotlib.rcParams) == style
    ax = figure.axes[0]
    ticks = dict(
        zip((label.get_text() for label in ax.get_xticklabels()), ax.get_xticks(), strict=True)
    )
    periods = np.array([2, 5, 10, 20, 50, 100])
    assert_allclose([ticks[str(period)] for period in periods], stats.gumbel_r.isf(1 / periods))
    assert (ax.get_ylabel() == NAME) == (kind == "named")
    assert ("No upper limit" in ax.get_legend_handles_labels()[1]) == (kind == "endless")


def test_each_plot_draws_on_the_given_axes():
    record = pd.Series(FLOODS, name=NAME)
    analysis = analyze(genextreme_kappa, record)
    comparison = compare(
        genextreme_kappa, record, ["pwm", "gmle"], rivals={f"_{NAME}": stats.norm(1000, 400)}
    )
    plots = [
        getattr(analysis, f"plot_{name}")
        for name in ("return_levels", "quantiles", "probabilities", "density")
    ]
    figure, axes = plt.subplots(1, 6)
    for plot, ax in zip([*plots, screen(record).plot, comparison.plot], axes, strict=True):
        assert plot(ax=ax) is ax and ax.has_data()
    assert [text.get_text().strip() for text in ax.get_legend().get_texts()][:3] == [
        "GEV, L-moments",
        "GEV, maximum likelihood with priors",
        f"_{NAME}",
    ]
    figure.savefig(io.BytesIO(), dpi=40)
    assert len(plt.get_fignums()) == 1


def test_a_study_has_a_panel_for_each_target():
    study = simulate(gevmin, gevmin(0.3), 20, 50, methods=["pwm", "mom"], fkappa=0.3)
    axes = study.plot().axes
    assert [ax.get_title() for ax in axes] == ["loc", "scale", "100-year level"]
    assert_allclose(
        [bar.get_width() for bar in axes[2].patches], [*study.bias[2::3], *study.rmse[2::3]]
    )


def test_several_analyses_stay_in_view():
    ax = analyze(genextreme_kappa, 10 * FLOODS).plot_return_levels(label="24 h", max_period=1000)
    analyze(genextreme_kappa, FLOODS).plot_return_levels(ax, label=NAME, color="C3")
    analyze(genextreme_kappa, 3 * FLOODS).plot_return_levels(ax, max_period=50)
    for line in ax.lines:
        for values, (low, high) in zip(
            line.get_data(), (ax.get_xlim(), ax.get_ylim()), strict=True
        ):
            assert low <= values.min() and values.max() <= high
    curves = [line for line in ax.lines if line.get_gid()]
    assert_allclose(
        [line.get_xdata()[-1] for line in curves], stats.gumbel_r.isf([1e-3, 5e-3, 0.02])
    )
    assert curves[1].get_color() == "C3" and curves[0].get_color() != curves[2].get_color()
    texts = [text.get_text() for text in ax.get_legend().get_texts()]
    assert {"24 h", NAME} < set(texts) and len(set(texts)) == len(texts)
    ax.figure.savefig(io.BytesIO(), dpi=40)


def test_monthly_maxima_are_drawn_at_their_periods_in_years():
    plot = level_plot(analyze(genextreme_kappa, simulated(size=239), block_years=1 / 12))
    assert_allclose(plot.points.x.max(), 1 / (1 - (239 / 240) ** 12))
