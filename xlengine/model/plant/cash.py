"""The plant's money: costs, margin, tax, and the two views."""

from xlengine.model.blocks import tax as income_tax
from xlengine.model.blocks.generator import TRANSFERS, hours_per_day, transfers_share
from xlengine.model.blocks.loan import Coverage
from xlengine.model.blocks.replacements import Replacements, replacement_cost, replacement_year
from xlengine.model.blocks.upkeep import UPKEEP, fixed_upkeep, opex, opex_share, opex_usd, salvage_in
from xlengine.model.components.capex import outlay
from xlengine.model.core.general import salvage_share
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.plant.debt import MonthlyLoan
from xlengine.model.plant.energy import generated, sales
from xlengine.model.plant.tax import MonthlyTax, deducts_interest
from xlengine.model.plant.timeline import CLOCK, CONSTRUCTION, MONTHS, YEARS, annual, monthly
from xlengine.model.reports.views import INVESTMENT, MARGIN, RUNNING_COSTS, Accounts, LevelisedCost
from xlengine.text import Text, same
from xlengine.units import COP, Unit

opex_per_average_kw_day = Number(
    "opex_per_average_kw_day",
    Text("Costo por kW medio y por día", "Cost per average kW and day"),
    Unit(Text("COP/kW-día", "COP/kW-day"), decimals=2, spellings=("$", "cop")),
    Text(
        "En el mes 1. El kW medio es la generación diaria entre 24: equivale a 24 veces el costo por kWh.",
        "In month 1. The average kW is daily generation over 24, so this is 24 times the cost per kWh.",
    ),
    example=848.69,
)
OPEX_PAGE = Page(
    same("OPEX"),
    Text(
        "Costos de operar y mantener la planta. Los que llene se suman.",
        "The costs of running and keeping the plant. Those you fill in add up.",
    ),
    [
        Form(UPKEEP, [opex_per_average_kw_day, opex_share, opex, transfers_share]),
        Form(Text("Opcional", "Optional"), [opex_usd, replacement_cost, replacement_year, salvage_share]),
    ],
)

share_spent = CONSTRUCTION.paid(MONTHS)
spending = monthly("capital_outlay", INVESTMENT, COP, share_spent * outlay)
variable_upkeep = monthly(
    "variable_opex",
    Text("Costo según la generación", "Cost that follows generation"),
    COP,
    opex_per_average_kw_day / hours_per_day * MONTHS.cost_index * generated,
)
fixed = monthly("fixed_opex", Text("Costo fijo", "Fixed cost"), COP, fixed_upkeep(MONTHS))
maintenance = monthly("opex", UPKEEP, COP, variable_upkeep + fixed)
transfers = monthly("transfers", TRANSFERS, COP, transfers_share * sales)
replacements = Replacements(YEARS)
replaced = monthly("replacement", replacements.cost.label, COP, MONTHS.of(replacements.cost) * MONTHS.closes_year)
running_costs = monthly("running_costs", RUNNING_COSTS, COP, maintenance + transfers + replaced)
salvage = salvage_in(MONTHS, MONTHS.last)
margin = monthly("margin", MARGIN, COP, sales + salvage - running_costs)

loan = MonthlyLoan(share_spent)
project_tax = MonthlyTax("project_", income_tax.WITHOUT_LOAN, margin - deducts_interest * loan.expense)
equity_tax = MonthlyTax("", income_tax.WITH_LOAN, margin - loan.expense)
coverage = Coverage(loan.by_year, annual(margin) - annual(equity_tax.net))

accounts = Accounts(
    CLOCK,
    operating=MONTHS.operating,
    energy=generated,
    spending=spending,
    receipts=sales + salvage,
    payments=running_costs,
    cash=margin,
    costs=maintenance + replaced,
    loan=loan,
    project_tax=project_tax,
    equity_tax=equity_tax,
)
project, equity = accounts.views
levelised = LevelisedCost(project, {"investment": spending, "opex": maintenance, "replacements": replaced})
