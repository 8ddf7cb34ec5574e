"""The plant model's sheets: a yearly roll-up first, and then the months behind it."""

from dataclasses import replace

from xlengine.formula import Named, running_total, where
from xlengine.law import generation
from xlengine.model.blocks import cost_of_capital, origins, replacements
from xlengine.model.blocks import tax as income_tax
from xlengine.model.blocks.construction import spending_mode
from xlengine.model.blocks.degradation import generation_factor
from xlengine.model.blocks.generator import capacity_factor, transfers_check
from xlengine.model.blocks.loan import loan_amount
from xlengine.model.blocks.upkeep import exchange_rate_check, opex, opex_share, opex_usd
from xlengine.model.components import capex, certificate
from xlengine.model.core.checks import warning
from xlengine.model.core.general import inflation
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Chart, Figures, Page, Summary, Table
from xlengine.model.core.risk_profile import Driver, RiskProfile
from xlengine.model.core.statute import Statute
from xlengine.model.plant import cash, debt, dnpv, energy, tax
from xlengine.model.plant.break_even import BreakEvenPrice
from xlengine.model.plant.cash import accounts, equity, equity_tax, loan, project, project_tax
from xlengine.model.plant.timeline import CONSTRUCTION, MONTHS, YEARS, annual, construction_months
from xlengine.model.reports.indicators import LABELS, View
from xlengine.model.reports.views import WITH_LOAN, WITHOUT_LOAN, YEARLY_FLOW, in_dollars, project_page
from xlengine.text import Text
from xlengine.units import COP_BALANCE

_break_even = BreakEvenPrice("project_break_even_price", LABELS["break_even_price"], project.npv)
_dnpv_break_even = BreakEvenPrice(
    "dnpv_break_even_price",
    Text("Precio de equilibrio del DNPV", "Break-even price of the DNPV"),
    dnpv.decoupled.npv,
    dnpv.applies,
)
project.indicators.update(dnpv=dnpv.dnpv, break_even_price=_break_even.figure)
_prices: list[Named] = [
    shown for found in (_break_even, _dnpv_break_even) for shown in (found.figure, in_dollars(found.figure))
]

_OPERATION = [
    energy.generated,
    energy.sales,
    cash.maintenance,
    cash.transfers,
    cash.replaced,
    cash.salvage,
    cash.margin,
]
_flow_chart = Chart(YEARLY_FLOW, "columns", YEARS.period, [annual(project.flow)])
_sales_chart = Chart(
    Text("A dónde van las ventas", "Where sales go"),
    "stacked",
    YEARS.period,
    [annual(cash.maintenance), annual(cash.transfers), annual(project_tax.net)],
    [annual(energy.sales)],
)


def _by_year(title: Text, view: View, *lines: Named) -> Table:
    flow = annual(view.flow)
    cumulative = YEARS.line(f"annual_{view.cumulative.name}", view.cumulative.label, COP_BALANCE, running_total(flow))
    return Table(title, [*YEARS.keys, *lines, flow, cumulative, annual(view.present_value)])


def _monthly_page(name: Text, intro: Text, *lines: Named) -> Page:
    return Page(name, intro, [Table(name, [*MONTHS.keys, *lines])])


def _flow_page(name: Text, intro: Text, view: View, *lines: Named) -> Page:
    return _monthly_page(name, intro, *lines, *view.table(name).lines[len(MONTHS.keys) :])


_RESULT_PAGES = [
    Page(
        Text("Resumen anual", "Yearly totals"),
        Text("Los meses de cada año, sumados, en pesos corrientes.", "Each year's months added up, in current pesos."),
        [
            Table(Text("Operación", "Operation"), [*YEARS.keys, *map(annual, _OPERATION)]),
            _sales_chart,
            _flow_chart,
            _by_year(WITHOUT_LOAN, project, *map(annual, (cash.spending, cash.margin, project_tax.net))),
            _by_year(WITH_LOAN, equity, *map(annual, (accounts.own_funds, cash.margin, loan.service, equity_tax.net))),
            dnpv.BY_YEAR,
        ],
    ),
    accounts.indicators_page(
        cash.levelised.block,
        capex.OUTLAY,
        Figures(
            Text("La planta", "The plant"),
            [energy.mean_energy, energy.mean_factor, energy.yearly_co2, energy.lifetime_co2],
        ),
    ),
    dnpv.page(*_prices),
    cash.coverage.page,
    Page(
        Text("Impuestos", "Tax"),
        Text(
            "La liquidación anual de lo que el proyecto cambia en la renta del dueño. Con liquidación mensual, lo pagado puede diferir.",
            "The yearly settlement of what the project changes in its owner's income tax. If settled monthly, what is paid may differ.",
        ),
        [project_tax.table(), equity_tax.table()],
    ),
    _monthly_page(
        Text("Proyección", "Projection"),
        Text(
            "Energía y precios de cada mes, en pesos corrientes.", "Each month's energy and prices, in current pesos."
        ),
        MONTHS.of_year,
        energy.days,
        energy.daily_energy,
        energy.output_left,
        energy.generated,
        energy.price_index,
        energy.price,
        energy.sales,
        MONTHS.cost_index,
    ),
    _monthly_page(
        Text("Operación", "Operation"),
        Text("Lo que deja cada mes antes de impuestos y deuda.", "What each month leaves before tax and debt."),
        energy.sales,
        cash.variable_upkeep,
        cash.fixed,
        cash.maintenance,
        cash.transfers,
        cash.replaced,
        cash.running_costs,
        cash.salvage,
        cash.margin,
    ),
    loan.page,
    _flow_page(
        Text("Flujo de caja", "Cash flow"),
        Text(
            "El proyecto, sin el crédito. El mes 0 no se descuenta.",
            "The project, without the loan. Month 0 is not discounted.",
        ),
        project,
        cash.spending,
        project_tax.net,
    ),
    _flow_page(
        Text("Flujo del inversionista", "Equity flow"),
        Text("Lo que queda para el dueño después del crédito.", "What is left for the owner after the loan."),
        equity,
        accounts.own_funds,
        equity_tax.net,
    ),
    dnpv.MONTHLY_PAGE,
]

