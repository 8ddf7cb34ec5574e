"""The analyses as plain data, for the JSON and for Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from xlengine.analysis.risk.analyses import Analyses
from xlengine.json_output import json_ready

if TYPE_CHECKING:
    from xlengine.analysis.risk.simulation import Simulation


def statistics_of(simulation: Simulation) -> dict[str, dict[str, Any]]:
    return json_ready({name: found._asdict() for name, found in simulation.statistics.items()})


def risk_report(analyses: Analyses) -> dict[str, Any]:
    report: dict[str, Any] = {"break_even": {}}
    for found in analyses.sensitivity.break_evens:
        report["break_even"].setdefault(found.indicator, {})[found.driver.name] = found.value
    if analyses.grids:
        report["two_way"] = [
            {
                "indicator": grid.asked.indicator,
                "rows": grid.asked.rows.target.name,
                "row_values": grid.row_values.tolist(),
                "columns": grid.asked.columns.target.name,
                "column_values": grid.column_values.tolist(),
                "values": grid.values.tolist(),
            }
            for grid in analyses.grids
        ]
    if simulation := analyses.simulation:
        report["risk"] = statistics_of(simulation)
        report["simulation"] = {
            "scenarios": simulation.count,
            "seed": simulation.plan.seed,
            "invalid_scenarios": simulation.broken.total(),
            "inputs": {
                target.name: {"rank_correlation": correlation, "out_of_range": simulation.outside[target]}
                for target, correlation in simulation.rank_correlations.items()
            },
            "chances": [
                {"input": asked.sweep.target.name, "steps": [step._asdict() for step in steps]}
                for asked, steps in analyses.chances
            ],
        }
    return json_ready(report)
