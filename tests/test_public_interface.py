"""Public names, signatures, flags and codes are permanent. `public-interface.txt` lists them."""

import argparse
import dataclasses
import inspect
from pathlib import Path

import xarray as xr
from scipy import stats

import gevstats
from gevstats import genextreme_kappa, results
from gevstats._cli.options import make_parser
from gevstats._estimators.table import METHODS
from tests.support import FLOODS


def signature(name, function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return f"{name}{inspect.Signature(bare)}"


def members(name, thing, inherited=None):
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    own = {*fields, *dir(thing)} - (set(dir(inherited)) - {"fit"})
    for member in sorted(member for member in own if not member.startswith("_")):
        value = getattr(thing, member)
        if inspect.ismethod(value):
            yield signature(f"{name}.{member}", value)
        else:
            yield f"{name}.{member} {' '.join(getattr(value, '_fields', ()))}".strip()


def interface():
    for name in gevstats.__all__:
        value = getattr(gevstats, name)
        yield signature(name, value) if inspect.isfunction(value) else name
    yield from (f"results.{name}" for name in gevstats.results.__all__)
    yield from members("dist", genextreme_kappa, stats.genextreme)
    yield from members("frozen", genextreme_kappa(0), stats.genextreme(0))
    analysis = gevstats.analyze(genextreme_kappa, FLOODS)
    trend = gevstats.regress(genextreme_kappa, FLOODS, {"t": range(24)}, loc="t")
    region = gevstats.pool_sites(genextreme_kappa, {i: FLOODS[i:] for i in range(5)})
    for result in (
        analysis,
        analysis.return_levels(),
        analysis.return_periods(2000),
        analysis.parameter_intervals(),
        analysis.goodness_of_fit(9),
        gevstats.with_history(genextreme_kappa, FLOODS, censor=700),
        gevstats.screen(FLOODS),
        gevstats.compare(genextreme_kappa, FLOODS, ["pwm"], return_periods=[100]),
        gevstats.simulate(genextreme_kappa, genextreme_kappa(0), 20, 5),
        trend,
        trend.at(t=0),
        trend.attribution(2000, {"t": 23}, {"t": 0}, n_resamples=99),
        trend.design_life({"t": range(9)}, risk=0.1, n_resamples=99),
        region,
        region.sites,
        region.tests(),
    ):
        yield from members(type(result).__name__, result)
        yield f"{type(result).__name__} columns: {' '.join(result.to_pandas())}"
    for name, method in METHODS.items():
        yield f"method {name} {' '.join(o for o in method.options if o != 'start')}".strip()

    series = xr.DataArray(FLOODS, dims="year")
    grid = gevstats.fit_grid(genextreme_kappa, series, "year")
    yield f"grid {' '.join(grid)}"
    yield f"grid levels {' '.join(gevstats.grid_levels(grid, 10))}"
    changing = gevstats.regress_grid(genextreme_kappa, series, "year", {"t": range(24)}, loc="t")
    yield f"grid with covariates {' '.join(changing)}"
    for code, meaning in zip(
        grid.status.flag_values, grid.status.flag_meanings.split(), strict=True
    ):
        yield f"status {code} {meaning}"
    actions = make_parser()._actions
    commands = next(a for a in actions if isinstance(a, argparse._SubParsersAction)).choices
    for name, flags in [("gevstats", actions), *((k, v._actions) for k, v in commands.items())]:
        yield from (f"{name} {flag}" for action in flags for flag in action.option_strings)


def test_the_interface_is_as_pinned():
    pinned = Path(__file__).with_name("public-interface.txt").read_text().splitlines()
    assert list(interface()) == pinned


def test_nothing_else_is_public():
    assert [name for name in dir(gevstats) if not name.startswith("_")] == sorted(gevstats.__all__)
    assert dir(gevstats.gevmin) == dir(genextreme_kappa)


def test_signatures_are_readable():
    for name, method in inspect.getmembers(genextreme_kappa, inspect.ismethod):
        assert name.startswith("_") or len(str(inspect.signature(method))) < 400
    for name, function in inspect.getmembers(gevstats, inspect.isfunction):
        assert "._" not in str(inspect.signature(function)), name
    for kind in results.__all__:
        for name, method in inspect.getmembers(getattr(results, kind), inspect.isfunction):
            assert name.startswith("_") or "gevstats._" not in str(inspect.signature(method)), name


if __name__ == "__main__":  # python -m tests.test_public_interface > tests/public-interface.txt
    print(*interface(), sep="\n")
