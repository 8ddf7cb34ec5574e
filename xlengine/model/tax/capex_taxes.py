"""The VAT, duties and fee that turn the investment into the outlay."""

from xlengine.formula import (
    Axis,
    Expr,
    Figure,
    Label,
    Steps,
    all_of,
    any_of,
    lookup,
    maximum,
    minimum,
    not_,
    otherwise,
    ratio,
    total,
    where,
)
from xlengine.law import incentives
from xlengine.model.core.checks import warning
from xlengine.model.core.component import Component
from xlengine.model.core.inputs import Number
from xlengine.model.core.ledger import Ledger, added
from xlengine.model.core.statute import Statute
from xlengine.model.costs import capex
from xlengine.model.costs import reference_plant as reference
from xlengine.model.costs.capex import investment
from xlengine.model.tax.certificate import certified, duty_relief, upme_certificate, vat_relief
from xlengine.model.tax.uvt import uvt
from xlengine.text import NO_TEXT, Text, same
from xlengine.units import COP, FACTOR, FLAG, PERCENT, UVT

_BY_ITEM = Text("IVA y aranceles por ítem", "VAT and duties by item")
_FEE = Text("Tarifa de la UPME", "UPME's fee")
_DUTY, _VAT = Text("Aranceles pagados", "Duties paid"), Text("IVA pagado", "VAT paid")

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
vat_rate = Statute(incentives.VAT_RATE)

_LABELS = {
    "capex_scale": Label(Text("Inversión sobre la suma de los ítems", "Investment over the sum of the items"), FACTOR),
    "capex_duty_paid": Label(Text("Arancel pagado", "Duty paid"), COP),
    "capex_named_vat_free": Label(
        Text("Panel, inversor o controlador", "Panel, inverter or controller"),
        FLAG,
        same("Estatuto Tributario, art. 424"),
    ),
    "capex_pays_vat": Label(Text("Paga IVA", "Pays VAT"), FLAG),
    "capex_vat_paid": Label(_VAT, COP),
    "upme_fee_paid": Label(_FEE, COP, group=NO_TEXT),
    "vat_paid": Label(_VAT, COP, same("Ley 1715 de 2014, art. 12"), NO_TEXT),
    "duty_paid": Label(_DUTY, COP, same("Ley 1715 de 2014, art. 13"), NO_TEXT),
    "vat_free_by_name": Label(
        Text("Ítems que no pagaron IVA por su nombre", "Items that their name spared from VAT"), COP
    ),
    "investment_in_uvt": Label(investment.label, UVT, group=_FEE),
    "upme_fee_in_uvt": Label(_FEE, UVT, group=_FEE),
}
_KNOWN_BY_NAME = Text(
    "Los paneles, inversores y controladores no pagan IVA aunque no haya certificado de la UPME, y se reconocieron por su nombre. Confírmelo con «No aplica» en la columna del IVA; si la fila incluye otras cosas, divídala.",
    "Panels, inverters and controllers pay no VAT even with no certificate, and were known by their names. Confirm it with “Not due” in the VAT column; if a row holds other things too, split it.",
)

_BANDS = incentives.UPME_FEE_BANDS
_bands = Axis("upme_fee_band", _FEE, lambda _: len(_BANDS))
_band_start = _bands.data("upme_band_from", Text("Inversión desde", "Investment from"), UVT, list(_BANDS), _FEE)
_band_fee = _bands.data("upme_band_fee", Text("Tarifa", "Fee"), UVT, list(_BANDS.values()), _FEE)
_threshold, _slope, _ceiling = map(
    Statute, (incentives.UPME_FEE_THRESHOLD, incentives.UPME_FEE_SLOPE, incentives.UPME_FEE_CEILING)
)


def duty_on(price: Expr, duty_rate: Expr, is_exempt: Expr) -> Expr:
    """The import duty on an item, in COP.

        duty = rate × price        unless the item is exempt

    With UPME's certificate, what is not made in Colombia is exempt (Ley 1715 de 2014, art. 13).

    >>> from xlengine.formula import worked
    >>> worked(duty_on, price=100, duty_rate=0.05, is_exempt=[False, True])
    [5, 0]
    """
    return where(is_exempt, 0, duty_rate * price)


