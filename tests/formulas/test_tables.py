"""Which value lands in which cell of `tables`, and what is said of the others."""

import numpy as np
import pytest

from pensionkit import (
    Basis,
    InputError,
    annuity,
    children,
    disability,
    load_basis,
    survivors,
    tables,
)

TERMS = {"frequency": 4, "retirement_age": 63}
WORKING, RETIRED = np.arange(58, 64), np.arange(63, 75)


@pytest.mark.parametrize("prorata", [False, True])
def test_each_column_is_its_formula_on_its_ages(recovering, same, prorata):
    frame = tables(recovering, 0.03, prorata=prorata, **TERMS)
    kind = "with_prorata" if prorata else "without_prorata"
    ages = np.arange(58, 75)
    expected = {"annuity": (ages, annuity(recovering, ages, 0.03) - 3 / 8)}
    active = disability.rational(recovering, WORKING, 0.03, **TERMS)
    for name in ("active_annuity", "retirement_pension", "disability_pension"):
        expected[name] = WORKING, getattr(active, name)
    child = children.child_pension(recovering, WORKING, 0.03, **TERMS)
    expected["child_pension"] = WORKING, getattr(child, kind)
    for who in ("widow", "orphan"):
        formula = getattr(survivors, f"{who}_pension")
        for status in ("active", "disabled", "retired"):
            x = RETIRED if status == "retired" else WORKING
            values = formula(recovering, x, 0.03, status=status, **TERMS)
            expected[f"{who}_{status}"] = x, getattr(values, kind)

    assert list(frame) == list(expected)
    for name, (x, values) in expected.items():
        same(frame[name].dropna().index, x)
        same(frame[name].dropna(), values)


@pytest.mark.parametrize("ages", [[20, 21], [80, 81]])
def test_mortality_alone_needs_no_retirement_age(ages):
    frame = tables(Basis(ages, q=[0.5, 1]), 0.0, frequency=1)
    assert frame.to_dict() == {"annuity": dict(zip(ages, [1.5, 1], strict=True))}
    assert frame.attrs["notices"] == ()


@pytest.mark.parametrize(
    ("column", "lost"),
    [
        ("q_widow", "widow_active widow_disabled widow_retired"),
        ("child_age", "orphan_active orphan_disabled orphan_retired"),
        (
            "disability",
            "active_annuity retirement_pension disability_pension child_pension "
            "widow_active orphan_active",
        ),
    ],
)
def test_a_partial_group_is_named(toy, column, lost):
    message = f"Left out: {', '.join(lost.split())}; the basis lacks {column}."
    with pytest.warns(UserWarning, match=message):
        frame = tables(toy.replace(**{column: None}), 0.03)
    assert frame.equals(tables(toy, 0.03).drop(columns=lost.split()))
    assert message in frame.attrs["notices"]


def test_a_group_that_starts_late_leaves_empty_cells(toy, same):
    late = toy.replace(disability=toy["disability"].where(toy.age >= 60))
    frame, whole = tables(late, 0.03), tables(toy, 0.03)
    assert frame["widow_active"].first_valid_index() == 60
    assert frame["widow_disabled"].first_valid_index() == 58
    same(frame.loc[60:65, "widow_active"], whole.loc[60:65, "widow_active"])


def test_a_basis_of_pensioners_has_the_retired_columns(toy):
    with pytest.warns(UserWarning, match="start after the retirement age, 50"):
        frame = tables(toy, 0.03, retirement_age=50)
    assert list(frame) == ["annuity", "widow_retired", "orphan_retired"]
    assert frame.notna().all(axis=None)


def test_q_from_retirement_only(toy, same):
    frame = tables(toy.replace(q=toy["q"].where(toy.age >= 65)), 0.03, frequency=1)
    first = frame.loc[58]
    same(first["annuity"], first["active_annuity":"disability_pension"].sum())
    assert "Before age 65" in frame.attrs["notices"][0]


@pytest.mark.parametrize(
    ("column", "cure"), [("disability", "earlier retirement"), ("children", "with 0")]
)
def test_a_column_that_stops_early_is_refused(toy, refusal, column, cure):
    short = toy.replace(**{column: toy[column].where(toy.age < 62)})
    message = refusal(tables, short, 0.03)
    assert f"{column} is blank at age 62" in message
    assert cure in message


def test_a_rate_that_looks_like_a_percentage(toy):
    with pytest.warns(UserWarning, match="For 4 %, give 0.04"):
        tables(toy, 4)


def test_bad_arguments(toy, refusal):
    assert "load_basis" in refusal(tables, "evk1980", 0.03)
    assert "single number" in refusal(tables, toy, [0.03, 0.04])
    assert "frequency is 0" in refusal(tables, toy, 0.03, frequency=0)
    assert "retirement_age is 80" in refusal(tables, toy, 0.03, retirement_age=80)


def test_prorata_must_be_a_truth_value():
    with pytest.raises(InputError, match="prorata is 'no'"):
        tables(load_basis("example"), 0.02, prorata="no")
