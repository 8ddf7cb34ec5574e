"""A formula in words, or with a student's own numbers put in."""

import math
from typing import cast

from xlengine.formula.expressions import ATOM, COMPARISON, POWER, PRODUCT, SUM
from xlengine.numerals import spell
from xlengine.teaching.lesson import Criterion, Item, Lesson
from xlengine.teaching.terms import COMPARISONS, Term, Values, evaluate, keys_in, operation_of, parts
from xlengine.text import Text, same

_SIGNS = {
    "+": (" + ", SUM),
    "-": (" − ", SUM),
    "*": (" × ", PRODUCT),
    "/": (" ÷ ", PRODUCT),
    "^": (" ^ ", POWER),
    "<": (" < ", COMPARISON),
    "<=": (" ≤ ", COMPARISON),
    ">": (" > ", COMPARISON),
    ">=": (" ≥ ", COMPARISON),
    "=": (" = ", COMPARISON),
    "<>": (" ≠ ", COMPARISON),
}
_FUNCTIONS = {
    "min": Text("el menor de ({all})", "the lesser of ({all})"),
    "max": Text("el mayor de ({all})", "the greater of ({all})"),
    "abs": same("|{a}|"),
    "mod": Text("residuo de ({a}) ÷ ({b})", "remainder of ({a}) ÷ ({b})"),
    "if": Text("[{b} si {a}; si no, {c}]", "[{b} if {a}; otherwise {c}]"),
}
_OVER_ROWS = {
    "sum": Text("suma de ({a})", "sum of ({a})"),
    "previous": Text("{a} de la fila anterior", "{a} in the row above"),
    "at": Text("{a} en la fila [{b}]", "{a} in row [{b}]"),
    "total_by": Text("suma de {a} en las filas de cada {b}", "sum of {a} over the rows of each {b}"),
    "largest": Text("el máximo de {a}", "the largest {a}"),
    "smallest": Text("el mínimo de {a}", "the smallest {a}"),
    "irr": Text("la tasa por periodo que anula el VAN de {a}", "the rate per period at which the NPV of {a} is 0"),
    "last_negative": Text("el último {b} en que {a} < 0", "the last {b} in which {a} < 0"),
}
_OF_ITS = Text("{a} de su {b}", "{a} of its {b}")
_ZERO_NPV = Text("la tasa i con la que [{terms} = 0]", "the rate i at which [{terms} = 0]")
_CROSSING = Text("{period} (pasa de {before} a {after})", "{period} (it goes from {before} to {after})")
_ONE_ROW, _ROWS = same("{axis} {first}"), Text("{axis} {first} a {last}", "{axis} {first} to {last}")


def in_words(term: Term, lesson: Lesson) -> str:
    return _Speller(lesson).term(term)


def in_numbers(term: Term, lesson: Lesson, values: Values, row: int) -> str:
    return _NumberSpeller(lesson, values, row).term(term)


def criterion_in_words(criterion: Criterion, lesson: Lesson) -> str:
    return f"{sign_of(criterion.sign)} {in_words(criterion.threshold, lesson)}"


def sign_of(comparison: str) -> str:
    return _SIGNS[comparison][0].strip()


def rows_in_words(item: Item, lesson: Lesson, rows: range | None = None) -> str:
    """`Año 1 a 25`; nothing for a figure."""
    if item.axis is None:
        return ""
    rows = rows or item.rows
    words = _ONE_ROW if len(rows) == 1 else _ROWS
    return words.of(lesson.language).format(axis=lesson.by_key[item.axis].label, first=rows[0], last=rows[-1])


def shown(item: Item, value: float, lesson: Lesson) -> str:
    """A number as its cell shows it."""
    unit = item.unit
    digits = decimals_of(item, value)
    if digits == unit.decimals or not math.isfinite(value):
        return unit.show(value, lesson.language).replace("-", "−")
    number = spell(value * 100 if unit.percent else value, lesson.language, digits, grouped=unit.grouped)
    return number.replace("-", "−") + "%" * unit.percent


def with_unit(item: Item, value: float, lesson: Lesson) -> str:
    unit = "" if item.unit.percent else item.unit.label.of(lesson.language)
    return f"{shown(item, value, lesson)} {unit}".strip()


def decimals_of(item: Item, value: float) -> int:
    """A datum shows the digits that a calculator needs to reach the same answers."""
    unit = item.unit
    if item.role != "given" or item.axis or not math.isfinite(value):
        return unit.decimals
    number = value * 100 if unit.percent else value
    enough = (d for d in range(unit.decimals, 9) if abs(round(number, d) - number) <= 1e-7 * abs(number))
    return next(enough, 9)


