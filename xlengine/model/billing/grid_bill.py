"""What a solar system saves its owner each year: the tariff avoided, the two types of surplus, or the diesel not burnt."""

from typing import NamedTuple

from xlengine.formula import Label, Line, Steps, given, in_row, where
from xlengine.law.self_generation import CREDIT_LIMIT
from xlengine.model.billing import tariff_inputs
from xlengine.model.billing.price_checks import price_checks
from xlengine.model.billing.tariff import Tariff, sale_price
from xlengine.model.billing.tariff_inputs import backup_charge, diesel_price, spot_price, tariff, tariff_growth
from xlengine.model.billing.user_class import subsidy_checks
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.general import months_per_year
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.solar.energy_split import SALE_PRICE
from xlengine.model.solar.profiles import uses_hourly_spot, uses_profiles
from xlengine.model.solar.pv import PvSystem, projection_page
from xlengine.model.solar.system_size import has_credit
from xlengine.series.bill import saved_by_credit, saved_by_self_consumption
from xlengine.text import Text
from xlengine.units import COP, COP_PER_KWH

_SAVINGS = Text("Ahorro por autoconsumo", "Savings from self-consumption")
_CREDITS = Text("Valor de los excedentes tipo 1", "Value of type 1 surplus")
_SALES = Text("Valor de los excedentes tipo 2", "Value of type 2 surplus")
_LABELS = {
    "avoided_price": Label(Text("Tarifa evitada", "Tariff avoided"), COP_PER_KWH),
    "sale_price": Label(Text("Precio tipo 2", "Type 2 price"), COP_PER_KWH),
    "credit_price": Label(Text("Precio tipo 1", "Type 1 price"), COP_PER_KWH, CREDIT_LIMIT.reference),
    "first_year_value": Label(Text("Ahorro y excedentes del año 1", "Savings and surplus in year 1"), COP),
    "listed_unit_cost": Label(tariff.label, COP_PER_KWH),
    "first_sale_price": Label(SALE_PRICE, COP_PER_KWH),
}


class Prices(NamedTuple):
    """What a kWh is worth to the owner in each year, by where it goes, in COP/kWh."""

    self_consumed: Line
    credited: Line
    sold: Line


class GridBill(Component):
    """Posts each year's kWh of the system `pv` at their `prices`, as in Ortega Diaz and Medina Raigoza (2021).

    Each price is what the bill falls by for one such kWh, so together they make the bill without the system less the bill
    with it. The backup charge is posted apart, as upkeep.
    """

    inputs = (tariff_inputs.PAGE, tariff_inputs.LEVEL_PAGE)
    assumptions = (tariff, tariff_growth, spot_price, diesel_price, tariff_inputs.diesel_kwh_per_gallon)
    yearly = (tariff_growth, tariff, spot_price, diesel_price)

    def __init__(self, ledger: Ledger, pv: PvSystem) -> None:
        years, split = ledger.time.years, pv.split
        steps = Steps(_LABELS, years.axis)
        line, figure = steps.line, steps.figure
        self.tariff = Tariff(years)
        terms, indexed = self.tariff.terms, self.tariff.indexed

        # With yearly totals nobody knows which kWh were subsidised, so all are taken to be: the least favourable case.
        subsidised_use = where(uses_profiles, split.subsidised_self_consumption, 1)
        subsidised_credit = where(uses_profiles, split.subsidised_credit, 1)
        avoided = line("avoided_price", indexed(saved_by_self_consumption(terms, subsidised_use)))
        sold = line("sale_price", indexed(sale_price(split.sale_price)))
        # Above 1 MW there is no credit, so what was typed as type 1 surplus is sold too.
        credited = line("credit_price", where(has_credit, indexed(saved_by_credit(terms, subsidised_credit)), sold))
        self.prices = Prices(avoided, credited, sold)

        ledger.post("savings", _SAVINGS, Nature.SALES, pv.self_consumed * avoided)
        ledger.post("surplus_credit", _CREDITS, Nature.SALES, pv.credited * credited)
        ledger.post("surplus_spot", _SALES, Nature.SALES, pv.sold * sold)
        backup = years.indexed(terms.backup_charge * months_per_year)
        self.backup = ledger.post("backup", backup_charge.label, Nature.UPKEEP, backup, backup_charge)
        self.first_year = figure("first_year_value", lambda: in_row(ledger.line(Nature.SALES), 1))

        first_unit_cost = in_row(self.tariff.unit_cost, 1)
        self.results = [projection_page(years, [self.tariff.index, years.cost_index, *self.prices], if_read=True)]
        self.checks = [*price_checks(pv), *subsidy_checks(first_unit_cost)]
        # A price that comes from a table or a series has no cell to vary, so these two stand for it. Otherwise they are 0.
        from_table = figure("listed_unit_cost", where(given(tariff), 0, first_unit_cost))
        from_hours = figure("first_sale_price", where(uses_hourly_spot, in_row(split.sale_price, 1), 0))
        self.drivers = [
            *(Driver(known.name, known) for known in (tariff, spot_price, diesel_price)),
            Driver("unit_cost", from_table, [self.tariff.unit_cost]),
            Driver("sale_price", from_hours, [split.sale_price]),
        ]
