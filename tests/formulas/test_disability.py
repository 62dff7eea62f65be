"""The two models of 1978, against the paper's recurrences run forwards."""

from math import prod

import numpy as np
import pytest

from pensionkit import Basis, InputError, disability

RATES = [-0.05, 0, 0.04]
nan = np.nan


def cohort(basis, start, end):
    """(28) and (29), and from retirement the mortality q for both groups."""
    rows, a, d = basis.to_frame().to_dict("index"), {start: 1.0}, {start: 0.0}
    for x in range(start, 75):
        row = rows[x]
        qa, qi, I, R = row["q"], row["q"], 0, 0
        if x < end:
            qa, qi = row["q_active"], row["q_disabled"]
            I, R = row["disability"], row.get("recovery", 0)
        a[x + 1] = a[x] * (1 - qa) * (1 - I)
        a[x + 1] += d[x] * R * (1 - qi / 2) * (1 - qa) / (1 - qa / 2)
        d[x + 1] = d[x] * (1 - qi) * (1 - R)
        d[x + 1] += a[x] * I * (1 - qa / 2) * (1 - qi) / (1 - qi / 2)
    return a, d


def net_rates(basis, start, end):
    """The i with which (7) gives the rational model's active lives."""
    a, qa = cohort(basis, start, end)[0], basis["q_active"]
    return [1 - a[x + 1] / a[x] / (1 - qa[x]) for x in range(start, end)]


def six_values(basis, x, rate, end=65, m=1):
    a, d = cohort(basis, x, end)

    def paid(lives, start, stop):
        D = {y: lives[y] / (1 + rate) ** (y - x) for y in lives}
        lag = (m - 1) / (2 * m)
        return sum(D[y] for y in range(start, stop)) - lag * (D[start] - D[stop])

    return disability.ActiveValues(
        active_annuity=paid(a, x, end),
        retirement_if_active=paid(a, end, 75),
        disability_for_life=paid(d, x, 75),
        retirement_pension=paid(a, end, 75) + paid(d, end, 75),
        disability_pension=paid(d, x, end),
        both_pensions=paid(a, end, 75) + paid(d, x, 75),
    )


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(("end", "m"), [(65, 1), (62, 12), (74, 4)])
@pytest.mark.parametrize("first", [58, 60])
def test_both_models(recovering, same, rate, end, m, first):
    net = net_rates(recovering, 58, end) + [nan] * (75 - end)
    netted = recovering.replace(disability=net, recovery=None)
    ages = range(first, end + 1)
    options = {} if end == 65 else {"retirement_age": end, "frequency": m}
    for model, basis in (
        (disability.rational, recovering),
        (disability.practical, netted),
    ):
        expected = [six_values(basis, x, rate, end, m) for x in ages]
        same(model(recovering, ages, rate, **options), np.transpose(expected))


def test_recovery_is_netted_from_the_first_age_with_all_decrements(recovering, same):
    late = recovering.replace(q_disabled=recovering["q_disabled"].shift(2))
    short = Basis(range(60, 75), **late.to_frame().loc[60:])
    same(disability.practical(late, 62, 0.04), disability.practical(short, 62, 0.04))
    assert disability.cohort_table(late, 0.04).index[0] == 60


def test_without_recovery_earlier_ages_may_be_blank_or_certain(toy, same):
    expected = six_values(toy, 61, 0.04)
    for early in nan, 1:
        basis = toy.replace(q_active=[early] * 2 + toy["q_active"].tolist()[2:])
        same(disability.practical(basis, 61, 0.04), expected)
    same(disability.practical(basis.replace(recovery=0), 61, 0.04), expected)


def test_certain_disability_and_certain_death(toy, same):
    for change in (
        {"disability": 1},
        {"q_active": 1},
        {"q_disabled": 1},
        {"recovery": 1},
    ):
        basis = toy.replace(**change)
        same(disability.rational(basis, 58, 0.04), six_values(basis, 58, 0.04))


