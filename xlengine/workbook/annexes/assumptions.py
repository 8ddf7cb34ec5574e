"""The sheet of the starting assumptions that the user left as they were."""

from collections.abc import Sequence

from xlengine.analysis.risk.analyses import Analyses
from xlengine.model.core.sources import as_typed
from xlengine.model.core.study import Study
from xlengine.text import Text
from xlengine.workbook import styles
from xlengine.workbook.cells import Cells
from xlengine.workbook.layout import LEFT, TOP

_TITLE = Text("Supuestos", "Assumptions")
_INTRO = Text(
    "Estos valores venían en la plantilla y no se modificaron. No son datos de este proyecto: confírmelos.",
    "These values came with the template, and nobody had changed them when the workbook was written. They are not facts of this project: confirm them.",
)
_HEADINGS = {
    Text("Supuesto", "Assumption"): 42,
    Text("Valor", "Value"): 18,
    Text("Unidad", "Unit"): 12,
    Text("Origen", "Origin"): 72,
    Text("Celda", "Cell"): 18,
}


class AssumptionsAnnex:
    def __init__(self, study: Study, analyses: Analyses) -> None:
        self._assumptions = study.untouched
        self.sheets: Sequence[str] = [_TITLE.of(study.language)] if self._assumptions else []

    def draw(self, cells: Cells) -> None:
        sheet, kind = cells.book.sheets[self.sheets[0]], cells.study.kind
        sheet.heading(_TITLE, _INTRO)
        sheet.one_page = True
        for column, (heading, width) in enumerate(_HEADINGS.items(), start=LEFT):
            sheet.widths[column] = width
            sheet.text(TOP, column, heading, styles.COLUMN_HEADING if column == LEFT + 1 else styles.HEADING)
        for row, (known, value, source) in enumerate(self._assumptions, start=TOP + 1):
            place = cells.layout.addresses[known]
            sheet.text(row, LEFT, kind.label_of(known))
            sheet.text(row, LEFT + 1, as_typed(known, value, cells.book.language), styles.RESULT)
            sheet.text(row, LEFT + 2, kind.unit_of(known).label, styles.HELP)
            sheet.text(row, LEFT + 3, source, styles.HELP)
            sheet.link(row, LEFT + 4, place.cell(), place.sheet, styles.LABEL, place.cell().rpartition("!")[2])
