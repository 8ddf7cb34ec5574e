"""The solar model's money: costs, margin, tax, and the three views."""

from xlengine.formula import Figure, equal
from xlengine.model.blocks.loan import Coverage, Loan
from xlengine.model.blocks.replacements import Replacements, replacement_cost, replacement_year
from xlengine.model.blocks.tax import WITH_LOAN, WITHOUT_LOAN, TaxSetting
from xlengine.model.blocks.tax_due import IncomeTax
from xlengine.model.blocks.upkeep import UPKEEP, fixed_upkeep, opex, opex_share, opex_usd, salvage_in
from xlengine.model.components.capex import outlay
from xlengine.model.components.tariff_inputs import backup_charge
from xlengine.model.core.general import months_per_year, salvage_share
from xlengine.model.core.outline import Form, Page
from xlengine.model.reports.indicators import View
from xlengine.model.reports.views import INVESTMENT, MARGIN, RUNNING_COSTS, Accounts
from xlengine.model.solar.energy import generated
from xlengine.model.solar.system import is_large, off_grid
from xlengine.model.solar.tariffs import credit_income, sale_income, savings
from xlengine.model.solar.timeline import CLOCK, YEARS, yearly
from xlengine.text import Text, same
from xlengine.units import COP

THESIS = Text("Tesis (conciliación)", "Thesis (reconciliation)")

OPEX_PAGE = Page(
    same("OPEX"),
    Text("Costos de operar y mantener el sistema.", "The costs of running and keeping the system."),
    [
        Form(UPKEEP, [opex_share, opex]),
        Form(Text("Opcional", "Optional"), [opex_usd, replacement_cost, replacement_year, salvage_share]),
    ],
)

spending = yearly("capital_outlay", INVESTMENT, COP, outlay * equal(YEARS.period, 0))
monthly_backup = Figure(
    "backup_paid",
    backup_charge.label,
    backup_charge.unit,
    backup_charge * is_large * (1 - off_grid),
    group=OPEX_PAGE.name,
)
maintenance = yearly("opex", UPKEEP, COP, fixed_upkeep(YEARS, monthly_backup * months_per_year))
replacements = Replacements(YEARS)
running_costs = yearly("running_costs", RUNNING_COSTS, COP, maintenance + replacements.cost)
salvage = salvage_in(YEARS, YEARS.last)
energy_value = yearly(
    "energy_value", Text("Valor de la energía", "Value of the energy"), COP, savings + credit_income + sale_income
)
margin = yearly("margin", MARGIN, COP, energy_value + salvage - running_costs)

loan = Loan(YEARS, spending)
setting = TaxSetting(YEARS)
project_tax = IncomeTax("project_", WITHOUT_LOAN, setting, margin)
equity_tax = IncomeTax("", WITH_LOAN, setting, margin - loan.expense)
coverage = Coverage(loan, margin - equity_tax.net)

accounts = Accounts(
    CLOCK,
    operating=YEARS.operating,
    energy=generated,
    spending=spending,
    receipts=energy_value + salvage,
    payments=running_costs,
    costs=running_costs,
    loan=loan,
    project_tax=project_tax,
    equity_tax=equity_tax,
)
project, equity = accounts.views
own_funds = accounts.own_funds
# The thesis charges the whole investment in year 0, and then the loan that paid for it.
thesis = View(
    "thesis",
    THESIS,
    CLOCK,
    inflows=equity.inflows,
    outflows=yearly("thesis_outflows", equity.outflows.label, COP, equity.outflows + loan.drawn),
    outlay=spending + (1 - YEARS.operating) * loan.fees,
    costs=spending + running_costs,
    energy=generated,
    rate=project.rate,
    factor=project.factor,
)
