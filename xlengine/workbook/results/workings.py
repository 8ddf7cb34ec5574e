"""The sheet of workings: every value that a formula needs and no page shows."""

from collections.abc import Iterable, Iterator

from xlengine.formula import Axis, Named
from xlengine.formula.graph import precedents
from xlengine.model.core.outline import Block, Figures, Page, Table
from xlengine.text import Text
from xlengine.workbook.layout import Layout

WORKINGS = Text("Cálculos", "Workings")
_OTHER = Text("Otros cálculos", "Other workings")
_LINES_PER_TABLE = 12


def workings_page(layout: Layout, shown: Iterable[Named]) -> Page:
    groups: dict[tuple[Text, Axis | None], list[Named]] = {}
    for named in _steps(shown, set()):
        if named not in layout.addresses and not (named.axis and named is named.axis.index):
            groups.setdefault((named.group if named.group.es else _OTHER, named.axis), []).append(named)
    titles = list(dict.fromkeys(title for title, _ in groups))
    blocks: list[Block] = []
    for (title, axis), members in sorted(
        groups.items(), key=lambda group: (titles.index(group[0][0]), group[0][1] is not None)
    ):
        if axis is None:
            blocks.append(Figures(title, members))
            continue
        for start in range(0, len(members), _LINES_PER_TABLE):
            blocks.append(Table(title, [axis.index, *members[start : start + _LINES_PER_TABLE]], keys=1, totals=False))
    intro = Text(
        "Pasos intermedios de las demás hojas. Los números en cursiva son fijos; el resto son fórmulas. Para imprimirlos, borre el área de impresión.",
        "The steps behind the other sheets. Numbers in italics are fixed; the rest are formulas. To print them, clear the print area.",
    )
    return Page(WORKINGS, intro, blocks, printed=False)


def _steps(values: Iterable[Named], seen: set[Named]) -> Iterator[Named]:
    """Each after those that it reads. The order of definition would depend on the order of imports."""
    for named in values:
        if named not in seen:
            seen.add(named)
            yield from _steps(precedents(named), seen)
            yield named
