"""Generation, demand and spot prices by month or by hour, from which the engine works out the split of the energy."""

import numpy as np

from xlengine.formula import (
    Axis,
    Expr,
    Figure,
    all_of,
    any_of,
    blank,
    count,
    given,
    not_,
    otherwise,
    ratio,
    where,
)
from xlengine.model.core.checks import Check, Severity, error, needed, warning
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.inputs import LARGEST_NUMBER, Choice, InputTable, Number, Words
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.model.core.series_inputs import FullColumn, Naming, SeriesFile
from xlengine.model.costs.capex import investment_per_kw
from xlengine.model.solar.scenario_groups import Scenario, python_check
from xlengine.model.solar.site_inputs import latitude, sun_source
from xlengine.model.solar.yearly_energy import typed_kwh
from xlengine.series.plausibility import year_fault
from xlengine.series.shapes import HOURS, LEAP_HOURS
from xlengine.text import MONTH_NAMES, Text
from xlengine.units import COP_PER_KWH, FACTOR, FLAG, KW, KWH, NO_UNIT, PERCENT, PERCENT_PER_YEAR, Unit

PROFILES = Text("Energía por mes y por hora", "Energy by month and by hour")
GENERATION, DEMAND = Text("Generación", "Generation"), Text("Consumo", "Demand")
_ROWS_WHEN_BLANK = 24
_NEW_PANELS = Text("Con los paneles nuevos.", "With new panels.")

CALENDAR_MONTHS = Axis("month", Text("Mes", "Month"), lambda _: len(MONTH_NAMES))
month_number = CALENDAR_MONTHS.data("month_number", CALENDAR_MONTHS.label, NO_UNIT, range(1, 13), PROFILES)
_MONTHLY = InputTable(
    "monthly", Text("Energía por mes", "Energy by month"), axis=CALENDAR_MONTHS, row_labels=MONTH_NAMES
)
monthly_generation = FullColumn(
    "monthly_generation_kwh", GENERATION, KWH, _NEW_PANELS, table=_MONTHLY, lengths=[12], example=12_500
)
monthly_demand = FullColumn(
    "monthly_demand_kwh",
    DEMAND,
    KWH,
    Text("De las facturas de antes del sistema.", "From the bills before the system."),
    table=_MONTHLY,
    lengths=[12],
    example=15_000,
)

_HOUR = Text("Hora del año", "Hour of the year")
_HOURLY: InputTable = InputTable(
    "hourly",
    Text("Energía por hora", "Energy by hour"),
    axis=Axis("hour_of_year", _HOUR, lambda evaluation: max(_HOURLY.filled_rows(evaluation), _ROWS_WHEN_BLANK)),
)
# It is as long as what is pasted, like a list, but has no spare rows.
_HOURLY.is_list = True
hour_number = _HOURLY.axis.line("hour_number", _HOUR, NO_UNIT, _HOURLY.axis.index + 1, stored=True)
_YEAR = (HOURS, LEAP_HOURS)
_HOURLY_KWH = Unit(KWH.label, decimals=2)
hourly_generation = FullColumn(
    "hourly_generation_kwh",
    GENERATION,
    _HOURLY_KWH,
    _NEW_PANELS,
    table=_HOURLY,
    lengths=_YEAR,
    example=35,
    low=-LARGEST_NUMBER,
)
hourly_demand = FullColumn(
    "hourly_demand_kwh",
    DEMAND,
    _HOURLY_KWH,
    Text("Todo el consumo, sin restar el sistema.", "All demand, with nothing off for the system."),
    table=_HOURLY,
    lengths=_YEAR,
    example=20,
)
hourly_spot = FullColumn(
    "hourly_spot_price",
    Text("Precio de bolsa", "Spot price"),
    COP_PER_KWH,
    Text("Opcional. Se toma como el del año 1.", "Optional. It is taken as year 1's."),
    table=_HOURLY,
    lengths=_YEAR,
    example=250,
    high=100_000,
)
scarcity_price = Number(
    "scarcity_price",
    Text("Precio de escasez", "Scarcity price"),
    COP_PER_KWH,
    Text(
        "Tope del precio de bolsa, en el año 1. En blanco: sin tope.", "Caps the spot price, in year 1. Blank: no cap."
    ),
    example=950,
    high=100_000,
)

