"""A register of where each input comes from, so that a reader can tell a fact from an assumption."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from xlengine.formula import Expr, Named, Variable, all_of, equal, given, not_
from xlengine.model.core.component import Component
from xlengine.model.core.inputs import Input, InputTable, InvalidValueError, Number, Scalar, Value, Words
from xlengine.model.core.outline import Entry, Page
from xlengine.text import Language, Text

_TITLE = Text("Fuentes", "Sources")
TABLE = InputTable("origin", _TITLE)
origin_input = Words(
    "origin_input",
    Text("Dato", "Input"),
    Text("Su nombre interno, u otro que lo identifique.", "Its input name, or any other that identifies it."),
    table=TABLE,
)
origin_source = Words(
    "origin_source",
    Text("Origen", "Origin"),
    Text("Un documento, una cotización o un supuesto.", "A document, a quotation or an assumption."),
    table=TABLE,
)
origin_value = Words(
    "origin_value",
    Text("Valor de partida", "Starting value"),
    Text(
        "Mientras el dato lo conserve, los resultados lo listan como supuesto.",
        "While the input keeps it, the results list it as an assumption.",
    ),
    table=TABLE,
)
_INTRO = Text(
    "Opcional. De dónde sale cada dato; no entra en los cálculos.",
    "Optional. Where each input comes from; it enters no calculation.",
)


class Sources(Component):
    inputs = (Page(_TITLE, _INTRO, [Entry(TABLE)], appendix=True),)


class Assumption(NamedTuple):
    known: Input
    value: Scalar
    source: str


def as_typed(known: Input, value: Scalar, language: Language) -> str:
    """A value as a user would type it."""
    return (known.spelled(float(value)) if isinstance(known, Number) else known.in_words(value)).of(language)


def register(values: Mapping[str, Value]) -> Iterator[tuple[str, str, str]]:
    """Each row's input, starting value and source."""
    columns = (values.get(column.name, ()) for column in (origin_input, origin_value, origin_source))
    for name, start, source in zip_longest(*(column if isinstance(column, tuple) else () for column in columns)):
        yield str(name or ""), str(start or ""), str(source or "")


def starting(inputs: Mapping[str, Input], values: Mapping[str, Value], language: Language) -> Iterator[Assumption]:
    """The values with which a template came, for those of its inputs that are among `inputs`."""
    for name, start, source in register(values):
        if start and (known := inputs.get(name)):
            with suppress(InvalidValueError):
                yield Assumption(known, known.parse(start, "," if language == "es" else "."), source)


_STARTS: dict[Input, Variable] = {}
"""For each input that `is_starting_value` was asked about, the stored value with which it came. It is 0 if none."""


def is_starting_value(known: Number) -> Expr:
    """True while `known` has the value with which its template came, of which no warning should complain."""
    label = Text("{label}, valor de partida", "{label}, starting value").format(label=known.label)
    start = _STARTS.setdefault(known, Variable(f"{known.name}_at_start", label, known.unit, group=_TITLE, stored=True))
    return all_of(start > 0, equal(known, start))


def is_users_own(known: Number) -> Expr:
    """True if `known` holds a value that the user gave."""
    return all_of(given(known), not_(is_starting_value(known)))


def starting_values(inputs: Mapping[str, Input], values: Mapping[str, Value], language: Language) -> dict[Named, float]:
    """What `is_starting_value` reads, as the numpy back end takes it."""
    asked = {known.name: known for known in _STARTS if inputs.get(known.name) is known}
    return {_STARTS[known]: known.encode(value) for known, value, _ in starting(asked, values, language)}
