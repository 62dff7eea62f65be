"""What a fund owes for a pension of 1, by status: as a value, or year by year."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pensionkit import children, survivors
from pensionkit._checks import arguments as check
from pensionkit._checks.arguments import Floats, InputError, Integers
from pensionkit._core import cohort, columns, generations, roster
from pensionkit._core.plan import BENEFITS, KINDS, STATUSES, Plan
from pensionkit._core.recursion import Value
from pensionkit._core.roster import People
from pensionkit._core.states import Lives, by_state, expected, lives
from pensionkit.basis import Basis


class Part(NamedTuple):
    """One benefit of some members. Each lies between two rows of `unit`."""

    rows: Integers
    benefit: str
    #: The benefit for a pension of 1, by whole age, and by year if there is no rate.
    unit: Floats
    #: Each member's row of `unit`, and the money that goes with it and with the next.
    low: Integers
    money: tuple[Floats, Floats]


def parts(people: People, plan: Plan, rate: float | None) -> Iterator[Part]:
    """Every benefit of every member. Without a rate, the payments by year."""
    keys = people.table, people.status, people.born, people.end
    groups = pd.DataFrame(dict(enumerate(keys))).groupby([0, 1, 2, 3]).indices
    with check.one_rate(0 if rate is None else rate) as alerts:
        for rows in map(np.asarray, groups.values()):
            first = rows[people.age[rows].argmin()]
            try:
                yield from _of_group(people, rows, first, plan, rate, alerts)
            except InputError as error:
                whose = "the men's", "the women's"
                basis = whose[people.table[first]] if people.bases[1:] else "the"
                who = f"the {STATUSES[people.status[first]]} member"
                place = roster.name(people.members, first)
                raise InputError(
                    f"{basis} basis cannot value {who} in {place}: {error}"
                ) from None


def _of_group(
    people: People,
    rows: Integers,
    first: int,
    plan: Plan,
    rate: float | None,
    alerts: list[str],
) -> Iterator[Part]:
    """Members of one table, status, year of birth and end. `first` is the youngest."""
    kind, end = KINDS[STATUSES[people.status[first]]], people.end[first]
    age, table, born = people.age[rows], people.table[first], people.born[first]
    money = dict(zip(BENEFITS, people.money[rows].T, strict=True))
    benefits = [name for name in BENEFITS if name == "own" or money[name].any()]
    spouses = people.spouses[table]
    if kind.life == "widow" or "spouse" in benefits:
        spouses = generations.of(spouses, born, plan.base_year)
    if kind.life == "certain":
        basis = Basis(range(int(end) + 1), q=0)
        if plan.formulas == "refined":  # The last instalment is paid whole.
            instalments = np.ceil((end - age) * plan.frequency - 1e-9)
            age = np.maximum(end - instalments / plan.frequency, 0)
    elif kind.life == "widow":
        start, q = columns.widows_table(spouses)
        basis = Basis(range(start, start + len(q)), q=q)
    else:
        basis = generations.of(people.bases[table], born, plan.base_year)
    if plan.model is None and kind.life == "disabled":
        plan = _as_far_as_possible(basis, age.min(), plan, alerts)

    below = age.astype(int)
    x = np.arange(below.min(), min(np.ceil(age.max()), basis.last_age) + 1, dtype=int)
    who = of_plan(basis, x, 0 if rate is None else rate, kind.life, plan)
    who = who._replace(until=end, lag=int(rate is not None))
    # Values are linear between whole ages, and fall to 0 at the pension's end.
    part = (age - below) / np.clip(end - below, 1e-9, 1)
    for name in benefits:
        unit = benefit(name, who, plan, spouses, kind.waits)
        unit = np.concatenate([unit, 0 * unit[:1]])  # Nothing follows the last age.
        weights = money[name] * (1 - part), money[name] * part
        yield Part(rows, name, unit, below - x[0], weights)


def of_plan(basis: Basis, age: Any, rate: Any, life: str, plan: Plan) -> Lives:
    """Lives on the plan's terms. Any but the active and the disabled are on `q`."""
    status = life if life in ("active", "disabled") else "retired"
    terms = plan.frequency, plan.retirement_age, plan.model or "rational"
    return lives(basis, age, rate, status, *terms, plan.increase)


def benefit(
    name: str, who: Lives, plan: Plan, spouses: Basis, waits: bool = False
) -> Value:
    """One benefit of 1 a year. An own pension that `waits` starts at retirement."""
    if name == "own":
        begun = who.start + np.arange(len(who.P)) >= waits * plan.retirement_age
        drawing = by_state(active=1 - who.working, disabled=1, retired=begun)
        return who.values(who.instalments(drawing, expected(who.P, drawing)))[0]
    with _needed_for("spouse" if name == "spouse" else "child"):
        if name == "spouse":
            values = survivors.widows(who, spouses, plan.base_year is not None)
        elif name == "orphans":
            values = survivors.orphans(who, plan.end_age, plan.frequency, plan.formulas)
        else:
            values = children.of_pensioners(who, plan.formulas)
    return values.without_prorata


def _as_far_as_possible(
    basis: Basis, age: float, plan: Plan, alerts: list[str]
) -> Plan:
    """The plan for the disabled from that age: practical, if recovery leads nowhere."""
    if "recovery" in basis and age < plan.retirement_age:
        try:
            cohort.gross(basis, int(age), plan.retirement_age)
        except InputError as error:
            alerts.append(f"The disabled are valued without recovery, since {error}.")
            return plan._replace(model="practical")
    return plan


@contextmanager
def _needed_for(share: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cure = f"add --{share} 0 (in Python, {share}=0)"
        cure += ", and list no other share" * (share == "spouse")
        raise InputError(f"{error}. Or, if there is no such benefit, {cure}") from None
