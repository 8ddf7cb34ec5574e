"""The slips that people make when they copy a solar study's inputs from a bill, a quotation or a data sheet."""

from xlengine.formula import (
    MISSING,
    Expr,
    Figure,
    all_of,
    any_of,
    blank,
    constant,
    given,
    in_row,
    largest,
    maximum,
    minimum,
    not_,
    otherwise,
    ratio,
    total,
    where,
)
from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.billing.tariff_inputs import (
    diesel_kwh_per_gallon,
    diesel_price,
    diesel_upkeep,
    spot_price,
    tariff,
    tariff_cv,
    tariff_growth,
)
from xlengine.model.billing.user_class import contribution, is_home, subsidised_tariff, subsidy, user_class
from xlengine.model.core.component import Component
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import capacity_kw, first_year, known_year
from xlengine.model.costs.capex import investment_per_kw
from xlengine.model.financing.ppa import ppa_price
from xlengine.model.quoting.sizing import size_is_typed
from xlengine.model.solar.battery_inputs import battery_cost_per_kwh, battery_kwh
from xlengine.model.solar.degradation import degradation_yearly
from xlengine.model.solar.profiles import demand_kwh_per_month, monthly_demand, uses_mean_bill
from xlengine.model.solar.pv import PvSystem, first_demand, nominal_kwh
from xlengine.model.solar.site_inputs import system_losses
from xlengine.model.solar.system_size import inverter_kw, off_grid, rated_kw, systems
from xlengine.model.tax.rules import is_individual
from xlengine.text import Text
from xlengine.units import COP_PER_KWH, COP_PER_KWP, FACTOR, NO_UNIT, PERCENT, PERCENT_PER_YEAR, RATIO, Unit

_A_MONTH = demand_kwh_per_month.unit
_BOUNDS = {
    "cheapest_tariff": (Text("Menor CU razonable", "Lowest credible CU"), COP_PER_KWH, 150),
    "dearest_tariff": (Text("Mayor precio razonable de un kWh", "Highest credible price of a kWh"), COP_PER_KWH, 3000),
    # In February 2026 no market's CU was under 723, and most subsidised prices of estrato 2 were from 490 to 610.
    "least_full_tariff": (Text("Menor CU razonable de una vivienda", "Lowest credible CU of a home"), COP_PER_KWH, 620),
    "past_drift": (
        Text("Cambio anual de los precios en el pasado", "Yearly change of prices in the past"),
        PERCENT_PER_YEAR,
        0.07,
    ),
    "least_home_demand": (
        Text("Menor consumo razonable de una vivienda", "Lowest credible demand of a home"),
        _A_MONTH,
        20,
    ),
    "least_demand": (
        Text("Menor consumo razonable de un negocio", "Lowest credible demand of a business"),
        _A_MONTH,
        50,
    ),
    "most_home_demand": (
        Text("Mayor consumo razonable de una vivienda", "Highest credible demand of a home"),
        _A_MONTH,
        1e4,
    ),
    "most_modest_demand": (
        Text("Mayor consumo razonable hasta el estrato 4", "Highest credible demand up to estrato 4"),
        _A_MONTH,
        3500,
    ),
    "least_demand_met": (
        Text("Parte del consumo que respalda su cifra", "Share of the demand that bears its figure out"),
        PERCENT,
        0.05,
    ),
    "most_shop_demand": (
        Text("Mayor consumo razonable de un comercio", "Highest credible demand of a shop"),
        _A_MONTH,
        3e5,
    ),
    "most_demand": (
        Text("Mayor consumo razonable de una industria", "Highest credible demand of a factory"),
        _A_MONTH,
        8e5,
    ),
    "cheapest_per_kw": (Text("Menor precio razonable por kWp", "Lowest credible price per kWp"), COP_PER_KWP, 1e6),
    "dearest_per_kw": (Text("Mayor precio razonable por kWp", "Highest credible price per kWp"), COP_PER_KWP, 1e7),
    "dearest_off_grid_per_kw": (
        Text("Mayor precio razonable por kWp aislado", "Highest credible price per kWp off grid"),
        COP_PER_KWP,
        2e7,
    ),
    "far_over_demand": (
        Text("Máxima relación entre generación y consumo", "Incredible generation over demand"),
        RATIO,
        50,
    ),
    "widest_inverter_ratio": (
        Text("Mayor razón razonable entre paneles e inversores", "Widest credible ratio of panels to inverters"),
        RATIO,
        1.8,
    ),
    "least_battery_price": (
        Text("Menor precio razonable de una batería", "Lowest credible price of a battery"),
        battery_cost_per_kwh.unit,
        1e5,
    ),
    "most_battery_price": (
        Text("Mayor precio razonable de una batería", "Highest credible price of a battery"),
        battery_cost_per_kwh.unit,
        8e6,
    ),
    "largest_battery": (
        Text("Mayor batería razonable, sobre el consumo anual", "Largest credible battery, of a year's demand"),
        PERCENT,
        0.03,
    ),
    "cheapest_gallon": (
        Text("Menor precio razonable del galón", "Lowest credible price of a gallon"),
        diesel_price.unit,
        5e3,
    ),
    "dearest_gallon": (
        Text("Mayor precio razonable del galón", "Highest credible price of a gallon"),
        diesel_price.unit,
        6e4,
    ),
    "least_kwh_per_gallon": (
        Text("Menor rendimiento razonable del diésel", "Lowest credible yield of diesel"),
        diesel_kwh_per_gallon.unit,
        3.7,
    ),
    "most_retail_share": (
        Text("Mayor parte razonable del Cv en el CU", "Highest credible share of Cv in CU"),
        PERCENT,
        0.6,
    ),
    "most_tariff_growth": (
        Text("Mayor alza razonable de la tarifa", "Highest credible growth of the tariff"),
        PERCENT_PER_YEAR,
        0.25,
    ),
    "most_degradation": (Text("Mayor degradación razonable", "Highest credible degradation"), PERCENT_PER_YEAR, 0.04),
    "most_losses": (Text("Mayores pérdidas razonables", "Highest credible losses"), PERCENT, 0.5),
    "thousand": (Text("Un millar", "A thousand"), NO_UNIT, 1000),
}
_bound = {name: constant(name, *bound) for name, bound in _BOUNDS.items()}
_drift = Figure(
    "price_drift",
    Text("Cambio de los precios desde el año de la inversión", "Change of prices since the year of the investment"),
    FACTOR,
    (1 + _bound["past_drift"]) ** maximum(known_year - first_year, 0),
)
"""In an earlier year a kWh was cheaper, and a kWp dearer, by about this factor."""
_IF_PESOS = Text("Si son pesos, equivalen a", "If those are pesos, they come to")
_WOULD_BE = Text("El valor corregido sería", "Mended so, it would be")

