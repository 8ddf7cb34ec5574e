"""The fifth part: the list of worked cases and of blank templates."""

from xlengine.model.reports.indicators import ACCEPT, REJECT
from xlengine.teaching.guide.blocks import verdict_tone
from xlengine.teaching.guide.examples import Example, all_examples, filled_examples
from xlengine.teaching.guide.frame import CASES, Section, WebPage, main_page
from xlengine.teaching.guide.markup import Element, paragraph, tag
from xlengine.teaching.guide.widgets import badge, card, cards, download, millions
from xlengine.text import Text

_VERDICTS = {"good": ACCEPT, "doubtful": Text("Con reservas", "With reservations"), "bad": REJECT}
_SOURCES = [
    Text(
        "Ortega Diaz y Medina Raigoza (2021), trabajo de grado de la Universidad Industrial de Santander: los proyectos solares y el orden de esta guía.",
        "Ortega Diaz and Medina Raigoza (2021), a thesis at the Universidad Industrial de Santander: the solar projects and the order of this guide.",
    ),
    Text(
        "Niño-Herrera, Micán y Manotas-Duque (2025): la pequeña central hidroeléctrica y el VAN desacoplado.",
        "Niño-Herrera, Micán and Manotas-Duque (2025): the small hydro plant and decoupled NPV.",
    ),
    Text(
        "Ramírez-Quintero, Martínez-Ruiz y Manotas-Duque (2024): el modelo de la central térmica. Buena parte de los datos de ese caso son supuestos nuestros, y no reproduce los resultados del artículo.",
        "Ramírez-Quintero, Martínez-Ruiz and Manotas-Duque (2024): the thermal plant's model. Many of that case's inputs are our assumptions, and it does not reproduce the paper's results.",
    ),
]


def page() -> WebPage:
    lessons = [
        paragraph(
            "Cada caso enseña una sola cosa y termina con una pregunta. Sus cifras son supuestos verosímiles para Colombia, no cotizaciones.",
            "Each case teaches one thing and ends with a question. Its figures are plausible assumptions for Colombia, not quotations.",
        ),
        cards(_card(case) for case in filled_examples() if case.lesson),
    ]
    studies = [
        paragraph(
            "Casos que parten de trabajos publicados. Las advertencias de cada uno señalan los supuestos que conviene revisar.",
            "Cases that start from published work. The warnings of each point to the assumptions worth a second look.",
        ),
        cards(_card(case) for case in filled_examples() if not case.lesson),
    ]
    blanks = [
        paragraph(
            "Para su propio proyecto. Llene las celdas amarillas y ejecute {command} sobre el archivo.",
            "For a project of your own. Fill in the yellow cells and run {command} on the file.",
            command=tag("code", "xlengine run"),
        ),
        tag("p.buttons", [download(each.template, each.about) for each in all_examples() if each.is_blank]),
    ]
    return main_page(
        CASES,
        [
            Section("lessons", Text("Para la clase", "For the classroom"), lessons),
            Section("studies", Text("De la literatura", "From the literature"), studies),
            Section("templates", Text("Plantillas en blanco", "Blank templates"), blanks),
            Section("sources", Text("Fuentes", "Sources"), [tag("ul", [tag("li", each) for each in _SOURCES])]),
        ],
    )


def _card(case: Example) -> Element:
    tone, headline = verdict_tone(case.study), next(iter(case.kind.indicators))
    outcome = Text("VAN: {npv}", "NPV: {npv}").format(npv=millions(case.number(f"{headline}.npv")))
    verdict = tag("p.note", badge(_VERDICTS[tone], tone), " ", outcome)
    return card(case.heading, tag("p", case.subheading), verdict, address=case.page)
