"""The income tax that a project adds to its owner's, or takes off it."""

from xlengine.formula import Expr, Figure, Line, Operand, at, maximum, minimum, previous, running_total, total, where
from xlengine.formula.expressions import Definition
from xlengine.law import income_tax
from xlengine.model.blocks.deduction import deduction_years, entitlement, income_cap
from xlengine.model.blocks.depreciation import accelerated_base
from xlengine.model.blocks.tax import (
    TaxRates,
    TaxSetting,
    ample,
    individual_share,
    is_individual,
    is_taxed,
    loss_carry,
    minimum_rate,
    pays_minimum,
    taxes_profit,
)
from xlengine.model.core.checks import Check, warning
from xlengine.model.core.outline import Chart, Table
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import COP, COP_BALANCE, Unit

_NET = Text("Impuesto neto del proyecto", "The project's net tax")


class _Tax:
    """The lines of one view's tax, with the rules for losses, which hold with or without Ley 1715."""

    def __init__(self, prefix: str, title: Text, rates: TaxRates) -> None:
        self._prefix, self.title, self._rates = prefix, title, rates

    def _line(self, name: str, label: Text, formula: Definition, unit: Unit = COP, source: Text = NO_TEXT) -> Line:
        return self._rates.years.line(self._prefix + name, label, unit, formula, group=self.title, source=source)

    def _offset_losses(self, base: Line) -> None:
        line, years, other = self._line, self._rates.years, self._rates.other_income
        self.loss = line("new_loss", Text("Pérdida del año", "Loss of the year"), (1 - ample) * maximum(-base, 0))
        losses = line(
            "losses_to_date", Text("Pérdidas hasta el año", "Losses to date"), running_total(self.loss), COP_BALANCE
        )
        # Old losses are used first, so what is left is always the newest: it cannot exceed the losses still in date.
        in_date = previous(losses) - (years.period > loss_carry.used) * at(
            losses, maximum(years.period - loss_carry.used - 1, 0)
        )
        usable: Line = line(
            "loss_available",
            Text("Pérdida por compensar", "Loss available"),
            lambda: (1 - ample) * minimum(previous(carried), in_date),
            COP_BALANCE,
        )
        self.loss_used = line(
            "loss_used",
            Text("Pérdida compensada", "Loss used"),
            (1 - ample) * minimum(usable, maximum(base, 0)),
            source=income_tax.LOSS_YEARS.reference,
        )
        carried: Line = line(
            "loss_carried",
            Text("Pérdida que pasa al año siguiente", "Loss carried forward"),
            (1 - ample) * (usable - self.loss_used + self.loss),
            COP_BALANCE,
        )

        self.taxable = line(
            "taxable_result",
            Text("Renta gravable que añade el proyecto", "Taxable income that the project adds"),
            where(ample, base, maximum(base, 0) - self.loss_used - other),
        )


class OrdinaryTax(_Tax):
    """The tax of a project that has none of the benefits of Ley 1715."""

    benefits = None

    def __init__(self, prefix: str, title: Text, rates: TaxRates, profit: Expr, depreciation: Line) -> None:
        super().__init__(prefix, title, rates)
        self._depreciation = depreciation
        self.result = self._line(
            "result", Text("Resultado antes de impuestos", "Result before tax"), profit - depreciation
        )
        self._offset_losses(
            self._line(
                "tax_base", Text("Renta con el proyecto", "Income with the project"), rates.other_income + self.result
            )
        )
        self.net = self.gross = self._line("tax", _NET, rates.rate * self.taxable)

    def table(self) -> Table:
        rates = self._rates
        lines = [
            rates.rate,
            self._depreciation,
            self.result,
            rates.other_income,
            self.loss_used,
            self.taxable,
            self.net,
        ]
        return Table(self.title, [*rates.years.keys, *lines])


