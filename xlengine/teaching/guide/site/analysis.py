"""The first part: what a financial analysis is, told through the simplest ready case."""

from dataclasses import replace

from xlengine.model.core.general import capacity_kw, discount_rate, inflation, life_years
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Nature
from xlengine.model.reports.indicators import with_unit
from xlengine.model.reports.thesis import Thesis
from xlengine.teaching.guide.blocks import model_chart, series_of
from xlengine.teaching.guide.charts import Plot, chart
from xlengine.teaching.guide.examples import Example, example
from xlengine.teaching.guide.frame import ANALYSIS, INDICATORS, INPUTS, LAW, Section, WebPage, main_page
from xlengine.teaching.guide.markup import fill, link, paragraph, tag
from xlengine.teaching.guide.risk import tornado
from xlengine.teaching.guide.widgets import (
    callout,
    exact,
    explained,
    formula,
    fraction,
    millions,
    power,
    steps,
    table,
)
from xlengine.text import Text, joined
from xlengine.units import COP, FACTOR

_DISTANT_YEAR = 10


def page() -> WebPage:
    home = example("home")
    return main_page(
        ANALYSIS, [_question(home), _investment(), _cash_flow(home), _time(home), _financing(), _views(), _risk(home)]
    )


def _typed(case: Example, known: Number) -> Text:
    return exact(case.evaluation.number(known), known.unit)


def _question(home: Example) -> Section:
    body = [
        paragraph(
            "Un proyecto de energía pide mucho dinero hoy y lo devuelve poco a poco durante décadas. El análisis financiero responde una sola pregunta: ¿queda uno mejor haciéndolo que poniendo ese dinero en su mejor alternativa?",
            "An energy project asks for a lot of money today and gives it back little by little over decades. Financial analysis answers one question: are you better off doing it than putting that money to its next best use?",
        ),
        paragraph(
            "Lo veremos con {case}. Instalar {size} cuesta {cost} de pesos, y el sistema dura {life}. El camino es el mismo para una central de cientos de megavatios.",
            "We shall follow {case}. Installing {size} costs {cost} pesos, and the system lasts {life}. The route is the same for a plant of hundreds of megawatts.",
            case=link(home.page, Text("el caso de una casa", "the case of a home")),
            size=_typed(home, capacity_kw),
            cost=millions(home.evaluation.number(home.kind.ledger.outlay)),
            life=_typed(home, life_years),
        ),
        steps(
            {
                Text("Reunir los datos", "Gather the inputs"): fill(
                    "Cuánto cuesta, cuánto produce y cuánto vale cada kWh. Vea {more}.",
                    "What it costs, what it produces and what each kWh is worth. See {more}.",
                    more=link(INPUTS.file, Text("los datos de entrada", "the inputs")),
                ),
                Text("Proyectar cada año", "Project each year"): Text(
                    "Los equipos producen algo menos con el tiempo, mientras las tarifas y los costos suben.",
                    "Equipment produces a little less with time, while tariffs and costs go up.",
                ),
                Text("Armar el flujo de caja", "Build the cash flow"): fill(
                    "Lo que entra menos lo que sale, con los impuestos y {more}.",
                    "What comes in less what goes out, with taxes and {more}.",
                    more=link(f"{LAW.file}#incentives", Text("los incentivos de ley", "the law's incentives")),
                ),
                Text("Descontar y decidir", "Discount and decide"): fill(
                    "Se lleva todo a pesos de hoy y se compara {more}.",
                    "Bring everything to today's pesos and compare {more}.",
                    more=link(
                        INDICATORS.file, Text("cada indicador con su criterio", "each indicator with its criterion")
                    ),
                ),
                Text("Poner a prueba la decisión", "Test the decision"): Text(
                    "Se cambian los supuestos dudosos para ver cuál puede voltear el resultado.",
                    "Change the doubtful assumptions to see which of them can overturn the result.",
                ),
            }
        ),
    ]
    return Section("question", Text("La pregunta", "The question"), body)


def _investment() -> Section:
    body = [
        paragraph(
            "La inversión inicial, o CAPEX, es todo lo que se paga antes del primer kWh. Los equipos son la parte visible; lo que suele faltar en un presupuesto es el resto.",
            "The initial investment, or CAPEX, is all that is paid before the first kWh. The equipment is the visible part; what a budget tends to miss is the rest.",
        ),
        explained(
            {
                Text("Activos fijos", "Fixed assets"): Text(
                    "Lo que se puede tocar: paneles, turbinas, inversores, obra civil. Se deprecian, salvo el terreno.",
                    "What you can touch: panels, turbines, inverters, civil works. They depreciate, except for land.",
                ),
                Text("Activos diferidos", "Deferred assets"): Text(
                    "Lo que permite operar: estudios, diseños, licencias y certificaciones como la del RETIE.",
                    "What allows it to run: studies, designs, licences and certificates such as RETIE's.",
                ),
                Text("Capital de trabajo", "Working capital"): Text(
                    "La caja y el inventario que exige el día a día. Pesa poco en un techo solar y mucho donde se almacena combustible.",
                    "The cash and stock that daily running takes. It is slight for a solar roof, and large where fuel is stored.",
                ),
            }
        ),
        paragraph(
            "Después viene el OPEX, el costo anual de operar y mantener, y cada cierto tiempo las reposiciones. {case} muestra lo que pasa al olvidarlas.",
            "Then comes OPEX, the yearly cost of running and upkeep, and every few years the replacements. {case} shows what happens when they are forgotten.",
            case=link(example("off-grid-school").page, Text("La escuela sin red", "The off-grid school")),
        ),
    ]
    return Section("investment", Text("La inversión", "The investment"), body)


