"""What the plants that sell their energy have in common."""

from xlengine.formula import Expr, Figure, Line, constant, given, ratio, total
from xlengine.law import generation
from xlengine.model.core.checks import Check, warning
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.inputs import Number
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.text import Text
from xlengine.units import KWH_PER_YEAR, NO_UNIT, PERCENT, Unit

SALES = Text("Ventas de energía", "Energy sales")
TRANSFERS = Text("Transferencias", "Transfers")
GENERATION = Text("Generación", "Generation")
MONTHS = Unit(Text("meses", "months"), spellings=("mes", "month"))

hours_per_day = constant("hours_per_day", Text("Horas por día", "Hours a day"), NO_UNIT, 24)
hours_per_year = constant("hours_per_year", Text("Horas por año", "Hours a year"), NO_UNIT, 8760)

capacity_factor = Number(
    "capacity_factor",
    Text("Factor de planta", "Capacity factor"),
    PERCENT,
    Text(
        "Generación de un año sobre la que daría la capacidad plena a toda hora.",
        "A year's generation over what full capacity would give at every hour.",
    ),
    example=0.55,
)
transfers_share = Number(
    "transfers_share",
    Text("Transferencias del sector eléctrico", "Electricity sector transfers"),
    PERCENT,
    Text(
        "Sobre las ventas de energía. Con más de 10 MW: 6% hidro, 4% térmica, desde 1% otras renovables. En blanco: no se pagan.",
        "Of energy sales. Above 10 MW: 6% hydro, 4% thermal, from 1% other renewables. Blank: none are paid.",
    ),
    example=0.06,
    high=0.5,
)
_threshold = Statute(generation.TRANSFERS_THRESHOLD)


class Output:
    """What the plant generates in a mean year of its life."""

    def __init__(self, generated: Line, years: Years) -> None:
        self.yearly = Figure(
            "mean_energy", Text("Generación media", "Mean generation"), KWH_PER_YEAR, total(generated) / years.life
        )
        self.factor = Figure(
            "mean_capacity_factor", capacity_factor.label, PERCENT, ratio(self.yearly, capacity_kw * hours_per_year)
        )
        self.report = {"yearly_kwh": self.yearly, "capacity_factor": self.factor}


def transfers_check(rate_in_law: Expr) -> Check:
    """The law charges them on a regulated tariff and not on sales, so its rate is offered and never assumed."""
    rate = Figure("transfers_in_law", Text("Tarifa de la norma", "The law's rate"), PERCENT, rate_in_law)
    return warning(
        "transfers_blank",
        transfers_share,
        (capacity_kw > _threshold.used) * (1 - given(transfers_share)) * (rate > 0),
        Text(
            "Una planta de este tamaño paga transferencias, y no se contaron. Escriba su tarifa, o 0 si no las paga.",
            "A plant of this size pays transfers, and none were counted. Type their rate, or 0 if it pays none.",
        ),
        rate,
    )
