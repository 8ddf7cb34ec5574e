"""Workbooks edited as people and scripts edit them."""

import io
from functools import cache
from pathlib import Path

import openpyxl

from xlengine.model import catalog
from xlengine.workbook.reader import read_study
from xlengine.workbook.template import template_book

FARM = {
    "capex_item": ["Paneles", "Inversores", "Estructura", "Montaje"],
    "capex_amount": [400_000_000, 20_000, 90_000_000, 60_500_000],
    "capex_currency": [None, "USD"],
    "exchange_rate": 4000,
    "inflation_by_year": [None, 0.06, None, 0.04],
    "recurring_item": [None, "Baterías"],
    "recurring_cost": [None, 9_000_000],
    "recurring_years": [None, 8],
    "loan_rate_basis": "nmv",
    "lease_rate_basis": "tv",
    "minimum_tax": "no",
    "uncertain_input": ["tariff", "investment"],
    "uncertain_distribution": ["normal(500; 50)", "uniforme(600000000; 700000000)"],
    "scenarios": 0,
}
FARM_TOTAL = 400_000_000 + 20_000 * 4000 + 90_000_000 + 60_500_000


@cache
def farm(language="es"):
    """A study with something in every type of block."""
    return catalog.example("uis-2a", language).updated(FARM).well_typed()


@cache
def template_bytes(study):
    return template_book(study).finish()


class Edited:
    """A template in openpyxl, which like any script moves no name or formula, and saves formulas without values."""

    def __init__(self, study=None):
        self.study = study or farm()
        self.book = openpyxl.load_workbook(io.BytesIO(template_bytes(self.study)))
        self._cells = {}
        for name, defined in self.book.defined_names.items():
            sheet, reference = next(defined.destinations)
            self._cells[name] = self.book[sheet][reference.partition(":")[0].replace("$", "")]

    def cell(self, name, down=0, across=0):
        """An input's first cell, wherever it has moved, or one near it."""
        return self._cells[name].offset(down, across)

    def sheet(self, name):
        return self._cells[name].parent

    def place(self, name, down=0, across=0):
        return f"{self.sheet(name).title}!{self.cell(name, down, across).coordinate}"

    def type(self, **values):
        for name, value in values.items():
            self.cell(name).value = value
        return self

    def add_item(self, down, item, amount):
        """Insert a CAPEX row this far under the first, which is not 0."""
        self.sheet("capex_item").insert_rows(self.cell("capex_item").row + down)
        self.cell("capex_item", down).value, self.cell("capex_amount", down).value = item, amount

    def lose_names(self):
        self.book.defined_names.clear()
        return self

    def lose_keys(self):
        """Clear the input names that rows and columns show."""
        keys = {*self._cells, *(table.axis.name for table in self.study.kind.tables)}
        yellow = self.cell("name").fill.fgColor.rgb
        for sheet in self.book:
            for cell in list(sheet._cells.values()):
                if cell.value in keys and cell.fill.fgColor.rgb != yellow:
                    cell.value = None
        return self

    def content(self):
        saved = io.BytesIO()
        self.book.save(saved)
        return saved.getvalue()

    def read(self):
        return read_study(Path("granja.xlsx"), self.content())


def assert_same(study, expected):
    """The same inputs, with nothing to report."""
    assert [problem.describe("en") for found in study.faults.values() for problem in found] == []
    assert [note.describe("en") for note in study.notes] == []
    assert (study.kind.name, study.language) == (expected.kind.name, expected.language)
    assert study.values == expected.values


def reported(problems):
    return [(problem.code, problem.cell) for problem in problems]
