"""Optional packages, imported on use."""

import importlib
from typing import Any

_EXTRA_OF = {
    "pandas": "records",
    "openpyxl": "records",
    "matplotlib": "plot",
    "xarray": "grid",
    "dask": "grid",
    "tqdm": "progress",
}


def require(module: str) -> Any:
    """Import an optional module, or say which extra provides it."""
    package = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        extra = _EXTRA_OF[package]
        raise ImportError(
            f"This needs {package}, from the '{extra}' extra of gevstats. Install it with "
            f'`pip install {package}`, or with `pip install ".[{extra}]"` in a clone of gevstats.'
        ) from error
