"""Annuities and commutation numbers on one life."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit._checks import arguments as check
from pensionkit._checks.arguments import Floats, Integers, Span
from pensionkit._core import columns
from pensionkit._core.cohort import mortality, tail_sums
from pensionkit._core.recursion import Value, each_pair_once, pick, whole_life
from pensionkit.basis import Basis

__all__ = ["annuity", "commutation_numbers", "pure_endowment"]


def annuity(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    term: ArrayLike | None = None,
    deferment: ArrayLike = 0,
    frequency: int = 1,
    arrears: bool = False,
    increase: float = 0,
    status: str = "retired",
    retirement_age: int = 65,
) -> Value:
    """The value of 1 a year, paid while a life of that age lives.

    Payments begin after `deferment` years and last `term` years, or for life. With
    `frequency` m they come in m instalments, which takes (m − 1)/2m off a whole-life
    annuity. `age`, `rate`, `term` and `deferment` broadcast.

    A "retired" life has the mortality `q`, at any age. A "disabled" one has
    `q_disabled` until `retirement_age`, and never recovers. A "widow" has `q_widow`.

    >>> basis = Basis([65, 66, 67], q=[0.2, 0.5, 1])
    >>> print(annuity(basis, 65, 0.0))  # 1 + 0.8 + 0.4
    2.2
    >>> annuity(basis, [65, 66], 0.25, term=2)
    array([1.64, 1.4 ])
    """
    check.same_index(age=age, rate=rate, term=term, deferment=deferment)
    kappa, growth = check.instalment_lag(frequency, arrears), check.growth(increase)
    wait = check.whole("deferment", deferment, 0)
    terms = check.span("term", 0 if term is None else term, 0)
    ages, q = _life(basis, age, status, retirement_age)
    v = _discount(rate, q, age=ages.values, term=terms.values, deferment=wait)
    if term is None and not (wait.ndim or wait) and growth == 1:
        table = whole_life(q, v.ravel(), ages.greatest - ages.least)
        return pick(table, ages.values - ages.least, v) - kappa

    D = _discounted_lives(q, v.ravel() * growth)
    paid = (1 - kappa) * D[:-1] + kappa * D[1:] / growth

    def value(age: Integers, years: Integers) -> Value:
        x = age - ages.least
        start = np.minimum(x + wait, len(q))
        stop = np.minimum(start + (len(q) if term is None else years), len(q))
        return _sum_between(paid, start, stop, v * growth) / pick(D, x, v)

    if v.ndim or wait.ndim:
        return value(ages.values, terms.values)
    return each_pair_once(value, ages, terms)


def pure_endowment(
    basis: Basis, age: ArrayLike, rate: ArrayLike, *, term: ArrayLike
) -> Value:
    """The value of 1, paid after `term` years if the life is then alive.

    >>> pure_endowment(Basis([65, 66, 67], q=[0.2, 0.5, 1]), 65, 0.25, term=[0, 1, 9])
    array([1.  , 0.64, 0.  ])
    """
    check.same_index(age=age, rate=rate, term=term)
    years = check.whole("term", term, 0)
    ages, q = _life(basis, age)
    v = _discount(rate, q, age=ages.values, term=years)
    x, D = ages.values - ages.least, _discounted_lives(q, v.ravel())
    return pick(D, np.minimum(x + years, len(q)), v) / pick(D, x, v)


def commutation_numbers(
    basis: Basis, rate: float, *, radix: float = 100_000, origin: int = 0
) -> pd.DataFrame:
    """The columns l, D, N and C by age, with `radix` lives at the first age.

    Interest is discounted to the age `origin`. The choice scales D, N and C alike and
    changes no present value, but it matters when comparing with a printed table.

    >>> commutation_numbers(Basis([0, 1], q=[0.5, 1]), 0.25, radix=100).loc[0].to_dict()
    {'l': 100.0, 'D': 100.0, 'N': 140.0, 'C': 40.0}
    """
    columns.require(basis)
    q = mortality(basis, basis.first_age)
    v = check.within_range(check.one_discount(rate), basis.last_age)
    ages = pd.RangeIndex(basis.first_age, basis.last_age + 1, name="age")
    l = check.radix(radix) * np.cumprod(np.append(1, 1 - q[:-1]))
    D = v ** (ages.to_numpy() - check.one_whole("origin", origin, 0, ages[-1])) * l
    return pd.DataFrame({"l": l, "D": D, "N": tail_sums(D), "C": v * q * D}, index=ages)


def _life(
    basis: Basis, age: ArrayLike, status: str = "retired", retirement_age: int = 65
) -> tuple[Span, Floats]:
    """The ages, and the mortality from the youngest of them on."""
    columns.require(basis)
    check.one_of("status", status, ("retired", "disabled", "widow"))
    if status == "widow":
        first, q = columns.widows_table(basis)
        last = first + len(q) - 1
        ages = check.span("age", age, first, last, ", the ages of q_widow")
        return ages, q[ages.least - first :]
    span = basis.first_age, basis.last_age
    ages = check.span("age", age, *span, ", the ages of the basis")
    end = columns.retirement(basis, retirement_age) if status == "disabled" else 0
    if end <= ages.least:
        return ages, mortality(basis, ages.least)
    q = columns.filled(basis, "q_disabled", ages.least, end)
    return ages, np.append(q, mortality(basis, end))


def _discount(rate: ArrayLike, q: Floats, age: Integers, **others: Integers) -> Floats:
    v = check.within_range(check.discount(rate), len(q))
    check.together(age=age, rate=v, **others)
    return v


def _discounted_lives(q: Floats, v: Floats) -> Floats:
    """D by age and rate, from 1 at the first age to 0 after the last."""
    D = np.ones((len(q) + 1, len(v)))
    ((1 - q)[:, None] * v).cumprod(axis=0, out=D[1:])
    if (D[-2] < 1e-290).any():
        raise check.InputError(
            "so few lives reach the last age that floating point cannot count them: "
            "end the table earlier, with q = 1"
        )
    return D


def _sum_between(D: Floats, start: Integers, stop: Integers, v: Floats) -> Value:
    """N(start) − N(stop)."""
    zero = np.zeros((1, v.size))
    N = tail_sums(np.concatenate([D, zero]))
    total = pick(N, start, v) - pick(N, stop, v)
    if (v <= 1).all():
        return total
    # Under a negative rate the far ages can dwarf the near ones, and the difference
    # of two tail sums loses its digits. Sums from the front keep them.
    S = np.cumsum(np.concatenate([zero, D]), axis=0)
    front = pick(S, stop, v)
    return np.where(front < pick(N, start, v), front - pick(S, start, v), total)[()]
