"""What a self-generator is paid for its surplus."""

from xlengine.law.parameter import Certainty, Parameter, since
from xlengine.text import Text, same
from xlengine.units import KW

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
