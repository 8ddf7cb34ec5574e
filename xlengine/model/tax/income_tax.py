"""The income tax that a project adds to its owner's, or takes off it."""

from __future__ import annotations

from collections.abc import Callable

from xlengine.formula import Expr, Line, at, maximum, minimum, previous, running_total, where
from xlengine.formula.expressions import Definition
from xlengine.law import income_tax as law
from xlengine.model.core.months import Months
from xlengine.model.core.outline import Table
from xlengine.model.tax.incentives import Claims, IncentiveRules
from xlengine.model.tax.rules import TaxRules, ample, loss_years, minimum_rate, pays_minimum, taxes_profit
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, COP_BALANCE, Unit


class IncomeTax:
    """The tax on one view of the project, on any timeline: the owner's tax with it, less the tax without it.

    It is `settled` by the year. In the timeline's rows, `net` is paid: `gross` less any `benefits` of Ley 1715.

    Args:
        prefix: starts the name of each line.
        title: heads its table.
        rules: the rates, the depreciation and any benefits.
        profit: the margin less deductible financing costs, in each row.
        owns_plant: without it there is nothing to depreciate or deduct.
        by_month: where rows are months, gives what each pays, from this tax and an even share of the year's.
    """

    def __init__(
        self,
        prefix: str,
        title: Text,
        rules: TaxRules,
        profit: Expr,
        *,
        owns_plant: bool = True,
        by_month: Callable[[IncomeTax, Expr], Expr] | None = None,
    ) -> None:
        self.prefix, self.title, self.rules = prefix, title, rules
        time, rate, other = rules.time, rules.rate, rules.other_income
        self._yearly_prefix = prefix
        if isinstance(time, Months):
            label = Text("Utilidad antes de depreciación", "Profit before depreciation")
            self.profit = time.line(prefix + "profit", label, COP, profit, group=title)
            self._yearly_prefix, profit = f"annual_{prefix}", time.annual(self.profit)

        result = profit - rules.depreciation if owns_plant else profit
        self.claims: Claims | None = None
        if isinstance(rules, IncentiveRules):
            label = Text("Resultado antes de beneficios", "Result before benefits")
            self.result = self._line("result_before_benefits", label, taxes_profit * result)
            self.claims = Claims(rules, self._line, self.result, lambda: self.settled) if owns_plant else None
        else:
            self.result = self._line("result", Text("Resultado antes de impuestos", "Result before tax"), result)
        label = Text("Renta con el proyecto", "Income with the project")
        self._offset_losses(self.claims.base if self.claims else self._line("tax_base", label, other + self.result))
        self.top_up = self._top_up() if isinstance(rules, IncentiveRules) else None
        due = rate * self.taxable + self.top_up if self.top_up else rate * self.taxable
        self.settled: Line = self._line("tax", Text("Impuesto neto del proyecto", "The project's net tax"), due)

        self.net = self.settled
        self.gross = self.claims.gross if self.claims else self.net
        self.benefits: Line | None = self.claims.saved if self.claims else None
        if isinstance(time, Months):
            self._spread_over(time, by_month)

    def _line(self, name: str, label: Text, formula: Definition, unit: Unit = COP, source: Text = NO_TEXT) -> Line:
        return self.rules.time.years.line(
            self._yearly_prefix + name, label, unit, formula, group=self.title, source=source
        )

    def _offset_losses(self, base: Line) -> None:
        line, year, carry = self._line, self.rules.time.years.period, loss_years.used
        loss = line("new_loss", Text("Pérdida del año", "Loss of the year"), (1 - ample) * maximum(-base, 0))
        losses = line(
            "losses_to_date", Text("Pérdidas hasta el año", "Losses to date"), running_total(loss), COP_BALANCE
        )
        # Old losses are used first, so what is left is always the newest: it cannot exceed the losses still in date.
        in_date = previous(losses) - (year > carry) * at(losses, maximum(year - carry - 1, 0))
        label = Text("Pérdida por compensar", "Loss available")
        usable: Line = line(
            "loss_available", label, lambda: (1 - ample) * minimum(previous(carried), in_date), COP_BALANCE
        )
        used = (1 - ample) * minimum(usable, maximum(base, 0))
        self.loss_used = line(
            "loss_used", Text("Pérdida compensada", "Loss used"), used, source=law.LOSS_YEARS.reference
        )
        label = Text("Pérdida que pasa al año siguiente", "Loss carried forward")
        carried: Line = line("loss_carried", label, (1 - ample) * (usable - self.loss_used + loss), COP_BALANCE)
        label = Text("Renta gravable que añade el proyecto", "Taxable income that the project adds")
        limited = maximum(base, 0) - self.loss_used - self.rules.other_income
        self.taxable = line("taxable_result", label, where(ample, base, limited))

    def _top_up(self) -> Line:
        """What the minimum tax adds, beyond what it would add without the project."""
        years, rate, other, least = self.rules.time.years, self.rules.rate, self.rules.other_income, minimum_rate.used
        profit: Expr = other + self.result
        if self.claims:
            profit = profit - years.operating * self.claims.rules.accelerated.base / years.life
        self.book_profit = self._line("book_profit", Text("Utilidad contable", "Book profit"), pays_minimum * profit)
        with_project = maximum(least * (self.book_profit - self.loss_used) - rate * (self.taxable + other), 0)
        label = Text("Ajuste por la tasa mínima", "Top-up to the minimum tax")
        top_up = pays_minimum * (with_project - maximum(least - rate, 0) * other)
        return self._line("minimum_tax_due", label, top_up, source=law.MINIMUM_RATE.reference)

    def _spread_over(self, months: Months, by_month: Callable[[IncomeTax, Expr], Expr] | None) -> None:
        """As advances are. Paid in one month, tax would turn its flow negative, and give the flow a false second IRR."""

        def monthly(name: str, like: Line, formula: Expr) -> Line:
            return months.line(self.prefix + name, like.label, COP, formula, group=self.title)

        even = months.share_of_year * months.of(self.settled)
        self.gross = self.net = monthly("tax", self.settled, by_month(self, even) if by_month else even)
        if claims := self.claims:
            self.benefits = monthly("tax_benefits", claims.saved, months.share_of_year * months.of(claims.saved))
            self.gross = monthly("tax_before_benefits", claims.gross, self.net + self.benefits)

    def table(self) -> Table:
        """The yearly settlement."""
        rules, claims, time = self.rules, self.claims, self.rules.time
        lines = [*time.years.keys, rules.rate, rules.depreciation, self.result]
        lines += (
            [claims.rules.accelerated.amount, rules.other_income, claims.claimed] if claims else [rules.other_income]
        )
        lines += [self.loss_used, self.taxable, *([self.top_up] if self.top_up else []), self.settled]
        lines += claims.savings if claims else []
        if self.net is self.settled:
            return Table(self.title, lines)
        label = Text("Impuesto pagado en sus meses", "Tax paid in its months")
        note = Text("Con liquidación mensual, lo pagado puede diferir.", "If settled monthly, what is paid may differ.")
        return Table(
            self.title, [*lines, time.years.line(f"{self.net.name}_paid", label, COP, time.annual(self.net))], note=note
        )
