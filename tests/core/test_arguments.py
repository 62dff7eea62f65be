"""What all the formulas share: broadcasting, refusals, and what they may import."""

from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest

import pensionkit
from pensionkit import annuity, children, disability, exits, refund, survivors
from pensionkit.commutation import commutation_numbers, pure_endowment

# Each takes a basis, an age and a rate.
CAREERS = {
    "individual_rate": exits.individual_rate,
    "exit_values": lambda basis, age, rate, **options: exits.exit_values(
        basis, age, 1, rate, average_rate=0.1, **options
    ),
    "growth_threshold": lambda basis, age, rate, **options: exits.growth_threshold(
        basis, age, 2, rate, **options
    ),
}
PENSIONS = {
    "rational": disability.rational,
    "practical": disability.practical,
    "widow_pension": partial(survivors.widow_pension, status="active"),
    "orphan_pension": partial(survivors.orphan_pension, status="disabled"),
    "child_pension": children.child_pension,
    "evk_child_pension": children.evk_child_pension,
}
FORMULAS = {
    "annuity": annuity,
    "temporary": partial(annuity, term=4, deferment=1),
    "pure_endowment": partial(pure_endowment, term=3),
    "residual_value": partial(refund.residual_value, premium=3.3, frequency=4),
    **CAREERS,
    **PENSIONS,
}
# Each takes a basis and one rate.
TABLES = {
    "commutation_numbers": commutation_numbers,
    "cohort_table": disability.cohort_table,
    "rational_by_restart": disability.rational_by_restart,
    "neutral_age": partial(exits.neutral_age, average_rate=0.05),
    "balancing_rate": lambda basis, rate: exits.balancing_rate(basis, 60, rate),
}


def each(functions):
    return pytest.mark.parametrize("function", functions.values(), ids=functions)


def fields(result):
    return result if isinstance(result, tuple) else (result,)


@each(FORMULAS)
@pytest.mark.parametrize(
    ("ages", "rates"),
    [
        ((), ()),
        ((3,), ()),
        ((), (3,)),
        ((3,), (3,)),
        ((1,), (1,)),
        ((3,), (2, 1)),
        ((3, 1), (2,)),
        ((2, 1), (2, 1)),
        ((1,), (2, 2)),
        ((2, 2), (2,)),
        ((2,), (2, 2)),
        ((2, 1, 2), (3, 1)),
        ((2, 1), (2, 1, 2)),
        ((0,), ()),
        ((), (0,)),
        ((0,), (0,)),
        ((2, 1), (0,)),
    ],
    ids=str,
)
def test_every_layout_gives_what_the_scalars_give(
    recovering, same, function, ages, rates
):
    age = np.array([61, 58, 63, 60])[: np.prod(ages, dtype=int)].reshape(ages)
    rate = np.array([0.04, -0.2, 0, 0.5])[: np.prod(rates, dtype=int)].reshape(rates)
    results = fields(function(recovering, age, rate))
    age, rate = np.broadcast_arrays(age, rate)
    assert {np.shape(result) for result in results} == {age.shape}
    for k in np.ndindex(age.shape):
        scalars = fields(function(recovering, int(age[k]), float(rate[k])))
        assert all(isinstance(scalar, float) for scalar in scalars)
        same([result[k] for result in results], scalars)


def test_terms_and_deferments_broadcast_too(toy, same):
    grid = np.ix_([58, 62], [-0.1, 0.04], [1, 6], [0, 3])
    values = annuity(toy, grid[0], grid[1], term=grid[2], deferment=grid[3])
    cases = zip(*(a.ravel() for a in np.broadcast_arrays(*grid)), strict=True)
    expected = [annuity(toy, x, i, term=n, deferment=k) for x, i, n, k in cases]
    same(values, np.reshape(expected, (2, 2, 2, 2)))


@pytest.mark.parametrize(
    "kind",
    [float, np.uint8, np.int8, np.float16, np.float32, Fraction, Decimal, np.array],
)
def test_any_kind_of_number_will_do(toy, same, kind):
    options = {"term": kind(120), "deferment": kind(2), "frequency": kind(12)}
    expected = annuity(toy, 60, 2.0, deferment=2, frequency=12)
    same(annuity(toy, kind(60), kind(2), **options), expected)


