"""How each figure of a workbook is worked out, in words."""

from collections.abc import Container

from xlengine.formula import MISSING, Caption, Expr, Named
from xlengine.formula.expressions import ATOM, Apply
from xlengine.formula.graph import operands
from xlengine.formula.words import Wording
from xlengine.model.core.inputs import Input
from xlengine.model.core.kind import Kind
from xlengine.text import Language, Text, joined, same
from xlengine.workbook.layout import Layout

_QUOTED = Text("«{name}»", "“{name}”")
_FROM = Text("Viene de {place}", "From {place}")
_SEE = Text("Ver {places}", "See {places}")
_FIXED = Text("Valor fijo", "A fixed value")
_SOLVED = Text("Se calculó al generar el libro", "Worked out when the workbook was written")


def explanation(
    named: Named, formula: Expr | None, sheet: str, near: Container[Named], layout: Layout, kind: Kind
) -> str:
    """The note beside `named` on a `sheet`: its `formula` in words, where to find what it reads, and its source.

    The values in `near` stand close by, so the note does not say where they are.
    """
    language, source = layout.language, named.source
    if isinstance(named, Caption) and formula is not named:
        return ""
    if formula is None:
        return joined(_FIXED if named.is_constant else _SOLVED, source, separator=". ").of(language)
    if isinstance(formula, Named) and formula.label == named.label:
        return _FROM.format(place=_place(formula, sheet, layout, exact=not isinstance(formula, Input))).of(language)
    words = _Unguarded(language, kind).of(formula)
    if words.startswith("[") and words.endswith("]") and formula.operator == "if":
        words = words[1:-1]
    far = (read for read in operands(formula) if read not in near and not isinstance(read, Input))
    places = dict.fromkeys(_place(read, sheet, layout) for read in far if not read.is_index)
    see = [_SEE.format(places=joined(*places, separator=", "))] if places else []
    return joined(same(words[0].upper() + words[1:]), *see, source, separator=". ").of(language)


def _place(named: Named, seen_from: str, layout: Layout, *, exact: bool = False) -> Text:
    """Where `named` is, for a reader of the sheet `seen_from`: its block if it is on that sheet, or else its sheet.

    With `exact`, a sheet that has several such blocks is followed by the block's title.
    """
    sheet = layout.addresses[named].sheet
    title, has_others = layout.homes.get(named, (None, False))
    if title and sheet == seen_from:
        return _QUOTED.format(name=title)
    place = _QUOTED.format(name=sheet)
    return joined(place, same("({title})").format(title=title)) if exact and has_others else place


class _Unguarded(Wording):
    """Words a formula without the tests that only make a figure `n/a`, or that keep a lookup within its table."""

    def __init__(self, language: Language, kind: Kind) -> None:
        super().__init__(language)
        self._kind = kind

    def say(self, expression: Expr) -> tuple[str, int]:
        match expression:
            case Input():
                return self._kind.label_of(expression).of(self.language), ATOM
            case Apply("if", (_, answer, other)) if other == MISSING:
                return self.say(answer)
            case Apply("lookup", (values, keys, Apply("max", (key, Apply("smallest"))))):
                return super().say(expression.rebuilt((values, keys, key)))
        return super().say(expression)
