"""What the papers of 1984 and 1988 share: a pension that starts in mid-year."""

from typing import NamedTuple

import numpy as np

from pensionkit._checks.arguments import Floats, InputError, Integers, one_of
from pensionkit._core.columns import filled
from pensionkit._core.recursion import Value
from pensionkit._core.states import Lives, by_state

FORMULAS = ("papers", "refined")


class PensionValues(NamedTuple):
    """Three values of a pension of 1 a year that an event in mid-year will start."""

    #: The instalments alone, each on its regular date.
    without_prorata: Value
    #: The instalments, and a part of one for the days before the first date.
    with_prorata: Value
    #: Ā: 1 for each beneficiary, paid at the event.
    lump_sum: Value


def is_refined(formulas: str) -> bool:
    """Whether the book's formulas are asked for, and not the papers'."""
    one_of("formulas", formulas, FORMULAS)
    return formulas == "refined"


def three_values(who: Lives, pension: Floats, heads: Floats) -> PensionValues:
    """From the instalments, and the beneficiaries who start in mid-year."""
    without, lump_sum = who.values(pension, heads[..., None])
    lump_sum *= np.sqrt(who.v)
    half_an_instalment = 1 / 2 - who.kappa  # 1/2m
    with_prorata = without + half_an_instalment * lump_sum  # 1984 (4), 1988 (12)
    return PensionValues(without, with_prorata, lump_sum)


def per_member(who: Lives, column: str) -> Floats:
    """A family column by age and state."""
    common = filled(who.basis, column, who.start, who.basis.last_age + 1)
    own = np.append(of_disabled(who, column), common[who.end - who.start :])
    return by_state(common, own, common)


def of_disabled(who: Lives, column: str) -> Floats:
    """Before retirement: the disabled's own series, or the common one in its blanks."""
    basis, span = who.basis, (who.start, who.end)
    if f"{column}_disabled" not in basis:
        return filled(basis, column, *span)
    own = basis.to_numpy(f"{column}_disabled", *span)
    if not np.isnan(own).any():
        return own
    return np.where(np.isnan(own), filled(basis, column, *span), own)


def beneficiary_ages(who: Lives, column: str, needed: Value) -> Floats:
    """Their ages by the member's, which may be blank where there is no beneficiary."""
    ages = who.basis.to_numpy(column, who.start, who.start + len(needed))
    for row in np.flatnonzero(np.isnan(ages) & needed):
        raise InputError(
            f"{column} is blank at age {who.start + row}, where there are "
            "beneficiaries: fill it in"
        )
    return np.where(np.isnan(ages), 0, ages)


def survival(q: Floats, first: Integers, years: int) -> Floats:
    """From each `first` place in q: the chance of being alive after 0 to `years` years.

    `q` is one table, or has a row for each of them.
    """
    p = np.zeros((*q.shape[:-1], q.shape[-1] + years))
    p[..., : q.shape[-1]] = 1 - q
    place = first + np.arange(0, p.size, p.shape[-1])  # in p, read row after row
    alive = np.ones((len(first), years + 1))
    p.take(place[:, None] + np.arange(years)).cumprod(axis=1, out=alive[:, 1:])
    return alive


def annuity(who: Lives, alive: Floats, term: Value) -> Floats:
    """The stream of 1 a year while `alive`. A broken last year counts in proportion."""
    t = np.arange(alive.shape[-1])
    year = np.clip(np.asarray(term)[..., None] - t, 0, 1) * who.growth**t
    stream = (1 - who.kappa) * year * alive
    ends = slice(who.lag, len(t) - 1 + who.lag)
    stream[..., ends] += who.kappa * year[..., :-1] * alive[..., 1:]
    return np.asarray(stream)


def from_mid_year(who: Lives, alive: Floats, years: Value) -> Floats:
    """F = κ + ä, due at the year's end, for a pension with `years` to go at mid-year.

    `alive` runs from the year's end. A pension that ends sooner draws less than κ.
    """
    later = who.growth * annuity(who, alive, years - 0.5)
    F = np.hstack([np.zeros((len(later), 1)), later])
    F[:, who.lag] += who.kappa * np.clip(2 * years, 0, 1)
    return F
