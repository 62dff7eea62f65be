"""The two annuity jobs in other libraries, each used in the quickest way we found.

`q` starts at the age `first`. Results have a row per age and a column per rate.
"""

import heavylight
import numpy as np
import pyliferisk
from actuarialmath import LifeTable
from bare import Array, Whole


def _pyliferisk(q: Array, first: int, rate: float) -> pyliferisk.Actuarial:
    return pyliferisk.Actuarial(nt=[first, *(1000 * q).tolist()], i=rate)


def pyliferisk_annuities(q: Array, first: int, ages: Whole, rates: Array) -> Array:
    tables, years = (_pyliferisk(q, first, i) for i in rates.tolist()), ages.tolist()
    return np.array([[pyliferisk.aax(table, x) for x in years] for table in tables]).T


def pyliferisk_temporary(
    q: Array, first: int, age: Whole, term: Whole, rate: float
) -> Array:
    table, cases = (
        _pyliferisk(q, first, rate),
        zip(age.tolist(), term.tolist(), strict=True),
    )
    return np.array([pyliferisk.aaxn(table, x, n) for x, n in cases])


class _Projection(heavylight.Model):
    """All lives at once, year by year. `row` is each life's place in `p`."""

    def alive(self, t: int) -> Array:
        if t == 0:
            return np.ones(self.row.shape)
        return self.alive(t - 1) * self.p[t - 1 :].take(self.row)


def heavylight_annuities(q: Array, ages: Whole, rates: Array) -> Array:
    p, t = np.append(1 - q, 0 * q), np.arange(len(q))[:, None]
    model = _Projection(proj_len=len(q), p=p, row=ages - ages[0])
    return np.transpose(model.alive.values) @ (1 + rates) ** -t


def heavylight_temporary(
    q: Array, first: int, age: Whole, term: Whole, rate: float
) -> Array:
    """One projection for each age, in which each life then looks its value up."""
    years, rows = int(term.max()), np.arange(age.max() + 1 - first)
    model = _Projection(proj_len=years, p=1 - q, row=rows)
    paid = np.transpose(model.alive.values) * (1 + rate) ** -np.arange(years)
    return paid.cumsum(axis=1)[age - first, term - 1]


def _actuarialmath(q: Array, first: int) -> LifeTable:
    # The library rounds its lives to a few decimals, so a large radix keeps the digits.
    return LifeTable().set_table(q=dict(enumerate(q.tolist(), first)), radix=10**15)


def actuarialmath_annuities(q: Array, first: int, ages: Whole, rates: Array) -> Array:
    life = _actuarialmath(q, first)
    at_each_rate = (life.set_interest(i=i) for i in rates.tolist())
    return np.array([[at.a_x(x) for x in ages.tolist()] for at in at_each_rate]).T


def actuarialmath_temporary(
    q: Array, first: int, age: Whole, term: Whole, rate: float
) -> Array:
    life = _actuarialmath(q, first).set_interest(i=rate)
    cases = zip(age.tolist(), term.tolist(), strict=True)
    return np.array([life.a_x(x, t=n) for x, n in cases])
