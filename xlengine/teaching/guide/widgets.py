"""The pieces of which pages are made."""

from collections.abc import Iterable, Mapping, Sequence

from xlengine.numerals import spell
from xlengine.teaching.guide.markup import Element, Node, link, tag
from xlengine.text import NO_TEXT, Text, joined
from xlengine.units import RATIO, WHOLE_YEARS, Unit

MILLION = 1e6


def number(value: float, decimals: int | None = None) -> Text:
    return Text(spell(value, "es", decimals), spell(value, "en", decimals))


def unit_words(unit: Unit) -> Text:
    """What must be said beside a figure. A percentage carries its own sign."""
    return NO_TEXT if unit.percent or unit is RATIO else unit.label


def measure(value: float, unit: Unit) -> Text:
    """A figure with its unit."""
    return joined(unit.shown(value), unit_words(unit) if value == value else NO_TEXT)


def exact(value: float, unit: Unit) -> Text:
    """A figure with no more decimals than it needs, as a law or a person would write it."""
    if unit.percent:
        return joined(number(round(value * 100, max(unit.decimals, 2))), Text("%", "%"), separator="")
    if unit is WHOLE_YEARS and value == 1:
        return Text("1 año", "1 year")
    digits = number(round(value, 4)) if unit.grouped else unit.shown(value)
    return joined(digits, unit_words(unit), separator="\N{NO-BREAK SPACE}")


def millions(pesos: float) -> Text:
    """An amount as it is said in a sentence."""
    digits = number(round(pesos / MILLION, 1 if abs(pesos) < 1000 * MILLION else 0))
    return Text("{n} millones", "{n} million").format(n=digits)


def brief(value: float, unit: Unit) -> Text:
    """A figure short enough for a tile."""
    if abs(value) < 100 * MILLION:
        return measure(value, unit)
    return Text("{n} de {unit}", "{n} {unit}").format(n=millions(value), unit=unit.label)


def table(
    caption: Text, headings: Sequence[Node], rows: Iterable[Sequence[Node]], style: str = "", *, captioned: bool = True
) -> Element:
    """The first cell of a row names it. A table too wide for the screen scrolls in its own box, by keyboard too.

    On a phone, the styles `pairs` and `words` stack each row's cells instead.
    """

    def cell(position: int, content: Node) -> Element:
        heading = headings[position] if style == "pairs" else None
        return tag("td", content, data_heading=heading if isinstance(heading, Text) else None)

    head = tag("thead", tag("tr", [tag("th", words, scope="col") if words else tag("td") for words in headings]))
    body = [
        tag("tr", tag("th", first, scope="row"), [cell(*each) for each in enumerate(rest, start=1)])
        for first, *rest in rows
    ]
    grid = tag(f"table.{style}", head if headings else None, tag("tbody", body))
    box = tag("div.scroll", grid, tabindex=0, role="group", aria_label=caption)
    return tag("figure.table", tag("figcaption", caption) if captioned else None, box)


def folded(summary: Node, *body: Node) -> Element:
    return tag("details", tag("summary", summary), tag("div", *body))


def callout(title: Text, *body: Node) -> Element:
    return tag("div.callout", tag("p.label", title), *body)


def note(words: Text) -> Element | None:
    return tag("p.note", words) if words.es else None


def badge(words: Node, tone: str = "") -> Element:
    return tag(f"span.badge.{tone}", words)


def steps(entries: Mapping[Text, Node]) -> Element:
    return tag("ol.steps", [tag("li", tag("h3", title), tag("p", body)) for title, body in entries.items()])


def card(title: Node, *body: Node, address: str | None = None) -> Element:
    """With an address, the whole card is a link."""
    return tag("li.linked" if address else "li", tag("h3", link(address, title) if address else title), *body)


def cards(entries: Iterable[Element]) -> Element:
    return tag("ul.cards", list(entries))


def explained(entries: Mapping[Text, Node]) -> Element:
    return cards(card(title, tag("p", body)) for title, body in entries.items())


def tiles(entries: Iterable[tuple[Node, Node]]) -> Element:
    return tag("dl.tiles", [tag("div", tag("dt", label), tag("dd", value)) for label, value in entries])


def download(address: str, words: Text) -> Element:
    return tag("a.button", words, " ", tag("small", ".xlsx"), href=address, download=True)


def formula(*terms: Node) -> Element:
    return tag("p.formula", [tag("span", term) for term in terms])


def fraction(above: Node, below: Node) -> Element:
    return tag("span.fraction", tag("span", above), tag("span.unseen", " ÷ "), tag("span", below))


def power(base: Node, exponent: Node) -> list[Node]:
    return [base, tag("span.unseen", "^"), tag("sup", exponent)]
