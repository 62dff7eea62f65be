"""Chuard (1984): future pensions of widows and orphans, by the collective method.

The collective method values each death with the family that members of that age leave
on average. `status` is "active", "disabled" or "retired", and broadcasts with `age` and
`rate`. The first two follow the practical model until retirement, and then the third.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pensionkit import _checks as check
from pensionkit import _cohort as cohort
from pensionkit._checks import Floats, InputError
from pensionkit._family import (
    PensionValues,
    beneficiary_ages,
    from_mid_year,
    interpolate,
    of_disabled,
    rest_of_year,
)
from pensionkit._grid import pick, roll_back
from pensionkit.basis import Basis, _require
from pensionkit.commutation import _whole_life

__all__ = ["PensionValues", "orphan_pension", "widow_pension"]

_STATUSES = ("active", "disabled", "retired")

# The three values per beneficiary at a death in mid-year, by age, kind and rate; from
# the basis, the first age, the rows that have beneficiaries, v and the lag.
_Benefit = Callable[[Basis, int, NDArray[np.bool_], Floats, float], Floats]


def widow_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    status: ArrayLike,
    frequency: int = 1,
    retirement_age: int = 65,
) -> PensionValues:
    """(7) to (9): 1 a year to the spouse whom the member leaves, for life.

    >>> basis = Basis([70, 71], q=1, married=0.8, widow_age=70.5, q_widow=[0, 1])
    >>> values = widow_pension(basis, 70, 0.0, status="retired", retirement_age=70)
    >>> print(values.without_prorata, values.with_prorata.round(2), values.lump_sum)
    0.8 1.2 0.8
    """
    terms = status, frequency, retirement_age
    return _value(_widow, "married", basis, age, rate, *terms)


def orphan_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    status: ArrayLike,
    frequency: int = 1,
    retirement_age: int = 65,
    end_age: int = 20,
) -> PensionValues:
    """(12) to (14): 1 a year to each child whom the member leaves, until `end_age`.

    >>> basis = Basis([65], q=1, children=2, child_age=16.5)
    >>> print(orphan_pension(basis, 65, 0.0, status="retired").without_prorata)
    6.0
    """
    orphan = partial(_orphan, end_age=check.one_whole("end_age", end_age, 0, 100))
    terms = status, frequency, retirement_age
    return _value(orphan, "children", basis, age, rate, *terms)


def _widow(
    basis: Basis, start: int, needed: NDArray[np.bool_], v: Floats, lag: float
) -> Floats:
    """What one widow's pension is worth at the death. The frequency drops out of it."""
    y = beneficiary_ages(basis, "widow_age", start, needed)
    first, q = _widows_table(basis, y, start, needed)
    y = np.where(needed, y - first, 0)
    l = np.cumprod(np.append(1, 1 - q))[:, None]
    survives = interpolate(l, y + 0.5) / interpolate(l, y)
    at_year_end = survives * interpolate(_whole_life(q, v, len(q) - 1), y + 0.5)
    return _three_kinds(at_year_end, np.ones((len(y), 1)), v, lag)


def _orphan(
    basis: Basis,
    start: int,
    needed: NDArray[np.bool_],
    v: Floats,
    lag: float,
    end_age: int,
) -> Floats:
    """What one orphan's pension, an annuity-certain, is worth at the death."""
    years = end_age - beneficiary_ages(basis, "child_age", start, needed)
    yearly = _whole_life(np.zeros(end_age), v, end_age)[::-1]  # by term: nobody dies
    certain = yearly * (1 - lag * (1 - v))
    at_year_end = interpolate(certain, years - 0.5) + rest_of_year(years, lag)[:, None]
    return _three_kinds(at_year_end, (years[:, None] > 0).astype(float), v, lag)


def _three_kinds(at_year_end: Floats, heads: Floats, v: Floats, lag: float) -> Floats:
    kinds = np.empty((len(heads), 3, len(v)))
    np.multiply(np.sqrt(v), at_year_end, out=kinds[:, 0])
    kinds[:, 1], kinds[:, 2] = from_mid_year(at_year_end, v, lag, heads), heads
    return kinds


def _retired(benefit: Floats, h: Floats, q: Floats, v: Floats) -> Floats:
    """(7) and (12), summed and divided by D. A death leaves h beneficiaries."""
    # V(x) = √v·q·h·benefit + v·stays·V(x + 1)
    return roll_back(np.sqrt(v), q * h, benefit, stays=1 - q, v=v, closing=0)


