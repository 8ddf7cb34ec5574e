"""A plant whose output is known month by month: hydro, or utility solar or wind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from xlengine.formula import (
    Array,
    Axis,
    Expr,
    Figure,
    Line,
    Named,
    all_of,
    any_of,
    at,
    blank,
    choose,
    constant,
    given,
    largest,
    maximum,
    not_,
    otherwise,
    ratio,
    where,
)
from xlengine.model.core.change_marks import changed, stale
from xlengine.model.core.checks import Check, as_written, needed, warning
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import (
    ENERGY,
    OPTIONAL,
    PROJECTION,
    capacity_kw,
    emission_factor,
    hours_per_day,
    kwh_per_mwh,
    rounding,
)
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.months import Months
from xlengine.model.core.outline import Figures, Form, Page, Table
from xlengine.model.core.sources import is_users_own
from xlengine.model.costs.opex import opex_page
from xlengine.model.plants.generator import GENERATION, THE_PLANT, MeanOutput, capacity_factor
from xlengine.model.solar import degradation, site, site_inputs
from xlengine.model.solar.degradation import generation_factor
from xlengine.model.solar.scenario_groups import Scenario, by_scenario
from xlengine.model.solar.system_size import inverter_kw
from xlengine.series.shapes import daily_means
from xlengine.text import MONTH_NAMES, Text, same
from xlengine.units import FLAG, KWH, NO_UNIT, PERCENT, TONNES_CO2, Unit

_KWH_PER_DAY = Unit(Text("kWh/día", "kWh/day"), spellings=("kwh",))

CALENDAR = list(zip(MONTH_NAMES, (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), strict=True))

technology = Choice(
    "technology",
    Text("Tecnología", "Technology"),
    Text(
        "Una hidroeléctrica paga la sobretasa de renta, si la tarifa queda en blanco. En blanco: Otra.",
        "A hydro plant pays the income tax surcharge, if the rate is left blank. Blank: Other.",
    ),
    {
        "other": Text("Otra", "Other"),
        "hydro": Text("Hidroeléctrica", "Hydro"),
        "solar": same("Solar"),
        "wind": Text("Eólica", "Wind"),
    },
)
is_hydro = Figure("is_hydro", technology.options["hydro"], FLAG, technology.is_("hydro"), group=ENERGY)
PROFILE = [
    Number(
        f"daily_kwh_{month.en[:3].lower()}",
        month,
        _KWH_PER_DAY,
        Text(f"Generación media de uno de sus {days} días.", f"Mean generation on one of its {days} days."),
        example=330_700,
    )
    for month, days in CALENDAR
]
opex_per_average_kw_day = Number(
    "opex_per_average_kw_day",
    Text("Costo por kW medio y por día", "Cost per average kW and day"),
    Unit(Text("COP/kW-día", "COP/kW-day"), decimals=2, spellings=("$", "cop")),
    Text(
        "En el mes 1. El kW medio es la generación diaria entre 24: equivale a 24 veces el costo por kWh.",
        "In month 1. The average kW is daily generation over 24, so this is 24 times the cost per kWh.",
    ),
    example=848.69,
)

_PAGE = Page(
    ENERGY,
    Text(
        "Escriba el factor de planta o la generación diaria de los doce meses. En una planta solar basta la ciudad.",
        "Type the capacity factor, or the daily generation of all twelve months. For a solar plant, the city is enough.",
    ),
    [
        Form(THE_PLANT, [technology, capacity_kw, capacity_factor]),
        Form(Text("Perfil mensual", "Monthly profile"), PROFILE, folded_from=0),
        replace(site_inputs.FORM, inputs=[*site_inputs.FORM.inputs, inverter_kw]),
        Form(OPTIONAL, [generation_factor, *degradation.INPUTS, emission_factor], folded_from=0),
    ],
)

# By halves, so that no formula reads twelve cells.
_halves_filled = [
    Figure(
        f"half_{half}_given",
        Text(f"Hay datos en el semestre {half}", f"Some month is filled in half {half} of the year"),
        FLAG,
        any_of(*map(given, months)),
        group=ENERGY,
    )
    for half, months in ((1, PROFILE[:6]), (2, PROFILE[6:]))
]
has_profile = Figure(
    "has_profile",
    Text("Hay perfil mensual", "There is a monthly profile"),
    FLAG,
    any_of(*_halves_filled),
    group=ENERGY,
)
estimates_output = Figure(
    "estimates_output",
    Text("Hay sol del lugar, y no generación propia", "There is the place's sun, and no own generation"),
    FLAG,
    all_of(
        site_inputs.sun_source > 0,
        not_(has_profile),
        blank(capacity_factor),
        not_(any_of(is_hydro, technology.is_("wind"))),
    ),
    group=ENERGY,
)


def _daily_yield(scenario: Scenario) -> Array | float:
    place = site.site_in(scenario) if scenario[estimates_output].item() else None
    return daily_means(site.output_per_kw(place, False)) if place else 0


was_estimated = as_written(estimates_output)
_daily_per_kw = site_inputs.SUN_MONTHS.line(
    "daily_yield",
    Text("Generación diaria por kWp", "Daily generation per kWp"),
    Unit(_KWH_PER_DAY.label, decimals=3),
    by_scenario(_daily_yield, [estimates_output, *site.USES], 12),
    group=site_inputs.SUN,
    stored=True,
)
_DAYS = Text("Días", "Days")
_days_of = Axis("month_of_year", Text("Mes, desde 0", "Month, from 0"), lambda _: len(CALENDAR)).data(
    "days_in_month", _DAYS, NO_UNIT, [days for _, days in CALENDAR], ENERGY
)
_least_factor = constant(
    "least_capacity_factor", Text("Menor factor de planta creíble", "Lowest credible capacity factor"), PERCENT, 0.02
)


def projection_page(months: Months, *lines: Line) -> Page:
    """The sheet of energy and prices by `months`, with a component's `lines`."""
    intro = Text(
        "Energía y precios de cada mes, en pesos corrientes.", "Each month's energy and prices, in current pesos."
    )
    return Page(PROJECTION, intro, [Table(PROJECTION, [*months.keys, *lines])], appendix=True)


