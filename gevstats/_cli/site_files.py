"""Which sites a command is given, and what they are called."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from gevstats._cli.files import STANDARD_INPUT, reading_keywords, source_of
from gevstats._cli.options import SITES, Options, as_flag, given
from gevstats._files.read import read_file
from gevstats._input.extras import require


def _stem(file: str) -> str:
    """Return a file's name without its folder and extension, which may be such as .csv.gz."""
    if file == "-":
        return STANDARD_INPUT
    path = Path(file)
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _site_names(files: Sequence[str]) -> list[str]:
    """Return the stem of each file, or where two are equal the path as it was typed."""
    paths = [Path(file).expanduser().resolve() for file in files]
    for file, path in zip(files, paths, strict=True):
        if paths.count(path) > 1:
            raise ValueError(f"The file {file!r} is given twice. Name it once.")
    names = list(map(_stem, files))
    counts = Counter(names)
    names = [name if counts[name] == 1 else file for name, file in zip(names, files, strict=True)]
    return names if len(set(names)) == len(names) else list(files)


def readers_of(options: Options) -> dict[str, Callable[[], Any]]:
    """Return, for each site, what gives its series or raises its error."""
    require("pandas")
    from gevstats._files.sites import site_readers  # It needs pandas, which is optional.

    files = options["files"]
    reading = reading_keywords(options)
    flags = list(map(as_flag, given(options, SITES)))
    if not flags:
        readers = [partial(read_file, source_of(file), **reading) for file in files]
        return dict(zip(_site_names(files), readers, strict=True))
    if len(flags) > 1:
        raise ValueError("--by cannot go with --each-column. Leave one of them out.")
    if len(files) > 1:
        raise ValueError(f"{flags[0]} is for one file. Name only one, or leave {flags[0]} out.")
    if "each_column" in options and "column" in options:
        raise ValueError("--each-column cannot go with --column. Leave one of them out.")
    return site_readers(source_of(files[0]), options.get("by"), **reading)
