"""Chuard (1988): the future pension for the children of a disabled or retired member.

The member is active now and follows the practical model. Before retirement only the
disabled draw the pension, so `children_disabled` is used there if the basis has it.
Equations (1b), (3b) and the last term of (13b) count the children at the exact age.
"""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from pensionkit import _checks as check
from pensionkit import _cohort as cohort
from pensionkit._checks import Floats
from pensionkit._family import (
    PensionValues,
    at_exact_age,
    beneficiary_ages,
    from_mid_year,
    of_disabled,
    rest_of_year,
)
from pensionkit._grid import Value, pick, present_value, roll_back
from pensionkit.basis import Basis
from pensionkit.disability import _actives

__all__ = ["child_pension", "evk_child_pension"]


def child_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    frequency: int = 1,
    retirement_age: int = 65,
) -> PensionValues:
    """(9), (6) and (11): 1 a year for each child that a pensioner has at each age.

    >>> basis = Basis([64, 65], q=[0, 1], q_active=0, q_disabled=0, disability=0.1,
    ...               children=[2, 1])
    >>> print(*child_pension(basis, 64, 0.0))
    1.0 1.1 0.2
    """
    x, start, end, v = _actives(basis, age, rate, retirement_age)
    lag, w = check.instalment_lag(frequency), v.ravel()
    qa, i, qi, _ = cohort.net(basis, start, end)
    k = of_disabled(basis, "children", start, end)
    k_retired = basis._filled("children", end, basis.last_age + 1)
    k_retired = at_exact_age(basis, k_retired, end)

    retired = _in_payment(k_retired, cohort.mortality(basis, end), w, lag, 0)[0]
    disabled = _in_payment(at_exact_age(basis, k, start), qi, w, lag, retired)
    b, stays = cohort.dependent(i, qa), (1 - qa) * (1 - i)
    at_year_end = cohort.second_half(qi)[:, None] * (disabled[1:] + lag * k[:, None])
    mid_year = from_mid_year(at_year_end, w, lag, k[:, None])
    total = partial(roll_back, stays=stays, v=w)  # ΣD over the active's D
    tables = (
        total(w, b, at_year_end, closing=retired),  # (7) to (9)
        total(np.sqrt(w), b, mid_year, closing=retired),  # (4) to (6)
        total(np.sqrt(w), b, k[:, None], closing=0),  # (10) and (11)
    )
    return PensionValues(*(pick(table, x, v) for table in tables))


def evk_child_pension(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    frequency: int = 1,
    retirement_age: int = 65,
    end_age: int = 20,
) -> Value:
    """(13) and (14): the formula of the EVK 1980 tables, which includes the prorata.

    It counts only the children there when the pension starts, and pays them from their
    mean age to `end_age` while the pensioner lives.

    >>> basis = Basis([65, 66, 67], q=[0.5, 0, 1], q_active=0, q_disabled=0,
    ...               disability=0, children=2, child_age=18)
    >>> print(evk_child_pension(basis, 65, 0.0))  # 2 × (1 + 0.5)
    3.0
    """
    x, start, end, v = _actives(basis, age, rate, retirement_age)
    lag, w = check.instalment_lag(frequency), v.ravel()
    qa, i, qi, _ = cohort.net(basis, start, end)
    k = np.append(
        of_disabled(basis, "children", start, end),
        at_exact_age(basis, basis._filled("children", end, end + 1), end),
    )
    last = check.one_whole("end_age", end_age, 0, 100)
    check.within_range(w, last)
    years = last - beneficiary_ages(basis, "child_age", start, k > 0)
    q = np.append(qi, cohort.mortality(basis, end))

    running = _temporary(q[1:], years[:-1] - 0.5, w, lag)
    running += rest_of_year(years[:-1], lag)[:, None]
    at_year_end = cohort.second_half(qi)[:, None] * running
    mid_year = from_mid_year(at_year_end, w, lag, (years[:-1, None] > 0) * 1.0)
    b, stays = cohort.dependent(i, qa), (1 - qa) * (1 - i)
    closing = k[-1] * _temporary(q[len(qi) :], years[-1:], w, lag)[0]
    table = roll_back(
        np.sqrt(w), b * k[:-1], mid_year, stays=stays, v=w, closing=closing
    )
    return pick(table, x, v)


def _in_payment(
    k: Floats, q: Floats, v: Floats, lag: float, closing: Floats | float
) -> Floats:
    """(1) to (3): each year pays that year's number of children, in instalments."""
    instalments = 1 - lag + lag * (1 - q)[:, None] * v
    # V(x) = k·instalments + v·stays·V(x + 1)
    return roll_back(1, k, instalments, stays=1 - q, v=v, closing=closing)


def _temporary(q: Floats, terms: Floats, v: Floats, lag: float) -> Floats:
    """Temporary annuities from successive ages, linear between whole terms."""
    t = np.arange(int(np.ceil(terms.max(initial=0))) + 1)
    p = np.append(1 - q, 0 * t)[np.arange(len(terms))[:, None] + t[:-1]]
    alive = np.hstack([np.ones((len(terms), 1)), p]).cumprod(axis=1)
    share = (terms[:, None] - t).clip(0, 1)
    paid = (1 - lag) * share
    paid[:, 1:] += lag * share[:, :-1]
    return present_value(paid * alive, v)
