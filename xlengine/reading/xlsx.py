"""Office Open XML workbooks, through openpyxl. Sheets are parsed only when asked for."""

import io
import re
import warnings
from functools import cached_property
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from xlengine.formula.excel import Address
from xlengine.reading.document import Grid, Unreadable
from xlengine.text import Text

_REFERENCE = re.compile(r"'?(.+?)'?!\$?([A-Z]{1,3})\$?(\d+)(?::\$?[A-Z]{1,3}\$?(\d+))?")
_ERROR = Text(
    "la celda tiene el error {error}. Corrija su fórmula o escriba el valor.",
    "the cell holds the error {error}. Mend its formula or type the value.",
)
_NOT_CALCULATED = Text(
    "la fórmula no tiene un valor guardado. Abra el libro en Excel o LibreOffice y guárdelo, o escriba el valor.",
    "the formula has no stored value. Open the workbook in Excel or LibreOffice and save it, or type the value.",
)


class XlsxDocument:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._with_formulas = self._open(data_only=False)
        self.sheets = [sheet.title for sheet in self._with_formulas.worksheets]
        self.names = {
            name.lower(): Address(
                found[1].replace("''", "'"),
                int(found[3]) - 1,
                column_index_from_string(found[2]) - 1,
                int(found[4] or found[3]) - int(found[3]) + 1,
            )
            for name, defined in self._with_formulas.defined_names.items()
            if (found := _REFERENCE.fullmatch(defined.attr_text or "")) and found[1].replace("''", "'") in self.sheets
        }
        self._grids: dict[str, Grid] = {}
        self._formulas: dict[tuple[str, int, int], str] = {}

    def _open(self, *, data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(
                io.BytesIO(self._content), read_only=True, data_only=data_only, keep_links=False
            )

    @cached_property
    def _with_values(self) -> Any:
        return self._open(data_only=True)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            cells = _cells(self._with_formulas[sheet])
            formulas = {place: str(cell.value) for place, cell in cells.items() if cell.data_type == "f"}
            self._formulas |= {(sheet, *place): text for place, text in formulas.items()}
            if formulas:
                cells = _cells(self._with_values[sheet])
            uncalculated = dict.fromkeys(formulas, Unreadable(_NOT_CALCULATED))
            self._grids[sheet] = uncalculated | {place: _value(cell) for place, cell in cells.items()}
        return self._grids[sheet]

    def formula(self, sheet: str, row: int, column: int) -> str | None:
        self.grid(sheet)
        return self._formulas.get((sheet, row, column))


def _cells(sheet: Any) -> dict[tuple[int, int], Any]:
    # Other programs write wrong dimensions.
    sheet.reset_dimensions()
    with warnings.catch_warnings(action="ignore"):
        return {
            (cell.row - 1, cell.column - 1): cell
            for row in sheet.iter_rows()
            for cell in row
            if cell.value is not None or cell.data_type == "str"
        }


def _value(cell: Any) -> object:
    return (
        Unreadable(_ERROR.format(error=cell.value))
        if cell.data_type == "e"
        else ""
        if cell.value is None
        else cell.value
    )
