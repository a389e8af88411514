"""Store every result of 0.2.0 or later, each beside what the release itself makes of it."""

import contextlib
import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

import gevstats
from gevstats import analyze, compare, gevmin, pool_sites, regress, with_history
from gevstats import genextreme_kappa as gev
from tests.released import uses

YEARS = pd.Index(range(1981, 2021), name="year")
FLOODS = pd.Series(stats.genextreme.rvs(-0.1, 1000, 300, 40, random_state=1), YEARS, name="flow")
LOWS = pd.Series(-stats.genextreme.rvs(0.4, -240, 60, 40, random_state=2), YEARS, name="low flow")
DRY = (LOWS - 150).clip(lower=0)
GAPS = FLOODS.drop(1990).mask(lambda flow: flow.index == 2000)
DATED = FLOODS.set_axis(pd.date_range("1981-03-01", periods=40, freq="YS-MAR"))
MONTHLY = FLOODS.set_axis(pd.date_range("2001-01-01", periods=40, freq="MS"))
WARMING = pd.DataFrame({"gmst": np.linspace(0, 1, 40) ** 2, "enso": np.sin(range(40))}, YEARS)

COMMANDS = {
    "trend": "maxima floods.csv --trend --at-year 2010 --periods-of 2000",
    "history": "maxima floods.csv --event 1872:3000:3600 --event 1927:2900 "
    "--threshold 1850:1980:2500 --censor 800",
    "peaks": "maxima peaks.rdb --threshold 1890:1950:3500 --censor mgbt",
    "prior": "maxima floods.csv --prior 500:4000:500 --aep 0.1 0.01 --predictive",
    "blocks": "maxima floods.csv --block-years 1/3 --method hpwm --eta 1 --ari 1 50",
    "dry": "minima dry.csv --zeros --interval bootstrap --seed 1",
    "daily": "minima daily.csv --window 7 --year-start 4 --method mle --fkappa 0 --interval delta",
}
COMMANDS_SINCE_0_3 = {
    "over a threshold": "maxima daily.csv --per-year 2 --periods-of 700",
    "durations": "durations daily.csv --durations 1D 2D 5D --step 1D",
    "observations": "maxima daily.csv --year-start 4 --observations",
    "history and trend": "maxima floods.csv --trend --event 1927:2900 --threshold 1900:1980:2500",
}


def commands_of(version):
    return COMMANDS | ({} if version == "0.2.0" else COMMANDS_SINCE_0_3)


def usgs_peaks():
    codes, since = {1900: "7", 2001: "4", 2002: "8"}, {2020: 1970}
    lines = ["agency_cd|site_no|peak_dt|peak_va|peak_cd|year_last_pk", "5s|15s|10d|8s|33s|4s"]
    # Whole numbers would have a tie, which 0.2.0 spread over the smallest gap, not the usual one.
    for year, flow in {1900: 4000, **FLOODS.round(1), 2020: 3200}.items():
        lines.append(f"USGS|1|{year}-03-01|{flow}|{codes.get(year, '')}|{since.get(year, '')}")
    return "\n".join(lines).replace("|", "\t")


def histories():
    events = {1872: (3000, 3600), 1900: (2900, None), 1927: 2900}
    peaks = gevstats.read_record(io.StringIO(usgs_peaks()))
    return {
        "events": with_history(gev, FLOODS, events, [(1850, 1919, 2800), (1920, 1980, 2300)]),
        "exact": with_history(gev, GAPS, {1990: 1500}),
        "censor": with_history(gev, FLOODS.to_numpy(), censor=800),
        "mgbt": with_history(gev, FLOODS.mask(YEARS < 1984, FLOODS / 20), censor="mgbt"),
        "codes": with_history(gev, peaks, thresholds=[(1890, 1950, 3500)]),
        "droughts": with_history(gevmin, LOWS, {1934: 40}, [(1900, 1980, 70)], censor=280),
    }


