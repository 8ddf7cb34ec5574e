"""The fuel: its price, and how much of it a kWh takes as the plant ages."""

from xlengine.formula import (
    Expr,
    Figure,
    Line,
    all_of,
    any_of,
    at,
    constant,
    given,
    in_row,
    largest,
    maximum,
    minimum,
    not_,
    otherwise,
    where,
)
from xlengine.law import generation
from xlengine.model.core.checks import needed, warning
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import OPTIONAL, emission_factor, first_year, growth_rate, kwh_per_mwh
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.omissions import Omission
from xlengine.model.core.outline import Form, Page
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.model.costs.assets import CURRENCIES
from xlengine.text import Text, same
from xlengine.units import COP_PER_KWH, FACTOR, FLAG, PERCENT, PERCENT_PER_YEAR, YEAR, Unit

FUEL = Text("Combustible", "Fuel")
FUEL_UNITS = Unit(Text("unidades", "units"), summable=True)
_PER_UNIT = Unit(Text("por unidad", "per unit"), decimals=2, spellings=("$",))
_COP_PER_UNIT = Unit(Text("COP/unidad", "COP/unit"), decimals=2, spellings=("$", "cop"))
_HEAT_RATE = Unit(same("MMBtu/MWh"), decimals=2, spellings=("mbtu/mwh",))
_HEAT_CONTENT = Unit(Text("MMBtu/unidad", "MMBtu/unit"), decimals=2, spellings=("mmbtu/t", "mmbtu"))

fuel = Choice(
    "fuel",
    FUEL,
    Text(
        "El carbón se mide en toneladas y paga el impuesto al carbono. En blanco: Carbón.",
        "Coal is measured in tonnes and pays the carbon tax. Blank: Coal.",
    ),
    {"coal": Text("Carbón", "Coal"), "gas": same("Gas")},
)
fuel_price = Number(
    "fuel_price",
    Text("Precio del combustible", "Fuel price"),
    _PER_UNIT,
    Text(
        "Del año 1, puesto en planta: por tonelada de carbón, o por MMBtu de gas.",
        "In year 1, delivered: per tonne of coal, or per MMBtu of gas.",
    ),
    example=350_000,
    required=True,
)
fuel_currency = Choice(
    "fuel_currency",
    Text("Moneda del combustible", "Currency of the fuel"),
    Text(
        "En dólares sigue la TRM de cada año. En blanco: COP.",
        "In dollars it follows each year's exchange rate. Blank: COP.",
    ),
    CURRENCIES,
)
fuel_heat_content = Number(
    "fuel_heat_content",
    Text("Poder calorífico", "Calorific value"),
    _HEAT_CONTENT,
    Text(
        "Carbón: cerca de 25 por tonelada. Gas: en blanco si el precio es por MMBtu; cerca de 0,035 si es por m³.",
        "Coal: about 25 a tonne. Gas: blank if the price is per MMBtu; about 0.035 if it is per m³.",
    ),
    example=25,
    above_low=True,
    high=100,
)
heat_rate = Number(
    "heat_rate",
    Text("Consumo térmico (heat rate)", "Heat rate"),
    _HEAT_RATE,
    Text(
        "En el primer año de operación. Es 3,412 dividido por la eficiencia.",
        "In the first year of operation. It is 3.412 over the efficiency.",
    ),
    example=9.5,
    low=3.41,
    high=50,
    required=True,
)
heat_rate_degradation = Number(
    "heat_rate_degradation",
    Text("Deterioro del consumo térmico", "Heat rate degradation"),
    PERCENT_PER_YEAR,
    Text("Se compone desde el segundo año de operación.", "It compounds from the second year of operation."),
    example=0.002,
    high=0.2,
)
fuel_price_growth = growth_rate(
    "fuel_price_growth",
    Text("Crecimiento del precio del combustible", "Growth of the fuel price"),
    Text(
        "En su moneda, desde el año 2; indexa también los arranques. En blanco: no crece.",
        "In its own currency, from year 2; it indexes start-ups too. Blank: it does not grow.",
    ),
)
take_or_pay_share = Number(
    "take_or_pay_share",
    Text("Pago mínimo (take or pay)", "Take-or-pay share"),
    PERCENT,
    Text(
        "Parte del suministro contratado que se paga aunque no se queme.",
        "The share of the contracted supply that is paid for even if not burnt.",
    ),
    example=0.5,
)
fuel_contract_share = Number(
    "fuel_contract_share",
    Text("Suministro contratado", "Contracted supply"),
    PERCENT,
    Text(
        "Sobre lo que quemaría la planta nueva a plena capacidad todo el año. En blanco: 100%.",
        "Of what the new plant would burn at full capacity all year. Blank: 100%.",
    ),
    example=0.6,
)
gas_carbon_tax = Number(
    "gas_carbon_tax",
    Text("Impuesto al carbono del gas", "Carbon tax on gas"),
    _COP_PER_UNIT,
    Text(
        "Si su planta lo paga: del año 1; crece con la inflación más un punto. El del carbón está en la hoja «Ley».",
        "If your plant pays it: in year 1; it grows with inflation plus a point. That on coal is on the “Law” sheet.",
    ),
    example=1000,
)

