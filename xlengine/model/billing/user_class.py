"""The contribution and the subsidy that go with a user's estrato or line of business."""

from collections.abc import Callable

from xlengine.formula import (
    Expr,
    Figure,
    Label,
    Line,
    Steps,
    all_of,
    any_of,
    blank,
    constant,
    given,
    maximum,
    minimum,
    not_,
    otherwise,
    previous,
    ratio,
    where,
)
from xlengine.law import self_generation
from xlengine.model.core.checks import Check, error, warning
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.inputs import NO, YES, Choice, Number
from xlengine.model.core.ledger import added
from xlengine.model.core.outline import Form
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.model.solar.scenario_groups import by_scenario
from xlengine.model.solar.site_inputs import city_in, site, sun_source
from xlengine.model.solar.system_size import off_grid, systems
from xlengine.text import Text, same
from xlengine.units import COP_PER_KWH, FLAG, KWH, PERCENT

_GROUP = Text("Contribución y subsidio", "Contribution and subsidy")

user_class = Choice(
    "user_class",
    Text("Estrato o tipo de usuario", "Estrato or class of user"),
    Text(
        "Aplica la contribución o el subsidio: escriba entonces el CU sin ellos. En blanco: el CU tal como está.",
        "Applies the contribution or the subsidy: then type CU without them. Blank: CU as it stands.",
    ),
    {
        "none": Text("Ninguno", "None"),
        **{f"estrato_{number}": same(f"Estrato {number}") for number in range(1, 7)},
        "commercial": Text("Comercial", "Commercial"),
        "industrial": same("Industrial"),
        "exempt_industry": Text("Industrial exento", "Exempt industry"),
        "water_utility": Text("Acueducto", "Water utility"),
        "official": Text("Oficial", "Official"),
    },
)
is_home = user_class.is_(*(f"estrato_{number}" for number in range(1, 7)))
subsidised_tariff = Number(
    "subsidised_tariff",
    Text("Precio del kWh subsidiado", "Price of a subsidised kWh"),
    COP_PER_KWH,
    Text(
        "Estratos 1 a 3: el del consumo de subsistencia en la factura, en el año 1. En blanco: el CU con el mayor subsidio de ley.",
        "Estratos 1 to 3: that of subsistence use on the bill, in year 1. Blank: CU with the largest subsidy in law.",
    ),
    example=450.97,
    high=100_000,
)
high_altitude = Choice(
    "high_altitude",
    Text("A 1.000 m de altura o más", "At 1,000 m or higher"),
    Text(
        "Fija el consumo subsidiado de los estratos 1 a 3: 130 kWh al mes en vez de 173. En blanco: según la ciudad, o No.",
        "Sets the subsidised use of estratos 1 to 3: 130 kWh a month rather than 173. Blank: by the city, or No.",
    ),
    {"by_city": Text("Según la ciudad", "By the city"), "no": NO, "yes": YES},
)
levy_base = Choice(
    "levy_base",
    Text("Base de contribución y subsidio", "Base of contribution and subsidy"),
    Text(
        "Consumo neto (en blanco): lo importado menos el crédito. No está confirmado; mire su factura.",
        "Net use (blank): imports less the credit. This is unconfirmed; look at your bill.",
    ),
    {"net": Text("Consumo neto", "Net use"), "imports": Text("Todo lo importado", "All imports")},
)
FORM = Form(
    Text("Contribución y subsidio (opcional)", "Contribution and subsidy (optional)"),
    [user_class, high_altitude, levy_base, subsidised_tariff],
    folded_from=0,
)

_rate, _water_rate = Statute(self_generation.CONTRIBUTION), Statute(self_generation.WATER_UTILITY_CONTRIBUTION)
_subsidies = {f"estrato_{number}": Statute(rate) for number, rate in self_generation.SUBSIDIES.items()}
_lowland, _highland = Statute(self_generation.LOWLAND_SUBSISTENCE), Statute(self_generation.HIGHLAND_SUBSISTENCE)

_slack = constant("subsidy_slack", Text("Redondeo de una factura", "Rounding on a bill"), PERCENT, 0.005)

