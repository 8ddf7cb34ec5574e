"""Every input of a kind, wherever in a workbook it has ended up."""

from contextlib import suppress

from xlengine.model.core.general import exchange_rate
from xlengine.model.core.inputs import InvalidValueError
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Entry, Page
from xlengine.reading.document import Document
from xlengine.text import Text
from xlengine.workbook.filled.findings import Findings, is_figure, settled
from xlengine.workbook.filled.forms import FormReader
from xlengine.workbook.filled.survey import Survey, TableHead, sheets_naming_inputs
from xlengine.workbook.filled.tables import TableReader, head_from_names
from xlengine.workbook.filled.vocabulary import vocabulary_of

_SHEET_NOT_READ = Text(
    "la hoja tiene cifras, pero no los encabezados ni los nombres de la plantilla, y no se usó. Si son datos del proyecto, páselos a una plantilla nueva.",
    "the sheet has figures, but not the template's headings or names, and was not used. If they are the project's inputs, move them to a new template.",
)


def find_inputs(document: Document, kind: Kind) -> Findings:
    return _Search(document, kind).findings()


class _Search:
    def __init__(self, document: Document, kind: Kind) -> None:
        self._document, self._kind, self._vocabulary = document, kind, vocabulary_of(kind)
        self._forms = FormReader(document, self._vocabulary)
        self._surveys: dict[str, Survey] = {}
        for sheet in sheets_naming_inputs(document, kind.inputs):
            self._survey(sheet)
        self._homes = {page: self._named_sheets(page) or self._similar_sheets(page) for page in kind.input_pages}

    def findings(self) -> Findings:
        # Tables are located first: one that has lost its head is still among the rows of forms.
        tables = {entry: heads for entry in self._vocabulary.entries if (heads := self._heads(entry))}
        findings, rate = self._forms.read(self._homes), 1.0
        with suppress(InvalidValueError):
            rate = exchange_rate.parse(findings.typed.get(exchange_rate.name), ",")
        for entry, heads in tables.items():
            findings.add(self._table(entry, heads, rate))
        for page, sheets in self._homes.items():
            if not any(known.name in findings.typed for known in self._vocabulary.inputs_on(page)):
                for sheet in sheets:
                    self._note_unread(self._surveys[sheet], findings)
        return findings

    def _survey(self, sheet: str) -> None:
        if sheet not in self._surveys:
            self._surveys[sheet] = Survey(self._document, sheet, self._vocabulary)
            self._forms.look_at(self._surveys[sheet])

    def _named_sheets(self, page: Page) -> set[str]:
        names = self._document.names
        pointed = {names[known.name].sheet for known in self._vocabulary.inputs_on(page) if known.name in names}
        heads = (head for survey in self._surveys.values() for head in survey.tables)
        keyed = {head.sheet for head in heads if head.has_keys and self._vocabulary.page_of[head.entry] is page}
        return pointed | keyed | self._forms.sheets_of(page)

    def _similar_sheets(self, page: Page) -> set[str]:
        document = self._document
        sheets = [sheet for sheet in document.sheets if self._vocabulary.resembles(page, sheet, document.texts(sheet))]
        for sheet in sheets:
            self._survey(sheet)
        return set(sheets)

    def _heads(self, entry: Entry) -> list[TableHead]:
        home = self._homes[self._vocabulary.page_of[entry]]
        heads = [
            head
            for survey in self._surveys.values()
            for head in survey.tables
            if head.entry is entry and head.sheet in home
        ]
        if not heads and (head := head_from_names(entry, self._document, self._surveys)):
            return [head]
        return [head for head in heads if head.has_keys] or heads

    def _table(self, entry: Entry, heads: list[TableHead], pesos_per_dollar: float) -> Findings:
        names = self._document.names
        pointed = {names[column.name].sheet for column in entry.table.columns if column.name in names}
        named = [at for at, head in enumerate(heads) if head.sheet in pointed]
        copies = [TableReader(self._surveys[head.sheet], head, pesos_per_dollar).read() for head in heads]
        return settled(copies, named[0] if len(named) == 1 else None, self._kind.inputs.__getitem__)

    def _note_unread(self, survey: Survey, findings: Findings) -> None:
        for row, cells in survey.rows.items():
            for column, cell in cells.items():
                if is_figure(cell) and not self._document.formula(survey.sheet, row, column):
                    findings.note(_SHEET_NOT_READ, "sheet_not_read", self._document.place(survey.sheet, row, column))
                    return