def has_flags(lesson: Lesson) -> bool:
    """Whether some formula multiplies by a comparison."""
    products = (p for item in lesson.items for p in parts(item.term or 0) if isinstance(p, tuple) and p[0] == "*")
    return any(isinstance(factor, tuple) and factor[0] in COMPARISONS for p in products for factor in p[1:])


class _Speller:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson, self._language = lesson, lesson.language

    def term(self, term: Term, binds: int = COMPARISON) -> str:
        text, precedence = self._spell(term)
        return f"({text})" if precedence < binds else text

    def _spell(self, term: Term) -> tuple[str, int]:
        if isinstance(term, int):
            return str(term), ATOM
        if isinstance(term, str):
            return self._value(term)
        operation, *arguments = term
        if operation in _SIGNS:
            sign, precedence = _SIGNS[operation]
            left = precedence if precedence in (SUM, PRODUCT) else precedence + 1
            return self.term(arguments[0], left) + sign + self.term(arguments[1], precedence + 1), precedence
        if operation == "negative":
            return "−" + self.term(arguments[0], PRODUCT), SUM
        if operation in _OVER_ROWS:
            return self._over_rows(term)
        if operation == "if" and operation_of(arguments[0]) not in COMPARISONS:
            arguments[0] = ("<>", arguments[0], 0)
        return self._filled(_FUNCTIONS[operation], arguments), ATOM

    def _filled(self, words: Text, arguments: list[Term]) -> str:
        said = [self.term(argument) for argument in arguments]
        return words.of(self._language).format(all="; ".join(said), **dict(zip("abc", said, strict=False)))

    def _value(self, key: str) -> tuple[str, int]:
        return self._lesson.by_key[key].label, ATOM

    def _over_rows(self, term: tuple) -> tuple[str, int]:
        if term[0] == "at" and isinstance(term[2], str) and self._lesson.by_key[term[2]].role == "key":
            return _OF_ITS.of(self._language).format(a=self.term(term[1]), b=self.term(term[2]).lower()), ATOM
        is_phrase = term[0] in ("irr", "total_by")
        return self._filled(_OVER_ROWS[term[0]], list(term[1:])), COMPARISON if is_phrase else ATOM


class _NumberSpeller(_Speller):
    def __init__(self, lesson: Lesson, values: Values, row: int) -> None:
        super().__init__(lesson)
        self._values, self._row = values, row

    def _number(self, key: str, value: float) -> tuple[str, int]:
        text = shown(self._lesson.by_key[key], value, self._lesson)
        return text, SUM if text.startswith("−") else ATOM

    def _here(self, term: Term) -> float:
        values = evaluate(term, self._values)
        return float(values[self._row if len(values) > 1 else 0, 0])

    def _value(self, key: str) -> tuple[str, int]:
        return self._number(key, self._here(key))

    def _in_row(self, term: Term, row: int, binds: int = PRODUCT) -> str:
        return _NumberSpeller(self._lesson, self._values, row).term(term, binds)

    def _over_rows(self, term: tuple) -> tuple[str, int]:
        operation, first = term[:2]
        if operation not in ("sum", "total_by", "irr", "last_negative"):
            return self._number(first, self._here(term))
        column = evaluate(first, self._values)[:, 0]
        if operation == "last_negative":
            period = int(self._here(term))
            before, after = (self._in_row(first, min(row, len(column) - 1), 0) for row in (period, period + 1))
            return _CROSSING.of(self._language).format(period=period, before=before, after=after), ATOM
        rows = [row for row, value in enumerate(column) if value]
        if operation == "total_by":
            rows = [row for row in rows if self._values[cast(str, term[2])][row, 0] == self._here(term[3])]
        listed: list[int | None] = [*rows] if len(rows) <= 4 else [*rows[:2], None, rows[-1]]

        def addend(row: int | None) -> str:
            if row is None:
                return "…"
            return self._in_row(first, row) + (f" ÷ (1 + i) ^ {row}" if operation == "irr" and row else "")

        terms = " + ".join(map(addend, listed)) or "0"
        if operation == "irr":
            return _ZERO_NPV.of(self._language).format(terms=terms), COMPARISON
        return terms, SUM if len(rows) > 1 or len(keys_in(first)) > 1 else ATOM
