"""What a careful reviewer would ask about a solar study."""

from xlengine.formula import (
    ALWAYS,
    NEVER,
    Axis,
    Expr,
    Figure,
    all_of,
    any_of,
    at,
    band_of,
    blank,
    constant,
    given,
    in_row,
    not_,
    ratio,
    total,
    where,
)
from xlengine.model.billing.tariff import has_level
from xlengine.model.billing.tariff_inputs import SHARES, tariff_cv
from xlengine.model.billing.user_class import is_home, subsidy, user_class
from xlengine.model.core.checks import EVERYTHING, Check, error, warning
from xlengine.model.core.component import Component
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import capacity_kw
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.omissions import Omission
from xlengine.model.core.sources import is_starting_value
from xlengine.model.costs.opex import opex, opex_share, opex_usd
from xlengine.model.quoting.sizing import size_is_typed
from xlengine.model.solar.profiles import (
    demand_is_hourly,
    demand_shape,
    generation_capacity_kw,
    uses_estimate,
    uses_profiles,
)
from xlengine.model.solar.pv import PvSystem, nominal_kwh, specific_yield
from xlengine.model.solar.site_inputs import tilt
from xlengine.model.solar.system_size import (
    credit_limit,
    has_credit,
    is_large,
    may_export,
    off_grid,
    rated_kw,
    small_limit,
    system_kw,
    systems,
)
from xlengine.model.solar.yearly_energy import self_consumption_kwh
from xlengine.model.tax.rules import is_individual, is_taxed, tax_mode, taxes_profit, taxpayer
from xlengine.text import Text
from xlengine.units import KW, KWH_PER_YEAR, NO_UNIT, PERCENT_PER_YEAR, RATIO

_GUIDE = Text("Guía de OPEX (tabla 17 de la tesis)", "OPEX guide (the thesis's Table 17)")
_bands = Axis("opex_band", _GUIDE, lambda _: 3)
_above = _bands.data("opex_band_above", Text("Capacidad mayor que", "Capacity above"), KW, [0, 50, 100], _GUIDE)
_least = _bands.data("opex_band_least", Text("Desde", "From"), PERCENT_PER_YEAR, [0.03, 0.02, 0.012], _GUIDE)
_most = _bands.data("opex_band_most", Text("Hasta", "To"), PERCENT_PER_YEAR, [0.04, 0.03, 0.012], _GUIDE)
_band = Figure(
    "opex_band_row",
    Text("Fila de la guía", "Row of the guide"),
    NO_UNIT,
    band_of(capacity_kw, _above),
    group=_GUIDE,
)
# The guide is a rule of thumb, and its last band is a single figure.
_slack = constant("opex_slack", Text("Holgura frente a la guía de OPEX", "Slack around the OPEX guide"), RATIO, 1.5)
_lowest_yield = constant(
    "lowest_yield", Text("Menor producción creíble", "Lowest credible yield"), specific_yield.unit, 700
)
_highest_yield = constant(
    "highest_yield", Text("Mayor producción creíble", "Highest credible yield"), specific_yield.unit, 2300
)
_least_possible = constant(
    "least_possible_yield", Text("Menor producción posible", "Lowest possible yield"), specific_yield.unit, 10
)
_most_possible = constant(
    "most_possible_yield", Text("Mayor producción posible", "Highest possible yield"), specific_yield.unit, 3200
)
_just_over = constant(
    "just_over_limit", Text("Margen de «apenas sobre 100 kW»", "Margin of “just over 100 kW”"), RATIO, 1.2
)
_home_kwh = constant(
    "home_sized_kwh", Text("Generación de un hogar grande", "Generation of a large home"), KWH_PER_YEAR, 20_000
)


def _yield_is_outside(least: Figure, most: Figure) -> Expr:
    return where(given(specific_yield), any_of(specific_yield < least, specific_yield > most), NEVER)


