"""The four jobs, and how each contestant does them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import bare
import libraries
import numpy as np

from pensionkit import annuity, children, disability, load_basis, survivors

OURS, BARE = "pensionkit", "bare NumPy"
FIRST, RETIREMENT, RATE, MONTHLY, LAG = 20, 65, 0.03, 12, 11 / 24
YEARS = RETIREMENT - FIRST
AGES = np.arange(FIRST, RETIREMENT)
BASIS = load_basis("example")
COLUMNS = {key: BASIS[key].loc[FIRST:].to_numpy() for key in BASIS.columns}
Q = COLUMNS["q"]


class Entry(NamedTuple):
    """A contestant. A slow one does only every `step`-th rate or case."""

    run: Callable[[], Any]
    step: int = 1


class Job(NamedTuple):
    name: str
    entries: dict[str, Entry]


def _rates(scale: int) -> bare.Array:
    return np.linspace(-0.005, 0.05, 1000 * scale)


def annuities(scale: int) -> Job:
    i = _rates(scale)
    entries = {
        OURS: Entry(lambda: annuity(BASIS, AGES[:, None], i)),
        BARE: Entry(lambda: bare.annuities(Q, YEARS, i)),
        "heavylight": Entry(lambda: libraries.heavylight_annuities(Q, AGES, i)),
        "pyliferisk": Entry(lambda: libraries.pyliferisk_annuities(Q, FIRST, AGES, i)),
        "actuarialmath": Entry(
            lambda: libraries.actuarialmath_annuities(Q, FIRST, AGES, i[99::100]), 100
        ),
    }
    return Job(f"Annuities, {len(i):,} rates × {YEARS} ages", entries)


def temporary(scale: int) -> Job:
    random, size = np.random.default_rng(0), 100_000 * scale
    x, n = random.choice(AGES, size), random.integers(1, YEARS + 1, size)
    cases, sample = (x, n, RATE), (x[99::100], n[99::100], RATE)
    entries = {
        OURS: Entry(lambda: annuity(BASIS, x, RATE, term=n)),
        BARE: Entry(lambda: bare.temporary(Q, FIRST, YEARS, *cases)),
        "heavylight": Entry(lambda: libraries.heavylight_temporary(Q, FIRST, *cases)),
        "pyliferisk": Entry(lambda: libraries.pyliferisk_temporary(Q, FIRST, *cases)),
        "actuarialmath": Entry(
            lambda: libraries.actuarialmath_temporary(Q, FIRST, *sample), 100
        ),
    }
    return Job(f"Temporary annuities, {size:,} lives", entries)


def rational(scale: int) -> Job:
    i = _rates(scale)

    def restart() -> bare.Array:
        tables = [disability.rational_by_restart(BASIS, rate) for rate in i[499::500]]
        return np.transpose([table.loc[AGES] for table in tables])

    entries = {
        OURS: Entry(lambda: disability.rational(BASIS, AGES[:, None], i)),
        BARE: Entry(lambda: bare.rational(COLUMNS, YEARS, i)),
        "restart at each age": Entry(restart, 500),
    }
    return Job(f"Rational model, {len(i):,} rates × {YEARS} ages", entries)


def family(scale: int) -> Job:
    i, basis = _rates(scale), BASIS.replace(recovery=None)
    retired = np.arange(RETIREMENT, basis.last_age + 1)
    age = np.concatenate([AGES, AGES, retired])[:, None]
    counts = YEARS, YEARS, len(retired)
    status = np.repeat(["active", "disabled", "retired"], counts)[:, None]

    def ours() -> list[bare.Array]:
        return [
            *survivors.widow_pension(basis, age, i, status=status, frequency=MONTHLY),
            *survivors.orphan_pension(basis, age, i, status=status, frequency=MONTHLY),
            *children.child_pension(basis, AGES[:, None], i, frequency=MONTHLY),
            children.evk_child_pension(basis, AGES[:, None], i, frequency=MONTHLY),
        ]

    entries = {
        OURS: Entry(ours),
        BARE: Entry(lambda: bare.family(COLUMNS, FIRST, YEARS, i, LAG)),
    }
    return Job(f"Widows, orphans and children, {len(i):,} rates", entries)


JOBS = annuities, temporary, rational, family
