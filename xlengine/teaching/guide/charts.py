"""Charts as inline SVG.

Marks stretch with the page, while words are placed in percentages and keep their size, so one chart serves a phone
and a projector.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlengine.formula import Array
from xlengine.teaching.guide.markup import Element, Node, tag
from xlengine.teaching.guide.widgets import MILLION, folded, number, table
from xlengine.text import Text, joined
from xlengine.units import Unit

_COLOURS = 6
_MOST_STEPS = 6
_CLOSELY_SET = 80
"""With more columns than this, the gaps between them would be thinner than a pixel."""


@dataclass(frozen=True)
class Series:
    label: Text
    unit: Unit
    values: Array


@dataclass(frozen=True)
class Scale:
    low: float
    high: float

    def share(self, value: float) -> float:
        """Where a value falls, from 0 to 100."""
        return round(100 * (value - self.low) / (self.high - self.low), 2) + 0


@dataclass(frozen=True)
class Plot:
    title: Text
    x: Series
    columns: Sequence[Series] = ()
    lines: Sequence[Series] = ()
    stacked: bool = False
    mark: tuple[Text, float, float] | None = None


def round_ticks(low: float, high: float) -> list[float]:
    """Round numbers, evenly spaced, that span the range."""
    if high <= low:
        high = low + 1
    rough = (high - low) / _MOST_STEPS
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
    return [step * count for count in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def chart(plot: Plot) -> Element:
    """The drawing, its legend, and its figures as a table for whoever cannot see it."""
    drawn = [*plot.columns, *plot.lines]
    spans = _column_spans(plot)
    heights = np.concatenate([[0.0], *(end for _, end in spans), *(line.values for line in plot.lines)])
    ticks = round_ticks(np.nanmin(heights), np.nanmax(heights))
    places = plot.x.values
    slot = float(np.diff(places).min()) if plot.columns and len(places) > 1 else float(len(places) == 1)
    across, down = Scale(places.min() - slot / 2, places.max() + slot / 2), Scale(ticks[-1], ticks[0])
    unit_label, divisor = _axis_unit(drawn[0].unit, max(map(abs, ticks)))
    x_unit, x_divisor = _axis_unit(plot.x.unit, np.abs(places).max())

    marks = _paths(
        [_columns_path(plot, order, span, slot, across, down) for order, span in enumerate(spans)],
        [_line_path(places, line.values, across, down) for line in plot.lines],
    )
    mark = plot.mark if plot.mark and across.low <= plot.mark[1] <= across.high else None
    drawing = tag(
        "svg",
        [_level(tick, divisor, down) for tick in ticks],
        _x_labels(plot.x, across, x_divisor),
        tag("svg", marks, viewBox="0 0 100 100", preserveAspectRatio="none"),
        tag("circle", cx=f"{across.share(mark[1])}%", cy=f"{down.share(mark[2])}%", r=6) if mark else None,
        role="img",
        aria_label=Text("Gráfica: {title}. Sus cifras siguen.", "Chart: {title}. Its figures follow.").format(
            title=plot.title
        ),
    )
    return tag(
        "figure.chart",
        tag("figcaption", plot.title, " ", tag("span", unit_label)),
        tag("div.plot", drawing),
        tag("p.axis", plot.x.label, [", ", x_unit] if x_divisor > 1 else None),
        _legend(plot, mark[0] if mark else None),
        _figures(plot.title, plot.x, drawn),
    )


def _paths(columns: Sequence[str], lines: Sequence[str]) -> list[Element]:
    """Each series' outline in its colour and dash, alike in the plot and in the legend."""
    return [
        *(tag(f"path.column.s{order % _COLOURS}", d=path) for order, path in enumerate(columns)),
        *(tag(f"path.line.s{(len(columns) + dash) % _COLOURS}.d{dash % 4}", d=path) for dash, path in enumerate(lines)),
    ]


