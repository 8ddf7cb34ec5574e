"""The incentives of Ley 1715 de 2014, as amended, and the certificate that opens them."""

from xlengine.law.parameter import Certainty, Parameter, since
from xlengine.text import Text, same
from xlengine.units import PERCENT, PERCENT_PER_YEAR, UVT, WHOLE_YEARS, YEAR, Unit

_ENACTED = since(2014)
_ARTICLE_11 = same("Ley 1715 de 2014, art. 11")
_FEE = Text("Tarifa de evaluación de la UPME", "UPME's evaluation fee")

DEDUCTION_LIMIT = Parameter(
    "deduction_limit",
    Text("Deducción máxima, sobre la inversión", "Largest deduction, of the investment"),
    PERCENT,
    {_ENACTED: 0.5},
    _ARTICLE_11,
)
DEDUCTION_WINDOW = Parameter(
    "deduction_window",
    Text("Plazo para usar la deducción", "Time to claim the deduction"),
    WHOLE_YEARS,
    {_ENACTED: 5, since(2019, 5, 25): 15},
    _ARTICLE_11,
)
DEDUCTION_INCOME_CAP = Parameter(
    "deduction_income_cap",
    Text("Tope anual de la deducción, sobre la renta", "Yearly cap on the deduction, of income"),
    PERCENT,
    {_ENACTED: 0.5},
    _ARTICLE_11,
)
DEPRECIATION_LIMIT = Parameter(
    "depreciation_limit",
    Text("Depreciación acelerada máxima", "Fastest accelerated depreciation"),
    PERCENT_PER_YEAR,
    # The law's 33.33% is taken as one third, so that three equal years are lawful.
    {_ENACTED: 0.2, since(2021, 7, 10): 1 / 3},
    same("Ley 1715 de 2014, art. 14; Ley 2099 de 2021; DIAN, Concepto 6488 de 2025"),
)
INCENTIVES_LAST_YEAR = Parameter(
    "incentives_last_year",
    Text("Último año de vigencia de los incentivos", "Last year of the incentives"),
    YEAR,
    {_ENACTED: 2051},
    same("Ley 1715 de 2014, art. 14-1"),
)
VAT_RATE = Parameter(
    "vat_rate",
    Text("Tarifa del IVA", "VAT rate"),
    PERCENT,
    {since(2017): 0.19},
    Text(
        "Tarifa general; la exclusión está en la Ley 1715 de 2014, art. 12",
        "General rate, which Ley 1715 de 2014, art. 12 excludes",
    ),
)
VAT_FREE_NAMES = (
    "panel",
    "solar panel",
    "inversor",
    "inverter",
    "microinver",
    "controlador de carga",
    "charge controller",
)
"""Prefixes of the names of items that pay no VAT, with or without a certificate (Estatuto Tributario, art. 424)."""

UPME_FEE_BANDS = {0: 1.2, 275: 3.4, 826: 6.7, 1652: 13.4}
"""UPME's fee by band of investment: the investment at which each band starts, and its fee, both in UVT."""
UPME_FEE_THRESHOLD = Parameter(
    "upme_fee_threshold",
    Text("Inversión desde la que crece la tarifa de la UPME", "Investment from which UPME's fee grows"),
    UVT,
    {since(2026): 3305},
    _FEE,
    Certainty.REPORTED,
)
UPME_FEE_SLOPE = Parameter(
    "upme_fee_slope",
    Text("Tarifa de la UPME sobre el exceso", "UPME's fee on the excess"),
    Unit(same("%"), decimals=4, percent=True),
    {since(2026): 0.002025},
    _FEE,
    Certainty.REPORTED,
)
UPME_FEE_CEILING = Parameter(
    "upme_fee_ceiling",
    Text("Tarifa máxima de la UPME", "UPME's largest fee"),
    UVT,
    {since(2026): 275},
    _FEE,
    Certainty.REPORTED,
)
