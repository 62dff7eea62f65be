"""How a cohort of active and disabled lives moves from one age to the next.

Equation numbers are those of Chuard (1978).
"""

from typing import NamedTuple

import numpy as np

from pensionkit._checks.arguments import Floats, InputError
from pensionkit._core.columns import filled
from pensionkit.basis import Basis


class Decrements(NamedTuple):
    """The independent yearly probabilities, by age."""

    q_active: Floats
    disability: Floats
    q_disabled: Floats
    recovery: Floats


def dependent(rate: Floats, rival: Floats) -> Floats:
    """(1) to (6): a rival cause takes away half a year of exposure."""
    return rate * (1 - rival / 2)


def second_half(q: Floats) -> Floats:
    """(11), (26), (27): the probability of living from mid-year to the year's end."""
    return (1 - q) / (1 - q / 2)


def transitions(qa: Floats, I: Floats, qi: Floats, R: Floats) -> Floats:
    """(28) and (29), as one matrix per age from (active, disabled) to the same."""
    from_active = [(1 - qa) * (1 - I), dependent(I, qa) * second_half(qi)]
    from_disabled = [dependent(R, qi) * second_half(qa), (1 - qi) * (1 - R)]
    return np.array([from_active, from_disabled]).transpose(2, 0, 1)


def deaths(qa: Floats, I: Floats, qi: Floats, R: Floats) -> Floats:
    """(36) and (37): a year's deaths, by state now and state at death."""
    from_active = [dependent(qa, I), dependent(I, qa) * (1 - second_half(qi))]
    from_disabled = [dependent(R, qi) * (1 - second_half(qa)), dependent(qi, R)]
    return np.array([from_active, from_disabled]).transpose(2, 0, 1)


def project(rates: Decrements) -> tuple[Floats, Floats]:
    """The active and the disabled at each age, out of one active life at the first."""
    active, disabled = [1.0], [0.0]
    for (aa, ai), (ia, ii) in transitions(*rates).tolist():
        a, i = active[-1], disabled[-1]
        active.append(a * aa + i * ia)
        disabled.append(a * ai + i * ii)
    return np.array(active), np.array(disabled)


def gross(basis: Basis, start: int, stop: int) -> Decrements:
    """The rational model's probabilities. Without a column, nobody recovers."""
    qa, I, qi = (filled(basis, key, start, stop) for key in Decrements._fields[:3])
    R = filled(basis, "recovery", start, stop) if "recovery" in basis else 0 * I
    return Decrements(qa, I, qi, R)


def first_active_age(basis: Basis) -> int:
    """The age from which all three decrements are given."""
    span = basis.first_age, basis.last_age + 1
    blanks = (np.isnan(basis.to_numpy(key, *span)) for key in Decrements._fields[:3])
    return basis.first_age + max(int(blank.argmin()) for blank in blanks)


def netted(rates: Decrements, start: int) -> Decrements:
    """(33): the practical model's probabilities, for a cohort all active at `start`."""
    qa, I, qi, R = rates
    if not R.any():
        return rates
    return Decrements(qa, I - returning(rates, R, start), qi, 0 * R)


def returning(rates: Decrements, R: Floats, start: int) -> Floats:
    """The last term of (33): what recovery at R takes off that cohort's disability."""
    qa, _, qi, _ = rates
    active, disabled = (lives[:-1] for lives in project(rates))
    if not active.all():
        raise InputError(
            f"nobody is active at age {start + active.argmin()}, so recovery cannot be "
            "netted against disability: disability and q_active must stay below 1"
        )
    return disabled / active * R * (1 - qi / 2) / (1 - qa / 2)


def net(basis: Basis, start: int, stop: int) -> Decrements:
    """The practical model's probabilities, on the cohort that the basis starts."""
    first = min(start, first_active_age(basis)) if "recovery" in basis else start
    rates = netted(gross(basis, first, stop), first)
    return Decrements(*(column[start - first :] for column in rates))


def mortality(basis: Basis, start: int) -> Floats:
    """q from `start` to the last age. Where it is blank, the cohort implies it."""
    q = basis.to_numpy("q", start, basis.last_age + 1)
    blanks = int(np.count_nonzero(np.isnan(q)))
    if not blanks:
        return q
    l = np.add(*project(gross(basis, basis.first_age, start + blanks)))
    if not l.all():
        raise InputError(
            f"nobody is alive at age {basis.first_age + l.argmin()}, before q begins: "
            "q_active and q_disabled must stay below 1"
        )
    return np.concatenate([(1 - l[1:] / l[:-1])[-blanks:], q[blanks:]])


def tail_sums(D: Floats) -> Floats:
    """N(x) = D(x) + D(x + 1) + …, down the first axis."""
    return D[::-1].cumsum(axis=0)[::-1]
