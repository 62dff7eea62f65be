"""How far the refined formulas are from the payments, as month_by_month counts them.

The targets are 0.3 % up to age 65, and 1 % wherever a value is not negligible. Each
known miss has a test of its own, which gives its size and its cause.
"""

from functools import cache
from itertools import product
from math import log

import numpy as np
import pandas as pd
import pytest

from pensionkit import Basis, children, disability, load_basis, survivors
from pensionkit.bases import with_recovery

RATES = np.array([-0.005, 0.02, 0.04])
TERMS = list(product([1, 2, 4, 12], [0, 0.03]))  # frequency and increase
STEPS = 24  # so that events fall between the payment dates at every frequency
NEGLIGIBLE = 0.01  # of one year's pension
BENEFITS = ["own", "spouse", "orphans", "children"]
NAMES = ["evk1980", "example", "smooth"]


def bell(x):
    return 1.8 * np.exp(-(((x - 43) / 11) ** 2))


@cache
def basis_of(name):
    if name == "evk1980":
        return load_basis(name)
    if name == "fast recovery":
        return with_recovery(load_basis("evk1980"))
    if name == "example":
        example = load_basis(name)
        return example.replace(children=None, children_exact=example["children"])
    x = np.arange(20, 111)
    q = np.append(0.0005 + 0.00015 * 1.09 ** (x[:-1] - 20), 1)
    return Basis(
        x,
        q=q,
        q_active=0.8 * q,
        disability=q / 2,
        q_disabled=np.minimum(0.02 + q, 1),
        recovery=0.1 * 0.95 ** (x - 20),
        married=0.8,
        widow_age=np.maximum(x - 3.3, 20),
        q_widow=q**1.1,
        children_exact=bell(x),
        child_age=19 / (1 + np.exp((42 - x) / 7)),
        **({"children": bell(x + 0.5)} if name == "curved" else {}),
    )


def ages_of(basis, status):
    if status == "retired":
        return np.arange(60, basis.last_age + 1)
    return np.arange(basis.first_age, 66)


def refined(basis, model, status, ages, m, increase):
    """By age, benefit and rate."""
    case = basis, ages[:, None], RATES
    terms = {"status": status, "frequency": m, "increase": increase}
    own = getattr(disability, model)(*case, **terms).both_pensions
    terms["model"] = model
    family = (
        survivors.widow_pension(*case, **terms),
        survivors.orphan_pension(*case, **terms, formulas="refined"),
        children.child_pension(*case, **terms, formulas="refined"),
    )
    return np.stack([own, *(values.without_prorata for values in family)], axis=1)


