"""What a self-generator is paid for its surplus, and the contribution and subsidies on its bill."""

from xlengine.law.parameter import Certainty, Parameter, since
from xlengine.text import Text, same
from xlengine.units import KW, KWH, PERCENT

_CREG = same("CREG 030 de 2018; CREG 174 de 2021")

SMALL_SYSTEM_LIMIT = Parameter(
    "small_system_kw",
    Text("Límite por sistema del crédito a CU − Cv", "Limit per system for the credit at CU − Cv"),
    KW,
    {since(2018): 100},
    _CREG,
    Certainty.REPORTED,
)
CREDIT_LIMIT = Parameter(
    "credit_limit_kw",
    Text("Límite por sistema del crédito de energía", "Limit per system for any energy credit"),
    KW,
    {since(2018): 1000},
    _CREG,
    Certainty.REPORTED,
)

_PUBLISHED_TARIFFS = Text("Tarifas de ESSA, julio de 2021", "ESSA's tariffs, July 2021")
_SUBSISTENCE = same("Resolución UPME 355 de 2004")

CONTRIBUTION = Parameter(
    "contribution_rate",
    Text(
        "Contribución de estratos 5 y 6, comercio e industria", "Contribution of estratos 5 and 6, shops and industry"
    ),
    PERCENT,
    {since(2018): 0.2},
    _PUBLISHED_TARIFFS,
    Certainty.REPORTED,
)
WATER_UTILITY_CONTRIBUTION = Parameter(
    "water_contribution_rate",
    Text("Contribución de los acueductos", "Contribution of water utilities"),
    PERCENT,
    {since(2021): 0.1},
    _PUBLISHED_TARIFFS,
    Certainty.REPORTED,
)
SUBSIDIES = {
    estrato: Parameter(
        f"subsidy_estrato_{estrato}",
        Text(f"Subsidio del estrato {estrato}", f"Subsidy of estrato {estrato}"),
        PERCENT,
        {since(2018): rate},
        _PUBLISHED_TARIFFS,
        Certainty.REPORTED,
    )
    for estrato, rate in {1: 0.6, 2: 0.5, 3: 0.15}.items()
}
LOWLAND_SUBSISTENCE = Parameter(
    "lowland_subsistence_kwh",
    Text("Consumo de subsistencia al mes, bajo 1.000 m", "Monthly subsistence use, below 1,000 m"),
    KWH,
    {since(2018): 173},
    _SUBSISTENCE,
    Certainty.REPORTED,
)
HIGHLAND_SUBSISTENCE = Parameter(
    "highland_subsistence_kwh",
    Text("Consumo de subsistencia al mes, desde 1.000 m", "Monthly subsistence use, from 1,000 m"),
    KWH,
    {since(2018): 130},
    _SUBSISTENCE,
    Certainty.REPORTED,
)
