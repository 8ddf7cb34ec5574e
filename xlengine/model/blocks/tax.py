"""The owner's tax position: its inputs, and the rates and allowances of each year."""

from xlengine.formula import (
    Expr,
    Figure,
    constant,
    given,
    in_row,
    maximum,
    otherwise,
    total,
)
from xlengine.law import income_tax
from xlengine.model.blocks.deduction import Deduction, deduction_share, deduction_years
from xlengine.model.blocks.depreciation import (
    Depreciation,
    accelerated_base,
    depreciable_share,
    depreciation_rate,
    depreciation_years,
)
from xlengine.model.components.capex import upme_fee
from xlengine.model.components.certificate import upme_certificate, uvt
from xlengine.model.core.checks import Check, needed, warning
from xlengine.model.core.general import LONGEST_LIFE, first_year
from xlengine.model.core.inputs import NO, YES, Choice, Number
from xlengine.model.core.outline import Form, Page
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Years
from xlengine.text import Text
from xlengine.units import COP, COP_BALANCE, COP_PER_YEAR, FLAG, PERCENT, WHOLE_YEARS, YEAR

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
