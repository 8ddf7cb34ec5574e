"""The lawful schedule of deduction and depreciation with the best NPV.

With ample income each peso saves tax at its year's rate, so the best years are simply filled first. With limited
income the two benefits compete for it, and the rules of `tax_due` become a mixed-integer linear programme.
"""

from weakref import WeakKeyDictionary

import numpy as np

from xlengine.formula import Array, Evaluation, Named
from xlengine.model.blocks import tax as rules
from xlengine.model.blocks.deduction import entitlement, income_cap
from xlengine.model.blocks.depreciation import accelerated_base, depreciation_limit
from xlengine.model.blocks.tax_due import IncomeTax
from xlengine.model.reports.indicators import Flow
from xlengine.model.tax.linear_program import Programme, Sum

Schedule = tuple[Array, Array]
"""The share of the deduction, and of the amount to depreciate, in each year."""

_solved: WeakKeyDictionary[Evaluation, Schedule] = WeakKeyDictionary()


def best_schedule(evaluation: Evaluation, owner: Flow, tax: IncomeTax) -> Schedule:
    if evaluation not in _solved:
        _solved[evaluation] = _choose(evaluation, owner, tax)
    return _solved[evaluation]


def _choose(evaluation: Evaluation, owner: Flow, tax: IncomeTax) -> Schedule:
    setting, number, column = tax.setting, evaluation.number, evaluation.column
    deduction, base = number(entitlement), number(accelerated_base)
    claim_room = column(setting.deduction.open) * (deduction > 0)
    if number(rules.is_individual) and deduction > 0:
        claim_room = claim_room * np.minimum(column(setting.individual_room) / deduction, 1)
    depreciation_room = column(setting.years.operating) * number(depreciation_limit.used) * (base > 0)
    worth = column(setting.rate) * column(owner.factor)
    if number(rules.ample) or not worth.any() or deduction + base == 0:
        return _fill(worth, claim_room), _fill(worth, depreciation_room)

    def npv(schedule: Schedule) -> float:
        changes: dict[Named, Array] = {
            setting.deduction.schedule: schedule[0].cumsum()[:, None],
            setting.depreciation.schedule: schedule[1][:, None],
        }
        return evaluation.varying(changes).number(owner.npv)

    # The model itself judges the candidates, and the plainer one wins unless the other is a peso better.
    plain = _fill(worth, claim_room), _fill(worth, depreciation_room)
    optimal = _optimise(evaluation, owner, tax, claim_room, depreciation_room)
    return optimal if optimal is not None and npv(optimal) > npv(plain) + 1 else plain


def _fill(worth: Array, room: Array) -> Array:
    """Spread 100% over the years, the most valuable first."""
    order = np.argsort(-worth, kind="stable")
    shares = np.empty(len(worth))
    shares[order] = np.diff(np.minimum(room[order].cumsum(), 1), prepend=0)
    return shares


def _optimise(
    evaluation: Evaluation, owner: Flow, tax: IncomeTax, claim_room: Array, depreciation_room: Array
) -> Schedule | None:
    setting, number = tax.setting, evaluation.number
    # Money is counted in thousandths of the benefits, where the solver's tolerances are far below a peso in a million.
    unit = (number(entitlement) + number(accelerated_base)) / 1000
    deduction, base = number(entitlement) / unit, number(accelerated_base) / unit
    income, book_profit, other_deductions = (
        evaluation.column(line) / unit for line in (tax.before_benefits, tax.book_profit, setting.other_deductions)
    )
    income = income + evaluation.column(setting.other_income) / unit
    rate, factor = evaluation.column(setting.rate), evaluation.column(owner.factor)
    carry = int(number(rules.loss_carry.used))
    most_depreciation = depreciation_room * base
    most_loss = np.maximum(most_depreciation - income, 0)
    all_losses = min(most_loss.sum(), base + np.maximum(-income, 0).sum())

    programme = Programme()
    claims: list[Sum] = []
    depreciations: list[Sum] = []
    losses: list[Sum] = []
    carried = programme.variable(0)
    for year, most_profit in enumerate(np.maximum(income, 0)):
        claim, depreciation = (
            programme.variable(claim_room[year] * deduction),
            programme.variable(most_depreciation[year]),
        )
        loss = programme.variable(most_loss[year])
        profit = income[year] - depreciation + loss
        programme.one_is_zero((profit, most_profit), (loss, most_loss[year]))
        programme.at_least_zero(number(income_cap.used) * profit - claim)
        if number(rules.is_individual):
            # Other deductions may overfill the cap, which then leaves no room rather than a negative one.
            excess = programme.variable(other_deductions[year])
            programme.one_is_zero((claim, deduction), (excess, other_deductions[year]))
            programme.at_least_zero(
                number(rules.individual_share.used) * profit - other_deductions[year] + excess - claim
            )

        # The law leaves no choice in the use of losses: all that can be used is.
        in_date = sum(losses[max(year - carry, 0) :], programme.variable(0))
        most_usable = min(all_losses, most_loss[max(year - carry, 0) : year].sum())
        usable, used = programme.variable(most_usable), programme.variable(most_usable)
        programme.one_is_zero((carried - usable, all_losses), (in_date - usable, most_usable))
        taxable = profit - claim - used
        programme.one_is_zero((usable - used, most_usable), (taxable, most_profit))
        carried = usable - used + loss

        paid = programme.variable(np.inf, cost=factor[year])
        programme.at_least_zero(paid - rate[year] * taxable)
        if number(rules.pays_minimum):
            programme.at_least_zero(paid - number(rules.minimum_rate.used) * (book_profit[year] - used))
        claims.append(claim)
        depreciations.append(depreciation)
        losses.append(loss)
    programme.at_least_zero(deduction - sum(claims[1:], claims[0]))
    programme.at_least_zero(base - sum(depreciations[1:], depreciations[0]))

    solution = programme.minimise()
    if solution is None:
        return None

    def shares(amounts: list[Sum], whole: float, room: Array) -> Array:
        found = np.clip(np.array([amount.value(solution) for amount in amounts]) / (whole or 1), 0, room)
        return found / max(found.sum(), 1)

    return shares(claims, deduction, claim_room), shares(depreciations, base, depreciation_room)