_TARIFF_IS_TOTAL = Text(
    "El CU parece el total de la factura, o le falta la coma decimal. Escriba el precio de un solo kWh, que en 2026 está entre 700 y 1.100 pesos.",
    "CU looks like the bill's total, or lacks its decimal point. Type the price of a single kWh, which in 2026 is from 700 to 1,100 pesos.",
)
_TARIFF_IS_SMALL = Text(
    "El CU parece uno solo de sus componentes, o un precio en miles de pesos o en dólares. Escriba el precio en pesos de un kWh, sin separador de miles: en 2026, entre 700 y 1100.",
    "CU looks like just one of its components, or a price in thousands of pesos or in dollars. Type the pesos of a kWh, with no thousands separator: in 2026, from 700 to 1100.",
)
_TARIFF_IS_SUBSIDISED = Text(
    "El CU parece el precio ya subsidiado, y el subsidio se restaría dos veces. Escriba el CU pleno de la factura, y ese precio en «Precio del kWh subsidiado». Si el estudio es de un año anterior, cambie el año de la inversión.",
    "CU looks like the subsidised price, so the subsidy would come off twice. Type the full CU on the bill, and that price in “Price of a subsidised kWh”. If the study is of an earlier year, change the year of the investment.",
)
_COMPONENTS_TOO_HIGH = Text(
    "Los componentes suman más que el CU: alguno parece un cobro de todo el mes. Escriba cada uno en pesos por kWh.",
    "The components add up to more than CU: one looks like a whole month's charge. Type each in pesos per kWh.",
)
_NOT_OF_A_KWH = Text(
    "El valor de «{label}» parece estar por MWh o ser un pago mensual. Escriba el precio en pesos de un solo kWh.",
    "“{label}” looks like that of a MWh, or a month's payment. Type the pesos of a single kWh.",
)
_PPA_IS_SMALL = Text(
    "El precio del PPA parece estar en miles de pesos o en dólares. Escriba el precio en pesos de un kWh, como 650.",
    "The PPA price looks like thousands of pesos, or dollars. Type the pesos of a kWh, such as 650.",
)
_MARGIN_IS_LARGE = Text(
    "El Cv es casi todo el CU, y suele ser menos de la cuarta parte. Escriba solo el componente de comercialización.",
    "Cv is most of CU, and is usually under a quarter of it. Type only the retail component.",
)
_GROWTH_IS_LARGE = Text(
    "Ese crecimiento parece el de varios años, o le falta la coma decimal. Escriba el de un solo año, como 4%.",
    "That growth looks like that of several years, or lacks its decimal point. Type that of a single year, such as 4%.",
)
_YIELD_OF_A_LITRE = Text(
    "El rendimiento parece estar en kWh por litro. Multiplíquelo por 3,785 para escribirlo en kWh por galón.",
    "The yield looks like kWh per litre. Multiply it by 3.785 to type it in kWh per gallon.",
)
_NOT_OF_A_GALLON = Text(
    "El precio del diésel parece el de un litro o el de una caneca. Escriba el de un galón, que son 3,785 litros.",
    "The price of diesel looks like that of a litre or of a drum. Type that of a gallon, which is 3.785 litres.",
)
_DEMAND_IS_PESOS = Text(
    "El consumo parece el valor de la factura, o la lectura del medidor. Escriba los kWh de un mes, no los pesos.",
    "The demand looks like the bill's amount, or the meter's reading. Type a month's kWh, not the pesos.",
)
_DEMAND_OF_A_YEAR = Text(
    "El consumo es muy alto para ese estrato: parece el de un año, o la lectura del medidor. Escriba los kWh de un solo mes.",
    "The demand is very high for that estrato: it looks like a year's, or the meter's reading. Type the kWh of a single month.",
)
_DEMAND_IS_SMALL = Text(
    "El consumo es tan bajo que el separador de miles parece leído como decimal: 1.200 quedó en 1,2. También puede ser el de un día. Escriba los kWh de un mes, sin separador de miles.",
    "The demand is so low that a thousands separator seems to have been read as a decimal one: 1.200 became 1.2. It may also be a day's. Type a month's kWh, with no thousands separator.",
)
_PRICE_IS_SMALL = Text(
    "El precio parece el de un vatio (Wp), o estar en dólares o en millones. Escriba el precio en pesos de un kWp, que son 1.000 vatios.",
    "The price looks like one per watt (Wp), or in dollars or in millions. Type the pesos of a kWp, which is 1,000 watts.",
)
_PRICE_IS_WHOLE = Text(
    "El precio parece el de todo el sistema. Divida el total de la cotización, sin IVA, entre sus kWp, y escriba el resultado.",
    "The price looks like that of the whole system. Divide the quotation's total, before VAT, by its kWp, and type the result.",
)
_SIZE_IN_WATTS = Text(
    "El sistema genera más de 50 veces lo que se consume. Escriba la capacidad en kWp, no en vatios.",
    "The system makes over 50 times what is used. Type the capacity in kWp, not in watts.",
)
_INVERTERS_DO_NOT_FIT = Text(
    "Los inversores no cuadran con los paneles: la potencia parece ser la de un solo inversor o estar en vatios. Escriba la de todos, en kW. Lo usual es de 1 a 1,4 kWp por kW.",
    "The inverters do not fit the panels: this looks like the rating of just one, or in watts. Type that of them all, in kW. From 1 to 1.4 kWp for each kW is usual.",
)
_BATTERY_PRICE = Text(
    "El precio parece estar en dólares, o ser el de toda la batería. Escriba el precio en pesos de un kWh de capacidad.",
    "The price looks like one in dollars, or that of the whole battery. Type the pesos of a kWh of capacity.",
)
_BATTERY_SIZE = Text(
    "La batería guarda más de diez días de consumo: su capacidad parece estar en Wh o en Ah. Escríbala en kWh, que son Ah × voltios ÷ 1.000.",
    "The battery holds over ten days of demand: its capacity looks like Wh or Ah. Type it in kWh, which is Ah × volts ÷ 1,000.",
)
_DEGRADATION_OF_LIFE = Text(
    "La degradación parece la de toda la garantía. Escriba la de un solo año, como 0,55%.",
    "The degradation looks like that of the whole warranty. Type that of a single year, such as 0.55%.",
)
_LOSSES_ARE_RATIO = Text(
    "Las pérdidas parecen el rendimiento del sistema (PR). Escriba la parte que se pierde, como 14%.",
    "The losses look like the system's performance ratio. Type the share that is lost, such as 14%.",
)


