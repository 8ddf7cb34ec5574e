"""How a model is presented, as pages of blocks. The workbook writer decides the cells.

A results workbook leaves out what comes to 0 or to no answer once its study's choices and blanks are folded in. A page or
block that would outlive its subject names that subject's flag as its `option`, and is left out while the flag is 0.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from xlengine.formula import Caption, Evaluation, Expr, Figure, Line, Named
from xlengine.model.core.inputs import Input, InputTable
from xlengine.text import NO_TEXT, Text

VERDICTS = {
    "reject": Text("Se rechaza", "Reject"),
    "reservations": Text("Con reservas", "With reservations"),
    "accept": Text("Se acepta", "Accept"),
}
"""From the worst to the best."""
VERDICT_KEYS = tuple(VERDICTS)
CHECK_THE_INPUTS = Text("Revise los datos", "Check the inputs")
"""What people see in place of any verdict while there is a doubt."""


@dataclass(frozen=True, eq=False)
class Form:
    """Inputs, one to a row."""

    title: Text
    inputs: Sequence[Input]
    folded_from: int | None = None
    """Few people fill the inputs from this position on, so a template folds their rows."""
    helps: Mapping[Input, Text] = field(default_factory=dict)
    """Help to show beside some inputs, in place of their own."""


@dataclass(frozen=True, eq=False)
class Entry:
    """A table to fill. Its columns may include calculated lines, and `total` stands under them."""

    table: InputTable
    columns: Sequence[Named] = ()
    total: Input | None = None

    @property
    def shown_columns(self) -> Sequence[Named]:
        return self.columns or self.table.columns


@dataclass(frozen=True, eq=False)
class Table:
    """Lines side by side. The first `keys` say which row it is."""

    title: Text
    lines: Sequence[Named]
    keys: int = 2
    totals: bool = True
    note: Text = NO_TEXT
    rows_in_use: Figure | None = None
    """Rows from this one on are empty for the present inputs, and are greyed out and not printed."""
    option: Figure | None = None
    details: Sequence[Named] = ()
    """Those of its lines that only a full workbook must show."""
    if_read: Sequence[Named] = ()
    """Those that are left out if no other formula reads them, such as the price of an energy that is not sold."""
    headline: Sequence[Named] = ()
    """Those that a reader looks for, and that stay even where they repeat another, such as net income with no tax."""


@dataclass(frozen=True, eq=False)
class Figures:
    """Single results, one to a row, each with its source."""

    title: Text
    figures: Sequence[Named]
    note: Text = NO_TEXT
    option: Figure | None = None


@dataclass(frozen=True, eq=False)
class Matrix:
    """Results in rows and columns: a label, then a figure, fixed words or nothing under each heading."""

    title: Text
    headings: Sequence[Text]
    rows: Sequence[tuple[Text, Sequence[Named | Text | None]]]
    note: Text = NO_TEXT
    option: Figure | None = None
    column_options: Mapping[int, Figure] = field(default_factory=dict)
    is_reference: bool = False
    """It lists what other formulas look up, so a row that none reads is left out."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines that share a unit, against `x`."""

    title: Text
    style: Literal["columns", "stacked", "lines"]
    x: Line
    series: Sequence[Line]
    overlay: Sequence[Line] = ()
    """Drawn as lines over the columns."""
    marker: tuple[Figure, Figure] | None = None
    """A point to mark, such as the payback."""
    shown: Figure | None = None


Block: TypeAlias = Form | Entry | Table | Figures | Matrix | Chart


@dataclass(frozen=True, eq=False)
class Page:
    """A sheet. With `shown`, a stored flag, it is written only when that is 1."""

    name: Text
    intro: Text
    blocks: Sequence[Block]
    shown: Figure | None = None
    printed: bool = True
    hidden: bool = False
    appendix: bool = False
    """It is optional, or detail, and goes after the main sheets."""
    option: Figure | None = None
    in_lines: bool = True
    """Its lines on the timeline are among the JSON's `lines`."""


