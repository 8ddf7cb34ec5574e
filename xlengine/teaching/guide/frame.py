"""What surrounds every page: the head, the menu of parts, the contents and the footer."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlengine.teaching.guide.markup import Element, Node, link, render, tag
from xlengine.text import LANGUAGES, Language, Text, joined
from xlengine.version import __version__

TITLE = Text("Guía de evaluación de proyectos de energía", "A guide to appraising energy projects")
LANGUAGE_NAMES = Text("Español", "English")
LOCALES = Text("es-CO", "en")


@dataclass(frozen=True)
class Part:
    file: str
    short: Text
    title: Text
    summary: Text


ANALYSIS = Part(
    "index.html",
    Text("Análisis", "Analysis"),
    Text("El análisis financiero", "Financial analysis"),
    Text(
        "Cómo pasar de unos paneles, una factura y una cotización a una decisión que se pueda defender.",
        "How to get from some panels, a bill and a quotation to a decision that you can defend.",
    ),
)
INPUTS = Part(
    "inputs.html",
    Text("Datos", "Inputs"),
    Text("Los datos de entrada", "The inputs"),
    Text(
        "Qué hay que reunir antes de empezar, dónde se consigue y en qué celda se escribe.",
        "What to gather before you start, where to find it, and which cell it goes in.",
    ),
)
INDICATORS = Part(
    "indicators.html",
    Text("Indicadores", "Indicators"),
    Text("Indicadores y criterios", "Indicators and criteria"),
    Text(
        "Qué pregunta responde cada indicador, cómo se calcula y cuándo engaña.",
        "What question each indicator answers, how it is worked out, and when it misleads.",
    ),
)
LAW = Part(
    "law.html",
    Text("Normas", "Law"),
    Text("El marco legal", "The legal framework"),
    Text(
        "Los incentivos tributarios, el pago de los excedentes y los pasos para conectarse a la red en Colombia.",
        "Tax incentives, payment for surplus energy and the steps to connect to the grid in Colombia.",
    ),
)
CASES = Part(
    "cases.html",
    Text("Casos", "Cases"),
    Text("Casos resueltos", "Worked cases"),
    Text(
        "Proyectos completos, con sus gráficas y con los libros de Excel para repetirlos y cambiarlos.",
        "Whole projects, with their charts and with the Excel workbooks to repeat and change them.",
    ),
)
PARTS = (ANALYSIS, INPUTS, INDICATORS, LAW, CASES)

_CONTENTS = Text("En esta página", "On this page")
_FOOTER = Text(
    "Cifras calculadas por xlengine {version}, en pesos colombianos corrientes. Material de estudio: no es asesoría tributaria ni legal.",
    "Figures computed by xlengine {version}, in current Colombian pesos. Study material: it is not tax or legal advice.",
).format(version=__version__)


@dataclass(frozen=True)
class Section:
    anchor: str
    title: Text
    body: Sequence[Node]


@dataclass(frozen=True)
class WebPage:
    part: Part
    file: str
    title: Text
    summary: Text
    sections: Sequence[Section]
    opening: Node = None
    """What stands above the first section."""
    following: tuple[str, Text] | None = None
    """The file and title of the page to read next."""


def main_page(part: Part, sections: Sequence[Section]) -> WebPage:
    later = PARTS[PARTS.index(part) + 1 :]
    following = (later[0].file, later[0].title) if later else None
    return WebPage(part, part.file, part.title, part.summary, sections, following=following)


def document(title: Text, summary: Text, body: Node, language: Language, root: str) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="description", content=summary),
        tag("title", title),
        tag("link", rel="icon", href=f"{root}static/sun.svg"),
        tag("link", rel="stylesheet", href=f"{root}static/guide.css"),
        tag("script", src=f"{root}static/guide.js", defer=True),
    )
    return f"<!doctype html>\n{render(tag('html', head, tag('body', body), lang=LOCALES), language)}\n"


def footer() -> Element:
    return tag("footer", tag("p.wrap", _FOOTER))


def framed(page: WebPage, language: Language) -> str:
    part, contents = page.part, [tag("li", link(f"#{section.anchor}", section.title)) for section in page.sections]
    position = Text("Parte {n} de {all}", "Part {n} of {all}").format(n=PARTS.index(part) + 1, all=len(PARTS))
    heading = tag(
        "div.wrap",
        tag("p.eyebrow", position if page.file == part.file else link(part.file, part.title)),
        tag("h1", page.title),
        tag("p.summary", page.summary),
    )
    article = tag(
        "article",
        page.opening,
        [tag("section", tag("h2", section.title), section.body, id=section.anchor) for section in page.sections],
        _next(*page.following) if page.following else None,
    )
    aside = tag("nav.contents", tag("p", _CONTENTS), tag("ol", contents), aria_label=_CONTENTS)
    body = [
        tag("a.skip", Text("Saltar al contenido", "Skip to the content"), href="#main"),
        _masthead(page, language),
        tag("main", tag("div.hero", heading), tag("div.wrap.columns", aside, article), id="main"),
        footer(),
    ]
    return document(joined(page.title, TITLE, separator=" · "), page.summary, body, language, "../")


def _next(file: str, title: Text) -> Element:
    return tag("a.next", tag("span", Text("Sigue", "Next")), " ", tag("strong", title), href=file)


def _masthead(page: WebPage, language: Language) -> Element:
    (other,) = set(LANGUAGES) - {language}
    here = "page" if page.file == page.part.file else "true"
    menu = [
        tag("li", tag("a", part.short, href=part.file, aria_current=here if part is page.part else None))
        for part in PARTS
    ]
    return tag(
        "header.masthead",
        tag(
            "div.wrap",
            tag("a.brand", Text("Proyectos de energía", "Energy projects"), href="../index.html"),
            tag("nav", tag("ul", menu), aria_label=Text("Partes de la guía", "Parts of the guide")),
            tag("a.language", LANGUAGE_NAMES.of(other), href=f"../{other}/{page.file}", lang=other, hreflang=other),
        ),
    )