demand_kwh_per_month = Number(
    "demand_kwh_per_month",
    Text("Consumo al mes", "Demand a month"),
    Unit(Text("kWh/mes", "kWh/month"), summable=True, spellings=("kwh", "kwh al mes", "kwh a month")),
    Text(
        "El promedio de las facturas. Si conoce cada mes, use la hoja «Por mes».",
        "The mean of the bills. If you know each month, use the “By month” sheet.",
    ),
    example=350,
    above_low=True,
)
demand_shape = Choice(
    "demand_shape",
    Text("Forma diaria del consumo (supuesto)", "Daily shape of demand (assumed)"),
    Text(
        "Reparte en horas el consumo de cada mes. Es un supuesto, no una medición. En blanco: Hogar.",
        "Spreads each month's demand over its hours. It is an assumption, not a measurement. Blank: Home.",
    ),
    {"home": Text("Hogar", "Home"), "shop": Text("Comercio", "Shop"), "industry": Text("Industria", "Industry")},
)
demand_growth = Number(
    "demand_growth",
    Text("Crecimiento del consumo", "Growth of demand"),
    PERCENT_PER_YEAR,
    Text("Desde el año 2. En blanco: no crece.", "From year 2. Blank: none."),
    example=0.02,
    low=-0.5,
    high=0.5,
)
demand_factor = Number(
    "demand_factor",
    Text("Ajuste del consumo", "Adjustment to demand"),
    PERCENT,
    Text("Multiplica todo el consumo. En blanco: 100%.", "Multiplies all demand. Blank: 100%."),
    example=1.1,
    high=10,
)
generation_capacity_kw = Number(
    "generation_capacity_kw",
    Text("Capacidad que da esa generación", "Capacity behind that generation"),
    KW,
    Text(
        "La generación se escala de esta a la instalada. En blanco: la que diga el archivo, o la instalada.",
        "Generation is scaled from this to the installed one. Blank: what the file states, or the installed one.",
    ),
    example=100,
    above_low=True,
)
series_origin = Words(
    "series_origin",
    Text("Origen de las series", "Origin of the series"),
    Text(
        "Al ejecutar, cada archivo se copia a la hoja «Por hora» de los resultados, y aquí queda su nombre.",
        "On a run each file is copied to the results' “By hour” sheet, and its name is kept here.",
    ),
)


def _heading(name: str, of: Text) -> Naming:
    help = Text(
        "Su encabezado, si el archivo tiene varias. Puede agregar la unidad: «Salida (kW)».",
        "Its heading, if the file has several. A unit may be added: “Output (kW)”.",
    )
    return Naming(name, Text("Columna de {of}", "Column of {of}").format(of=of), help)


generation_file = SeriesFile(
    "generation_file",
    Text("Archivo de generación", "Generation file"),
    Text(
        "Un año por horas de un simulador (PVsyst, PVWatts, SAM…) o un medidor. Guárdelo junto a este libro y escriba su nombre.",
        "A year of hours from a simulator (PVsyst, PVWatts, SAM…) or a meter. Keep it beside this workbook and type its name.",
    ),
    quantity="generation",
    heading=_heading("generation_column", Text("generación", "generation")),
    column=hourly_generation,
    origin=series_origin,
    size=generation_capacity_kw,
)
demand_file = SeriesFile(
    "demand_file",
    Text("Archivo de consumo", "Demand file"),
    Text("Un año del medidor, cada 15, 30 o 60 minutos.", "A year from the meter, every 15, 30 or 60 minutes."),
    quantity="demand",
    heading=_heading("demand_column", Text("consumo", "demand")),
    column=hourly_demand,
    origin=series_origin,
)
spot_file = SeriesFile(
    "spot_file",
    Text("Archivo de precios de bolsa", "Spot price file"),
    Text("Un año por horas, como lo publica XM.", "A year of hours, as XM publishes it."),
    quantity="price",
    heading=_heading("spot_column", Text("precios", "prices")),
    column=hourly_spot,
    origin=series_origin,
)
_FILES = (generation_file, demand_file, spot_file)

