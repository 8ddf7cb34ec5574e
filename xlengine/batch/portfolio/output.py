"""A portfolio's table again, with each row's results beside it."""

from collections.abc import Sequence

import numpy as np

from xlengine.batch.listing import (
    VERDICT,
    VERDICTS,
    Column,
    WideSheet,
    draw_listing,
    indicator_columns,
    mark_as_listing,
)
from xlengine.batch.portfolio.evaluation import Valuations
from xlengine.batch.portfolio.headings import Headings
from xlengine.csv_output import csv_bytes
from xlengine.formula.excel import column_letters
from xlengine.model.core.inputs import Number, Words
from xlengine.model.core.kind import Kind
from xlengine.model.reports.indicators import with_unit
from xlengine.reading.tables import cell_text
from xlengine.text import NO_TEXT, Language, Text, same
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.layout import LEFT, TOP

_WARNINGS = Column("warnings", Text("Advertencias de la fila", "The row's warnings"), width=36)
_ERROR = Column("error", Text("Por qué no se pudo calcular la fila", "Why the row could not be run"), width=110)
_SEE_ERROR = Text("Vea «error»", "See “error”")
_PORTFOLIO = Text("Portafolio", "Portfolio")


def result_columns(kind: Kind) -> list[Column]:
    return [VERDICT, *indicator_columns(kind), _WARNINGS, _ERROR]


def errors_of(valuations: Valuations, language: Language) -> dict[int, str]:
    return {
        row: " ".join(problem.describe(language) for problem in problems)
        for row, problems in sorted(valuations.rows.problems.items())
    }


def warnings_of(valuations: Valuations) -> list[str]:
    """Each row's codes, separated by spaces."""
    codes = np.full(valuations.rows.count, "", dtype=object)
    for code, raised in sorted(valuations.warned.items()):
        codes[raised] += f" {code}"
    return [words[1:] for words in codes]


def portfolio_csv(headings: Headings, valuations: Valuations, language: Language) -> bytes:
    columns, cells = _contents(headings, valuations, [*VERDICTS, None], language)
    return csv_bytes([[column.key for column in columns], *zip(*cells, strict=True)])


def portfolio_workbook(headings: Headings, valuations: Valuations, language: Language) -> bytes:
    """The first row holds the names, so that the sheet can be run again or read by a script. A second sheet explains them."""
    columns, cells = _contents(headings, valuations, [*VERDICTS.values(), _SEE_ERROR], language)
    sheet = WideSheet(Book(language, _PORTFOLIO.of(language)), _PORTFOLIO)
    mark_as_listing(sheet)
    named = [
        column._replace(label=same(column.key), width=max(column.width, min(len(column.key), 40) + 5))
        for column in columns
    ]
    draw_listing(sheet, 0, 0, named, cells, frozen=1)
    if valuations.rows.problems:
        error = f"${column_letters(len(columns) - 1)}2"
        sheet.highlight((1, 0), (valuations.rows.count, len(columns) - 1), f'={error}<>""', styles.BAD)
    meanings = {column.key: column.label for column in columns if column.label.es}
    _draw_key(sheet.book.add_sheet(Text("Leyenda", "Key")), meanings, valuations)
    return sheet.book.finish()


def _contents(
    headings: Headings, valuations: Valuations, verdicts: Sequence[object], language: Language
) -> tuple[list[Column], list[Sequence[object]]]:
    """The last of `verdicts` is for a row that has none."""
    results, errors = result_columns(valuations.kind), errors_of(valuations, language)
    replaced = {column.key for column in results}
    columns: list[Column] = []
    cells: list[Sequence[object]] = []
    for position, (heading, typed) in enumerate(zip(headings.table.header, valuations.rows.cells, strict=True)):
        known = headings.inputs.get(position)
        if known or heading not in replaced:
            unit = known.unit if isinstance(known, Number) else None
            width = 30 if isinstance(known, Words) else 13
            columns.append(Column(heading, with_unit(known) if known else NO_TEXT, unit, width))
            cells.append([cell if cell is None or isinstance(cell, str | float) else _as_words(cell) for cell in typed])
    cells.append([verdicts[code] for code in valuations.verdicts.tolist()])
    cells += [figures.tolist() for figures in valuations.indicators.values()]
    cells += [warnings_of(valuations), [errors.get(row) for row in range(valuations.rows.count)]]
    return [*columns, *results], cells


def _as_words(cell: object) -> str:
    return cell_text(cell).removesuffix(" 00:00:00")


def _draw_key(sheet: Sheet, meanings: dict[str, Text], valuations: Valuations) -> None:
    sheet.heading(
        Text("Leyenda del portafolio", "Key to the portfolio"),
        Text(
            "Un dato en blanco toma el valor del libro base; un indicador en blanco no existe. Las cifras no son fórmulas: tras un cambio, vuelva a ejecutar.",
            "A blank input takes the base workbook's value; a blank indicator does not exist. The figures are not formulas: after a change, run it again.",
        ),
    )
    sheet.widths |= {LEFT: 34, LEFT + 1: 90}
    row = TOP
    for title, entries in (
        (Text("Advertencia", "Warning"), valuations.warnings),
        (Text("Columna", "Column"), meanings),
    ):
        if entries:
            sheet.text(row, LEFT, title, styles.HEADING)
            sheet.text(row, LEFT + 1, Text("Significado", "Meaning"), styles.HEADING)
            for position, (key, meaning) in enumerate(entries.items(), start=row + 1):
                sheet.text(position, LEFT, key)
                sheet.text(position, LEFT + 1, meaning)
            row += len(entries) + 2
