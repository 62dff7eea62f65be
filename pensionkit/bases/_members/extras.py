"""Which of the rows that lack a status or an age are totals or notes."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pensionkit.bases._members import words
from pensionkit.bases._members.amounts import amounts

# The form of the members' ids is learnt from so many.
_IDS = 5000


class Extras(NamedTuple):
    """Rows by their position. Whatever is in none of these is a member."""

    totals: list[int]
    notes: list[int]
    #: Rows that say "Total" but have another amount, each with the true sum.
    wrong: dict[int, float]


def extras(
    columns: Mapping[str, Any], odd: Mapping[int, list[str]], at: Mapping[str, int]
) -> Extras:
    """Judge the `odd` rows, each given by its position and with all its cells."""
    forms = {_form(text) for text in np.delete(columns["id"], list(odd))[:_IDS]}
    notes = [k for k, texts in odd.items() if _is_note(texts, at, forms, k == 0)]
    found = amounts(columns["pension"], "pension", set())
    shown = pd.to_numeric(pd.Series(found), errors="coerce").to_numpy(float)
    pension = shown.copy()
    pension[list(odd)] = 0
    sums, statuses = np.cumsum(pension), pd.Series(columns["status"]).map(words.status)
    by_status = pd.Series(pension).groupby(statuses).sum().tolist()
    # Each pension may have been rounded to the franc, and the total not.
    near = 0.5 + (0 if (pension % 1 > 0).any() else math.sqrt(len(pension)))
    totals, wrong, before = [], {}, 0.0
    for k, texts in odd.items():
        said, amount = any(map(words.TOTAL.match, texts)), texts[at["pension"]]
        alone = k > 1 and sum(map(bool, texts)) == 1
        possible = [sums[k], sums[k] - before, sums[-1], *(by_status if said else [])]
        adds_up = any(abs(shown[k] - total) <= near for total in possible)
        if ((said or alone) and adds_up) or (said and amount.startswith("=")):
            totals.append(k)
            before = sums[k]
        elif said and re.search(r"\d", amount):
            wrong[k] = float(sums[k])
    return Extras(totals, notes, wrong)


def _form(text: str) -> str:
    """What ids of one kind have in common: A-17 and B-230 are both a-1."""
    return re.sub(r"\d+", "1", re.sub(r"[^\W\d]+", "a", text))


def _many(texts: list[str]) -> bool:
    """Whether a row has as many numbers as a member: an id, an age and a pension."""
    return sum(bool(re.search(r"\d", word)) for word in " ".join(texts).split()) > 2


def _is_note(
    texts: list[str], at: Mapping[str, int], forms: set[str], is_first: bool
) -> bool:
    """Text from the left, with no amount, status or age, nor an id like the others."""
    amount, status, own = (texts[at[name]] for name in ("pension", "status", "id"))
    # A member's cells may have slipped, or have another separator between them.
    pieces = [piece for text in texts for piece in re.split("[;,|]", text) if piece]
    figures = sum(bool(re.search(r"\d", piece)) for piece in pieces)
    named = any(words.status(w) for piece in pieces for w in (piece, *piece.split()))
    if re.search(r"^=|\d", amount) or (words.status(status) and pieces[1:]):
        return False
    if any(map(words.TOTAL.match, texts)):
        return True
    if (figures and any(map(words.status, pieces))) or (named and _many(texts)):
        return False
    if own and _form(own) in forms:
        return False
    if is_first and amount and not figures:
        return True  # A row of units.
    ages = (texts[at[name]] for name in ("age", "birth_date") if name in at)
    dated = any(re.fullmatch(r"\W*\d[\d\W]*", age) for age in ages)
    first = next(k for k, text in enumerate(texts) if text)
    worded = re.search(r"[^\W\d]{3}|^\W+$", texts[first])
    return bool(worded) and first <= min(at.values()) and not dated
