"""The kinds of input, and how each reads what a user typed."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import TypeAlias

import numpy as np

from xlengine.formula import Array, Axis, Evaluation, Expr, Variable, any_of, not_
from xlengine.formula.expressions import COMPARISON, Apply, Chosen, Definition, Operation
from xlengine.numerals import (
    AmbiguousNumberError,
    DecimalMark,
    NotANumberError,
    OtherUnitError,
    parse_number,
    spell,
    spell_typable,
)
from xlengine.reading.values import Dollars, Percentage, cell_text
from xlengine.text import NO_TEXT, Language, Text, fold, joined, same
from xlengine.units import FACTOR, NO_UNIT, Unit

Scalar: TypeAlias = float | str
Value: TypeAlias = Scalar | tuple[Scalar | None, ...]
"""A number, words or a choice's key; a table's column holds a tuple of them."""

LONGEST_TEXT = 2000
LARGEST_NUMBER = 1e16
# Characters that XML cannot hold, and that a terminal would obey.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

_NOT_A_NUMBER = Text(
    "«{found}» no es un número. Escriba un valor como {example}.",
    "“{found}” is not a number. Type a value such as {example}.",
)
_AMBIGUOUS = Text(
    "«{found}» se puede leer como {small} o como {large}. Escríbalo como número, sin separador de miles.",
    "“{found}” could be {small} or {large}. Type it as a number, with no thousands separator.",
)
_OUT_OF_RANGE = Text("{found} está fuera del rango. Escriba {wanted}.", "{found} is out of range. Type {wanted}.")
_MEANT_PERCENT = Text(
    "{typed} se leería como {found}. Si quiso decir {typed}%, escríbalo con el signo %. Se espera {wanted}.",
    "{typed} would be read as {found}. If you meant {typed}%, type it with the % sign. Wanted: {wanted}.",
)
_NOT_PERCENT = Text(
    "«{found}» es un porcentaje, y aquí no va uno. Escriba un valor como {example}.",
    "“{found}” is a percentage, and this is not one. Type a value such as {example}.",
)
_SHOWN_AS_PERCENT = Text(
    "la celda tiene formato de porcentaje ({found}), y aquí no va uno. Dele formato de número y escriba un valor como {example}.",
    "the cell is formatted as a percentage ({found}), and this is not one. Format it as a number and type a value such as {example}.",
)
_DATE = Text(
    "la celda tiene una fecha o una hora ({found}), y aquí va un número. Dele formato de número y escriba un valor como {example}.",
    "the cell holds a date or a time ({found}), and a number goes here. Format it as a number and type a value such as {example}.",
)
_OTHER_UNIT = Text(
    "«{found}» no es un número en {unit}. Escriba solo el número, en esa unidad, como {example}.",
    "“{found}” is not a number in {unit}. Type the number alone, in that unit, such as {example}.",
)
_NOT_WHOLE = Text("{found} no es un número entero. Escriba {wanted}.", "{found} is not a whole number. Type {wanted}.")
_NOT_AN_OPTION = Text(
    "«{found}» no es una de las opciones. Elija: {wanted}.", "“{found}” is not one of the options. Choose: {wanted}."
)
_TOO_LONG = Text(
    "el texto tiene {found} caracteres. Acórtelo a {most}.", "the text has {found} characters. Shorten it to {most}."
)


class InvalidValueError(ValueError):
    def __init__(self, message: Text) -> None:
        super().__init__(message)
        self.message = message


def is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and not fold(raw))


def _excerpt(raw: object) -> str:
    words = " ".join(_UNWRITABLE.sub(" ", cell_text(raw)).split())
    return words if len(words) <= 60 else words[:57] + "…"


class Input(Variable):
    """A cell that a user fills, or a column of them.

    Args:
        name: its defined name in a workbook, and its key in `--set`, the JSON and portfolios.
        label: what its row or column is called.
        unit: how it is shown, and which words may follow a typed number.
        help: a sentence beside the cell, which says what a blank means.
        required: a run stops while it is blank.
        table: makes it a column of that table.
        formula: its value, unless another is typed over it.
    """

    instead: Sequence[Input] = ()
    """Inputs that can take its place, if it is required."""

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        help: Text,
        *,
        required: bool = False,
        table: InputTable | None = None,
        formula: Definition | None = None,
    ) -> None:
        super().__init__(name, label, unit, formula, axis=table.axis if table else None)
        self.help, self.required, self.table = help, required, table
        if table:
            table.columns.append(self)

    @property
    def wanted(self) -> Text:
        """What a valid value is, in words."""
        return Text("un texto", "some text")

    def parse(self, raw: object, decimal: DecimalMark | None = None) -> Scalar:
        """The value of `raw`, which is not blank; `decimal` is its mark, where known. Raises InvalidValueError."""
        raise NotImplementedError

    def encode(self, value: Scalar | None) -> float:
        """The value as the numpy back end takes it."""
        return math.nan

    def in_words(self, value: Scalar) -> Text:
        """A value as it is read, with any unit."""
        return same(str(value))


class Words(Input):
    """An `Input` of text that describes the project and enters no calculation."""

    def __init__(self, name: str, label: Text, help: Text, *, table: InputTable | None = None) -> None:
        super().__init__(name, label, NO_UNIT, help, table=table)

    def parse(self, raw: object, decimal: DecimalMark | None = None) -> str:
        words = unicodedata.normalize("NFC", cell_text(raw))
        if len(words) > LONGEST_TEXT:
            raise InvalidValueError(_TOO_LONG.format(found=len(words), most=LONGEST_TEXT))
        return _UNWRITABLE.sub(" ", words.replace("\r\n", "\n"))


class Name(Words):
    """`Words` of which formulas can ask whether they begin with one of some `starts`, in any case."""

    def __init__(self, name: str, label: Text, help: Text, starts: tuple[str, ...], *, table: InputTable) -> None:
        super().__init__(name, label, help, table=table)
        self._starts = starts
        counts = "+".join(f'COUNTIF({{0}},"{start}*")' for start in starts)
        self.is_listed = Apply(
            Operation(lambda flag: (flag > 0).astype(float), f"{counts}>0", COMPARISON, name="is_listed"), self
        )

    def encode(self, value: Scalar | None) -> float:
        return math.nan if value is None else float(str(value).lower().startswith(self._starts))


class Number(Input):
    """An `Input` that is a number. A blank counts as 0.

    Args:
        example: a typical value, which messages offer.
        low, high: its bounds. A percentage stops at 100% unless `high` is given.
        above_low: `low` itself is refused.
        integer: it must be whole.
    """

    def __init__(
        self,
        name: str,
        label: Text,
        unit: Unit,
        help: Text,
        *,
        example: float,
        low: float = 0,
        high: float | None = None,
        above_low: bool = False,
        integer: bool = False,
        required: bool = False,
        table: InputTable | None = None,
        formula: Definition | None = None,
    ) -> None:
        super().__init__(name, label, unit, help, required=required, table=table, formula=formula)
        self.example, self.low, self.above_low, self.integer = example, low, above_low, integer
        self.high = high if high is not None else 1 if unit.percent else LARGEST_NUMBER

    def spelled(self, value: float) -> Text:
        """`value` as a user would type it, with all its digits."""
        scale, sign = (100, "%") if self.unit.percent else (1, "")
        return Text(
            *(spell_typable(value * scale, tongue, grouped=self.unit.grouped) + sign for tongue in ("es", "en"))
        )

    @property
    def wanted(self) -> Text:
        noun = Text("un número entero", "a whole number") if self.integer else Text("un valor", "a value")
        if self.low <= -LARGEST_NUMBER:
            return noun
        if self.high >= LARGEST_NUMBER:
            bounds = (
                Text("mayor que {low}", "above {low}") if self.above_low else Text("de {low} o más", "of {low} or more")
            )
        elif self.above_low:
            bounds = Text("mayor que {low} y hasta {high}", "above {low} and up to {high}")
        else:
            bounds = Text("entre {low} y {high}", "from {low} to {high}")
        return joined(noun, bounds.format(low=self.spelled(self.low), high=self.spelled(self.high)))

    @property
    def takes_percentages(self) -> bool:
        """Whether it may be typed with a % sign. A rate may, and so may a pure fraction such as a correlation."""
        return self.unit.percent or (
            not self.unit.label.es and not self.integer and (self.high <= 1 or self.unit is FACTOR)
        )

    def accepts(self, values: Array | float) -> np.ndarray:
        inside = np.asarray((values > self.low if self.above_low else values >= self.low) & (values <= self.high))
        return inside & (values == np.floor(values)) if self.integer else inside

    def parse(self, raw: object, decimal: DecimalMark | None = None) -> float:
        value = self._number(raw, decimal)
        # A formula such as =0.1*3*10 misses its whole number by a rounding error.
        if self.integer and abs(value - round(value)) < 1e-9:
            value = float(round(value))
        if self.accepts(value):
            return value
        found, wanted = self.spelled(value), self.wanted
        if self.unit.percent and "%" not in str(raw) and self.accepts(value / 100):
            typed = Text(spell(value, "es"), spell(value, "en"))
            raise InvalidValueError(_MEANT_PERCENT.format(typed=typed, found=found, wanted=wanted))
        if value > LARGEST_NUMBER <= self.high:
            wanted = Text("un valor como {example}", "a value such as {example}").format(
                example=self.spelled(self.example)
            )
        message = _NOT_WHOLE if self.integer and not value.is_integer() else _OUT_OF_RANGE
        raise InvalidValueError(message.format(found=found, wanted=wanted))

    def _number(self, raw: object, decimal: DecimalMark | None) -> float:
        if isinstance(raw, date | timedelta) or (isinstance(raw, Percentage) and not self.takes_percentages):
            message = _SHOWN_AS_PERCENT if isinstance(raw, Percentage) else _DATE
            raise InvalidValueError(message.format(found=_excerpt(raw), example=self.spelled(self.example)))
        if isinstance(raw, Dollars) and "COP" in self.unit.label.en and "USD" not in self.unit.label.en:
            fields = {"found": f"USD {_excerpt(raw)}", "unit": self.unit.label, "example": self.spelled(self.example)}
            raise InvalidValueError(_OTHER_UNIT.format(**fields))
        try:
            if isinstance(raw, str):
                value = parse_number(raw, decimal, (*self.unit.label, *self.unit.spellings))
                if "%" in raw and not self.takes_percentages:
                    raise InvalidValueError(
                        _NOT_PERCENT.format(found=_excerpt(raw), example=self.spelled(self.example))
                    )
            elif isinstance(raw, numbers.Number) and not isinstance(raw, bool | complex):
                value = float(raw)  # type: ignore[arg-type]
            else:
                raise NotANumberError
            if math.isfinite(value):
                return value
        except AmbiguousNumberError:
            readings = sorted((self._number(raw, "."), self._number(raw, ",")), key=abs)
            small, large = (Text(spell(x, "es", grouped=False), spell(x, "en", grouped=False)) for x in readings)
            raise InvalidValueError(_AMBIGUOUS.format(found=_excerpt(raw), small=small, large=large)) from None
        except (NotANumberError, OverflowError) as error:
            if isinstance(error, OtherUnitError) and self.unit.label.es:
                fields = {"found": _excerpt(raw), "unit": self.unit.label, "example": self.spelled(self.example)}
                raise InvalidValueError(_OTHER_UNIT.format(**fields)) from None
        raise InvalidValueError(_NOT_A_NUMBER.format(found=_excerpt(raw), example=self.spelled(self.example)))

    def encode(self, value: Scalar | None) -> float:
        return math.nan if value is None else float(value)

    def in_words(self, value: Scalar) -> Text:
        return self.unit.measured(float(value), exact=True)


class Total(Number):
    """A sum of other inputs. A value given for it is spread over them."""

    def spread(
        self, target: Value | None, values: Mapping[str, Value], evaluation: Evaluation, language: Language
    ) -> dict[str, Value]:
        """The inputs that add up to `target`, from the study's `values` and their `evaluation`; words are in `language`."""
        raise NotImplementedError


