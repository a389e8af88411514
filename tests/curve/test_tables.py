"""What all results have in common."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gevstats import analyze, compare, genextreme_kappa, gevmin, screen, simulate
from gevstats._display.table import format_number
from tests.support import FLOODS

RECORD = pd.Series([*FLOODS, np.nan], name="<script>flow</script> in $ or $")
ANALYSIS = analyze(genextreme_kappa, RECORD, "hpwm", eta=1)
RESULTS = {
    "analysis": lambda: ANALYSIS,
    "levels": ANALYSIS.return_levels,
    "parameters": ANALYSIS.parameter_intervals,
    "goodness": lambda: ANALYSIS.goodness_of_fit(19),
    "screening": lambda: screen(RECORD),
    "comparison": lambda: compare(
        genextreme_kappa, RECORD, rivals={"<script>": genextreme_kappa(0, 900, 300)}
    ),
    "study": lambda: simulate(gevmin, gevmin(0.3), 24, 20),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_results_print_render_convert_and_stay_as_they_are(kind):
    result = RESULTS[kind]()
    text, html = str(result), result._repr_html_()
    assert "n = 24" in text and "<table>" in html
    assert "<script>" not in html and "$ or $" not in html
    if kind != "study":
        assert RECORD.name in text and "Missing years left out: 1" in text
    assert len(result.to_pandas()) >= 3
    assert str(pickle.loads(pickle.dumps(result))) == text
    with pytest.raises(AttributeError):
        result.title = ""
    arrays = [value for value in vars(result).values() if isinstance(value, np.ndarray)]
    assert not any(array.flags.writeable for array in arrays)


def test_a_table_says_what_it_is():
    lines = str(ANALYSIS.return_levels([2, 1000], 0.975, "delta")).splitlines()
    assert lines[0].endswith("genextreme_kappa by hpwm(eta=1), n = 24")
    assert lines[1] == "Return levels with 97.5% delta intervals"
    assert len({len(line) for line in lines[2:5]}) == 1


def test_the_callers_arrays_are_neither_frozen_nor_shared():
    data, periods = FLOODS.copy(), np.array([2.0, 10.0])
    analysis = analyze(genextreme_kappa, data)
    before = str(analysis.return_levels(periods))
    data[:], periods[:] = 0, [2, 10]
    assert str(analysis.return_levels(periods)) == before


def test_forms_of_a_record():
    for data in (pd.DataFrame({"q": FLOODS}), xr.DataArray(FLOODS, name="q")):
        assert analyze(genextreme_kappa, data).title == "q: genextreme_kappa by pwm, n = 24"
    assert analyze(genextreme_kappa, np.ma.masked_greater(FLOODS, 2000)).n_missing == 1
    with pytest.raises(ValueError, match="one record"):
        analyze(genextreme_kappa, FLOODS.reshape(2, 12))
    with pytest.raises(TypeError, match="first argument"):
        analyze(FLOODS, genextreme_kappa)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (135.3316, 75.8, "135.3"),
        (119825.85, 16806, "119826"),
        (1e9 + 1.234, 2, "1000000001.23"),
        (-1e-9, 0.2, "0.000"),
        (1.23456e-150, 3e-151, "1.235e-150"),
        (0.0123456, None, "0.01235"),
        (np.inf, 1, "inf"),
    ],
)
def test_digits_follow_the_scale(value, unit, text):
    assert format_number(value, unit) == text
