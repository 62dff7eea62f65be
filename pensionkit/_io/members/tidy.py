"""A frame of members as it comes, in the package's own columns, words and types."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pensionkit._checks.arguments import InputError
from pensionkit._core.plan import STATUSES
from pensionkit._core.roster import Unread
from pensionkit._io.cells.advice import pairs
from pensionkit._io.cells.grid import as_text
from pensionkit._io.members import headers
from pensionkit._io.members.amounts import amounts, shares
from pensionkit._io.members.dates import dates

_ONE_OF = f"one of {', '.join(STATUSES)}"


def tidy(
    members: pd.DataFrame,
    day_first: bool | None = None,
    monthly: bool = False,
    headed: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The members in our own terms. An unreadable cell stays, to be refused later.

    `headed` has the headers that the columns had in their file.
    """
    if not isinstance(members, pd.DataFrame):
        raise InputError(
            f"members must be a DataFrame, not a {type(members).__name__}: read a file "
            "with load_members(...)"
        )
    at = headers.positions([str(label) for label in members.columns], {})
    headed = headed or {name: str(members.columns[k]) for name, k in at.items()}
    headers.check_scale(headed["pension"], monthly)
    found: dict[str, Any] = {}
    marks: set[str] = set()
    for name, k in at.items():
        column = members.iloc[:, k]
        types = {"birth_date": "M", "spouse": "f"}.get(name, "fiu")
        if name in ("status", "sex"):
            word = headers.sex if name == "sex" else _status
            codes, kinds = pd.factorize(column)
            found[name] = np.array([*(word(c) or c for c in kinds), ""], object)[codes]
        elif name == "id" or (column.dtype.kind in types and "%" not in headed[name]):
            found[name] = column.array
        elif name == "birth_date":
            found[name] = dates(column.to_numpy(object), day_first)
        elif name == "spouse":
            found[name] = shares(column.to_numpy(object), "%" in headed[name])
        else:
            unit = "pension" if name == "pension" else "age"
            found[name] = amounts(column.to_numpy(object), unit, marks)
    if monthly:  # A cell that will be refused stays as it was written.
        found["pension"][pd.to_numeric(found["pension"], errors="coerce") > 0] *= 12
    return pd.DataFrame(found, members.index, copy=False)


def _status(cell: Any) -> str | Unread:
    """The status that a cell names, or else the way to say what it means."""
    word = as_text(cell) if isinstance(cell, float) else str(cell).strip()
    if (known := headers.status(cell)) or not word:
        return known or ""
    cure = pairs("status", word[:60], ["STATUS"], "statuses")
    return Unread(word, f"say what it means with {cure}. STATUS is {_ONE_OF}")
