"""What the papers of 1984 and 1988 share: a pension that starts in mid-year."""

from typing import NamedTuple

import numpy as np

from pensionkit._checks import Floats, InputError
from pensionkit._grid import Value
from pensionkit.basis import Basis


class PensionValues(NamedTuple):
    """Three values of a pension of 1 a year that an event in mid-year will start."""

    #: The instalments alone, each on its regular date.
    without_prorata: Value
    #: The same, and a part-instalment for the days from the event to the first date.
    with_prorata: Value
    #: Ā: 1 for each beneficiary, paid at the event.
    lump_sum: Value


def from_mid_year(at_year_end: Floats, v: Floats, lag: float, heads: Floats) -> Floats:
    """1984 (10): half an instalment at once, then the year-end value, discounted.

    Half an instalment is 1/2m, which is 1/2 less the lag (m − 1)/2m.
    """
    return np.asarray((0.5 - lag) * heads + np.sqrt(v) * at_year_end)


def of_disabled(basis: Basis, column: str, start: int, stop: int) -> Floats:
    """The disabled's own series, and the common one wherever that is not given."""
    if f"{column}_disabled" not in basis:
        return basis._filled(column, start, stop)
    own = basis._cells(f"{column}_disabled", start, stop)
    if not np.isnan(own).any():
        return own
    return np.where(np.isnan(own), basis._filled(column, start, stop), own)


def at_exact_age(basis: Basis, mid_year: Floats, start: int) -> Floats:
    """k(x) from a series k(x + ½). Without `children_exact` the two are the same.

    A series of the disabled's own moves in the same proportion as the common one.
    """
    if "children_exact" not in basis:
        return mid_year
    span = start, start + len(mid_year)
    exact, common = (basis._cells(c, *span) for c in ("children_exact", "children"))
    scaled = exact * mid_year / np.where(common > 0, common, np.nan)
    k = np.where(mid_year == common, exact, scaled)
    return np.where(np.isnan(k), mid_year, k)


def beneficiary_ages(basis: Basis, column: str, start: int, needed: Value) -> Floats:
    """Their ages by the member's, which may be blank where there is no beneficiary."""
    ages = basis._cells(column, start, start + len(needed))
    blank = np.isnan(ages)
    for row in np.flatnonzero(blank & needed):
        raise InputError(
            f"{column} is blank at age {start + row}, where there are beneficiaries"
        )
    return np.where(blank, 0, ages)


def interpolate(table: Floats, position: Floats) -> Floats:
    """Rows of a table at fractional positions, linearly, and flat beyond its ends."""
    position = position.clip(0, len(table) - 1)
    below = position.astype(int)
    weights = np.column_stack([1 - (position - below), position - below])
    neighbours = table[np.minimum(below[:, None] + (0, 1), len(table) - 1)]
    return np.asarray((weights[:, None] @ neighbours)[:, 0])


def rest_of_year(years_left: Floats, lag: float) -> Floats:
    """Instalments between mid-year and the year's end, for a pension with a term."""
    return lag * np.clip(2 * years_left, 0, 1)
