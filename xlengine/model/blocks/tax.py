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
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, COP_BALANCE, COP_PER_YEAR, FLAG, PERCENT, WHOLE_YEARS, YEAR, Unit

TAX = Text("Impuesto de renta", "Income tax")

tax_mode = Choice(
    "tax_mode",
    Text("Tratamiento del impuesto", "Tax treatment"),
    Text(
        "Empresa (en blanco): el resultado del proyecto tributa con el resto de la renta. Independiente: no hay otra renta. Solo beneficios: como la tesis, no grava el ahorro.",
        "Company (blank): the project's result is taxed with the owner's other income. Standalone: there is no other income. Benefits only: as in the thesis, savings are not taxed.",
    ),
    {
        "company": Text("Empresa", "Company"),
        "standalone": Text("Independiente", "Standalone"),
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


class TaxSetting:
    """What is the same however the project is financed. `surcharge` adds points to the law's rate."""

    def __init__(self, years: Years, surcharge: Expr | None = None) -> None:
        self.years, self.depreciation, self.deduction = years, Depreciation(years), Deduction(years)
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
        first_rate = constant(
            "first_rate_year",
            Text("Primer año con tarifa registrada", "First year with a recorded rate"),
            YEAR,
            income_tax.CORPORATE_RATE.first_year,
        )
        self.checks: list[Check] = [
            *self.depreciation.checks,
            *self.deduction.checks,
            needed(
                tax_rate,
                is_taxed * (is_individual + (first_year + 1 < first_rate)),
                Text(
                    "para una persona natural, o si la operación empieza antes de 2017",
                    "for an individual, or when operation starts before 2017",
                ),
            ),
        ]


class IncomeTax:
    """The tax on one view of the project: the owner's tax with it, less the tax without it.

    `profit` is the margin less deductible financing costs. Without `owns_plant` there is nothing to depreciate or deduct.
    """

    def __init__(self, prefix: str, title: Text, setting: TaxSetting, profit: Expr, *, owns_plant: bool = True) -> None:
        self.title, self.setting = title, setting
        years, rate, other = setting.years, setting.rate, setting.other_income
        depreciation, deduction = setting.depreciation, setting.deduction
        owned: Operand = float(owns_plant)

        def line(name: str, label: Text, formula: Definition, unit: Unit = COP, source: Text = NO_TEXT) -> Line:
            return years.line(prefix + name, label, unit, formula, group=title, source=source)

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
        self.net = line(
            "tax", Text("Impuesto neto del proyecto", "The project's net tax"), rate * self.taxable + self.top_up
        )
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
            self.benefits - self.deduction_saving,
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

    def expiry_check(self) -> Check:
        return warning(
            "deduction_expires",
            deduction_years,
            self.expired > 1,
            Text(
                "Parte de la deducción vence sin usarse, por falta de renta o de plazo. Vea el calendario recomendado.",
                "Part of the deduction expires unused, for want of income or time. See the recommended schedule.",
            ),
            self.expired,
        )
