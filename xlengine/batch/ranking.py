"""Projects in order of NPV, each with its headline: the sheet that a batch and a portfolio both give a manager."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from xlengine.batch.listing import VERDICT, Column, Listing
from xlengine.briefing.headline import headline
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import CHECK_THE_INPUTS, VERDICTS
from xlengine.text import NO_TEXT, Text, fold, joined, listed
from xlengine.units import NO_UNIT, PERCENT
from xlengine.workbook import styles
from xlengine.workbook.layout import LEFT, TOP

RANKING = Text("Clasificación", "Ranking")
RANK = Column("rank", Text("Puesto", "Rank"), NO_UNIT, 9)
NAME = Column("name", Text("Proyecto", "Project"), width=40)
_DOUBTS = Column("doubts", Text("Qué revisar", "What to check"), width=70, wraps=True)
_FIRST = ("npv", "discount_rate", "irr")
"""The figures by which projects are ranked stand before the rest of the headline."""
_MOST_RATES = 4

_INTRO = Text(
    "De mayor a menor VPN del proyecto; los que tienen datos por revisar van al final. Una celda vacía es una cifra que no existe, o que no encabeza los resultados de ese proyecto.",
    "From the highest project NPV to the lowest; those with inputs to check go last. An empty cell is a figure that does not exist, or is not in that project's headline.",
)
_RATES_DIFFER = Text(
    "Las tasas de descuento no son iguales ({rates}), y una tasa menor da un VPN mayor. Compare la TIR, o use una sola tasa.",
    "The discount rates are not equal ({rates}), and a lower rate gives a higher NPV. Compare the IRR, or use a single rate.",
)


@dataclass(frozen=True)
class Entry:
    """A project to rank."""

    name: str
    place: str
    """Its file or its row, which tells it from another of the same name."""
    grade: int
    doubt: Text
    """What to check, if an input is in doubt."""
    headline: Mapping[str, float | None]

    @property
    def verdict(self) -> Text:
        return CHECK_THE_INPUTS if self.doubt.es else list(VERDICTS.values())[self.grade]


E = TypeVar("E", bound=Entry)


def ranked(entries: Iterable[E]) -> list[E]:
    def order(entry: Entry) -> tuple[bool, float]:
        npv = entry.headline.get("npv")
        return bool(entry.doubt.es), math.inf if npv is None else -npv

    return sorted(entries, key=order)


def titles(entries: Sequence[Entry]) -> list[str]:
    """A different title for each entry: its name, followed by its place if another has that name too."""
    names = [" ".join(entry.name.split()) for entry in entries]
    counts = Counter(map(fold, names))
    return [
        entry.place if not name else f"{name} ({entry.place})" if counts[fold(name)] > 1 else name
        for name, entry in zip(names, entries, strict=True)
    ]


def rates_notice(entries: Iterable[Entry]) -> Text:
    """A warning if the NPVs are at several rates."""
    rates = sorted({round(rate, 6) for entry in entries if (rate := entry.headline.get("discount_rate")) is not None})
    if len(rates) < 2:
        return NO_TEXT
    said = list(map(PERCENT.measured, rates))
    spread = Text("de {low} a {high}", "from {low} to {high}").format(low=said[0], high=said[-1])
    return _RATES_DIFFER.format(rates=spread if len(rates) > _MOST_RATES else listed(said))


def headline_key(key: str) -> str:
    """The key of the column of a headline's figure."""
    return f"headline_{key}"


def draw_ranking(
    sheet: Listing, entries: Sequence[Entry], kinds: Iterable[Kind], own: Sequence[tuple[Column, Sequence[object]]]
) -> list[Column]:
    """Draw the `entries` in their order, and return the columns. The caller's `own` stand between verdict and headline."""
    figures: dict[str, Column] = {}
    for lead in (lead for kind in kinds for row in headline(kind) for lead in row):
        if any(entry.headline.get(lead.key) is not None for entry in entries):
            label = joined(lead.label, lead.unit.suffix, separator=", ")
            figures.setdefault(lead.key, Column(headline_key(lead.key), label, lead.unit, 16))
    keys = [key for key in dict.fromkeys([*_FIRST, *figures]) if key in figures]
    columns: list[tuple[Column, Sequence[object]]] = [
        (RANK, range(1, len(entries) + 1)),
        (NAME, titles(entries)),
        (VERDICT, [entry.verdict for entry in entries]),
        *own,
        *((figures[key], [entry.headline.get(key) for entry in entries]) for key in keys),
    ]
    if any(entry.doubt.es for entry in entries):
        columns.append((_DOUBTS, [entry.doubt for entry in entries]))

    sheet.text(0, LEFT, Text("Clasificación de los proyectos", "Ranking of the projects"), styles.TITLE)
    sheet.heights[0] = 28
    across = 1 + [column.key for column, _ in columns].index(headline_key("npv")) if "npv" in figures else len(columns)
    sheet.text(1, LEFT, _INTRO, styles.NOTE, across)
    sheet.text(TOP - 1, LEFT, rates_notice(entries), styles.WARNING | {"bold": True}, across)
    sheet.draw(TOP, LEFT, columns, frozen=2)
    return [column for column, _ in columns]
