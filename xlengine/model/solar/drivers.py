"""What the risk analyses need to know about a solar project."""

from xlengine.model.blocks.capex import investment
from xlengine.model.blocks.degradation import generation_factor
from xlengine.model.blocks.general import inflation
from xlengine.model.risk.profile import Driver, RiskProfile
from xlengine.model.solar import cash, energy, profiles, tariffs

RISK = RiskProfile(
    drivers=[
        Driver("tariff", tariffs.tariff),
        Driver("spot_price", tariffs.spot_price),
        Driver("diesel_price", tariffs.diesel_price),
        Driver("investment", investment),
        Driver("energy", energy.nominal_kwh, [generation_factor]),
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
