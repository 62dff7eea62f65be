"""The columns that a refusal suggests as mortality: all that can be, and no other."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pensionkit._io.basis import blocks, headers, plausible
from pensionkit._io.basis.table import Table
from pensionkit._io.cells import numbers, words
from pensionkit._io.cells.advice import option
from pensionkit._io.cells.grid import Cell, Scaled

# Of a wider table, so many columns are looked at.
_WIDEST = 400


class Offer(NamedTuple):
    """The option that reads the columns, and their headers. There may be none."""

    name: str = ""
    headers: Sequence[str] = ()

    @property
    def cure(self) -> str:
        return f"Choose one: {option(self.name, *self.headers)}" if self.name else ""


def offer(table: Table, columns: list[int], other_ages: list[int]) -> Offer:
    """Those of the columns that are of the likeliest kind."""
    kinds = dict[str, list[str]]()
    filled = [k for k in columns[:_WIDEST] if table.filled(k)]
    for k in blocks.distinct(table, filled, other_ages):
        kinds.setdefault(_kind(table, k, other_ages), []).append(table.name(k))
    for kind, name in {"q": "q", "l": "l", "q in some unit": "q"}.items():
        if names := kinds.get(kind):
            by_year = name == "q" and all(map(words.is_year, names))
            return Offer("year" if by_year else name, names)
    return Offer()


def _kind(table: Table, column: int, other_ages: list[int]) -> str:
    head, cells = table.head(column), dict[int, Cell]()
    if head.sense.name not in ("q", "l", "m", None):
        return ""
    if any(map(headers.is_other, head.own)) and not head.sense.name:
        return ""
    for k in blocks.joined(table, column, other_ages):
        cells |= blocks.cells(table, k, other_ages)
    return kind_of(cells, max(map(headers.unit, head.own), default=0))


def kind_of(cells: Mapping[int, Cell], unit: int = 0) -> str:
    """`plausible.kind` of cells by age, with either decimal mark."""
    read = {x: found for x in sorted(cells) if (found := numbers.readings(cells[x]))}
    for mark in ".,":
        if read and all(mark in found for found in read.values()):
            values = {x: found[mark] for x, found in read.items()}
            typed = any(isinstance(value, Scaled) for value in values.values())
            if kind := plausible.kind(values, 1 if typed else 10**unit):
                return "" if (typed or unit) and kind == "q in some unit" else kind
    return ""
