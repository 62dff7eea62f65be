"""What every reader hands on, and the wording that their messages share."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from pensionkit._core.checks import InputError

# A refusal spells out so many choices.
_CHOICES = 40
_PREFIX = ContextVar("prefix", default="")


class Limits(NamedTuple):
    """The most that a file may hold: bytes, packed or unpacked, rows and cells."""

    size: int
    rows: int
    cells: int

    def check(self, rows: int, cells: int) -> None:
        if rows > self.rows or cells > self.cells:
            raise InputError(
                f"it has more than {self.rows:,} rows or {self.cells:,} cells, the "
                "limit: copy the table alone to a new file"
            )


BASIS = Limits(50_000_000, 200_000, 5_000_000)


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
    #: The value that each of some columns must have, for a row to be read.
    where: Mapping[str, str] = {}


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


@contextmanager
def prefixed(prefix: str) -> Iterator[None]:
    """Within this, cures name the options of a command that reads several files."""
    token = _PREFIX.set(prefix)
    try:
        yield
    finally:
        _PREFIX.reset(token)


def flag(name: str) -> str:
    """An option as the running command spells it.

    >>> with prefixed("basis-"):
    ...     flag("per-mille")
    '--basis-per-mille'
    """
    return f"--{_PREFIX.get()}{name}"


def option(name: str, *values: str) -> str:
    """An option as the command takes it and as Python does, with each possible value.

    >>> option("sheet", "Men", "Women")
    '--sheet Men, --sheet Women (in Python, sheet=...)'
    """
    if name == "per_mille":
        return f"{flag('per-mille')} (in Python, per_mille=True)"
    if name not in ("sheet", "year"):
        return pairs("column", name, values)
    flags = listing((f"{flag(name)} {_word(value)}" for value in values), _CHOICES)
    literal = values[0] if values[0].isdecimal() else repr(values[0])
    return f"{flags} (in Python, {name}={'...' if values[1:] else literal})"


def pairs(name: str, key: str, values: Sequence[str]) -> str:
    """The same for `--column` and `--where`, which take a key and a value."""
    flags = listing((f"{flag(name)} {_word(f'{key}={v}')}" for v in values), _CHOICES)
    argument = "columns" if name == "column" else name
    literal = "..." if values[1:] else repr(values[0])
    return f"{flags} (in Python, {argument}={{{key!r}: {literal}}})"


def _word(text: str) -> str:
    text = " ".join(text.split())
    return shlex.quote(text) if text.isprintable() else quote(text)
