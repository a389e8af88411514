"""Many series at once."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from gevstats import FitWarning, genextreme_kappa, gevmin
from tests.support import FLOODS, assert_params, quiet_fit, simulated


@pytest.mark.parametrize("axis", [0, 1, 2, -1])
def test_any_axis(axis):
    data = simulated(size=(12, 13, 14))
    truth = np.apply_along_axis(lambda x: quiet_fit(gevmin, x, method="mom"), axis, data)
    assert_allclose(quiet_fit(gevmin, data, method="mom", axis=axis), np.moveaxis(truth, axis, 0))


def test_more_series_than_one_chunk_holds():
    data = simulated(size=(9000, 30))
    data[::7, 3] = np.nan
    for method in ("pwm", "mle"):
        batch = np.array(
            quiet_fit(genextreme_kappa, data, method=method, axis=1, nan_policy="omit")
        )
        for i in (0, 1, 4095, 4096, 8998, 8999):
            alone = quiet_fit(genextreme_kappa, data[i], method=method, nan_policy="omit")
            assert_params(batch[:, i], alone, 1e-7)


def test_one_warning_counts_the_causes():
    data = np.tile(FLOODS, (5, 1))
    data[1:3] = 4
    data[3, 2:] = np.nan
    data[4] = [0] * 23 + [1]
    with pytest.warns(FitWarning) as caught:
        params = np.array(genextreme_kappa.fit(data, method="pwm", axis=1, nan_policy="omit"))
    assert len(caught) == 1
    for part in [
        "5 series, 4 have no fit",
        "2 with no fit: the data are constant",
        "1 with no fit: there are too few",
        "1 with no fit: no GEV",
    ]:
        assert part in str(caught[0].message)
    assert np.isnan(params[:, 1:]).all()
    assert_params(params[:, 0], (-0.201215101, 874.488502, 262.26966), 1e-8)


def test_propagate_is_silent_and_masks_are_always_left_out():
    data = np.ma.masked_array(np.tile([*FLOODS, np.nan], (2, 1)))
    data[0, -1] = np.ma.masked
    params = np.array(genextreme_kappa.fit(data, axis=1, nan_policy="propagate"))
    assert_params(params[:, 0], (-0.224860135, 877.713984, 254.223334), 1e-7)
    assert np.isnan(params[:, 1]).all()


def test_fixed_parameters_broadcast():
    kappas = np.array([[-0.1], [0.0]])
    params = np.array(genextreme_kappa.fit([FLOODS, 2 * FLOODS, FLOODS], axis=1, fkappa=kappas))
    assert params.shape == (3, 2, 3)
    assert_params(params[:, 1, 1], (0, *stats.gumbel_r.fit(2 * FLOODS)), 1e-8)
    with pytest.raises(ValueError, match="do not broadcast"):
        genextreme_kappa.fit([FLOODS] * 3, axis=1, fkappa=[0, 0.1])
    with pytest.warns(FitWarning, match="1 with no fit: a fixed parameter is NaN"):
        genextreme_kappa.fit([FLOODS] * 2, axis=1, fkappa=[0, np.nan])


def test_a_batch_has_one_warning_that_names_each_status():
    data = [FLOODS, np.ones(24), np.append(FLOODS[:2], np.full(22, np.nan))]
    with pytest.warns(FitWarning, match="^Of 3 series, 2 have no fit") as caught:
        genextreme_kappa.fit(data, axis=1, nan_policy="omit")
    assert [warning.message.name for warning in caught] == ["series_need_care"]
    bullets = [line for line in str(caught[0].message).splitlines() if line.startswith("- ")]
    assert [line.split()[-1] for line in bullets] == ["[too_few_values]", "[constant_data]"]


def test_empty_batches():
    assert np.shape(gevmin.fit(np.empty((0, 30)), axis=1)) == (3, 0)
    with pytest.warns(FitWarning, match="too few"):
        assert np.isnan(gevmin.fit(np.empty((2, 0)), axis=1)).all()


def test_an_optimizer_runs_on_each_series():
    data = [FLOODS, FLOODS / 1000]
    params = genextreme_kappa.fit(data, axis=1, optimizer=optimize.fmin)
    assert_allclose(params, genextreme_kappa.fit(data, axis=1), rtol=2e-3)


def test_progress_is_shown_only_on_request(capsys):
    genextreme_kappa.fit([FLOODS] * 3, axis=1)
    assert capsys.readouterr() == ("", "")
    genextreme_kappa.fit([FLOODS] * 3, axis=1, progress=True)
    assert "3/3" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::gevstats.FitWarning")
@pytest.mark.parametrize("method", ["percentile", "BCa"])
def test_scipy_bootstrap(method):
    options = {"n_resamples": 99, "method": method, "rng": 1}
    data = (simulated(size=60),)
    batch = stats.bootstrap(data, genextreme_kappa.fit, **options)
    looped = stats.bootstrap(data, lambda x: genextreme_kappa.fit(x), vectorized=False, **options)
    assert_allclose(batch.confidence_interval, looped.confidence_interval, rtol=1e-6)


@pytest.mark.parametrize("method", ["pwm", "mle", "mps"])
@pytest.mark.parametrize(
    ("dist", "season"), [(genextreme_kappa, "summer_max"), (gevmin, "winter_min")]
)
def test_real_stations(data_dir, dist, season, method):
    table = pd.read_csv(
        data_dir / "many" / f"ushcn_{season}_temperature_degF_wide.csv", index_col=0
    )
    params = np.array(quiet_fit(dist, table, method=method, axis=0, nan_policy="omit"))
    assert params.shape == (3, 424)
    assert np.isfinite(params).all()
    for i in range(0, 424, 15):
        assert_params(params[:, i], quiet_fit(dist, table.iloc[:, i].dropna(), method=method), 1e-7)
