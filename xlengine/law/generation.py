"""What a generator that sells its energy pays, and which hydro plants count as non-conventional."""

from xlengine.law.parameter import Certainty, Parameter, since
from xlengine.text import Text, same
from xlengine.units import KW, PERCENT, Unit

_TRANSFERS = Text("Transferencias del sector eléctrico", "Transfers of the electricity sector")
_CARBON = Text("Impuesto nacional al carbono", "National carbon tax")

TRANSFERS_THRESHOLD = Parameter(
    "transfers_threshold",
    Text("Capacidad sobre la que se pagan transferencias", "Capacity above which transfers are paid"),
    KW,
    {since(2017): 10_000},
    _TRANSFERS,
    Certainty.REPORTED,
)


def _transfers(name: str, plants: Text, rate: float) -> Parameter:
    label = Text("Transferencias: {plants}", "Transfers: {plants}").format(plants=plants)
    return Parameter(name, label, PERCENT, {since(2017): rate}, _TRANSFERS, Certainty.REPORTED)


HYDRO_TRANSFERS = _transfers("hydro_transfers", Text("hidroeléctricas", "hydro plants"), 0.06)
THERMAL_TRANSFERS = _transfers("thermal_transfers", Text("térmicas", "thermal plants"), 0.04)
RENEWABLE_TRANSFERS = _transfers("renewable_transfers", Text("otras renovables, desde", "other renewables, from"), 0.01)

HYDRO_SURCHARGE = Parameter(
    "hydro_surcharge",
    Text("Sobretasa de renta de las hidroeléctricas", "Income tax surcharge on hydro generators"),
    PERCENT,
    {since(2017): 0, since(2023): 0.03, since(2027): 0},
    same("Estatuto Tributario, art. 240; Ley 2277 de 2022"),
)
SMALL_HYDRO_LIMIT = Parameter(
    "small_hydro_limit",
    Text("Capacidad bajo la que una hidroeléctrica tiene incentivos", "Capacity below which hydro has the incentives"),
    KW,
    {since(2017): 50_000},
    Text("Requisitos del certificado de la UPME", "Requirements for UPME's certificate"),
)

CARBON_TAX_YEAR = 2025
COAL_CARBON_TAX = Parameter(
    "carbon_tax",
    Text("Impuesto al carbono del carbón, pleno, en el año 1", "Full carbon tax on coal, in year 1"),
    Unit(same("COP/t"), decimals=2, spellings=("$", "cop", "$/t")),
    {since(CARBON_TAX_YEAR): 69_787.61},
    Text(
        "Impuesto nacional al carbono de 2025; otros años se estiman con la inflación",
        "National carbon tax for 2025; other years are estimated with inflation",
    ),
    Certainty.REPORTED,
)
COAL_PHASE_IN = Parameter(
    "carbon_tax_phase_in",
    Text("Parte del impuesto al carbono que se cobra al carbón", "Share of the carbon tax charged on coal"),
    PERCENT,
    {since(2023): 0, since(2025): 0.25, since(2026): 0.5, since(2027): 0.75, since(2028): 1},
    _CARBON,
    Certainty.REPORTED,
)
