"""Published values, reference fits of real records, and samples that break other packages."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from gevstats import FitWarning, genextreme_kappa, gevmin
from tests.support import FLOODS, assert_params, quiet_fit, read_series

HARD_CASES = json.loads((Path(__file__).parents[1] / "hard-cases.json").read_text())


@pytest.mark.parametrize(
    ("key", "kwds"),
    [
        ("pwm", {"method": "pwm"}),
        ("hpwm_eta3", {"method": "hpwm", "eta": 3}),
        ("pwm_orders_013", {"method": "pwm-raynal"}),
        ("pwm_orders_013", {"method": "pwm", "orders": (3, 0, 1)}),
        ("mom", {"method": "mom"}),
        ("mm", {"method": "MM"}),
    ],
)
def test_real_records(data_dir, key, kwds):
    fits = json.loads((data_dir / "fits.json").read_text())
    assert len(fits) == 14
    for name, fit in fits.items():
        assert_params(quiet_fit(*read_series(data_dir, name), **kwds), fit[key], 1e-6)


def test_real_records_by_likelihood(data_dir):
    for name, fit in json.loads((data_dir / "fits.json").read_text()).items():
        dist, data = read_series(data_dir, name)
        if fit["mle"] is None:
            with pytest.warns(FitWarning, match="no interior maximum.*kappa = 1.*'mps'"):
                params = dist.fit(data)
            assert_params(params, (1, data.mean(), data.mean() - data.min()), 1e-12)
            assert np.isfinite(dist.nnlf(params, data))
        else:
            params = dist.fit(data)
            assert_params(params, fit["mle"], 1e-6)
            assert_allclose(dist.nnlf(params, data), fit["mle_nll"], atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("max_salt_river_peak_flow", (-0.381612, 10301.19, 9468.73)),
        ("max_potomac_peak_flow", (-0.172233, 87882.78, 42572.04)),
    ],
)
def test_generalized_likelihood(data_dir, name, truth):
    dist, data = read_series(data_dir, name)
    assert_params(quiet_fit(dist, data, method="gmle"), truth, 1e-6)


@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["what"][:40])
def test_hard_cases(case):
    data = case.get("data") or stats.CensoredData(case["uncensored"], left=case["left"])
    for method in {"mle", "pwm", "mm"} & set(case):
        assert_params(quiet_fit(genextreme_kappa, data, method=method), case[method], 1e-6)
    if "mle must warn" in case["what"]:
        with pytest.warns(FitWarning, match="no interior maximum"):
            assert abs(genextreme_kappa.fit(data)[0]) == 1
    if "error" in case:
        for method in ("mle", "pwm"):
            with pytest.raises(ValueError, match="No fit"):
                genextreme_kappa.fit(data, method=method, nan_policy="omit")


def test_villalba():
    params = gevmin.from_pwms([0.3306, 0.1240, 0.0469], (0, 1, 3), method="pwm-raynal")
    assert_allclose(params, (0.451593, 0.370282, 0.156709), atol=5e-7)
    levels = gevmin.return_level([2, 5, 10, 20, 50, 100], 0.4534, 0.3687, 0.1561)
    assert_allclose(levels, [0.31599, 0.19882, 0.14852, 0.11396, 0.08311, 0.06718], atol=5e-6)


@pytest.mark.parametrize("params", [(-0.1451, 728.862, 330.266, 0), (-0.3253, 796.725, 218.628, 3)])
def test_higher_pwms_of_the_first_station(params):
    published = np.array([974.36, 620.58, 470.04, 384.59, 328.95, 289.61, 260.16])
    orders = params[3] + np.arange(3)
    assert_allclose(genextreme_kappa.pwm(orders, *params[:3]), published[orders], atol=0.03)


def test_ladson():
    params = genextreme_kappa.fit([71.4, 110.5, 169.4], method="quantile", aep=[0.5, 0.1, 0.01])
    assert_allclose(params, (-0.0888444919, 64.5243103, 18.4559710), rtol=3e-9)
    assert_allclose(genextreme_kappa.isf(0.02, *params), 150.59739, atol=5e-6)
    assert_allclose(genextreme_kappa.sf(140, *params), 0.0300862, atol=5e-8)


def test_bhunya_skewness():
    kappa = genextreme_kappa.from_moments(0, 1, [-0.63111, -0.06874, 0.637637, 1.910339, 13.48355])[
        0
    ]
    assert_allclose(kappa, [0.5, 0.3, 0.1, -0.1, -0.3], atol=2e-6)


# Mean, standard deviation, skewness, l2 / l1 and t3; then mom, mom-approx, pwm-hosking, pwm-approx.
CATCHMENTS = """
294.07 186.77 0.0576 0.37643 0.02229
    0.2593 226.1 184.6   0.2596 226.1 184.7   0.2450 221.8 191.4   0.2443 221.8 191.4
