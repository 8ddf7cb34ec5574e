"""The words that a kind's template shows, by which the reader recognises its sheets, rows and columns."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from xlengine.formula import Named
from xlengine.model.core.inputs import Input
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Entry, Form, Page
from xlengine.text import Text, fold, joined


@lru_cache(maxsize=4096)
def plain(words: str) -> str:
    """Normalise a label for comparison: no case, accents, or trailing colon or asterisk."""
    return fold(words).rstrip(" :*")


@cache
def spellings(*texts: Text) -> frozenset[str]:
    return frozenset(plain(words) for text in texts for words in text if words)


def column_headings(named: Named) -> frozenset[str]:
    return spellings(named.label, joined(named.label, named.unit.label, separator=", "))


class Vocabulary:
    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.entries: list[Entry] = []
        self.form_of: dict[str, Form] = {}
        self.page_of: dict[Form | Entry, Page] = {}
        self.by_label: dict[str, list[Input]] = defaultdict(list)
        """The forms' inputs by label. A few inputs share one."""
        self.result_titles: set[str] = set()
        """The titles of the blocks of results that some input sheets show."""
        for page in kind.input_pages:
            for block in page.blocks:
                if isinstance(block, Entry):
                    self.entries.append(block)
                    self.page_of[block] = page
                elif isinstance(block, Form):
                    self.page_of[block] = page
                    for known in block.inputs:
                        self.form_of[known.name] = block
                        for label in spellings(known.label, kind.label_of(known)):
                            self.by_label[label].append(known)
                else:
                    self.result_titles |= spellings(block.title)
        self.by_title: dict[str, set[str]] = defaultdict(set)
        """The names of the inputs under each form's title."""
        for form in set(self.form_of.values()):
            for title in spellings(form.title):
                self.by_title[title].update(known.name for known in form.inputs)
        self.notes = spellings(*(entry.table.note for entry in self.entries))
        self.by_heading: dict[str, list[Entry]] = defaultdict(list)
        """For each heading or input name, the tables that have a column with it."""
        for entry in self.entries:
            words = {entry.table.axis.name, *spellings(entry.table.axis.label)}
            for heading in words.union(*({column.name, *column_headings(column)} for column in entry.shown_columns)):
                self.by_heading[heading].append(entry)

    def inputs_on(self, page: Page) -> list[Input]:
        blocks = [block for block, its_page in self.page_of.items() if its_page is page]
        return [
            known for block in blocks for known in (block.inputs if isinstance(block, Form) else block.table.columns)
        ]

    def resembles(self, page: Page, sheet: str, texts: Iterable[str]) -> bool:
        """Whether a sheet that shows no input names is this page. Sheets of results repeat labels, but not help."""
        words, inputs = set(map(plain, texts)), self.inputs_on(page)
        # A legend may follow the introduction.
        intros = tuple(spellings(page.intro))
        if plain(sheet) in spellings(page.name) or any(text.startswith(intros) for text in words):
            return True
        with_label = sum(bool(words & column_headings(known)) for known in inputs)
        with_help = sum(bool(words & spellings(known.help)) for known in inputs)
        return with_label > len(inputs) / 2 and (with_help > len(inputs) / 2 or bool(words & spellings(page.name)))


@cache
def vocabulary_of(kind: Kind) -> Vocabulary:
    return Vocabulary(kind)
