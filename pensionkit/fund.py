"""The papers added up: a fund's value, its payments and its neutral conversion rate.

Values are in the money of the pensions, without prorata. `spouse` and `child` are the
shares of a member's pension that go to the spouse, and to each orphan or child.
"""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit import _pensions
from pensionkit._checks import arguments as check
from pensionkit._core import columns, generations, roster
from pensionkit._core.plan import BENEFITS, Plan
from pensionkit._core.recursion import Value
from pensionkit._core.sources import Source, naming
from pensionkit.basis import Basis

__all__ = ["cash_flows", "conversion_rate", "duration", "load_members", "value"]


def load_members(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    day_first: bool | None = None,
    statuses: Mapping[str, str] | None = None,
    amounts: str = "yearly",
) -> pd.DataFrame:
    """Read a list of members, or raise `InputError` with each line, id and cure.

    The result has the columns `id`, `status`, `sex`, `age`, `birth_date`, `pension`,
    `end_age` and `spouse`, as far as the source has them, and is indexed by line or
    row. Its `attrs["notices"]` name the totals, notes and columns that were left out.

    source
        A file (CSV, text or a workbook), a DataFrame, or "example", a made-up list.
    sheet
        The name of a worksheet.
    columns
        The header of each column that is not recognised, as in {"id": "Dossier"}. "#3"
        stands for the third column.
    day_first
        True if 03/04/1960 is in April, and False if it is in March.
    statuses
        What a fund's own words or codes mean, as in {"AR": "retired"}.
    amounts
        "monthly" if the source has twelfths. The result's pensions are always yearly.

    >>> row = {"Nr.": "007", "Status": "Rentner", "Alter": "66,5", "Rente": "24'600.00"}
    >>> load_members(pd.DataFrame([row]))
        id   status   age  pension
    0  007  retired  66.5  24600.0
    """
    from pensionkit._io.members.load import read_members

    listed = read_members(source, sheet, columns, day_first, statuses, amounts)
    with naming(source):
        roster.check_cells(listed.members)
    listed.members.attrs["notices"] = tuple(listed.notices)
    return listed.members


def value(
    members: pd.DataFrame,
    basis: Basis,
    rate: float,
    *,
    basis_women: Basis | None = None,
    date: str | datetime.date | None = None,
    spouse: float = 0.6,
    child: float = 0.2,
    frequency: int = 12,
    retirement_age: int = 65,
    end_age: int = 20,
    model: str | None = None,
    base_year: int | None = None,
    formulas: str = "refined",
    increase: float = 0,
) -> pd.DataFrame:
    """Each member's id and age, and the value of each benefit, with their total.

    members
        The columns `id`, `status`, `pension`, and `age` or `birth_date`; with
        `basis_women`, also `sex`. The columns `end_age` and `spouse` give a member an
        end or a share of their own. Headers, words, numbers and dates may be written as
        for `load_members`. Values are linear between whole ages.
    date
        The day of the valuation, for birth dates and generations.
    model
        "rational", where the disabled may recover, or "practical". The default is the
        first. If a basis has `recovery` but no rates for those who recover, its
        disabled are then valued in the second, with a warning.
    base_year
        The year of the basis's mortality. With it, the column `improvement` gives each
        year of birth a table of its own.
    formulas
        "refined" or "papers", for orphans and pensioners' children.
    increase
        Every pension rises by this share on each anniversary of the valuation.

    >>> basis = Basis([65, 66], q=[0.5, 1])
    >>> member = {"id": "007", "status": "retired", "age": 65, "pension": 24}
    >>> value(pd.DataFrame([member]), basis, 0.0, spouse=0, child=0, frequency=1)
        id   age   own  spouse  orphans  children  total
    0  007  65.0  36.0     0.0      0.0       0.0   36.0
    """
    terms = spouse, child, frequency, retirement_age, end_age, increase
    plan = Plan(*terms, date, base_year, model, formulas).checked()
    check.numbers("rate", rate)
    people = _people(members, basis, basis_women, plan)
    amounts = np.zeros((len(members), len(BENEFITS)))
    for rows, name, unit, low, (below, above) in _pensions.parts(people, plan, rate):
        amounts[rows, BENEFITS.index(name)] = below * unit[low] + above * unit[low + 1]
    result = pd.DataFrame(amounts, members.index, BENEFITS, copy=False)
    result.insert(0, "id", people.members["id"].array)
    result.insert(1, "age", people.age)
    result["total"] = amounts.sum(axis=1)
    return result


