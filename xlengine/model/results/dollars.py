"""The headline results in dollars, for a study that has prices or a loan in them, or asks for it."""

from xlengine.formula import Expr, Figure, Named, all_of, any_of, given, in_row, not_, ratio
from xlengine.model.core.change_marks import stale
from xlengine.model.core.checks import as_written, needed
from xlengine.model.core.component import Component
from xlengine.model.core.general import exchange_rate
from xlengine.model.core.general_data import project_page
from xlengine.model.core.inputs import NO, YES, Choice, Input
from xlengine.model.core.outline import Figures, Page, Table
from xlengine.model.financing.loan_inputs import in_dollars
from xlengine.model.results.indicators import LABELS
from xlengine.model.results.irr import InternalRate, out_of_reach
from xlengine.model.results.views import Accounts
from xlengine.text import Text, joined, same
from xlengine.units import FLAG, Unit

USD = Unit(same("USD"), summable=True)
_TITLE = Text("En dólares", "In dollars")
dollar_results = Choice(
    "dollar_results",
    Text("Resultados también en dólares", "Results in dollars too"),
    Text(
        "En blanco: solo si el precio o el crédito son en dólares.",
        "Blank: only if the price or the loan is in dollars.",
    ),
    {"no": NO, "yes": YES},
)
_INTRO = Text(
    "Cada flujo, a la TRM de su año. El VPN y los montos, a la TRM inicial.",
    "Each flow, at its year's exchange rate. The NPV and the amounts, at the first rate.",
)


class Dollars(Component):
    """The outlay, loan, NPV and IRR of both views in dollars. Filling any of the inputs `prices` also asks for them."""

    inputs = (project_page((), [dollar_results]),)

    def __init__(self, accounts: Accounts, *prices: Input) -> None:
        time, asked = accounts.ledger.time, dollar_results.is_("yes")
        wanted = any_of(asked, in_dollars, *map(given, prices))
        self.option = used = Figure("has_dollar_results", _TITLE, FLAG, all_of(wanted, given(exchange_rate)))
        shown, self.checks = (
            as_written(used),
            [needed(exchange_rate, asked, Text("para los resultados en dólares", "for results in dollars"), "results")],
        )
        self.checks.append(
            stale(
                "dollar_results_changed", dollar_results, Text("la moneda", "The currency"), all_of(used, not_(shown))
            )
        )
        figures: dict[str, Named] = {}
        flows = []

        def converted(key: str, label: Text, amount: Expr) -> None:
            figures[key] = Figure(f"{key}_in_dollars", label, USD, ratio(amount, in_row(time.exchange_rate, 0)))

        converted("outlay", accounts.ledger.outlay.label, accounts.ledger.outlay)
        converted("loan", accounts.loan.amount.label, accounts.loan.amount)
        for view in accounts.views:
            npv, irr = (joined(view.title, LABELS[key], separator=": ") for key in ("npv", "irr"))
            converted(f"{view.name}_npv", npv, view.npv)
            flow = time.line(
                f"{view.name}_dollar_flow", view.title, USD, ratio(view.flow, time.exchange_rate, 0), group=_TITLE
            )
            name = f"{view.name}_dollar"
            rate = InternalRate(name, joined(view.title, same("USD")), irr, flow, time.elapsed, time.periods_per_year)
            figures[f"{view.name}_irr"] = rate.figure
            flows.append(time.annual(flow))
            self.checks.append(out_of_reach(name, all_of(shown, rate.is_lost)))
        by_year = Table(
            Text("Flujo de caja en dólares", "Cash flow in dollars"),
            [*time.years.keys, time.years.exchange_rate, *flows],
        )
        self.results = [
            Page(_TITLE, _INTRO, [Figures(_TITLE, list(figures.values())), by_year], shown=shown, in_lines=False)
        ]
        self.reports = {"dollars": figures}
