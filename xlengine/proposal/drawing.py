"""The briefing's blocks in one language, as proposal.typ draws them."""

import math
from collections.abc import Iterator

from xlengine.axes import round_ticks, scaling
from xlengine.briefing.blocks import Answer, Block, Bullets, Doubted, Facts, Grid, Heading, Note, Paragraph, Picture
from xlengine.model.core.study import Study
from xlengine.text import Text, joined, same, shortened

Drawn = dict[str, object]

_MOST_LABELS = 26
_LONGEST_ITEM = 400
_LONGEST_CELL, _MOST_REMARKS, _MOST_ITEMS, _MOST_DOUBTS = (240, 80), (48, 12), (12, 6), (5, 3)
"""The most letters in a cell, rows of remarks, items in a list, and doubts: in a whole proposal, and in a tight one."""
_MORE = Text(
    "Y {count} más, que están en el libro de resultados.", "And {count} more, which are in the results workbook."
)


class Drawing:
    """Draws the blocks of a `study`. If it `is_tight`, it cuts long lists and leaves out charts, to stay within six pages."""

    def __init__(self, study: Study, *, is_tight: bool) -> None:
        self._evaluation, self._language, self._is_tight = study.evaluation, study.language, is_tight

    def _say(self, words: Text) -> str:
        return words.of(self._language)

    def _first(self, items: list[str], most: tuple[int, int]) -> list[str]:
        count = most[self._is_tight]
        return items if len(items) <= count else [*items[:count], self._say(_MORE.format(count=len(items) - count))]

    def of(self, block: Block) -> Iterator[Drawn]:
        say = self._say
        match block:
            case Answer():
                yield self._answer(block)
            case Heading():
                yield {
                    "kind": "heading",
                    "words": say(block.words),
                    "new_page": block.starts_page and not self._is_tight,
                }
            case Paragraph() | Note():
                yield {"kind": "note" if isinstance(block, Note) else "paragraph", "words": say(block.words)}
            case Bullets():
                items = [shortened(say(item), _LONGEST_ITEM) for item in block.items]
                yield {"kind": "list", "items": self._first(items, _MOST_ITEMS)}
            case Facts():
                tiles = [[say(fact.label), say(fact.cell.words)] for fact in block.items]
                yield {"kind": "tiles", "items": tiles, "large": block.is_headline}
            case Grid():
                yield from self._table(block)
            case Picture() if not self._is_tight:
                yield self._chart(block)

    def _answer(self, answer: Answer) -> Drawn:
        def described(doubted: Doubted) -> str:
            problem = doubted.problem
            place = joined(problem.label, same(f"({problem.cell})" if problem.cell else ""))
            return self._say(joined(joined(place, problem.message, separator=": "), doubted.how_to_confirm))

        return {
            "kind": "answer",
            "grade": answer.grade,
            "title": self._say(answer.title),
            "doubts": self._first(list(map(described, answer.doubts)), _MOST_DOUBTS),
            "words": self._say(joined(answer.words, answer.reservation)),
        }

    def _table(self, grid: Grid) -> Iterator[Drawn]:
        def said(words: Text) -> str:
            return shortened(self._say(words), _LONGEST_CELL[self._is_tight])

        most = _MOST_REMARKS[self._is_tight] if grid.is_prose else len(grid.rows)
        rows = [
            {
                "label": said(row.label),
                "detail": said(row.detail),
                "cells": [said(cell.words) for cell in row.cells],
                "is_total": row.is_total,
            }
            for row in grid.rows[:most]
        ]
        yield {"kind": "table", "headings": list(map(said, grid.headings)), "rows": rows, "is_prose": grid.is_prose}
        if len(grid.rows) > most:
            yield {"kind": "note", "words": self._say(_MORE.format(count=len(grid.rows) - most))}

    def _chart(self, picture: Picture) -> Drawn:
        chart = picture.chart
        series = {line.label: self._evaluation.column(line) for line in chart.series}
        low, high = (pick(0, *(pick(values) for values in series.values())) for pick in (min, max))
        scaled = scaling(chart.series[0].unit, max(high, -low))
        names = picture.names or [chart.x.unit.shown(place) for place in self._evaluation.column(chart.x)]
        every = math.ceil(len(names) / _MOST_LABELS)
        return {
            "kind": "chart",
            "title": self._say(joined(chart.title, scaled.words, separator=", ")),
            "labels": ["" if at % every else self._say(name) for at, name in enumerate(names)],
            "ticks": [[tick, self._say(scaled.label(tick))] for tick in round_ticks(low, high)],
            "series": [{"name": self._say(label), "values": values.tolist()} for label, values in series.items()],
        }