def cash_flows(
    members: pd.DataFrame,
    basis: Basis,
    *,
    basis_women: Basis | None = None,
    date: str | datetime.date | None = None,
    spouse: float = 0.6,
    child: float = 0.2,
    frequency: int = 12,
    retirement_age: int = 65,
    end_age: int = 20,
    model: str | None = None,
    base_year: int | None = None,
    formulas: str = "refined",
    increase: float = 0,
) -> pd.DataFrame:
    """The expected payments of each benefit, in year 1, 2, … after the valuation.

    The arguments are those of `value`, and the payments add up to that value at no
    interest. With `frequency` m, those of year n are due on average after
    n − (m + 1)/2m years.

    >>> basis = Basis([65, 66], q=[0.5, 1])
    >>> member = {"id": "007", "status": "retired", "age": 65, "pension": 24}
    >>> flows = cash_flows(pd.DataFrame([member]), basis, spouse=0, child=0)
    >>> flows["total"].round(2).to_dict()
    {1: 18.5, 2: 6.5}
    """
    terms = spouse, child, frequency, retirement_age, end_age, increase
    plan = Plan(*terms, date, base_year, model, formulas).checked()
    people = _people(members, basis, basis_women, plan)
    flows = np.zeros((0, len(BENEFITS)))
    for _, name, unit, low, (below, above) in _pensions.parts(people, plan, None):
        money = np.bincount(low, below, len(unit))
        money += np.bincount(low + 1, above, len(unit))
        paid = np.trim_zeros(money @ unit, "b")
        if len(paid) > len(flows):
            flows = np.pad(flows, ((0, len(paid) - len(flows)), (0, 0)))
        flows[: len(paid), BENEFITS.index(name)] += paid
    years = pd.RangeIndex(1, len(flows) + 1, name="year")
    return pd.DataFrame(flows, years, BENEFITS).assign(total=flows.sum(axis=1))


def duration(flows: pd.DataFrame, rate: float, *, frequency: int = 12) -> float:
    """The mean wait for the `cash_flows` in years, each weighted by its present value.

    This is Macaulay's duration. It is 0 if nothing is paid.

    >>> flows = pd.DataFrame({"year": [1, 2], "total": [4, 5]}).set_index("year")
    >>> duration(flows, 0.25, frequency=1)
    0.5
    """
    if not isinstance(flows, pd.DataFrame) or flows.index.name != "year":
        raise check.InputError("flows must come from cash_flows, indexed by year")
    wait = flows.index.to_numpy() - 1 + check.instalment_lag(frequency, False)
    today = check.finite("total", flows["total"]) * check.one_discount(rate) ** wait
    return float(wait @ today / today.sum()) if today.any() else 0.0


def conversion_rate(
    basis: Basis,
    rate: ArrayLike,
    *,
    age: int = 65,
    spouse: float = 0.6,
    child: float = 0.2,
    frequency: int = 12,
    end_age: int = 20,
    date: str | datetime.date | None = None,
    base_year: int | None = None,
    formulas: str = "refined",
    increase: float = 0,
) -> Value:
    """The yearly pension that savings of 1 pay for at `age`, with the family's shares.

    At this rate the fund neither gains nor loses. There is one result for each `rate`.

    >>> basis = Basis([65, 66], q=[0, 1])
    >>> print(conversion_rate(basis, 0.0, spouse=0, child=0, frequency=1))
    0.5
    """
    columns.require(basis)
    x = check.one_whole("age", age, basis.first_age, basis.last_age)
    terms = spouse, child, frequency, x, end_age, increase
    plan = Plan(*terms, date, base_year, "rational", formulas).checked()
    day = generations.day(date, base_year)
    (born,) = generations.birth_years(np.array([x]), None if base_year is None else day)
    own = generations.of(basis, born, base_year)
    who = _pensions.of_plan(own, x, rate, "retired", plan)
    shares = zip(BENEFITS, (1, plan.spouse, plan.child, plan.child), strict=True)
    costs = (s * _pensions.benefit(name, who, plan, own) for name, s in shares if s)
    return 1 / sum(costs)


def _people(
    members: pd.DataFrame, basis: Basis, basis_women: Basis | None, plan: Plan
) -> roster.People:
    bases = [basis] if basis_women is None else [basis, basis_women]
    for name, one in zip(("basis", "basis_women"), bases, strict=False):
        columns.require(one, name)
    if not roster.is_tidy(members):
        from pensionkit._io.members.tidy import tidy

        members = tidy(members)
    return roster.checked(members, bases, plan)
