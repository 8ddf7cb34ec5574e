"""The model states its conditions as logic, so that its code and its workbooks read as logic."""

import pytest

from xlengine.formula import Variable, all_of, reachable, total, where
from xlengine.formula.expressions import Literal
from xlengine.formula.functions import has_whole
from xlengine.formula.logic import is_condition, unguarded
from xlengine.formula.rewriting import parts
from xlengine.model import catalog
from xlengine.model.core.outline import needed_on
from xlengine.model.core.timeline import Years
from xlengine.text import NO_TEXT
from xlengine.units import FLAG, NO_UNIT


def faults(formula):
    """The operations that do arithmetic on a condition, or test a number. Inside a sum, arithmetic is the only way."""
    for part in parts(formula):
        if part.operator in ("+", "-", "*", "/", "min", "max") and not has_whole(part) and unguarded(part) is part:
            # IF(…,1,0) says that a condition is meant as a number.
            plain = (one for one in part.arguments if not isinstance(one, Literal) and one.operator != "if")
            if any(map(is_condition, plain)):
                yield part.operator
        if part.operator == "if" and not is_condition(part.arguments[0]):
            yield part.operator


@pytest.mark.parametrize("name", catalog.kind_names())
def test_no_formula_multiplies_or_adds_conditions_and_every_flag_is_one(name):
    kind = catalog.kind(name)
    values = reachable([*needed_on(kind.result_pages), *(check.flag for check in kind.checks), kind.verdict.sentence])
    calculated = [named for named in values if named.formula is not None]
    assert len(calculated) > 500
    assert {named.name: found for named in calculated if (found := list(faults(named.formula)))} == {}
    flags = (named for named in calculated if named.unit is FLAG and not named.stored)
    assert [named.name for named in flags if not is_condition(named.formula)] == ["cap_binds"]  # It may have no answer.


def test_the_search_finds_the_old_ways_and_passes_the_new():
    a, years = Variable("a", NO_TEXT, NO_UNIT), Years()
    assert [list(faults(one)) for one in ((a > 0) * a, 1 - years.operating, where(a, 1, 0))] == [["*"], ["-"], ["if"]]
    assert not list(faults(total(where(all_of(years.operating, a > 0), years.cost_index, 0))))
