"""Income tax under the Estatuto Tributario."""

from xlengine.law.parameter import Parameter, since
from xlengine.text import Text, same
from xlengine.units import COP, PERCENT, PERCENT_PER_YEAR, UVT, WHOLE_YEARS

_ARTICLE_137 = same("Estatuto Tributario, art. 137")
_INDIVIDUALS = same("Estatuto Tributario")

CORPORATE_RATE = Parameter(
    "corporate_rate",
    Text("Tarifa de renta de las sociedades", "Corporate income tax rate"),
    PERCENT,
    {since(2017): 0.34, since(2018): 0.33, since(2020): 0.32, since(2021): 0.31, since(2022): 0.35},
    same("Estatuto Tributario"),
)
LOSS_YEARS = Parameter(
    "loss_years",
    Text("Plazo para compensar pérdidas", "Years for which a loss is carried"),
    WHOLE_YEARS,
    {since(2017): 12},
    same("Estatuto Tributario"),
)
MINIMUM_RATE = Parameter(
    "minimum_tax_rate",
    Text("Tasa mínima de tributación", "Minimum tax rate"),
    PERCENT,
    {since(2023): 0.15},
    same("Ley 2277 de 2022"),
)
INDIVIDUAL_CAP_SHARE = Parameter(
    "individual_cap_share",
    Text("Personas naturales: tope de deducciones, sobre la renta", "Individuals: cap on deductions, of income"),
    PERCENT,
    {since(2023): 0.4},
    _INDIVIDUALS,
)
INDIVIDUAL_CAP_UVT = Parameter(
    "individual_cap_uvt",
    Text("Personas naturales: tope anual de deducciones", "Individuals: yearly cap on deductions"),
    UVT,
    {since(2023): 1340},
    _INDIVIDUALS,
)
UVT_VALUE = Parameter(
    "uvt",
    Text("Valor de la UVT", "Value of the UVT"),
    COP,
    {since(2026): 52374},
    Text(
        "DIAN, UVT de 2026; otros años se estiman con la inflación",
        "DIAN, UVT for 2026; other years are estimated with inflation",
    ),
)
EQUIPMENT_RATE = Parameter(
    "equipment_depreciation",
    Text("Depreciación ordinaria: equipos", "Ordinary depreciation: equipment"),
    PERCENT_PER_YEAR,
    {since(2017): 0.10},
    _ARTICLE_137,
)
NETWORK_RATE = Parameter(
    "network_depreciation",
    Text("Depreciación ordinaria: plantas y redes", "Ordinary depreciation: plant and networks"),
    PERCENT_PER_YEAR,
    {since(2017): 0.025},
    _ARTICLE_137,
)
BUILDING_RATE = Parameter(
    "building_depreciation",
    Text("Depreciación ordinaria: construcciones", "Ordinary depreciation: buildings"),
    PERCENT_PER_YEAR,
    {since(2017): 0.0222},
    _ARTICLE_137,
)