def analyses():
    methods = ["mle", "gmle", "mps", "pwm", "lmom", "hpwm", "mom", "mm", "entropy", "cml", "mix"]
    methods += ["pwm-raynal", "pwm-hosking", "pwm-approx", "hpwm-approx", "mom-approx"]
    priors = {"kappa": stats.norm(-0.1, 0.1), 500: stats.norm(4000, 500)}
    censored = stats.CensoredData(FLOODS[5:], left=[800, 800], right=[2000], interval=[[900, 1100]])
    past = histories()
    return {
        **{method: analyze(gev, FLOODS, method) for method in methods},
        "kappa prior": analyze(gevmin, LOWS, "gmle", prior=stats.norm(0.4, 0.3)),
        "level prior": analyze(gev, FLOODS, "gmle", prior={100: gev(0, 2800, 300)}),
        "priors with history": analyze(gev, past["events"], "gmle", prior=priors),
        "bounds": analyze(gev, FLOODS, "mle", kappa_bounds=(0.3, 0.5)),
        "start": analyze(gev, FLOODS, "mle", loc=900, optimizer="fmin"),
        "fixed kappa": analyze(gev, GAPS, "mle", fkappa=0),
        "fixed loc": analyze(gev, DATED, floc=0),
        "fixed scale": analyze(gevmin, LOWS.tolist(), "mom", fscale=60),
        "orders": analyze(gevmin, LOWS, orders=(0, 1, 3)),
        "zeros": analyze(gevmin, DRY, zeros=True),
        "zeros by mle": analyze(gevmin, DRY, "mle", zeros=True),
        "blocks": analyze(gev, MONTHLY, "hpwm", eta=1, block_years=1 / 12),
        "censored": analyze(gev, censored, "mle"),
        "quantile": analyze(gev, [71.4, 110.5, 169.4], "quantile", aep=[0.5, 0.1, 0.01]),
        "exact history": analyze(gev, past["exact"]),
        "codes": uses.fit_history(past["codes"]),
        "droughts": uses.fit_history(past["droughts"]),
    }


def regressions():
    return {
        "loc": regress(gev, GAPS, loc="year"),
        "scale": regress(gev, FLOODS.to_numpy(), {"gmst": WARMING.gmst.to_numpy()}, scale="gmst"),
        "several": regress(gev, FLOODS, WARMING, loc=["gmst", "enso"], scale="gmst"),
        "proportional": regress(gev, FLOODS, WARMING, proportional="gmst"),
        "fixed kappa": regress(gev, DATED, loc="year", fkappa=0),
        "minima": regress(gevmin, LOWS, WARMING.gmst, loc="gmst"),
    }


def regions():
    values = stats.genextreme.rvs(-0.1, 40, 12, size=(40, 6), random_state=1)
    return {
        "table": pool_sites(gev, pd.DataFrame(values, YEARS, list("ABCDEF"))),
        "minima": pool_sites(gevmin, {1: LOWS, 2: 2 * LOWS[10:], 3: LOWS[:25]}, correlation=0.3),
    }


def others():
    rivals = {"Gumbel": stats.gumbel_r(1000, 300), "function": stats.norm(1100, 400).ppf}
    methods = ["pwm", "gmle", {"method": "hpwm", "eta": 1}]
    return {
        "maxima": gev,
        "minima": gevmin,
        "frozen maxima": gev(-0.1, 1000, 300),
        "frozen minima": gevmin(kappa=0.5, loc=240, scale=75),
        "screening": gevstats.screen(GAPS),
        "screening of blocks": gevstats.screen(MONTHLY, block_years=1 / 12),
        "rivals": compare(gev, FLOODS, methods, rivals=rivals),
        "zeros": compare(gevmin, DRY, ["pwm", "mle"], zeros=True),
        "history": compare(gev, histories()["events"], ["mle", "pwm"], rivals=rivals),
        "study": gevstats.simulate(gev, gev(-0.1), 30, 50),
        "relative study": gevstats.simulate(gevmin, gevmin(0.4, 240, 60), 30, 50, relative=True),
    }


def answers():
    """What the verbs of analyses, regressions and regions return."""
    fits, models, region = analyses(), regressions(), regions()["table"]
    mle, trend = fits["mle"], models["loc"]
    found = {
        "profile": mle.return_levels(aep=[0.1, 0.01], interval="profile"),
        "bootstrap": fits["pwm"].return_levels(ari=[1, 50], interval="bootstrap", **uses.FEW),
        "no interval": fits["quantile"].return_levels(),
        "delta": trend.parameter_intervals(interval="delta"),
        "sites": region.sites,
        "check": region.tests(50).h1,
        "test": trend.lr_test,
        "drought": uses.VERBS["Regression"]["attribution"](models["minima"]),
        "ratio": uses.VERBS["Regression"]["attribution"](trend).ratio,
        **{name: uses.VERBS["Regression"]["at"](model) for name, model in models.items()},
    }
    parents = {"mle": mle, "gmle": fits["gmle"], "zeros": fits["zeros"], "trend": trend}
    for name, parent in {**parents, "climate": found["loc"], "region": region}.items():
        for label, verb in uses.VERBS[kind_of(parent)].items():
            if not label.startswith("plot"):
                with contextlib.suppress(ValueError):
                    found[f"{label} of {name}"] = verb(parent)
    return found


def daily_flows():
    days = pd.date_range("1991-04-01", "2011-03-31", name="date")
    flows = stats.lognorm.rvs(0.5, scale=100, size=days.size, random_state=3)
    return pd.Series(flows, days, name="flow")


