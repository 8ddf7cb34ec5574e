"""Sheets of a results workbook that hold an analysis rather than a page of the model."""

from collections.abc import Callable, Sequence
from typing import Protocol

from xlengine.analysis.risk.analyses import Analyses
from xlengine.model.core.study import Study
from xlengine.workbook.annexes.assumptions import AssumptionsAnnex
from xlengine.workbook.annexes.cases import CasesAnnex
from xlengine.workbook.annexes.designs import DesignsAnnex
from xlengine.workbook.annexes.risk import RiskAnnex
from xlengine.workbook.annexes.sizing import SizingAnnex
from xlengine.workbook.cells import Cells


class Annex(Protocol):
    sheets: Sequence[str]
    """The names of its sheets, which are created before `draw` is called. With none, the annex is left out."""

    def draw(self, cells: Cells) -> None: ...


ANNEXES: list[Callable[[Study, Analyses], Annex]] = [SizingAnnex, DesignsAnnex, CasesAnnex, RiskAnnex, AssumptionsAnnex]
"""The annexes, in the order of their sheets."""
