"""Office Open XML workbooks: .xlsx and .xlsm, transitional or strict.

Importing openpyxl and loading a workbook twice, for values and for formulas, costs a third of a whole run. Only cells and
defined names are needed, so they are taken straight from the XML, a sheet at a time as it is asked for.
"""

import posixpath
import re
from datetime import datetime, time, timedelta
from functools import cached_property
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

from xlengine.reading.document import NOT_CALCULATED, Contents, Document, Formula, refusing
from xlengine.reading.limits import check_extent
from xlengine.reading.package import Package
from xlengine.reading.references import column_number
from xlengine.reading.values import Look, as_shown, error_value, look_of
from xlengine.text import Language

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_SHARED_STRING = rb't="s"[^>/]*>\s*<(?:\w+:)?v>(\d+)'
_INLINE_STRING = rb"<(?:\w+:)?t(?: [^>]*)?>([^<]+)"
_TRUE = ("1", "true")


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
        self._namespace = workbook.tag.removesuffix("workbook")
        self._shared_parts = {role: target for role, target in links.values() if target in package}
        self._parts: dict[str, str] = {}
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
        items = self._package.children(self._shared_parts["sharedStrings"], ".")
        return [self._text(item) for item in items]

    @cached_property
    def _looks(self) -> dict[str, Look]:
        """By the style's number, for the styles that show something other than a plain number."""
        if "styles" not in self._shared_parts:
            return {}
        styles = self._package.tree(self._shared_parts["styles"])
        codes = {found.get("numFmtId"): found.get("formatCode") for found in styles.iterfind("{*}numFmts/{*}numFmt")}
        formats = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        looks = {number: look_of(int(number), codes.get(number)) for number in set(formats)}
        return {str(style): looks[number] for style, number in enumerate(formats) if looks[number] != "number"}

    def texts(self, sheet: str) -> set[str]:
        """Searching the bytes costs a twentieth of parsing them, and most sheets of results need no more."""
        if sheet not in self._contents:
            with refusing(self.file, self.language):
                markup = self._package.read(self._parts[sheet])
                if b"\0" not in markup[:4] and b"t='" not in markup and b"<r>" not in markup:
                    shared = {self._strings[int(number)] for number in set(re.findall(_SHARED_STRING, markup))}
                    inline = set(re.findall(_INLINE_STRING, markup)) if b"inlineStr" in markup else ()
                    return shared | {_from_markup(text) for text in inline}
        return super().texts(sheet)

    def _parse(self, sheet: str) -> Contents:
        contents, shared = Contents(), dict[str | None, Formula]()
        row, cells = -1, 0
        for element in self._package.children(self._parts[sheet], f"{self._namespace}sheetData"):
            row = int(element.get("r") or row + 2) - 1
            if values := self._row(element, row, contents, shared):
                contents.rows[row] = contents.rows[row] | values if row in contents.rows else values
                cells += len(values)
                check_extent(len(contents.rows), cells)
        contents.rows = dict(sorted(contents.rows.items()))
        return contents

    def _row(
        self, cells: Element, row: int, contents: Contents, shared: dict[str | None, Formula]
    ) -> dict[int, object]:
        value_tag, formula_tag = f"{self._namespace}v", f"{self._namespace}f"
        values: dict[int, object] = {}
        column = -1
        for cell in cells:
            reference = cell.get("r")
            column = column_number(reference.rstrip("0123456789")) if reference else column + 1
            if not len(cell):
                continue
            stored = cell.findtext(value_tag)
            value = self._value(cell, stored)
            if (written := cell.find(formula_tag)) is not None:
                formula = Formula(f"={written.text or ''}", (row, column))
                if written.get("t") == "shared":
                    formula = shared.setdefault(written.get("si"), formula)
                contents.formulas[row, column] = formula
                if value is None and not (cell.get("t") == "str" and stored is not None):
                    value = NOT_CALCULATED
                if value is NOT_CALCULATED or (self._from_script and stored == "0"):
                    contents.uncalculated[row, column] = self._looks.get(cell.get("s", "0"), "number")
            if value is not None and value != "":
                values[column] = value
        return values

    def _value(self, cell: Element, stored: str | None) -> object:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return "".join(map(self._text, cell.findall(f"{self._namespace}is"))) or stored
        if not stored:
            return None
        if kind == "n":
            look = self._looks.get(cell.get("s", "0"))
            return as_shown(float(stored), look, from_1904=self.from_1904) if look else float(stored)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "e":
            return error_value(stored)
        if kind == "d":
            return _iso_moment(stored)
        return stored in _TRUE if kind == "b" else _unescaped(stored)

    def _text(self, item: Element) -> str:
        """A string's plain text and runs, without its phonetic guide."""
        if len(item) == 1 and not len(item[0]):
            return _unescaped(item[0].text or "")
        text, run = f"{self._namespace}t", f"{self._namespace}r"
        pieces = [part.text if part.tag == text else part.findtext(text) if part.tag == run else "" for part in item]
        return _unescaped("".join(filter(None, pieces)))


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


def _from_markup(text: bytes) -> str:
    return (fromstring(b"<t>%s</t>" % text).text or "") if b"&" in text else text.decode(errors="replace")


def _iso_moment(stored: str) -> datetime | timedelta:
    if "-" in stored:
        return datetime.fromisoformat(stored).replace(tzinfo=None)
    clock = time.fromisoformat(stored)
    return timedelta(hours=clock.hour, minutes=clock.minute, seconds=clock.second)
