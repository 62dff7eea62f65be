"""Whose a column is, so that one sex's columns never mix with the other's."""

from pensionkit._io.basis import headers
from pensionkit._io.basis.table import Table


def is_hers(table: Table, column: int) -> bool:
    sense = table.head(column).sense
    return sense.letter == "y" or sense.sex == "f"


def whose(table: Table, column: int) -> str:
    """The sex that a column's header names, by a word or by its symbol, or ""."""
    sense = table.head(column).sense
    return "f" if is_hers(table, column) else sense.sex or "m" * (sense.letter == "x")


def has_mortality(table: Table, sex: str, letter: str = "") -> bool:
    """Whether a column may be that sex's mortality, and is not of the other letter."""
    senses = (head.sense for head in table.heads.values() if head.own)
    return any(
        sense.sex == sex and {sense.letter, letter} != {"x", "y"}
        for sense in senses
        if sense.name in ("q", "l", "m", None)
    )


def clash(table: Table, column: int, mortality: int) -> bool:
    """Whether a column is of the other sex than the mortality. Symbols decide first."""
    its, lead = table.head(column).sense, table.head(mortality).sense
    if its.letter == "y":
        return not is_hers(table, mortality)
    if its.letter == "x" and lead.letter == "y":
        return True
    if not its.sex:
        by_letters = any(head.sense.letter == "y" for head in table.heads.values())
        return its.letter == "x" and lead.sex == "f" and by_letters
    if not lead.sex:
        return not its.is_plain and is_hers(table, column) != is_hers(table, mortality)
    if its.sex == lead.sex or (its.name, its.letter, lead.sex) == ("q_widow", "x", "m"):
        return False
    # A word above the header may be a mere title, unless that sex has a table too.
    said = any(headers.sense(part).sex for part in table.head(column).own)
    return said or has_mortality(table, its.sex, its.letter)