class IncomeTax(_Tax):
    """The tax on one view of the project: the owner's tax with it, less the tax without it.

    `profit` is the margin less deductible financing costs. Without `owns_plant` there is nothing to depreciate or deduct.
    """

    def __init__(self, prefix: str, title: Text, setting: TaxSetting, profit: Expr, *, owns_plant: bool = True) -> None:
        super().__init__(prefix, title, setting)
        self.setting, line = setting, self._line
        years, rate, other = setting.years, setting.rate, setting.other_income
        depreciation, deduction = setting.depreciation, setting.deduction
        owned: Operand = float(owns_plant)

        self.before_benefits = line(
            "result_before_benefits",
            Text("Resultado antes de beneficios", "Result before benefits"),
            taxes_profit * (profit - depreciation.ordinary if owns_plant else profit),
        )
        self.income = line(
            "income",
            Text("Renta antes de la deducción", "Income before the deduction"),
            other + self.before_benefits - depreciation.accelerated if owns_plant else other + self.before_benefits,
        )
        self.due: Line = line(
            "deduction_due",
            Text("Deducción disponible", "Deduction available"),
            lambda: (
                owned * is_taxed * deduction.open * maximum(deduction.scheduled - previous(self.claimed_to_date), 0)
            ),
            COP_BALANCE,
        )
        by_income = line(
            "deduction_income_limit",
            Text("Tope por la renta", "Cap set by income"),
            (1 - ample)
            * maximum(
                minimum(
                    income_cap.used * self.income,
                    where(is_individual, individual_share.used * self.income - setting.other_deductions, self.income),
                ),
                0,
            ),
            COP_BALANCE,
        )
        self.claimed = line(
            "deduction_claimed",
            Text("Deducción usada", "Deduction claimed"),
            minimum(
                where(ample, self.due, by_income),
                where(is_individual, minimum(self.due, setting.individual_room), self.due),
            ),
            source=entitlement.source,
        )
        self.claimed_to_date: Line = line(
            "deduction_to_date",
            Text("Deducción usada hasta el año", "Deduction claimed to date"),
            lambda: previous(self.claimed_to_date) + self.claimed,
            COP_BALANCE,
        )
        base = line(
            "tax_base", Text("Renta después de la deducción", "Income after the deduction"), self.income - self.claimed
        )
        self._offset_losses(base)
        self.book_profit = line(
            "book_profit",
            Text("Utilidad contable", "Book profit"),
            pays_minimum * (other + self.before_benefits - owned * years.operating * accelerated_base / years.life),
        )
        self.top_up = line(
            "minimum_tax_due",
            Text("Ajuste por la tasa mínima", "Top-up to the minimum tax"),
            pays_minimum
            * (
                maximum(minimum_rate.used * (self.book_profit - self.loss_used) - rate * (self.taxable + other), 0)
                - maximum(minimum_rate.used - rate, 0) * other
            ),
            source=income_tax.MINIMUM_RATE.reference,
        )
        self.net = line("tax", _NET, rate * self.taxable + self.top_up)
        self.gross = line(
            "tax_before_benefits",
            Text("Impuesto antes de beneficios", "Tax before benefits"),
            rate * where(ample, self.before_benefits, maximum(self.before_benefits, -other)),
        )
        self.deduction_saving = line(
            "deduction_saving", Text("Ahorro por la deducción", "Saved by the deduction"), rate * self.claimed
        )
        self.benefits = line("tax_benefits", Text("Beneficios tributarios", "Tax benefits"), self.gross - self.net)
        self.depreciation_saving = line(
            "depreciation_saving",
            Text("Ahorro por depreciación y pérdidas", "Saved by depreciation and losses"),
            where(ample, self.setting.rate * owned * depreciation.accelerated, self.benefits - self.deduction_saving),
        )
        self.expired = Figure(
            prefix + "deduction_expired",
            Text("Deducción que vence sin usar", "Deduction that expires unused"),
            COP,
            is_taxed * maximum(entitlement - total(self.claimed), 0),
            group=title,
        )

    def table(self) -> Table:
        setting = self.setting
        lines = [
            *setting.years.keys,
            setting.rate,
            setting.depreciation.ordinary,
            self.before_benefits,
            setting.depreciation.accelerated,
            setting.other_income,
            self.claimed,
            self.loss_used,
            self.taxable,
            self.top_up,
            self.net,
            self.deduction_saving,
            self.depreciation_saving,
        ]
        return Table(self.title, lines)

    def chart(self) -> Chart:
        return Chart(
            self.benefits.label, "stacked", self.setting.years.period, [self.deduction_saving, self.depreciation_saving]
        )

    def expiry_check(self, *, recommended: bool = True) -> Check:
        """With `recommended`, the kind shows a recommended schedule."""
        found = Text(
            "Parte de la deducción vence sin usarse, por falta de renta o de plazo.",
            "Part of the deduction expires unused, for want of income or time.",
        )
        way_out = (
            Text("Vea el calendario recomendado.", "See the recommended schedule.")
            if recommended
            else Text(
                "Repártala en menos años, o alargue la depreciación.",
                "Spread it over fewer years, or slow the depreciation.",
            )
        )
        return warning("deduction_expires", deduction_years, self.expired > 1, joined(found, way_out), self.expired)
