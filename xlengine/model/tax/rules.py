"""The owner's tax position: its inputs, and the rate and other income of each year."""

from collections.abc import Sequence

from xlengine.formula import Expr, Label, Line, Steps, all_of, blank, constant, not_, otherwise, where
from xlengine.law import income_tax
from xlengine.model.core.checks import Check, Stake, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import LONGEST_LIFE, first_year
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.outline import Form
from xlengine.model.core.statute import Statute
from xlengine.model.core.timeline import Timeline
from xlengine.text import Text
from xlengine.units import COP, COP_PER_YEAR, FLAG, PERCENT, YEAR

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
tax_rate = Statute(
    income_tax.CORPORATE_RATE,
    high=0.9,
    own=(
        "tax_rate",
        Text("Tarifa de renta", "Income tax rate"),
        Text(
            "En blanco: la de las sociedades en cada año (35% desde 2022). Persona natural: la tabla progresiva, según su renta.",
            "Blank: the corporate rate of each year (35% from 2022). For an individual, the progressive table, by their income.",
        ),
    ),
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
loss_years = Statute(
    income_tax.LOSS_YEARS,
    high=LONGEST_LIFE,
    own=(
        "loss_years",
        income_tax.LOSS_YEARS.label,
        Text(
            "En blanco: los 12 años de la ley. Con 0, una pérdida no se compensa.",
            "Blank: the law's 12 years. With 0, a loss is not carried.",
        ),
    ),
)
taxpayer = Choice(
    "taxpayer",
    Text("Tipo de contribuyente", "Taxpayer"),
    Text(
        "Una persona natural tributa por tabla y tiene otro tope a sus deducciones; con «Solo beneficios» es un hogar, y no deprecia. En blanco: persona jurídica.",
        "An individual pays by the table and has a further cap on deductions; under “Benefits only” it is a household, which cannot depreciate. Blank: a legal entity.",
    ),
    {"legal_entity": Text("Persona jurídica", "Legal entity"), "individual": Text("Persona natural", "Individual")},
)
other_deductions = Number(
    "other_deductions",
    Text("Otras deducciones de la persona natural", "The individual's other deductions"),
    COP_PER_YEAR,
    Text(
        "Con las rentas exentas, en el año 1. Se restan de la renta de arriba y ocupan parte de ese tope.",
        "With exempt income, in year 1. They come off the income above, and take part of that cap.",
    ),
    example=20_000_000,
)

BASIC_FORM = Form(TAX, [tax_mode, tax_rate])
OWNER = Text("Situación del contribuyente (opcional)", "The taxpayer's position (optional)")


_LABELS = {
    "is_taxed": Label(Text("Hay impuesto de renta", "There is income tax"), FLAG),
    "taxes_profit": Label(Text("El margen tributa", "The margin is taxed"), FLAG),
    "has_other_income": Label(Text("Hay otra renta", "There is other income"), FLAG),
    "ample_income": Label(Text("La renta alcanza para todo", "Income is ample"), FLAG),
    "is_individual": Label(taxpayer.options["individual"], FLAG),
    "is_household": Label(Text("Es un hogar", "It is a household"), FLAG),
    "corporate_rate_in_law": Label(income_tax.CORPORATE_RATE.label, PERCENT),
    "taxed_by_law": Label(Text("Tributa a la tarifa de ley", "Taxed at the law's rate"), FLAG),
    "applied_tax_rate": Label(Text("Tarifa de renta aplicada", "Income tax rate applied"), PERCENT),
    "other_income": Label(taxable_income.label, COP),
}
_figure = Steps(_LABELS, group=TAX).figure

is_taxed = _figure("is_taxed", not_(tax_mode.is_("none")))
taxes_profit = _figure("taxes_profit", all_of(is_taxed, not_(tax_mode.is_("benefits_only"))))
"""The project's margin is taxed. Under "benefits only" it is not, and only what the benefits save is counted."""
_has_other_income = _figure("has_other_income", not_(tax_mode.is_("standalone")))
income_is_ample = _figure("ample_income", all_of(_has_other_income, blank(taxable_income)))
"""The owner has other income and does not say how much, so it is taken as enough to use every loss and benefit at once."""
income_is_limited = not_(income_is_ample)
"""The owner's whole income is known: it is typed, or the project is all there is. Only then can caps, losses carried
forward, an individual's table and the minimum tax be worked out."""
is_individual = _figure("is_individual", taxpayer.is_("individual"))
is_household = _figure("is_household", all_of(is_individual, tax_mode.is_("benefits_only")))

before_records = first_year + 1 < constant(
    "first_rate_year",
    Text("Primer año con tarifa registrada", "First year with a recorded rate"),
    YEAR,
    income_tax.CORPORATE_RATE.first_year,
)


class TaxRules(Component):
    """The owner's tax position in each year, which is the same however the project is financed.

    `rate` is the one typed for that year, or else the one typed for all years, or else the corporate rate of that calendar
    year (Estatuto Tributario, art. 240). `other_income` is the owner's taxable income without the project, in COP, which
    grows with inflation. Both are 0 in year 0.

    Args:
        time: the project's timeline.
        depreciation: each year's ordinary depreciation, in COP.
        surcharge: the points that each year adds to the corporate rate.
        has_own_table: the condition under which the law taxes the owner by a table, and at no flat rate.
    """

    sheet = Text("Renta", "Income tax")
    """The name of the results sheet that shows the tax."""
    assumptions: Sequence[Input] = (tax_mode, tax_rate)

    def __init__(
        self, time: Timeline, depreciation: Line, surcharge: Expr | None = None, has_own_table: Expr | None = None
    ) -> None:
        self.time, self.depreciation, years = time, depreciation, time.years
        line = Steps(_LABELS, years.axis, TAX).line

        in_law = tax_rate.in_year(years.calendar)
        self.corporate_rate = line("corporate_rate_in_law", in_law if surcharge is None else in_law + surcharge)
        flat_rate = self.corporate_rate if has_own_table is None else where(has_own_table, 0, self.corporate_rate)
        stated_rate = years.by_year(tax_rate, otherwise(tax_rate, flat_rate))
        self.by_law = line("taxed_by_law", all_of(is_taxed, blank(tax_rate), blank(years.columns[tax_rate])))
        self.rate = line("applied_tax_rate", where(all_of(is_taxed, years.period > 0), stated_rate, 0))
        self.other_income = line(
            "other_income", where(all_of(_has_other_income, years.period > 0), taxable_income * years.cost_index, 0)
        )


def undepreciated(about: Number, written_off: Expr, usual: Stake) -> Check:
    """Warn that nothing is `written_off`, as when a total with no asset class is typed over a blank template.

    `usual` are the inputs of an ordinary depreciation, by which the stake is measured.
    """
    return warning(
        "nothing_depreciated",
        about,
        all_of(taxes_profit, written_off <= 0),
        Text(
            "Nada se deprecia, y el impuesto sale alto. Indique qué se deprecia y en cuántos años, o elija la clase de cada ítem del CAPEX.",
            "Nothing is depreciated, so tax comes out high. Say what is depreciated and over how many years, or choose the class of each CAPEX item.",
        ),
        stake=usual,
    )
