"""The month-by-month engine: its independence, its own sums, and the formulas."""

import ast
import inspect
from math import log

import numpy as np
import pandas as pd
import pytest

from pensionkit import (
    Basis,
    annuity,
    children,
    disability,
    exits,
    refund,
    survivors,
)
from pensionkit import _monthly as monthly
from pensionkit._monthly import follow, lump_sum, pension, prorata

RATES = np.array([-0.05, 0, 0.04])
STATUSES = ["active", "disabled", "retired"]


@pytest.fixture(scope="module", params=range(3))
def rough(make_basis, request):
    """A random basis. Its wives are a whole age at the year's end."""
    own = {"married_disabled": 0.35, "children_disabled": np.linspace(2, 1, 17)}
    basis = make_basis(request.param, **own)
    return basis.replace(widow_age=basis["widow_age"] // 1 + 0.5)


def three(table, rate, m):
    paid = pension(table["paid"], rate, m)
    return paid, paid + prorata(table["new"], rate, m), lump_sum(table["new"], rate)


def six(life, rate, m):
    a, d, retired = life["active"], life["disabled"], life["retired"]
    numbers = a * ~retired, a * retired, d, (a + d) * retired, d * ~retired
    return [pension(n, rate, m) for n in (*numbers, d + a * retired)]


def test_the_engine_shares_nothing_but_the_public_face_of_the_basis():
    nodes = list(ast.walk(ast.parse(inspect.getsource(monthly))))
    imported = {
        f"{getattr(node, 'module', '')}:{alias.name}"
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    assert not any(getattr(node, "level", 0) for node in nodes)
    ours = {name for name in imported if "pensionkit" in name}
    assert ours == {"pensionkit:Basis", "pensionkit:InputError"}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert {name for name in attributes if name.startswith("_")} == {"__name__"}


@pytest.mark.parametrize("status", STATUSES)
def test_everybody_is_somewhere(recovering, same, status):
    life = follow(recovering, 59, status)
    deaths = life["deaths_active"] + life["deaths_disabled"]
    dead = deaths.cumsum().shift(fill_value=0)
    same(life["active"] + life["disabled"] + dead, np.ones(16 * 12 + 1))
    assert life.drop(columns="retired").min().min() > -1e-15


def test_small_steps_converge_on_the_integral(same):
    qa, i, qi = 0.2, 0.3, 0.5
    basis = Basis([64, 65], q=[0, 1], q_active=qa, disability=i, q_disabled=qi)
    # The integral over s of i·(1 − s·qa)·(1 − qi)/(1 − s·qi), from 0 to 1.
    exact = i * (1 - qi) / qi * (qa - (1 - qa / qi) * log(1 - qi))
    errors = [follow(basis, 64, steps=n)["disabled"][1.0] - exact for n in (12, 120)]
    assert abs(errors[0]) < 1e-4
    same(errors[0] / errors[1], 100, rel=0.01)


@pytest.mark.parametrize("m", [1, 4, 12])
def test_annuities_differ_by_the_known_factors(rough, same, m):
    """With deaths spread evenly, ä(m) = α·ä − β exactly."""
    i, life = 0.04, follow(rough, 60, "retired")
    d, im, dm = i / (1 + i), m * ((1 + i) ** (1 / m) - 1), m * (1 - (1 + i) ** (-1 / m))
    expected = (i * d * annuity(rough, 60, i) - (i - im)) / (im * dm)
    same(pension(life["active"], i, m), expected)


def test_monthly_formulas_are_exact_without_interest(rough, same):
    life = follow(rough, 60, "retired")
    first_years = life["active"] * (life.index < 4)
    same(pension(life["active"], 0), annuity(rough, 60, 0, frequency=12))
    same(pension(first_years, 0), annuity(rough, 60, 0, term=4, frequency=12))
    for status in "retired", "disabled":
        values = survivors.orphan_pension(rough, 60, 0, status=status, frequency=12)
        same(three(monthly.orphans(rough, follow(rough, 60, status)), 0, 12), values)
    values = children.child_pension(rough, 65, 0, frequency=12)
    same(three(monthly.children(rough, follow(rough, 65)), 0, 12), values)


@pytest.mark.parametrize(("x", "end"), [(58, 65), (61, 68), (63, 63)])
class TestYearlyPaymentsWithEventsAtMidYear:
    """In one step a year, every formula is exact."""

    def test_both_models(self, rough, same, x, end):
        basis = rough.replace(recovery=0.03)
        for model, followed in [
            (disability.rational, basis),
            (disability.practical, monthly.without_recovery(basis, end)),
        ]:
            life = follow(followed, x, steps=1, retirement_age=end)
            same(six(life, RATES, 1), model(basis, x, RATES, retirement_age=end))

    @pytest.mark.parametrize("status", STATUSES)
    def test_widows_and_orphans(self, rough, same, x, end, status):
        basis = rough.replace(recovery=0.03)
        netted = monthly.without_recovery(basis, end)
        life = follow(netted, x, status, steps=1, retirement_age=end)
        options = {"status": status, "retirement_age": end}
        widows = survivors.widow_pension(basis, x, RATES, **options)
        same(three(monthly.widows(netted, life), RATES, 1), widows)
        orphans = survivors.orphan_pension(basis, x, RATES, end_age=25, **options)
        same(three(monthly.orphans(netted, life, 25), RATES, 1), orphans)

    def test_children(self, rough, same, x, end):
        basis = rough.replace(recovery=0.03)
        netted = monthly.without_recovery(basis, end)
        life = follow(netted, x, steps=1, retirement_age=end)
        new = children.child_pension(basis, x, RATES, retirement_age=end)
        same(three(monthly.children(netted, life), RATES, 1), new)
        old = children.evk_child_pension(basis, x, RATES, retirement_age=end)
        same(three(monthly.children_at_award(netted, life), RATES, 1)[1], old)


def test_feraud_reserves(rough, same):
    life = follow(rough, 58, "retired")
    alive, years = life["active"], life.index

    def worth(start, stop):
        """At the exit, after 3 years, for each member who is still there."""
        paid = alive * (start <= years) * (years < stop)
        return pension(paid, RATES, 1) * (1 + RATES) ** 3 / alive[3.0]

    values = exits.exit_values(rough, 58, 3, RATES, average_rate=0.07)
    same(values.retrospective, 0.07 * worth(0, 3))
    same(values.prospective, 7 / 60 * worth(7, 99) - 0.07 * worth(3, 7))
    same(values.individual, 7 / 60 * worth(7, 99) / worth(0, 7) * worth(0, 3))


@pytest.mark.parametrize(("premium", "m"), [(5.55, 4), (7.7, 12), (3.4, 3)])
def test_the_tariff_and_its_residual_make_up_the_refund(rough, same, premium, m):
    """Exact if refunds wait for the year's end, and the last falls in year k."""
    life = follow(rough, 60, "retired")
    due = monthly.refunds(life, premium, m)
    exact = (due / 1.04 ** (life["age"] - 59)).sum()
    deaths = life.groupby("age")["deaths_active"].sum().to_numpy()
    t = np.arange(1, len(deaths) + 1)
    tariff = refund.fictitious_refund(premium, m, t) * deaths @ 1.04**-t
    residual = refund.residual_value(rough, 60, 0.04, premium=premium, frequency=m)
    assert residual > 1e-4
    same(tariff + residual, exact)


def test_monthly_formulas_are_close_on_a_smooth_basis(same):
    """Leaving out or doubling a term of 11/24 or 1/24 would move each by far more."""
    ages = np.arange(40, 111)
    q = np.append(0.002 * 1.09 ** (ages[:-1] - 40), 1)
    rates = {"q_active": q, "disability": q / 2, "q_disabled": 0.03, "q_widow": q}
    family = {"married": 0.8, "widow_age": np.maximum(ages - 3.3, 40), "children": 1}
    basis = Basis(ages, q=q, child_age=12.2, **rates, **family)
    life, case = follow(basis, 45), (basis, 45, 0.02)
    for followed, values in [
        (monthly.widows, survivors.widow_pension(*case, status="active", frequency=12)),
        (
            monthly.orphans,
            survivors.orphan_pension(*case, status="active", frequency=12),
        ),
        (monthly.children, children.child_pension(*case, frequency=12)),
    ]:
        same(values, three(followed(basis, life), 0.02, 12), rel=1e-3)


def test_children_past_the_end_age_get_nothing(toy):
    basis = toy.replace(child_age=20)
    life = follow(basis, 60)
    for followed in monthly.orphans, monthly.children_at_award:
        assert not followed(basis, life).to_numpy().any()


def test_wives_at_either_end_of_their_table(same, refusal):
    basis = Basis([69, 70, 71], q=1, married=1, q_widow=[np.nan, 0.5, 1])
    life = follow(basis, 69, "retired", steps=1)
    for age, alive in (70, 0.5 / 0.75), (71.9, 0):
        same(monthly.widows(basis.replace(widow_age=age), life)["paid"][1.0], alive)
    assert refusal(monthly.widows, basis.replace(widow_age=69), life) == (
        "q_widow is blank at age 69, but is needed there"
    )


def test_refusals(toy, recovering, refusal):
    life, whole = follow(toy, 60), "but must be a whole number from"
    number = life["active"]
    for message, *call in [
        ("basis must be a Basis, not a str", follow, "evk1980", 60),
        ("basis must be a Basis, not a str", monthly.without_recovery, "evk1980"),
        ("status is 'dead': use 'active'", follow, toy, 60, "dead"),
        (f"age is 57, {whole} 58 to 74", follow, toy, 57),
        (f"age is [60], {whole} 58 to 74", follow, toy, [60]),
        (f"retirement_age is 65, {whole} 70 to 74", follow, toy, 70),
        (f"end_age is 0, {whole} 1 to 200", monthly.orphans, toy, life, 0),
        ("frequency is 5, but must divide the 12 steps", pension, number, 0, 5),
        ("rate must be a finite number above -1, not -1", pension, number, -1),
        ("rate must be a finite number above -1, not '4%'", lump_sum, number, "4%"),
        ("premium is 0, but must be finite and above 0", monthly.refunds, life, 0),
        ("the basis has recovery: use", monthly.children_at_award, recovering, life),
    ]:
        assert refusal(*call).startswith(message)
    blank = toy.replace(q_active=toy["q_active"].where(toy.age < 63))
    assert refusal(follow, blank, 60) == (
        "q_active is blank at age 63, but is needed there"
    )
    assert refusal(pension, pd.Series([1.0]), 0).startswith("a table needs two steps")
