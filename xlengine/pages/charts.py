"""The geometry of a chart, for inline SVG.

Marks stretch with the page, while words are placed in percentages and keep their size, so one chart serves a phone
and a projector.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlengine.axes import Scaling, round_ticks, scaling
from xlengine.formula import Array
from xlengine.text import Text
from xlengine.units import Unit

_CLOSELY_SET = 80
"""With more columns than this, the gaps between them would be thinner than a pixel."""


@dataclass(frozen=True)
class Series:
    label: Text | str
    unit: Unit
    values: Array
    names: Sequence[Text] = ()
    """On the x axis, words for each value, such as the months."""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float

    def share(self, value: float) -> float:
        """Where a value falls, from 0 to 100."""
        return round(100 * (value - self.low) / (self.high - self.low), 2) + 0


@dataclass(frozen=True)
class Plot:
    title: Text | str
    x: Series
    columns: Sequence[Series] = ()
    lines: Sequence[Series] = ()
    stacked: bool = False
    mark: tuple[Text, float, float] | None = None


@dataclass(frozen=True)
class Drawing:
    """A chart laid out for SVG. Positions are percentages of the plot area, from its top left."""

    unit: Text
    x_unit: Text | None
    """The unit of the x axis, given only if its labels are scaled, as to millions."""
    levels: Sequence[tuple[float, Text, bool]]
    """Each gridline's place, its label, and whether it is at zero."""
    x_labels: Sequence[tuple[float, Text]]
    columns: Sequence[str]
    lines: Sequence[str]
    """An SVG path for each series of lines, as `columns` has for each series of columns."""
    mark: tuple[float, float] | None
    rows: Sequence[Sequence[Text]]
    """The plotted figures as a table, for readers who cannot see the chart."""


def drawing_of(plot: Plot) -> Drawing:
    drawn = [*plot.columns, *plot.lines]
    spans = _column_spans(plot)
    heights = np.concatenate([[0.0], *(end for _, end in spans), *(line.values for line in plot.lines)])
    ticks = round_ticks(np.nanmin(heights), np.nanmax(heights))
    places = plot.x.values
    slot = float(np.diff(places).min()) if plot.columns and len(places) > 1 else float(len(places) == 1)
    across, down = Scale(places.min() - slot / 2, places.max() + slot / 2), Scale(ticks[-1], ticks[0])
    upright, level = scaling(drawn[0].unit, np.nanmax(np.abs(heights))), scaling(plot.x.unit, np.abs(places).max())
    mark = plot.mark if plot.mark and across.low <= plot.mark[1] <= across.high else None
    figures = ([series.unit.shown(value) for value in series.values.tolist()] for series in (plot.x, *drawn))
    return Drawing(
        unit=upright.words,
        x_unit=level.words if level.divisor > 1 else None,
        levels=[(down.share(tick), upright.label(tick), tick == 0) for tick in ticks],
        x_labels=_x_labels(plot.x, across, level),
        columns=[_columns_path(plot, order, span, slot, across, down) for order, span in enumerate(spans)],
        lines=[_line_path(places, line.values, across, down) for line in plot.lines],
        mark=(across.share(mark[1]), down.share(mark[2])) if mark else None,
        rows=list(zip(*figures, strict=True)),
    )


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
    """Return the SVG path of a line, with a gap wherever there is no value."""
    path, pen = [], "M"
    for place, value in zip(places.tolist(), values.tolist(), strict=True):
        if math.isfinite(value):
            path.append(f"{pen}{across.share(place):g} {down.share(value):g}")
        pen = "L" if math.isfinite(value) else "M"
    return "".join(path)


def _x_labels(x: Series, across: Scale, scaled: Scaling) -> list[tuple[float, Text]]:
    if x.names:
        return [(across.share(place), name) for place, name in zip(x.values.tolist(), x.names, strict=True)]
    whole = bool((x.values == np.round(x.values)).all())
    ticks = [
        tick
        for tick in round_ticks(x.values.min(), x.values.max())
        if 0 <= across.share(tick) <= 100 and (tick.is_integer() or not whole)
    ]
    is_plain = x.unit.grouped and not x.unit.percent
    return [(across.share(tick), scaled.label(tick) if is_plain else x.unit.measured(tick)) for tick in ticks]
