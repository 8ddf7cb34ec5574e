"""Reading workbooks: against openpyxl, with a stray cell in the last row, with results beside the inputs, and with a year of hours."""

import io
import sys
import tracemalloc
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import openpyxl

from benchmarks.timing import machine, medians, report
from xlengine.model import catalog
from xlengine.workbook.reader import read_study
from xlengine.workbook.results import results_book
from xlengine.workbook.template import template_book

_LAST_CELL = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'


def with_stray_cells(content: bytes) -> bytes:
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"</sheetData>", _LAST_CELL))
    return changed.getvalue()


def peak_memory(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> bool:
    print(machine())
    study = catalog.example("uis-2a")
    template = template_book(study).finish()
    contents = {
        "template": template,
        "stray cells": with_stray_cells(template),
        "results": results_book(study)[0].finish(),
    }
    pasted = study.updated({"hourly_generation_kwh": [hour % 97 + 0.5 for hour in range(8760)]}).well_typed()
    contents["hourly"] = hourly = template_book(pasted).finish()
    reads = {name: partial(read_study, Path("a.xlsx"), content) for name, content in contents.items()}
    loads = {
        "openpyxl": lambda: openpyxl.load_workbook(io.BytesIO(template), data_only=True),
        "openpyxl, hourly": lambda: openpyxl.load_workbook(io.BytesIO(hourly), data_only=True),
    }
    seconds = medians({**reads, **loads}, rounds=5)
    memory = peak_memory(reads["stray cells"]) / peak_memory(reads["template"])
    return all(
        [
            report("template / openpyxl's load", seconds["template"] / seconds["openpyxl"], at_most=0.75),
            report("time with stray cells / without", seconds["stray cells"] / seconds["template"], at_most=1.3),
            report("memory with stray cells / without", memory, at_most=1.3),
            report("results workbook / template", seconds["results"] / seconds["template"], at_most=2.5),
            report("8,760 hours / openpyxl's load", seconds["hourly"] / seconds["openpyxl, hourly"], at_most=1.25),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
