"""NREL's SAM, set up as a company that owns a solar system."""

from typing import Any

from PySAM import Cashloan, Utilityrate5


def commercial_model() -> tuple[Any, Any]:
    """The bill and the cash flow, which share their data. The bill must run first, and be kept while the other is used."""
    rates = Utilityrate5.default("PVWattsCommercial")
    return rates, Cashloan.from_existing(rates, "PVWattsCommercial")
