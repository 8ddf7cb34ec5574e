"""A study's briefing, drawn as text."""

import click

from xlengine.briefing import briefing
from xlengine.briefing.blocks import Answer, Block, Bullets, Facts, Grid, Heading, Note, Paragraph, Problems
from xlengine.cli.shared.output import print_rows, print_wrapped
from xlengine.model.core.general import name
from xlengine.model.core.study import Study
from xlengine.text import Language, Text, joined

_SECTIONS = ("answer", "ways_to_pay", "incentives", "lender", "cases", "risk", "warnings")
_COLOURS = ("red", "yellow", "green")


def print_summary(study: Study) -> None:
    click.secho(str(study.values.get(name.name, study.kind.title.of(study.language))), bold=True)
    print_sections(study, *_SECTIONS)


def print_sections(study: Study, *keys: str) -> None:
    for section in briefing(study, keys):
        # A section's facts are lined up together.
        facts = [fact for block in section.blocks if isinstance(block, Facts) for fact in block.items]
        for block in section.blocks:
            if not isinstance(block, Facts):
                _print(block, study.language)
            elif facts:
                _print(Facts(facts), study.language)
                facts = []


def _print(block: Block, language: Language) -> None:
    def say(words: Text) -> str:
        return words.of(language)

    match block:
        case Answer():
            click.secho(say(block.sentence.words), fg=_COLOURS[block.grade])
            for doubted in block.doubts:
                print_wrapped(f"{doubted.problem.describe(language)} {say(doubted.how_to_confirm)}", "- ")
            print_wrapped(say(block.words))
        case Heading():
            click.secho(say(block.words), bold=True)
            return
        case Paragraph() | Note():
            print_wrapped(say(block.words))
        case Bullets():
            for item in block.items:
                print_wrapped(say(item), "- ")
        case Problems():
            for problem in block.items:
                print_wrapped(problem.describe(language), "- ")
        case Facts():
            print_rows([[say(fact.label), say(fact.cell.words)] for fact in block.items])
            return
        case Grid():
            rows = [[say(row.label), *(say(cell.words) for cell in row.cells)] for row in block.rows]
            print_rows([list(map(say, block.headings)), *rows])
            details = [joined(row.label, row.detail, separator=". ") for row in block.rows if row.detail.es]
            if details:
                _print(Bullets(details), language)
            return
        case _:
            return
    click.echo()
