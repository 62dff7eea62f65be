"""The ledger's entries, and how one table of them is shown in a notebook."""

import math
from collections import Counter
from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from pensionkit.printed._figures import PAPERS, PROSE, Key, decimals, number

# From the strongest to the weakest.
EVIDENCE = ("recomputed", "predicted", "fitted", "input")
OUTCOMES = ("exact", "rounding", "differs", "erratum", "holds")

_MARKS = {"exact": "", "rounding": "≈ ", "differs": "≠ ", "erratum": "✗ ", "holds": ""}
_WORDS = {
    "recomputed": "computed with no fit",
    "predicted": "predicted",
    "fitted": "fitted",
}


class Entry(NamedTuple):
    """One printed figure, checked by one route."""

    key: Key
    printed: str
    computed: float
    evidence: str
    outcome: str
    low: float = 0.0
    high: float = 0.0
    reason: str = ""
    #: "model", or why the figure needs none: "input", "repeat", "arithmetic", "bound".
    kind: str = "model"

    def shown(self, extra: int = 1) -> str:
        """The computed value, with `extra` more decimals than the paper prints."""
        if math.isclose(
            self.computed, number(self.printed), rel_tol=1e-12, abs_tol=1e-12
        ):
            return self.printed
        return f"{self.computed:z.{decimals(self.printed) + extra}f}"


def strongest(entries: Iterable[Entry]) -> list[Entry]:
    """Each figure once, under its strongest evidence."""
    best: dict[Key, Entry] = {}
    for entry in sorted(entries, key=lambda e: EVIDENCE.index(e.evidence)):
        best.setdefault(entry.key, entry)
    return list(best.values())


def tally(entries: Iterable[Entry]) -> dict[str, str]:
    """A phrase like "54 predicted (53 exact, 1 differs)" for each kind of evidence."""
    counts = Counter((entry.evidence, entry.outcome) for entry in entries)
    phrases = {}
    for evidence in EVIDENCE:
        parts = {o: counts[evidence, o] for o in OUTCOMES if counts[evidence, o]}
        if parts:
            detail = ", ".join(f"{n} {outcome}" for outcome, n in parts.items())
            total = f"{sum(parts.values())} {evidence}"
            phrases[evidence] = total if evidence == "input" else f"{total} ({detail})"
    return phrases


def html_table(title: str, head: list[str], rows: list[str], notes: str) -> str:
    """A table of the ledger, from the cells of each row."""
    header = "".join(f"<th scope='col'>{escape(name)}</th>" for name in head)
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    foot = f"<p class='ledger-notes'>{escape(notes)}</p>" if notes else ""
    return (
        f"<div class='ledger'><p class='ledger-title'>{escape(title)}</p>"
        f"<div class='scroll' tabindex='0'><table><thead><tr>{header}</tr></thead>"
        f"<tbody>\n{body}\n</tbody></table></div>{foot}</div>"
    )


class Comparison:
    """The figures of one location, each beside its computed value."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries

    def __repr__(self) -> str:
        key = self.entries[0].key
        counts = "; ".join(tally(self.entries).values())
        return f"{PAPERS[key.paper]}, {key.location}: {counts}"

    def _repr_html_(self) -> str:
        prose = all(entry.key.column == PROSE for entry in self.entries)
        head, rows = self._prose() if prose else self._table()
        return html_table(self._title(), head, rows, self._notes(prose))

    def _title(self) -> str:
        """The counts in plain words, with the figures that need no model kept apart."""
        model = [entry for entry in self.entries if entry.kind == "model"]
        parts = []
        for evidence, words in _WORDS.items():
            if chosen := [entry for entry in model if entry.evidence == evidence]:
                exact = sum(entry.outcome == "exact" for entry in chosen)
                parts.append(f"{len(chosen)} {words} ({exact} to the last digit)")
        if others := len(self.entries) - len(model):
            parts.append(f"{others} that need{'s' * (others == 1)} no model")
        place, total = self.entries[0].key.location.capitalize(), len(self.entries)
        return f"{place}, {total} number{'s' * (total > 1)}: {', '.join(parts)}."

    def _prose(self) -> tuple[list[str], list[str]]:
        rows = [
            f"<th scope='row'>{escape(e.key.row)}</th><td>{_printed(e)}</td>"
            f"<td class='{e.outcome}'>{self._computed(e)}</td>"
            for e in self.entries
        ]
        return ["Number", "printed", "computed"], rows

    def _table(self) -> tuple[list[str], list[str]]:
        cells = {
            (e.key.row, e.key.column): f"<td class='{e.outcome}'>{_printed(e)}<br>"
            f"<small>{self._computed(e)}</small></td>"
            for e in self.entries
        }
        labels, columns = (dict.fromkeys(part) for part in zip(*cells, strict=True))
        rows = [
            f"<th scope='row'>{escape(row)}</th>"
            + "".join(cells.get((row, column), "<td></td>") for column in columns)
            for row in labels
        ]
        return ["Row", *(column.replace("_", " ") for column in columns)], rows

    def _mixed(self) -> bool:
        return len({entry.evidence for entry in self.entries}) > 1

    def _computed(self, entry: Entry) -> str:
        text = _MARKS[entry.outcome] + entry.shown()
        if self._mixed() and entry.evidence == "fitted":
            text = f"[{text}]"
        return f"<b>{text}</b>" if _MARKS[entry.outcome] else text

    def _notes(self, prose: bool) -> str:
        notes = [] if prose else ["Printed above, computed below."]
        rows = len({entry.key.row for entry in self.entries})
        if not prose and rows > 12:
            notes.append(f"The table scrolls: it has {rows} rows.")
        if self._mixed():
            notes.append("[ ] Fitted, not predicted.")
        kinds = {entry.kind for entry in self.entries}
        if kinds & {"repeat", "arithmetic"}:
            notes.append("Italics: a repeat, or one step of arithmetic from others.")
        if "bound" in kinds:
            notes.append("≤ An upper bound, which the computed value must not exceed.")
        if any(entry.outcome == "rounding" for entry in self.entries):
            notes.append("≈ Within what the rounding of the inputs allows.")
        notes += dict.fromkeys(
            _MARKS[e.outcome] + e.reason for e in self.entries if e.reason
        )
        return " ".join(notes)


def _printed(entry: Entry) -> str:
    forms = {"repeat": "<i>{}</i>", "arithmetic": "<i>{}</i>", "bound": "≤ {}"}
    return forms.get(entry.kind, "{}").format(entry.printed)
