"""Words in the two languages that users see."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

Language = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = ("es", "en")


class Text(NamedTuple):
    es: str
    en: str

    def of(self, language: Language) -> str:
        return self.es if language == "es" else self.en

    def format(self, **fields: object) -> "Text":
        """Fill the {fields} of both languages. A field that is a Text gives each language its own words."""

        def fill(language: Language) -> str:
            words = {key: field.of(language) if isinstance(field, Text) else field for key, field in fields.items()}
            return self.of(language).format(**words)

        return Text(fill("es"), fill("en"))


def same(words: str) -> Text:
    """Words that read alike in both languages."""
    return Text(words, words)


def joined(*parts: Text, separator: str = " ") -> Text:
    return Text(separator.join(p.es for p in parts if p.es), separator.join(p.en for p in parts if p.en))


def listed(items: Sequence[Text]) -> Text:
    """Items as a sentence lists them: "a, b and c"."""
    *first, last = items
    return (
        Text("{first} y {last}", "{first} and {last}").format(first=joined(*first, separator=", "), last=last)
        if first
        else last
    )


def quoted_name(name: str) -> Text:
    return Text(f"«{name}»", f"“{name}”")


def shortened(words: str, room: int) -> str:
    return words if len(words) <= room else words[: room - 1] + "…"


def first_few(names: Sequence[object], most: int) -> str:
    return ", ".join(map(str, names[:most])) + ("…" if len(names) > most else "")


NO_TEXT = same("")
MONTH_NAMES = (
    Text("Enero", "January"),
    Text("Febrero", "February"),
    Text("Marzo", "March"),
    Text("Abril", "April"),
    Text("Mayo", "May"),
    Text("Junio", "June"),
    Text("Julio", "July"),
    Text("Agosto", "August"),
    Text("Septiembre", "September"),
    Text("Octubre", "October"),
    Text("Noviembre", "November"),
    Text("Diciembre", "December"),
)


@lru_cache(maxsize=4096)
def fold(words: str) -> str:
    """The form in which typed words are compared: no case, accents or repeated spaces."""
    if not words.isascii():
        words = "".join(c for c in unicodedata.normalize("NFKD", words) if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(words.casefold().split())
