"""Chuard (1984): future pensions of widows and orphans, by the collective method.

The collective method values each death with the family that members of that age leave
on average. `status` is "active", "disabled" or "retired", and broadcasts with `age` and
`rate`. The paper's `model` is "practical"; in the "rational" one the disabled recover.
"""

import numpy as np
from numpy.typing import ArrayLike

from pensionkit._checks import arguments as check
from pensionkit._checks.arguments import Floats, InputError
from pensionkit._core import family, generations
from pensionkit._core.columns import widows_table
from pensionkit._core.family import PensionValues
from pensionkit._core.recursion import Value
from pensionkit._core.states import Lives, expected, lives
from pensionkit.basis import Basis

__all__ = ["PensionValues", "orphan_pension", "widow_pension"]


def widow_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    status: ArrayLike,
    frequency: int = 1,
    retirement_age: int = 65,
    model: str = "practical",
    increase: float = 0,
) -> PensionValues:
    """(7) to (9): 1 a year to the spouse whom the member leaves, for life.

    >>> basis = Basis([70, 71], q=1, married=0.8, widow_age=70.5, q_widow=[0, 1])
    >>> values = widow_pension(basis, 70, 0.0, status="retired", retirement_age=70)
    >>> print(values.without_prorata, values.with_prorata.round(2), values.lump_sum)
    0.8 1.2 0.8
    """
    who = lives(basis, age, rate, status, frequency, retirement_age, model, increase)
    return widows(who, basis)


def widows(who: Lives, spouses: Basis, by_birth: bool = False) -> PensionValues:
    """(7) to (9), on the `q_widow` of `spouses`.

    With `by_birth`, a younger wife is of a later generation.
    """
    w = family.per_member(who, "married")
    first, q = widows_table(spouses)
    y = _wives(who, w.any(axis=1), first, first + len(q) - 1)
    if by_birth:
        younger = who.start + np.arange(len(y)) + 0.5 - y
        q = generations.improved(spouses, first, q, younger[:, None])
    p, alive = _half_a_year_on(q, y - first)
    return _at_death(who, w, p[:, None] * family.from_mid_year(who, alive, np.inf))


def orphan_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    status: ArrayLike,
    frequency: int = 1,
    retirement_age: int = 65,
    end_age: int = 20,
    model: str = "practical",
    increase: float = 0,
    formulas: str = "papers",
) -> PensionValues:
    """(12) to (14): 1 a year to each child whom the member leaves, until `end_age`.

    In the paper the pension stops on the child's birthday. The "refined" `formulas`
    pay the last instalment whole, as Swiss law does.

    >>> basis = Basis([65], q=1, children=2, child_age=16.5)
    >>> print(orphan_pension(basis, 65, 0.0, status="retired").without_prorata)
    6.0
    """
    last = check.one_whole("end_age", end_age, 0, 100)
    who = lives(basis, age, rate, status, frequency, retirement_age, model, increase)
    return orphans(who, last, frequency, formulas)


def orphans(who: Lives, last: int, frequency: int, formulas: str) -> PensionValues:
    """(12) to (14), for pensions that end at the age `last`."""
    k = family.per_member(who, "children")
    years = last - family.beneficiary_ages(who, "child_age", k.any(axis=1))
    if family.is_refined(formulas):
        F = _paid_whole(who, years, last, frequency)
    else:
        F = family.from_mid_year(who, np.ones(last + 1), years)  # an annuity-certain
    return _at_death(who, k * (years > 0)[:, None], F)


def _paid_whole(who: Lives, L: Floats, last: int, frequency: int) -> Floats:
    """F for a child with L years to go, who is paid on every date within them.

    The death may fall on any day of year 0. With no increase, F is very nearly the
    continuous annuity-certain for L years, whatever the frequency.
    """
    m = min(int(frequency), 365)  # Payments more often than daily count as daily.
    year, u = np.arange(last + 1)[:, None], np.arange(m) / m
    t, L = year + u, np.maximum(L, 0)[:, None, None]
    entitled = np.clip(t, 0, 1) - np.clip(t - L, 0, 1)  # begun, less ended
    paid = entitled * who.growth**year / m
    # An instalment at u counts as 1 − u at the year's start, and u at its end.
    F = np.pad(paid @ (1 - u), ((0, 0), (0, 1)))
    F[:, who.lag : last + 1 + who.lag] += paid @ u
    return F


def _at_death(who: Lives, h: Floats, F: Floats) -> PensionValues:
    """(7) to (9), (12) to (14): a death leaves h survivors, and each is worth F."""
    check.within_range(who.v, max(len(who.basis.age), 101))
    heads = expected(who.dies, h)  # d·h; for the active, dᵃᵃ·h + dᵃⁱ·hⁱ
    return family.three_values(who, heads[..., None] * F[:, None], heads)


def _wives(who: Lives, needed: Value, first: int, last: int) -> Floats:
    """The wife's age at each death, which the widows' table must cover."""
    y = family.beneficiary_ages(who, "widow_age", needed)
    for row in np.flatnonzero(needed & ((y < first) | (y >= last + 1))):
        raise InputError(
            f"widow_age is {y[row]:.10g} in the row of age {who.start + row}, but "
            f"q_widow covers only the ages {first} to {last}: "
            "extend q_widow or correct the row"
        )
    return np.where(needed, y, first)


def _half_a_year_on(q: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The chance of living from y to y + ½, and her survival from there on.

    Both are linear between whole ages. `y` counts from the table's first age.
    """
    years, whole = q.shape[-1], y.astype(int)
    l = family.survival(q, whole, 2)
    now, then = (
        (l * np.clip(1 - abs(np.arange(3) - t[:, None]), 0, 1)).sum(axis=1)
        for t in (y - whole, y - whole + 0.5)
    )
    below, part = np.divmod(y + 0.5, 1)
    low, high = (
        family.survival(q, np.minimum(age, years - 1).astype(int), years)
        for age in (below, below + 1)
    )
    return then / now, low + part[:, None] * (high - low)
