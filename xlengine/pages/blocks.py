"""A study's charts and tables, prepared for a page. It works from the model's outline, for any kind of project."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlengine.formula import Caption, Evaluation, Named
from xlengine.model.core.outline import Chart, Matrix, Table, is_shown
from xlengine.model.core.study import Study
from xlengine.model.results.indicators import ACCEPT, REJECT
from xlengine.model.results.verdict import Indicators
from xlengine.pages.charts import Plot, Series
from xlengine.text import Text

_MOST_ROWS = 61
VERDICT_TONES = ("bad", "doubtful", "good")
DECISION_TONES = {ACCEPT: "good", REJECT: "bad"}


@dataclass(frozen=True)
class Grid:
    lines: Sequence[Named]
    rows: Sequence[Sequence[Text]]
    """The rows to show, which may be only the first of the table's `count` rows."""
    count: int


def verdict_tone(study: Study) -> str:
    return VERDICT_TONES[study.kind.verdict.grade(study.evaluation)]


def indicators_of(study: Study) -> Matrix:
    return study.kind.component(Indicators).matrix


def has_values(named: Named, evaluation: Evaluation) -> bool:
    return bool(np.nan_to_num(evaluation[named]).any())


def series_of(line: Named, evaluation: Evaluation) -> Series:
    return Series(line.label, line.unit, evaluation.column(line))


def plot_of(spec: Chart, evaluation: Evaluation, names: Sequence[Text] = ()) -> Plot | None:
    def used(lines: Sequence[Named]) -> list[Series]:
        return [series_of(line, evaluation) for line in lines if has_values(line, evaluation)]

    if not is_shown(spec, evaluation) or not (main := used(spec.series)):
        return None
    columns, lines = ([], main) if spec.style == "lines" else (main, [])
    mark = None
    if spec.marker:
        x, y = spec.marker
        mark = (x.label, evaluation.number(x), evaluation.number(y))
    across = replace(series_of(spec.x, evaluation), names=names)
    return Plot(spec.title, across, columns, lines + used(spec.overlay), spec.style == "stacked", mark)


def grid_of(spec: Table, evaluation: Evaluation) -> Grid | None:
    """Return a table's cells as text, or None if all its figures are 0.

    Columns of zeros are left out, since a page has less room than a sheet.
    """
    lines = [line for line in spec.lines[spec.keys :] if has_values(line, evaluation)]
    if not lines:
        return None
    lines = [*spec.lines[: spec.keys], *lines]
    count = int(evaluation.number(spec.rows_in_use)) if spec.rows_in_use else len(evaluation.column(lines[0]))
    columns = [
        [_in_cell(line, x) for x in evaluation.column(line)[: min(count, _MOST_ROWS)].tolist()] for line in lines
    ]
    return Grid(lines, list(zip(*columns, strict=True)), count)


def _in_cell(line: Named, value: float) -> Text:
    return line.words[int(value)] if isinstance(line, Caption) else line.unit.shown(value)


def columns_in_use(spec: Matrix, evaluation: Evaluation) -> Matrix:
    """Return the matrix without the columns in which no figure exists, such as that of an option not filled in."""

    def exists(cell: Named | Text | None) -> bool:
        return math.isfinite(evaluation.number(cell)) if isinstance(cell, Named) else cell is not None

    kept = [place for place in range(len(spec.headings)) if any(exists(cells[place]) for _, cells in spec.rows)]
    rows = [(label, [cells[place] for place in kept]) for label, cells in spec.rows]
    return Matrix(spec.title, [spec.headings[place] for place in kept], rows, spec.note)
