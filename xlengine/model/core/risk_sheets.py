"""The two input sheets that every kind has: what is uncertain, and which tables to make."""

from xlengine.formula import Variable
from xlengine.model.core.checks import Check, Severity
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, InputTable, Number, Words
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.text import NO_TEXT, Text
from xlengine.units import NO_UNIT, PERCENT, YEAR, Unit

MOST_SCENARIOS = 2_000_000
USUAL_SCENARIOS = 10_000
USUAL_SEED = 1
USUAL_SWING = 0.1

_INPUT = Text("Dato", "Input")
_BY_NAME = Text("Su nombre interno.", "Its input name.")
_VALUES = Text("Valores", "Values")
_LIST = Text(
    "Como 400; 500; 600, o 3%..9% para siete valores. En blanco: ±20%.",
    "Such as 400; 500; 600, or 3%..9% for seven values. Blank: ±20%.",
)

scenarios = Number(
    "scenarios",
    Text("Escenarios", "Scenarios"),
    NO_UNIT,
    Text(
        "Se simula solo si hay datos inciertos. En blanco: 10.000. Con 0 no se simula.",
        "There is a simulation only if some input is uncertain. Blank: 10,000. With 0 there is none.",
    ),
    example=USUAL_SCENARIOS,
    high=MOST_SCENARIOS,
    integer=True,
)
seed = Number(
    "seed",
    Text("Semilla", "Seed"),
    YEAR,
    Text(
        "La misma semilla repite los mismos sorteos. En blanco: 1.", "The same seed repeats the same draws. Blank: 1."
    ),
    example=USUAL_SEED,
    high=2**32 - 1,
    integer=True,
)
tornado_swing = Number(
    "tornado_swing",
    Text("Variación del tornado", "The tornado's swing"),
    PERCENT,
    Text(
        "Cuánto sube y baja cada dato, sobre su propio valor. En blanco: 10%.",
        "How far each input goes up and down, as a share of its own value. Blank: 10%.",
    ),
    example=USUAL_SWING,
    above_low=True,
    high=0.9,
)

UNCERTAIN = InputTable(
    "uncertain",
    Text("Datos inciertos", "Uncertain inputs"),
    spare=8,
    note=Text(
        "Datos inciertos. Distribuciones: normal(media; desviación), lognormal(media; desviación), triangular(mín; moda; máx), pert(mín; moda; máx), uniforme(mín; máx), weibull(forma; escala), gamma(forma; escala), gumbel(ubicación; escala) y datos(A). Para acotar una: normal(500; 50; min=400; max=600).",
        "Uncertain inputs. Distributions: normal(mean, sd), lognormal(mean, sd), triangular(min, mode, max), pert(min, mode, max), uniform(min, max), weibull(shape, scale), gamma(shape, scale), gumbel(location, scale) and data(A). To bound one: normal(500, 50, min=400, max=600).",
    ),
)
uncertain_input = Words(
    "uncertain_input",
    _INPUT,
    Text(
        "Su nombre interno, como investment. Para una fila de una tabla: capex_amount[2].",
        "Its input name, such as investment. For one row of a table: capex_amount[2].",
    ),
    table=UNCERTAIN,
)
uncertain_distribution = Words(
    "uncertain_distribution",
    Text("Distribución", "Distribution"),
    Text("En la unidad del dato, como pert(2%; 3,5%; 7%).", "In the input's unit, such as pert(2%, 3.5%, 7%)."),
    table=UNCERTAIN,
)
uncertain_draw = Choice(
    "uncertain_draw",
    Text("Sorteo", "Draw"),
    Text("En blanco: una vez por escenario.", "Blank: once per scenario."),
    {"once": Text("Una vez", "Once"), "yearly": Text("Cada año", "Each year")},
    table=UNCERTAIN,
)
uncertain_source = Words(
    "uncertain_source",
    Text("Fuente", "Source"),
    Text("Opcional: de dónde sale el supuesto.", "Optional: where the assumption comes from."),
    table=UNCERTAIN,
)

CORRELATIONS = InputTable(
    "correlation",
    Text("Correlaciones", "Correlations"),
    spare=3,
    note=Text(
        "Correlaciones. Los pares que no aparecen aquí son independientes.",
        "Correlations. Pairs that are not listed here are independent.",
    ),
)
_AS_ABOVE = Text("Uno de los datos inciertos.", "One of the uncertain inputs.")
correlation_first = Words("correlation_first", Text("Un dato", "One input"), _AS_ABOVE, table=CORRELATIONS)
correlation_second = Words("correlation_second", Text("Otro dato", "Another input"), _AS_ABOVE, table=CORRELATIONS)
correlation_rank = Number(
    "correlation_rank",
    Text("Correlación de rangos", "Rank correlation"),
    Unit(NO_TEXT, decimals=2),
    Text("De Spearman, entre −1 y 1.", "Spearman's, from −1 to 1."),
    example=0.6,
    low=-1,
    high=1,
    table=CORRELATIONS,
)

