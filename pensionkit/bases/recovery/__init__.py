"""Recover the bases of the papers from the figures that they print.

Each fit is handed the figures that it declares and no others, so the ledger can tell a
prediction from a fitted value. `python -m pensionkit.bases.recovery` stores the fits.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from pensionkit.bases._recovered import completed, recovered_basis
from pensionkit.bases.recovery import _evk1960, _evk1970, _evk1980
from pensionkit.bases.recovery._graduation import Figures, select
from pensionkit.basis import Basis
from pensionkit.printed._figures import Key

__all__ = ["Recovery", "refit", "stored"]


class Recovery(NamedTuple):
    """A recovered basis, and the printed figures that its fit was given."""

    basis: Basis
    reads: frozenset[Key]


class _Recipe(NamedTuple):
    reads: Callable[[Key], bool]
    fit: Callable[[Figures], tuple[pd.DataFrame, str]]


_RECIPES = {
    "evk1960": _Recipe(_evk1960.reads, _evk1960.fit),
    "evk1970": _Recipe(_evk1970.reads, _evk1970.fit),
    "evk1980_holdout": _Recipe(_evk1980.reads_even_ages, _evk1980.fit_even_ages),
    "evk1980": _Recipe(_evk1980.reads_widows, _evk1980.fit_shipped),
    "evk1980_papers": _Recipe(_evk1980.reads_two_orphans, _evk1980.fit_papers_alone),
} | {
    f"evk1980_flat_{n}": _Recipe(
        _evk1980.reads_annex, partial(_evk1980.fit_flat, n / 100)
    )
    for n in (2, 3, 5)
}


def stored(name: str) -> Recovery:
    """The stored fit: "evk1960", "evk1970" or "evk1980".

    The others test the last. "evk1980_papers" uses no outside rates of disability, and
    "evk1980_holdout" reads only the even ages of the 1988 annex. "evk1980_flat_2",
    "…_3" and "…_5" hold the disabled's mortality at that many per cent.

    >>> [key.row for key in stored("evk1960").reads]
    ['D64']
    """
    basis = recovered_basis(name)
    return Recovery(basis, frozenset(select(_RECIPES[name].reads)))


def refit(name: str) -> Recovery:
    """The same fit, made again. Its last digits may differ between machines.

    >>> print(refit("evk1960").basis["q"][20].round(5))
    0.00097
    """
    reads = stored(name).reads
    return Recovery(completed(name, *_fit(name)), reads)


def _fit(name: str) -> tuple[pd.DataFrame, str]:
    recipe = _RECIPES[name]
    return recipe.fit(select(recipe.reads))
