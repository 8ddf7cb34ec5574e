"""A study's analyses of risk, its cases and its battery designs. Each is computed once, when it is first needed."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from xlengine.analysis.risk.sensitivity import Sensitivity
from xlengine.analysis.risk.tables import Grid, two_way
from xlengine.errors import Problem
from xlengine.json_output import json_ready
from xlengine.model.core import risk_sheets as sheets
from xlengine.model.core.risk_plan import Chance
from xlengine.model.core.study import Study
from xlengine.model.quoting.battery_value import Designs, designs, has_designs
from xlengine.model.results.lender import Valued, valued_cases
from xlengine.text import Text, joined

if TYPE_CHECKING:
    from xlengine.analysis.risk.chances import Step
    from xlengine.analysis.risk.simulation import Progress, Simulation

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
    def cases(self) -> list[Valued]:
        return valued_cases(self.study)

    @cached_property
    def designs(self) -> Designs | None:
        return designs(self.study) if has_designs(self.study) else None

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self.study)

    @cached_property
    def grids(self) -> list[Grid]:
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

    def to_json(self) -> dict[str, Any]:
        report: dict[str, Any] = {"break_even": {}}
        for found in self.sensitivity.break_evens:
            report["break_even"].setdefault(found.indicator, {})[found.driver.name] = found.value
        if self.grids:
            report["two_way"] = [
                {
                    "indicator": grid.asked.indicator,
                    "rows": grid.asked.rows.target.name,
                    "row_values": grid.row_values.tolist(),
                    "columns": grid.asked.columns.target.name,
                    "column_values": grid.column_values.tolist(),
                    "values": grid.values.tolist(),
                }
                for grid in self.grids
            ]
        if simulation := self.simulation:
            report["risk"] = simulation.summary()
            report["simulation"] = {
                "scenarios": simulation.count,
                "seed": simulation.plan.seed,
                "invalid_scenarios": simulation.broken.total(),
                **({} if simulation.breach_chance is None else {"covenant_breach_chance": simulation.breach_chance}),
                "inputs": {
                    target.name: {"rank_correlation": correlation, "out_of_range": simulation.outside[target]}
                    for target, correlation in simulation.rank_correlations.items()
                },
                "chances": [
                    {"input": asked.sweep.target.name, "steps": [step._asdict() for step in steps]}
                    for asked, steps in self.chances
                ],
            }
        return json_ready(report)


_in_use: WeakValueDictionary[Study, Analyses] = WeakValueDictionary()


def analyses_of(study: Study) -> Analyses:
    """Return the study's `Analyses`, which is the same object for as long as anyone holds a reference to it.

    That way a result and its workbook share one simulation.
    """
    return _in_use.setdefault(study, Analyses(study))