def vat_on(price_with_duty: Expr, pays_vat: Expr) -> Expr:
    """The VAT on an item, in COP.

        VAT = 19% × (price + duty)        if the item pays VAT

    With UPME's certificate, only the rows marked "taxed" pay it (Ley 1715 de 2014, art. 12). Without it all do, except
    those marked "not due", and panels, inverters and charge controllers (Estatuto Tributario, art. 424).

    >>> from xlengine.formula import worked
    >>> worked(vat_on, price_with_duty=105, pays_vat=[True, False])
    [19.95, 0]
    """
    return where(pays_vat, price_with_duty * vat_rate.used, 0)


def certificate_fee(investment_in_uvt: Expr) -> Expr:
    """What UPME charges to evaluate an application for its certificate, in UVT. The scale is from secondary sources.

        fee = min(fee of the investment's band + 0.2025% × max(investment − 3,305, 0), 275)

    >>> from xlengine.formula import worked
    >>> worked(certificate_fee, investment_in_uvt=[200, 2000, 13_305, 1_000_000])
    [1.2, 13.4, 33.65, 275]
    """
    on_excess = _slope.used * maximum(investment_in_uvt - _threshold.used, 0)
    return minimum(lookup(_band_fee, _band_start, investment_in_uvt) + on_excess, _ceiling.used)


class TaxesByItem(Component):
    """Adds duties, VAT and UPME's fee to the outlay, row by row of the CAPEX, for a project under Ley 1715."""

    def __init__(self, ledger: Ledger) -> None:
        steps = Steps(_LABELS, capex.TABLE.axis, _BY_ITEM)
        line, figure, is_marked = steps.line, steps.figure, capex.vat.is_

        # A total that is typed over the sum of the items scales them all, and so their taxes.
        scale = figure("capex_scale", ratio(investment, capex.rows_total, 0))
        is_exempt = all_of(duty_relief, capex.duty_exempt.is_("yes"))
        duty = line("capex_duty_paid", duty_on(capex.pesos, capex.duty_rate, is_exempt))
        is_free_by_name = line(
            "capex_named_vat_free", all_of(not_(vat_relief), is_marked("by_item"), capex.item.is_listed)
        )
        is_excluded = all_of(vat_relief, not_(is_marked("taxed")))
        pays_vat = line("capex_pays_vat", not_(any_of(is_marked("not_due"), is_excluded, is_free_by_name)))
        vat = line("capex_vat_paid", vat_on(capex.pesos + duty, pays_vat))

        # What has no row, such as a price per kW or a battery, pays VAT only without the certificate.
        outside_rows = reference.estimate + (1 - capex.panels_share) * capex.by_size
        other_assets = added(asset.cost for asset in ledger.assets[1:])
        all_vat = (total(vat) + vat_on(outside_rows, not_(vat_relief))) * scale + vat_on(other_assets, not_(vat_relief))

        in_uvt = figure("investment_in_uvt", maximum(ledger.asset_cost, 0) / uvt.used)
        by_scale = figure("upme_fee_in_uvt", certificate_fee(in_uvt)) * uvt.used
        fee = otherwise(upme_fee, where(upme_certificate.is_("to_apply"), by_scale, 0))
        self.fee = figure("upme_fee_paid", where(certified, fee, 0))
        self.vat = figure("vat_paid", all_vat)
        self.duty = figure("duty_paid", total(duty) * scale)
        ledger.invest(self.duty, self.vat, self.fee)

        guessed = figure("vat_free_by_name", total(where(is_free_by_name, capex.pesos, 0)) * scale)
        self.checks = [
            warning("vat_free_by_name", capex.vat, guessed > 0, _KNOWN_BY_NAME, guessed, stake=guessed * vat_rate.used)
        ]


class TaxesOnTotal(Component):
    """Adds duties and VAT to the outlay of a plant with no relief, as shares of the whole investment, in COP.

        duty = duty share × investment
        VAT  = (1 − share with no VAT to add) × 19% × (investment + duty)

    `OrdinaryRules` lists the two inputs.
    """

    def __init__(self, ledger: Ledger) -> None:
        cost = ledger.asset_cost
        duty = Figure("duty_paid", _DUTY, COP, duty_share * cost)
        ledger.invest(duty, Figure("vat_paid", _VAT, COP, (1 - vat_free_share) * vat_rate.used * (cost + duty)))
