"""Put a Series given as a column in the order of the ages."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pensionkit._checks.arguments import InputError


def aligned(key: str, values: ArrayLike, age: ArrayLike, notes: list[str]) -> ArrayLike:
    """A Series by its labels, unless they only number its rows. Others as they are."""
    if not isinstance(values, pd.Series):
        return values
    labels, ages = values.index, pd.Index(np.asarray(age))
    if isinstance(age, pd.Series) and set(labels) == set(age.index):
        ages = age.index  # Two columns of one table, whatever its index means.
    elif not _are_ages(labels, ages):
        return values
    if labels.equals(ages):
        return values
    if not labels.is_unique:
        repeated = labels[labels.duplicated()][0]
        raise InputError(f"{key} has {repeated} twice in its index: give each age once")
    if len(beyond := values.dropna().index.difference(ages)):
        notes.append(
            f"{key} reaches beyond the ages of the basis: its values at "
            f"{beyond[0]} and any other such age are not used."
        )
    return values.reindex(ages)


def _are_ages(labels: "pd.Index[Any]", ages: "pd.Index[Any]") -> bool:
    """A nameless index with one label for each age may be a table's row numbers."""
    if not labels.isin(ages).any():
        return False
    named = labels.name is not None
    return named or len(labels) != len(ages) or set(labels) == set(ages)


def as_ages(values: Any) -> Any:
    """For a basis that has its ages already: only 0, 1, 2, … can be row numbers."""
    if isinstance(values, pd.Series) and list(values.index[:1]) != [0]:
        return values.rename_axis("age") if values.index.nlevels == 1 else values
    return values
