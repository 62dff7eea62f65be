"""Chuard (1978): pensions of an active life, with and without recovery."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit import _checks as check
from pensionkit import _cohort as cohort
from pensionkit._checks import Floats, Integers
from pensionkit._grid import Value, pick, powers, tail_sums
from pensionkit.basis import Basis, _require
from pensionkit.commutation import _radix, _whole_life, annuity

__all__ = [
    "ActiveValues",
    "cohort_table",
    "from_commutation",
    "practical",
    "rational",
    "rational_by_restart",
]


class ActiveValues(NamedTuple):
    """Values of 1 a year for a life now active, in the order of the paper's table 4."""

    #: Paid while active, until retirement: the value of the contributions.
    active_annuity: Value
    #: Paid from retirement, to a life that retires as active.
    retirement_if_active: Value
    #: Paid while disabled, and for life to one that is disabled at retirement.
    disability_for_life: Value
    #: Paid from retirement, whether active or disabled by then.
    retirement_pension: Value
    #: Paid while disabled, until retirement.
    disability_pension: Value
    #: The retirement pension and the disability pension together.
    both_pensions: Value


def rational(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    frequency: int = 1,
    retirement_age: int = 65,
) -> ActiveValues:
    """Values in the rational model (section 7.3), where the disabled may recover.

    The life is active at that very age. `age` and `rate` broadcast.

    >>> basis = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0,
    ...               disability=0.1, recovery=0.5)
    >>> print(rational(basis, 63, 0.0).disability_for_life.round(2))  # 0.1 + 0.14
    0.24
    """
    x, start, end, v = _actives(basis, age, rate, retirement_age)
    return _values(basis, cohort.gross(basis, start, end), x, end, v, frequency)


def practical(
    basis: Basis,
    age: ArrayLike,
    rate: ArrayLike,
    *,
    frequency: int = 1,
    retirement_age: int = 65,
) -> ActiveValues:
    """Values in the practical model (section 7.2), where nobody recovers.

    If the basis has `recovery`, it is netted against disability by equation (33), on a
    cohort that is all active at the first age of the basis. At ages where more of that
    cohort recover than become disabled, the net rate is negative, and the disability
    values can be too: use `rational` there.

    >>> basis = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0,
    ...               disability=0.1, recovery=0.5)
    >>> print(practical(basis, 64, 0.0).disability_for_life.round(4))  # 0.1 − 0.5/9
    0.0444
    """
    x, start, end, v = _actives(basis, age, rate, retirement_age)
    return _values(basis, cohort.net(basis, start, end), x, end, v, frequency)


def cohort_table(
    basis: Basis,
    rate: float,
    *,
    start_age: int | None = None,
    radix: float = 100_000,
    retirement_age: int = 65,
) -> pd.DataFrame:
    """Lives and commutation numbers by age, as in the paper's tables 2, 3, 5 and 6.

    `radix` lives are all active at `start_age` (by default the first age), and interest
    is discounted to the first age of the basis. `l_disabled` is the disabled lives' own
    table, scaled to meet `l` at retirement; `N_active` stops before retirement.

    >>> basis = Basis([64, 65], q=[0, 1], q_active=0, q_disabled=0, disability=0.1)
    >>> cohort_table(basis, 0.0, radix=100)[["active", "disabled"]].to_numpy().tolist()
    [[100.0, 0.0], [90.0, 10.0]]
    """
    _require(basis)
    first = cohort.first_active_age(basis) if start_age is None else start_age
    span = basis.first_age, basis._retirement(retirement_age)
    check.one_whole("start_age", first, *span, ", the ages up to retirement")
    _, start, end, _ = _actives(basis, first, rate, retirement_age)
    rates = cohort.gross(basis, start, end)
    lives = _radix(radix)
    active, disabled = (lives * share for share in cohort.project(rates))
    l = active + disabled
    own = np.cumprod(np.append(1, 1 - rates.q_disabled))
    if not (own[-1] and active.all()):
        raise check.InputError(
            "commutation numbers need active and disabled lives at every age to "
            f"{end}: q_active, disability and q_disabled must stay below 1"
        )
    l_disabled = own * l[-1] / own[-1]
    ages = pd.RangeIndex(start, end + 1, name="age")
    v = check.one_discount(rate) ** (ages.to_numpy() - basis.first_age)
    retired = v[-1] * l[-1] * annuity(basis, end, rate)
    columns = {
        "net_disability": np.append(cohort.netted(rates, start).disability, np.nan),
        "active": active,
        "disabled": disabled,
        "l": l,
        "q": np.append(1 - l[1:] / l[:-1], np.nan),
        "l_disabled": l_disabled,
        "D": v * l,
        "N": tail_sums(np.append((v * l)[:-1], retired)),
        "D_active": v * active,
        "N_active": tail_sums(np.append((v * active)[:-1], 0)),
        "D_disabled": v * l_disabled,
        "N_disabled": tail_sums(np.append((v * l_disabled)[:-1], retired)),
    }
    return pd.DataFrame(columns, index=ages)