def test_floats_reach_both_ends_of_a_range(toy, same):
    same(annuity(toy, [58.0, 74.0], 0.04, term=[0.0, 1.0]), [0, 1])


def test_any_kind_of_sequence_will_do_and_is_left_unchanged(toy, same):
    ages = np.array([60, 61])
    for sequence in (60, 61), range(60, 62), pd.Series(ages), pd.Index(ages), ages:
        same(annuity(toy, sequence, 0.04), [annuity(toy, x, 0.04) for x in (60, 61)])
    assert ages.tolist() == [60, 61]


@each(FORMULAS)
@pytest.mark.parametrize("wrong", ["evk1980", None, pd.DataFrame({"q": [1]})], ids=type)
def test_a_formula_needs_a_basis(refusal, function, wrong):
    assert refusal(function, wrong, 60, 0.04) == (
        f"basis must be a Basis, not a {type(wrong).__name__}: "
        "make one with load_basis(...) or Basis(...)"
    )


@each(TABLES)
def test_a_table_needs_a_basis_and_a_rate(toy, refusal, function):
    assert refusal(function, "evk1980", 0.04).startswith(
        "basis must be a Basis, not a s"
    )
    assert refusal(function, toy, "4%") == (
        "rate must be a number or an array of numbers, not '4%'"
    )


@each(FORMULAS)
def test_bad_rates(toy, refusal, function):
    for rate in -1, -1.5, np.inf, np.nan:
        assert refusal(function, toy, 60, [0.04, rate, -7]) == (
            f"rate is {rate}, but must be finite and above -1 (-100 %)"
        )
    assert refusal(function, toy, 60, [0.04, 1e100]).startswith("rate is 1e+100, but")


@each(FORMULAS)
def test_what_is_not_a_number(toy, refusal, function):
    odd = [Fraction(60), "61"], [Fraction(60), True], [10**400], [{}], [60, [61]]
    for value in "60", None, True, 60j, [60, None], *odd:
        ending = f"must be a number or an array of numbers, not {value!r}"
        assert refusal(function, toy, value, 0.04) in (
            f"age {ending}",
            f"entry_age {ending}",
        )
        assert refusal(function, toy, 60, value) == f"rate {ending}"


@each({"annuity": annuity} | PENSIONS)
def test_bad_frequencies(toy, refusal, function):
    for m in 0, 1.5, np.inf, np.nan:
        assert refusal(function, toy, 60, 0.04, frequency=m) == (
            f"frequency is {m}, but must be a whole number of at least 1"
        )
    assert refusal(function, toy, 60, 0.04, frequency=[1, 2]) == (
        "frequency must be a single number, not [1, 2]"
    )


@each(CAREERS | PENSIONS)
def test_bad_retirement_ages(toy, refusal, function):
    for age in 57, 75, 64.5:
        assert refusal(function, toy, 60, 0.04, retirement_age=age) == (
            f"retirement_age is {age}, but must be a whole number from 58 to 74, "
            "the ages of the basis"
        )


def test_a_count_that_would_overflow(toy, same, refusal):
    same(annuity(toy, 60, 0.04, term=1e9), annuity(toy, 60, 0.04))
    assert refusal(annuity, toy, 60, 0.04, term=10**9 + 1) == (
        "term is 1000000001, but must be a whole number from 0 to 1000000000"
    )
    assert refusal(annuity, toy, 60, 0.04, term=[1e9, -1]) == (
        "term is -1, but must be a whole number of at least 0"
    )


def test_the_range_of_rates_depends_on_the_length_of_the_table(same, refusal):
    basis = pensionkit.Basis(range(100), q=[0] * 99 + [1])
    same(annuity(basis, 0, [-0.988, 89], term=1), [1, 1])
    for rate in -0.989, 89.1:
        assert refusal(annuity, basis, 0, [89, -0.988, rate]) == (
            f"rate is {rate}, but must be from -0.988891 to 89.0171 on so long a table"
        )
    same(annuity(basis, 99, 1e150), 1)
    same(commutation_numbers(pensionkit.Basis([0], q=1), 1e150).loc[0, "D"], 100_000)


@pytest.mark.parametrize("arrears", [False, True])
def test_a_flag_may_be_numpys(arrears):
    value = partial(annuity, pensionkit.load_basis("example"), 65, 0.02)
    assert value(arrears=np.bool_(arrears)) == pytest.approx(value() - arrears)
