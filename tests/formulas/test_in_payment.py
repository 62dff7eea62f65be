"""Pensions in payment, recovery in the family's pensions, arrears and increases."""

from functools import partial

import numpy as np
import pytest

from pensionkit import Basis, annuity, tables
from pensionkit.children import child_pension, evk_child_pension
from pensionkit.disability import practical, rational
from pensionkit.survivors import orphan_pension, widow_pension

FAMILY = pytest.mark.parametrize(
    "formula", [widow_pension, orphan_pension, child_pension]
)


def test_the_annuity_of_the_disabled(toy, same):
    for end in 62, 65:
        own = toy.replace(q=toy["q_disabled"].where(toy.age < end, toy["q"]))
        terms = {} if end == 65 else {"retirement_age": end}
        for ages in [58, 63, 74], [end - 1], [end], [70]:
            expected = annuity(own, ages, 0.04, frequency=4)
            terms |= {"status": "disabled", "frequency": 4}
            same(annuity(toy, ages, 0.04, **terms), expected)
            same(practical(toy, ages, 0.04, **terms).both_pensions, expected)


def test_the_annuity_of_a_widow_goes_by_her_own_table(same, refusal):
    basis = Basis(
        range(60, 65), q=[np.nan] * 3 + [0.5, 1], q_widow=[np.nan, 0.2, 0.5, 1, 1]
    )
    same(annuity(basis, [61, 62, 63], 0, status="widow"), [2.2, 1.5, 1])
    same(annuity(basis, 62, 0, status="widow", term=1), 1)
    for age in 60, 64:
        assert refusal(annuity, basis, age, 0, status="widow") == (
            f"age is {age}, but must be a whole number from 61 to 63, the ages of "
            "q_widow"
        )


def test_a_pensioners_children_need_no_disability_columns(same):
    basis = Basis([80, 81], q=[0.5, 1], children=[2, 1])
    same(
        child_pension(basis, [80, 81], 0, status="retired"),
        [[2.5, 1], [2.5, 1], [0, 0]],
    )
    young = Basis(
        [64, 65], q=[0, 1], q_disabled=0.5, children=[2, 1], children_disabled=3
    )
    found = child_pension(young, 64, 0, status=["disabled", "retired"])
    same(found.without_prorata, [3.5, 3])


@FAMILY
def test_after_retirement_the_disabled_are_retired(toy, same, formula):
    same(*(formula(toy, [65, 70], 0.04, status=s) for s in ("disabled", "retired")))
    same(*(formula(toy, 70, 0.04, status=s) for s in ("disabled", "retired")))


@FAMILY
def test_the_model_is_practical_unless_asked(toy, recovering, same, formula):
    value = partial(formula, age=60, rate=0.04, status=["active", "disabled"])
    same(value(recovering), value(recovering, model="practical"))
    same(value(toy, model="rational"), value(toy))
    assert not np.isclose(
        value(recovering, model="rational")[0], value(recovering)[0]
    ).any()
    bare = toy.replace(q_active=None, disability=None)
    same(*(value(b, status="disabled", model="rational") for b in (bare, toy)))


@FAMILY
def test_a_cohort_all_active_at_the_first_age_has_one_value(recovering, same, formula):
    """1978 (36) and (37): both models have the same deaths and the same pensioners."""
    value = partial(formula, recovering, 58, 0.04, status="active")
    same(value(model="rational")[0], value()[0])


@pytest.mark.parametrize("model", ["rational", "practical"])
def test_tables_in_one_model(recovering, same, model):
    frame, own = (
        tables(recovering, 0.03, model=model),
        {"rational": rational, "practical": practical},
    )
    x, terms = np.arange(58, 66), {"frequency": 12, "model": model}
    expected = own[model](recovering, x, 0.03, frequency=12).disability_pension
    same(frame["disability_pension"].dropna(), expected)
    same(
        frame["child_pension"].dropna(), child_pension(recovering, x, 0.03, **terms)[0]
    )
    for name, formula in ("widow", widow_pension), ("orphan", orphan_pension):
        expected = formula(recovering, x, 0.03, status="disabled", **terms)[0]
        same(frame[f"{name}_disabled"].dropna(), expected)


@pytest.mark.parametrize("m", [1, 12])
def test_arrears_drop_the_first_instalment(toy, same, m):
    late = annuity(toy, 60, 0.04, frequency=m, arrears=True)
    same(late, annuity(toy, 60, 0.04, frequency=m) - 1 / m)
    for model in rational, practical:
        same(
            model(toy, 65, 0.04, frequency=m, arrears=True).both_pensions,
            annuity(toy, 65, 0.04, frequency=m, arrears=True),
        )


@pytest.mark.parametrize(
    "formula",
    [
        annuity,
        partial(annuity, term=4, deferment=2),
        rational,
        practical,
        *(
            lambda *case, f=f, **terms: f(*case, status="active", **terms)[0]
            for f in (widow_pension, orphan_pension, child_pension)
        ),
    ],
)
def test_a_yearly_pension_that_rises_is_one_at_a_lower_rate(recovering, same, formula):
    for increase in 0.02, 0.5, -0.1:
        net = 1.04 / (1 + increase) - 1
        same(
            formula(recovering, 60, 0.04, increase=increase),
            formula(recovering, 60, net),
        )


