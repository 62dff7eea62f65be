"""Widows and orphans, against the commutation numbers of 1984 written out in full."""

from functools import cache, partial
from math import floor, prod

import numpy as np
import pytest

from pensionkit import Basis
from pensionkit.survivors import orphan_pension, widow_pension

STATUSES = ["active", "disabled", "retired"]
nan = np.nan


def linear(f, age):
    whole = floor(age)
    return f(whole) + (age - whole) * (f(whole + 1) - f(whole))


def widow(basis, x, v, m):
    """A widow's pension at the year's end, and at the death with its prorata (10)."""
    q, y = basis["q_widow"].to_dict(), basis["widow_age"][x]

    @cache
    def lives(age):
        return prod(1 - q[k] for k in range(58, age))

    def a(age):
        return sum(v ** (k - age) * lives(k) for k in range(age, 75)) / lives(age)

    at_year_end = linear(lives, y + 0.5) / linear(lives, y) * linear(a, y + 0.5)
    return at_year_end, 1 / (2 * m) + v**0.5 * at_year_end


def orphan(basis, x, v, m, end_age=20):
    lag = (m - 1) / (2 * m)

    def a(age):
        n = end_age - age
        return sum(v**t for t in range(n)) - lag * (1 - v**n)

    at_year_end = linear(a, basis["child_age"][x] + 0.5) + lag
    return at_year_end, 1 / (2 * m) + v**0.5 * at_year_end


def paper(basis, beneficiary, column, rate, m, end):
    """(7) to (9), or (12) to (14): the three values, by status and age."""
    v, rows = 1 / (1 + rate), basis.to_frame().to_dict("index")
    l, li, la = {58: 1.0}, {58: 1.0}, {58: 1.0}
    for x, row in rows.items():
        l[x + 1] = l[x] * (1 - row["q"])
        li[x + 1] = li[x] * (1 - row["q_disabled"])
        la[x + 1] = la[x] * (1 - row["q_active"]) * (1 - row["disability"])

    @cache
    def at_death(x):
        """D, D with a bar and C with a bar, for one beneficiary."""
        year_end, mid_year = beneficiary(basis, x, v, m)
        return v ** (x + 0.5) * np.array([v**0.5 * year_end, mid_year, 1])

    w = {x: row[column] for x, row in rows.items()}
    wi = {x: row.get(f"{column}_disabled", w[x]) for x, row in rows.items()}
    N, retired = 0, {}
    for x in range(74, 57, -1):
        N = N + (l[x] - l[x + 1]) * w[x] * at_death(x)
        retired[x] = N / (v**x * l[x])
    disabled, active = {end: retired[end]}, {end: retired[end]}
    Ni, Na = v**end * li[end] * retired[end], v**end * la[end] * retired[end]
    for x in range(end - 1, 57, -1):
        qa, i, qi = (rows[x][key] for key in ("q_active", "disability", "q_disabled"))
        daa, b = la[x] * qa * (1 - i / 2), la[x] * i * (1 - qa / 2)
        lai = b * (1 - qi) / (1 - qi / 2)
        Ni = Ni + (li[x] - li[x + 1]) * wi[x] * at_death(x)
        Na = Na + (daa * w[x] + (b - lai) * wi[x]) * at_death(x)
        Na = Na + v ** (x + 1) * lai * disabled[x + 1]
        disabled[x], active[x] = Ni / (v**x * li[x]), Na / (v**x * la[x])
    return {"active": active, "disabled": disabled, "retired": retired}


BENEFITS = [
    (widow_pension, widow, "married"),
    (orphan_pension, orphan, "children"),
    (partial(orphan_pension, end_age=25), partial(orphan, end_age=25), "children"),
]


@pytest.mark.parametrize(("function", "beneficiary", "column"), BENEFITS)
@pytest.mark.parametrize(
    ("rate", "m", "end", "own_series"),
    [(0.04, 1, 65, False), (0, 12, 62, True), (-0.05, 4, 74, True)],
)
def test_every_status(
    toy, same, function, beneficiary, column, rate, m, end, own_series
):
    own = {f"{column}_disabled": np.linspace(0.2, 0.8, 17)} if own_series else {}
    basis = toy.replace(**own)
    options = {} if m == 1 else {"frequency": m, "retirement_age": end}
    expected = paper(basis, beneficiary, column, rate, m, end)
    for status, by_age in expected.items():
        for ages in list(by_age), [60], [max(by_age)]:
            values = function(basis, ages, rate, status=status, **options)
            same(np.transpose(values), [by_age[x] for x in ages])
    for ages in [61, 60, 70], [60, 62, 58], [59, 59, 61]:
        values = function(basis, ages, rate, status=STATUSES, **options)
        pairs = zip(STATUSES, ages, strict=True)
        same(np.transpose(values), [expected[status][x] for status, x in pairs])


def test_a_blank_in_the_disableds_series_falls_back_on_the_common_one(toy, same):
    own = toy["married"].where(toy.age != 61, 0.1)
    full = toy.replace(married_disabled=own)
    sparse = toy.replace(married_disabled=own.where(toy.age == 61))
    expected = paper(full, widow, "married", 0.04, 1, 65)["active"][59]
    same(widow_pension(sparse, 59, 0.04, status="active"), expected)


def test_the_retired_need_no_decrements_and_no_retirement_age(same):
    basis = Basis([80, 81], q=[0.5, 1], children=[2, 1], child_age=[16.5, 18.5])
    same(orphan_pension(basis, 80, 0, status="retired"), [3.5, 4.25, 1.5])


