"""Office Open XML workbooks: .xlsx and .xlsm, transitional or strict. openpyxl reads their cells and strings.

It is handed one sheet at a time in a workbook of its own, so a sheet that is not asked for costs nothing, and no
property, style or chart that it dislikes can keep a file from opening.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from functools import cached_property
from itertools import repeat
from typing import get_args
from urllib.parse import unquote
from xml.etree.ElementTree import ParseError

from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.reader.strings import read_string_table
from openpyxl.xml.constants import REL_NS, XLSX

from xlengine.reading.contents import NOT_CALCULATED, Contents, Formula, Place
from xlengine.reading.document import Document, refusing
from xlengine.reading.package import Package
from xlengine.reading.references import column_number
from xlengine.reading.values import Look, as_moment, as_shown, error_value, look_of
from xlengine.reading.xlsx_repairs import NOT_FINITE, repaired_sheet, repaired_strings
from xlengine.text import Language

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CELL, _FORMULA = re.compile(r"<c\b"), re.compile(r"<f\b")
_TRUE = ("1", "true")
_LOOKS: tuple[Look, ...] = get_args(Look)

# There is one style for each look, whose format is that word in quotes. Given the true formats, openpyxl would take
# `0.00 USD` for a date, and a number too large for a date for an error.
_FORMATS = "".join(f"""<numFmt numFmtId="{at}" formatCode='"{look}"'/>""" for at, look in enumerate(_LOOKS, 164))
_STYLES = "".join(f'<xf numFmtId="{at}"/>' for at, _ in enumerate(_LOOKS, 164))
_AROUND_A_SHEET = {
    "[Content_Types].xml": f'<Types><Override PartName="/book.xml" ContentType="{XLSX}"/></Types>',
    "book.xml": f'<workbook xmlns:r="{REL_NS}"><sheets><sheet name="a" sheetId="1" r:id="a"/></sheets></workbook>',
    "_rels/book.xml.rels": '<Relationships><Relationship Id="a" Type="worksheet" Target="/sheet.xml"/></Relationships>',
    "xl/styles.xml": f"<styleSheet><numFmts>{_FORMATS}</numFmts><cellXfs>{_STYLES}</cellXfs>"
    "<fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders>"
    '<cellStyleXfs><xf/></cellStyleXfs><cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>',
}


def main_part(package: Package) -> str:
    """The part that holds an Office document of any type; empty if the archive is something else."""
    links = _links(package, "") if "_rels/.rels" in package else {}
    return next((target for role, target in links.values() if role == "officeDocument"), "")


class XlsxDocument(Document):
    def __init__(self, package: Package, file: str, language: Language) -> None:
        super().__init__(file, language)
        self._package = package
        part = main_part(package)
        workbook, links = package.tree(part), _links(package, part)
        self._shared_parts = {role: target for role, target in links.values() if target in package}
        self._parts: dict[str, str] = {}
        self._texts: dict[str, set[str]] = {}
        listed = workbook.findall("{*}sheets/{*}sheet")
        for sheet in listed:
            role, target = links.get(next((v for k, v in sheet.items() if k.endswith("}id")), ""), ("", ""))
            if role == "worksheet":
                name = _unescaped(sheet.attrib["name"])
                self._parts[name] = target
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(name)
        self.sheets = list(self._parts)
        scopes = {str(number): _unescaped(sheet.attrib["name"]) for number, sheet in enumerate(listed)}
        for defined in workbook.iterfind("{*}definedNames/{*}definedName"):
            self._define(defined.attrib["name"], defined.text or "", scopes.get(defined.get("localSheetId", "")))
        self.from_1904 = any(found.get("date1904") in _TRUE for found in workbook.iterfind("{*}workbookPr"))
        self._from_script = any(found.get("fullCalcOnLoad") in _TRUE for found in workbook.iterfind("{*}calcPr"))

    @cached_property
    def _strings(self) -> list[str]:
        part = self._shared_parts.get("sharedStrings")
        return read_string_table(io.StringIO(repaired_strings(self._package.markup(part)))) if part else []

    @cached_property
    def _styles(self) -> dict[str, int]:
        """The position in _LOOKS for each of the file's styles."""
        if "styles" not in self._shared_parts:
            return {}
        styles = self._package.tree(self._shared_parts["styles"])
        codes = {found.get("numFmtId"): found.get("formatCode") for found in styles.iterfind("{*}numFmts/{*}numFmt")}
        formats = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        looks = {number: _LOOKS.index(look_of(int(number), codes.get(number))) for number in set(formats)}
        return {str(style): looks[number] for style, number in enumerate(formats)}

    def texts(self, sheet: str) -> set[str]:
        """Most sheets are needed for no more, so here their formulas, extent and flaws do not matter."""
        if sheet in self._contents:
            return super().texts(sheet)
        if sheet not in self._texts:
            texts = self._texts[sheet] = set()
            with refusing(self.file, self.language):
                markup, rows = self._sheet(sheet)
                cells = _cells(markup, rows, self._strings, values=True)
                with suppress(ParseError, ValueError):
                    texts.update(_unescaped(cell.value) for _, cell in cells if cell.data_type == "s" and cell.value)
        return self._texts[sheet]

    def _parse(self, sheet: str) -> Contents:
        markup, rows = self._sheet(sheet)
        contents, shared = Contents(), dict[str, Formula]()
        # openpyxl gives either the values or the formulas.
        values = _cells(markup, rows, self._strings, values=True)
        formulas = (
            _cells(markup, rows, self._strings, values=False) if _FORMULA.search(markup) else repeat((None, EMPTY_CELL))
        )
        for (place, cell), (_, written) in zip(values, formulas, strict=False):
            value = self._value(cell)
            if written.data_type == "f":
                contents.formulas[place] = _formula(written.value, place, shared)
                if value is None and cell.data_type != "str":
                    value = NOT_CALCULATED
                # A script's placeholder is 0, and a true zero of ours 0.0.
                is_placeholder = self._from_script and cell.value in (0, "0") and not isinstance(cell.value, float)
                if value is NOT_CALCULATED or is_placeholder:
                    contents.uncalculated[place] = _look(cell)
            if value is not None and value != "":
                contents.add(place[0], {place[1]: value})
        return contents

    def _sheet(self, sheet: str) -> tuple[str, list[int]]:
        return repaired_sheet(self._package.markup(self._parts[sheet]), self._styles)

    def _value(self, cell: ReadOnlyCell) -> object:
        value = cell.value
        if value is None or cell.data_type == "b":
            return value
        if cell.data_type in ("n", NOT_FINITE):
            return as_shown(float(value), _look(cell), from_1904=self.from_1904)
        if isinstance(value, str):
            return error_value(value) if cell.data_type == "e" else _unescaped(value)
        return as_moment(value) if isinstance(value, date | time) else value


