"""What `help` and a type checker tell a user."""

import pydoc
from typing import get_args

import pytest

import gevstats
from gevstats._estimators.table import METHODS
from gevstats._fitting.request import _SHAPE_KEYS
from gevstats._types import EstimatorOptions, MethodName, MomentMethod, PwmMethod
from tests.support import DISTS


@pytest.mark.parametrize("thing", [gevstats, *DISTS], ids=["gevstats", "maxima", "minima"])
def test_help_opens_with_what_a_user_needs(thing):
    lines = pydoc.render_doc(thing, renderer=pydoc.plaintext).splitlines()
    opening = "\n".join(lines[:40])
    for words in ("generalized extreme value", "heavy", "-kappa", ">>> ", "See Also"):
        assert words in opening
    assert "momtype" not in opening


def test_the_package_docstring_leads_to_every_function():
    names = set(gevstats.__all__) - {"results"}
    assert {name for name in names if name not in gevstats.__doc__} == set()


def test_method_names_list_every_method():
    scipy_spellings = {"MLE", "MM"}
    assert set(get_args(MethodName)) == set(METHODS) | scipy_spellings


@pytest.mark.parametrize(("names", "reads"), [(MomentMethod, "moments"), (PwmMethod, "pwms")])
def test_the_names_for_a_summary_list_the_methods_that_read_it(names, reads):
    able = {name for name, method in METHODS.items() if method.reads == reads}
    assert {name.lower() for name in get_args(names)} == able


def test_estimator_options_list_every_keyword():
    options = {option for method in METHODS.values() for option in method.options}
    starting_values = {"loc", "scale"}
    keywords = (options | starting_values | set(_SHAPE_KEYS)) - {"start", "fkappa"}
    assert set(EstimatorOptions.__annotations__) == keywords