def test_the_disabled_need_their_own_mortality_only(toy, same):
    basis = toy.replace(q_active=None, disability=None, q=toy["q"].where(toy.age > 57))
    expected = paper(toy, widow, "married", 0.04, 1, 65)["disabled"][60]
    same(widow_pension(basis, 60, 0.04, status="disabled"), expected)


@pytest.mark.parametrize(
    ("age", "expected"),
    [
        (0, [19.5 + 11 / 24, 20, 1]),
        (19.5, [11 / 24, 0.5, 1]),
        (19.75, [11 / 48, 11 / 48 + 1 / 24, 1]),
        (20, [0, 0, 0]),
        (31, [0, 0, 0]),
    ],
)
def test_orphans_at_either_end_of_childhood(same, age, expected):
    basis = Basis([70], q=1, children=1, child_age=age)
    same(orphan_pension(basis, 70, 0, status="retired", frequency=12), expected)


@pytest.mark.parametrize(
    ("age", "value"),
    [(71, 0.75 * 1.25), (71.5, 0.5 / 0.75), (72.25, 0.25 / 0.75), (72.75, 0)],
)
@pytest.mark.parametrize("unused", [1, nan])
def test_widows_at_either_end_of_their_table(same, age, value, unused):
    q_widow = [nan, 0.5, 1, unused]
    basis = Basis(range(70, 74), q=1, married=1, widow_age=age, q_widow=q_widow)
    same(widow_pension(basis, 70, 0, status="retired"), [value, value + 0.5, 1])


@pytest.mark.parametrize(
    ("function", "heads", "ages"),
    [
        (widow_pension, "married", "widow_age"),
        (orphan_pension, "children", "child_age"),
    ],
)
@pytest.mark.parametrize("row", [61, 70])
def test_an_age_may_be_blank_only_without_beneficiaries(
    toy, same, refusal, function, heads, ages, row
):
    blank = toy.replace(**{ages: toy[ages].where(toy.age != row)})
    nobody = {heads: toy[heads].where(toy.age != row, 0)}
    message = f"{ages} is blank at age {row}, where there are beneficiaries: fill it in"
    value = partial(function, age=59, rate=0.04, status="active")
    assert refusal(value, blank) == message
    same(value(blank.replace(**nobody)), value(toy.replace(**nobody)))
    if row < 65:
        own = f"{heads}_disabled"
        assert refusal(value, blank.replace(**nobody, **{own: 0.5})) == message
        assert refusal(value, blank.replace(**{own: 0})) == message
        same(
            value(blank.replace(**nobody, **{own: nobody[heads]})),
            value(toy.replace(**nobody)),
        )


@pytest.mark.parametrize("age", [58.9, 75, 150])
def test_the_widows_table_must_cover_every_wife(toy, same, refusal, age):
    basis = toy.replace(
        widow_age=toy["widow_age"].clip(59).where(toy.age != 62, age),
        q_widow=toy["q_widow"].where(toy.age > 58),
    )
    assert refusal(widow_pension, basis, 60, 0.04, status="active") == (
        f"widow_age is {age} in the row of age 62, but q_widow covers only the ages "
        "59 to 74: extend q_widow or correct the row"
    )
    single = basis.replace(married=np.where(toy.age == 62, 0, 0.5))
    covered = single.replace(widow_age=toy["widow_age"].clip(59))
    same(*(widow_pension(b, 60, 0.04, status="active") for b in (single, covered)))


@pytest.mark.parametrize("function", [widow_pension, orphan_pension])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"status": ["active", "Retired"]},
            "status is 'Retired', but must be 'active', 'disabled' or 'retired'",
        ),
        (
            {"status": [[], 1]},
            "status is '[[], 1]', but must be 'active', 'disabled' or 'retired'",
        ),
        ({"status": 1}, "status is '1', but must be 'active', 'disabled' or 'retired'"),
        (
            {"age": 75, "status": "disabled"},
            "age is 75, but must be a whole number from 58 to 74, "
            "the ages of the basis",
        ),
        (
            {"age": [70, 66], "status": ["retired", "active"]},
            "age is 66, but must be at most the retirement age, 65, "
            "for an active member",
        ),
        (
            {"rate": 100},
            "rate is 100, but must be from -0.988385 to 85.0945 on so long a table",
        ),
        (
            {"age": [60, 61], "rate": [0] * 3, "status": ["active"] * 4},
            "the shapes do not broadcast together: age (2,), rate (3,), status (4,). "
            "For a grid, give one of them a new axis, as in rate[:, None]",
        ),
    ],
)
def test_refusals(toy, refusal, function, options, message):
    usual = {"age": 60, "rate": 0.04, "status": "active"}
    assert refusal(function, toy, **usual | options) == message


def test_a_widows_table_of_one_age_and_a_row_without_wives(same):
    basis = Basis([70, 71], q=[0.5, 1], married=[1, 0], widow_age=70, q_widow=1)
    same(widow_pension(basis, 70, 0, status="retired"), [0.25, 0.5, 0.5])


def test_a_share_married_is_needed_at_every_age(toy, refusal):
    basis = toy.replace(married=toy["married"].where(toy.age != 74))
    assert refusal(widow_pension, basis, 60, 0.04, status="retired") == (
        "married is blank at age 74, but is needed from age 60 to 74: "
        "fill it in, with 0 if there are none"
    )


def test_the_limits_of_the_end_age(toy, same, refusal):
    value = partial(orphan_pension, toy, 60, 0.04, status="active")
    same(value(end_age=0), [0, 0, 0])
    for age in -1, 101:
        assert refusal(value, end_age=age) == (
            f"end_age is {age}, but must be a whole number from 0 to 100"
        )