74.00 72.31 1.8284 0.47995 0.44987
    -0.0917 40.7 49.2    -0.0869 40.6 49.6    -0.3946 37.5 30.2    -0.3944 37.5 30.2
223.82 245.67 3.3964 0.46381 0.45905
    -0.1946 113.2 136.1  -0.1946 113.8 136.2  -0.4062 116.9 86.2   -0.4061 116.9 86.4
352.72 416.39 1.6875 0.60064 0.46854
    -0.0764 161.5 290.4  -0.0729 160.5 292.1  -0.4182 133.8 171.9  -0.4182 133.8 172.2
919.6 561.88 0.6347 0.34867 0.14711
    0.1007 680.9 491.2   0.1004 680.8 490.8   0.0360 660.3 477.7   0.0356 660.2 477.4
"""


@pytest.mark.parametrize("row", np.array(CATCHMENTS.split(), dtype=float).reshape(5, 17))
def test_bhunya_catchments(row):
    mean, std, skew, l_cv, t3 = row[:5]
    fits = [genextreme_kappa.from_moments(mean, std**2, skew, m) for m in ("mom", "mom-approx")]
    fits += [
        genextreme_kappa.from_lmoments(mean, l_cv * mean, t3, m)
        for m in ("pwm-hosking", "pwm-approx")
    ]
    assert (abs(np.array(fits) - row[5:].reshape(4, 3)) <= [5e-5, 0.05, 0.05]).all()


@pytest.mark.parametrize(
    ("mean", "std", "mom", "mix"),
    [(83.9, 36.3, (67.4, 28.5), (62.8, 28.3)), (238.0, 124.7, (181.4, 98.0), (192.8, 97.2))],
)
def test_bombay(mean, std, mom, mix):
    assert_allclose(
        genextreme_kappa.from_moments(mean, std**2 * 61 / 60, fkappa=0)[1:], mom, atol=0.05
    )
    assert_allclose(genextreme_kappa.from_moments(mean, std**2, method="mix")[1:], mix, atol=0.05)


def test_mix_depends_on_the_origin_and_says_so():
    summary = genextreme_kappa.from_moments(FLOODS.mean(), FLOODS.var(), method="mix")
    assert_params(genextreme_kappa.fit(FLOODS, method="mix"), summary, 1e-12)
    with pytest.warns(FitWarning, match="origin"):
        genextreme_kappa.fit(FLOODS + 1e4, method="mix")
    with pytest.raises(ValueError, match="nothing for minima"):
        gevmin.fit(FLOODS, method="mix")


@pytest.mark.parametrize("data", [FLOODS, -FLOODS, np.append(FLOODS, 1e6), [0, 1]])
def test_entropy_meets_its_two_conditions(data):
    _, loc, scale = genextreme_kappa.fit(data, method="entropy")
    z = (np.asarray(data) - loc) / scale
    assert_allclose([z.mean(), np.exp(-z).mean()], [np.euler_gamma, 1], rtol=1e-12)


def test_corrected_likelihood_follows_its_formula():
    n = FLOODS.size
    scale = stats.gumbel_r.fit(FLOODS)[1] * n / (n - 0.8)
    loc = scale * np.log(n / np.exp(-FLOODS / scale).sum()) - 0.7 * scale / n
    assert_params(genextreme_kappa.fit(FLOODS, method="cml"), (0, loc, scale), 1e-8)
