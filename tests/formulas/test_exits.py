"""Féraud's reserves and rules, against his formulas in commutation numbers."""

from math import prod

import numpy as np
import pytest

from pensionkit import Basis, InputError, exits

RATES = [-0.05, 0, 0.04]


def squares(years):
    return years**2 / 50


PLANS = [{}, {"pension": squares, "retirement_age": 68}]


def paper(basis, x, rate, pension=lambda years: years / 60, retirement_age=65):
    """E(m), ä(m), the pension's value at retirement for m years, n and c(x)."""
    q, n = basis["q"].to_dict(), retirement_age - x
    D = [prod(1 - q[x + k] for k in range(t)) / (1 + rate) ** t for t in range(75 - x)]
    a = [sum(D[:m]) for m in range(n + 1)]
    value = [pension(m) * sum(D[n:]) / D[n] for m in range(n + 1)]
    return D, a, value, n, value[n] * D[n] / a[n]


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("gamma", [0, 0.07])
@pytest.mark.parametrize("x", [58, 61, 64])
def test_reserves_and_rules(toy, same, plan, rate, gamma, x):
    E, a, value, n, c = paper(toy, x, rate, **plan)
    same(exits.individual_rate(toy, x, rate, **plan), c)
    gift = value[n] * E[n] - gamma * a[n]
    for m in range(n + 1):
        wp = value[n] * E[n] / E[m] - gamma * sum(E[m:n]) / E[m]
        wr = gamma * a[m] / E[m]
        expected = exits.ExitValues(
            prospective=wp,
            retrospective=wr,
            individual=wr + gift / E[m] * a[m] / a[n],
            linear=c * a[n] / E[n] * m / n,
            gift_at_retirement=wp + gift * (m / n / E[n] - 1 / E[m]),
            gift_at_exit=wp + gift / E[m] * (m / n - 1),
            accrued=value[m] * E[n] / E[m],
        )
        same(exits.exit_values(toy, x, m, rate, average_rate=gamma, **plan), expected)


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("entrants", [None, [3, 0, 0.5]])
def test_the_balancing_rate_leaves_no_gift_in_total(toy, same, plan, entrants):
    ages, options = [58, 60, 63], {"entrants": entrants} if entrants else {}
    gammas = exits.balancing_rate(toy, ages, RATES, **options, **plan)
    for rate, gamma in zip(RATES, gammas, strict=True):
        careers = [paper(toy, x, rate, **plan) for x in ages]
        gifts = [(c - gamma) * a[n] for _, a, _, n, c in careers]
        same(np.dot(gifts, entrants or [1, 1, 1]), 0)


def test_one_entrant_balances_at_his_own_rate(toy, same):
    same(exits.balancing_rate(toy, 60, 0.04), paper(toy, 60, 0.04)[-1])
    assert exits.balancing_rate(toy, [58, 60], [[0], [0.04]]).shape == (2, 1)


@pytest.mark.parametrize(
    "plan", PLANS
)  # c rises with age in one, and falls in the other
@pytest.mark.parametrize("x", [58, 61, 63])
def test_the_neutral_age_is_interpolated(make_basis, same, plan, x):
    basis = make_basis(q=[0.02] * 16 + [1])
    low, high = (paper(basis, y, 0.04, **plan)[-1] for y in (x, x + 1))
    gamma = 0.7 * low + 0.3 * high
    same(exits.neutral_age(basis, 0.04, average_rate=gamma, **plan), x + 0.3)


@pytest.mark.parametrize(("gamma", "age"), [(1, 61), (2, 63), (4, 64)])
def test_a_neutral_age_that_is_whole(gamma, age):
    basis = Basis(range(61, 66), q=[0, 0, 0, 0, 1])  # c is 4 / years of service
    assert exits.neutral_age(basis, 0, average_rate=gamma, pension=lambda _: 4) == age


@pytest.mark.parametrize("plan", PLANS)
def test_c3_stands_still_at_the_growth_threshold(toy, same, plan):
    years = np.arange(1, plan.get("retirement_age", 65) - 58 + 1)
    thresholds = exits.growth_threshold(toy, 58, years, 0.04, **plan)
    assert np.isinf(thresholds[0])
    assert np.isfinite(thresholds[-1])
    for m, threshold in zip(years, thresholds, strict=True):
        gamma = min(threshold, 1e3)
        values = exits.exit_values(
            toy, 58, [m - 1, m], 0.04, average_rate=gamma, **plan
        )
        before, after = values.gift_at_exit
        if np.isfinite(threshold):
            same(after, before)
        else:
            assert after > before


