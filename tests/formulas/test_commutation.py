"""Annuities and commutation numbers, against sums written out term by term."""

from functools import partial
from math import prod

import numpy as np
import pytest

from pensionkit import Basis, annuity, pure_endowment
from pensionkit.commutation import commutation_numbers

RATES = [-0.3, -0.005, 0, 0.04, 1.5]
nan = np.nan


def endowment(q, x, rate, n):
    return prod(1 - q.get(y, 1) for y in range(x, x + n)) / (1 + rate) ** n


def summed(q, x, rate, term, wait, m):
    start, stop = endowment(q, x, rate, wait), endowment(q, x, rate, wait + term)
    yearly = sum(endowment(q, x, rate, n) for n in range(wait, wait + term))
    return yearly - (m - 1) / (2 * m) * (start - stop)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("m", [1, 2, 12])
@pytest.mark.parametrize(
    ("term", "wait"), [(None, 0), (None, 3), (0, 0), (1, 0), (5, 2), (30, 1), (2, 30)]
)
def test_annuities(toy, same, rate, m, term, wait):
    q, ages = toy["q"].to_dict(), [58, 61, 73, 74]
    expected = [summed(q, x, rate, 40 if term is None else term, wait, m) for x in ages]
    same(annuity(toy, ages, rate, term=term, deferment=wait, frequency=m), expected)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(("first", "last"), [(58, 74), (61, 63)])
@pytest.mark.parametrize("wait", [0, 2])
def test_more_lives_than_pairs_of_age_and_term(toy, same, rate, first, last, wait):
    random, q = np.random.default_rng(0), toy["q"].to_dict()
    x, n = random.integers(first, last + 1, 2000), random.integers(1, 20, 2000)
    table = [[summed(q, age, rate, term, wait, 4) for term in range(20)] for age in q]
    values = partial(annuity, toy, x, deferment=wait, frequency=4)
    same(values(rate, term=n), np.array(table)[x - 58, n])
    same(values(rate), np.array(table)[x - 58, -1])
    same(values([[rate]], term=n), [np.array(table)[x - 58, n]])
    same(values(rate, term=n, deferment=0 * n + wait), np.array(table)[x - 58, n])


def test_the_default_is_yearly_immediate_and_for_life(same):
    same(annuity(Basis([65, 66, 67], q=[0.2, 0.5, 1]), 65, 0.25), 1 + 0.64 + 0.256)


def test_an_array_of_deferments_keeps_its_shape(toy, same):
    same(annuity(toy, 60, 0.04, deferment=[0]), [annuity(toy, 60, 0.04)])


@pytest.mark.parametrize("rate", RATES)
def test_pure_endowments(toy, same, rate):
    q, terms = toy["q"].to_dict(), [0, 1, 7, 14, 15, 99]
    expected = [[endowment(q, x, rate, n) for n in terms] for x in (60, 74)]
    same(pure_endowment(toy, [[60], [74]], rate, term=terms), expected)


@pytest.mark.parametrize("rates", [[-0.6], [-0.45], [0.9], [-0.6, 0.9]])
def test_short_annuities_keep_their_digits_on_a_long_table(same, rates):
    basis = Basis(range(121), q=[0.001] * 120 + [1])
    expected = [[1 + 0.999 / (1 + rate) for rate in rates]] * 3
    same(annuity(basis, [[0], [60], [110]], rates, term=2), expected)


@pytest.mark.parametrize("rate", RATES)
def test_commutation_numbers(toy, same, rate):
    q, v, ages = toy["q"].to_dict(), 1 / (1 + rate), range(58, 75)
    l = {x: 1000 * endowment(q, 58, 0, x - 58) for x in range(58, 76)}
    table = commutation_numbers(toy, rate, radix=1000, origin=20)
    assert (table.index.name, list(table.index)) == ("age", list(ages))
    assert list(table) == ["l", "D", "N", "C"]
    same(table["l"], [l[x] for x in ages])
    same(table["D"], [v ** (x - 20) * l[x] for x in ages])
    same(table["N"], [sum(v ** (y - 20) * l[y] for y in range(x, 75)) for x in ages])
    same(table["C"], [v ** (x - 19) * (l[x] - l[x + 1]) for x in ages])


