"""The thermal plant's years: the first outlay in year 0, construction, and then operation."""

from xlengine.formula import Line
from xlengine.model.blocks.construction import Construction
from xlengine.model.core.general import inflation
from xlengine.model.core.inputs import Number
from xlengine.model.core.timeline import Years
from xlengine.model.reports.indicators import Clock
from xlengine.text import Text
from xlengine.units import PERCENT_PER_YEAR, WHOLE_YEARS

construction_years = Number(
    "construction_years",
    Text("Duración de la construcción", "Construction time"),
    WHOLE_YEARS,
    Text(
        "Con 4, la planta opera desde el año 5. Fija el número de filas: si la cambia en los resultados, vuelva a ejecutar.",
        "With 4, the plant runs from year 5. It sets the number of rows: if you change it in the results, run again.",
    ),
    example=4,
    high=10,
    integer=True,
)


def growth_rate(name: str, label: Text, help: Text) -> Number:
    return Number(name, label, PERCENT_PER_YEAR, help, example=0.03, low=-0.5, high=inflation.high)


devaluation = growth_rate(
    "devaluation",
    Text("Devaluación del peso", "Devaluation of the peso"),
    Text("Lo que sube la TRM cada año, desde el año 2.", "How much the exchange rate rises each year, from year 2."),
)

CONSTRUCTION = Construction(construction_years, Text("Año", "Year"))
YEARS = Years(CONSTRUCTION.rows, devaluation=devaluation)
CLOCK = Clock(YEARS.keys, YEARS.period, YEARS.last)
yearly = YEARS.axis.line


def index_of(growth: Number, name: str, label: Text) -> Line:
    return YEARS.index(name, label, YEARS.by_year(growth, growth))
