"""A portfolio's table again, with each row's results beside it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from xlengine.batch.listing import VERDICT, Column, Listing, indicator_columns, mark_as_listing
from xlengine.batch.portfolio.evaluation import Valuations
from xlengine.batch.portfolio.headings import Headings
from xlengine.batch.ranking import RANKING, Entry, draw_ranking, ranked
from xlengine.csv_output import csv_bytes
from xlengine.formula.excel import column_letters
from xlengine.json_output import json_ready
from xlengine.model.core import general
from xlengine.model.core.inputs import Number, Words
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import VERDICTS
from xlengine.model.results.indicators import with_unit
from xlengine.reading.values import cell_text
from xlengine.text import NO_TEXT, Language, Text, joined, same
from xlengine.units import NO_UNIT
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet
from xlengine.workbook.layout import LEFT, TOP

_WARNINGS = Column("warnings", Text("Advertencias de la fila", "The row's warnings"), width=36)
_ERROR = Column("error", Text("Por qué no se pudo calcular la fila", "Why the row could not be run"), width=110)
_SEE_ERROR = Text("Vea «error»", "See “error”")
_PORTFOLIO = Text("Portafolio", "Portfolio")
_TO_CHECK = Text("Revise los datos de la fila {number}. {doubts}", "Check the inputs of row {number}. {doubts}")
_ROW = Text("fila {number}", "row {number}")
_SOURCE_ROW = Column("row", Text("Fila de la tabla", "Row of the table"), NO_UNIT, 10)
_WARNING_COUNT = Column("warnings", Text("Advertencias", "Warnings"), NO_UNIT, 15)
_FAILED = Text(
    "Filas que no se pudieron calcular: {count}. Las causas están en la hoja «{sheet}».",
    "Rows that could not be run: {count}. The causes are on the “{sheet}” sheet.",
)


@dataclass(frozen=True)
class _Valued(Entry):
    row: int


def result_columns(kind: Kind, outcomes: Iterable[str]) -> list[Column]:
    """The columns added to the table. The optional `outcomes` go last, so that the others keep their places."""
    more = (Column(name, with_unit(kind.outcomes[name]), kind.outcomes[name].unit) for name in outcomes)
    return [VERDICT, *indicator_columns(kind), _WARNINGS, _ERROR, *more]


class Portfolio:
    def __init__(self, headings: Headings, valuations: Valuations, language: Language) -> None:
        self.headings, self.valuations, self.language = headings, valuations, language
        self.errors = {
            row: " ".join(problem.describe(language) for problem in problems)
            for row, problems in sorted(valuations.rows.problems.items())
        }
        self._outcomes = [name for name in valuations.kind.outcomes if np.isfinite(valuations.indicators[name]).any()]
        self._warnings: list[list[str]] = [[] for _ in range(valuations.rows.count)]
        for code, raised in sorted(valuations.warned.items()):
            for row in np.flatnonzero(raised).tolist():
                self._warnings[row].append(code)

    @property
    def doubts(self) -> list[Text]:
        """What to check in each row that is in doubt."""
        sources, found = self.headings.table.source_rows, sorted(self.valuations.doubts.items())
        return [_TO_CHECK.format(number=sources[row] + 1, doubts=joined(*doubts)) for row, doubts in found]

    def to_json(self) -> dict[str, object]:
        figures = {name: json_ready(values.tolist()) for name, values in self.valuations.indicators.items()}

        def indicators(row: int) -> dict[str, dict[str, float | None]]:
            views = self.valuations.kind.indicators.items()
            return {view: {key: figures[f"{view}_{key}"][row] for key in keys} for view, keys in views}

        rows = [
            {
                "row": source + 1,
                "ok": row not in self.errors,
                "error": self.errors.get(row),
                "indicators": None if row in self.errors else indicators(row),
                "warnings": self._warnings[row],
                **{name: figures[name][row] for name in self._outcomes},
            }
            for row, source in enumerate(self.headings.table.source_rows)
        ]
        return {"rows": rows, "warnings": [note.to_json(self.language) for note in self.headings.notes]}

    def to_csv(self) -> bytes:
        columns = self._columns([*VERDICTS, None])
        return csv_bytes(zip(*([column.key, *cells] for column, cells in columns), strict=True))

    def to_workbook(self) -> bytes:
        """The first row holds the names, so that the sheet can be run again or read by a script. The next sheets explain them and rank the rows."""
        columns = self._columns([*VERDICTS.values(), _SEE_ERROR])
        sheet = Listing(Book(self.language, _PORTFOLIO.of(self.language)), _PORTFOLIO)
        mark_as_listing(sheet)
        named = [
            (column._replace(label=same(column.key), width=max(column.width, min(len(column.key), 40) + 5)), cells)
            for column, cells in columns
        ]
        sheet.draw(0, 0, named, frozen=1)
        if self.errors:
            error = f"${column_letters(len(columns) - len(self._outcomes) - 1)}2"
            sheet.highlight((1, 0), (self.valuations.rows.count, len(columns) - 1), f'={error}<>""', styles.BAD)
        meanings = {column.key: column.label for column, _ in columns if column.label.es}
        _draw_key(sheet.book.add_sheet(Text("Leyenda", "Key")), meanings, self.valuations)
        self._draw_ranking(Listing(sheet.book, RANKING))
        return sheet.book.finish()

    def _draw_ranking(self, sheet: Listing) -> None:
        valuations, sources = self.valuations, self.headings.table.source_rows
        figures = {key: json_ready(values.tolist()) for key, values in valuations.headline.items()}
        names = self._names()
        entries = ranked(
            _Valued(
                names[row],
                _ROW.format(number=sources[row] + 1).of(self.language),
                grade,
                joined(*valuations.doubts.get(row, ())),
                {key: values[row] for key, values in figures.items()},
                row,
            )
            for row, grade in enumerate(valuations.verdicts.tolist())
            if grade >= 0
        )
        own: list[tuple[Column, Sequence[object]]] = [
            (_WARNING_COUNT, [len(self._warnings[entry.row]) for entry in entries]),
            (_SOURCE_ROW, [sources[entry.row] + 1 for entry in entries]),
        ]
        draw_ranking(sheet, entries, [valuations.kind], own)
        if self.errors:
            failed = _FAILED.format(count=len(self.errors), sheet=_PORTFOLIO)
            sheet.text(TOP + len(entries) + 2, LEFT, failed, styles.ALERT)

    def _names(self) -> list[str]:
        """Each row's name: its cell in the column of names, or else in the first column that is only copied."""
        inputs, columns = self.headings.inputs, self.valuations.rows.cells
        ours = {column.key for column in result_columns(self.valuations.kind, self.valuations.kind.outcomes)}
        named = [at for at, known in inputs.items() if known is general.name]
        copied = [
            at for at, heading in enumerate(self.headings.table.header) if at not in inputs and heading not in ours
        ]
        if not (found := named or copied):
            return [""] * self.valuations.rows.count
        return ["" if cell is None else cell_text(cell) for cell in columns[found[0]]]

    def _columns(self, verdicts: Sequence[object]) -> list[tuple[Column, Sequence[object]]]:
        """The output's columns, each with its cells. `verdicts` spells each grade, and ends with a failed row's mark."""
        valuations, results = self.valuations, result_columns(self.valuations.kind, self._outcomes)
        replaced = {column.key for column in results} | set(valuations.kind.outcomes)
        copied: list[tuple[Column, Sequence[object]]] = []
        for position, heading in enumerate(self.headings.table.header):
            known = self.headings.inputs.get(position)
            if known or heading not in replaced:
                unit = known.unit if isinstance(known, Number) else None
                width = 30 if isinstance(known, Words) else 13
                column = Column(heading, with_unit(known) if known else NO_TEXT, unit, width)
                copied.append((column, _as_copied(valuations.rows.cells[position])))
        cells = [
            [verdicts[code] for code in valuations.verdicts.tolist()],
            *(valuations.indicators[column.key].tolist() for column in indicator_columns(valuations.kind)),
            [" ".join(codes) for codes in self._warnings],
            [self.errors.get(row) for row in range(valuations.rows.count)],
            *(valuations.indicators[name].tolist() for name in self._outcomes),
        ]
        return [*copied, *zip(results, cells, strict=True)]


def _as_copied(cells: Sequence[object]) -> list[object]:
    """The cells as the output holds them: text and numbers as they are, and any other, such as a date, as text."""
    kept = str | float | None
    return [cell if isinstance(cell, kept) else cell_text(cell).removesuffix(" 00:00:00") for cell in cells]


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
