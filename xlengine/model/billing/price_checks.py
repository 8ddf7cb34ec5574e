"""The prices that a solar study must have to value its energy, and those that it has to no purpose."""

from xlengine.formula import Figure, all_of, any_of, blank, not_, total
from xlengine.model.billing.tariff import has_components, has_level, knows_network, level_is_incomplete
from xlengine.model.billing.tariff_inputs import (
    NETWORK,
    SHARES,
    TARIFFS,
    diesel_kwh_per_gallon,
    diesel_price,
    mc_price,
    spot_price,
    tariff,
    tariff_g,
    voltage_level,
)
from xlengine.model.core.checks import Check, error, needed, warning
from xlengine.model.core.sources import is_users_own
from xlengine.model.solar.profiles import uses_hourly_spot, uses_profiles
from xlengine.model.solar.pv import PvSystem
from xlengine.model.solar.system_size import connection, export_allowed, has_credit, is_large, may_export, off_grid
from xlengine.model.solar.yearly_energy import self_consumption_kwh, surplus_credit_kwh, surplus_spot_kwh
from xlengine.text import Text
from xlengine.units import FLAG

_types_credits, _types_sales = surplus_credit_kwh > 0, surplus_spot_kwh > 0
_types_surplus = all_of(not_(uses_profiles), any_of(_types_credits, _types_sales))
_exports_as_typed = all_of(not_(uses_profiles), may_export)
_only_sells = all_of(not_(uses_profiles), self_consumption_kwh <= 0, surplus_credit_kwh <= 0, _types_sales)
_sells_as_typed = any_of(_types_sales, all_of(_types_credits, not_(has_credit)))
_has_no_other_sale_price = all_of(blank(mc_price), not_(uses_hourly_spot))
_may_have_credits = Figure(
    "may_have_credits",
    Text("Puede tener excedentes tipo 1", "May have type 1 surplus"),
    FLAG,
    all_of(may_export, any_of(uses_profiles, _types_credits)),
    group=TARIFFS,
)
_is_large_with_no_table = all_of(is_large, has_credit, not_(has_level))
_needs_g = all_of(_is_large_with_no_table, not_(knows_network), blank(SHARES[tariff_g]))
_OFF_GRID = Text("para valorar un sistema aislado", "to value an off-grid system")
_ALL_FOUR = Text(
    "junto con los otros componentes de red (T, D, PR y R)", "with the other network components (T, D, PR and R)"
)
_FOR_LARGE = Text(
    "para los excedentes tipo 1 de un sistema de más de 100 kW", "for the type 1 surplus of a system above 100 kW"
)


def price_checks(pv: PvSystem) -> list[Check]:
    """Typed totals and profiles have separate checks, since what profiles sell is known only from the split of `pv`."""
    return [
        needed(
            tariff,
            all_of(not_(off_grid), not_(has_components), not_(_only_sells)),
            Text("para valorar la energía", "to value the energy"),
        ),
        needed(
            spot_price,
            all_of(_exports_as_typed, _has_no_other_sale_price, _sells_as_typed),
            Text(
                "para los excedentes tipo 2, y para todos sobre 1 MW",
                "for type 2 surplus, and for all surplus above 1 MW",
            ),
        ),
        needed(
            spot_price,
            all_of(uses_profiles, _has_no_other_sale_price, total(pv.sold) > 0),
            Text(
                "porque hay meses con energía para vender, y no hay precios por hora",
                "because some months have energy to sell, and there are no hourly prices",
            ),
            "profiles",
        ),
        needed(tariff_g, all_of(_exports_as_typed, _types_credits, _needs_g), _FOR_LARGE),
        needed(tariff_g, all_of(uses_profiles, _needs_g, total(pv.credited) > 0), _FOR_LARGE, "profiles"),
        *(
            needed(part, all_of(_may_have_credits, _is_large_with_no_table, knows_network), _ALL_FOUR)
            for part in NETWORK
        ),
        error(
            "voltage_level_incomplete",
            voltage_level,
            level_is_incomplete,
            Text(
                "A la fila de este nivel le faltan componentes. Escriba G, T, D, Cv, PR y R en la hoja «Por nivel», o deje el nivel en blanco.",
                "This level's row lacks some components. Type G, T, D, Cv, PR and R on the “By level” sheet, or leave the level blank.",
            ),
        ),
        warning(
            "spot_price_unused",
            spot_price,
            all_of(uses_hourly_spot, is_users_own(spot_price)),
            Text(
                "Hay precios de bolsa por hora, así que el precio único no se usó. Bórrelo.",
                "There are hourly spot prices, so the single price was not used. Clear it.",
            ),
        ),
        needed(diesel_price, off_grid, _OFF_GRID),
        needed(diesel_kwh_per_gallon, off_grid, _OFF_GRID),
        error(
            "surplus_not_allowed",
            export_allowed,
            all_of(not_(off_grid), not_(may_export), _types_surplus),
            Text(
                "Un sistema que no puede entregar a la red no tiene excedentes. Bórrelos en la hoja «Energía», o elija «Sí».",
                "A system that may not export has no surplus. Clear it on the “Energy” sheet, or choose “Yes”.",
            ),
        ),
        error(
            "surplus_off_grid",
            connection,
            all_of(off_grid, _types_surplus),
            Text(
                "Un sistema aislado no entrega excedentes. Bórrelos en la hoja «Energía», o elija «Conectado a la red».",
                "An off-grid system exports no surplus. Clear it on the “Energy” sheet, or choose “On grid”.",
            ),
        ),
    ]