FORM = Form(
    Text("Con datos por mes o por hora (opcional)", "With monthly or hourly data (optional)"),
    [
        demand_kwh_per_month,
        *(known for file in _FILES for known in (file, file.heading)),
        generation_capacity_kw,
        demand_shape,
        demand_growth,
        demand_factor,
        series_origin,
    ],
    folded_from=1,
)
PAGES = [
    Page(
        Text("Por mes", "By month"),
        Text(
            "Opcional. Generación y demanda de cada mes, en lugar de los totales anuales. Cada mes se reparte en horas con la forma diaria de la hoja «Energía». Puede dar una columna por mes y la otra por hora.",
            "Optional. Each month's generation and demand, in place of the yearly totals. Each month is spread over its hours in the daily shape on the “Energy” sheet. One column may be by month and the other by hour.",
        ),
        [Entry(_MONTHLY)],
        appendix=True,
    ),
    Page(
        Text("Por hora", "By hour"),
        Text(
            "Opcional. Generación, demanda y precio de bolsa de cada hora del año. Pegue 8.760 valores (u 8.784) desde el 1 de enero a las 0:00, aunque pasen de las celdas amarillas. O nombre un archivo en la hoja «Energía».",
            "Optional. Generation, demand and spot price for each hour of the year. Paste 8,760 values (or 8,784) from 1 January at 0:00, on past the yellow cells. Or name a file on the “Energy” sheet.",
        ),
        [Entry(_HOURLY, [hour_number, hourly_generation, hourly_demand, hourly_spot])],
        appendix=True,
    ),
]


def _flag(name: str, label: Text, formula: Expr, *, stored: bool = False) -> Figure:
    return Figure(name, label, FLAG, formula, group=PROFILES, stored=stored)


def _filled(column: FullColumn) -> Figure:
    label = Text("Valores en {name}", "Values in {name}").format(name=column.name)
    return Figure(f"{column.name}_count", label, NO_UNIT, count(given(column)), group=PROFILES)


COUNTS = {
    column: _filled(column)
    for column in (monthly_generation, monthly_demand, hourly_generation, hourly_demand, hourly_spot)
}
_is_filled = {column: values > 0 for column, values in COUNTS.items()}
demand_is_hourly = _is_filled[hourly_demand]
_own_generation = any_of(_is_filled[monthly_generation], _is_filled[hourly_generation])
_own_demand = any_of(_is_filled[monthly_demand], _is_filled[hourly_demand])
estimates_yield = _flag(
    "estimates_yield",
    Text("Hay sol del lugar, y no generación propia", "There is the place's sun, and no own generation"),
    all_of(sun_source > 0, not_(_own_generation), typed_kwh <= 0),
)
uses_estimate = _flag(
    "uses_estimate", Text("La generación se estimó", "Generation was estimated"), estimates_yield, stored=True
)
uses_mean_bill = _flag(
    "uses_mean_bill",
    Text("El consumo es el de un mes promedio", "Demand is that of a mean month"),
    all_of(given(demand_kwh_per_month), not_(_own_demand), any_of(_own_generation, typed_kwh <= 0)),
)
_has_generation = _flag(
    "has_generation", Text("Hay generación", "There is generation"), any_of(_own_generation, estimates_yield)
)
_has_demand = _flag("has_demand", Text("Hay consumo", "There is demand"), any_of(_own_demand, uses_mean_bill))
has_profiles = _flag(
    "has_profiles",
    Text("Hay generación y consumo", "There is generation and demand"),
    all_of(_has_generation, _has_demand),
)
uses_profiles = _flag(
    "uses_profiles",
    Text("El reparto se calculó por horas", "The split was worked out by hour"),
    has_profiles,
    stored=True,
)
uses_hourly_spot = _flag(
    "uses_hourly_spot",
    Text("Se usaron precios por hora", "Hourly prices were used"),
    all_of(has_profiles, _is_filled[hourly_spot]),
    stored=True,
)
names_files = _flag(
    "names_files",
    Text("Hay archivos por leer", "There are files to read"),
    any_of(*(file.is_named for file in _FILES)),
)
is_incomplete = _flag(
    "profiles_incomplete",
    Text("Falta la generación o el consumo", "Generation or demand is lacking"),
    all_of(not_(has_profiles), any_of(_has_generation, _has_demand, generation_file.is_named, demand_file.is_named)),
)

