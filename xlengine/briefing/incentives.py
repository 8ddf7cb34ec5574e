"""What Ley 1715 gives, against the same project without it, and what it requires."""

from collections.abc import Iterator
from itertools import groupby

from xlengine.briefing.blocks import Amount, Block, Bullets, Facts, Grid, Heading, Note, Row
from xlengine.briefing.draft import Draft, paragraph
from xlengine.formula import all_of, blank, given
from xlengine.model.core.general import life_years
from xlengine.model.costs.capex import investment_per_kw, panels_share
from xlengine.model.results.tax_saved import WITHOUT_THE_LAW, TaxSaved
from xlengine.model.tax.certificate import certified
from xlengine.model.tax.deduction import deduction_limit, deduction_share, deduction_window, income_cap
from xlengine.model.tax.depreciation import depreciable_share, may_depreciate
from xlengine.model.tax.rules import income_is_limited, is_individual, is_taxed, taxes_profit
from xlengine.text import NO_TEXT, Text, joined, same
from xlengine.units import COP, NO_UNIT, WHOLE_PERCENT

_HEADING = Heading(Text("Beneficios de la Ley 1715", "What Ley 1715 gives"))
_UNCERTIFIED = Text(
    "No se incluyó ningún beneficio, porque el proyecto no tendrá el certificado de la UPME.",
    "No benefit was counted, since the project will not have UPME's certificate.",
)
_NOT_ELIGIBLE = Text(
    "No se aplicó: sus beneficios son para fuentes no convencionales de energía.",
    "It was not counted: its benefits are for non-conventional sources of energy.",
)
_NOTHING_SAVED = Text("No se incluyó ningún ahorro de impuesto de renta.", "No saving of income tax was counted.")
_CERTIFICATE = Text(
    "Hay que obtener el certificado de la UPME. Cubre los bienes de su lista que se compran antes de operar, no los repuestos ni el mantenimiento. Aun sin él, los paneles y los inversores solares no pagan IVA.",
    "UPME's certificate must be obtained. It covers the goods on its list that are bought before operation, not spares or upkeep. Solar panels and inverters pay no VAT even without it.",
)
_DEDUCTION = Text(
    "Se puede deducir de la renta hasta el {share} de la inversión, en un plazo máximo de {years} años desde el año siguiente a la entrada en operación. Cada año, la deducción no puede superar el {cap} de la renta líquida. No aplica en el régimen SIMPLE.",
    "The deduction is up to {share} of the investment. It is used within {years} years, from the one after operation starts, and each year is at most {cap} of net income. It does not apply under the SIMPLE regime.",
)
_SHARED_CAP = Text(
    "Una persona natural comparte el tope con sus demás deducciones y rentas exentas. Si ya lo usa todo, no ahorra nada.",
    "An individual shares the cap with their other deductions and exempt income. If it is used up already, nothing is saved.",
)
_BOOKS = Text(
    "La depreciación exige llevar contabilidad y usar los equipos en el negocio.",
    "Depreciation requires books of account, and use of the equipment in the business.",
)
_CLAWBACK = Text(
    "Si los equipos se venden antes del fin de su vida útil, hay que reintegrar los beneficios de renta.",
    "If the equipment is sold before the end of its useful life, the income tax benefits are paid back.",
)
_SAVES = Text(
    "Frente al mismo proyecto, con igual inversión pero sin la deducción ni la depreciación de la ley, en {life} se pagan {amount} menos de impuesto de renta.",
    "Against the same project, with the same outlay but without the deduction and depreciation of the law, {amount} less of income tax is paid over {life}.",
)
_COSTS = Text(
    "Frente al mismo proyecto con depreciación ordinaria, en {life} se pagan {amount} más de impuesto de renta, porque la depreciación elegida no se aprovecha toda.",
    "Against the same project with ordinary depreciation, {amount} more of income tax is paid over {life}, since not all the depreciation that was chosen is put to use.",
)
_PUTS_OFF = Text(
    "La ley no rebaja el total del impuesto de renta: solo lo aplaza.",
    "The law does not lower the income tax in all: it only puts it off.",
)
_UNTAXED = Text(
    "No se incluyó ningún ahorro de impuesto de renta, porque se supuso que el dueño no lo paga.",
    "No saving of income tax was counted, since the owner was taken to pay none.",
)
_VAT_OF_ALL = Text(
    "El IVA es el de toda la inversión, porque no se indicó qué parte corresponde a paneles e inversores, que están excluidos de IVA aun sin esta ley.",
    "The VAT is on the whole investment, since its share of panels and inverters, which pay none even without the law, was not given.",
)
_COUNTED = Text("Estos beneficios ya están incluidos en las demás cifras.", "All this is already in the other figures.")
_WORTH = Text(
    "En pesos de hoy, los beneficios llevan el VPN de {without} a {with_them}.",
    "In today's pesos, the benefits take the NPV from {without} to {with_them}.",
)
_FEE = Text("Ambas cifras descuentan la tarifa de la UPME, de {fee}.", "Both figures are net of UPME's fee of {fee}.")
_SLOWER = Text(
    "La depreciación elegida es más lenta que la ordinaria, y por eso adelanta impuesto en vez de diferirlo.",
    "The depreciation that was chosen is slower than the ordinary kind, so it brings tax forward instead of deferring it.",
)
_BENEFITS_ONLY = Text(
    "Con «Solo beneficios» no se cuenta la ordinaria, así que toda la acelerada figura como ahorro.",
    "Under “Benefits only” the ordinary kind is not counted, so all that is accelerated shows as a saving.",
)
_LIMITED = Text(
    "El ahorro de un año puede no ser la tarifa por lo deducido, pues la renta es limitada: cuentan las pérdidas fiscales, el impuesto mínimo y, en una persona natural, la tabla.",
    "A year's saving may not be the rate times what is deducted, since income is limited: tax losses, the minimum tax and an individual's table all count.",
)
_EACH_YEAR = Text("{first} a {last}, cada año", "{first} to {last}, each year")
_COLUMNS = {
    "deducted": Text("Deducción (art. 11)", "Deducted (art. 11)"),
    "saved_by_deduction": Text("Ahorro por la deducción", "Tax that it saves"),
    "extra_depreciation": Text("Depreciación adicional (art. 14)", "Extra depreciation (art. 14)"),
    "saved_by_depreciation": Text("Impuesto diferido o ahorrado", "Tax that it defers or saves"),
    "tax_saved": Text("Ahorro del año", "The year's saving"),
}