def _disabled(
    benefit: Floats, hi: Floats, qi: Floats, v: Floats, retired: Floats
) -> Floats:
    """(8) and (13), closed at retirement by the value of a retired member."""
    return roll_back(np.sqrt(v), qi * hi, benefit, stays=1 - qi, v=v, closing=retired)


def _active(
    benefit: Floats,
    h: Floats,
    hi: Floats,
    disabled: Floats,
    rates: cohort.Decrements,
    v: Floats,
) -> Floats:
    """(9) and (14), where one disabled in mid-year is valued by (11)."""
    qa, i, qi, _ = rates
    b, p = cohort.dependent(i, qa), cohort.second_half(qi)
    bereaved = cohort.dependent(qa, i) * h + b * (1 - p) * hi
    D = bereaved[:, None, None] * benefit
    D += (b * p)[:, None, None] * np.sqrt(v) * disabled[1:]
    stays = (1 - qa) * (1 - i)
    return roll_back(np.sqrt(v), 1, D, stays=stays, v=v, closing=disabled[-1])


def _value(
    benefit: _Benefit,
    column: str,
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    status: ArrayLike,
    frequency: int,
    retirement_age: int,
) -> PensionValues:
    """Build the tables that the statuses need, and pick each member's row."""
    _require(basis)
    lag, v = check.instalment_lag(frequency), check.discount(rate)
    span = basis.first_age, basis.last_age
    ages = check.whole("age", age, *span, ", the ages of the basis")
    codes = _status_codes(status)
    check.together(age=ages, rate=v, status=codes)
    ages, codes = np.broadcast_arrays(ages, codes)
    start = int(ages.min(initial=basis.last_age))
    w = check.within_range(v, max(len(basis._column("q")), 101)).ravel()

    heads = basis._filled(column, start, basis.last_age + 1)
    working = bool((codes < 2).any())
    end = basis._retirement(retirement_age) if working else start
    allowed = f"at most the retirement age, {end}, for an active or disabled member"
    check.refuse("age", ages, (codes == 2) | (ages <= end), allowed)
    n = end - start
    own = of_disabled(basis, column, start, end)
    each = benefit(
        basis, start, (heads > 0) | np.append(own > 0, heads[n:] > 0), w, lag
    )

    first = int(ages[codes == 2].min(initial=end if working else basis.last_age))
    q, skip = cohort.mortality(basis, first), first - start
    tables = {2: (first, _retired(each[skip:], heads[skip:], q, w))}
    if working:
        qi, retired = basis._filled("q_disabled", start, end), tables[2][1][end - first]
        tables[1] = start, _disabled(each[:n], own, qi, w, retired)
    if (codes == 0).any():
        rates = cohort.net(basis, start, end)
        tables[0] = start, _active(each[:n], heads[:n], own, tables[1][1], rates, w)

    row, offset = np.empty(ages.shape, dtype=np.intp), 0
    for code, (first, table) in tables.items():
        row[codes == code] = ages[codes == code] - first + offset
        offset += len(table)
    del each  # The largest array: its memory can serve the results.
    stacks = (
        np.concatenate([t[:, kind] for _, t in tables.values()]) for kind in range(3)
    )
    return PensionValues(*(pick(stack, row, v) for stack in stacks))


def _status_codes(status: ArrayLike) -> NDArray[np.intp]:
    try:
        names = np.asarray(status).astype(str)
    except ValueError:
        names = np.asarray(str(status))
    matches = names[..., None] == np.array(_STATUSES)
    for name in names[~matches.any(axis=-1)]:
        raise InputError(
            f"status is {str(name)!r}, but must be 'active', 'disabled' or 'retired'"
        )
    return np.asarray(matches.argmax(axis=-1))


def _widows_table(
    basis: Basis, y: Floats, start: int, needed: Any
) -> tuple[int, Floats]:
    """The first age and the rates of the widows' table, which must cover every wife."""
    column = basis._column("q_widow")
    low, high = int(np.isnan(column).argmin()), int((column == 1).argmax())
    first, last = basis._start + low, basis._start + high
    for row in np.flatnonzero(needed & ((y < first) | (y >= last + 1))):
        raise InputError(
            f"widow_age is {y[row]:.10g} in the row of age {start + row}, but q_widow "
            f"covers only the ages {first} to {last}: extend q_widow or correct the row"
        )
    return first, column[low : high + 1]
