"""What every reader hands on, and the wording that their messages share."""

import shlex
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pensionkit._core.checks import InputError

MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
MAX_CELLS = 5_000_000


class Scaled(float):
    """A number whose unit, percent or per mille, has already been applied."""


#: A blank is the empty string.
Cell = str | float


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


class Options(NamedTuple):
    """What the user has settled."""

    columns: Mapping[str, str] = {}
    sheet: str | None = None
    year: str | None = None
    per_mille: bool = False


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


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


def option(name: str, value: str = "") -> str:
    """An option as the command takes it and as `load_basis` does."""
    if name == "per_mille":
        return "--per-mille (in Python, per_mille=True)"
    if name in ("sheet", "year"):
        literal = value if value.isdecimal() else repr(value)
        return f"--{name} {shlex.quote(value)} (in Python, {name}={literal})"
    flag = shlex.quote(f"{name}={value}")
    return f"--column {flag} (in Python, columns={{{name!r}: {value!r}}})"


def within_limits(rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"it has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells, the limit: "
            "copy the table alone to a new file"
        )
