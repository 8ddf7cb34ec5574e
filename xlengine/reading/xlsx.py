"""Office Open XML workbooks: .xlsx and .xlsm, transitional or strict. openpyxl reads their cells and strings.

It is handed a batch of rows at a time, in a workbook of its own. So a sheet that is not asked for costs nothing, the
limits are checked as a sheet is read, and no property, style or chart that openpyxl dislikes keeps a file from opening.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from functools import cached_property
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.reader.strings import read_string_table
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS, XLSX

from xlengine.reading.contents import NOT_CALCULATED, Contents, Formula
from xlengine.reading.document import Document, refusing
from xlengine.reading.limits import RefusedFileError
from xlengine.reading.package import Package
from xlengine.reading.values import Look, as_moment, as_shown, error_value, look_of
from xlengine.reading.xlsx_repairs import NOT_FINITE, repaired_rows, repaired_strings
from xlengine.text import Language

_TEXT_CELL = re.compile(r"""(?s)<c\s[^<>]*?\bt\s*=\s*["'](s|str|inlineStr)["'][^<>/]*+>((?:(?!<c\b).)*?)</c\s*>""")
_TRUE = ("1", "true")
_AROUND_A_SHEET = {
    "[Content_Types].xml": f'<Types><Override PartName="/book.xml" ContentType="{XLSX}"/></Types>',
    "book.xml": f'<workbook xmlns:r="{REL_NS}"><sheets><sheet name="a" sheetId="1" r:id="a"/></sheets></workbook>',
    "_rels/book.xml.rels": '<Relationships><Relationship Id="a" Type="worksheet" Target="/sheet.xml"/></Relationships>',
}
# Without a dimension, the sheet would be read once more in search of one.
_SHEET = f'<worksheet xmlns="{SHEET_MAIN_NS}"><dimension ref="A1"/><sheetData>{{}}</sheetData></worksheet>'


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
        batches = map(repaired_strings, self._package.markup(part, "si") if part else ())
        tables = (io.StringIO(f'<sst xmlns="{SHEET_MAIN_NS}">{batch}</sst>') for batch in batches)
        return [text for table in tables for text in read_string_table(table)]

    @cached_property
    def _looks(self) -> dict[str, Look]:
        """By the style's number."""
        if "styles" not in self._shared_parts:
            return {}
        styles = self._package.tree(self._shared_parts["styles"])
        codes = {found.get("numFmtId"): found.get("formatCode") for found in styles.iterfind("{*}numFmts/{*}numFmt")}
        formats = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        looks = {number: look_of(int(number), codes.get(number)) for number in set(formats)}
        return {str(style): looks[number] for style, number in enumerate(formats)}

    def texts(self, sheet: str) -> set[str]:
        """Most sheets are needed for no more, so here their other cells, their extent and their flaws do not matter."""
        if sheet in self._contents:
            return super().texts(sheet)
        if sheet not in self._texts:
            texts = self._texts[sheet] = set()
            with refusing(self.file, self.language), suppress(ExpatError, RefusedFileError):
                for batch in self._package.markup(self._parts[sheet], "row"):
                    cells = "".join(f'<c t="{kind}">{text}</c>' for kind, text in set(_TEXT_CELL.findall(batch)))
                    for rows, _ in repaired_rows([f"<row>{cells}</row>"]):
                        texts.update(_unescaped(cell.value) for cell in self._cells(rows, values=True) if cell.value)
        return self._texts[sheet]

    def _parse(self, sheet: str) -> Contents:
        contents, shared = Contents(), dict[str, Formula]()
        for rows, places in repaired_rows(self._package.markup(self._parts[sheet], "row")):
            # openpyxl gives either the values or the formulas.
            values = list(self._cells(rows, values=True))
            formulas = self._cells(rows, values=False) if "<f" in rows else values
            for (place, style), cell, written in zip(places, values, formulas, strict=True):
                value = self._value(cell, style)
                if written.data_type == "f":
                    formula = Formula(getattr(written.value, "text", written.value), place)
                    group = getattr(written.value, "ref", None)
                    contents.formulas[place] = shared.setdefault(group, formula) if group else formula
                    if value is None and cell.data_type != "str":
                        value = NOT_CALCULATED
                    # A script's placeholder is 0, and a true zero of ours 0.0.
                    is_placeholder = self._from_script and cell.value in (0, "0") and not isinstance(cell.value, float)
                    if value is NOT_CALCULATED or is_placeholder:
                        contents.uncalculated[place] = self._looks.get(style, "number")
                if value is not None and value != "":
                    contents.add(place[0], {place[1]: value})
        return contents

    def _cells(self, rows: str, *, values: bool) -> Iterator[ReadOnlyCell]:
        workbook = io.BytesIO()
        with zipfile.ZipFile(workbook, "w") as archive:
            for name, part in (_AROUND_A_SHEET | {"sheet.xml": _SHEET.format(rows)}).items():
                archive.writestr(name, part)
        reader = ExcelReader(workbook, read_only=True, data_only=values)
        reader.shared_strings = self._strings if '<c t="s">' in rows else []
        reader.read()
        (sheet,) = reader.wb.worksheets
        sheet.reset_dimensions()
        return (cell for row in sheet.rows for cell in row)

    def _value(self, cell: ReadOnlyCell, style: str) -> object:
        value = cell.value
        if value is None or cell.data_type == "b":
            return value
        if cell.data_type in ("n", NOT_FINITE):
            return as_shown(float(value), self._looks.get(style, "number"), from_1904=self.from_1904)
        if isinstance(value, str):
            return error_value(value) if cell.data_type == "e" else _unescaped(value)
        return as_moment(value) if isinstance(value, date | time) else value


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
    """An escape stands for a unit of UTF-16, so a character may take two."""
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace") if "_x" in text else text
