"""The ledgers of all the papers, as Markdown for the book and as one CSV."""

import csv
from collections import Counter
from itertools import groupby
from pathlib import Path

from pensionkit.printed._figures import PAPERS, PROSE, figures
from pensionkit.printed._report import OUTCOMES, Entry, strongest
from pensionkit.printed._verdict import class_of, misses

_KINDS = {
    "model": "Need the model",
    "arithmetic": "Arithmetic",
    "repeat": "Repeats",
    "bound": "Bounds",
    "input": "Inputs",
}


def scorecard(entries: list[Entry]) -> str:
    """For each paper: the figures that need the model, and how near we come."""
    rows = []
    for paper, name in PAPERS.items():
        own = [entry for entry in strongest(entries) if entry.key.paper == paper]
        count = Counter(map(class_of, own))
        exact, tested = count["Exact"], count["Exact"] + count["Missed"]
        rows.append([name, tested + count["Fitted"], tested, exact, *misses(own)])
    head = ["Paper", "Need the model", "Not fitted", "Exact"]
    return _table([*head, "Median miss", "Largest miss"], rows)


def kinds(entries: list[Entry]) -> str:
    """Each paper's figures by what they are."""
    counts = Counter((e.key.paper, e.kind) for e in strongest(entries))
    rows = []
    for paper, name in PAPERS.items():
        visited = [counts[paper, kind] for kind in _KINDS]
        total = len(figures(paper))
        rows.append([name, total, *visited, total - sum(visited)])
    sums = [sum(column) for column in list(zip(*rows, strict=True))[1:]]
    head = ["Paper", "Numbers", *_KINDS.values(), "Unvisited"]
    return _table(head, [*rows, ["All five", *sums]])


def outcomes(entries: list[Entry], evidence: str) -> str:
    """The outcomes of the figures that need the model, for one kind of evidence."""
    best = [
        e for e in strongest(entries) if (e.kind, e.evidence) == ("model", evidence)
    ]
    counts = Counter((e.key.paper, e.outcome) for e in best)
    found = [o for o in OUTCOMES if any(e.outcome == o for e in best)]
    rows = [
        [name, *(counts[paper, outcome] for outcome in found)]
        for paper, name in PAPERS.items()
        if any(e.key.paper == paper for e in best)
    ]
    return _table(["Paper", *map(str.capitalize, found)], rows)


def disagreements(entries: list[Entry], outcome: str) -> str:
    """Every entry with that outcome, under its reason."""
    chosen = [entry for entry in entries if entry.outcome == outcome]
    chosen.sort(key=lambda entry: (entry.key.paper, entry.reason))
    parts = []
    for (paper, reason), group in groupby(chosen, lambda e: (e.key.paper, e.reason)):
        rows = [[_place(e), e.printed, _plainly_off(e), e.evidence] for e in group]
        table = _table(["Number", "Printed", "Computed", "Evidence"], rows)
        if len(rows) > 6:
            table = f":::{{dropdown}} The {len(rows)} numbers\n{table}\n:::"
        parts.append(f"**{PAPERS[paper]}.** {reason}\n\n{table}")
    return "\n\n".join(parts)


def _plainly_off(entry: Entry) -> str:
    """With a last digit of 5, a miss could seem to round to the printed figure."""
    return entry.shown(3 if entry.shown().endswith("5") else 1)


def write_csv(entries: list[Entry], path: Path) -> None:
    """One row for each figure and route."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        labels = "printed", "computed", "evidence", "outcome", "kind"
        writer.writerow(["paper", "location", "row", "column", *labels])
        writer.writerows(
            [*e.key, e.printed, _decimal(e), e.evidence, e.outcome, e.kind]
            for e in entries
        )


def _decimal(entry: Entry) -> str:
    return (
        f"{entry.computed:.12g}"
        if entry.printed.strip("-.0123456789")
        else entry.shown(3)
    )


def _place(entry: Entry) -> str:
    _, location, row, column = entry.key
    parts = [location, row] if column == PROSE else [location, row, column]
    return ", ".join(parts).replace("_", " ")


def _table(head: list[str], rows: list[list[str]] | list[list[object]]) -> str:
    rule = ["---", *["--:"] * (len(head) - 1)]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [head, rule, *rows])
