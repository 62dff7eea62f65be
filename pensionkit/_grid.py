"""Tables with one row per age and one column per rate, from which values are picked."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pensionkit._checks import Floats, Integers, Span

# A float for scalar arguments, otherwise an array of their broadcast shape.
Value: TypeAlias = Any


def powers(v: Floats, count: int) -> Floats:
    """1, v, v², … in `count` rows. Doubling the rows is far quicker than `**`."""
    table = np.empty((count, len(v)))
    table[:1], done = 1, 1
    while done < count:
        new = table[done : 2 * done]
        np.multiply(table[: len(new)], table[done - 1] * v, out=new)
        done *= 2
    return table


def present_value(flows: Floats, v: Floats) -> Floats:
    """Payments after 0, 1, 2, … years, along the last axis, at each rate."""
    return flows @ powers(v, flows.shape[-1])


def roll_back(
    discount: Floats | float,
    weight: Floats | float,
    benefit: Floats,
    *,
    stays: Floats,
    v: Floats,
    closing: Floats | float,
) -> Floats:
    """V(x) = discount·weight(x)·benefit(x) + v·stays(x)·V(x + 1), back from `closing`.

    This is the ratio N(x)/D(x) of two commutation numbers, but it never divides by a
    number of lives, which may be zero. `weight` and `stays` are by age, `discount` and
    `v` by rate, and `benefit` has ages on its first axis and rates on its last.
    """
    V = np.empty((len(stays) + 1, *benefit.shape[1:-1], len(v)))
    V[-1] = closing
    np.multiply(benefit, discount / v, out=V[:-1])
    # Row x holds the benefit as at the year's end, just above V(x + 1). One product
    # with the year's two weights then takes the place of three passes over the row.
    rows, weights = V.reshape(len(V), -1), np.empty((len(stays), 2))
    weights[:, 0], weights[:, 1] = weight, stays
    v = np.concatenate([v] * math.prod(V.shape[1:-1]))
    for x in reversed(range(len(stays))):
        np.multiply(weights[x].dot(rows[x : x + 2]), v, rows[x])
    return V


def tail_sums(D: Floats) -> Floats:
    """N(x) = D(x) + D(x + 1) + …, down the first axis."""
    return np.cumsum(D[::-1], axis=0)[::-1]


def each_pair_once(
    formula: Callable[[Integers, Integers], Value], a: Span, b: Span
) -> Value:
    """formula(a, b), looked up in a table of all pairs if that is the smaller job."""
    height, width = a.greatest + 1, b.greatest + 1
    if height * width >= np.broadcast(a.values, b.values).size:
        return formula(a.values, b.values)
    table = np.empty((height, width))
    table[a.least :] = formula(np.arange(a.least, height)[:, None], np.arange(width))
    return table.take(a.values * width + b.values)


def pick(table: Floats, row: Integers, v: Floats) -> Value:
    """Each row's value in the column of its own rate, in the broadcast shape."""
    if v.ndim == 0:
        return table[:, 0].take(row)
    if v.ndim == 1 and row.shape[-1:] == (1,):
        # Ages down and rates across, as in the table itself.
        return table.take(row[..., 0], axis=0)
    n = max(row.ndim, v.ndim)
    rows, rates = ((1,) * (n - a.ndim) + a.shape for a in (row, v))
    if all(1 in pair for pair in zip(rows, rates, strict=True)):
        # Every age meets every rate: copy whole rows, then interleave the axes.
        block = table[row.ravel()].reshape(rows + rates)
        paired = block.transpose([k + side for k in range(n) for side in (0, n)])
        return paired.reshape(np.broadcast(row, v).shape)
    return table[row, np.arange(v.size).reshape(v.shape)]
