"""The solar model's sheets, which follow the tables of the thesis."""

from xlengine.formula import Figure, in_row, total
from xlengine.model.blocks import cost_of_capital, leasing, replacements, tax
from xlengine.model.blocks import loan as loan_terms
from xlengine.model.blocks.incentives import BestSchedule, IncentiveValues, incentives_page
from xlengine.model.blocks.instalments import InstalmentTable
from xlengine.model.components import capex, certificate, tariff_inputs
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Chart, Figures, Page, Summary, Table
from xlengine.model.reports.indicators import indicator_matrix
from xlengine.model.reports.views import WITH_LOAN, WITHOUT_LOAN, YEARLY_FLOW, project_page
from xlengine.model.solar import bill, cash, comparison, energy, ppa, profiles, review, split, system, tariffs
from xlengine.model.solar.cash import accounts, equity, equity_tax, loan, project, project_tax, thesis
from xlengine.model.solar.drivers import RISK
from xlengine.model.solar.timeline import YEARS
from xlengine.text import Text
from xlengine.units import COP

_TWICE = Text(
    "La tesis carga toda la inversión en el año 0 y además paga el crédito que la financió: cuenta la planta dos veces. Sirve solo para conciliar con sus tablas.",
    "The thesis charges the whole investment in year 0 and also repays the loan that financed it: the plant is counted twice. Use it only to reconcile with its tables.",
)

_instalments = InstalmentTable(loan)
_incentives, _best = IncentiveValues(project), BestSchedule(equity, equity_tax)
_first_savings = Figure(
    "first_year_value",
    Text("Ahorro y excedentes del año 1", "Savings and surplus in year 1"),
    COP,
    in_row(cash.energy_value, 1),
)
_benefits = Figure(
    "total_tax_benefits",
    Text("Beneficios tributarios en total", "Tax benefits in all"),
    COP,
    total(project_tax.benefits),
)

_flow_chart, _cumulative_chart = project.flow_chart(YEARLY_FLOW), accounts.cumulative_chart
_value_chart = Chart(
    cash.energy_value.label, "stacked", YEARS.period, [tariffs.savings, tariffs.credit_income, tariffs.sale_income]
)

_INPUT_PAGES = [
    project_page(),
    energy.PAGE,
    tariff_inputs.PAGE,
    capex.PAGE,
    cash.OPEX_PAGE,
    loan_terms.financing_page(*loan_terms.FORMS, leasing.FORM, ppa.FORM),
    tax.INPUT_PAGE,
    replacements.PAGE,
    YEARS.page(),
    *profiles.PAGES,
    tariff_inputs.LEVEL_PAGE,
]

