"""Small simulated files, and the warnings that reading one gives."""

import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd

from gevstats._files.read import read_file

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
MONTHLY = np.random.default_rng(0).gamma(3, 25, (20, 12)).round(1)


def read_text(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(io.BytesIO(content), **options)


def read_with_warnings(content, **options):
    """Return the record, and the texts of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        record = read_text(content, **options)
    return record, [str(warning.message) for warning in caught]


def by_month(headings, years=range(2001, 2021), **more):
    table = pd.DataFrame(MONTHLY[:, : len(headings)], pd.Index(years, name="Year"), headings)
    return table.assign(**more).to_csv()


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(rows, epoch=None, date_style=None):
    book = openpyxl.Workbook()
    book.epoch = epoch or book.epoch
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"] if date_style else []:
        cell.number_format = date_style
    book.save(file := io.BytesIO())
    return file.getvalue()


def dly(values, element="PRCP", flags=None, station="USC00000001"):
    """Return a GHCN-Daily file. `flags` has the measurement and quality flag of some days."""
    lines = []
    for (year, month), part in values.groupby([values.index.year, values.index.month]):
        cells = ["-9999   "] * 31
        for day, value in part.items():
            cells[day.day - 1] = f"{value:5.0f}{(flags or {}).get(f'{day:%Y-%m-%d}', ''):2}0"
        lines.append(f"{station}{year}{month:02}{element}{''.join(cells)}\n")
    return "".join(lines)


def pt(times, period="01 Jan 2001,31 Dec 2004", gaps=""):
    """Return a UK file of peaks."""
    rows = "".join(f"{time},{21.5 + place},1.2\n" for place, time in enumerate(times))
    return (
        f"[POT Details]\nRecord Period,{period}\nThreshold,20\n[End]\n"
        f"[POT Gaps]\n{gaps}\n[End]\n[POT Values]\n{rows}[End]\n"
    )
