"""What each reconstructed basis reads, and how it is fitted."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from pensionkit.bases.recovery import _evk1960, _evk1970, _evk1980
from pensionkit.bases.recovery._graduation import Figures, select
from pensionkit.printed._figures import Key


class _Recipe(NamedTuple):
    reads: Callable[[Key], bool]
    fit: Callable[[Figures], tuple[pd.DataFrame, str]]


RECIPES = {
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


def fit(name: str) -> tuple[pd.DataFrame, str]:
    """The reconstructed columns, and their provenance."""
    recipe = RECIPES[name]
    return recipe.fit(select(recipe.reads))