_RESULT_PAGES = [
    Page(
        Text("Proyección", "Projection"),
        Text("Energía y precios de cada año, en pesos corrientes.", "Each year's energy and prices, in current pesos."),
        [
            Table(
                Text("Energía y tarifas", "Energy and tariffs"),
                [
                    *YEARS.keys,
                    system.output_left,
                    energy.self_consumed,
                    energy.credited,
                    energy.sold,
                    energy.generated,
                    tariffs.tariff_index,
                    YEARS.cost_index,
                    tariffs.avoided_price,
                    tariffs.credit_price,
                    tariffs.sale_price,
                    energy.avoided_co2,
                ],
            ),
            Figures(
                Text("El sistema", "The system"),
                [energy.nominal_kwh, system.system_kw, energy.specific_yield, energy.yearly_co2, energy.lifetime_co2],
            ),
        ],
    ),
    bill.PAGE,
    cash.coverage.page,
    _instalments.page,
    Page(
        Text("Beneficios tributarios", "Tax benefits"),
        Text(
            "Lo que el proyecto cambia en el impuesto de renta del dueño. Un impuesto negativo es un ahorro.",
            "What the project changes in its owner's income tax. A negative tax is a saving.",
        ),
        [project_tax.table(), project_tax.chart(), equity_tax.table()],
    ),
    Page(
        Text("Egresos", "Outflows"),
        Text("Todo lo que sale, en pesos corrientes.", "All that goes out, in current pesos."),
        [
            Table(
                WITHOUT_LOAN,
                [
                    *YEARS.keys,
                    cash.spending,
                    cash.maintenance,
                    cash.replacements.cost,
                    cash.running_costs,
                    project_tax.gross,
                    project.outflows,
                ],
            ),
            capex.OUTLAY,
            Table(
                WITH_LOAN,
                [*YEARS.keys, cash.own_funds, cash.running_costs, loan.service, equity_tax.gross, equity.outflows],
            ),
        ],
    ),
    Page(
        Text("Ingresos", "Inflows"),
        Text(
            "Todo lo que entra o se deja de pagar, en pesos corrientes.",
            "All that comes in or is no longer paid, in current pesos.",
        ),
        [
            Table(
                WITHOUT_LOAN,
                [
                    *YEARS.keys,
                    tariffs.savings,
                    tariffs.credit_income,
                    tariffs.sale_income,
                    cash.energy_value,
                    cash.salvage,
                    project_tax.benefits,
                    project.inflows,
                    cash.margin,
                ],
            ),
            _value_chart,
            Table(WITH_LOAN, [*YEARS.keys, cash.energy_value, cash.salvage, equity_tax.benefits, equity.inflows]),
        ],
    ),
    Page(
        Text("Flujo de caja", "Cash flow"),
        Text("Ingresos menos egresos. El año 0 no se descuenta.", "Inflows less outflows. Year 0 is not discounted."),
        [
            project.table(WITHOUT_LOAN),
            _flow_chart,
            _cumulative_chart,
            equity.table(WITH_LOAN),
            thesis.table(thesis.title, _TWICE),
        ],
    ),
    accounts.indicators_page(
        Figures(Text("Otras cifras", "Other figures"), [_first_savings, _benefits]),
        indicator_matrix(Text("Conciliación con la tesis", "Reconciliation with the thesis"), [thesis], _TWICE),
    ),
    incentives_page(_incentives, _best),
    *comparison.PAGES,
]

KIND = Kind(
    name="solar",
    title=Text("Proyecto solar", "Solar project"),
    timeline=YEARS.axis,
    input_pages=_INPUT_PAGES,
    result_pages=_RESULT_PAGES,
    summary=Summary(
        project.verdict,
        accounts.matrix(),
        [capex.outlay, loan_terms.loan_amount, _first_savings, _benefits, energy.nominal_kwh, energy.lifetime_co2],
        [_flow_chart, _cumulative_chart, project_tax.chart(), loan.chart, _value_chart],
    ),
    indicators={view.name: view.indicators for view in (project, equity, thesis)},
    checks=[
        *YEARS.checks,
        *energy.CHECKS,
        *profiles.CHECKS,
        *split.CHECKS,
        *tariffs.CHECKS,
        *capex.CHECKS,
        *cash.replacements.checks,
        *loan.checks,
        *comparison.lease.checks,
        *ppa.CHECKS,
        *review.CHECKS,
        *cost_of_capital.checks(YEARS),
        *cash.setting.checks,
        *certificate.CHECKS,
        cash.setting.depreciation.limit_check,
        equity_tax.expiry_check(),
        cash.coverage.check,
        *accounts.checks,
        _instalments.check,
    ],
    risk=RISK,
    reports={
        "emissions": {"yearly_tonnes": energy.yearly_co2, "lifetime_tonnes": energy.lifetime_co2},
        "cost_of_capital": cost_of_capital.REPORT,
        "loan": cash.coverage.figures,
        "incentives": {
            **_incentives.figures,
            **_best.figures,
            "best_deduction": _best.deduction,
            "best_depreciation": _best.depreciation,
        },
        "comparison": comparison.REPORT,
    },
)
