"""All that a study's risk sheets ask for, each part computed when first wanted and only once."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

from xlengine.analysis.risk.sensitivity import Sensitivity
from xlengine.errors import Problem
from xlengine.model.core import risk_sheets as sheets
from xlengine.model.core.risk_plan import Chance
from xlengine.model.core.study import Study
from xlengine.text import Text, joined

if TYPE_CHECKING:
    from xlengine.analysis.risk.chances import Step
    from xlengine.analysis.risk.simulation import Progress, Simulation
    from xlengine.analysis.risk.tables import Grid

_NOTHING_UNCERTAIN = Text(
    "No hay datos inciertos, así que no se simuló. Dé una distribución a algún dato en la hoja «Riesgo».",
    "No input is uncertain, so nothing was simulated. Give some input a distribution on the “Risk” sheet.",
)
_BROKEN_CELLS = Text(
    "{count} casillas de una tabla de doble entrada no se pueden calcular.",
    "{count} cells of a two-way table cannot be calculated.",
)


class Analyses:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.progress: Progress | None = None

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self.study)

    @cached_property
    def grids(self) -> list[Grid]:
        if not self.study.risk.two_way:
            return []
        from xlengine.analysis.risk.tables import two_way

        return [two_way(self.study, asked) for asked in self.study.risk.two_way]

    @cached_property
    def simulation(self) -> Simulation | None:
        if not self.study.risk.simulates:
            return None
        from xlengine.analysis.risk.simulation import Simulation

        return Simulation(self.study, self.progress)

    @cached_property
    def chances(self) -> list[tuple[Chance, list[Step]]]:
        if self.simulation is None:
            return []
        from xlengine.analysis.risk.chances import chance_of_success

        return [(asked, chance_of_success(self.simulation, asked)) for asked in self.study.risk.chances]

    @cached_property
    def warnings(self) -> list[Problem]:
        study, plan = self.study, self.study.risk
        found = [*self.simulation.warnings] if self.simulation else []
        if not plan.uncertain and plan.scenarios and (plan.chances or sheets.scenarios.name in study.values):
            found.append(study.problem(sheets.uncertain_input, _NOTHING_UNCERTAIN, "nothing_uncertain"))
        for problem, count in (pair for grid in self.grids for pair in grid.broken.items()):
            message = joined(_BROKEN_CELLS.format(count=count), problem.message)
            found.append(replace(problem, message=message, code="invalid_cells"))
        return found


_in_use: WeakValueDictionary[Study, Analyses] = WeakValueDictionary()


def analyses_of(study: Study) -> Analyses:
    """The same object for as long as anyone holds it, so that a result and its workbook share one simulation."""
    return _in_use.setdefault(study, Analyses(study))