def _yield_checks() -> list[Check]:
    """An odd yield is a slip in the energy that the user gave, or else comes of how the panels are placed."""
    is_odd = _yield_is_outside(_lowest_yield, _highest_yield)
    given_wrong = Text(
        "La energía no cuadra con la capacidad: lo razonable va de 700 a 2.300 kWh por kWp al año. Escriba los kWh de un año, no los de un mes, y la capacidad en kWp.",
        "The energy does not fit the capacity: 700 to 2,300 kWh per kWp a year is credible. Type a year's kWh, not a month's, and the capacity in kWp.",
    )
    of_another_size = Text(
        "La generación no cuadra con la capacidad: lo razonable va de 700 a 2.300 kWh por kWp al año. Escriba la capacidad en kWp, y revise que la generación esté en kWh.",
        "The generation does not fit the capacity: 700 to 2,300 kWh per kWp a year is credible. Type the capacity in kWp, and check that the generation is in kWh.",
    )
    estimated = Text(
        "La producción estimada es inusual: lo razonable va de 700 a 2.300 kWh por kWp al año. Revise la inclinación, la orientación y los datos de radiación.",
        "The estimated yield is unusual: 700 to 2,300 kWh per kWp a year is credible. Check the tilt, the azimuth and the data on the sun.",
    )
    # A system that may not export uses only part of what it makes.
    is_unexplained = any_of(may_export, nominal_kwh > _lowest_yield * capacity_kw)
    code, has_series = "implausible_yield", all_of(uses_profiles, not_(uses_estimate))
    return [
        Doubt(
            code, self_consumption_kwh, all_of(not_(uses_profiles), is_odd, is_unexplained), given_wrong, specific_yield
        ),
        Doubt(code, capacity_kw, all_of(has_series, is_odd), of_another_size, specific_yield),
        warning(code, tilt, all_of(uses_profiles, uses_estimate, is_odd), estimated, specific_yield, EVERYTHING),
    ]


def _taxed_as_company() -> Omission:
    """A small system whose owner is not stated is as likely to be a home's or a school's as a company's."""
    is_company = all_of(given(taxpayer), not_(is_individual))
    may_be_home = any_of(is_home, all_of(user_class.is_("none"), any_of(is_individual, nominal_kwh <= _home_kwh)))
    message = Text(
        "El ahorro tributa como el de una empresa. El de un hogar, un colegio o una entidad pública no paga renta: elija «Sin impuesto» (opción con la que se estimó el efecto) o «Solo beneficios». Si es una empresa, elija el tipo de contribuyente o de usuario.",
        "The savings are taxed as a company's. Those of a home, a school or a public body are not: choose “No tax”, with which this was measured, or “Benefits only”. If it is a company, choose the taxpayer or the class of user.",
    )
    when = all_of(taxes_profit, any_of(user_class.is_("official"), all_of(not_(is_company), may_be_home)))
    return Omission("taxed_as_company", tax_mode, when, {is_taxed: 0, taxes_profit: 0}, message)


