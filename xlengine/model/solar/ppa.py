"""A power purchase agreement: a developer builds and runs the system, and the customer buys all that it generates."""

from xlengine.formula import MISSING, Figure, equal, given, otherwise, previous, ratio, total, where
from xlengine.model.blocks.cost_of_capital import project_rate
from xlengine.model.blocks.loan import within_life
from xlengine.model.blocks.tax_due import IncomeTax
from xlengine.model.components.capex import investment
from xlengine.model.core.general import LONGEST_LIFE
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Figures, Form, Table
from xlengine.model.reports.indicators import Flow
from xlengine.model.solar.cash import energy_value, equity, running_costs, salvage, setting, spending
from xlengine.model.solar.energy import generated
from xlengine.model.solar.timeline import CLOCK, YEARS, yearly
from xlengine.text import Text, same
from xlengine.units import COP, COP_PER_KWH, FLAG, KWH, PERCENT, PERCENT_PER_YEAR, WHOLE_YEARS

PPA = same("PPA")
CUSTOMER = Text("PPA: cliente", "PPA: customer")
DEVELOPER = Text("PPA: desarrollador", "PPA: developer")

ppa_price = Number(
    "ppa_price",
    Text("Precio del PPA", "PPA price"),
    COP_PER_KWH,
    Text(
        "Por kWh generado, en el año 1. En blanco: el que da la rentabilidad objetivo.",
        "Per kWh generated, in year 1. Blank: the one that gives the target return.",
    ),
    example=420,
    high=100_000,
)
ppa_target_return = Number(
    "ppa_target_return",
    Text("Rentabilidad objetivo del desarrollador", "Developer's target return"),
    PERCENT_PER_YEAR,
    Text(
        "Después de impuestos y sin deuda. En blanco: la tasa de descuento.",
        "After tax and with no debt. Blank: the discount rate.",
    ),
    example=0.14,
)
ppa_years = Number(
    "ppa_years",
    Text("Duración del PPA", "PPA term"),
    WHOLE_YEARS,
    Text(
        "Después, el sistema pasa al cliente. En blanco: toda la vida útil.",
        "The system then passes to the customer. Blank: the whole life.",
    ),
    example=15,
    low=1,
    high=LONGEST_LIFE,
    integer=True,
)
ppa_growth = Number(
    "ppa_growth",
    Text("Crecimiento del precio del PPA", "Growth of the PPA price"),
    PERCENT_PER_YEAR,
    Text("En blanco: la inflación.", "Blank: inflation."),
    example=0.03,
    low=-0.5,
    high=0.9,
)
ppa_transfer_share = Number(
    "ppa_transfer_share",
    Text("Pago por el sistema al terminar", "Payment for the system at the end"),
    PERCENT,
    Text("Sobre la inversión, sin indexar.", "Of the investment, not indexed."),
    example=0.1,
)
ppa_tax_rate = Number(
    "ppa_tax_rate",
    Text("Tarifa de renta del desarrollador", "Developer's tax rate"),
    PERCENT,
    Text(
        "En blanco: la de las sociedades, sea cual sea el impuesto del cliente.",
        "Blank: the corporate rate, whatever the customer's tax.",
    ),
    example=0.35,
    high=0.9,
)
FORM = Form(
    Text(
        "Contrato de compra de energía (PPA), para comparar (opcional)",
        "Power purchase agreement (PPA), to compare (optional)",
    ),
    [ppa_price, ppa_target_return, ppa_years, ppa_growth, ppa_transfer_share, ppa_tax_rate],
)

has_ppa = Figure(
    "has_ppa", Text("Hay PPA", "There is a PPA"), FLAG, given(ppa_price) + given(ppa_target_return) > 0, group=PPA
)
_term = Figure("ppa_term", ppa_years.label, WHOLE_YEARS, otherwise(ppa_years, YEARS.life), group=PPA)
_target = Figure("ppa_target", ppa_target_return.label, PERCENT_PER_YEAR, otherwise(ppa_target_return, project_rate))
_in_contract = yearly(
    "ppa_in_contract", Text("Contrato vigente", "Under contract"), FLAG, YEARS.period <= _term, group=PPA
)
_index = YEARS.index(
    "ppa_index", Text("Índice del precio del PPA", "PPA price index"), otherwise(ppa_growth, YEARS.inflation)
)
_billed = yearly(
    "ppa_indexed_energy",
    Text("Energía facturada por el índice", "Energy billed, times the index"),
    KWH,
    _in_contract * generated * _index,
    group=PPA,
)
_transfer = yearly(
    "ppa_transfer",
    ppa_transfer_share.label,
    COP,
    has_ppa * ppa_transfer_share * investment * equal(YEARS.period, _term),
)