def test_retirement_before_q_begins_uses_the_implied_mortality(toy, same):
    basis = toy.replace(q=toy["q"].where(toy.age >= 65))
    a, d = cohort(toy, 58, 65)
    expected = sum(a[x] + d[x] for x in range(63, 75))
    values = disability.rational(basis, 58, 0, retirement_age=63)
    same(values.retirement_pension, expected)


def test_more_recoveries_than_disablements_make_the_net_rate_negative(same):
    rates = {"q_active": 0, "q_disabled": 0, "disability": [0.5, 0, 0], "recovery": 0.2}
    basis = Basis([63, 64, 65], q=[0, 0, 1], **rates)
    same(disability.practical(basis, 64, 0).disability_for_life, -0.2)
    same(disability.rational(basis, 64, 0).disability_for_life, 0)


@pytest.mark.parametrize(
    "options", [{}, {"start_age": 60, "radix": 500, "retirement_age": 68}]
)
def test_the_cohort_table(recovering, same, options):
    start, end = options.get("start_age", 58), options.get("retirement_age", 65)
    radix, ages = options.get("radix", 100_000), range(start, end + 1)
    a, d = cohort(recovering, start, end)
    l = {x: radix * (a[x] + d[x]) for x in a}
    qi = recovering["q_disabled"]
    li = {x: l[x] / prod(1 - qi[y] for y in range(x, end)) for x in range(end, 76)}
    li |= {x: l[end] / prod(1 - qi[y] for y in range(x, end)) for x in ages}
    la = {x: radix * a[x] for x in a}

    def D(lives):
        return [lives[x] / 1.04 ** (x - 58) for x in ages]

    def N(lives, stop):
        return [sum(lives[y] / 1.04 ** (y - 58) for y in range(x, stop)) for x in ages]

    expected = {
        "net_disability": [*net_rates(recovering, start, end), -1],
        "active": [la[x] for x in ages],
        "disabled": [radix * d[x] for x in ages],
        "l": [l[x] for x in ages],
        "q": [1 - l[x + 1] / l[x] for x in ages[:-1]] + [-1],
        "l_disabled": [li[x] for x in ages],
        "D": D(l),
        "N": N(l, 75),
        "D_active": D(la),
        "N_active": N(la, end),
        "D_disabled": D(li),
        "N_disabled": N(li, 75),
    }
    table = disability.cohort_table(recovering, 0.04, **options)
    assert (table.index.name, list(table.index)) == ("age", list(ages))
    assert list(table) == list(expected)
    same(table.fillna(-1).T, list(expected.values()))


@pytest.mark.parametrize("rate", RATES)
def test_the_commutation_route_gives_the_practical_values(toy, same, rate):
    values = disability.from_commutation(disability.cohort_table(toy, rate))
    assert tuple(values) == disability.ActiveValues._fields
    same(values.loc[58:65], [six_values(toy, x, rate) for x in range(58, 66)])


@pytest.mark.parametrize("options", [{}, {"retirement_age": 67}])
def test_restarting_gives_the_rational_values(recovering, same, options):
    end = options.get("retirement_age", 65)
    values = disability.rational_by_restart(recovering, 0.04, **options)
    assert list(values.index) == list(range(58, end + 1))
    same(values, [six_values(recovering, x, 0.04, end) for x in values.index])


@pytest.mark.parametrize("model", [disability.rational, disability.practical])
def test_refusals_of_both_models(recovering, refusal, model):
    for age in 57, 66:
        assert refusal(model, recovering, age, 0.04) == (
            f"age is {age}, but must be a whole number from 58 to 65, "
            "the ages up to retirement"
        )
    for column in "q_active", "disability", "q_disabled", "recovery":
        short = recovering.replace(**{column: [0.1] * 4 + [nan] * 13})
        assert refusal(model, short, 58, 0.04) == (
            f"{column} is blank at age 62, but is needed from age 58 to 64: "
            "fill it in, or choose an earlier retirement age"
        )
    assert refusal(model, recovering, 60, 1e14) == (
        "rate is 1e+14, but must be from -1 to 1.06865e+13 on so long a table"
    )
    message = refusal(model, recovering, [60, 61], [0.04] * 3)
    assert "together: age (2,), rate (3,). " in message


