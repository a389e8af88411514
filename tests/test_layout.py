"""Imports point one way: down the list of layers, and never in a circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import gevstats

PACKAGE = Path(gevstats.__file__).parent
LAYERS = [
    "__main__",
    "_cli",
    "__init__",
    "results",
    "_storage",
    "_grid",
    "_studies.synthesis",
    "_studies.sites",
    "_studies.low_flows",
    "_studies.durations",
    "_studies.peaks",
    "_studies.region",
    "_studies.covariates",
    "_studies.attribution",
    "_studies.simulation",
    "_studies.gauge",
    "_curve",
    "_report",
    "_display",
    "_files",
    "_series",
    "_intervals",
    "_record",
    "_distributions",
    "_fitting",
    "_estimators",
    "_likelihood",
    "_formulas",
    "_input",
    "_messages",
    "_types",
    "_version",
]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
    if path.name != "__init__.py" or path.parent == PACKAGE
}


def imported_by(tree):
    """Yield our modules that a module imports: in functions and for type checking too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("gevstats") for alias in node.names)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("gevstats"):
            source = node.module.partition(".")[2]
            for alias in node.names:
                whole = f"{source}.{alias.name}".lstrip(".")
                yield whole if whole in MODULES else source or "__init__"


IMPORTS = {name: set(imported_by(tree)) for name, tree in MODULES.items()}


def depth(module):
    (place,) = [i for i, layer in enumerate(LAYERS) if f"{module}.".startswith(f"{layer}.")]
    return place


def test_imports_point_down():
    upward = [(a, b) for a, imported in IMPORTS.items() for b in imported if depth(b) < depth(a)]
    assert not upward


def test_no_imports_form_a_circle():
    assert len(list(TopologicalSorter(IMPORTS).static_order())) == len(MODULES)


@pytest.mark.parametrize("layer", ["_curve", "_report", "_display", "_cli"])
def test_nothing_asks_a_model_for_its_class(layer):
    calls = [
        ast.unparse(node)
        for name, tree in MODULES.items()
        for node in ast.walk(tree)
        if name.startswith(layer) and isinstance(node, ast.Call)
    ]
    assert calls
    assert not [call for call in calls if call.startswith("isinstance(") and "Model" in call]
