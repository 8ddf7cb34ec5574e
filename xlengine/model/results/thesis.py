"""The view of Ortega Diaz and Medina Raigoza (2021), kept to reconcile with their tables."""

from dataclasses import replace

from xlengine.formula import Figure, all_of, not_
from xlengine.model.core.component import Component
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.results.cash_tables import cash_flow_page
from xlengine.model.results.indicators import View, indicator_matrix
from xlengine.model.results.irr import out_of_reach
from xlengine.model.results.verdict import indicators_page
from xlengine.model.results.views import Accounts
from xlengine.model.tax.rules import is_individual, tax_mode
from xlengine.text import Text
from xlengine.units import COP, FLAG

_TWICE = Text(
    "La tesis de Ortega Diaz y Medina Raigoza (2021) carga toda la inversión en el año 0 y además paga el crédito que la financió: cuenta la planta dos veces. Sirve solo para conciliar con sus tablas.",
    "The thesis of Ortega Diaz and Medina Raigoza (2021) charges the whole investment in year 0 and also repays the loan that financed it: the plant is counted twice. Use it only to reconcile with its tables.",
)
# With no loan it is the project's view, and under other tax rules it matches none of the thesis's tables.
_reconciles = Figure(
    "follows_thesis",
    Text("Hay crédito, y se tributa como en la tesis", "There is a loan, and tax is as in the thesis"),
    FLAG,
    all_of(has_loan, tax_mode.is_("benefits_only"), not_(is_individual)),
)


class Thesis(Component):
    """The equity view of the `accounts`, but with the whole investment charged in year 0, as well as the loan."""

    def __init__(self, accounts: Accounts, in_doubt: Figure) -> None:
        ledger, loan, (project, equity) = accounts.ledger, accounts.loan, accounts.views
        outflows = ledger.time.line("thesis_outflows", equity.outflows.label, COP, equity.outflows + loan.drawn)
        title, net = Text("Tesis (conciliación)", "Thesis (reconciliation)"), equity.inflows - outflows
        outlay = ledger.spending + loan.paid_before_operation
        self.view = view = View(
            "thesis", title, ledger, equity.inflows, outflows, net, outlay, project.rate, project.factor
        )
        self.indicators = {view.name: view.indicators}
        self.checks = [out_of_reach(view.name, view.internal_rate.is_lost)]
        matrix = indicator_matrix(
            Text("Conciliación con la tesis", "Reconciliation with the thesis"), [view], in_doubt, _TWICE
        )
        self.results = [
            cash_flow_page(view.table(title, note=_TWICE, option=_reconciles)),
            indicators_page(replace(matrix, option=_reconciles)),
        ]
