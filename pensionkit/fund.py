"""The papers added up: the value of a fund's members, and its neutral conversion rate.

Values are in the money of the pensions, without prorata. `spouse` and `child` are the
shares of a member's pension that go to the spouse, and to each orphan or child.
"""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit import children, disability, survivors
from pensionkit._checks import arguments as check
from pensionkit._checks.arguments import Floats, InputError
from pensionkit._core import cohort, columns, generations, roster
from pensionkit._core.family import FORMULAS
from pensionkit._core.recursion import Value
from pensionkit._core.sources import Source, naming
from pensionkit._core.states import MODELS, lives
from pensionkit.basis import Basis
from pensionkit.commutation import annuity

__all__ = ["conversion_rate", "load_members", "value"]

BENEFITS = ("own", "spouse", "orphans", "children")


class _Plan(NamedTuple):
    spouse: float
    child: float
    frequency: int
    retirement_age: int
    end_age: int
    model: str
    formulas: str

    def checked(self) -> "_Plan":
        check.one_of("model", self.model, MODELS)
        check.one_of("formulas", self.formulas, FORMULAS)
        return self._replace(
            spouse=check.share("spouse", self.spouse),
            child=check.share("child", self.child),
            frequency=check.one_whole("frequency", self.frequency, 1),
            retirement_age=check.one_whole("retirement_age", self.retirement_age, 0),
            end_age=check.one_whole("end_age", self.end_age, 0, 100),
        )


def load_members(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    day_first: bool | None = None,
) -> pd.DataFrame:
    """Read a list of members, or raise `InputError` with each line, id and cure.

    The result has the columns `id`, `status`, `sex`, `age`, `birth_date` and `pension`,
    as far as the source has them, and is indexed by line or row. Its `attrs["notices"]`
    name the totals, notes and columns that were left out.

    source
        A file (CSV, text or a workbook), a DataFrame, or "example", a made-up list.
    sheet
        The name of a worksheet.
    columns
        The header of each column that is not recognised, as in {"id": "Dossier"}. "#3"
        stands for the third column.
    day_first
        True if 03/04/1960 is in April, and False if it is in March.

    >>> row = {"Nr.": "007", "Status": "Rentner", "Alter": "66,5", "Rente": "24'600.00"}
    >>> load_members(pd.DataFrame([row]))
        id   status   age  pension
    0  007  retired  66.5  24600.0
    """
    from pensionkit._io.members.load import read_members

    listed = read_members(source, sheet, columns, day_first)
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
) -> pd.DataFrame:
    """Each member's id and age, and the value of each benefit, with their total.

    members
        The columns `id`, `status`, `pension`, and `age` or `birth_date`; with
        `basis_women`, also `sex`. Headers, words, numbers and dates may be written as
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

    >>> basis = Basis([65, 66], q=[0.5, 1])
    >>> member = {"id": "007", "status": "retired", "age": 65, "pension": 24}
    >>> value(pd.DataFrame([member]), basis, 0.0, spouse=0, child=0, frequency=1)
        id   age   own  spouse  orphans  children  total
    0  007  65.0  36.0     0.0      0.0       0.0   36.0
    """
    method = "rational" if model is None else model, formulas
    plan = _Plan(spouse, child, frequency, retirement_age, end_age, *method).checked()
    bases = [basis] if basis_women is None else [basis, basis_women]
    for name, one in zip(("basis", "basis_women"), bases, strict=False):
        columns.require(one, name)
    day = generations.day(date, base_year)
    if not roster.is_tidy(members):
        from pensionkit._io.members.tidy import tidy

        members = tidy(members)
    people = roster.checked(members, bases, day, plan.retirement_age, plan.end_age)
    born = generations.birth_years(people.age, None if base_year is None else day)

    amounts = np.empty((len(members), len(BENEFITS)))
    with check.one_rate(rate) as alerts:
        for rows in _groups(people.table, people.status, born):
            first = rows[people.age[rows].argmin()]
            table, status = people.table[first], roster.STATUSES[people.status[first]]
            try:
                own = bases[table]
                if status != "orphan":
                    own = generations.of(own, born[first], base_year)
                terms = plan
                if model is None and status == "disabled":
                    terms = _as_far_as_possible(own, people.age[first], plan, alerts)
                unit = _per_unit(own, status, people.age[rows], rate, terms, base_year)
            except InputError as error:
                whose = ("the men's", "the women's")[table] if bases[1:] else "the"
                who = f"the {status} member in {roster.name(members, first)}"
                raise InputError(f"{whose} basis cannot value {who}: {error}") from None
            amounts[rows] = people.pension[rows, None] * unit

    result = pd.DataFrame(amounts, members.index, BENEFITS, copy=False)
    result.insert(0, "id", members["id"].array)
    result.insert(1, "age", people.age)
    result["total"] = amounts.sum(axis=1)
    return result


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
) -> Value:
    """The yearly pension that savings of 1 pay for at `age`, with the family's shares.

    At this rate the fund neither gains nor loses. There is one result for each `rate`.

    >>> basis = Basis([65, 66], q=[0, 1])
    >>> print(conversion_rate(basis, 0.0, spouse=0, child=0, frequency=1))
    0.5
    """
    columns.require(basis)
    x = check.one_whole("age", age, basis.first_age, basis.last_age)
    plan = _Plan(spouse, child, frequency, x, end_age, "rational", formulas).checked()
    day = generations.day(date, base_year)
    (born,) = generations.birth_years(np.array([x]), None if base_year is None else day)
    own = generations.of(basis, born, base_year)
    return 1 / sum(_of_member(own, "retired", x, rate, plan, base_year).values())


