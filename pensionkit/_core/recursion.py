"""The backward recursion behind every pension. All that is tuned for speed is here.

A value is kept as its *stream*: the payments expected after 0, 1, 2, … years, along
the last axis. To multiply a stream by v is to put it off by a year. So the recursion
runs once, with no rate of interest, and `present_values` then discounts at every rate.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from pensionkit._core.checks import Floats, Integers, Span

# A float for scalar arguments, otherwise an array of their broadcast shape.
Value: TypeAlias = Any


def roll_back(P: Floats, *benefits: Floats) -> list[Floats]:
    """V(x) = paid(x) + v·P(x)·V(x + 1), for each benefit. Nothing follows the last age.

    `P` is by age, state now and state a year on. A benefit is the stream that each
    year of age gives rise to, by age and state. So is its result.
    """
    ages, states, count = *P.shape[:2], len(benefits)
    years = ages - 1 + max(paid.shape[-1] for paid in benefits)
    # The benefits are interleaved, so that one product a year serves them all.
    V = np.zeros((ages, states, years, count))
    for k, paid in enumerate(benefits):
        V[..., : paid.shape[-1], k] = paid
    flat = V.reshape(ages, states, -1)
    rows = P[-2::-1], flat[-2::-1, :, count:], flat[:0:-1, :, :-count]
    for moves, now, later in zip(*rows, strict=True):
        now += moves @ later
    return [V[..., k] for k in range(count)]


def present_values(
    streams: list[Floats], age: Integers, state: Integers, v: Floats
) -> list[Value]:
    """Each result of `roll_back`, for the broadcast rows of age, states and v."""
    rows = np.asarray(state * len(streams[0]) + age)
    asked = np.zeros(streams[0].shape[1::-1], bool)
    asked.flat[rows] = True
    states, ages = asked.nonzero()
    place = np.asarray((asked.cumsum() - 1).take(rows))
    streams = [stream[ages, states] for stream in streams]
    spans = [_paying_years(stream) for stream in streams]
    years = max((stop for some in spans for *_, stop in some), default=0)
    discount = _powers(v.ravel(), years)
    in_order = v.ndim == 1 and np.array_equal(place, np.arange(len(ages))[:, None])
    values = []
    for stream, some in zip(streams, spans, strict=True):
        table = np.empty((len(stream), v.size))
        for block, start, stop in some:
            np.matmul(stream[block, start:stop], discount[start:stop], table[block])
        values.append(table if in_order else pick(table, place, v))
    return values


def _paying_years(streams: Floats) -> list[tuple[slice, int, int]]:
    """Blocks of neighbouring rows, each with the span of years in which it pays."""
    tops = range(0, len(streams), 15)
    pays = np.logical_or.reduceat(streams != 0, tops)
    starts = pays.argmax(axis=1).tolist()
    stops = (pays * np.arange(1, pays.shape[1] + 1)).max(axis=1).tolist()
    return list(zip((slice(k, k + 15) for k in tops), starts, stops, strict=True))


def _powers(v: Floats, count: int) -> Floats:
    """1, v, v², … in `count` rows. Doubling the rows is far quicker than `**`."""
    table = np.empty((count, len(v)))
    table[:1], done = 1, 1
    while done < count:
        new = table[done : 2 * done]
        np.multiply(table[: len(new)], table[done - 1] * v, out=new)
        done *= 2
    return table


def whole_life(q: Floats, v: Floats, last: int) -> Floats:
    """For one state: ä(x) = 1 + v·p(x)·ä(x + 1), by age to row `last`, and by v."""
    p, one = 1 - q, np.ones(len(v))
    table = np.empty((last + 1, len(v)))
    alive = np.append(1, p[last:]).cumprod()[:-1]
    table[last] = later = alive @ _powers(v, len(alive))
    np.dot(p[:last, None], v[None], out=table[:last])
    for row in table[:last][::-1]:
        later = np.add(np.multiply(row, later, row), one, row)
    return table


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
