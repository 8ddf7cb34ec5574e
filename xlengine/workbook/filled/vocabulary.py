"""The words that a kind's template shows, by which its sheets, rows and columns are known again."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from xlengine.formula import Named
from xlengine.model.inputs import Input
from xlengine.model.kind import Kind
from xlengine.model.outline import Entry, Form, Page
from xlengine.text import Text, fold, joined


def plain(words: str) -> str:
    """A label as it is compared."""
    return fold(words).rstrip(" :*")


def spellings(*texts: Text) -> set[str]:
    return {plain(words) for text in texts for words in text} - {""}


def column_headings(named: Named) -> set[str]:
    return spellings(named.label, joined(named.label, named.unit.label, separator=", "))


class Vocabulary:
    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.entries: list[Entry] = []
        self.form_of: dict[str, Form] = {}
        self.page_of: dict[Form | Entry, Page] = {}
        self.by_label: dict[str, list[Input]] = defaultdict(list)
        """The inputs of forms. A few share a label."""
        for page in kind.input_pages:
            for block in page.blocks:
                if isinstance(block, Entry):
                    self.entries.append(block)
                    self.page_of[block] = page
                elif isinstance(block, Form):
                    self.page_of[block] = page
                    for known in block.inputs:
                        self.form_of[known.name] = block
                        for label in spellings(known.label):
                            self.by_label[label].append(known)
        self.titles = spellings(*(form.title for form in self.form_of.values()))
        self.headings = {entry: [column_headings(named) for named in entry.shown_columns] for entry in self.entries}
        self.all_headings = {words for columns in self.headings.values() for column in columns for words in column}

    def inputs_on(self, page: Page) -> list[Input]:
        blocks = [block for block, its_page in self.page_of.items() if its_page is page]
        return [
            known for block in blocks for known in (block.inputs if isinstance(block, Form) else block.table.columns)
        ]

    def resembles(self, page: Page, sheet: str, texts: Iterable[str]) -> bool:
        """Whether a sheet that shows no input names is this page. Sheets of results repeat labels, but not help."""
        words, inputs = set(map(plain, texts)), self.inputs_on(page)
        if plain(sheet) in spellings(page.name) or words & spellings(page.intro):
            return True
        with_label = sum(bool(words & column_headings(known)) for known in inputs)
        with_help = sum(bool(words & spellings(known.help)) for known in inputs)
        return with_label > len(inputs) / 2 and (with_help > len(inputs) / 2 or bool(words & spellings(page.name)))


@cache
def vocabulary_of(kind: Kind) -> Vocabulary:
    return Vocabulary(kind)