def _cash_flow(home: Example) -> Section:
    view, evaluation = home.accounts.project, home.evaluation
    ledger = home.kind.ledger
    years = (0, 1, 2, int(evaluation.number(ledger.time.last)))
    rows = [
        [with_unit(line), *(COP.shown(evaluation.column(line)[year]) for year in years)]
        for line in (ledger.line(Nature.REVENUE), ledger.spending, ledger.line(Nature.RUNNING_COST), view.flow)
    ]
    headings = [None, *(Text(f"Año {year}", f"Year {year}") for year in years)]
    body = [
        paragraph(
            "El flujo de caja anota, año por año, la diferencia entre hacer el proyecto y no hacerlo. Por eso la energía que se deja de comprar es un ingreso, aunque nadie la pague. La inversión va en el año 0, y cada año de operación se cuenta a su cierre.",
            "The cash flow records, year by year, the difference between doing the project and not doing it. That is why power no longer bought is an inflow, though nobody pays for it. The investment goes in year 0, and each year of operation counts at its close.",
        ),
        table(Text("Cuatro años de la casa", "Four of the home's years"), headings, rows, "summed"),
        model_chart(
            replace(home.accounts.flow_chart, title=Text("El flujo de caja de la casa", "The home's cash flow")),
            evaluation,
        ),
        callout(
            Text("La depreciación no es una salida de caja", "Depreciation is not a cash outflow"),
            paragraph(
                "El equipo ya se pagó en el año 0. Depreciarlo solo baja la renta sobre la que se tributa, así que al flujo llega únicamente el impuesto que se ahorra.",
                "The equipment was paid for in year 0. Depreciating it only lowers the income that is taxed, so all that reaches the flow is the tax saved.",
            ),
        ),
    ]
    return Section("cash-flow", Text("El flujo de caja", "The cash flow"), body)


def _time(home: Example) -> Section:
    view, evaluation = home.accounts.project, home.evaluation
    flow, factor, value = (
        evaluation.column(line)[_DISTANT_YEAR] for line in (view.flow, view.factor, view.present_value)
    )
    both = [series_of(view.flow, evaluation), series_of(view.present_value, evaluation)]
    title = Text("Cada flujo, y lo que vale hoy", "Each flow, and what it is worth today")
    body = [
        paragraph(
            "Un peso de hoy puede ponerse a rendir, de modo que vale más que uno futuro. La tasa de descuento, o tasa de oportunidad, es lo que rendiría en otra inversión de riesgo parecido. Con ella, cada flujo se convierte en su valor actual.",
            "A peso today can be put to work, so it is worth more than a future one. The discount rate, or opportunity cost, is what it would earn in another investment of similar risk. With it, each flow is turned into its present value.",
        ),
        formula(
            view.present_value.label,
            "=",
            fraction(Text("flujo del año t", "flow in year t"), power(Text("(1 + tasa)", "(1 + rate)"), "t")),
        ),
        paragraph(
            "La familia exige {rate}. Cada peso del año {year} vale hoy {factor}, y los {flow} de ese año quedan en {value}. La suma de todos los valores actuales, con la inversión en negativo, es el valor actual neto: {npv}.",
            "The family asks for {rate}. Each peso of year {year} is worth {factor} today, and that year's {flow} come down to {value}. The sum of all the present values, with the investment as a negative, is the net present value: {npv}.",
            rate=_typed(home, discount_rate),
            year=str(_DISTANT_YEAR),
            factor=FACTOR.shown(factor),
            flow=millions(flow),
            value=millions(value),
            npv=tag("strong", millions(home.number("project.npv"))),
        ),
        chart(Plot(title, series_of(home.kind.timeline.index, evaluation), both)),
        callout(
            Text("Pesos corrientes, tasa corriente", "Current pesos, a nominal rate"),
            paragraph(
                "Estos flujos crecen con una inflación de {inflation}, así que la tasa también debe incluirla. Descontarlos con una tasa real infla el VAN, y puede hacer pasar por bueno un proyecto malo.",
                "These flows grow with inflation of {inflation}, so the rate must include it too. Discounting them at a real rate inflates NPV, and can pass a bad project off as a good one.",
                inflation=_typed(home, inflation),
            ),
        ),
    ]
    return Section("time", Text("El dinero en el tiempo", "Money over time"), body)


