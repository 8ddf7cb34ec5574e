"""The thermal model's sheets."""

from xlengine.formula import Figure, Named, ratio, total
from xlengine.law import generation
from xlengine.model.blocks import cost_of_capital, origins, replacements, tax
from xlengine.model.blocks import loan as loan_terms
from xlengine.model.blocks.construction import spending_mode
from xlengine.model.blocks.generator import Output, capacity_factor, transfers_check
from xlengine.model.blocks.instalments import InstalmentTable
from xlengine.model.blocks.upkeep import exchange_rate_check, opex, opex_share, opex_usd
from xlengine.model.components import capex
from xlengine.model.core.checks import error
from xlengine.model.core.general import emission_factor, exchange_rate, inflation, kwh_per_mwh
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Block, Chart, Figures, Form, Page, Summary, Table
from xlengine.model.core.risk_profile import Driver, RiskProfile
from xlengine.model.core.statute import Statute
from xlengine.model.reports.views import WITH_LOAN, WITHOUT_LOAN, YEARLY_FLOW, in_dollars, project_page
from xlengine.model.thermal import assets, cash, fuel, market
from xlengine.model.thermal.cash import accounts, equity, equity_tax, loan, project, project_tax
from xlengine.model.thermal.timeline import CONSTRUCTION, YEARS, construction_years, devaluation
from xlengine.text import Text
from xlengine.units import PERCENT, TONNES_CO2

_instalments = InstalmentTable(loan)
_output = Output(market.generated, YEARS)
_from_reliability = Figure(
    "reliability_part",
    Text("Cargo por confiabilidad, sobre los ingresos", "Reliability payment, of revenue"),
    PERCENT,
    ratio(total(market.reliability_income), total(market.revenue)),
)

_emissions = {
    key: Figure(f"{key}_emitted", label, TONNES_CO2, emission_factor * energy / kwh_per_mwh)
    for key, label, energy in (
        ("yearly_tonnes", Text("Emisiones de un año medio", "Emissions in a mean year"), _output.yearly),
        ("lifetime_tonnes", Text("Emisiones en la vida útil", "Emissions over the life"), total(market.generated)),
    )
}

_flow_chart = project.flow_chart(YEARLY_FLOW)
_revenue_chart = Chart(
    Text("Ingresos y costos de la operación", "Operating revenue and costs"),
    "stacked",
    YEARS.period,
    [market.reliability_income, market.contract_income, market.spot_income],
    [cash.running_costs],
)


def _table(title: Text, *lines: Named) -> Table:
    return Table(title, [*YEARS.keys, *lines])


def _page(name: Text, intro: Text, lines: list[Named], *more: Block) -> Page:
    return Page(name, intro, [_table(name, *lines), *more])


_TAX_PAGE = Page(
    Text("Impuestos", "Tax"),
    Text(
        "Una planta a carbón o a gas no tiene los beneficios de la Ley 1715.",
        "A coal or gas plant has none of the benefits of Ley 1715.",
    ),
    [
        Form(tax.TAX, [tax.tax_mode, tax.tax_rate]),
        *assets.FORMS,
        Form(tax.OWNER_FORM.title, [tax.taxable_income, tax.loss_years]),
    ],
)

