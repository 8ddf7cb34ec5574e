"""The CAPEX table, and the taxes and fee that turn its total into the outlay."""

from collections.abc import Mapping

from xlengine.formula import (
    Axis,
    Evaluation,
    Expr,
    Figure,
    equal,
    given,
    lookup,
    maximum,
    minimum,
    otherwise,
    ratio,
    total,
)
from xlengine.law import incentives
from xlengine.model.blocks.assets import ASSET_CLASSES, CURRENCIES
from xlengine.model.components import reference_plant as reference
from xlengine.model.components.certificate import certified, duty_relief, upme_certificate, uvt, vat_relief
from xlengine.model.core.checks import error, needed
from xlengine.model.core.general import capacity_kw, exchange_rate
from xlengine.model.core.inputs import LARGEST_NUMBER, NO, YES, Choice, InputTable, Number, Value, Words
from xlengine.model.core.outline import Entry, Figures, Page
from xlengine.model.core.statute import Statute
from xlengine.text import Language, Text, same
from xlengine.units import COP, COP_PER_KW, FACTOR, FLAG, MONEY, PERCENT, UVT

_GROUP = Text("IVA y aranceles por ítem", "VAT and duties by item")
_FEE = Text("Tarifa de la UPME", "UPME's fee")

TABLE = InputTable("capex", Text("Inversión inicial", "Initial investment"))
item = Words(
    "capex_item",
    Text("Ítem", "Item"),
    Text("Puede cambiar los nombres y agregar filas.", "You may rename rows and add more."),
    table=TABLE,
)
amount = Number(
    "capex_amount",
    Text("Valor", "Amount"),
    MONEY,
    Text(
        "Sin IVA ni aranceles, en la moneda de la fila. Un descuento va en negativo.",
        "Before VAT and duties, in the row's currency. A discount is negative.",
    ),
    example=15_000_000,
    low=-LARGEST_NUMBER,
    table=TABLE,
)
currency = Choice(
    "capex_currency", Text("Moneda", "Currency"), Text("En blanco: COP.", "Blank: COP."), CURRENCIES, table=TABLE
)
group = Words(
    "capex_group", Text("Capítulo", "Group"), Text("Solo ordena la tabla.", "It only organises the table."), table=TABLE
)
asset_class = Choice(
    "capex_class",
    Text("Clase de activo", "Asset class"),
    Text(
        "Fija la depreciación ordinaria de lo que no se acelera. En blanco: no se deprecia.",
        "Sets the ordinary depreciation of what is not accelerated. Blank: none.",
    ),
    ASSET_CLASSES,
    table=TABLE,
)
vat = Choice(
    "capex_vat",
    Text("IVA", "VAT"),
    Text(
        "«Excluido» lo paga solo si falta el certificado; «Gravado», siempre; «No aplica», nunca. En blanco: Excluido.",
        "“Excluded” pays it only without the certificate; “Taxed”, always; “Not due”, never. Blank: Excluded.",
    ),
    {
        "excluded": Text("Excluido", "Excluded"),
        "taxed": Text("Gravado", "Taxed"),
        "not_due": Text("No aplica", "Not due"),
    },
    table=TABLE,
)
duty_rate = Number(
    "capex_duty",
    Text("Arancel", "Duty"),
    PERCENT,
    Text(
        "El que pagaría el ítem importado sin la exención.", "What the imported item would pay without the exemption."
    ),
    example=0.05,
    table=TABLE,
)
duty_exempt = Choice(
    "capex_duty_exempt",
    Text("Exento de arancel", "Duty exempt"),
    Text(
        "La exención cubre lo que no se fabrica en Colombia. En blanco: Sí.",
        "The exemption covers what is not made in Colombia. Blank: Yes.",
    ),
    {"yes": YES, "no": NO},
    table=TABLE,
)

_in_pesos = amount * (1 + currency.is_("USD") * (exchange_rate - 1))
pesos = TABLE.axis.line("capex_pesos", Text("En pesos", "In pesos"), COP, _in_pesos)
investment = Number(
    "investment",
    Text("Inversión total", "Total investment"),
    COP,
    Text(
        "Ítems, más el estimado de la hoja «Referencia». Si escribe un total, los ítems se escalan a él.",
        "The items, plus any estimate from the “Reference” sheet. If you type a total, the items are scaled to it.",
    ),
    example=746_070_362,
    above_low=True,
    # It reads the typed columns, not `pesos`, so that a row inserted without that formula still counts.
    formula=total(_in_pesos) + reference.estimate,
)
upme_fee = Number(
    "upme_fee",
    _FEE,
    COP,
    Text(
        "En blanco: la tarifa de la UPME si el certificado está por tramitar, y si no, nada.",
        "Blank: UPME's scale if the certificate is to be applied for, and otherwise nothing.",
    ),
    example=1_500_000,
)

