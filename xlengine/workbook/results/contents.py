"""What a results workbook holds: its pages, its summary and its checks, with the formula of every value."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlengine.briefing import blocks
from xlengine.briefing.blocks import Picture, figures_in
from xlengine.formula import Evaluation, Figure, Named
from xlengine.formula.expressions import ZERO
from xlengine.model.core.checks import Check
from xlengine.model.core.outline import (
    Block,
    Chart,
    Page,
    Table,
    Verdict,
    is_shown,
    members,
    needed_on,
    needs,
    shown_on,
)
from xlengine.model.core.study import Study
from xlengine.model.results.ways_to_pay import WaysToPay
from xlengine.text import Text
from xlengine.workbook.layout import Layout
from xlengine.workbook.results.formulas import Formulas, Specialised
from xlengine.workbook.results.pruning import Options, pruned_pages
from xlengine.workbook.results.shortening import shorten
from xlengine.workbook.results.steps import Placement, grouped, in_parts

_WORKINGS = Page(
    Text("Cálculos", "Workings"),
    Text(
        "Pasos intermedios de las demás hojas. Los números en cursiva son fijos; el resto son fórmulas. Para imprimirlos, borre el área de impresión.",
        "The steps behind the other sheets. Numbers in italics are fixed; the rest are formulas. To print them, clear the print area.",
    ),
    (),
    printed=False,
)
_AUXILIARY = Page(
    Text("Auxiliar", "Auxiliary"),
    Text(
        "El punto de partida de cada TIR, las cifras de las pruebas y los indicadores con nombre que este estudio no muestra. No la edite.",
        "Where each IRR starts, the figures of the checks, and the named indicators that this study does not show. Do not edit it.",
    ),
    (),
    hidden=True,
)


class Contents(NamedTuple):
    pages: Sequence[Page]
    summary: Sequence[blocks.Block]
    verdict: Verdict
    checks: Sequence[Check]
    formulas: Formulas
    switches: Sequence[Figure] = ()
    """The flags of options that were left out, and that an edit of a live input could turn on."""
    rest: Page = _WORKINGS

    def rest_page(self, layout: Layout, wanted: Iterable[Named]) -> Page:
        """Return the page of leftover values: those that are needed or `wanted`, but have no cell in `layout` yet."""
        drawn = needed_on(plan.page for plan in layout.plans)
        said = [self.verdict.sentence, *_of_summary(self.summary, self.formulas)]
        values = [*drawn, *said, *_of_checks(self.checks), *self.switches, *wanted]
        steps = (named for named in self.formulas.steps(values, set()) if named not in layout.addresses)
        return replace(self.rest, blocks=list(in_parts(grouped(steps))))


def full_contents(study: Study, summary: Sequence[blocks.Block]) -> Contents:
    """Return the contents of a full workbook, which keeps every option live."""
    kind, formulas = study.kind, Formulas()
    formulas.fixed = kind.frozen
    # The summary has no place for a way to pay that is offered later.
    offers = (way.is_offered for way in kind.component(WaysToPay).all)
    switches = [flag for flag in offers if isinstance(flag, Figure) and not study.evaluation.number(flag)]
    pages = _shown(kind.result_pages, study.evaluation)
    return Contents(pages, summary, kind.verdict, kind.live_checks, formulas, switches)


def specialised_contents(study: Study, summary: Sequence[blocks.Block]) -> Contents:
    """Return the contents cut down to what the study uses, with each intermediate step beside its subject."""
    kind, evaluation, options = study.kind, study.evaluation, Options(study.evaluation)
    pages = options.pages(_shown(kind.result_pages, evaluation))
    named = [*kind.named_indicators.values(), kind.verdict.sentence, kind.verdict.in_doubt]
    roots = [*named, *needed_on(pages), *_of_summary(summary, Formulas()), *_of_checks(kind.live_checks), *options.off]
    formulas = Specialised(study, roots)

    checks = [check for check in kind.live_checks if formulas[check.flag] != ZERO]
    switches = [flag for flag in options.off if formulas[flag] != ZERO]
    said = _of_summary(summary, formulas)
    unseen = [*said, *_of_checks(checks), *switches, *named]
    # A chart that is on the summary is not repeated on its page.
    on_summary = [chart.series for chart in _charts(summary)]
    pages = [
        replace(p, blocks=[b for b in p.blocks if not (isinstance(b, Chart) and b.series in on_summary)]) for p in pages
    ]
    pages = pruned_pages(pages, formulas, unseen)
    drawn = list(needed_on(pages))
    shown, typed = dict.fromkeys(shown_on(pages)), set(shown_on(kind.input_pages))
    tables = [block for page in pages for block in page.blocks if isinstance(block, Table)]
    keys = (key for table in tables for key in table.lines[: table.keys])
    charted = (line for page in pages for block in page.blocks if isinstance(block, Chart) for line in needs(block))
    figures = shorten(formulas, evaluation, shown, keys, {*typed, *charted, *unseen, *(set(drawn) - set(shown))})
    pages = [replace(page, blocks=[_without(block, figures) for block in page.blocks]) for page in pages]

    # The steps behind the summary's facts and charts go on the page that has the indicators.
    first = kind.named_indicators["project_npv"]
    home = next(block for page in pages for block in page.blocks if first in set(members(block)))
    # The checks behind a doubt stay on the hidden sheets, though each decision reads it.
    pages = Placement(pages, formulas, evaluation, {*typed, kind.verdict.in_doubt}).pages({home: said})
    return Contents(pages, summary, kind.verdict, checks, formulas, switches, _AUXILIARY)


def _without(block: Block, lines: Container[Named]) -> Block:
    if isinstance(block, Table):
        return replace(block, lines=[line for line in block.lines if line not in lines])
    return block


def _shown(pages: Iterable[Page], evaluation: Evaluation) -> list[Page]:
    return [
        replace(page, blocks=[b for b in page.blocks if not isinstance(b, Chart) or is_shown(b, evaluation)])
        for page in pages
        if is_shown(page, evaluation)
    ]


def _charts(summary: Iterable[blocks.Block]) -> list[Chart]:
    return [block.chart for block in summary if isinstance(block, Picture)]


def _of_summary(summary: Sequence[blocks.Block], formulas: Formulas) -> list[Named]:
    """Return the values to which the summary links, or that it charts."""
    linked = map(formulas.stand_in, figures_in(summary))
    return [
        *(named for named in linked if isinstance(named, Named)),
        *(n for chart in _charts(summary) for n in needs(chart)),
    ]


def _of_checks(checks: Iterable[Check]) -> list[Named]:
    return [named for check in checks for named in (check.flag, check.figure) if named]
