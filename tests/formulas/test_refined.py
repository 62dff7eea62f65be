"""The book's own formulas for orphans and children, against sums of instalments."""

from math import log

import numpy as np
import pandas as pd
import pytest

from pensionkit import Basis, children, disability, fund, survivors, tables
from pensionkit.bases import with_recovery

REFINED = {"formulas": "refined"}
STATUSES = ["active", "disabled", "retired"]


@pytest.fixture(scope="module")
def counted(recovering):
    """Children at exact ages, and a series of the disabled's own."""
    exact = 1.5 + np.sin(np.arange(17))
    basis = recovering.replace(children=None, children_exact=exact)
    return basis.replace(children_disabled=np.linspace(2, 1, 17))


def test_children_who_leave_one_a_month_draw_78_instalments(same):
    basis = Basis([65, 66], q=[0, 1], children_exact=[12, 0])
    terms = {"status": "retired", "frequency": 12}
    same(children.child_pension(basis, 65, 0, **terms, **REFINED)[0], 78 / 12)
    same(children.child_pension(basis, 65, 0, **terms)[0], 144 / 12)


@pytest.mark.parametrize("status", STATUSES)
@pytest.mark.parametrize("m", [1, 2, 3, 12])
@pytest.mark.parametrize("increase", [0, 0.03])
def test_children_are_the_sum_over_the_payment_dates(
    counted, same, status, m, increase
):
    """Between birthdays, the children and the discounted pensioners run straight."""
    t, v, total = counted.to_frame(), 1 / 1.04, 0
    a, d = (0, 1) if status == "disabled" else (1, 0)
    for x in range(60, 75):
        row, working = t.loc[x], x < 65 and status != "retired"
        if working:
            qa, I, qi, R = row[["q_active", "disability", "q_disabled", "recovery"]]
            struck = a * I * (1 - qa / 2) * (1 - qi) / (1 - qi / 2)
            cured = d * R * (1 - qi / 2) * (1 - qa) / (1 - qa / 2)
            start = d
            a, d = a * (1 - qa) * (1 - I) + cured, d * (1 - qi) * (1 - R) + struck
        else:
            start, a, d = a + d, 0, (a + d) * (1 - row.q)
        scale = row.children_disabled / row.children if working else 1
        k = [row.children_exact, t.children_exact.get(x + 1, row.children_exact)]
        for u in np.arange(m) / m:
            paid = ((1 - u) * start + u * v * d) * scale * np.interp(u, [0, 1], k) / m
            total += paid * (v * (1 + increase)) ** (x - 60)
    terms = {"status": status, "frequency": m, "increase": increase}
    found = children.child_pension(
        counted, 60, 0.04, model="rational", **terms, **REFINED
    )
    same(found.without_prorata, total)


@pytest.mark.parametrize("model", ["practical", "rational"])
def test_without_children_at_exact_ages_the_two_formulas_agree(recovering, same, model):
    case = recovering, 60, 0.04
    terms = {"status": STATUSES, "frequency": 12, "model": model}
    refined = children.child_pension(*case, **terms, **REFINED)
    same(refined, children.child_pension(*case, **terms))


@pytest.mark.parametrize("m", [1, 4, 12, 10**6])
@pytest.mark.parametrize("years", [0.3, 1, 7.25, 20])
def test_an_orphan_paid_whole_gets_its_years_of_pension(same, years, m):
    basis = Basis([65], q=1, children=2, child_age=20 - years)
    terms = {"status": "retired", "frequency": m, **REFINED}
    found = survivors.orphan_pension(basis, 65, 0, **terms)
    same(found, [2 * years, 2 * years + 1 / m, 2])


