"""The refund of 1995, against the refunds listed period by period in fractions."""

from fractions import Fraction
from functools import partial
from math import prod

import numpy as np
import pytest

from pensionkit import refund


def listed(E, m):
    """Each period's refund, and each year's mean of them were they not cut off at 0."""
    exact = [E - Fraction(p, m) for p in range(6 * m) if Fraction(p, m) < E]
    means = [sum(E - t - Fraction(p, m) for p in range(m)) / m for t in range(6)]
    return exact, [mean for mean in means if mean >= 0]


@pytest.mark.parametrize("m", [1, 2, 3, 4, 12])
def test_terms_refunds_and_residual(m):
    for E in (Fraction(n, 4 * m) for n in range(1, 12 * m + 2)):
        exact, fictitious = listed(E, m)
        assert refund.exact_term(E, m) == Fraction(len(exact), m)
        assert refund.fictitious_term(E, m) == len(fictitious)
        assert refund.last_instalment(E, m) == len(exact) - (len(fictitious) - 1) * m
        periods, years = range(1, len(exact) + 3), range(1, len(fictitious) + 3)
        assert list(refund.exact_refund(E, m, periods)) == [*exact, 0, 0]
        assert list(refund.fictitious_refund(E, m, years)) == [*fictitious, 0, 0]
        assert refund.residual(E, m) == sum(exact) / m - sum(fictitious)


@pytest.mark.parametrize("m", [1, 2, 3, 4, 5, 12])
def test_the_largest_residual(same, m):
    premiums = [2 + Fraction(n, 4 * m) for n in range(4 * m)]
    same(refund.largest_residual(m), max(refund.residual(premiums, m)))


def test_fractions_stay_exact_and_the_rest_are_floats():
    assert isinstance(refund.residual(Fraction(173, 10), 4), Fraction)
    assert (
        refund.residual([Fraction(173, 10), 17.3], 4).tolist() == [Fraction(7, 80)] * 2
    )
    for function in refund.exact_term, refund.residual:
        assert isinstance(function(17, 4), float)
    for function in refund.fictitious_term, refund.last_instalment:
        assert function([Fraction(173, 10)], 4).dtype == int
        assert isinstance(function(17.3, 4), np.integer)


@pytest.mark.parametrize(
    ("premium", "m", "periods"),
    [
        (1.1, 10, 11),
        (5 / 3, 3, 5),
        (0.28, 25, 7),
        (1 / 365, 365, 1),
        (5 / 365, 365, 5),
        (7 / 365, 365, 7),
        (1.0000001, 4, 5),
        (1.1000001, 10**7, 11_000_001),
        (0.25, 4, 1),
    ],
)
def test_a_float_is_read_as_the_fraction_that_it_stands_for(premium, m, periods):
    assert refund.exact_term(premium, m) == periods / m


@pytest.mark.parametrize("rate", [-0.05, 0, 0.04])
@pytest.mark.parametrize(
    ("premium", "k", "U"),
    [(0.375, 1, 0.125), (Fraction(53, 10), 5, 0.0875), (15.3, 15, 0.0875)],
)
def test_the_value_of_the_residual(toy, same, rate, premium, k, U):
    q = toy["q"]
    dies = prod(1 - q[60 + t] for t in range(k - 1)) * q[60 + k - 1]
    value = refund.residual_value(toy, 60, rate, premium=premium, frequency=4)
    assert isinstance(value, float)
    same(value, U * dies / (1 + rate) ** k)


def test_a_residual_beyond_the_table_is_worth_nothing(toy):
    assert refund.residual_value(toy, 60, 0.04, premium=16.3, frequency=4) == 0


@pytest.mark.parametrize(
    ("premium", "message"),
    [
        (0, "premium is 0, but must be positive"),
        ([1, -2], "premium is -2, but must be positive"),
        (np.nan, "premium is nan, but must be a finite number"),
        (1e6, "premium is 1000000, but must be below a million years' annuity"),
        ("17", "premium must be a number or an array of numbers, not '17'"),
        ([1, [2]], "premium must be a number or an array of numbers, not [1, [2]]"),
    ],
)
def test_bad_premiums(toy, refusal, premium, message):
    assert refusal(refund.residual, premium, 4) == message
    options = {"premium": premium, "frequency": 4}
    assert refusal(refund.residual_value, toy, 60, 0.04, **options) == message


def test_counts_start_at_one(refusal):
    ending = "is 0, but must be a whole number of at least 1"
    assert refusal(refund.residual, 17, 0) == f"frequency {ending}"
    assert refusal(refund.largest_residual, 0) == f"frequency {ending}"
    assert refusal(refund.exact_refund, 17, 4, 0) == f"period {ending}"
    assert refusal(refund.fictitious_refund, 17, 4, 0) == f"year {ending}"


def test_a_premium_too_small_for_a_year_of_refund(toy, refusal):
    assert refusal(refund.residual_value, toy, 60, 0, premium=0.37, frequency=4) == (
        "premium is 0.37, but must be at least (m − 1)/2m, "
        "so that the tariff has a year of refund"
    )


def test_shapes_are_named_as_the_caller_names_them(toy, refusal):
    message = refusal(refund.exact_refund, [1, 2], [4] * 3, [1] * 4)
    assert "together: premium (2,), frequency (3,), period (4,). " in message
    options = {"premium": [3], "frequency": [4] * 4}
    message = refusal(refund.residual_value, toy, [60, 61], [0] * 3, **options)
    assert "together: age (2,), rate (3,), premium (1,), frequency (4,). " in message


def test_whole_years_are_integers_even_if_there_are_none():
    assert refund.fictitious_term([], 4).dtype == int


def test_the_value_of_a_fraction_is_a_float_and_is_refused_like_one(toy, same, refusal):
    value = partial(refund.residual_value, toy, 60, 0.04, frequency=4)
    exact = value(premium=[Fraction(33, 10)])
    assert exact.dtype == float
    same(exact, value(premium=[3.3]))
    assert refusal(value, premium=Fraction(1, 4)) == refusal(value, premium=0.25)
