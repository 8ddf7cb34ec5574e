"""The investment in a plant that has none of the benefits of Ley 1715: it pays VAT and duties, and depreciates slowly."""

from dataclasses import replace
from typing import cast

from xlengine.formula import Figure, given, maximum, otherwise, ratio, total, where
from xlengine.model.blocks.depreciation import DEPRECIATION, fastest_ordinary, ordinary_share, rounding, straight_line
from xlengine.model.blocks.tax import undepreciated
from xlengine.model.components import capex
from xlengine.model.core.checks import needed, warning
from xlengine.model.core.general import LONGEST_LIFE, capacity_kw
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Entry, Form
from xlengine.model.reports.views import INVESTMENT
from xlengine.model.thermal.timeline import CONSTRUCTION, YEARS, yearly
from xlengine.text import Text
from xlengine.units import COP, PERCENT, PERCENT_PER_YEAR, WHOLE_YEARS

vat_free_share = Number(
    "vat_free_share",
    Text("Parte de la inversión a la que no se suma IVA", "Share of the investment with no VAT to add"),
    PERCENT,
    Text(
        "La que no causa IVA, o ya lo trae incluido. En blanco: toda la inversión paga IVA.",
        "That which bears no VAT, or already includes it. Blank: the whole investment pays VAT.",
    ),
    example=0.3,
)
duty_share = Number(
    "duty_share",
    Text("Aranceles", "Duties"),
    PERCENT,
    Text(
        "En total, sobre la inversión. También pagan IVA.", "In all, as a share of the investment. They bear VAT too."
    ),
    example=0.02,
)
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
FORMS = [
    Form(Text("Impuestos de la inversión", "Taxes on the investment"), [vat_free_share, duty_share]),
    Form(DEPRECIATION, [depreciation_years, depreciable_share]),
]

_entry = cast(Entry, capex.PAGE.blocks[0])
_RELIEFS = (capex.vat, capex.duty_rate, capex.duty_exempt)
CAPEX_PAGE = replace(
    capex.PAGE,
    intro=Text(
        "Basta con un valor. Una térmica paga IVA y aranceles: se indican en la hoja «Impuestos».",
        "One amount is enough. A thermal plant pays VAT and duties: they are set on the “Tax” sheet.",
    ),
    blocks=[
        replace(_entry, columns=[column for column in _entry.columns if column not in _RELIEFS]),
        *capex.PAGE.blocks[1:],
    ],
)

duty_paid = Figure("duty_paid", capex.duty_paid.label, COP, duty_share * capex.investment)
vat_paid = Figure(
    "vat_paid", capex.vat_paid.label, COP, (1 - vat_free_share) * capex.vat_rate.used * (capex.investment + duty_paid)
)
outlay = Figure(
    "outlay", Text("Inversión con impuestos", "Investment with taxes"), COP, capex.investment + duty_paid + vat_paid
)
cost_per_kw = Figure("cost_per_kw", capex.cost_per_kw.label, capex.cost_per_kw.unit, ratio(outlay, capacity_kw))
OUTLAY = replace(capex.OUTLAY, figures=[capex.investment, duty_paid, vat_paid, outlay, cost_per_kw])

spending = yearly("capital_outlay", INVESTMENT, COP, CONSTRUCTION.paid(YEARS) * outlay)

_rate = Figure(
    "depreciation_rate_used",
    Text("Tasa de depreciación", "Depreciation rate"),
    PERCENT_PER_YEAR,
    1 / maximum(depreciation_years, 1),
    group=DEPRECIATION,
)
_written_off = yearly(
    "depreciation_schedule",
    Text("Parte depreciada en el año", "Share depreciated in the year"),
    PERCENT,
    where(
        given(depreciation_years),
        otherwise(depreciable_share, 1) * straight_line(_rate, YEARS.age),
        ordinary_share(YEARS),
    ),
    group=DEPRECIATION,
)
depreciation = yearly("depreciation", DEPRECIATION, COP, _written_off * outlay)

CHECKS = [
    needed(
        depreciation_years,
        given(depreciable_share),
        Text("con la parte que se deprecia", "with the share that is depreciated"),
    ),
    warning(
        "depreciation_above_limit",
        depreciation_years,
        given(depreciation_years) * (_rate > fastest_ordinary + rounding),
        Text(
            "Una térmica no tiene depreciación acelerada, y esta pasa del límite ordinario. Repártala en más años.",
            "A thermal plant has no accelerated depreciation, and this passes the ordinary limit. Spread it over more years.",
        ),
        fastest_ordinary,
    ),
    undepreciated(depreciation_years, total(_written_off)),
]
