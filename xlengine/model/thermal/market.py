"""What the plant sells: firm energy for the reliability payment, bilateral contracts, and the spot market."""

from xlengine.formula import Figure, given, largest, maximum, minimum, otherwise, total
from xlengine.formula.expressions import Literal
from xlengine.model.blocks.depreciation import rounding
from xlengine.model.blocks.generator import GENERATION, SALES, capacity_factor, hours_per_year
from xlengine.model.core.checks import needed, warning
from xlengine.model.core.general import LONGEST_LIFE, capacity_kw, kwh_per_mwh
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.reports.views import USD_PER_MWH
from xlengine.model.thermal import fuel
from xlengine.model.thermal.timeline import YEARS, growth_rate, index_of, yearly
from xlengine.text import Text
from xlengine.units import COP, COP_PER_KWH, KWH, KWH_PER_YEAR, PERCENT, WHOLE_YEARS

RELIABILITY = Text("Cargo por confiabilidad", "Reliability payment")
_CONTRACTS = Text("Contratos bilaterales", "Bilateral contracts")
_MARKET = Text("Mercado", "Market")


def _price(name: str, label: Text, help: Text, example: float, *, required: bool = False) -> Number:
    return Number(name, label, COP_PER_KWH, help, example=example, high=1e5, required=required)


spot_price = _price(
    "spot_price",
    Text("Precio de bolsa al generar", "Spot price when running"),
    Text(
        "Del año 1: el promedio de las horas en que se despacha la planta. Crece con la inflación.",
        "In year 1: the mean of the hours in which the plant is dispatched. It grows with inflation.",
    ),
    400,
    required=True,
)
contract_price = _price(
    "contract_price",
    Text("Precio de los contratos", "Contract price"),
    Text("Del año 1; crece con la inflación.", "In year 1; it grows with inflation."),
    334,
)
variable_opex = _price(
    "variable_opex",
    Text("Costo variable, sin combustible", "Variable cost, without fuel"),
    Text("Del año 1; crece con la inflación.", "In year 1; it grows with inflation."),
    30,
)
contract_share = Number(
    "contract_share",
    Text("Energía vendida en contratos", "Energy sold under contract"),
    PERCENT,
    Text(
        "Sobre la generación máxima; se genera aunque dé pérdida. No pasa de la energía firme sin comprometer.",
        "Of the most the plant can generate; it is generated even at a loss. It cannot pass the uncommitted firm energy.",
    ),
    example=0.0121,
)
firm_energy_share = Number(
    "firm_energy_share",
    Text("Energía firme (ENFICC)", "Firm energy (ENFICC)"),
    PERCENT,
    Text(
        "Sobre la generación máxima: capacidad por 8.760 horas.",
        "Of the most the plant can generate: capacity times 8,760 hours.",
    ),
    example=0.9,
)
committed_share = Number(
    "committed_share",
    Text("Energía firme comprometida", "Firm energy committed"),
    PERCENT,
    Text("Parte de la ENFICC que recibe el cargo.", "The share of the ENFICC that earns the payment."),
    example=0.95,
)
reliability_price = Number(
    "reliability_price",
    Text("Precio del cargo por confiabilidad", "Reliability price"),
    USD_PER_MWH,
    Text(
        "Del año 1. Crece con los precios de EE. UU., y se paga a la TRM de cada año.",
        "In year 1. It grows with US prices, and is paid at each year's exchange rate.",
    ),
    example=18.05,
    high=1000,
)
reliability_years = Number(
    "reliability_years",
    Text("Años con cargo por confiabilidad", "Years of reliability payment"),
    WHOLE_YEARS,
    Text(
        "Hasta 20 para una planta nueva. En blanco: toda la vida útil.",
        "Up to 20 for a new plant. Blank: the whole life.",
    ),
    example=20,
    high=LONGEST_LIFE,
    integer=True,
)
us_inflation = growth_rate(
    "us_inflation",
    Text("Inflación del productor en EE. UU.", "US producer inflation"),
    Text("Indexa el cargo por confiabilidad desde el año 2.", "It indexes the reliability price from year 2."),
)

PAGE = Page(
    _MARKET,
    Text(
        "La planta solo vende en bolsa los años en que el precio cubre el combustible y el costo variable.",
        "The plant sells on the spot market only in years when the price covers fuel and the variable cost.",
    ),
    [
        Form(Text("Planta y bolsa", "Plant and spot market"), [capacity_kw, capacity_factor, spot_price]),
        Form(RELIABILITY, [reliability_price, firm_energy_share, committed_share, us_inflation, reliability_years]),
        Form(
            Text("Contratos bilaterales (opcional)", "Bilateral contracts (optional)"), [contract_share, contract_price]
        ),
    ],
)

