"""The energy that the system delivers each year, and where it goes."""

from xlengine.formula import Figure, maximum, otherwise, ratio, total, where
from xlengine.model.blocks.general import capacity_kw, emission_factor, kwh_per_mwh
from xlengine.model.checks import error
from xlengine.model.inputs import Choice, Number
from xlengine.model.outline import Form, Page
from xlengine.model.solar.timeline import YEARS, yearly
from xlengine.text import Text
from xlengine.units import FLAG, KW, KWH, KWH_PER_YEAR, NO_UNIT, PERCENT, PERCENT_PER_YEAR, TONNES_CO2, Unit

ENERGY = Text("Energía", "Energy")

systems = Number(
    "systems",
    Text("Número de sistemas", "Number of systems"),
    NO_UNIT,
    Text(
        "Sistemas iguales, cada uno con su medidor: la regla de 100 kW se mira por sistema. En blanco: 1.",
        "Equal systems, each with its own meter: the 100 kW rule goes by system. Blank: 1.",
    ),
    example=1,
    low=1,
    high=1_000_000,
    integer=True,
)
self_consumption_kwh = Number(
    "self_consumption_kwh",
    Text("Energía de autoconsumo", "Self-consumed energy"),
    KWH_PER_YEAR,
    Text(
        "La que deja de comprar en un año, con los paneles nuevos.", "What you stop buying in a year, with new panels."
    ),
    example=179_490,
)
surplus_credit_kwh = Number(
    "surplus_credit_kwh",
    Text("Excedentes tipo 1 (crédito)", "Type 1 surplus (credited)"),
    KWH_PER_YEAR,
    Text(
        "Lo que entrega a la red sin pasar de lo que toma de ella en el mes.",
        "What you export, up to what you import in the month.",
    ),
    example=130_510,
)
surplus_spot_kwh = Number(
    "surplus_spot_kwh",
    Text("Excedentes tipo 2 (venta)", "Type 2 surplus (sold)"),
    KWH_PER_YEAR,
    Text(
        "Lo que entrega por encima de eso. Se paga a precio de bolsa.",
        "What you export beyond that. It is paid at the spot price.",
    ),
    example=10_000,
)
degradation_first_year = Number(
    "degradation_first_year",
    Text("Degradación del primer año", "First-year degradation"),
    PERCENT,
    Text(
        "De la ficha técnica del panel. La tesis usa 2% y 2,5%.",
        "From the panel's data sheet. The thesis uses 2% and 2.5%.",
    ),
    example=0.02,
    high=0.5,
)
degradation_yearly = Number(
    "degradation_yearly",
    Text("Degradación anual", "Yearly degradation"),
    PERCENT_PER_YEAR,
    Text("Desde el año 2. La tesis usa 0,55%.", "From year 2. The thesis uses 0.55%."),
    example=0.0055,
    high=0.2,
)
degradation_mode = Choice(
    "degradation_mode",
    Text("Forma de la degradación", "Form of degradation"),
    Text(
        "Lineal (en blanco) resta puntos de la producción inicial; compuesta, de la del año anterior.",
        "Linear (blank) takes points off the initial output; compound, off the year before's.",
    ),
    {"linear": Text("Lineal", "Linear"), "compound": Text("Compuesta", "Compound")},
)

PAGE = Page(
    ENERGY,
    Text(
        "Lo que produce el sistema en un año, antes de la degradación.",
        "What the system produces in a year, before degradation.",
    ),
    [
        Form(
            Text("Sistema y producción", "System and output"),
            [capacity_kw, self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh],
        ),
        Form(
            Text("Opcional", "Optional"),
            [degradation_first_year, degradation_yearly, degradation_mode, systems, emission_factor],
        ),
    ],
)

_age = maximum(YEARS.period - 1, 0)
_compound = Figure(
    "degradation_compounds",
    Text("Degradación compuesta", "Degradation compounds"),
    FLAG,
    degradation_mode.is_("compound"),
    group=ENERGY,
)
output_left = yearly(
    "output_left",
    Text("Producción restante", "Output left"),
    PERCENT,
    YEARS.operating
    * where(
        _compound,
        (1 - degradation_first_year) * (1 - degradation_yearly) ** _age,
        maximum(1 - degradation_first_year - degradation_yearly * _age, 0),
    ),
)
self_consumed = yearly("self_consumed", Text("Autoconsumo", "Self-consumed"), KWH, self_consumption_kwh * output_left)
credited = yearly("credited", Text("Excedentes tipo 1", "Type 1 surplus"), KWH, surplus_credit_kwh * output_left)
sold = yearly("sold", Text("Excedentes tipo 2", "Type 2 surplus"), KWH, surplus_spot_kwh * output_left)
generated = yearly("energy", Text("Generación total", "Total generation"), KWH, self_consumed + credited + sold)
avoided_co2 = yearly(
    "avoided_co2",
    Text("Emisiones evitadas", "Emissions avoided"),
    TONNES_CO2,
    emission_factor * generated / kwh_per_mwh,
)

nominal_kwh = Figure(
    "nominal_energy",
    Text("Generación anual inicial", "Initial yearly generation"),
    KWH,
    self_consumption_kwh + surplus_credit_kwh + surplus_spot_kwh,
)
system_kw = Figure(
    "system_kw", Text("Capacidad por sistema", "Capacity per system"), KW, capacity_kw / otherwise(systems, 1)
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
lifetime_co2 = Figure(
    "lifetime_co2",
    Text("Emisiones evitadas en la vida útil", "Emissions avoided over the life"),
    TONNES_CO2,
    total(avoided_co2),
)

CHECKS = [
    error(
        "energy_missing",
        self_consumption_kwh,
        nominal_kwh <= 0,
        Text(
            "El sistema no produce energía. Escriba el autoconsumo o los excedentes de un año, en kWh.",
            "The system produces no energy. Type a year's self-consumption or surplus, in kWh.",
        ),
    )
]
