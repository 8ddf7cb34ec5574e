"""Whether the project pays, and the headline behind that. While an input is in doubt, that is all the answer."""

from collections.abc import Iterator

from xlengine.briefing.blocks import Answer, Block, Doubted, Fact, Facts, Paragraph, Said
from xlengine.briefing.draft import Draft
from xlengine.briefing.headline import headline
from xlengine.formula import Named
from xlengine.model.billing.grid_bill import GridBill
from xlengine.model.core.doubts import Doubt, confirmed_input, confirmed_value
from xlengine.model.core.general import life_years
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import CHECK_THE_INPUTS
from xlengine.model.financing.loan_inputs import has_loan, loan_years
from xlengine.model.quoting.sizing import recommends_size
from xlengine.model.results.views import Accounts
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.text import NO_TEXT, Text, joined, listed, quoted_name
from xlengine.units import ROUGH_YEARS

_TITLES = (
    Text("Con estas cifras, no conviene", "On these figures, it does not pay"),
    Text("Conviene, con reservas", "It pays, with reservations"),
    Text("Sí conviene", "Yes, it pays"),
)
_RECOVERED = Text(
    "La inversión de {outlay} se recupera en {payback}.", "The investment of {outlay} is recovered in {payback}."
)
_NOT_RECOVERED = Text(
    "La inversión de {outlay} no se recupera en {life}.", "The investment of {outlay} is not recovered in {life}."
)
_NO_SIZE_PAYS = Text(
    "Ningún tamaño conviene; aquí se muestra el que menos pierde.",
    "No size pays; the one that loses least is shown here.",
)
_BETTER = Text(
    "En {life}, el proyecto deja {npv} más, en pesos de hoy, que invertir ese dinero al {rate} efectivo anual.",
    "Over {life} it leaves {npv} more, in today's money, than the same sum earning {rate} a year.",
)
_WORSE = Text(
    "En {life}, el proyecto deja {npv} menos, en pesos de hoy, que invertir ese dinero al {rate} efectivo anual.",
    "Over {life} it leaves {npv} less, in today's money, than the same sum earning {rate} a year.",
)
_LOAN_IS_COVERED = Text(
    "Con el crédito, a {years}, el ahorro paga la cuota y el mantenimiento, y quedan {net} al mes.",
    "With the loan, over {years}, the saving pays the instalment and the upkeep, and leaves {net} a month.",
)
_LOAN_IS_SHORT = Text(
    "Con el crédito, a {years}, el ahorro no alcanza para la cuota y el mantenimiento: al comienzo faltan {net} al mes, que se cubren con recursos propios.",
    "With the loan, over {years}, the saving does not cover the instalment and the upkeep: at first it takes {net} a month more.",
)
_NOT_TO_DECIDE_BY = Text(
    "Las cifras se calcularon con los datos tal como están, y no sirven para decidir hasta corregirlos o confirmarlos.",
    "The figures were worked out from the inputs as they stand, and are no basis for a decision until those are mended or confirmed.",
)
_OF_THE_BASE = Text("Esa decisión es la del caso base.", "That verdict is the base case's.")
_IN_OTHER_CASES = (
    Text("El proyecto se rechaza en estos casos: {names}.", "It is rejected under {names}."),
    Text("Hay reservas en estos casos: {names}.", "It has reservations under {names}."),
    Text("El proyecto se acepta en estos casos: {names}.", "It is accepted under {names}."),
)


def answer(draft: Draft) -> Iterator[Block]:
    verdict = draft.kind.verdict
    grade, sentence = verdict.grade(draft.study.evaluation), Said(draft.words(verdict.sentence), verdict.sentence)
    if doubts := _doubts(draft):
        yield Answer(grade, CHECK_THE_INPUTS, sentence, _NOT_TO_DECIDE_BY, doubts)
    else:
        yield Answer(grade, _TITLES[grade], sentence, _reasons(draft))
        yield from _other_cases(draft, grade)
    for row in headline(draft.kind):
        shown = (lead for lead in row if draft.holds(lead.when))
        if facts := [Fact(lead.key, lead.label, draft.amount(lead.figure, lead.unit, lead.missing)) for lead in shown]:
            yield Facts(facts, "headline", is_headline=True)


def _doubts(draft: Draft) -> list[Doubted]:
    def as_typed(value: Named) -> Text:
        return (value if isinstance(value, Number) else confirmed_value).spelled(draft.number(value))

    has_table = (confirmed_input.name, 0) in draft.study.cells
    doubts = ((problem, check) for problem, check in draft.study.findings if isinstance(check, Doubt))
    return [Doubted(problem, as_typed(check.value), has_table) for problem, check in doubts]


def _reasons(draft: Draft) -> Text:
    project, left = draft.kind.component(Accounts).project, draft.kind.component(WaysToPay).loan.figures["monthly_net"]
    pays, is_financed = draft.number(project.npv) > 0, draft.kind.find(GridBill) and draft.holds(has_loan)
    fields = {
        "outlay": draft.words(draft.kind.ledger.outlay),
        "payback": draft.words(project.payback, ROUGH_YEARS),
        "life": draft.words(life_years),
        "npv": draft.unsigned(project.npv),
        "rate": draft.words(project.rate),
    }
    of_the_loan = _LOAN_IS_COVERED if draft.number(left) >= 0 else _LOAN_IS_SHORT
    return joined(
        (_RECOVERED if draft.exists(project.payback) else _NOT_RECOVERED).format(**fields),
        (_BETTER if pays else _WORSE).format(**fields),
        of_the_loan.format(years=draft.words(loan_years), net=draft.unsigned(left)) if is_financed else NO_TEXT,
        _NO_SIZE_PAYS if not pays and recommends_size(draft.study) else NO_TEXT,
    )


def _other_cases(draft: Draft, grade: int) -> Iterator[Paragraph]:
    """Name the cases whose verdict is not the study's."""
    cases, sentences = draft.analyses.cases, []
    for other, words in enumerate(_IN_OTHER_CASES):
        if other != grade and (names := [quoted_name(each.case.name) for each in cases if each.grade == other]):
            sentences.append(words.format(names=listed(names)))
    if sentences:
        yield Paragraph(joined(_OF_THE_BASE, *sentences))
