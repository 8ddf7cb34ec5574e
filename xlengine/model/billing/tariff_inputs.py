"""The prices that a user types: one by one, or as the utility's table by voltage level."""

from xlengine.formula import Axis
from xlengine.model.billing import user_class
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, InputTable, Number
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.model.solar.profiles import scarcity_price
from xlengine.model.solar.system_size import connection
from xlengine.text import Text, same
from xlengine.units import COP_PER_KWH, PERCENT, PERCENT_PER_YEAR, Unit

TARIFFS = Text("Tarifas", "Tariffs")
_DEAREST = 100_000


def _price(name: str, label: Text, help: Text, example: float, high: float = _DEAREST) -> Number:
    return Number(name, label, COP_PER_KWH, help, example=example, high=high)


_COMPONENT = Text("Componente del CU, en la factura.", "A component of CU, on the bill.")
tariff = _price(
    "tariff",
    Text("Costo unitario CU", "Unit cost CU"),
    Text(
        "Lo que paga por cada kWh en el año 1. En blanco: la suma de los seis componentes.",
        "What you pay for each kWh in year 1. Blank: the sum of the six components.",
    ),
    503.03,
    # A bill's total is taken too, so that a doubt can name that slip.
    high=LARGEST_NUMBER,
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
        "Por encima de 100 kW, precio de los excedentes tipo 1 si no da T, D, PR y R.",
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
NETWORK = (tariff_t, tariff_d, tariff_pr, tariff_r)
SHARES = {
    part: Number(
        f"{part.name}_share",
        Text("{letters}, como parte del CU", "{letters}, as a share of CU").format(letters=letters),
        PERCENT,
        Text("Se usa mientras {letters} esté en blanco.", "It is used while {letters} is blank.").format(
            letters=letters
        ),
        example=example,
    )
    for part, letters, example in ((tariff_cv, "Cv", 0.17), (tariff_g, "G", 0.35))
}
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
mc_price = _price(
    "mc_price",
    Text("Precio medio de contratos MC", "Mean contract price MC"),
    Text(
        "Si lo escribe, las ventas se pagan a este precio y no al de bolsa (CREG 101 072 de 2025).",
        "If you type it, sales are paid at this price rather than spot (CREG 101 072 of 2025).",
    ),
    320,
)
backup_charge = Number(
    "backup_charge",
    Text("Cargo de respaldo", "Backup charge"),
    Unit(Text("COP/mes", "COP/month"), spellings=("$", "cop", "$/mes")),
    Text(
        "De todo el proyecto, en el año 1. Se cobra solo por encima de 100 kW por sistema, y se suma al OPEX.",
        "For the whole project, in year 1. It is charged only above 100 kW a system, and adds to OPEX.",
    ),
    example=300_000,
)

LEVELS = {
    "1": Text("Nivel 1 (red del operador)", "Level 1 (utility's assets)"),
    "1_own": Text("Nivel 1 (activos propios)", "Level 1 (own assets)"),
    "2": Text("Nivel 2", "Level 2"),
    "3": Text("Nivel 3", "Level 3"),
    "4": Text("Nivel 4", "Level 4"),
}
voltage_level = Choice(
    "voltage_level",
    Text("Nivel de tensión", "Voltage level"),
    Text(
        "Toma de la hoja «Por nivel» el CU y los componentes que deje en blanco aquí.",
        "Takes from the “By level” sheet the CU and components that you leave blank here.",
    ),
    {"none": Text("Sin tabla", "No table")} | {f"level_{key}": label for key, label in LEVELS.items()},
)
LEVEL_TABLE = InputTable(
    "by_level",
    Text("Tarifas por nivel de tensión", "Tariffs by voltage level"),
    axis=Axis("level", voltage_level.label, lambda _: len(LEVELS)),
    row_labels=list(LEVELS.values()),
)


def _by_level(single: Number, heading: Text, help: Text) -> Number:
    name = f"{single.name}_by_level"
    return Number(name, heading, COP_PER_KWH, help, example=single.example, high=_DEAREST, table=LEVEL_TABLE)


COMPONENTS = {"G": tariff_g, "T": tariff_t, "D": tariff_d, "Cv": tariff_cv, "PR": tariff_pr, "R": tariff_r}
BY_LEVEL = {part: _by_level(part, same(letters), part.label) for letters, part in COMPONENTS.items()}
BY_LEVEL[tariff] = _by_level(
    tariff, Text("CU aplicado", "CU applied"), Text("En blanco: la suma de los seis.", "Blank: the sum of the six.")
)

PAGE = Page(
    TARIFFS,
    Text("Precios del año 1. Sin excedentes, basta con el CU.", "Year 1 prices. With no surplus, CU is enough."),
    [
        Form(Text("Tarifa de energía", "Energy tariff"), [tariff, tariff_cv, spot_price, tariff_growth]),
        Form(
            Text(
                "Componentes y sistemas de más de 100 kW (opcional)", "Components, and systems above 100 kW (optional)"
            ),
            [tariff_g, tariff_t, tariff_d, tariff_pr, tariff_r, voltage_level, backup_charge, *SHARES.values()],
            folded_from=0,
        ),
        Form(
            Text("Sistema aislado (opcional)", "Off-grid system (optional)"),
            [connection, diesel_price, diesel_kwh_per_gallon, diesel_upkeep],
            folded_from=0,
        ),
        user_class.FORM,
        Form(
            Text("Venta de excedentes (opcional)", "Sale of surplus (optional)"),
            [scarcity_price, mc_price],
            folded_from=0,
        ),
    ],
)
LEVEL_PAGE = Page(
    Text("Por nivel", "By level"),
    Text(
        "Opcional. La tarifa y sus componentes en cada nivel de tensión. Copie la tabla que publica su comercializador y elija el nivel de tensión en la hoja «Tarifas». Basta con su fila.",
        "Optional. The tariff and its components at each voltage level. Copy the table that your retailer publishes, and choose the voltage level on the “Tariffs” sheet. Your own row is enough.",
    ),
    [Entry(LEVEL_TABLE)],
    appendix=True,
)
