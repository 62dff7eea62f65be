"""The technical basis: yearly probabilities and family statistics by whole age."""

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit._checks.arguments import Floats, InputError, numbers, whole
from pensionkit._checks.labels import aligned, as_ages
from pensionkit._checks.schema import (
    COLUMNS,
    DECREMENTS,
    FAMILY,
    OLDEST,
    PROBABILITIES,
    RATES,
)

__all__ = ["Basis"]


class Basis:
    """An immutable table by whole age, which checks itself when it is made.

    age
        Whole ages without a gap, in any order.
    name, provenance
        What the basis is called, and where its numbers come from.
    recovered
        True if it was inferred from a paper's figures, and so is not official.
    notices
        Remarks for whoever uses it. Closing an open table adds one.
    columns
        Any column of the basis format, with one value per age or one for all ages.
        A Series is aligned by its index of ages. NaN is a blank. Only `q` is
        required; `l` serves where there is no `q`.

    >>> basis = Basis([98, 99], q=[0.4, 0.5])
    >>> basis["q"].to_dict()
    {98: 0.4, 99: 0.5, 100: 1.0}
    >>> basis.notices
    ('q is 0.5 at its last age, 99: the table is closed with q = 1 at 100.',)
    """

    name: str
    provenance: str
    recovered: bool
    notices: tuple[str, ...]
    #: The first age at which a member can be valued.
    first_age: int
    #: The last age that anybody reaches.
    last_age: int
    _start: int
    _columns: dict[str, Floats]

    def __init__(
        self,
        age: ArrayLike,
        *,
        name: str = "",
        provenance: str = "",
        recovered: bool = False,
        notices: Iterable[str] = (),
        **columns: ArrayLike | None,
    ) -> None:
        start, order = _ages(age)
        notes = _notes(notices)
        data = {
            key: _checked(key, aligned(key, values, age, notes), start, order)
            for key, values in columns.items()
            if values is not None
        }
        data = {key: values for key, values in data.items() if _given(values).size}
        if "l" in data:
            survivors = data.pop("l")
            if "q" not in data:
                data["q"] = _mortality(survivors, start)
        if "q" not in data:
            raise InputError("a basis needs the column 'q' (mortality) or 'l' (lives)")
        first = _first_row(data)
        data = _closed(data, start, notes)
        if "children_exact" in data:
            mean = _at_mid_year(data["children_exact"])
            given = data.get("children", mean)
            data["children"] = np.where(np.isnan(given), mean, given)
        vars(self).update(
            name=name,
            provenance=provenance,
            recovered=recovered,
            notices=tuple(dict.fromkeys(notes)),
            first_age=start + first,
            last_age=start + int(np.argmax(data["q"] == 1)),
            _start=start,
            _columns={key: data[key] for key in COLUMNS if key in data},
        )
        self._freeze()

    def _freeze(self) -> None:
        for values in self._columns.values():
            values.flags.writeable = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._freeze()

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Basis is immutable: use basis.replace(...) for a copy")

    __delattr__ = __setattr__

    def __repr__(self) -> str:
        head = f"Basis {self.name!r}" if self.name else "Basis"
        kind = " (reconstructed, not official)" if self.recovered else ""
        ages = f"ages {self.first_age} to {self.last_age}"
        return f"<{head}{kind}: {ages}; {', '.join(self.columns)}>"

    def __contains__(self, column: object) -> bool:
        return isinstance(column, str) and column in self._columns

    def __getitem__(self, column: str) -> "pd.Series[float]":
        """A copy of one column, indexed by age."""
        return pd.Series(self.to_numpy(column), index=self.age, name=column, copy=True)

    @property
    def age(self) -> "pd.Index[int]":
        """The age of each row."""
        rows = len(self._columns["q"])
        return pd.RangeIndex(self._start, self._start + rows, name="age")

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that this basis has."""
        return tuple(self._columns)

    def to_frame(self) -> pd.DataFrame:
        """A copy of all the columns, indexed by age."""
        return pd.DataFrame(self._columns, index=self.age, copy=True)

    def to_numpy(
        self, column: str, start: int | None = None, stop: int | None = None
    ) -> Floats:
        """One column as a read-only array, from age `start` to just before `stop`.

        >>> Basis([98, 99, 100], q=[0.4, 0.5, 1]).to_numpy("q", 99)
        array([0.5, 1. ])
        """
        if column not in self:
            meaning = f" ({COLUMNS[column]})" if str(column) in COLUMNS else ""
            raise InputError(
                f"the basis has no column {column!r}{meaning}; "
                f"it has {', '.join(self.columns)}. Add it, or use another basis"
            )
        rows = (
            age if age is None else max(age - self._start, 0) for age in (start, stop)
        )
        return self._columns[column][slice(*rows)]

    def replace(self, **changes: Any) -> "Basis":
        """A new basis with some columns or labels changed. None drops a column.

        Of two columns that say the same thing, a new one displaces the old: `l`
        displaces `q`, and `children` displaces `children_exact`. A new `children_exact`
        renews those `children` that were the means of the old one.

        >>> Basis([99, 100], q=[0.5, 1]).replace(married=0.3).columns
        ('q', 'married')
        """
        labels = ("name", "provenance", "recovered", "notices")
        kept: dict[str, Any] = {key: getattr(self, key) for key in labels}
        changes = {key: as_ages(values) for key, values in changes.items()}
        if "l" in changes:
            changes.setdefault("q", None)
        if "children" in changes:
            changes.setdefault("children_exact", None)
        elif changes.get("children_exact") is not None and "children_exact" in self:
            k, mean = self._columns["children"], _at_mid_year(self["children_exact"])
            changes["children"] = np.where(np.isclose(k, mean, 1e-9, 0), np.nan, k)
        arguments: dict[str, Any] = {"age": self.age} | kept | self._columns | changes
        return Basis(**arguments)


def _notes(notices: Iterable[str]) -> list[str]:
    if not isinstance(notices, Iterable):
        raise InputError(f"notices must be a text or a list of texts, not {notices!r}")
    return [notices] if isinstance(notices, str) else list(notices)


def _given(values: Floats) -> Any:
    """The rows that are not blank."""
    return np.flatnonzero(~np.isnan(values))


def _ages(age: ArrayLike) -> tuple[int, Any]:
    """The first age, and the order that sorts the rows."""
    ages = whole("age", age, 0, OLDEST)
    if ages.ndim != 1 or not ages.size:
        raise InputError("age must be a list of at least one whole age")
    order = np.argsort(ages)
    ages = ages[order]
    for row in np.flatnonzero(np.diff(ages) != 1):
        if ages[row] == ages[row + 1]:
            raise InputError(f"age {ages[row]} is repeated: give each age once")
        raise InputError(
            f"age {ages[row] + 1} is missing: "
            f"give every whole age from {ages[0]} to {ages[-1]}"
        )
    return int(ages[0]), order


def _checked(key: str, values: ArrayLike, start: int, order: Any) -> Floats:
    """One column, sorted by age, with every value in its range."""
    if key not in COLUMNS:
        raise InputError(f"{key!r} is not a column; use {', '.join(COLUMNS)}")
    array = numbers(key, values).astype(float)
    if array.ndim > 1:
        raise InputError(f"{key} has the shape {array.shape}, but must be one column")
    if array.shape not in ((), order.shape):
        raise InputError(f"{key} has {array.size} values for {order.size} ages")
    column: Floats = np.broadcast_to(array, order.shape)[order]
    bad, allowed = (column < 0) | np.isinf(column), "finite and not negative"
    if key in PROBABILITIES:
        bad, allowed = bad | (column > 1), "a probability from 0 to 1"
    elif key == "improvement":
        bad, allowed = abs(column) > 0.25, "from -0.25 to 0.25: for 1.5 %, give 0.015"
    for row in np.flatnonzero(bad):
        raise InputError(
            f"{key} is {column[row]:.10g} at age {start + row}, but must be {allowed}"
        )
    if key in (*RATES, "l"):
        given = _given(column)
        for row in given[:-1][np.diff(given) > 1]:
            raise InputError(
                f"{key} is blank at age {start + row + 1}, between ages that have a "
                "value: fill it in"
            )
    return column


def _mortality(l: Floats, start: int) -> Floats:
    """q from survivors. Nobody outlives the last age that has any."""
    for row in np.flatnonzero(np.diff(l) > 0):
        raise InputError(
            f"l rises from {l[row]:.10g} to {l[row + 1]:.10g} at age "
            f"{start + row + 1}, but survivors can only fall"
        )
    if not (l > 0).any():
        raise InputError("l is 0 at every age, but must start above 0")
    alive = np.where(l > 0, l, np.nan)
    return np.asarray((alive - np.nan_to_num(np.append(l[1:], 0))) / alive)


def _at_mid_year(exact: ArrayLike) -> Floats:
    """The mean of each age and the next. The last age stands for itself."""
    now = np.asarray(exact, float)
    later = np.append(now[1:], np.nan)
    return np.where(np.isnan(later), now, (now + later) / 2)


def _first_row(data: dict[str, Floats]) -> int:
    """Where members start: with q, or earlier if the decrements lead up to it."""
    first = int(_given(data["q"])[0])
    if all(key in data for key in DECREMENTS):
        covered = _given(np.sum([data[key] for key in DECREMENTS], axis=0))
        if covered.size and covered[0] < first <= covered[-1] + 1:
            return int(covered[0])
    return first


def _closed(data: dict[str, Floats], start: int, notes: list[str]) -> dict[str, Floats]:
    """End each mortality column with a certain death, and say so."""
    for key in ("q", "q_widow"):
        if key not in data:
            continue
        last, certain = _given(data[key])[-1], np.flatnonzero(data[key] == 1)
        if certain.size:
            if (data[key][certain[0] :] < 1).any():
                age = start + certain[0]
                notes.append(f"{key} is 1 at age {age}: its later values are not used.")
            continue
        if last + 1 == len(data[key]):
            data = {k: np.append(values, np.nan) for k, values in data.items()}
        data[key][last + 1] = 1
        note = (
            f"{key} is {data[key][last]:.10g} at its last age, {start + last}: "
            f"the table is closed with {key} = 1 at {start + last + 1}."
        )
        family = [k for k in FAMILY if k in data and np.isnan(data[k][last + 1])]
        if key == "q" and family:
            for k in family:
                data[k][last + 1] = data[k][last]
            note += f" That age repeats the family columns of {start + last}."
        notes.append(note)
    return data
