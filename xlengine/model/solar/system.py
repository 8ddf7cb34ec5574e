"""The system: its size under the law, its connection, and how its output fades."""

from xlengine.formula import Figure, maximum, otherwise, where
from xlengine.law import self_generation
from xlengine.model.blocks.general import capacity_kw
from xlengine.model.blocks.statute import Statute
from xlengine.model.inputs import Choice, Number
from xlengine.model.solar.timeline import YEARS, yearly
from xlengine.text import Text
from xlengine.units import FLAG, KW, NO_UNIT, PERCENT, PERCENT_PER_YEAR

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
connection = Choice(
    "connection",
    Text("Conexión", "Connection"),
    Text(
        "Un sistema aislado se valora contra una planta diésel y no tiene excedentes. En blanco: a la red.",
        "An off-grid system is valued against a diesel generator, and has no surplus. Blank: on grid.",
    ),
    {"grid": Text("Conectado a la red", "On grid"), "off_grid": Text("Aislado", "Off grid")},
)
generation_factor = Number(
    "generation_factor",
    Text("Ajuste de la generación", "Adjustment to generation"),
    PERCENT,
    Text(
        "Multiplica toda la generación: 90% para un caso conservador. En blanco: 100%.",
        "Multiplies all generation: 90% for a cautious case. Blank: 100%.",
    ),
    example=0.95,
    above_low=True,
    high=3,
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
    * otherwise(generation_factor, 1)
    * where(
        _compound,
        (1 - degradation_first_year) * (1 - degradation_yearly) ** _age,
        maximum(1 - degradation_first_year - degradation_yearly * _age, 0),
    ),
)

system_kw = Figure(
    "system_kw", Text("Capacidad por sistema", "Capacity per system"), KW, capacity_kw / otherwise(systems, 1)
)
small_limit = Statute(self_generation.SMALL_SYSTEM_LIMIT)
credit_limit = Statute(self_generation.CREDIT_LIMIT)

off_grid = Figure("off_grid", connection.options["off_grid"], FLAG, connection.is_("off_grid"), group=ENERGY)
is_large = Figure(
    "pays_network",
    Text("Sistema de más de 100 kW", "System above 100 kW"),
    FLAG,
    system_kw > small_limit.used,
    group=ENERGY,
)
has_credit = Figure(
    "has_credit",
    Text("Tiene crédito de energía", "Has the energy credit"),
    FLAG,
    system_kw <= credit_limit.used,
    group=ENERGY,
)
