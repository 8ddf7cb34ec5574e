"""A sheet with a project in each row, used for the batch's summary and for the portfolio's results."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlengine.formula import Named
from xlengine.formula.excel import Address
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import CHECK_THE_INPUTS, VERDICTS, members
from xlengine.model.results.indicators import EQUITY, PROJECT
from xlengine.model.results.verdict import Indicators
from xlengine.reading.document import Document
from xlengine.text import Text, joined, same
from xlengine.units import Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Book, Sheet

_MARK = "xlengine_listing"
_PAGE_PIXELS = 1200
_RELEASED_LABELS = {
    "npv": Text("Valor actual neto (VAN)", "Net present value (NPV)"),
    "dnpv": Text("VAN desacoplado (DNPV)", "Decoupled NPV (DNPV)"),
}
"""A program may find a column of a batch's ranking by its heading, so these never change."""
_VIEWS = {"project": PROJECT, "equity": EQUITY, "thesis": Text("Conciliación con la tesis", "Thesis reconciliation")}


class Column(NamedTuple):
    key: str
    label: Text
    unit: Unit | None = None
    """None for words, and for cells that are copied as they came."""
    width: float = 13
    wraps: bool = False
    is_hidden: bool = False
    """It keeps its place for programs that read it, though people have no need of it."""


VERDICT = Column("verdict", Text("Decisión", "Verdict"), width=17)


def indicator_columns(kind: Kind, *, headline_only: bool = False) -> list[Column]:
    """Return a column for each of a kind's indicators.

    With `headline_only`, only the views that the table of indicators compares are included. Indicators in real terms are left
    out, since programs may read the other columns by position.
    """

    def heading(key: str, figure: Named) -> Text:
        label = _RELEASED_LABELS.get(key, figure.label) if headline_only else figure.label
        return joined(label, figure.unit.suffix, separator=", ")

    shown = set(members(kind.component(Indicators).matrix))
    return [
        Column(f"{view}_{key}", joined(_VIEWS.get(view, same(view)), heading(key, figure), separator=": "), figure.unit)
        for view, figures in kind.indicators.items()
        if not headline_only or not shown.isdisjoint(figures.values())
        for key, figure in figures.items()
        if not key.startswith("real_")
    ]


class Listing(Sheet):
    """A sheet that lists projects. It has too many columns for one page, so it prints on several pages across."""

    def __init__(self, book: Book, name: Text) -> None:
        super().__init__(book, book.say(name), styles.NAVY)
        book.sheets[self.name] = self

    def draw(self, top: int, left: int, columns: Sequence[tuple[Column, Sequence[object]]], frozen: int) -> None:
        """Draw the columns, with their headings in row `top`. The first `frozen` columns do not scroll."""
        last_row, last_column = top + len(columns[0][1]), left + len(columns) - 1
        for position, (column, cells) in enumerate(columns, start=left):
            self.widths[position] = column.width
            self.folded_columns |= {position} if column.is_hidden else set()
            heading = styles.HEADING | {"valign": "top", "align": "right" if column.unit else "left", "indent": 1}
            self.text(top, position, column.label, heading)
            self._draw_cells(top + 1, position, column, cells)
            if column.key == VERDICT.key and cells:
                for words, style in zip(
                    (*VERDICTS.values(), CHECK_THE_INPUTS), (*styles.VERDICTS, styles.DOUBTFUL), strict=True
                ):
                    self.highlight_words((top + 1, position), (last_row, position), words, style)
        self.reach(last_row, last_column)
        self.worksheet.autofilter(top, left, last_row, last_column)
        self.worksheet.freeze_panes(top + 1, left + frozen)
        self.worksheet.repeat_rows(top)
        self.worksheet.repeat_columns(0, left + frozen - 1)

    def _draw_cells(self, top: int, position: int, column: Column, cells: Sequence[object]) -> None:
        unit, words = column.unit, styles.LABEL | {"text_wrap": column.wraps, "indent": 1}
        look = self.book.format(styles.RESULT | {"num_format": unit.number_format if unit else "General"})
        blank, largest = self.book.format(words), 0.0
        for row, cell in enumerate(cells, start=top):
            if isinstance(cell, Text | str):
                self.text(row, position, cell, words)
            elif isinstance(cell, float | int) and math.isfinite(cell):
                self.worksheet.write_number(row, position, cell, look)
                largest = max(largest, abs(cell))
            else:
                self.worksheet.write_blank(row, position, None, blank)
        if unit:
            self.fit_number(position, largest, unit)

    def finish(self) -> None:
        super().finish()
        self.worksheet.fit_to_pages(math.ceil(self.pixels(0, self.last_column) / _PAGE_PIXELS), 0)


def mark_as_listing(sheet: Sheet) -> None:
    """Mark the workbook with a defined name, so that a batch recognises it as an output even if it is renamed."""
    sheet.book.define(_MARK, Address(sheet.name, 0, 0))


def is_listing(document: Document) -> bool:
    return _MARK in document.names
