"""Dates, and the mortality of one year of birth, for members and their spouses."""

import datetime

import numpy as np
from numpy.typing import NDArray

from pensionkit._checks.arguments import Floats, InputError, Integers, one_whole
from pensionkit._core import cohort, columns
from pensionkit.basis import Basis

THE_DATE = (
    "the date of the valuation: add --date, like 2026-12-31 (in Python, date=...)"
)


def day(
    date: str | datetime.date | None, base_year: int | None
) -> np.datetime64 | None:
    """The day of the valuation, which generations cannot do without."""
    if base_year is not None:
        one_whole("base_year", base_year, 1800, 2300)
        if date is None:
            raise InputError(f"a base year needs {THE_DATE}")
    if date is None:
        return None
    try:
        known = datetime.date.fromisoformat(date) if isinstance(date, str) else date
        return np.datetime64(datetime.date(known.year, known.month, known.day))
    except (ValueError, AttributeError, TypeError):
        raise InputError(f"date is {date!r}, but must be like '2026-12-31'") from None


def ages_on(today: np.datetime64, births: NDArray[np.datetime64]) -> Floats:
    """The years completed, and the share of the days to the next birthday."""
    months = births.astype("datetime64[M]")

    def birthday(years: Integers) -> NDArray[np.datetime64]:
        return np.asarray(
            (months + 12 * years).astype("datetime64[D]") + (births - months)
        )

    years = (today.astype("datetime64[M]") - months).astype(int) // 12
    years -= birthday(years) > today
    last = birthday(years)
    return np.asarray(years + (today - last) / (birthday(years + 1) - last))


def birth_years(ages: Floats, today: np.datetime64 | None) -> Integers:
    """The years in which lives of these exact ages were born. Without a day, 0."""
    if today is None:
        return np.zeros(len(ages), int)
    year = 1970 + int(today.astype("datetime64[Y]").astype(int))
    completed = ages.astype(int)
    new_year = np.array([datetime.date(year - 1, 12, 31)], "datetime64[D]")
    # Whoever's last birthday is as far back as 31 December had it last year.
    last_year = ages - completed > ages_on(today, new_year)[0] - 0.5 / 366
    return np.asarray(year - completed - last_year)


def of(basis: Basis, born: int, base_year: int | None) -> Basis:
    """The basis for lives born in one year: q·(1 − improvement)^(year − base year)."""
    if base_year is None:
        return basis
    years = born + np.array(basis.age) - base_year
    mortality = (c for c in ("q", "q_active", "q_disabled", "q_widow") if c in basis)
    first = basis.age[0]
    return basis.replace(
        **{c: improved(basis, first, basis.to_numpy(c), years) for c in mortality}
    )


def spouses(basis: Basis, other: Basis) -> Basis:
    """The `q_widow` of a basis, or else the other sex's `q`, improving as that sex."""
    if "q_widow" in basis:
        first, q = columns.widows_table(basis)
    else:
        first, q = other.first_age, cohort.mortality(other, other.first_age)
    ages, fall = range(first, first + len(q)), None
    if "improvement" in other:  # Its nearest age serves where the other table stops.
        fall = other["improvement"].dropna().reindex(ages, method="nearest").to_numpy()
    return Basis(ages, q=q, q_widow=q, improvement=fall)


def improved(basis: Basis, first: int, q: Floats, years: Floats) -> Floats:
    """Rates from the age `first`, so many years later. A certain death stays so."""
    fall = basis.to_numpy("improvement", first, first + len(q))
    for row in np.flatnonzero(np.isnan(fall) & (q < 1)):
        raise InputError(
            f"improvement is blank at age {first + row}, where there is a mortality: "
            "fill it in, with 0 if there is none"
        )
    return np.where(q < 1, np.minimum(q * (1 - fall) ** years, 1), q)
