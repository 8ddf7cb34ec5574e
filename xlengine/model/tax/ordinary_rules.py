"""The tax rules of a plant that has none of the benefits of Ley 1715, and so depreciates slowly."""

from xlengine.formula import Label, Steps, all_of, given, maximum, otherwise, total, where
from xlengine.model.core.checks import error, needed, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import LONGEST_LIFE, rounding
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.outline import Form, Page
from xlengine.model.tax.capex_taxes import duty_share, vat_free_share
from xlengine.model.tax.depreciation import (
    DEPRECIATION,
    SHARE_DEPRECIATED,
    by_class,
    class_shares,
    fastest_ordinary,
    straight_line,
)
from xlengine.model.tax.rules import (
    BASIC_FORM,
    OWNER,
    TaxRules,
    before_records,
    is_taxed,
    loss_years,
    tax_mode,
    tax_rate,
    taxable_income,
    undepreciated,
)
from xlengine.text import NO_TEXT, Text
from xlengine.units import COP, PERCENT, PERCENT_PER_YEAR, WHOLE_YEARS

depreciation_years = Number(
    "depreciation_years",
    Text("Años de depreciación", "Years of depreciation"),
    WHOLE_YEARS,
    Text(
        "En línea recta, desde la operación. En blanco: la tasa de ley de la clase de cada ítem del CAPEX.",
        "In a straight line, from operation. Blank: the law's rate for the class of each CAPEX item.",
    ),
    example=20,
    low=1,
    high=LONGEST_LIFE,
    integer=True,
)
depreciable_share = Number(
    "depreciable_share",
    Text("Parte que se deprecia", "Share that is depreciated"),
    PERCENT,
    Text(
        "De la inversión, con los años de arriba. En blanco: 100%.",
        "Of the investment, over the years above. Blank: 100%.",
    ),
    example=0.9,
)
_LABELS = {
    "depreciation_rate_used": Label(Text("Tasa de depreciación", "Depreciation rate"), PERCENT_PER_YEAR),
    "depreciation_schedule": Label(SHARE_DEPRECIATED, PERCENT),
    "depreciation": Label(DEPRECIATION, COP, group=NO_TEXT),
}
_WITH_SHARE = Text("con la parte que se deprecia", "with the share that is depreciated")
_TOO_FAST = Text(
    "Una térmica no tiene depreciación acelerada, y esta pasa del límite ordinario. Repártala en más años.",
    "A thermal plant has no accelerated depreciation, and this passes the ordinary limit. Spread it over more years.",
)


class OrdinaryDepreciation(Component):
    """Writes off the outlay in a `straight_line`: over the years typed, or else at the law's rate for each asset class."""

    def __init__(self, ledger: Ledger) -> None:
        years = ledger.time.years
        steps = Steps(_LABELS, years.axis, DEPRECIATION)

        rate = steps.figure("depreciation_rate_used", 1 / maximum(depreciation_years, 1))
        as_typed = otherwise(depreciable_share, 1) * straight_line(rate, years.age)
        by_law = by_class(years, class_shares(ledger))
        schedule = steps.line("depreciation_schedule", where(given(depreciation_years), as_typed, by_law))
        self.amount = steps.line("depreciation", schedule * ledger.outlay)

        too_fast = all_of(given(depreciation_years), rate > fastest_ordinary + rounding)
        self.checks = [
            needed(depreciation_years, given(depreciable_share), _WITH_SHARE),
            warning("depreciation_above_limit", depreciation_years, too_fast, _TOO_FAST, fastest_ordinary),
            undepreciated(depreciation_years, total(schedule), {depreciation_years: 1 / fastest_ordinary}),
        ]


class OrdinaryRules(TaxRules):
    """`TaxRules` with their inputs, for a project that has no benefits."""

    inputs = (
        Page(
            Text("Impuestos", "Tax"),
            Text(
                "Una planta a carbón o a gas no tiene los beneficios de la Ley 1715.",
                "A coal or gas plant has none of the benefits of Ley 1715.",
            ),
            [
                BASIC_FORM,
                Form(Text("Impuestos de la inversión", "Taxes on the investment"), [vat_free_share, duty_share]),
                Form(DEPRECIATION, [depreciation_years, depreciable_share]),
                Form(OWNER, [taxable_income, loss_years], folded_from=0),
            ],
        ),
    )
    checks = (
        needed(
            tax_rate,
            all_of(is_taxed, before_records),
            Text("si el año 1 es anterior a 2017", "when year 1 is before 2017"),
        ),
        error(
            "no_benefits_for_thermal",
            tax_mode,
            tax_mode.is_("benefits_only"),
            Text(
                "Una térmica no tiene beneficios que contar. Elija «Empresa», «Sin otra renta» o «Sin impuesto».",
                "A thermal plant has no benefits to count. Choose “Company”, “Standalone” or “No tax”.",
            ),
        ),
    )
