"""A power purchase agreement: a developer builds and runs the system, and the customer buys all that it generates."""

from xlengine.formula import (
    ALWAYS,
    MISSING,
    Expr,
    Label,
    Line,
    Named,
    Operand,
    Steps,
    Variant,
    all_of,
    any_of,
    equal,
    given,
    otherwise,
    previous,
    ratio,
    total,
    where,
)
from xlengine.model.core.component import Component
from xlengine.model.core.general import LONGEST_LIFE
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Ledger, Nature
from xlengine.model.core.outline import Form
from xlengine.model.financing.cost_of_capital import project_rate
from xlengine.model.financing.loan import financing_page, within_life
from xlengine.model.tax.deduction import deduction_limit, deduction_share
from xlengine.model.tax.depreciation import SHARE_DEPRECIATED, depreciable_share, may_depreciate
from xlengine.model.tax.incentives import IncentiveRules
from xlengine.model.tax.income_tax import IncomeTax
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
_FORM = Form(
    Text(
        "Contrato de compra de energía (PPA), para comparar (opcional)",
        "Power purchase agreement (PPA), to compare (optional)",
    ),
    [ppa_price, ppa_target_return, ppa_years, ppa_growth, ppa_transfer_share, ppa_tax_rate],
    folded_from=0,
)

_PRICE_USED = Label(Text("Precio usado", "Price used"), COP_PER_KWH)
_LABELS = {
    "has_ppa": Label(Text("Hay PPA", "There is a PPA"), FLAG),
    "ppa_term": Label(ppa_years.label, WHOLE_YEARS),
    "ppa_target": Label(ppa_target_return.label, PERCENT_PER_YEAR),
    "ppa_in_contract": Label(Text("Contrato vigente", "Under contract"), FLAG),
    "ppa_indexed_energy": Label(Text("Energía facturada por el índice", "Energy billed, times the index"), KWH),
    "ppa_transfer": Label(Text("Pago por el traspaso", "Payment at handover"), COP),
    "developer_tax_rate": Label(ppa_tax_rate.label, PERCENT),
    "developer_costs": Label(Text("Costos netos del desarrollador", "Developer's net costs"), COP),
    "developer_flow_before_sales": Label(
        Text("Flujo del desarrollador sin las ventas", "Developer's flow before sales"), COP
    ),
    "ppa_solved_price": Label(
        Text("Precio que anula el VPN del desarrollador", "Price at which the developer's NPV is zero"), COP_PER_KWH
    ),
    "ppa_price_used": _PRICE_USED,
    "ppa_price_shown": _PRICE_USED,
    "ppa_target_price": Label(
        Text("Precio que da la rentabilidad objetivo", "Price that gives the target return"), COP_PER_KWH
    ),
    "ppa_payment": Label(Text("Pago por la energía", "Payment for the energy"), COP),
    "developer_tax": Label(Text("Impuesto del desarrollador", "Developer's tax"), COP),
    "customer_margin": Label(Text("Margen del cliente", "Customer's margin"), COP),
}
_DEVELOPER_LABELS = {
    "deduction_share": Label(deduction_share.label, PERCENT),
    "depreciable_share": Label(depreciable_share.label, PERCENT),
    "depreciation_schedule": Label(SHARE_DEPRECIATED, PERCENT),
    "deduction": Label(Text("Deducción usada", "Deduction claimed"), COP),
    "allowances": Label(Text("Depreciación y deducción", "Depreciation and deduction"), COP),
    "write_off": Label(
        Text(
            "Costo sin depreciar, menos la deducción que se devuelve",
            "Cost not yet depreciated, less the deduction given back",
        ),
        COP,
        same("Decreto 1625 de 2016, arts. 1.2.1.18.76, 77"),
    ),
}
_INDEX = Text("Índice del precio del PPA", "PPA price index")
_DEVELOPER_FACTOR = Text("Factor de descuento del desarrollador", "Developer's discount factor")
_figure = Steps(_LABELS, group=PPA).figure

has_ppa = _figure("has_ppa", any_of(given(ppa_price), given(ppa_target_return)))


def break_even_price(flow_before_sales: Expr, billed_kwh: Expr, tax_rate: Expr, factor: Expr) -> Expr:
    """The price, in COP/kWh of year 1, at which the developer's NPV is zero.

        price = − Σ (flow before sales × factor) ÷ Σ (kWh billed × (1 − tax rate) × factor)

    `billed_kwh` already holds the price's index. The price is exact, since the developer is a company with ample income,
    whose tax is linear in it. To recover 100 from 10 kWh sold a year later, with a tax of 35% and a factor of 0.8:

    >>> from xlengine.formula import worked
    >>> worked(break_even_price, flow_before_sales=[-100, 0], billed_kwh=[0, 10], tax_rate=0.35, factor=[1, 0.8])
    19.2308
    """
    return ratio(-total(flow_before_sales * factor), total(billed_kwh * (1 - tax_rate) * factor), 0)