class SolarChecks(Component):
    """Warnings about the O&M in the `ledger`, and the size and yield of `pv`."""

    omissions = (_taxed_as_company(),)

    def __init__(self, ledger: Ledger, pv: PvSystem) -> None:
        label = Text("OPEX del año 1 sobre la inversión", "Year 1 OPEX over the investment")
        upkeep = ledger.line(Nature.UPKEEP)
        first_year = ratio(in_row(upkeep, 1), ledger.asset_cost, 0)
        share = Figure("first_opex_share", label, PERCENT_PER_YEAR, first_year, group=_GUIDE)
        too_little, too_much = all_of(share > 0, share * _slack < at(_least, _band)), share > at(_most, _band) * _slack
        is_our_guess = all_of(is_starting_value(opex_share), blank(opex), blank(opex_usd))
        has_credits = total(pv.credited) > 0
        self.checks = [
            warning(
                "savings_untaxed",
                tax_mode,
                all_of(tax_mode.is_("benefits_only"), not_(is_individual)),
                Text(
                    "Como en la tesis, se cuentan los beneficios pero el ahorro no tributa. Una empresa que compra menos energía deduce menos: elija «Empresa» para ver su VPN real.",
                    "As in the thesis, the benefits count but savings are not taxed. A company that buys less power deducts less: choose “Company” to see its real NPV.",
                ),
                stake={taxes_profit: ALWAYS},
            ),
            warning(
                "opex_outside_guide",
                opex_share,
                all_of(given(capacity_kw), not_(is_our_guess), any_of(too_little, too_much)),
                Text(
                    "El OPEX se aleja de lo usual según Ortega Diaz y Medina Raigoza (2021): 3 a 4% hasta 50 kWp, 2 a 3% hasta 100 kWp y 1,2% por encima. Verifíquelo.",
                    "OPEX is far from what Ortega Diaz and Medina Raigoza (2021) find usual: 3 to 4% up to 50 kWp, 2 to 3% up to 100 kWp and 1.2% above. Check it.",
                ),
                share,
                stake={upkeep: ledger.time.indexed(at(_most, _band) * ledger.asset_cost)},
            ),
            warning(
                "daily_shape_assumed",
                demand_shape,
                all_of(
                    uses_profiles,
                    not_(demand_is_hourly),
                    demand_shape.is_("home"),
                    not_(is_home),
                    not_(user_class.is_("none")),
                ),
                Text(
                    "El usuario no es una vivienda, pero su consumo se repartió en horas como el de un hogar, y de eso depende el autoconsumo. Elija su forma diaria, o dé el consumo por hora.",
                    "The user is not a home, but the demand was spread over the hours as a home's is, and self-consumption depends on that. Choose its daily shape, or give the demand by hour.",
                ),
            ),
            error(
                "impossible_yield",
                generation_capacity_kw,
                all_of(
                    uses_profiles,
                    not_(uses_estimate),
                    nominal_kwh > 0,
                    _yield_is_outside(_least_possible, _most_possible),
                ),
                Text(
                    "Ningún panel da esa energía. Si la generación está en Wh o en MWh, pásela a kWh; si es de un sistema de otro tamaño, escriba aquí su capacidad.",
                    "No panel gives that energy. If the generation is in Wh or MWh, put it in kWh; if it is that of a system of another size, type its capacity here.",
                ),
                specific_yield,
            ),
            *_yield_checks(),
            warning(
                "just_over_100_kw",
                capacity_kw,
                all_of(has_credits, size_is_typed, is_large, system_kw <= small_limit.used * _just_over),
                Text(
                    "El sistema apenas pasa de 100 kW, y por eso sus excedentes tipo 1 valen cerca de la mitad. El límite se mide con la potencia de los inversores, no con la de los paneles: escríbala, o evalúe 100 kW.",
                    "The system is just over 100 kW, which about halves the price of its type 1 surplus. The inverters count, not the panels: type their rating, or try 100 kW.",
                ),
                system_kw,
                stake={is_large: NEVER},
            ),
            warning(
                "system_split",
                systems,
                all_of(
                    not_(off_grid),
                    any_of(
                        all_of(not_(is_large), rated_kw > small_limit.used),
                        all_of(has_credit, rated_kw > credit_limit.used),
                    ),
                ),
                Text(
                    "El proyecto queda bajo el límite de 100 kW o de 1 MW solo porque son varios sistemas. La CREG 174 prohíbe fraccionar uno, so pena de desconexión: confirme que son independientes.",
                    "The project is under the 100 kW or 1 MW limit only because it is several systems. CREG 174 forbids splitting one, on pain of disconnection: confirm that they are separate.",
                ),
                rated_kw,
                stake=EVERYTHING,
            ),
            warning(
                "no_credit_above_1_mw",
                capacity_kw,
                all_of(has_credits, not_(has_credit)),
                Text(
                    "Por encima de 1 MW por sistema no hay crédito de energía: los excedentes tipo 1 se valoraron a precio de bolsa.",
                    "Above 1 MW a system there is no energy credit: type 1 surplus was valued at the spot price.",
                ),
                system_kw,
            ),
            warning(
                "capacity_unknown",
                capacity_kw,
                all_of(has_credits, rated_kw <= 0),
                Text(
                    "Sin la capacidad, los excedentes tipo 1 se valoraron como de un sistema de hasta 100 kW. Escríbala.",
                    "With no capacity, type 1 surplus was valued as for a system up to 100 kW. Type it in.",
                ),
            ),
            warning(
                "retail_margin_blank",
                tariff_cv,
                all_of(has_credits, not_(is_large), not_(has_level), blank(tariff_cv), blank(SHARES[tariff_cv])),
                Text(
                    "Sin el Cv, los excedentes tipo 1 se valoraron al CU completo. Tómelo de la factura.",
                    "With no Cv, type 1 surplus was valued at the full CU. Take it from the bill.",
                ),
                stake={tariff_cv: tariff_cv.example},
            ),
            warning(
                "subsidy_assumed",
                user_class,
                all_of(subsidy > 0, not_(uses_profiles)),
                Text(
                    "Sin el consumo de cada mes, se supuso que toda la energía ahorrada era subsidiada, que es el caso menos favorable. Use la hoja «Por mes».",
                    "Without each month's demand, all the energy saved was taken as subsidised, which is the least favourable case. Use the “By month” sheet.",
                ),
            ),
        ]
