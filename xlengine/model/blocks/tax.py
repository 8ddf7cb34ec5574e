"""The income tax that a project adds to its owner's, or takes off it."""

from xlengine.formula import (
    Expr,
    Figure,
    Line,
    Operand,
    at,
    constant,
    given,
    in_row,
    maximum,
    minimum,
    otherwise,
    previous,
    running_total,
    total,
    where,
)
from xlengine.formula.expressions import Definition
from xlengine.law import income_tax
from xlengine.model.blocks.capex import upme_fee
from xlengine.model.blocks.certificate import upme_certificate, uvt
from xlengine.model.blocks.deduction import Deduction, deduction_share, deduction_years, entitlement, income_cap
from xlengine.model.blocks.depreciation import (
    Depreciation,
    accelerated_base,
    depreciable_share,
    depreciation_rate,
    depreciation_years,
)
from xlengine.model.blocks.general import LONGEST_LIFE, first_year
from xlengine.model.blocks.statute import Statute
from xlengine.model.blocks.years import Years
from xlengine.model.checks import Check, needed, warning
from xlengine.model.inputs import NO, YES, Choice, Number
from xlengine.model.outline import Chart, Form, Page, Table
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import COP, COP_BALANCE, COP_PER_YEAR, FLAG, PERCENT, WHOLE_YEARS, YEAR, Unit

TAX = Text("Impuesto de renta", "Income tax")

tax_mode = Choice(
    "tax_mode",
    Text("Tratamiento del impuesto", "Tax treatment"),
    Text(
        "Empresa (en blanco): el resultado del proyecto tributa con el resto de la renta. Sin otra renta: el proyecto tributa solo. Solo beneficios: no grava el ahorro, como en un hogar o en la tesis.",
        "Company (blank): the project's result is taxed with the owner's other income. Standalone: there is no other income. Benefits only: savings are not taxed, as in a household or in the thesis.",
    ),
    {
        "company": Text("Empresa", "Company"),
        "standalone": Text("Sin otra renta", "Standalone"),
        "benefits_only": Text("Solo beneficios", "Benefits only"),
        "none": Text("Sin impuesto", "No tax"),
    },
)
tax_rate = Number(
    "tax_rate",
    Text("Tarifa de renta", "Income tax rate"),
    PERCENT,
    Text(
        "En blanco: la de las sociedades en cada año (35% desde 2022). Persona natural: su tarifa marginal.",
        "Blank: the corporate rate of each year (35% from 2022). For an individual, the marginal rate.",
    ),
    example=0.35,
    high=0.9,
)
taxable_income = Number(
    "taxable_income",
    Text("Renta líquida sin el proyecto", "Taxable income without the project"),
    COP_PER_YEAR,
    Text(
        "Del año 1; crece con la inflación. En blanco: alcanza para usar todos los beneficios.",
        "In year 1; it grows with inflation. Blank: enough to use every benefit.",
    ),
    example=400_000_000,
)
loss_years = Number(
    "loss_years",
    income_tax.LOSS_YEARS.label,
    WHOLE_YEARS,
    Text(
        "En blanco: los 12 años de la ley. Con 0, una pérdida no se compensa.",
        "Blank: the law's 12 years. With 0, a loss is not carried.",
    ),
    example=12,
    high=LONGEST_LIFE,
    integer=True,
)
taxpayer = Choice(
    "taxpayer",
    Text("Tipo de contribuyente", "Taxpayer"),
    Text(
        "Las deducciones de una persona natural tienen un tope adicional. En blanco: persona jurídica.",
        "An individual's deductions have a further cap. Blank: a legal entity.",
    ),
    {"legal_entity": Text("Persona jurídica", "Legal entity"), "individual": Text("Persona natural", "Individual")},
)
other_deductions = Number(
    "other_deductions",
    Text("Otras deducciones de la persona natural", "The individual's other deductions"),
    COP_PER_YEAR,
    Text("Las que ya ocupan parte de ese tope, en el año 1.", "Those that already take part of that cap, in year 1."),
    example=20_000_000,
)
minimum_tax = Choice(
    "minimum_tax",
    Text("Aplicar la tasa mínima de tributación", "Apply the minimum tax"),
    Text(
        "Que recorte los beneficios es una interpretación nuestra. Solo actúa con una renta limitada. En blanco: No.",
        "That it cuts into the benefits is our inference. It acts only when income is limited. Blank: No.",
    ),
    {"no": NO, "yes": YES},
)

BASIC_FORM = Form(TAX, [tax_mode, tax_rate])
OWNER_FORM = Form(
    Text("Situación del contribuyente (opcional)", "The taxpayer's position (optional)"),
    [taxable_income, loss_years, taxpayer, other_deductions, minimum_tax],
)
INPUT_PAGE = Page(
    Text("Incentivos", "Incentives"),
    Text(
        "Impuesto de renta y beneficios de la Ley 1715 de 2014. Un beneficio en blanco no se cuenta.",
        "Income tax and the benefits of Ley 1715 de 2014. A benefit left blank is not counted.",
    ),
    [
        BASIC_FORM,
        Form(
            Text("Beneficios de la Ley 1715", "Benefits of Ley 1715"),
            [
                deduction_share,
                deduction_years,
                depreciable_share,
                depreciation_years,
                depreciation_rate,
                upme_certificate,
                upme_fee,
            ],
        ),
        OWNER_FORM,
    ],
)