def _financing() -> Section:
    body = [
        paragraph(
            "El mismo sistema puede pagarse de varias formas. Cambian quién pone el dinero, quién corre el riesgo y quién recibe los incentivos tributarios.",
            "The same system can be paid for in several ways. They differ in who puts up the money, who bears the risk and who gets the tax incentives.",
        ),
        explained(
            {
                Text("Recursos propios", "Own funds"): Text(
                    "No hay intereses, pero el dinero no es gratis: deja de rendir en otra parte.",
                    "There is no interest, but the money is not free: it stops earning elsewhere.",
                ),
                Text("Crédito", "A loan"): Text(
                    "El banco cobra produzca o no la planta. Los intereses se deducen de la renta; los abonos a capital, no.",
                    "The bank is paid whether or not the plant produces. Interest is deducted from income; principal is not.",
                ),
                Text("Leasing", "Leasing"): Text(
                    "Se paga un canon y al final se compra el equipo. Conserva los incentivos si la opción de compra es irrevocable.",
                    "You pay rentals and buy the equipment at the end. It keeps the incentives if the purchase option is irrevocable.",
                ),
                Text("Contrato de compra de energía (PPA)", "Power purchase agreement (PPA)"): Text(
                    "Un tercero invierte, mantiene y vende cada kWh. El cliente no pone capital ni recibe los incentivos.",
                    "Someone else invests, maintains and sells each kWh. The customer puts in no capital and gets no incentives.",
                ),
            }
        ),
        paragraph(
            "Vea {farm} y {factory}.",
            "See {farm} and {factory}.",
            farm=link(example("farm-loan").page, Text("la granja con crédito", "the farm with a loan")),
            factory=link(example("leasing-or-ppa").page, Text("el leasing frente al PPA", "leasing against a PPA")),
        ),
    ]
    return Section("financing", Text("Quién pone el dinero", "Who puts up the money"), body)


def _views() -> Section:
    farm = example("uis-2a")
    evaluation = farm.evaluation
    rows = [
        [view.title, *map(millions, (*evaluation.column(view.flow)[:2], evaluation.number(view.npv)))]
        for view in (*farm.accounts.views, farm.kind.component(Thesis).view)
    ]
    headings = [None, Text("Año 0", "Year 0"), Text("Año 1", "Year 1"), Text("VAN", "NPV")]
    body = [
        paragraph(
            "Con deuda hay dos flujos, y no deben mezclarse. El del proyecto carga toda la inversión e ignora el crédito: dice si la planta es buena. El del inversionista carga solo el aporte propio y luego las cuotas: dice qué le queda al dueño.",
            "With debt there are two flows, and they must not be mixed. The project's charges the whole investment and ignores the loan: it says whether the plant is a good one. The equity flow charges only the owner's own funds and then the instalments: it says what is left for the owner.",
        ),
        table(joined(farm.title, COP.label, separator=", "), headings, rows),
        callout(
            Text("No pague la planta dos veces", "Do not pay for the plant twice"),
            paragraph(
                "Quien carga toda la inversión en el año 0 y además las cuotas, sin anotar el desembolso del banco, obtiene la última fila. Así se calculó {case} en la tesis de Ortega Diaz y Medina Raigoza (2021): el crédito parece costar {apparent}, cuando cuesta {real}. Esa fila sirve solo para conciliar con sus tablas.",
                "Whoever charges the whole investment in year 0 and the instalments too, without entering the bank's money, gets the last row. That is how {case} was worked in the thesis of Ortega Diaz and Medina Raigoza (2021): the loan seems to cost {apparent}, when it costs {real}. That row serves only to reconcile with its tables.",
                case=link(farm.page, Text("este caso", "this case")),
                apparent=millions(farm.number("project.npv") - farm.number("thesis.npv")),
                real=millions(farm.number("project.npv") - farm.number("equity.npv")),
            ),
        ),
    ]
    return Section("views", Text("Proyecto e inversionista", "Project and equity"), body)


def _risk(home: Example) -> Section:
    body = [
        paragraph(
            "Nadie conoce la tarifa de dentro de veinte años. Un estudio serio dice cuánto pueden fallar sus supuestos antes de que cambie la decisión.",
            "Nobody knows the tariff twenty years from now. A serious study says how far its assumptions may be off before the decision changes.",
        ),
        explained(
            {
                Text("Sensibilidad", "Sensitivity"): Text(
                    "Se mueve un dato a la vez. El que más mueve el VAN es el que más vale la pena verificar.",
                    "Move one input at a time. The one that moves NPV most is the one most worth checking.",
                ),
                Text("Punto de equilibrio", "Break-even"): Text(
                    "El valor de un dato con el que el VAN es cero. Su distancia al supuesto es el margen de seguridad.",
                    "The value of an input at which NPV is zero. Its distance from the assumption is the margin of safety.",
                ),
                Text("Simulación de Monte Carlo", "Monte Carlo simulation"): Text(
                    "Se sortean a la vez los datos inciertos, miles de veces, y se cuenta en cuántas el proyecto pierde.",
                    "Draw all the uncertain inputs at once, thousands of times, and count how often the project loses.",
                ),
            }
        ),
        paragraph("Así se ve la sensibilidad de la casa:", "This is the home's sensitivity:"),
        tornado(home.analyses),
    ]
    return Section("risk", Text("Lo que no se sabe", "What is not known"), body)