def test_no_threshold_where_c3_does_not_depend_on_gamma():
    basis = Basis(range(20, 66), q=[0] * 45 + [1])
    assert np.isposinf(exits.growth_threshold(basis, 20, range(1, 46), 0)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"entry_age": 57},
            "entry_age is 57, but must be a whole number from 58 to 64: "
            "in the basis, and before retirement at 65",
        ),
        (
            {"entry_age": 65},
            "entry_age is 65, but must be a whole number from 58 to 64: "
            "in the basis, and before retirement at 65",
        ),
        ({"service": -1}, "service is -1, but must be a whole number of at least 0"),
        (
            {"entry_age": [58, 60], "service": 6},
            "service is 6, but must be from 0 to 5: "
            "a member who enters at 60 retires at 65",
        ),
        ({"average_rate": -0.1}, "average_rate is -0.1, but must be zero or more"),
        ({"average_rate": np.nan}, "average_rate is nan, but must be a finite number"),
        ({"pension": lambda n: -n}, "pension is -5, but must be zero or more"),
        ({"pension": lambda n: np.inf}, "pension is inf, but must be a finite number"),
        (
            {"pension": 0.75},
            "pension is 0.75, but must be a function of the years of service, "
            "such as lambda years: years / 60",
        ),
        (
            {"pension": lambda n: [1, 2, 3]},
            "pension gave the shape (3,) for years of shape (), "
            "but must give one amount for each",
        ),
    ],
)
def test_refusals_of_exit_values(toy, refusal, options, message):
    usual = {"entry_age": 60, "service": 2, "rate": 0.04, "average_rate": 0.1}
    assert refusal(exits.exit_values, toy, **usual | options) == message


@pytest.mark.parametrize("pension", [lambda n: min(n, 3), lambda: 1])
def test_a_pension_formula_must_take_an_array(toy, refusal, pension):
    message = refusal(exits.individual_rate, toy, [58, 60], 0.04, pension=pension)
    assert message.startswith(
        "pension must accept an array of years of service (use np.minimum for min, "
        "and np.where for if), but it raised: "
    )


def test_shapes_are_named_as_the_caller_names_them(toy, refusal):
    x, rate = [58, 60], [0.04] * 3
    message = refusal(exits.individual_rate, toy, x, rate)
    assert "together: entry_age (2,), rate (3,). " in message
    message = refusal(exits.balancing_rate, toy, x, 0.04, entrants=[1] * 3)
    assert "together: entry_ages (2,), entrants (3,). " in message
    message = refusal(exits.exit_values, toy, x, [1] * 4, rate, average_rate=[0] * 5)
    assert "entry_age (2,), service (4,), rate (3,), average_rate (5,). " in message


@pytest.mark.parametrize(
    ("entrants", "message"),
    [
        ([1, -1], "entrants is -1, but must be zero or more"),
        (np.inf, "entrants is inf, but must be a finite number"),
        (0, "entrants are 0 at every age, but at least one must enter"),
    ],
)
def test_refusals_of_entrants(toy, refusal, entrants, message):
    assert refusal(exits.balancing_rate, toy, [58, 60], 0, entrants=entrants) == message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rate": [0, 0]}, "rate must be a single number here, not [0, 0]"),
        ({"average_rate": [1]}, "average_rate must be a single number, not [1]"),
        (
            {"average_rate": 4.5},
            "average_rate is 4.5, but a neutral age needs one within the individual "
            "rates, from 1 to 4",
        ),
        (
            {"retirement_age": 61},
            "average_rate is 2, but a neutral age needs one within the individual "
            "rates, of which none exists",
        ),
    ],
)
def test_refusals_of_the_neutral_age(refusal, options, message):
    basis = Basis(range(61, 66), q=[0, 0, 0, 0, 1])
    usual = {"rate": 0, "average_rate": 2, "pension": lambda _: 4}
    assert refusal(exits.neutral_age, basis, **usual | options) == message


def test_growth_needs_a_year_of_service(toy, refusal):
    assert refusal(exits.growth_threshold, toy, 60, 0, 0.04) == (
        "service is 0, but must be a whole number of at least 1"
    )


def test_sixtieths_takes_a_list_and_refuses_negative_service():
    assert exits.sixtieths([0, 30]).tolist() == [0, 0.5]
    with pytest.raises(InputError, match=r"^years is -5"):
        exits.sixtieths(-5)
