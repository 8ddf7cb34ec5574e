"""Self-consumption and both surpluses of every year, worked out hour by hour from the profiles.

A spreadsheet would need 8,760 rows for each year, so these lines are stored, and a check says when they are stale.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from xlengine.formula import (
    Array,
    Axis,
    Computed,
    Evaluation,
    Figure,
    Line,
    Named,
    in_row,
    passed_in_turn,
    total,
    where,
)
from xlengine.model.core.change_marks import changed, column_changed, stale, which_hold
from xlengine.model.core.checks import Check
from xlengine.model.core.series_inputs import FullColumn
from xlengine.model.core.timeline import Years
from xlengine.model.solar import profiles, site
from xlengine.model.solar.battery_inputs import battery_kw, battery_kwh, has_battery, round_trip, usable_kwh
from xlengine.model.solar.degradation import degradation_yearly
from xlengine.model.solar.profiles import (
    COUNTS,
    PROFILES,
    demand_growth,
    demand_shape,
    hourly_demand,
    hourly_generation,
    hourly_spot,
    monthly_demand,
    monthly_generation,
    scarcity_price,
    uses_estimate,
    uses_profiles,
)
from xlengine.model.solar.scenario_groups import Scenario, by_scenario, distinct
from xlengine.model.solar.system_size import has_credit, may_export
from xlengine.series import shapes
from xlengine.series.balance import Flows, monthly_flows
from xlengine.series.storage import Storage, charge_held, monthly_flows_with
from xlengine.text import Text
from xlengine.units import COP_PER_KWH, FACTOR, KWH, PERCENT, Unit

SELF_CONSUMED = Text("Autoconsumo", "Self-consumed")
CREDITED, SOLD = Text("Excedentes tipo 1", "Type 1 surplus"), Text("Excedentes tipo 2", "Type 2 surplus")
SALE_PRICE = Text("Bolsa media en las horas de venta", "Mean spot price in the hours sold")

_cap = Figure(
    "hourly_price_cap",
    Text("Tope de los precios por hora", "Cap on the hourly prices"),
    COP_PER_KWH,
    where(profiles.uses_hourly_spot, scarcity_price, 0),
    group=PROFILES,
)
_SHAPING = (uses_profiles, uses_estimate, *COUNTS, *COUNTS.values(), demand_shape, _cap, *site.USES)
"""What the typical year is made of. Scenarios that agree on these share one."""


_STORING = (battery_kw, round_trip)


class Year(NamedTuple):
    """8,760 hours, before any scaling."""

    generation: Array
    demand: Array
    spot: Array | None


def _year(values: Scenario) -> Year:
    def hours(column: FullColumn) -> Array | None:
        count = int(values[COUNTS[column]].item())
        return shapes.without_leap_day(np.resize(values[column], count)) if count else None

    generation, demand, spot = hours(hourly_generation), hours(hourly_demand), hours(hourly_spot)
    if values[uses_estimate].item() and (place := site.site_in(values)):
        generation = site.output_per_kw(place, True)
    if generation is None:
        generation = shapes.spread(values[monthly_generation], shapes.sun_shape())
    if demand is None:
        shape = list(demand_shape.options)[int(values[demand_shape].item())]
        months = values[monthly_demand] if values[COUNTS[monthly_demand]].item() else np.ones(12)
        demand = shapes.spread(months, shapes.load_shape(shape))
    if spot is not None and values[_cap].item():
        spot = np.minimum(spot, values[_cap])
    return Year(shapes.net_of_night_use(generation), demand, spot)


def _width(evaluation: Evaluation, *values: Named) -> int:
    return max(evaluation[named].shape[1] for named in values)


def of_year(measure: Callable[[Year], Array], rows: int = 1) -> Computed:
    """A value of so many `rows` that `measure` works out from the typical year, before any scaling."""
    return by_scenario(lambda values: measure(_year(values)) if values[uses_profiles].item() else 0, _SHAPING, rows)


def _storage(kwh: Array, kw: Array, efficiency: Array) -> Storage:
    return Storage(kwh, np.where(kw > 0, kw, np.inf), efficiency)


def _flows_of(year: Year, up: Array, use: Array, credits: Array, *battery: Array) -> Flows:
    """The monthly flows at each pair of scales. Only those with a battery need a pass over the hours."""
    flows = monthly_flows(*year, up, use, credits)
    if (stores := battery[0] > 0).any():
        storage = _storage(*(part[stores] for part in battery))
        found = monthly_flows_with(storage, *year, up[stores], use[stores], credits[stores])
        for flow, part in zip(flows, found, strict=True):
            flow[:, stores] = part
    return flows


def quotient(part: Array, whole: Array) -> Array:
    return np.where(whole > 0, part / whole, 0)


def _subsidised(before: Array, saved: Array, subsistence: Array) -> Array:
    """The share of the kWh saved that fell within each month's subsistence use."""
    if not subsistence.any():
        return np.zeros((1, 1))
    lost = np.minimum(before, subsistence) - np.minimum(before - saved, subsistence)
    return quotient(lost.sum(axis=0), saved.sum(axis=0))