def _mended(name: str, unit: Unit, value: Expr, least: Expr, most: Expr, label: Text = _WOULD_BE) -> Figure:
    """The `value` that an input would have without a slip. It has no answer unless it is from `least` to `most`."""
    return Figure(f"{name}_mended", label, unit, where(all_of(value >= least, value <= most), value, MISSING))


def _bill_doubts(pv: PvSystem, grid: GridBill) -> list[Doubt]:
    cheapest, dearest = _bound["cheapest_tariff"], _bound["dearest_tariff"]
    is_typed = all_of(given(tariff), not_(off_grid))
    of_a_kwh = ratio(tariff, demand_kwh_per_month * (1 + contribution), 0)
    full_price = _bound["least_full_tariff"] / _drift
    # Estrato 3 pays 85% of CU, which no bound could tell from the CU of a cheaper market.
    looks_subsidised = all_of(
        user_class.is_("estrato_1", "estrato_2"),
        subsidy > 0,
        any_of(blank(subsidised_tariff), subsidised_tariff >= tariff),
        tariff >= cheapest,
        tariff < full_price,
    )
    has_negative_credits = all_of(
        total(pv.credited) > 0, in_row(grid.prices.credited, 1) < 0, not_(all_of(is_typed, tariff < cheapest))
    )
    is_mostly_margin = all_of(
        is_typed, tariff >= cheapest, tariff_cv > _bound["most_retail_share"] * tariff, not_(has_negative_credits)
    )
    is_of_a_litre = all_of(off_grid, diesel_kwh_per_gallon < _bound["least_kwh_per_gallon"])
    is_no_gallon = any_of(diesel_price < _bound["cheapest_gallon"], diesel_price > _bound["dearest_gallon"])
    return [
        Doubt(
            "implausible_tariff",
            tariff,
            all_of(is_typed, tariff > dearest),
            _TARIFF_IS_TOTAL,
            _mended("bill_total", COP_PER_KWH, of_a_kwh, full_price, dearest),
        ),
        Doubt("implausible_tariff", tariff, all_of(is_typed, tariff < cheapest), _TARIFF_IS_SMALL),
        Doubt("tariff_looks_subsidised", tariff, all_of(is_typed, looks_subsidised), _TARIFF_IS_SUBSIDISED),
        Doubt("negative_credit_price", tariff_cv, has_negative_credits, _COMPONENTS_TOO_HIGH),
        *(
            Doubt(f"implausible_{price.name}", price, price > dearest, _NOT_OF_A_KWH.format(label=price.label))
            for price in (spot_price, ppa_price, diesel_upkeep)
        ),
        Doubt("implausible_ppa_price", ppa_price, all_of(ppa_price > 0, ppa_price < cheapest), _PPA_IS_SMALL),
        Doubt("implausible_retail_margin", tariff_cv, is_mostly_margin, _MARGIN_IS_LARGE),
        Doubt(
            "implausible_tariff_growth", tariff_growth, tariff_growth > _bound["most_tariff_growth"], _GROWTH_IS_LARGE
        ),
        Doubt("implausible_diesel_yield", diesel_kwh_per_gallon, is_of_a_litre, _YIELD_OF_A_LITRE),
        Doubt("implausible_diesel_price", diesel_price, all_of(off_grid, is_no_gallon), _NOT_OF_A_GALLON),
    ]