def test_commutation_numbers_start_from_100000_and_discount_to_birth(toy, same):
    same(commutation_numbers(toy, 0.04).loc[58, "D"], 100_000 / 1.04**58)
    same(commutation_numbers(toy, 0.04, radix=0.5, origin=58).loc[58, "D"], 0.5)


def test_a_blank_q_is_implied_by_the_active_and_the_disabled(same):
    rates = {"q_active": 0.2, "disability": 0.5, "q_disabled": 0.4, "recovery": 0.1}
    basis = Basis(range(63, 67), q=[nan, nan, 0.5, 1], **rates)
    aa, ai = 0.8 * 0.5, 0.5 * 0.9 * 0.6 / 0.8
    ia, ii = 0.1 * 0.8 * 0.8 / 0.9, 0.6 * 0.9
    l64, l65 = aa + ai, aa * (aa + ai) + ai * (ia + ii)
    same(commutation_numbers(basis, 0, radix=1)["l"], [1, l64, l65, l65 / 2])
    same(annuity(basis, 64, 0), 1 + 1.5 * l65 / l64)


def test_rows_after_the_last_age_are_not_read(same):
    basis = Basis([65, 66, 67], q=[0.2, 1, nan], q_widow=[0.1, 0.1, 1])
    same(annuity(basis, [65, 66], 0), [1.8, 1])


def test_a_cohort_that_dies_out_implies_no_q(refusal):
    rates = {"q_active": [0, 1, 0, 0], "disability": 0, "q_disabled": 0}
    basis = Basis(range(62, 66), q=[nan, nan, nan, 1], **rates)
    assert refusal(annuity, basis, 62, 0) == (
        "nobody is alive at age 64, before q begins: "
        "q_active and q_disabled must stay below 1"
    )


def test_lives_too_few_for_floating_point(refusal, same):
    basis = Basis(range(150), q=0.999)
    assert refusal(annuity, basis, [0, 140], 0.04, term=2) == (
        "so few lives reach the last age that floating point cannot count them: "
        "end the table earlier, with q = 1"
    )
    same(annuity(basis, [100, 140], 0, term=2), [1.001, 1.001])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"radix": 0}, "radix is 0, but must be positive"),
        ({"radix": nan}, "radix is nan, but must be a finite number"),
        ({"radix": [1, 2]}, "radix must be a single number, not [1, 2]"),
        ({"origin": -1}, "origin is -1, but must be a whole number from 0 to 74"),
        ({"origin": 75}, "origin is 75, but must be a whole number from 0 to 74"),
        ({"rate": [0.04]}, "rate must be a single number here, not [0.04]"),
        (
            {"rate": 500},
            "rate is 500, but must be from -0.997714 to 436.502 on so long a table",
        ),
    ],
)
def test_refusals_of_the_table(toy, refusal, options, message):
    assert refusal(commutation_numbers, toy, **{"rate": 0.04} | options) == message


@pytest.mark.parametrize("function", [annuity, pure_endowment])
def test_refusals_of_ages_and_terms(toy, refusal, function):
    for age in 57, 75, 60.5:
        assert refusal(function, toy, age, 0.04, term=1) == (
            f"age is {age}, but must be a whole number from 58 to 74, "
            "the ages of the basis"
        )
    assert refusal(function, toy, 60, 0.04, term=-1) == (
        "term is -1, but must be a whole number of at least 0"
    )
    message = refusal(function, toy, [60, 61], [0.04] * 3, term=[1] * 4)
    assert "together: age (2,), rate (3,), term (4,). " in message


def test_refusals_of_deferments(toy, refusal):
    assert refusal(annuity, toy, 60, 0.04, deferment=-1) == (
        "deferment is -1, but must be a whole number of at least 0"
    )
    message = refusal(annuity, toy, [60, 61], 0.04, deferment=[1] * 3)
    assert "together: age (2,), deferment (3,). " in message
