"""What the plants that sell their energy have in common."""

from xlengine.formula import Expr, Figure, constant, given, ratio, total
from xlengine.law import generation
from xlengine.model.components.opex import opex_page
from xlengine.model.core.checks import warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.statute import Statute
from xlengine.text import Text
from xlengine.units import KWH_PER_YEAR, NO_UNIT, PERCENT

GENERATION = Text("Generación", "Generation")
THE_PLANT = Text("La planta", "The plant")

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


class MeanOutput:
    """What is generated in a mean year of the life, by the energy that the `ledger` holds."""

    def __init__(self, ledger: Ledger) -> None:
        mean = total(ledger.energy) / ledger.time.years.life
        self.yearly = Figure("mean_energy", Text("Generación media", "Mean generation"), KWH_PER_YEAR, mean)
        self.factor = Figure(
            "mean_capacity_factor", capacity_factor.label, PERCENT, ratio(self.yearly, capacity_kw * hours_per_year)
        )
        self.report = {"yearly_kwh": self.yearly, "capacity_factor": self.factor}


class Transfers(Component):
    """A share of the `ledger`'s sales. The law's base is a regulated tariff, so `rate_in_law` is offered, never assumed."""

    def __init__(self, ledger: Ledger, rate_in_law: Expr) -> None:
        label = Text("Transferencias", "Transfers")
        ledger.post("transfers", label, Nature.LEVY, transfers_share * ledger.total(Nature.SALES))
        self.inputs = [opex_page([transfers_share])]
        rate = Figure("transfers_in_law", Text("Tarifa de la norma", "The law's rate"), PERCENT, rate_in_law)
        unpaid = (
            (capacity_kw > Statute(generation.TRANSFERS_THRESHOLD).used) * (1 - given(transfers_share)) * (rate > 0)
        )
        message = Text(
            "Una planta de este tamaño paga transferencias, y no se contaron. Escriba su tarifa, o 0 si no las paga.",
            "A plant of this size pays transfers, and none were counted. Type their rate, or 0 if it pays none.",
        )
        self.checks = [warning("transfers_blank", transfers_share, unpaid, message, rate)]
