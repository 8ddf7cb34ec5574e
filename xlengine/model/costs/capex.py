"""The CAPEX table and its total."""

from collections.abc import Mapping

from xlengine.formula import (
    Evaluation,
    Expr,
    Figure,
    all_of,
    blank,
    constant,
    equal,
    given,
    in_any_row,
    not_,
    ratio,
    total,
    where,
)
from xlengine.law.incentives import VAT_FREE_NAMES
from xlengine.model.core.checks import error, needed
from xlengine.model.core.component import Component, Driver
from xlengine.model.core.doubts import Doubt
from xlengine.model.core.general import capacity_kw, exchange_rate
from xlengine.model.core.general_data import project_page
from xlengine.model.core.inputs import LARGEST_NUMBER, NO, YES, Choice, InputTable, Name, Number, Total, Value, Words
from xlengine.model.core.ledger import Ledger
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.model.costs import reference_plant as reference
from xlengine.model.costs.assets import ASSET_CLASSES, CURRENCIES
from xlengine.text import Language, Text, same
from xlengine.units import COP, COP_PER_KW, MONEY, PERCENT

TABLE = InputTable("capex", Text("Inversión inicial", "Initial investment"))
item = Name(
    "capex_item",
    Text("Ítem", "Item"),
    Text("Puede cambiar los nombres y agregar filas.", "You may rename rows and add more."),
    VAT_FREE_NAMES,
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
        "«Excluido» lo paga solo si falta el certificado; «Gravado», siempre; «No aplica», nunca. En blanco: nunca si el ítem es un panel, un inversor o un controlador, y si no, Excluido.",
        "“Excluded” pays it only without the certificate; “Taxed”, always; “Not due”, never. Blank: never if the item is a panel, an inverter or a controller, and otherwise Excluded.",
    ),
    {
        "by_item": Text("Según el ítem", "By the item"),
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

investment_per_kw = Number(
    "investment_per_kw",
    Text("Precio por kW instalado", "Price per kW installed"),
    COP_PER_KW,
    Text(
        "Por kWp en un sistema solar, sin IVA. Se multiplica por la capacidad y se suma a los ítems del CAPEX, como equipo.",
        "Per kWp in a solar system, before VAT. It is multiplied by the capacity and added to the CAPEX items, as equipment.",
    ),
    example=4_000_000,
    above_low=True,
)
panels_share = Number(
    "panels_share",
    Text("Paneles e inversores, dentro de ese precio", "Panels and inverters, within that price"),
    PERCENT,
    Text(
        "No pagan IVA aunque no haya certificado de la UPME. En blanco: nada.",
        "They pay no VAT even with no certificate. Blank: none.",
    ),
    example=0.5,
)
by_size = investment_per_kw * capacity_kw

_in_pesos = amount * where(currency.is_("USD"), exchange_rate, 1)
pesos = TABLE.axis.line("capex_pesos", Text("En pesos", "In pesos"), COP, _in_pesos)


class _Investment(Total):
    def spread(
        self, target: Value | None, values: Mapping[str, Value], evaluation: Evaluation, language: Language
    ) -> dict[str, Value]:
        """The items and the estimate are scaled. An empty table gets one row for the total."""
        amounts, items = (
            column if isinstance(column := values.get(known.name), tuple) else () for known in (amount, item)
        )
        if not isinstance(target, float):
            return {amount.name: ()}
        present = evaluation.number(investment)
        if present == target:
            return {}
        if present > 0:
            scaled: dict[str, Value] = {
                amount.name: tuple(row if row is None else float(row) / present * target for row in amounts)
            }
            for known in (reference.cost_per_kw, investment_per_kw):
                if isinstance(unit_cost := values.get(known.name), float):
                    scaled[known.name] = unit_cost / present * target
            return scaled
        rows = TABLE.filled_rows(evaluation)
        whole_project = Text("Proyecto completo", "Whole project").of(language)
        return {
            item.name: (*items, *[None] * (rows - len(items)), whole_project),
            amount.name: (*[None] * rows, target),
        }


investment = _Investment(
    "investment",
    Text("Inversión total", "Total investment"),
    COP,
    Text(
        "Ítems, más el precio por kW y el estimado de la hoja «Referencia». Si escribe un total, los ítems se escalan a él.",
        "The items, plus the price per kW and any estimate from the “Reference” sheet. If you type a total, the items are scaled to it.",
    ),
    example=746_070_362,
    above_low=True,
    # It reads the typed columns, not `pesos`, so that a row inserted without that formula still counts.
    formula=total(_in_pesos) + reference.estimate + by_size,
)
rows_total = Figure(
    "capex_rows_total",
    Text("Suma de los ítems", "Sum of the items"),
    COP,
    total(pesos) + reference.estimate + by_size,
    group=TABLE.label,
)


_per_kw = Figure(
    "investment_of_a_kw", Text("Inversión por kW", "Investment per kW"), COP_PER_KW, ratio(investment, capacity_kw, 0)
)
least_per_kw = constant(
    "least_per_kw", Text("Menor inversión creíble por kW", "Lowest credible investment per kW"), COP_PER_KW, 200_000
)
_is_tiny = all_of(_per_kw > 0, _per_kw < least_per_kw)
_NOT_IN_PESOS = Text(
    "La inversión es muy baja para esa capacidad: parece estar en miles, en millones o en dólares. Escríbala en pesos, y la capacidad en kW.",
    "The investment is very low for that capacity: it looks like thousands, millions or dollars. Type it in pesos, and the capacity in kW.",
)


def _share_of_class(key: str) -> Expr:
    """The part of the investment that is in the asset class `key`."""
    in_class = total(where(asset_class.is_(key), pesos, 0)) + where(
        reference.asset_class.is_(key), reference.estimate, 0
    )
    return ratio(in_class + by_size if key == "equipment" else in_class, rows_total, 0)


class Capex(Component):
    """The CAPEX sheet, whose total the ledger buys. With `taxed_by_item` it has the columns that `TaxesByItem` reads."""

    def __init__(self, ledger: Ledger, *, taxed_by_item: bool = True) -> None:
        ledger.buy(investment, {key: _share_of_class(key) for key in ASSET_CLASSES})
        intro = Text(
            "Basta con un valor. Las demás columnas son opcionales.",
            "One amount is enough. The other columns are optional.",
        )
        if not taxed_by_item:
            intro = Text(
                "Basta con un valor. El IVA y los aranceles se indican en la hoja «Impuestos».",
                "One amount is enough. VAT and duties are set on the “Tax” sheet.",
            )
        columns = [item, amount, currency, pesos, group, asset_class, *[vat, duty_rate, duty_exempt] * taxed_by_item]
        per_kw = Form(
            Text("Inversión por kW (opcional)", "Investment per kW (optional)"),
            [investment_per_kw, *[panels_share] * taxed_by_item],
            folded_from=1,
        )
        self.inputs = [
            Page(same("CAPEX"), intro, [Entry(TABLE, columns, total=investment)]),
            project_page((), (), per_kw),
        ]
        self.assumptions = [investment_per_kw]
        self.drivers = [Driver("investment", investment)]
        has_dollars = in_any_row(all_of(currency.is_("USD"), not_(equal(amount, 0))))
        reason = Text("porque hay ítems del CAPEX en dólares", "because some CAPEX items are in dollars")
        message = Text(
            "La inversión debe ser mayor que 0. Escriba el valor de al menos un ítem del CAPEX.",
            "The investment must be above 0. Type the amount of at least one CAPEX item.",
        )
        # A missing exchange rate also leaves the investment at 0, and has an error of its own.
        lacks_rate = all_of(has_dollars, blank(exchange_rate))
        missing = all_of(investment <= 0, blank(reference.cost_per_kw), blank(investment_per_kw), not_(lacks_rate))
        self.checks = [
            needed(exchange_rate, has_dollars, reason),
            needed(
                capacity_kw,
                given(investment_per_kw),
                Text(
                    "con el precio por kW (solo se recomienda en un proyecto solar con ciudad, y con los inversores en blanco)",
                    "with the price per kW (one is recommended only for a solar project with a city, and with the inverters blank)",
                ),
                "price",
            ),
            error("investment_missing", investment, missing, message, investment),
            Doubt(
                "implausible_investment", investment, all_of(blank(investment_per_kw), _is_tiny), _NOT_IN_PESOS, _per_kw
            ),
        ]