def test_netting_needs_active_lives(recovering, refusal):
    basis = recovering.replace(q_active=[0.1, 0.1, 1] + [0.1] * 14)
    assert refusal(disability.practical, basis, 58, 0.04) == (
        "nobody is active at age 61, so recovery cannot be netted against disability: "
        "disability and q_active must stay below 1"
    )


@pytest.mark.parametrize("column", ["q_active", "disability", "q_disabled"])
def test_a_cohort_table_needs_lives_at_every_age(toy, refusal, column):
    basis = toy.replace(**{column: [0.1] * 6 + [1] * 11})
    assert refusal(disability.cohort_table, basis, 0.04) == (
        "commutation numbers need active and disabled lives at every age to 65: "
        "q_active, disability and q_disabled must stay below 1"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start_age": [58, 60]}, "start_age must be a single number, not [58, 60]"),
        (
            {"start_age": 66},
            "start_age is 66, but must be a whole number from 58 to 65, "
            "the ages up to retirement",
        ),
        ({"radix": [1, 2]}, "radix must be a single number, not [1, 2]"),
        ({"rate": [0, 0]}, "rate must be a single number here, not [0, 0]"),
    ],
)
def test_refusals_of_the_cohort_table(toy, refusal, options, message):
    assert refusal(disability.cohort_table, toy, **{"rate": 0.04} | options) == message


def test_the_commutation_route_needs_a_cohort_table(toy, refusal):
    table = disability.cohort_table(toy, 0.04)
    for bad in toy, table.iloc[:0], table.drop(columns="N_active"):
        assert refusal(disability.from_commutation, bad) == (
            "table must come from cohort_table, with rows of "
            "D, N, D_active, N_active, D_disabled, N_disabled"
        )
    assert len(disability.from_commutation(table.loc[:, "D":])) == len(table)


def test_recovery_may_stop_before_retirement(toy, same):
    basis = toy.replace(recovery=np.where(toy.age < 61, 0.1, 0))
    same(disability.practical(basis, 58, 0.04), disability.rational(basis, 58, 0.04))


def test_without_recovery_a_blank_is_reported_from_the_age_asked_for(toy, refusal):
    basis = toy.replace(disability=toy["disability"].where(toy.age < 64))
    assert refusal(disability.practical, basis, 61, 0.04) == (
        "disability is blank at age 64, but is needed from age 61 to 64: "
        "fill it in, or choose an earlier retirement age"
    )


def test_decrements_may_start_just_before_the_last_age(toy):
    basis = toy.replace(q_active=toy["q_active"].where(toy.age >= 73))
    table = disability.cohort_table(basis, 0.04, retirement_age=74)
    assert list(table.index) == [73, 74]


def test_decrements_after_the_last_age_do_not_count(refusal):
    rates = {"q_active": [np.nan, np.nan, 0.1], "disability": 0, "q_disabled": 0}
    basis = Basis([64, 65, 66], q=[0.1, 1, 1], **rates)
    assert refusal(disability.cohort_table, basis, 0.04) == (
        "q_active is blank at age 64, but is needed from age 64 to 64: fill it in"
    )


@pytest.mark.parametrize(
    "function", [disability.cohort_table, disability.rational_by_restart]
)
def test_tables_hold_floats_by_age(recovering, function):
    table = function(recovering, 0.04)
    assert (table.index.name, set(table.dtypes)) == ("age", {np.dtype(float)})


def test_a_table_cut_short_of_retirement_is_refused():
    basis = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0, disability=0.1)
    message = "^table ends at age 64, but must run to retirement$"
    with pytest.raises(InputError, match=message):
        disability.from_commutation(disability.cohort_table(basis, 0.04).loc[:64])
