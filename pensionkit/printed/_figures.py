"""The stored figures, and the disagreements that are on record."""

import csv
import re
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from pensionkit._checks.arguments import InputError

FOLDER = Path(__file__).parent

PAPERS = {
    1966: "Féraud 1966",
    1978: "Chuard 1978",
    1984: "Chuard 1984",
    1988: "Chuard 1988",
    1995: "Chuard 1995",
}

# The column of a figure that stands in the prose, where there are only rows.
PROSE = "value"


class Key(NamedTuple):
    """Where a figure stands."""

    paper: int
    location: str
    row: str
    column: str

    def __str__(self) -> str:
        place = f"{self.location}, row {self.row!r}, column {self.column!r}"
        return f"{PAPERS[self.paper]}, {place}"


class Record(NamedTuple):
    """A known disagreement. An erratum also gives the figure that is `correct`."""

    printed: str
    outcome: str
    bound: float
    correct: str
    reason: str


def number(printed: str) -> Fraction:
    """A printed figure: a decimal, a fraction, or a recurring decimal like 0.08(3)."""
    recurring = re.fullmatch(r"(\d+\.(\d*))\((\d+)\)", printed)
    if not recurring:
        return Fraction(printed)
    head, digits, period = recurring.groups()
    tail = Fraction(int(period), 10 ** len(digits) * (10 ** len(period) - 1))
    return Fraction(head) + tail


def decimals(printed: str) -> int:
    """How many digits stand after the point."""
    return 3 if "/" in printed else len(printed.partition(".")[2].strip("()"))


def half_unit(printed: str) -> float:
    """The most that rounding has moved a figure. Fractions were not rounded."""
    return 0.0 if "/" in printed or "(" in printed else 0.5 / 10.0 ** decimals(printed)


def figures(paper: int) -> dict[Key, str]:
    """Every figure of a paper as printed, in the paper's order."""
    if paper not in PAPERS:
        raise InputError(f"paper is {paper!r}, but must be one of {list(PAPERS)}")
    found: dict[Key, str] = {}
    for line in _lines(f"{paper}.csv"):
        key = Key(paper, line["location"], line["row"], line["column"])
        if key in found:
            raise InputError(f"{key} is stored twice")
        found[key] = line["printed"]
    return found


def kinds(paper: int) -> dict[Key, str]:
    """What each figure is: a "repeat", "arithmetic", a "bound", or else "model"."""
    return {
        Key(paper, r["location"], r["row"], r["column"]): r.get("kind") or "model"
        for r in _lines(f"{paper}.csv")
    }


def records(paper: int) -> dict[tuple[Key, str], Record]:
    """A paper's known disagreements, by figure and by route: "recomputed" or "fit"."""
    return {
        (Key(paper, r["location"], r["row"], r["column"]), r["route"]): Record(
            r["printed"], r["outcome"], float(r["bound"]), r["correct"], r["reason"]
        )
        for r in _lines("discrepancies.csv")
        if int(r["paper"]) == paper
    }


def as_table(values: Mapping[Key, float], location: str) -> Any:
    """The figures of one location: a DataFrame for a table, a Series for prose."""
    rows: dict[int | str, dict[str, float]] = {}
    for key, value in values.items():
        if key.location == location:
            label = int(key.row) if key.row.isdigit() else key.row
            rows.setdefault(label, {})[key.column] = value
    if not rows:
        known = ", ".join(dict.fromkeys(key.location for key in values))
        raise InputError(f"location is {location!r}, but must be one of: {known}")
    table = pd.DataFrame(list(rows.values()), index=list(rows))
    return table[PROSE] if list(table.columns) == [PROSE] else table


def _lines(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
