"""Relations that must hold on any basis, tried on seeded random ones."""

from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pensionkit import Basis, annuity, children, disability, exits, refund, survivors
from pensionkit.commutation import commutation_numbers

RATES = np.array([-0.3, -0.005, 0, 0.04, 0.5])[:, None]
STATUSES = np.array(["active", "disabled", "retired"])[:, None, None]


@pytest.fixture(params=range(12))
def random(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def basis(make_basis, random):
    first, last = random.integers(40, 62), random.integers(66, 100)
    return make_basis(random, first, last)


@pytest.fixture
def ages(basis):
    return np.arange(basis.first_age, 66)


@pytest.fixture
def m(random):
    return int(random.choice([1, 2, 3, 4, 12, 365]))


@pytest.fixture
def with_recovery(basis, random):
    return basis.replace(recovery=random.uniform(0, 0.7, len(basis.age)))


def test_the_models_agree_when_nobody_recovers(basis, ages, m, same):
    rational = disability.rational(basis.replace(recovery=0), ages, RATES, frequency=m)
    same(disability.practical(basis, ages, RATES, frequency=m), rational)
    by_columns = disability.from_commutation(disability.cohort_table(basis, 0.04))
    same(by_columns.T, disability.rational(basis, ages, 0.04), rel=1e-9, abs=1e-10)


def test_the_models_agree_at_the_first_age(with_recovery, m, same):
    case = with_recovery, with_recovery.first_age, RATES
    same(
        disability.practical(*case, frequency=m),
        disability.rational(*case, frequency=m),
    )


@pytest.mark.parametrize("model", [disability.rational, disability.practical])
def test_equal_mortalities_give_the_total(with_recovery, ages, m, same, model):
    q = with_recovery["q"]
    basis = with_recovery.replace(q_active=q, q_disabled=q)
    values = model(basis, ages, RATES, frequency=m)
    total = partial(annuity, basis, ages, RATES, frequency=m)
    same(values.active_annuity + values.disability_pension, total(term=65 - ages))
    same(values.retirement_pension, total(deferment=65 - ages))


@pytest.mark.parametrize("pension", [survivors.widow_pension, survivors.orphan_pension])
def test_equal_mortalities_make_the_status_irrelevant(basis, ages, m, same, pension):
    basis = basis.replace(q_active=basis["q"], q_disabled=basis["q"])
    for active, disabled, retired in pension(
        basis, ages, RATES, status=STATUSES, frequency=m
    ):
        same(active, retired)
        same(disabled, retired)


@pytest.mark.parametrize(
    "pension",
    [
        partial(survivors.widow_pension, status=STATUSES),
        partial(survivors.orphan_pension, status=STATUSES),
        children.child_pension,
    ],
    ids=["1984 (4), widows", "1984 (4), orphans", "1988 (12)"],
)
def test_the_prorata_is_half_an_instalment(basis, ages, m, same, pension):
    values = pension(basis, ages, RATES, frequency=m)
    same(values.with_prorata, values.without_prorata + values.lump_sum / (2 * m))


def test_the_frequency_matters_to_orphans_but_not_to_widows(basis, ages, same):
    def value(pension, m):
        return pension(basis, ages, 0.04, status=STATUSES, frequency=m).without_prorata

    widows, orphans = survivors.widow_pension, survivors.orphan_pension
    same(value(widows, 12), value(widows, 1))
    assert (value(orphans, 12) > value(orphans, 1)).all()


def career(basis, random, rate):
    """Every year of one career, at average rates on both sides of the member's own."""
    x = random.integers(basis.first_age, 63)
    gamma = exits.individual_rate(basis, x, rate) * np.array([[0], [0.5], [2], [50]])
    return exits.exit_values(basis, x, np.arange(1, 65 - x), rate, average_rate=gamma)


@pytest.mark.parametrize("rate", [-0.4, *RATES.ravel()])
def test_w_and_c3_lie_between_the_reserves_at_any_rate(basis, random, rate):
    values = career(basis, random, rate)
    for rule in values.individual, values.gift_at_exit:
        share = (rule - values.retrospective) / (
            values.prospective - values.retrospective
        )
        assert ((share > 0) & (share < 1)).all()


@pytest.mark.parametrize("rate", [-0.005, 0, 0.04, 0.5])
def test_c3_is_positive_and_nearer_the_contributions_if_vp_is_at_most_1(
    basis, random, rate
):
    assert ((1 - basis["q"]) / (1 + rate) <= 1).all()
    values = career(basis, random, rate)
    assert (values.gift_at_exit > 0).all()
    gaps = values.gift_at_exit - values.retrospective
    assert (abs(gaps) < abs(values.individual - values.retrospective)).all()


def test_c3_can_be_negative_if_vp_is_above_1():
    basis = Basis(range(20, 66), q=[0] * 45 + [1])
    values = exits.exit_values(basis, 20, 5, -0.02, average_rate=0.1)
    assert values.gift_at_exit < 0 < values.individual


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.fractions(Fraction(1, 100), 60, max_denominator=730), st.integers(1, 365))
def test_the_residual_lies_between_0_and_an_eighth(premium, m):
    U = refund.residual(premium, m)
    assert 0 <= U <= Fraction(1, 8)
    assert float(U) <= refund.largest_residual(m) + 1e-16
    assert refund.residual(premium + 7, m) == U


def test_the_radix_does_not_matter(with_recovery, random, same):
    basis, radix = with_recovery, 10 ** random.uniform(-3, 9)
    table = commutation_numbers(basis, 0.04, radix=radix, origin=random.integers(60))
    same(table["N"] / table["D"], annuity(basis, basis.age, 0.04))
    same(annuity(Basis(basis.age, l=table["l"]), 65, 0.04), annuity(basis, 65, 0.04))
    usual, scaled = (
        disability.from_commutation(disability.cohort_table(basis, 0.04, radix=lives))
        for lives in (100_000, radix)
    )
    same(scaled, usual, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize(
    "function",
    [
        annuity,
        disability.rational,
        disability.practical,
        partial(survivors.widow_pension, status="active"),
        partial(survivors.orphan_pension, status="disabled"),
        children.child_pension,
        children.evk_child_pension,
    ],
)
def test_an_array_gives_what_the_scalars_give(
    with_recovery, ages, random, same, function
):
    x, rates = random.choice(ages, 4), random.uniform(-0.05, 0.1, 4)
    scalars = [function(with_recovery, *case) for case in zip(x, rates, strict=True)]
    same(function(with_recovery, x, rates), np.transpose(scalars))
