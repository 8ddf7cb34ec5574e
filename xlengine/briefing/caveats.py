"""The warnings, the inputs, and the assumptions that nobody changed."""

from collections.abc import Iterator

import numpy as np

from xlengine.briefing.blocks import Block, Bullets, Fact, Facts, Grid, Heading, Problems, Row, Said
from xlengine.briefing.draft import Draft, paragraph
from xlengine.formula import Named
from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.billing.tariff_inputs import spot_price, tariff
from xlengine.model.core.general import capacity_kw, discount_rate
from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.risk_targets import sets_rows
from xlengine.model.core.sources import register
from xlengine.model.core.study import Study
from xlengine.model.financing.loan_inputs import debt_share, is_sculpted, target_dscr
from xlengine.model.quoting.sizing import recommends_size
from xlengine.model.results.cases import energy_uncertainty
from xlengine.model.results.lender import covenant_dscr, for_lender
from xlengine.model.results.tax_saved import TaxSaved
from xlengine.model.results.views import Accounts
from xlengine.model.solar.site_inputs import site
from xlengine.model.solar.system_size import off_grid
from xlengine.model.tax.incentives import IncentiveRules
from xlengine.model.tax.rules import is_taxed, tax_mode
from xlengine.text import Text, same

_WARNINGS = Heading(Text("Advertencias", "Warnings"))
_STATED = Text("Dato del proyecto", "The project's own")
_ADVISED = Text("La de mayor VPN, buscada por xlengine", "That of the highest NPV, found by xlengine")
_CONFIRM = Text(
    "Los valores que no figuran como «Dato del proyecto» son supuestos de referencia. Confírmelos antes de decidir.",
    "Those that are not the project's own are starting values that nobody changed. Confirm them before deciding.",
)
_CAP = Text("Tope de la parte financiada", "Cap on the share financed")


def warnings(draft: Draft) -> Iterator[Block]:
    """All the warnings, for whoever fills the inputs."""
    own = (finding.problem for finding in draft.study.findings if not finding.is_doubt)
    if found := [*own, *draft.analyses.warnings]:
        yield from (_WARNINGS, Problems(found))


def caveats(draft: Draft) -> Iterator[Block]:
    """The warnings that concern a client: not those on how the workbook was read, or on cells that went unused."""
    findings = (finding for finding in draft.study.findings if finding.check and not finding.check.is_tidying)
    found = [*(finding.problem for finding in findings if not finding.is_doubt), *draft.analyses.warnings]
    if found:
        yield from (_WARNINGS, Bullets(list(dict.fromkeys(problem.message for problem in found))))


def assumptions(draft: Draft) -> Iterator[Block]:
    if draft.at_length:
        yield from _with_origins(draft)
        return
    # A choice is listed even if blank, since that means its first option. The headline has the size and the rate.
    values, left_out = draft.study.values, {capacity_kw, discount_rate, *_unused(draft.study)}
    if not draft.holds(is_taxed):
        left_out |= set(IncentiveRules.assumptions) - {tax_mode}
    if draft.kind.find(GridBill) and draft.holds(off_grid):
        left_out |= {tariff, spot_price}
    if draft.holds(for_lender):
        left_out.add(covenant_dscr)
    stated = [k for k in draft.kind.assumptions if k not in left_out and (isinstance(k, Choice) or k.name in values)]

    def fact(known: Input) -> Fact:
        if isinstance(known, Choice):
            chosen = known.in_words(str(values.get(known.name, next(iter(known.options)))))
            return Fact(known.name, known.label, Said(chosen, known))
        return draft.fact(known.name, known, _label(draft, known))

    yield from (Heading(Text("Supuestos principales", "Main assumptions")), Facts(list(map(fact, stated))))


def _label(draft: Draft, known: Input) -> Text:
    return _CAP if known is debt_share and draft.holds(is_sculpted) else draft.kind.label_of(known)


def _unused(study: Study) -> set[Input]:
    return {check.about for _, check in study.findings if check and check.is_tidying}


def _with_origins(draft: Draft) -> Iterator[Block]:
    study, assumed = draft.study, draft.study.untouched
    left_out = {assumption.known for assumption in assumed} | _unused(study)
    # An input that had a starting value is left out: once that value is changed, its source is no longer true.
    origins = {name: same(source) for name, start, source in register(study.values) if source and not start}
    origins |= {capacity_kw.name: _ADVISED} if recommends_size(study) else {}
    stated = dict.fromkeys([site, *(study.starter.required if study.starter else ()), *draft.kind.assumptions])
    own = [
        (known, value, origins.get(known.name, _STATED))
        for known in stated
        if known not in left_out and isinstance(value := study.values.get(known.name), float | str)
    ]
    bearing = [(known, value, same(source)) for known, value, source in assumed if _moves_the_result(study, known)]
    yield Heading(Text("Datos y supuestos", "Inputs and assumptions"))
    if bearing:
        yield paragraph(_CONFIRM)
    yield Grid(
        (Text("Dato", "Input"), Text("Valor", "Value"), Text("Origen", "Origin")),
        [
            Row(_label(draft, known), [Said(draft.kind.in_words(known, value)), Said(origin)])
            for known, value, origin in (*own, *bearing)
        ],
        is_prose=True,
    )


def _moves_the_result(study: Study, known: Input) -> bool:
    """Whether changing an input would change a figure that is shown.

    Assumptions that do not are left out: a client with no loan need not read how one would be repaid.
    """
    evaluation, reports = study.evaluation, study.reports
    if not isinstance(known, Number | Choice) or known.table or sets_rows(study.kind, known):
        return True
    if known in (target_dscr, covenant_dscr, energy_uncertainty):
        return True
    shown: list[Named] = [study.kind.component(Accounts).equity.npv, study.kind.component(Accounts).project.npv]
    shown += [saved.vat] if (saved := study.kind.find(TaxSaved)) else []
    shown += reports.get("emissions", {}).values()
    shown += reports.get("comparison", {}).values()
    value = evaluation.number(known)
    other = float(not value) if isinstance(known, Choice) else value + 1 if known.integer else 0.9 * value or 0.01
    changed = evaluation.varying({known: other})
    return not all(np.array_equal(changed[named], evaluation[named], equal_nan=True) for named in shown)
