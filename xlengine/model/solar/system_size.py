"""A solar system's size under the law, and its connection."""

from xlengine.formula import Figure, all_of, constant, not_, otherwise, where
from xlengine.law import self_generation
from xlengine.model.core.general import ENERGY, capacity_kw
from xlengine.model.core.inputs import NO, YES, Choice, Number
from xlengine.model.core.statute import Statute
from xlengine.model.solar.profiles import uses_estimate
from xlengine.text import Text
from xlengine.units import FLAG, KW, NO_UNIT, RATIO

inverter_kw = Number(
    "inverter_kw",
    Text("Potencia de los inversores (AC)", "Inverters' rating (AC)"),
    KW,
    Text(
        "La de todo el proyecto. Con ella se verifican los límites de 100 kW y 1 MW de un autogenerador. En blanco: la capacidad instalada, o esa dividida entre 1,2 si la generación se estima.",
        "Of the whole project. A self-generator's 100 kW and 1 MW limits go by it. Blank: the installed capacity, or that over 1.2 if generation is estimated.",
    ),
    example=100,
    above_low=True,
)
systems = Number(
    "systems",
    Text("Número de sistemas", "Number of systems"),
    NO_UNIT,
    Text(
        "Sistemas iguales e independientes, cada uno con su medidor: la regla de 100 kW se mira por sistema. En blanco: 1.",
        "Equal, separate systems, each with its own meter: the 100 kW rule goes by system. Blank: 1.",
    ),
    example=1,
    low=1,
    high=1_000_000,
    integer=True,
)
connection = Choice(
    "connection",
    Text("Conexión", "Connection"),
    Text(
        "Un sistema aislado se valora contra una planta diésel y no tiene excedentes. En blanco: a la red.",
        "An off-grid system is valued against a diesel generator, and has no surplus. Blank: on grid.",
    ),
    {"grid": Text("Conectado a la red", "On grid"), "off_grid": Text("Aislado", "Off grid")},
)

export_allowed = Choice(
    "export_allowed",
    Text("Puede entregar a la red", "May export to the grid"),
    Text(
        "Con «No» se pierde lo que no se consume ni se guarda. En blanco: Sí.",
        "With “No”, what is neither used nor stored is lost. Blank: Yes.",
    ),
    {"yes": YES, "no": NO},
)

USUAL_DC_AC_RATIO = 1.2
usual_dc_ac_ratio = constant(
    "usual_dc_ac_ratio",
    Text("Relación DC/AC usual", "Panels over inverters, as is usual"),
    RATIO,
    USUAL_DC_AC_RATIO,
)
rated_kw = Figure(
    "rated_kw",
    Text("Capacidad AC, para los límites de la CREG 174", "Capacity for CREG"),
    KW,
    otherwise(inverter_kw, where(uses_estimate, capacity_kw / usual_dc_ac_ratio, capacity_kw)),
    group=ENERGY,
)
"""The law measures a system by its inverters' AC rating, and not by its panels (CREG 174 de 2021, art. 3)."""
system_kw = Figure(
    "system_kw", Text("Capacidad por sistema", "Capacity per system"), KW, rated_kw / otherwise(systems, 1)
)
small_limit = Statute(self_generation.SMALL_SYSTEM_LIMIT)
credit_limit = Statute(self_generation.CREDIT_LIMIT)

off_grid = Figure("off_grid", connection.options["off_grid"], FLAG, connection.is_("off_grid"), group=ENERGY)
may_export = Figure(
    "may_export", export_allowed.label, FLAG, all_of(not_(off_grid), export_allowed.is_("yes")), group=ENERGY
)
is_large = Figure(
    "pays_network",
    Text("Sistema de más de 100 kW", "System above 100 kW"),
    FLAG,
    system_kw > small_limit.used,
    group=ENERGY,
)
has_credit = Figure(
    "has_credit",
    Text("Tiene crédito de energía", "Has the energy credit"),
    FLAG,
    system_kw <= credit_limit.used,
    group=ENERGY,
)
