"""The briefing as the JSON draws it."""

from typing import Any

from xlengine.briefing import briefing
from xlengine.briefing.blocks import Amount, Answer, Cell, Facts, Grid
from xlengine.json_output import json_ready
from xlengine.model.core.study import Study

_SECTIONS = ("answer", "ways_to_pay", "incentives", "lender")


def with_briefing(report: dict[str, Any], study: Study) -> dict[str, Any]:
    """The `report` of a `study`, with its briefing's figures added under their keys."""

    def plain(cell: Cell) -> object:
        return json_ready(cell.value) if isinstance(cell, Amount) else cell.words.of(study.language)

    report = dict(report)
    for block in (block for section in briefing(study, _SECTIONS) for block in section.blocks):
        if isinstance(block, Answer):
            report["doubts"] = list(dict.fromkeys(doubted.problem.name for doubted in block.doubts))
        elif isinstance(block, Facts) and block.key:
            report[block.key] = report.get(block.key, {}) | {fact.key: plain(fact.cell) for fact in block.items}
        elif isinstance(block, Grid) and block.key:
            report[block.key] = [
                identity | {row.key: plain(row.cells[at]) for row in (*block.rows, *block.of_zeros)}
                for at, identity in enumerate(block.identities)
            ]
    return report