def added_in_0_3():
    daily = daily_flows()
    gappy = daily.round().mask(daily.index.year == 2000)
    far = daily.mask(daily.index == "1995-06-01", 8888)
    peaks = {
        "peaks": gevstats.peaks_over(daily),
        "rounded peaks": gevstats.peaks_over(gappy, window=3, months=[5, 6, 7, 8]),
        "low peaks": gevstats.peaks_under(daily.rename("low flow"), per_year=2),
        "listed peaks": gevstats.peaks_over(FLOODS.to_numpy(), 800, years=20),
    }
    depths = pd.DataFrame({"1h": FLOODS / 50, "3h": np.roll(FLOODS, 1) / 30, "24h": GAPS / 12})
    curves = gevstats.fit_durations(depths, step="1h")
    region = regions()["table"]
    published = pool_sites(gev, summaries=region.sites)
    historic = regress(gev, histories()["events"], loc="year", prior=stats.norm(-0.1, 0.1))
    from_days = analyze(gev, gevstats.annual_maxima(far))
    return {
        **peaks,
        "peaks by pwm": analyze(gev, peaks["rounded peaks"]),
        "peaks by mle": analyze(gev, peaks["peaks"], "mle"),
        "thresholds": peaks["peaks"].thresholds(**uses.FEW),
        "durations": curves,
        "durations with a fixed shape": gevstats.fit_durations(depths, fkappa=-0.1),
        "depths": curves.return_levels(ari=[1, 50], predictive=True, **uses.FEW),
        "one kappa": curves.goodness_of_fit(19),
        "one duration": curves.at("1h"),
        "between durations": curves.at("2h", intensity=True),
        "site": region.at("B"),
        "ungauged site": region.at(mean=50),
        "published": published,
        "history and a trend": historic,
        "history in one climate": historic.at(year=2000),
        "from days": from_days,
        "observations": from_days.observations,
        "named rivals": compare(gev, FLOODS, ["pwm"], rivals=["lp3", "glo"]),
    }


def kind_of(result):
    # Several kinds are a Curve too, so that comes last.
    kinds = sorted(set(gevstats.results.__all__) - {"Result"}, key=lambda name: name == "Curve")
    return next(name for name in kinds if isinstance(result, getattr(gevstats.results, name)))


def store_result(name, result):
    kind = kind_of(result)
    folder = Path("results", kind)
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"{name}.pickle").open("xb") as file:
        pickle.dump(result, file)
    expected = {"itself": uses.plain(result), "verbs": {}}
    for label, verb in uses.verbs_of(kind).items():
        with contextlib.suppress(ValueError):  # A later release may do what this one refuses.
            expected["verbs"][label] = uses.outcome(verb, result)
    (folder / f"{name}.json").write_text(json.dumps(expected))


def store_grids():
    cells = stats.genextreme.rvs(-0.1, 40, 12, size=(40, 2, 3), random_state=0)
    cells[:, 0, 0], cells[:, 0, 1] = np.nan, 1.0
    coords = {"year": YEARS, "lat": [50.0, 51.0], "lon": [4.0, 5.0, 6.0]}
    rain = xr.DataArray(cells, coords, name="rain", attrs={"units": "mm"})
    grids = {
        "pwm": gevstats.fit_grid(gev, rain, "year"),
        "orders": gevstats.fit_grid(gev, rain, "year", "hpwm", eta=1, block_years=1 / 3),
        "fixed": gevstats.fit_grid(gev, rain, "year", "mle", fkappa=0),
        "zeros": gevstats.fit_grid(gevmin, rain.where(rain > 32, 0), "year", zeros=True),
        "trend": gevstats.regress_grid(gev, rain, "year", WARMING, loc="gmst", scale="enso"),
        "proportional": gevstats.regress_grid(gev, rain, "year", WARMING, proportional="gmst"),
    }
    if gevstats.__version__ != "0.2.0":
        kept = {"keep_data": True}
        grids["kept"] = gevstats.fit_grid(
            gev, rain, "year", "mle", kappa_bounds=(-0.5, 0.5), **kept
        )
        grids["kept prior"] = gevstats.fit_grid(gev, rain, "year", "gmle", **kept)
        grids["kept trend"] = gevstats.regress_grid(gev, rain, "year", WARMING, loc="gmst", **kept)
    Path("grids").mkdir()
    for name, grid in grids.items():
        grid.to_netcdf(f"grids/{name}.nc")
        Path(f"grids/{name}.json").write_text(json.dumps(uses.use_grid(grid)))


def store_reports():
    daily_flows().to_csv("daily.csv")
    DRY.to_csv("dry.csv")
    FLOODS.to_csv("floods.csv")
    Path("peaks.rdb").write_text(usgs_peaks())
    Path("reports").mkdir()
    for name, command in commands_of(gevstats.__version__).items():
        for form in ("csv", "json"):
            Path(f"reports/{name}.{form}").write_text(uses.run(f"{command} --format {form}"))


def store():
    groups = [histories, analyses, regressions, regions, others, answers]
    if gevstats.__version__ != "0.2.0":
        groups.append(added_in_0_3)
    for group in groups:
        for name, result in group().items():
            store_result(name, result)
    store_grids()
    store_reports()