OBSERVATIONS = InputTable(
    "data",
    Text("Observaciones", "Observations"),
    spare=4,
    note=Text(
        "Observaciones. Pegue aquí los valores entre los que sortea datos(A), datos(B) o datos(C).",
        "Observations. Paste here the values from which data(A), data(B) or data(C) draws.",
    ),
)
DATA = {
    letter: Number(
        f"data_{letter}",
        Text("Datos {letter}", "Data {letter}").format(letter=letter.upper()),
        Unit(NO_TEXT, decimals=2),
        Text("Una tasa va como fracción: 0,05.", "A rate goes as a fraction: 0.05."),
        example=500,
        low=-LARGEST_NUMBER,
        table=OBSERVATIONS,
    )
    for letter in "abc"
}

TWO_WAY = InputTable(
    "two_way",
    Text("Tablas de doble entrada", "Two-way tables"),
    spare=4,
    note=Text(
        "Tablas de doble entrada: un indicador para cada combinación de dos datos. Cada fila pide una tabla.",
        "Two-way tables: an indicator for each combination of two inputs. Each row asks for one table.",
    ),
)
two_way_rows = Words("two_way_rows", Text("Dato de las filas", "Input down the rows"), _BY_NAME, table=TWO_WAY)
two_way_row_values = Words("two_way_row_values", _VALUES, _LIST, table=TWO_WAY)
two_way_columns = Words("two_way_columns", Text("Dato de las columnas", "Input across"), _BY_NAME, table=TWO_WAY)
two_way_column_values = Words("two_way_column_values", _VALUES, _LIST, table=TWO_WAY)
two_way_indicator = Words(
    "two_way_indicator",
    Text("Indicador", "Indicator"),
    Text(
        "Como project_irr, equity_npv o lowest_dscr. En blanco: el VPN del proyecto.",
        "Such as project_irr, equity_npv or lowest_dscr. Blank: the project's NPV.",
    ),
    table=TWO_WAY,
)

CHANCES = InputTable(
    "chance",
    Text("Probabilidad de éxito", "Chance of success"),
    spare=3,
    note=Text(
        "Probabilidad de que el VPN sea positivo según un dato. Necesita datos inciertos en la hoja «Riesgo».",
        "The chance that NPV is positive, by the value of one input. It needs uncertain inputs on the “Risk” sheet.",
    ),
)
chance_input = Words("chance_input", _INPUT, _BY_NAME, table=CHANCES)
chance_values = Words("chance_values", _VALUES, _LIST, table=CHANCES)
chance_method = Choice(
    "chance_method",
    Text("Método", "Method"),
    Text(
        "Valor fijo (en blanco): repite la simulación con el dato en cada valor. Bandas: agrupa los escenarios de un dato incierto entre esos valores.",
        "Fixed value (blank): repeats the simulation with the input at each value. Bands: groups an uncertain input's scenarios between those values.",
    ),
    {"fixed": Text("Valor fijo", "Fixed value"), "bands": Text("Bandas", "Bands")},
    table=CHANCES,
)

RISK_PAGE = Page(
    Text("Riesgo", "Risk"),
    Text(
        "Opcional. Diga qué datos son inciertos, y los resultados traerán la probabilidad de perder dinero.",
        "Optional. Say which inputs are uncertain, and the results will give the chance of losing money.",
    ),
    [
        Form(Text("Opciones", "Settings"), [scenarios, seed, tornado_swing]),
        Entry(UNCERTAIN),
        Entry(CORRELATIONS),
        Entry(OBSERVATIONS),
    ],
    appendix=True,
)
TABLES_PAGE = Page(
    Text("Análisis", "Analyses"),
    Text(
        "Opcional. Más tablas de sensibilidad y de probabilidad. El tornado y los puntos de equilibrio salen siempre.",
        "Optional. More tables of sensitivity and probability. The tornado and the break-even values always come.",
    ),
    [Entry(TWO_WAY), Entry(CHANCES)],
    appendix=True,
)
PAGES = (RISK_PAGE, TABLES_PAGE)

DISTRIBUTION_INPUTS = (uncertain_input, uncertain_distribution, *DATA.values())
distributions_changed = Variable("distributions_changed", uncertain_distribution.label, NO_UNIT)
"""Blank in the engine. Formulas cannot read words, so a results workbook gives it a cell that compares them with a copy."""
FACTORS_CHECK = Check(
    Severity.STALE,
    "risk_factors_changed",
    uncertain_distribution,
    distributions_changed > 0,
    Text(
        "Cambió una distribución, que los factores de riesgo del DNPV no pueden seguir. Vuelva a ejecutar xlengine sobre este libro.",
        "A distribution was changed, which DNPV's risk factors cannot follow. Run xlengine on this workbook again.",
    ),
)
