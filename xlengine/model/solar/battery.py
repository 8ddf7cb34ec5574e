"""A battery behind the meter: its purchases, and what it does. `EnergySplit` works out its charge by the hour."""

from collections.abc import Callable

from xlengine.formula import (
    MISSING,
    Array,
    Figure,
    Line,
    Named,
    all_of,
    blank,
    equal,
    given,
    in_row,
    modulo,
    not_,
    ratio,
    where,
)
from xlengine.formula.expressions import ONE
from xlengine.model.core.checks import as_written, error, warning
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.general import ENERGY, hours_per_year
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.omissions import Omission
from xlengine.model.core.outline import Block, Chart, Figures, Form, Page, Table
from xlengine.model.solar import profiles
from xlengine.model.solar.average_day import DAY, POWER, hour
from xlengine.model.solar.battery_inputs import (
    BATTERY,
    STORED_KWH,
    battery_cost_per_kwh,
    battery_efficiency,
    battery_fade,
    battery_kw,
    battery_kwh,
    battery_life_years,
    has_battery,
    is_considered,
    replacement_interval,
)
from xlengine.model.solar.pv import PvSystem, first_demand
from xlengine.model.solar.system_size import export_allowed, may_export, small_limit, system_kw
from xlengine.model.tax.capex_taxes import vat_rate
from xlengine.text import NO_TEXT, Text, same
from xlengine.units import COP, KWH, PERCENT, Unit

_HOURS = Unit(Text("horas", "hours"), decimals=1)
DEMAND_MET = Text("Consumo cubierto", "Demand met")
AVERAGE_DAY = Text("Día promedio del año 1, con la batería", "Average day in year 1, with the battery")
_HELD = Text("Estado de carga", "State of charge")
_INTRO = Text(
    "La batería se carga con lo que sobra y atiende lo que falta, hora a hora. Nunca toma energía de la red ni le entrega. Lo que descarga es parte del autoconsumo.",
    "The battery charges from what is left over and serves what is lacking, hour by hour. It never draws from the grid or feeds it. What it discharges is part of self-consumption.",
)
_FORM = Form(
    Text("Batería y entrega a la red (opcional)", "Battery and export (optional)"),
    [
        battery_kwh,
        battery_cost_per_kwh,
        battery_life_years,
        battery_kw,
        battery_efficiency,
        battery_fade,
        export_allowed,
    ],
    folded_from=0,
)
_CHECKS = [
    error(
        "battery_without_hours",
        battery_kwh,
        all_of(has_battery, not_(profiles.has_profiles), not_(profiles.is_incomplete)),
        Text(
            "Con totales anuales no se puede simular una batería. Dé la ciudad y el consumo de un mes, o datos por mes o por hora; o borre la batería.",
            "A battery cannot be simulated from yearly totals. Give the city and a month's demand, or monthly or hourly data; or clear the battery.",
        ),
    ),
    warning(
        "battery_cost_blank",
        battery_cost_per_kwh,
        all_of(has_battery, blank(battery_cost_per_kwh)),
        Text(
            "La batería no tiene precio, así que no se contaron su compra ni sus reposiciones. Escríbalo, o 0 si ya están en el CAPEX y en «Reposiciones».",
            "The battery has no price, so neither its purchase nor its replacements were counted. Type it, or 0 if they are already in the CAPEX and in “Replacements”.",
        ),
        stake={battery_cost_per_kwh: battery_cost_per_kwh.example},
    ),
    warning(
        "battery_inverter_may_count",
        battery_kw,
        all_of(has_battery, may_export, system_kw <= small_limit.used, system_kw + battery_kw > small_limit.used),
        Text(
            "Si la batería tiene su propio inversor, el conjunto pasa de 100 kW y los excedentes podrían valer menos. Confírmelo con el operador de red.",
            "If the battery has its own inverter, the whole passes 100 kW and the surplus might be worth less. Confirm it with the grid operator.",
        ),
    ),
]
_NEVER_REPLACED = Text(
    "La batería no se repone nunca, y suelen durar unos 10 años. Escriba su vida.",
    "The battery is never replaced, and they usually last about 10 years. Type its life.",
)


_is_shown = as_written(has_battery)


