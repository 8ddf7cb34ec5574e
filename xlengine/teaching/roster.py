"""A class list, as a lecturer or a learning platform saves it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlengine.errors import InputError, Problem, file_error
from xlengine.reading.document import Document
from xlengine.reading.opening import open_document
from xlengine.reading.tables import Table, cell_text, tables_in
from xlengine.reading.values import Unreadable
from xlengine.text import Language, Text, fold

MOST_STUDENTS, LONGEST_NAME, _LONGEST_FILE_NAME = 5000, 200, 60

_OF_STUDENT = r"(?: (?:del?|de la|de los|of(?: the)?) (?:estudiante|alumn[oa]|student)s?)?"
_WHOLE_NAME = re.compile(
    rf"(?:nombres? completos?|nombres? y apellidos?|apellidos? y nombres?|apellidos? nombres?|nombres? apellidos?|full ?names?){_OF_STUDENT}"
    r"|(?:nombres? )?(?:estudiante|alumn[oa]|participante)s?|students?(?: names?)?"
)
_GIVEN_NAME = re.compile(rf"(?:(?:primer |segundo )?nombres?|(?:first ?|given |middle )?names?){_OF_STUDENT}")
_SURNAME = re.compile(
    rf"(?:(?:primer |segundo )?apellidos?(?: \w*[12o])?|surnames?|last ?names?|family names?){_OF_STUDENT}"
)
_IDENTIFIER = re.compile(
    rf"(?:cod(?:igo)?|code|(?:student )?id(?: number)?|(?:numero de )?(?:id|documento|identificacion)|cedula|carnet?|matricula){_OF_STUDENT}"
)
_OTHER_HEADING = re.compile(rf"{_IDENTIFIER.pattern}|correo(?: \w+)?|e ?mail(?: address)?")
_NOT_A_STUDENT = re.compile(r"(?:total(?:es)?|points possible|puntos posibles)\b.*")
_RESERVED_IN_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")

_NO_STUDENTS = Text(
    "no tiene estudiantes. Escriba un nombre en cada fila, bajo el encabezado «Nombre».",
    "lists no students. Type a name in each row, under the heading “Name”.",
)
_WHICH_COLUMN = Text(
    "no se sabe qué columna trae los nombres. Escriba sobre ella el encabezado «Nombre».",
    "which column holds the names is not clear. Type the heading “Name” above it.",
)
_NO_NAME = Text(
    "la fila tiene datos pero no tiene nombre. Escríbalo, o borre la fila.",
    "the row has data but no name. Type it, or delete the row.",
)
_TOO_LONG = Text(
    "el nombre tiene {found} caracteres y el máximo es {most}. Revise si faltan comillas o saltos de línea.",
    "the name has {found} characters, and the most is {most}. Look for a missing quotation mark or line break.",
)
_TOO_MANY = Text(
    "tiene {found} estudiantes y el máximo es {most}. Divida la lista.",
    "lists {found} students, and the most is {most}. Split the list.",
)


@dataclass(frozen=True)
class Student:
    name: str
    identifier: str
    """Their code at the university, if the list has one."""
    file: str
    """Without its suffix. It is safe on every system, and no classmate has it."""


def read_roster(path: Path, language: Language) -> list[Student]:
    document = open_document(path, language)
    # A title such as «Estudiantes» may stand above the real headings.
    table = next(tables_in(document, lambda words: len(words) > 1 and _is_header(words)), None)
    table = table or next(tables_in(document, _is_header), None)
    entries = list(_under_headings(table) if table else _without_headings(document))
    if not entries:
        raise file_error(path.name, _NO_STUDENTS, "no_students", language)
    if len(entries) > MOST_STUDENTS:
        raise file_error(path.name, _TOO_MANY.format(found=len(entries), most=MOST_STUDENTS), "too_many", language)
    problems = [
        Problem(message, "student_name", cell=place, file=path.name)
        for name, _, place in entries
        if (message := _fault_of(name))
    ]
    if problems:
        raise InputError(problems, language)
    return students_named([(str(name), identifier) for name, identifier, _ in entries], language)


def students_named(entries: Sequence[tuple[str, str]], language: Language = "es") -> list[Student]:
    """From names and identifiers. Namesakes' files are numbered in the order of the list."""
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    students = []
    for name, identifier in entries:
        stem = file = _file_name(f"{name} {identifier}", language)
        while file in taken:
            repeats[stem] += 1
            file = f"{stem}-{repeats[stem] + 1}"
        taken.add(file)
        students.append(Student(name, identifier, file))
    return students


def _file_name(name: str, language: Language) -> str:
    stem = "-".join(re.findall("[a-z0-9]+", fold(name)))[:_LONGEST_FILE_NAME].rstrip("-")
    if stem[:1].isalpha() and not _RESERVED_IN_WINDOWS.fullmatch(stem):
        return stem
    return f"{Text('estudiante', 'student').of(language)}-{stem}".rstrip("-")


