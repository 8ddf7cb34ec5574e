"""HTML as a tree whose words are in both languages, so that a page is built once and the two cannot differ in shape."""

from __future__ import annotations

import html
import string
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xlengine.text import Language, Text

Node: TypeAlias = "Element | Sentence | Text | str | Sequence[Node] | None"
Attribute: TypeAlias = Text | str | float | bool | None

_VOID = frozenset({"meta", "link", "input"})


@dataclass(frozen=True)
class Element:
    name: str
    children: Sequence[Node]
    attributes: Mapping[str, Attribute]


@dataclass(frozen=True)
class Sentence:
    words: Text
    fields: Mapping[str, Node]


def tag(selector: str, /, *children: Node, **attributes: Attribute) -> Element:
    """`tag("p.note", words, aria_label=...)`. An attribute that is None or False is left out."""
    name, *classes = selector.split(".")
    spelled = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()}
    return Element(name, children, {"class": " ".join(filter(None, classes)) or None, **spelled})


def fill(es: str, en: str, /, **fields: Node) -> Sentence:
    """Words whose {fields} may be links or other elements."""
    return Sentence(Text(es, en), fields)


def link(address: str, *children: Node) -> Element:
    return tag("a", *children, href=address)


def paragraph(es: str, en: str, /, **fields: Node) -> Element:
    return tag("p", fill(es, en, **fields))


def separated(nodes: Iterable[Node], separator: Node = ", ") -> list[Node]:
    return [part for node in nodes for part in (separator, node)][1:]


def render(node: Node, language: Language) -> str:
    """The node as HTML. All words are escaped."""
    if node is None:
        return ""
    if isinstance(node, Text):
        node = node.of(language)
    if isinstance(node, str):
        return html.escape(node, quote=False)
    if isinstance(node, Sentence):
        parts = string.Formatter().parse(node.words.of(language))
        return render([[words, node.fields[key] if key else None] for words, key, _, _ in parts], language)
    if isinstance(node, Element):
        attributes = "".join(_attribute(key, value, language) for key, value in node.attributes.items())
        start = f"<{node.name}{attributes}>"
        return start if node.name in _VOID else f"{start}{render(node.children, language)}</{node.name}>"
    return "".join(render(child, language) for child in node)


def _attribute(key: str, value: Attribute, language: Language) -> str:
    if value is None or isinstance(value, bool):
        return f" {key}" if value else ""
    return f' {key}="{html.escape(value.of(language) if isinstance(value, Text) else str(value))}"'
