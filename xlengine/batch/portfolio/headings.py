"""Finding a portfolio's table, and which input each of its columns holds."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlengine.errors import InputError, Problem, file_error
from xlengine.model.core.inputs import Input, Words
from xlengine.model.core.kind import Kind
from xlengine.reading.headings import name_and_unit, plain
from xlengine.reading.opening import open_document
from xlengine.reading.tables import Table, read_table, tables_in
from xlengine.text import Language, Text, first_few
from xlengine.workbook import identity

_NEAR = 0.8
_MOST_NAMED = 12

_WANTED = Text(
    "Encabece las columnas con nombres de datos de la plantilla, como name, investment o discount_rate.",
    "Head the columns with the names of the template's inputs, such as name, investment or discount_rate.",
)
_IS_TEMPLATE = Text(
    "es el libro de un proyecto, que va en --base. Aquí va la tabla con un proyecto por fila.",
    "is a project's workbook, which goes in --base. This must be the table with a project in each row.",
)
_NO_ROWS = Text(
    "no hay filas bajo los encabezados. Escriba un proyecto por fila.",
    "there are no rows under the headings. Type a project in each row.",
)
_TWICE = Text(
    "«{heading}» repite el dato {name}, que ya está en {place}. Deje una sola columna.",
    "“{heading}” repeats the input {name}, which is already at {place}. Keep one column.",
)
_MISSPELT = Text(
    "«{heading}» no es un dato de este tipo de proyecto. ¿Quiso decir {name}? Si la columna es solo una nota, empiece su encabezado con #.",
    "“{heading}” is not an input of this kind of project. Did you mean {name}? If the column is only a note, start its heading with #.",
)
_COPIED = Text(
    "estas columnas no son datos de este tipo de proyecto, y solo se copian: {headings}.",
    "these columns are not inputs of this kind of project, and are only copied: {headings}.",
)
_OTHER_SHEETS = Text(
    "solo se leyó la hoja «{sheet}». También parecen portafolios: {others}.",
    "only the “{sheet}” sheet was read. These look like portfolios too: {others}.",
)


@dataclass(frozen=True)
class Headings:
    table: Table
    inputs: dict[int, Input]
    """The input that each column holds, by the column's position. Columns that are only copied are left out."""
    notes: list[Problem]


def read_headings(path: Path, kind: Kind, results: Collection[str], language: Language) -> Headings:
    """Finds the table in a file and matches its headings to inputs. Raises InputError if they cannot be trusted.

    Headings among `results` are passed over in silence, so that an earlier output can be run again.
    """
    document, spellings = open_document(path, language), _spellings(kind)
    if identity.KIND in document.names:
        raise file_error(path, _IS_TEMPLATE, "not_a_portfolio", language)

    def count(words: Sequence[str]) -> int:
        return len({spellings[heading] for heading in words if heading in spellings})

    # A title above the table may happen to be one label, but hardly two.
    tables = list(tables_in(document, lambda words: count(words) > 1))
    table = tables[0] if tables else read_table(document, lambda words: count(words) > 0, language, wanted=_WANTED)
    notes = table.note_others(tables) + table.notes(aside for aside in table.asides if aside.role != "total_row")
    # These get an error in their own row of the output, where it is seen.
    table = table.keeping("total_row", "repeated_header")
    inputs: dict[int, Input] = {}
    problems, strangers = [], {}
    for column, heading in enumerate(table.header):
        known = spellings.get(plain(heading))
        if earlier := [other for other, taken in inputs.items() if taken is known]:
            message = _TWICE.format(heading=heading, name=inputs[earlier[0]].name, place=table.place(None, earlier[0]))
            problems.append(table.problem(message, None, column, "repeated_column"))
        elif known:
            inputs[column] = known
        elif heading and not heading.startswith("#") and heading not in results:
            strangers[column] = heading
    # Ignoring a misspelt column would value every project without it.
    absent = {words: known for words, known in spellings.items() if known not in inputs.values()}
    for column, heading in strangers.items():
        if meant := _nearest(heading, absent):
            message = _MISSPELT.format(heading=heading, name=meant.name)
            problems.append(table.problem(message, None, column, "unknown_input"))
    if not table.rows:
        problems.append(table.problem(_NO_ROWS, None, code="no_rows"))
    if problems:
        raise InputError(problems, language)

    if strangers:
        message = _COPIED.format(headings=first_few(list(strangers.values()), _MOST_NAMED))
        notes.append(Problem(message, "columns_copied", file=path.name))
    if others := list(dict.fromkeys(other.sheet for other in tables if other.sheet != table.sheet)):
        message = _OTHER_SHEETS.format(sheet=table.sheet, others=first_few(others, _MOST_NAMED))
        notes.append(Problem(message, "sheets_ignored", file=path.name))
    return Headings(table, inputs, notes)


def _spellings(kind: Kind) -> dict[str, Input]:
    """The headings that name each input, with or without its unit.

    They are its name and, if it is a single cell, its label in either language, unless another input shares that.
    """
    labelled: dict[str, set[Input]] = defaultdict(set)
    for known in kind.inputs.values():
        for label in () if known.table else (*known.label, *kind.label_of(known)):
            labelled[plain(label)].add(known)
    spellings = {label: inputs.pop() for label, inputs in labelled.items() if len(inputs) == 1}
    spellings |= {plain(name): known for name, known in kind.inputs.items()}
    with_units = {
        plain(f"{words} {unit}"): known
        for words, known in spellings.items()
        for unit in (*known.unit.label, *kind.unit_of(known).label, *["%"] * known.unit.percent)
    }
    return with_units | spellings


def _nearest(heading: str, spellings: dict[str, Input]) -> Input | None:
    """The input that a heading nearly names, or names with some other unit."""
    figures = {words: known for words, known in spellings.items() if not isinstance(known, Words)}
    close = difflib.get_close_matches(plain(name_and_unit(heading)[0]), figures, 1, _NEAR)
    close = close or [words for words in figures if plain(heading).startswith(f"{words} ")]
    # «Inversión» for «Inversión total».
    return figures.get(f"{plain(heading)} total") or (figures[close[0]] if close else None)
