"""How each figure of a workbook is worked out, in words."""

from collections.abc import Mapping

from xlengine.formula import MISSING, Expr, Named
from xlengine.formula.excel import Address
from xlengine.formula.expressions import ATOM, Apply
from xlengine.formula.words import Wording
from xlengine.model.core.inputs import Input
from xlengine.text import Language, Text

_ELSEWHERE = Text("{label} (en «{sheet}»)", "{label} (on “{sheet}”)")
_FROM = Text("De «{sheet}»", "From “{sheet}”")
_HERE = Text("De otra tabla de esta hoja", "From another table of this sheet")
_FIXED = Text("Valor fijo", "A fixed value")
_SOLVED = Text("Se calculó al generar el libro", "Worked out when the workbook was written")


def explanation(
    named: Named, formula: Expr | None, place: Address, addresses: Mapping[Named, Address], language: Language
) -> str:
    """The `formula` of `named` at `place`, and its source. `addresses` has the cells of all that it reads."""
    if formula is None:
        words = (_FIXED if named.formula is not None and not named.formula.arguments else _SOLVED).of(language)
    elif isinstance(formula, Named) and formula.label == named.label:
        sheet = addresses[formula].sheet
        words = (_HERE if sheet == place.sheet else _FROM.format(sheet=sheet)).of(language)
    else:
        words = _OnSheet(language, place.sheet, addresses).of(formula)
        words = words[1:-1] if formula.operator == "if" and words[0] + words[-1] == "[]" else words
    source = named.source.of(language)
    return words[0].upper() + words[1:] + (f". {source}" if source else "")


class _OnSheet(Wording):
    """It says where a result of another sheet is, and leaves out the guards that only make a figure `n/a`."""

    def __init__(self, language: Language, sheet: str, addresses: Mapping[Named, Address]) -> None:
        super().__init__(language)
        self._sheet, self._addresses = sheet, addresses

    def say(self, expression: Expr) -> tuple[str, int]:
        match expression:
            case Named() if not isinstance(expression, Input) and not (
                expression.axis and expression is expression.axis.index
            ):
                sheet = self._addresses[expression].sheet
                if sheet != self._sheet:
                    return _ELSEWHERE.format(label=expression.label, sheet=sheet).of(self.language), ATOM
            case Apply("if", (_, answer, other)) if other == MISSING:
                return self.say(answer)
            case Apply("if", (_, other, answer)) if other == MISSING:
                return self.say(answer)
        return super().say(expression)
