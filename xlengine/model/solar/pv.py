"""A solar system: the energy that it delivers each year, and where that goes."""

from __future__ import annotations

from collections.abc import Sequence

from xlengine.formula import Expr, Figure, Line, all_of, blank, in_row, not_, ratio, total, where
from xlengine.model.core.checks import error, warning
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.general import ENERGY, OPTIONAL, PROJECTION, capacity_kw, emission_factor, kwh_per_mwh
from xlengine.model.core.ledger import Ledger, added
from xlengine.model.core.outline import Figures, Form, Page, Table
from xlengine.model.core.timeline import Years
from xlengine.model.solar import degradation, profiles, site, site_inputs
from xlengine.model.solar.average_day import average_day
from xlengine.model.solar.degradation import generation_factor
from xlengine.model.solar.energy_split import EnergySplit, of_year, profile_kwh
from xlengine.model.solar.profiles import DEMAND, demand_factor, uses_profiles
from xlengine.model.solar.system_size import inverter_kw, system_kw, systems
from xlengine.model.solar.yearly_energy import (
    self_consumption_kwh,
    surplus_credit_kwh,
    surplus_spot_kwh,
    typed_kwh,
)
from xlengine.text import Text
from xlengine.units import KWH, TONNES_CO2, WHOLE_PERCENT, Unit

_PAGE = Page(
    ENERGY,
    Text(
        "Lo que produce el sistema en un año, antes de la degradación. Si no lo conoce, dé la ciudad y el consumo, o use las hojas «Por mes» o «Por hora», y xlengine lo calcula.",
        "What the system produces in a year, before degradation. If you do not know it, give the city and the demand, or use the “By month” or “By hour” sheet, and xlengine works it out.",
    ),
    [
        Form(
            Text("Sistema y producción", "System and output"),
            [capacity_kw, self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh],
        ),
        Form(
            OPTIONAL,
            [*degradation.INPUTS, inverter_kw, systems, emission_factor, generation_factor],
            folded_from=len(degradation.INPUTS),
        ),
        site_inputs.FORM,
        profiles.FORM,
    ],
)


nominal_kwh = Figure(
    "nominal_energy",
    Text("Generación anual inicial", "Initial yearly generation"),
    KWH,
    where(uses_profiles, profile_kwh * profiles.size_ratio, typed_kwh),
)
_in_profile = Figure("profile_demand", DEMAND, KWH, of_year(lambda year: year.demand.sum()), stored=True)
first_demand = Figure(
    "first_demand",
    Text("Consumo anual inicial", "Initial yearly demand"),
    KWH,
    where(uses_profiles, _in_profile * profiles.demand_ratio, 0),
)
specific_yield = Figure(
    "specific_yield",
    Text("Producción por kWp", "Yield per kWp"),
    Unit(Text("kWh/kWp al año", "kWh/kWp a year")),
    ratio(nominal_kwh, capacity_kw),
)
yearly_co2 = Figure(
    "yearly_co2",
    Text("Emisiones evitadas al año, sin degradación", "Emissions avoided a year, before degradation"),
    TONNES_CO2,
    emission_factor * nominal_kwh / kwh_per_mwh,
)

_CHECKS = [
    error(
        "energy_missing",
        self_consumption_kwh,
        all_of(
            nominal_kwh <= 0, not_(profiles.is_incomplete), not_(profiles.estimates_yield), blank(site_inputs.latitude)
        ),
        Text(
            "El sistema no produce energía. Elija la ciudad, o escriba el autoconsumo o los excedentes de un año, en kWh.",
            "The system produces no energy. Choose the city, or type a year's self-consumption or surplus, in kWh.",
        ),
    ),
    warning(
        "yearly_energy_unused",
        self_consumption_kwh,
        all_of(uses_profiles, typed_kwh > 0),
        Text(
            "Hay datos por mes o por hora, así que el autoconsumo y los excedentes anuales escritos no se usaron. Bórrelos.",
            "There are monthly or hourly data, so the yearly self-consumption and surplus that were typed were not used. Clear them.",
        ),
    ),
]


def projection_page(years: Years, lines: Sequence[Line], *figures: Figures, if_read: bool = False) -> Page:
    """The sheet of energy and prices in each of the `years`, with a component's `lines` and `figures`.

    With `if_read`, a line is shown only if some formula reads it.
    """
    intro = Text(
        "Energía y precios de cada año, en pesos corrientes.", "Each year's energy and prices, in current pesos."
    )
    return Page(
        PROJECTION,
        intro,
        [
            Table(
                Text("Energía y tarifas", "Energy and tariffs"), [*years.keys, *lines], if_read=lines if if_read else ()
            ),
            *figures,
        ],
    )


