"""How the ledger's entries are shown in a notebook, and handed on to the scorecard."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from html import escape
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from pensionkit.printed._figures import PAPERS, PROSE, Key, decimals, number

# From the strongest to the weakest.
EVIDENCE = ("recomputed", "predicted", "fitted", "input")
OUTCOMES = ("exact", "rounding", "differs", "erratum")

_MARKS = {"exact": "", "rounding": "≈ ", "differs": "≠ ", "erratum": "✗ "}
_METADATA = "pensionkit_ledger"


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
        header = "".join(f"<th scope='col'>{escape(name)}</th>" for name in head)
        body = "\n".join(f"<tr>{row}</tr>" for row in rows)
        return (
            f"<div class='ledger'><p class='ledger-title'>{escape(repr(self))}.</p>"
            f"<div class='scroll' tabindex='0'><table><thead><tr>{header}</tr></thead>"
            f"<tbody>\n{body}\n</tbody></table></div>{self._notes(prose)}</div>"
        )

    def _prose(self) -> tuple[list[str], list[str]]:
        rows = [
            f"<th scope='row'>{escape(e.key.row)}</th><td>{e.printed}</td>"
            f"<td class='{e.outcome}'>{self._computed(e)}</td>"
            for e in self.entries
        ]
        return ["", "printed", "computed"], rows

    def _table(self) -> tuple[list[str], list[str]]:
        cells = {
            (e.key.row, e.key.column): f"<td class='{e.outcome}'>{e.printed}<br>"
            f"<small>{self._computed(e)}</small></td>"
            for e in self.entries
        }
        labels, columns = (dict.fromkeys(part) for part in zip(*cells, strict=True))
        rows = [
            f"<th scope='row'>{escape(row)}</th>"
            + "".join(cells.get((row, column), "<td></td>") for column in columns)
            for row in labels
        ]
        return ["", *(column.replace("_", " ") for column in columns)], rows

    def _mixed(self) -> bool:
        return len({entry.evidence for entry in self.entries}) > 1

    def _computed(self, entry: Entry) -> str:
        text = _MARKS[entry.outcome] + entry.shown()
        if self._mixed() and entry.evidence == "fitted":
            text = f"[{text}]"
        return text if entry.outcome == "exact" else f"<b>{text}</b>"

    def _notes(self, prose: bool) -> str:
        notes = [] if prose else ["Printed above, computed below."]
        rows = len({entry.key.row for entry in self.entries})
        if not prose and rows > 12:
            notes.append(f"The table scrolls: it has {rows} rows.")
        if self._mixed():
            notes.append("[ ] Fitted, not predicted.")
        if any(entry.outcome == "rounding" for entry in self.entries):
            notes.append("≈ Within what the rounding of the inputs allows.")
        notes += dict.fromkeys(
            _MARKS[e.outcome] + e.reason for e in self.entries if e.reason
        )
        return f"<p class='ledger-notes'>{escape(' '.join(notes))}</p>" if notes else ""


class Verdict:
    """A paper's whole account. As a notebook's output it carries every entry."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries

    def __repr__(self) -> str:
        counts = "; ".join(tally(strongest(self.entries)).values())
        return f"{PAPERS[self.entries[0].key.paper]}: {counts}"

    def markdown(self) -> str:
        """The verdict as a sentence."""
        figures = strongest(self.entries)
        text = (
            f"**Verdict.** All {len(figures)} printed figures are accounted for: "
            f"{'; '.join(tally(figures).values())}."
        )
        misses = [e for e in figures if e.outcome == "differs" and number(e.printed)]
        if misses:
            gap = median(abs(e.computed / number(e.printed) - 1) for e in misses)
            size = f"{100 * gap:.2g}" if gap >= 1e-5 else "under 0.001"
            text += f" Where a figure differs, the median gap is {size} %."
        return text

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        rows = (
            [*e.key, e.printed, e.shown(3), e.evidence, e.outcome, e.reason]
            for e in self.entries
        )
        lines = [json.dumps(row, ensure_ascii=False) for row in rows]
        return {"text/markdown": self.markdown()}, {_METADATA: lines}


def gather(folder: Path) -> list[Entry]:
    """The entries of every closed ledger in a folder of executed notebooks."""
    entries = []
    for path in sorted(folder.glob("*.ipynb")):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        for output in (output for cell in cells for output in cell.get("outputs", [])):
            for line in output.get("metadata", {}).get(_METADATA, []):
                *key, printed, computed, evidence, outcome, reason = json.loads(line)
                value = float(number(computed))
                entry = Entry(Key(*key), printed, value, evidence, outcome)
                entries.append(entry._replace(reason=reason))
    return sorted(entries, key=lambda entry: entry.key.paper)
