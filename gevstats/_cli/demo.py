"""`gevstats demo`: two published summaries and a simulated record. It needs no extra."""

from gevstats import analyze, compare, genextreme_kappa, gevmin
from gevstats._display.table import Table
from gevstats._distributions.gev import GEV
from gevstats._formulas.periods import RETURN_PERIODS


def _published(title: str, dist: GEV, params: tuple[float, float, float]) -> str:
    levels = dist.return_level(RETURN_PERIODS, *params)
    table = Table({"period": RETURN_PERIODS, "level": levels}, {"level": params[2]})
    kappa, loc, scale = params
    return f"{title}\nkappa {kappa:.4f}, loc {loc:.4f}, scale {scale:.4f}\n{table.text()}"


def demo() -> str:
    villalba = gevmin.from_pwms([0.3306, 0.1240, 0.0469], orders=(0, 1, 3), method="pwm-raynal")
    ladson = genextreme_kappa.from_quantiles([71.4, 110.5, 169.4], aep=[0.5, 0.1, 0.01])
    parent = genextreme_kappa(-0.1, 1000, 300)
    floods = parent.rvs(size=50, random_state=1)
    methods = compare(genextreme_kappa, floods, return_periods=[10, 100])._tables()
    return "\n\n".join(
        [
            _published(
                "Villalba: one-day low flow in m3/s, from Raynal-Villasenor's PWMs",
                gevmin,
                villalba,
            ),
            _published(
                "Ladson: 24-hour rainfall in mm, from three quantiles", genextreme_kappa, ladson
            ),
            f"50 simulated floods from {parent}, whose 100-year level is "
            f"{parent.return_level(100):.0f}\n{methods[0].text()}",
            methods[1].text(),
            str(analyze(genextreme_kappa, floods).return_levels([10, 100])),
        ]
    )