corporate_rate = Statute(income_tax.CORPORATE_RATE, override=tax_rate)
loss_carry = Statute(income_tax.LOSS_YEARS, override=loss_years)
minimum_rate = Statute(income_tax.MINIMUM_RATE)
individual_share = Statute(income_tax.INDIVIDUAL_CAP_SHARE)
individual_uvt = Statute(income_tax.INDIVIDUAL_CAP_UVT)


def _flag(name: str, label: Text, formula: Expr) -> Figure:
    return Figure(name, label, FLAG, formula, group=TAX)


is_taxed = _flag("is_taxed", Text("Hay impuesto de renta", "There is income tax"), 1 - tax_mode.is_("none"))
taxes_profit = _flag(
    "taxes_profit", Text("El margen tributa", "The margin is taxed"), is_taxed - tax_mode.is_("benefits_only")
)
_has_other_income = _flag(
    "has_other_income", Text("Hay otra renta", "There is other income"), 1 - tax_mode.is_("standalone")
)
ample = _flag(
    "ample_income",
    Text("La renta alcanza para todo", "Income is ample"),
    _has_other_income * (1 - given(taxable_income)),
)
is_individual = _flag("is_individual", taxpayer.options["individual"], taxpayer.is_("individual"))
pays_minimum = _flag(
    "pays_minimum",
    Text("Aplica la tasa mínima", "The minimum tax applies"),
    minimum_tax.is_("yes") * is_taxed * (1 - ample) * (1 - is_individual),
)


_before_records = first_year + 1 < constant(
    "first_rate_year",
    Text("Primer año con tarifa registrada", "First year with a recorded rate"),
    YEAR,
    income_tax.CORPORATE_RATE.first_year,
)
WITHOUT_LOAN = Text("Impuesto del proyecto, sin el crédito", "The project's tax, without the loan")
WITH_LOAN = Text("Impuesto del inversionista, con el crédito", "The owner's tax, with the loan")
_NET = Text("Impuesto neto del proyecto", "The project's net tax")


class TaxRates:
    """Each year's rate, and the owner's other income. `surcharge` adds points to the law's rate."""

    def __init__(self, years: Years, surcharge: Expr | None = None) -> None:
        self.years = years
        in_law = corporate_rate.in_year(years.calendar)
        self.corporate_rate = years.line(
            "corporate_rate_in_law",
            income_tax.CORPORATE_RATE.label,
            PERCENT,
            in_law if surcharge is None else in_law + surcharge,
            group=TAX,
        )
        stated = years.by_year(tax_rate, otherwise(tax_rate, self.corporate_rate))
        self.rate = years.line(
            "applied_tax_rate", tax_rate.label, PERCENT, is_taxed * (years.period > 0) * stated, group=TAX
        )
        self.other_income = years.line(
            "other_income",
            taxable_income.label,
            COP,
            taxable_income * _has_other_income * (years.period > 0) * years.cost_index,
            group=TAX,
        )
        reason = Text("si el año 1 es anterior a 2017", "when year 1 is before 2017")
        self.checks: list[Check] = [needed(tax_rate, is_taxed * _before_records, reason)]


_unfinished = constant(
    "unfinished_depreciation",
    Text("Depreciación pendiente que se tolera", "Depreciation that may be left over"),
    PERCENT,
    0.011,
)


def undepreciated(about: Number, written_off: Expr) -> Check:
    """A total typed over a blank template has no asset class, and would be taxed as if the plant never wore out."""
    return warning(
        "nothing_depreciated",
        about,
        taxes_profit * (written_off <= 0),
        Text(
            "Nada se deprecia, y el impuesto sale alto. Indique qué se deprecia y en cuántos años, o elija la clase de cada ítem del CAPEX.",
            "Nothing is depreciated, so tax comes out high. Say what is depreciated and over how many years, or choose the class of each CAPEX item.",
        ),
    )


class TaxSetting(TaxRates):
    """What is the same however the project is financed, for one that has the benefits of Ley 1715."""

    def __init__(self, years: Years, surcharge: Expr | None = None) -> None:
        self.depreciation, self.deduction = Depreciation(years), Deduction(years)
        super().__init__(years, surcharge)
        self.other_deductions = years.line(
            "indexed_other_deductions", other_deductions.label, COP, other_deductions * years.cost_index, group=TAX
        )
        # The UVT is that of year 0, and the cost index starts a year later.
        ceiling = individual_uvt.used * uvt.used * (1 + in_row(years.inflation, 1)) * years.cost_index
        self.individual_room = years.line(
            "individual_room",
            Text("Cupo de la persona natural", "Room under the individual's cap"),
            COP_BALANCE,
            is_individual * maximum(ceiling - self.other_deductions, 0),
            group=TAX,
        )
        self.checks = [
            *self.depreciation.checks,
            *self.deduction.checks,
            undepreciated(depreciable_share, depreciable_share + total(self.depreciation.ordinary)),
            warning(
                "depreciation_unfinished",
                depreciation_years,
                is_taxed
                * (accelerated_base > 0)
                * (years.life >= depreciation_years)
                * (total(self.depreciation.schedule) < 1 - _unfinished),
                Text(
                    "La depreciación acelerada no llega al 100%, y lo que falta nunca se deduce. Suba la tasa o los años, o complete la columna por año.",
                    "Accelerated depreciation does not reach 100%, and the rest is never deducted. Raise the rate or the years, or complete the by-year column.",
                ),
            ),
            needed(
                tax_rate,
                is_taxed * (is_individual + _before_records),
                Text(
                    "para una persona natural, o si la operación empieza antes de 2017",
                    "for an individual, or when operation starts before 2017",
                ),
            ),
        ]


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
