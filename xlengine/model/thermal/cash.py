"""The thermal plant's money: costs, working capital, tax, and the two views."""

from xlengine.formula import Figure, maximum, otherwise, previous
from xlengine.model.blocks import loan as loan_terms
from xlengine.model.blocks import tax
from xlengine.model.blocks.generator import MONTHS, TRANSFERS, transfers_share
from xlengine.model.blocks.loan import Coverage, Loan
from xlengine.model.blocks.replacements import Replacements, replacement_cost, replacement_year
from xlengine.model.blocks.tax_due import OrdinaryTax
from xlengine.model.blocks.upkeep import UPKEEP, fixed_upkeep, opex, opex_share, opex_usd, salvage_in
from xlengine.model.core.general import months_per_year, salvage_share
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.reports.views import MARGIN, RUNNING_COSTS, Accounts, LevelisedCost
from xlengine.model.thermal import fuel, market
from xlengine.model.thermal.assets import depreciation, outlay, spending
from xlengine.model.thermal.timeline import CLOCK, YEARS, yearly
from xlengine.text import Text, same
from xlengine.units import COP, COP_BALANCE, COP_PER_YEAR

_WORKING_CAPITAL = Text("Capital de trabajo", "Working capital")

backup_cost = Number(
    "backup_cost",
    Text("Contratos de respaldo", "Backup contracts"),
    COP_PER_YEAR,
    Text(
        "Cubren la energía firme durante los mantenimientos. Del año 1; crecen con la inflación.",
        "They cover firm energy during maintenance. In year 1; they grow with inflation.",
    ),
    example=2_000_000_000,
)
startup_cost = Number(
    "startup_cost",
    Text("Arranques y paradas", "Start-ups and shutdowns"),
    COP_PER_YEAR,
    Text(
        "Del año 1; crecen con el índice del combustible. Un año sin generación no los paga.",
        "In year 1; they grow with the fuel index. A year with no generation has none.",
    ),
    example=3_000_000_000,
)
working_capital_months = Number(
    "working_capital_months",
    _WORKING_CAPITAL,
    MONTHS,
    Text(
        "Meses del costo del combustible. Se recupera el último año.",
        "Months of the cost of fuel. It is released in the last year.",
    ),
    example=2,
    high=24,
)
OPEX_PAGE = Page(
    same("OPEX"),
    Text(
        "Costos de operar y mantener la planta, sin el combustible.",
        "The costs of running and keeping the plant, without fuel.",
    ),
    [
        Form(
            UPKEEP,
            [
                opex_share,
                opex,
                market.variable_opex,
                backup_cost,
                startup_cost,
                transfers_share,
                working_capital_months,
            ],
        ),
        Form(Text("Opcional", "Optional"), [opex_usd, replacement_cost, replacement_year, salvage_share]),
    ],
)

fixed = yearly("fixed_opex", Text("Costo fijo", "Fixed cost"), COP, fixed_upkeep(YEARS))
backup = yearly("backup", backup_cost.label, COP, backup_cost * YEARS.operating * YEARS.cost_index)
variable = yearly(
    "variable_cost", Text("Costo variable", "Variable cost"), COP, market.variable_rate * market.generated
)
startups = yearly("startups", startup_cost.label, COP, startup_cost * (market.generated > 0) * fuel.index)

burnt = yearly(
    "fuel_burnt",
    Text("Combustible quemado", "Fuel burnt"),
    fuel.FUEL_UNITS,
    fuel.when_new * fuel.wear * market.generated,
)
minimum_purchase = yearly(
    "fuel_minimum",
    Text("Compra mínima", "Least fuel paid for"),
    fuel.FUEL_UNITS,
    fuel.take_or_pay_share
    * otherwise(fuel.fuel_contract_share, 1)
    * fuel.when_new
    * market.most_energy
    * YEARS.operating,
)
fuel_cost = yearly("fuel_cost", fuel.FUEL, COP, maximum(burnt, minimum_purchase) * fuel.price)
carbon_tax = yearly("carbon_tax_paid", Text("Impuesto al carbono", "Carbon tax"), COP, fuel.carbon_tax_rate * burnt)
transfers = yearly("transfers", TRANSFERS, COP, transfers_share * market.sales)
replacements = Replacements(YEARS)

COSTS = {
    "fixed": fixed,
    "backup": backup,
    "variable": variable,
    "startups": startups,
    "fuel": fuel_cost,
    "carbon_tax": carbon_tax,
    "replacements": replacements.cost,
}
production_costs = yearly(
    "production_costs",
    Text("Costos de producción", "Production costs"),
    COP,
    fixed + backup + variable + startups + fuel_cost + carbon_tax + replacements.cost,
)
running_costs = yearly("running_costs", RUNNING_COSTS, COP, production_costs + transfers)
salvage = salvage_in(YEARS, YEARS.last)
margin = yearly("margin", MARGIN, COP, market.revenue + salvage - running_costs)

working_capital = yearly(
    "working_capital",
    _WORKING_CAPITAL,
    COP_BALANCE,
    working_capital_months / months_per_year * (YEARS.period < YEARS.last) * fuel_cost,
)
tied_up = yearly(
    "working_capital_change",
    Text("Aumento del capital de trabajo", "Increase in working capital"),
    COP,
    working_capital - previous(working_capital),
)

loan_amount = Figure("loan_amount", loan_terms.loan_amount.label, COP, loan_terms.debt_share * outlay)
loan = Loan(YEARS, spending, loan_amount)
rates = tax.TaxRates(YEARS)
project_tax = OrdinaryTax("project_", tax.WITHOUT_LOAN, rates, margin, depreciation)
equity_tax = OrdinaryTax("", tax.WITH_LOAN, rates, margin - loan.expense, depreciation)
coverage = Coverage(loan, margin - tied_up - equity_tax.net)

accounts = Accounts(
    CLOCK,
    operating=YEARS.operating,
    energy=market.generated,
    spending=spending,
    receipts=market.revenue + salvage + maximum(-tied_up, 0),
    payments=running_costs + maximum(tied_up, 0),
    costs=production_costs,
    loan=loan,
    project_tax=project_tax,
    equity_tax=equity_tax,
)
project, equity = accounts.views
levelised = LevelisedCost(project, {"investment": spending, **COSTS})
