"""A frame of members as it comes, in the package's own columns, words and types."""

from typing import Any

import numpy as np
import pandas as pd

from pensionkit._checks.arguments import InputError
from pensionkit._io.members import headers
from pensionkit._io.members.amounts import amounts
from pensionkit._io.members.dates import dates


def tidy(members: pd.DataFrame, day_first: bool | None = None) -> pd.DataFrame:
    """The members in our own terms. An unreadable cell stays, to be refused later."""
    if not isinstance(members, pd.DataFrame):
        raise InputError(
            f"members must be a DataFrame, not a {type(members).__name__}: read a file "
            "with load_members(...)"
        )
    at = headers.positions([str(label) for label in members.columns], {})
    found: dict[str, Any] = {}
    marks: set[str] = set()
    for name, k in at.items():
        column = members.iloc[:, k]
        typed = column.dtype.kind in ("M" if name == "birth_date" else "fiu")
        if name in ("status", "sex"):
            word = headers.sex if name == "sex" else headers.status
            codes, kinds = pd.factorize(column)
            found[name] = np.array([*(word(c) or c for c in kinds), ""], object)[codes]
        elif name == "id" or typed:
            found[name] = column.array
        elif name == "birth_date":
            found[name] = dates(column.to_numpy(object), day_first)
        else:
            found[name] = amounts(column.to_numpy(object), name, marks)
    return pd.DataFrame(found, members.index, copy=False)
