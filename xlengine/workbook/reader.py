"""From a filled workbook to a study."""

from dataclasses import replace
from pathlib import Path
from typing import cast

from xlengine.errors import file_error
from xlengine.formula.excel import Address
from xlengine.model import catalog
from xlengine.model.inputs import InputTable, is_blank
from xlengine.model.study import Study
from xlengine.numerals import decimal_mark_of
from xlengine.reading.document import Document
from xlengine.reading.opening import document_of, open_document
from xlengine.text import Language, Text
from xlengine.workbook import identity

_NOT_A_TEMPLATE = Text(
    "no es una plantilla de xlengine. Cree una con «xlengine new solar -o proyecto.xlsx» y llénela.",
    "is not an xlengine template. Make one with “xlengine new solar -o project.xlsx” and fill it in.",
)
_TOO_NEW = Text(
    "se hizo con una versión más nueva de xlengine (formato {found}). Actualice xlengine para abrirlo.",
    "was made with a newer xlengine (format {found}). Upgrade xlengine to open it.",
)


def read_study(path: Path, content: bytes | None = None) -> Study:
    """The study in a workbook, faults and all. With `content`, `path` only names it and need not exist."""
    return study_in(open_document(path) if content is None else document_of(content, str(path)), path)


def study_in(document: Document, path: Path) -> Study:
    """Only a file that is no template at all raises InputError."""

    def mark(name: str) -> str:
        return str(_value(document, document.names[name][0])) if name in document.names else ""

    language = cast(Language, "en" if mark(identity.LANGUAGE) == "en" else "es")
    if mark(identity.FORMAT).isdigit() and int(mark(identity.FORMAT)) > identity.FORMAT_VERSION:
        raise file_error(path, _TOO_NEW.format(found=mark(identity.FORMAT)), "format_too_new", language)
    if mark(identity.KIND) not in catalog.kind_names():
        raise file_error(path, _NOT_A_TEMPLATE, "not_a_template", language)
    kind = catalog.kind(mark(identity.KIND))

    typed: dict[str, object] = {}
    cells: dict[tuple[str, int], str] = {}
    for name, known in kind.inputs.items():
        if known.table is None and name in document.names:
            place = document.names[name][0]
            cells[name, 0] = place.cell()
            if known.formula is None or (place.row, place.column) not in document.stored(place.sheet).formulas:
                typed[name] = _value(document, place)
    for table in kind.tables:
        _read_table(document, table, typed, cells)
    numbers = [
        raw
        for value in typed.values()
        for raw in (value if isinstance(value, list) else [value])
        if isinstance(raw, str)
    ]
    typed = {name: raw for name, raw in typed.items() if raw is not None}
    return replace(Study(kind, language), source=path, cells=cells).updated(
        typed, decimal_mark_of(numbers), from_source=True
    )


def _value(document: Document, place: Address, row: int = 0) -> object:
    return document.value(place.sheet, place.row + row, place.column)


def _read_table(
    document: Document, table: InputTable, typed: dict[str, object], cells: dict[tuple[str, int], str]
) -> None:
    places = {column.name: document.names[column.name][0] for column in table.columns if column.name in document.names}
    rows = range(max((place.rows for place in places.values()), default=0))
    kept = [
        row
        for row in rows
        if not table.is_list or not all(is_blank(_value(document, place, row)) for place in places.values())
    ]
    for name, place in places.items():
        typed[name] = [_value(document, place, row) for row in kept]
        cells |= {(name, position): place.cell(row) for position, row in enumerate(kept or [0])}
