"""Check a list of members. Whoever cannot be valued is named, and nobody is dropped."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pensionkit._checks.arguments import Floats, InputError, Integers, warn
from pensionkit._core import columns, generations
from pensionkit._core.plan import BENEFITS, KINDS, STATUSES, Plan
from pensionkit.basis import Basis

SEXES = ("m", "f")
# A refusal tells so many faults, and besides them so many unknown statuses.
_SHOWN, _WORDS = 8, 40
# A list of only these statuses may have `end_age` or `spouse` in some other sense.
_PLAIN = STATUSES[:5]
_AGE_CURES = {"age": "give a number", "birth_date": "give a date, like 1961-12-31"}


class People(NamedTuple):
    """The members as arrays. `status` and `table` are places in a list."""

    members: pd.DataFrame
    #: The men's basis and perhaps the women's, and for each the table of the spouses.
    bases: list[Basis]
    spouses: list[Basis]
    status: Integers
    table: Integers
    age: Floats
    #: The year of birth, or 0 if all have one table.
    born: Integers
    #: The age at which the pension ends, which is infinite if it is for life.
    end: Floats
    #: The yearly amount of each of the benefits.
    money: Floats


@dataclass(frozen=True, slots=True)
class Unread:
    """Stands in a cell that is no number or no date, until it is refused."""

    text: str
    cure: str

    def __str__(self) -> str:
        return self.text


class Faults:
    """Gathers what is wrong with members, to tell the first several at once."""

    def __init__(self, members: pd.DataFrame) -> None:
        self._members = members
        self._found: list[tuple[int, str]] = []
        self._words: list[tuple[int, str]] = []
        self._count = 0

    def add(self, bad: Any, cause: Callable[[int], str]) -> None:
        """Note a cause, with its cure, for each row that is bad."""
        rows = np.flatnonzero(bad)
        self._count += len(rows)
        self._found += [(row, cause(row)) for row in rows[:_SHOWN].tolist()]

    def add_cells(self, bad: Any, column: str, cure: str) -> None:
        """Note each bad cell of one column."""
        self.add(bad, lambda row: _cause(self._members[column], row, cure))

    def add_words(self, bad: Any, column: str, cure: str) -> None:
        """Note each bad word of one column once, at its first row, with its count."""
        cells, rows = self._members[column], np.flatnonzero(bad)
        codes, _ = pd.factorize(cells.iloc[rows].map(str), use_na_sentinel=False)
        _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
        self._count += len(firsts)
        for row, n in zip(rows[firsts][:_WORDS], counts, strict=False):
            count = f" in {n:,} row{'s' * int(n > 1)}"
            self._words.append((row, _cause(cells, row, cure, count)))

    def refuse(self) -> None:
        """Raise, if anything was noted."""
        first = sorted(self._words + sorted(self._found)[:_SHOWN])
        lines = [f"{name(self._members, row)}: {cause}" for row, cause in first]
        if self._count > len(lines):
            lines.append(f"and {self._count - len(lines):,} more faults")
        if lines:
            raise InputError("\n".join(lines))


def _cause(cells: "pd.Series[Any]", row: int, cure: str, count: str = "") -> str:
    """What a cell holds, and the cure. An `Unread` one has a cure of its own."""
    found = cells.iloc[row]
    shown = f"{found:.15g}" if isinstance(found, float) else str(found)
    shown = "blank" if pd.isna(found) or not shown.strip() else repr(shown[:60])
    cure = found.cure if isinstance(found, Unread) else cure
    return f"{cells.name} is {shown}{count}: {cure}"


def name(members: pd.DataFrame, row: int) -> str:
    """Where a member stands in the list, and the id."""
    word = members.index.name if members.index.name in ("line", "row") else "index"
    given = members["id"].iloc[row]
    return (
        f"{word} {members.index[row]}, id {'' if pd.isna(given) else str(given)[:60]!r}"
    )


def is_tidy(members: object) -> bool:
    """Whether a frame has only our own headers, types and words: nothing to read."""
    if not isinstance(members, pd.DataFrame) or not members.columns.is_unique:
        return False
    kinds = {"age": "fiu", "birth_date": "M", "pension": "fiu"}
    kinds |= {"end_age": "fiu", "spouse": "f"}
    words = {"status": {*STATUSES}, "sex": {*SEXES, ""}}
    needed = {"id", "status", "pension", "age" if "age" in members else "birth_date"}
    return needed <= {*members} <= {"id", *kinds, *words} and all(
        {*column.unique()} <= words[key]
        if key in words
        else key == "id" or column.dtype.kind in kinds[str(key)]
        for key, column in members.items()
    )


def check_cells(members: pd.DataFrame) -> None:
    """Refuse what no basis could value. Of age and birth date, one may be blank."""
    faults = Faults(members)
    _status_and_pension(members, faults)
    given = members[[column for column in _AGE_CURES if column in members]]
    for column, cells in given.items():
        bad = given.isna().all(axis=1) & (column == given.columns[0])
        if cells.dtype == object:
            bad |= cells.map(lambda cell: isinstance(cell, Unread))
        faults.add_cells(bad, str(column), _AGE_CURES[str(column)])
    faults.refuse()


def _status_and_pension(
    members: pd.DataFrame, faults: Faults
) -> tuple[Integers, Floats]:
    """These two columns, with their faults and those of the ids."""
    ids = members["id"]
    blank = (ids.isna() | (ids == "")).to_numpy()
    faults.add(blank, lambda k: "the id is blank: give each member one")

    def repeated(row: int) -> str:
        first = (ids == ids.iloc[row]).to_numpy(bool, na_value=False).argmax()
        place = name(members, int(first)).partition(", id")[0]
        return f"the id is repeated from {place}: give each pension its own"

    faults.add(ids.duplicated() & ~blank, repeated)
    status = _places(members["status"], STATUSES)
    faults.add_words(status < 0, "status", f"use one of {', '.join(STATUSES)}")
    pension = _numbers(members["pension"])
    good = (pension >= 0) & (pension < np.inf)
    faults.add_cells(~good, "pension", "give the amount, 0 or more")
    return status, pension


def checked(members: pd.DataFrame, bases: list[Basis], plan: Plan) -> People:
    """The members, if every one of them can be valued on these bases."""
    today = generations.day(plan.date, plan.base_year)
    faults = Faults(members)
    status, pension = _status_and_pension(members, faults)
    table, spouses = np.zeros(len(members), int), bases
    if bases[1:]:
        _check_pair(members, bases, plan)
        sex, life = _places(members["sex"], SEXES), _each(status, "life")
        faults.add_cells((sex < 0) & (life != "certain"), "sex", "write m or f")
        # A widow is among the spouses of the men's basis, and a widower of the women's.
        table = np.where(life == "widow", sex == 0, sex == 1) * 1
        spouses = [generations.spouses(*pair) for pair in (bases, bases[::-1])]

    column, age = _ages(members, today)
    faults.add_cells(np.isnan(age), column, _AGE_CURES[column])
    pairs = zip(bases, spouses, strict=True)
    limits = np.array([[_limits(k.life, *p) for k in KINDS.values()] for p in pairs])
    _check_ages(age, status, limits[table, status], plan, faults)
    end = _ends(members, age, status, plan, faults)
    cure = "give the spouse's share, like 0.6 or 60%"
    spouse = _optional(members, "spouse", status, (0, 1), cure, faults)
    faults.refuse()

    money = np.outer(pension, [1, 1, plan.child, plan.child])
    money[:, 1] *= np.where(np.isnan(spouse), plan.spouse, spouse)
    money *= np.array([np.isin(BENEFITS, k.benefits) for k in KINDS.values()])[status]
    parents = (money[:, -1] > 0) & ~_each(status, "waits")
    if STATUSES.index("child") in status and parents.any():
        money[parents, -1] = 0
        warn(
            "The list has pensioners' children, so the retired and the disabled get no "
            "average children on top."
        )
    born = generations.birth_years(age, None if plan.base_year is None else today)
    return People(members, bases, spouses, status, table, age, born, end, money)


def _each(status: Integers, field: str) -> Any:
    """One field of each member's `Kind`."""
    return np.array([getattr(kind, field) for kind in KINDS.values()])[status]


