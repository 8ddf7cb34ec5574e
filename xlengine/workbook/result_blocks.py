"""Drawing tables and figures."""

from xlengine.formula import Caption, Named
from xlengine.formula.excel import Address, column_letters
from xlengine.model.core.outline import Figures, Matrix, Table
from xlengine.model.reports.indicators import ACCEPT, REJECT
from xlengine.text import NO_TEXT, Text, same
from xlengine.units import Unit
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells, column_format
from xlengine.workbook.layout import LEFT, Placed, has_totals

_KEY_WIDTHS = (7, 11)


def draw_table(cells: Cells, sheet: Sheet, table: Table, placed: Placed) -> None:
    sheet.text(placed.top, LEFT, table.title, styles.SUBTITLE)
    if table.note.es:
        sheet.paragraph(placed.top + 1, table.note)
    head, foot = placed.body - 2, placed.body + placed.rows
    sheet.heights |= {placed.top: 20, head + 1: 3}
    for position, (line, place) in enumerate(placed.cells):
        is_key = position < table.keys
        if is_key:
            sheet.widths.setdefault(place.column, _KEY_WIDTHS[min(position, 1)])
        sheet.widen(place.column, max(map(len, cells.book.say(line.label).split())) + 2.5)
        style = styles.CENTRED_HEADING if is_key else styles.COLUMN_HEADING
        sheet.text(head, place.column, line.unit.heading(line.label, "\n"), style)
        cells.result(line, place, styles.RESULT | {"align": "center", "indent": 0} if is_key else styles.RESULT)
        if has_totals(table) and line.unit.summable:
            draw_sum(sheet, place, float(cells.evaluation.column(line).sum()), line.unit)
        elif has_totals(table):
            sheet.text(foot, place.column, NO_TEXT if position else same("Total"), styles.TOTAL)
    if table.rows_in_use:
        in_use = cells.reference(table.rows_in_use, sheet)
        last_column = LEFT + len(table.lines) - 1
        condition = f"=${column_letters(LEFT)}{placed.body + 1}>={in_use}"
        sheet.highlight((placed.body, LEFT), (foot - 1, last_column), condition, styles.FADED)
        sheet.last_printed_row = placed.body + min(int(cells.evaluation.number(table.rows_in_use)), placed.rows) - 1


def draw_sum(sheet: Sheet, place: Address, value: float, unit: Unit) -> None:
    """The total of the cells at `place`, in the row under them."""
    style = styles.TOTAL | styles.RIGHT | {"num_format": column_format(unit)}
    sheet.formula(place.row + place.rows, place.column, f"=SUM({place.absolute(sheet.name)})", value, style)
    sheet.fit_number(place.column, value, unit)


def draw_figures(cells: Cells, sheet: Sheet, figures: Figures, placed: Placed, span: int) -> None:
    value_column, source_span = LEFT + span, 2 if span == 1 else 3
    sourced = any(named.source.es for named in figures.figures)
    _label_heading(sheet, placed.top, figures.title, span)
    sheet.text(placed.top, value_column, NO_TEXT, styles.HEADING)
    sheet.text(placed.top, value_column + 1, NO_TEXT, styles.HEADING)
    if sourced:
        sheet.text(placed.top, value_column + 2, Text("Fuente", "Source"), styles.HEADING | {"indent": 1}, source_span)
    for named, place in placed.cells:
        sheet.text(place.row, LEFT, named.label, span=span)
        cells.result(named, place, styles.LABEL | styles.RESULT if isinstance(named, Caption) else styles.RESULT)
        sheet.text(place.row, value_column + 1, NO_TEXT if named.unit.percent else named.unit.label, styles.HELP)
        if sourced:
            sheet.text(place.row, value_column + 2, named.source, styles.HELP, source_span)
    if figures.note.es:
        sheet.paragraph(placed.body + placed.rows, figures.note)


def draw_matrix(cells: Cells, sheet: Sheet, matrix: Matrix, placed: Placed, span: int) -> None:
    _label_heading(sheet, placed.top, matrix.title, span)
    places = iter(placed.cells)
    for offset, heading in enumerate(matrix.headings):
        column = [row[offset] for _, row in matrix.rows]
        numeric = any(isinstance(cell, Named) and not isinstance(cell, Caption) for cell in column)
        sheet.text(
            placed.top, LEFT + span + offset, heading, styles.COLUMN_HEADING if numeric else styles.CENTRED_HEADING
        )
        longest = max((len(cells.book.say(cell)) for cell in column if isinstance(cell, Text)), default=0)
        sheet.widen(LEFT + span + offset, min(longest * 0.95 + 1, 58))
    for row, (label, contents) in enumerate(matrix.rows, start=placed.body):
        sheet.heights[row] = 17
        sheet.text(row, LEFT, label, span=span)
        for position, cell in enumerate(contents, start=LEFT + span):
            if isinstance(cell, Named):
                cells.result(cell, next(places)[1], styles.WORDS if isinstance(cell, Caption) else styles.RESULT)
            else:
                sheet.text(row, position, cell or NO_TEXT, styles.WORDS | {"font_color": styles.GREY})
    corners = (placed.body, LEFT + span), (placed.body + placed.rows - 1, LEFT + span + len(matrix.headings) - 1)
    sheet.highlight_words(*corners, ACCEPT, styles.GOOD)
    sheet.highlight_words(*corners, REJECT, styles.BAD)
    if matrix.note.es:
        sheet.paragraph(placed.body + placed.rows, matrix.note)


def _label_heading(sheet: Sheet, row: int, title: Text, span: int) -> None:
    if span == 1:
        sheet.widths.setdefault(LEFT, 48)
    sheet.heights[row] = 19
    sheet.text(row, LEFT, title, styles.HEADING, span)