class Choice(Input):
    """An `Input` that is one of a few `options`, each a key with its words. A blank is the first of them."""

    def __init__(
        self, name: str, label: Text, help: Text, options: Mapping[str, Text], *, table: InputTable | None = None
    ) -> None:
        super().__init__(name, label, NO_UNIT, help, table=table)
        self.options = dict(options)
        self._keys = list(options)
        self._by_spelling = {fold(words): key for key, text in options.items() for words in (key, *text)}
        # A bill prints «4» for estrato 4.
        numbered = [(found[1], key) for key in options if (found := re.fullmatch(r"[a-z]+_(\d)", key))]
        self._by_spelling |= {digit + decimals: key for digit, key in numbered for decimals in ("", ".0")}
        if set(options) >= {"yes", "no"}:
            self._by_spelling |= dict.fromkeys(("true", "verdadero", "1", "1.0"), "yes")
            self._by_spelling |= dict.fromkeys(("false", "falso", "0", "0.0"), "no")

    @property
    def wanted(self) -> Text:
        return joined(*self.options.values(), separator=", ")

    def is_(self, *keys: str) -> Expr:
        """True where one of the options `keys` is chosen."""
        return any_of(*map(self._is_chosen, keys))

    def _is_chosen(self, key: str) -> Expr:
        first, *others = self._keys
        # A blank cell means the first option too.
        return not_(self.is_(*others)) if key == first else Chosen(self, self._keys.index(key), key, self.options[key])

    def parse(self, raw: object, decimal: DecimalMark | None = None) -> str:
        words = fold(str(raw))
        key = self._by_spelling.get(words) or self._by_spelling.get(words.replace(" ", "_").replace("-", "_"))
        if key is None:
            both = (
                text if fold(key) in map(fold, text) else joined(text, same(f"({key})"))
                for key, text in self.options.items()
            )
            raise InvalidValueError(_NOT_AN_OPTION.format(found=_excerpt(raw), wanted=joined(*both, separator=", ")))
        return key

    def encode(self, value: Scalar | None) -> float:
        return math.nan if value is None else float(self._keys.index(str(value)))

    def in_words(self, value: Scalar) -> Text:
        return self.options[str(value)]