_RESULT_PAGES = [
    _page(
        Text("Despacho", "Dispatch"),
        Text(
            "Precios y generación de cada año, en pesos corrientes.",
            "Each year's prices and generation, in current pesos.",
        ),
        [
            YEARS.cost_index,
            market.spot,
            market.variable_rate,
            fuel.cost_per_kwh,
            market.spot_margin,
            market.contracted,
            market.dispatched,
            market.generated,
        ],
    ),
    _page(
        Text("Ingresos", "Revenue"),
        Text(
            "El cargo por confiabilidad se recibe aunque la planta no genere.",
            "The reliability payment is earned even if the plant does not run.",
        ),
        [
            market.us_index,
            YEARS.exchange_rate,
            market.reliability_rate,
            market.firm_energy,
            market.reliability_income,
            market.contract_income,
            market.spot_income,
            market.sales,
            market.revenue,
        ],
        _revenue_chart,
    ),
    _page(
        Text("Consumo", "Fuel use"),
        Text(
            "Se paga lo quemado o la compra mínima, lo que sea mayor. La unidad es la del precio: tonelada, MMBtu o m³.",
            "What is burnt or the least purchase is paid for, whichever is more. The unit is that of the price: tonne, MMBtu or m³.",
        ),
        [
            fuel.index,
            fuel.price,
            fuel.wear,
            cash.burnt,
            cash.minimum_purchase,
            cash.fuel_cost,
            fuel.carbon_tax_rate,
            cash.carbon_tax,
            cash.working_capital,
        ],
    ),
    _page(
        Text("Egresos", "Costs"),
        Text("Los costos de operar, en pesos corrientes.", "The costs of running, in current pesos."),
        [*cash.COSTS.values(), cash.production_costs, cash.transfers, cash.running_costs],
    ),
    cash.coverage.page,
    _instalments.page,
    Page(
        Text("Renta", "Income tax"),
        Text(
            "Lo que el proyecto cambia en el impuesto de renta del dueño. Un impuesto negativo es un ahorro.",
            "What the project changes in its owner's income tax. A negative tax is a saving.",
        ),
        [project_tax.table(), equity_tax.table()],
    ),
    Page(
        Text("Flujo de caja", "Cash flow"),
        Text("Ingresos menos egresos. El año 0 no se descuenta.", "Inflows less outflows. Year 0 is not discounted."),
        [
            _table(
                Text("Flujo de caja libre", "Free cash flow"),
                market.revenue,
                cash.salvage,
                cash.running_costs,
                cash.margin,
                project_tax.net,
                cash.tied_up,
                assets.spending,
            ),
            project.table(WITHOUT_LOAN),
            _flow_chart,
            accounts.cumulative_chart,
            equity.table(WITH_LOAN),
        ],
    ),
    accounts.indicators_page(
        cash.levelised.block,
        assets.OUTLAY,
        Figures(Text("La planta", "The plant"), [*_output.report.values(), _from_reliability, *_emissions.values()]),
    ),
]

KIND = Kind(
    name="thermal",
    title=Text("Planta térmica", "Thermal plant"),
    timeline=YEARS.axis,
    input_pages=[
        project_page([construction_years, exchange_rate, devaluation], [spending_mode]),
        market.PAGE,
        fuel.PAGE,
        assets.CAPEX_PAGE,
        cash.OPEX_PAGE,
        loan_terms.financing_page(*loan_terms.FORMS),
        _TAX_PAGE,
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
            assets.outlay,
            cash.loan_amount,
            _output.yearly,
            _output.factor,
            in_dollars(project.indicators["lcoe"]),
            _from_reliability,
        ],
        [_flow_chart, accounts.cumulative_chart, _revenue_chart, loan.chart],
    ),
    indicators={view.name: view.indicators for view in accounts.views},
    checks=[
        *YEARS.checks,
        *CONSTRUCTION.checks,
        *market.CHECKS,
        *fuel.CHECKS,
        *capex.CHECKS,
        *assets.CHECKS,
        *cash.replacements.checks,
        exchange_rate_check(YEARS, cash.replacements.dollars + fuel.in_dollars + market.reliability_price),
        *loan.checks,
        transfers_check(Statute(generation.THERMAL_TRANSFERS).used),
        *cost_of_capital.checks(YEARS),
        *cash.rates.checks,
        error(
            "no_benefits_for_thermal",
            tax.tax_mode,
            tax.tax_mode.is_("benefits_only"),
            Text(
                "Una térmica no tiene beneficios que contar. Elija «Empresa», «Sin otra renta» o «Sin impuesto».",
                "A thermal plant has no benefits to count. Choose “Company”, “Standalone” or “No tax”.",
            ),
        ),
        cash.coverage.check,
        *accounts.checks,
        _instalments.check,
    ],
    reports={
        "plant": _output.report,
        "emissions": _emissions,
        "lcoe": cash.levelised.report,
        "cost_of_capital": cost_of_capital.REPORT,
        "loan": cash.coverage.figures,
    },
    risk=RiskProfile(
        drivers=[
            Driver("reliability_price", market.reliability_price),
            Driver("spot_price", market.spot_price),
            Driver("fuel_price", fuel.fuel_price),
            Driver("investment", capex.investment),
            Driver("capacity_factor", capacity_factor),
        ],
        yearly=[
            inflation,
            market.us_inflation,
            devaluation,
            capacity_factor,
            market.spot_price,
            market.contract_price,
            market.variable_opex,
            fuel.fuel_price,
            fuel.fuel_price_growth,
            cash.startup_cost,
            cash.backup_cost,
            opex,
            opex_share,
            opex_usd,
        ],
    ),
)
