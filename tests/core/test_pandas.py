"""A Series goes by its labels, and a rate without its per cent sign is queried."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest

from pensionkit import (
    Basis,
    annuity,
    children,
    commutation_numbers,
    disability,
    exits,
    pure_endowment,
    refund,
    survivors,
    tables,
)

Q = pd.Series([0.1, 0.2, 1], [60, 61, 62])
nan = np.nan


@pytest.mark.parametrize("name", [None, "age"])
def test_a_column_is_aligned_by_age(name):
    q = Q.rename_axis(name)
    assert Basis([60, 61, 62], q=q[::-1])["q"].equals(Q)
    assert Basis([62, 60, 61], q=q)["q"].equals(Q)
    basis = Basis([60, 61, 62], q=q, married=q[:2])
    np.testing.assert_array_equal(basis["married"], [0.1, 0.2, nan])
    shifted = basis.replace(married=q.set_axis(q.index + 1))
    np.testing.assert_array_equal(shifted["married"], [nan, 0.1, 0.2])
    assert basis.notices == ()
    assert shifted.notices == (
        "married reaches beyond the ages of the basis: its values at 63 and any other "
        "such age are not used.",
    )


def test_an_index_that_is_named_holds_ages():
    later = Q.set_axis(Q.index + 1).rename_axis("Alter")
    np.testing.assert_array_equal(
        Basis(Q.index, q=Q, married=later)["married"], [nan, 0.1, 0.2]
    )


@pytest.mark.parametrize(
    "rows", [[0, 1, 2], [2, 0, 1], [61, 62, 63], list("abc"), [7, 7, 7]]
)
def test_row_numbers_are_not_ages(rows):
    frame = pd.DataFrame({"age": [60, 61, 62], "q": Q.to_numpy()}, rows)
    for ages in frame["age"], [60, 61, 62]:
        assert Basis(ages, q=frame["q"])["q"].equals(Q)
    young = Basis([1, 2, 3], q=1).replace(q=pd.Series([0.1, 0.2, 1]))
    assert young["q"].tolist() == [0.1, 0.2, 1]


def test_two_columns_of_one_table_stay_together():
    frame = pd.DataFrame({"age": [1, 0, 2], "q": [0.2, 0.1, 1]})
    assert Basis(frame["age"], q=frame["q"][::-1])["q"].tolist() == [0.1, 0.2, 1]


def test_an_age_given_twice(refusal):
    twice = pd.Series([0.1, 0.2, 0.3, 1], [60, 61, 61, 62])
    assert refusal(Basis, [60, 61, 62], q=twice) == (
        "q has 61 twice in its index: give each age once"
    )


# A function of the basis, with values for all its arguments that broadcast.
BROADCAST = [
    (annuity, {"age": 60, "rate": 0.04, "term": 3, "deferment": 1}),
    (pure_endowment, {"age": 60, "rate": 0.04, "term": 3}),
    (disability.rational, {"age": 60, "rate": 0.04, "status": "active"}),
    (survivors.widow_pension, {"age": 60, "rate": 0.04, "status": "active"}),
    (children.evk_child_pension, {"age": 60, "rate": 0.04}),
    (exits.individual_rate, {"entry_age": 60, "rate": 0.04}),
    (exits.growth_threshold, {"entry_age": 60, "service": 2, "rate": 0.04}),
    (
        exits.exit_values,
        {"entry_age": 60, "service": 2, "rate": 0.04, "average_rate": 0.1},
    ),
    (partial(exits.balancing_rate, rate=0.04), {"entry_ages": 60, "entrants": 1}),
    (refund.residual_value, {"age": 60, "rate": 0.04, "premium": 3.3, "frequency": 4}),
    (
        lambda _, **terms: refund.exact_refund(**terms),
        {"premium": 3.3, "frequency": 4, "period": 2},
    ),
]


@pytest.mark.parametrize(("function", "arguments"), BROADCAST)
def test_series_are_never_paired_by_position(toy, same, refusal, function, arguments):
    series = {name: pd.Series(value, ["a", "b"]) for name, value in arguments.items()}
    arrays = {name: values.to_numpy() for name, values in series.items()}
    same(function(toy, **series), function(toy, **arrays))
    first, *others = series
    for name in others:
        assert refusal(function, toy, **series | {name: series[name][::-1]}) == (
            f"{first} and {name} have different indexes: align them, as in "
            f"{name}.reindex({first}.index), or give {name}.to_numpy() to pair them "
            "by position"
        )


def test_a_table_meets_a_series_along_its_columns(toy, same, refusal):
    ages, rates = (
        pd.DataFrame(60, [1, 2, 3], ["a", "b"]),
        pd.Series([0, 0.04], ["a", "b"]),
    )
    same(annuity(toy, ages, rates), annuity(toy, ages.to_numpy(), [0, 0.04]))
    same(annuity(toy, ages[["b"]], rates), annuity(toy, ages.to_numpy(), [0, 0.04]))
    assert "different indexes" in refusal(annuity, toy, ages, rates[::-1])
    assert "different indexes" in refusal(annuity, toy, ages, ages[::-1] / 1000)
    same(annuity(toy, 60, ages / 1000, term=rates * 0), np.zeros((3, 2)))


@pytest.mark.parametrize(
    "call",
    [
        *(partial(f, **a) for f, a in BROADCAST[:-1]),
        commutation_numbers,
        disability.cohort_table,
        disability.rational_by_restart,
        tables,
    ],
)
def test_a_rate_of_one_or_more_warns_once_at_the_users_line(toy, call):
    with warnings.catch_warnings(record=True, action="default") as caught:
        call(toy, rate=2)
    assert [(str(w.message), w.filename) for w in caught] == [
        ("The rate 2 is 200 %. For 2 %, give 0.02.", __file__)
    ]


def test_the_warning_begins_at_one(toy):
    with warnings.catch_warnings(action="error"):
        annuity(toy, 60, [0, 0.999], increase=0.999)
    with pytest.warns(UserWarning, match="^The rate 1 is 100 %"):
        annuity(toy, 60, [0.5, 1])
    with pytest.warns(UserWarning, match=r"^The increase 2 is 200 %.* give 0\.02\.$"):
        annuity(toy, 60, 0, increase=2)
