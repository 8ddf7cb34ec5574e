"""A workbook being written, and its sheets. Text always goes in as text, and columns grow to fit their numbers."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from xlengine.formula.excel import Address, quoted
from xlengine.text import NO_TEXT, Language, Text, shortened
from xlengine.units import NOT_AVAILABLE, Unit
from xlengine.workbook import styles
from xlengine.workbook.layout import LEFT
from xlengine.workbook.printing import pagination
from xlengine.workbook.styles import Style

_ROW_POINTS, _LINE_POINTS = 15.0, 13.0
_DEFAULT_WIDTH = 13.5
_LOST_IN_WRAPPING = 3
"""How many characters are left unused, on average, at the end of a wrapped line."""
_LETTER = 1
_LONGEST_IN_FOOTER = 70


class Book:
    def __init__(self, language: Language, title: str = "") -> None:
        self.language, self.title = language, title
        self._buffer = io.BytesIO()
        options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        self.workbook = xlsxwriter.Workbook(self._buffer, options)
        # A fixed date makes equal studies give equal files.
        self.workbook.set_properties({"title": title[:255], "author": "xlengine", "created": datetime(2026, 1, 1)})
        self.sheets: dict[str, Sheet] = {}
        self._formats: dict[tuple[Any, ...], Any] = {}

    def say(self, words: Text | str) -> str:
        return words.of(self.language) if isinstance(words, Text) else words

    def format(self, style: Style, *, conditional: bool = False) -> Any:
        key = (conditional, *style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style if conditional else styles.FONT | style)
        return self._formats[key]

    def add_sheet(self, name: Text | str, *, colour: str = styles.NAVY) -> Sheet:
        sheet = Sheet(self, self.say(name), colour)
        self.sheets[sheet.name] = sheet
        return sheet

    def define(self, name: str, address: Address) -> None:
        self.workbook.define_name(name, "=" + address.absolute())

    def finish(self) -> bytes:
        for sheet in self.sheets.values():
            sheet.finish()
        self.workbook.close()
        return self._buffer.getvalue()


class Sheet:
    """A sheet being written. Rows and columns count from 0. Use `worksheet`, XlsxWriter's own, for anything else."""

    def __init__(self, book: Book, name: str, colour: str) -> None:
        self.book, self.name = book, name
        self.worksheet = book.workbook.add_worksheet(name)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_tab_color(colour)
        self.widths: dict[int, float] = {0: 1.5}
        self.heights: dict[int, float] = {}
        self.folded: set[int] = set()
        """Rows that start collapsed, under the + of the row above them. They are not printed."""
        self.folded_columns: set[int] = set()
        """Columns that start collapsed, under the + of the column to their left."""
        self.last_row = self.last_column = 0
        self.last_printed_row: int | None = None
        self.one_page = False
        self.block_starts: list[int] = []
        """Rows at which a printed page may begin."""
        self._wrapped: list[tuple[int, int, int, str, float]] = []
        self._paragraphs: list[tuple[int, str, Style]] = []

    def heading(self, title: Text | str, intro: Text | str = NO_TEXT) -> None:
        self.text(0, LEFT, title, styles.TITLE)
        self.heights[0] = 28
        self.paragraph(1, intro)

    def paragraph(self, row: int, words: Text | str, style: Style = styles.NOTE) -> None:
        """Write text across the whole sheet. It is drawn by `finish`, once the sheet's width is known."""
        self.reach(row, LEFT)
        self._paragraphs.append((row, self.book.say(words), style))

    def text(self, row: int, column: int, words: Text | str, style: Style = styles.LABEL, span: int = 1) -> None:
        said, look = self.book.say(words), self._prepare(row, column, style, span)
        if not said:
            self.worksheet.write_blank(row, column, None, look)
        elif said.startswith("<r>") and said.endswith("</r>"):
            # XlsxWriter would copy such a string into the file as markup.
            self.worksheet.write_rich_string(row, column, said[0], said[1], said[2:], look)
        else:
            self.worksheet.write_string(row, column, said, look)
        if said and style.get("text_wrap"):
            self.fit_text(row, column, said, style, span)

    def link(
        self, row: int, column: int, words: Text | str, sheet: str, style: Style = styles.LABEL, cell: str = "A1"
    ) -> None:
        """Write `words` as a link to a `cell` of another `sheet`."""
        self.worksheet.write_url(row, column, f"internal:'{sheet}'!{cell}")
        self.text(row, column, words, style | styles.LINK)

    def number(
        self, row: int, column: int, value: float, unit: Unit, style: Style = styles.RESULT, span: int = 1
    ) -> None:
        """Write a number that is not a formula. NaN is written as "n/a"."""
        if not math.isfinite(value):
            self.text(row, column, NOT_AVAILABLE, style, span)
            return
        self.worksheet.write_number(
            row, column, value, self._prepare(row, column, {"num_format": unit.number_format} | style, span)
        )
        self.fit_number(column, value, unit)

    def formula(self, row: int, column: int, formula: str, value: float | str, style: Style, span: int = 1) -> None:
        """Write a formula, with the value that viewers show until they recalculate."""
        if isinstance(value, str) and value.startswith("#"):
            # XlsxWriter would store a name such as #N/A as an error.
            value += " "
        self.worksheet.write_formula(row, column, formula, self._prepare(row, column, style, span), value)

    def formulas(self, row: int, column: int, formulas: Iterable[str], look: Any, values: Iterable[object]) -> None:
        """Write formulas down a column, with their values. `look` comes from `Book.format`."""
        for position, (formula, value) in enumerate(zip(formulas, values, strict=True), start=row):
            self.worksheet.write_formula(position, column, formula, look, value)

    def highlight(self, first: tuple[int, int], last: tuple[int, int], condition: str, style: Style) -> None:
        """Apply a style where a formula, written for the first cell, holds."""
        rule = {"type": "formula", "criteria": condition, "format": self.book.format(style, conditional=True)}
        self.worksheet.conditional_format(*first, *last, rule)

    def highlight_words(self, first: tuple[int, int], last: tuple[int, int], words: Text, style: Style) -> None:
        rule = {"type": "cell", "criteria": "==", "value": quoted(self.book.say(words))}
        self.worksheet.conditional_format(*first, *last, rule | {"format": self.book.format(style, conditional=True)})

    def fit_number(self, column: int, value: float, unit: Unit) -> None:
        # Room for one more digit and a sign, so that an edit does not bring ####.
        self.widen(column, len(unit.show(value, "en")) * 0.92 + 3.5)

    def fit_text(self, row: int, column: int, words: str, style: Style, span: int = 1) -> None:
        """Make the row tall enough for wrapped text, once the widths are known."""
        size = style.get("font_size", 10) / 10 * (1.06 if style.get("bold") else 1)
        self._wrapped.append((row, column, span, words, size))

    def widen(self, column: int, width: float) -> None:
        self.widths[column] = max(self.widths.get(column, _DEFAULT_WIDTH), width)

    def reach(self, row: int, column: int) -> None:
        """Count a cell as part of the printed area."""
        self.last_row, self.last_column = max(self.last_row, row), max(self.last_column, column)

    def pixels(self, first: int, last: int) -> int:
        """Return the width in pixels of the columns from `first` to `last`, not counting folded ones."""
        columns = range(first, last + 1)
        # Text in a folded column is fitted to the width that it has when unfolded.
        shown = [column for column in columns if column not in self.folded_columns] or columns
        return sum(round(self.widths.get(column, _DEFAULT_WIDTH) * 7 + 5) for column in shown)

    def _prepare(self, row: int, column: int, style: Style, span: int = 1) -> Any:
        look = self.book.format(style)
        self.reach(row, column + span - 1)
        if span > 1:
            self.worksheet.merge_range(row, column, row, column + span - 1, "", look)
        return look

    def finish(self) -> None:
        for row, words, style in self._paragraphs:
            self.text(row, LEFT, words, style, self.last_column - LEFT + 1)
        pixels = cache(self.pixels)
        for row, column, span, words, size in self._wrapped:
            room = max(int(pixels(column, column + span - 1) / (5.9 * size)) - 1, _LOST_IN_WRAPPING + 1)
            if len(words) > room or "\n" in words:
                lengths = (len(part) if len(part) > room else 1 for part in words.split("\n"))
                lines = sum(math.ceil(length / (room - _LOST_IN_WRAPPING)) for length in lengths)
                self.heights[row] = min(max(self.heights.get(row, _ROW_POINTS), lines * _LINE_POINTS * size + 4), 409)
        for column in range(self.last_column + 1):
            width = self.widths.get(column, _DEFAULT_WIDTH)
            self.worksheet.set_column(column, column, width, None, _outline(column, self.folded_columns))
        if self.folded or self.folded_columns:
            self.worksheet.outline_settings(symbols_below=False, symbols_right=False)
        for row in {*self.heights, *self.folded, *(row - 1 for row in self.folded)}:
            self.worksheet.set_row(row, self.heights.get(row), None, _outline(row, self.folded))
        # LibreOffice prints a hidden sheet if it has a print area.
        if not self.worksheet.hidden:
            self._set_up_printing()

    def _set_up_printing(self) -> None:
        sheet = self.worksheet
        last_row = self.last_row if self.last_printed_row is None else self.last_printed_row
        sheet.set_paper(_LETTER)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        # In a footer, & starts a code.
        title = shortened(" ".join(self.book.title.split()), _LONGEST_IN_FOOTER).replace("&", "&&")
        sheet.set_footer(f"&L&8&A&C&8 {title}&R&8&P / &N")
        edges = [0, *(start for start in self.block_starts[1:] if start <= last_row), last_row + 1]
        heights = {
            start: sum(self.heights.get(row, _ROW_POINTS) for row in range(start, end) if row not in self.folded)
            for start, end in itertools.pairwise(edges)
        }
        pages = pagination(self.pixels(0, self.last_column) * 0.75, heights, one_page=self.one_page)
        if pages.padding:
            sheet.set_column_pixels(self.last_column + 1, self.last_column + 1, round(pages.padding / 0.75))
        sheet.print_area(0, 0, last_row, self.last_column + bool(pages.padding))
        sheet.fit_to_pages(1, int(pages.one_page))
        sheet.set_h_pagebreaks(pages.breaks)
        if pages.landscape:
            sheet.set_landscape()


def _outline(position: int, folded: set[int]) -> dict[str, int]:
    """Return XlsxWriter's outline options for a row or a column, given which ones are `folded`."""
    return {"level": 1, "hidden": True} if position in folded else {"collapsed": position + 1 in folded}
