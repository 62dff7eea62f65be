"""A basis's columns as the formulas need them, or a refusal with the cure."""

import numpy as np

from pensionkit._checks.arguments import Floats, InputError, one_whole
from pensionkit._checks.schema import RATES
from pensionkit.basis import Basis


def require(basis: object, name: str = "basis") -> None:
    """Refuse anything but a Basis, such as its name or a table of its columns."""
    if not isinstance(basis, Basis):
        raise InputError(
            f"{name} must be a Basis, not a {type(basis).__name__}: "
            "make one with load_basis(...) or Basis(...)"
        )


def retirement(basis: Basis, retirement_age: int) -> int:
    """The retirement age, which must lie within the basis."""
    span = basis.first_age, basis.last_age
    return one_whole("retirement_age", retirement_age, *span, ", the ages of the basis")


def filled(basis: Basis, column: str, start: int, stop: int) -> Floats:
    """A column from age `start` to just before `stop`, with no blank."""
    values = basis.to_numpy(column, start, stop)
    if np.isnan(values).any():
        cure = ", with 0 if there are none"
        if column in RATES:
            stops_early = not np.isnan(values[0])
            cure = ", or choose an earlier retirement age" if stops_early else ""
        raise InputError(
            f"{column} is blank at age {start + np.isnan(values).argmax()}, "
            f"but is needed from age {start} to {stop - 1}: fill it in{cure}"
        )
    return values


def first_given(basis: Basis, column: str) -> int:
    """The first age at which a column has a value."""
    return basis.age[int(np.isnan(basis.to_numpy(column)).argmin())]


def widows_table(basis: Basis) -> tuple[int, Floats]:
    """The first age of `q_widow`, and its rates from there to the certain end."""
    first = first_given(basis, "q_widow")
    q = basis.to_numpy("q_widow", first)
    return first, q[: (q == 1).argmax() + 1]
