"""Check a list of members. Whoever cannot be valued is named, and nobody is dropped."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pensionkit._checks.arguments import Floats, InputError, Integers, warn
from pensionkit._core import columns, generations
from pensionkit.basis import Basis

STATUSES = ("active", "disabled", "retired", "widow", "orphan")
SEXES = ("m", "f")
_SHOWN = 8
_AGE_CURES = {"age": "give a number", "birth_date": "give a date, like 1961-12-31"}


class People(NamedTuple):
    """The members as arrays. `status` and `table` are places in a list."""

    status: Integers
    age: Floats
    pension: Floats
    #: Which basis values each: 0 for the men's, and 1 for the women's.
    table: Integers


@dataclass(frozen=True, slots=True)
class Unread:
    """Stands in a cell that is no number or no date, until it is refused."""

    text: str
    cure: str


class Faults:
    """Gathers what is wrong with members, to tell the first several at once."""

    def __init__(self, members: pd.DataFrame) -> None:
        self._members = members
        self._found: list[tuple[int, str]] = []
        self._count = 0

    def add(self, bad: Any, cause: Callable[[int], str]) -> None:
        """Note a cause, with its cure, for each row that is bad."""
        rows = np.flatnonzero(bad)
        self._count += len(rows)
        self._found += [(row, cause(row)) for row in rows[:_SHOWN].tolist()]

    def add_cells(self, bad: Any, column: str, cure: str) -> None:
        """Note each bad cell of one column. An `Unread` one has its own cure."""

        def cause(row: int) -> str:
            found = self._members[column].iloc[row]
            if isinstance(found, Unread):
                return f"{column} is {found.text[:60]!r}: {found.cure}"
            shown = f"{found:.15g}" if isinstance(found, float) else str(found)
            blank = pd.isna(found) or not shown.strip()
            return f"{column} is {'blank' if blank else repr(shown[:60])}: {cure}"

        self.add(bad, cause)

    def refuse(self) -> None:
        """Raise, if anything was noted."""
        first = sorted(self._found)[:_SHOWN]
        lines = [f"{name(self._members, row)}: {cause}" for row, cause in first]
        if self._count > len(lines):
            lines.append(f"and {self._count - len(lines):,} more faults")
        if lines:
            raise InputError("\n".join(lines))


def name(members: pd.DataFrame, row: int) -> str:
    """Where a member stands in the list, and the id."""
    word = members.index.name if members.index.name in ("line", "row") else "index"
    given = members["id"].iloc[row]
    return (
        f"{word} {members.index[row]}, id {'' if pd.isna(given) else str(given)[:60]!r}"
    )


def age_limits(basis: Basis, status: str, end_age: int) -> tuple[int, int]:
    """The first and the last whole age at which a life of that status has a value."""
    if status == "widow" and "q_widow" in basis:
        first, q = columns.widows_table(basis)
        return first, first + len(q) - 1
    return (0, end_age) if status == "orphan" else (basis.first_age, basis.last_age)


def is_tidy(members: object) -> bool:
    """Whether a frame has only our own headers, types and words: nothing to read."""
    if not isinstance(members, pd.DataFrame) or not members.columns.is_unique:
        return False
    kinds = {"age": "fiu", "birth_date": "M", "pension": "fiu"}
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
    faults.add_cells(status < 0, "status", f"use one of {', '.join(STATUSES)}")
    pension = _numbers(members["pension"])
    good = (pension >= 0) & (pension < np.inf)
    faults.add_cells(~good, "pension", "give the yearly amount, 0 or more")
    return status, pension


def checked(
    members: pd.DataFrame,
    bases: list[Basis],
    today: np.datetime64 | None,
    retirement_age: int,
    end_age: int,
) -> People:
    """The members, if every one of them can be valued on these bases."""
    if len(bases) > 1 and "sex" not in members:
        raise InputError("a basis for women needs the members' column sex: add it")
    faults = Faults(members)
    status, pension = _status_and_pension(members, faults)

    table = np.zeros(len(members), int)
    if len(bases) > 1:
        sex, orphan = _places(members["sex"], SEXES), status == STATUSES.index("orphan")
        faults.add_cells((sex < 0) & ~orphan, "sex", "write m or f")
        # A widow is in the q_widow of the men's basis, and a widower in the women's.
        table = np.where(status == STATUSES.index("widow"), sex == 0, sex == 1) * 1

    column, age = _ages(members, today)
    faults.add_cells(np.isnan(age), column, _AGE_CURES[column])
    limits = np.array([[age_limits(b, s, end_age) for s in STATUSES] for b in bases])
    low, high = (limits[..., side][table, status] for side in (0, 1))
    orphan, known = status == STATUSES.index("orphan"), status >= 0
    outside = known & ((age < low) | ((age >= high + 1) & ~orphan))
    faults.add(
        outside,
        lambda k: (
            f"the age, {age[k]:.4g}, is outside the ages {low[k]} to {high[k]} of "
            "the basis: correct it, or use a longer table"
        ),
    )
    faults.add(
        orphan & (age > end_age),
        lambda k: (
            f"an orphan of {age[k]:.4g} is past the end age, {end_age}: raise "
            "--end-age (in Python, end_age), or take the pension off the list"
        ),
    )
    faults.add(
        (status == 0) & (age > retirement_age) & ~outside,
        lambda k: (
            f"an active member of {age[k]:.4g} is past the retirement age, "
            f"{retirement_age}: list the member as retired, or raise "
            "--retirement-age (in Python, retirement_age)"
        ),
    )
    faults.refuse()
    return People(status, age, pension, table)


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
