"""The options that a refusal suggests, spelt for the command and for Python."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from pensionkit._io.cells.grid import listing
from pensionkit._io.cells.words import pasteable

# A refusal spells out so many choices.
_CHOICES = 40
_PREFIX = ContextVar("prefix", default="")


@contextmanager
def prefixed(prefix: str) -> Iterator[None]:
    """Within this, cures name the options of a command that reads several files."""
    token = _PREFIX.set(prefix)
    try:
        yield
    finally:
        _PREFIX.reset(token)


def flag(name: str) -> str:
    """An option's name, as the running command spells it."""
    return f"--{_PREFIX.get()}{name}"


def option(name: str, *values: str) -> str:
    """An option as the command takes it and as Python does, with each possible value.

    >>> option("sheet", "Men", "All lives")
    '--sheet Men, --sheet "All lives" (in Python, sheet=...)'
    """
    if name == "per_mille":
        return f"{flag('per-mille')} (in Python, per_mille=True)"
    if name not in ("sheet", "year"):
        return pairs("column", name, values, "columns")
    flags = listing((f"{flag(name)} {_word(value)}" for value in values), _CHOICES)
    literal = values[0] if re.fullmatch("[1-9][0-9]*", values[0]) else repr(values[0])
    return f"{flags} (in Python, {name}={'...' if values[1:] else literal})"


def pairs(name: str, key: str, values: Sequence[str], twin: str = "") -> str:
    """An option like `--where`, with a key and each possible value."""
    flags = listing((f"{flag(name)} {_word(f'{key}={v}')}" for v in values), _CHOICES)
    literal = "..." if values[1:] else repr(values[0])
    return f"{flags} (in Python, {twin or name}={{{key!r}: {literal}}})"


def _word(text: str) -> str:
    """One argument in sh, cmd.exe and PowerShell, which share only double quotes."""
    text = pasteable(text)
    return text if re.fullmatch(r"\w[\w=./-]*", text, re.ASCII) else f'"{text}"'
