"""A register of where each input comes from, so that a reader can tell a fact from an assumption."""

from xlengine.model.core.component import Component
from xlengine.model.core.inputs import InputTable, Words
from xlengine.model.core.outline import Entry, Page
from xlengine.text import Text

_TITLE = Text("Fuentes", "Sources")
TABLE = InputTable("origin", _TITLE)
Words(
    "origin_input",
    Text("Dato", "Input"),
    Text("Su nombre interno, u otro que lo identifique.", "Its input name, or any other that identifies it."),
    table=TABLE,
)
Words(
    "origin_source",
    Text("Origen", "Origin"),
    Text("Un documento, una cotización o un supuesto.", "A document, a quotation or an assumption."),
    table=TABLE,
)
_INTRO = Text(
    "Opcional. De dónde sale cada dato; no entra en los cálculos.",
    "Optional. Where each input comes from; it enters no calculation.",
)


class Sources(Component):
    inputs = (Page(_TITLE, _INTRO, [Entry(TABLE)], appendix=True),)