def test_a_short_annuity_that_rises_fast_keeps_its_digits(same):
    basis = Basis(range(121), q=[0] * 120 + [1])
    same(annuity(basis, 0, 0.0, term=2, increase=0.9), 2.9)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        (
            annuity,
            {"status": "active"},
            "status is 'active', but must be 'retired', 'disabled' or 'widow'",
        ),
        (annuity, {"arrears": "yes"}, "arrears is 'yes', but must be True or False"),
        (annuity, {"arrears": [True]}, "arrears is [True], but must be True or False"),
        (
            annuity,
            {"increase": -1},
            "increase is -1, but must be finite and above -1 (-100 %)",
        ),
        (
            annuity,
            {"increase": 10},
            "increase is 10, but must be below 10, which is 1000 %",
        ),
        (
            annuity,
            {"increase": "2%"},
            "increase must be a number or an array of numbers, not '2%'",
        ),
        (
            rational,
            {"increase": [0, 0]},
            "increase must be a single number, not [0, 0]",
        ),
        (
            child_pension,
            {"model": None},
            "model is None, but must be 'practical' or 'rational'",
        ),
        (
            child_pension,
            {"model": "x"},
            "model is 'x', but must be 'practical' or 'rational'",
        ),
    ],
)
def test_refusals(toy, refusal, formula, options, message):
    assert refusal(formula, toy, 60, 0.04, **options) == message


class TestChildrenAtTheExactAge:
    RATES = (("q_active", 0), ("q_disabled", 0), ("disability", 0.1), ("child_age", 18))

    def basis(self, **children):
        return Basis([64, 65, 66], q=[0, 0, 1], **dict(self.RATES), **children)

    def test_mid_year_is_the_mean_of_its_neighbours(self, same):
        same(self.basis(children_exact=[4, 2, 1])["children"], [3, 1.5, 1])
        given = self.basis(children_exact=[4, 2, np.nan], children=[np.nan, 7, 5])
        same(given["children"], [3, 7, 5])

    def test_which_formulas_use_it(self, same):
        basis = self.basis(children_exact=[4, 2, 1])
        drawing = child_pension(basis, [64, 64], 0, status=["disabled", "retired"])
        same(drawing.without_prorata, [4 + 2 + 1] * 2)  # (3b), (1b)
        same(child_pension(basis, 64, 0).lump_sum, 0.1 * 3)  # (10)
        same(evk_child_pension(basis, 65, 0), 2 * 2)  # (13b)
        mid_year = basis.replace(children_exact=None)
        same(*(orphan_pension(b, 64, 0.04, status="active") for b in (basis, mid_year)))

    def test_blanks_and_the_disableds_own_series(self, same):
        value = partial(child_pension, age=64, rate=0, status="disabled")
        same(
            value(self.basis(children_exact=[4, 2, 1], children_disabled=6))[0],
            8 + 2 + 1,
        )
        same(
            value(self.basis(children_exact=[0, 0, 1], children_disabled=6))[0],
            6 + 0 + 1,
        )
        same(
            value(self.basis(children_exact=[np.nan, 2, 1], children=[5, 0, 0]))[0],
            5 + 2 + 1,
        )

    def test_a_new_series_displaces_the_old(self, same):
        basis = self.basis(children_exact=[4, 2, 1], children=[np.nan, 7, np.nan])
        assert "children_exact" not in basis.replace(children=1)
        assert "children" not in basis.replace(children=None)
        same(basis.replace(children_exact=[8, 4, 2])["children"], [6, 7, 2])
        same(basis.replace(children=1, children_exact=2)["children"], [1, 1, 1])


def test_a_rise_begins_after_the_years_last_instalment(same):
    basis = Basis([0, 1, 2], q=[0, 0, 1])
    terms = {"frequency": 12, "increase": 0.5}
    same(annuity(basis, 0, 0.0, term=2, **terms), 1 + 1.5)
    same(annuity(basis, 0, 0.0, term=2, arrears=True, **terms), 1 + 1.5)


@pytest.mark.parametrize("age", [58, 61])
def test_the_disabled_keep_their_share_of_children_at_the_exact_age(toy, same, age):
    """Half as many children at mid-year means half as many on the birthday."""
    exact = np.linspace(0.9, 0.1, 17)
    basis = toy.replace(children=None).replace(children_exact=exact)
    halved = basis.replace(children_disabled=basis["children"] / 2)
    full, half, retired = (
        child_pension(b, x, 0.04, status="disabled", frequency=12)[0]
        for b, x in ((basis, age), (halved, age), (basis, 65))
    )
    reaches = (1 - basis["q_disabled"].loc[age:64]).prod() / 1.04 ** (65 - age)
    same(half - reaches * retired, (full - reaches * retired) / 2)


@FAMILY
def test_the_disabled_recover_though_no_active_member_is_asked_for(
    recovering, same, formula
):
    value = partial(formula, recovering, 60, 0.04)
    alone = value(status="disabled", model="rational")[0]
    same(alone, value(status=["active", "disabled"], model="rational")[0][1])
    assert abs(alone / value(status="disabled")[0] - 1) > 0.01


def test_without_recovery_the_disabled_need_no_columns_of_the_active(recovering, same):
    bare = recovering.replace(q_active=None, disability=None)
    for status in "disabled", ["disabled", "retired"]:
        same(*(practical(b, 60, 0.04, status=status) for b in (bare, recovering)))


def test_arrears_is_one_yes_or_no(toy, refusal):
    assert refusal(annuity, toy, 60, 0.04, arrears=np.array([True])) == (
        "arrears is array([ True]), but must be True or False"
    )


def test_an_early_retiree_beside_an_older_disabled_member(toy, same):
    ages, statuses = [58, 62], ["retired", "disabled"]
    together = practical(toy, ages, 0.04, status=statuses).both_pensions
    pairs = zip(ages, statuses, strict=True)
    same(together, [annuity(toy, age, 0.04, status=status) for age, status in pairs])