_PAGE = Page(
    FUEL,
    Text(
        "Qué quema la planta, cuánto cuesta y cómo se contrata.",
        "What the plant burns, what it costs and how it is contracted.",
    ),
    [
        Form(FUEL, [fuel, fuel_price, fuel_currency, fuel_heat_content, heat_rate, fuel_price_growth]),
        Form(
            OPTIONAL,
            [heat_rate_degradation, take_or_pay_share, fuel_contract_share, gas_carbon_tax, emission_factor],
            folded_from=0,
        ),
    ],
)

_tax_year = constant(
    "carbon_tax_year",
    Text("Año de la tarifa del impuesto al carbono", "Year of the carbon tax rate"),
    YEAR,
    generation.CARBON_TAX_YEAR,
)
_cheapest, _dearest = (
    constant(f"{name}_fuel", label, COP_PER_KWH, value)
    for name, label, value in (
        ("cheapest", Text("Menor costo creíble del combustible", "Lowest credible fuel cost"), 10),
        ("dearest", Text("Mayor costo creíble del combustible", "Highest credible fuel cost"), 3000),
    )
)


class Fuel(Component):
    """What a unit of fuel costs in each of the `years`. `FuelUse` posts what is bought, once dispatch is known."""

    inputs = (_PAGE,)
    drivers = (Driver("fuel_price", fuel_price),)
    assumptions = (fuel_price, heat_rate)
    yearly = (fuel_price_growth,)

    def __init__(self, years: Years) -> None:
        is_coal = Figure("burns_coal", Text("Quema carbón", "It burns coal"), FLAG, fuel.is_("coal"), group=FUEL)
        label = Text("Combustible en dólares", "Fuel in dollars")
        self.in_dollars = Figure("fuel_in_dollars", label, FLAG, fuel_currency.is_("USD"), group=FUEL)
        label = Text("Índice del combustible", "Fuel index")
        self.index = years.index("fuel_index", label, years.by_year(fuel_price_growth))
        price = fuel_price * self.index * where(self.in_dollars, years.exchange_rate, 1)
        self.price = years.line("fuel_unit_price", fuel_price.label, _COP_PER_UNIT, price)
        label = Text("Consumo frente al inicial", "Heat rate over the initial one")
        self.wear = years.line(
            "heat_rate_index", label, PERCENT, (1 + heat_rate_degradation) ** maximum(years.age - 1, 0)
        )
        self.when_new = Figure(
            "fuel_per_kwh",
            Text("Unidades por kWh, con la planta nueva", "Units per kWh, when the plant is new"),
            Unit(FUEL_UNITS.label, decimals=7),
            heat_rate / kwh_per_mwh / otherwise(fuel_heat_content, 1),
            group=FUEL,
        )
        label = Text("Combustible por kWh", "Fuel per kWh")
        self.cost_per_kwh = years.line("fuel_cost_per_kwh", label, COP_PER_KWH, self.when_new * self.wear * self.price)
        first_cost = Figure("first_fuel_cost", label, COP_PER_KWH, in_row(self.cost_per_kwh, 1), group=FUEL)
        label, rise = (
            Text("Índice del impuesto al carbono", "Carbon tax index"),
            Statute(generation.CARBON_TAX_RISE).used,
        )
        tax_index = years.index("carbon_tax_index", label, years.inflation + rise)
        label = Text("Impuesto al carbono por unidad", "Carbon tax per unit")
        tax = where(is_coal, _tax_on_coal(years, tax_index, rise), gas_carbon_tax) * tax_index
        self.carbon_tax = years.line("carbon_tax_rate", label, _COP_PER_UNIT, tax)
        agreed = where(years.operating, take_or_pay_share * otherwise(fuel_contract_share, 1), 0)
        label = Text("Compra mínima, sobre la generación máxima", "Least purchase, of the most it can generate")
        self.prepaid_share = years.line("prepaid_share", label, PERCENT, agreed, group=FUEL)
        """The fuel that is paid for in any case, as a share of what the new plant would burn at full capacity."""
        frozen = all_of(years.is_blank(fuel_price_growth), not_(self.in_dollars), largest(years.cost_index) > 1)
        message = Text(
            "Los precios de venta crecen con la inflación, y el del combustible no. Escriba su crecimiento, o 0 si es fijo.",
            "Sale prices grow with inflation, and that of fuel does not. Type its growth, or 0 if it is fixed.",
        )
        self.omissions = [
            Omission("fuel_not_indexed", fuel_price_growth, frozen, {self.index: years.cost_index}, message)
        ]
        self.checks = [
            needed(fuel_heat_content, is_coal, Text("para el carbón", "for coal")),
            Doubt(
                "implausible_fuel_cost",
                fuel_price,
                any_of(first_cost < _cheapest, first_cost > _dearest),
                Text(
                    "El combustible no cuesta entre 10 y 3.000 COP por kWh. Revise su moneda, y que el precio y el poder calorífico usen la misma unidad.",
                    "Fuel does not cost from 10 to 3,000 COP a kWh. Check its currency, and that the price and the calorific value use the same unit.",
                ),
                first_cost,
            ),
            warning(
                "gas_carbon_tax_unused",
                gas_carbon_tax,
                all_of(is_coal, given(gas_carbon_tax)),
                Text(
                    "La planta quema carbón, y el impuesto del gas no se usa. Bórrelo; el del carbón se cambia en la hoja «Ley».",
                    "The plant burns coal, and the tax on gas is not used. Clear it; that on coal is changed on the “Law” sheet.",
                ),
            ),
        ]


def _tax_on_coal(years: Years, index: Line, rise: Figure) -> Expr:
    """The carbon tax on a tonne of coal, in pesos of year 1, for the share that is phased in by each year.

    The caller multiplies it by `index`, which grows by inflation plus the yearly `rise` (Ley 1819 de 2016, art. 222).
    """
    # The law's rate is brought to year 1: by the study's own index if that reaches the rate's year, else by year 1's inflation.
    to_first_year = Figure(
        "carbon_tax_indexation",
        Text("Factor que lleva el impuesto al carbono al año 1", "Factor that brings the carbon tax to year 1"),
        FACTOR,
        (1 + in_row(years.inflation, 1) + rise) ** maximum(first_year + 1 - _tax_year, 0)
        / at(index, minimum(maximum(_tax_year - first_year, 0), years.last)),
        group=FUEL,
    )
    rate, phase_in = Statute(generation.COAL_CARBON_TAX, adjust=to_first_year), Statute(generation.COAL_PHASE_IN)
    charged = otherwise(phase_in, phase_in.in_year(years.calendar))
    return years.line("carbon_tax_share", phase_in.label, PERCENT, charged, group=FUEL) * rate.used
