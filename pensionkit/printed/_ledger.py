"""Compare computed values with a paper's figures, and label the evidence."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Protocol

import pandas as pd

from pensionkit.printed import _figures as stored
from pensionkit.printed._figures import PROSE, Key, half_unit, number
from pensionkit.printed._report import Comparison, Entry
from pensionkit.printed._verdict import Verdict


class Disagreement(AssertionError):
    """A computed value and a printed figure disagree in a way that is not on record."""


class Fit(Protocol):
    """A recovered basis, as far as the ledger needs to know it."""

    @property
    def reads(self) -> frozenset[Key]:
        """The printed figures that the fit was given."""


class Ledger:
    """The account of one paper's printed figures.

    Computed values are a DataFrame, a mapping from column to values by row, or, for
    figures in the prose, a mapping from name to number. Cells that the paper does not
    print are passed over, so a table for all ages can be handed in whole.

    >>> ledger = Ledger(1995)
    >>> ledger.recompute("section 4.5", {"j": 17.5, "k": 17})
    Chuard 1995, section 4.5: 2 recomputed (2 exact)
    >>> ledger.recompute("section 4.5", {"z": 5})  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    pensionkit.printed._ledger.Disagreement: ... row 'z', ... printed 6, computed 5...
    """

    def __init__(self, paper: int) -> None:
        self._paper = paper
        self._printed = stored.figures(paper)
        self._kinds = stored.kinds(paper)
        self._records = stored.records(paper)
        corrected = {k: r.correct for (k, _), r in self._records.items() if r.correct}
        self._best = self._printed | corrected
        self._entries: dict[tuple[Key, str], Entry] = {}
        self._relations: dict[Key, set[Key]] = {}
        self._predictions: dict[Key, frozenset[Key]] = {}
        self._banner: Any = None

    def __getitem__(self, location: str) -> Any:
        """The figures of a location as numbers, misprints included."""
        values = {key: float(number(text)) for key, text in self._printed.items()}
        return stored.as_table(values, location)

    def given(self, location: str, values: Any) -> None:
        """Enter figures as `input`, after checking that the values used are they."""
        cells = self._cells(location, values)
        self._enter("input", [self._entry(k, x, "input") for k, x in cells.items()])

    def recompute(
        self, location: str, computed: Any, using: Iterable[str] = ()
    ) -> Comparison:
        """Check values for which nothing was fitted.

        If they come from other printed figures, `computed` is a function that takes one
        table for each location in `using`. The ledger moves each of those figures to
        both ends of its rounding, and so finds the interval that they allow.
        """
        formula = computed if callable(computed) else lambda: computed
        sources = [using] if isinstance(using, str) else list(using)
        cells, ranges, relations = self._propagate(location, formula, sources)
        entries = [self._entry(k, cells[k], "recomputed", ranges[k]) for k in cells]
        comparison = self._enter("recomputed", entries)
        self._relations |= relations
        return comparison

    def check(self, location: str, computed: Any, fit: Fit) -> Comparison:
        """Check values from a recovered basis.

        A figure is `fitted` if the fit read it, or if the recomputations entered so far
        tie it to figures that the fit read. Otherwise it is `predicted`.
        """
        seen = self._determined(fit.reads)
        cells = self._cells(location, computed)
        entries = [
            self._entry(key, value, "fitted" if key in seen else "predicted")
            for key, value in cells.items()
        ]
        comparison = self._enter("fit", entries)
        for key in cells:
            self._predictions.pop(key, None)
        self._predictions |= {key: fit.reads for key in cells if key not in seen}
        return comparison

    def verdict(self) -> None:
        """Keep a place in a notebook, which `close` fills with the verdict."""
        from IPython.display import Markdown, display

        note = "*The verdict appears here once the whole notebook has run.*"
        self._banner = display(Markdown(note), display_id=True)  # type: ignore[no-untyped-call]

    def close(self) -> Verdict:
        """Fail if a figure or a record was never visited; otherwise sum up."""
        visited = {key for key, _ in self._entries}
        faults = [
            f"{key}: never checked" for key in self._printed if key not in visited
        ]
        faults += [
            f"{key}: on record for the route {route!r}, which never checked it"
            for key, route in self._records
            if (key, route) not in self._entries
        ]
        seen = {r: self._determined(r) for r in set(self._predictions.values())}
        faults += [
            f"{key}: called predicted, but a later recomputation ties it to the fit"
            for key, reads in self._predictions.items()
            if key in seen[reads]
        ]
        _raise(faults)
        order = {key: position for position, key in enumerate(self._printed)}
        verdict = Verdict(sorted(self._entries.values(), key=lambda e: order[e.key]))
        if self._banner is not None:
            self._banner.update({"text/markdown": verdict.one_line()}, raw=True)
        return verdict

    def _cells(self, location: str, computed: Any) -> dict[Key, float]:
        """The computed values that have a printed counterpart."""
        cells: dict[Key, float] = {}
        for name, content in computed.items():
            if isinstance(content, pd.Series | Mapping):
                found = {(str(row), str(name)): x for row, x in content.items()}
            else:
                found = {(str(name), PROSE): content}
            for (row, column), value in found.items():
                key = Key(self._paper, location, row, column)
                if key in self._printed:
                    cells[key] = float(value)
                elif column == PROSE:
                    raise Disagreement(f"{key}: the paper prints no such figure")
        if not cells:
            paper = stored.PAPERS[self._paper]
            raise Disagreement(f"{paper}, {location}: no value meets a printed figure")
        return {key: cells[key] for key in self._printed if key in cells}

    def _propagate(
        self, location: str, formula: Callable[..., Any], sources: list[str]
    ) -> tuple[dict[Key, float], dict[Key, list[float]], dict[Key, set[Key]]]:
        """Each value, its interval to first order, and the figures that it rests on."""
        inputs = {key: float(number(text)) for key, text in self._best.items()}
        tables = {source: stored.as_table(inputs, source) for source in sources}

        def evaluate(changed: dict[str, Any]) -> dict[Key, float]:
            return self._cells(location, formula(*(tables | changed).values()))

        cells = evaluate({})
        ranges = {key: [value, value] for key, value in cells.items()}
        relations = {key: {key} for key in cells}
        for source in (key for key in inputs if key.location in sources):
            steps = (side * half_unit(self._best[source]) for side in (-1, 1))
            moved = (inputs | {source: inputs[source] + step} for step in steps)
            place = source.location
            ends = [evaluate({place: stored.as_table(m, place)}) for m in moved]
            for key, value in cells.items():
                shifts = [end[key] - value for end in ends]
                if max(map(abs, shifts)) <= 1e-13 * max(1, abs(value)):
                    continue
                if key == source:
                    raise Disagreement(f"{key}: computed from itself, so cannot fail")
                ranges[key][0] += min(0, *shifts)
                ranges[key][1] += max(0, *shifts)
                relations[key].add(source)
        return cells, ranges, relations

    def _determined(self, reads: frozenset[Key]) -> set[Key]:
        """The figures read, and each that is the last unknown of some relation."""
        known = set(reads) | {key for key, route in self._entries if route == "input"}
        while True:
            open_ = (relation - known for relation in self._relations.values())
            solved = {key for unknown in open_ if len(unknown) == 1 for key in unknown}
            if not solved:
                return known
            known |= solved

    def _entry(
        self, key: Key, value: float, evidence: str, interval: list[float] | None = None
    ) -> Entry:
        printed = self._printed[key]
        kind = "input" if evidence == "input" else self._kinds[key]
        low, high = interval or (value, value)
        if evidence == "input":
            same = math.isclose(value, number(printed), rel_tol=1e-12)
            outcome = "exact" if same else "differs"
        elif kind == "bound":
            outcome = "holds" if value <= number(printed) else "differs"
        elif _reaches(printed, value, value):
            outcome = "exact"
        else:
            outcome = "rounding" if _reaches(printed, low, high) else "differs"
        return Entry(key, printed, value, evidence, outcome, low, high, kind=kind)

    def _enter(self, route: str, entries: list[Entry]) -> Comparison:
        faults, accepted = [], []
        for entry in entries:
            record = self._records.get((entry.key, route))
            if fault := _fault(entry, record):
                values = f"printed {entry.printed}, computed {entry.computed:.10g}"
                faults.append(f"{entry.key}: {values}; {fault}")
            elif record:
                accepted.append(
                    entry._replace(outcome=record.outcome, reason=record.reason)
                )
            else:
                accepted.append(entry)
        _raise(faults)
        self._entries |= {(entry.key, route): entry for entry in accepted}
        return Comparison(accepted)


def _reaches(printed: str, low: float, high: float) -> bool:
    """Whether some value from low to high rounds to the printed figure."""
    centre = float(number(printed))
    reach = half_unit(printed) + 1e-13 * max(1, abs(centre))
    return low - reach <= centre <= high + reach


def _fault(entry: Entry, record: stored.Record | None) -> str:
    """What is wrong with an entry, given what is on record; empty if nothing is."""
    if record is None:
        known = entry.outcome in ("exact", "holds")
        return "" if known else f"the outcome {entry.outcome!r} is not on record"
    if record.printed != entry.printed:
        return f"the record is for a printed {record.printed}"
    if record.outcome == "erratum":
        if entry.evidence != "recomputed" or entry.outcome != "differs":
            return "an erratum needs a recomputation that rules the printed figure out"
        if not _reaches(record.correct, entry.low, entry.high):
            return f"the erratum says that it should be {record.correct}"
    elif record.outcome != entry.outcome:
        return f"the outcome is {entry.outcome!r}, but {record.outcome!r} is on record"
    if not abs(entry.computed - number(entry.printed)) <= record.bound:
        return f"the gap has grown past its recorded bound of {record.bound:g}"
    return ""


def _raise(faults: list[str]) -> None:
    if faults:
        more = [f"and {len(faults) - 20} more"] if len(faults) > 20 else []
        raise Disagreement("\n".join(faults[:20] + more))