def _demand_doubts() -> list[Doubt]:
    lives_there = any_of(is_home, all_of(user_class.is_("none"), is_individual))
    of_a_business = where(user_class.is_("commercial", "official"), _bound["most_shop_demand"], _bound["most_demand"])
    most = otherwise(systems, 1) * where(lives_there, _bound["most_home_demand"], of_a_business)
    least = where(lives_there, _bound["least_home_demand"], _bound["least_demand"])
    mean, label = demand_kwh_per_month, Text("Mayor consumo de un mes", "Largest demand of a month")
    peak = Figure("peak_month_demand", label, _A_MONTH, largest(monthly_demand))
    from_pesos = _mended(
        "demand_in_pesos", _A_MONTH, ratio(mean, tariff * (1 + contribution), 0), least, most, _IF_PESOS
    )
    from_thousands = _mended("demand_in_thousands", _A_MONTH, mean * _bound["thousand"], least, most)
    is_large = all_of(uses_mean_bill, mean > most)
    # A large system that the user sized is evidence of a large demand.
    is_borne_out = all_of(size_is_typed, nominal_kwh > _bound["least_demand_met"] * first_demand)
    is_modest = user_class.is_("estrato_1", "estrato_2", "estrato_3", "estrato_4")
    is_of_a_year = all_of(
        uses_mean_bill, is_modest, not_(is_large), mean > otherwise(systems, 1) * _bound["most_modest_demand"]
    )
    return [
        Doubt("implausible_home_demand", mean, all_of(is_large, lives_there), _DEMAND_IS_PESOS, from_pesos),
        Doubt(
            "implausible_demand",
            mean,
            all_of(is_large, not_(lives_there), not_(is_borne_out)),
            _DEMAND_IS_PESOS,
            from_pesos,
        ),
        Doubt("implausible_home_demand", mean, is_of_a_year, _DEMAND_OF_A_YEAR),
        Doubt("implausible_demand", mean, all_of(uses_mean_bill, mean < least), _DEMAND_IS_SMALL, from_thousands),
        Doubt("implausible_demand", monthly_demand, peak > most, _DEMAND_IS_PESOS, peak, peak),
        Doubt("implausible_demand", monthly_demand, all_of(peak > 0, peak < least), _DEMAND_IS_SMALL, peak, peak),
    ]