size_ratio = Figure(
    "size_ratio",
    Text("Capacidad instalada sobre la de la serie", "Installed capacity over the series'"),
    FACTOR,
    where(uses_estimate, capacity_kw, where(given(capacity_kw), ratio(capacity_kw, generation_capacity_kw, 1), 1)),
    group=PROFILES,
)
"""What the series of generation is multiplied by. An estimated series is that of one kWp."""
demand_ratio = otherwise(demand_factor, 1) * where(uses_mean_bill, demand_kwh_per_month, 1)
"""What the series of demand is multiplied by. That of a mean bill holds one kWh a month."""


def _impossible(file: SeriesFile) -> Check:
    """An error for hours pasted into the file's column that would have been refused in the file itself."""
    column, filled = file.column, COUNTS[file.column]

    def fault(scenario: Scenario) -> Text | None:
        rows = int(scenario[filled].item())
        return year_fault(file.quantity, np.resize(scenario[column], rows)) if rows else None

    message = Text("Estos valores no son posibles:", "These values are not possible:")
    return python_check(Severity.ERROR, f"impossible_{column.name}", column, message, fault, [column, filled])


CHECKS = [
    *map(_impossible, _FILES),
    needed(
        capacity_kw,
        all_of(estimates_yield, blank(investment_per_kw)),
        Text(
            "para estimar la generación, salvo que dé el precio por kWp",
            "to estimate generation, unless you give the price per kWp",
        ),
        "estimate",
    ),
    error(
        "generation_profile_missing",
        generation_file,
        all_of(_has_demand, not_(_has_generation), blank(latitude)),
        Text(
            "Hay consumo por mes o por hora, pero falta la generación. Elija la ciudad, nombre un archivo, o llene su columna en «Por mes» o «Por hora».",
            "There is demand by month or by hour, but no generation. Choose the city, name a file, or fill its column on “By month” or “By hour”.",
        ),
    ),
    error(
        "demand_profile_missing",
        demand_file,
        all_of(_has_generation, not_(_has_demand)),
        Text(
            "Hay generación, pero falta el consumo. Escriba el de un mes (demand_kwh_per_month), nombre un archivo, o escriba las doce facturas en «Por mes» (ceros si no hay consumo).",
            "There is generation, but no demand. Type a month's (demand_kwh_per_month), name a file, or type the twelve bills on “By month” (zeros if there is no demand).",
        ),
    ),
    *(
        warning(
            f"{file.heading.name}_unused",
            file.heading,
            all_of(file.heading.is_named, not_(file.is_named)),
            Text(
                "La columna solo cuenta al leer un archivo, y no hay ninguno. Escriba de nuevo su nombre, o bórrela.",
                "The column counts only when a file is read, and there is none. Type its name again, or clear this.",
            ),
        )
        for file in _FILES
    ),
    warning(
        "monthly_energy_unused",
        monthly_demand,
        any_of(
            all_of(_is_filled[monthly_generation], _is_filled[hourly_generation]),
            all_of(_is_filled[monthly_demand], _is_filled[hourly_demand]),
        ),
        Text(
            "La generación o el consumo están por mes y también por hora. Se usaron los datos por hora; borre los otros.",
            "Generation or demand is given both by month and by hour. The hourly data were used; clear the others.",
        ),
    ),
    warning(
        "mean_bill_unused",
        demand_kwh_per_month,
        all_of(given(demand_kwh_per_month), not_(uses_mean_bill)),
        Text(
            "El consumo de un mes promedio no se usó, porque hay datos más detallados. Bórrelo.",
            "The demand of a mean month was not used, since there are finer data. Clear it.",
        ),
    ),
    warning(
        "profile_inputs_unused",
        demand_growth,
        all_of(
            not_(has_profiles),
            any_of(_is_filled[hourly_spot], *map(given, (demand_growth, demand_factor, generation_capacity_kw))),
        ),
        Text(
            "Los precios por hora, los cambios del consumo y la capacidad de la serie solo cuentan con generación y consumo por mes o por hora. No se usaron.",
            "Hourly prices, changes in demand and the series' capacity count only with generation and demand by month or by hour. They were not used.",
        ),
    ),
]