most_energy = Figure(
    "most_energy",
    Text("Generación máxima", "The most it can generate"),
    KWH_PER_YEAR,
    capacity_kw * hours_per_year,
    group=_MARKET,
)
_committed = yearly(
    "share_committed",
    committed_share.label,
    PERCENT,
    YEARS.operating * (YEARS.age <= otherwise(reliability_years, YEARS.life)) * committed_share,
    group=_MARKET,
)
firm_energy = yearly("firm_energy", committed_share.label, KWH, _committed * firm_energy_share * most_energy)
us_index = index_of(us_inflation, "us_index", Text("Índice de precios de EE. UU.", "US price index"))
reliability_rate = yearly(
    "reliability_rate",
    reliability_price.label,
    COP_PER_KWH,
    reliability_price / kwh_per_mwh * us_index * YEARS.exchange_rate,
)
reliability_income = yearly("reliability_income", RELIABILITY, COP, firm_energy * reliability_rate)

contracted = yearly(
    "share_contracted",
    Text("Parte vendida en contratos", "Share sold under contract"),
    PERCENT,
    YEARS.operating * minimum(contract_share, (1 - _committed) * firm_energy_share),
)
_spot_by_year = YEARS.column(
    "spot_price_by_year",
    spot_price.label,
    COP_PER_KWH,
    Text(
        "En pesos de ese año. En blanco: el valor único, indexado.",
        "In that year's pesos. Blank: the single value, indexed.",
    ),
    spot_price,
)
spot = yearly(
    "indexed_spot_price",
    Text("Precio de bolsa", "Spot price"),
    COP_PER_KWH,
    otherwise(_spot_by_year, spot_price * YEARS.cost_index),
)
variable_rate = yearly("variable_cost_per_kwh", variable_opex.label, COP_PER_KWH, variable_opex * YEARS.cost_index)
spot_margin = yearly(
    "spot_margin", Text("Margen en bolsa", "Spot margin"), COP_PER_KWH, spot - variable_rate - fuel.cost_per_kwh
)
dispatched = yearly(
    "share_dispatched",
    Text("Parte vendida en bolsa", "Share sold on the spot market"),
    PERCENT,
    YEARS.operating * (spot_margin >= 0) * maximum(YEARS.by_year(capacity_factor, capacity_factor) - contracted, 0),
)
generated = yearly("energy", GENERATION, KWH, (contracted + dispatched) * most_energy)
contract_income = yearly(
    "contract_income", _CONTRACTS, COP, contracted * most_energy * contract_price * YEARS.cost_index
)
spot_income = yearly("spot_income", Text("Ventas en bolsa", "Spot sales"), COP, dispatched * most_energy * spot)
sales = yearly("sales", SALES, COP, contract_income + spot_income)
revenue = yearly("revenue", Text("Ingresos de la operación", "Operating revenue"), COP, reliability_income + sales)

_cut = yearly(
    "contracts_cut",
    Text("Contratos sobre el límite", "Contracts above the limit"),
    PERCENT,
    YEARS.operating * (contract_share - contracted),
    group=_MARKET,
)
_idle = Figure(
    "idle_years",
    Text("Años sin ventas en bolsa por margen negativo", "Years with no spot sales, for a negative margin"),
    WHOLE_YEARS,
    total(YEARS.operating * (spot_margin < 0)),
    group=_MARKET,
)
_ALWAYS = Text("para calcular la generación", "to work out generation")
_PAID = Text("para el cargo por confiabilidad", "for the reliability payment")
CHECKS = [
    needed(capacity_kw, Literal(1), _ALWAYS),
    needed(capacity_factor, Literal(1), _ALWAYS),
    needed(committed_share, reliability_price > 0, _PAID),
    needed(
        firm_energy_share,
        (reliability_price > 0) + (contract_share > 0),
        Text(
            "para el cargo por confiabilidad y el límite de los contratos",
            "for the reliability payment and the limit on contracts",
        ),
    ),
    needed(contract_price, contract_share > 0, Text("para los contratos", "for the contracts")),
    warning(
        "reliability_price_blank",
        reliability_price,
        (committed_share > 0) * (1 - given(reliability_price)),
        Text(
            "Hay energía firme comprometida y su precio está en blanco, así que no se cobra. Escríbalo.",
            "Firm energy is committed and its price is blank, so it earns nothing. Type it in.",
        ),
    ),
    warning(
        "contracts_above_limit",
        contract_share,
        largest(_cut) > rounding,
        Text(
            "Los contratos pasan de la energía firme sin comprometer, y se recortaron a ella. Contrate menos, o comprometa menos.",
            "Contracts pass the uncommitted firm energy, and were cut to it. Contract less, or commit less.",
        ),
    ),
    warning(
        "no_spot_margin",
        spot_price,
        _idle,
        Text(
            "En algunos años el precio de bolsa no cubre el combustible y el costo variable, y la planta no vende allí. Revise los precios y su crecimiento.",
            "In some years the spot price does not cover fuel and the variable cost, and the plant sells nothing there. Check the prices and their growth.",
        ),
        _idle,
    ),
]
