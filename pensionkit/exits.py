"""Féraud (1966): what a member takes on leaving a fund financed at an average rate.

The salary is 1, contributions and the pension are paid yearly in advance, and the fund
insures the retirement pension alone. `pension` is a function that gives the yearly
pension for an array of years of service; by default each year earns a sixtieth.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pensionkit._checks import arguments as check
from pensionkit._checks.arguments import Floats, InputError, Integers
from pensionkit._core import columns
from pensionkit._core.recursion import Value
from pensionkit.basis import Basis
from pensionkit.commutation import annuity, pure_endowment

__all__ = [
    "ExitValues",
    "balancing_rate",
    "exit_values",
    "growth_threshold",
    "individual_rate",
    "neutral_age",
    "sixtieths",
]

Pension = Callable[[Integers], ArrayLike]


class ExitValues(NamedTuple):
    """The two reserves, and what each rule pays the leaver, in yearly salaries."""

    #: The pension's value, less that of the contributions still to come.
    prospective: Value
    #: The contributions paid, with interest and the share of those who died.
    retrospective: Value
    #: w: the reserve at the member's own rate c(x).
    individual: Value
    #: C1: the reserve at retirement, earned in equal yearly parts.
    linear: Value
    #: C2: the retrospective reserve, and part of the entry gift valued at retirement.
    gift_at_retirement: Value
    #: C3: the retrospective reserve, and part of the entry gift valued at the exit.
    gift_at_exit: Value
    #: Not in the paper: the present value of the pension earned so far.
    accrued: Value


def sixtieths(years: ArrayLike) -> Value:
    """Féraud's pension formula: a sixtieth of the salary for each year of service.

    >>> print(sixtieths(45))
    0.75
    """
    return check.whole("years", years, 0) / 60


def individual_rate(
    basis: Basis,
    entry_age: ArrayLike,
    rate: ArrayLike,
    *,
    pension: Pension = sixtieths,
    retirement_age: int = 65,
) -> Value:
    """c(x): the share of the salary that pays for the member's own pension.

    >>> print(individual_rate(Basis([63, 64, 65], q=[0, 0, 1]), 63, 0.0) * 60)
    1.0
    """
    check.same_index(entry_age=entry_age, rate=rate)
    x, n = _careers(basis, entry_age, retirement_age)
    check.together(entry_age=x, rate=check.discount(rate))
    promise = _amount(pension, n) * annuity(basis, x, rate, deferment=n)
    return promise / annuity(basis, x, rate, term=n)


def balancing_rate(
    basis: Basis,
    entry_ages: ArrayLike,
    rate: ArrayLike,
    *,
    entrants: ArrayLike = 1,
    pension: Pension = sixtieths,
    retirement_age: int = 65,
) -> Value:
    """γ: the one contribution rate at which a group of entrants pays for itself.

    `entrants` is their number at each of `entry_ages`. There is one result per rate.

    >>> basis = Basis([63, 64, 65], q=[0.5, 0, 1])
    >>> print(round(balancing_rate(basis, [63, 64], 0.0) * 60, 6))  # (1 + 1)/(1.5 + 1)
    0.8
    """
    check.same_index(entry_ages=entry_ages, entrants=entrants)
    x, n = _careers(basis, entry_ages, retirement_age)
    weight = check.finite("entrants", entrants)
    check.refuse("entrants", weight, weight >= 0, "zero or more")
    check.together(entry_ages=x, entrants=weight)
    x, n, weight = (a.ravel() for a in np.broadcast_arrays(x, n, weight))
    if not weight.any():
        raise InputError("entrants are 0 at every age, but at least one must enter")
    i = check.numbers("rate", rate)[..., None]
    c = individual_rate(basis, x, i, pension=pension, retirement_age=retirement_age)
    salaries = weight * annuity(basis, x, i, term=n)
    return (c * salaries).sum(axis=-1) / salaries.sum(axis=-1)


def neutral_age(
    basis: Basis,
    rate: float,
    *,
    average_rate: float,
    pension: Pension = sixtieths,
    retirement_age: int = 65,
) -> float:
    """ξ: the entry age at which c(x) first meets γ, interpolated between whole ages.

    >>> basis = Basis([63, 64, 65], q=[0.5, 0, 1])  # c is 2/3 and 1 sixtieth
    >>> round(neutral_age(basis, 0.0, average_rate=0.8 / 60), 6)
    63.4
    """
    columns.require(basis)
    check.one_discount(rate)
    gamma = _average_rate(average_rate)
    if gamma.ndim:
        raise InputError(f"average_rate must be a single number, not {average_rate!r}")
    x = np.arange(basis.first_age, columns.retirement(basis, retirement_age))
    c = individual_rate(basis, x, rate, pension=pension, retirement_age=retirement_age)
    gap = c - gamma
    for k in range(len(x)):
        if gap[k] == 0:
            return float(x[k])
        if k and gap[k - 1] * gap[k] < 0:
            return float(x[k] - gap[k] / (gap[k] - gap[k - 1]))
    span = f"from {c.min():.6g} to {c.max():.6g}" if len(x) else "of which none exists"
    raise InputError(
        f"average_rate is {gamma:.10g}, but a neutral age needs one within the "
        f"individual rates, {span}"
    )


def exit_values(
    basis: Basis,
    entry_age: ArrayLike,
    service: ArrayLike,
    rate: ArrayLike,
    *,
    average_rate: ArrayLike,
    pension: Pension = sixtieths,
    retirement_age: int = 65,
) -> ExitValues:
    """Sections 2 and 4: the reserves and the rules, after `service` whole years.

    `average_rate` is γ, the contribution rate that every member pays. It broadcasts
    with `entry_age`, `service` and `rate`.

    >>> basis = Basis([63, 64, 65], q=[0, 0, 1])
    >>> values = exit_values(basis, 63, 1, 0.0, average_rate=3, pension=lambda n: 4 * n)
    >>> print(values.retrospective, values.gift_at_exit, values.prospective)
    3.0 4.0 5.0
    """
    check.same_index(
        entry_age=entry_age, service=service, rate=rate, average_rate=average_rate
    )
    x, n = _careers(basis, entry_age, retirement_age)
    t = check.whole("service", service, 0)
    gamma = _average_rate(average_rate)
    v = check.discount(rate)
    shape = check.together(entry_age=x, service=t, rate=v, average_rate=gamma)
    _within_career(x, t, n)
    x, t, n = (np.broadcast_to(a, shape) for a in (x, t, n))

    E_t, E_n = (pure_endowment(basis, x, rate, term=years) for years in (t, n))
    a_t, a_n = (annuity(basis, x, rate, term=years) for years in (t, n))
    at_retirement = annuity(basis, retirement_age, rate)
    promise = _amount(pension, n) * at_retirement
    c = promise * E_n / a_n
    gift = (c - gamma) * a_n
    retrospective = gamma * a_t / E_t
    return ExitValues(
        prospective=(promise * E_n - gamma * (a_n - a_t)) / E_t,
        retrospective=retrospective,
        individual=c * a_t / E_t,
        linear=promise * t / n,
        gift_at_retirement=retrospective + gift / E_n * t / n,
        gift_at_exit=retrospective + gift / E_t * t / n,
        accrued=_amount(pension, t) * at_retirement * E_n / E_t,
    )


def growth_threshold(
    basis: Basis,
    entry_age: ArrayLike,
    service: ArrayLike,
    rate: ArrayLike,
    *,
    pension: Pension = sixtieths,
    retirement_age: int = 65,
) -> Value:
    """The γ above which C3 falls in the year that ends with `service` years served.

    It is infinite where no γ makes C3 fall.

    >>> basis = Basis([63, 64, 65], q=[0.5, 0, 1])
    >>> growth_threshold(basis, 63, [1, 2], 0.0, pension=lambda n: n)
    array([inf,  2.])
    """
    check.same_index(entry_age=entry_age, service=service, rate=rate)
    t = check.whole("service", service, 1)

    def step(gamma: float, pension: Pension) -> Value:
        later, earlier = (
            exit_values(
                basis,
                entry_age,
                years,
                rate,
                average_rate=gamma,
                pension=pension,
                retirement_age=retirement_age,
            ).gift_at_exit
            for years in (t, t - 1)
        )
        return later - earlier

    # C3 is linear in γ and in the pension, so its yearly step is level + γ·slope.
    level, slope = step(0, pension), step(1, lambda years: 0 * years)
    falls = slope < -1e-12
    return np.where(falls, level / np.where(falls, -slope, 1), np.inf)[()]


def _careers(
    basis: Basis, entry_age: ArrayLike, retirement_age: int
) -> tuple[Integers, Integers]:
    """The entry ages, and the years from each to retirement."""
    columns.require(basis)
    end = columns.retirement(basis, retirement_age)
    why = f": in the basis, and before retirement at {end}"
    x = check.whole("entry_age", entry_age, basis.first_age, end - 1, why)
    return x, np.asarray(end - x)


def _within_career(x: Integers, t: Integers, n: Integers) -> None:
    x, t, n = (a.ravel() for a in np.broadcast_arrays(x, t, n))
    for k in np.flatnonzero(t > n):
        raise InputError(
            f"service is {t[k]}, but must be from 0 to {n[k]}: "
            f"a member who enters at {x[k]} retires at {x[k] + n[k]}"
        )


def _average_rate(average_rate: ArrayLike) -> Floats:
    gamma = check.finite("average_rate", average_rate)
    check.refuse("average_rate", gamma, gamma >= 0, "zero or more")
    return gamma


def _amount(pension: Pension, years: Integers) -> Floats:
    if not callable(pension):
        raise InputError(
            f"pension is {pension!r}, but must be a function of the years of service, "
            "such as lambda years: years / 60"
        )
    try:
        result = pension(years)
    except (TypeError, ValueError) as error:
        raise InputError(
            "pension must accept an array of years of service (use np.minimum for min, "
            f"and np.where for if), but it raised: {error}"
        ) from error
    amount = check.finite("pension", result)
    if amount.shape not in ((), years.shape):
        raise InputError(
            f"pension gave the shape {amount.shape} for years of shape {years.shape}, "
            "but must give one amount for each"
        )
    check.refuse("pension", amount, amount >= 0, "zero or more")
    return amount
