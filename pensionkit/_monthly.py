"""A second opinion: follow a member through each month, and discount each payment.

Nothing here comes from the formula modules: there is no commutation number and no
11/24. The assumptions within a year of age are these.

- Each cause of exit, acting alone, is spread evenly over the year.
- The year is cut into `steps`, and what happens in a step is dated at its middle.
- Nobody changes between active and disabled twice in one year of age.
- Wives and children have their birthday on the member's. A mean age that falls between
  two such birthdays stands for a mixture of the two.

Tables are indexed by the years from today to the start of each step.
"""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pensionkit import Basis, InputError

_Array = NDArray[Any]


def follow(
    basis: Basis,
    age: int,
    status: str = "active",
    *,
    steps: int = 12,
    retirement_age: int = 65,
) -> pd.DataFrame:
    """Where a member who is "active", "disabled" or "retired" today will be.

    `active` and `disabled` are probabilities at the start of a step. They keep their
    names after retirement, when `retired` is true and both die at the rate `q`.
    `disablements`, `deaths_active` and `deaths_disabled` happen during the step.

    >>> life = follow(Basis([99, 100], q=[0.4, 1]), 99, "retired", steps=2)
    >>> life["active"].round(2).to_dict()
    {0.0: 1.0, 0.5: 0.8, 1.0: 0.6, 1.5: 0.3, 2.0: 0.0}
    """
    _require(basis)
    if status not in ("active", "disabled", "retired"):
        raise InputError(f"status is {status!r}: use 'active', 'disabled' or 'retired'")
    age = _whole("age", age, basis.first_age, basis.last_age)
    steps = _whole("steps", steps, 1, 10_000)
    retirement = age if status == "retired" else retirement_age
    retirement = _whole("retirement_age", retirement, age, basis.last_age)
    q, move = _rates(basis, age, retirement)

    t = np.linspace(0, 1, 2 * steps + 1)[:, None]  # the ends and middles of the steps
    now, years = np.array([status != "disabled", status == "disabled"], float), []
    for dying, moving in zip(q, move, strict=True):
        l = 1 - t * dying
        stayed = now * (l * (1 - t * moving))[::2]
        leaving = now * l[1::2] * moving / steps
        arriving = leaving[:, ::-1]
        alive = stayed + _remaining(arriving, l)
        deaths = alive[:-1] - leaving + arriving - alive[1:]
        years.append(np.hstack([alive[:-1], leaving[:, :1], deaths]))
        now = alive[-1]

    names = ["active", "disabled", "disablements", "deaths_active", "deaths_disabled"]
    life = _table(np.vstack([*years, np.zeros(5)]), names, steps)
    life.insert(0, "age", age + np.arange(len(life)) // steps)
    life.insert(1, "retired", life["age"] >= retirement)
    return life


def without_recovery(basis: Basis, retirement_age: int = 65) -> Basis:
    """The basis with no recovery that leaves as many members active at each age.

    >>> basis = Basis([63, 64, 65], q=[0, 0, 1], q_active=0, q_disabled=0,
    ...               disability=0.2, recovery=0.4)
    >>> without_recovery(basis)["disability"].round(3).tolist()
    [0.2, 0.1, nan]
    """
    _require(basis)
    life = follow(basis, basis.first_age, steps=1, retirement_age=retirement_age)
    active = life.set_index("age")["active"].loc[:retirement_age]
    net = 1 - active.shift(-1) / (active * (1 - basis["q_active"]))
    rounded = net.reindex(basis.age).round(14) + 0.0  # so that a rate of 0 stays 0
    return basis.replace(disability=rounded, recovery=None)


def widows(basis: Basis, life: pd.DataFrame) -> pd.DataFrame:
    """The widows that a life leaves: `new` in each step, and `paid` at its start.

    >>> basis = Basis([99, 100], q=1, married=0.8, widow_age=99.5, q_widow=[0, 1])
    >>> widows(basis, follow(basis, 99, "retired", steps=2))["paid"].tolist()[:5]
    [0.0, 0.4, 0.8, 0.4, 0.0]
    """
    q = basis["q_widow"].dropna()
    first, last, steps = int(q.index[0]), int(q.index[-1]), _steps(life)
    # A wife who reaches the first age of the table in that year has its rate already.
    rates = np.append(q.iloc[0], q)

    def survival(_: int, age: int) -> _Array:
        if age < first - 1:
            raise InputError(f"q_widow is blank at age {age + 1}, but is needed there")
        return _survival(rates[age - first + 1 :] if age <= last else np.ones(1), steps)

    new = _left_at_death(basis, life, "married")
    return _dependants(basis, life, new, "widow_age", survival)


def orphans(basis: Basis, life: pd.DataFrame, end_age: int = 20) -> pd.DataFrame:
    """The orphans that a life leaves: `new` in each step, and `paid` at its start.

    >>> basis = Basis([99], q=1, children=2, child_age=18.5)
    >>> orphans(basis, follow(basis, 99, "retired", steps=2))["paid"].tolist()[:5]
    [0.0, 1.0, 2.0, 2.0, 0.0]
    """
    end, steps = _whole("end_age", end_age, 1, 200), _steps(life)

    def survival(_: int, age: int) -> _Array:
        return np.append(np.ones(2 * steps * max(end - age, 0)), 0)

    new = _left_at_death(basis, life, "children") * _entitled(basis, life, end)
    return _dependants(basis, life, new, "child_age", survival)


def children(basis: Basis, life: pd.DataFrame) -> pd.DataFrame:
    """A pensioner's children, counted afresh at each age: `new` and `paid`.

    >>> basis = Basis([99], q=1, children=2)
    >>> children(basis, follow(basis, 99, "retired", steps=2))["paid"].tolist()
    [2.0, 1.0, 0.0]
    """
    k = _family(basis, life, "children", disabled=True)
    pensioners = life["disabled"] + life["active"] * life["retired"]
    return pd.DataFrame({"new": k * life["disablements"], "paid": k * pensioners})


def children_at_award(
    basis: Basis, life: pd.DataFrame, end_age: int = 20
) -> pd.DataFrame:
    """The same, counted once, when the member becomes disabled or retires.

    They are paid while the member lives, until `end_age`. Nobody may recover.

    >>> basis = Basis([65, 66], q=[0.5, 1], children=2, child_age=19)
    >>> life = follow(basis, 65, "retired", steps=2)
    >>> children_at_award(basis, life)["paid"].tolist()[:3]
    [2.0, 1.5, 0.0]
    """
    end, steps = _whole("end_age", end_age, 1, 200), _steps(life)
    retiring = int(life["retired"].argmax())
    today, retirement = int(life["age"].iloc[0]), int(life["age"].iloc[retiring])
    q, move = _rates(basis, today, retirement)
    if move[:, 1].any():
        raise InputError("the basis has recovery: use without_recovery(basis)")

    def survival(year: int, age: int) -> _Array:
        member = _survival(q[year:, 1], steps)[:-1]
        return np.append(member[: 2 * steps * max(end - age, 0)], 0)

    new = children(basis, life)["new"].to_numpy() * _entitled(basis, life, end)
    table = _dependants(basis, life, new, "child_age", survival)
    k = _cells(basis, "children", [retirement])[0] * life["active"].iloc[retiring]
    if k:
        paid = table["paid"].to_numpy(copy=True)
        for age, share in _mixture(_cells(basis, "child_age", [retirement])[0]):
            l = survival(retirement - today, age)[::2]
            paid[retiring : retiring + len(l)] += k * share * l
        table["paid"] = paid
    return table


def refunds(life: pd.DataFrame, premium: float, frequency: int = 12) -> Any:
    """The refund expected in each step: the premium less the instalments received.

    >>> life = follow(Basis([99], q=1), 99, "retired", steps=2)
    >>> refunds(life, premium=3, frequency=2).tolist()
    [1.5, 1.25, 0.0]
    """
    if not (isinstance(premium, Real) and 0 < premium < np.inf):
        raise InputError(f"premium is {premium!r}, but must be finite and above 0")
    received = np.arange(len(life)) // _period(life, frequency) / frequency
    deaths = life["deaths_active"] + life["deaths_disabled"]
    return deaths * np.maximum(float(premium) - received, 0)


def pension(number: "pd.Series[float]", rate: ArrayLike, frequency: int = 12) -> Any:
    """The value of 1 a year, in instalments, to all who are there on a payment date.

    >>> float(pension(pd.Series({0: 1, 0.5: 0.8, 1: 0}), 0, frequency=2))
    0.9
    """
    due = number.iloc[:: _period(number, frequency)]
    return _discounted(due / frequency, rate, delay=0)


def lump_sum(events: "pd.Series[float]", rate: ArrayLike) -> Any:
    """The value of 1 for each event, paid when it happens.

    >>> round(float(lump_sum(pd.Series({0: 1, 1: 0}), 0.5625)), 6)
    0.8
    """
    return _discounted(events, rate, delay=0.5 / _steps(events))


def prorata(events: "pd.Series[float]", rate: ArrayLike, frequency: int = 12) -> Any:
    """The value of the part-payment that runs from each event to the next payment date.

    >>> float(prorata(pd.Series({0: 1, 0.5: 0, 1: 0}), 0, frequency=1))
    0.75
    """
    period = _period(events, frequency)
    wait = (period - np.arange(len(events)) % period - 0.5) / _steps(events)
    return lump_sum(events * wait, rate)


def _discounted(amounts: "pd.Series[float]", rate: ArrayLike, delay: float) -> Any:
    i = np.asarray(rate)
    if i.dtype.kind not in "iuf" or not (np.isfinite(i) & (i > -1)).all():
        raise InputError(f"rate must be a finite number above -1, not {rate!r}")
    times = amounts.index.to_numpy(float) + delay
    return (1.0 + i[..., None]) ** -times @ amounts.to_numpy(float)


def _remaining(arrivals: _Array, l: _Array) -> _Array:
    """How many of those who arrive at mid-step are still there at each step's start.

    `l` is their survival curve, at the ends and the middles of the steps.
    """
    at_entry = l[1::2]
    scaled = arrivals / np.where(at_entry > 0, at_entry, np.inf)
    return np.asarray(l[::2] * np.insert(scaled.cumsum(axis=0), 0, 0, axis=0))


def _dependants(
    basis: Basis,
    life: pd.DataFrame,
    new: _Array,
    ages: str,
    survival: Callable[[int, int], _Array],
) -> pd.DataFrame:
    """Follow each year's new dependants along `survival(year, their age)`."""
    steps, today = _steps(life), int(life["age"].iloc[0])
    by_year = new[:-1].reshape(-1, steps)
    years = np.flatnonzero(np.abs(by_year).sum(axis=1))
    paid = np.zeros(len(life) + 202 * steps)
    for year, mid_year in zip(years, _cells(basis, ages, today + years), strict=True):
        for age, share in _mixture(mid_year - 0.5):
            l = survival(int(year), age)
            arrivals = np.append(share * by_year[year], np.zeros(len(l)))
            there = _remaining(arrivals[: len(l) // 2], l)
            paid[year * steps :][: len(there)] += there
    rows = max(len(life), len(np.trim_zeros(paid, "b")) + 1)
    columns = np.c_[np.pad(new, (0, rows - len(new))), paid[:rows]]
    return _table(columns, ["new", "paid"], steps)


def _mixture(age: float) -> list[tuple[int, float]]:
    """The two whole ages around a mean age, each with its share."""
    younger, part = divmod(age, 1)
    pairs = [(int(younger), 1 - part), (int(younger) + 1, part)]
    return [(whole, share) for whole, share in pairs if share]


def _survival(q: _Array, steps: int) -> _Array:
    """Survivors at the ends and middles of the steps, with deaths spread evenly."""
    at_birthdays = np.append(1, np.cumprod(1 - q))
    times = np.arange(2 * steps * len(q) + 1) / (2 * steps)
    return np.asarray(np.interp(times, np.arange(len(q) + 1), at_birthdays))


def _rates(basis: Basis, age: int, retirement: int) -> tuple[_Array, _Array]:
    """Each year's chance of dying, and of moving, for the active and the disabled."""
    rates = np.zeros((basis.last_age + 1 - age, 4))
    rates[retirement - age :, :2] = _cells(
        basis, "q", range(retirement, basis.last_age + 1)
    )[:, None]
    for k, name in enumerate(["q_active", "q_disabled", "disability", "recovery"]):
        if age < retirement and (name != "recovery" or name in basis):
            rates[: retirement - age, k] = _cells(basis, name, range(age, retirement))
    return rates[:, :2], rates[:, 2:]


def _left_at_death(basis: Basis, life: pd.DataFrame, name: str) -> _Array:
    """The wives or the children that each step's deaths leave behind."""
    return np.asarray(
        life["deaths_active"] * _family(basis, life, name, disabled=False)
        + life["deaths_disabled"] * _family(basis, life, name, disabled=True)
    )


def _entitled(basis: Basis, life: pd.DataFrame, end_age: int) -> _Array:
    """False in the steps where the children have already reached the end age."""
    return ~(basis["child_age"].reindex(life["age"]).to_numpy() >= end_age)


def _family(basis: Basis, life: pd.DataFrame, name: str, *, disabled: bool) -> _Array:
    """A family column in each step. Until they retire the disabled may have theirs."""
    ages, retired = life["age"].to_numpy()[:-1], life["retired"].to_numpy()[:-1]
    own = f"{name}_disabled" if disabled and f"{name}_disabled" in basis else name
    before, after = (
        _cells(basis, own, ages[~retired]),
        _cells(basis, name, ages[retired]),
    )
    return np.concatenate([before, after, [0]])


def _cells(basis: Basis, name: str, ages: ArrayLike) -> _Array:
    rows = np.asarray(ages, int)
    values = basis[name].to_numpy()[rows - basis.age[0]]
    for age in rows[np.isnan(values)]:
        raise InputError(f"{name} is blank at age {age}, but is needed there")
    return np.asarray(values)


def _table(values: _Array, names: list[str], steps: int) -> pd.DataFrame:
    years = pd.Index(np.arange(len(values)) / steps, name="years")
    return pd.DataFrame(values, index=years, columns=names)


def _steps(table: "pd.DataFrame | pd.Series[float]") -> int:
    if not isinstance(table, pd.Series | pd.DataFrame) or len(table) < 2:
        raise InputError("a table needs two steps or more: make it with follow(...)")
    return round(1 / float(table.index[1]))


def _period(table: "pd.DataFrame | pd.Series[float]", frequency: int) -> int:
    """The steps from one payment date to the next."""
    steps = _steps(table)
    if steps % _whole("frequency", frequency, 1, 10_000):
        raise InputError(f"frequency is {frequency}, but must divide the {steps} steps")
    return steps // int(frequency)


def _require(basis: object) -> None:
    if not isinstance(basis, Basis):
        raise InputError(f"basis must be a Basis, not a {type(basis).__name__}")


def _whole(name: str, value: int, low: int, high: int) -> int:
    if np.ndim(value) or isinstance(value, bool) or value not in range(low, high + 1):
        raise InputError(
            f"{name} is {value!r}, but must be a whole number from {low} to {high}"
        )
    return int(value)
