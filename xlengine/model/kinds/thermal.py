"""A coal or gas plant, year by year: equations 1 to 13 of Ramírez-Quintero, Martínez-Ruiz and Manotas-Duque (2024).

The equations are the reliability payment (2), spot sales (3), revenue (4, 5), O&M (6, 7), fuel burnt (8) and paid for
(9, 10), the carbon tax (11), the free cash flow (12) and the LCOE (13); the first is the CAPM. Four are corrected:

- (3) cannot go below 0.
- (5) adds the two revenues, since the paper's mean price divides by zero when nothing is sold.
- (8) compounds from the initial heat rate.
- (12) deducts depreciation before tax, and then adds it back.

The minimum tax is left out, as there are no incentives for it to take back. So is the carbon tax's ceiling of 3 UVT a
tonne of CO₂, which is over a century away.
"""

from functools import cache

from xlengine.model.core.construction import Construction, construction_years
from xlengine.model.core.doubts import Doubts
from xlengine.model.core.general_data import GeneralData
from xlengine.model.core.kind import Kind
from xlengine.model.core.ledger import Ledger, Nature, Subtotal
from xlengine.model.core.sources import Sources
from xlengine.model.core.timeline import Years
from xlengine.model.costs.capex import Capex
from xlengine.model.costs.opex import Opex, Salvage
from xlengine.model.costs.reference_plant import ReferencePlant
from xlengine.model.costs.replacements import Replacements
from xlengine.model.financing.cost_of_capital import CostOfCapital
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.instalments import Instalments
from xlengine.model.financing.loan import Loan
from xlengine.model.plants.fuel import Fuel
from xlengine.model.plants.market import Market, contract_price, spot_price
from xlengine.model.plants.slips import PlantSlips
from xlengine.model.plants.thermal_costs import FuelUse, ThermalUpkeep, WorkingCapital
from xlengine.model.plants.transfers import TransferRate, Transfers
from xlengine.model.results.cash_tables import YearlyTables, outlay_figures
from xlengine.model.results.dollars import Dollars
from xlengine.model.results.lcoe import LevelisedCost
from xlengine.model.results.lender import Lender
from xlengine.model.results.statements import Statements
from xlengine.model.results.verdict import Indicators
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.model.tax.capex_taxes import TaxesOnTotal
from xlengine.model.tax.ordinary_rules import OrdinaryDepreciation, OrdinaryRules
from xlengine.text import Text


@cache
def kind() -> Kind:
    years = Years(Construction(construction_years, Text("Año", "Year")))
    production = Subtotal("production_costs", Text("Costos de producción", "Production costs"), Nature.PRODUCTION_COST)
    ledger = Ledger(years, production)
    fuel, transfers = Fuel(years), TransferRate(years)
    components = [
        market := Market(ledger, fuel, transfers),
        fuel,
        PlantSlips(spot_price, contract_price),
        Capex(ledger, taxed_by_item=False),
        TaxesOnTotal(ledger),
        Opex(ledger),
        ThermalUpkeep(ledger, market, fuel),
        fuel_use := FuelUse(ledger, fuel),
        Replacements(ledger),
        Salvage(ledger),
        depreciation := OrdinaryDepreciation(ledger),
        loan := Loan(ledger),
        Instalments(loan),
        transfers,
        Transfers(ledger, transfers),
        WorkingCapital(ledger, fuel_use.cost),
        CostOfCapital(years),
        doubts := Doubts(kind),
        rules := OrdinaryRules(years, depreciation.amount),
        accounts := Accounts(ledger, loan, rules),
        coverage := Coverage(ledger, loan, accounts.equity_tax.net),
        WaysToPay(accounts),
        YearlyTables(accounts, against_costs=True),
        lcoe := LevelisedCost(accounts, itemised=True),
        indicators := Indicators(accounts, coverage, doubts.exist, lcoe.block, outlay_figures(ledger), market.figures),
        Lender(accounts, coverage, has_yield=False),
        Statements(accounts),
        Dollars(accounts),
        Sources(),
        ReferencePlant(),
    ]
    title = Text("Planta térmica", "Thermal plant")
    return Kind("thermal", title, kind, ledger, [GeneralData(ledger), *components], indicators.verdict)
