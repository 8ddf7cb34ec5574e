"""The slips that people make with the units of a plant's prices."""

from xlengine.formula import all_of, any_of, constant, given
from xlengine.model.core.component import Component
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.inputs import Number
from xlengine.model.costs.capex import investment_per_kw, least_per_kw
from xlengine.text import Text
from xlengine.units import COP_PER_KW, COP_PER_KWH

_dearest_kw = constant(
    "dearest_plant_kw", Text("Mayor precio creíble por kW", "Highest credible price per kW"), COP_PER_KW, 1e8
)
_dearest_kwh = constant(
    "dearest_sale_price", Text("Mayor precio creíble de un kWh", "Highest credible price of a kWh"), COP_PER_KWH, 5000
)
_NOT_OF_A_KW = Text(
    "El precio parece el de un vatio, el de un MW o estar en dólares. Escriba el precio en pesos de un kW.",
    "The price looks like one per watt, per MW or in dollars. Type the pesos of a kW.",
)
_NOT_OF_A_KWH = Text(
    "El valor de «{label}» parece estar por MWh. Escriba el precio en pesos de un kWh, que es la milésima parte.",
    "“{label}” looks like that of a MWh. Type the pesos of a kWh, which are a thousandth of it.",
)


class PlantSlips(Component):
    """Doubts about the price of a kW, and about the `prices` at which a plant sells a kWh."""

    def __init__(self, *prices: Number) -> None:
        is_odd = all_of(
            given(investment_per_kw), any_of(investment_per_kw < least_per_kw, investment_per_kw > _dearest_kw)
        )
        self.checks = [
            Doubt("implausible_price_per_kw", investment_per_kw, is_odd, _NOT_OF_A_KW),
            *(
                Doubt(f"implausible_{price.name}", price, price > _dearest_kwh, _NOT_OF_A_KWH.format(label=price.label))
                for price in prices
            ),
        ]
