"""XlsxWriter's worksheet, with a short cut for the ten thousand plain formulas of a results workbook.

XlsxWriter searches each formula for functions newer than Excel 2007 and escapes each attribute, which takes a third of
a whole run. The model's formulas have no such function. This leans on XlsxWriter's internals, so its version is
pinned, and a test shows that the file is the same, byte for byte, without the short cut.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter.worksheet import CellBlankTuple, CellFormulaTuple, CellStringTuple, Worksheet

from xlengine.formula.excel import column_letters

_ROWS_IN_A_SPAN = 16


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
        kind, look = type(cell), cell.format
        if look is None:
            super()._write_cell(row, col, cell)
            return
        if kind is CellFormulaTuple and type(cell.value) is float:
            formula = cell.formula.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
            rest = f"><f>{formula}</f><v>{cell.value}</v></c>"
        elif kind is CellStringTuple:
            rest = f' t="s"><v>{cell.string}</v></c>'
        elif kind is CellBlankTuple:
            rest = "/>"
        else:
            super()._write_cell(row, col, cell)
            return
        self.fh.write(f'<c r="{column_letters(col)}{row + 1}" s="{look.xf_index or look._get_xf_index()}"{rest}')

    def _calculate_spans(self) -> None:
        """The columns in use in each block of rows, without a look at every empty cell."""
        if self.comments:
            super()._calculate_spans()
            return
        used: dict[int, set[int]] = {}
        for row, cells in self.table.items():
            if cells:
                used.setdefault(row // _ROWS_IN_A_SPAN, set()).update(cells)
        self.row_spans = {block: f"{min(columns) + 1}:{max(columns) + 1}" for block, columns in used.items()}
