"""The model of the notebook month_by_month: its own sums, and the formulas."""

import ast
from functools import partial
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
    fund,
    refund,
    survivors,
)

RATES = np.array([-0.05, 0, 0.04])
STATUSES = ["active", "disabled", "retired"]
AS_THE_PAPERS = "payment date"  # the rule for a child's birthday in their formulas


@pytest.fixture(scope="module", params=range(3))
def rough(make_basis, request):
    """A random basis. Its wives are a whole age at the year's end.

    The first has no children at exact ages, the second has them beside another series
    for mid-year, and the third has them alone.
    """
    married = np.where(np.arange(17) == 4, np.nan, 0.35)
    own = {"married_disabled": married, "children_disabled": np.linspace(2, 1, 17)}
    exact = {"children_exact": 1.5 + np.sin(np.arange(17))}
    more = [{}, exact, exact | {"children": None}][request.param]
    basis = make_basis(request.param, **own, **more)
    return basis.replace(widow_age=basis["widow_age"] // 1 + 0.5)


@pytest.fixture(scope="module")
def smooth():
    ages = np.arange(40, 111)
    q = np.append(0.002 * 1.09 ** (ages[:-1] - 40), 1)
    rates = {"q_active": q, "disability": q / 2, "q_disabled": 0.03, "q_widow": q}
    family = {"married": 0.8, "widow_age": np.maximum(ages - 3.3, 40), "children": 1}
    return Basis(ages, q=q, child_age=12.2, **rates, **family)


def test_the_model_uses_nothing_of_the_package(monthly):
    nodes = list(ast.walk(ast.parse(monthly.model_source)))
    assert not [n for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
    imported = {
        alias.asname or alias.name
        for statement in ast.parse(monthly.imports_source).body
        for alias in statement.names
    }
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert used & imported == {"np", "pd"}


@pytest.mark.parametrize("status", STATUSES)
def test_everybody_is_somewhere(monthly, recovering, same, status):
    life = monthly.follow(recovering, 59, status)
    deaths = life["deaths_active"] + life["deaths_disabled"]
    dead = deaths.cumsum().shift(fill_value=0)
    same(life["active"] + life["disabled"] + dead, np.ones(16 * 12))
    same(deaths.sum(), 1)
    assert life.drop(columns="retired").min().min() > -1e-15


def test_small_steps_converge_on_the_integral(monthly, same):
    qa, i, qi = 0.2, 0.3, 0.5
    basis = Basis([64, 65], q=[0, 1], q_active=qa, disability=i, q_disabled=qi)
    # The integral over s of i·(1 − s·qa)·(1 − qi)/(1 − s·qi), from 0 to 1.
    exact = i * (1 - qi) / qi * (qa - (1 - qa / qi) * log(1 - qi))
    lives = (monthly.follow(basis, 64, steps=n) for n in (12, 120))
    errors = [life.loc[65, "disabled"] - exact for life in lives]
    assert abs(errors[0]) < 1e-4
    same(errors[0] / errors[1], 100, rel=0.01)


def test_a_month_is_a_fine_enough_step(monthly, smooth, same):
    def values(steps):
        life = monthly.follow(smooth, 55, steps=steps)
        numbers = (
            life["disabled"] * ~life["retired"],
            monthly.widows(smooth, life)["paid"],
            monthly.orphans(smooth, life, 12, "paid whole")["paid"],
        )
        return [monthly.pension(number, 0.04) for number in numbers]

    same(values(12), values(120), rel=2e-5)


def test_the_illustrative_life_table(monthly):
    """Bowers and others at 6 %, from testActuarialMathematics.R: see test_textbook."""
    x, c = np.arange(20, 131), 10**0.04
    basis = Basis(x, l=np.exp(-0.0007 * x - 0.00005 * c**x / np.log(c)))
    life = monthly.follow(basis, 60, "retired")
    assert f"{monthly.pension(life['active'], 0.06):.5f}" == "10.68036"


@pytest.mark.parametrize("m", [1, 4, 12])
def test_annuities_differ_by_the_known_factors(monthly, rough, same, m):
    """With deaths spread evenly, ä(m) = α·ä − β exactly."""
    i, life = 0.04, monthly.follow(rough, 60, "retired")
    d, im, dm = i / (1 + i), m * ((1 + i) ** (1 / m) - 1), m * (1 - (1 + i) ** (-1 / m))
    expected = (i * d * annuity(rough, 60, i) - (i - im)) / (im * dm)
    same(monthly.pension(life["active"], i, m), expected)


def test_monthly_formulas_are_exact_without_interest(monthly, rough, same):
    life = monthly.follow(rough, 60, "retired")
    first_years = life["active"] * (life.index < 64)
    same(monthly.pension(life["active"], 0), annuity(rough, 60, 0, frequency=12))
    same(monthly.pension(first_years, 0), annuity(rough, 60, 0, term=4, frequency=12))
    for status in "retired", "disabled":
        values = survivors.orphan_pension(rough, 60, 0, status=status, frequency=12)
        people = monthly.orphans(
            rough, monthly.follow(rough, 60, status), 12, AS_THE_PAPERS
        )
        same(monthly.three(people, 0, 12), values)
    level = rough.replace(children_exact=None)
    people = monthly.children(level, monthly.follow(level, 65))
    values = children.child_pension(level, 65, 0, frequency=12)
    same(monthly.three(people, 0, 12), values)


@pytest.mark.parametrize(("x", "end"), [(58, 65), (61, 68), (63, 63)])
class TestYearlyPaymentsWithEventsAtMidYear:
    """In one step a year, every formula is exact."""

    def test_both_models(self, monthly, rough, same, x, end):
        basis = rough.replace(recovery=0.03)
        for model, followed in [
            (disability.rational, basis),
            (disability.practical, monthly.without_recovery(basis, end)),
        ]:
            life = monthly.follow(followed, x, steps=1, retirement_age=end)
            a, d, retired = life["active"], life["disabled"], life["retired"]
            numbers = a * ~retired, a * retired, d, (a + d) * retired, d * ~retired
            six = [monthly.pension(n, RATES, 1) for n in (*numbers, d + a * retired)]
            same(six, model(basis, x, RATES, retirement_age=end))

    @pytest.mark.parametrize("status", STATUSES)
    def test_widows_and_orphans(self, monthly, rough, same, x, end, status):
        basis = rough.replace(recovery=0.03)
        netted = monthly.without_recovery(basis, end)
        life = monthly.follow(netted, x, status, steps=1, retirement_age=end)
        options = {"status": status, "retirement_age": end}
        widows = survivors.widow_pension(basis, x, RATES, **options)
        same(monthly.three(monthly.widows(netted, life, 1), RATES, 1), widows)
        orphans = survivors.orphan_pension(basis, x, RATES, end_age=25, **options)
        people = monthly.orphans(netted, life, 1, AS_THE_PAPERS, end_age=25)
        same(monthly.three(people, RATES, 1), orphans)

    def test_children(self, monthly, rough, same, x, end):
        basis = rough.replace(recovery=0.03)
        netted = monthly.without_recovery(basis, end)
        life = monthly.follow(netted, x, steps=1, retirement_age=end)
        new = children.child_pension(basis, x, RATES, retirement_age=end)
        same(monthly.three(monthly.children(netted, life), RATES, 1), new)
        old = children.evk_child_pension(basis, x, RATES, retirement_age=end)
        people = monthly.children_at_award(netted, life, 1, AS_THE_PAPERS)
        same(monthly.three(people, RATES, 1)[1], old)


@pytest.mark.parametrize("steps", [1, 12])
def test_a_childs_pension_stops_at_recovery(monthly, recovering, same, steps):
    """Children who never come of age are paid just when the member is."""
    basis = recovering.replace(children=2, child_age=0)
    life = monthly.follow(basis, 58, steps=steps)
    drawing = life["disabled"] + life["active"] * life["retired"]
    same(monthly.children(basis, life)["paid"], 2 * drawing)
    once = monthly.children_at_award(basis, life, steps, end_age=50)["paid"]
    same(once.iloc[: len(life)], 2 * drawing)


def test_one_who_recovers_leaves_the_family_of_an_active(monthly, same):
    rates = {"q_active": [0, 1, 1], "q_disabled": [0, 1, 1], "recovery": [0.25, 0, 0]}
    wives = {"married": 0.8, "married_disabled": 0.4, "widow_age": 63.5, "q_widow": 1}
    young = {"children": 2, "children_disabled": 1, "child_age": 17.5}
    basis = Basis([63, 64, 65], q=[0, 0, 1], disability=0, **rates, **wives, **young)
    life = monthly.follow(basis, 63, "disabled")
    same(monthly.widows(basis, life)["new"].sum(), 0.25 * 0.8 + 0.75 * 0.4)
    paid = monthly.orphans(basis, life, 12, "paid whole")["paid"]
    same(monthly.pension(paid, 0), 2.5 * (0.25 * 2 + 0.75 * 1))


def test_1988_pays_a_whole_year_for_the_children_at_its_start(monthly, same):
    """Twelve children leave, one a month: 78 instalments are paid, and 144 valued."""
    basis = Basis([65, 66], q=[0, 1], children_exact=[12, 0])
    paid = monthly.children(basis, monthly.follow(basis, 65))["paid"]
    same(paid.iloc[:13], np.arange(12, -1, -1))
    basis = basis.replace(q_active=0, q_disabled=0, disability=0)
    same(children.child_pension(basis, 65, 0, frequency=12).without_prorata, 144 / 12)


@pytest.mark.parametrize("m", [1, 4, 12])
@pytest.mark.parametrize("days_left", [100, 1000, 6543])
@pytest.mark.parametrize("birthday", ["paid whole", "cut"])
def test_the_birthday_against_a_calendar(monthly, same, birthday, days_left, m):
    """The father dies at noon on one of 360 days, and instalments are due at 0:00."""
    period, total = 360 // m, 0
    for noon in np.arange(360) + 0.5:
        for due in range(0, 8000, period):
            if noon < due < noon + days_left:
                days = min(noon + days_left - due, period)
                total += (days if birthday == "cut" else period) * 1.04 ** (-due / 360)
    basis = Basis([65], q=1, children=1, child_age=20 - days_left / 360)
    life = monthly.follow(basis, 65, steps=360)
    paid = monthly.orphans(basis, life, m, birthday)["paid"]
    same(monthly.pension(paid, 0.04, m), total / 360**2)


def test_feraud_reserves(monthly, rough, same):
    alive = monthly.follow(rough, 58, "retired")["active"]

    def worth(start, stop):
        """At the exit, at 61, for each member who is still there."""
        paid = alive * (start <= alive.index) * (alive.index < stop)
        return monthly.pension(paid, RATES, 1) * (1 + RATES) ** 3 / alive.loc[61]

    past, future, old_age = worth(58, 61), worth(61, 65), worth(65, 99)
    promise, part = 7 / 60 * old_age, 3 / 7
    gift, saved = promise - 0.07 * (past + future), 0.07 * past
    to_65 = (1 + RATES) ** 4 * alive.loc[61] / alive.loc[65]
    followed = exits.ExitValues(
        prospective=promise - 0.07 * future,
        retrospective=saved,
        individual=promise / (past + future) * past,
        linear=promise * to_65 * part,
        gift_at_retirement=saved + gift * to_65 * part,
        gift_at_exit=saved + gift * part,
        accrued=3 / 60 * old_age,
    )
    same(exits.exit_values(rough, 58, 3, RATES, average_rate=0.07), followed)


@pytest.mark.parametrize(("premium", "m"), [(5.55, 4), (7.7, 12), (3.4, 3)])
def test_the_tariff_and_its_residual_make_the_refund(monthly, rough, same, premium, m):
    """Exact if refunds wait for the year's end, and the last falls in year k."""
    life = monthly.follow(rough, 60, "retired")
    due = monthly.refunds(life, premium, m)
    exact = (due / 1.04 ** (life["age"] - 59)).sum()
    deaths = life.groupby("age")["deaths_active"].sum().to_numpy()
    t = np.arange(1, len(deaths) + 1)
    tariff = refund.fictitious_refund(premium, m, t) * deaths @ 1.04**-t
    residual = refund.residual_value(rough, 60, 0.04, premium=premium, frequency=m)
    assert residual > 1e-4
    same(tariff + residual, exact)


def test_monthly_formulas_are_close_on_a_smooth_basis(monthly, smooth, same):
    """Leaving out or doubling a term of 11/24 or 1/24 would move each by far more."""
    life, case = monthly.follow(smooth, 45), (smooth, 45, 0.02)
    options = {"status": "active", "frequency": 12}
    for followed, values in [
        (monthly.widows, survivors.widow_pension(*case, **options)),
        (
            partial(monthly.orphans, birthday=AS_THE_PAPERS),
            survivors.orphan_pension(*case, **options),
        ),
        (monthly.children, children.child_pension(*case, frequency=12)),
    ]:
        same(values, monthly.three(followed(smooth, life), 0.02, 12), rel=1e-3)


def test_children_past_the_end_age_get_nothing(monthly, toy):
    basis = toy.replace(child_age=20)
    life = monthly.follow(basis, 60)
    for followed in monthly.orphans, monthly.children_at_award:
        assert not any(number.any() for number in followed(basis, life).values())


def test_wives_at_either_end_of_their_table(monthly, same):
    basis = Basis([69, 70, 71], q=1, married=1, q_widow=[np.nan, 0.5, 1])
    life = monthly.follow(basis, 69, "retired", steps=1)
    for age, alive in (70, 0.75), (71.9, 0):
        paid = monthly.widows(basis.replace(widow_age=age), life, 1)["paid"]
        same(paid.loc[70], alive)


@pytest.mark.parametrize("status", STATUSES)
@pytest.mark.parametrize("model", ["practical", "rational"])
@pytest.mark.parametrize(("x", "end"), [(58, 65), (61, 68), (63, 63)])
def test_every_pension_of_every_status_in_both_models(
    monthly, rough, same, model, status, x, end
):
    basis = rough.replace(recovery=0.09)
    seen = basis if model == "rational" else monthly.without_recovery(basis, end)
    life = monthly.follow(seen, x, status, steps=1, retirement_age=end)
    case, terms = (basis, x, RATES), {"status": status, "retirement_age": end}
    for formula, people in [
        (survivors.widow_pension, monthly.widows(seen, life, 1)),
        (survivors.orphan_pension, monthly.orphans(seen, life, 1, AS_THE_PAPERS)),
        (children.child_pension, monthly.children(seen, life)),
    ]:
        same(formula(*case, model=model, **terms), monthly.three(people, RATES, 1))
    drawing = life["disabled"] + life["active"] * life["retired"]
    own = getattr(disability, model)(*case, **terms).both_pensions
    same(own, monthly.pension(drawing, RATES, 1))


@pytest.mark.parametrize("status", ["active", "disabled"])
def test_monthly_family_pensions_with_recovery(monthly, smooth, same, status):
    """Recovery moves each value by over five times the error that is allowed here."""
    basis = smooth.replace(recovery=0.1, q_disabled=0.06, disability=0.01)
    life, terms = monthly.follow(basis, 45, status), {"status": status, "frequency": 12}
    for formula, followed in [
        (survivors.widow_pension, monthly.widows),
        (survivors.orphan_pension, partial(monthly.orphans, birthday=AS_THE_PAPERS)),
        (children.child_pension, monthly.children),
    ]:
        true = monthly.pension(followed(basis, life)["paid"], 0.02)
        with_recovery, without = (
            formula(b, 45, 0.02, model="rational", **terms).without_prorata
            for b in (basis, basis.replace(recovery=None))
        )
        same(with_recovery, true, rel=2e-3)
        assert abs(without / true - 1) > 1e-2


@pytest.mark.parametrize("arrears", [False, True])
def test_arrears_and_increases(monthly, smooth, same, arrears):
    """Pensions rise by 3 % a year from today. Without interest, κ is exact."""
    life = monthly.follow(smooth, 50, "retired")
    level, alive = 1.03 ** (life["age"] - 50), life["active"]
    paid = level * (alive.shift(-1, fill_value=0) if arrears else alive)
    terms = {"frequency": 12, "arrears": arrears, "increase": 0.03}
    same(annuity(smooth, 50, 0, **terms), monthly.pension(paid, 0))
    later = annuity(smooth, 50, 0, deferment=3, term=10, **terms)
    same(later, monthly.pension(paid * life["age"].between(53, 62), 0))

    life = monthly.follow(smooth, 50)
    counted = life[["active", "disabled"]].shift(-arrears, fill_value=0)
    counted /= 1.02 ** (arrears / 12)  # due at the end of the month
    values = disability.practical(smooth, 50, 0.02, **terms)
    before = counted.mul(level * ~life["retired"], axis=0)
    same(values.active_annuity, monthly.pension(before["active"], 0.02), rel=3e-4)
    same(values.disability_pension, monthly.pension(before["disabled"], 0.02), rel=3e-3)
    after = counted.sum(axis=1) * level * life["retired"]
    same(values.retirement_pension, monthly.pension(after, 0.02), rel=5e-4)


def test_family_pensions_that_increase(monthly, smooth, same):
    life = monthly.follow(smooth, 45)
    for formula, followed in [
        (survivors.widow_pension, monthly.widows),
        (survivors.orphan_pension, partial(monthly.orphans, birthday=AS_THE_PAPERS)),
        (children.child_pension, monthly.children),
    ]:
        people = followed(smooth, life)
        rising = {k: n * 1.05 ** (n.index // 1 - 45) for k, n in people.items()}
        values = formula(smooth, 45, 0.02, status="active", frequency=12, increase=0.05)
        same(values, monthly.three(rising, 0.02, 12), rel=1e-3)


def by_months(monthly, basis, status, x, rate, birthday):
    """A pension of 1, with 60 % for the spouse and 20 % for each child."""
    if status == "orphan":
        return sum((1 + rate) ** (-n / 12) for n in range(12 * (20 - x))) / 12
    if status == "widow":
        basis, status = basis.replace(q=basis["q_widow"]), "retired"
        return monthly.pension(monthly.follow(basis, x, status)["active"], rate)
    life = monthly.follow(basis, x, status)
    own = life["disabled"] + life["active"] * life["retired"]
    young = monthly.orphans(basis, life, 12, birthday), monthly.children(basis, life)
    return (
        monthly.pension(own, rate)
        + 0.6 * monthly.pension(monthly.widows(basis, life)["paid"], rate)
        + 0.2 * sum(monthly.pension(people["paid"], rate) for people in young)
    )


@pytest.mark.parametrize(
    ("options", "birthday"),
    [
        ({}, "paid whole"),
        ({"formulas": "papers"}, AS_THE_PAPERS),
    ],
    ids=["defaults", "papers"],
)
def test_a_funds_totals(monthly, smooth, same, options, birthday):
    """The 11/24 is out by about (δ + μ)/12 of a year's pension, or 0.1 % of a value.

    By default the disabled recover, the children are followed through the year, and an
    orphan's last instalment is paid whole. The papers' formulas need level years.
    """
    falling = np.clip(2.1 - 0.05 * np.arange(71), 0, None)
    column = "children" if options else "children_exact"
    men = smooth.replace(recovery=0.05, **{"children": None, column: falling})
    women = men.replace(q=men["q"] ** 1.1, q_widow=men["q"] ** 0.9, married=0.5)
    rows = [
        ("active", "m", 41.25, 30_000),
        ("active", "f", 64.5, 52_000),
        ("disabled", "m", 55, 28_000),
        ("retired", "m", 61.75, 41_000),
        ("retired", "f", 80, 19_000),
        ("widow", "f", 72.5, 15_000),
        ("widow", "m", 66, 12_000),
        ("orphan", "f", 11.5, 6_000),
    ]
    members = pd.DataFrame(rows, columns=["status", "sex", "age", "pension"])
    expected = []
    for status, sex, age, pension in rows:
        basis = women if (sex == "f") != (status == "widow") else men
        ends = (
            by_months(monthly, basis, status, int(age) + n, 0.02, birthday)
            for n in (0, 1)
        )
        expected.append(pension * np.dot([1 - age % 1, age % 1], list(ends)))
    found = fund.value(
        members.assign(id=members.index), men, 0.02, basis_women=women, **options
    )
    same(found["total"], expected, rel=1e-3)