_HIGHLAND_METRES, _NEAR_METRES = 1000, 100
_CITY_IS_HIGH = Text("La ciudad está a 1.000 m o más", "The city is at 1,000 m or higher")
_CITY_IS_NEAR = Text("La ciudad está cerca de los 1.000 m", "The city is near 1,000 m")
_LABELS = {
    "contribution_paid": Label(Text("Contribución", "Contribution"), PERCENT),
    "subsidy_in_law": Label(Text("Subsidio de ley", "Subsidy in law"), PERCENT),
    "subsidy_from_bill": Label(Text("El subsidio sale de la factura", "The subsidy comes from the bill"), FLAG),
    "is_high": Label(high_altitude.label, FLAG),
    "subsistence_kwh": Label(Text("Consumo subsidiado al mes", "Subsidised use a month"), KWH),
    "levies_on_net": Label(Text("Se aplican al consumo neto", "They apply to net use"), FLAG),
    "indexed_unit_cost": Label(Text("CU del año", "The year's CU"), COP_PER_KWH),
    "risen_subsidised_price": Label(
        Text("Precio subsidiado del año anterior, con su alza", "The year before's subsidised price, with its rise"),
        COP_PER_KWH,
    ),
    "subsidised_price": Label(subsidised_tariff.label, COP_PER_KWH),
    "subsidy_received": Label(Text("Subsidio", "Subsidy"), PERCENT),
}


def _of_city(name: str, label: Text, holds: Callable[[float], bool]) -> Figure:
    """A stored condition on the altitude of the study's city, in metres. It is false if there is no city."""
    found = by_scenario(lambda scenario: bool((city := city_in(scenario)) and holds(city.altitude)), [site])
    return Figure(name, label, FLAG, found, group=_GROUP, stored=True)


_figure = Steps(_LABELS, group=_GROUP).figure
_contributes = user_class.is_("estrato_5", "estrato_6", "commercial", "industrial")
_contribution = where(_contributes, _rate.used, where(user_class.is_("water_utility"), _water_rate.used, 0))
contribution = _figure("contribution_paid", where(off_grid, 0, _contribution))
"""The share of CU that is added: 20% for estratos 5 and 6, commerce and industry (Estatuto Tributario, art. 211 par. 2),
and 10% for water utilities (Decreto 1073 de 2015, art. 2.2.3.2.6.1.6)."""
_subsidy = added(where(user_class.is_(estrato), rate.used, 0) for estrato, rate in _subsidies.items())
subsidy = _figure("subsidy_in_law", where(off_grid, 0, _subsidy))
"""The share of CU that subsistence use does not pay: 15% in estrato 3. The 60% and 50% of estratos 1 and 2 are only
ceilings (Ley 1117 de 2006, art. 3), and are used unless the price on the bill is typed."""
_from_bill = _figure("subsidy_from_bill", all_of(given(subsidised_tariff), subsidy > 0))

_city_is_high = _of_city("city_is_high", _CITY_IS_HIGH, lambda metres: metres >= _HIGHLAND_METRES)
_city_is_near = _of_city(
    "city_near_1000_m", _CITY_IS_NEAR, lambda metres: abs(metres - _HIGHLAND_METRES) < _NEAR_METRES
)
_is_high = _figure("is_high", any_of(high_altitude.is_("yes"), all_of(_city_is_high, high_altitude.is_("by_city"))))
_subsistence = otherwise(systems, 1) * where(_is_high, _highland.used, _lowland.used)
subsistence_kwh = _figure("subsistence_kwh", where(subsidy > 0, _subsistence, 0))
"""The subsidised kWh of a month, for all the meters: 173 each, or 130 from 1,000 m up (Resolución UPME 355 de 2004)."""
levies_on_net = _figure("levies_on_net", levy_base.is_("net"))


