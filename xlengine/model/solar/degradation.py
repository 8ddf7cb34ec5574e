"""What is left of a plant's stated output: the user's adjustment, and the fall with age."""

from xlengine.formula import ALWAYS, Expr, Figure, Line, all_of, blank, maximum, otherwise, where
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.omissions import Omission
from xlengine.model.core.timeline import Years
from xlengine.text import Text
from xlengine.units import FLAG, PERCENT, PERCENT_PER_YEAR

_DEGRADATION = Text("Degradación", "Degradation")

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
INPUTS = [degradation_first_year, degradation_yearly, degradation_mode]

_compound = Figure(
    "degradation_compounds",
    Text("Degradación compuesta", "Degradation compounds"),
    FLAG,
    degradation_mode.is_("compound"),
    group=_DEGRADATION,
)


def output_by_year(years: Years, name: str = "output_left") -> Line:
    """The share of the initial output that is left in each year. It is 0 before operation."""
    age = maximum(years.age - 1, 0)
    left = where(
        _compound,
        (1 - degradation_first_year) * (1 - degradation_yearly) ** age,
        maximum(1 - degradation_first_year - degradation_yearly * age, 0),
    )
    label = Text("Producción frente a la inicial", "Output against the initial")
    return years.line(
        name, label, PERCENT, where(years.operating, otherwise(generation_factor, 1) * left, 0), group=_DEGRADATION
    )


def omission(ages: Expr = ALWAYS) -> Omission:
    """The warning that no degradation was typed. `ages` is the condition under which the plant would have some."""
    message = Text(
        "La producción no baja con los años; la de un panel pierde cerca de 0,55% al año. Escriba la degradación, o 0 si no la hay.",
        "Output never falls with age; a panel's loses about 0.55% a year. Type the degradation, or 0 if there is none.",
    )
    left_out = all_of(ages, blank(degradation_yearly))
    return Omission(
        "degradation_blank", degradation_yearly, left_out, {degradation_yearly: degradation_yearly.example}, message
    )
