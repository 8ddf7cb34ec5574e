"""Which of the model's values is what. The rest of this package asks here, and never reads a line's name."""

import re
from collections.abc import Mapping
from enum import StrEnum, auto
from typing import NamedTuple

from xlengine.formula import Caption, Expr, Named, reachable
from xlengine.formula.graph import ancestry
from xlengine.formula.rewriting import parts
from xlengine.model.core.inputs import Input
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import members
from xlengine.teaching import options
from xlengine.text import Text
from xlengine.units import COP


class Role(StrEnum):
    """What a value is to a course. Answer keys store these words, so they must not change."""

    PRICE_INDEX = auto()
    """Any index that starts at 1 and compounds."""
    INVESTMENT = auto()
    """As typed, as paid, and as a line of spending."""
    LOAN_DRAWN = auto()
    """As an amount and as a line."""
    OWN_FUNDS = auto()
    OPENING_BALANCE = auto()
    INTEREST = auto()
    """Paid or capitalised."""
    CLOSING_BALANCE = auto()
    TRANSFERS = auto()
    TAX_RATE = auto()
    """Of income tax: as typed, in the law's table, and by year or month."""
    DEPRECIATION = auto()
    DEDUCTION_CLAIMED = auto()
    TAX_SAVING = auto()
    """What the deduction saves, or what depreciation saves."""
    TAX_BENEFITS = auto()
    TAX = auto()
    """Income tax after the benefits, on any axis."""
    INFLOWS = auto()
    OUTFLOWS = auto()
    NET_FLOW = auto()
    DISCOUNT_FACTOR = auto()
    NPV = auto()
    PAYBACK = auto()
    """Simple or discounted."""
    LCOE = auto()


class View(NamedTuple):
    mark: Text
    """Tells its labels from the other view's."""
    flow: Named
    indicators: Mapping[str, Named]
    """Under their names in the JSON."""
    criteria: Mapping[Named, Expr]
    """For an indicator, the comparison that accepts it, with the indicator on the left."""


def roles_of(kind: Kind) -> dict[Named, Role]:
    values = (named for named in reachable(_shown(kind)) if not named.name.endswith("before_benefits"))
    return {named: role for named in values if (role := role_in_old_keys(named.name))}


def views_of(kind: Kind) -> list[View]:
    """The project's view and its owner's, the headline first."""
    marks = {"project": Text(", proyecto", ", project"), "equity": Text(", inversionista", ", equity")}
    decisions = {named.name: named.formula for named in _shown(kind) if isinstance(named, Caption)}

    def criteria(figures: Mapping[str, Named]) -> dict[Named, Expr]:
        return {
            figure: part
            for figure in figures.values()
            if (decision := decisions.get(f"{figure.name}_decision")) is not None
            for part in parts(decision)
            if part.operator and part.arguments[0] is figure
        }

    return [
        View(marks[view], kind.lines[f"{view}_flow"], figures, criteria(figures))
        for view, figures in kind.indicators.items()
        if view in marks
    ]


def topic_of(kind: Kind, value: Named) -> options.Section:
    """For a value on the way to the inflows and outflows: TAX, AMORTIZATION, MONEY or PROJECTION."""
    upstream = ancestry(value).upstream
    inputs = {other.name for other in upstream if isinstance(other, Input)}
    reads_loan = inputs & {"debt_share", "loan_rate", "loan_years"}
    reads_tax = inputs & {"tax_mode", "tax_rate", "deduction_share", "depreciable_share", "depreciation_years"}
    if reads_tax or (reads_loan and kind.lines.get("energy") in upstream):
        return options.TAX
    if reads_loan:
        return options.AMORTIZATION
    return options.MONEY if value.unit.label == COP.label else options.PROJECTION


def legal_inputs(kind: Kind) -> set[Named]:
    """The inputs that the law sets, which are the same for the whole class."""
    pages = (page for page in kind.input_pages if page.name.en == "Law")
    overrides = {named for page in pages for block in page.blocks for named in members(block)}
    names = ("tax_rate", "deduction_share", "depreciation_rate", "transfers_share", "upme_fee")
    return overrides | {kind.inputs[name] for name in names if name in kind.inputs}


def _shown(kind: Kind) -> list[Named]:
    return [named for page in kind.result_pages for block in page.blocks for named in members(block)]


_OLD_KEYS = {
    Role.PRICE_INDEX: ".*(?<!profitability)_index",
    Role.INVESTMENT: "(investment|outlay|capital_outlay)(_line)?",
    Role.LOAN_DRAWN: "loan_(drawn|amount)(_line)?",
    Role.OWN_FUNDS: "own_funds",
    Role.OPENING_BALANCE: ".*opening_balance",
    Role.INTEREST: ".*interest",
    Role.CLOSING_BALANCE: ".*closing_balance",
    Role.TRANSFERS: "transfers",
    Role.TAX_RATE: ".*tax_rate.*|corporate_rate.*",
    Role.DEPRECIATION: "depreciation",
    Role.DEDUCTION_CLAIMED: ".*deduction_claimed",
    Role.TAX_SAVING: ".*(deduction|depreciation)_saving",
    Role.TAX_BENEFITS: ".*benefits",
    Role.TAX: "(annual_)?(project_)?tax",
    Role.INFLOWS: ".*_inflows",
    Role.OUTFLOWS: ".*_outflows",
    Role.NET_FLOW: "(project|equity)_flow",
    Role.DISCOUNT_FACTOR: ".*discount_factor",
    Role.NPV: ".*_npv",
    Role.PAYBACK: ".*_payback",
    Role.LCOE: ".*_lcoe",
}


def role_in_old_keys(key: str) -> Role | None:
    """The first release's answer keys stored no roles, but their items' keys are known."""
    return next((role for role, pattern in _OLD_KEYS.items() if re.fullmatch(pattern, key)), None)
