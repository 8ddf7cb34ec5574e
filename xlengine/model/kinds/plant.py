"""A generator that sells its energy, month by month, as in Niño-Herrera, Micán and Manotas-Duque (2025)."""

from functools import cache

from xlengine.model.core.construction import Construction, construction_months
from xlengine.model.core.doubts import Doubts
from xlengine.model.core.general_data import GeneralData
from xlengine.model.core.kind import Kind
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.months import Months
from xlengine.model.core.sources import Sources
from xlengine.model.costs.capex import Capex
from xlengine.model.costs.opex import Opex, Salvage
from xlengine.model.costs.reference_plant import ReferencePlant
from xlengine.model.costs.replacements import Replacements
from xlengine.model.financing.cost_of_capital import CostOfCapital
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan import Loan
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.plants.contract import Contract, energy_price, energy_price_usd, spot_price
from xlengine.model.plants.monthly_output import (
    MonthlyOutput,
    VariableOpex,
    is_hydro,
    opex_per_average_kw_day,
    was_estimated,
)
from xlengine.model.plants.sector_charges import SectorCharges
from xlengine.model.plants.slips import PlantSlips
from xlengine.model.plants.transfers import TransferRate, Transfers
from xlengine.model.results.cash_tables import MonthlyTables, outlay_figures
from xlengine.model.results.dnpv import Dnpv
from xlengine.model.results.dollars import Dollars
from xlengine.model.results.lcoe import LevelisedCost
from xlengine.model.results.lender import Lender
from xlengine.model.results.statements import Statements
from xlengine.model.results.tax_saved import TaxSaved
from xlengine.model.results.verdict import Indicators
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.model.solar.yield_estimate import YieldEstimate
from xlengine.model.tax.capex_taxes import TaxesByItem
from xlengine.model.tax.hydro_law import HydroLaw
from xlengine.model.tax.incentives import IncentiveRules
from xlengine.model.tax.monthly_settlement import PaperConventions, by_month
from xlengine.text import Text


@cache
def kind() -> Kind:
    months = Months(Construction(construction_months, Text("Mes", "Month")))
    ledger = Ledger(months)
    components = [
        output := MonthlyOutput(ledger, months),
        Contract(ledger, months),
        PlantSlips(energy_price, spot_price),
        hydro := HydroLaw(months.years, is_hydro),
        Capex(ledger),
        taxes := TaxesByItem(ledger),
        VariableOpex(ledger),
        Opex(ledger, opex_per_average_kw_day),
        SectorCharges(ledger),
        Replacements(ledger),
        Salvage(ledger),
        loan := Loan(ledger),
        conventions := PaperConventions(
            months, rules := IncentiveRules(ledger, hydro=hydro, by_month=by_month), has_loan
        ),
        transfers := TransferRate(months),
        Transfers(ledger, transfers),
        CostOfCapital(months.years),
        doubts := Doubts(kind),
        rules,
        accounts := Accounts(ledger, loan, rules, conventions),
        coverage := Coverage(ledger, loan, accounts.equity_tax.net),
        TaxSaved(accounts, taxes),
        WaysToPay(accounts),
        MonthlyTables(accounts),
        lcoe := LevelisedCost(accounts),
        YieldEstimate(was_estimated, accounts.project.npv, on_a_roof=False),
    ]
    dnpv = Dnpv(accounts, output)
    indicators = Indicators(
        accounts, coverage, doubts.exist, lcoe.block, outlay_figures(ledger), output.figures, more=dnpv.headline
    )
    for_a_bank = [Lender(accounts, coverage), Statements(accounts), Dollars(accounts, energy_price_usd)]
    components = [
        GeneralData(ledger),
        *components,
        indicators,
        dnpv,
        *for_a_bank,
        Sources(),
        ReferencePlant(may_be_hydro=True),
    ]
    return Kind("plant", Text("Planta de generación", "Generating plant"), kind, ledger, components, indicators.verdict)
