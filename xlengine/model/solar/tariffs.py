"""What each kWh is worth: the tariff avoided, the two types of surplus, or the diesel not burnt."""

from xlengine.formula import Figure, given, otherwise, ratio, where
from xlengine.law import self_generation
from xlengine.model.blocks.statute import Statute
from xlengine.model.checks import error, needed
from xlengine.model.inputs import Choice, Number
from xlengine.model.outline import Form, Page
from xlengine.model.solar.energy import (
    credited,
    self_consumed,
    self_consumption_kwh,
    sold,
    surplus_credit_kwh,
    surplus_spot_kwh,
    system_kw,
)
from xlengine.model.solar.timeline import YEARS, yearly
from xlengine.text import Text, same
from xlengine.units import COP, COP_PER_KWH, FLAG, NO_UNIT, PERCENT_PER_YEAR, Unit

TARIFFS = Text("Tarifas", "Tariffs")
_DEAREST = 100_000


def _price(name: str, label: Text, help: Text, example: float) -> Number:
    return Number(name, label, COP_PER_KWH, help, example=example, high=_DEAREST)


_COMPONENT = Text("Componente del CU, en la factura.", "A component of CU, on the bill.")
tariff = _price(
    "tariff",
    Text("Costo unitario CU", "Unit cost CU"),
    Text("Lo que paga por cada kWh en el año 1.", "What you pay for each kWh in year 1."),
    503.03,
)
tariff_cv = _price(
    "tariff_cv",
    Text("Comercialización Cv", "Retail margin Cv"),
    Text(
        "Hasta 100 kW por sistema, los excedentes tipo 1 valen CU − Cv.",
        "Up to 100 kW a system, type 1 surplus is worth CU − Cv.",
    ),
    61.03,
)
spot_price = _price(
    "spot_price",
    Text("Precio de bolsa", "Spot price"),
    Text(
        "Promedio esperado en horas de sol, para los excedentes tipo 2.",
        "The mean expected in sunlit hours, for type 2 surplus.",
    ),
    250,
)
tariff_g = _price(
    "tariff_g",
    Text("Generación G", "Generation G"),
    Text(
        "Sobre 100 kW, precio de los excedentes tipo 1 si no da T, D, PR y R.",
        "Above 100 kW, the price of type 1 surplus unless you give T, D, PR and R.",
    ),
    217.8,
)
tariff_t = _price(
    "tariff_t",
    Text("Transmisión T", "Transmission T"),
    Text(
        "Con los cuatro componentes, ese precio es CU − Cv − T − D − PR − R.",
        "With all four components, that price is CU − Cv − T − D − PR − R.",
    ),
    41.57,
)
tariff_d = _price("tariff_d", Text("Distribución D", "Distribution D"), _COMPONENT, 151.15)
tariff_pr = _price("tariff_pr", Text("Pérdidas PR", "Losses PR"), _COMPONENT, 19.31)
tariff_r = _price("tariff_r", Text("Restricciones R", "Constraints R"), _COMPONENT, 27.39)
tariff_growth = Number(
    "tariff_growth",
    Text("Crecimiento de las tarifas", "Tariff growth"),
    PERCENT_PER_YEAR,
    Text(
        "Desde el año 2; también indexa la bolsa y el diésel. En blanco: la inflación.",
        "From year 2; it also indexes the spot price and diesel. Blank: inflation.",
    ),
    example=0.05,
    low=-0.5,
    high=0.9,
)
connection = Choice(
    "connection",
    Text("Conexión", "Connection"),
    Text(
        "Un sistema aislado se valora contra una planta diésel y no tiene excedentes. En blanco: a la red.",
        "An off-grid system is valued against a diesel generator, and has no surplus. Blank: on grid.",
    ),
    {"grid": Text("Conectado a la red", "On grid"), "off_grid": Text("Aislado", "Off grid")},
)
diesel_price = Number(
    "diesel_price",
    Text("Precio del diésel", "Diesel price"),
    Unit(same("COP/gal"), summable=False, spellings=("$", "cop", "$/gal")),
    Text("Por galón puesto en el sitio, en el año 1.", "Per gallon delivered on site, in year 1."),
    example=14_000,
    above_low=True,
    high=1e6,
)
diesel_kwh_per_gallon = Number(
    "diesel_kwh_per_gallon",
    Text("Rendimiento de la planta diésel", "Generator's output per gallon"),
    Unit(same("kWh/gal"), decimals=1),
    Text("De su ficha técnica o de sus registros.", "From its data sheet or its logs."),
    example=10,
    low=0.5,
    high=40,
)
diesel_upkeep = _price(
    "diesel_upkeep",
    Text("Mantenimiento de la planta diésel", "Generator's upkeep"),
    Text("Aceite, repuestos y operación que se evitan por kWh.", "Oil, parts and labour avoided per kWh."),
    200,
)