profile_kwh = Figure(
    "profile_kwh",
    Text("Generación anual de la serie", "The series' yearly generation"),
    KWH,
    of_year(lambda year: year.generation.sum()),
    group=PROFILES,
    stored=True,
)


class EnergySplit:
    """How much of each year's generation is used on site, credited and sold.

    Args:
        years: the timeline.
        output_left: the share of their initial output that the panels give in each year.
        subsistence_kwh: the customer's subsidised use a month, which tells how much of what is saved was subsidised.
    """

    def __init__(self, years: Years, output_left: Line, subsistence_kwh: Figure) -> None:
        self._subsistence_kwh = subsistence_kwh
        self._years, line = years, partial(years.line, group=PROFILES)
        label = Text("Escala de la generación", "Scale of generation")
        self.generation_scale = line("generation_scale", label, FACTOR, output_left * profiles.size_ratio)
        demand = where(years.operating, profiles.demand_ratio * (1 + demand_growth) ** (years.period - 1), 0)
        self.demand_scale = line("demand_scale", Text("Escala del consumo", "Scale of demand"), FACTOR, demand)
        self.usable = usable_kwh(years)
        self._scaling = (self.generation_scale, self.demand_scale, has_credit, may_export, self.usable, *_STORING)
        self._known: WeakKeyDictionary[Evaluation, Flows] = WeakKeyDictionary()

        yearly = partial(self.of_flows, years.axis)
        self.self_consumed = yearly(
            "derived_self_consumed", SELF_CONSUMED, KWH, lambda flows: flows.self_consumed.sum(0)
        )
        self.credited = yearly("derived_credited", CREDITED, KWH, lambda flows: flows.credited.sum(0))
        self.sold = yearly("derived_sold", SOLD, KWH, lambda flows: flows.sold.sum(0))
        self.sale_price = yearly(
            "derived_sale_price", SALE_PRICE, COP_PER_KWH, lambda flows: quotient(flows.sales.sum(0), flows.sold.sum(0))
        )
        self.subsidised_self_consumption = yearly(
            "subsidised_self_consumption",
            Text("Autoconsumo que era subsidiado", "Self-consumption that was subsidised"),
            PERCENT,
            lambda flows, subsistence: _subsidised(flows.demand, flows.self_consumed, subsistence),
            subsistence_kwh,
        )
        self.subsidised_credit = yearly(
            "subsidised_credit",
            Text("Excedentes tipo 1 que compensan consumo subsidiado", "Credit that was subsidised"),
            PERCENT,
            lambda flows, subsistence: _subsidised(flows.demand - flows.self_consumed, flows.credited, subsistence),
            subsistence_kwh,
        )

    def _flows(self, evaluation: Evaluation) -> Flows:
        """The flows, as months × years × scenarios. They are worked out once for each evaluation, and shared."""
        if evaluation not in self._known:
            shape = (evaluation.rows(self._years.axis), _width(evaluation, *_SHAPING, *self._scaling))
            up, use, credits, exports, *battery = (np.broadcast_to(evaluation[named], shape) for named in self._scaling)
            flows = Flows(*np.zeros((len(Flows._fields), 12, *shape)))
            for values, chosen in distinct(evaluation, _SHAPING):
                if not values[uses_profiles].item():
                    continue
                found = _flows_of(_year(values), *(part[:, chosen] for part in (up, use, credits, *battery)))
                for flow, part in zip(flows, found, strict=True):
                    flow[:, :, chosen] = part
            if not exports.all():
                for flow in (flows.credited, flows.sold, flows.sales):
                    flow *= exports
            self._known[evaluation] = flows
        return self._known[evaluation]

    def of_flows(
        self, axis: Axis, name: str, label: Text, unit: Unit, measure: Callable[..., Array], *others: Named
    ) -> Line:
        """A stored line whose numbers are `measure(flows, *others)`. It is 0 in a study that types yearly totals."""

        def compute(evaluation: Evaluation) -> Array:
            if not evaluation[uses_profiles].any():
                return np.zeros((1, 1))
            return measure(self._flows(evaluation), *(evaluation[named] for named in others))

        formula = Computed(compute, *_SHAPING, *self._scaling, *others)
        return axis.line(name, label, unit, formula, group=PROFILES, stored=True)

    def of_charge(self, measure: Callable[[Array, Array], Array], rows: int) -> Computed:
        """A value of so many `rows` that `measure` works out from the battery's year 1.

        It is given two arrays: the kWh held after each hour, and the kWh that went in (+) or came out (−) during it.
        """
        first = [
            Figure(f"first_{line.name}", line.label, line.unit, in_row(line, 1))
            for line in (self.generation_scale, self.demand_scale, self.usable)
        ]

        def measured(values: Scenario) -> Array | float:
            up, use, *battery = (values[named] for named in (*first, *_STORING))
            if not (values[uses_profiles].item() and battery[0].item()):
                return 0
            year, storage = _year(values), _storage(*battery)
            held = charge_held((up * year.generation - use * year.demand)[:, None], storage, np.zeros(1))[:, 0]
            change = np.diff(held)
            return measure(held[1:], np.where(change > 0, change / storage.efficiency, change))

        return by_scenario(measured, [*_SHAPING, *first, *_STORING], rows)

    def checks(self) -> list[Check]:
        """The checks that ask for a new run after an edit that the stored lines cannot follow."""
        return [
            site.estimate_changed(uses_estimate),
            stale(
                "profiles_changed",
                monthly_generation,
                Text(
                    "un dato por mes o por hora, o se nombró un archivo",
                    "Monthly or hourly data, or the name of a file,",
                ),
                *(column_changed(column, profiles.month_number) for column in (monthly_generation, monthly_demand)),
                *(
                    column_changed(column, profiles.hour_number)
                    for column in (hourly_generation, hourly_demand, hourly_spot)
                ),
                changed("files", profiles.names_files),
                changed("sources", which_hold(profiles.estimates_yield, profiles.has_profiles)),
            ),
            stale(
                "split_changed",
                degradation_yearly,
                Text(
                    "la capacidad, la degradación, el consumo, la conexión, el estrato o el precio de escasez",
                    "Capacity, degradation, demand, the connection, the estrato or the scarcity price",
                ),
                *(
                    changed(name, where(uses_profiles, mark, 0))
                    for name, mark in {
                        "generation_scale": total(self.generation_scale * self._years.period),
                        "demand_scale": total(self.demand_scale * self._years.period),
                        "demand_shape": which_hold(demand_shape.is_("shop"), demand_shape.is_("industry")),
                        "connection": passed_in_turn(may_export, has_credit),
                        "subsistence_kwh": self._subsistence_kwh,
                        "scarcity_price": _cap,
                    }.items()
                ),
            ),
            stale(
                "battery_changed",
                battery_kwh,
                Text("la batería", "The battery"),
                changed("battery_usable", total(self.usable * self._years.period)),
                *(changed(named.name, where(has_battery, named, 0)) for named in _STORING),
            ),
        ]