# The developer is a company with ample income, so its NPV is linear in the price and the target price is exact.
_rate = yearly(
    "developer_tax_rate",
    ppa_tax_rate.label,
    PERCENT,
    otherwise(ppa_tax_rate, setting.corporate_rate),
    group=PPA,
)
_upkeep = yearly(
    "developer_costs",
    Text("Costos netos del desarrollador", "Developer's net costs"),
    COP,
    has_ppa * _in_contract * (running_costs - salvage),
)
_allowances = yearly(
    "developer_allowances",
    Text("Depreciación y deducción", "Depreciation and deduction"),
    COP,
    has_ppa
    * _in_contract
    * (
        setting.depreciation.accelerated
        + setting.depreciation.ordinary
        + setting.deduction.open * (setting.deduction.scheduled - previous(setting.deduction.scheduled))
    ),
)
_unpaid = yearly(
    "developer_flow_before_sales",
    Text("Flujo del desarrollador sin las ventas", "Developer's flow before sales"),
    COP,
    (_transfer - _upkeep) * (1 - _rate) + _rate * _allowances - has_ppa * spending,
    group=PPA,
)
_factor = CLOCK.discount_factor("developer_discount_factor", _target)
_solved = Figure(
    "ppa_solved_price",
    Text("Precio que anula el VAN del desarrollador", "Price at which the developer's NPV is zero"),
    COP_PER_KWH,
    ratio(-total(_unpaid * _factor), total(_billed * (1 - _rate) * _factor), 0),
    group=PPA,
)
_price = Figure(
    "ppa_price_used", Text("Precio usado", "Price used"), COP_PER_KWH, otherwise(ppa_price, _solved), group=PPA
)
_shown_price = Figure("ppa_price_shown", _price.label, COP_PER_KWH, where(has_ppa, _price, MISSING))
target_price = Figure(
    "ppa_target_price",
    Text("Precio que da la rentabilidad objetivo", "Price that gives the target return"),
    COP_PER_KWH,
    where(has_ppa, _solved, MISSING),
)
_payment = yearly("ppa_payment", Text("Pago por la energía", "Payment for the energy"), COP, _price * _billed)
developer = Flow("developer", DEVELOPER, CLOCK, _unpaid + _payment * (1 - _rate), _factor)
_developer_tax = yearly(
    "developer_tax",
    Text("Impuesto del desarrollador", "Developer's tax"),
    COP,
    _rate * (_payment + _transfer - _upkeep - _allowances),
)

_margin = yearly(
    "customer_margin",
    Text("Margen del cliente", "Customer's margin"),
    COP,
    has_ppa * (energy_value + (1 - _in_contract) * (salvage - running_costs)) - _payment,
)
_tax = IncomeTax("customer_", CUSTOMER, setting, _margin, owns_plant=False)
customer = Flow("customer", CUSTOMER, CLOCK, _margin - _tax.net - _transfer, equity.factor)

developer_npv = Figure(
    "ppa_developer_npv",
    Text("VAN del desarrollador, a su rentabilidad objetivo", "Developer's NPV, at its target return"),
    COP,
    where(has_ppa, developer.npv, MISSING),
)
developer_irr = Figure("ppa_developer_irr", Text("TIR del desarrollador", "Developer's IRR"), PERCENT, developer.irr)
FIGURES = Figures(DEVELOPER, [_target, target_price, _shown_price, developer_npv, developer_irr])
TABLES = [
    Table(CUSTOMER, [*YEARS.keys, energy_value, _payment, _margin, _tax.net, _transfer, customer.flow]),
    Table(DEVELOPER, [*YEARS.keys, _payment, _transfer, _upkeep, _allowances, _developer_tax, developer.flow]),
]
CHECKS = [within_life(ppa_years, has_ppa, YEARS)]
