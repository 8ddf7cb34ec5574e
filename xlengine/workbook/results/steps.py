"""Finding a place for each step: a value that some formula reads and that no page of the model shows."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from xlengine.formula import Axis, Evaluation, Named
from xlengine.formula.rewriting import substituted
from xlengine.model.core.outline import Block, Chart, Figures, Page, Table, needs, shown_on
from xlengine.model.core.statute import LAW_USED
from xlengine.text import NO_TEXT, Text, joined
from xlengine.workbook.layout import LONG
from xlengine.workbook.results.formulas import Formulas

_STEPS = Text("Pasos intermedios", "Intermediate steps")
_PART = Text("{title} ({part} de {parts})", "{title} ({part} of {parts})")
_MOST_COLUMNS = 11
"""The most columns, apart from its keys, with which a table is still legible across one printed page."""


def grouped(steps: Iterable[Named]) -> list[Table | Figures]:
    """Return the steps as blocks, one for each combination of group and axis."""
    groups: dict[tuple[Text, Axis | None], list[Named]] = {}
    for named in steps:
        if not named.is_index:
            groups.setdefault((named.group if named.group.es else _STEPS, named.axis), []).append(named)
    return [
        Table(title, [axis.index, *values], keys=1, totals=False) if axis else Figures(title, values)
        for (title, axis), values in groups.items()
    ]


def in_parts(blocks: Iterable[Block], evaluation: Evaluation | None = None) -> Iterator[Block]:
    """Yield the blocks, with each table that is too wide split into even parts.

    Given an `evaluation`, long tables stay whole, since nobody would find a second part under one.
    """
    for block in blocks:
        count = -(-(len(block.lines) - block.keys) // _MOST_COLUMNS) if isinstance(block, Table) else 1
        if not isinstance(block, Table) or count < 2 or (evaluation and _is_long(block, evaluation)):
            yield block
            continue
        keys, lines = block.lines[: block.keys], block.lines[block.keys :]
        for part in range(count):
            cut = lines[part * len(lines) // count : (part + 1) * len(lines) // count]
            title = _PART.format(title=block.title, part=part + 1, parts=count)
            yield replace(block, title=title, lines=[*keys, *cut], note=NO_TEXT if part else block.note)


def _is_long(table: Table, evaluation: Evaluation) -> bool:
    return evaluation.rows(cast(Axis, table.lines[0].axis)) > LONG


class Placement:
    """Places each intermediate step on the `pages`, beside the value that it serves.

    A line joins the table of its group, or else the first table that reads it, to the left of its reader. Failing
    those, it joins the table that it comes from. Constants go on the page of the law. Any other step goes on its
    reader's page, unless it would be lost under a long table there and its group has a block elsewhere.
    """

    def __init__(
        self, pages: Sequence[Page], formulas: Formulas, evaluation: Evaluation, placed: Collection[Named]
    ) -> None:
        self._pages, self._formulas, self._evaluation = pages, formulas, evaluation
        self._columns = {b: list(b.lines) for page in pages for b in page.blocks if isinstance(b, Table)}
        self._titles = {(table.title, table.lines[0].axis) for table in self._columns}
        self._settled: set[Named] = set()
        self._placed = {*placed, *shown_on(pages)}

    def pages(self, read_with: dict[Block, Sequence[Named]]) -> list[Page]:
        """Return the pages with the steps placed. `read_with` lists more values whose steps go with a given block."""
        for table in self._columns:
            self._insert_steps(table)
        apart: dict[Text, list[Named]] = {page.name: [] for page in self._pages}
        subjects = {getattr(block, "title", None): page.name for page in self._pages[::-1] for block in page.blocks}
        for page in self._pages:
            is_long = any(isinstance(block, Table) and _is_long(block, self._evaluation) for block in page.blocks)
            for block in page.blocks:
                drawn = [block.x, *block.series, *block.overlay] if isinstance(block, Chart) else needs(block)
                columns = self._columns[block] if isinstance(block, Table) else ()
                for step in self._steps([*drawn, *columns, *read_with.get(block, ())], self._placed):
                    if step.is_constant and LAW_USED in apart:
                        apart[LAW_USED].append(step)
                    elif host := self._table_for(step):
                        self._columns[host].append(step)
                    else:
                        apart[subjects.get(step.group, page.name) if is_long else page.name].append(step)
        apart.get(LAW_USED, []).sort(key=lambda constant: constant.serial)
        return [replace(page, blocks=self._blocks(page, apart[page.name])) for page in self._pages]

    def _steps(self, values: Sequence[Named], seen: set[Named]) -> list[Named]:
        wanted = (read for named in values for read in (*self._formulas.reads(named, hints=False), named))
        return list(self._formulas.steps(wanted, seen, hints=False))

    def _insert_steps(self, table: Table) -> None:
        axis, seen, columns = table.lines[0].axis, set(self._placed), list(table.lines[: table.keys])

        def belongs(step: Named) -> bool:
            return step.axis is axis and (step.group == table.title or (step.group, axis) not in self._titles)

        for line in table.lines:
            steps = [step for step in self._steps([line], seen) if belongs(step) and not step.is_constant]
            columns += [*steps, line] if line not in columns else steps
        self._columns[table] = columns
        self._placed.update(columns)

    def _table_for(self, step: Named) -> Table | None:
        tables = [table for table in self._columns if step.axis and table.lines[0].axis is step.axis]
        read = set(self._formulas.reads(step))
        sources = [table for table in tables if not read.isdisjoint(self._columns[table][table.keys :])]
        long = [table for table in (*reversed(sources), *tables) if _is_long(table, self._evaluation)]
        fitting = [
            *(table for table in tables if table.title == step.group),
            *(
                t
                for t in (*sources, *long)
                if step.group.es and any(line.group == step.group for line in self._columns[t])
            ),
            *long,
        ]
        return next(iter(fitting), None)

    def _blocks(self, page: Page, apart: Sequence[Named]) -> list[Block]:
        own = [self._with_steps(block) if isinstance(block, Table) else block for block in page.blocks]
        own, figures = list(in_parts(own, self._evaluation)), [step for step in apart if step.axis is None]
        for position, block in enumerate(own):
            if isinstance(block, Figures):
                own[position] = replace(
                    block, figures=[*(f for f in figures if f.group == block.title), *block.figures]
                )
                figures = [figure for figure in figures if figure.group != block.title]
        single: list[Block] = (
            [Figures(_STEPS if page.name != LAW_USED else figures[0].group, figures)] if figures else []
        )
        if len({figure.label for figure in figures}) < len(figures):
            single = [
                block if block.title == _STEPS else replace(block, title=joined(_STEPS, block.title, separator=": "))
                for block in grouped(figures)
            ]
        tables = list(in_parts(grouped(step for step in apart if step.axis)))
        # A block of answers stays at the top of its sheet. So does a lone table, whose heading can then be frozen.
        if not isinstance(own[0], Table):
            return [*own, *single, *tables]
        if sum(isinstance(block, Table) for block in own) == 1:
            return [own[0], *single, *own[1:], *tables]
        return [*single, *tables, *own]

    def _with_steps(self, table: Table) -> Table:
        """Return the table with its steps added as columns.

        Each column's formula is changed to read any copy to its left, rather than the original on another sheet.
        """
        copies: dict[Named, Named] = {}
        for line in self._columns[table]:
            formula = self._formulas[line]
            if isinstance(formula, Named):
                copies |= {formula: line} if formula.axis and formula not in self._columns[table] else {}
            elif formula is not None and line not in self._settled:
                self._formulas[line] = substituted(formula, copies)
            self._settled.add(line)
        return replace(table, lines=self._columns[table])
