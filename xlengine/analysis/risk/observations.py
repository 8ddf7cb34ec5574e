"""The data to which distributions are fitted: a column of a table, or a daily record by calendar month."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xlengine.errors import InputError, Problem, file_error
from xlengine.formula import Array
from xlengine.model.core.inputs import LARGEST_NUMBER, InvalidValueError, Number, is_blank
from xlengine.numerals import looks_like_a_number
from xlengine.reading.tables import Table, read_table
from xlengine.reading.values import Percentage, Unreadable, cell_text
from xlengine.text import NO_TEXT, Language, Text, fold
from xlengine.units import NO_UNIT, PERCENT

if TYPE_CHECKING:
    from xlengine.series.dates import DateOrder

_MOST_LISTED = 10
_DOTTED_DATE = re.compile(r"\d+\.\d{1,2}\.\d")
_SUMMARY = re.compile(r"(sub)?total(es)?\b|suma?\b|promedio\b|media\b|mean\b|average\b")
_ANY = {
    percent: Number("value", NO_TEXT, unit, NO_TEXT, example=example, low=-LARGEST_NUMBER, high=LARGEST_NUMBER)
    for percent, unit, example in ((False, NO_UNIT, 503.03), (True, PERCENT, 0.05))
}

_NO_NUMBERS = Text("no tiene ninguna columna de números.", "has no column of numbers.")
_WHICH_COLUMN = Text(
    "tiene varias columnas de números. Elija una con --column: {names}.",
    "has several columns of numbers. Choose one with --column: {names}.",
)
_NO_SUCH_COLUMN = Text(
    "no tiene una columna de números llamada «{name}». Elija: {names}.",
    "has no column of numbers called “{name}”. Choose: {names}.",
)
_SPLIT = Text(
    "la fila tiene más celdas que encabezados. Si los números llevan coma decimal, guarde el archivo con punto y coma.",
    "the row has more cells than headings. If the numbers have decimal commas, save the file with semicolons.",
)
_SKIPPED = Text(
    "Esta fila parece un total o un promedio, y no se usó.", "This row looks like a total or a mean, and was not used."
)
_ABOVE = Text(
    "«{found}» está antes del primer número, y no se usó.", "“{found}” stands above the first number, and was not used."
)
_BLANKS = Text(
    "Hay {count} celdas en blanco. Son vacíos, no ceros.", "{count} cells are blank. They are gaps, not zeros."
)
_MIXED = Text(
    "no lleva el signo %, y otras celdas de la columna sí. Escríbalas todas igual.",
    "has no % sign, though other cells of the column do. Type them all alike.",
)


class Observations(NamedTuple):
    name: str
    groups: dict[int | None, Array]
    """By calendar month, or all under None."""
    notes: Sequence[Problem]
    percent: bool = False


def read_column(path: Path, wanted: str | None, language: Language) -> Observations:
    """The headings are the first of the fullest rows above the numbers; a file that starts with numbers has none."""
    table = read_table(path, None, language)
    grid: list[Sequence[object]] = [table.header, *table.rows]
    first = next((row for row, cells in enumerate(grid) if any(map(_is_numeric, cells))), None)
    if first is None:
        raise file_error(path, _NO_NUMBERS, "no_numbers", language)
    start = 1 + min(range(first), key=lambda row: sum(map(is_blank, grid[row])), default=-1)
    headings = [cell_text(cell) for cell in grid[start - 1]] if start else [""] * len(table.header)
    numeric = {
        column: heading or str(table.source_columns[column] + 1)
        for column, heading in enumerate(headings)
        if 2 * sum(_is_numeric(cells[column]) for cells in grid[start:])
        >= max(sum(not is_blank(cells[column]) for cells in grid[start:]), 1)
    }
    if start and getattr(table.document, "separator", None) == "," and not headings[-1]:
        row = next(row for row in range(start, len(grid)) if not is_blank(grid[row][-1]))
        raise InputError([table.problem(_SPLIT, row - 1, None, "split_numbers")], language)
    column = _chosen(path, numeric, wanted, language)
    values, notes, percent = _numbers(table, grid, start, column, language)
    return Observations(numeric[column], {None: values}, notes, percent)


def _is_numeric(cell: object) -> bool:
    return isinstance(cell, float) or (
        isinstance(cell, str) and looks_like_a_number(cell) and not _DOTTED_DATE.match(cell)
    )


def _chosen(path: Path, columns: dict[int, str], wanted: str | None, language: Language) -> int:
    matching = [column for column, name in columns.items() if wanted is None or fold(name) == fold(wanted)]
    if len(matching) == 1:
        return matching[0]
    message = _NO_NUMBERS if not columns else _WHICH_COLUMN if matching else _NO_SUCH_COLUMN
    raise file_error(path, message.format(name=wanted, names=", ".join(columns.values())), "which_column", language)


def _numbers(
    table: Table, grid: Sequence[Sequence[object]], start: int, column: int, language: Language
) -> tuple[Array, list[Problem], bool]:
    def problem(message: Text, row: int, code: str = "invalid") -> Problem:
        return Problem(message, code, cell=table.place(row - 1 if row else None, column), file=file)

    def has_sign(cell: object) -> bool:
        return isinstance(cell, Percentage) or (isinstance(cell, str) and "%" in cell)

    file, percent = Path(table.document.file).name, any(has_sign(cells[column]) for cells in grid[start:])
    values: list[float] = []
    problems: list[Problem] = []
    notes, blanks = [], 0
    for row in range(start, len(grid)):
        cell = grid[row][column]
        try:
            if any(isinstance(other, str) and _SUMMARY.match(fold(other)) for other in grid[row]):
                notes.append(problem(_SKIPPED, row, "total_row"))
            elif is_blank(cell):
                blanks += 1
            elif isinstance(cell, str) and not (values or problems or _is_numeric(cell)):
                notes.append(problem(_ABOVE.format(found=cell[:60]), row, "text_above"))
            elif isinstance(cell, Unreadable) or (percent and _is_numeric(cell) and not has_sign(cell)):
                raise InvalidValueError(cell.message if isinstance(cell, Unreadable) else _MIXED)
            else:
                values.append(_ANY[percent].parse(cell, table.decimal))
        except InvalidValueError as invalid:
            problems.append(problem(invalid.message, row))
    if problems:
        raise InputError(problems[:_MOST_LISTED], language)
    notes += [Problem(_BLANKS.format(count=blanks), "gaps", file=file)] if blanks else []
    return np.array(values), notes, percent


def read_by_month(path: Path, wanted: str | None, language: Language, date_order: DateOrder | None) -> Observations:
    """Each day's energy or mean price. Of a finer record, only whole days count."""
    from xlengine.series.dates import DAY_MINUTES
    from xlengine.series.files import read_series

    series = read_series(path, language, date_order)
    quantities = dict(enumerate(series.table.columns))
    name = quantities[_chosen(path, quantities, wanted, language)]
    days = series.table[name].dropna().resample("D")
    daily = (days.mean() if name == "price" else days.sum())[days.count() == DAY_MINUTES // series.step_minutes]
    groups: dict[int | None, Array] = {
        month: daily[daily.index.month == month].to_numpy(float) for month in range(1, 13)
    }
    return Observations(name, groups, series.notes)