vat_rate = Statute(incentives.VAT_RATE)
_rows_total = Figure(
    "capex_rows_total",
    Text("Suma de los ítems", "Sum of the items"),
    COP,
    total(pesos) + reference.estimate,
    group=_GROUP,
)
_scale = Figure(
    "capex_scale",
    Text("Inversión sobre la suma de los ítems", "Investment over the sum of the items"),
    FACTOR,
    ratio(investment, _rows_total, 0),
    group=_GROUP,
)
_row_duty = TABLE.axis.line(
    "capex_duty_paid",
    Text("Arancel pagado", "Duty paid"),
    COP,
    (1 - duty_relief * duty_exempt.is_("yes")) * duty_rate * pesos,
    group=_GROUP,
)
_pays_vat = TABLE.axis.line(
    "capex_pays_vat",
    Text("Paga IVA", "Pays VAT"),
    FLAG,
    (1 - vat.is_("not_due")) * (1 - vat_relief * (1 - vat.is_("taxed"))),
    group=_GROUP,
)
_row_vat = TABLE.axis.line(
    "capex_vat_paid", Text("IVA pagado", "VAT paid"), COP, _pays_vat * (pesos + _row_duty) * vat_rate.used, group=_GROUP
)
duty_paid = Figure(
    "duty_paid",
    Text("Aranceles pagados", "Duties paid"),
    COP,
    total(_row_duty) * _scale,
    source=same("Ley 1715 de 2014, art. 13"),
)
vat_paid = Figure(
    "vat_paid",
    Text("IVA pagado", "VAT paid"),
    COP,
    (total(_row_vat) + (1 - vat_relief) * reference.estimate * vat_rate.used) * _scale,
    source=same("Ley 1715 de 2014, art. 12"),
)

_bands = Axis("upme_fee_band", _FEE, lambda _: len(incentives.UPME_FEE_BANDS))
_band_from = _bands.data(
    "upme_band_from", Text("Inversión desde", "Investment from"), UVT, list(incentives.UPME_FEE_BANDS), _FEE
)
_band_fee = _bands.data("upme_band_fee", Text("Tarifa", "Fee"), UVT, list(incentives.UPME_FEE_BANDS.values()), _FEE)
_threshold, _slope, _ceiling = map(
    Statute, (incentives.UPME_FEE_THRESHOLD, incentives.UPME_FEE_SLOPE, incentives.UPME_FEE_CEILING)
)
_in_uvt = Figure("investment_in_uvt", investment.label, UVT, maximum(investment, 0) / uvt.used, group=_FEE)
_fee_in_uvt = Figure(
    "upme_fee_in_uvt",
    _FEE,
    UVT,
    minimum(
        lookup(_band_fee, _band_from, _in_uvt) + _slope.used * maximum(_in_uvt - _threshold.used, 0), _ceiling.used
    ),
    group=_FEE,
)
fee_paid = Figure(
    "upme_fee_paid",
    _FEE,
    COP,
    certified * otherwise(upme_fee, upme_certificate.is_("to_apply") * _fee_in_uvt * uvt.used),
)

outlay = Figure(
    "outlay",
    Text("Inversión con impuestos y trámites", "Investment with taxes and fees"),
    COP,
    investment + duty_paid + vat_paid + fee_paid,
)
cost_per_kw = Figure(
    "cost_per_kw", Text("Inversión por kW", "Investment per kW"), COP_PER_KW, ratio(outlay, capacity_kw)
)


def share_of_class(key: str) -> Expr:
    """The part of the investment that is in one asset class."""
    return ratio(
        total(pesos * asset_class.is_(key)) + reference.estimate * reference.asset_class.is_(key), _rows_total, 0
    )


def scaled_to(
    values: Mapping[str, Value], target: Value | None, evaluation: Evaluation, language: Language
) -> dict[str, Value]:
    """The inputs that change when the total is set to `target`, or blanked. An empty table gets one row for it."""
    amounts, items = (column if isinstance(column := values.get(known.name), tuple) else () for known in (amount, item))
    if not isinstance(target, float):
        return {amount.name: ()}
    present = evaluation.number(investment)
    if present == target:
        return {}
    if present > 0:
        scaled: dict[str, Value] = {
            amount.name: tuple(row if row is None else float(row) / present * target for row in amounts)
        }
        if isinstance(unit_cost := values.get(reference.cost_per_kw.name), float):
            scaled[reference.cost_per_kw.name] = unit_cost / present * target
        return scaled
    rows = TABLE.filled_rows(evaluation)
    whole_project = Text("Proyecto completo", "Whole project").of(language)
    return {item.name: (*items, *[None] * (rows - len(items)), whole_project), amount.name: (*[None] * rows, target)}


PAGE = Page(
    same("CAPEX"),
    Text(
        "Basta con un valor. Las columnas a la derecha de «En pesos» son opcionales.",
        "One amount is enough. The columns to the right of “In pesos” are optional.",
    ),
    [Entry(TABLE, [item, amount, currency, pesos, group, asset_class, vat, duty_rate, duty_exempt], total=investment)],
)
OUTLAY = Figures(
    Text("Desembolso inicial", "Initial outlay"), [investment, duty_paid, vat_paid, fee_paid, outlay, cost_per_kw]
)

_dollars = total(currency.is_("USD") * (1 - equal(amount, 0)))
CHECKS = [
    needed(
        exchange_rate,
        _dollars,
        Text("porque hay ítems del CAPEX en dólares", "because some CAPEX items are in dollars"),
    ),
    error(
        "investment_missing",
        investment,
        (investment <= 0) * (1 - given(reference.cost_per_kw)) * (1 - (_dollars > 0) * (1 - given(exchange_rate))),
        Text(
            "La inversión debe ser mayor que 0. Escriba el valor de al menos un ítem del CAPEX.",
            "The investment must be above 0. Type the amount of at least one CAPEX item.",
        ),
        investment,
    ),
]
