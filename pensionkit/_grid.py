"""Tables with one row per age and one column per rate, from which values are picked."""

from typing import Any, TypeAlias

import numpy as np

from pensionkit._checks import Floats, Integers

# A float for scalar arguments, otherwise an array of their broadcast shape.
Value: TypeAlias = Any


def roll_back(payment: Floats, carry: Floats, last: Floats | float) -> Floats:
    """Solve V(x) = payment(x) + carry(x)·V(x + 1) backwards from V(end) = last.

    With carry = v·p this is the ratio N(x)/D(x) of two commutation numbers, but it
    never divides by a number of lives, which may be zero.
    """
    V = np.empty((len(carry) + 1, *np.broadcast_shapes(payment.shape, carry.shape)[1:]))
    V[-1] = last
    rows = list(V)
    for x in range(len(carry) - 1, -1, -1):
        np.multiply(carry[x], rows[x + 1], out=rows[x])
        rows[x] += payment[x]
    return V


def tail_sums(D: Floats) -> Floats:
    """N(x) = D(x) + D(x + 1) + …, down the first axis."""
    return np.cumsum(D[::-1], axis=0)[::-1]


def pick(table: Floats, row: Integers, v: Floats) -> Value:
    """Each row's value in the column of its own rate, in the broadcast shape."""
    if v.ndim == 0:
        return table[:, 0].take(row)
    n = max(row.ndim, v.ndim)
    rows, rates = ((1,) * (n - a.ndim) + a.shape for a in (row, v))
    if all(1 in pair for pair in zip(rows, rates, strict=True)):
        # Every age meets every rate: copy whole rows, then interleave the axes.
        block = table[row.ravel()].reshape(rows + rates)
        paired = block.transpose([k + side for k in range(n) for side in (0, n)])
        return paired.reshape(np.broadcast_shapes(rows, rates))
    return table[row, np.arange(v.size).reshape(v.shape)]
