import math
from fractions import Fraction

import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlengine.finance import effective_rate, irr, irr_roots, mirr, npv, payback, payment, periodic_rate, principal_paid

amounts = st.integers(-1000, 1000).map(float)
rates = st.floats(0.001, 0.5)


@pytest.mark.parametrize(
    ("flow", "expected", "others"),
    [
        ([-50, -100, 600, 300, -100], 1.8544178285, [-0.7688954707]),
        ([2113.73, -161445.03, 7626.73, 8619.84, 8612.92], -0.5573309582, [75.3312319733]),
        ([-172545.848122807] + [787.735232517999] * 480, 0.0038401048, []),
        ([0, 0, -100, 121, 0], 0.21, []),
        ([-100, 100], 0, []),
        ([100, -110], 0.1, []),
        ([-100, 230, -132], 0.2, [0.1]),
        ([-1, 2.2001, -1.21011], 0.1001, [0.1]),
    ],
)
def test_irr_is_the_root_where_npv_falls_through_zero(flow, expected, others):
    assert irr(flow) == pytest.approx(expected, abs=1e-10)
    assert irr_roots(flow) == pytest.approx(sorted([expected, *others]), abs=1e-10)


@pytest.mark.parametrize("flow", [[10, 1, 2, -3, 4], [1, 2], [-1, -2], [0, 0], [5], [-1, math.nan]])
def test_a_flow_with_no_root_has_no_irr(flow):
    assert math.isnan(irr(flow))
    assert irr_roots(flow) == []


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_irr_does_not_depend_on_the_size_of_the_amounts(scale):
    assert irr(np.array([-1000] + [350] * 25) * scale) == pytest.approx(0.349806, abs=5e-7)


def test_irr_finds_the_real_roots_of_the_polynomial_alone_or_among_scenarios():
    draw = np.random.default_rng(0)
    flows = draw.normal(size=(12, 200)) * (draw.random((12, 200)) > 0.2)
    together = irr(flows)
    for flow, answer in zip(flows.T, together, strict=True):
        factors = np.roots(flow[::-1])
        factors = factors[(abs(factors.imag) < 1e-9) & (factors.real > 0)].real
        assert irr_roots(flow) == pytest.approx(sorted(1 / factors - 1), rel=1e-8)
        assert irr(flow) == pytest.approx(answer, rel=1e-10, nan_ok=True)


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ([-1000, 220, 220, 220, 220, 220], 4.545455),
        ([-1000, 400, 400, 400, 400, -1100, 400, 400, 400, 400, 400], 6.25),
        ([-100, 50, 50], 2),
        ([0, 5], 0),
        ([-1] + [0.1] * 10, 10),
        ([-100, 150, -60], math.nan),
    ],
)
def test_payback_counts_from_the_last_negative_balance(flow, expected):
    assert payback(flow) == pytest.approx(expected, abs=5e-7, nan_ok=True)


def test_npv_leaves_period_zero_undiscounted():
    assert npv(0.1, [-500000, 200000, 300000, 200000]) == pytest.approx(80015.03, abs=0.005)


def test_npv_takes_several_rates_and_has_no_answer_at_minus_one():
    assert npv([0, 1, -1], [-1, 4]).tolist() == pytest.approx([3, 1, math.nan], nan_ok=True)


def test_mirr_uses_its_two_rates():
    assert mirr([-1000, -4000, 5000, 2000], 0.1, 0.12) == pytest.approx(0.179085686, abs=5e-10)


def test_principal_keeps_its_digits_late_in_a_long_loan():
    assert principal_paid(0.1479, 297, 300, 270.51) == pytest.approx(23.042801, abs=5e-7)


def test_a_loan_without_interest_is_repaid_in_equal_parts():
    assert payment(0, 10, 100) == 10


def test_rates_convert_both_ways():
    assert effective_rate(0.01, 12) == pytest.approx(0.12682503013)
    assert periodic_rate(0.21, 2) == pytest.approx(0.1)


@given(st.lists(amounts, min_size=2, max_size=30), rates, rates)
def test_npv_and_mirr_agree_with_numpy_financial(flow, rate, other):
    assert npv(rate, flow) == pytest.approx(npf.npv(rate, flow), abs=1e-9)
    assert mirr(flow, rate, other) == pytest.approx(npf.mirr(flow, rate, other), abs=1e-12, nan_ok=True)


@given(rates | st.sampled_from([0, 1e-17, 1e-12, 1e-9, 1e-6, -1e-6, -0.05]), st.integers(1, 120))
def test_annuities_agree_with_a_schedule_in_exact_fractions(rate, periods):
    exact, balance, principals = Fraction(rate), Fraction(1000), []
    level = balance / sum((1 + exact) ** -period for period in range(1, periods + 1))
    for _ in range(periods):
        principals.append(level - balance * exact)
        balance -= principals[-1]
    assert payment(rate, periods, 1000) == pytest.approx(float(level), rel=1e-11)
    found = principal_paid(rate, np.arange(1, periods + 1), periods, 1000)
    assert found == pytest.approx([float(principal) for principal in principals], rel=1e-11, abs=0)


def test_annuities_give_a_float_for_one_loan_and_an_array_for_several():
    assert type(payment(0.1, 2, 210)) is type(principal_paid(0.1, 1, 2, 210)) is float
    assert payment([[0], [0.1]], [1, 2], 210) == pytest.approx(np.array([[210, 105], [231, 121]]))


def test_a_very_long_loan_pays_only_interest_at_first():
    assert (payment(1, 2000, 100), principal_paid(1, 1, 2000, 100)) == (100, 0)


def test_there_is_no_instalment_outside_the_term_or_at_minus_one():
    assert principal_paid(0.1, [0, 1, 2, 3], 2, 210) == pytest.approx([math.nan, 100, 110, math.nan], nan_ok=True)
    assert np.isnan(payment([0.1, -1, -2], [0, 2, 2], 210)).all()
