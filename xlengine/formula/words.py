"""The third back end: an expression in words, such as "Opening balance × Interest rate"."""

from collections.abc import Collection, Mapping, Sequence

from xlengine.formula.expressions import (
    ATOM,
    COMPARISON,
    PRODUCT,
    SUM,
    Apply,
    Chosen,
    Count,
    Expr,
    Given,
    InRow,
    Literal,
    Named,
    Previous,
    Whole,
)
from xlengine.formula.logic import is_condition
from xlengine.text import Language, Text, same
from xlengine.units import NOT_AVAILABLE

SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷", "^": "^", "<": "<", "<=": "≤", ">": ">", ">=": "≥", "=": "="}

_OF_ITS, _NOT_ZERO = Text("{0} de su {1}", "{0} of its {1}"), same("{0} ≠ 0")
_PREVIOUS = Text("{0} de la fila anterior", "{0} in the row above")
_GIVEN = Text("{0} tiene valor", "{0} has a value")
_BLANK, _NOT = Text("{0} no tiene valor", "{0} has no value"), Text("no se cumple ({0})", "not ({0})")
_JOINERS = {"and": Text(" y ", " and "), "or": Text(" o ", " or ")}
_COUNT = Text("número de filas con {0}", "number of rows with {0}")
_CHOSEN = Text("{0} es «{1}»", "{0} is “{1}”")
_COMPUTED = Text("calculado al generar el libro", "worked out when the workbook was written")


class Wording:
    """Says expressions in a `language`. `keys` are the columns that number rows: "the price of its year"."""

    phrases: Mapping[str, tuple[Text, int]] = {
        "min": (Text("el menor de ({all})", "the lesser of ({all})"), ATOM),
        "max": (Text("el mayor de ({all})", "the greater of ({all})"), ATOM),
        "abs": (same("|{0}|"), ATOM),
        "mod": (Text("residuo de ({0}) ÷ ({1})", "remainder of ({0}) ÷ ({1})"), ATOM),
        "if": (Text("[{1} si {0}; si no, {2}]", "[{1} if {0}; otherwise {2}]"), ATOM),
        "choose": (Text("el número [{0}] de ({rest})", "number [{0}] of ({rest})"), ATOM),
        "sum": (Text("suma de ({0})", "sum of ({0})"), ATOM),
        "running_total": (Text("suma de ({0}) hasta esta fila", "sum of ({0}) down to this row"), ATOM),
        "running_product": (Text("producto de ({0}) hasta esta fila", "product of ({0}) down to this row"), ATOM),
        "at": (Text("{0} en la fila [{1}]", "{0} in row [{1}]"), ATOM),
        "lookup": (Text("{0} que corresponde a «{2}» en su tabla", "{0} that its table gives for “{2}”"), COMPARISON),
        "total_by": (Text("suma de {0} en las filas de cada {1}", "sum of {0} over the rows of each {1}"), COMPARISON),
        "largest": (Text("el máximo de {0}", "the largest {0}"), ATOM),
        "smallest": (Text("el mínimo de {0}", "the smallest {0}"), ATOM),
        "last_negative": (Text("el último {1} en que {0} < 0", "the last {1} in which {0} < 0"), ATOM),
        "is_listed": (Text("{0} empieza con uno de esos nombres", "{0} starts with one of those names"), COMPARISON),
        "irr": (
            Text("la tasa por periodo que anula el VPN de {0}", "the rate per period at which the NPV of {0} is 0"),
            COMPARISON,
        ),
    }
    """The words of each named operation, and how tightly they bind. Any other is said as a spreadsheet spells it."""

    def __init__(self, language: Language, keys: Collection[Named] = ()) -> None:
        self.language, self._keys = language, keys

    def of(self, expression: Expr, binds: int = COMPARISON) -> str:
        """`expression` in words; in parentheses, if it binds less tightly than `binds`."""
        words, precedence = self.say(expression)
        return f"({words})" if precedence < binds else words

    def say(self, expression: Expr) -> tuple[str, int]:
        """The words of `expression`, and how tightly they bind."""
        match expression:
            case Named():
                return expression.label.of(self.language), ATOM
            case Literal(number):
                return f"{number:g}" if number == number else NOT_AVAILABLE.of(self.language), ATOM
            case Whole(line) | Apply("+", (line, Literal(0))):
                return self.say(line)
            case Previous(line):
                return self._filled(_PREVIOUS, [self.of(line)]), ATOM
            case InRow(line):
                return self._filled(self.phrases["at"][0], [self.of(line), str(expression.row)]), ATOM
            case Count(line):
                return self._filled(_COUNT, [self.of(line)]), ATOM
            case Given(value):
                return self._filled(_GIVEN, [self.of(value)]), COMPARISON
            case Apply("not", (Given(value),)):
                return self._filled(_BLANK, [self.of(value)]), COMPARISON
            case Apply("not", (condition,)):
                return self._filled(_NOT, [self.of(condition)]), COMPARISON
            case Apply("and" | "or" as joiner, conditions):
                said = (f"({self.of(one)})" if one.operator in _JOINERS else self.of(one) for one in conditions)
                return _JOINERS[joiner].of(self.language).join(said), COMPARISON
            case Chosen(choice):
                return self._filled(_CHOSEN, [self.of(choice), expression.label.of(self.language)]), COMPARISON
            case Apply() if expression.operation.template:
                return self._applied(expression)
        return _COMPUTED.of(self.language), COMPARISON

    def _applied(self, node: Apply) -> tuple[str, int]:
        operation, (first, *rest) = node.operation, node.operands
        if node.operator in SIGNS:
            left, right = map(self.of, node.operands, operation.binds)
            return f"{left} {SIGNS[node.operator]} {right}", operation.precedence
        if node.operator == "negative":
            return "−" + self.of(first, PRODUCT), SUM
        said = list(map(self.of, node.operands))
        if node.operator == "at" and rest[0] in self._keys:
            return self._filled(_OF_ITS, [said[0], said[1].lower()]), ATOM
        if node.operator == "choose" and len(said) > 4:
            said[2:-1] = ["…"]
        if node.operator == "if" and not _is_condition(first):
            said[0] = self._filled(_NOT_ZERO, said)
        words, precedence = self.phrases.get(node.operator, (same(operation.template), operation.precedence))
        return self._filled(words, said), precedence

    def _filled(self, words: Text, said: Sequence[str]) -> str:
        return words.of(self.language).format(*said, all="; ".join(said), rest="; ".join(said[1:]))


def _is_condition(part: Expr) -> bool:
    """Whether `part` can only be 0 or 1. A released course may still multiply its conditions."""
    return is_condition(part) or (part.operator == "*" and all(map(_is_condition, part.arguments)))


def in_words(expression: Expr, language: Language, keys: Collection[Named] = ()) -> str:
    """`expression` with each value's label in `language`. `keys` are the columns that number rows, such as the year."""
    return Wording(language, keys).of(expression)
