"""What the risk analyses need to know about a solar project."""

from xlengine.formula import Figure, given, in_row, otherwise
from xlengine.model.blocks.degradation import generation_factor
from xlengine.model.components.capex import investment
from xlengine.model.core.general import inflation
from xlengine.model.core.risk_profile import Driver, RiskProfile
from xlengine.model.solar import cash, energy, profiles, split, tariffs
from xlengine.text import Text
from xlengine.units import COP_PER_KWH, KWH

# Each of these is 0, and so is left out, unless it comes from a table or a series rather than from one cell.
_unit_cost = Figure(
    "listed_unit_cost", tariffs.tariff.label, COP_PER_KWH, (1 - given(tariffs.tariff)) * in_row(tariffs.unit_cost, 1)
)
_sale_price = Figure(
    "first_sale_price", split.SALE_PRICE, COP_PER_KWH, profiles.uses_hourly_spot * in_row(split.sale_price, 1)
)
_demand_kwh = Figure("profile_demand", profiles.DEMAND, KWH, split.of_year(lambda year: year.demand.sum()), stored=True)
_demand = Figure(
    "first_demand",
    Text("Consumo anual inicial", "Initial yearly demand"),
    KWH,
    profiles.uses_profiles * _demand_kwh * otherwise(profiles.demand_factor, 1),
)

RISK = RiskProfile(
    drivers=[
        Driver("tariff", tariffs.tariff),
        Driver("spot_price", tariffs.spot_price),
        Driver("diesel_price", tariffs.diesel_price),
        Driver("investment", investment),
        Driver("energy", energy.nominal_kwh, [generation_factor]),
        Driver("unit_cost", _unit_cost, [tariffs.unit_cost]),
        Driver("sale_price", _sale_price, [split.sale_price]),
        Driver("demand", _demand, [profiles.demand_factor]),
    ],
    fixed=[profiles.generation_capacity_kw],
    yearly=[
        inflation,
        tariffs.tariff_growth,
        tariffs.tariff,
        tariffs.spot_price,
        tariffs.diesel_price,
        energy.self_consumption_kwh,
        energy.surplus_credit_kwh,
        energy.surplus_spot_kwh,
        generation_factor,
        profiles.demand_factor,
        cash.opex,
        cash.opex_share,
        cash.opex_usd,
    ],
)
