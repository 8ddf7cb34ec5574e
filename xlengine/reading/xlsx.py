"""Office Open XML workbooks.

Importing openpyxl and loading a workbook twice, for values and for formulas, costs a third of a whole run. Only cells and
defined names are needed, so they are taken straight from the XML, a sheet at a time as it is asked for.
"""

import io
import posixpath
import re
import zipfile
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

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
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        workbook = self._part("xl/workbook.xml")
        self._links = {link.get("Id"): link for link in self._part("xl/_rels/workbook.xml.rels")}
        self._parts = {
            sheet.attrib["name"]: self._target(
                self._links[next(value for key, value in sheet.items() if key.endswith("}id"))]
            )
            for sheet in workbook.iterfind("{*}sheets/{*}sheet")
        }
        self.sheets = list(self._parts)
        self.names: dict[str, Address] = {}
        for defined in workbook.iterfind("{*}definedNames/{*}definedName"):
            if (found := _REFERENCE.fullmatch(defined.text or "")) and (
                sheet := found[1].replace("''", "'")
            ) in self._parts:
                first, last = int(found[3]), int(found[4] or found[3])
                self.names[defined.attrib["name"].lower()] = Address(
                    sheet, first - 1, _column(found[2]), last - first + 1
                )
        self._grids: dict[str, Grid] = {}
        self._formulas: dict[tuple[str, int, int], str] = {}

    def _part(self, name: str) -> Element:
        return ElementTree.fromstring(self._archive.read(name))

    @staticmethod
    def _target(link: Element) -> str:
        return posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")

    @cached_property
    def _strings(self) -> list[str]:
        link = next(link for link in self._links.values() if link.attrib["Type"].endswith("/sharedStrings"))
        return [_text(item) for item in self._part(self._target(link))]

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            grid = {}
            for cell in self._part(self._parts[sheet]).iterfind("{*}sheetData/{*}row/{*}c"):
                if len(cell):
                    letters = cell.attrib["r"].rstrip("0123456789")
                    place = int(cell.attrib["r"][len(letters) :]) - 1, _column(letters)
                    grid[place] = self._value(cell)
                    if (formula := cell.find("{*}f")) is not None:
                        self._formulas[sheet, *place] = f"={formula.text or ''}"
            self._grids[sheet] = grid
        return self._grids[sheet]

    def formula(self, sheet: str, row: int, column: int) -> str | None:
        self.grid(sheet)
        return self._formulas.get((sheet, row, column))

    def _value(self, cell: Element) -> object:
        kind, stored = cell.get("t"), cell.findtext("{*}v")
        if kind == "inlineStr":
            return "".join(map(_text, cell.iterfind("{*}is")))
        if not stored:
            return "" if kind == "str" or cell.find("{*}f") is None else Unreadable(_NOT_CALCULATED)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "e":
            return Unreadable(_ERROR.format(error=stored))
        return stored == "1" if kind == "b" else stored if kind in ("str", "d") else float(stored)


def _text(item: Element) -> str:
    return "".join(piece.text or "" for path in ("{*}t", "{*}r/{*}t") for piece in item.iterfind(path))


def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
