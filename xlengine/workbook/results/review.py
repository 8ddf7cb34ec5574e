"""The review sheet: the warnings that the study raised, those that edits bring, and how to read the workbook."""

from xlengine.formula.excel import Address, quoted
from xlengine.text import NO_TEXT, Text
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT, TOP
from xlengine.workbook.results.controls import Controls

REVIEW = Text("Revisión", "Review")
_INTRO = Text(
    "Lo que conviene mirar antes de decidir. Las pruebas se actualizan al cambiar un dato.",
    "What to look at before deciding. The checks are updated when an input changes.",
)
_STATUS, _MESSAGE, _FIGURE, _CELL, _CODE = range(LEFT, LEFT + 5)
_HEADINGS = {
    _STATUS: (Text("Estado", "Status"), 12),
    _MESSAGE: (Text("Advertencia", "Warning"), 72),
    _FIGURE: (Text("Cifra", "Figure"), 14),
    _CELL: (Text("Celda", "Cell"), 17),
    _CODE: (Text("Código", "Code"), 24),
}
_ATTEND, _GONE = Text("Atención", "Attention"), Text("Ya no aplica", "Cleared")
_DOUBT = Text("Duda", "Doubt")
_NONE = Text("Al generar el libro no hubo advertencias.", "There were no warnings when the workbook was written.")
_NEW = Text("Advertencias nuevas, por cambios en los datos: ", "New warnings, from changes to the inputs: ")
_MOST_NEW = 8
_HOW_TO_READ = Text("Cómo leer este libro", "How to read this workbook")
_CONVENTIONS = (
    Text(
        "Los datos están en las celdas amarillas, y las fórmulas los llaman por su nombre interno. Cada tabla se lee de izquierda a derecha, con su fórmula en palabras bajo cada título.",
        "Inputs are in the yellow cells, and formulas call them by their input name. Each table reads from left to right, with its formula in words under each heading.",
    ),
    Text(
        "Una condición, como (Año > 0), vale 1 si se cumple y 0 si no. «n/d» es una cifra que no existe, y «–» es cero. Los números en cursiva no son fórmulas: son constantes, o se calcularon al generar el libro.",
        "A condition, such as (Year > 0), is 1 if it holds and 0 if not. “n/a” is a figure that does not exist, and “–” is zero. Numbers in italics are not formulas: they are constants, or were worked out when the workbook was written.",
    ),
    Text(
        "Si cambia un precio, una tasa o un monto, las fórmulas lo siguen. Si no pueden seguir un cambio, un aviso rojo en cada hoja pide volver a ejecutar xlengine.",
        "If you change a price, a rate or an amount, the formulas follow it. If they cannot follow a change, a red notice on every sheet asks you to run xlengine again.",
    ),
    Text(
        "Las hojas ocultas guardan los datos sin usar, las pruebas y el punto de partida de cada TIR. Ninguna está protegida.",
        "The hidden sheets hold the unused inputs, the checks and where each IRR starts. None is protected.",
    ),
)


def draw_review(cells: Cells, sheet: Sheet, controls: Controls) -> None:
    sheet.heading(REVIEW, _INTRO)
    sheet.one_page = True
    sheet.heights[TOP] = 19
    for column, (heading, width) in _HEADINGS.items():
        sheet.widths[column] = width
        words = styles.HEADING | {"indent": int(column > _FIGURE)}
        sheet.text(TOP, column, heading, styles.COLUMN_HEADING if column == _FIGURE else words)
    gone = cells.book.say(_GONE)
    for position, raised in enumerate(controls.raised):
        row, (flag, fails) = TOP + 1 + position, controls.flag(position)
        attend = cells.book.say(_DOUBT if raised.is_doubt else _ATTEND)
        sheet.formula(
            row, _STATUS, f"=IF({flag},{quoted(attend)},{quoted(gone)})", attend if fails else gone, styles.LABEL
        )
        sheet.text(row, _MESSAGE, raised.message)
        if raised.figure:
            cells.result(raised.figure, Address(sheet.name, row, _FIGURE))
        else:
            sheet.text(row, _FIGURE, NO_TEXT)
        sheet.text(row, _CELL, raised.cell, styles.HELP)
        sheet.text(row, _CODE, raised.code, styles.KEY | {"indent": 1})
    last = TOP + max(len(controls.raised), 1)
    if not controls.raised:
        sheet.paragraph(last, _NONE, styles.LABEL)
    sheet.highlight_words((TOP + 1, _STATUS), (last, _STATUS), _ATTEND, styles.DOUBTFUL)
    sheet.highlight_words((TOP + 1, _STATUS), (last, _STATUS), _DOUBT, styles.BAD)
    sheet.text(last + 2, LEFT, _HOW_TO_READ, styles.HEADING, len(_HEADINGS))
    for row, words_ in enumerate(_CONVENTIONS, start=last + 3):
        sheet.paragraph(row, words_, styles.LABEL)
    _draw_new(cells, sheet, controls, last + len(_CONVENTIONS) + 4)


def _draw_new(cells: Cells, sheet: Sheet, controls: Controls, top: int) -> None:
    """Draw the list of new warnings, which stays empty until an edit raises a check."""
    (count, new), title = controls.new_count, cells.book.say(_NEW)
    sheet.formula(
        top, LEFT, f'=IF({count},{quoted(title)}&{count},"")', f"{title}{new}" if new else "", styles.SUBTITLE
    )
    for rank in range(1, _MOST_NEW + 1):
        sheet.heights[top + rank] = 28
        for column, span in ((LEFT, _CELL - LEFT), (_CELL, 1)):
            entry = controls.listed(controls.new_count, top, rank, cell=column == _CELL)
            sheet.formula(top + rank, column, *entry, styles.WARNING, span)