class MonthlyOutput(Component):
    """Gives the `ledger` each month's energy: from a monthly profile, a capacity factor or the site's sun."""

    inputs = (_PAGE, site_inputs.PAGE)
    frozen = site.FROZEN
    no_tornado = site.NO_TORNADO
    assumptions = (capacity_factor,)
    yearly = (*PROFILE, capacity_factor, generation_factor)

    def __init__(self, ledger: Ledger, months: Months) -> None:
        self._months, years = months, months.years
        days = months.line("days", _DAYS, NO_UNIT, where(months.operating, at(_days_of, months.of_year - 1), 0))
        label = Text("Generación diaria del perfil", "Daily generation of the profile")
        typed = where(has_profile, choose(months.of_year, *PROFILE), capacity_factor * capacity_kw * hours_per_day)
        estimated = capacity_kw * at(_daily_per_kw, maximum(months.of_year - 1, 0))
        daily = months.line("daily_energy", label, _KWH_PER_DAY, where(was_estimated, estimated, typed))
        by_year = degradation.output_by_year(years, "annual_output_left")
        left = months.line("output_left", by_year.label, PERCENT, months.of(by_year))
        ledger.energy = months.line("energy", GENERATION, KWH, days * left * daily)

        self.mean = mean = MeanOutput(ledger)
        label = Text("Emisiones evitadas al año, en promedio", "Emissions avoided a year, on average")
        yearly_co2 = Figure("yearly_co2", label, TONNES_CO2, emission_factor * mean.yearly / kwh_per_mwh)
        label = Text("Emisiones evitadas en total", "Emissions avoided in all")
        lifetime_co2 = Figure("lifetime_co2", label, TONNES_CO2, yearly_co2 * years.life)
        self.figures = Figures(THE_PLANT, [mean.yearly, mean.factor, yearly_co2, lifetime_co2])
        self.results = [projection_page(months, months.of_year, days, daily, left, ledger.energy)]
        self.reports = {
            "plant": mean.report,
            "emissions": {"yearly_tonnes": yearly_co2, "lifetime_tonnes": lifetime_co2},
        }
        self.drivers = [Driver("energy", mean.yearly, [generation_factor])]
        self.checks = _checks(daily, mean)
        self.omissions = [degradation.omission(not_(is_hydro))]

    def shortfall(self, factors: Mapping[Number, Named]) -> Expr:
        """The share of each month's energy that is at risk, given the risk `factors` of its inputs."""
        by_month = choose(self._months.of_year, *(factors[month] for month in PROFILE))
        return 1 - (1 - where(has_profile, by_month, factors[capacity_factor])) * (1 - factors[generation_factor])


