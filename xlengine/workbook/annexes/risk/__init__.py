"""The sheets of the risk analyses. They hold values, not formulas, and each warns once the inputs have changed."""

from collections.abc import Callable, Sequence

from xlengine.analysis.risk.analyses import Analyses
from xlengine.model.core.study import Study
from xlengine.text import Text
from xlengine.workbook.annexes.risk.sensitivity import SENSITIVITY, draw_sensitivity
from xlengine.workbook.annexes.risk.tables import TABLES, draw_tables
from xlengine.workbook.cells import Cells
from xlengine.workbook.values_page import ValuesPage


class RiskAnnex:
    def __init__(self, study: Study, analyses: Analyses) -> None:
        self._analyses, language = analyses, study.language
        self._pages: dict[Text, Callable[[ValuesPage, Analyses], None]] = {SENSITIVITY: draw_sensitivity}
        if analyses.grids:
            self._pages[TABLES] = draw_tables
        if analyses.simulation:
            from xlengine.workbook.annexes.risk.chances import CHANCES, draw_chances
            from xlengine.workbook.annexes.risk.simulation import SIMULATION, draw_simulation

            self._pages[SIMULATION] = draw_simulation
            if analyses.chances:
                self._pages[CHANCES] = draw_chances
        self.sheets: Sequence[str] = [name.of(language) for name in self._pages]

    def draw(self, cells: Cells) -> None:
        for name, draw in self._pages.items():
            draw(ValuesPage(cells.book, name, cells.freshness), self._analyses)
