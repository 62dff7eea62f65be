"""Carry a basis over to another mortality table."""

import numpy as np
import pandas as pd

from pensionkit._checks.arguments import InputError
from pensionkit._checks.schema import FAMILY
from pensionkit._core.cohort import mortality
from pensionkit._core.columns import require
from pensionkit.basis import Basis


def with_mortality(basis: Basis, table: Basis) -> Basis:
    """The basis with the mortality of `table`, for asking what longer lives change.

    The mortality of the active and of the disabled moves in proportion to that of all
    lives. Every other column stays as it is, and the family columns repeat their last
    row if the new table is longer.

    >>> old = Basis([64, 65], q=[0.02, 1], q_active=[0.01, 1])
    >>> with_mortality(old, Basis([64, 65], q=[0.01, 1]))["q_active"].tolist()
    [0.005, 1.0]
    """
    require(basis)
    require(table, "table")
    if not table.first_age <= basis.first_age <= table.last_age:
        raise InputError(
            f"the new table covers the ages {table.first_age} to {table.last_age}, "
            f"but must include {basis.first_age}, the first age of the basis"
        )
    first = basis.first_age
    old, new = (
        pd.Series(mortality(b, first), index=range(first, b.last_age + 1))
        for b in (basis, table)
    )
    ages = range(basis.age[0], max(basis.age[-1], table.last_age) + 1)
    frame = basis.to_frame().reindex(ages)
    frame["q"] = new
    ratio = (new / old.where(old > 0)).reindex(ages).fillna(1)
    for column in basis.columns:
        if column in ("q_active", "q_disabled"):
            frame[column] = np.minimum(frame[column] * ratio, 1)
        elif column in FAMILY:
            frame.loc[basis.last_age :, column] = basis[column].loc[basis.last_age]
    return Basis(
        frame.index,
        name=f"{basis.name} with the mortality of {table.name}",
        provenance=f"{basis.provenance} {table.provenance}".strip(),
        recovered=basis.recovered or table.recovered,
        notices=(),
        **{column: frame[column].to_numpy() for column in basis.columns},
    )