def _fault_of(name: str | Unreadable) -> Text | None:
    if isinstance(name, Unreadable):
        return name.message
    if len(name) > LONGEST_NAME:
        return _TOO_LONG.format(found=len(name), most=LONGEST_NAME)
    return None if name else _NO_NAME


def _heading(words: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", fold(words).replace("(s)", "s").replace("(a)", "")))


def _is_header(words: Sequence[str]) -> bool:
    if any(word.isdecimal() for word in words[:2]) or (words[0].endswith(":") and len(words) > 1):
        return False
    return any(kind.fullmatch(_heading(word)) for word in words for kind in (_WHOLE_NAME, _GIVEN_NAME, _SURNAME))


Entry = tuple[str | Unreadable, str, str]
"""A name, an identifier, and where they stand."""


def _under_headings(table: Table) -> Iterator[Entry]:
    def columns(kind: re.Pattern[str]) -> list[int]:
        return [column for column, heading in enumerate(table.header) if kind.fullmatch(_heading(heading))]

    given, surnames, whole = columns(_GIVEN_NAME), columns(_SURNAME), columns(_WHOLE_NAME)[:1]
    # Beside a column of names, «Estudiante» often holds a number.
    if given and whole and not any(_has_letters(row[whole[0]]) for row in table.rows):
        whole = []
    names, separator = whole or [*given, *surnames], " "
    if table.document.is_text and not any(table.header[1:]):
        # One column of «Pérez, Ana», saved without quotation marks.
        names, separator = list(range(len(table.header))), ", "
    for position, row in enumerate(table.rows):
        words = [fold(cell_text(cell)) for cell in row if cell is not None]
        cells = [
            _typed(table.document, table.sheet, table.source_rows[position], table.source_columns[c]) for c in names
        ]
        if words == [fold(heading) for heading in table.header if heading] or _is_footer(words):
            continue
        # A list is often numbered past its last student.
        if not any(cells) and all(word.isdecimal() and len(word) < 4 for word in words):
            continue
        identifier = next((_clean(cell_text(row[column])) for column in columns(_IDENTIFIER)), "")
        yield _joined(cells, separator), identifier[:LONGEST_NAME], table.place(position, names[0])


def _without_headings(document: Document) -> Iterator[Entry]:
    """A name in each row, perhaps beside numbers and e-mail addresses."""
    sheets = (sheet for sheet in sorted(document.sheets, key=document.hidden.__contains__) if document.rows(sheet))
    if (sheet := next(sheets, None)) is None:
        return
    rows = {row: cells for row, cells in document.rows(sheet).items() if not _is_comment(cells.values())}
    headed = any(_OTHER_HEADING.fullmatch(_heading(cell_text(cell))) for cell in next(iter(rows.values()), {}).values())
    columns = sorted(
        {c for cells in rows.values() for c, cell in cells.items() if _has_letters(cell) and "@" not in str(cell)}
    )
    if not columns:
        columns = sorted({column for cells in rows.values() for column in cells})
    if headed or len(columns) > (2 if document.is_text and getattr(document, "separator", "") == "," else 1):
        raise file_error(Path(document.file).name, _WHICH_COLUMN, "no_header", document.language)
    for row, cells in rows.items():
        name = _joined([_typed(document, sheet, row, column) for column in columns], ", ")
        if (name or len(cells) > 1) and not _is_footer([fold(cell_text(cell)) for cell in cells.values()]):
            yield name, "", document.place(sheet, row, columns[0])


def _is_comment(cells: Iterable[object]) -> bool:
    return cell_text(next(iter(cells), None)).startswith(("# ", "```"))


def _is_footer(words: Sequence[str]) -> bool:
    return bool(words and _NOT_A_STUDENT.fullmatch(words[0]))


def _has_letters(cell: object) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))


def _typed(document: Document, sheet: str, row: int, column: int) -> str | Unreadable:
    """A name that starts with = is kept as it was typed, although a spreadsheet took it for a formula."""
    value, formula = document.value(sheet, row, column), document.stored(sheet).formulas.get((row, column))
    if formula and len(formula.text) > 1 and not isinstance(value, str) and not re.search(r"[A-Z]\$?\d", formula.text):
        return formula.text
    return value if isinstance(value, Unreadable) else _clean(cell_text(value))


def _joined(cells: Sequence[str | Unreadable], separator: str) -> str | Unreadable:
    unreadable = next((cell for cell in cells if isinstance(cell, Unreadable)), None)
    return unreadable or separator.join(str(cell) for cell in cells if cell)


def _clean(words: str) -> str:
    """Without characters that a terminal would obey, or that a workbook cannot hold."""
    composed = unicodedata.normalize("NFC", words)
    return " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in composed).split())
