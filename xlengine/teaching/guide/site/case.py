"""A page for each filled example, drawn from its kind's own summary and sheets."""

from itertools import zip_longest

from xlengine.formula import Named
from xlengine.model.core.inputs import Choice, Input, InputTable, Number, Scalar
from xlengine.model.core.outline import Page, members
from xlengine.teaching.guide import blocks
from xlengine.teaching.guide.examples import Example, Lesson, filled_examples
from xlengine.teaching.guide.frame import CASES, Section, WebPage
from xlengine.teaching.guide.markup import Node, link, paragraph, tag
from xlengine.teaching.guide.risk import risk
from xlengine.teaching.guide.widgets import brief, callout, download, exact, folded, note, table, tiles
from xlengine.text import Text

_MOST_TYPED_ROWS = 60


def pages() -> list[WebPage]:
    cases = sorted(filled_examples(), key=lambda case: not case.lesson)
    return [_page(case, following) for case, following in zip_longest(cases, cases[1:])]


def _page(case: Example, following: Example | None) -> WebPage:
    lesson = case.lesson
    opening = [
        tag("p.story", lesson.story) if lesson else None,
        tag(
            "p.buttons",
            download(case.template, Text("Plantilla con los datos", "Template with the inputs")),
            download(case.results, Text("Libro de resultados", "Results workbook")),
        ),
        note(
            Text(
                "El libro de resultados tiene fórmulas: cambie una celda amarilla y se recalcula, sin instalar nada.",
                "The results workbook has formulas: change a yellow cell and it recalculates, with nothing to install.",
            )
        ),
    ]
    charts = [blocks.model_chart(chart, case.evaluation) for chart in case.kind.summary.charts]
    sections = [
        *([_lesson(case, lesson)] if lesson else []),
        _outcome(case),
        Section("charts", Text("En gráficas", "In charts"), [tag("div.charts", charts)]),
        Section("risk", Text("¿Y si fallan los supuestos?", "What if the assumptions are wrong?"), risk(case.analyses)),
        _given(case),
        _sheets(case),
    ]
    later = (following.page, following.heading) if following else None
    return WebPage(CASES, case.page, case.heading, case.subheading, sections, opening, later)


def _lesson(case: Example, lesson: Lesson) -> Section:
    runs = [(Text("El caso", "The case"), case.evaluation), *((label, s.evaluation) for label, s in lesson.changes)]
    body: list[Node] = [
        tag("p", lesson.point),
        blocks.side_by_side(Text("Qué cambia", "What changes"), lesson.figures, runs),
        # The sheet's year-by-year tables stay with the others, at the foot of the page.
        [blocks.block(block, case.evaluation) for block in lesson.sheet.blocks[:1]] if lesson.sheet else None,
        callout(Text("Su turno", "Your turn"), tag("p", lesson.question)),
    ]
    return Section("lesson", Text("La lección", "The lesson"), body)


def _outcome(case: Example) -> Section:
    study, evaluation, summary = case.study, case.evaluation, case.kind.summary
    facts = [(fact, evaluation.number(fact)) for fact in summary.facts]
    warnings = [tag("li", warning.message) for warning in (*study.warnings(), *case.analyses.warnings)]
    body: list[Node] = [
        tag(f"p.verdict.{blocks.verdict_tone(study)}", blocks.value_of(summary.verdict, evaluation)),
        tiles((fact.label, brief(value, fact.unit)) for fact, value in facts if abs(value) > 0),
        blocks.block(summary.indicators, evaluation),
        callout(Text("Advertencias", "Warnings"), tag("ul", warnings)) if warnings else None,
    ]
    return Section("outcome", Text("El resultado", "The outcome"), body)


def _given(case: Example) -> Section:
    body: list[Node] = [
        paragraph("Lo que no aparece aquí quedó en blanco.", "What is not shown here was left blank."),
        [folded(page.name, typed) for page in case.kind.input_pages if (typed := _typed_on(page, case))],
    ]
    return Section("inputs", Text("Los datos", "The inputs"), body)


def _typed_on(page: Page, case: Example) -> list[Node]:
    values = [study.values for study in case.typed.values()]
    shown: list[Named] = [named for block in page.blocks for named in members(block)]
    given = [named for named in shown if isinstance(named, Input) and named.name in values[0]]
    singles = [
        (_label(known, case), _as_typed(known, *(each[known.name] for each in values)))  # type: ignore[arg-type]
        for known in given
        if not known.table
    ]
    tables = dict.fromkeys(known.table for known in given if known.table)
    return [
        *([table(page.name, [], singles, captioned=False)] if singles else []),
        *(_typed_table(each, [known for known in given if known.table is each], case) for each in tables),
    ]


def _typed_table(source: InputTable, columns: list[Input], case: Example) -> Node:
    def cells(known: Input) -> list[Node]:
        es, en = (study.values[known.name] for study in case.typed.values())
        return [_as_typed(known, *pair) for pair in zip(es, en, strict=True)]  # type: ignore[arg-type]

    rows = list(zip_longest(*map(cells, columns)))
    headings = [_label(known, case) for known in columns]
    if not source.is_list:
        names = source.row_labels or [str(number) for number in range(source.first, source.first + len(rows))]
        rows = [(name, *row) for name, row in zip(names, rows, strict=False) if any(row)]
        headings.insert(0, source.axis.label)
    style = "" if any(isinstance(known, Number) for known in columns) else "words"
    cut = Text("La plantilla tiene las {n} filas.", "The template has all {n} rows.").format(n=len(rows))
    return [
        table(source.label, headings, rows[:_MOST_TYPED_ROWS], style),
        note(cut) if len(rows) > _MOST_TYPED_ROWS else None,
    ]


def _label(known: Input, case: Example) -> Node:
    return link(f"inputs-{case.kind.name}.html#{known.name}", known.label)


def _as_typed(known: Input, es: Scalar | None, en: Scalar | None) -> Text | None:
    if es is None:
        return None
    if isinstance(known, Choice):
        return known.options[str(es)]
    return exact(float(es), known.unit) if isinstance(known, Number) else Text(str(es), str(en))


def _sheets(case: Example) -> Section:
    body: list[Node] = [
        paragraph(
            "Las hojas del libro de resultados, sin las columnas que quedan en cero.",
            "The sheets of the results workbook, without the columns that are all zeros.",
        ),
        [
            folded(page.name, tag("p.note", page.intro), drawn)
            for page in case.kind.result_pages
            if (drawn := blocks.sheet(page, case.evaluation))
        ],
    ]
    return Section("sheets", Text("Paso a paso", "Step by step"), body)