def _column_spans(plot: Plot) -> list[tuple[Array, Array]]:
    """Where each series' columns start and end. In a stack, gains pile upwards from 0 and losses downwards."""
    above = below = np.zeros(len(plot.x.values))
    spans = []
    for series in plot.columns:
        values = np.nan_to_num(series.values)
        start = np.where(values >= 0, above, below)
        spans.append((start, start + values))
        if plot.stacked:
            above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
    return spans


def _columns_path(plot: Plot, order: int, span: tuple[Array, Array], slot: float, across: Scale, down: Scale) -> str:
    group = slot if len(plot.x.values) > _CLOSELY_SET else 0.76 * slot
    width, offset = (group, 0) if plot.stacked else (group / len(plot.columns), order)
    lefts = plot.x.values - group / 2 + offset * width
    return "".join(
        f"M{across.share(left):g} {down.share(start):g}V{down.share(end):g}H{across.share(left + width):g}V{down.share(start):g}z"
        for left, start, end in zip(lefts.tolist(), span[0].tolist(), span[1].tolist(), strict=True)
        if start != end
    )


def _line_path(places: Array, values: Array, across: Scale, down: Scale) -> str:
    """The pen lifts where there is no value."""
    path, pen = [], "M"
    for place, value in zip(places.tolist(), values.tolist(), strict=True):
        if math.isfinite(value):
            path.append(f"{pen}{across.share(place):g} {down.share(value):g}")
        pen = "L" if math.isfinite(value) else "M"
    return "".join(path)


def _axis_unit(unit: Unit, largest: float) -> tuple[Text, float]:
    if unit.percent:
        return unit.label, 0.01
    for divisor, words in (
        (1000 * MILLION, Text("miles de millones de {unit}", "{unit} billion")),
        (MILLION, Text("millones de {unit}", "{unit} million")),
    ):
        if largest >= divisor * (10 if divisor > MILLION else 0.1):
            return words.format(unit=unit.label), divisor
    return unit.label, 1


def _level(tick: float, divisor: float, down: Scale) -> list[Node]:
    y = f"{down.share(tick)}%"
    return [
        tag("line" if tick else "line.zero", x1=0, x2="100%", y1=y, y2=y),
        tag("text.y", number(tick / divisor), x=-8, y=y),
    ]


def _x_labels(x: Series, across: Scale, divisor: float) -> list[Node]:
    whole = bool((x.values == np.round(x.values)).all())
    ticks = [
        tick
        for tick in round_ticks(x.values.min(), x.values.max())
        if 0 <= across.share(tick) <= 100 and (tick.is_integer() or not whole)
    ]
    return [
        tag("text.x", _tick_words(tick / divisor, x.unit), x=f"{across.share(tick)}%", y="100%", dy=18)
        for tick in ticks
    ]


def _tick_words(tick: float, unit: Unit) -> Text:
    if unit.percent:
        return Text("{n}%", "{n}%").format(n=number(tick))
    return number(tick) if unit.grouped else unit.shown(tick)


def _legend(plot: Plot, mark: Text | None) -> Element | None:
    shapes = _paths(["M6 0h12v12H6z"] * len(plot.columns), ["M0 6h24"] * len(plot.lines))
    keys = [(shape, series.label) for shape, series in zip(shapes, [*plot.columns, *plot.lines], strict=True)]
    keys += [(tag("circle", cx=12, cy=6, r=5), mark)] if mark else []
    entries = [tag("li", tag("svg", shape, width=24, height=12, aria_hidden="true"), label) for shape, label in keys]
    return tag("ul.legend", entries) if len(keys) > 1 else None


def _figures(title: Text, x: Series, drawn: Sequence[Series]) -> Element:
    everything = [x, *drawn]
    rows = zip(*([series.unit.shown(value) for value in series.values.tolist()] for series in everything), strict=True)
    caption = joined(title, drawn[0].unit.label, separator=", ")
    return folded(
        Text("Ver las cifras", "See the figures"), table(caption, [series.label for series in everything], rows)
    )
