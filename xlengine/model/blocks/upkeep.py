"""The fixed costs of keeping a plant, and what it is worth at the end."""

from xlengine.formula import Expr, Line, equal, total
from xlengine.model.components.capex import investment
from xlengine.model.core.checks import Check, error
from xlengine.model.core.general import exchange_rate, salvage_share
from xlengine.model.core.inputs import Number
from xlengine.model.core.timeline import Timeline, Years
from xlengine.text import Text
from xlengine.units import COP, COP_PER_YEAR, PERCENT_PER_YEAR, USD_PER_YEAR

UPKEEP = Text("Operación y mantenimiento", "Operation and maintenance")

opex_share = Number(
    "opex_share",
    Text("Mantenimiento, sobre la inversión", "Maintenance, as a share of the investment"),
    PERCENT_PER_YEAR,
    Text(
        "Solar, según la tesis: 3 a 4% hasta 50 kWp; 2 a 3% hasta 100 kWp; 1,2% por encima. Carbón: 2 a 4%.",
        "Solar, by the thesis: 3 to 4% up to 50 kWp; 2 to 3% up to 100 kWp; 1.2% above. Coal: 2 to 4%.",
    ),
    example=0.012,
    high=0.5,
)
opex = Number(
    "opex",
    Text("Mantenimiento, en pesos", "Maintenance, in pesos"),
    COP_PER_YEAR,
    Text(
        "Del año 1. Se suma al anterior, y ambos crecen con la inflación.",
        "In year 1. It adds to the one above, and both grow with inflation.",
    ),
    example=15_000_000,
)
opex_usd = Number(
    "opex_usd",
    Text("Mantenimiento, en dólares", "Maintenance, in dollars"),
    USD_PER_YEAR,
    Text("Se suma a los anteriores, a la TRM de cada año.", "It adds to the others, at each year's exchange rate."),
    example=500,
)


def fixed_upkeep(timeline: Timeline, more: Expr | None = None) -> Expr:
    """`more` is any other yearly amount in pesos of year 1."""
    yearly = opex + opex_share * investment
    pesos, dollars = timeline.per_row(yearly if more is None else yearly + more), timeline.per_row(opex_usd)
    return timeline.operating * (pesos * timeline.cost_index + dollars * timeline.exchange_rate)


def salvage_in(timeline: Timeline, last: Expr) -> Line:
    return timeline.line("salvage", salvage_share.label, COP, salvage_share * investment * equal(timeline.period, last))


def exchange_rate_check(years: Years, other_dollars: Expr) -> Check:
    """`other_dollars` is above 0 if any running amount but `opex_usd` is in dollars."""
    return error(
        "running_exchange_rate_missing",
        exchange_rate,
        (opex_usd + other_dollars) * total(years.operating * (years.exchange_rate <= 0)),
        Text(
            "Hay valores de la operación en dólares y falta la TRM. Escríbala en la hoja «Proyecto».",
            "Some running amounts are in dollars and the exchange rate is blank. Type it on the “Project” sheet.",
        ),
    )
