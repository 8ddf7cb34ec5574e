"""Drawing the blocks that users fill."""

from xlengine.formula.excel import Address
from xlengine.model.core.inputs import Choice, Input, Words
from xlengine.model.core.outline import Entry, Form
from xlengine.model.core.sources import origin_source
from xlengine.text import NO_TEXT, Text
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import ENTRY_HEAD, LEFT, Placed
from xlengine.workbook.typed_cells import draw_typed

VALUE = Text("Valor", "Value")
FORM_HEADINGS = (VALUE, Text("Unidad", "Unit"), Text("Ayuda", "Help"), Text("Nombre interno", "Input name"))
_MOST_PRINTED_ROWS = 1000
_FORM_WIDTHS = (38, 25, 11, 62, 21)


def form_heading(sheet: Sheet, row: int, title: Text, *, quiet: bool = False) -> None:
    for column, (heading, width) in enumerate(zip((title, *FORM_HEADINGS), _FORM_WIDTHS, strict=True), start=LEFT):
        sheet.widths[column] = width
        style = (
            styles.COLUMN_HEADING if heading is VALUE else styles.HEADING | {"indent": int(LEFT < column < LEFT + 4)}
        )
        sheet.text(row, column, heading, style | styles.QUIET if quiet else style)
    sheet.heights[row] = 19


def form_row(sheet: Sheet, row: int, label: Text, unit: Text, help: Text, name: str) -> None:
    """Draw a form's row, all but its value. The input's name lets the reader find it if defined names are lost."""
    sheet.heights[row] = 19
    sheet.text(row, LEFT, label)
    sheet.text(row, LEFT + 2, unit, styles.HELP)
    sheet.text(row, LEFT + 3, help, styles.HELP)
    sheet.text(row, LEFT + 4, name, styles.KEY)


def draw_form(cells: Cells, sheet: Sheet, form: Form, placed: Placed) -> None:
    kind = cells.study.kind
    is_folded = all(place.row in sheet.folded for _, place in placed.cells)
    form_heading(sheet, placed.top, form.title, quiet=is_folded)
    for known, (_, place) in zip(form.inputs, placed.cells, strict=True):
        form_row(
            sheet,
            place.row,
            kind.label_of(known),
            kind.unit_of(known).label,
            form.helps.get(known, known.help),
            known.name,
        )
        draw_typed(cells, known, place)


def draw_entry(cells: Cells, sheet: Sheet, entry: Entry, placed: Placed) -> None:
    table, head = entry.table, placed.body - ENTRY_HEAD
    if table.note.es:
        sheet.paragraph(placed.top, table.note)

    def column_head(column: int, heading: Text, help: Text, name: str, width: float, *, numeric: bool) -> None:
        align = styles.RIGHT if numeric else {"indent": 1}
        sheet.widen(column, width)
        sheet.text(head, column, heading, styles.HEADING | align)
        sheet.text(head + 1, column, help, styles.COLUMN_HELP | align)
        sheet.text(head + 2, column, name, styles.KEY | align)

    sheet.heights |= {head: 19, head + 3: 3}
    if not table.is_list:
        width = 15 if table.row_labels else 8
        column_head(LEFT, table.axis.label, NO_TEXT, table.axis.name, width, numeric=not table.row_labels)
        for offset in range(table.first, placed.rows):
            if table.row_labels:
                sheet.text(placed.body + offset, LEFT, table.row_labels[offset - table.first])
            else:
                sheet.number(placed.body + offset, LEFT, offset, table.axis.index.unit)
        sheet.heights |= dict.fromkeys(range(placed.body, placed.body + table.first), 3)
    for position, (named, place) in enumerate(placed.cells[: len(entry.shown_columns)]):
        heading = named.unit.heading(named.label)
        if isinstance(named, Input):
            width, numeric = _column_width(named, position), not isinstance(named, Words | Choice)
            column_head(place.column, heading, named.help, named.name, width, numeric=numeric)
            draw_typed(cells, named, place, placed.rows)
        else:
            column_head(place.column, heading, NO_TEXT, "", 17, numeric=True)
            cells.result(named, place)
    if placed.rows > _MOST_PRINTED_ROWS:
        # A year of hours would fill two hundred pages.
        sheet.last_printed_row = placed.body + 47
    if entry.total:
        _draw_total(cells, sheet, entry.total, placed.cells[-1][1], len(entry.shown_columns))


def _column_width(known: Input, position: int) -> int:
    if isinstance(known, Words):
        return 70 if known is origin_source else 21 if position else 40
    return 11 if known.name.endswith("currency") else 21


def _draw_total(cells: Cells, sheet: Sheet, total: Input, place: Address, columns: int) -> None:
    sheet.heights[place.row] = 21
    sheet.text(place.row, LEFT, total.label, styles.TOTAL)
    cells.result(total, place, styles.TOTAL | styles.RIGHT)
    cells.book.define(total.name, place)
    sheet.text(place.row, place.column + 1, total.unit.label, styles.TOTAL)
    quiet = styles.TOTAL | {"bold": False, "font_color": styles.GREY, "font_size": 9}
    # With columns folded, the help would be cut short.
    sheet.text(place.row, place.column + 2, NO_TEXT if sheet.folded_columns else total.help, quiet, span=columns - 4)
    sheet.text(place.row, LEFT + columns - 1, total.name, quiet | {"font_size": 8})
