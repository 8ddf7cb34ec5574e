"""The energy that the system delivers each year, and where it goes."""

from xlengine.formula import Figure, Line, ratio, total, where
from xlengine.model.blocks.degradation import (
    degradation_first_year,
    degradation_mode,
    degradation_yearly,
    generation_factor,
)
from xlengine.model.core.checks import error, warning
from xlengine.model.core.general import capacity_kw, emission_factor, kwh_per_mwh
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.solar import profiles, split
from xlengine.model.solar.profiles import uses_profiles
from xlengine.model.solar.system import (
    ENERGY,
    output_left,
    systems,
)
from xlengine.model.solar.timeline import yearly
from xlengine.text import Text
from xlengine.units import KWH, KWH_PER_YEAR, TONNES_CO2, Unit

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
PAGE = Page(
    ENERGY,
    Text(
        "Lo que produce el sistema en un año, antes de la degradación. Si no conoce el reparto, use las hojas «Por mes» o «Por hora» y xlengine lo calcula.",
        "What the system produces in a year, before degradation. If you do not know the split, use the “By month” or “By hour” sheet and xlengine works it out.",
    ),
    [
        Form(
            Text("Sistema y producción", "System and output"),
            [capacity_kw, self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh],
        ),
        Form(
            Text("Opcional", "Optional"),
            [degradation_first_year, degradation_yearly, degradation_mode, systems, emission_factor, generation_factor],
        ),
        profiles.FORM,
    ],
)


def _energy(name: str, label: Text, derived: Line, typed: Number) -> Line:
    return yearly(name, label, KWH, where(uses_profiles, derived, typed * output_left))


self_consumed = _energy("self_consumed", split.SELF_CONSUMED, split.self_consumed, self_consumption_kwh)
credited = _energy("credited", split.CREDITED, split.credited, surplus_credit_kwh)
sold = _energy("sold", split.SOLD, split.sold, surplus_spot_kwh)
generated = yearly("energy", Text("Generación total", "Total generation"), KWH, self_consumed + credited + sold)
avoided_co2 = yearly(
    "avoided_co2",
    Text("Emisiones evitadas", "Emissions avoided"),
    TONNES_CO2,
    emission_factor * generated / kwh_per_mwh,
)

_typed_kwh = self_consumption_kwh + surplus_credit_kwh + surplus_spot_kwh
nominal_kwh = Figure(
    "nominal_energy",
    Text("Generación anual inicial", "Initial yearly generation"),
    KWH,
    where(uses_profiles, split.profile_kwh * profiles.size_ratio, _typed_kwh),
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
        (nominal_kwh <= 0) * (1 - profiles.is_incomplete),
        Text(
            "El sistema no produce energía. Escriba el autoconsumo o los excedentes de un año, en kWh.",
            "The system produces no energy. Type a year's self-consumption or surplus, in kWh.",
        ),
    ),
    warning(
        "yearly_energy_unused",
        self_consumption_kwh,
        uses_profiles * _typed_kwh,
        Text(
            "Hay datos por mes o por hora, así que el autoconsumo y los excedentes anuales escritos no se usaron. Bórrelos.",
            "There are monthly or hourly data, so the yearly self-consumption and surplus that were typed were not used. Clear them.",
        ),
    ),
]