def _cells(markup: str, rows: list[int], strings: list[str], *, values: bool) -> Iterator[tuple[Place, ReadOnlyCell]]:
    workbook = io.BytesIO()
    with zipfile.ZipFile(workbook, "w") as archive:
        for name, part in (_AROUND_A_SHEET | {"sheet.xml": markup}).items():
            archive.writestr(name, part)
    reader = ExcelReader(workbook, read_only=True, data_only=values)
    reader.shared_strings = strings
    reader.read()
    (sheet,) = reader.wb.worksheets
    sheet.reset_dimensions()

    def cells(width: int | None) -> Iterator[tuple[Place, ReadOnlyCell]]:
        for at, row in enumerate(sheet.iter_rows(max_col=width)):
            yield from [((rows[at], cell.column - 1), cell) for cell in row if cell is not EMPTY_CELL]

    missing = len(_CELL.findall(markup))
    for found in cells(None):
        missing -= 1
        yield found
    # A row is taken to end at its last cell, which loses some if they are out of order.
    if missing > 0:
        yield from cells(max(map(column_number, re.findall(r"""\sr=["']([A-Za-z]{1,3})""", markup))) + 1)


def _look(cell: ReadOnlyCell) -> Look:
    return cell.number_format.strip('"')


def _formula(written: object, place: Place, shared: dict[str, Formula]) -> Formula:
    """A shared formula comes with the number of its group for a range. A data table has no text."""
    formula = Formula(written if isinstance(written, str) else getattr(written, "text", "="), place)
    group = getattr(written, "ref", None) or ""
    return shared.setdefault(group, formula) if group.isdecimal() else formula


def _links(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The role and the target of each of a part's relationships."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"]))).lstrip("/"),
        )
        for link in package.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
    }


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
