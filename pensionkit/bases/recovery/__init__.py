"""Recover the bases of the papers from the figures that they print.

Each fit is handed the figures that it declares and no others, so the ledger can tell a
prediction from a fitted value. `python -m pensionkit.bases.recovery` stores the fits.
"""

from typing import NamedTuple

from pensionkit.bases._reconstructed import completed, reconstructed
from pensionkit.bases.recovery._graduation import select
from pensionkit.bases.recovery._recipes import RECIPES, fit
from pensionkit.basis import Basis
from pensionkit.printed._figures import Key

__all__ = ["Recovery", "refit", "stored"]


class Recovery(NamedTuple):
    """A reconstructed basis, and the printed figures that its fit was given."""

    #: The reconstructed columns.
    basis: Basis
    #: Each figure's paper, location, row and column.
    reads: frozenset[Key]


def stored(name: str) -> Recovery:
    """The stored fit: "evk1960", "evk1970" or "evk1980".

    The others test the last. "evk1980_papers" uses no outside rates of disability, and
    "evk1980_holdout" reads only the even ages of the 1988 annex. "evk1980_flat_2",
    "…_3" and "…_5" hold the disabled's mortality at that many per cent.

    >>> [key.row for key in stored("evk1960").reads]
    ['D64']
    """
    basis = reconstructed(name)
    return Recovery(basis, frozenset(select(RECIPES[name].reads)))


def refit(name: str) -> Recovery:
    """A stored fit, made again. Its last digits may differ between machines.

    >>> print(refit("evk1960").basis["q"][20].round(5))
    0.00097
    """
    reads = stored(name).reads
    return Recovery(completed(name, *fit(name)), reads)