@pytest.fixture(scope="module")
def compare(monthly):
    """The count, the refined formula and its error in per cent, at every age."""

    @cache
    def counted(name, status, netted):
        basis, found = basis_of(name), []
        seen = monthly.without_recovery(basis) if netted else basis
        for x in ages_of(basis, status):
            life = monthly.follow(seen, x, status, STEPS)
            # Who is paid whole on a date does not depend on the frequency.
            curves = (
                life["disabled"] + life["active"] * life["retired"],
                monthly.widows(seen, life)["paid"],
                monthly.orphans(seen, life)["paid"],
                monthly.children(seen, life)["paid"],
            )
            for (m, increase), n in product(TERMS, curves):
                level = (1 + increase) ** (n.index.to_numpy() // 1 - x)
                found.append(monthly.pension(n * level, RATES, m))
        return np.ravel(found)

    def table(name, status, model="rational", formula_basis=None):
        basis = basis_of(name)
        ages = ages_of(basis, status)
        netted = model == "practical" and status != "retired" and "recovery" in basis
        case = formula_basis or basis, model, status, ages
        formula = np.stack([refined(*case, *terms) for terms in TERMS], axis=1)
        rows = [
            (x, *terms, benefit, rate)
            for x, terms, benefit, rate in product(ages, TERMS, BENEFITS, RATES)
        ]
        found = pd.DataFrame(rows, columns=["age", "m", "increase", "benefit", "rate"])
        found["paid"], found["formula"] = counted(name, status, netted), formula.ravel()
        assert np.isfinite(found[["paid", "formula"]]).all().all()
        assert (found["formula"][found["paid"] == 0] == 0).all()
        found["error"] = 100 * (found["formula"] / found["paid"] - 1).fillna(0)
        return found

    return table


def default_case(found, benefit):
    """The errors by age for level monthly pensions at 4 %."""
    case = found.query("m == 12 and increase == 0 and rate == 0.04")
    return case[case["benefit"] == benefit].set_index("age")["error"]


@pytest.mark.parametrize("status", ["active", "disabled", "retired"])
@pytest.mark.parametrize("model", ["practical", "rational"])
@pytest.mark.parametrize("name", NAMES)
def test_the_targets_are_met_up_to_age_100(compare, name, model, status):
    found = compare(name, status, model)
    off = found["error"].abs()
    assert off[found["age"] <= 65].max() < 0.3
    assert off[(found["age"] <= 100) & (found["paid"] > NEGLIGIBLE)].max() < 1


@pytest.mark.parametrize("name", NAMES)
def test_past_100_only_life_annuities_miss(compare, same, name):
    """They have become so short that one year's straight line matters."""
    basis, found = basis_of(name), compare(name, "retired")
    missed = found[(found["error"].abs() > 1) & (found["paid"] > NEGLIGIBLE)]
    assert set(missed["benefit"]) <= {"own", "spouse"}

    own = missed.query("benefit == 'own'")
    assert set(own["age"]) == {basis.last_age}
    for row in own.itertuples():
        u = np.arange(row.m) / row.m
        same([row.formula, row.paid], [np.mean(1 - u), np.mean((1 - u) / 1.04**u)])

    # A widow's first instalments wait for the year's end, and lose that interest and
    # mortality for a third of a year. They are under half a year's pension.
    for row in missed.query("benefit == 'spouse'").itertuples():
        q = basis["q_widow"][int(basis["widow_age"].iloc[-1]) + 1]
        loss = (abs(log(1 + row.rate)) - log(1 - q)) / 6
        assert 0 < row.paid - row.formula < basis["married"][row.age] * loss


def test_very_fast_recovery_misses_for_the_young_disabled(compare, same):
    """With the 1978 paper's recovery, two thirds of those aged 20 leave in a year."""
    assert compare("fast recovery", "active")["error"].abs().max() < 0.3
    found = compare("fast recovery", "disabled")
    assert found["error"].abs().max() < 1
    missed = found[found["error"].abs() > 0.3]
    assert set(missed["benefit"]) == {"own", "children"}
    assert missed["age"].max() < 50 and missed["m"].min() > 1
    worst = [default_case(found, b).max() for b in ("own", "children")]
    same(worst, [0.34, 0.58], abs=0.005)


def test_children_on_a_curve_miss_by_their_sag(compare, monthly, same):
    """The formula never reads a mid-year number that is off the straight line."""
    basis, found = basis_of("curved"), compare("curved", "retired")
    rows = found["benefit"] == "children"
    same(found["formula"][rows], compare("smooth", "retired")["formula"][rows])
    error = default_case(found, "children")
    assert 0.3 < error[65] < 1 < error[70]
    for x in 65, 70:
        life = monthly.follow(basis, x, "retired", STEPS)
        year = life["age"]
        sag = (bell(year) + bell(year + 1)) / 2 - bell(year + 0.5)
        paid = monthly.pension(monthly.children(basis, life)["paid"], 0.04)
        # Over a year, the two straight pieces lose half of the sag at mid-year.
        lost = monthly.pension(life["active"] * sag / 2, 0.04)
        same(error[x], 100 * lost / paid, abs=0.05)


def test_the_disability_pension_alone_is_low_just_before_retirement(monthly, same):
    """New pensioners are paid 13/36 of a year before the formula pays them."""
    basis = basis_of("evk1980")
    life = monthly.follow(basis, 64, steps=STEPS)
    paid = monthly.pension(life["disabled"] * ~life["retired"], 0.04)
    formula = disability.rational(basis, 64, 0.04, frequency=12).disability_pension
    force = log(1.04) + (basis["q_active"][64] + basis["q_disabled"][64]) / 2
    same(formula / paid - 1, -13 / 36 * force, rel=force)
    assert 0 < paid - formula < 0.001


@pytest.mark.parametrize("status", ["active", "disabled", "retired"])
def test_without_children_exact_the_error_is_under_1_per_cent_to_65(compare, status):
    hidden = basis_of("evk1980").replace(children_exact=None)
    error = default_case(compare("evk1980", status, formula_basis=hidden), "children")
    assert 0.3 < error.loc[:65].abs().max() < 1


@pytest.mark.parametrize("name", NAMES)
def test_the_papers_formulas_would_miss_the_targets(compare, name):
    found = compare(name, "retired").query("age == 65 and m == 12 and increase == 0")
    case, terms = (basis_of(name), 65, RATES), {"status": "retired", "frequency": 12}
    for benefit, formula, sign in [
        ("orphans", survivors.orphan_pension, -1),
        ("children", children.child_pension, 1),
    ]:
        paid = found["paid"][found["benefit"] == benefit]
        ratio = formula(*case, **terms).without_prorata / paid
        assert (sign * (ratio - 1)).min() > 0.01