def battery_page(*blocks: Block) -> Page:
    return Page(BATTERY, _INTRO, blocks, shown=_is_shown)


class Battery(Component):
    """Buys and replaces the battery of the system `pv`, and reports what it does. It shares the system's certificate."""

    inputs = (Page(ENERGY, NO_TEXT, [_FORM]),)
    assumptions = (battery_kwh, battery_cost_per_kwh, battery_life_years)
    checks = _CHECKS
    option = is_considered
    drivers = (Driver("battery_price", battery_cost_per_kwh),)

    def __init__(self, ledger: Ledger, pv: PvSystem) -> None:
        years, split = ledger.time.years, pv.split
        label = Text("Costo de la batería", "Cost of the battery")
        self.cost = Figure("battery_cost", label, COP, battery_kwh * battery_cost_per_kwh)
        ledger.buy(self.cost, {"equipment": ONE})
        is_worn = all_of(equal(modulo(years.age, replacement_interval), 0), years.operating, years.age < years.life)
        label = Text("Batería nueva con IVA, a precios del año 1", "A new battery with VAT, at year 1 prices")
        law = same("DIAN, Concepto 16227 de 2025")
        again = Figure(
            "battery_replacement_cost", label, COP, self.cost * (1 + vat_rate.used), source=law, group=BATTERY
        )
        paid = where(all_of(given(battery_life_years), is_worn), again * years.cost_index, 0)
        label = Text("Reposición de la batería", "Replacement of the battery")
        ledger.post("battery_replacement", label, Nature.REPLACEMENT, paid, battery_cost_per_kwh)

        label = Text("Energía cargada", "Energy charged")
        charged = split.of_flows(years.axis, "battery_charged", label, KWH, lambda flows: flows.charged.sum(0))
        label = Text("Energía descargada", "Energy discharged")
        self.discharged = split.of_flows(
            years.axis, "battery_discharged", label, KWH, lambda flows: flows.discharged.sum(0)
        )
        demand = split.of_flows(years.axis, "demand", profiles.DEMAND, KWH, lambda flows: flows.demand.sum(0))
        met = years.line("demand_met", DEMAND_MET, PERCENT, ratio(pv.self_consumed, demand, 0))
        label = Text("Consumo cubierto en el año 1", "Demand met in year 1")
        self.first_met = in_row(met, 1)
        self.met = Figure("first_demand_met", label, PERCENT, where(given(battery_kwh), self.first_met, MISSING))
        label = Text("Autonomía con el consumo medio", "Autonomy at the mean demand")
        lasts = where(
            all_of(given(battery_kwh), first_demand > 0), battery_kwh / first_demand * hours_per_year, MISSING
        )
        self.autonomy = Figure("autonomy_hours", label, _HOURS, lasts)

        def mean_day(name: str, label: Text, unit: Unit, pick: Callable[[Array, Array], Array]) -> Line:
            means = split.of_charge(lambda *hours: pick(*hours).reshape(-1, 24).mean(axis=0), 24)
            return DAY.line(name, label, unit, means, group=BATTERY, stored=True)

        label = Text("Carga (+) y descarga (−)", "Charge (+) and discharge (−)")
        power = mean_day("mean_battery_power", label, POWER, lambda _, taken: taken)
        self.held = mean_day("mean_state_of_charge", _HELD, STORED_KWH, lambda held, _: held)
        self.results = [
            battery_page(
                Chart(AVERAGE_DAY, "lines", hour, [*pv.average_day, power]),
                Chart(_HELD, "columns", hour, [self.held]),
                Figures(BATTERY, [self.cost, self.autonomy, self.met]),
                Table(
                    Text("Cada año", "Each year"), [*years.keys, split.usable, charged, self.discharged, demand, met]
                ),
                Table(AVERAGE_DAY, [hour, power, self.held], keys=1, totals=False),
            )
        ]
        self.outcomes = {"demand_met": self.met, "autonomy_hours": self.autonomy}
        self.reports = {"battery": {"cost": self.cost, **self.outcomes, "mean_state_of_charge": self.held}}
        never = all_of(has_battery, blank(battery_life_years))
        usual: dict[Named, float] = {battery_life_years: battery_life_years.example}
        self.omissions = [Omission("battery_never_replaced", battery_life_years, never, usual, _NEVER_REPLACED)]
