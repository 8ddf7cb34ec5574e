"""A solar system that supplies its owner, as in Ortega Diaz and Medina Raigoza (2021)."""

from functools import cache

from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.billing.monthly_bill import MonthlyBill
from xlengine.model.billing.user_class import subsistence_kwh
from xlengine.model.core.doubts import Doubts
from xlengine.model.core.general_data import GeneralData
from xlengine.model.core.kind import Kind
from xlengine.model.core.ledger import Ledger, Nature, Subtotal
from xlengine.model.core.outline import Figures
from xlengine.model.core.sources import Sources
from xlengine.model.core.timeline import Years
from xlengine.model.costs.capex import Capex
from xlengine.model.costs.opex import Opex, Salvage
from xlengine.model.costs.reference_plant import ReferencePlant
from xlengine.model.costs.replacements import Replacements
from xlengine.model.financing.cost_of_capital import CostOfCapital
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.instalments import Instalments
from xlengine.model.financing.lease import Lease
from xlengine.model.financing.loan import Loan
from xlengine.model.financing.ppa import Ppa
from xlengine.model.quoting.battery_value import BatteryValue
from xlengine.model.quoting.sizing import SizeChoice
from xlengine.model.quoting.slips import SolarSlips
from xlengine.model.quoting.solar_checks import SolarChecks
from xlengine.model.quoting.starter import SolarStarter
from xlengine.model.results.cash_tables import YearlyTables
from xlengine.model.results.comparison import Comparison
from xlengine.model.results.dollars import Dollars
from xlengine.model.results.incentive_values import IncentiveValues
from xlengine.model.results.lender import Lender
from xlengine.model.results.statements import Statements
from xlengine.model.results.tax_saved import TaxSaved
from xlengine.model.results.thesis import Thesis
from xlengine.model.results.verdict import Indicators
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.model.solar.battery import Battery
from xlengine.model.solar.profiles import uses_estimate
from xlengine.model.solar.pv import PvSystem
from xlengine.model.solar.yield_estimate import YieldEstimate
from xlengine.model.tax.capex_taxes import TaxesByItem
from xlengine.model.tax.incentives import IncentiveRules
from xlengine.text import Text

_OTHER_FIGURES = Text("Otras cifras", "Other figures")


@cache
def kind() -> Kind:
    years = Years()
    ledger = Ledger(years, Subtotal("energy_value", Text("Valor de la energía", "Value of the energy"), Nature.SALES))
    components = [
        pv := PvSystem(ledger, subsistence_kwh),
        grid := GridBill(ledger, pv),
        MonthlyBill(pv, grid.tariff),
        Capex(ledger),
        battery := Battery(ledger, pv),
        taxes := TaxesByItem(ledger),
        Opex(ledger),
        Replacements(ledger),
        Salvage(ledger),
        loan := Loan(ledger),
        Instalments(loan),
        lease := Lease(ledger, loan),
        SolarSlips(pv, grid),
        SolarChecks(ledger, pv),
        doubts := Doubts(kind),
        CostOfCapital(years),
        rules := IncentiveRules(ledger, vat=taxes.vat),
        ppa := Ppa(ledger, rules),
        accounts := Accounts(ledger, loan, rules, recommends_schedule=True),
        coverage := Coverage(ledger, loan, accounts.equity_tax.net),
        YearlyTables(accounts),
        indicators := Indicators(accounts, coverage, doubts.exist, Figures(_OTHER_FIGURES, [grid.first_year])),
        Thesis(accounts, doubts.exist),
        saved := TaxSaved(accounts, taxes),
        IncentiveValues(accounts, saved),
        ways := WaysToPay(accounts, grid.backup, lease, ppa),
        Comparison(accounts, ways, lease, ppa),
        YieldEstimate(uses_estimate, accounts.project.npv, on_a_roof=True),
        BatteryValue(battery, accounts.project.npv),
        SizeChoice(),
        Lender(accounts, coverage),
        Statements(accounts),
        Dollars(accounts),
        SolarStarter(),
        Sources(),
        ReferencePlant(),
    ]
    title = Text("Proyecto solar", "Solar project")
    return Kind("solar", title, kind, ledger, [GeneralData(ledger), *components], indicators.verdict)
