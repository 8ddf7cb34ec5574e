"""Finding the header and the dated rows of a series among a sheet's titles, units and totals."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from xlengine.reading.tables import MOST_TITLE_ROWS, Table
from xlengine.reading.values import cell_text
from xlengine.series.dates import readings_of, split_stamp
from xlengine.series.headings import hour_columns, is_about_time, time_part
from xlengine.text import fold

_NUMBER = re.compile(r"[-+−$ ]*[\d.,][\d.,' \u00a0]*(?:e[-+]?\d+)?(?: ?[km]?wh?)?", re.IGNORECASE)
_TOTAL = re.compile(r"(gran |grand |sub ?)?(total(s|es)?|suma?|promedio|average|mean|media|m(ax|in)(imo|imum)?)\b")


def is_number(cell: object) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_NUMBER.fullmatch(cell)))


def is_total(row: Sequence[object]) -> bool:
    return any(isinstance(cell, str) and _TOTAL.match(fold(cell)) for cell in row)


def is_date(cell: object, heading: str = "") -> bool:
    """A bare number is a date only under a heading that says so."""
    if isinstance(cell, datetime):
        return True
    bare = isinstance(cell, float) or bool(re.fullmatch(r"\d+([.,]\d+)?", cell_text(cell)))
    return (not bare or is_about_time(heading)) and bool(readings_of(split_stamp(cell)[0]))


def headless(table: Table) -> Table:
    """The table with its header as a first row of values."""
    first = [table.document.value(table.sheet, table.header_row, column) for column in table.source_columns]
    return replace(
        table, header=[""] * len(first), rows=[first, *table.rows], source_rows=[table.header_row, *table.source_rows]
    )


def located(sheet: Table) -> Table | None:
    """The sheet's series, with its true header (blank if it has none), or None if it has no dated rows."""
    whole = headless(sheet)
    rows, lines = whole.rows, whole.source_rows
    first = _first_dated(rows)
    if first is None:
        return None
    # A first row whose date is mistyped still belongs to the data, where it will be reported.
    while first and _is_data(rows[first - 1], rows[first]):
        first -= 1
    top = first
    header = [""] * len(rows[first])
    if first and (sum(cell is not None for cell in rows[first - 1]) > 1 or rows[first - 1][0] is None):
        top = first - 1
        header = _words(rows[top])
        if top and _is_units(header, _words(rows[top - 1])) and sum(cell is not None for cell in rows[top - 1]) > 1:
            top -= 1
            header = [
                f"{name} ({unit})" if unit else name for name, unit in zip(_words(rows[top]), header, strict=True)
            ]
    return replace(
        sheet,
        titles=[[cell for cell in row if cell is not None] for row in rows[:top]],
        header=header,
        header_row=lines[top],
        rows=rows[first:],
        source_rows=lines[first:],
    )


def _words(row: Sequence[object]) -> list[str]:
    return [cell_text(cell) for cell in row]


def _first_dated(rows: Sequence[Sequence[object]]) -> int | None:
    """The first of two rows with a date in one column; failing that, a lone one. A title may hold a date too."""
    lone = None
    for position, row in enumerate(rows[:MOST_TITLE_ROWS]):
        words = _words(row)
        if {"month", "day"} <= set(map(time_part, words)) and not _has_date(rows[position + 1 : position + 2], words):
            return position + 1 if position + 1 < len(rows) else None
        above = _words(rows[position - 1]) if position else [""] * len(row)
        for column, cell in enumerate(row):
            if cell is None or not is_date(cell, above[column]) or any(word.endswith(":") for word in words):
                continue
            if any(is_number(other) for other in (*row[:column], *row[column + 1 :])):
                if any(is_date(below[column], above[column]) for below in rows[position + 1 : position + 2]):
                    return position
                lone = position if lone is None else lone
    return lone


def _has_date(rows: Sequence[Sequence[object]], header: Sequence[str]) -> bool:
    return any(is_date(cell, heading) for row in rows for cell, heading in zip(row, header, strict=True))


def _is_data(row: Sequence[object], model: Sequence[object]) -> bool:
    words = _words(row)
    if hour_columns(words) or any(word.endswith(":") for word in words):
        return False
    return any(is_number(cell) and is_number(like) for cell, like in zip(row, model, strict=True)) or (
        is_date(row[0]) and is_date(model[0])
    )


def _is_units(words: Sequence[str], above: Sequence[str]) -> bool:
    """A second row of headings, under the one that names the date."""
    has_unit = any(re.fullmatch(r"[(\[]?(\$/|cop/)?[kmg]?wh?(/day)?[)\]]?", fold(word)) for word in words)
    return has_unit and any(map(is_about_time, above)) and not any(map(is_about_time, words))
