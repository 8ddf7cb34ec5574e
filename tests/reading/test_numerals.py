import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlengine.model import catalog
from xlengine.model.core.inputs import Number
from xlengine.numerals import AmbiguousNumberError, NotANumberError, decimal_mark_of, parse_number, spell

PESOS = ("$", "cop", "pesos", "m/cte")


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("746.070.362", 746_070_362),
        ("746,070,362.50", 746_070_362.5),
        ("503,03", 503.03),
        ("0,055", 0.055),
        (",5", 0.5),
        ("$ 1.500.000", 1_500_000),
        ("COP $1'500.000,oo m/cte", 1_500_000),
        ("1\u202f500\u202f000,5 pesos", 1_500_000.5),
        ("2'300,000", 2_300_000),
        ("1 500,250", 1500.25),
        ("-$ 2.500,75", -2500.75),
        ("$ (2.500,75)", -2500.75),
        ("−3", -3),
        ("6,5%", 0.065),
        ("1.250 %", 0.0125),
        ("1,5E+06", 1_500_000),
    ],
)
def test_numbers_as_people_type_them(typed, value):
    assert parse_number(typed, units=PESOS) == value


@pytest.mark.parametrize(
    "typed", ["", "-", "n/a", "1,2 millones", "US$ 500", "5k", "1.50.000", "1,2,3", "10-20", "3/4", "--1"]
)
def test_anything_else_is_no_number(typed):
    with pytest.raises(NotANumberError):
        parse_number(typed, units=PESOS)


def test_one_group_of_three_needs_a_decimal_mark():
    with pytest.raises(AmbiguousNumberError):
        parse_number("1.500")
    assert (parse_number("1.500", ","), parse_number("1.500", ".")) == (1500, 1.5)


def test_only_unambiguous_numbers_say_what_the_decimal_mark_is():
    assert decimal_mark_of(["1.500", "$ 2.000.000", "Lote 2.5", "01.02.2024"]) == ","
    assert decimal_mark_of(["1,500", "0.05"]) == "."
    assert decimal_mark_of(["1.500", "25"]) is None
    assert decimal_mark_of(["0,5", "0.5"]) is None


@given(st.integers(-(10**13), 10**13), st.integers(0, 4), st.sampled_from(["es", "en"]), st.booleans())
def test_a_number_is_read_right_or_called_ambiguous(digits, decimals, language, grouped):
    value = digits / 10**decimals
    typed = spell(value, language, decimals, grouped=grouped)
    assert parse_number(typed, "," if language == "es" else ".") == value
    try:
        assert parse_number(typed) == value
    except AmbiguousNumberError:
        assert typed[-4] in ".,"


@pytest.mark.parametrize("kind", catalog.kind_names())
def test_the_example_in_a_message_can_be_typed_as_shown(kind):
    for known in catalog.kind(kind).inputs.values():
        if isinstance(known, Number):
            for shown in known.spelled(known.example):
                assert known.parse(shown) == pytest.approx(known.example), known.name