def _check_pair(members: pd.DataFrame, bases: list[Basis], plan: Plan) -> None:
    if "sex" not in members:
        raise InputError("a basis for women needs the members' column sex: add it")
    for whose, basis in zip(("men's", "women's"), bases, strict=True):
        if plan.base_year is not None and "improvement" not in basis:
            raise InputError(
                f"a base year needs the column improvement in the {whose} basis, for "
                "its members and for the other's spouses: add it"
            )


def _limits(life: str, basis: Basis, spouses: Basis) -> tuple[int, int]:
    """The first and the last whole age at which such a life has a value."""
    if life == "widow" and "q_widow" in spouses:
        first, q = columns.widows_table(spouses)
        return first, first + len(q) - 1
    return (0, 100) if life == "certain" else (basis.first_age, basis.last_age)


def _check_ages(
    age: Floats, status: Integers, limits: Floats, plan: Plan, faults: Faults
) -> None:
    low, high = limits.T
    young = (status >= 0) & (age >= 0) & (age < _each(status, "youngest"))
    faults.add(
        young,
        lambda k: (
            f"the status is {STATUSES[status[k]]}, but the age is {age[k]:.4g}: give a "
            "child's pension the status child or orphan, or correct the age"
        ),
    )
    outside = (status >= 0) & ((age < low) | (age >= high + 1))
    faults.add(
        outside & ~young,
        lambda k: (
            f"the age, {age[k]:.4g}, is outside the ages {low[k]} to {high[k]} of "
            "the basis: correct it, or use a longer table"
        ),
    )
    faults.add(
        (status >= 0) & _each(status, "waits") & (age > plan.retirement_age) & ~outside,
        lambda k: (
            f"the {STATUSES[status[k]]} member of {age[k]:.4g} is past the retirement "
            f"age, {plan.retirement_age}: list the member as retired or, if all retire "
            "later, raise --retirement-age (in Python, retirement_age)"
        ),
    )


