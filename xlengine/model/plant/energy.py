"""What the plant generates in each month, and the price at which it sells."""

from functools import reduce
from operator import add

from xlengine.formula import Axis, Figure, at, choose, constant, given, largest, otherwise, ratio, where
from xlengine.law import generation
from xlengine.model.blocks import degradation
from xlengine.model.blocks.degradation import generation_factor
from xlengine.model.blocks.depreciation import rounding
from xlengine.model.blocks.generator import GENERATION, SALES, Output, capacity_factor, hours_per_day
from xlengine.model.components.certificate import certified, upme_certificate
from xlengine.model.core.checks import needed, warning
from xlengine.model.core.general import capacity_kw, emission_factor, inflation, kwh_per_mwh
from xlengine.model.core.inputs import Choice, Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.core.statute import Statute
from xlengine.model.plant.timeline import MONTHS, YEARS, monthly
from xlengine.text import MONTH_NAMES, Text, same
from xlengine.units import (
    COP,
    COP_PER_KWH,
    FLAG,
    KWH,
    NO_UNIT,
    PERCENT,
    PERCENT_PER_YEAR,
    TONNES_CO2,
    Unit,
)

ENERGY = Text("Energía", "Energy")
_KWH_PER_DAY = Unit(Text("kWh/día", "kWh/day"), spellings=("kwh",))

CALENDAR = list(zip(MONTH_NAMES, (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), strict=True))

technology = Choice(
    "technology",
    Text("Tecnología", "Technology"),
    Text(
        "Una hidroeléctrica paga la sobretasa de renta, si la tarifa queda en blanco. En blanco: Otra.",
        "A hydro plant pays the income tax surcharge, if the rate is left blank. Blank: Other.",
    ),
    {
        "other": Text("Otra", "Other"),
        "hydro": Text("Hidroeléctrica", "Hydro"),
        "solar": same("Solar"),
        "wind": Text("Eólica", "Wind"),
    },
)
PROFILE = [
    Number(
        f"daily_kwh_{month.en[:3].lower()}",
        month,
        _KWH_PER_DAY,
        Text(f"Generación media de uno de sus {days} días.", f"Mean generation on one of its {days} days."),
        example=330_700,
    )
    for month, days in CALENDAR
]
energy_price = Number(
    "energy_price",
    Text("Precio de venta", "Sale price"),
    COP_PER_KWH,
    Text(
        "En el mes 1; se indexa también durante la construcción.", "In month 1; it is indexed during construction too."
    ),
    example=298,
    high=1e5,
    required=True,
)
producer_inflation = Number(
    "producer_inflation",
    Text("Inflación del productor (IPP)", "Producer inflation (PPI)"),
    PERCENT_PER_YEAR,
    Text(
        "Indexa el precio, mes a mes. En blanco: no lo indexa.",
        "It indexes the price, month by month. Blank: it does not.",
    ),
    example=0.03,
    low=inflation.low,
    high=inflation.high,
)
price_spread = Number(
    "price_spread",
    Text("Crecimiento del precio sobre el IPP", "Price growth above the PPI"),
    PERCENT_PER_YEAR,
    Text("Puntos que se suman al IPP.", "Points added to the PPI."),
    example=0.035,
    low=-0.5,
    high=0.5,
)

ENERGY_PAGE = Page(
    ENERGY,
    Text(
        "Escriba el factor de planta, o la generación diaria de los doce meses.",
        "Type the capacity factor, or the daily generation of all twelve months.",
    ),
    [
        Form(Text("La planta", "The plant"), [technology, capacity_kw, capacity_factor]),
        Form(Text("Perfil mensual", "Monthly profile"), PROFILE),
        Form(Text("Opcional", "Optional"), [generation_factor, *degradation.INPUTS, emission_factor]),
    ],
)
PRICE_PAGE = Page(
    Text("Tarifas", "Tariffs"),
    Text("El precio del contrato de venta y su indexación.", "The price of the sale contract, and how it is indexed."),
    [Form(Text("Precio de la energía", "Price of the energy"), [energy_price, producer_inflation, price_spread])],
)

is_hydro = Figure("is_hydro", technology.options["hydro"], FLAG, technology.is_("hydro"), group=ENERGY)
_first_half, _second_half = (
    Figure(
        f"months_given_{half}",
        Text(f"Meses con dato en el semestre {half}", f"Months filled in half {half} of the year"),
        NO_UNIT,
        reduce(add, map(given, months)),
        group=ENERGY,
    )
    for half, months in ((1, PROFILE[:6]), (2, PROFILE[6:]))
)
has_profile = Figure(
    "has_profile",
    Text("Hay perfil mensual", "There is a monthly profile"),
    FLAG,
    _first_half + _second_half > 0,
    group=ENERGY,
)

