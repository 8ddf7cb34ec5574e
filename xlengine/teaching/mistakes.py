"""Common mistakes, each as the numbers that it would give."""

from collections.abc import Iterator

import numpy as np

from xlengine.formula import Array
from xlengine.teaching.lesson import Item, Lesson
from xlengine.teaching.terms import Term, Values, evaluate, keys_in, parts, replaced
from xlengine.text import Text

MISTAKES = {
    "discounted_year_zero": Text(
        "Descontó el año 0. La inversión ya está en pesos de hoy: su factor es 1. La función VNA descuenta su primera celda, así que el año 0 se suma aparte.",
        "Year 0 was discounted. The investment is already in today's pesos: its factor is 1. The NPV function discounts its first cell, so year 0 is added apart.",
    ),
    "deduction_as_saving": Text(
        "Tomó la deducción como si fuera el ahorro. La deducción baja la renta; lo que se ahorra es la deducción por la tarifa de renta.",
        "The deduction was taken for the saving. A deduction lowers taxable income; what is saved is the deduction times the tax rate.",
    ),
    "indexed_from_year_one": Text(
        "Indexó desde el año 1. Los datos ya son los del primer periodo: el exponente es el periodo menos 1.",
        "Indexing began in year 1. The data are already those of the first period: the exponent is the period less 1.",
    ),
    "investment_twice": Text(
        "Contó la inversión dos veces. Ya está en el flujo del año 0; y la parte financiada se paga con las cuotas del crédito, no también al inicio.",
        "The investment was counted twice. It is already in year 0's flow; and the financed part is paid through the loan, not also at the start.",
    ),
    "investment_left_out": Text(
        "Dejó por fuera el flujo del año 0, que es la inversión.", "Year 0's flow, the investment, was left out."
    ),
    "interest_on_whole_loan": Text(
        "Calculó los intereses sobre todo el crédito. Se causan sobre el saldo inicial de cada periodo, que va bajando.",
        "Interest was charged on the whole loan. It accrues on each period's opening balance, which falls.",
    ),
    "wrong_sign": Text(
        "El valor es el correcto, pero con el signo contrario.", "The amount is right, but its sign is not."
    ),
    "percent_as_number": Text(
        "El valor está multiplicado por 100. La celda ya muestra una fracción como porcentaje.",
        "The value is multiplied by 100. The cell already shows a fraction as a percentage.",
    ),
}

_INVESTMENTS = ("capital_outlay", "loan_drawn", "investment", "outlay", "loan_amount")


def mistaken(item: Item, lesson: Lesson, values: Values) -> Iterator[tuple[str, Array]]:
    """Each mistake that this step invites, with its result. `values` are those that the student worked from."""
    term = item.term or 0
    right = evaluate(term, values)
    yield from (("discounted_year_zero", result) for result in _discounting(item, lesson, term, right, values))
    yield from (("indexed_from_year_one", result) for result in _indexing(item, lesson, term, right, values))
    yield from (("deduction_as_saving", result) for result in _deducting(item, lesson, term, right, values))
    yield from (("investment_twice", result) for result in _investing(item, lesson, right, values))
    if item.key.endswith("npv"):
        yield from (("investment_left_out", right - values[key][:1]) for key in keys_in(term) if key.endswith("flow"))
    if item.key.endswith("interest"):
        for key in (key for key in keys_in(term) if key.endswith("opening_balance")):
            yield "interest_on_whole_loan", evaluate(replaced(term, key, ("largest", key)), values)
    yield "wrong_sign", -right
    if item.unit.percent:
        yield "percent_as_number", right * 100


def _periods_in_a_year(lesson: Lesson, axis: str | None) -> tuple[int, ...]:
    return (1,) if axis is None or axis == "year" else (1, 12)


def _later(line: Array, rows: int) -> Array:
    """A line of compound growth or discount, as it stands some rows on."""
    with np.errstate(all="ignore"):
        growth = np.nan_to_num(line[1:] / line[:-1], nan=1, posinf=1, neginf=1)
    return line * np.concatenate([growth, growth[-1:]]) ** rows


def _shifted(suffix: str, item: Item, lesson: Lesson, term: Term, right: Array, values: Values) -> Iterator[Array]:
    for key in (key for key in (item.key, *keys_in(term)) if key.endswith(suffix) and len(values[key]) > 1):
        for rows in _periods_in_a_year(lesson, lesson.by_key[key].axis):
            yield _later(right, rows) if key == item.key else evaluate(term, {**values, key: _later(values[key], rows)})


def _discounting(item: Item, lesson: Lesson, term: Term, right: Array, values: Values) -> Iterator[Array]:
    return _shifted("discount_factor", item, lesson, term, right, values)


def _indexing(item: Item, lesson: Lesson, term: Term, right: Array, values: Values) -> Iterator[Array]:
    yield from _shifted("_index", item, lesson, term, right, values)
    since_first = ("-", item.axis, 1)
    if any(isinstance(part, tuple) and part[0] == "^" and since_first in parts(part[2]) for part in parts(term)):
        yield evaluate(replaced(term, since_first, item.axis or 0), values)


def _deducting(item: Item, lesson: Lesson, term: Term, right: Array, values: Values) -> Iterator[Array]:
    if not item.key.endswith(("saving", "benefits", "tax", "inflows", "flow")):
        return
    lines = [other.key for other in lesson.items if other.axis == item.axis]
    for rate in (key for key in lesson.by_key if "tax_rate" in key or key.startswith("corporate_rate")):
        for claimed in (key for key in lines if key.endswith("deduction_claimed")):
            for allowed in (values[claimed], values[claimed] + values.get("depreciation", 0)):
                if len(values[rate]) in (1, len(right)):
                    excess = (1 - values[rate]) * allowed
                    yield right - excess if item.key.endswith("tax") else right + excess


def _investing(item: Item, lesson: Lesson, right: Array, values: Values) -> Iterator[Array]:
    if not item.key.endswith(("flow", "outflows", "own_funds", "npv", "cumulative")):
        return
    sign = 1 if item.key.endswith(("outflows", "own_funds")) else -1
    for key in (key for key in lesson.by_key if key.removesuffix("_line") in _INVESTMENTS):
        amount = values[key]
        if item.axis is None or item.key.endswith("cumulative"):
            yield right + sign * amount.sum()
        elif len(amount) == len(right):
            yield right + sign * amount
        else:
            for row in (0, 1):
                yield right + sign * amount.sum() * (np.arange(len(right)) == row)[:, None]