class FirstYear:
    """Where the energy of a system's first year goes, each part in kWh and as a share of all that the panels make.

    Args:
        pv: the system.
        energy: what it puts to use in each year. The rest is `lost`: spilled for want of a grid, or spent in a battery.
        co2: what it avoids in each year.
    """

    def __init__(self, pv: PvSystem, energy: Line, co2: Line) -> None:
        def figure(name: str, label: Text, unit: Unit, formula: Expr) -> Figure:
            return Figure(f"first_{name}", label, unit, formula)

        made = nominal_kwh * in_row(pv.output_left, 1)
        self.made = figure("made", Text("Generación del primer año", "Generation in the first year"), KWH, made)
        self.co2 = figure(
            "co2", Text("CO₂ evitado el primer año", "CO₂ avoided in the first year"), TONNES_CO2, in_row(co2, 1)
        )
        parts = {"used": in_row(pv.self_consumed, 1), "credited": in_row(pv.credited, 1), "sold": in_row(pv.sold, 1)}
        parts["lost"] = self.made - in_row(energy, 1)
        self.kwh = {name: figure(f"{name}_kwh", self.made.label, KWH, kwh) for name, kwh in parts.items()}
        self.shares = {
            name: figure(f"{name}_share", self.made.label, WHOLE_PERCENT, ratio(kwh, self.made))
            for name, kwh in self.kwh.items()
        }


class PvSystem(Component):
    """The energy that the panels deliver each year: self-consumed, credited and sold. `GridBill` puts a value on it.

    It comes from three typed totals, or from monthly or hourly profiles through `EnergySplit`, which explains
    `subsistence_kwh`.
    """

    inputs = (_PAGE, *profiles.PAGES, site_inputs.PAGE)
    frozen = site.FROZEN
    yearly = (
        self_consumption_kwh,
        surplus_credit_kwh,
        surplus_spot_kwh,
        generation_factor,
        demand_factor,
        profiles.demand_kwh_per_month,
    )
    assumptions = (profiles.demand_kwh_per_month, systems, degradation.degradation_yearly)
    omissions = (degradation.omission(),)
    no_tornado = (profiles.generation_capacity_kw, *site.NO_TORNADO)

    def __init__(self, ledger: Ledger, subsistence_kwh: Figure) -> None:
        years = ledger.time.years
        self.output_left = left = degradation.output_by_year(years)
        self.split = split = EnergySplit(years, left, subsistence_kwh)
        self.average_day = average_day(split)
        self.self_consumed, self.credited, self.sold = parts = [
            years.line(name, derived.label, KWH, where(uses_profiles, derived, typed * left))
            for name, derived, typed in (
                ("self_consumed", split.self_consumed, self_consumption_kwh),
                ("credited", split.credited, surplus_credit_kwh),
                ("sold", split.sold, surplus_spot_kwh),
            )
        ]
        ledger.energy = years.line("energy", Text("Generación total", "Total generation"), KWH, added(parts))
        label = Text("Emisiones evitadas", "Emissions avoided")
        co2 = years.line("avoided_co2", label, TONNES_CO2, emission_factor * ledger.energy / kwh_per_mwh)
        label = Text("Emisiones evitadas en la vida útil", "Emissions avoided over the life")
        self.first_year = FirstYear(self, ledger.energy, co2)
        self.lifetime_co2 = Figure("lifetime_co2", label, TONNES_CO2, total(co2))

        figures = Figures(
            Text("El sistema", "The system"), [nominal_kwh, system_kw, specific_yield, yearly_co2, self.lifetime_co2]
        )
        self.results = [projection_page(years, [left, *parts, ledger.energy, co2], figures)]
        self.reports = {"emissions": {"yearly_tonnes": yearly_co2, "lifetime_tonnes": self.lifetime_co2}}
        self.checks = [*_CHECKS, *profiles.CHECKS, *site.site_checks(profiles.estimates_yield), *split.checks()]
        self.drivers = [
            Driver("energy", nominal_kwh, [generation_factor]),
            Driver("demand", first_demand, [demand_factor]),
        ]
