"""Chuard (1995): the refund of premium on an annuity paid in instalments.

The premium E buys 1 a year, paid in arrears in m instalments. All the arithmetic is in
exact fractions. A premium given as a `Fraction` returns fractions; otherwise results
are floats, and a float is read as the simple fraction that it stands for (17.3 as
173/10, 5 / 3 as 5/3). All arguments but the basis broadcast.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from pensionkit._checks import arguments as check
from pensionkit._core.recursion import Value
from pensionkit.basis import Basis
from pensionkit.commutation import pure_endowment

__all__ = [
    "exact_refund",
    "exact_term",
    "fictitious_refund",
    "fictitious_term",
    "largest_residual",
    "last_instalment",
    "residual",
    "residual_value",
]

Premium = ArrayLike | Fraction


def exact_term(premium: Premium, frequency: ArrayLike) -> Value:
    """(1): j, the years during which a death leaves something to refund.

    >>> print(exact_term(17.3, 4))
    17.5
    """
    return _apply(_j, premium, frequency)


def fictitious_term(premium: Premium, frequency: ArrayLike) -> Value:
    """(5): k, the whole years during which the tariff's refund runs.

    >>> print(fictitious_term(17.3, 4))
    17
    """
    return _apply(_k, premium, frequency, result=int)


def last_instalment(premium: Premium, frequency: ArrayLike) -> Value:
    """(12): z, the last period with a refund, counted from the start of year k.

    >>> print(last_instalment(17.3, 4))
    6
    """
    return _apply(_z, premium, frequency, result=int)


def exact_refund(premium: Premium, frequency: ArrayLike, period: ArrayLike) -> Value:
    """(2): the refund on a death in that period of 1/m year, the first being 1.

    >>> exact_refund(17.3, 4, [1, 70, 71])
    array([17.3 ,  0.05,  0.  ])
    """
    return _apply(_exact, premium, frequency, period=period)


def fictitious_refund(premium: Premium, frequency: ArrayLike, year: ArrayLike) -> Value:
    """(7): the tariff's refund on a death in that year, the first being 1.

    >>> fictitious_refund(17.3, 4, [17, 18])
    array([0.925, 0.   ])
    """
    return _apply(_fictitious, premium, frequency, year=year)


def residual(premium: Premium, frequency: ArrayLike) -> Value:
    """(18): U, the refund that the contract grants and the tariff leaves out.

    >>> residual(Fraction(173, 10), 4)
    Fraction(7, 80)
    >>> residual(17.3, [1, 2, 4])
    array([0.    , 0.1   , 0.0875])
    """
    return _apply(_U, premium, frequency)


def largest_residual(frequency: ArrayLike) -> Value:
    """Section 4.4: the largest U over all premiums.

    >>> largest_residual([1, 2, 5])
    array([0.   , 0.125, 0.12 ])
    """
    m = check.whole("frequency", frequency, 1)
    return (1 - m % 2 / m**2) / 8


def residual_value(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    premium: Premium,
    frequency: ArrayLike,
) -> Value:
    """(21): the present value of U, paid at the end of year k on a death in that year.

    >>> basis = Basis([80, 81, 82], q=[0.2, 0.5, 1])
    >>> print(residual_value(basis, 80, 0.0, premium=1.25, frequency=2))  # 0.4/8
    0.05
    """
    check.same_index(age=age, rate=rate, premium=premium, frequency=frequency)
    U = np.asarray(residual(premium, frequency), dtype=float)
    k = np.asarray(fictitious_term(premium, frequency))
    allowed = "at least (m − 1)/2m, so that the tariff has a year of refund"
    check.refuse("premium", np.asarray(premium, dtype=float), k > 0, allowed)
    v = check.discount(rate)
    x, E, m = check.numbers("age", age), np.asarray(premium), np.asarray(frequency)
    check.together(age=x, rate=v, premium=E, frequency=m)
    before, after = (pure_endowment(basis, age, rate, term=n) for n in (k - 1, k))
    return U * (v * before - after)


def _j(E: Fraction, m: int) -> Fraction:
    return Fraction(math.ceil(m * E), m)


def _k(E: Fraction, m: int) -> int:
    return math.floor(E + Fraction(m + 1, 2 * m))


def _z(E: Fraction, m: int) -> Fraction:
    return (_j(E, m) + 1 - _k(E, m)) * m


def _exact(E: Fraction, m: int, period: int) -> Fraction:
    return max(E - Fraction(period - 1, m), Fraction(0))


def _fictitious(E: Fraction, m: int, t: int) -> Fraction:
    return max(E - t + Fraction(m + 1, 2 * m), Fraction(0))


def _U(E: Fraction, m: int) -> Fraction:
    k, z = _k(E, m), _z(E, m)
    return (z / (2 * m) - _fictitious(E, m, k)) * (1 - z / m)


def _fraction(premium: Fraction | float) -> Fraction:
    if isinstance(premium, Fraction):
        return premium
    simple = Fraction(premium).limit_denominator(10**6)
    return simple if float(simple) == premium else Fraction(str(premium))


def _apply(
    formula: Callable[..., Fraction | int],
    premium: Premium,
    frequency: ArrayLike,
    result: type = float,
    **ranks: ArrayLike,
) -> Value:
    """Evaluate a formula on each element of the broadcast arguments."""
    check.same_index(premium=premium, frequency=frequency, **ranks)
    amounts = check.finite("premium", cast(ArrayLike, premium))
    E = np.asarray(premium)
    check.refuse("premium", amounts, amounts > 0, "positive")
    check.refuse("premium", amounts, amounts < 1e6, "below a million years' annuity")
    counts = {
        name: check.whole(name, value, 1)
        for name, value in {"frequency": frequency, **ranks}.items()
    }
    shape = check.together(premium=E, **counts)
    columns = (
        np.broadcast_to(a, shape).ravel().tolist() for a in (E, *counts.values())
    )
    values = [formula(_fraction(e), *rest) for e, *rest in zip(*columns, strict=True)]
    exact = result is float and any(isinstance(e, Fraction) for e in E.flat)
    return np.array(values, dtype=object if exact else result).reshape(shape)[()]
