"""Annuities and commutation numbers on the mortality of all lives."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit import _checks as check
from pensionkit._checks import Floats, Integers, Span
from pensionkit._cohort import mortality
from pensionkit._grid import Value, each_pair_once, pick, present_value, tail_sums
from pensionkit.basis import Basis, _require

__all__ = ["annuity", "commutation_numbers", "pure_endowment"]


def annuity(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    term: ArrayLike | None = None,
    deferment: ArrayLike = 0,
    frequency: int = 1,
) -> Value:
    """The value of 1 a year, paid in advance while a life of that age lives.

    Payments begin after `deferment` years and last `term` years, or for life. With
    `frequency` m they come in m instalments, which takes (m − 1)/2m off a whole-life
    annuity. `age`, `rate`, `term` and `deferment` broadcast.

    >>> basis = Basis([65, 66, 67], q=[0.2, 0.5, 1])
    >>> print(annuity(basis, 65, 0.0))  # 1 + 0.8 + 0.4
    2.2
    >>> annuity(basis, [65, 66], 0.25, term=2)
    array([1.64, 1.4 ])
    """
    lag = check.instalment_lag(frequency)
    wait = check.whole("deferment", deferment, 0)
    terms = check.span("term", 0 if term is None else term, 0)
    ages, q, v = _lives(basis, age, rate, term=terms.values, deferment=wait)
    if term is None and not (wait.ndim or wait):
        table = _whole_life(q, v.ravel(), ages.greatest - ages.least)
        return pick(table, ages.values - ages.least, v) - lag

    D = _discounted_lives(q, v.ravel())
    paid = D[:-1] - lag * (D[:-1] - D[1:])

    def value(age: Integers, years: Integers) -> Value:
        x = age - ages.least
        start = np.minimum(x + wait, len(q))
        stop = np.minimum(start + (len(q) if term is None else years), len(q))
        return _sum_between(paid, start, stop, v) / pick(D, x, v)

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
    years = check.whole("term", term, 0)
    ages, q, v = _lives(basis, age, rate, term=years)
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
    _require(basis)
    q = mortality(basis, basis.first_age)
    v = check.within_range(check.one_discount(rate), basis.last_age)
    ages = pd.RangeIndex(basis.first_age, basis.last_age + 1, name="age")
    l = _radix(radix) * np.cumprod(np.append(1, 1 - q[:-1]))
    D = v ** (ages.to_numpy() - check.one_whole("origin", origin, 0, ages[-1])) * l
    return pd.DataFrame({"l": l, "D": D, "N": tail_sums(D), "C": v * q * D}, index=ages)


def _radix(radix: float) -> Floats:
    lives = check.finite("radix", radix)
    if lives.ndim:
        raise check.InputError(f"radix must be a single number, not {radix!r}")
    check.refuse("radix", lives, lives > 0, "positive")
    return lives


def _lives(
    basis: Basis, age: ArrayLike, rate: ArrayLike, **others: Integers
) -> tuple[Span, Floats, Floats]:
    """The ages, the mortality from the youngest of them, and v."""
    _require(basis)
    span = basis.first_age, basis.last_age
    ages = check.span("age", age, *span, ", the ages of the basis")
    q = mortality(basis, ages.least)
    v = check.within_range(check.discount(rate), len(q))
    check.together(age=ages.values, rate=v, **others)
    return ages, q, v


def _whole_life(q: Floats, v: Floats, last: int) -> Floats:
    """ä(x) = 1 + v·p(x)·ä(x + 1), by age and rate, as far as the row `last`."""
    p, one = 1 - q, np.ones(len(v))
    table = np.empty((last + 1, len(v)))
    table[last] = later = present_value(np.append(1, p[last:]).cumprod()[:-1], v)
    np.dot(p[:last, None], v[None], out=table[:last])
    for row in table[:last][::-1]:
        later = np.add(np.multiply(row, later, row), one, row)
    return table


def _discounted_lives(q: Floats, v: Floats) -> Floats:
    """D by age and rate, from 1 at the first age to 0 after the last."""
    D = np.cumprod(np.concatenate([v[None] ** 0, (1 - q)[:, None] * v]), axis=0)
    if (D[-2] < 1e-290).any():
        raise check.InputError(
            "so few lives reach the last age that floating point cannot count them: "
            "end the table earlier, with q = 1"
        )
    return np.asarray(D)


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
