"""Self-consumption and both surpluses of every year, worked out hour by hour from the profiles.

A spreadsheet would need 8,760 rows for each year, so these lines are stored, and a check says when they are stale.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from xlengine.formula import (
    Array,
    Axis,
    Computed,
    Evaluation,
    Expr,
    Figure,
    Line,
    Named,
    absolute,
    constant,
    otherwise,
    total,
)
from xlengine.model.components import profiles
from xlengine.model.components.degradation import degradation_yearly
from xlengine.model.components.profiles import (
    COUNTS,
    PROFILES,
    demand_factor,
    demand_growth,
    demand_shape,
    hourly_demand,
    hourly_generation,
    hourly_spot,
    monthly_demand,
    monthly_generation,
    uses_profiles,
)
from xlengine.model.components.system_size import has_credit, off_grid
from xlengine.model.components.tariff_inputs import scarcity_price
from xlengine.model.components.user_class import subsistence_kwh
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.inputs import Input
from xlengine.model.core.series_inputs import FullColumn
from xlengine.model.core.timeline import Years
from xlengine.series import shapes
from xlengine.series.balance import Flows, monthly_flows
from xlengine.text import Text, same
from xlengine.units import COP_PER_KWH, FACTOR, KWH, NO_UNIT, PERCENT, Unit

SELF_CONSUMED = Text("Autoconsumo", "Self-consumed")
CREDITED, SOLD = Text("Excedentes tipo 1", "Type 1 surplus"), Text("Excedentes tipo 2", "Type 2 surplus")
SALE_PRICE = Text("Bolsa media en las horas de venta", "Mean spot price in the hours sold")
_WATCHED = Text("Control de cambios del reparto", "Watch for changes to the split")

_cap = Figure(
    "hourly_price_cap",
    Text("Tope de los precios por hora", "Cap on the hourly prices"),
    COP_PER_KWH,
    profiles.uses_hourly_spot * (scarcity_price + 0),
    group=PROFILES,
)
_SHAPING = (uses_profiles, *COUNTS, *COUNTS.values(), demand_shape, _cap)
"""What the typical year is made of. Scenarios that agree on these share one."""


class Year(NamedTuple):
    """8,760 hours, before any scaling."""

    generation: Array
    demand: Array
    spot: Array | None


def _years(evaluation: Evaluation) -> Iterator[tuple[Year, np.ndarray | slice]]:
    """Each distinct typical year, with the scenarios that have it."""
    varied = [evaluation[named] for named in _SHAPING if evaluation[named].shape[1] > 1]
    groups: dict[bytes, list[int]] = {}
    for scenario, key in enumerate(np.concatenate(varied).T if varied else [np.zeros(0)]):
        groups.setdefault(key.tobytes(), []).append(scenario)
    for members in groups.values():
        values = {named: evaluation[named][:, members[0] % evaluation[named].shape[1]] for named in _SHAPING}
        if values[uses_profiles].item():
            yield _year(values), np.array(members) if varied else slice(None)


def _year(values: dict[Named, Array]) -> Year:
    def hours(column: FullColumn) -> Array | None:
        count = int(values[COUNTS[column]].item())
        return shapes.without_leap_day(values[column][:count]) if count else None

    generation, demand, spot = hours(hourly_generation), hours(hourly_demand), hours(hourly_spot)
    if generation is None:
        generation = shapes.spread(values[monthly_generation], shapes.sun_shape())
    if demand is None:
        shape = list(demand_shape.options)[int(values[demand_shape].item())]
        demand = shapes.spread(values[monthly_demand], shapes.load_shape(shape))
    if spot is not None and values[_cap].item():
        spot = np.minimum(spot, values[_cap])
    return Year(shapes.net_of_night_use(generation), demand, spot)


def _width(evaluation: Evaluation, *values: Named) -> int:
    return max(evaluation[named].shape[1] for named in values)


def of_year(measure: Callable[[Year], Array], rows: int = 1) -> Computed:
    """A `measure` of the typical year alone, `rows` long, in each scenario."""

    def compute(evaluation: Evaluation) -> Array:
        values = np.zeros((rows, _width(evaluation, *_SHAPING)))
        for year, scenarios in _years(evaluation):
            values[:, scenarios] = np.reshape(measure(year), (rows, 1))
        return values

    return Computed(compute, *_SHAPING)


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
    """The split of each of the `years`, in which the panels give `output_left` of what they gave when new."""

    def __init__(self, years: Years, output_left: Line) -> None:
        self._years, line = years, partial(years.line, group=PROFILES)
        label = Text("Escala de la generación", "Scale of generation")
        self.generation_scale = line("generation_scale", label, FACTOR, output_left * profiles.size_ratio)
        demand = years.operating * otherwise(demand_factor, 1) * (1 + demand_growth) ** (years.period - 1)
        self.demand_scale = line("demand_scale", Text("Escala del consumo", "Scale of demand"), FACTOR, demand)
        self._scaling = (self.generation_scale, self.demand_scale, has_credit, off_grid)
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
            Text("Crédito que era subsidiado", "Credit that was subsidised"),
            PERCENT,
            lambda flows, subsistence: _subsidised(flows.demand - flows.self_consumed, flows.credited, subsistence),
            subsistence_kwh,
        )

    def _flows(self, evaluation: Evaluation) -> Flows:
        """Months × years × scenarios. The lines share one calculation for each evaluation."""
        if evaluation not in self._known:
            shape = (evaluation.rows(self._years.axis), _width(evaluation, *_SHAPING, *self._scaling))
            up, use, credits, isolated = (np.broadcast_to(evaluation[named], shape) for named in self._scaling)
            flows = Flows(*np.zeros((len(Flows._fields), 12, *shape)))
            for year, chosen in _years(evaluation):
                found = monthly_flows(*year, up[:, chosen], use[:, chosen], credits[:, chosen])
                for flow, part in zip(flows, found, strict=True):
                    flow[:, :, chosen] = part
            if isolated.any():
                # With no grid and no battery, what is not used at once is lost.
                for flow in (flows.credited, flows.sold, flows.sales):
                    flow *= 1 - isolated
            self._known[evaluation] = flows
        return self._known[evaluation]

    def of_flows(
        self, axis: Axis, name: str, label: Text, unit: Unit, measure: Callable[..., Array], *others: Named
    ) -> Line:
        """A stored line on `axis`, with `name`, `label` and `unit`, of `measure(flows, *others)`; 0 with yearly totals."""

        def compute(evaluation: Evaluation) -> Array:
            if not evaluation[uses_profiles].any():
                return np.zeros((1, 1))
            return measure(self._flows(evaluation), *(evaluation[named] for named in others))

        formula = Computed(compute, *_SHAPING, *self._scaling, *others)
        return axis.line(name, label, unit, formula, group=PROFILES, stored=True)

    def checks(self) -> list[Check]:
        """They are raised by an edit that the stored lines cannot follow."""
        return [
            _stale(
                "profiles_changed",
                monthly_generation,
                Text(
                    "un dato por mes o por hora, o se nombró un archivo",
                    "Monthly or hourly data, or the name of a file,",
                ),
                *(_column_changed(column, profiles.month_number) for column in (monthly_generation, monthly_demand)),
                *(
                    _column_changed(column, profiles.hour_number)
                    for column in (hourly_generation, hourly_demand, hourly_spot)
                ),
                _changed("files", profiles.names_files + 0),
            ),
            _stale(
                "split_changed",
                degradation_yearly,
                Text(
                    "la capacidad, la degradación, el consumo, la conexión, el estrato o el precio de escasez",
                    "Capacity, degradation, demand, the connection, the estrato or the scarcity price",
                ),
                *(
                    _changed(name, uses_profiles * mark)
                    for name, mark in {
                        "generation_scale": total(self.generation_scale * self._years.period),
                        "demand_scale": total(self.demand_scale * self._years.period),
                        "demand_shape": demand_shape.is_("shop") - demand_shape.is_("industry"),
                        "connection": (1 - off_grid) * (1 + has_credit),
                        "subsistence_kwh": subsistence_kwh,
                        "scarcity_price": _cap,
                    }.items()
                ),
            ),
        ]


# Spreadsheets add in another order than numpy, so a sum may differ in its last digits.
_tolerance = constant(
    "change_tolerance",
    Text("Menor cambio relativo que se detecta", "Smallest relative change noticed"),
    Unit(NO_UNIT.label, decimals=11),
    1e-11,
)


def _changed(name: str, mark: Expr) -> Expr:
    """1 once a number that sums up some inputs is no longer what it was when the workbook was written."""
    now = Figure(f"{name}_mark", same(name), FACTOR, mark, group=_WATCHED)
    label = Text("{name}, al generar el libro", "{name}, when the workbook was written").format(name=name)
    then = Figure(f"{name}_mark_as_written", label, FACTOR, now + 0, group=_WATCHED, stored=True)
    return absolute(now - then) > _tolerance * absolute(then)


def _stale(code: str, about: Input, what: Text, *changes: Expr) -> Check:
    message = Text(
        "Cambió {what}, y el reparto de la energía ya no está al día. Vuelva a ejecutar xlengine sobre este libro.",
        "{what} changed, so the split of the energy is out of date. Run xlengine on this workbook again.",
    )
    return Check(Severity.STALE, code, about, sum(changes[1:], changes[0]), message.format(what=what))


def _column_changed(column: FullColumn, position: Line) -> Expr:
    return _changed(column.name, COUNTS[column] + total(column * position))