def written_off_at_handover(outlay: Expr, allowances: Expr, deducted: Expr) -> Expr:
    """What comes off the developer's taxable income when it hands over a plant with life left, in COP.

        write-off = outlay − depreciation to date − deduction to date

    An early disposal turns the benefits of Ley 1715 into income (Decreto 1625 de 2016, arts. 1.2.1.18.76 and 77). The
    accelerated depreciation that is given back raises the cost that is written off by as much, so only the deduction is
    lost. `allowances` are depreciation and deduction together. Of 100, with 60 depreciated and 50 deducted, 10 is income:

    >>> from xlengine.formula import worked
    >>> worked(written_off_at_handover, outlay=100, allowances=[55, 55], deducted=[25, 25])
    -10
    """
    undepreciated = outlay - (total(allowances) - total(deducted))
    return undepreciated - total(deducted)


class Ppa(Component):
    """Divides the project's cash between a developer and a customer, in COP a year.

    While the contract is in force, the developer pays the outlay and the running costs, has the benefits of Ley 1715, and
    sells every kWh to the customer. The customer keeps the savings and is taxed under `rules`. When the contract ends the
    system passes to the customer, for a payment.
    """

    inputs = (financing_page(_FORM),)
    assumptions = (ppa_price,)

    def __init__(self, ledger: Ledger, rules: IncentiveRules) -> None:
        years = ledger.time.years
        line = Steps(_LABELS, years.axis, PPA).line
        revenue = ledger.line(Nature.REVENUE)
        net_costs = ledger.total(Nature.RUNNING_COST) - ledger.total(Nature.SALVAGE)

        # The contract.
        term = _figure("ppa_term", otherwise(ppa_years, years.life))
        target = _figure("ppa_target", otherwise(ppa_target_return, project_rate))
        in_force = line("ppa_in_contract", years.period <= term)
        index = years.index("ppa_index", _INDEX, otherwise(ppa_growth, years.inflation))
        billed = line("ppa_indexed_energy", where(in_force, ledger.energy * index, 0))
        is_active, ends = all_of(has_ppa, in_force), all_of(has_ppa, equal(years.period, term))
        transfer = line("ppa_transfer", where(ends, ppa_transfer_share * ledger.asset_cost, 0))

        # The developer's flow without its sales, which gives the price that earns the target return.
        rate = line("developer_tax_rate", otherwise(ppa_tax_rate, rules.corporate_rate))
        upkeep = line("developer_costs", where(is_active, net_costs, 0))
        allowances, write_off = _developers_allowances(ledger, rules, is_active, all_of(ends, term < years.life))
        after_tax = (transfer - upkeep) * (1 - rate) + rate * (allowances + write_off)
        before_sales = line("developer_flow_before_sales", after_tax - where(has_ppa, ledger.spending, 0))
        self.developer_factor = factor = years.discount_factor(
            "developer_discount_factor", target, _DEVELOPER_FACTOR, DEVELOPER
        )
        solved = _figure("ppa_solved_price", break_even_price(before_sales, billed, rate, factor))
        price = _figure("ppa_price_used", otherwise(ppa_price, solved))
        price_shown = _figure("ppa_price_shown", where(has_ppa, price, MISSING))
        self.target_price = _figure("ppa_target_price", where(has_ppa, solved, MISSING))
        self.figures = (target, self.target_price, price_shown)

        # Both flows, at the price used.
        payment = line("ppa_payment", price * billed)
        developer_tax = line("developer_tax", rate * (payment + transfer - upkeep - allowances - write_off))
        self.developer_lines = (payment, transfer, upkeep, allowances, write_off, developer_tax)
        self.developer_flow = before_sales + payment * (1 - rate)
        margin = line("customer_margin", where(has_ppa, revenue - where(in_force, 0, net_costs), 0) - payment)
        customer_tax = IncomeTax("customer_", CUSTOMER, rules, margin, owns_plant=False).net
        self.customer_lines = (revenue, payment, margin, customer_tax, transfer)
        self.term, self.payment, self.transfer = term, payment, transfer
        self.customer_flow = margin - customer_tax - transfer
        self.checks = [within_life(ppa_years, has_ppa, years)]


def _developers_allowances(
    ledger: Ledger, rules: IncentiveRules, is_active: Expr, hands_over_early: Expr
) -> tuple[Line, Line]:
    """Two lines that come off the developer's taxable income: its benefits during the contract, and a last write-off.

    The developer is a company, so it may depreciate even if the customer is a household, and a benefit that the customer
    left blank is the most that the law allows.
    """
    steps, faster = Steps(_DEVELOPER_LABELS, ledger.time.years.axis, DEVELOPER, "developer_"), rules.accelerated
    line, figure = steps.line, steps.figure

    as_a_company: dict[Named, Operand] = {
        deduction_share: figure("deduction_share", otherwise(deduction_share, deduction_limit.used)),
        depreciable_share: figure("depreciable_share", otherwise(depreciable_share, 1)),
        faster.schedule: line(
            "depreciation_schedule", where(given(depreciable_share), faster.schedule, faster.fastest_lawful)
        ),
        may_depreciate: ALWAYS,
        rules.vat_credit: 0,
    }
    own = Variant("developer", DEVELOPER, as_a_company)
    scheduled = own[rules.deduction.scheduled]
    deducted = line("deduction", where(all_of(is_active, rules.deduction.open), scheduled - previous(scheduled), 0))
    allowances = line("allowances", where(is_active, own[faster.amount] + own[faster.ordinary], 0) + deducted)
    write_off = written_off_at_handover(ledger.outlay, allowances, deducted)
    return allowances, line("write_off", where(hands_over_early, write_off, 0))