def incentives(draft: Draft) -> Iterator[Block]:
    saved = draft.kind.find(TaxSaved)
    if not saved or not draft.holds(certified):
        if draft.at_length:
            yield from (_HEADING, paragraph(_UNCERTIFIED if saved else _NOT_ELIGIBLE))
        return
    figures = {
        "vat_saved": saved.vat,
        "duty_saved": saved.duty,
        **{key: saved.totals[key] for key in ("deducted", "tax_saved")},
    }
    facts = [draft.fact(key, figure) for key, figure in figures.items() if draft.is_a_peso(figure)]
    if facts or draft.at_length:
        yield _HEADING
    if facts:
        yield Facts(facts, "incentives")
    if draft.is_a_peso(saved.vat) and draft.holds(all_of(given(investment_per_kw), blank(panels_share))):
        yield Note(_VAT_OF_ALL)
    if draft.at_length:
        yield paragraph(
            _income_tax(draft, saved), _worth(draft, saved) if facts else NO_TEXT, _COUNTED if facts else NO_TEXT
        )
        yield from _by_year(draft, saved)
        yield _conditions(draft)


def _income_tax(draft: Draft, saved: TaxSaved) -> Text:
    in_all = saved.totals["tax_saved"]
    if not draft.holds(is_taxed):
        return _UNTAXED
    if not draft.is_a_peso(in_all):
        return _PUTS_OFF if draft.is_a_peso(saved.by_year["tax_saved"]) else _NOTHING_SAVED
    words = _SAVES if draft.number(in_all) > 0 else _COSTS
    return words.format(life=draft.words(life_years), amount=draft.unsigned(in_all))


def _worth(draft: Draft, saved: TaxSaved) -> Text:
    values = draft.study.reports["incentives"]
    if "npv_without" not in values:
        return NO_TEXT
    worth = _WORTH.format(without=draft.words(values["npv_without"]), with_them=draft.words(values["npv_with"]))
    return joined(worth, _FEE.format(fee=draft.words(saved.fee)) if draft.is_a_peso(saved.fee) else NO_TEXT)


def _by_year(draft: Draft, saved: TaxSaved) -> Iterator[Block]:
    """The table of each year in which the law changes something. Equal years that follow each other share a row."""
    if not draft.is_a_peso(saved.by_year["tax_saved"]):
        return
    keys = [key for key in _COLUMNS if draft.is_a_peso(saved.by_year[key])]
    if not {"saved_by_deduction", "saved_by_depreciation"}.issubset(keys):
        keys.remove("tax_saved")
    calendar = draft.kind.ledger.time.years.calendar

    def amounts(year: int) -> list[Amount]:
        return [draft.in_row(saved.by_year[key], year) for key in keys]

    rows = []
    for said, run in groupby(range(len(draft.column(calendar))), lambda year: [cell.words for cell in amounts(year)]):
        first, *later = run
        label = draft.in_row(calendar, first).words
        if later:
            label = _EACH_YEAR.format(first=label, last=draft.in_row(calendar, later[-1]).words)
        if set(said) != {COP.measured(0)}:
            rows.append(Row(label, amounts(first)))
    total = Row(same("Total"), [draft.amount(saved.totals[key]) for key in keys], is_total=True)
    yield Grid((Text("Año gravable", "Tax year"), *map(_COLUMNS.__getitem__, keys)), [*rows, total])
    first_extra = next((extra for extra in draft.column(saved.by_year["extra_depreciation"]) if abs(extra) >= 1), 0)
    remarks = {
        WITHOUT_THE_LAW: True,
        _SLOWER: first_extra < 0,
        _BENEFITS_ONLY: "extra_depreciation" in keys and not draft.holds(taxes_profit),
        _LIMITED: draft.holds(income_is_limited),
    }
    yield Note(joined(*(words for words, applies in remarks.items() if applies)))


def _conditions(draft: Draft) -> Bullets:
    share, cap = (draft.words(law.used, WHOLE_PERCENT) for law in (deduction_limit, income_cap))
    deducts = draft.holds(all_of(is_taxed, deduction_share > 0))
    depreciates = draft.holds(all_of(is_taxed, depreciable_share > 0, may_depreciate))
    conditions = {
        _CERTIFICATE: True,
        _DEDUCTION.format(share=share, cap=cap, years=draft.words(deduction_window.used, NO_UNIT)): True,
        _SHARED_CAP: deducts and draft.holds(is_individual),
        _BOOKS: depreciates,
        _CLAWBACK: deducts or depreciates,
    }
    return Bullets([words for words, applies in conditions.items() if applies])
