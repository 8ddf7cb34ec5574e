"""What a lender reads: the debt and its coverage, where the money comes from, the cases and the simulation."""

from collections.abc import Iterator

from xlengine.briefing.blocks import Amount, Block, Cell, Facts, Grid, Heading, Note, Picture, Row, Said
from xlengine.briefing.draft import Draft, paragraph
from xlengine.briefing.headline import NEVER_PAID_BACK, PAYBACK
from xlengine.model.core.study import Study
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan_inputs import gearing, has_loan
from xlengine.model.results.lender import Lender, Valued, covenant, for_lender
from xlengine.model.results.statements import SOURCES_AND_USES, Statements
from xlengine.text import NO_TEXT, Text, joined, same
from xlengine.units import NO_UNIT, ROUGH_YEARS

_SIZED = Text(
    "El monto y los pagos del crédito se dimensionaron con el flujo de caja del caso «{name}».",
    "The loan's amount and payments were fitted to the cash of the case “{name}”.",
)
_EXCEEDED = Text(
    "P90 y P99 son los niveles de generación con 90% y 99% de probabilidad de excedencia.",
    "P90 and P99 are the energy that is exceeded with a chance of 90% and 99%.",
)
_SIMULATED = Text(
    "Se simularon {count} escenarios con los datos inciertos.",
    "{count} scenarios were simulated with the uncertain inputs.",
)
_COLUMNS = {
    "project_npv": Text("VPN del proyecto", "Project NPV"),
    "project_payback": PAYBACK,
    "loan_amount": Text("Crédito", "Loan"),
    "equity_npv": Text("VPN del inversionista", "Equity NPV"),
    "lowest_dscr": Text("DSCR mínimo", "Lowest DSCR"),
}
_BLANK = Said(NO_TEXT)


def lender(draft: Draft) -> Iterator[Block]:
    if not draft.holds(for_lender):
        return
    bank, coverage = draft.kind.component(Lender), draft.kind.component(Coverage)
    figures = {
        "gearing": gearing,
        "debt_at_start": coverage.debt_at_start,
        "largest_reserve": bank.largest_reserve,
        "covenant_dscr": covenant,
        "lowest_dscr": coverage.lowest,
        "mean_dscr": coverage.mean,
        "llcr": coverage.llcr,
    }
    yield Heading(Text("Para el banco", "For the lender"), starts_page=True)
    yield Facts([draft.fact(key, figure) for key, figure in figures.items()], "loan")
    if draft.at_length:
        yield Picture(bank.chart)
        yield _sources_and_uses(draft, draft.kind.component(Statements))


def _sources_and_uses(draft: Draft, statements: Statements) -> Grid:
    uses, sources = (
        [figure for line in lines if draft.is_a_peso(figure := statements.totals[line])]
        for lines in (statements.uses, statements.sources)
    )
    return Grid(
        (SOURCES_AND_USES, Text("Usos", "Uses"), Text("Fuentes", "Sources")),
        [
            *(Row(use.label, [draft.amount(use), _BLANK]) for use in uses),
            *(Row(source.label, [_BLANK, draft.amount(source)]) for source in sources),
            Row(
                same("Total"), [draft.amount(statements.all_uses), draft.amount(statements.all_sources)], is_total=True
            ),
        ],
    )


def cases(draft: Draft) -> Iterator[Block]:
    if not (found := draft.analyses.cases):
        return
    keys = ["project_npv", "project_payback"]
    if any(each.study.evaluation.number(has_loan) for each in found):
        keys += ["loan_amount", "equity_npv", "lowest_dscr"] if draft.at_length else ["lowest_dscr"]
    compared = draft.kind.component(Lender).compared

    def cell(key: str, study: Study) -> Cell:
        value = study.evaluation.number(compared[key])
        return (
            Amount(value, ROUGH_YEARS, missing=NEVER_PAID_BACK)
            if key == "project_payback"
            else Amount(value, compared[key].unit)
        )

    rows = [
        Row(
            same(each.case.name),
            [*(cell(key, each.study) for key in keys), Said(each.verdict, grade=each.grade)],
            detail=_changes(each),
        )
        for each in found
    ]
    yield Heading(Text("Análisis de escenarios", "If things change"))
    yield Grid(
        (
            Text("Caso y datos modificados", "Case, and what changes"),
            *map(_COLUMNS.__getitem__, keys),
            Text("Decisión", "Verdict"),
        ),
        rows,
    )
    sized = (_SIZED.format(name=each.case.name) for each in found if each.sizes_debt)
    if (words := joined(*sized, _EXCEEDED if any(each.case.name == "P90" for each in found) else NO_TEXT)).es:
        yield Note(words)


def _changes(valued: Valued) -> Text:
    kind, said = valued.study.kind, []
    for name, value in valued.case.changes.items():
        known = kind.inputs[name]
        # A value that was scaled has more digits than mean anything.
        words = kind.unit_of(known).measured(value) if isinstance(value, float) else known.in_words(str(value))
        said.append(joined(kind.label_of(known), words, separator=": "))
    return joined(*said, separator="; ")


def risk(draft: Draft) -> Iterator[Block]:
    if simulation := draft.analyses.simulation:
        yield Heading(Text("El riesgo", "The risk"))
        yield paragraph(
            _SIMULATED.format(count=NO_UNIT.measured(simulation.count)), simulation.verdict, simulation.breach
        )
        figures = {key: draft.kind.measurable[key] for key in simulation.shown if not key.startswith("equity_")}
        spreads = ((figure, simulation.statistics[key]) for key, figure in figures.items())
        yield Grid(
            (
                NO_TEXT,
                Text("Media", "Mean"),
                Text("Percentil 5", "5th percentile"),
                Text("Mediana", "Median"),
                Text("Percentil 95", "95th percentile"),
            ),
            [
                Row(
                    figure.label, [Amount(value, figure.unit) for value in (found.mean, found.p5, found.p50, found.p95)]
                )
                for figure, found in spreads
            ],
        )
