"""The contribution and the subsidy that go with a user's estrato or line of business."""

from xlengine.formula import Figure, otherwise, where
from xlengine.law import self_generation
from xlengine.model.components.system_size import off_grid, systems
from xlengine.model.core.inputs import NO, YES, Choice
from xlengine.model.core.outline import Form
from xlengine.model.core.statute import Statute
from xlengine.text import Text, same
from xlengine.units import FLAG, KWH, PERCENT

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
high_altitude = Choice(
    "high_altitude",
    Text("A 1.000 m de altura o más", "At 1,000 m or higher"),
    Text(
        "Fija el consumo subsidiado de los estratos 1 a 3: 130 kWh al mes en vez de 173. En blanco: No.",
        "Sets the subsidised use of estratos 1 to 3: 130 kWh a month rather than 173. Blank: No.",
    ),
    {"no": NO, "yes": YES},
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
    [user_class, high_altitude, levy_base],
    folded_from=0,
)

_rate, _water_rate = Statute(self_generation.CONTRIBUTION), Statute(self_generation.WATER_UTILITY_CONTRIBUTION)
_first, _second, _third = (
    user_class.is_(f"estrato_{number}") * Statute(rate).used for number, rate in self_generation.SUBSIDIES.items()
)
_lowland, _highland = Statute(self_generation.LOWLAND_SUBSISTENCE), Statute(self_generation.HIGHLAND_SUBSISTENCE)

_contributes = (
    user_class.is_("estrato_5")
    + user_class.is_("estrato_6")
    + user_class.is_("commercial")
    + user_class.is_("industrial")
)
contribution = Figure(
    "contribution_paid",
    Text("Contribución", "Contribution"),
    PERCENT,
    (1 - off_grid) * (_contributes * _rate.used + user_class.is_("water_utility") * _water_rate.used),
    group=_GROUP,
)
subsidy = Figure(
    "subsidy_received", Text("Subsidio", "Subsidy"), PERCENT, (1 - off_grid) * (_first + _second + _third), group=_GROUP
)
subsistence_kwh = Figure(
    "subsistence_kwh",
    Text("Consumo subsidiado al mes", "Subsidised use a month"),
    KWH,
    (subsidy > 0) * otherwise(systems, 1) * where(high_altitude.is_("yes"), _highland.used, _lowland.used),
    group=_GROUP,
)
levies_on_net = Figure(
    "levies_on_net",
    Text("Se aplican al consumo neto", "They apply to net use"),
    FLAG,
    levy_base.is_("net"),
    group=_GROUP,
)
