"""Public names, signatures, flags and codes are permanent. `public-interface.txt` lists them."""

import argparse
import dataclasses
import inspect
import subprocess
from pathlib import Path

import pytest
import xarray as xr
from scipy import stats

import gevstats
from gevstats import genextreme_kappa, results
from gevstats._cli.options import make_parser
from gevstats._estimators.table import METHODS
from tests.support import FLOODS, RELEASES, catalogue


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
    peaks = gevstats.peaks_over(FLOODS, 500, years=12)
    curves = gevstats.fit_durations({"1h": FLOODS, "2h": 1.5 * FLOODS})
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
        region.at(0),
        region.sites,
        region.tests(),
        peaks,
        peaks.thresholds(n_resamples=99),
        curves,
        curves.return_levels(n_resamples=99),
        curves.goodness_of_fit(9),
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
    yield from (f"Note.{part}" for part in ("name", "finding", "remedies"))
    yield from sorted({f"note {entry.name}" for entry in catalogue()})
    actions = make_parser()._actions
    commands = next(a for a in actions if isinstance(a, argparse._SubParsersAction)).choices
    for name, flags in [("gevstats", actions), *((k, v._actions) for k, v in commands.items())]:
        yield from (f"{name} {flag}" for action in flags for flag in action.option_strings)


def keeps(released, line):
    """May `line` stand for a released one? It may gain optional keywords, columns and defaults."""
    if "(" not in released or "(" not in line:
        return f"{line} ".startswith(f"{released} ")
    (name, old), (own, new) = (parsed(each) for each in (released, line))
    positional = [
        [p.name for p in each.values() if p.kind < p.VAR_POSITIONAL] for each in (old, new)
    ]
    return (
        name == own
        and positional[1][: len(positional[0])] == positional[0]
        and all(k in new and new[k].kind == p.kind for k, p in old.items())
        and all(p.default in (p.empty, new[k].default) for k, p in old.items())
        and all(p.default is not p.empty for k, p in new.items() if k not in old)
    )


def parsed(line):
    name, parameters = line.split("(", 1)
    return name, inspect.signature(eval(f"lambda {parameters[:-1]}: None")).parameters


def test_the_interface_is_as_pinned():
    pinned = Path(__file__).with_name("public-interface.txt").read_text().splitlines()
    assert list(interface()) == pinned


@pytest.mark.parametrize(
    ("released", "line", "kept"),
    [
        ("f(a, *, b=1)", "f(a, *, c=2, b=1)", True),
        ("f(a, b)", "f(a, b=None, *, c=None)", True),
        ("T columns: a b", "T columns: a b c", True),
        ("f(a, b=1)", "f(a, c=2, b=1)", False),
        ("f(a, b=1)", "f(a, b=2)", False),
        ("f(a, b=1)", "f(a, *, b=1)", False),
        ("f(a)", "f(a, *, b)", False),
        ("T columns: a b", "T columns: a c b", False),
        ("gevstats --eta", "gevstats --eta2", False),
    ],
)
def test_what_a_released_line_may_gain(released, line, kept):
    assert keeps(released, line) == kept


@pytest.mark.released
@pytest.mark.parametrize("commit", RELEASES)
def test_every_released_line_is_kept(commit):
    show = ["git", "show", f"{commit}:tests/public-interface.txt"]
    shown = subprocess.run(show, cwd=Path(__file__).parent, text=True, capture_output=True)
    if shown.returncode:
        pytest.skip(f"The git history does not reach {commit}")
    released = shown.stdout.splitlines()
    lines = list(interface())
    assert [old for old in released if not any(keeps(old, line) for line in lines)] == []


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
