"""A Basis checks itself, closes itself, and never changes."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from pensionkit import Basis, InputError, annuity
from pensionkit.basis import COLUMNS

nan = np.nan
AGES = [60, 61, 62]
DECREMENTS = {"q_active": 0.1, "disability": 0.2, "q_disabled": 0.3}
SHARES = ["q", *DECREMENTS, "recovery", "q_widow", "married", "married_disabled"]
AMOUNTS = ["widow_age", "children", "child_age", "children_disabled"]


def test_rows_are_sorted_by_age():
    basis = Basis([62, 60, 61], q=[1, 0.1, 0.2], children=[3, 1, 2])
    assert basis["q"].to_dict() == {60: 0.1, 61: 0.2, 62: 1}
    assert basis["children"].to_dict() == {60: 1, 61: 2, 62: 3}
    assert (basis.first_age, basis.last_age) == (60, 62)


def test_labels_and_their_defaults():
    plain = Basis(AGES, q=1)
    assert (plain.name, plain.provenance, plain.notices) == ("", "", ())
    assert plain.recovered is False
    named = Basis(AGES, q=1, name="A", provenance="B", recovered=True, notices="Note")
    assert (named.name, named.provenance, named.notices) == ("A", "B", ("Note",))
    assert named.recovered is True
    assert Basis(AGES, q=1, notices=["b", "a", "b"]).notices == ("b", "a")


def test_repr_says_when_a_basis_is_not_official():
    basis = Basis(AGES, married=0.5, q=[0, 0, 1])
    assert repr(basis) == "<Basis: ages 60 to 62; q, married>"
    assert repr(basis.replace(name="X", recovered=True)) == (
        "<Basis 'X' (reconstructed, not official): ages 60 to 62; q, married>"
    )


def test_columns_come_in_one_order_and_blank_ones_are_dropped():
    basis = Basis(AGES, children=2, married=nan, recovery=None, q=[0, 0, 1])
    assert basis.columns == ("q", "children")
    assert "children" in basis
    assert "married" not in basis
    assert ["q"] not in basis
    index = pd.RangeIndex(60, 63, name="age")
    expected = pd.DataFrame({"q": [0.0, 0, 1], "children": 2.0}, index=index)
    pd.testing.assert_frame_equal(basis.to_frame(), expected)
    pd.testing.assert_series_equal(basis["q"], expected["q"])


def test_the_widest_span_of_ages():
    basis = Basis(range(201), q=[0] * 200 + [1])
    assert (basis.first_age, basis.last_age) == (0, 200)


@pytest.mark.parametrize(
    ("l", "q", "last_age"),
    [
        ([1000, 900, 450], [0.1, 0.5, 1], 62),
        ([0.8, 0.8, 0.2], [0, 0.75, 1], 62),
        ([10, 4, 0], [0.6, 1, nan], 61),
        ([10, 4, nan], [0.6, 1, nan], 61),
        ([nan, 4, 1], [nan, 0.75, 1], 62),
    ],
)
def test_survivors_give_the_mortality(l, q, last_age):
    basis = Basis(AGES, l=l)
    np.testing.assert_allclose(basis["q"], q)
    assert (basis.columns, basis.last_age, basis.notices) == (("q",), last_age, ())


def test_q_wins_over_l_except_in_a_replacement():
    basis = Basis(AGES, q=[0.1, 0.2, 1], l=[4, 2, 1])
    assert basis["q"].tolist() == [0.1, 0.2, 1]
    assert basis.replace(l=[4, 2, 1])["q"].tolist() == [0.5, 0.5, 1]
    assert basis.replace(l=[4, 2, 1], q=[0, 0, 1])["q"].tolist() == [0, 0, 1]


@pytest.mark.parametrize("q", [[0.1, 0.123456789012], [0.1, 0.123456789012, nan]])
def test_an_open_table_is_closed_with_a_notice(q):
    basis = Basis(AGES[: len(q)], q=q, notices="First.")
    assert basis["q"].to_dict() == {60: 0.1, 61: 0.123456789012, 62: 1}
    assert basis.last_age == 62
    assert basis.notices == (
        "First.",
        "q is 0.123456789 at its last age, 61: the table is closed with q = 1 at 62.",
    )


def test_the_closing_age_repeats_the_family_columns_only():
    family = {"married": 0.5, "widow_age": 58, "children": 2, "child_age": 9}
    columns = {name: [0, value] for name, value in family.items()}
    basis = Basis([60, 61], q=0.5, q_active=0.1, **columns)
    assert basis.to_frame().loc[62].dropna().to_dict() == {"q": 1} | family
    assert basis.notices == (
        "q is 0.5 at its last age, 61: the table is closed with q = 1 at 62. "
        "That age repeats the family columns of 61.",
    )


def test_closing_keeps_a_family_value_that_is_given():
    basis = Basis(AGES, q=[0.1, 0.5, nan], married=[0.7, 0.6, 0.2])
    assert basis["married"].tolist() == [0.7, 0.6, 0.2]
    assert "family" not in basis.notices[0]


def test_the_widows_table_is_closed_on_its_own():
    basis = Basis([60, 61], q=[0.1, 1], q_widow=[0.1, 0.2], married=0.5)
    assert basis["q_widow"].to_dict() == {60: 0.1, 61: 0.2, 62: 1}
    assert basis.last_age == 61
    assert np.isnan(basis["married"][62])
    assert basis.notices == (
        "q_widow is 0.2 at its last age, 61: "
        "the table is closed with q_widow = 1 at 62.",
    )


def test_the_first_certain_death_ends_the_table():
    basis = Basis(range(60, 64), q=[0.5, 1, 0.3, 1])
    assert basis.last_age == 61
    assert basis.notices == ("q is 1 at age 61: its later values are not used.",)
    assert annuity(basis, 60, 0) == 1.5
    assert Basis(AGES, q=[0.5, 1, 1]).notices == ()


@pytest.mark.parametrize(
    ("changes", "first_age"),
    [
        ({}, 60),
        ({"disability": [nan, 0.2, 0.2, nan, nan]}, 61),
        ({"disability": [nan, nan, 0.2, nan, nan]}, 62),
        ({"disability": [0.2, 0.2, nan, nan, nan]}, 63),  # they stop short of q
        ({"disability": [nan, nan, nan, nan, 0.2]}, 63),
        ({"disability": None}, 63),
        ({"disability": [0.2] + [nan] * 4, "q_active": [nan] + [0.1] * 4}, 63),
    ],
)
def test_decrements_that_lead_up_to_q_set_the_first_age(changes, first_age):
    basis = Basis(range(60, 65), q=[nan, nan, nan, 0.5, 1], **DECREMENTS | changes)
    assert basis.first_age == first_age


def test_replace_keeps_the_rest_and_the_original():
    labels = {"name": "A", "provenance": "B", "recovered": True, "notices": ("C",)}
    basis = Basis(AGES, q=[0.1, 0.2, 1], married=0.5, **labels)
    changed = basis.replace(married=None, children=2)
    assert {key: getattr(changed, key) for key in labels} == labels
    assert (changed.columns, basis.columns) == (("q", "children"), ("q", "married"))
    assert basis.replace(age=[10, 11, 12])["q"].to_dict() == {10: 0.1, 11: 0.2, 12: 1}


def test_nothing_given_or_returned_is_shared():
    q = np.array([0.1, 0.2, 1])
    basis = Basis(AGES, q=q)
    column, frame = basis["q"], basis.to_frame()
    q[0] = column[60] = frame.loc[60, "q"] = 0.9
    assert basis["q"][60] == 0.1


@pytest.mark.parametrize(
    "twin", [lambda b: b, copy.deepcopy, lambda b: pickle.loads(pickle.dumps(b))]
)
def test_a_basis_and_its_copies_are_immutable(toy, twin):
    basis = twin(toy)
    pd.testing.assert_frame_equal(basis.to_frame(), toy.to_frame())
    assert repr(basis) == repr(toy)
    message = r"^a Basis is immutable: use basis.replace\(...\) for a copy$"
    with pytest.raises(AttributeError, match=message):
        basis.name = "other"
    with pytest.raises(AttributeError, match=message):
        del basis.name
    with pytest.raises(ValueError, match="read-only"):
        basis.to_numpy("q")[0] = 0


@pytest.mark.parametrize(
    ("age", "message"),
    [
        ([], "age must be a list of at least one whole age"),
        (60, "age must be a list of at least one whole age"),
        ([[60, 61]], "age must be a list of at least one whole age"),
        ([60, 60.5], "age is 60.5, but must be a whole number from 0 to 200"),
        ([-1, 0], "age is -1, but must be a whole number from 0 to 200"),
        ([200, 201], "age is 201, but must be a whole number from 0 to 200"),
        ([60, 61, 62, 61], "age 61 is repeated: give each age once"),
        ([60, 61, 64, 65], "age 62 is missing: give every whole age from 60 to 65"),
    ],
)
def test_bad_ages(refusal, age, message):
    assert refusal(Basis, age, q=1) == message


@pytest.mark.parametrize("column", SHARES)
@pytest.mark.parametrize("value", [-0.001, 1.001, np.inf])
def test_a_probability_lies_between_0_and_1(refusal, column, value):
    assert refusal(Basis, AGES, **{"q": 1, column: [0, value, 1]}) == (
        f"{column} is {value} at age 61, but must be a probability from 0 to 1"
    )


@pytest.mark.parametrize("column", [*AMOUNTS, "l"])
@pytest.mark.parametrize("value", [-0.001, np.inf])
def test_an_amount_is_finite_and_not_negative(refusal, column, value):
    assert refusal(Basis, AGES, q=1, **{column: [70, value, 0]}) == (
        f"{column} is {value} at age 61, but must be finite and not negative"
    )


@pytest.mark.parametrize("column", ["q", "l", *DECREMENTS, "recovery", "q_widow"])
def test_a_rate_has_no_hole(refusal, column):
    assert refusal(Basis, range(60, 64), **{"q": 1, column: [0.3, 0.2, nan, 0.1]}) == (
        f"{column} is blank at age 62, between ages that have a value: fill it in"
    )


def test_a_family_column_may_have_a_hole():
    assert Basis(AGES, q=1, child_age=[3, nan, 5])["child_age"].count() == 2


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({}, "a basis needs the column 'q' (mortality) or 'l' (lives)"),
        ({"q": nan}, "a basis needs the column 'q' (mortality) or 'l' (lives)"),
        ({"qx": 1}, f"'qx' is not a column; use {', '.join(COLUMNS)}"),
        ({"q": [0.1, 1]}, "q has 2 values for 3 ages"),
        ({"q": [[0, 0, 1]]}, "q has the shape (1, 3), but must be one column"),
        ({"q": "0.1"}, "q must be a number or an array of numbers, not '0.1'"),
        ({"l": 0}, "l is 0 at every age, but must start above 0"),
        (
            {"l": [9, 7, 7.5]},
            "l rises from 7 to 7.5 at age 62, but survivors can only fall",
        ),
        ({"q": 1, "notices": 3}, "notices must be a text or a list of texts, not 3"),
    ],
)
def test_bad_columns(refusal, columns, message):
    assert refusal(Basis, AGES, **columns) == message


@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("recovery", "'recovery' (the probability of recovery)"),
        ("salary", "'salary'"),
        (["q"], "['q']"),
    ],
)
def test_a_missing_column(refusal, key, named):
    message = refusal(Basis(AGES, q=1, married=1).__getitem__, key)
    cause, cure = message.split(". ")
    assert cause == f"the basis has no column {named}; it has q, married"
    assert cure == "Add it, or use another basis"


def test_a_refusal_is_a_value_error():
    assert issubclass(InputError, ValueError)