PAGE = Page(
    TARIFFS,
    Text("Precios del año 1. Sin excedentes, basta con el CU.", "Year 1 prices. With no surplus, CU is enough."),
    [
        Form(Text("Tarifa de energía", "Energy tariff"), [tariff, tariff_cv, spot_price, tariff_growth]),
        Form(
            Text("Sistemas de más de 100 kW (opcional)", "Systems above 100 kW (optional)"),
            [tariff_g, tariff_t, tariff_d, tariff_pr, tariff_r],
        ),
        Form(
            Text("Sistema aislado (opcional)", "Off-grid system (optional)"),
            [connection, diesel_price, diesel_kwh_per_gallon, diesel_upkeep],
        ),
    ],
)

small_limit = Statute(self_generation.SMALL_SYSTEM_LIMIT)
credit_limit = Statute(self_generation.CREDIT_LIMIT)

off_grid = Figure("off_grid", connection.options["off_grid"], FLAG, connection.is_("off_grid"), group=TARIFFS)
is_large = Figure(
    "pays_network",
    Text("Sistema de más de 100 kW", "System above 100 kW"),
    FLAG,
    system_kw > small_limit.used,
    group=TARIFFS,
)
has_credit = Figure(
    "has_credit",
    Text("Tiene crédito de energía", "Has the energy credit"),
    FLAG,
    system_kw <= credit_limit.used,
    group=TARIFFS,
)
_components = Figure(
    "network_components",
    Text("Componentes T, D, PR y R dados", "Components T, D, PR and R given"),
    NO_UNIT,
    given(tariff_t) + given(tariff_d) + given(tariff_pr) + given(tariff_r),
    group=TARIFFS,
)

growth = YEARS.by_year(tariff_growth, otherwise(tariff_growth, YEARS.inflation))
tariff_index = YEARS.index("tariff_index", Text("Índice de tarifas", "Tariff index"), growth)
_indexed = YEARS.operating * tariff_index

_diesel_cost = yearly(
    "diesel_cost",
    Text("Costo del kWh diésel, a precios del año 1", "Cost of a diesel kWh, at year 1 prices"),
    COP_PER_KWH,
    off_grid * (ratio(diesel_price, diesel_kwh_per_gallon, 0) + diesel_upkeep),
    group=TARIFFS,
)
_large_credit = yearly(
    "large_credit_price",
    Text("Crédito sobre 100 kW, a precios del año 1", "Credit above 100 kW, at year 1 prices"),
    COP_PER_KWH,
    where(_components, tariff - tariff_cv - tariff_t - tariff_d - tariff_pr - tariff_r, tariff_g + 0),
    group=TARIFFS,
)
avoided_price = yearly(
    "avoided_price",
    Text("Tarifa evitada", "Tariff avoided"),
    COP_PER_KWH,
    where(off_grid, _diesel_cost, tariff) * _indexed,
)
sale_price = yearly("sale_price", Text("Precio tipo 2", "Type 2 price"), COP_PER_KWH, spot_price * _indexed)
credit_price = yearly(
    "credit_price",
    Text("Precio tipo 1", "Type 1 price"),
    COP_PER_KWH,
    where(has_credit, where(is_large, _large_credit, tariff - tariff_cv) * _indexed, sale_price),
    source=self_generation.CREDIT_LIMIT.reference,
)

savings = yearly(
    "savings", Text("Ahorro por autoconsumo", "Savings from self-consumption"), COP, self_consumed * avoided_price
)
credit_income = yearly("surplus_credit", credited.label, COP, credited * credit_price)
sale_income = yearly("surplus_spot", sold.label, COP, sold * sale_price)

_on_grid = 1 - off_grid
_credits = _on_grid * (surplus_credit_kwh > 0)
_OFF_GRID = Text("para valorar un sistema aislado", "to value an off-grid system")
_ALL_FOUR = Text(
    "junto con los otros componentes de red (T, D, PR y R)", "with the other network components (T, D, PR and R)"
)
CHECKS = [
    needed(
        tariff,
        _on_grid * (self_consumption_kwh + surplus_credit_kwh + (surplus_spot_kwh <= 0) > 0),
        Text("para valorar la energía", "to value the energy"),
    ),
    needed(
        spot_price,
        _on_grid * (surplus_spot_kwh > 0) + _credits * (1 - has_credit),
        Text(
            "para los excedentes tipo 2, y para todos sobre 1 MW", "for type 2 surplus, and for all surplus above 1 MW"
        ),
    ),
    needed(
        tariff_g,
        _credits * is_large * has_credit * (_components < 1),
        Text(
            "para los excedentes tipo 1 de un sistema de más de 100 kW",
            "for the type 1 surplus of a system above 100 kW",
        ),
    ),
    *(
        needed(part, _credits * is_large * has_credit * _components, _ALL_FOUR)
        for part in (tariff_t, tariff_d, tariff_pr, tariff_r)
    ),
    needed(diesel_price, off_grid, _OFF_GRID),
    needed(diesel_kwh_per_gallon, off_grid, _OFF_GRID),
    error(
        "surplus_off_grid",
        connection,
        off_grid * (surplus_credit_kwh + surplus_spot_kwh),
        Text(
            "Un sistema aislado no entrega excedentes. Bórrelos en la hoja «Energía», o elija «Conectado a la red».",
            "An off-grid system exports no surplus. Clear it on the “Energy” sheet, or choose “On grid”.",
        ),
    ),
]
