"""The page that opens the guide, in both languages at once."""

from xlengine.teaching.guide.frame import LANGUAGE_NAMES, LOCALES, PARTS, TITLE, document, footer
from xlengine.teaching.guide.markup import Element, tag
from xlengine.text import LANGUAGES, Language, Text

_SUMMARY = Text(
    "¿Conviene invertir? Método, normas colombianas y casos resueltos, con plantillas de Excel. Funciona sin internet.",
    "Is it worth investing? The method, Colombian law and worked cases, with Excel templates. It works offline.",
)


def cover(language: Language) -> str:
    """`language` comes first."""
    heading = tag("div.wrap", tag("p.eyebrow", "Colombia"), tag("h1", TITLE), tag("p.summary", _SUMMARY))
    menus = [_menu(each) for each in sorted(LANGUAGES, key=lambda each: each != language)]
    main = tag("main", tag("div.hero.cover", heading), tag("div.wrap.menus", menus))
    return document(TITLE, _SUMMARY, [main, footer()], language, "")


def _menu(language: Language) -> Element:
    entries = [
        tag(
            "li",
            tag("h3", tag("a", part.title.of(language), href=f"{language}/{part.file}")),
            tag("p", part.summary.of(language)),
        )
        for part in PARTS
    ]
    return tag("section", tag("h2", LANGUAGE_NAMES.of(language)), tag("ol.steps", entries), lang=LOCALES.of(language))
