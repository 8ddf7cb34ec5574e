"""The briefing as the JSON draws it."""

from collections.abc import Iterable
from typing import Any

from xlengine.briefing import blocks_of
from xlengine.briefing.blocks import Amount, Answer, Cell, Facts, Grid
from xlengine.json_output import json_ready
from xlengine.model.core.study import Study

_SECTIONS = ("answer", "ways_to_pay", "incentives", "lender")


def with_briefing(report: dict[str, Any], study: Study, sections: Iterable[str] = _SECTIONS) -> dict[str, Any]:
    """The `report` of a `study`, with the figures of its briefing's `sections` added under their keys."""

    def plain(cell: Cell) -> object:
        return json_ready(cell.value) if isinstance(cell, Amount) else cell.words.of(study.language)

    report = dict(report)
    for block in blocks_of(study, sections):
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
