"""A template's first sheet, with links to the required cells and to the optional sheets."""

from collections.abc import Mapping, Sequence

from xlengine.formula.excel import Address
from xlengine.model.core.inputs import Input
from xlengine.text import Text, joined
from xlengine.workbook import styles
from xlengine.workbook.book import Sheet
from xlengine.workbook.layout import LEFT, TOP, SheetPlan
from xlengine.workbook.required_cells import LEGEND, starred

START = Text("Inicio", "Start")

_HOW = Text(
    "Escriba en las celdas amarillas. Para calcular bastan los datos obligatorios; revise también el resto de las hojas de pestaña naranja. Si no ve una fila, está plegada: haga clic en el signo + en el margen izquierdo.",
    "Type in the yellow cells. The required inputs are enough to calculate; go through the rest of the sheets with an orange tab too. If you cannot see a row, it is folded: press + in the left margin.",
)
_ALTERNATIVES = Text(
    "Algunos tienen alternativa, como el CAPM para la tasa de descuento.",
    "Some have an alternative, as the discount rate has in the CAPM.",
)
_REQUIRED = (
    Text("Datos obligatorios", "Required inputs"),
    Text("Dónde", "Where"),
    Text("Qué escribir", "What to type"),
)
_OPTIONAL = Text("Hojas opcionales (pestaña gris)", "Optional sheets (grey tab)")
_PURPOSE = Text("Para qué sirve", "What it is for")
_ONE_ROW = Text("Basta con un ítem.", "One item is enough.")
_WIDTHS = (38, 25, 75)


def draw_start(sheet: Sheet, title: Text, required: Mapping[Input, Address], plans: Sequence[SheetPlan]) -> None:
    sheet.heading(START, joined(joined(title, _HOW, separator=". "), joined(LEGEND, _ALTERNATIVES), separator="\n"))
    sheet.widths |= dict(enumerate(_WIDTHS, start=LEFT))
    for column, heading in enumerate(_REQUIRED, start=LEFT):
        sheet.text(TOP, column, heading, styles.HEADING | {"indent": int(column > LEFT)})
    for row, (known, place) in enumerate(required.items(), start=TOP + 1):
        cell = place.cell().rpartition("!")[2]
        label, help = known.label, known.help
        if known.table:
            label, help = joined(known.table.label, label, separator=": "), joined(_ONE_ROW, help)
        sheet.link(row, LEFT, starred(label), place.sheet, styles.LABEL | {"bold": True}, cell)
        sheet.text(row, LEFT + 1, f"{place.sheet}, {cell}", styles.LABEL | {"indent": 1})
        sheet.text(row, LEFT + 2, help, styles.HELP)

    top = TOP + len(required) + 2
    sheet.text(top, LEFT, _OPTIONAL, styles.HEADING)
    sheet.text(top, LEFT + 1, _PURPOSE, styles.HEADING | {"indent": 1}, span=2)
    for row, plan in enumerate((plan for plan in plans if plan.page.appendix), start=top + 1):
        sheet.link(row, LEFT, plan.name, plan.name)
        sheet.text(row, LEFT + 1, _purpose(sheet.book.say(plan.page.intro)), styles.HELP, span=2)
    sheet.heights |= dict.fromkeys(range(TOP, sheet.last_row + 1), 19)


def _purpose(intro: str) -> str:
    """Return the first sentence of a sheet's introduction, skipping a leading “Optional.”"""
    return intro.removeprefix("Opcional. ").removeprefix("Optional. ").partition(". ")[0].rstrip(".") + "."
