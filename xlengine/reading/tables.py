"""A header and the rows under it, from a sheet or a text file, wherever on it they start."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from xlengine.errors import InputError, Problem, file_error
from xlengine.numerals import DecimalMark, decimal_mark_of
from xlengine.reading.document import Document, refusing
from xlengine.reading.limits import check_extent
from xlengine.reading.opening import open_document
from xlengine.reading.values import cell_text
from xlengine.text import NO_TEXT, Language, Text, fold, joined

HeaderTest = Callable[[Sequence[str]], bool]
"""Given a row's cells that are not empty, as folded text, says whether it is the header."""

MOST_TITLE_ROWS = 200

_NO_HEADER = Text("no se encontró la fila de encabezados.", "no header row was found.")
_NO_DATA = Text("no tiene datos.", "holds no data.")


@dataclass(frozen=True)
class Table:
    """Empty rows and wholly empty columns are left out. Rows and columns count from 0 within what is left."""

    document: Document
    sheet: str
    titles: Sequence[Sequence[object]]
    """The rows above the header, each without its empty cells."""
    header: Sequence[str]
    """As typed, trimmed. Empty over a column that has cells but no heading."""
    rows: Sequence[Sequence[object]]
    """As wide as the header. A cell is None, str, float, Percentage, bool, datetime, timedelta or Unreadable."""
    header_row: int
    source_rows: Sequence[int]
    source_columns: Sequence[int]

    @cached_property
    def decimal(self) -> DecimalMark | None:
        """The mark on which the numbers typed as text agree, for `parse_number`."""
        return decimal_mark_of(cell for row in self.rows for cell in row if isinstance(cell, str))

    def place(self, row: int | None, column: int | None = None) -> str:
        """`Hoja1!C7` or `línea 7, columna 3`. Row None is the header; column None is the whole row."""
        source_row = self.header_row if row is None else self.source_rows[row]
        return self.document.place(self.sheet, source_row, None if column is None else self.source_columns[column])

    def problem(self, message: Text, row: int | None, column: int | None = None, code: str = "invalid") -> Problem:
        heading = "" if column is None or row is None else self.header[column]
        label = Text(heading, heading)
        return Problem(message, code, label=label, cell=self.place(row, column), file=Path(self.document.file).name)

    def error(self, message: Text, code: str, row: int | None = None, column: int | None = None) -> InputError:
        return InputError([self.problem(message, row, column, code)], self.document.language)


def read_table(
    source: Path | Document, is_header: HeaderTest | None = None, language: Language = "es", *, wanted: Text = NO_TEXT
) -> Table:
    """The first table with a row that `is_header` accepts. Raises InputError, ending in `wanted`, if there is none.

    Without `is_header`, the header is the first row.
    """
    document = source if isinstance(source, Document) else open_document(source, language)
    for table in tables_in(document, is_header):
        return table
    has_data = any(document.stored(sheet).rows for sheet in document.sheets)
    raise file_error(document.file, joined(_NO_HEADER if has_data else _NO_DATA, wanted), "no_header", language)


def tables_in(document: Document, is_header: HeaderTest | None = None) -> Iterator[Table]:
    """The table of each sheet that has one, hidden sheets last."""
    for sheet in sorted(document.sheets, key=document.hidden.__contains__):
        for position, row in enumerate(islice(document.stored(sheet).rows, MOST_TITLE_ROWS)):
            cells = [document.value(sheet, row, column) for column in document.stored(sheet).rows[row]]
            words = [folded for cell in cells if (folded := fold(cell_text(cell)))]
            if words and (is_header is None or is_header(words)):
                yield _table(document, sheet, position)
                break


def _table(document: Document, sheet: str, position: int) -> Table:
    everything = list(document.rows(sheet).items())
    titles, (header_row, header), body = everything[:position], everything[position], everything[position + 1 :]
    if not document.is_text:
        body = [(row, kept) for row, cells in body if (kept := _trimmed(cells))]
    columns = sorted(set(header).union(*(cells for _, cells in body)))
    with refusing(document.file, document.language):
        check_extent(len(body), len(body) * len(columns))
    return Table(
        document,
        sheet,
        [list(cells.values()) for _, cells in titles],
        [cell_text(header.get(column)) for column in columns],
        [list(map(cells.get, columns)) for _, cells in body],
        header_row,
        [row for row, _ in body],
        columns,
    )


def _trimmed(cells: dict[int, object]) -> dict[int, object]:
    trimmed = ((column, cell.strip() if isinstance(cell, str) else cell) for column, cell in cells.items())
    return {column: cell for column, cell in trimmed if cell != ""}
