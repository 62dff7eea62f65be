"""The kinds of case in which actuarial code goes wrong, each with its right value."""

import numpy as np
import pandas as pd
import pytest

from pensionkit import annuity, load_basis, tables

Q = pd.Series(1 - np.exp(-5e-4 - 2e-5 * 1.09 ** np.arange(131)), name="q")


def table(first=0, last=130):
    return load_basis(Q.loc[first:last].rename_axis("age").to_frame())


def survival(age):
    """The chance of living 1, 2, ... more years."""
    return np.cumprod(1 - Q.loc[age:].to_numpy())


@pytest.mark.parametrize("rate", [0.0, -0.005])
def test_interest_of_zero_and_below(same, rate):
    p = survival(65)
    expected = 1 + p @ (1 + rate) ** -np.arange(1.0, len(p) + 1)
    same(tables(table(), rate, frequency=1).loc[65, "annuity"], expected)
    assert np.isfinite(tables(load_basis("example"), rate).loc[65]).all()


def test_without_interest_the_annuity_is_one_plus_the_curtate_expectation(same):
    deaths = -np.diff([1, *survival(40), 0])
    same(annuity(table(), 40, 0), 1 + deaths @ np.arange(len(deaths)))


def test_a_table_that_starts_at_20(same):
    same(tables(table(first=20), 0.03), tables(table(), 0.03).loc[20:])


@pytest.mark.parametrize("last", [90, 129])
def test_a_shorter_table_agrees_wherever_it_defines_the_value(same, last):
    ages = np.arange(last + 1)
    short, long = (
        annuity(basis, ages, 0.03, term=last + 1 - ages, frequency=12)
        for basis in (table(last=last), table())
    )
    same(short, long)


def test_a_last_q_below_one_keeps_the_last_payment(same):
    frame = tables(table(last=90), 0.03, frequency=1)
    same(frame.loc[90:, "annuity"], [1 + (1 - Q[90]) / 1.03, 1])
    assert "closed with q = 1 at 91" in frame.attrs["notices"][0]


@pytest.mark.parametrize("age", [-1, 19, 92])
def test_an_age_outside_the_table(refusal, age):
    assert "from 20 to 91" in refusal(annuity, table(20, 90), age, 0.03)


def test_a_term_past_the_end(same):
    basis = table(last=90)
    same(annuity(basis, 80, 0.03, term=500), annuity(basis, 80, 0.03))


def test_monthly_one_year_before_retirement(same):
    basis = load_basis("example")
    p = (1 - basis["q_active"][64]) * (1 - basis["disability"][64])
    same(tables(basis, 0.03).loc[64, "active_annuity"], 13 / 24 + 11 / 24 * p / 1.03)
    monthly = annuity(table(), 64, 0.03, term=1, frequency=12)
    same(monthly, 13 / 24 + 11 / 24 * (1 - Q[64]) / 1.03)


@pytest.mark.parametrize("rate", [-0.005, 0.0, 0.05])
def test_monthly_and_deferred(same, rate):
    basis, years = table(), np.arange(120)
    deferred = annuity(basis, 30, rate, deferment=years, frequency=12)
    temporary = annuity(basis, 30, rate, term=years, frequency=12)
    assert deferred.min() >= 0
    same(temporary + deferred, np.full(120, annuity(basis, 30, rate, frequency=12)))


ACTIVE = "active_annuity retirement_pension disability_pension "
FAMILY = "child_pension widow_active widow_disabled orphan_active orphan_disabled "
# A widow's instalments between a death in mid-year and the year's end make up for the
# later ones exactly, so that without the prorata their frequency does not matter.
NO_WIDOWS = "child_pension orphan_active orphan_disabled "


@pytest.mark.parametrize(
    ("option", "changed"),
    [
        ({"frequency": 4}, "annuity " + ACTIVE + NO_WIDOWS),
        ({"retirement_age": 62}, ACTIVE + FAMILY),
        ({"prorata": True}, FAMILY),
    ],
)
def test_every_option_changes_what_it_should(option, changed):
    basis = load_basis("example")
    before, after = (tables(basis, 0.03, **o).loc[40].dropna() for o in ({}, option))
    assert set(before.index[(before - after).abs() > 1e-9]) == set(changed.split())
