"""What the plants that sell their energy have in common."""

from xlengine.formula import Figure, ratio, total
from xlengine.model.core.general import capacity_kw, hours_per_year
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Ledger
from xlengine.text import Text
from xlengine.units import KWH_PER_YEAR, PERCENT

GENERATION = Text("Generación", "Generation")
THE_PLANT = Text("La planta", "The plant")


capacity_factor = Number(
    "capacity_factor",
    Text("Factor de planta", "Capacity factor"),
    PERCENT,
    Text(
        "Generación anual ÷ (capacidad instalada × 8.760 h).",
        "A year's generation over what full capacity would give at every hour.",
    ),
    example=0.55,
)


class MeanOutput:
    """What is generated in a mean year of the life, by the energy that the `ledger` holds."""

    def __init__(self, ledger: Ledger) -> None:
        mean = total(ledger.energy) / ledger.time.years.life
        self.yearly = Figure("mean_energy", Text("Generación media", "Mean generation"), KWH_PER_YEAR, mean)
        self.factor = Figure(
            "mean_capacity_factor",
            Text("Factor de planta medio en la vida útil", "Mean capacity factor over the life"),
            PERCENT,
            ratio(self.yearly, capacity_kw * hours_per_year),
        )
        self.report = {"yearly_kwh": self.yearly, "capacity_factor": self.factor}
