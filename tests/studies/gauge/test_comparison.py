"""`compare` and `simulate`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import FitWarning, analyze, compare, genextreme_kappa, gevmin, simulate
from tests.support import FLOODS, simulated


def test_the_six_gumbel_estimators():
    methods = ["mle", "mom", "entropy", "pwm", "mix", "cml"]
    table = compare(genextreme_kappa, FLOODS, methods, fkappa=0, return_periods=[100])
    assert_allclose(
        table.params, [genextreme_kappa.fit(FLOODS, method=m, fkappa=0) for m in methods]
    )
    assert_allclose(table.levels[:, 0], stats.gumbel_r.isf(0.01, *table.params[:, 1:].T))
    y, scales = -np.log(-np.log(0.99)), table.params[:, 2]
    factors = np.array([[1.109, 0.514, 0.608], [1.168, 0.192, 1.10], [1.115, 0.545, 0.645]]) @ [
        1,
        y,
        y * y,
    ]
    assert_allclose(table.se[:3, -1] ** 2, factors * scales[:3] ** 2 / FLOODS.size, rtol=2e-4)
    assert_allclose(table.efficiency[:3, -1], factors[0] / factors, rtol=2e-4)
    assert np.isnan(table.se[4]).all()


def test_higher_pwms_side_by_side():
    table = compare(genextreme_kappa, FLOODS, [{"method": "hpwm", "eta": eta} for eta in range(5)])
    assert table.method == tuple(f"hpwm(eta={eta})" for eta in range(5))
    assert_allclose(table.params[0], (-0.201215101, 874.488502, 262.26966))
    alone = analyze(genextreme_kappa, FLOODS, "hpwm", eta=4)
    assert_allclose(table.sef[4], alone.goodness_of_fit(1).sef)
    assert_allclose(table.se[4, 3:], alone.return_levels(interval="delta").se)


def test_a_method_that_cannot_fit_keeps_its_row():
    with pytest.warns(FitWarning, match="too short"):
        table = compare(gevmin, [3, 9, 4, 7, 5.5], ["pwm", "hpwm", "mix"])
    assert np.isfinite(table.levels[0]).all() and np.isnan(table.levels[1:]).all()
    assert "needs 6 or more" in table.note[1] and "nothing for minima" in str(table)
    with pytest.raises(ValueError, match="Unknown method"):
        compare(gevmin, FLOODS, ["best"])


def test_rivals():
    fit = genextreme_kappa.fit(FLOODS, method="pwm")
    rivals = [stats.genextreme(*fit), stats.pearson3(*stats.pearson3.fit(FLOODS))]
    frame = compare(genextreme_kappa, [*FLOODS, np.nan], ["pwm"], rivals=rivals).to_pandas()
    assert frame.method.tolist() == ["pwm", "genextreme", "pearson3"]
    assert_allclose(*frame[["sef", "mard", "level_100"]].values[:2])
    assert "Missing years left out: 1." in frame.attrs["notes"]
    with pytest.raises(TypeError, match="frozen"):
        compare(genextreme_kappa, FLOODS, rivals=[stats.pearson3])


def test_the_wakeby_experiment():
    def wakeby(p):
        return 1 - (1 - p) ** 16 - 10 * (1 - (1 - p) ** -0.04)

    methods = ["pwm", {"method": "hpwm", "eta": 3}, "mom"]
    study = simulate(genextreme_kappa, wakeby, 30, 20_000, return_periods=[50], methods=methods)
    published = [[0.457, 0.146, 0.480], [0.445, 0.048, 0.448], [0.437, 0.162, 0.466]]
    # Each figure has a standard error of about 0.46 / sqrt(20000) = 0.0033.
    assert_allclose(np.transpose([study.se, -study.bias, study.rmse]), published, atol=0.01)
    assert_allclose(study.efficiency, (study.rmse[0] / study.rmse) ** 2)
    assert study.target == (50, 50, 50)


def test_the_gumbel_study():
    methods = ["mle", "mom", "entropy", "pwm"]
    parent = genextreme_kappa(0, scale=15.3, loc=48.5)
    frame = simulate(
        genextreme_kappa, parent, 50, 5000, methods=methods, fkappa=0, relative=True
    ).to_pandas()
    assert list(frame) == ["method", "target", "bias", "se", "rmse", "efficiency", "failed"]
    assert frame.target.tolist() == ["loc", "scale", 100] * 4
    assert_allclose(frame.rmse[frame.target == "scale"], [11, 14.5, 11.5, 12.6], atol=0.5)


def test_minima_are_scored_in_the_lower_tail():
    study = simulate(gevmin, gevmin(0.3, 10, 3), 2000, 50, methods=["pwm"])
    assert study.target == ("kappa", "loc", "scale", 100)
    assert (study.rmse < 0.2).all()


def test_failures_are_counted():
    study = simulate(genextreme_kappa, lambda p: np.floor(2 * p), 3, 400, methods=["mom"])
    assert stats.binomtest(int(study.failed[0]), 400, 0.25).pvalue > 0.01  # all three values equal


def test_progress_and_bad_parents(capsys):
    simulate(gevmin, stats.norm(), 10, 20, methods=["pwm"], progress=True)
    analyze(gevmin, simulated(gevmin)).goodness_of_fit(30, progress=True)
    shown = capsys.readouterr().err
    assert "20/20" in shown and "30/30" in shown
    with pytest.raises(TypeError, match="frozen"):
        simulate(gevmin, gevmin, 10)
    with pytest.raises(ValueError, match="finite value"):
        simulate(gevmin, lambda p: 1.0, 10)
