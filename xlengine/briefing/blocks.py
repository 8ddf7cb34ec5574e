"""The blocks of which sections are made. Every output has a way to draw each, or leaves it out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from xlengine.errors import Problem
from xlengine.formula import Named
from xlengine.model.core.outline import VERDICT_KEYS, Chart
from xlengine.text import NO_TEXT, Text
from xlengine.units import NOT_AVAILABLE, Unit

_TO_CONFIRM = Text(
    "Si el valor es correcto, escriba {name} y {value} en la tabla de valores confirmados, al final de la primera hoja de datos{book}.",
    "If the value is right, type {name} and {value} in the table of confirmed values, at the foot of the first input sheet{book}.",
)
_OF_THE_RESULTS = Text(" del libro de resultados", " of the results workbook")


@dataclass(frozen=True)
class Amount:
    """A number to show. A workbook links it to the cell of its `figure`; with none, it does not follow edits."""

    value: float
    unit: Unit
    figure: Named | None = None
    missing: Text = NOT_AVAILABLE
    """What is said if it has no answer."""

    @property
    def words(self) -> Text:
        return self.unit.measured(self.value) if math.isfinite(self.value) else self.missing


@dataclass(frozen=True)
class Said:
    """A value in words, such as an input's or a case's verdict. `grade` is a verdict's place among `VERDICT_KEYS`."""

    words: Text
    figure: Named | None = None
    grade: int | None = None


Cell: TypeAlias = Amount | Said


class Fact(NamedTuple):
    key: str
    """Its name in the JSON."""
    label: Text
    cell: Cell


class Row(NamedTuple):
    label: Text
    cells: Sequence[Cell]
    key: str = ""
    """In a `Grid` that has a key, its name in the JSON."""
    detail: Text = NO_TEXT
    """Smaller words under the label."""
    is_total: bool = False


@dataclass(frozen=True)
class Answer:
    """The verdict, or the doubts that withhold it. Its `words` have figures in them, which a workbook cannot follow."""

    grade: int
    title: Text
    sentence: Said
    words: Text
    doubts: Sequence[Doubted] = ()

    @property
    def reservation(self) -> Text:
        """What the reservation is, if any, for an output whose title has said only that there is one."""
        if VERDICT_KEYS[self.grade] != "reservations" or self.doubts:
            return NO_TEXT
        reasons = (sentence.partition(": ")[2] for sentence in self.sentence.words)
        return Text(*(f"{reason[0].upper()}{reason[1:]}." for reason in reasons))


class Doubted(NamedTuple):
    problem: Problem
    value: Text
    """What the user types to confirm it."""
    has_table: bool
    """Whether the user's own workbook has the table of confirmed values. Its results always do."""

    @property
    def how_to_confirm(self) -> Text:
        book = NO_TEXT if self.has_table else _OF_THE_RESULTS
        return _TO_CONFIRM.format(name=self.problem.name, value=self.value, book=book)


@dataclass(frozen=True)
class Heading:
    words: Text
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """Sentences with figures in them, which are true of the study as it was run."""

    words: Text


@dataclass(frozen=True)
class Note:
    """Small print."""

    words: Text


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Problems:
    items: Sequence[Problem]


@dataclass(frozen=True)
class Facts:
    """Labelled values that belong together. `key` names the object of the JSON that has them."""

    items: Sequence[Fact]
    key: str = ""
    is_headline: bool = False


@dataclass(frozen=True)
class Grid:
    """A table. The first of its `headings` stands over the rows' labels.

    With a `key`, the JSON has a list of that name, with an object for each column, which starts with its `identities`.
    """

    headings: Sequence[Text]
    rows: Sequence[Row]
    key: str = ""
    identities: Sequence[dict[str, str]] = ()
    of_zeros: Sequence[Row] = ()
    """Rows that people are spared, and that the JSON has all the same."""
    is_prose: bool = False
    """Its last column holds remarks."""


@dataclass(frozen=True)
class Picture:
    """A chart of columns. `names` stand for the values of its x, such as the months."""

    chart: Chart
    names: Sequence[Text] = ()


Block: TypeAlias = Answer | Heading | Paragraph | Note | Bullets | Problems | Facts | Grid | Picture


def figures_in(blocks: Iterable[Block]) -> Iterator[Named]:
    """The model's figures that the facts and tables among `blocks` show."""
    for block in blocks:
        cells = [fact.cell for fact in block.items] if isinstance(block, Facts) else []
        cells += [cell for row in block.rows for cell in row.cells] if isinstance(block, Grid) else []
        yield from (cell.figure for cell in cells if cell.figure)