def from_commutation(table: pd.DataFrame) -> pd.DataFrame:
    """The formulas of section 7.2, on a `cohort_table` whose last row is retirement.

    >>> basis = Basis([64, 65], q=[0, 1], q_active=0, q_disabled=0, disability=0.1)
    >>> from_commutation(cohort_table(basis, 0.0))["retirement_if_active"].tolist()
    [0.9, 1.0]
    """
    needed = ["D", "N", "D_active", "N_active", "D_disabled", "N_disabled"]
    if not (isinstance(table, pd.DataFrame) and len(table) and {*needed} <= {*table}):
        raise check.InputError(
            f"table must come from cohort_table, with rows of {', '.join(needed)}"
        )
    end = table.iloc[-1]
    if end["N_active"] != 0:
        raise check.InputError(
            f"table ends at age {end.name}, but must run to retirement"
        )
    odds = table["D"] / table["D_active"] - 1

    def of_an_active(of_all: Value, of_disabled: Value) -> Value:
        return of_all + odds * (of_all - of_disabled)

    alive = of_an_active(
        table["N"] / table["D"], table["N_disabled"] / table["D_disabled"]
    )
    retired = of_an_active(
        end["N"] / table["D"], end["N_disabled"] / table["D_disabled"]
    )
    working = table["N_active"] / table["D_active"]
    if_active = end["D_active"] / table["D_active"] * end["N"] / end["D"]
    values = _six_values(working, alive - retired - working, if_active, retired)
    return pd.DataFrame(values._asdict())


def rational_by_restart(
    basis: Basis, rate: float, *, retirement_age: int = 65
) -> pd.DataFrame:
    """The paper's own route to the rational values: a new cohort for every age.

    >>> basis = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0,
    ...               disability=0.1, recovery=0.5)
    >>> rational_by_restart(basis, 0.0)["disability_for_life"].round(2).tolist()
    [0.24, 0.1, 0.0]
    """
    ages = cohort_table(basis, rate, retirement_age=retirement_age).index
    tables = (
        cohort_table(basis, rate, start_age=x, retirement_age=retirement_age)
        for x in ages
    )
    return pd.DataFrame([from_commutation(t).iloc[0] for t in tables], index=ages)


def _actives(
    basis: Basis, age: ArrayLike, rate: ArrayLike, retirement_age: int
) -> tuple[Integers, int, int, Floats]:
    """Rows counted from the youngest age asked for, that age, retirement, and v."""
    _require(basis)
    end = basis._retirement(retirement_age)
    why = ", the ages up to retirement"
    ages, start, _ = check.span("age", age, basis.first_age, end, why)
    v = check.within_range(check.discount(rate), basis.last_age + 1 - start)
    check.together(age=ages, rate=v)
    return np.asarray(ages - start), start, end, v


def _values(
    basis: Basis, rates: cohort.Decrements, x: Integers, end: int, v: Floats, m: int
) -> ActiveValues:
    lag, w = check.instalment_lag(m), v.ravel()
    pension = _whole_life(cohort.mortality(basis, end), w, 0) - lag
    flows = _recursion(cohort.transitions(*rates))
    discount = powers(w, flows.shape[-1])
    rows = np.arange(len(discount))
    # Instalments move the share `lag` of a payment from the first year to retirement.
    arrives = flows[:, rows, rows[::-1]]
    flows[:, rows, rows[::-1]] *= lag
    flows[0, :, 0] -= lag
    retired = discount[::-1] * pension
    if_active, if_alive = arrives[0, :, None], arrives.sum(axis=0)[:, None]
    working, disabled = flows @ discount
    tables = working, disabled, if_active * retired, if_alive * retired
    return _six_values(*(pick(table, x, v) for table in tables))


def _recursion(P: Floats) -> Floats:
    """The chance that an active life is active, or disabled, after 0, 1, 2, … years.

    The result is by state, age and year, and is 0 after retirement.
    """
    # V(x) = c + v·P(x)·V(x + 1) is a polynomial in v. Its coefficients serve every
    # rate: a 2 × 2 matrix for each power, side by side. A factor v shifts them by one.
    ages = len(P) + 1
    V = np.zeros((ages, 2, 2 * ages))
    V[:, :, :2] = np.eye(2)
    for x in reversed(range(len(P))):
        np.matmul(P[x], V[x + 1, :, :-2], out=V[x, :, 2:])
    return np.array([V[:, 0, 0::2], V[:, 0, 1::2]])


def _six_values(
    working: Value, disabled: Value, if_active: Value, retired: Value
) -> ActiveValues:
    both = retired + disabled
    return ActiveValues(working, if_active, both - if_active, retired, disabled, both)