def _quotation_doubts() -> list[Doubt]:
    price, cheapest = investment_per_kw, _bound["cheapest_per_kw"]
    dearest = _drift * where(off_grid, _bound["dearest_off_grid_per_kw"], _bound["dearest_per_kw"])
    # With too small a demand any size looks too large, and the demand has a doubt of its own.
    has_demand = all_of(
        given(demand_kwh_per_month), demand_kwh_per_month >= _bound["least_home_demand"], first_demand > 0
    )
    is_oversized = all_of(size_is_typed, has_demand, nominal_kwh > _bound["far_over_demand"] * first_demand)
    larger, smaller = maximum(capacity_kw, rated_kw), minimum(capacity_kw, rated_kw)
    do_not_fit = all_of(given(inverter_kw), given(capacity_kw), larger > _bound["widest_inverter_ratio"] * smaller)
    of_a_kwp = where(size_is_typed, ratio(price, capacity_kw, 0), 0)
    stored = battery_cost_per_kwh
    is_odd = any_of(all_of(stored > 0, stored < _bound["least_battery_price"]), stored > _bound["most_battery_price"])
    holds_too_much = all_of(first_demand > 0, battery_kwh > _bound["largest_battery"] * first_demand)
    return [
        Doubt(
            "implausible_price_per_kw",
            price,
            all_of(given(price), price < cheapest),
            _PRICE_IS_SMALL,
            _mended("price_per_watt", COP_PER_KWP, price * _bound["thousand"], cheapest, dearest),
        ),
        Doubt(
            "implausible_price_per_kw",
            price,
            price > dearest,
            _PRICE_IS_WHOLE,
            _mended("whole_price", COP_PER_KWP, of_a_kwp, cheapest, dearest),
        ),
        Doubt("implausible_size", capacity_kw, is_oversized, _SIZE_IN_WATTS),
        Doubt("implausible_inverter", inverter_kw, do_not_fit, _INVERTERS_DO_NOT_FIT),
        Doubt("implausible_battery_price", stored, is_odd, _BATTERY_PRICE),
        Doubt("implausible_battery_size", battery_kwh, holds_too_much, _BATTERY_SIZE),
        Doubt(
            "implausible_degradation",
            degradation_yearly,
            degradation_yearly > _bound["most_degradation"],
            _DEGRADATION_OF_LIFE,
        ),
        Doubt("implausible_losses", system_losses, system_losses > _bound["most_losses"], _LOSSES_ARE_RATIO),
    ]


class SolarSlips(Component):
    """The doubts about a system `pv` and its `grid` bill."""

    def __init__(self, pv: PvSystem, grid: GridBill) -> None:
        self.checks = [*_demand_doubts(), *_bill_doubts(pv, grid), *_quotation_doubts()]