_hydro_transfers, _other_transfers = map(Statute, (generation.HYDRO_TRANSFERS, generation.RENEWABLE_TRANSFERS))
KIND = Kind(
    name="plant",
    title=Text("Planta de generación", "Generating plant"),
    timeline=MONTHS.axis,
    input_pages=[
        project_page([construction_months], [spending_mode]),
        energy.ENERGY_PAGE,
        energy.PRICE_PAGE,
        capex.PAGE,
        cash.OPEX_PAGE,
        debt.INPUT_PAGE,
        replace(income_tax.INPUT_PAGE, blocks=[*income_tax.INPUT_PAGE.blocks, tax.FORM]),
        CONSTRUCTION.page,
        replacements.PAGE,
        YEARS.page(),
        origins.PAGE,
    ],
    result_pages=_RESULT_PAGES,
    summary=Summary(
        project.verdict,
        accounts.matrix(),
        [
            capex.outlay,
            loan_amount,
            energy.mean_energy,
            energy.mean_factor,
            in_dollars(project.indicators["lcoe"]),
            cash.coverage.lowest,
        ],
        [_flow_chart, accounts.cumulative_chart, _sales_chart, loan.by_year.chart],
    ),
    indicators={view.name: view.indicators for view in accounts.views},
    checks=[
        *YEARS.checks,
        *CONSTRUCTION.checks,
        *energy.CHECKS,
        *capex.CHECKS,
        *cash.replacements.checks,
        exchange_rate_check(YEARS, cash.replacements.dollars),
        *loan.by_year.checks,
        *tax.CHECKS,
        transfers_check(where(energy.is_hydro, _hydro_transfers.used, _other_transfers.used)),
        *cost_of_capital.checks(YEARS),
        *tax.setting.checks,
        *certificate.CHECKS,
        tax.setting.depreciation.limit_check,
        equity_tax.yearly.expiry_check(recommended=False),
        cash.coverage.check,
        *accounts.checks,
        warning(
            "dnpv_without_risk",
            cost_of_capital.risk_free_rate,
            dnpv.unpriced,
            Text(
                "El DNPV no cobra ningún riesgo, y por eso sale alto. Dé una distribución a la generación o al OPEX en la hoja «Riesgo».",
                "The DNPV charges for no risk, so it comes out high. Give generation or OPEX a distribution on the “Risk” sheet.",
            ),
        ),
        warning(
            "break_even_estimated",
            energy.energy_price,
            _break_even.estimated + _dnpv_break_even.estimated,
            Text(
                "Cambiaron los datos, y el precio de equilibrio es una aproximación. Vuelva a ejecutar xlengine para afinarlo.",
                "Inputs have changed, and the break-even price is an estimate. Run xlengine again to refine it.",
            ),
        ),
    ],
    reports={
        "plant": energy.output.report,
        "lcoe": cash.levelised.report,
        "dnpv": {**dnpv.FIGURES, "break_even_price": _dnpv_break_even.figure},
        "emissions": {"yearly_tonnes": energy.yearly_co2, "lifetime_tonnes": energy.lifetime_co2},
        "cost_of_capital": cost_of_capital.REPORT,
        "loan": cash.coverage.figures,
    },
    risk=RiskProfile(
        drivers=[
            Driver("price", energy.energy_price),
            Driver("investment", capex.investment),
            Driver("energy", energy.mean_energy, [generation_factor]),
        ],
        yearly=[
            *energy.PROFILE,
            capacity_factor,
            generation_factor,
            energy.energy_price,
            energy.producer_inflation,
            energy.price_spread,
            inflation,
            cash.opex_per_average_kw_day,
            opex,
            opex_share,
            opex_usd,
        ],
    ),
)
