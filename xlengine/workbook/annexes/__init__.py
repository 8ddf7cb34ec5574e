"""Sheets of a results workbook that hold an analysis rather than a page of the model.

Each module here that defines `annex(study)` is asked for every results workbook, and returns None where it has
nothing to add. Sheets stand in the order of the modules' names.
"""

import importlib
import pkgutil
from collections.abc import Sequence
from typing import Protocol

from xlengine.formula import Named
from xlengine.model.core.study import Study
from xlengine.workbook.cells import Cells


class Annex(Protocol):
    @property
    def sheets(self) -> Sequence[str]:
        """The names of its sheets, which exist by the time it draws."""

    @property
    def needs(self) -> Sequence[Named]:
        """The values that its formulas read. Those on no page are put among the workings."""

    def draw(self, cells: Cells) -> None: ...


def annexes_of(study: Study) -> list[Annex]:
    modules = (importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__))
    return [annex for module in modules if hasattr(module, "annex") and (annex := module.annex(study))]
