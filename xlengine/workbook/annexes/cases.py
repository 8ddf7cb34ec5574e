"""The sheet that sets the named cases side by side."""

from collections.abc import Sequence

from xlengine.analysis.risk.analyses import Analyses
from xlengine.model.core.study import Study
from xlengine.model.results.indicators import with_unit
from xlengine.model.results.lender import compared_in
from xlengine.text import NO_TEXT, Text
from xlengine.workbook import styles
from xlengine.workbook.cells import Cells
from xlengine.workbook.values_page import Cell, ValuesPage

_TITLE = Text("Casos comparados", "Cases compared")
_INTRO = Text(
    "El proyecto en cada caso de la hoja «Casos». P90 es la energía que se supera con 90% de probabilidad. Todos tienen la misma parte financiada y los mismos abonos, salvo el que cambie el crédito.",
    "The project in each case of the “Cases” sheet. P90 is the energy that is exceeded with a chance of 90%. All have the same share financed and the same repayments, except one that changes the loan.",
)
_SIZES = Text("La deuda se dimensionó con el caso «{name}».", "The debt was sized on the case “{name}”.")


class CasesAnnex:
    def __init__(self, study: Study, analyses: Analyses) -> None:
        self._study, self._cases = study, analyses.cases
        self.sheets: Sequence[str] = [_TITLE.of(study.language)] if self._cases else []

    def draw(self, cells: Cells) -> None:
        page = ValuesPage(cells.book, _TITLE, cells.freshness)
        page.open(_INTRO, (50, *[19] * len(self._cases)))
        page.sheet.one_page = True
        for sizing in (valued for valued in self._cases if valued.sizes_debt):
            page.title(_SIZES.format(name=sizing.case.name))
        studies, names = [valued.study for valued in self._cases], [valued.case.name for valued in self._cases]
        rows: list[list[Cell]] = [
            [with_unit(figure), *((own.evaluation.number(figure), figure.unit) for own in studies)]
            for figure in compared_in(studies).values()
        ]
        page.table([Text("Resultado", "Result"), *names], rows)
        page.row -= 1
        page.cell(page.row, 0, Text("Decisión", "Verdict"), styles.TOTAL)
        for offset, valued in enumerate(self._cases, start=1):
            page.cell(page.row, offset, valued.verdict, styles.RESULT | styles.VERDICTS[valued.grade])
        page.row += 2
        self._draw_changes(page, names)

    def _draw_changes(self, page: ValuesPage, names: Sequence[str]) -> None:
        study, top = self._study, page.row
        changed = [study.kind.inputs[name] for name in dict.fromkeys(n for v in self._cases for n in v.case.changes)]
        headings: list[Cell] = [Text("Lo que cambia", "What changes"), *names]
        for offset, heading in enumerate(headings):
            page.cell(top, offset, heading, styles.COLUMN_HEADING if offset else styles.HEADING)
        for row, known in enumerate(changed, start=top + 1):
            page.cell(row, 0, study.kind.heading_of(known), styles.LABEL)
            base = study.evaluation.number(known) if known.formula is not None else study.values.get(known.name)
            for offset, valued in enumerate(self._cases, start=1):
                value = valued.case.changes.get(known.name, base if offset == 1 else None)
                cell: Cell = (
                    (value, known.unit)
                    if isinstance(value, float)
                    else known.in_words(value)
                    if isinstance(value, str)
                    else NO_TEXT
                )
                page.cell(row, offset, cell, styles.RESULT)