def _ends(
    members: pd.DataFrame, age: Floats, status: Integers, plan: Plan, faults: Faults
) -> Floats:
    """The age at which each pension stops: its own, or else that of its kind."""
    usual = np.array([getattr(plan, k.ends_at, np.inf) for k in KINDS.values()])[status]
    # To some funds, "Schlussalter" is the age of retirement. Then it does not fit.
    least = np.where(usual < np.inf, 0, np.nan_to_num(age) + 1e-9)
    most = np.where(_each(status, "life") == "certain", 100, 999)
    most[_each(status, "waits")] = -1
    cure = (
        "give an age to come, if a pension in payment stops then; else leave it blank"
    )
    own = _optional(members, "end_age", status, (least, most), cure, faults)
    end = np.where(np.isnan(own), usual, own)

    def cause(k: int) -> str:
        term = KINDS[STATUSES[status[k]]].ends_at
        cure = "give it a later end in the column end_age"
        if np.isnan(own[k]):
            cure += f" or, if that holds for all, raise --{term.replace('_', '-')}"
            cure += f" (in Python, {term})"
        return (
            f"the {STATUSES[status[k]]}'s pension ends at {end[k]:.4g}, but the age is "
            f"{age[k]:.4g}. If that is the beneficiary's own age, and the pension "
            f"still runs, {cure}"
        )

    faults.add((usual < np.inf) & (age > end), cause)
    return end


def _optional(
    members: pd.DataFrame,
    column: str,
    status: Integers,
    within: tuple[Any, Any],
    cure: str,
    faults: Faults,
) -> Floats:
    """A column whose cells may be blank. A plain list does without one that misfits."""
    blank = np.full(len(members), np.nan)
    if column not in members:
        return blank
    cells, values = members[column], _numbers(members[column])
    fits = (values >= within[0]) & (values <= within[1])
    bad = cells.notna().to_numpy() & ~fits & (status >= 0)
    if bad.any() and (status < len(_PLAIN)).all():
        row = int(bad.argmax())
        cause = f"{name(members, row)}: {_cause(cells, row, cure)}"
        warn(f"The column {column} is not used for any member, because of {cause}.")
        return blank
    faults.add_cells(bad, column, cure)
    return np.where(fits, values, blank)


def _ages(members: pd.DataFrame, today: np.datetime64 | None) -> tuple[str, Floats]:
    """Birth dates serve if the day is known, and otherwise the ages."""
    if "birth_date" not in members or (today is None and "age" in members):
        return "age", _numbers(members["age"])
    if today is None:
        raise InputError(f"birth dates need {generations.THE_DATE}")
    dates = pd.to_datetime(members["birth_date"], format="ISO8601", errors="coerce")
    ages = generations.ages_on(today, dates.fillna(today).to_numpy("datetime64[D]"))
    ages = np.where(dates.isna(), np.nan, ages)
    listed = _numbers(members["age"]) if "age" in members else ages
    if (apart := np.flatnonzero(abs(ages - listed) > 1)).size:
        k = int(apart[0])
        warn(
            f"The age and the birth date are over a year apart in {apart.size:,} of "
            f"the rows, first in {name(members, k)}: {listed[k]:.4g} and "
            f"{ages[k]:.4g}. The birth dates are used: check that they are the "
            "members' own."
        )
    return "birth_date", ages


def _numbers(column: "pd.Series[Any]") -> Floats:
    return pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)


def _places(column: "pd.Series[Any]", words: tuple[str, ...]) -> Integers:
    """Each cell's place among the words, or −1."""
    codes, found = pd.factorize(column)
    known = pd.Index(words).get_indexer(found.astype(str).str.strip().str.lower())
    return np.asarray(np.append(known, -1)[codes])