_DAYS = Text("Días", "Days")
_days_of = Axis("month_of_year", Text("Mes, desde 0", "Month, from 0"), lambda _: len(CALENDAR)).data(
    "days_in_month", _DAYS, NO_UNIT, [days for _, days in CALENDAR], ENERGY
)
days = monthly("days", _DAYS, NO_UNIT, MONTHS.operating * at(_days_of, MONTHS.of_year - 1))
daily_energy = monthly(
    "daily_energy",
    Text("Generación diaria del perfil", "Daily generation of the profile"),
    _KWH_PER_DAY,
    where(has_profile, choose(MONTHS.of_year, *PROFILE), capacity_factor * capacity_kw * hours_per_day),
)
_left = degradation.output_by_year(YEARS, "annual_output_left")
output_left = monthly("output_left", _left.label, PERCENT, MONTHS.of(_left))
generated = monthly("energy", GENERATION, KWH, days * output_left * daily_energy)

_growth = YEARS.by_year(producer_inflation, producer_inflation) + price_spread
price_index = MONTHS.index("price_index", Text("Índice del precio", "Price index"), _growth)
price = monthly("price", energy_price.label, COP_PER_KWH, energy_price * price_index)
sales = monthly("sales", SALES, COP, generated * price)

output = Output(generated, YEARS)
mean_energy, mean_factor = output.yearly, output.factor
yearly_co2 = Figure(
    "yearly_co2",
    Text("Emisiones evitadas al año, en promedio", "Emissions avoided a year, on average"),
    TONNES_CO2,
    emission_factor * mean_energy / kwh_per_mwh,
)
lifetime_co2 = Figure(
    "lifetime_co2", Text("Emisiones evitadas en total", "Emissions avoided in all"), TONNES_CO2, yearly_co2 * YEARS.life
)

_peak_factor = Figure(
    "peak_capacity_factor",
    Text("Factor de planta del mejor mes", "Capacity factor of the best month"),
    PERCENT,
    ratio(largest(daily_energy) * otherwise(generation_factor, 1), capacity_kw * hours_per_day, 0),
    group=ENERGY,
)
_least_factor = constant(
    "least_capacity_factor", Text("Menor factor de planta creíble", "Lowest credible capacity factor"), PERCENT, 0.02
)
_small_hydro = Statute(generation.SMALL_HYDRO_LIMIT)
CHECKS = [
    needed(
        capacity_factor,
        1 - has_profile,
        Text("salvo que llene el perfil mensual", "unless you fill in the monthly profile"),
    ),
    needed(capacity_kw, 1 - has_profile, Text("con el factor de planta", "with the capacity factor")),
    *(needed(month, has_profile, Text("para completar el perfil", "to complete the profile")) for month in PROFILE),
    warning(
        "capacity_factor_unused",
        capacity_factor,
        has_profile * given(capacity_factor),
        Text(
            "Con el perfil mensual lleno, el factor de planta no se usa. Borre uno de los dos.",
            "With the monthly profile filled in, the capacity factor is not used. Clear one of the two.",
        ),
    ),
    warning(
        "energy_above_capacity",
        capacity_kw,
        _peak_factor > 1 + rounding,
        Text(
            "En algún mes la generación pasa de lo que da la capacidad. Revise las unidades: son kW y kWh por día.",
            "In some month generation is more than the capacity can give. Check the units: they are kW and kWh a day.",
        ),
        _peak_factor,
    ),
    warning(
        "little_energy",
        capacity_kw,
        where(given(mean_factor), mean_factor < _least_factor, mean_energy <= 0),
        Text(
            "La planta casi no genera. Revise las unidades: son kW y kWh por día, no MWh ni GWh.",
            "The plant hardly generates. Check the units: they are kW and kWh a day, not MWh or GWh.",
        ),
        mean_factor,
    ),
    warning(
        "price_not_indexed",
        producer_inflation,
        (inflation > 0) * (1 - given(producer_inflation)) * (largest(price_index) <= 1),
        Text(
            "Los costos crecen con la inflación y el precio no. Escriba el IPP, o 0 si el precio es fijo.",
            "Costs grow with inflation and the price does not. Type the PPI, or 0 if the price is fixed.",
        ),
    ),
    warning(
        "hydro_too_large",
        upme_certificate,
        is_hydro * certified * (capacity_kw >= _small_hydro.used),
        Text(
            "Una hidroeléctrica de este tamaño no tiene los incentivos de la Ley 1715. Elija «No» en el certificado.",
            "A hydro plant of this size does not have the incentives of Ley 1715. Choose “No” for the certificate.",
        ),
        _small_hydro.used,
    ),
]
