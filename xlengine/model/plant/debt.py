"""The plant's loan, with monthly instalments."""

from dataclasses import replace

from xlengine.formula import Line, previous
from xlengine.model.blocks import loan as terms
from xlengine.model.blocks.loan import LoanByYear, Repayment, loan_amount
from xlengine.model.components.capex import outlay
from xlengine.model.core.outline import Page, Table
from xlengine.model.plant.timeline import MONTHS, YEARS, annual, monthly
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE

INPUT_PAGE = terms.financing_page(
    *(
        replace(form, inputs=[known for known in form.inputs if known is not terms.loan_payments])
        for form in terms.FORMS
    )
)


class MonthlyLoan:
    """One peso is amortised and then scaled, so an uncertain investment does not step through the months again."""

    def __init__(self, share_spent: Line) -> None:
        unit = Repayment(MONTHS, share_spent, None)

        def in_pesos(line: Line) -> Line:
            is_balance = line in (unit.schedule.opening, unit.schedule.closing)
            name = line.name.removeprefix("unit_")
            return monthly(name, line.label, COP_BALANCE if is_balance else COP, line * outlay, group=terms.LOAN)

        columns = {key: in_pesos(line) for key, line in unit.columns.items()}
        self.drawn, self.fees, self.service = columns["drawn"], columns["fees"], columns["service"]
        self.expense = in_pesos(unit.expense)

        closing = MONTHS.at_year_end(columns["closing"])
        opening = YEARS.line("annual_opening_balance", columns["opening"].label, COP_BALANCE, previous(closing))
        balances = {"opening": opening, "closing": closing}
        self.by_year = LoanByYear(
            YEARS, loan_amount, {key: balances.get(key) or annual(line) for key, line in columns.items()}
        )
        title = Text("Cuotas", "Instalments")
        self.page = Page(
            title,
            Text(
                "El crédito, mes a mes. Los intereses de la construcción se capitalizan, y el plazo corre desde la operación.",
                "The loan, month by month. Interest during construction is capitalised, and the term runs from operation.",
            ),
            [Table(title, [*MONTHS.keys, unit.rate, *columns.values(), self.expense])],
        )
