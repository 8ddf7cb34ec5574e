"""Reading the table of built plants to which cost curves are fitted."""

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from xlengine.analysis.curves import TOTAL, Plants
from xlengine.errors import InputError, Problem
from xlengine.model.core.inputs import InvalidValueError, Number, is_blank
from xlengine.reading.tables import Table, cell_text, read_table
from xlengine.reading.values import Unreadable
from xlengine.text import NO_TEXT, Language, Text, fold
from xlengine.units import KW, MONEY, YEAR

_NUMBERS = {
    "year": Number("year", NO_TEXT, YEAR, NO_TEXT, example=2013, low=1800, high=2200, integer=True),
    "capacity_kw": Number("capacity_kw", NO_TEXT, KW, NO_TEXT, example=5000, above_low=True),
    "cumulative_kw": Number("cumulative_kw", NO_TEXT, KW, NO_TEXT, example=680_000, above_low=True),
}
_COST = Number("cost_per_kw", NO_TEXT, MONEY, NO_TEXT, example=2500, above_low=True)
_OTHER_NAMES = {
    "ano": "year",
    "cumulative_capacity_kw": "cumulative_kw",
    "anio": "year",
    "capacidad_kw": "capacity_kw",
    "acumulado_kw": "cumulative_kw",
    "capacidad_acumulada_kw": "cumulative_kw",
}
_COST_HEADING = re.compile(r"(?:costo?_(?:de_)?)?(.*?)_?(?:cost_)?p[eo]r_kw(?:_(.+))?")
_CURRENCY = re.compile(r"_(?:usd|cop|eur)(?:_?\d{4})?(?=_|$)")

_WANTED = Text(
    "Se necesitan las columnas year, capacity_kw y cost_per_kw (o año, capacidad_kw y costo_por_kw).",
    "The columns year, capacity_kw and cost_per_kw are needed.",
)
_TWICE = Text("la columna «{name}» aparece dos veces. Deje una.", "the column “{name}” appears twice. Keep one.")
_NO_HEADING = Text(
    "hay datos en una columna sin encabezado. Póngale uno; en un CSV, revise si hay comas decimales sin comillas.",
    "a column with no heading holds data. Give it one; in a CSV, look for decimal commas without quotes.",
)
_BLANK = Text("está en blanco. Escriba {wanted}.", "is blank. Type {wanted}.")
_NO_COSTS = Text(
    "ninguna fila tiene costo. Escriba el costo por kW de cada planta.",
    "no row has a cost. Type each plant's cost per kW.",
)


def _key(heading: str) -> str:
    """`year`, `capacity_kw`, `cumulative_kw`, `cost:COMPONENT`, or nothing for a column that is not read."""
    words = re.sub(r"[\W_]+", "_", fold(heading).replace("/", " per ")).strip("_")
    if found := _COST_HEADING.fullmatch(_CURRENCY.sub("", words)):
        return f"cost:{found[1] or found[2] or TOTAL}"
    words = _OTHER_NAMES.get(words, words)
    return words if words in _NUMBERS else ""


def _is_header(words: Sequence[str]) -> bool:
    keys = set(map(_key, words))
    return keys >= {"year", "capacity_kw"} and any(key.startswith("cost:") for key in keys)


def read_plants(path: Path, language: Language) -> Plants:
    """Any other column named `…_per_kw` is a component of the cost. Raises InputError with every problem."""
    table = read_table(path, _is_header, language, wanted=_WANTED)
    keys = [_key(heading) for heading in table.header]
    problems = [table.problem(_NO_HEADING, None, column) for column, heading in enumerate(table.header) if not heading]
    problems += [
        table.problem(_TWICE.format(name=table.header[at]), None, at)
        for at, key in enumerate(keys)
        if key and key in keys[:at]
    ]
    rows = [row for row, cells in enumerate(table.rows) if _is_plant(cells, keys)]
    columns = {
        key: np.array([_number(table, row, at, key, problems) for row in rows], dtype=float)
        for at, key in enumerate(keys)
        if key
    }
    costs = {
        key.removeprefix("cost:"): column
        for key, column in columns.items()
        if key.startswith("cost:") and not np.isnan(column).all()
    }
    if not problems and not costs:
        problems.append(table.problem(_NO_COSTS, None))
    if problems:
        raise InputError(problems, language)
    total_first = dict(sorted(costs.items(), key=lambda cost: cost[0] != TOTAL))
    return Plants(columns["year"], columns["capacity_kw"], total_first, columns.get("cumulative_kw"))


def _is_plant(cells: Sequence[object], keys: Sequence[str]) -> bool:
    """Not a note, a repeated header or a row of totals."""
    words = [fold(cell_text(cell)) for cell in cells]
    has_year = words[keys.index("year")][:1].isdigit()
    is_total = not has_year and any(word.startswith(("total", "suma", "promedio", "average", "mean")) for word in words)
    return (
        any(not is_blank(cell) for cell, key in zip(cells, keys, strict=True) if key)
        and not is_total
        and not _is_header(words)
    )


def _number(table: Table, row: int, column: int, key: str, problems: list[Problem]) -> float:
    cell, known = table.rows[row][column], _NUMBERS.get(key, _COST)
    try:
        if isinstance(cell, Unreadable):
            raise InvalidValueError(cell.message)
        if not is_blank(cell):
            return known.parse(cell.year if key == "year" and isinstance(cell, datetime) else cell, table.decimal)
        if known is not _COST:
            raise InvalidValueError(_BLANK.format(wanted=known.wanted))
    except InvalidValueError as invalid:
        problems.append(table.problem(invalid.message, row, column))
    return np.nan
