"""Real interpreters in awkward places, and the figure by which results are recognised."""

import contextlib
import os
import site
import venv

import openpyxl

import xlengine
from tests.support.programs import ROOT

THESIS_NPV = 2_002_827_578
"""Case II B of Ortega Diaz and Medina Raigoza (2021)."""


def python_in(folder, *, with_xlengine=True):
    """A new environment that borrows this one's packages."""
    venv.create(folder, symlinks=os.name != "nt")
    if with_xlengine:
        packages = next(folder.rglob("site-packages"))
        (packages / "borrowed.pth").write_text("\n".join([str(ROOT), *site.getsitepackages()]))
    return str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def stored_npv(path):
    return stored(path, "project_npv")


def stored(path, name):
    with contextlib.closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
        ((sheet, cell),) = book.defined_names[name].destinations
        return book[sheet][cell.replace("$", "")].value


def npv_with(example="uis-2b", **values):
    """The same project with no workbook or macro in between."""
    return xlengine.example(example).with_values(**values).evaluate().indicators["project"]["npv"]
