"""The indicators of both views, and the verdict that weighs the project, its owner and its lender."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlengine.formula import Caption, Expr, Figure, Named, all_of, any_of, given, not_, passed_in_turn
from xlengine.model.core.component import Component
from xlengine.model.core.general import equity_discount_rate
from xlengine.model.core.outline import VERDICT_KEYS, Block, Page, Verdict
from xlengine.model.financing.cost_of_capital import CAPITAL_FIGURES
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan_inputs import has_loan
from xlengine.model.results.indicators import DECISIONS, View, indicator_matrix, with_unit
from xlengine.model.results.irr import out_of_reach
from xlengine.model.results.views import Accounts
from xlengine.text import Text, same
from xlengine.units import FLAG

_VERDICT = Text("Decisión", "Verdict")
_WITHHELD = Text("Revise los datos: alguno parece mal digitado", "Check the inputs: one looks like a slip")
_ACCEPTED = Text("Se acepta: el proyecto cumple todos los criterios", "Accept: the project meets every criterion")


class Test(NamedTuple):
    """One thing that the verdict asks of a project, with the verdict and the sentence that it gives if it fails."""

    name: str
    label: Text
    is_passed: Expr
    verdict: str
    """One of `VERDICT_KEYS`."""
    sentence: Text


def _tests(project: View, equity: View, coverage: Coverage) -> list[Test]:
    """The tests of the verdict, from the gravest. The first to fail decides, and a project that fails none is accepted."""
    return [
        Test(
            "creates_value",
            Text("El proyecto crea valor", "The project creates value"),
            project.npv > 0,
            "reject",
            Text(
                "Se rechaza: el proyecto no rinde la tasa de descuento",
                "Reject: the project does not earn the discount rate",
            ),
        ),
        Test(
            "pays_owner",
            Text("Le rinde al dueño lo que exige", "The owner earns what is asked"),
            equity.npv > 0,
            "reservations",
            Text(
                "Con reservas: crea valor, pero no le rinde al dueño lo que exige",
                "Reservations: it creates value, but the owner earns less than asked",
            ),
        ),
        Test(
            "pays_debt",
            Text("Alcanza a pagar la deuda", "It can pay its debt"),
            not_(coverage.is_short),
            "reservations",
            Text(
                "Con reservas: crea valor, pero al menos en un año no cubre las cuotas del crédito",
                "Reservations: it creates value, but in some year cannot pay its debt",
            ),
        ),
        Test(
            "meets_criteria",
            Text("Cumple todos los criterios", "It meets every criterion"),
            not_(any_of(project.misses, equity.misses)),
            "reservations",
            Text(
                "Con reservas: crea valor, pero no cumple todos los criterios",
                "Reservations: it creates value, but misses some criterion",
            ),
        ),
    ]


def _verdict(in_doubt: Figure, tests: Sequence[Test]) -> Verdict:
    passed = (Figure(test.name, test.label, FLAG, test.is_passed, group=_VERDICT) for test in tests)
    sentences = [_WITHHELD, *(test.sentence for test in tests), _ACCEPTED]
    keys = ["reservations", *(test.verdict for test in tests), "accept"]
    sentence = Caption("verdict", _VERDICT, passed_in_turn(not_(in_doubt), *passed), sentences)
    is_rejected = any_of(*(not_(test.is_passed) for test in tests if test.verdict == "reject"))
    return Verdict(sentence, list(map(VERDICT_KEYS.index, keys)), in_doubt, is_rejected)


_owner_differs = Figure(
    "owner_differs",
    Text("El dueño tiene crédito o su propia tasa", "The owner has a loan, or a rate of their own"),
    FLAG,
    any_of(has_loan, given(equity_discount_rate)),
)


def indicators_page(*blocks: Block) -> Page:
    """The sheet of indicators, with a component's `blocks`."""
    intro = Text(
        "«Proyecto» mide la planta sin deuda. Si hay crédito, a su lado va lo que queda para el dueño después de pagarlo. Las cifras reales no incluyen la inflación.",
        "“Project” measures the plant with no debt. If there is a loan, what is left for the owner after it stands beside. Real figures have no inflation in them.",
    )
    return Page(Text("Indicadores", "Indicators"), intro, blocks)


class Indicators(Component):
    """The indicators of the project and of its owner, and the verdict.

    Args:
        accounts: the two views.
        coverage: how well the debt is covered.
        in_doubt: while it is true, no decision is given.
        blocks: what else the kind shows on the sheet of indicators, below them.
        more: the project's indicators that only this kind has, by name.
    """

    def __init__(
        self, accounts: Accounts, coverage: Coverage, in_doubt: Figure, *blocks: Block, more: Mapping[str, Named] = {}
    ) -> None:
        project, equity = accounts.views
        real = [view.in_real_terms() for view in accounts.views]
        covered = Caption(
            "dscr_decision",
            coverage.lowest.label,
            passed_in_turn(not_(in_doubt), given(coverage.lowest), not_(coverage.is_short)),
            DECISIONS,
        )
        matrix = indicator_matrix(Text("Indicador", "Indicator"), accounts.views, in_doubt, more=more)
        *rows, rates = matrix.rows
        rows += [(with_unit(real[0][key]), [None, real[0][key], None, real[1][key], None]) for key in real[0]]
        rows += [(coverage.lowest.label, [same("≥ 1"), None, None, coverage.lowest, covered]), rates]
        options = dict.fromkeys(range(len(matrix.headings))[-2:], _owner_differs)
        self.matrix = replace(matrix, rows=rows, column_options=options)
        self.indicators = {
            project.name: {**project.indicators, **more, **real[0]},
            equity.name: {**equity.indicators, **real[1]},
        }
        self.results = [indicators_page(self.matrix, *blocks, CAPITAL_FIGURES)]
        self.checks = [
            *project.root_checks(),
            *equity.root_checks(all_of(has_loan, equity.paid_in > 0)),
            *(out_of_reach(v.name, v.internal_rate.is_lost) for v in accounts.views),
        ]
        self.verdict = _verdict(in_doubt, _tests(project, equity, coverage))
