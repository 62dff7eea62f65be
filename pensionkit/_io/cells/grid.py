"""Cells, rows and sheets, and how a message quotes them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from pensionkit._checks.arguments import InputError


class Limits(NamedTuple):
    """The most that a file may hold: bytes, packed or unpacked, rows and cells."""

    size: int
    rows: int
    cells: int

    def check(self, rows: int, cells: int) -> None:
        if rows > self.rows or cells > self.cells:
            most = (
                f"{self.rows:,} rows" if rows > self.rows else f"{self.cells:,} cells"
            )
            raise InputError(
                f"it has more than {most}, the limit: copy the table alone to a new "
                "file, or divide it"
            )


class Scaled(float):
    """A number whose unit, percent or per mille, has already been applied."""


#: A blank is the empty string.
Cell = str | float
#: A row's number, and its cells as the file has them.
Line = tuple[Any, list[Any]]


class Row(NamedTuple):
    """The cells of one row, and where a person would look for it."""

    place: str
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def text(self) -> str:
        return " ".join(as_text(cell) for cell in self.cells if cell != "")


class Sheet(NamedTuple):
    """The rows of a file or a worksheet that are not empty."""

    rows: list[Row]
    name: str = ""
    #: What separated the cells, if they came from text.
    delimiter: str = ""


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_number(name: str) -> int:
    """The number of a column from its letters: A is 1, and AA is 27."""
    return 26 * column_number(name[:-1]) + ord(name[-1]) - 64 if name else 0


def letters(column: int) -> str:
    """The letters of a column from its number."""
    return letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def quote(cell: Cell, width: int = 60) -> str:
    """A cell for a message: short, and with its control characters spelled out."""
    text = as_text(cell)
    return repr(text if len(text) <= width else text[:width] + "...")


def listing(items: Iterable[str], most: int = 24) -> str:
    """Items between commas. A long list keeps its two ends."""
    items = list(items)
    if len(items) > most:
        items = [*items[: most - 2], f"... ({len(items)} in all)", items[-1]]
    return ", ".join(items)
