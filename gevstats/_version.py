"""The version, apart from `__init__` so that any module can read it."""

VERSION = "0.3.0"
