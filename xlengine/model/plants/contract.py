"""The contract under which a plant sells what it generates, and the spot market for the rest."""

from xlengine.formula import all_of, any_of, blank, given, largest, otherwise, where
from xlengine.model.core.checks import needed, warning
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.general import LONGEST_LIFE, inflation, kwh_per_mwh
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import SALES, Ledger, Nature
from xlengine.model.core.months import Months
from xlengine.model.core.omissions import Omission
from xlengine.model.core.outline import Form, Page
from xlengine.model.core.sources import is_users_own
from xlengine.model.plants.monthly_output import projection_page
from xlengine.text import Text
from xlengine.units import COP, COP_PER_KWH, PERCENT, PERCENT_PER_YEAR, USD_PER_MWH, WHOLE_YEARS

energy_price = Number(
    "energy_price",
    Text("Precio de venta", "Sale price"),
    COP_PER_KWH,
    Text(
        "En el mes 1; se indexa también durante la construcción.", "In month 1; it is indexed during construction too."
    ),
    example=298,
    high=1e5,
    required=True,
)
energy_price_usd = Number(
    "energy_price_usd",
    Text("Precio de venta, en dólares", "Sale price, in dollars"),
    USD_PER_MWH,
    Text(
        "En lugar del precio en pesos, o sumado a él. Se indexa igual, y se cobra a la TRM de cada año.",
        "In place of the price in pesos, or added to it. It is indexed alike, and paid at each year's exchange rate.",
    ),
    example=65,
    high=1e4,
)
energy_price.instead = (energy_price_usd,)
contract_share = Number(
    "contract_share",
    Text("Parte contratada", "Share under contract"),
    PERCENT,
    Text(
        "De lo que se genera; el resto se vende en bolsa. En blanco: 100%.",
        "Of what is generated; the rest is sold at spot. Blank: 100%.",
    ),
    example=0.8,
)
contract_years = Number(
    "contract_years",
    Text("Plazo del contrato", "Term of the contract"),
    WHOLE_YEARS,
    Text(
        "Desde la operación; después, todo se vende en bolsa. En blanco: toda la vida útil.",
        "From operation; after it, all is sold at spot. Blank: the whole life.",
    ),
    example=15,
    high=LONGEST_LIFE,
    integer=True,
)
spot_price = Number(
    "spot_price",
    Text("Precio de bolsa", "Spot price"),
    COP_PER_KWH,
    Text(
        "Precio promedio en las horas en que la planta genera, en el mes 1.",
        "Its mean in the hours when the plant runs, in month 1.",
    ),
    example=305,
    high=1e5,
)
spot_growth = Number(
    "spot_growth",
    Text("Crecimiento del precio de bolsa", "Growth of the spot price"),
    PERCENT_PER_YEAR,
    Text("En blanco: la inflación.", "Blank: inflation."),
    example=0.03,
    low=inflation.low,
    high=inflation.high,
)
producer_inflation = Number(
    "producer_inflation",
    Text("Inflación del productor (IPP)", "Producer inflation (PPI)"),
    PERCENT_PER_YEAR,
    Text(
        "Indexa el precio, mes a mes. En blanco: no lo indexa.",
        "It indexes the price, month by month. Blank: it does not.",
    ),
    example=0.03,
    low=inflation.low,
    high=inflation.high,
)
price_spread = Number(
    "price_spread",
    Text("Crecimiento del precio sobre el IPP", "Price growth above the PPI"),
    PERCENT_PER_YEAR,
    Text("Puntos que se suman al IPP.", "Points added to the PPI."),
    example=0.035,
    low=-0.5,
    high=0.5,
)

_PAGE = Page(
    Text("Tarifas", "Tariffs"),
    Text("El precio del contrato de venta y su indexación.", "The price of the sale contract, and how it is indexed."),
    [
        Form(Text("Precio de la energía", "Price of the energy"), [energy_price, producer_inflation, price_spread]),
        Form(
            Text("Contrato y bolsa (opcional)", "Contract and spot market (optional)"),
            [contract_share, contract_years, spot_price, spot_growth, energy_price_usd],
            folded_from=0,
        ),
    ],
)


_ALL_CONTRACTED = Text(
    "Todo se vende por contrato, así que el precio de bolsa no se usó. Escriba la parte contratada o el plazo, o bórrelo.",
    "All is sold under contract, so the spot price was not used. Type the share under contract or the term, or clear it.",
)


class Contract(Component):
    """Posts the plant's sales: under contract at a price that is indexed month by month, and the rest at spot."""

    inputs = (_PAGE,)
    drivers = (Driver("price", energy_price), Driver("price_usd", energy_price_usd), Driver("spot_price", spot_price))
    yearly = (energy_price, producer_inflation, price_spread, energy_price_usd, spot_price, spot_growth)
    assumptions = (*yearly, contract_share, contract_years)

    def __init__(self, ledger: Ledger, months: Months) -> None:
        growth = months.years.by_year(producer_inflation) + price_spread
        index = months.index("price_index", Text("Índice del precio", "Price index"), growth)
        agreed = energy_price + energy_price_usd * months.exchange_rate / kwh_per_mwh
        price = months.line("price", energy_price.label, COP_PER_KWH, agreed * index)
        in_term = any_of(blank(contract_years), months.age <= months.in_rows(contract_years))
        label = Text("Parte vendida en bolsa", "Share sold at spot")
        merchant = months.line("merchant_share", label, PERCENT, 1 - where(in_term, otherwise(contract_share, 1), 0))
        rise = otherwise(spot_growth, months.years.inflation)
        spot = spot_price * months.index("spot_index", Text("Índice del precio de bolsa", "Spot price index"), rise)
        spot = months.line("spot", spot_price.label, COP_PER_KWH, spot)
        at_spot = months.line(
            "spot_sales", Text("Ventas en bolsa", "Sales at spot"), COP, merchant * ledger.energy * spot
        )
        sold = (1 - merchant) * ledger.energy * price + at_spot
        sales = ledger.post("sales", SALES, Nature.SALES, sold, dollars=energy_price_usd > 0)
        self.results = [projection_page(months, index, price, merchant, spot, at_spot, sales, months.cost_index)]
        sells_at_spot = any_of(
            all_of(given(contract_share), contract_share < 1),
            all_of(given(contract_years), contract_years < months.years.life),
        )
        self.checks = [
            needed(
                spot_price,
                sells_at_spot,
                Text("para lo que no cubre el contrato", "for what the contract does not cover"),
            ),
            warning(
                "spot_price_unused",
                spot_price,
                all_of(is_users_own(spot_price), blank(contract_share), blank(contract_years)),
                _ALL_CONTRACTED,
            ),
        ]
        frozen = all_of(inflation > 0, blank(energy_price_usd), blank(producer_inflation), largest(index) <= 1)
        message = Text(
            "Los costos crecen con la inflación y el precio no. Escriba el IPP, o 0 si el precio es fijo.",
            "Costs grow with inflation and the price does not. Type the PPI, or 0 if the price is fixed.",
        )
        self.omissions = [
            Omission("price_not_indexed", producer_inflation, frozen, {producer_inflation: inflation}, message)
        ]