def _of_member(
    basis: Basis, status: str, age: Any, rate: Any, plan: _Plan, base_year: int | None
) -> dict[str, Value]:
    """The benefits of an active, disabled or retired member, for a pension of 1."""
    x, model = (basis, age, rate), plan.model
    terms: dict[str, Any] = {
        "status": status,
        "frequency": plan.frequency,
        "retirement_age": plan.retirement_age,
    }
    own = disability.rational if model == "rational" else disability.practical
    values = {"own": own(*x, **terms).both_pensions}
    if plan.spouse:
        with _needed_for("spouse"):
            who = lives(*x, status, plan.frequency, plan.retirement_age, model)
            widow = survivors.widows(who, by_birth=base_year is not None)
        values["spouse"] = plan.spouse * widow.without_prorata
    if plan.child:
        with _needed_for("child"):
            terms |= {"model": model, "formulas": plan.formulas}
            orphans = survivors.orphan_pension(*x, **terms, end_age=plan.end_age)
            kids = children.child_pension(*x, **terms)
        values["orphans"] = plan.child * orphans.without_prorata
        values["children"] = plan.child * kids.without_prorata
    return values


def _as_far_as_possible(
    basis: Basis, age: float, plan: _Plan, alerts: list[str]
) -> _Plan:
    """The plan for the disabled from that age: practical, if recovery leads nowhere."""
    if "recovery" in basis and age < plan.retirement_age:
        try:
            cohort.gross(basis, int(age), plan.retirement_age)
        except InputError as error:
            alerts.append(f"The disabled are valued without recovery, since {error}.")
            return plan._replace(model="practical")
    return plan


@contextmanager
def _needed_for(share: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        cure = f"Or leave that benefit out: add --{share} 0 (in Python, {share}=0)"
        raise InputError(f"{error}. {cure}") from None


def _per_unit(
    basis: Basis,
    status: str,
    exact_ages: Floats,
    rate: float,
    plan: _Plan,
    base_year: int | None,
) -> Floats:
    """The benefits for a pension of 1: linear between whole ages, 0 after the last."""
    below, part = np.divmod(exact_ages, 1)
    ages = np.arange(below.min(), np.ceil(exact_ages.max()) + 1, dtype=int)
    unit, m = np.zeros((len(ages) + 1, len(BENEFITS))), plan.frequency
    x = ages[ages <= roster.age_limits(basis, status, plan.end_age)[1]]
    if status == "widow":
        unit[: len(x), 0] = annuity(basis, x, rate, frequency=m, status="widow")
    elif status == "orphan":
        certain, left = Basis(range(plan.end_age + 1), q=0), plan.end_age - x
        unit[: len(x), 0] = annuity(certain, x, rate, frequency=m, term=left)
    else:
        for name, values in _of_member(basis, status, x, rate, plan, base_year).items():
            unit[: len(x), BENEFITS.index(name)] = values
    low = (below - ages[0]).astype(int)
    return np.asarray(unit[low] + part[:, None] * np.diff(unit, axis=0)[low])


def _groups(*keys: Any) -> list[Any]:
    """The rows that agree in every key."""
    found = pd.DataFrame(dict(enumerate(keys))).groupby(list(range(len(keys))))
    return list(found.indices.values())