@dataclass(frozen=True, eq=False)
class Starter:
    """A first sheet that gathers a few inputs from their usual ones, in a study that has a value for `mark`."""

    page: Page
    mark: Input
    required: Mapping[Input, Sequence[Input]]
    """The inputs that must be filled, each with those that can take its place."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is said of a study. While an input is `in_doubt`, that is only to check it."""

    sentence: Caption
    grades: Sequence[int]
    """For each of the sentences, the place among `VERDICT_KEYS` of the verdict that it gives. The first is the doubt's."""
    in_doubt: Figure
    is_rejected: Expr
    """By its figures, whatever the doubts."""

    def grade(self, evaluation: Evaluation) -> int:
        """The place of the verdict among `VERDICT_KEYS`, in a single scenario."""
        return self.grades[int(evaluation.number(self.sentence))]

    def for_programs(self, evaluation: Evaluation) -> np.ndarray:
        """The place among `VERDICT_KEYS` that the JSON and tables give each scenario. A doubt never raises it."""
        grades = np.take(self.grades, evaluation[self.sentence][0].astype(int))
        return np.where(evaluation.compute(self.is_rejected)[0], VERDICT_KEYS.index("reject"), grades)

    def key(self, evaluation: Evaluation) -> str:
        """The verdict of a single scenario, for programs."""
        return VERDICT_KEYS[self.for_programs(evaluation).item()]

    def words(self, evaluation: Evaluation) -> Text:
        """The verdict in a word or two."""
        return CHECK_THE_INPUTS if evaluation.number(self.in_doubt) else VERDICTS[VERDICT_KEYS[self.grade(evaluation)]]


def is_shown(part: Page | Chart, evaluation: Evaluation) -> bool:
    return part.shown is None or bool(evaluation.number(part.shown))


def members(block: Block) -> Iterator[Named]:
    """The values to which a block gives cells."""
    if isinstance(block, Form):
        yield from block.inputs
    elif isinstance(block, Entry):
        yield from block.shown_columns
        yield from [block.total] if block.total else []
    elif isinstance(block, Table):
        yield from block.lines
    elif isinstance(block, Figures):
        yield from block.figures
    elif isinstance(block, Matrix):
        yield from (cell for _, cells in block.rows for cell in cells if isinstance(cell, Named))


def needs(block: Block) -> Iterator[Named]:
    """The values that a block shows or reads."""
    yield from members(block)
    if isinstance(block, Chart):
        yield from (block.x, *block.series, *block.overlay)
        yield from block.marker or ()
    elif isinstance(block, Table) and block.rows_in_use:
        yield block.rows_in_use


def shown_on(pages: Iterable[Page]) -> Iterator[Named]:
    """The values to which `pages` give cells."""
    return (named for page in pages for block in page.blocks for named in members(block))


def needed_on(pages: Iterable[Page]) -> Iterator[Named]:
    """The values that `pages` show or read."""
    return (named for page in pages for block in page.blocks for named in needs(block))


def merged(pages: Iterable[Page]) -> list[Page]:
    """`pages` of the same name made one, and within each, blocks of the same title. Appendices go last."""
    by_name: dict[Text, list[Page]] = {}
    for page in pages:
        by_name.setdefault(page.name, []).append(page)
    whole = (replace(parts[0], blocks=_merged_blocks(parts)) for parts in by_name.values())
    return sorted(whole, key=lambda page: page.appendix)


def _merged_blocks(pages: Sequence[Page]) -> list[Block]:
    blocks: dict[object, Block] = {}
    for block in (block for page in pages for block in page.blocks):
        key = (type(block), block.title) if isinstance(block, Form | Table | Figures) else block
        first = blocks.get(key, block)
        if isinstance(first, Form) and isinstance(block, Form):
            block = replace(first, inputs=list(dict.fromkeys([*first.inputs, *block.inputs])))
        elif isinstance(first, Table) and isinstance(block, Table):
            block = replace(
                first, lines=list(dict.fromkeys([*first.lines, *block.lines])), if_read=[*first.if_read, *block.if_read]
            )
        elif isinstance(first, Figures) and isinstance(block, Figures):
            block = replace(first, figures=list(dict.fromkeys([*first.figures, *block.figures])))
        blocks[key] = block
    return list(blocks.values())
