"""The solar model's money: costs, margin, tax, and the three views."""

from xlengine.formula import Expr, Figure, Line, equal
from xlengine.model.blocks.capex import investment, outlay
from xlengine.model.blocks.cost_of_capital import equity_rate, project_rate
from xlengine.model.blocks.general import months_per_year, salvage_share
from xlengine.model.blocks.loan import Coverage, Loan
from xlengine.model.blocks.replacements import Replacements, replacement_cost, replacement_year
from xlengine.model.blocks.tax import IncomeTax, TaxSetting
from xlengine.model.blocks.views import EQUITY, PROJECT, View
from xlengine.model.inputs import Number
from xlengine.model.outline import Form, Page
from xlengine.model.solar.energy import generated
from xlengine.model.solar.system import is_large, off_grid
from xlengine.model.solar.tariff_inputs import backup_charge
from xlengine.model.solar.tariffs import credit_income, sale_income, savings
from xlengine.model.solar.timeline import CLOCK, YEARS, yearly
from xlengine.text import Text, same
from xlengine.units import COP, COP_PER_YEAR, PERCENT_PER_YEAR, USD_PER_YEAR

THESIS = Text("Tesis (conciliación)", "Thesis (reconciliation)")

opex_share = Number(
    "opex_share",
    Text("Mantenimiento, sobre la inversión", "Maintenance, as a share of the investment"),
    PERCENT_PER_YEAR,
    Text(
        "Guía de la tesis: 3 a 4% hasta 50 kWp; 2 a 3% hasta 100 kWp; 1,2% por encima.",
        "The thesis's guide: 3 to 4% up to 50 kWp; 2 to 3% up to 100 kWp; 1.2% above.",
    ),
    example=0.012,
    high=0.5,
)
opex = Number(
    "opex",
    Text("Mantenimiento, en pesos", "Maintenance, in pesos"),
    COP_PER_YEAR,
    Text(
        "Del año 1. Se suma al anterior, y ambos crecen con la inflación.",
        "In year 1. It adds to the one above, and both grow with inflation.",
    ),
    example=15_000_000,
)
opex_usd = Number(
    "opex_usd",
    Text("Mantenimiento, en dólares", "Maintenance, in dollars"),
    USD_PER_YEAR,
    Text("Se suma a los anteriores, a la TRM de cada año.", "It adds to the others, at each year's exchange rate."),
    example=500,
)
OPEX_PAGE = Page(
    same("OPEX"),
    Text("Costos de operar y mantener el sistema.", "The costs of running and keeping the system."),
    [
        Form(Text("Operación y mantenimiento", "Operation and maintenance"), [opex_share, opex]),
        Form(Text("Opcional", "Optional"), [opex_usd, replacement_cost, replacement_year, salvage_share]),
    ],
)

spending = yearly("capital_outlay", Text("Inversión", "Investment"), COP, outlay * equal(YEARS.period, 0))
monthly_backup = Figure(
    "backup_paid",
    backup_charge.label,
    backup_charge.unit,
    backup_charge * is_large * (1 - off_grid),
    group=OPEX_PAGE.name,
)
maintenance = yearly(
    "opex",
    Text("Operación y mantenimiento", "Operation and maintenance"),
    COP,
    YEARS.operating
    * (
        (opex + opex_share * investment + monthly_backup * months_per_year) * YEARS.cost_index
        + opex_usd * YEARS.exchange_rate
    ),
)
replacements = Replacements(YEARS)
running_costs = yearly(
    "running_costs", Text("Costos de operación", "Running costs"), COP, maintenance + replacements.cost
)
salvage = yearly("salvage", salvage_share.label, COP, salvage_share * investment * equal(YEARS.period, YEARS.last))
energy_value = yearly(
    "energy_value", Text("Valor de la energía", "Value of the energy"), COP, savings + credit_income + sale_income
)
margin = yearly("margin", Text("Margen de operación", "Operating margin"), COP, energy_value + salvage - running_costs)

loan = Loan(YEARS, spending)
setting = TaxSetting(YEARS)
project_tax = IncomeTax(
    "project_", Text("Impuesto del proyecto, sin el crédito", "The project's tax, without the loan"), setting, margin
)
equity_tax = IncomeTax(
    "",
    Text("Impuesto del inversionista, con el crédito", "The owner's tax, with the loan"),
    setting,
    margin - loan.expense,
)
coverage = Coverage(loan, margin - equity_tax.net)
own_funds = yearly("own_funds", Text("Aporte propio", "Own funds put in"), COP, spending - loan.drawn)


def _inflows(view: str, tax: IncomeTax) -> Line:
    return yearly(
        f"{view}_inflows", Text("Total de ingresos", "Total inflows"), COP, energy_value + salvage + tax.benefits
    )


def _outflows(view: str, formula: Expr) -> Line:
    return yearly(f"{view}_outflows", Text("Total de egresos", "Total outflows"), COP, formula)


_factor = CLOCK.discount_factor("discount_factor", project_rate)
_costs = spending + running_costs
project = View(
    "project",
    PROJECT,
    CLOCK,
    inflows=_inflows("project", project_tax),
    outflows=_outflows("project", _costs + project_tax.gross),
    outlay=spending,
    costs=_costs,
    energy=generated,
    rate=project_rate,
    factor=_factor,
)
equity = View(
    "equity",
    EQUITY,
    CLOCK,
    inflows=_inflows("equity", equity_tax),
    outflows=_outflows("equity", own_funds + running_costs + loan.service + equity_tax.gross),
    outlay=own_funds + (1 - YEARS.operating) * loan.fees,
    costs=_costs,
    energy=generated,
    rate=equity_rate,
    factor=CLOCK.discount_factor("equity_discount_factor", equity_rate),
)
# The thesis charges the whole investment in year 0, and then the loan that paid for it.
thesis = View(
    "thesis",
    THESIS,
    CLOCK,
    inflows=equity.inflows,
    outflows=_outflows("thesis", equity.outflows + loan.drawn),
    outlay=spending + (1 - YEARS.operating) * loan.fees,
    costs=_costs,
    energy=generated,
    rate=project_rate,
    factor=_factor,
)
