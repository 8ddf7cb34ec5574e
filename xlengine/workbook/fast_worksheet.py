"""XlsxWriter's worksheet, with a short cut for the ten thousand plain formulas of a results workbook.

XlsxWriter searches each formula for functions newer than Excel 2007 and escapes each attribute, which takes a third of
a whole run. The model's formulas have no such function. This leans on XlsxWriter's internals, so its version is
pinned, and a test shows that the file is the same, byte for byte, without the short cut.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter.worksheet import CellFormulaTuple, Worksheet

from xlengine.formula.excel import column_letters


class FastWorksheet(Worksheet):
    def write_plain_formulas(
        self, row: int, column: int, formulas: Iterable[str], look: Any, values: Sequence[float | str]
    ) -> None:
        """A column of formulas, each starting with =, with their values."""
        self._check_dimensions(row, column)
        self._check_dimensions(row + len(values) - 1, column)
        table = self.table
        for position, (formula, value) in enumerate(zip(formulas, values, strict=True), start=row):
            table[position][column] = CellFormulaTuple(formula[1:], look, value)

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        if type(cell) is not CellFormulaTuple or type(cell.value) is not float or cell.format is None:
            super()._write_cell(row, col, cell)
            return
        formula, look, value = cell
        formula = formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        style = look.xf_index or look._get_xf_index()
        self.fh.write(f'<c r="{column_letters(col)}{row + 1}" s="{style}"><f>{formula}</f><v>{value}</v></c>')
