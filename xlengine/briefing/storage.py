"""The battery: what it does, whether it pays, and how other sizes would."""

from collections.abc import Iterator

import numpy as np

from xlengine.briefing.blocks import Amount, Block, Facts, Grid, Heading, Picture, Row
from xlengine.briefing.draft import Draft, paragraph
from xlengine.model.core.outline import Chart
from xlengine.model.quoting.battery_value import BatteryValue, Designs
from xlengine.model.results.indicators import LABELS
from xlengine.model.solar.average_day import hour
from xlengine.model.solar.battery import DEMAND_MET, Battery
from xlengine.model.solar.battery_inputs import STORED_KWH, battery_kwh, has_battery
from xlengine.model.solar.system_size import off_grid
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, KWP, WHOLE_PERCENT

_MOST_ROWS = 5
_PAYS = Text(
    "La batería se paga sola: descontadas su compra y sus reposiciones, aumenta el VPN en {gain}.",
    "It pays: after its purchase and replacements, it adds {gain} to the NPV.",
)
_DOES_NOT_PAY = Text(
    "La batería no es rentable: sin ella, el VPN sería {gain} mayor.",
    "It does not pay: without it, the NPV would be {gain} higher.",
)
_NONE = Text("Este sistema no incluye batería.", "This system includes no battery.")
_ON_THE_GRID = Text(
    "Guarda lo que sobra de día, para usarlo de noche.", "It stores what is left over by day, for use at night."
)
_OFF_THE_GRID = Text(
    "Guarda lo que sobra de día, y lo entrega cuando no hay sol. La planta diésel cubre lo que falte.",
    "It stores what is left over by day, and gives it back when there is no sun. The diesel generator covers what is lacking.",
)


def battery(draft: Draft) -> Iterator[Block]:
    part = draft.kind.find(Battery)
    designs = draft.analyses.designs if part and draft.at_length and draft.may_advise else None
    if not part or not (draft.holds(has_battery) or designs):
        return
    yield Heading(Text("La batería", "The battery"))
    if draft.holds(has_battery):
        yield from _its_own(draft, part)
    else:
        yield paragraph(_NONE)
    if designs:
        yield from _other_sizes(designs)


def _its_own(draft: Draft, part: Battery) -> Iterator[Block]:
    met = draft.fact("demand_met", part.met, unit=WHOLE_PERCENT)
    yield Facts([draft.fact("kwh", battery_kwh), draft.fact("autonomy_hours", part.autonomy), met])
    if draft.at_length:
        gain = draft.kind.component(BatteryValue).gain
        worth = (_PAYS if draft.number(gain) >= 0 else _DOES_NOT_PAY).format(gain=draft.unsigned(gain))
        yield paragraph(
            _OFF_THE_GRID if draft.holds(off_grid) else _ON_THE_GRID,
            worth if draft.may_advise and draft.number(part.cost) else NO_TEXT,
        )
        title = Text(
            "Carga guardada al final de cada hora, en un día promedio", "Charge held after each hour, on an average day"
        )
        yield Picture(Chart(title, "columns", hour, [part.held]))


def _other_sizes(found: Designs) -> Iterator[Block]:
    """A table that compares several sizes of battery, all with this study's panels."""
    row, own = found.present
    evenly = np.linspace(0, len(found.battery_kwh) - 1, _MOST_ROWS - 1).round().astype(int)
    rows = [
        Row(
            STORED_KWH.measured(found.battery_kwh[at]),
            [Amount(found.demand_met[row, at], WHOLE_PERCENT), Amount(found.npv[row, at], COP)],
        )
        for at in np.union1d(evenly, [own, np.nanargmax(found.npv[row])]).tolist()
    ]
    heading = Text("Batería, con {size} de paneles", "Battery, with {size} of panels")
    yield Grid((heading.format(size=KWP.measured(found.capacity_kw[row])), DEMAND_MET, LABELS["npv"]), rows)
    yield paragraph(found.verdict)
