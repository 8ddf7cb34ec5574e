"""What a lender asks: the debt that the cash supports, its coverage against a covenant, and the same in other cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xlengine.formula import (
    MISSING,
    NEVER,
    Evaluation,
    Figure,
    Named,
    all_of,
    any_of,
    given,
    in_any_row,
    largest,
    not_,
    otherwise,
    total,
    where,
)
from xlengine.formula.expressions import ONE
from xlengine.json_output import json_ready
from xlengine.model.core.change_marks import changed, stale
from xlengine.model.core.checks import EVERYTHING, as_written, warning
from xlengine.model.core.component import Component
from xlengine.model.core.general import rounding
from xlengine.model.core.inputs import Number
from xlengine.model.core.outline import Chart, Figures, Form
from xlengine.model.core.study import Study
from xlengine.model.financing import loan_inputs as terms
from xlengine.model.financing.coverage import Coverage
from xlengine.model.financing.loan import FOR_A_BANK, amortization_page, financing_page
from xlengine.model.financing.loan_inputs import LOAN, debt_share, gearing, has_loan, is_sculpted, target_dscr
from xlengine.model.financing.sculpting import sculpted, with_debt_of
from xlengine.model.results.cases import CASE_INPUTS, Case, Cases, cases_page, sizing_case
from xlengine.model.results.indicators import LABELS
from xlengine.model.results.statements import has_statements
from xlengine.model.results.views import Accounts
from xlengine.text import Text, joined
from xlengine.units import COP, FLAG, KWH_PER_YEAR, RATIO

covenant_dscr = Number(
    "covenant_dscr",
    Text("Cobertura mínima pactada", "Covenant on coverage"),
    RATIO,
    Text(
        "El DSCR que el banco exige cada año. Una simulación da la probabilidad de incumplirlo. En blanco: 1.",
        "The DSCR that the bank requires each year. A simulation gives the chance of breaching it. Blank: 1.",
    ),
    example=1.15,
    above_low=True,
    high=10,
)
covenant = Figure("covenant", covenant_dscr.label, RATIO, otherwise(covenant_dscr, 1), group=LOAN)
for_lender = Figure(
    "for_lender",
    Text("Se estudia para un banco", "It is studied for a bank"),
    FLAG,
    all_of(any_of(is_sculpted, has_statements, given(covenant_dscr), given(terms.reserve_months)), has_loan),
    group=LOAN,
)
RESIZING = frozenset(
    [
        *(debt_share, target_dscr, terms.loan_type, terms.dscr_basis, terms.loan_rate, terms.loan_rate_basis),
        *(terms.loan_years, terms.grace_years, terms.grace_interest, terms.loan_currency),
        *(terms.loan_payments, terms.monthly_loan_payments),
    ]
)
"""A case or a two-way table that changes one of these sizes the debt again. Any other change meets the debt as it is."""

_BREACHED = Text(
    "En algún año la cobertura queda bajo la pactada. Alargue el plazo o financie menos.",
    "In some year coverage falls below the covenant. Lengthen the term or borrow less.",
)
_NO_DEBT = Text(
    "La caja del proyecto no soporta ninguna deuda en ese plazo. Revise sus ingresos y costos.",
    "The project's cash supports no debt over that term. Check its income and costs.",
)
_GROWS = Text(
    "En algún año la caja no alcanza para los intereses, y la deuda crece. Un banco puede no aceptarlo: acorte el plazo o suba la cobertura objetivo.",
    "In some year the cash does not cover the interest, and the debt grows. A bank may not accept that: shorten the term or raise the target coverage.",
)
_OTHER_LOAN = Text(
    "ese caso cambia las condiciones del crédito, así que no sirve para dimensionar este. Elija otro.",
    "that case changes the loan's terms, so it cannot size this one. Choose another.",
)
_NOT_SIZED = Text(
    "El caso para dimensionar la deuda solo cuenta con pagos según la caja. Elíjalos, o bórrelo.",
    "The case on which debt is sized counts only with sculpted payments. Choose them, or clear it.",
)


def _has_cases(study: Study) -> bool:
    return any(known.name in study.values for known in CASE_INPUTS)


def _is_sculpted(study: Study) -> bool:
    return study.values.get(terms.loan_type.name) == terms.SCULPTED


def _sized(study: Study, on: Case) -> Study:
    return with_debt_of(study, sculpted(on.of(study))) if _is_sculpted(study) else study


def _completed(study: Study) -> Study:
    """The `study` with its sculpted debt sized. If its cases are wrong, it comes back with those faults instead."""
    if study.solved or not (_is_sculpted(study) or _has_cases(study)) or study.errors_as_typed():
        return study
    cases = Cases(study)
    if any(study.kind.inputs[name] in RESIZING for name in cases.sizing.changes):
        cases.problems.append(study.problem(sizing_case, _OTHER_LOAN, "invalid_case"))
    if problems := cases.problems or [problem for case in cases.all for problem in case.problems(study)]:
        return replace(study, faults={str(p.name): tuple(q for q in problems if q.name == p.name) for p in problems})
    return _sized(study, cases.sizing)


class Lender(Component):
    """What a bank looks at: the gearing, the coverage against a covenant, and the same in other cases.

    With `has_yield`, the kind's generation can be scaled, so it also offers the cases P90 and P99.
    """

    option = for_lender
    assumptions = (covenant_dscr, terms.reserve_months)
    completion = staticmethod(_completed)
    frozen = CASE_INPUTS

    def __init__(self, accounts: Accounts, coverage: Coverage, *, has_yield: bool = True) -> None:
        loan, ledger, years = accounts.loan, accounts.ledger, accounts.ledger.time.years
        self.inputs = [financing_page(Form(FOR_A_BANK, [covenant_dscr])), cases_page(has_yield=has_yield)]
        self.outcomes = {"lowest_dscr": coverage.lowest, "mean_dscr": coverage.mean, "llcr": coverage.llcr}
        label = Text("Incumple la cobertura pactada", "It breaches the covenant")
        self.breached = Figure(
            "covenant_breached",
            label,
            FLAG,
            where(given(coverage.lowest), coverage.lowest + rounding < covenant, NEVER),
            group=LOAN,
        )
        label = Text("El tope limita la deuda", "The cap limits the debt")
        capped = Figure("cap_binds", label, FLAG, where(is_sculpted, gearing >= otherwise(debt_share, 1), MISSING))
        note = Text(
            "Con pagos según la caja, la parte financiada y los abonos se resolvieron al generar el libro, con el caso elegido en la hoja «Casos». Si cambia la caja o el crédito, el libro pide ejecutar de nuevo.",
            "With sculpted payments, the share financed and the repayments were solved when the workbook was written, on the case chosen on the “Cases” sheet. If the cash or the loan changes, the workbook asks for a new run.",
        )
        self.chart = Chart(
            Text("Caja y servicio de la deuda", "Cash and debt service"),
            "columns",
            years.period,
            [coverage.available, coverage.service],
            shown=as_written(for_lender),
        )
        self.results = [
            amortization_page(
                Figures(
                    Text("Para el banco", "For the bank"),
                    [gearing, coverage.mean, coverage.llcr, covenant],
                    option=for_lender,
                ),
                Figures(Text("Deuda según la caja", "Sculpted debt"), [capped], note, is_sculpted),
                self.chart,
            )
        ]
        label = Text("Mayor saldo de la reserva", "Largest balance of the reserve")
        self.largest_reserve = Figure("largest_reserve", label, COP, largest(loan.reserve), group=LOAN)
        # Sums that change if anything changes on which the debt was sized. The last notices the choice of sculpting.
        marks = [
            *(total(line * (1 + years.period)) for line in (coverage.available, coverage.service)),
            total(ledger.margin * (1 + ledger.time.period)),
            target_dscr,
            otherwise(debt_share, 1),
            terms.loan_years,
            terms.grace_years,
            ONE,
        ]
        what = Text(
            "la caja o el crédito, de los que sale la deuda", "The cash or the loan, from which the debt is sized,"
        )
        sculpts = all_of(has_loan, is_sculpted)
        self.checks = [
            stale(
                "debt_sizing_changed",
                target_dscr,
                what,
                *(changed(f"debt_sizing_{n}", where(is_sculpted, mark, 0)) for n, mark in enumerate(marks)),
            ),
            warning(
                "below_covenant",
                covenant_dscr,
                all_of(given(covenant_dscr), self.breached),
                _BREACHED,
                coverage.lowest,
                stake=EVERYTHING,
            ),
            warning("no_debt_capacity", target_dscr, all_of(sculpts, gearing <= 0), _NO_DEBT, stake=EVERYTHING),
            warning("debt_grows", terms.loan_years, all_of(sculpts, in_any_row(loan.schedule.principal < 0)), _GROWS),
            warning("sizing_case_unused", sizing_case, all_of(sizing_case.is_named, not_(is_sculpted)), _NOT_SIZED),
        ]
        label = Text("Generación del primer año", "Generation in the first year")
        first_year = total(where(ledger.time.age <= ledger.time.in_rows(ONE), ledger.energy, 0))
        self.compared: dict[str, Named] = {
            "energy": Figure("first_year_energy", label, KWH_PER_YEAR, first_year),
            "outlay": ledger.outlay,
            **{
                f"{view.name}_{key}": Figure(
                    f"case_{view.name}_{key}",
                    joined(view.title, LABELS[key], separator=": "),
                    view.indicators[key].unit,
                    view.indicators[key],
                )
                for view in accounts.views
                for key in ("npv", "irr")
            },
            "project_payback": accounts.project.payback,
            "lcoe": accounts.project.indicators["lcoe"],
            "loan_amount": loan.amount,
            **self.outcomes,
        }
        """The figures that the sheet of cases shows for each case."""


class Valued(NamedTuple):
    case: Case
    study: Study
    sizes_debt: bool
    judged: Evaluation
    """The one by which it gets its verdict. A case is extreme on purpose, so it is in doubt only if the study is."""

    @property
    def grade(self) -> int:
        return self.study.kind.verdict.grade(self.judged)

    @property
    def verdict(self) -> Text:
        return self.study.kind.verdict.words(self.judged)


def valued_cases(study: Study) -> list[Valued]:
    """Each case of a checked study, with the study that it makes. The list is empty if there is only the base case."""
    if not _has_cases(study):
        return []
    cases, in_doubt = Cases(study), study.kind.verdict.in_doubt

    def valued(case: Case) -> Valued:
        own, resizes = case.of(study), any(study.kind.inputs[name] in RESIZING for name in case.changes)
        if resizes:
            own = _sized(own, cases.sizing)
        elif study.solved and case.changes:
            own = with_debt_of(own, study)
        judged = own.evaluation.varying({in_doubt: study.evaluation[in_doubt]})
        return Valued(case, own, bool(study.solved) and case is cases.sizing, judged)

    return list(map(valued, cases.all)) if len(cases.all) > 1 else []


def compared_in(studies: Sequence[Study]) -> dict[str, Named]:
    """The figures worth setting side by side: with no loan, the owner's are the project's."""
    compared, borrows = (
        studies[0].kind.component(Lender).compared,
        any(each.evaluation.number(has_loan) for each in studies),
    )
    return {
        key: named
        for key, named in compared.items()
        if borrows or key.startswith("project") or key in ("energy", "outlay", "lcoe")
    }


def cases_report(cases: Sequence[Valued]) -> dict[str, object]:
    """The JSON's `cases`, for a study that has some."""
    found = [
        {
            "name": case.name,
            "changes": case.changes,
            "sizes_debt": sizes_debt,
            "verdict": own.kind.verdict.key(judged),
            **{key: own.evaluation.number(named) for key, named in own.kind.component(Lender).compared.items()},
        }
        for case, own, sizes_debt, judged in cases
    ]
    return {"cases": json_ready(found)} if found else {}
