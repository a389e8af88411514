"""The distributions inside xclim and pyextremes."""

import copy

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from gevstats import genextreme_kappa, peaks_over, peaks_under
from tests.support import FLOODS, assert_params

pytestmark = [pytest.mark.clients, pytest.mark.filterwarnings("ignore")]
MLE, PWM = (-0.224860135, 877.713984, 254.223334), (-0.201215101, 874.488502, 262.26966)
MM = (-0.0528061736, 895.067379, 308.903019)
YEARS = pd.date_range("2000-07-01", periods=24, freq="YS-JUL")


@pytest.mark.parametrize(("method", "truth"), [("ML", MLE), ("PWM", PWM), ("MM", MM)])
def test_xclim(method, truth):
    from xclim.indices import stats

    floods = xr.DataArray(
        [FLOODS, 2 * FLOODS], {"time": YEARS}, ("site", "time"), attrs={"units": "m3/s"}
    )
    params = stats.fit(floods, genextreme_kappa, method=method)
    assert_params(params.values[0], truth, 1e-7)
    level = genextreme_kappa.return_level(100, *truth)
    assert_allclose(
        stats.parametric_quantile(params, 0.99, genextreme_kappa), [[level], [2 * level]], rtol=1e-7
    )
    assert_allclose(stats.fa(floods, 100, genextreme_kappa, method=method)[0], level, rtol=1e-7)
    # Without the distribution, xclim looks its name up in scipy.stats.
    with pytest.raises(ValueError, match="not found"):
        stats.parametric_quantile(params, 0.99)


@pytest.mark.parametrize(("model", "truth"), [("MLE", MLE), ("Lmoments", PWM)])
def test_pyextremes(model, truth):
    from pyextremes import EVA

    eva = EVA.from_extremes(pd.Series(FLOODS, YEARS), method="BM", block_size="365.2425D")
    dist = copy.deepcopy(genextreme_kappa)  # pyextremes sets `badvalue` on what it is given.
    eva.fit_model(model, distribution=dist)
    assert_params(list(eva.model.fit_parameters.values()), truth, 1e-7)
    level, low, high = eva.get_return_value(100, alpha=0.9, n_samples=40)
    assert_allclose(level, genextreme_kappa.return_level(100, *truth), rtol=1e-6)
    assert low < level < high
    assert np.isnan(dist.return_level(100, np.nan))


@pytest.mark.parametrize("separation", ["1D", "36h", "7D"])
def test_pyextremes_finds_the_same_peaks(separation):
    from pyextremes import get_extremes

    hours = pd.date_range("2001", "2011", freq="h")
    values = np.convolve(np.random.default_rng(0).exponential(size=len(hours)), np.ones(12), "same")
    record = pd.Series(values.round(1), hours).drop(hours[5000:9000])
    for take, kind, threshold in [(peaks_over, "high", 25), (peaks_under, "low", 4)]:
        wanted = get_extremes(record, "POT", kind, threshold=threshold, r=separation)
        found = take(record, threshold, separation=separation).to_pandas()
        assert list(found.itertuples(index=False, name=None)) == list(wanted.items())