YES, NO = Text("Sí", "Yes"), same("No")


class InputTable:
    """Columns of inputs that share their rows.

    Args:
        name: starts the codes of its problems, and names its own axis.
        label: its title.
        axis: its rows. Without one it is a list that users extend.
        spare: the empty rows under such a list.
        first: the row of `axis` at which it starts.
        least_rows: how many of those are shown, however short the axis.
        row_labels: names for its rows, which are otherwise numbered.
        note: stands over it.
    """

    def __init__(
        self,
        name: str,
        label: Text,
        *,
        axis: Axis | None = None,
        spare: int = 6,
        first: int = 0,
        least_rows: int = 0,
        row_labels: Sequence[Text] = (),
        note: Text = NO_TEXT,
    ) -> None:
        self.name, self.label, self.note = name, label, note
        self.is_list, self.spare = axis is None, spare
        self.first, self.least_rows, self.row_labels = first, least_rows, tuple(row_labels)

        self.axis = axis or Axis(name, label, lambda evaluation: self.filled_rows(evaluation) + spare)
        self.columns: list[Input] = []

    def filled_rows(self, evaluation: Evaluation) -> int:
        supplied = (evaluation.supplied(column) for column in self.columns)
        return max((len(rows) for rows in supplied if isinstance(rows, np.ndarray)), default=0)