class VariableOpex(Component):
    """Posts the cost that goes with each kWh generated, as the hydro paper states it."""

    def __init__(self, ledger: Ledger) -> None:
        cost = opex_per_average_kw_day / hours_per_day * ledger.time.cost_index * ledger.energy
        label = Text("Costo según la generación", "Cost that follows generation")
        ledger.post("variable_opex", label, Nature.UPKEEP, cost, opex_per_average_kw_day)
        self.inputs = [opex_page([opex_per_average_kw_day])]


def _checks(daily: Line, mean: MeanOutput) -> list[Check]:
    label = Text("Factor de planta del mejor mes", "Capacity factor of the best month")
    peak = ratio(largest(daily) * otherwise(generation_factor, 1), capacity_kw * hours_per_day, 0)
    peak_factor = Figure("peak_capacity_factor", label, PERCENT, peak, group=ENERGY)
    # Coordinates with no sun have an error of their own.
    lacks_only_sun = all_of(given(site_inputs.latitude), site_inputs.sun_source <= 0)
    return [
        needed(
            capacity_factor,
            all_of(not_(has_profile), not_(estimates_output), not_(lacks_only_sun)),
            Text(
                "salvo que llene el perfil mensual o, en una planta solar, la ciudad",
                "unless you fill in the monthly profile or, for a solar plant, the city",
            ),
        ),
        *site.site_checks(estimates_output),
        site.estimate_changed(was_estimated),
        stale(
            "source_changed",
            capacity_factor,
            Text("la fuente de la generación", "The source of generation"),
            changed("source", estimates_output),
        ),
        needed(
            capacity_kw,
            not_(has_profile),
            Text("con el factor de planta o la ciudad", "with the capacity factor or the city"),
        ),
        *(needed(month, has_profile, Text("para completar el perfil", "to complete the profile")) for month in PROFILE),
        warning(
            "capacity_factor_unused",
            capacity_factor,
            all_of(has_profile, is_users_own(capacity_factor)),
            Text(
                "Con el perfil mensual lleno, el factor de planta no se usa. Borre uno de los dos.",
                "With the monthly profile filled in, the capacity factor is not used. Clear one of the two.",
            ),
        ),
        Doubt(
            "energy_above_capacity",
            capacity_kw,
            peak_factor > 1 + rounding,
            Text(
                "En algún mes la generación pasa de lo que da la capacidad. Revise las unidades: son kW y kWh por día.",
                "In some month generation is more than the capacity can give. Check the units: they are kW and kWh a day.",
            ),
            peak_factor,
        ),
        Doubt(
            "little_energy",
            capacity_kw,
            where(given(mean.factor), mean.factor < _least_factor, mean.yearly <= 0),
            Text(
                "La planta casi no genera. Revise las unidades: son kW y kWh por día, no MWh ni GWh.",
                "The plant hardly generates. Check the units: they are kW and kWh a day, not MWh or GWh.",
            ),
            mean.factor,
        ),
    ]