def later_subsidised_price(risen_price: Expr, unit_cost: Expr, largest_subsidy: Expr) -> Expr:
    """The price of a subsidised kWh after year 1, before it is capped at CU, in COP/kWh (Ley 1117 de 2006, art. 3).

        price = max(last year's price with its rise, (1 − largest subsidy) × CU)

    In estratos 1 and 2 the rise is inflation, so the price goes up faster only where the subsidy would pass its ceiling.
    In estrato 3 the price rises with the tariff. Here it has risen to 420, and CU to 1,000 or to 1,100:

    >>> from xlengine.formula import worked
    >>> worked(later_subsidised_price, risen_price=420, unit_cost=[1000, 1100], largest_subsidy=0.6)
    [420, 440]
    """
    return maximum(risen_price, (1 - largest_subsidy) * unit_cost)


def subsidy_by_year(years: Years, unit_cost: Expr, growth: Line) -> Line:
    """The share of each year's `unit_cost` that subsistence use does not pay. `growth` is the yearly rise of that cost.

    subsidy = (CU − subsidised price) ÷ CU        if the price on the bill is typed; otherwise the law's
    """
    line = Steps(_LABELS, years.axis, _GROUP).line

    full_price = line("indexed_unit_cost", where(_from_bill, unit_cost, 0))
    rise = where(user_class.is_("estrato_3"), growth, years.inflation)
    risen: Line = line("risen_subsidised_price", lambda: previous(price) * (1 + rise))
    uncapped = where(years.period > 1, later_subsidised_price(risen, full_price, subsidy), subsidised_tariff)
    price: Line = line("subsidised_price", where(_from_bill, minimum(uncapped, full_price), 0))
    return line("subsidy_received", where(_from_bill, ratio(full_price - price, full_price, 0), subsidy))


def subsidy_checks(unit_cost: Expr) -> list[Check]:
    """The checks of the subsidy. `unit_cost` is the CU of year 1, with which the typed subsidised price must agree."""
    altitude_is_unsure = any_of(_city_is_near, all_of(sun_source > 0, not_(site.is_named)))
    return [
        error(
            "subsidised_tariff_above_cu",
            subsidised_tariff,
            all_of(_from_bill, unit_cost > 0, subsidised_tariff > unit_cost),
            Text(
                "El precio subsidiado es mayor que el CU. Escriba el CU sin el subsidio, y aquí el precio con él.",
                "The subsidised price is above CU. Type CU without the subsidy, and here the price with it.",
            ),
        ),
        warning(
            "subsidy_ceiling_assumed",
            subsidised_tariff,
            all_of(user_class.is_("estrato_1", "estrato_2"), subsidy > 0, blank(subsidised_tariff)),
            Text(
                "Se supuso el mayor subsidio que permite la ley; el subsidio real suele ser menor y, en ese caso, el ahorro será mayor. Tome de la factura el precio del kWh subsidiado.",
                "The largest subsidy that the law allows was assumed; the real one is usually smaller, and the saving larger. Take the price of a subsidised kWh from the bill.",
            ),
            subsidy,
        ),
        warning(
            "altitude_unsure",
            high_altitude,
            all_of(altitude_is_unsure, subsidy > 0, high_altitude.is_("by_city")),
            Text(
                "No se sabe si el predio está a 1.000 m o más, y se supuso que no. Mire en la factura si el consumo subsidiado es de 173 kWh, como se supuso, o de 130.",
                "It is not known whether the property is at 1,000 m or higher, and it was taken not to be. See on the bill whether subsidised use is 173 kWh, as was assumed, or 130.",
            ),
        ),
        Doubt(
            "subsidy_above_ceiling",
            subsidised_tariff,
            all_of(_from_bill, subsidised_tariff < (1 - subsidy - _slack) * unit_cost),
            Text(
                "Ese precio supone más subsidio del que da la ley. Escriba lo que paga por el kWh, no lo que le descuentan.",
                "That price implies more subsidy than the law gives. Type what you pay for the kWh, not what is taken off.",
            ),
            subsidy,
        ),
        warning(
            "subsidised_tariff_unused",
            subsidised_tariff,
            all_of(given(subsidised_tariff), not_(_from_bill)),
            Text(
                "El precio subsidiado solo cuenta en los estratos 1 a 3 conectados a la red, y no se usó. Elija el estrato, o bórrelo.",
                "The subsidised price counts only in estratos 1 to 3 on the grid, and was not used. Choose the estrato, or clear it.",
            ),
        ),
    ]