@pytest.mark.parametrize("m", [1, 4, 12])
@pytest.mark.parametrize("years", [1, 7.25, 20])
def test_an_orphan_paid_whole_is_a_continuous_annuity(same, years, m):
    """A straight line for the discount within a year is out by at most δ²/8. An extra
    instalment goes with a late death, which costs at most δ/8m² of a year's pension."""
    basis, delta = Basis([65], q=1, children=1, child_age=20 - years), log(1.04)
    terms = {"status": "retired", "frequency": m, **REFINED}
    at_death, annuity = ((1 - 1.04**-n) / delta for n in (1, years))
    found = survivors.orphan_pension(basis, 65, 0.04, **terms).without_prorata
    same(found, at_death * annuity, rel=delta**2 / 8, abs=delta / (8 * m**2))


@pytest.mark.parametrize("m", [1, 12, 360])
def test_a_rising_orphans_pension_against_a_calendar(same, m):
    """The father dies at noon on one of 360 days, and the child has 1000 to go."""
    noon, due = np.arange(360)[:, None] + 0.5, np.arange(0, 1500, 360 // m)
    paid = (noon < due) * (due < noon + 1000) * 1.1 ** (due // 360) / m
    basis = Basis([65], q=1, children=1, child_age=3 - 1000 / 360)
    terms = {"status": "retired", "frequency": m, "end_age": 3, "increase": 0.1}
    found = survivors.orphan_pension(basis, 65, 0, **terms, **REFINED)
    same(found.without_prorata, paid.sum() / 360)


def test_children_past_the_end_age_get_nothing(toy, same):
    old = toy.replace(child_age=21)
    terms = {"status": "active", "frequency": 12, **REFINED}
    same(survivors.orphan_pension(old, 60, 0.02, **terms), [0, 0, 0])


def test_tables_take_the_papers_formulas_unless_told_otherwise(counted, same):
    papers, refined = tables(counted, 0.02), tables(counted, 0.02, **REFINED)
    moved = [name for name in papers if not papers[name].equals(refined[name])]
    assert moved == ["child_pension", *(f"orphan_{status}" for status in STATUSES)]
    case, terms = (counted, 60, 0.02), {"status": "active", "frequency": 12, **REFINED}
    same(refined["child_pension"][60], children.child_pension(*case, **terms)[0])
    same(refined["orphan_active"][60], survivors.orphan_pension(*case, **terms)[0])


@pytest.mark.parametrize("formulas", [{}, REFINED, {"formulas": "papers"}])
def test_a_conversion_rate_is_refined_unless_told_otherwise(counted, same, formulas):
    case = counted, 65, 0.02
    terms = {"status": "retired", "frequency": 12} | REFINED | formulas
    young = survivors.orphan_pension, children.child_pension
    own = disability.practical(*case, frequency=12).both_pensions
    expected = 1 / (own + 0.2 * sum(pension(*case, **terms)[0] for pension in young))
    same(fund.conversion_rate(counted, 0.02, spouse=0, **formulas), expected)


def test_any_other_word_is_refused(toy, refusal):
    members = pd.DataFrame({"id": [1], "status": "widow", "age": 70, "pension": 1})
    for function, arguments in [
        (children.child_pension, (toy, 60, 0.02)),
        (tables, (Basis([65], q=1), 0.02)),
        (fund.value, (members, toy, 0.02)),
        (fund.conversion_rate, (toy, 0.02)),
    ]:
        message = refusal(function, *arguments, formulas="paper")
        assert message == "formulas is 'paper', but must be 'papers' or 'refined'"


@pytest.mark.parametrize("end", [62, 65, 70])
def test_added_recovery_leaves_the_head_counts_as_they_were(toy, same, end):
    basis = with_recovery(toy, retirement_age=end)
    same(basis["recovery"][[60, 64, 65, 66]], [0.075, 0.015, 0, 0])
    assert (basis["disability"] > toy["disability"])[[59, 61]].all()
    before, after = (
        disability.cohort_table(b, 0, retirement_age=end)[["active", "disabled"]]
        for b in (toy, basis)
    )
    same(after, before)
    assert with_recovery(basis) is basis
