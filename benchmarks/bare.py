"""The same numbers in plain NumPy, as fast as we can write them, with no checks.

Each function takes columns that start at the youngest age and end with the table, and
assumes all that its one job allows: consecutive ages, no blanks, moderate rates. `n` is
the number of years to retirement. Results have a row per age and a column per rate.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Whole = NDArray[np.intp]


def powers(v: Array, count: int) -> Array:
    V = np.empty((count, len(v)))
    V[0], done = 1, 1
    while done < count:
        step = min(done, count - done)
        np.multiply(V[:step], V[done - 1] * v, V[done : done + step])
        done += step
    return V


def outer(column: Array, row: Array) -> Array:
    return np.dot(column[:, None], row[None])


def lives(q: Array) -> Array:
    l = np.ones(len(q) + 1)
    np.cumprod(1 - q, out=l[1:])
    return l


def annuity_table(q: Array, v: Array, last: Array | float) -> Array:
    a = outer(1 - q, v)
    one = np.ones(len(v))
    for row in a[::-1]:
        np.multiply(row, last, row)
        last = np.add(row, one, row)
    return a


def annuities(q: Array, n: int, rates: Array) -> Array:
    v = 1 / (1 + rates)
    return annuity_table(q[:n], v, lives(q[n:-1]) @ powers(v, len(q) - n))


def temporary(q: Array, first: int, n: int, age: Whole, term: Whole, i: float) -> Array:
    """For ages before retirement, and terms of at most `n` years."""
    D = lives(q) * (1 + i) ** -np.arange(len(q) + 1.0)
    N = np.cumsum(D[::-1])[::-1]
    x = np.arange(n)[:, None]
    table = np.empty((first + n, n + 1))
    table[first:] = (N[x] - N[x + np.arange(n + 1)]) / D[x]
    cell = age * (n + 1)
    cell += term
    return table.take(cell, mode="clip")


def rational(c: dict[str, Array], n: int, rates: Array) -> list[Array]:
    qa, I, qi, R = (
        c[k][:n] for k in ("q_active", "disability", "q_disabled", "recovery")
    )
    P = np.empty((n, 2, 2))
    P[:, 0, 0], P[:, 1, 1] = (1 - qa) * (1 - I), (1 - qi) * (1 - R)
    P[:, 0, 1] = I * (1 - qa / 2) * (1 - qi) / (1 - qi / 2)
    P[:, 1, 0] = R * (1 - qi / 2) * (1 - qa) / (1 - qa / 2)
    T = np.zeros((n + 1, 2, 2 * n + 2))
    T[:, 0, 0] = T[:, 1, 1] = 1
    for x in range(n - 1, -1, -1):
        np.matmul(P[x], T[x + 1, :, :-2], T[x, :, 2:])
    flows = T[:n, 0].reshape(n, n + 1, 2).transpose(2, 0, 1).copy()
    x = np.arange(n)
    arrives = flows[:, x, n - x]
    flows[:, x, n - x] = 0

    q = c["q"][n:]
    V = powers(1 / (1 + rates), max(n + 1, len(q)))
    years, half = np.empty((2, n, len(rates))), n // 2
    # The older half of the ages needs only half of the powers.
    np.matmul(flows[:, :half, :n], V[:n], years[:, :half])
    np.matmul(flows[:, half:, : n - half], V[: n - half], years[:, half:])
    retired = V[n:0:-1] * (lives(q[:-1]) @ V[: len(q)])
    if_active = retired * arrives[0, :, None]
    retired *= arrives.sum(axis=0)[:, None]
    both = retired + years[1]
    return [years[0], if_active, both - if_active, retired, years[1], both]


def family(
    c: dict[str, Array], first: int, n: int, rates: Array, lag: float
) -> list[Array]:
    """Widows, orphans and children, with the prorata added by relations (4) and (12).

    The rows of a survivor's pension are the active, the disabled, then the retired.
    """
    v = 1 / (1 + rates)
    root, size, V = np.sqrt(v), len(v), powers(v, 21)
    q, k, w = c["q"], c["children"], c["married"]
    qa, i, qi = (c[key][:n] for key in ("q_active", "disability", "q_disabled"))
    b, p, stays = i * (1 - qa / 2), (1 - qi) / (1 - qi / 2), (1 - qa) * (1 - i)
    dies = qa * (1 - i / 2) + b * (1 - p)

    # What a death costs at the year's end: two pensions, then two lump sums.
    cost = np.empty((len(q), 4, size))
    y, l = c["widow_age"] - first, lives(c["q_widow"])
    share = w * np.interp(y + 0.5, range(len(l)), l) / np.interp(y, range(len(l)), l)
    below = (y + 0.5).astype(int)
    upper = (y + 0.5 - below) * share
    a = annuity_table(c["q_widow"], v, 0.0)
    weights = np.column_stack([share - upper, upper])
    for weight, row, out in zip(weights, below.tolist(), cost[:, 0], strict=True):
        np.dot(weight, a[row : row + 2], out)
    years = 20 - c["child_age"]
    paid = np.clip(years[:, None] - 0.5 - np.arange(21), 0, 1)
    rest = lag * np.clip(2 * years, 0, 1)
    flows = (1 - lag) * paid
    flows[:, 1:] += lag * paid[:, :-1]
    flows[:, 0] += rest
    np.matmul(k[:, None] * flows, V, cost[:, 1])
    np.multiply(w[:, None], 1 / root, cost[:, 2])
    np.multiply((k * (years > 0))[:, None], 1 / root, cost[:, 3])

    cost, v4 = cost.reshape(len(q), -1), np.tile(v, 4)
    values = np.empty((len(q) + n, 4 * size))
    later = np.zeros(4 * size)
    for x in range(len(q) - 1, n - 1, -1):
        row = np.subtract(cost[x], later, values[n + x])
        row *= q[x]
        row += later
        row *= v4
        later = row
    M = np.array([[stays, b * p, dies], [0 * qi, 1 - qi, qi]]).transpose(2, 0, 1).copy()
    state, step = np.array([later, later, later]), np.empty((2, 4 * size))
    for x in range(n - 1, -1, -1):
        state[2] = cost[x]
        np.dot(M[x], state, step)
        values[x] = np.multiply(step[0], v4, state[0])
        values[n + x] = np.multiply(step[1], v4, state[1])
    widow, orphan, *lumps = values.reshape(-1, 4, size).transpose(1, 0, 2)

    # The children of a pensioner, by the paper's formula and by that of the EVK.
    alive = lives(q[n:])
    retired = np.append(k[n:] * alive[:-1], 0) * (1 - lag)
    retired[1:] += lag * k[n:] * alive[1:]
    alive_at = lives(np.append(qi, q[n:]))[np.arange(1, n + 1)[:, None] + np.arange(21)]
    flows = flows[:n] * alive_at * (b * k[:n] * p / alive_at[:, 0])[:, None]
    prorata = (0.5 - lag) * b * k[:n] * (years[:n] > 0)
    evk = np.column_stack([flows, prorata]) @ np.vstack([V, 1 / root])
    term = np.clip(years[n] - np.arange(21), 0, 1)
    closing = k[n] * ((1 - lag) * term + lag * np.append(0, term[:-1])) * alive[:21]

    # The state: active, disabled, lump sum, EVK; then 1/v, 1/√v, 1 and a new award.
    M = np.zeros((n, 4, 8))
    M[:, 0, 0] = M[:, 2, 2] = M[:, 3, 3] = stays
    M[:, 0, 1], M[:, 0, 6] = b * p, b * p * lag * k[:n]
    M[:, 1, 1], M[:, 1, 4] = 1 - qi, (1 - lag) * k[:n]
    M[:, 1, 6], M[:, 2, 5], M[:, 3, 7] = lag * (1 - qi) * k[:n], b * k[:n], 1
    state, step = np.zeros((8, size)), np.empty((4, size))
    state[:2], state[3] = retired @ powers(v, len(retired)), closing @ V
    state[4:7] = 1 / v, 1 / root, V[0]
    child, moving = np.empty((n, 4 * size)), state[:4].reshape(-1)
    for x in range(n - 1, -1, -1):
        state[7] = evk[x]
        child[x] = np.multiply(np.dot(M[x], state, step).reshape(-1), v4, moving)
    child, _, lump, evk = child.reshape(n, 4, size).transpose(1, 0, 2)

    results = []
    for without, lump_sum in (widow, lumps[0]), (orphan, lumps[1]), (child, lump):
        with_prorata = lump_sum * (0.5 - lag)
        with_prorata += without
        results += [without, with_prorata, lump_sum]
    return [*results, evk]
